//! The loop: it takes in changes, plans the jobs again, and starts those that are due.

use super::events::{self, Inbox};
use super::plan::{Planner, Setup, places};
use super::remote::{Mailbox, Message, Order, Remote};
use super::run::{Run, State};
use super::schedule::{Schedule, Timer};
use super::tree::{Tree, Unrest};
use super::{News, Notice, Sink, lanes, lock};
use crate::config::Config;
use crate::{Cancel, Event};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long a file must rest before it is read.
const SETTLE: Duration = Duration::from_millis(100);
/// How often to look if the system gives no events.
const POLL: Duration = Duration::from_secs(2);
/// How often to look anyway, at most, for changes that gave no event.
const SWEEP: Duration = Duration::from_secs(60);
/// A storm of events is taken in this often.
const BREATH: Duration = Duration::from_millis(5);
/// How long cancelled jobs get to stop their plugins and finish their files.
const GRACE: Duration = Duration::from_secs(2);

pub(crate) struct Engine {
    setup: Setup,
    sink: Arc<dyn Sink>,
    remote: Remote,
    messages: Receiver<Message>,
    inbox: Arc<Mutex<Inbox>>,
    tree: Arc<Mutex<Tree>>,
    planner: Planner,
    schedules: BTreeMap<String, Schedule>,
    /// The jobs' names as the sink last heard them.
    names: Option<Vec<String>>,
    replan: Timer,
    reload: Timer,
    config_broken: bool,
    /// The time between looks, when there are no events.
    poll: Option<Duration>,
    next_sweep: Instant,
}

impl Engine {
    pub fn new(setup: Setup, sink: Arc<dyn Sink>, mailbox: Mailbox) -> Self {
        let (Mailbox(remote, messages), inbox) = (mailbox, Arc::default());
        let poll = setup
            .poll
            .or(setup.config.watch.poll)
            .map(|seconds| seconds.0);
        let waker = remote.clone();
        let watcher = poll
            .is_none()
            .then(|| events::watcher(Arc::clone(&inbox), move || waker.post(Message::Events)));
        let tree = match watcher.transpose() {
            Ok(watcher) => Tree::new(watcher),
            Err(error) => {
                let mut tree = Tree::new(None);
                tree.failure = Some(error);
                tree
            }
        };
        Self {
            setup,
            sink,
            remote,
            messages,
            inbox,
            tree: Arc::new(Mutex::new(tree)),
            planner: Planner::default(),
            schedules: BTreeMap::new(),
            names: None,
            replan: Timer::default(),
            reload: Timer::default(),
            config_broken: false,
            poll,
            next_sweep: Instant::now() + poll.unwrap_or(SWEEP),
        }
    }

    /// Runs until it is told to stop.
    pub fn run(mut self) {
        self.sink
            .notify(Notice::Configured(self.setup.config.clone()));
        self.plan();
        self.announce();
        loop {
            self.step();
            let wait = self.deadline().saturating_duration_since(Instant::now());
            match self.messages.recv_timeout(wait) {
                Ok(Message::Order(Order::Stop)) => return self.stop(),
                Ok(Message::Order(Order::Rerun(name))) => self.rerun(&name, false),
                Ok(Message::Order(Order::Find(name))) => {
                    (self.schedules.get_mut(&name).into_iter())
                        .for_each(|schedule| schedule.finds = true);
                    self.rerun(&name, false);
                }
                Ok(Message::Order(Order::RaisePrecision(name))) => self.rerun(&name, true),
                Ok(Message::Ended(name, state)) => self.ended(name, state),
                Ok(Message::Events) => std::thread::sleep(BREATH),
                Err(_) => {}
            }
        }
    }

    fn announce(&self) {
        let roots = self.setup.roots();
        let mut places: Vec<_> = roots
            .iter()
            .map(|root| root.display().to_string())
            .collect();
        if places.is_empty() {
            places.push("the jobs' files".into());
        }
        let how = self
            .poll
            .map(|poll| format!(", looking every {} s", poll.as_secs_f64()));
        let jobs = crate::report::counted(self.schedules.len(), "job");
        self.sink.notify(Notice::Info(format!(
            "watching {}{}: {jobs} so far",
            places.join(", "),
            how.unwrap_or_default()
        )));
        for root in roots.iter().filter(|root| !root.is_dir()) {
            self.sink.notify(Notice::Warning(format!(
                "{} does not exist yet",
                root.display()
            )));
        }
    }

    /// When polling, a file is at rest only if it stays the same from one look to the next.
    fn settle(&self) -> Duration {
        let chosen = self.setup.settle.or(self.setup.config.watch.settle);
        chosen
            .map_or(SETTLE, |seconds| seconds.0)
            .max(self.poll.unwrap_or_default())
    }

    fn deadline(&self) -> Instant {
        let doubts = self
            .schedules
            .values()
            .flat_map(|job| [job.expiry(), job.overdue()]);
        let timers = [
            self.replan.due(),
            self.reload.due(),
            lanes::deadline(&self.schedules),
            lock(&self.tree).next_confirmation(),
        ];
        doubts
            .chain(timers)
            .flatten()
            .fold(self.next_sweep, Instant::min)
    }

