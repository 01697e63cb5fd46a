//! Puts the verdicts and the solutions of single instances among those of the whole sweep.

use super::together::Shared;
use crate::input::{Inputs, Instances};
use crate::prove::multiple::Trouble;
use crate::prove::{Doubt, Verdict};
use crate::results::{Draft, Part, Solutions};
use crate::{Algorithm, AlgorithmReport, PointTable, Report};
use std::sync::Arc;

pub struct Joined {
    algorithms: Vec<Draft>,
    /// The verdict of a row that is not run, for each algorithm.
    fillers: Vec<Verdict>,
    /// It has a part for each algorithm.
    solutions: Solutions,
    /// The instance of each solution that a search added.
    added: Vec<usize>,
}

impl Joined {
    /// Before any row has a verdict.
    pub fn blank(inputs: &Inputs, names: impl IntoIterator<Item = Algorithm>) -> Self {
        let mut joined = Self {
            algorithms: Vec::new(),
            fillers: Vec::new(),
            solutions: Solutions::default(),
            added: Vec::new(),
        };
        for name in names {
            joined.push(inputs, name, Doubt::FailedInstance);
        }
        joined
    }

    pub fn of(Shared { report, part }: Shared) -> Self {
        Self {
            algorithms: vec![Arc::unwrap_or_clone(report).into_draft()],
            fillers: vec![Doubt::FailedInstance.into()],
            solutions: Solutions {
                parts: vec![part],
                ..Solutions::default()
            },
            added: Vec::new(),
        }
    }

    /// Adds an algorithm that has run on no row, and returns its position.
    fn push(&mut self, inputs: &Inputs, name: Algorithm, doubt: Doubt) -> usize {
        let (algorithm, filler) = (self.algorithms.len(), Verdict::from(doubt));
        let verdicts = vec![filler.clone(); inputs.points.len()];
        let table = PointTable::without_roots(inputs.f.clone(), verdicts);
        (self.algorithms).push(Draft::new(name, table));
        self.fillers.push(filler);
        self.solutions.parts.push(Part {
            algorithm,
            rows: Vec::new(),
            conjugates: Vec::new(),
        });
        algorithm
    }

    /// Gives the rows of an instance, which has no solution here yet, the verdicts of its own
    /// report. Without one they are pending.
    pub fn replace(
        &mut self,
        inputs: &Inputs,
        instance: usize,
        rows: &[usize],
        own: Option<Report>,
    ) {
        for (report, filler) in self.algorithms.iter_mut().zip(&self.fillers) {
            report.points.clear(rows, filler);
        }
        let Some(own) = own else { return };
        let take_in = |report: &Arc<AlgorithmReport>| self.take_in(inputs, rows, report);
        let positions = Vec::from_iter(own.algorithms.iter().map(take_in));
        let Solutions { parts, added, .. } = own.evidence.solutions;
        for part in parts {
            let (all, moved) = (&mut self.solutions.parts[positions[part.algorithm]], |k| {
                rows[k]
            });
            all.rows.extend(part.rows.into_iter().map(moved));
            all.conjugates
                .extend(part.conjugates.into_iter().map(moved));
        }
        let found = added.iter().flat_map(|added| &added.rows);
        self.added.extend(found.map(|_| instance));
        self.solutions.added.extend(added);
    }

    /// Returns the algorithm's position.
    fn take_in(&mut self, inputs: &Inputs, rows: &[usize], own: &AlgorithmReport) -> usize {
        let known = self.algorithms.iter().position(|all| all.name == own.name);
        // Only `multiple` runs on some instances and not on others.
        let skipped = || Doubt::Multiple(Trouble::Skipped);
        let position = known.unwrap_or_else(|| self.push(inputs, own.name, skipped()));
        let all = &mut self.algorithms[position];
        all.points.fill(rows, &own.points);
        // The claims must be no stronger than those of any instance.
        if !own.claims.is_in_ideal() {
            all.claims.subsystem = own.claims.subsystem.clone();
        }
        for assumption in &own.claims.assumptions {
            if !all.claims.assumptions.contains(assumption) {
                all.claims.assumptions.push(assumption.clone());
            }
        }
        position
    }

    /// The algorithms, their solutions, and the instance of each of those.
    pub fn finish(
        mut self,
        instances: &Instances,
    ) -> (Vec<Arc<AlgorithmReport>>, Solutions, Vec<usize>) {
        for report in &mut self.algorithms {
            report.points.linked.sort_unstable();
            report.points.multiplicities.sort_unstable();
        }
        let parts = self.solutions.parts.iter();
        let rows = parts.flat_map(|part| part.rows.iter().chain(&part.conjugates));
        let owners = rows.map(|&row| instances.of_rows()[row]).chain(self.added);
        let owners = owners.collect();
        let algorithms = self.algorithms.into_iter().map(Draft::finish).map(Arc::new);
        (algorithms.collect(), self.solutions, owners)
    }
}
