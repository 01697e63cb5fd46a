//! Inputs that no budget would finish, one for each kind of work, with `--budget 1`.

use crate::support::{header, on_one_thread, thread_timed, time_job, to_points};
use num_complex::Complex64;
use polycert::{Job, System};

fn cyclic(n: usize) -> String {
    let names = Vec::from_iter((0..n).map(|k| format!("x{k}")));
    let product = |from: usize, length: usize| {
        Vec::from_iter((from..from + length).map(|k| &*names[k % n])).join("*")
    };
    let sum = |length| Vec::from_iter((0..n).map(|from| product(from, length))).join(" + ");
    let sums = Vec::from_iter((1..n).map(sum)).join("\n");
    format!("{}\n{sums}\n{} - 1", names.join(", "), product(0, n))
}

pub fn run() {
    let near = |point: &[f64], count: u32| {
        let row = |k: u32| {
            point
                .iter()
                .map(|x| Complex64::from(x + 1e-9 * f64::from(k)))
                .collect()
        };
        Vec::from_iter((0..count).map(row))
    };
    let multiples = (1..600).map(|k| vec![(std::f64::consts::PI * f64::from(k)).into()]);
    let (two, three) = (2f64.sqrt(), 3f64.sqrt());
    let doubled =
        "x, y\n(2*x - 3*y - 3)*(3*x - y/3 - sqrt(2))*(3*x - y/3 + sqrt(2))\n(y^2/9 + 2*y + 7)^2";
    let cases = [
        (
            "A search: no value on a face",
            "x\nx^x - 1",
            vec![],
            "0 <= x <= 2",
        ),
        (
            "A search: a branch point",
            "x\ntan(sqrt(x)) + sqrt(x/(10 - x))",
            vec![],
            "0 <= x <= 11",
        ),
        (
            "A search: infinitely many roots",
            "x\nsin(1/x)",
            vec![],
            "0 <= x <= 1",
        ),
        ("A search: double roots", doubled, vec![], "real"),
        (
            "Tests: 3000 rows at a tangency",
            "x\n(exp(x) - 2)^2",
            near(&[2f64.ln()], 3000),
            "",
        ),
        (
            "Multiplicities: 3000 rows",
            "x, y\n(x^2 - 2)^9*(x - y)\n(y^2 - 3)^9",
            near(&[two, three], 3000),
            "",
        ),
        (
            "Signs: 599 roots on an edge",
            "x\nsin(x)",
            multiples.collect(),
            "sin(x) > 0",
        ),
        (
            "An exact description",
            "x\nx^400 - 2\nx^500 - 2*x^100\nx^401 - 2*x\n(x^400 - 2)^2",
            near(&[2f64.powf(0.0025)], 1),
            "",
        ),
        ("Counts: cyclic-14", &cyclic(14), vec![], ""),
    ];
    header(&["Work", "CPU s"]);
    for (name, system, rows, condition) in cases {
        let f = System::parse(&format!("variables: {system}")).unwrap();
        let mut job = Job::default();
        (job.budget, job.count) = (Some(1), true);
        job.conditions
            .extend((!condition.is_empty()).then(|| condition.into()));
        let points = if rows.is_empty() {
            Default::default()
        } else {
            to_points(&rows)
        };
        let (seconds, _) = on_one_thread(|| thread_timed(|| time_job(&job, &f, &points).1));
        println!("| {name} | {seconds:.2} |");
    }
}
