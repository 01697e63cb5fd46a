//! `polycert certify`.

use super::progress::Progress;
use crate::job::refined;
use crate::report::text::describe;
use crate::{Error, Job, Report, Runner, write_json};
use std::io::{self, Write};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub job: Job,
    /// Print the report as JSON
    #[arg(long, help_heading = "Results")]
    pub json: bool,
    /// Add a line for every point to the text report
    #[arg(long, conflicts_with = "json", help_heading = "Results")]
    pub list: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let progress = Progress::new();
    let listener = progress.clone();
    let reports = Runner::new()
        .with_listener(move |event| listener.show(event))
        .run(&arguments.job);
    progress.clear();
    let reports = reports?;
    super::print(|out| match arguments.json {
        true => write_json(&reports, out),
        false => write_text(arguments, &reports, out),
    })?;
    Ok(super::status(reports.iter().all(Report::succeeded)))
}

fn write_text(arguments: &Arguments, reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
    for (index, report) in reports.iter().enumerate() {
        write!(out, "{}{report}", if index > 0 { "\n" } else { "" })?;
        for algorithm in report.algorithms.iter().filter(|_| arguments.list) {
            writeln!(out, "\nPoints by {}:", algorithm.name)?;
            for row in 0..algorithm.points.len() {
                writeln!(out, "{}", describe(&algorithm.points.get(row)))?;
            }
        }
        if let (Some(digits), None) = (arguments.job.digits, &arguments.job.output) {
            writeln!(
                out,
                "\nThe distinct certified solutions, to {digits} digits:"
            )?;
            refined::write(report, digits, &mut *out)?;
        }
    }
    Ok(())
}
