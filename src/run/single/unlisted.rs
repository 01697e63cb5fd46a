//! Certifies points that the job found itself, and adds their solutions to the known ones.

use crate::conclude::{Counted, Origin, Scope};
use crate::find::Paths;
use crate::options::{Algorithm, SquareTest};
use crate::results::{Algorithms, Solutions};
use crate::run::algorithms::{exact, multiple};
use crate::run::context::Context;
use crate::run::tracking;
use polycert_adapters::Points;
use std::sync::Arc;

/// A point that cannot be certified adds nothing. Only the ends of paths are tried for multiple roots.
pub fn add(
    context: &Context,
    algorithms: &Algorithms,
    solutions: &mut Solutions,
    points: Points,
    origin: Origin,
) -> Option<()> {
    let (f, points) = (&context.inputs.f, Arc::new(points));
    (!points.is_empty()).then_some(())?;
    let reports = context.on(&points, |own| {
        let first = match f.equations().len() == f.variables().len() {
            true => own.square(Algorithm::Krawczyk, SquareTest::Krawczyk),
            false => exact::run(own),
        };
        let first = Arc::new(first.ok()?);
        let second =
            (origin == Origin::Tracked && f.is_polynomial() && !f.is_uncertain()).then(|| {
                multiple::run(own, std::slice::from_ref(&first))
                    .ok()
                    .flatten()
            });
        Some([Some(Arc::unwrap_or_clone(first)), second.flatten()])
    })?;
    for report in reports.into_iter().flatten() {
        solutions.add(algorithms, points.clone(), report, origin);
    }
    Some(())
}

/// Tracks paths to the solutions that are not known. `most` is a bound on them all, with multiplicity.
pub fn find(
    context: &Context,
    algorithms: &Algorithms,
    solutions: &mut Solutions,
    most: Option<usize>,
) -> Option<Paths> {
    let square = tracking::square_system(context)?;
    tracking::warn_if_hopeless(context, tracking::forecast(context, &square));
    let (mut known, mut enough) = (Vec::new(), None);
    // An exact description needs the listed solutions too, as conjugates of the lost ones.
    if Arc::ptr_eq(&square, &context.inputs.f) {
        for solution in solutions
            .iter(algorithms)
            .filter(|one| one.multiplicity() == 1)
        {
            let centres = solution.root().cells.iter().map(|cell| cell.centre);
            known.push(Vec::from_iter(centres.map(
                |z| match solution.is_conjugate {
                    true => z.conj(),
                    false => z,
                },
            )));
        }
        let singular = solutions.tally.within(Counted::F, Scope::Everywhere) - known.len();
        enough = most.map(|most| most.saturating_sub(singular));
    }
    let found = tracking::track(context, &square, &known, enough);
    add(
        context,
        algorithms,
        solutions,
        found.points,
        Origin::Tracked,
    );
    Some(found.paths)
}
