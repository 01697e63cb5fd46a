//! The solutions that a job prints or saves, and how its files are written.

pub(crate) mod csv;
pub(crate) mod digits;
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
        Some(Syntax::Csv) => {
            let ranges = (report.system.is_uncertain()).then(|| Table::new(report, show, digits));
            csv::write(
                &Table::to_read_back(report, show, digits),
                ranges.as_ref(),
                out,
            )
        }
        Some(Syntax::Latex) => latex::write(&Table::new(report, show, digits), &report.answer, out),
        // A solver's form has no place for the values of the parameters.
        None if report.sweep.is_some() => write(report, show, digits, Some(Syntax::Csv), out),
        Some(_) if report.sweep.is_some() => {
            Err(io::Error::other("a sweep is written only as CSV or LaTeX"))
        }
        _ => refined::write(
            report,
            show,
            digits,
            form.map_or(report.solver, Into::into),
            out,
        ),
    }
}

/// Saves all the answer's solutions, and the answers of a sweep, where the job asks for them.
pub fn save(job: &Job, report: &Report) -> Result<(), crate::Error> {
    if let (Some(path), Some(sweep)) = (&job.answers, &report.sweep) {
        let parameters = report.system.parameters();
        save::write_atomically(path, |out| csv::write_answers(sweep, parameters, out))?;
    }
    let (Some(path), Some(digits)) = (&job.output, refined::digits(job)) else {
        return Ok(());
    };
    save::write_atomically(path, |out| write(report, Show::All, digits, form(job), out))
}

/// The form that the job names for its solutions.
pub fn form(job: &Job) -> Option<Syntax> {
    (job.output_format).or_else(|| form_of(job.output.as_deref()?))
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
