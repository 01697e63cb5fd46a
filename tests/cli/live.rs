//! Runs the binary in the background. Tests wait for conditions, never for a length of time.

use crate::harness::Scratch;
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use serde_json::Value;
use std::fs::File;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// x² = 4 and x² = 9, with their roots.
pub const FOUR: &str = "variables: x\nx^2 - 4\n";
pub const NINE: &str = "variables: x\nx^2 - 9\n";
pub const TWOS: &str = "2\n\n2 0\n\n-2 0\n\n";
pub const THREES: &str = "2\n\n3 0\n\n-3 0\n\n";

/// Returns once `condition` holds, and fails with `context` if it never does.
pub fn until(mut condition: impl FnMut() -> bool, context: impl Fn() -> String) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting: {}", context());
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Scratch {
    /// Writes `system.txt` and `points.txt` in a folder.
    pub fn pair(&self, folder: &str, system: &str, points: &str) -> &Self {
        self.write(&format!("{folder}/system.txt"), system)
            .write(&format!("{folder}/points.txt"), points)
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    pub fn await_file(&self, name: &str) {
        until(|| self.has(name), || name.into());
    }

    /// Waits for a script to write its process's number to a file, and returns that.
    pub fn await_pid(&self, name: &str) -> String {
        until(
            || self.has(name) && self.read(name).ends_with('\n'),
            || name.into(),
        );
        self.read(name).trim().into()
    }
}

/// Waits until a process has ended. An orphan may stay a zombie.
pub fn await_death(pid: &str) {
    let stat = || std::fs::read_to_string(format!("/proc/{pid}/stat"));
    until(
        || stat().map_or(true, |stat| stat.contains(") Z ")),
        || format!("{pid} lives"),
    );
}

/// A running command. It is killed when the test ends.
pub struct Live {
    child: Child,
    logs: Scratch,
}

impl Live {
    pub fn start(mut command: Command) -> Self {
        let logs = Scratch::new();
        let file = |name| File::create(logs.path(name)).unwrap();
        let child = command
            .stdin(Stdio::null())
            .stdout(file("out"))
            .stderr(file("err"))
            .spawn()
            .unwrap();
        Self { child, logs }
    }

    /// `polycert watch --json`, once it is watching.
    pub fn watch(scratch: &Scratch, arguments: &str) -> Self {
        let live = Self::start(scratch.command(&format!("watch --json {arguments}")));
        live.await_log("watching", 1);
        live
    }

    pub fn stdout(&self) -> String {
        self.logs.read("out")
    }

    pub fn stderr(&self) -> String {
        self.logs.read("err")
    }

    /// Waits until standard error has said `text` so many times.
    pub fn await_log(&self, text: &str, times: usize) {
        until(
            || self.stderr().matches(text).count() >= times,
            || format!("{text}\n{}", self.stderr()),
        );
    }

    /// The first job of each whole line so far.
    pub fn reports(&self) -> Vec<Value> {
        let text = self.stdout();
        let lines = text
            .split_inclusive('\n')
            .filter(|line| line.ends_with('\n'));
        lines
            .map(|line| serde_json::from_str::<Value>(line).unwrap()["jobs"][0].take())
            .collect()
    }

    /// Waits for the report with this number, counted from 1, and returns its certified and rejected rows.
    pub fn verdict(&self, number: usize) -> [u64; 2] {
        until(
            || self.reports().len() >= number,
            || format!("report {number}\n{}", self.stderr()),
        );
        crate::harness::counts(
            &self.reports()[number - 1]["algorithms"][0],
            ["certified", "rejected"],
        )
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Returns once the process is stopped.
    pub fn suspend(&self) {
        self.signal(Signal::STOP);
        waitpid(Some(Pid::from_child(&self.child)), WaitOptions::UNTRACED).unwrap();
    }

    pub fn stop(&mut self, signal: Signal) -> ExitStatus {
        self.signal(signal);
        self.wait()
    }

    pub fn wait(&mut self) -> ExitStatus {
        let Self { child, logs } = self;
        until(|| child.try_wait().unwrap().is_some(), || logs.read("err"));
        child.wait().unwrap()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
