//! What the engine knows of one job, and when it is next due.

use super::lock;
use super::plan::Planned;
use super::run::{Run, State};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// However busy a folder is, it is looked at this soon after it first changes.
const PATIENCE: Duration = Duration::from_secs(1);
/// Longer than the tick of any file system's clock.
const SECOND_LOOK: Duration = Duration::from_millis(2500);
/// The longest that a failed job ignores changes to files that it is not known to read.
const MAX_BACKOFF: Duration = Duration::from_secs(10);
/// How long a job that waits for its turn keeps a verdict that may no longer hold.
const MAX_DOUBT: Duration = Duration::from_millis(500);

/// Falls due once changes have stopped for a while, or have gone on for too long.
#[derive(Clone, Copy, Default)]
pub struct Timer(Option<(Instant, Instant)>);

impl Timer {
    /// Something has changed just now.
    pub fn push(&mut self, quiet: Duration) {
        let now = Instant::now();
        let latest = self.0.map_or(now + quiet.max(PATIENCE), |times| times.1);
        self.0 = Some((now + quiet, latest));
    }

    pub fn due(self) -> Option<Instant> {
        self.0.map(|(quiet, latest)| quiet.min(latest))
    }

    /// Whether it is due. It is then cleared.
    pub fn fire(&mut self) -> bool {
        let due = self.due().is_some_and(|due| due <= Instant::now());
        self.0.take_if(|_| due).is_some()
    }
}

pub struct Schedule {
    pub planned: Arc<Planned>,
    pub timer: Timer,
    /// A look that nothing has asked for, in case something went unseen.
    retry: Option<Instant>,
    pub running: Option<Arc<Run>>,
    /// The [lane](super::lanes) that it runs in, or waits for.
    pub lane: usize,
    /// Whether its run is being stopped for want of room in that lane.
    pub displaced: bool,
    /// Whether the sink has heard that it waits for its turn.
    pub queued: bool,
    pub state: State,
    /// How many runs in a row have ended as the one before.
    repeats: u32,
    /// The files that it is known to depend on.
    pub files: BTreeSet<PathBuf>,
    /// Whether the next verdict is wanted even if nothing has changed.
    pub forced: bool,
    /// How often the user has doubled its precision.
    pub raises: u32,
    /// Whether the missing solutions have been asked for.
    pub finds: bool,
    /// Whether it only stays until its run has stopped.
    pub gone: bool,
    /// Whether the user has been told, since the last run, that its `input` was edited.
    pub warned: bool,
    /// Whether its verdict was withdrawn ahead of its next run.
    pub withdrawn: bool,
    /// Whether a file that its verdict rests on was deleted since its last run.
    lost_file: bool,
}

impl Schedule {
    pub fn new(planned: Planned, settle: Duration) -> Self {
        let mut timer = Timer::default();
        timer.push(settle);
        Self {
            files: planned.named.clone(),
            planned: Arc::new(planned),
            timer,
            retry: None,
            running: None,
            lane: 0,
            displaced: false,
            queued: false,
            state: State::Unknown,
            repeats: 0,
            forced: false,
            raises: 0,
            finds: false,
            gone: false,
            warned: false,
            withdrawn: false,
            lost_file: false,
        }
    }

    pub fn due(&self) -> Option<Instant> {
        let due = self.timer.due().into_iter().chain(self.retry).min();
        due.filter(|_| self.running.is_none())
    }

    /// When its verdict must be withdrawn, if no run has begun by then.
    pub fn expiry(&self) -> Option<Instant> {
        let has_none =
            self.withdrawn || matches!(self.state, State::Waiting(..) | State::Failed(..));
        let due = self.due().filter(|_| !has_none)?;
        Some(if self.lost_file {
            due.min(Instant::now())
        } else {
            due + MAX_DOUBT
        })
    }

    /// When it counts as queued, if no run has begun by then. A mere second look never does.
    pub fn overdue(&self) -> Option<Instant> {
        let due = self
            .timer
            .due()
            .filter(|_| self.running.is_none() && !self.queued)?;
        Some(due + MAX_DOUBT)
    }

    pub fn begin(&mut self, run: Arc<Run>) {
        (self.withdrawn, self.lost_file, self.queued) = (false, false, false);
        (self.timer, self.retry, self.running) = (Timer::default(), None, Some(run));
    }

    pub fn cancel(&self) {
        self.running.iter().for_each(|run| run.cancel.cancel());
    }

    /// The job has changed, so it may be quick now.
    fn restart(&mut self) {
        self.cancel();
        if self.running.is_none() || self.displaced {
            self.lane = 0;
        }
    }

    /// Takes the job as it is now planned.
    pub fn update(&mut self, planned: Planned, settle: Duration) {
        if *self.planned == planned && !self.gone {
            return;
        }
        if self.planned.identity != planned.identity {
            self.restart();
            self.state = State::Unknown;
        }
        self.files.extend(planned.named.iter().cloned());
        (self.planned, self.gone) = (Arc::new(planned), false);
        if self.timer.due().is_none() {
            self.timer.push(settle);
        }
    }

    /// Reacts to changed `paths`. `folders` are those in which a change was more than noise.
    pub fn notice(
        &mut self,
        paths: &BTreeSet<PathBuf>,
        folders: &BTreeSet<&Path>,
        settle: Duration,
    ) {
        if let Some(run) = &self.running {
            self.files.extend(lock(&run.seen).files.iter().cloned());
        }
        let at_rest = self.state == State::Current && self.running.is_none();
        if !self.files.is_disjoint(paths) {
            self.restart();
            // A solver deletes its old files one by one, and what it has yet to delete is stale.
            let deleted =
                self.state == State::Current && self.files.iter().any(|file| !file.exists());
            self.lost_file |= deleted;
            self.timer.push(if deleted {
                PATIENCE.max(settle)
            } else {
                settle
            });
        } else if !at_rest
            && self
                .planned
                .folders
                .iter()
                .any(|folder| folders.contains(&**folder))
        {
            match self.state {
                // A failing plugin that writes a log beside its input must not call itself in a loop.
                State::Failed(..) if self.repeats > 0 => {
                    let backoff = (settle * 2u32.pow(self.repeats.min(10))).min(MAX_BACKOFF);
                    self.retry.get_or_insert(Instant::now() + backoff);
                }
                _ => self.timer.push(settle),
            }
        }
    }

    /// Its run has ended.
    pub fn finish(&mut self, state: State, settle: Duration) {
        if let Some(run) = self.running.take() {
            self.files = std::mem::take(&mut lock(&run.seen).files);
        }
        if !std::mem::take(&mut self.displaced) || state != State::Unknown {
            self.lane = 0;
        }
        self.repeats = if state == self.state {
            self.repeats.saturating_add(1)
        } else {
            0
        };
        match state {
            State::Unknown | State::Unsettled if self.timer.due().is_none() => {
                self.timer.push(settle)
            }
            State::Unknown | State::Unsettled => {}
            State::Waiting(..) if self.repeats == 0 => {
                self.retry = Some(Instant::now() + SECOND_LOOK)
            }
            State::Current | State::Waiting(..) | State::Failed(..) => self.forced = false,
        }
        (self.state, self.warned) = (state, false);
    }
}
