//! Tracks all the paths of a start system, and again those that went wrong.

use super::Paths;
use super::engine::Engine;
use super::harvest::{Harvest, Outcome};
use super::path::{End, Trend};
use super::plan::{Plan, Route};
use super::steps::Care;
use crate::poly::Tape;
use std::collections::BTreeSet;

/// So many open paths wait for more bits, in case the others are enough.
const MAX_OPEN: usize = 4096;
const MAX_ATTEMPTS: u64 = 3;
/// An attempt that took fewer steps of the budget is repeated even if nothing seemed wrong.
const CHEAP: u64 = 5_000_000;

/// One start system's paths.
struct Attempt<'a, 'b, 'c> {
    route: Route<'c>,
    engine: &'a Engine<'a>,
    harvest: &'a mut Harvest<'b>,
    /// The first path that ended at each simple root.
    owners: Vec<Option<u64>>,
    /// Paths that failed, or that ended at one simple root. Each is counted as failed unless it
    /// owns that root.
    suspects: BTreeSet<u64>,
    open: Vec<(u64, End)>,
}

impl Attempt<'_, '_, '_> {
    fn record(&mut self, index: u64, end: Option<End>) {
        let root = match self.harvest.tally(end) {
            Outcome::Simple(Ok(root) | Err(root)) => root,
            Outcome::Failed if self.suspects.len() < MAX_OPEN + self.owners.len() => {
                self.suspects.insert(index);
                return;
            }
            _ => return,
        };
        self.owners.resize(self.owners.len().max(root + 1), None);
        let owner = *self.owners[root].get_or_insert(index);
        if owner != index {
            self.harvest.paths.failed += 1;
            self.suspects.extend([owner, index]);
        }
    }

    fn track(&mut self, indices: &[u64], care: Care) {
        let ends = self.route.track(indices, care, self.engine);
        for (&index, end) in indices.iter().zip(ends) {
            match end {
                Some(end @ End::Open { .. }) => self.open.push((index, end)),
                end => self.record(index, end),
            }
        }
    }

    /// Takes the open paths as far as they go, unless the roots are enough. Those that grow wait,
    /// unless `all`.
    fn close(&mut self, care: Care, all: bool) {
        let (indices, mut ends): (Vec<_>, Vec<_>) = self.open.drain(..).unzip();
        match all {
            _ if self.harvest.is_full() => {}
            true => self.engine.finish(&self.route.tape, &mut ends, care),
            false => self.engine.deepen(&self.route.tape, &mut ends, care),
        }
        for (index, end) in indices.into_iter().zip(ends) {
            match end {
                End::Open {
                    trend: Trend::Growing,
                    ..
                } if !all => self.open.push((index, end)),
                end => self.record(index, Some(end)),
            }
        }
    }

    fn is_over(&self) -> bool {
        self.harvest.is_full() || self.engine.stopped()
    }

    fn retrack(&mut self, care: Care) {
        if self.suspects.is_empty() || self.is_over() {
            return;
        }
        let suspects = std::mem::take(&mut self.suspects);
        let mut owning = 0;
        for owner in &mut self.owners {
            owning += u64::from(owner.take_if(|owner| suspects.contains(owner)).is_some());
        }
        self.harvest.paths.tracked -= suspects.len() as u64;
        self.harvest.paths.failed -= suspects.len() as u64 - owning;
        self.track(&Vec::from_iter(suspects), care);
    }

    fn run(&mut self, total: u64, care: Care) {
        let mut done = 0;
        while done < total && !self.is_over() {
            self.harvest.report(self.engine, done, total);
            let size = self.engine.round_size(&self.route.tape, done);
            let indices = Vec::from_iter(done..total.min(done.saturating_add(size)));
            self.track(&indices, care);
            done += indices.len() as u64;
            if self.open.len() > MAX_OPEN {
                self.close(care, true);
            }
        }
        if !self.harvest.is_full() {
            self.harvest.paths.left = self.harvest.paths.left.saturating_add(total - done);
        }
        self.close(care, false);
        if self.harvest.expects_among(self.open.len()) {
            self.engine.insist();
        }
        for again in Care::AGAIN {
            self.retrack(again);
            self.close(care, false);
            self.close(care, true);
        }
        self.harvest.report(self.engine, done, total);
    }
}

/// Solves `polynomials` by the plan. The harvest counts the paths of the attempt that failed least.
pub fn run<'a>(plan: &'a Plan, polynomials: &Tape, engine: &'a Engine<'a>, harvest: &mut Harvest) {
    let mut best: Option<Paths> = None;
    for seed in 0..MAX_ATTEMPTS {
        let (roots, budget) = (harvest.count(), engine.budget.remaining());
        harvest.paths = Paths {
            start: plan.start(),
            ..Paths::default()
        };
        if plan.paths == 0 {
            return;
        }
        engine.pay(200 * polynomials.cost() as u64);
        let Some(route) = Route::new(plan, polynomials, 10 + seed) else {
            harvest.paths.left = plan.paths;
            return;
        };
        let mut attempt = Attempt {
            route,
            engine,
            harvest,
            owners: Vec::new(),
            suspects: BTreeSet::new(),
            open: Vec::new(),
        };
        attempt.run(plan.paths, if seed == 0 { Care::USUAL } else { Care::MORE });
        let all_simple = attempt.owners.iter().flatten().count() as u64 == plan.paths;
        let paths = harvest.paths;
        let lost = |paths: &Paths| paths.failed.saturating_add(paths.left);
        best = best
            .filter(|best| lost(best) <= lost(&paths))
            .or(Some(paths));
        harvest.mirror(engine);
        let spent = budget - engine.budget.remaining();
        let worthwhile = match seed {
            0 => paths.failed > 0 || spent < CHEAP,
            _ => harvest.count() > roots,
        };
        let affordable = spent < engine.budget.remaining() / 2 && !engine.stopped();
        if all_simple || harvest.is_full() || !worthwhile || !affordable {
            break;
        }
    }
    harvest.paths = best.unwrap_or(harvest.paths);
}
