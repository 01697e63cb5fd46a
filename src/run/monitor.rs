//! Turns what the proofs observe into events, and times the stages.

use crate::budget::Observer;
use crate::options::Algorithm;
use crate::results::{Cancel, Event};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub type Listener = dyn Fn(&Event) + Send + Sync;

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

    /// Runs the tracker, which an interruption ends as a cancellation would, though the job goes on.
    pub fn interruptibly<T>(&self, work: impl FnOnce(&dyn Observer) -> T) -> T {
        self.cancel.while_tracking(|| work(&Interruptible(self)))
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

struct Interruptible<'a>(&'a Monitor<'a>);

impl Observer for Interruptible<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled() || self.0.cancel.is_interrupted()
    }

    fn progress(&self, stage: &str, done: u64, total: u64) {
        self.0.progress(stage, done, total);
    }
}
