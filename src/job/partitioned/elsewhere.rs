//! The part of a list or of a sweep that a job knows only by its numbers.

use super::sweep::Totals;
use crate::answer::Nature;
use crate::job::AlgorithmReport;
use crate::job::counts::bounds::Scope;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// All that an answer asks of a root of g.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Kind {
    /// `None` unless it is certified.
    pub nature: Option<Nature>,
    pub is_in_torus: bool,
    /// Whether it is not real, and its conjugate differs from every certified root.
    pub lacks_conjugate: bool,
}

/// The roots of g that are not among a job's points. Each is certified or rejected. They and their
/// conjugates differ from every root that the job itself finds, and are near none of its pending
/// rows. Only a partitioned list has any.
#[derive(Clone, Debug, Default)]
pub struct Elsewhere {
    /// The rows that are not among the points, with a root or not.
    pub rows: usize,
    /// How many distinct roots there are of each kind. No number is 0.
    pub roots: Vec<(Kind, usize)>,
    /// Whether the conjugates that they lack are counted as further solutions.
    pub has_conjugates: bool,
    /// For a part of a sweep, the numbers of instances in all the parts.
    pub(super) totals: Option<Arc<Totals>>,
}

impl Elsewhere {
    /// Each kind of root, with whether it is an added conjugate, and its number.
    fn kinds(&self) -> impl Iterator<Item = (Kind, bool, usize)> {
        let listed = self.roots.iter().map(|&(kind, count)| (kind, false, count));
        let lacking = listed
            .clone()
            .filter(|(kind, ..)| self.has_conjugates && kind.lacks_conjugate);
        listed.chain(lacking.map(|(kind, _, count)| (kind, true, count)))
    }

    /// The nature of each solution, and whether it is an added conjugate.
    pub fn solutions(&self) -> impl Iterator<Item = (Nature, bool)> {
        self.kinds().flat_map(|(kind, is_added, count)| {
            let each = move |nature| std::iter::repeat_n((nature, is_added), count);
            kind.nature.into_iter().flat_map(each)
        })
    }

    fn count(&self, scope: Scope, wanted: impl Fn(Kind, bool) -> bool) -> usize {
        let is_inside = |kind: Kind| match scope {
            Scope::Everywhere => true,
            Scope::Torus => kind.is_in_torus,
            Scope::Off => kind.nature.unwrap_or_default().off,
        };
        let kinds = self
            .kinds()
            .filter(|&(kind, is_added, _)| is_inside(kind) && wanted(kind, is_added));
        kinds.map(|(.., count)| count).sum()
    }

    /// The number of solutions in a scope.
    pub fn within(&self, scope: Scope) -> usize {
        self.count(scope, |kind, _| kind.nature.is_some())
    }

    /// The number of roots of g in a scope. The conjugates are among them only if g is real.
    pub fn roots_within(&self, scope: Scope, is_real: impl Fn() -> bool) -> usize {
        self.count(scope, |_, is_added| !is_added || is_real())
    }

    /// Adds the solutions to an algorithm's counts.
    pub fn add_to(&self, report: &mut AlgorithmReport) {
        for &(kind, count) in &self.roots {
            let Some(Nature { real, positive, .. }) = kind.nature else {
                continue;
            };
            report.certified += count;
            report.distinct += count;
            report.real += count * usize::from(real == Some(true));
            report.not_real += count * usize::from(real == Some(false));
            report.positive += count * usize::from(positive == Some(true));
        }
    }
}
