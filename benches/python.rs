//! The Python package beside the library, and on Dask.

use crate::support::{header, least, repository, stored, timed, to_doubles, to_points};
use polycert::{Job, Runner, System};
use std::process::Command;

/// Says so if `python3` lacks a module, which installing `package` gives.
fn imports(module: &str, package: &str) -> bool {
    let script = format!("import {module}");
    let output = Command::new("python3").args(["-c", &script]).output();
    let has_it = output.is_ok_and(|output| output.status.success());
    if !has_it {
        println!("Skipped: `python3` has no {module}. Install it with `pip install {package}`");
    }
    has_it
}

/// The script prints the table, and fails if an answer is wrong or a worker is over its memory.
pub fn dask() {
    if imports("polycert.dask, distributed", "'.[dask]'") {
        let script = repository("benches/on_dask.py");
        assert!(
            Command::new("python3")
                .arg(script)
                .status()
                .unwrap()
                .success()
        );
    }
}

/// Both sides start from the system's text and points in doubles, and end with the solutions' discs.
pub fn run() {
    if !imports("polycert", ".") {
        return;
    }
    let folder = repository("benches/data/katsura-10");
    let text = std::fs::read_to_string(folder.join("input")).unwrap();
    let points = to_points(&to_doubles(&stored("katsura-10").1));
    let (runner, mut job) = (Runner::new(), Job::default());
    job.threads = Some(1);
    let library = least(|| {
        let listed = points.clone();
        let (seconds, discs) = timed(|| {
            let report = runner.run_on(&job, System::parse(&text).unwrap(), listed);
            Vec::from_iter(report.unwrap().solutions().iter().map(|one| one.discs()))
        });
        assert_eq!(discs.len(), points.len());
        seconds
    });
    let script = repository("benches/from_numpy.py");
    let output = Command::new("python3")
        .arg(script)
        .arg(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let python: f64 = String::from_utf8_lossy(&output.stdout)
        .trim()
        .parse()
        .unwrap();
    header(&["System", "Library, ms", "From NumPy, ms", "Ratio"]);
    println!(
        "| katsura-10 | {:.2} | {:.2} | {:.2} |",
        library * 1e3,
        python * 1e3,
        python / library
    );
}
