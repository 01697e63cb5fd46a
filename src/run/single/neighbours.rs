//! Adds the simple roots that lie so close to a listed one that the solver took them for one.

use crate::algebra::bounds::is_real;
use crate::algebra::share::with_share;
use crate::arith::Dyadic;
use crate::conclude::Origin;
use crate::options::Task;
use crate::prove::exact::single::Rationalised;
use crate::prove::multiple::neighbours;
use crate::results::{Algorithms, Solutions, Sought};
use crate::run::algorithms::multiple::{is_delicate, listed};
use crate::run::context::Context;
use crate::run::plan;
use polycert_adapters::Points;

/// The least that one root costs, for each unknown.
const STEPS_PER_UNKNOWN: u64 = 100;

/// `None` if the job seeks none.
pub fn sought(context: &Context, solutions: &Solutions) -> Option<Sought> {
    let (job, inputs, unknowns) = (
        context.job,
        context.inputs,
        context.inputs.f.variables().len(),
    );
    let is_square = inputs.f.equations().len() == unknowns;
    let is_few = STEPS_PER_UNKNOWN * (solutions.tally.distinct() * unknowns) as u64
        <= job.effort().steps(Task::CloseRoots);
    (is_square && !inputs.projective && plan::tries_multiple(job, inputs)).then_some(if is_few {
        Sought::All
    } else {
        Sought::Delicate
    })
}

pub fn add(context: &Context, algorithms: &Algorithms, solutions: &mut Solutions, sought: Sought) {
    if let Some(points) = candidates(context, algorithms, solutions, sought) {
        super::unlisted::add(context, algorithms, solutions, points, Origin::Close);
    }
}

/// About the other roots of each cluster, as far as the budget goes.
fn candidates(
    context: &Context,
    algorithms: &Algorithms,
    solutions: &Solutions,
    sought: Sought,
) -> Option<Points> {
    let (job, f) = (context.job, &context.inputs.f);
    let roots = |delicate: bool| {
        solutions.iter(algorithms).filter(move |solution| {
            !solution.is_conjugate && is_delicate(&solution.report.points, solution.row) == delicate
        })
    };
    let plain = roots(false).take_while(|_| sought == Sought::All);
    let mut roots = roots(true).chain(plain).peekable();
    roots.peek()?;
    let budget = context.budget_for(Task::CloseRoots, "looking for close roots");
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
    let (mirrors, mut coordinates) = (job.effort().counts() && is_real(f), Vec::new());
    for other in near.flatten().flatten() {
        coordinates.extend(other.iter().map(listed));
        let conjugate = other.iter().filter(|_| mirrors).map(Dyadic::conj);
        coordinates.extend(conjugate.map(|x| listed(&x)));
    }
    Points::new(f.variables().len(), coordinates)
}
