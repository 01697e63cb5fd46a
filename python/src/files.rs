//! Systems and points from files, which are read as the command reads them.

use crate::input::System;
use crate::{failed, work};
use polycert::adapters::{Holds, Request, Source, Sweeping};
use polycert::{ErrorKind, Registry};
use pyo3::prelude::*;
use std::path::PathBuf;

/// The points of a file.
#[pyclass(frozen, module = "polycert._native")]
pub struct Points(pub polycert::Points);

#[pymethods]
impl Points {
    /// The real and imaginary parts of these rows, with every digit.
    fn rows(&self, rows: Vec<usize>) -> Vec<Vec<(String, String)>> {
        let parts = |row| {
            let each = self.0.row(row).iter();
            each.map(|z| (z.re.to_string(), z.im.to_string())).collect()
        };
        rows.into_iter().map(parts).collect()
    }
}

/// Whether this is a folder, or a file with a system and its points.
#[pyfunction]
pub fn is_run(path: PathBuf) -> bool {
    let holds = |source: Source| {
        let registry = Registry::builtin();
        let mut adapters = registry.adapters().iter();
        adapters.find_map(|adapter| adapter.detect(&source))
    };
    // A pipe cannot be read twice.
    path.is_dir()
        || (path.is_file() && Source::open(&path).ok().and_then(holds) == Some(Holds::Both))
}

/// With no `system`, it is that of the points. With no `points`, the list is empty.
#[pyfunction]
pub fn load(
    py: Python<'_>,
    system: Option<PathBuf>,
    points: Option<PathBuf>,
    format: Option<String>,
    name: Option<String>,
    rounded: bool,
    sweep: bool,
) -> PyResult<(System, Points)> {
    let mut request = Request::default();
    (request.system, request.path) = (system, points);
    (request.format, request.system_name, request.rounded) = (format, name, rounded);
    if sweep {
        request.sweeping = Sweeping::Always;
    }
    work::run(py, move |_| {
        let registry = Registry::builtin();
        let problem = match request.path {
            None => registry.load_system(&request).map(Some),
            Some(_) => registry.load(&request).map(|mut all| all.pop()),
        };
        // A file that cannot be opened is bad input too.
        let problem = problem.map_err(|error| error.of_kind(ErrorKind::Input))?;
        let problem = (problem.filter(|problem| problem.label.is_none()))
            .ok_or_else(|| failed("only the command `polycert certify` takes witness sets"))?;
        let system = System::of_file(problem.system, problem.warnings);
        Ok((system, Points(problem.points)))
    })
}
