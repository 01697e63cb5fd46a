//! Searches the real region that the conditions describe, and certifies the solutions that no row lists.

use crate::conclude::{Origin, Searched};
use crate::options::Task;
use crate::poly::Tape;
use crate::prove::row_price;
use crate::prove::search::{Cover, Interval, Search};
use crate::results::{Algorithms, Solution, Solutions};
use crate::run::context::Context;
use num_complex::Complex;
use polycert_adapters::Points;
use std::sync::Arc;

/// How the search ended, with its proof if it has covered the region. `None` if the job describes
/// no real region, or asks for no count.
pub fn run(
    context: &Context,
    algorithms: &Algorithms,
    solutions: &mut Solutions,
) -> Option<(Searched, Option<Arc<Cover>>)> {
    let (f, conditions) = (&context.inputs.f, &context.conditions);
    if !conditions.real || !context.job.effort().counts() || context.inputs.projective {
        return None;
    }
    let mut search = match Search::run(
        f,
        conditions,
        &context.budget_for(Task::Search, "searching the region"),
    ) {
        Ok(search) => search,
        Err(why) => return Some((Searched::Refused(why), None)),
    };
    search.settle(real_ones(solutions.iter(algorithms)));
    // The search may have spent its budget, so its points have another.
    let price = Tape::with_jacobian(f.clone()).map_or(u64::MAX, |tape| row_price(&tape));
    let most = context.settings.steps / price.max(1);
    let coordinates = search
        .candidates(most.try_into().unwrap_or(usize::MAX))
        .into_iter()
        .flatten();
    let coordinates = coordinates.map(|x| Complex::new(x.into(), 0.0.into()));
    let points = Points::new(f.variables().len(), coordinates.collect())?;
    // A point that cannot be certified leaves its box undecided.
    if super::unlisted::add(context, algorithms, solutions, points, Origin::Searched).is_some() {
        search.settle(real_ones(solutions.iter(algorithms)));
    }
    Some(match search.finish() {
        Ok(cover) => (Searched::Covered, Some(Arc::new(cover))),
        Err(undecided) => (Searched::Undecided(undecided), None),
    })
}

/// The number of each solution that is proved real, and a box that holds it.
fn real_ones<'a>(all: impl Iterator<Item = Solution<'a>>) -> Vec<(usize, Vec<Interval>)> {
    let sides = |solution: Solution| {
        let discs = solution.root().enclosure();
        discs.iter().map(Interval::of_disc).collect()
    };
    let real = all
        .enumerate()
        .filter(|(_, solution)| solution.nature().real == Some(true));
    real.map(|(number, solution)| (number, sides(solution)))
        .collect()
}
