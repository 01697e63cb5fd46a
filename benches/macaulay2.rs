//! Comparisons with Macaulay2, when it is installed.

use crate::support::{
    as_text, certify_command, header, stored, time_process, to_doubles, write_problem,
};
use polycert::System;
use polycert::adapters::{Solver, write_points};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Runs a script that ends by printing a number of seconds. The error is a table cell.
pub fn seconds(script: &str, cap: Duration) -> Result<f64, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bench.m2");
    std::fs::write(&path, script).unwrap();
    let spawned = Command::new("M2")
        .arg("--script")
        .arg(&path)
        .stdout(Stdio::piped())
        .spawn();
    let (start, mut child) = (Instant::now(), spawned.map_err(|_| "not installed")?);
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > cap {
            child.kill().and_then(|()| child.wait()).unwrap();
            return Err(format!("over {}", cap.as_secs()));
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    output
        .lines()
        .last()
        .and_then(|line| line.parse().ok())
        .ok_or_else(|| "failed".into())
}

/// The CPU seconds that Macaulay2 takes for the degree of the system's ideal over QQ, without its start-up.
pub fn degree_seconds(system: &System, degree: usize) -> Result<f64, String> {
    let ideal = system.to_text(Solver::Macaulay2).unwrap();
    seconds(
        &format!("{ideal}\nt = timing degree ideal F;\nassert(t#1 == {degree});\nprint(t#0)\n"),
        Duration::from_secs(60),
    )
}

/// katsura-10 from process start to exit, beside `certifyRegularSolution` without its start-up or reading.
pub fn whole_process() {
    const SAMPLE: usize = 128;
    let ((system, points), folder) = (stored("katsura-10"), tempfile::tempdir().unwrap());
    let rows = to_doubles(&points);
    write_problem(folder.path(), &system, &rows);
    let ours = time_process(&mut certify_command(folder.path(), 1, rows.len())) / rows.len() as f64;

    let mut listed = Vec::new();
    write_points(Solver::Macaulay2, as_text(&rows[..SAMPLE]), &mut listed).unwrap();
    let script = format!(
        "needsPackage \"NumericalCertification\";\n{}\nS = CC[gens R];\nP = polySystem apply(F, f -> sub(f, S));\n\
         L = {};\nt = elapsedTiming apply(L, p -> certifyRegularSolution(P, p));\nassert all(t#1, identity);\nprint(t#0)\n",
        system.to_text(Solver::Macaulay2).unwrap(),
        String::from_utf8(listed).unwrap().trim()
    );
    header(&[
        "System",
        "polycert, whole process, µs a point",
        "Macaulay2, µs a point",
        "Ratio",
    ]);
    match seconds(&script, Duration::from_secs(120)).map(|total| total / SAMPLE as f64) {
        Ok(theirs) => println!(
            "| katsura-10 | {:.2} | {:.0} | {:.0} |",
            ours * 1e6,
            theirs * 1e6,
            theirs / ours
        ),
        Err(why) => println!("| katsura-10 | {:.2} | {why} | |", ours * 1e6),
    }
}
