//! The distinct solutions that a job's algorithms prove between them.

use super::{AlgorithmReport, Algorithms, Status};
use crate::algebra::bounds::is_real;
use crate::conclude::{Origin, RootKind, Tally};
use crate::prove::{Nature, Root, Roots, meeting};
use polycert_adapters::Points;
use std::sync::Arc;

/// What one algorithm contributes, by the first rows of its solutions.
#[derive(Clone, Debug)]
pub struct Part {
    pub algorithm: usize,
    pub rows: Vec<usize>,
    /// Those whose conjugates are further solutions.
    pub conjugates: Vec<usize>,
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
pub struct Solutions {
    pub parts: Vec<Part>,
    pub added: Vec<Added>,
    /// Of all these, and of those that a partitioned list has outside them. Its g is that of the first
    /// part. A sweep has none, since its instances are counted apart.
    pub tally: Tally,
}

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
            if let Some(first) = joined.parts.first() {
                let first = &algorithms[first.algorithm];
                // Most are listed by the same rows, and a complete list has no others.
                rows.retain(|&row| {
                    first.claims.complete.is_none()
                        && (first.points.status(row) != Status::Certified
                            || table.multiplicity(row).is_some())
                });
            }
            joined.keep_new(algorithms, &table.roots, &mut rows);
            if joined.parts.is_empty() {
                joined.tally = algorithms[algorithm].tally;
            } else if rows.is_empty() {
                continue;
            } else {
                joined.count(&algorithms[algorithm], &rows, Origin::Listed, false);
            }
            joined.parts.push(Part {
                algorithm,
                rows,
                conjugates: Vec::new(),
            });
        }
        joined
    }

    /// Adds the conjugates that are not listed. f must be real. They differ from one another, since
    /// the solutions do. `outside` are those of the roots that a partitioned list only counts.
    pub fn add_conjugates(&mut self, algorithms: &Algorithms, outside: Tally) {
        for index in 0..self.parts.len() {
            let report = &algorithms[self.parts[index].algorithm];
            let table = &report.points;
            let mut rows = self.parts[index].rows.clone();
            rows.retain(|&row| table.natures[row].real == Some(false));
            let mut new: Vec<usize> = (0..rows.len()).collect();
            self.keep_new(algorithms, &table.roots.conjugates(&rows), &mut new);
            let new = Vec::from_iter(new.into_iter().map(|k| rows[k]));
            // The conjugate of a nonsingular root of a real g is another.
            let is_of_g = index == 0 && !new.is_empty() && is_real(&table.square);
            self.count(report, &new, Origin::Conjugate, is_of_g);
            self.parts[index].conjugates = new;
            if report.has_outside() {
                self.tally = self.tally.and(outside);
            }
        }
    }

    /// A conjugate has the same nature and the same zero coordinates.
    fn count(&mut self, report: &AlgorithmReport, rows: &[usize], origin: Origin, is_of_g: bool) {
        for kind in rows.iter().filter_map(|&row| report.points.kind(row)) {
            let kind = RootKind {
                origin,
                is_of_g,
                ..kind
            };
            self.tally.add(kind, 1);
        }
    }

    /// Adds the new solutions of a report on points that the job found itself.
    pub fn add(
        &mut self,
        algorithms: &Algorithms,
        points: Arc<Points>,
        report: AlgorithmReport,
        origin: Origin,
    ) {
        let roots = &report.points.roots;
        let mut rows: Vec<usize> = report.points.solution_rows().collect();
        self.keep_new(algorithms, roots, &mut rows);
        for part in &self.parts {
            let listed = &algorithms[part.algorithm].points.roots;
            let all = Vec::from_iter(0..part.conjugates.len());
            keep_apart(roots, &mut rows, &listed.conjugates(&part.conjugates), &all);
        }
        self.count(&report, &rows, origin, false);
        if !rows.is_empty() {
            self.added.push(Added {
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
        let listed = (self.parts.iter()).map(|part| (&*algorithms[part.algorithm], &part.rows[..]));
        listed.chain(
            self.added
                .iter()
                .map(|added| (&*added.report, &added.rows[..])),
        )
    }

    /// Keeps those of `rows` whose roots differ from the solutions of every report.
    fn keep_new(&self, algorithms: &Algorithms, roots: &Roots, rows: &mut Vec<usize>) {
        for (report, known) in self.reports(algorithms) {
            keep_apart(roots, rows, &report.points.roots, known);
        }
    }

    pub fn iter<'a>(&'a self, algorithms: &'a Algorithms) -> impl Iterator<Item = Solution<'a>> {
        let added = self.added.iter().flat_map(|added| {
            added.rows.iter().map(|&row| Solution {
                is_added: true,
                ..Solution::listed(&added.report, row)
            })
        });
        (self.parts.iter().flat_map(|part| part.iter(algorithms))).chain(added)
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