    fn step(&mut self) {
        self.look();
        self.react();
        if self.reload.fire() {
            self.reload();
        }
        if self.replan.fire() {
            self.plan();
        }
        lanes::advance(&mut self.schedules);
        while let Some(name) = lanes::next(&self.schedules) {
            self.start(name);
        }
        self.withdraw();
    }

    /// Withdraws the verdicts that are in doubt and that no run is about to look at, and says
    /// which jobs wait for their turn.
    fn withdraw(&mut self) {
        for (name, schedule) in &mut self.schedules {
            if schedule
                .expiry()
                .is_some_and(|expiry| expiry <= Instant::now())
            {
                schedule.withdrawn = true;
                self.sink.notify(Notice::Job(name.clone(), News::Outdated));
            }
            if schedule
                .overdue()
                .is_some_and(|time| time <= Instant::now())
            {
                schedule.queued = true;
                self.sink.notify(Notice::Job(name.clone(), News::Queued));
            }
        }
    }

    /// Brings the tree up to date.
    fn look(&mut self) {
        let inbox = std::mem::take(&mut *lock(&self.inbox));
        let mut tree = lock(&self.tree);
        if inbox.lost {
            self.sink.notify(Notice::Warning(
                "some file events were lost; looking at everything again".into(),
            ));
            tree.reset();
        }
        inbox
            .paths
            .iter()
            .for_each(|(path, &hint)| tree.note(path, hint));
        tree.confirm_writers();
        if let Some(error) = tree.failure.take() {
            self.sink.notify(Notice::Warning(format!(
                "no file events ({error}); looking every {} s instead",
                POLL.as_secs()
            )));
            (self.poll, self.next_sweep) = (Some(POLL), Instant::now());
        }
        let start = Instant::now();
        if self.next_sweep <= start {
            tree.sweep();
            self.next_sweep =
                Instant::now() + self.poll.unwrap_or(SWEEP.max(start.elapsed() * 2000));
        }
    }

    /// Sets the timers of whatever the tree's changes bear on.
    fn react(&mut self) {
        let (paths, settle) = (lock(&self.tree).take_changes(), self.settle());
        if paths.is_empty() {
            return;
        }
        let mut folders = BTreeSet::new();
        for path in &paths {
            if lock(&self.tree).leads_to_folder(path) {
                folders.insert(path.as_path());
            } else if !self.planner.is_noise(path) && *path != self.setup.reports {
                folders.extend(path.parent());
            }
        }
        self.follow_new_folders(&paths);
        if !folders.is_empty() {
            folders
                .iter()
                .for_each(|folder| self.planner.invalidate(folder));
            self.replan.push(settle);
        }
        if self
            .setup
            .config
            .file
            .iter()
            .flat_map(|file| places(file))
            .any(|file| paths.contains(&file))
        {
            self.reload.push(settle);
        }
        for (name, schedule) in &mut self.schedules {
            if let Some(warning) = edited_input(schedule, &paths) {
                self.sink.notify(Notice::Job(
                    name.clone(),
                    News::Event(Event::Warning(warning)),
                ));
            }
            schedule.notice(&paths, &folders, settle);
        }
    }

    /// Does not wait for the next plan, since a solver's first writes may come at once.
    fn follow_new_folders(&self, paths: &BTreeSet<PathBuf>) {
        let wanted = &self.planner.wanted;
        let searched = |path: &PathBuf| {
            path.parent().is_some_and(|parent| wanted.contains(parent)) && self.setup.searches(path)
        };
        let folders = paths
            .iter()
            .filter(|path| wanted.contains(*path) || searched(path));
        let folders = folders.filter(|path| path.is_dir() && !path.is_symlink());
        folders.for_each(|folder| lock(&self.tree).cover(folder));
    }

    fn reload(&mut self) {
        let Some(file) = self.setup.config.file.clone() else {
            return;
        };
        let settle = self.settle();
        match lock(&self.tree).unrest(&places(&file)[1], Instant::now(), settle) {
            Some(Unrest::Open) => return,
            Some(Unrest::Recent) => return self.reload.push(settle),
            None => {}
        }
        let usable = |config: Config| {
            config
                .tasks(&self.setup.flags, &self.setup.only, &mut Vec::new())
                .map(|_| config)
        };
        let loaded = Config::load(&file).and_then(usable);
        let was_broken = std::mem::replace(&mut self.config_broken, loaded.is_err());
        match loaded {
            Err(error) => self.sink.notify(Notice::Warning(format!(
                "the last good configuration stays in force: {error}"
            ))),
            Ok(config) if config == *self.setup.config && !was_broken => {}
            Ok(config) => self.configure(config),
        }
    }

