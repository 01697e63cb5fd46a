//! The distinct solutions that a job's algorithms prove between them.

use crate::algebra::bounds::is_real;
use crate::job::counts::bounds::{Complete, Counted, Scope};
use crate::job::partitioned::Elsewhere;
use crate::job::results::AlgorithmReport;
use crate::job::table::Status;
use crate::prove::{Nature, Root, Roots, meeting};
use polycert_adapters::Points;
use std::sync::Arc;

pub type Algorithms = [Arc<AlgorithmReport>];

/// What one algorithm contributes, by the first rows of its solutions.
#[derive(Clone, Debug)]
pub struct Part {
    pub algorithm: usize,
    pub rows: Vec<usize>,
    /// Those whose conjugates are further solutions.
    pub conjugates: Vec<usize>,
    /// Those of a partitioned list that are only counted. [`Solutions::iter`] leaves them out.
    pub elsewhere: Elsewhere,
}

/// Solutions that no row lists: those of a report on points that the job found itself.
#[derive(Clone, Debug)]
pub struct Added {
    pub points: Arc<Points>,
    pub report: Arc<AlgorithmReport>,
    /// The first rows, among those points, of the solutions that are new.
    pub rows: Vec<usize>,
}

/// One solution: that of a row, or its conjugate.
#[derive(Clone, Copy)]
pub struct Solution<'a> {
    pub report: &'a AlgorithmReport,
    pub row: usize,
    pub is_conjugate: bool,
    /// Whether no row of the job's list has it.
    pub is_added: bool,
    /// Its instance, where a sweep's solutions are listed; and else 0.
    pub instance: usize,
}

impl<'a> Solution<'a> {
    pub fn listed(report: &'a AlgorithmReport, row: usize) -> Self {
        Self {
            report,
            row,
            is_conjugate: false,
            is_added: false,
            instance: 0,
        }
    }

    /// A conjugate has the same, since it is added only if the conditions have real coefficients.
    pub fn nature(&self) -> Nature {
        self.report.points.natures[self.row]
    }

    /// As a solution of f. Unless `multiple` found it, this is only known to be at least 1.
    pub fn multiplicity(&self) -> usize {
        self.report.points.multiplicity(self.row).unwrap_or(1)
    }

    /// The row's own root.
    pub fn root(&self) -> Root<'_> {
        self.report.points.roots.root(self.row)
    }
}

/// The solutions of the best algorithm come first. Its part is there even if it has none.
#[derive(Clone, Debug, Default)]
pub struct Solutions(pub Vec<Part>, pub Vec<Added>);

impl Solutions {
    /// A solution joins only if its enclosure is apart from those of all before it.
    pub fn join(algorithms: &Algorithms) -> Self {
        let mut order: Vec<usize> = (0..algorithms.len()).collect();
        order.retain(|&index| algorithms[index].claims.refuted.is_none());
        order.sort_by_key(|&index| algorithms[index].rank());
        let mut joined = Self::default();
        for algorithm in order {
            let table = &algorithms[algorithm].points;
            let mut rows: Vec<usize> = table.solution_rows().collect();
            if let Some(first) = joined.0.first() {
                let first = &algorithms[first.algorithm];
                // Most are listed by the same rows, and a complete list has no others.
                rows.retain(|&row| {
                    first.claims.complete.is_none()
                        && (first.points.status(row) != Status::Certified
                            || table.multiplicity(row).is_some())
                });
            }
            joined.keep_new(algorithms, &table.roots, &mut rows);
            if joined.0.is_empty() || !rows.is_empty() {
                let conjugates = Vec::new();
                joined.0.push(Part {
                    algorithm,
                    rows,
                    conjugates,
                    elsewhere: algorithms[algorithm].elsewhere.clone(),
                });
            }
        }
        joined
    }

    /// Adds the conjugates that are not listed. f must be real. They differ from one another, since
    /// the solutions do.
    pub fn add_conjugates(&mut self, algorithms: &Algorithms) {
        for index in 0..self.0.len() {
            let table = &algorithms[self.0[index].algorithm].points;
            let mut rows = self.0[index].rows.clone();
            rows.retain(|&row| table.natures[row].real == Some(false));
            let mut new: Vec<usize> = (0..rows.len()).collect();
            self.keep_new(algorithms, &table.roots.conjugates(&rows), &mut new);
            self.0[index].conjugates = new.into_iter().map(|k| rows[k]).collect();
            self.0[index].elsewhere.has_conjugates = true;
        }
    }

