//! PHCpack's input files, with the solutions that it appends, and its reports.

mod solutions;
mod system;

use crate::syntax::Fault;
use crate::{Adapter, Contents, Error, Holds, Solver, Source, Wanted};
use std::collections::HashSet;
use std::path::PathBuf;

pub(crate) struct Phcpack;

impl Adapter for Phcpack {
    fn name(&self) -> &str {
        "phcpack"
    }

    fn description(&self) -> &str {
        "PHCpack's systems, solution lists and reports"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        let head = source.head();
        let has_points = solutions::is_mentioned(head) || solutions::is_quoted(head);
        match system::start(head) {
            Some(_) if has_points || is_report(head) || !source.is_short() => Some(Holds::Both),
            Some(_) => Some(Holds::System),
            None => has_points.then_some(Holds::Points),
        }
    }

    fn read(&self, source: &Source, wanted: Wanted) -> Result<Contents, Error> {
        source.parse(|text| {
            let is_report = is_report(text);
            let start = system::start(text);
            let has_system = start.is_some();
            let start = start.filter(|_| matches!(wanted, Wanted::System | Wanted::Everything));
            let system = start.map(|start| system::read(start, is_report, source.is_rounded));
            let mut contents = system.transpose()?.unwrap_or_default();
            contents.solver = Solver::Phcpack;
            if matches!(wanted, Wanted::System) {
                return Ok(contents);
            }
            let found = match solutions::read(text)? {
                None if solutions::is_quoted(text) => {
                    solutions::read_uncounted(&text.replace("\\n", "\n"))?
                }
                None if !has_system && !is_report => solutions::read_uncounted(text)?,
                found => found,
            };
            if let Some(found) = found {
                (contents.points, contents.coordinates) = (found.points, found.coordinates);
                contents.warnings.extend(found.warnings);
            } else if is_report || matches!(wanted, Wanted::Points(_)) && has_system {
                return Err(
                    Fault::general("PHCpack has not yet written the solutions").incomplete()
                );
            }
            Ok(contents)
        })
    }
}

/// Whether PHCpack wrote all of this text. Its database has root counts too, below a title.
fn is_report(text: &str) -> bool {
    !text.contains("TITLE")
        && (text.contains("ROOT COUNTS") || text.contains("TIMING INFORMATION for"))
}

/// Takes out of `files` each report whose solutions PHCpack has also appended to an input among
/// them. The two are one job, and only the input has the system as it was written.
pub(crate) fn drop_repeated_reports(files: &mut Vec<PathBuf>) {
    let (mut inputs, mut reports) = (Vec::new(), HashSet::new());
    for source in files.iter().filter_map(|file| Source::open(file).ok()) {
        if system::start(source.head()).is_none() {
            continue;
        }
        if is_report(source.head()) {
            reports.insert(source.path().to_owned());
        } else {
            let first = solutions::as_written(source.head()).take(16);
            inputs.push(first.map(str::to_owned).collect::<Vec<_>>());
        }
    }
    inputs.retain(|solutions| !solutions.is_empty());
    let repeats_input = |file: &PathBuf| {
        let source = Source::open(file).ok()?;
        let listed: HashSet<_> = solutions::as_written(source.text().ok()?).collect();
        let is_listed = |solution: &String| listed.contains(&**solution);
        Some(inputs.iter().any(|input| input.iter().all(is_listed)))
    };
    if !inputs.is_empty() {
        files.retain(|file| !reports.contains(file) || repeats_input(file) != Some(true));
    }
}
