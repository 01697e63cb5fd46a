//! The daemon's latency, idle cost and memory, and the cost of the dashboard's frames.

use crate::support::{header, least, timed, to_points};
use num_complex::Complex64;
use polycert::{Job, Runner, System};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

const LATENCY_RUNS: usize = 30;
const IDLE: Duration = Duration::from_secs(10);
const WARM_UP: usize = 100;
const REWRITES: usize = 1000;

pub fn run() {
    header(&["Measure", "Result"]);
    let mut daemon = Daemon::start(&[]);
    let mut times: Vec<f64> = (0..LATENCY_RUNS).map(|_| daemon.rewrite() * 1e3).collect();
    times.sort_by(f64::total_cmp);
    let (median, worst) = (times[LATENCY_RUNS / 2], times[LATENCY_RUNS - 1]);
    println!(
        "| From the last write to the verdict, {LATENCY_RUNS} times | median {median:.0} ms, worst {worst:.0} ms |"
    );
    if Path::new("/proc/self/schedstat").exists() {
        idle(&daemon);
        memory();
    }
    let [small, large] = [1_000, 1_000_000].map(frame_seconds);
    println!("| A frame with 1,000 points | {:.0} µs |", small * 1e6);
    println!(
        "| A frame with 1,000,000 points | {:.0} µs, {:.2} times that |",
        large * 1e6,
        large / small
    );
}

fn idle(daemon: &Daemon) {
    std::thread::sleep(Duration::from_secs(1));
    let before = daemon.cpu_nanoseconds();
    std::thread::sleep(IDLE);
    let used = daemon.cpu_nanoseconds().saturating_sub(before);
    println!(
        "| CPU time in {} idle seconds | {:.3} ms |",
        IDLE.as_secs(),
        used as f64 / 1e6
    );
}

/// Each rewrite is certified before the next.
fn memory() {
    let mut daemon = Daemon::start(&["--settle", "0.005"]);
    let [before, after] = [WARM_UP, REWRITES].map(|count| {
        (0..count).for_each(|_| _ = daemon.rewrite());
        daemon.resident_mib()
    });
    println!(
        "| Resident memory after {WARM_UP} rewrites, then {REWRITES} more | {before:.1} MiB, then {after:.1} MiB |"
    );
}

/// The mean over the screens of jobs, points and plot. The points are roots of unity.
fn frame_seconds(points: usize) -> f64 {
    const ORDER: usize = 1000;
    let system = System::parse(&format!("variables: x, y\nx^{ORDER} - 1\ny^{ORDER} - 1")).unwrap();
    let root = |k: usize| Complex64::cis(std::f64::consts::TAU * k as f64 / ORDER as f64);
    let rows: Vec<_> = (0..points)
        .map(|row| vec![root(row % ORDER), root(row / ORDER)])
        .collect();
    let report = Runner::new()
        .run_on(&Job::default(), system, to_points(&rows))
        .unwrap();
    assert_eq!(report.algorithms[0].distinct, points);
    let mut three_frames = polycert::dashboard::frames(report);
    least(|| timed(&mut three_frames).0) / 3.0
}

/// `polycert watch --json` on a folder with one small job.
struct Daemon {
    child: Child,
    reports: BufReader<ChildStdout>,
    folder: tempfile::TempDir,
    rewrites: usize,
}

impl Daemon {
    fn start(options: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(
            folder.path().join("system.txt"),
            "variables: x, y\nx^2 + y^2 - 2\nx - y\n",
        )
        .unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_polycert"));
        command
            .args(["watch", "--json"])
            .args(options)
            .current_dir(folder.path());
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let reports = BufReader::new(child.stdout.take().unwrap());
        let mut daemon = Self {
            child,
            reports,
            folder,
            rewrites: 0,
        };
        daemon.rewrite();
        daemon
    }

    /// Writes new points, and returns the seconds from then to their verdict.
    fn rewrite(&mut self) -> f64 {
        self.rewrites += 1;
        let points = format!("2\n\n1 {}e-12\n1 0\n\n-1 0\n-1 0\n", self.rewrites);
        std::fs::write(self.folder.path().join("points.txt"), points).unwrap();
        let mut line = String::new();
        let (seconds, _) = timed(|| self.reports.read_line(&mut line).unwrap());
        assert!(line.contains("\"certified\":2"), "{line}");
        seconds
    }

    fn cpu_nanoseconds(&self) -> u64 {
        let threads = std::fs::read_dir(format!("/proc/{}/task", self.child.id()))
            .unwrap()
            .flatten();
        let stats = threads
            .filter_map(|thread| std::fs::read_to_string(thread.path().join("schedstat")).ok());
        stats
            .map(|stat| stat.split(' ').next().unwrap().parse::<u64>().unwrap())
            .sum()
    }

    fn resident_mib(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let kib = status
            .lines()
            .find_map(|line| line.strip_prefix("VmRSS:"))
            .unwrap();
        kib.trim_end_matches("kB").trim().parse::<f64>().unwrap() / 1024.0
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
