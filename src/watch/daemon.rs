//! The daemon: a sink that keeps the folder of reports, logs, and runs the `after` command.

use super::after::{After, Call};
use super::store::Store;
use super::{News, Notice, Order, Record, Remote, Setup, Sink, lock, log};
use crate::config::Config;
use crate::{Error, Report, write_json};
use std::collections::HashMap;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, Once};
use std::time::Duration;

/// The pause between tries at a report that could not be written.
const RETRY: Duration = Duration::from_secs(1);

pub(crate) struct Daemon {
    store: Store,
    log: Log,
    config: Mutex<Arc<Config>>,
    after: Mutex<Option<After>>,
    first_plan: Once,
    /// Each job's last news, if the folder does not show it yet.
    unsaved: Mutex<HashMap<String, News>>,
    /// Wakes the thread that tries those again.
    retry: Sender<()>,
}

#[derive(Clone)]
struct Log {
    /// Whether standard output carries reports, and so the log goes to standard error.
    json: bool,
    home: PathBuf,
    remote: Remote,
}

impl Daemon {
    pub fn new(setup: &Setup, json: bool, remote: &Remote) -> Result<Arc<Self>, Error> {
        let store = Store::open(&setup.reports)?;
        let log = Log {
            json,
            home: setup.home.clone(),
            remote: remote.clone(),
        };
        log.write(&Notice::Info(format!(
            "reports go to {}",
            setup.reports.display()
        )));
        let complaints = log.clone();
        let after = After::start(move |job, cause| {
            complaints.write(&Notice::Warning(format!(
                "{job}: the `after` command {cause}"
            )));
        });
        let (retry, failures) = channel();
        let daemon = Arc::new(Self {
            store,
            log,
            config: Mutex::default(),
            after: Mutex::new(Some(after)),
            first_plan: Once::new(),
            unsaved: Mutex::default(),
            retry,
        });
        let weak = Arc::downgrade(&daemon);
        std::thread::spawn(move || {
            while failures.recv().is_ok() {
                std::thread::sleep(RETRY);
                failures.try_iter().for_each(drop);
                weak.upgrade().inspect(|daemon| daemon.catch_up());
            }
        });
        Ok(daemon)
    }

    /// Call it when the engine has stopped.
    pub fn stop(&self) {
        self.catch_up();
        if let Err(error) = self.store.remove_unfinished() {
            self.log.write(&Notice::Warning(error.to_string()));
        }
        lock(&self.after).take().into_iter().for_each(After::stop);
        self.log.write(&Notice::Info("stopped".into()));
    }

    /// Makes the folder show a job's news.
    fn keep(&self, job: &str, news: &News) -> Result<(), Error> {
        match news {
            News::Outdated | News::Waiting(_) | News::Gone => self.store.retire(job)?,
            // Its reports were emptied or deleted after the run had looked for them.
            News::Unchanged { .. } if self.store.recall(job).is_none() => {
                self.log.remote.send(Order::Rerun(job.into()));
            }
            News::Unchanged { record, .. } => self.store.restore(job, record)?,
            News::Failed(error) => {
                self.store.save_error(job, error)?;
                self.call(job, 2, "error");
            }
            News::Finished(reports, record) => {
                self.store.save(job, reports, record)?;
                self.call(
                    job,
                    u8::from(!reports.iter().all(Report::succeeded)),
                    "json",
                );
            }
            News::Interim(verdicts, stage) => self.store.save_interim(job, verdicts, stage)?,
            News::Queued | News::Event(_) => {}
        }
        Ok(())
    }

    /// Keeps news that replaces the job's earlier news, and says what failed.
    fn keep_latest(&self, job: &str, news: &News) -> Result<(), Error> {
        // This waits for a try at the earlier news to end.
        lock(&self.unsaved).remove(job);
        self.keep(job, news)
    }

    fn postpone(&self, job: String, news: News, error: &Error) {
        self.log
            .write(&Notice::Warning(format!("{error}; it will be tried again")));
        lock(&self.unsaved).insert(job, news);
        // The thread lives as long as this sender.
        let _ = self.retry.send(());
    }

    fn catch_up(&self) {
        let mut unsaved = lock(&self.unsaved);
        unsaved.retain(|job, news| {
            let kept = self.keep(job, news).inspect(|()| {
                let text = format!("{job}: the folder of reports is up to date again");
                self.log.write(&Notice::Info(text));
            });
            kept.is_err()
        });
        if !unsaved.is_empty() {
            // The thread lives as long as this sender.
            let _ = self.retry.send(());
        }
    }

    fn call(&self, job: &str, status: u8, extension: &str) {
        let call = Call {
            config: lock(&self.config).clone(),
            job: job.into(),
            status,
            report: self.store.path(job, extension),
        };
        if lock(&self.after)
            .as_ref()
            .is_some_and(|after| !after.push(call))
        {
            self.log.write(&Notice::Warning(format!(
                "{job}: the `after` command is too far behind, and is skipped"
            )));
        }
    }
}

impl Sink for Daemon {
    fn recall(&self, job: &str) -> Option<Record> {
        self.store.recall(job)
    }

    fn notify(&self, notice: Notice) {
        let mut kept = Ok(());
        match &notice {
            Notice::Configured(config) => *lock(&self.config) = config.clone(),
            Notice::Jobs(jobs) => self.first_plan.call_once(|| {
                for job in self.store.others(jobs) {
                    if let Err(error) = self.keep_latest(&job, &News::Gone) {
                        self.postpone(job, News::Gone, &error);
                    }
                }
            }),
            Notice::Job(_, News::Queued | News::Event(_)) => {}
            Notice::Job(job, news) => {
                kept = self.keep_latest(job, news);
                if let (News::Finished(reports, _), true) = (news, self.log.json) {
                    self.log.print(|out| write_json(reports, out));
                }
            }
            Notice::Info(_) | Notice::Warning(_) => {}
        }
        self.log.write(&notice);
        if let (Err(error), Notice::Job(job, news)) = (kept, notice) {
            self.postpone(job, news, &error);
        }
    }
}

impl Log {
    fn write(&self, notice: &Notice) {
        let lines = log::lines(notice, &self.home);
        let text: String = lines
            .iter()
            .map(|line| format!("{} {line}\n", log::now()))
            .collect();
        match self.json {
            _ if text.is_empty() => {}
            // There is nowhere left to report a failure of standard error.
            true => drop(io::stderr().write_all(text.as_bytes())),
            false => self.print(|out| out.write_all(text.as_bytes())),
        }
    }

    /// Writes to standard output, and stops the engine once no one reads that.
    fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let written = write(&mut out).and_then(|()| out.flush());
        if written.is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            self.remote.send(Order::Stop);
        }
    }
}
