//! Limits on work, with cancellation and progress.
//!
//! Work is counted in steps, not seconds, so a result is the same on every machine.

use std::sync::atomic::{AtomicU64, Ordering};

/// Whoever asked for a computation: it hears of progress and may cancel.
pub trait Observer: Sync {
    /// Whether the work should be abandoned.
    fn cancelled(&self) -> bool;

    /// `done` of at most `total` parts of `stage` are finished.
    fn progress(&self, stage: &str, done: u64, total: u64);

    /// This many more rows were found to have a root, and to have none.
    fn isolated(&self, _roots: usize, _junk: usize) {}
}

/// Nobody is watching.
impl Observer for () {
    fn cancelled(&self) -> bool {
        false
    }

    fn progress(&self, _: &str, _: u64, _: u64) {}
}

/// It has cancelled from the start. Tests use it.
pub struct Impatient;

impl Observer for Impatient {
    fn cancelled(&self) -> bool {
        true
    }

    fn progress(&self, _: &str, _: u64, _: u64) {}
}

/// Passes on cancellation, but not the spending of a budget, which says little of what is left.
pub struct Quiet<'a>(pub &'a dyn Observer);

impl Observer for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }

    fn progress(&self, _: &str, _: u64, _: u64) {}
}

/// Why a computation ended without its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stop {
    OutOfBudget,
    Cancelled,
}

/// An allowance of steps, each very roughly ten nanoseconds of work.
pub struct Budget<'a> {
    stage: &'a str,
    limit: u64,
    spent: AtomicU64,
    /// The most steps in all that were foreseen.
    needed: AtomicU64,
    observer: &'a dyn Observer,
}

impl<'a> Budget<'a> {
    /// The steps in one unit of `--budget`: very roughly a second.
    pub const UNIT: u64 = 100_000_000;

    pub fn new(stage: &'a str, limit: u64, observer: &'a dyn Observer) -> Self {
        Self {
            stage,
            limit,
            spent: AtomicU64::new(0),
            needed: AtomicU64::new(0),
            observer,
        }
    }

    /// Pays for work that is about to be done.
    pub fn spend(&self, steps: u64) -> Result<(), Stop> {
        const REPORT_EVERY: u64 = 1 << 20;
        if steps > self.remaining() {
            return Err(Stop::OutOfBudget);
        }
        let before = self.spent.fetch_add(steps, Ordering::Relaxed);
        let after = before.saturating_add(steps);
        if before / REPORT_EVERY != after / REPORT_EVERY {
            if self.observer.cancelled() {
                return Err(Stop::Cancelled);
            }
            self.observer.progress(self.stage, after, self.limit);
        }
        Ok(())
    }

    /// Notes that work which is given up would have taken about so many more steps.
    pub fn foresee(&self, more: u64) {
        let needed = self.spent.load(Ordering::Relaxed).saturating_add(more);
        self.needed.fetch_max(needed, Ordering::Relaxed);
    }

    /// About how many such budgets the work needs, if it was foreseen to need more than one.
    pub fn shortfall(&self) -> Option<u64> {
        let needed = self.needed.load(Ordering::Relaxed);
        (needed > self.limit).then(|| needed.div_ceil(self.limit.max(1)))
    }

    pub fn remaining(&self) -> u64 {
        self.limit
            .saturating_sub(self.spent.load(Ordering::Relaxed))
    }
}
