//! The real solutions of katsura-6 in a cube, from no list and within the default budget.

use crate::support::{header, time_job, timed};
use polycert::{Job, Points, Runner, System};

const N: i32 = 6;

fn katsura() -> System {
    let x = |k: i32| format!("x{}", k.abs());
    let sum = |terms: Vec<String>| terms.join(" + ");
    let convolution = |m: i32| {
        let terms = (m - N..=N).map(|k| format!("{}*{}", x(k), x(m - k)));
        format!("{} - x{m}", sum(terms.collect()))
    };
    let linear = format!("{} - 1", sum((-N..=N).map(x).collect()));
    crate::systems::parse(N as usize + 1, (0..N).map(convolution).chain([linear]))
}

pub fn run() {
    let (system, folder) = (katsura(), tempfile::tempdir().unwrap());
    let none = Points::new(system.variables().len(), Vec::new()).unwrap();
    let path = folder.path().join("certificate");
    let mut job = Job::default();
    job.conditions = (0..=N).map(|k| format!("-2 <= x{k} <= 2")).collect();
    header(&["katsura-6 in [−2, 2]⁷", "Solutions", "Seconds"]);
    for (name, threads) in [("one thread", Some(1)), ("all threads", None)] {
        job.threads = threads;
        let (seconds, report) = time_job(&job, &system, &none);
        assert!(report.answer.is_exact() && report.answer.solutions == 32);
        println!("| {name} | 32, complete | {seconds:.2} |");
    }
    job.certificate = Some(path.clone());
    time_job(&job, &system, &none);
    let (seconds, checked) = timed(|| Runner::new().verify(&path, None).unwrap());
    assert!(checked.answer.is_some_and(|answer| answer.is_exact()));
    let kilobytes = path.metadata().unwrap().len() / 1000;
    println!("| `verify`, of {kilobytes} kB | 32, complete | {seconds:.2} |");
}