    fn configure(&mut self, config: Config) {
        let old = std::mem::replace(&mut self.setup.config, Arc::new(config));
        let new = &self.setup.config;
        self.sink.notify(Notice::Configured(new.clone()));
        self.sink
            .notify(Notice::Info("the configuration was read again".into()));
        if (old.watch.poll, old.reports()) != (new.watch.poll, new.reports()) {
            self.sink.notify(Notice::Warning(
                "`poll` and `reports` change only at the next start".into(),
            ));
        }
        for folder in self.planner.wanted.clone() {
            self.planner.invalidate(&folder);
        }
        self.plan();
    }

    fn plan(&mut self) {
        let settle = self.settle();
        let planned = self.planner.plan(&self.setup, &mut lock(&self.tree));
        let planned = match planned {
            Ok(planned) => planned,
            Err(error) => return self.sink.notify(Notice::Warning(error.to_string())),
        };
        let names: Vec<String> = planned
            .iter()
            .map(|planned| planned.task.name.clone())
            .collect();
        let mut old = std::mem::take(&mut self.schedules);
        for (name, planned) in names.iter().zip(planned) {
            let schedule = match old.remove(name) {
                Some(mut schedule) => {
                    schedule.update(planned, settle);
                    schedule
                }
                None => Schedule::new(planned, settle),
            };
            self.schedules.insert(name.clone(), schedule);
        }
        for (name, mut schedule) in old {
            schedule.cancel();
            schedule.gone = true;
            match schedule.running {
                Some(_) => drop(self.schedules.insert(name, schedule)),
                None => self.sink.notify(Notice::Job(name, News::Gone)),
            }
        }
        let mut wanted = self.planner.wanted.clone();
        let files = self.schedules.values().flat_map(|schedule| &schedule.files);
        wanted.extend(files.filter_map(|file| file.parent().map(PathBuf::from)));
        let mut tree = lock(&self.tree);
        wanted.iter().for_each(|folder| tree.cover(folder));
        tree.keep(&wanted);
        drop(tree);
        if self.names.as_ref() != Some(&names) {
            self.sink
                .notify(Notice::Jobs(self.names.insert(names).clone()));
        }
        self.react();
    }

    fn start(&mut self, name: String) {
        let settle = self.settle();
        let Some(schedule) = self.schedules.get_mut(&name) else {
            return;
        };
        let run = Arc::new(Run {
            planned: schedule.planned.clone(),
            config: self.setup.config.clone(),
            tree: self.tree.clone(),
            sink: self.sink.clone(),
            cancel: Cancel::default(),
            start: Instant::now(),
            settle,
            last: if schedule.forced || schedule.withdrawn || schedule.queued {
                State::Unknown
            } else {
                schedule.state.clone()
            },
            previous: self.sink.recall(&name).filter(|_| !schedule.forced),
            raises: schedule.raises,
            finds: schedule.finds,
            seen: Mutex::default(),
        });
        schedule.begin(run.clone());
        let remote = self.remote.clone();
        std::thread::spawn(move || remote.post(Message::Ended(name, run.run())));
    }

    fn ended(&mut self, name: String, state: State) {
        let settle = self.settle();
        let Some(schedule) = self.schedules.get_mut(&name) else {
            return;
        };
        schedule.finish(state, settle);
        if schedule.gone {
            self.schedules.remove(&name);
            return self.sink.notify(Notice::Job(name, News::Gone));
        }
        // It may have read files in folders that were not followed yet.
        let mut tree = lock(&self.tree);
        for file in &schedule.files {
            file.parent()
                .into_iter()
                .for_each(|folder| tree.cover(folder));
            tree.look(file);
        }
    }

    fn rerun(&mut self, name: &str, raise: bool) {
        let Some(schedule) = self.schedules.get_mut(name) else {
            return;
        };
        if raise && let Ok(mut job) = schedule.planned.task.job.clone() {
            schedule.raises = schedule.raises.saturating_add(1);
            job.raise_precision(schedule.raises);
            let bits = job.max_bits.unwrap_or_default();
            self.sink.notify(Notice::Info(format!(
                "{name}: points may now climb to {bits} bits"
            )));
        }
        schedule.cancel();
        schedule.forced = true;
        schedule.timer.push(Duration::ZERO);
    }

    fn stop(mut self) {
        self.schedules
            .retain(|_, schedule| schedule.running.is_some());
        self.schedules.values().for_each(Schedule::cancel);
        let deadline = Instant::now() + GRACE;
        while !self.schedules.is_empty()
            && let Ok(message) = self
                .messages
                .recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            if let Message::Ended(name, _) = message {
                self.schedules.remove(&name);
            }
        }
    }
}

/// A warning if a Bertini run's `input` has changed, while its verdict rests on `main_data`.
fn edited_input(schedule: &mut Schedule, changed: &BTreeSet<PathBuf>) -> Option<String> {
    let main_data = schedule
        .files
        .iter()
        .find(|file| file.ends_with("main_data"))?;
    let stands = main_data.is_file() && !changed.contains(main_data) && !schedule.withdrawn;
    let edited = stands && changed.contains(&main_data.with_file_name("input"));
    (edited && schedule.state == State::Current && !std::mem::replace(&mut schedule.warned, true))
        .then(|| "`input` has changed; until Bertini runs again, the verdict is on the system in main_data".into())
}
