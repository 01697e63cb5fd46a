//! `solve`, from process start to exit and with its proofs, beside solvers that prove nothing.

use crate::macaulay2::seconds;
use crate::support::{header, stored, time_process, timed};
use crate::systems::katsura;
use polycert::System;
use polycert::adapters::Solver;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// It succeeds only if the number of solutions is proved.
fn solve(folder: &Path, system: &System, threads: usize) -> Command {
    std::fs::write(folder.join("f"), system.to_text(Solver::Plain).unwrap()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_polycert"));
    command.args(["solve", "f", "--quiet", "--threads", &threads.to_string()]);
    command.current_dir(folder);
    command
}

fn by_macaulay2(_: &Path, system: &System) -> Result<f64, String> {
    let script = format!(
        "needsPackage \"NumericalAlgebraicGeometry\";\n{}\nS = CC[gens R];\n\
         G = apply(F, f -> sub(f, S));\nprint (timing solveSystem G)#0\n",
        system.to_text(Solver::Macaulay2).unwrap()
    );
    seconds(&script, Duration::from_secs(120))
}

fn by_phcpack(folder: &Path, system: &System) -> Result<f64, String> {
    std::fs::write(folder.join("in"), system.to_text(Solver::Phcpack).unwrap()).unwrap();
    let mut command = Command::new("phc");
    command.args(["-b", "-0", "in", "out"]).current_dir(folder);
    let (time, status) = timed(|| command.stdin(Stdio::null()).stdout(Stdio::null()).status());
    status.map(|_| time).map_err(|_| "not installed".into())
}

pub fn run() {
    type Peer = fn(&Path, &System) -> Result<f64, String>;
    let folder = tempfile::tempdir().unwrap();
    let cases: [(_, _, _, Peer); 3] = [
        (
            "katsura-10",
            katsura(10),
            "Macaulay2's `solveSystem`",
            by_macaulay2,
        ),
        (
            "cyclic-7",
            stored("cyclic-7").0,
            "Macaulay2's `solveSystem`",
            by_macaulay2,
        ),
        ("katsura-8", katsura(8), "`phc -b`", by_phcpack),
    ];
    header(&["System", "`solve`, s", "Peer", "Peer, s", "Ratio"]);
    for (name, system, peer, time_peer) in cases {
        let ours = time_process(&mut solve(folder.path(), &system, 1));
        match time_peer(folder.path(), &system) {
            Ok(theirs) => println!(
                "| {name} | {ours:.3} | {peer} | {theirs:.2} | {:.0} |",
                theirs / ours
            ),
            Err(why) => println!("| {name} | {ours:.3} | {peer} | {why} | |"),
        }
    }
    println!();
    header(&["System", "One thread, s", "Two threads, s", "Ratio"]);
    let [one, two] = [1, 2].map(|threads| {
        let mut command = solve(folder.path(), &katsura(16), threads);
        timed(|| assert!(command.status().unwrap().success())).0
    });
    println!("| katsura-16 | {one:.1} | {two:.1} | {:.2} |", one / two);
}
