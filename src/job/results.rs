//! What a job proved.

use super::answer::Basis;
use super::claims::{Claims, Warning};
use super::event::{Event, Monitor};
use super::input::Inputs;
use super::options::{Algorithm, Job};
use super::partitioned::Elsewhere;
use super::sweep::Sweep;
use super::table::{PointTable, Status};
use crate::Answer;
use crate::prove::{Conclusion, Doubt, Nature, Refutation, Rejection, Verdict, all_rows};
use polycert_adapters::{Points, Solver, System};
use rayon::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// The result of one job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The job's name.
    pub name: String,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    /// The system f as it was certified: with its parameters' values, and its chart if it is projective.
    /// That of a sweep keeps its parameters.
    pub system: Arc<System>,
    /// The listed points, on that chart. In a sweep, each is followed by the parameters' values.
    pub points: Arc<Points>,
    /// What all the algorithms and the counts together prove of the system. For a sweep the counts
    /// are totals, and it is complete as far as every instance is.
    pub answer: Answer,
    /// The instances, if the job is a sweep.
    pub sweep: Option<Sweep>,
    /// One for each algorithm, in the order in which they ran.
    pub algorithms: Vec<Arc<AlgorithmReport>>,
    /// Where one algorithm certified what another rejected, with the assumptions behind it.
    pub conflicts: Vec<String>,
    /// Signs that the input is not what the user meant.
    pub warnings: Vec<String>,
    /// How the input was understood.
    pub notes: Vec<String>,
    /// The number of distinct solutions that the job required.
    pub require: Option<usize>,
    /// Whether the job required that the answer be complete.
    pub require_complete: bool,
    /// Seconds spent in each stage. The stages' names are not stable.
    pub timings: Vec<(String, f64)>,
    /// The certificate as it would be saved, if [`Runner::with_certificates`] asked for it and
    /// there is something to certify.
    ///
    /// [`Runner::with_certificates`]: crate::Runner::with_certificates
    pub certificate: Option<Vec<u8>>,
    /// The solutions and the bounds behind the answer.
    pub(crate) basis: Basis,
    pub(crate) solver: Solver,
    /// Whether the exact description is printed.
    pub(crate) describe: bool,
    /// Whether the solutions of `multiple` count towards a required number.
    pub(crate) names_multiple: bool,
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
    /// The roots of a partitioned list that are in the counts, but not among the points.
    pub(crate) elsewhere: Elsewhere,
}

impl AlgorithmReport {
    pub(super) fn new(name: Algorithm, points: PointTable, claims: Claims) -> Self {
        let mut report = Self {
            name,
            certified: 0,
            rejected: 0,
            pending: 0,
            distinct: 0,
            real: 0,
            not_real: 0,
            positive: 0,
            complete: None,
            assumptions: Vec::new(),
            notes: Vec::new(),
            refuted: None,
            points,
            claims,
            skipped: 0,
            elsewhere: Elsewhere::default(),
        };
        report.recount();
        report
    }

    /// The best algorithm has the least.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let is_multiple = self.name == Algorithm::Multiple;
        (
            is_multiple,
            std::cmp::Reverse(self.distinct),
            self.assumptions.len(),
        )
    }

    /// Sets the public sentences from the claims.
    pub(super) fn restate(&mut self) {
        let claims = &self.claims;
        self.complete = claims.complete.as_ref().map(ToString::to_string);
        self.assumptions = claims.assumptions.iter().map(ToString::to_string).collect();
        self.notes = claims.notes.iter().map(ToString::to_string).collect();
        self.refuted = claims.refuted.as_ref().map(ToString::to_string);
    }

    /// Sets the counts from the points.
    pub(super) fn recount(&mut self) {
        let table = &self.points;
        let count = |status| {
            all_rows(table.len())
                .filter(|&row| table.status(row) == status)
                .count()
        };
        (self.certified, self.rejected) = (count(Status::Certified), count(Status::Rejected));
        self.pending = table.len() - self.certified - self.rejected;
        if self.name == Algorithm::Multiple {
            self.skipped = table
                .verdicts()
                .iter()
                .filter(|verdict| verdict.is_skipped())
                .count();
        }
        let solutions = all_rows(table.len()).filter(|&row| table.is_solution(row));
        let each = solutions.map(|row| {
            let Nature { real, positive, .. } = table.natures[row];
            [
                true,
                real == Some(true),
                real == Some(false),
                positive == Some(true),
            ]
            .map(usize::from)
        });
        [self.distinct, self.real, self.not_real, self.positive] =
            each.reduce(|| [0; 4], |a, b| std::array::from_fn(|k| a[k] + b[k]));
        self.elsewhere.clone().add_to(self);
    }

    /// Takes back every verdict that rests on an assumption, since one of them is false.
    pub(super) fn withdraw(&mut self, how: Refutation) {
        let mut conclusion = Conclusion {
            verdicts: std::mem::take(self.points.verdicts_mut()),
            refuted: self.claims.refuted.take(),
        };
        if self.claims.assumes_subsystem() {
            let unfounded = Verdict::Rejected(Rejection::NoRootOfSquare);
            conclusion.replace(&unfounded, Doubt::Refuted(how.clone()));
        }
        conclusion.refute(how);
        *self.points.verdicts_mut() = conclusion.verdicts;
        (self.claims.refuted, self.claims.complete) = (conclusion.refuted, None);
        self.recount();
        self.restate();
    }
}

