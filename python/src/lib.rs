//! `polycert._native`, on which the Python package is built. `_native.pyi` gives its types.
//!
//! Systems arrive as text or as paths, options as JSON, and arrays go both ways as the bytes of doubles.

#![cfg(feature = "extension")]

mod files;
mod input;
mod partitioned;
mod report;
mod sweep;
mod work;

use input::{Listed, Others, System};
use polycert::adapters::Solver;
use polycert::partitioned::marks;
use polycert::{Error, Input, Points, Runner, Syntax};
use pyo3::prelude::*;
use report::Report;
use std::ffi::OsString;
use std::process::ExitCode;

#[pyfunction]
fn certify(
    system: &Bound<'_, System>,
    points: Listed<'_>,
    others: Others<'_>,
    second: Option<(Bound<'_, System>, Listed<'_>)>,
    options: &str,
    with_certificate: bool,
) -> PyResult<Report> {
    let (py, f) = (system.py(), system.get());
    let job = input::job(options).map_err(work::exception)?;
    let mut input = input::input(f, &points, &others)?;
    if let Some((system, points)) = second {
        input.second_square = Some((system.get().system.clone(), points.of(system.get())?));
    }
    work::run(py, move |runner| {
        let report = keeping(runner, with_certificate).run_input(&job, input);
        report.map(Report::new)
    })
}

#[pyfunction]
fn solve(problem: partitioned::Problem<'_>, with_certificate: bool) -> PyResult<Report> {
    let (job, input) = problem.unsolved()?;
    work::run(problem.0.py(), move |runner| {
        let report = keeping(runner, with_certificate).solve_input(&job, input, None);
        report.map(Report::new)
    })
}

fn keeping(runner: Runner, certificates: bool) -> Runner {
    match certificates {
        true => runner.with_certificates(),
        false => runner,
    }
}

/// The counts as JSON and as text, and whether the command would exit with 0.
#[pyfunction]
fn count(
    py: Python<'_>,
    system: &System,
    square: Option<&System>,
    options: &str,
    methods: &str,
) -> PyResult<(String, String, bool)> {
    let job = input::job(options).map_err(work::exception)?;
    let methods = input::count_options(methods).map_err(work::exception)?;
    let mut input = Input::new(system.system.clone(), Points::default());
    input.square = square.map(|g| g.system.clone());
    work::run(py, move |runner| {
        let counts = runner.count_with(&job, input, &methods)?;
        let json = serde_json::json!(counts).to_string();
        Ok((json, counts.to_string(), counts.succeeded(&methods)))
    })
}

/// The result as JSON, and as text.
#[pyfunction]
fn verify(
    py: Python<'_>,
    certificate: &[u8],
    system: Option<&System>,
    options: &str,
) -> PyResult<(String, String)> {
    let job = input::job(options).map_err(work::exception)?;
    let (certificate, system) = (certificate.to_vec(), system.map(|f| f.system.clone()));
    work::run(py, move |runner| {
        let verification = runner.verify_bytes(&certificate, system.as_ref(), job.budget)?;
        Ok((
            serde_json::json!(verification).to_string(),
            verification.to_string(),
        ))
    })
}

/// Two subsystems in the plain format, or as a solver's input.
#[pyfunction]
fn square_up(
    py: Python<'_>,
    system: &System,
    seed: u64,
    solver: &str,
) -> PyResult<(String, String)> {
    let f = system.system.clone();
    let solver: Option<Syntax> = input::option(solver).map_err(work::exception)?;
    work::run(py, move |_| {
        let [g, second] = polycert::square_up(&f, seed)?;
        let solver = solver.map_or(Solver::Plain, Solver::from);
        Ok((g.to_text(solver)?, second.to_text(solver)?))
    })
}

/// Runs the command, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    let status = py.detach(|| polycert::cli::main_with(words));
    let same = (0..u8::MAX).find(|&number| ExitCode::from(number) == status);
    same.unwrap_or(u8::MAX)
}

fn failed(cause: impl ToString) -> Error {
    Error::new(cause.to_string())
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<System>()?;
    module.add_class::<Report>()?;
    module.add_class::<files::Points>()?;
    module.add_function(wrap_pyfunction!(files::is_run, module)?)?;
    module.add_function(wrap_pyfunction!(files::load, module)?)?;
    module.add_function(wrap_pyfunction!(certify, module)?)?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(count, module)?)?;
    module.add_function(wrap_pyfunction!(verify, module)?)?;
    module.add_function(wrap_pyfunction!(square_up, module)?)?;
    module.add("ALWAYS", marks::ALWAYS)?;
    module.add("ANY", marks::ANY)?;
    module.add("PROBED", marks::PROBED)?;
    module.add_function(wrap_pyfunction!(partitioned::survey, module)?)?;
    module.add_function(wrap_pyfunction!(partitioned::reaches, module)?)?;
    module.add_function(wrap_pyfunction!(partitioned::settle, module)?)?;
    module.add_function(wrap_pyfunction!(partitioned::finish, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::digests, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::sweep_part, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::solve_sweep, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::join_sweep, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
