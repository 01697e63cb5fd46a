//! The standard streams: `-` in place of a file, and whether they take colour.

use crate::export::save::is_standard;
use crate::os::STANDARD_INPUT;
use crate::{Error, Job};
use std::env::var_os;
use std::io::IsTerminal;
use std::path::PathBuf;

/// Whether it is a terminal, unless `NO_COLOR` or `CLICOLOR_FORCE` says otherwise.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name| var_os(name).is_some_and(|value| !value.is_empty());
    let is_forced = is_set("CLICOLOR_FORCE") && var_os("CLICOLOR_FORCE") != Some("0".into());
    let is_capable = stream.is_terminal() && var_os("TERM").is_none_or(|term| term != "dumb");
    !is_set("NO_COLOR") && (is_forced || is_capable)
}

/// Makes the path that is `-`, if there is one, open standard input.
pub fn open_input<'a>(paths: impl Iterator<Item = &'a mut PathBuf>) -> Result<(), Error> {
    let mut dashes = paths.filter(|path| is_standard(path));
    if let Some(path) = dashes.next() {
        *path = STANDARD_INPUT.into();
    }
    match dashes.next() {
        Some(_) => Err(Error::new("only one file can be `-`, standard input")),
        None => Ok(()),
    }
}

/// As [`open_input`], for a job. Nothing lies beside standard input, so points there need a system
/// that is named, or else in the same text.
pub fn open_job_input(job: &mut Job) -> Result<(), Error> {
    let has_points = !job.points.is_empty();
    match job.path.take_if(|path| is_standard(path)) {
        Some(dash) if has_points && job.system.is_none() => job.system = Some(dash),
        dash => job.points.extend(dash),
    }
    let is_source = job.points.first().is_some_and(|path| is_standard(path));
    open_input(job.input_paths())?;
    if is_source && job.path.is_none() {
        job.name.get_or_insert_with(|| "standard input".into());
        job.system.get_or_insert_with(|| STANDARD_INPUT.into());
    }
    Ok(())
}

pub fn reads_input(job: &Job) -> bool {
    job.inputs().iter().any(|path| is_standard(path))
}

pub fn writes_output(job: &Job) -> bool {
    job.outputs().iter().any(|path| is_standard(path))
}
