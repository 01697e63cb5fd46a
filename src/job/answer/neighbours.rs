//! Adds the simple roots that lie so close to a listed one that the solver took them for one.

use super::solutions::{Algorithms, Solutions};
use crate::algebra::bounds::is_real;
use crate::algebra::share::with_share;
use crate::arith::Dyadic;
use crate::budget::Budget;
use crate::job::algorithms::multiple::{is_delicate, listed};
use crate::job::context::Context;
use crate::job::{Algorithm, Job, SquareTest, plan};
use crate::prove::exact::single::Rationalised;
use crate::prove::multiple::neighbours;
use polycert_adapters::Points;
use std::sync::Arc;

/// It may spend so many steps, or one part in `PARTS` of the budget if that is more.
const USUAL_STEPS: u64 = Budget::UNIT / 10;
const PARTS: u64 = 300;
/// The least that one root costs, for each unknown.
const STEPS_PER_UNKNOWN: u64 = 100;

/// The solutions beside which others are sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beside {
    All,
    /// There are more than the budget could ever cover, so only those that were hard to isolate.
    Delicate,
}

fn steps(job: &Job) -> u64 {
    job.steps().min(USUAL_STEPS).max(job.steps() / PARTS)
}

/// `None` if the job seeks none.
pub fn beside(context: &Context, solutions: &Solutions) -> Option<Beside> {
    let (job, inputs, unknowns) = (
        context.job,
        context.inputs,
        context.inputs.f.variables().len(),
    );
    let is_square = inputs.f.equations().len() == unknowns;
    let is_few = STEPS_PER_UNKNOWN * (solutions.len() * unknowns) as u64 <= steps(job);
    (is_square && !inputs.projective && plan::tries_multiple(job, inputs)).then_some(if is_few {
        Beside::All
    } else {
        Beside::Delicate
    })
}

/// Returns how many of those that it added meet the conditions, if it added any.
pub fn add(
    context: &Context,
    algorithms: &Algorithms,
    solutions: &mut Solutions,
    beside: Beside,
) -> Option<usize> {
    let points = Arc::new(candidates(context, algorithms, solutions, beside)?);
    let known = solutions.iter(algorithms).count();
    let certify = |own: &Context| own.square(Algorithm::Krawczyk, SquareTest::Krawczyk);
    let report = context.on(&points, certify).ok()?;
    solutions.add(algorithms, points, report);
    let new = solutions.iter(algorithms).skip(known);
    let count = new.filter(|new| new.nature().meets == Some(true)).count();
    (solutions.iter(algorithms).count() > known).then_some(count)
}

/// About the other roots of each cluster, as far as the budget goes.
fn candidates(
    context: &Context,
    algorithms: &Algorithms,
    solutions: &Solutions,
    beside: Beside,
) -> Option<Points> {
    let (job, f) = (context.job, &context.inputs.f);
    let roots = |delicate: bool| {
        solutions.iter(algorithms).filter(move |solution| {
            !solution.is_conjugate && is_delicate(&solution.report.points, solution.row) == delicate
        })
    };
    let plain = roots(false).take_while(|_| beside == Beside::All);
    let mut roots = roots(true).chain(plain).peekable();
    roots.peek()?;
    let budget = Budget::new("looking for close roots", steps(job), context.monitor);
    let system = Rationalised::new(f, &budget).ok()?;
    let near = roots.map_while(|solution| {
        let (root, multiplicity) = (solution.root().enclosure(), solution.multiplicity());
        let row = context.inputs.points.row(solution.row);
        budget.spend(STEPS_PER_UNKNOWN * root.len() as u64).ok()?;
        with_share(&budget, 2, |own| {
            neighbours(&system, row, &root, multiplicity, context.settings, own)
        })
        .ok()
    });
    let (mirrors, mut coordinates) = (job.counts() && is_real(f), Vec::new());
    for other in near.flatten().flatten() {
        coordinates.extend(other.iter().map(listed));
        let conjugate = other.iter().filter(|_| mirrors).map(Dyadic::conj);
        coordinates.extend(conjugate.map(|x| listed(&x)));
    }
    Points::new(f.variables().len(), coordinates).filter(|points| !points.is_empty())
}
