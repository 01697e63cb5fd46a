//! Where the algorithms of one job disagree.

use crate::prove::{Refutation, Rejection, Verdict};
use crate::results::claims::{Conflict, Side};
use crate::results::{AlgorithmReport, Reports, Status, replace};

/// Finds every disagreement. An algorithm whose disputed verdicts rest on assumptions is refuted.
pub fn resolve(algorithms: &mut Reports) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    for dispute in [on_rows, on_counts] {
        let mut refuted = Vec::new();
        for (i, a) in algorithms.iter().enumerate() {
            for (j, b) in algorithms.iter().enumerate().filter(|(j, _)| *j != i) {
                if let Some((conflict, hows)) = dispute(a, b) {
                    conflicts.push(conflict);
                    refuted.extend([i, j].into_iter().zip(hows));
                }
            }
        }
        for (index, how) in refuted {
            if let Some(how) = how.filter(|_| !algorithms[index].claims.assumptions.is_empty()) {
                replace(algorithms, index, |report| report.refuted_by(how));
            }
        }
    }
    conflicts
}

/// A conflict, and how it refutes the assumptions of each side.
type Dispute = Option<(Conflict, [Option<Refutation>; 2])>;

fn side(report: &AlgorithmReport) -> Side {
    Side {
        name: report.name,
        assumptions: report.claims.assumptions.clone(),
    }
}

fn on_rows(yes: &AlgorithmReport, no: &AlgorithmReport) -> Dispute {
    let disputed = |&row: &usize| {
        (yes.points.status(row), no.points.status(row)) == (Status::Certified, Status::Rejected)
    };
    let candidates = if no.rejected > 0 { yes.points.len() } else { 0 };
    let rows: Vec<usize> = (0..candidates).filter(disputed).collect();
    // Only the lack of a root of g rejects a row on an assumption.
    let rootless =
        |&row: &usize| no.points.verdicts()[row] == Verdict::Rejected(Rejection::NoRootOfSquare);
    let against = |by: &AlgorithmReport, rejects| Refutation::Disputed {
        by: by.name,
        rejects,
        rows: rows.clone(),
    };
    let hows = [
        Some(against(no, true)),
        (no.claims.assumes_subsystem() && rows.iter().any(rootless)).then(|| against(yes, false)),
    ];
    let (yes, no) = (side(yes), side(no));
    (!rows.is_empty()).then_some((Conflict::Rows { yes, no, rows }, hows))
}

/// One algorithm has "all solutions", and another has more.
fn on_counts(all: &AlgorithmReport, more: &AlgorithmReport) -> Dispute {
    if all.claims.complete.is_none() || more.distinct <= all.distinct {
        return None;
    }
    let how = Refutation::Counts {
        more: (more.name, more.distinct),
        all: (all.name, all.distinct),
    };
    let (hows, more, all) = (
        [Some(how.clone()), Some(how.clone())],
        side(more),
        side(all),
    );
    Some((Conflict::Counts { how, more, all }, hows))
}
