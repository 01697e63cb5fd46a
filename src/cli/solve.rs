//! `polycert solve`.

use super::{certify, streams};
use crate::Error;
use std::process::ExitCode;
use std::sync::Arc;

/// The options of `certify` that are about a solver's list.
const OF_LISTS: [&str; 9] = [
    "points",
    "find",
    "relative",
    "second_square",
    "second_points",
    "square_roots",
    "solutions",
    "list",
    "only",
];

#[derive(clap::Args)]
#[command(
    mut_arg("path", |path| path.value_name("SYSTEM").required_unless_present("system").help(
        "The system, in any format, or - for standard input. Points in the file are not read"
    )),
    mut_arg("parameters", |values| values.help(
        "Values for the system's parameters; a table of several rows under a header is a sweep"
    )),
    mut_args(|option| match OF_LISTS.contains(&option.get_id().as_str()) {
        true => option.hide(true),
        false => option,
    }),
    after_help = "Exit status: 0 if the number of solutions is proved, finite or not; 1 if it is not; 2 on bad usage or unreadable input."
)]
pub struct Arguments {
    #[command(flatten)]
    certify: certify::Arguments,
}

pub fn run(Arguments { mut certify }: Arguments) -> Result<ExitCode, Error> {
    if let Some(path) = certify.job.path.take()
        && certify.job.system.replace(path).is_some()
    {
        return Err(Error::new(
            "name the system once: as SYSTEM, or with --system",
        ));
    }
    if streams::reads_input(&certify.job) {
        certify
            .job
            .name
            .get_or_insert_with(|| "standard input".into());
    }
    let selection = certify.select()?;
    let mut task = selection.own_task();
    task.job.iter_mut().for_each(|job| job.is_solve = true);
    certify::report(
        &certify,
        &selection.config,
        vec![task],
        Arc::new(|_, _| Ok(())),
    )
}
