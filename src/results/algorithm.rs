//! What one algorithm proved. Its counts and its sentences are derived from its verdicts in one place,
//! and never edited: a report that is overruled is replaced by another.

use super::claims::Claims;
use super::table::{PointTable, Status};
use crate::conclude::{Tally, UpperBound};
use crate::options::Algorithm;
use crate::prove::{Conclusion, Doubt, Refutation, Rejection, Verdict, all_rows};
use rayon::prelude::*;
use std::sync::Arc;

pub type Reports = Vec<Arc<AlgorithmReport>>;
pub type Algorithms = [Arc<AlgorithmReport>];

/// All that a report is derived from.
pub struct Draft {
    pub name: Algorithm,
    pub points: PointTable,
    pub claims: Claims,
    /// The roots of a partitioned list that are in the counts, but not among the points.
    pub outside: Tally,
}

impl Draft {
    pub fn new(name: Algorithm, points: PointTable) -> Self {
        Self {
            name,
            points,
            claims: Claims::default(),
            outside: Tally::default(),
        }
    }

    pub fn finish(self) -> AlgorithmReport {
        let table = &self.points;
        let count = |wanted: &(dyn Fn(usize) -> bool + Sync)| {
            all_rows(table.len()).filter(|&row| wanted(row)).count()
        };
        let certified = count(&|row| table.status(row) == Status::Certified);
        let rejected = count(&|row| table.status(row) == Status::Rejected);
        let skipped = match self.name {
            Algorithm::Multiple => count(&|row| table.verdicts()[row].is_skipped()),
            _ => 0,
        };
        let kinds = all_rows(table.len()).filter_map(|row| table.kind(row));
        let tallies = kinds.fold(Tally::default, |mut tally, kind| {
            tally.add(kind, 1);
            tally
        });
        let tally = tallies.reduce(Tally::default, Tally::and).and(self.outside);
        let ([distinct, real, not_real, positive], claims) = (tally.unfiltered(), self.claims);
        AlgorithmReport {
            name: self.name,
            certified: certified + self.outside.distinct(),
            rejected,
            pending: table.len() - certified - rejected,
            distinct,
            real,
            not_real,
            positive,
            complete: claims.complete.as_ref().map(ToString::to_string),
            assumptions: claims.assumptions.iter().map(ToString::to_string).collect(),
            notes: claims.notes.iter().map(ToString::to_string).collect(),
            refuted: claims.refuted.as_ref().map(ToString::to_string),
            points: self.points,
            claims,
            skipped,
            tally,
            outside: self.outside,
        }
    }
}

/// What one algorithm proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AlgorithmReport {
    /// The algorithm.
    pub name: Algorithm,
    /// The number of certified rows.
    pub certified: usize,
    /// The number of rejected rows.
    pub rejected: usize,
    /// The number of pending rows.
    pub pending: usize,
    /// The number of different certified solutions.
    pub distinct: usize,
    /// How many of those are proved real.
    pub real: usize,
    /// How many are proved not to be real.
    pub not_real: usize,
    /// How many are proved real with every coordinate above 0.
    pub positive: usize,
    /// Why the certified solutions are all that f has, if that is proved.
    pub complete: Option<String>,
    /// What the verdicts rest on that is not proved. With none, they are a theorem about the system as read.
    pub assumptions: Vec<String>,
    /// What else was proved or noticed.
    pub notes: Vec<String>,
    /// How an assumption was shown to be false. Nothing is certified then.
    pub refuted: Option<String>,
    /// The verdict on each row.
    pub points: PointTable,
    /// What the four fields above the points say, as types, with the witnesses.
    pub(crate) claims: Claims,
    /// How many of the pending rows `multiple` left to the other algorithms.
    pub(crate) skipped: usize,
    /// Its decided roots, with those of `outside`.
    pub(crate) tally: Tally,
    outside: Tally,
}

impl AlgorithmReport {
    /// The best algorithm has the least.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let is_multiple = self.name == Algorithm::Multiple;
        (
            is_multiple,
            std::cmp::Reverse(self.distinct),
            self.claims.assumptions.len(),
        )
    }

    /// Whether it counts solutions that are not among its points.
    pub(super) fn has_outside(&self) -> bool {
        self.outside.distinct() > 0
    }

    pub(crate) fn into_draft(self) -> Draft {
        Draft {
            name: self.name,
            points: self.points,
            claims: self.claims,
            outside: self.outside,
        }
    }

    /// The report whose solutions are all of f's, since they reach this bound.
    pub(crate) fn completed_by(self, bound: UpperBound) -> Self {
        Self {
            complete: Some(bound.to_string()),
            claims: Claims {
                complete: Some(bound),
                ..self.claims
            },
            ..self
        }
    }

    /// The report without the verdicts that rest on an assumption, since one of them is false.
    pub(crate) fn refuted_by(self, how: Refutation) -> Self {
        let mut draft = self.into_draft();
        let mut conclusion = Conclusion {
            verdicts: std::mem::take(draft.points.verdicts_mut()),
            refuted: draft.claims.refuted.take(),
        };
        if draft.claims.assumes_subsystem() {
            let unfounded = Verdict::Rejected(Rejection::NoRootOfSquare);
            conclusion.replace(&unfounded, Doubt::Refuted(how.clone()));
        }
        conclusion.refute(how);
        *draft.points.verdicts_mut() = conclusion.verdicts;
        (draft.claims.refuted, draft.claims.complete) = (conclusion.refuted, None);
        draft.finish()
    }
}

/// Puts another report in the place of one. A listener that holds the old one keeps it.
pub fn replace(
    reports: &mut Reports,
    index: usize,
    by: impl FnOnce(AlgorithmReport) -> AlgorithmReport,
) {
    let old = Arc::unwrap_or_clone(reports.remove(index));
    reports.insert(index, Arc::new(by(old)));
}
