//! Once all the solutions are known, a row that is near none of them can be rejected.

use crate::budget::Budget;
use crate::prove::{Rejection, Verdict, far_from_all, rows_where};
use crate::results::{AlgorithmReport, Reports, Solutions, Status, replace};
use crate::run::context::Context;

/// Rejects the pending rows that are near no solution, and returns them.
pub fn reject(context: &Context, algorithms: &mut Reports, solutions: &Solutions) -> Vec<usize> {
    let points = &context.inputs.points;
    let is_pending = |report: &AlgorithmReport, row: usize| {
        report.pending > 0
            && report.points.status(row) == Status::Pending
            && !report.points.verdicts()[row].is_skipped()
    };
    if algorithms.iter().all(|report| report.pending == 0) {
        return Vec::new();
    }
    let mut rows: Vec<usize> = (0..points.len()).collect();
    rows.retain(|&row| {
        algorithms.iter().any(|report| is_pending(report, row)) && points.is_finite(row)
    });
    // Each row is compared with each solution, which takes about a step.
    let steps = usize::try_from(context.settings.steps).unwrap_or(usize::MAX);
    rows.truncate(steps.min(4 * Budget::UNIT as usize) / solutions.tally.distinct().max(1));

    let tables = solutions
        .parts
        .iter()
        .map(|part| (part, &algorithms[part.algorithm].points.roots));
    let mirrored: Vec<_> = tables
        .map(|(part, roots)| roots.conjugates(&part.conjugates))
        .collect();
    let listed = (solutions.reports(algorithms))
        .flat_map(|(report, rows)| rows.iter().map(|&row| report.points.roots.root(row)));
    let added = mirrored
        .iter()
        .flat_map(|roots| (0..roots.rows().len()).map(|row| roots.root(row)));
    let all: Vec<_> = listed.chain(added).collect();
    let far = rows_where(&rows, |row| {
        far_from_all(points.row(row), context.settings.tolerance, &all)
    });
    for index in 0..algorithms.len() {
        let own = rows_where(&far, |row| is_pending(&algorithms[index], row));
        if !own.is_empty() && algorithms[index].claims.refuted.is_none() {
            replace(algorithms, index, |report| {
                let mut draft = report.into_draft();
                for row in own {
                    draft.points.verdicts_mut()[row] = Verdict::Rejected(Rejection::NoneOfAll);
                }
                draft.finish()
            });
        }
    }
    far
}
