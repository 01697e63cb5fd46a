//! The instances of a sweep, and the steps of one that is run in parts.

use crate::input::Listed;
use crate::partitioned::Problem;
use crate::report::Report;
use crate::work;
use polycert::{Sweep, partitioned};
use pyo3::prelude::*;
use serde_json::json;

/// Arrays are the bytes of 64-bit integers.
#[derive(IntoPyObject)]
pub struct Instances {
    /// The different outcomes, as JSON.
    outcomes: Vec<String>,
    /// For each of those, whether its three counts are exact.
    exact: Vec<[bool; 3]>,
    /// The position of each instance's outcome.
    kinds: Vec<u8>,
    first_rows: Vec<u8>,
    /// As JSON.
    summary: String,
}

pub fn integers(values: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let each = values.into_iter();
    each.flat_map(|value| (value as u64).to_ne_bytes())
        .collect()
}

impl Instances {
    pub fn of(sweep: &Sweep) -> Self {
        let (outcomes, kinds) = partitioned::outcomes(sweep);
        let mut exact = vec![[false; 3]; outcomes.len()];
        for (instance, &kind) in sweep.instances().zip(&kinds) {
            let answer = instance.answer;
            exact[kind] = [
                answer.is_exact(),
                answer.is_real_exact(),
                answer.is_positive_exact(),
            ];
        }
        Self {
            outcomes,
            exact,
            kinds: integers(kinds),
            first_rows: integers(sweep.instances().map(|instance| instance.rows[0])),
            summary: json!(sweep.summary()).to_string(),
        }
    }
}

#[pyfunction]
pub fn digests(problem: Problem<'_>, points: Listed<'_>) -> PyResult<Vec<u8>> {
    let (_, input) = problem.on(&points)?;
    work::run(problem.0.py(), move |_| {
        let digests = partitioned::digests(&input.points, input.system.variables().len());
        Ok(digests.into_iter().flat_map(u64::to_ne_bytes).collect())
    })
}

#[pyfunction]
pub fn sweep_part(
    problem: Problem<'_>,
    points: Listed<'_>,
    known: Vec<usize>,
) -> PyResult<(Vec<usize>, Option<Report>)> {
    let (job, input) = problem.on(&points)?;
    work::run(problem.0.py(), move |runner| {
        let (own, report) = partitioned::sweep_part(&runner, &job, input, None, known)?;
        Ok((own, report.map(Report::new)))
    })
}

/// A report, and the first row of each instance among the values.
type Solved = (Report, Vec<u8>);

/// With `known`, this is one part of a sweep, as in `sweep_part`.
#[pyfunction]
pub fn solve_sweep(
    problem: Problem<'_>,
    values: Listed<'_>,
    known: Option<Vec<usize>>,
) -> PyResult<(Vec<usize>, Option<Solved>)> {
    let (job, input) = problem.unsolved()?;
    let values = values.rows(input.system.parameters().len())?;
    work::run(problem.0.py(), move |runner| {
        let first_rows = integers(partitioned::first_rows(values.clone()));
        let (own, report) = match known {
            Some(known) => partitioned::sweep_part(&runner, &job, input, Some(values), known)?,
            None => (
                Vec::new(),
                Some(runner.solve_input(&job, input, Some(values))?),
            ),
        };
        Ok((own, report.map(|report| (Report::new(report), first_rows))))
    })
}

/// The instances, the answer as JSON, their text, and the warning about refuted instances.
#[pyfunction]
pub fn join_sweep(
    problem: Problem<'_>,
    points: Listed<'_>,
    outcomes: Vec<String>,
    kinds: Vec<usize>,
    totals: Vec<usize>,
    parts: usize,
) -> PyResult<(Instances, String, String, Option<String>)> {
    let (job, input) = problem.on(&points)?;
    work::run(problem.0.py(), move |runner| {
        let (sweep, answer, text, refuted) =
            partitioned::join_sweep(&runner, &job, input, (&outcomes, &kinds), &totals, parts)?;
        Ok((
            Instances::of(&sweep),
            json!(answer).to_string(),
            text,
            refuted,
        ))
    })
}
