//! What a running job tells its listener.

use super::{AlgorithmReport, Report};
use crate::options::Algorithm;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// News from a running job. It may arrive on any thread.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// The files are read. A witness set sends this once for each dimension.
    #[non_exhaustive]
    Started {
        /// The name that the report will have.
        name: String,
        /// The number of points.
        rows: usize,
        /// The algorithms that will run, in order.
        algorithms: Vec<Algorithm>,
        /// Every file that was read.
        files: Vec<PathBuf>,
    },
    /// Something that the user should know. It is in the report too.
    Warning(String),
    /// Part of a stage is done. At most about twenty of these are sent a second.
    #[non_exhaustive]
    Progress {
        /// What is being done, in words.
        stage: String,
        /// How much of `total` is done.
        done: u64,
        /// All the work of the stage, or all its budget.
        total: u64,
    },
    /// A square test's counts so far. The other rows are still pending.
    #[non_exhaustive]
    Counts {
        /// The running algorithm.
        algorithm: Algorithm,
        /// Rows with a root.
        certified: usize,
        /// Rows with none.
        rejected: usize,
    },
    /// An algorithm has finished. The final report overrules this if a later one contradicts it. A
    /// sweep sends it again if some instances were then run alone.
    Finished(Arc<AlgorithmReport>),
    /// The system and the points of a job that is no sweep, in a report that claims nothing.
    #[doc(hidden)]
    Read(Arc<Report>),
    /// The report of a job that is about to fail, because its certificate cannot be written.
    Unsaved(Arc<Report>),
}

/// A flag that stops a job. Its clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Flags>);

#[derive(Debug, Default)]
struct Flags {
    is_cancelled: AtomicBool,
    /// How many threads are tracking paths.
    tracking: AtomicUsize,
    is_interrupted: AtomicBool,
}

impl Cancel {
    /// Asks the job to stop soon. It then returns an error.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Whether the job was asked to stop.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    /// Asks the job to track no more paths, and to certify what it has. Returns whether it was
    /// tracking, and had not been asked before.
    pub(crate) fn interrupt(&self) -> bool {
        self.0.tracking.load(Relaxed) > 0 && !self.0.is_interrupted.swap(true, Relaxed)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.0.is_interrupted.load(Relaxed)
    }

    pub(crate) fn while_tracking<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.tracking.fetch_add(1, Relaxed);
        let result = work();
        self.0.tracking.fetch_sub(1, Relaxed);
        result
    }
}
