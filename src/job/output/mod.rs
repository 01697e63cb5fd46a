//! The solutions that a job prints or saves, and how its files are written.

pub(crate) mod csv;
mod latex;
mod latex_names;
pub(crate) mod refined;
pub(crate) mod save;
pub(crate) mod solution;
pub(crate) mod table;

use crate::{Job, Report, Show, Syntax};
use std::io::{self, Write};
use std::path::Path;
use table::Table;

/// Writes solutions in a form, or else in that of the report's points.
pub fn write(
    report: &Report,
    show: Show,
    digits: u32,
    form: Option<Syntax>,
    out: &mut dyn Write,
) -> io::Result<()> {
    match form {
        Some(Syntax::Csv) => csv::write(&Table::new(report, show, digits), out),
        Some(Syntax::Latex) => latex::write(&Table::new(report, show, digits), &report.answer, out),
        _ => refined::write(
            report,
            show,
            digits,
            form.map_or(report.solver, Into::into),
            out,
        ),
    }
}

/// Saves all the answer's solutions, if the job has an output.
pub fn save(job: &Job, report: &Report) -> Result<(), crate::Error> {
    let (Some(path), Some(digits)) = (&job.output, refined::digits(job)) else {
        return Ok(());
    };
    let form = job.output_format.or_else(|| form_of(path));
    save::write_atomically(path, |out| write(report, Show::All, digits, form, out))
}

/// The form that a file's extension leaves no doubt about.
fn form_of(path: &Path) -> Option<Syntax> {
    match &*path.extension()?.to_str()?.to_lowercase() {
        "csv" => Some(Syntax::Csv),
        "tex" => Some(Syntax::Latex),
        "phc" => Some(Syntax::Phcpack),
        _ => None,
    }
}
