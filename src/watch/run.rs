//! One try at a job. It gives a verdict only on files that were at rest from before they were
//! read until after they were certified.

use super::plan::{Planned, places};
use super::tree::{Stamp, Tree, Unrest};
use super::{News, Notice, Record, Sink, lock};
use crate::config::Config;
use crate::{AlgorithmReport, Cancel, Error, Event, Job, Runner};
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Verdicts that have waited this long for the rest of their report are passed on.
const INTERIM: Duration = Duration::from_millis(300);
/// A file that breaks off in mid-syntax is at fault once it has rested this long. That is before the
/// second look at a job that waits.
const ABANDONED: Duration = Duration::from_secs(2);

/// How a job's last run ended. News that would only repeat it is not sent.
#[derive(Clone, Default, PartialEq)]
pub enum State {
    /// There is none, or it was cancelled.
    #[default]
    Unknown,
    Current,
    /// A file is in flux, so another run is due soon.
    Unsettled,
    /// With the stamp of a file that breaks off in mid-syntax.
    Waiting(String, Option<Stamp>),
    /// With the stamps of the files at fault.
    Failed(String, Vec<Option<Stamp>>),
}

pub struct Run {
    pub planned: Arc<Planned>,
    pub config: Arc<Config>,
    pub tree: Arc<Mutex<Tree>>,
    pub sink: Arc<dyn Sink>,
    pub cancel: Cancel,
    pub start: Instant,
    pub settle: Duration,
    pub last: State,
    /// The verdict that may still hold.
    pub previous: Option<Record>,
    /// How often to double the job's precision.
    pub raises: u32,
    /// Whether to add `--find`.
    pub finds: bool,
    pub seen: Mutex<Seen>,
}

/// What a run has learnt so far.
#[derive(Default)]
pub struct Seen {
    /// The files that it is known to depend on.
    pub files: BTreeSet<PathBuf>,
    record: Option<Record>,
    /// How it ended, if that was before any certifying.
    early: Option<State>,
    outdated: bool,
    verdicts: Vec<Arc<AlgorithmReport>>,
    /// Since when some of them have not been passed on.
    waiting: Option<Instant>,
}

impl Run {
    pub fn run(self: &Arc<Self>) -> State {
        let job = match &self.planned.task.job {
            Ok(job) => job,
            Err(error) => return self.fail(error.clone()),
        };
        if let Some(state) = self.shortcut() {
            return state;
        }
        let mut job = job.clone();
        job.raise_precision(self.raises);
        job.find |= self.finds;
        // With threads of its own, a small job does not queue behind a large one.
        job.threads = job
            .threads
            .or_else(|| std::thread::available_parallelism().ok().map(usize::from));
        let listener = self.clone();
        let runner = Runner::new()
            .with_registry(self.config.registry(&self.cancel))
            .with_cancel(self.cancel.clone())
            .with_listener(move |event| listener.hear(event));
        let result = catch_unwind(AssertUnwindSafe(|| runner.run(&job)))
            .unwrap_or_else(|_| Err(Error::new("polycert failed on this job; please report it")));
        if let Some(state) = lock(&self.seen).early.take() {
            return state;
        }
        if self.cancel.is_cancelled() {
            return State::Unknown;
        }
        self.depend_on(
            result
                .as_ref()
                .err()
                .and_then(Error::file)
                .map(PathBuf::from)
                .as_slice(),
        );
        self.unrest().unwrap_or_else(|| match result {
            Ok(reports) => {
                let record = self.finished_record(&job);
                self.send(News::Finished(reports, record));
                State::Current
            }
            Err(error) => self.fail(error),
        })
    }

    /// Ends the run without parsing anything, if the files are in flux or just as they were.
    fn shortcut(&self) -> Option<State> {
        let paths = self
            .previous
            .as_ref()
            .map(Record::paths)
            .unwrap_or_default();
        self.depend_on(&paths);
        if let Some(state) = self.unrest() {
            return Some(state);
        }
        match &self.previous {
            Some(previous)
                if previous.job == self.planned.identity
                    && previous.files == Record::digests(&paths)
                    && previous.has_outputs() =>
            {
                (previous.context == self.planned.context).then(|| self.unchanged(previous.clone()))
            }
            // A job that is waiting or has failed stays so until there is other news.
            _ if matches!(self.last, State::Waiting(..) | State::Failed(..)) => None,
            _ => {
                self.outdate();
                None
            }
        }
    }

    fn hear(&self, event: &Event) {
        if let Event::Started { files, .. } = event
            && lock(&self.seen).record.is_none()
            && let Some(state) = self.start(files)
        {
            lock(&self.seen).early = Some(state);
            self.cancel.cancel();
        }
        if !self.cancel.is_cancelled() {
            self.send(News::Event(event.clone()));
            self.pass_on_verdicts(event);
        }
    }

