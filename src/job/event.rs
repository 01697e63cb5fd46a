//! What a running job tells its listener.

use super::{Algorithm, AlgorithmReport, Report};
use crate::budget::Observer;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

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
}

/// A flag that stops a job. Its clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the job to stop soon. It then returns an error.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether the job was asked to stop.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

pub type Listener = dyn Fn(&Event) + Send + Sync;

/// Turns what the proofs observe into events, and times the stages.
pub struct Monitor<'a> {
    listener: Option<&'a Listener>,
    cancel: &'a Cancel,
    state: Mutex<State>,
}

struct State {
    last_sent: Instant,
    /// The square test that is running, with its certified and rejected rows.
    counts: Option<(Algorithm, usize, usize)>,
    timings: Vec<(String, f64)>,
}

impl<'a> Monitor<'a> {
    pub fn new(listener: Option<&'a Listener>, cancel: &'a Cancel) -> Self {
        let state = State {
            last_sent: Instant::now(),
            counts: None,
            timings: Vec::new(),
        };
        Self {
            listener,
            cancel,
            state: Mutex::new(state),
        }
    }

    /// A monitor that hears of cancellation, and tells nobody anything.
    pub fn silent(&self) -> Self {
        Self::new(None, self.cancel)
    }

    pub fn check_cancelled(&self) -> Result<(), crate::Error> {
        match self.cancel.is_cancelled() {
            true => Err(crate::Error::new("the job was cancelled")),
            false => Ok(()),
        }
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn send(&self, event: Event) {
        if let Some(listener) = self.listener {
            listener(&event);
        }
    }

    /// Runs a square test, whose isolated roots are its certified rows.
    pub fn counting<T>(&self, algorithm: Algorithm, work: impl FnOnce() -> T) -> T {
        self.state().counts = Some((algorithm, 0, 0));
        let result = work();
        self.state().counts = None;
        result
    }

    /// Adds the time that `work` takes to a stage's.
    pub fn timed<T>(&self, stage: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let (seconds, timings) = (start.elapsed().as_secs_f64(), &mut self.state().timings);
        match timings.iter_mut().find(|timing| timing.0 == stage) {
            Some(timing) => timing.1 += seconds,
            None => timings.push((stage.into(), seconds)),
        }
        result
    }

    pub fn take_timings(&self) -> Vec<(String, f64)> {
        std::mem::take(&mut self.state().timings)
    }
}

impl Observer for Monitor<'_> {
    fn cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    fn progress(&self, stage: &str, done: u64, total: u64) {
        const INTERVAL: Duration = Duration::from_millis(50);
        let mut state = self.state();
        if self.listener.is_none() || state.last_sent.elapsed() < INTERVAL {
            return;
        }
        state.last_sent = Instant::now();
        let counts = state.counts;
        drop(state);
        self.send(Event::Progress {
            stage: stage.into(),
            done,
            total,
        });
        if let Some((algorithm, certified, rejected)) = counts {
            self.send(Event::Counts {
                algorithm,
                certified,
                rejected,
            });
        }
    }

    fn isolated(&self, roots: usize, junk: usize) {
        if let Some((_, certified, rejected)) = &mut self.state().counts {
            *certified += roots;
            *rejected += junk;
        }
    }
}