    /// Adds the new solutions of a report that was made in [`Context::on`] these points.
    ///
    /// [`Context::on`]: crate::job::context::Context::on
    pub fn add(&mut self, algorithms: &Algorithms, points: Arc<Points>, report: AlgorithmReport) {
        let roots = &report.points.roots;
        let mut rows: Vec<usize> = report.points.solution_rows().collect();
        self.keep_new(algorithms, roots, &mut rows);
        for part in &self.0 {
            let listed = &algorithms[part.algorithm].points.roots;
            let all = Vec::from_iter(0..part.conjugates.len());
            keep_apart(roots, &mut rows, &listed.conjugates(&part.conjugates), &all);
        }
        if !rows.is_empty() {
            self.1.push(Added {
                points,
                report: Arc::new(report),
                rows,
            });
        }
    }

    /// Each report with the first rows of its solutions. The conjugates are left out.
    pub fn reports<'a>(
        &'a self,
        algorithms: &'a Algorithms,
    ) -> impl Iterator<Item = (&'a AlgorithmReport, &'a [usize])> {
        let listed = (self.0.iter()).map(|part| (&*algorithms[part.algorithm], &part.rows[..]));
        listed.chain(self.1.iter().map(|added| (&*added.report, &added.rows[..])))
    }

    /// Keeps those of `rows` whose roots differ from the solutions of every report.
    fn keep_new(&self, algorithms: &Algorithms, roots: &Roots, rows: &mut Vec<usize>) {
        for (report, known) in self.reports(algorithms) {
            keep_apart(roots, rows, &report.points.roots, known);
        }
    }

    pub fn iter<'a>(&'a self, algorithms: &'a Algorithms) -> impl Iterator<Item = Solution<'a>> {
        let added = self.1.iter().flat_map(|added| {
            added.rows.iter().map(|&row| Solution {
                is_added: true,
                ..Solution::listed(&added.report, row)
            })
        });
        (self.0.iter().flat_map(|part| part.iter(algorithms))).chain(added)
    }

    /// The nature of each solution that is only counted, and whether it is an added conjugate.
    pub fn elsewhere(&self) -> impl Iterator<Item = (Nature, bool)> {
        self.0.iter().flat_map(|part| part.elsewhere.solutions())
    }

    pub fn len(&self) -> usize {
        self.0
            .iter()
            .map(|part| part.rows.len() + part.conjugates.len())
            .chain(
                self.0
                    .iter()
                    .map(|part| part.elsewhere.within(Scope::Everywhere)),
            )
            .chain(self.1.iter().map(|added| added.rows.len()))
            .sum()
    }

    pub fn with_multiplicity(&self, algorithms: &Algorithms) -> usize {
        self.within(algorithms, Counted::F, Scope::Everywhere)
    }

    /// How many known isolated roots a bound must cover. A g is that of the first part. The
    /// multiplicities are those of f, so they count only against a bound for f.
    pub fn within(&self, algorithms: &Algorithms, of: Counted, scope: Scope) -> usize {
        let is_inside = |solution: &Solution| match scope {
            Scope::Everywhere => true,
            Scope::Torus => solution.root().is_in_torus(),
            Scope::Off => solution.nature().off,
        };
        let (Counted::G, Some(part)) = (of, self.0.first()) else {
            let inside = self.iter(algorithms).filter(is_inside);
            let elsewhere = self.0.iter().map(|part| part.elsewhere.within(scope));
            return inside
                .map(|solution| solution.multiplicity())
                .chain(elsewhere)
                .sum();
        };
        // Only these are proved nonsingular roots of g. The rejected ones differ from all solutions.
        let report = &*algorithms[part.algorithm];
        let mirrors = !part.conjugates.is_empty() && is_real(&report.points.square);
        let own = part
            .iter(algorithms)
            .filter(|solution| mirrors || !solution.is_conjugate);
        let rejected = report
            .points
            .root_rows()
            .filter(|&row| report.points.status(row) == Status::Rejected);
        let rejected = rejected.map(|row| Solution::listed(report, row));
        own.chain(rejected).filter(is_inside).count()
            + (part.elsewhere).roots_within(scope, || is_real(&report.points.square))
    }

    pub fn reaches(&self, algorithms: &Algorithms, bound: &Complete) -> bool {
        self.within(algorithms, bound.of, bound.scope) == bound.count
    }
}

/// Keeps those of `rows`, which are in order, whose roots differ from all the `known` of `others`.
fn keep_apart(roots: &Roots, rows: &mut Vec<usize>, others: &Roots, known: &[usize]) {
    if !rows.is_empty() {
        let (met, _) = meeting(roots, rows, others, known);
        rows.retain(|row| met.binary_search(row).is_err());
    }
}

impl Part {
    fn iter<'a>(&'a self, algorithms: &'a Algorithms) -> impl Iterator<Item = Solution<'a>> {
        let report = &*algorithms[self.algorithm];
        let each = move |rows: &'a [usize], is_conjugate| {
            rows.iter().map(move |&row| Solution {
                is_conjugate,
                is_added: is_conjugate,
                ..Solution::listed(report, row)
            })
        };
        each(&self.rows, false).chain(each(&self.conjugates, true))
    }
}