    /// No verdict waits for a long count, or for a later algorithm.
    fn pass_on_verdicts(&self, event: &Event) {
        let mut seen = lock(&self.seen);
        match event {
            Event::Started { .. } => (seen.verdicts, seen.waiting) = Default::default(),
            Event::Finished(report) => {
                seen.verdicts.push(report.clone());
                seen.waiting.get_or_insert_with(Instant::now);
            }
            Event::Progress { stage, .. } => {
                let due = seen.waiting.take_if(|since| since.elapsed() >= INTERIM);
                let verdicts = due.map(|_| seen.verdicts.clone());
                drop(seen);
                if let Some(verdicts) = verdicts {
                    self.send(News::Interim(verdicts, stage.clone()));
                }
            }
            _ => {}
        }
    }

    /// The files are read, so it is known at last which they are.
    fn start(&self, files: &[PathBuf]) -> Option<State> {
        let format = self
            .planned
            .task
            .job
            .iter()
            .find_map(|job| job.format.as_deref());
        let files = [files, &self.config.plugin_files_for(files, format)].concat();
        lock(&self.seen).files.clear();
        self.depend_on(&files);
        let mut record = Record {
            job: self.planned.identity.clone(),
            context: self.planned.context.clone(),
            files: Record::digests(&files),
            outputs: Vec::new(),
        };
        lock(&self.seen).record = Some(record.clone());
        if let Some(state) = self.unrest() {
            return Some(state);
        }
        let same = |previous: &&Record| {
            (&previous.job, &previous.files) == (&record.job, &record.files)
                && previous.has_outputs()
        };
        if let Some(previous) = self.previous.as_ref().filter(same) {
            record.outputs = previous.outputs.clone();
            return Some(self.unchanged(record));
        }
        self.outdate();
        None
    }

    fn finished_record(&self, job: &Job) -> Record {
        let written = job.outputs().into_iter().filter(|path| path.exists());
        Record {
            outputs: written.map(|path| path.display().to_string()).collect(),
            ..lock(&self.seen).record.take().unwrap_or_default()
        }
    }

    fn depend_on(&self, files: &[PathBuf]) {
        let places: Vec<_> = files.iter().flat_map(|file| places(file)).collect();
        lock(&self.seen)
            .files
            .extend(places.into_iter().chain(self.planned.named.iter().cloned()));
    }

    /// Ends the run if any of its files is not at rest.
    fn unrest(&self) -> Option<State> {
        let files = lock(&self.seen).files.clone();
        let unrest = |file: PathBuf| {
            Some((
                lock(&self.tree).unrest(&file, self.start, self.settle)?,
                file,
            ))
        };
        Some(match files.into_iter().find_map(unrest)? {
            (Unrest::Open, file) => self.wait(
                format!("{} is still open for writing", file.display()),
                None,
            ),
            (Unrest::Recent, _) => {
                if !matches!(self.last, State::Waiting(..) | State::Failed(..)) {
                    self.outdate();
                }
                State::Unsettled
            }
        })
    }

    fn outdate(&self) {
        if !std::mem::replace(&mut lock(&self.seen).outdated, true) {
            self.send(News::Outdated);
        }
    }

    fn unchanged(&self, record: Record) -> State {
        if self.cancel.is_cancelled() {
            return State::Unknown;
        }
        let anew = self.last != State::Current || lock(&self.seen).outdated;
        self.send(News::Unchanged { record, anew });
        State::Current
    }

    fn wait(&self, why: String, stamp: Option<Stamp>) -> State {
        self.end(State::Waiting(why.clone(), stamp), News::Waiting(why))
    }

    fn fail(&self, error: Error) -> State {
        let broken_off = error.file().filter(|_| error.column().is_some());
        let written = broken_off.and_then(|file| file.metadata().ok()?.modified().ok());
        let is_abandoned =
            written.is_some_and(|time| time.elapsed().unwrap_or(ABANDONED) >= ABANDONED);
        if (error.is_incomplete() && !is_abandoned)
            || error
                .file()
                .is_some_and(|file| !file.exists() && self.planned.named.contains(&places(file)[0]))
        {
            return self.wait(
                error.to_string().lines().take(1).collect(),
                broken_off.and_then(Stamp::of),
            );
        }
        let files = lock(&self.seen).files.clone();
        let stamps = files
            .iter()
            .filter(|file| file.is_file())
            .map(|file| Stamp::of(file));
        self.end(
            State::Failed(error.to_string(), stamps.collect()),
            News::Failed(error),
        )
    }

    fn end(&self, state: State, news: News) -> State {
        if state != self.last || lock(&self.seen).outdated {
            self.send(news);
        }
        state
    }

    fn send(&self, news: News) {
        self.sink
            .notify(Notice::Job(self.planned.task.name.clone(), news));
    }
}
