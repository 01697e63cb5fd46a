//! The daemon: a sink that keeps the folder of reports, logs, and runs the `after` command.

use super::after::{After, Call};
use super::store::Store;
use super::{News, Notice, Order, Record, Remote, Setup, Sink, lock, log};
use crate::config::Config;
use crate::{Error, Report, write_json};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Once};

pub(crate) struct Daemon {
    store: Store,
    log: Log,
    config: Mutex<Arc<Config>>,
    after: Mutex<Option<After>>,
    first_plan: Once,
}

#[derive(Clone)]
struct Log {
    /// Whether standard output carries reports, and so the log goes to standard error.
    json: bool,
    home: PathBuf,
    remote: Remote,
}

impl Daemon {
    pub fn new(setup: &Setup, json: bool, remote: &Remote) -> Result<Self, Error> {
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
        Ok(Self {
            store,
            log,
            config: Mutex::default(),
            after: Mutex::new(Some(after)),
            first_plan: Once::new(),
        })
    }

    /// Call it when the engine has stopped.
    pub fn stop(&self) {
        lock(&self.after).take().into_iter().for_each(After::stop);
        self.log.write(&Notice::Info("stopped".into()));
    }

    fn keep(&self, job: &str, news: &News) -> Result<(), Error> {
        match news {
            News::Outdated | News::Waiting(_) | News::Gone => self.store.retire(job),
            News::Unchanged { record, .. } => self.store.restore(job, record),
            News::Failed(error) => {
                self.store.save_error(job, error)?;
                self.call(job, 2, "error")
            }
            News::Finished(reports, record) => {
                let saved = self.store.save(job, reports, record);
                if self.log.json {
                    self.log.print(|out| write_json(reports, out));
                }
                saved?;
                self.call(
                    job,
                    u8::from(!reports.iter().all(Report::succeeded)),
                    "json",
                )
            }
            News::Event(_) => Ok(()),
        }
    }

    fn call(&self, job: &str, status: u8, extension: &str) -> Result<(), Error> {
        let call = Call {
            config: lock(&self.config).clone(),
            job: job.into(),
            status,
            report: self.store.path(job, extension),
        };
        match lock(&self.after)
            .as_ref()
            .is_none_or(|after| after.push(call))
        {
            true => Ok(()),
            false => Err(Error::new(format!(
                "{job}: the `after` command is too far behind, and is skipped"
            ))),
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
            Notice::Jobs(jobs) => self
                .first_plan
                .call_once(|| kept = self.store.retire_all_but(jobs)),
            Notice::Job(job, news) => kept = self.keep(job, news),
            Notice::Info(_) | Notice::Warning(_) => {}
        }
        self.log.write(&notice);
        if let Err(error) = kept {
            self.log.write(&Notice::Warning(error.to_string()));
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
