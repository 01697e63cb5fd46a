//! `polycert run`: the solver, then a certification of what it wrote. See docs/hook.md.

mod fresh;
mod macaulay2;

use super::certify::{self, Selection};
use super::streams;
use crate::config::{Task, distinguish};
use crate::{Cancel, Error, Job};
use fresh::Before;
use macaulay2::Recording;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
#[group(id = "Hook")]
#[command(
    after_help = "Exit status: the solver's if it fails, or 128 + the signal that killed it (SIGINT kills polycert too); 2 if it wrote no points; \
                  otherwise as for certify. With --json, the solver's standard output goes to standard error.\n\n\
                  With `M2 --script FILE` and no input named, each solve that it makes is certified, and kept in .polycert_solves."
)]
pub struct Arguments {
    #[command(flatten)]
    certify: certify::Arguments,
    /// The solver and its arguments
    #[arg(last = true, required = true, value_name = "SOLVER")]
    solver: Vec<OsString>,
}

pub fn run(mut arguments: Arguments) -> Result<ExitCode, Error> {
    if streams::reads_input(&arguments.certify.job) {
        return Err(Error::new(
            "standard input is the solver's, so no input can be `-`",
        ));
    }
    let selection = arguments.certify.select()?;
    // Whatever is wrong with the options should not wait until the solver has finished.
    let own = selection.own_task().job?;
    own.settings()?;
    let mut places = sources(&own);
    let tasks = selection.tasks(&mut places)?;
    places.extend(tasks.iter().flat_map(|task| &task.job).flat_map(sources));
    let names_input = !own.sources().is_empty() || own.system.is_some() || own.parameters.is_some();
    let recording = match names_input || selection.is_explicit() {
        true => None,
        false => Recording::start(&mut arguments.solver),
    };
    let mut before = Before::take(places);

    let is_piped = arguments.certify.json || streams::writes_output(&own);
    if let Some(failure) = crate::os::foreground::run(&arguments.solver, is_piped)? {
        super::complain(
            "error",
            &format!("{}, so nothing is certified", failure.how),
        );
        // Dying of the interrupt would leave its folder behind.
        drop(recording);
        failure.share_interrupt();
        return Ok(failure.status.into());
    }
    let mut solves =
        (recording.as_ref()).map_or(Ok(Vec::new()), |recording| recording.tasks(&own))?;
    if !solves.is_empty() {
        before.pass_over_printed();
    }
    let registry = selection.config.registry(&Cancel::default());
    let narrowed = |job: &Job| before.narrow(job, &sources(job), &registry);
    let mut tasks = configured(&selection, narrowed)?;
    if tasks.is_empty() && !selection.is_explicit() {
        let runs = narrowed(&own);
        if let Some(recording) = recording.as_ref().filter(|_| !solves.is_empty()) {
            let kept = recording.keep(&mut solves);
            if !arguments.certify.quiet {
                point_out(kept.as_deref(), &runs);
            }
            let guard: certify::Guard = Arc::new(|_, _| Ok(()));
            return certify::report(&arguments.certify, &selection.config, solves, guard);
        }
        tasks = named("", runs);
    }
    if tasks.is_empty() {
        return Err(nothing_written(&own, &before, recording.is_some()));
    }
    let guard = Arc::new(move |job: &Job, files: &[PathBuf]| before.check(&sources(job), files));
    certify::report(&arguments.certify, &selection.config, tasks, guard)
}

fn sources(job: &Job) -> Vec<PathBuf> {
    match job.sources() {
        [] => vec![".".into()],
        paths => paths.into(),
    }
}

/// The configured jobs whose points the solver wrote.
fn configured(
    selection: &Selection,
    narrowed: impl Fn(&Job) -> Vec<Job>,
) -> Result<Vec<Task>, Error> {
    let mut tasks = Vec::new();
    if selection.configured {
        for task in selection.tasks(&mut Vec::new())? {
            let jobs = task.job.iter().flat_map(&narrowed);
            tasks.extend(named(&task.name, jobs.collect()));
        }
    }
    Ok(tasks)
}

/// Says where the recorded solves are kept, and which saved runs they were preferred to.
fn point_out(kept: Option<&Path>, saved: &[Job]) {
    if let Some(folder) = kept {
        let note = format!(
            "the solves are kept for `polycert certify` as {}",
            folder.join("*.json").display()
        );
        super::complain("note", &note);
    }
    if !saved.is_empty() {
        let note = format!(
            "the solves are certified, and not what the script wrote in {}; for that, name it before `--`",
            list(&Vec::from_iter(saved.iter().flat_map(sources)))
        );
        super::complain("note", &note);
    }
}

/// Where one job has become several, each gets a name and outputs of its own.
fn named(name: &str, jobs: Vec<Job>) -> Vec<Task> {
    let several = jobs.len() > 1;
    let task = |mut job: Job| {
        if let Some(file) = job.path.as_deref().filter(|_| several) {
            let part = file
                .file_name()
                .unwrap_or(file.as_os_str())
                .display()
                .to_string();
            job.output_paths().for_each(|path| distinguish(path, &part));
            job.name = job.name.map(|name| format!("{name}/{part}"));
        }
        Task {
            name: name.into(),
            job: Ok(job),
        }
    };
    jobs.into_iter().map(task).collect()
}

fn list(paths: &[PathBuf]) -> String {
    const SHOWN: usize = 8;
    let name = |path: &PathBuf| match path == Path::new(".") {
        true => "the current folder".into(),
        false => path.strip_prefix(".").unwrap_or(path).display().to_string(),
    };
    Vec::from_iter(paths.iter().take(SHOWN).map(name)).join(", ")
}

fn nothing_written(own: &Job, before: &Before, was_recorded: bool) -> Error {
    let places = sources(own);
    let files: Vec<_> = places
        .iter()
        .flat_map(|place| before.written(place))
        .collect();
    let advice = match files.is_empty() {
        true => "Files from earlier runs are left to `polycert certify`. If it writes elsewhere, name that folder before `--`".into(),
        false => format!("It wrote {}; name the files with --system and --points", list(&files)),
    };
    let unsolved = match was_recorded {
        true => {
            ", and made no call of solveSystem, monodromySolve, solveFamily or sparseMonodromySolve"
        }
        false => "",
    };
    Error::new(format!(
        "the solver wrote no points to certify in {}{unsolved}. {advice}",
        list(&places)
    ))
}
