//! Sets one algorithm's roots against the bounds that cost nothing more.

use super::bounds::{Complete, Counted, Scope, bezout_reached};
use crate::job::input::Inputs;
use crate::job::results::AlgorithmReport;
use crate::job::table::Status;
use crate::prove::Refutation;
use std::sync::Arc;

/// Records that the certified solutions are all of f's, or that they are more than f can have.
/// `known` are degrees that other computations proved. Every solution of f must be a root of g,
/// or be assumed to.
pub fn compare(report: &mut AlgorithmReport, inputs: &Inputs, known: &[Complete]) {
    if report.claims.refuted.is_some() {
        return;
    }
    let reached = |of: Counted, system, found: usize| {
        let mut known = known.iter().filter(|known| known.of == of);
        // A count on a chart bounds what is found there, but says nothing of what is off it.
        let known =
            known.find(|known| known.count < found || (known.count == found && !inputs.projective));
        known.cloned().or_else(|| {
            let (count, source) = bezout_reached(system, found, inputs.projective)?;
            Some(Complete::everywhere(of, count, source))
        })
    };
    let (table, claimed) = (&report.points, report.distinct);
    let elsewhere = report.elsewhere.roots_within(Scope::Everywhere, || false);
    let of_square = || {
        let mut statuses = table.root_rows().map(|row| table.status(row));
        let is_decided = !Arc::ptr_eq(&inputs.f, &table.square)
            && statuses.all(|status| status != Status::Pending);
        let count = is_decided.then(|| table.root_rows().count() + elsewhere)?;
        reached(Counted::G, &*table.square, count).filter(|bound| bound.count == count)
    };
    match reached(Counted::F, &*inputs.f, claimed) {
        Some(Complete { count: bound, .. }) if bound < claimed => {
            report.withdraw(Refutation::AboveBound { claimed, bound });
        }
        Some(complete) => report.claims.complete = Some(complete),
        None => report.claims.complete = of_square().or(report.claims.complete.take()),
    }
}
