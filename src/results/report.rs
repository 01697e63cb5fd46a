//! What a job proved.

use super::{AlgorithmReport, Solutions, Status, Sweep};
use crate::answer::Answer;
use crate::certificate::AtLeast;
use crate::conclude::{Scope, UpperBound};
use crate::find::Paths;
use crate::input::Inputs;
use crate::options::{Algorithm, Job};
use crate::prove::all_rows;
use crate::prove::search::Cover;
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
    pub(crate) evidence: Evidence,
    pub(crate) solver: Solver,
    /// Whether there was no list but the one that the tracker made.
    pub(crate) is_solved: bool,
    /// Whether the exact description is printed.
    pub(crate) describe: bool,
    /// Whether the solutions of `multiple` count towards a required number.
    pub(crate) names_multiple: bool,
    /// Whether the certificate that was asked for could not be written.
    pub(crate) lacks_certificate: bool,
}

/// What an answer is made of, for tables and certificates.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    pub solutions: Solutions,
    /// The bound that is reached, and the algorithm that reaches it alone, if one does.
    pub complete: Option<(UpperBound, Option<usize>)>,
    pub at_least: Option<(Scope, AtLeast)>,
    /// The proof that the region of the conditions holds no solution but the known ones, which it
    /// numbers as [`Solutions::iter`] does.
    pub cover: Option<Arc<Cover>>,
    /// Whether that region was searched, to the end or not.
    pub is_searched: bool,
    /// The rows that were pending, and are near none of the solutions.
    pub far: Vec<usize>,
    /// The solutions beside which close ones were sought, if any were.
    pub sought: Option<Sought>,
    /// The paths, if the job tracked any.
    pub paths: Option<Paths>,
}

/// The solutions beside which others are sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sought {
    All,
    /// There are more than the budget could ever cover, so only those that were hard to isolate.
    Delicate,
}

impl Report {
    pub(crate) fn new(
        job: &Job,
        inputs: &Inputs,
        algorithms: Vec<Arc<AlgorithmReport>>,
        answer: Answer,
        evidence: Evidence,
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
            lacks_certificate: false,
            evidence,
            solver: inputs.solver,
            is_solved: job.is_solve,
        }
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
    /// requirement is met or, if there is none, every row is decided. After `solve`, the number of
    /// solutions must be proved instead, finite or not.
    pub fn succeeded(&self) -> bool {
        let is_done = || match self.is_solved {
            true => meets(Job::COMPLETE, &self.answer, 0, true) || self.answer.infinite,
            false => self.undecided() == 0,
        };
        !self.lacks_certificate
            && self.contradiction().is_none()
            && self.is_met().unwrap_or_else(is_done)
    }

    /// The first refutation or conflict.
    pub(crate) fn contradiction(&self) -> Option<&String> {
        let refutations = self.algorithms.iter().flat_map(|a| &a.refuted);
        refutations.chain(&self.conflicts).next()
    }

    /// The number that a required one is compared with.
    pub(crate) fn found(&self) -> usize {
        if self.is_solved || self.evidence.paths.is_some() {
            return self.answer.solutions;
        }
        let solutions = self.evidence.solutions.iter(&self.algorithms);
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
            None => meets(required, &self.answer, self.found(), self.is_solved),
        })
    }
}

/// Whether an answer meets a [`Job::require`]. `found` is as [`Report::found`]. Where the
/// tracker made the list, only a proof that it is whole gives its length a meaning.
pub fn meets(required: usize, answer: &Answer, found: usize, is_solved: bool) -> bool {
    match required {
        Job::COMPLETE => answer.is_exact() && answer.assumptions.is_empty(),
        _ if is_solved && !answer.is_exact() => false,
        count => answer.undecided.conditions == 0 && found == count,
    }
}
