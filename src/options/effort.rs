//! How much work a job allows for each task. `docs/certify.md` has the same table for users.

use super::{Algorithm, Job};
use crate::budget::Budget;
use crate::conclude::Depth;
use polycert_check::command::DEFAULT_BUDGET;

/// A piece of work that has an allowance of its own.
#[derive(Clone, Copy)]
pub enum Task {
    /// One that the job cannot do without: a list's tests in multiprecision, a hypothesis, an exact
    /// description, the paths, a check.
    Proof,
    /// The search of a real region.
    Search,
    /// All the bounds that may show a list complete.
    Count,
    /// Exact proofs that a coordinate or an expression is 0.
    Signs,
    Multiplicities,
    /// Looking beside the roots of a short list for others.
    CloseRoots,
    /// The solutions that `exact` seeks one at a time, together.
    SingleSolutions,
}

/// All that a job's options say about how hard to try.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// `--budget` in steps, or one instance's share of it.
    steps: u64,
    search_steps: Option<u64>,
    pub depth: Depth,
    /// Whether a list is counted even where assumptions have made it complete.
    pub tests_assumptions: bool,
    is_finding: bool,
    asks_signs: bool,
    asks_multiplicities: bool,
}

impl Job {
    pub(crate) fn effort(&self) -> Effort {
        let tests_assumptions = self.count || self.find || self.require == Some(Self::COMPLETE);
        let is_usual = self.algorithm.is_empty() || self.is_algorithm_implied || self.is_solve;
        let units = self.budget.unwrap_or(DEFAULT_BUDGET);
        Effort {
            steps: u64::from(units) * Budget::UNIT / self.shares.max(1),
            search_steps: self.search_steps,
            depth: match (self.count, tests_assumptions || is_usual) {
                (true, _) => Depth::Whole,
                (false, true) => Depth::Brief,
                (false, false) => Depth::Bezout,
            },
            tests_assumptions,
            is_finding: self.find || self.is_solve,
            asks_signs: self.count || !self.conditions.is_empty(),
            asks_multiplicities: self.count
                || self.budget.is_some()
                || self.algorithm.contains(&Algorithm::Multiple),
        }
    }
}

impl Effort {
    /// Work that nobody asked for gets little, so that it cannot hold up a job that it fails to help.
    pub fn steps(&self, task: Task) -> u64 {
        let unless = |is_asked: bool, usual: u64| match is_asked {
            true => self.steps,
            false => self.steps.min(usual),
        };
        match task {
            Task::Proof => self.steps,
            Task::Search => self.steps.min(self.search_steps.unwrap_or(u64::MAX)),
            Task::Count if self.is_finding => unless(self.depth == Depth::Whole, 4 * Budget::UNIT),
            Task::Count => unless(self.depth == Depth::Whole, Budget::UNIT),
            Task::Signs => unless(self.asks_signs, Budget::UNIT / 4),
            Task::Multiplicities => unless(self.asks_multiplicities, 4 * Budget::UNIT),
            Task::CloseRoots => unless(false, Budget::UNIT / 10).max(self.steps / 300),
            Task::SingleSolutions => self.steps / 2,
        }
    }

    /// Whether the solutions are counted beyond Bézout's bounds, and added to.
    pub fn counts(&self) -> bool {
        self.depth != Depth::Bezout
    }

    /// Whether signs are pursued beyond hardware arithmetic.
    pub fn decides_signs(&self) -> bool {
        self.asks_signs || self.counts()
    }
}