impl Report {
    pub(super) fn new(
        job: &Job,
        inputs: &Inputs,
        algorithms: Vec<Arc<AlgorithmReport>>,
        (answer, basis): (Answer, Basis),
    ) -> Self {
        Self {
            name: inputs.name.clone(),
            files: inputs.files.clone(),
            system: inputs.f.clone(),
            points: inputs.points.clone(),
            answer,
            sweep: None,
            algorithms,
            conflicts: Vec::new(),
            warnings: inputs.warnings.clone(),
            notes: inputs.notes.clone(),
            require: job.require.filter(|&count| count != Job::COMPLETE),
            require_complete: job.require == Some(Job::COMPLETE),
            describe: job.describe,
            names_multiple: job.algorithm.contains(&Algorithm::Multiple),
            timings: Vec::new(),
            certificate: None,
            basis,
            solver: inputs.solver,
        }
    }

    pub(super) fn warn(&mut self, monitor: &Monitor, warning: Warning) {
        monitor.send(Event::Warning(warning.to_string()));
        self.warnings.push(warning.to_string());
    }

    /// The algorithm that certified the most distinct solutions; of those, one with the fewest assumptions.
    /// It is `multiple` only if no other ran.
    pub fn best(&self) -> Option<&AlgorithmReport> {
        self.algorithms
            .iter()
            .map(Arc::as_ref)
            .min_by_key(|a| a.rank())
    }

    /// The number of rows that every algorithm leaves pending.
    pub fn undecided(&self) -> usize {
        let pending = |&row: &usize| {
            self.algorithms
                .iter()
                .all(|a| a.points.status(row) == Status::Pending)
        };
        all_rows(self.points.len()).filter(pending).count()
    }

    /// Whether `certify` would exit with 0: nothing is refuted or in conflict, and either the
    /// requirement is met or, if there is none, every row is decided.
    pub fn succeeded(&self) -> bool {
        self.contradiction().is_none() && self.is_met().unwrap_or_else(|| self.undecided() == 0)
    }

    /// The first refutation or conflict.
    pub(super) fn contradiction(&self) -> Option<&String> {
        let refutations = self.algorithms.iter().flat_map(|a| &a.refuted);
        refutations.chain(&self.conflicts).next()
    }

    /// The number that a required one is compared with.
    pub(crate) fn found(&self) -> usize {
        let solutions = self.basis.solutions.iter(&self.algorithms);
        let by_multiple = solutions.filter(|solution| {
            solution.report.name == Algorithm::Multiple && solution.nature().meets == Some(true)
        });
        let best = self.best().filter(|best| best.name != Algorithm::Multiple);
        let others = best.map_or(0, |best| best.distinct);
        match (self.answer.conditions.is_empty(), self.names_multiple) {
            (true, true) => others + by_multiple.filter(|solution| !solution.is_added).count(),
            (true, false) => others,
            (false, true) => self.answer.solutions,
            (false, false) => self.answer.solutions - by_multiple.count(),
        }
    }

    /// Whether the requirement is met, if there is one. In a sweep every instance must meet it.
    pub(crate) fn is_met(&self) -> Option<bool> {
        let required = (self.require).or(self.require_complete.then_some(Job::COMPLETE))?;
        Some(match &self.sweep {
            Some(sweep) => !sweep.is_empty() && sweep.short().is_empty(),
            None => meets(required, &self.answer, self.found()),
        })
    }
}

/// Whether an answer meets a [`Job::require`]. `found` is as [`Report::found`].
pub(super) fn meets(required: usize, answer: &Answer, found: usize) -> bool {
    match required {
        Job::COMPLETE => answer.is_exact() && answer.assumptions.is_empty(),
        count => answer.undecided.conditions == 0 && found == count,
    }
}
