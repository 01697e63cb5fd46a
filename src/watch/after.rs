//! Runs the configuration's `after` command for each finished job, one at a time, so that a slow
//! command never holds up a verdict.

use crate::Cancel;
use crate::config::{Config, command};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

const MAX_QUEUED: usize = 10_000;

/// One run of the command.
pub struct Call {
    pub config: Arc<Config>,
    pub job: String,
    /// What `certify` would exit with.
    pub status: u8,
    pub report: PathBuf,
}

pub struct After {
    queue: SyncSender<Call>,
    cancel: Cancel,
    thread: JoinHandle<()>,
}

impl After {
    /// `complain` is told the job's name and the cause when a command fails.
    pub fn start(complain: impl Fn(&str, String) + Send + 'static) -> Self {
        let (queue, calls) = sync_channel::<Call>(MAX_QUEUED);
        let cancel = Cancel::default();
        let stop = cancel.clone();
        let thread = std::thread::spawn(move || {
            for call in calls.iter().take_while(|_| !stop.is_cancelled()) {
                call.run(&stop)
                    .unwrap_or_else(|cause| complain(&call.job, cause));
            }
        });
        Self {
            queue,
            cancel,
            thread,
        }
    }

    /// Whether there was room for the call.
    pub fn push(&self, call: Call) -> bool {
        call.config.watch.after.0.is_empty() || self.queue.try_send(call).is_ok()
    }

    /// Kills the running command, and drops the others.
    pub fn stop(self) {
        self.cancel.cancel();
        drop(self.queue);
        // A panic there has been printed already.
        let _ = self.thread.join();
    }
}

impl Call {
    fn run(&self, cancel: &Cancel) -> Result<(), String> {
        let (watch, status) = (&self.config.watch, self.status.to_string());
        let values = [
            ("{job}", self.job.as_ref()),
            ("{status}", status.as_ref()),
            ("{report}", self.report.as_ref()),
        ];
        let mut command = watch.after.prepare(self.config.folder(), &values);
        let variables = ["POLYCERT_JOB", "POLYCERT_STATUS", "POLYCERT_REPORT"];
        // Standard output is kept for reports.
        command
            .envs(variables.into_iter().zip(values.map(|value| value.1)))
            .stdout(std::io::stderr());
        command::run(
            &mut command,
            watch
                .after_timeout
                .map_or(command::TIMEOUT, |seconds| seconds.0),
            cancel,
        )
    }
}
