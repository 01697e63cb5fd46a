//! A report, whose parts are made when Python asks for them.

use crate::{failed, input, sweep, work};
use polycert::{Disc, Error};
use pyo3::prelude::*;
use serde_json::json;
use std::collections::HashMap;
use std::sync::Arc;

/// The centres and the radii of discs, as doubles, and some columns of integers, row by row.
type Arrays = (Vec<u8>, Vec<u8>, Vec<u8>);
/// Why a point has its verdict, and what to try.
type Reason = (String, Option<String>);

#[pyclass(frozen, module = "polycert._native")]
pub struct Report(Arc<polycert::Report>);

impl Report {
    pub fn new(report: polycert::Report) -> Self {
        Self(Arc::new(report))
    }

    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        part: impl FnOnce(&polycert::Report) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let report = self.0.clone();
        work::run(py, move |_| part(&report))
    }
}

/// Adds a row. With no discs, it is NaN.
fn push(arrays: &mut Arrays, unknowns: usize, discs: Option<Vec<Disc>>, columns: &[i64]) {
    for index in 0..unknowns {
        let disc = discs.as_ref().map(|discs| discs[index]);
        let parts = disc.map(|disc| [disc.centre.re, disc.centre.im, disc.radius]);
        let [re, im, radius] = parts.unwrap_or([f64::NAN; 3]).map(f64::to_ne_bytes);
        arrays.0.extend_from_slice([re, im].as_flattened());
        arrays.1.extend_from_slice(&radius);
    }
    arrays
        .2
        .extend(columns.iter().flat_map(|n| n.to_ne_bytes()));
}

/// A number, or −1 for none.
fn column(value: Option<usize>) -> i64 {
    value.map_or(-1, |value| value as i64)
}

fn flag(value: Option<bool>) -> i64 {
    value.map_or(-1, i64::from)
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(failed)?;
    String::from_utf8(bytes).map_err(failed)
}

#[pymethods]
impl Report {
    /// As JSON, all that does not grow with the points.
    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |report| {
            let algorithms = report.algorithms.iter().map(|a| {
                json!({
                    "name": a.name, "certified": a.certified, "rejected": a.rejected,
                    "pending": a.pending, "distinct": a.distinct, "assumptions": a.assumptions,
                    "refuted": a.refuted, "notes": a.notes,
                })
            });
            let summary = json!({
                "variables": report.system.variables(), "answer": report.answer,
                "succeeded": report.succeeded(), "warnings": report.warnings,
                "conflicts": report.conflicts, "algorithms": Vec::from_iter(algorithms),
                "best": report.best().map(|best| best.name),
            });
            Ok(summary.to_string())
        })
    }

    /// The columns are the row, real, positive and the multiplicity.
    fn solutions(&self, py: Python<'_>) -> PyResult<Arrays> {
        self.with(py, |report| {
            let (mut arrays, unknowns) = (Arrays::default(), report.system.variables().len());
            for one in report.solutions() {
                let (real, positive) = (flag(one.real()), flag(one.positive()));
                let columns = [
                    column(one.row()),
                    real,
                    positive,
                    column(one.multiplicity()),
                ];
                push(&mut arrays, unknowns, Some(one.discs()), &columns);
            }
            Ok(arrays)
        })
    }

    /// The columns are the earlier row with the same root, real, positive, and the position of the
    /// verdict in the list that comes with them.
    fn points(
        &self,
        py: Python<'_>,
        algorithm: usize,
    ) -> PyResult<(Arrays, Vec<(String, Reason)>)> {
        self.with(py, move |report| {
            let (mut arrays, unknowns) = (Arrays::default(), report.system.variables().len());
            let (mut verdicts, mut positions) = (Vec::new(), HashMap::new());
            let table = &report.algorithms[algorithm].points;
            for row in 0..table.len() {
                let point = table.get(row);
                let key = (point.status, point.reason, point.next_step);
                let position = *positions.entry(key).or_insert_with(|| {
                    let reason = (point.reason.into(), point.next_step.map(String::from));
                    verdicts.push((point.status.to_string(), reason));
                    verdicts.len() as i64 - 1
                });
                let earlier = column(point.duplicate_of.map(|number| number - 1));
                let columns = [earlier, flag(point.real), flag(point.positive), position];
                push(&mut arrays, unknowns, table.discs(row), &columns);
            }
            Ok((arrays, verdicts))
        })
    }

    /// The exact discs of each solution, as JSON.
    fn enclosures(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |report| {
            let all = Vec::from_iter(report.solutions().iter().map(|one| one.enclosure()));
            serde_json::to_string(&all).map_err(failed)
        })
    }

    /// `choice` says in JSON which solutions, to how many digits and in which form.
    fn table(&self, py: Python<'_>, choice: String) -> PyResult<String> {
        self.with(py, move |report| {
            let (show, digits, form) = input::option(&choice)?;
            written(|out| report.write_solutions(show, digits, form, out))
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |report| {
            written(|out| polycert::write_json(std::slice::from_ref(report), out))
        })
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |report| Ok(report.to_string()))
    }

    fn system(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |report| input::plain(&report.system))
    }

    /// The instances, if it is a sweep.
    fn sweep(&self, py: Python<'_>) -> PyResult<Option<sweep::Instances>> {
        self.with(py, |report| {
            Ok(report.sweep.as_ref().map(sweep::Instances::of))
        })
    }

    /// The instance of each row, and that of each solution.
    fn owners(&self, py: Python<'_>) -> PyResult<(Vec<u8>, Vec<u8>)> {
        self.with(py, |report| {
            let sweep = report
                .sweep
                .as_ref()
                .ok_or_else(|| failed("this is no sweep"))?;
            let rows = (0..report.points.len()).map(|row| sweep.instance_of(row));
            let solutions = report.solutions().into_iter().map(|one| one.instance());
            Ok((sweep::integers(rows), sweep::integers(solutions)))
        })
    }

    fn certificate(&self) -> Option<&[u8]> {
        self.0.certificate.as_deref()
    }
}
