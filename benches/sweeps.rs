//! Sweeps of 100,000 small instances, against as many points of one system: whole processes.

use crate::support::{header, least, timed};
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::process::{Command, Stdio};

const INSTANCES: usize = 100_000;

struct Case {
    name: &'static str,
    /// It goes with x² + y² − 1.
    equation: &'static str,
    /// The x of the two solutions, which have opposite y.
    x: fn(f64, f64) -> f64,
    /// How many of them each instance lists.
    listed: usize,
    /// How the report begins to speak of them.
    expected: &'static str,
}

const CASES: [Case; 3] = [
    Case {
        name: "Circle and line: Bézout's bound",
        equation: "b*x - a",
        x: |a, b| a / b,
        listed: 2,
        expected: "In all 100000 instances",
    },
    Case {
        name: "Two circles: the family's degree",
        equation: "(x - a)^2 + y^2 - b",
        x: |a, b| (1.0 + a * a - b) / (2.0 * a),
        listed: 2,
        expected: "In all 100000 instances",
    },
    Case {
        name: "The same, with one row each",
        equation: "(x - a)^2 + y^2 - b",
        x: |a, b| (1.0 + a * a - b) / (2.0 * a),
        listed: 1,
        expected: "of 100000 instances",
    },
];

/// A grid that misses the values at which the curves touch.
fn values(instance: usize) -> (f64, f64) {
    let (across, up) = ((instance % 400) as f64, (instance / 400) as f64);
    ((across + 20.0) / 200.0, (up * 1e5 + 500_001.0) / 1e7)
}

fn row(x: Complex64, y: Complex64) -> String {
    format!("{:.16e},{:.16e},{:.16e},{:.16e}", x.re, x.im, y.re, y.im)
}

impl Case {
    fn rows(&self, (a, b): (f64, f64)) -> impl Iterator<Item = String> {
        let x = Complex64::from((self.x)(a, b));
        let y = (1.0 - x * x).sqrt();
        [y, -y]
            .into_iter()
            .take(self.listed)
            .map(move |y| row(x, y))
    }
}

/// The seconds that one thread takes. The report must hold `expected`.
fn time(system: &str, table: &str, expected: &str, options: &[&str]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f"), system).unwrap();
    std::fs::write(folder.path().join("p"), table).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_polycert"));
    command.args("certify --system f --points p --threads 1".split(' '));
    command
        .args(options)
        .current_dir(&folder)
        .stderr(Stdio::inherit());
    least(|| {
        let (seconds, output) = timed(|| command.output().unwrap());
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(
            output.status.success() && report.contains(expected),
            "{report}"
        );
        seconds
    })
}

pub fn run() {
    const HEADER: &str = "x_re,x_im,y_re,y_im";
    header(&[
        "Family",
        "Rows",
        "Sweep, s",
        "Times one instance repeated",
        "Times different roots",
    ]);
    for case in CASES {
        let equations = format!("x^2 + y^2 - 1\n{}\n", case.equation);
        let mut table = format!("{HEADER},a,b\n");
        for (a, b) in (0..INSTANCES).map(values) {
            (case.rows((a, b))).for_each(|row| writeln!(table, "{row},{a},{b}").unwrap());
        }
        let family = format!("variables: x, y\nparameters: a, b\n{equations}");
        let sweep = time(&family, &table, case.expected, &[]);

        let (a, b) = values(INSTANCES / 3);
        let rows = String::from_iter(case.rows((a, b)).map(|row| row + "\n"));
        let one = format!("variables: x, y\na = {a}\nb = {b}\n{equations}");
        let table = format!("{HEADER}\n{}", rows.repeat(INSTANCES));
        let repeated = time(&one, &table, " 0 pending", &[]);

        let count = case.listed * INSTANCES;
        let unit = |k: usize| Complex64::from_polar(1.0, TAU * (k as f64 + 0.5) / 512.0);
        let rows = (0..count).map(|k| row(unit(k % 512), unit(k / 512)) + "\n");
        let table = format!("{HEADER}\n{}", String::from_iter(rows));
        let system = "variables: x, y\nx^512 + 1\ny^512 + 1\n";
        let expected = format!("{count} distinct");
        let different = time(system, &table, &expected, &["--algorithm", "krawczyk"]);
        println!(
            "| {} | {count} | {sweep:.3} | {:.2} | {:.2} |",
            case.name,
            sweep / repeated,
            sweep / different
        );
    }
}
