//! Finds the roots of a square system by tracking paths. See `docs/tracker.md`.
//!
//! **Nothing here is proved.** It only proposes points, which are then tested like any solver's.
//! A lost path costs a claim, never the truth.
//!
//! | Layer | Job |
//! | --- | --- |
//! | `point`, `scale`, `path` | Points, their sizes, and what is tracked |
//! | `lanes`, `steps`, `engine` | One step, one path, and many paths at rising precision |
//! | `product`, `polyhedral`, `plan` | Start systems, and the choice of one |
//! | `harvest` | The distinct ends |
//! | `campaign`, `monodromy`, `sweep` | The three ways to all the roots |

mod campaign;
mod engine;
mod harvest;
mod lanes;
mod monodromy;
mod path;
mod plan;
mod point;
mod polyhedral;
mod product;
mod scale;
mod steps;
mod sweep;
#[cfg(test)]
mod tests;

pub use sweep::sweep;

use crate::algebra::{with_share, without_quotients};
use crate::budget::{Budget, Observer};
use crate::poly::Tape;
use crate::prove::Settings;
use engine::Engine;
use harvest::Harvest;
use num_complex::Complex64;
use plan::Plan;
use polycert_adapters::{Points, System};
use std::sync::Arc;

/// Monodromy takes about this many paths for each root.
const LOOP_PATHS: u64 = 20;
/// So few paths are tracked even if the budget seems short, or if they are those of the numerators
/// of quotients, and many end at poles.
const FEW_PATHS: u64 = 500;

pub struct Request<'a> {
    /// Square, with no parameters; polynomial or with quotients. An uncertain number stands for its
    /// midpoint.
    pub system: &'a Arc<System>,
    /// Simple roots that are certified already. They are seeds, and are not returned again.
    pub known: &'a [Vec<Complex64>],
    /// A proved bound on the isolated roots. The search ends when the simple ones reach it.
    pub enough: Option<usize>,
    pub settings: Settings,
}

pub struct Found {
    /// The new distinct finite ends, with the bits that they need. The simple ones come first.
    pub points: Points,
    /// How many look nonsingular. Each of the rest stands for a cluster of singular ends.
    pub simple: usize,
    pub paths: Paths,
}

impl Found {
    /// No points, and so many paths left.
    fn nothing(unknowns: usize, left: u64) -> Self {
        Self {
            points: Points::new(unknowns, Vec::new()).unwrap_or_default(),
            simple: 0,
            paths: Paths {
                left,
                ..Paths::default()
            },
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Paths {
    pub start: Start,
    /// This includes those that diverged or failed.
    pub tracked: u64,
    /// They went to infinity, or to a pole.
    pub diverged: u64,
    /// They stuck, or ended at another path's simple root.
    pub failed: u64,
    /// They were not tracked, since the budget ended or the work was cancelled. It saturates.
    pub left: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    #[default]
    TotalDegree,
    Multihomogeneous,
    Polyhedral,
    Monodromy,
}

/// The system, or its numerators, if it is square and rational.
fn polynomials(system: &System) -> Option<std::borrow::Cow<'_, System>> {
    let n = system.variables().len();
    let cleared = without_quotients(system, System::numerators).ok();
    cleared.filter(|_| n > 0 && system.equations().len() == n)
}

/// An estimate of the paths of the cheapest start system, or of a plain one if that is cheap. It saturates.
pub fn path_count(system: &System, budget: &Budget) -> u64 {
    let count = |quick: &Budget| {
        Ok(
            polynomials(system).map(|system| match Plan::new(&system, None, 0, quick) {
                plain if plain.cost() < Budget::UNIT => plain.paths,
                plain => Plan::new(&system, None, plain.paths / 8, quick).paths,
            }),
        )
    };
    // A plan spends a small part of what it is given.
    let parts = (budget.remaining() / (2 * Budget::UNIT)).max(1);
    (with_share(budget, parts, count).ok().flatten().flatten()).unwrap_or(u64::MAX)
}

/// Looks for all the isolated roots. If the budget ends, or the observer cancels, it returns those
/// that it has.
pub fn solve(request: &Request, budget: &Budget, observer: &dyn Observer) -> Found {
    let (system, n) = (request.system, request.system.variables().len());
    if request.enough.is_some_and(|all| all <= request.known.len()) {
        return Found::nothing(n, 0);
    }
    let engine = Engine::new(request.settings, budget, observer);
    engine.pay(100 * system.nodes().len() as u64);
    let cleared = polynomials(system).filter(|_| system.parameters().is_empty());
    let (Some(cleared), Ok(target)) = (cleared, Tape::with_jacobian(system.clone())) else {
        return Found::nothing(n, 1);
    };
    // With more paths than this, monodromy goes first.
    let rival = match system.is_polynomial() {
        true => (request.enough).map_or(u64::MAX, |all| {
            LOOP_PATHS.saturating_mul(all.max(10) as u64)
        }),
        false => FEW_PATHS,
    };
    let plan = Plan::new(&cleared, request.enough, rival, budget);
    let mut harvest = Harvest::new(&target, &plan.scale, request.enough);
    harvest.seed(request.known, &engine);
    let affordable = || plan.cost() / 2 <= budget.remaining();
    let by_loops = plan.paths > rival || plan.paths > FEW_PATHS && !affordable();
    if by_loops && !harvest.is_full() {
        monodromy::run(&engine, &mut harvest, plan.paths);
    }
    let is_worthwhile = affordable() || harvest.count() == 0;
    let goes_on = !by_loops || system.is_polynomial() && is_worthwhile && !engine.stopped();
    if goes_on && !harvest.is_full() {
        if system.is_polynomial() {
            campaign::run(&plan, &target, &engine, &mut harvest);
        } else if let Ok(numerators) = Tape::values_only(Arc::new(cleared.into_owned())) {
            campaign::run(&plan, &numerators, &engine, &mut harvest);
        }
    }
    harvest.finish()
}
