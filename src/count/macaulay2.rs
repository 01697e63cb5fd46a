//! Asks Macaulay2 for the excess count. Its answer is trusted, not checked.
//!
//! The script holds only generated names and numbers, and no shell is involved.

use crate::algebra::{Polynomial, Unknown, numerators};
use crate::budget::{Budget, Observer};
use crate::prove::Macaulay2Failure;
use polycert_adapters::System;
use std::fs::{self, File};
use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const PROGRAM: &str = "M2";
/// The time that Macaulay2 gets for each unit of `--budget`.
const SECONDS_PER_UNIT: u64 = 20;
const MAX_OUTPUT_BYTES: u64 = 1 << 16;
const ANSWER: &str = "polycert excess: ";

/// Given I = ⟨f⟩ and J = ⟨g⟩, finds the degree of J : I^∞. For finitely many roots it takes off
/// the degree of J with ever higher powers of f, once that has settled.
const COUNT: &str = r#"
roots0 = K -> if K == 1 then 0 else if dim K > 0 then infinity else degree K;
answer0 = if roots0 J === infinity then roots0 saturate(J, I) else (
    known0 := 0;
    while (next0 := roots0(J + I); next0 > known0) do (
        known0 = next0;
        I = ideal apply(I_*, p -> p^2));
    roots0 J - known0);
"#;

pub fn is_installed() -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(PROGRAM).is_file())
}

/// The degree of ⟨g⟩ : ⟨f⟩^∞, according to Macaulay2.
pub fn excess(
    f: &System,
    g: &System,
    steps: u64,
    observer: &dyn Observer,
) -> Result<u64, Macaulay2Failure> {
    let seconds = steps / Budget::UNIT * SECONDS_PER_UNIT;
    let script = script(f, g, seconds, &Budget::new("expanding", steps, observer));
    let script = script.map_err(Macaulay2Failure::NoCount)?;
    let output = run(&script, Duration::from_secs(seconds), observer);
    let output = output.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound if !is_installed() => Macaulay2Failure::NotInstalled,
        io::ErrorKind::TimedOut => Macaulay2Failure::TimedOut(seconds),
        _ => Macaulay2Failure::Failed(error.to_string()),
    })?;
    match output.lines().find_map(|line| line.strip_prefix(ANSWER)) {
        Some("infinity") => Err(Macaulay2Failure::NoCount(Unknown::InfiniteExcess)),
        answer => (answer.and_then(|text| text.parse().ok())).ok_or(Macaulay2Failure::Silent),
    }
}

fn script(f: &System, g: &System, seconds: u64, budget: &Budget) -> Result<String, Unknown> {
    let (unknowns, f, g) = (
        f.variables().len(),
        numerators(f, budget)?,
        numerators(g, budget)?,
    );
    let names: Vec<String> = (1..=unknowns).map(|i| format!("x{i}")).collect();
    let mut coefficients = f.iter().chain(&g).flat_map(Polynomial::terms);
    let field = match coefficients.all(|(_, coefficient)| coefficient.is_real()) {
        true => "QQ",
        false => "toField(QQ[im] / (im^2 + 1))",
    };
    // A list of terms, unlike a long sum, does not deepen the parser's stack.
    let sum = |p: &Polynomial| {
        let terms = p.to_text(&names).replace(" + ", ", ").replace(" - ", ", -");
        format!("sum {{0_R, {terms}}}")
    };
    let ideal =
        |equations: &[Polynomial]| equations.iter().map(sum).collect::<Vec<_>>().join(",\n");
    // The alarm ends the computation even if this process is killed and cannot.
    let alarm = (seconds + 5).min(1 << 30);
    Ok(format!(
        "alarm {alarm};\nR = ({field})[{}];\nI = ideal {{{}}};\nJ = ideal {{{}}};{COUNT}print(\"{ANSWER}\" | toString answer0);\n",
        names.join(", "),
        ideal(&f),
        ideal(&g)
    ))
}

/// What a script that ended well printed.
fn run(script: &str, limit: Duration, observer: &dyn Observer) -> io::Result<String> {
    let folder = tempfile::tempdir()?;
    let (input, output) = (folder.path().join("count.m2"), folder.path().join("output"));
    fs::write(&input, script)?;
    let log = File::create(&output)?;
    let mut command = Command::new(PROGRAM);
    command.arg("--script").arg(&input).stdin(Stdio::null());
    let mut child = command.stdout(log.try_clone()?).stderr(log).spawn()?;
    let succeeded = wait(&mut child, limit, observer).inspect_err(|_| {
        // These fail only if the process has already gone.
        let _ = child.kill();
        let _ = child.wait();
    })?;
    let mut bytes = Vec::new();
    File::open(output)?
        .take(MAX_OUTPUT_BYTES)
        .read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes).into_owned();
    if succeeded {
        return Ok(text);
    }
    let complaint: String = text
        .lines()
        .next()
        .unwrap_or("no message")
        .chars()
        .take(200)
        .collect();
    Err(io::Error::other(complaint))
}

fn wait(child: &mut Child, limit: Duration, observer: &dyn Observer) -> io::Result<bool> {
    let start = Instant::now();
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status.success());
        }
        if observer.cancelled() {
            return Err(io::Error::other("the work was cancelled"));
        }
        if start.elapsed() > limit {
            return Err(io::ErrorKind::TimedOut.into());
        }
        observer.progress(
            "waiting for Macaulay2",
            start.elapsed().as_secs(),
            limit.as_secs(),
        );
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_script_holds_no_name_of_the_user_s() {
        let system = |text| System::parse(&format!("variables: run, exit\n{text}")).unwrap();
        let (f, g) = (
            system("run/2 - 1\nexit\n0*run"),
            system("run^2 - im*exit\n3 - exit"),
        );
        let script = script(&f, &g, 60, &Budget::new("", Budget::UNIT, &())).unwrap();
        let expected = "alarm 65;\nR = (toField(QQ[im] / (im^2 + 1)))[x1, x2];\n\
            I = ideal {sum {0_R, x1, -2},\nsum {0_R, x2},\nsum {0_R, 0}};\n\
            J = ideal {sum {0_R, x1^2, (0-1*im)*x2},\nsum {0_R, -x2, 3}};\n";
        assert!(script.starts_with(expected), "{script}");
    }

    #[cfg(unix)]
    #[test]
    fn waiting_ends_at_the_limit_or_on_cancellation() {
        // `cat` runs until its input is closed.
        let mut child = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let late = wait(&mut child, Duration::ZERO, &()).unwrap_err();
        assert_eq!(late.kind(), io::ErrorKind::TimedOut);
        let cancelled = wait(&mut child, Duration::MAX, &crate::budget::Impatient).unwrap_err();
        assert_eq!(cancelled.to_string(), "the work was cancelled");
        assert!(child.wait().unwrap().success());
    }
}
