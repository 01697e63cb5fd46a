//! Bertini's input, its output files and its run folders.

mod input;
mod main_data;
mod run;

pub(crate) use run::Run;

use crate::{Adapter, Contents, Error, Holds, Solver, Source, Wanted};
use std::path::Path;

pub(crate) struct Bertini;

impl Adapter for Bertini {
    fn name(&self) -> &str {
        "bertini"
    }

    fn description(&self) -> &str {
        "Bertini's input, main_data, raw_data and witness_data"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        let head = source.head();
        if main_data::detect(head) {
            Some(Holds::Both)
        } else {
            input::detect(head).then_some(Holds::System)
        }
    }

    fn read(&self, source: &Source, wanted: Wanted) -> Result<Contents, Error> {
        let head = source.head();
        let contents = if main_data::detect(head) {
            main_data::read(source, wanted)?
        } else if !input::detect(head) && crate::list::PointList.detect(source).is_some() {
            crate::list::PointList.read(source, wanted)?
        } else {
            source.parse(|text| input::read(text, source))?
        };
        Ok(contents.by(Solver::Bertini))
    }
}

/// Whether a file is a Bertini input.
pub(crate) fn is_input(path: &Path) -> bool {
    path.is_file() && Source::open(path).is_ok_and(|source| input::detect(source.head()))
}

/// Whether Bertini writes a file of this name that is neither a system nor its solutions.
pub(crate) fn is_side_file(name: &str) -> bool {
    let names = [
        "start",
        "start_parameters",
        "final_parameters",
        "random_values",
        "failed_paths",
        "nonsolutions",
        "midpath_data",
        "output",
        "func_input",
        "this_input",
        "config",
        "raw_data_old",
        "nonhom_start",
    ];
    names.contains(&name)
}

/// Refuses fractions in a file of values that Bertini read: it takes `1/4` for 1.
pub(crate) fn check_parameter_file(path: &Path) -> Result<(), Error> {
    let source = Source::open(path)?;
    let text = source.text()?;
    let cause = "Bertini does not understand a fraction here, so it solved another system; \
                 write a decimal and run it again, or name this file with --parameters";
    match text.find('/') {
        Some(offset) => Err(source.error(cause).at(text, offset)),
        None => Ok(()),
    }
}
