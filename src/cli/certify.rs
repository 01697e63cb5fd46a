//! `polycert certify`.

use super::choice::{self, Choice, is_config};
use super::progress::Progress;
use super::{runs, streams};
use crate::config::{Config, Task};
use crate::export::{self, refined};
use crate::os::signals;
use crate::report::summary::{self, Summary};
use crate::report::text::describe;
use crate::report::{counted, solutions, sweep};
use crate::{Cancel, Error, Event, Job, Report, Runner, Show, write_json};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

/// The most reports that are printed unasked. With more jobs, they are those that need attention.
const MAX_REPORTS: usize = 10;

#[derive(clap::Args)]
#[command(mut_arg("path", |path| path.index(1).help(
    "A solver's run folder, a tree of them, a points file, - for standard input, or a configuration [default: the jobs of config.yaml, or else the current folder]"
)))]
pub struct WithPaths {
    #[command(flatten)]
    arguments: Arguments,
    /// More runs or trees of runs
    #[arg(value_name = "PATH", index = 2, conflicts_with_all = ["points", "square", "only"])]
    more: Vec<PathBuf>,
}

#[derive(clap::Args)]
#[command(mut_arg("path", |path| path.help(
    "A solver's run folder, a points file or a configuration [default: the jobs of config.yaml, or else the current folder]"
)))]
pub struct Arguments {
    #[command(flatten)]
    pub job: Job,
    /// Print the report as JSON
    #[arg(long, help_heading = "Results")]
    pub json: bool,
    /// Add a line for every point, and every instance of a sweep, to the text report
    #[arg(long, conflicts_with = "json", help_heading = "Results")]
    pub list: bool,
    /// Print no report: only warnings, errors, and the solutions that are asked for
    #[arg(long, short, conflicts_with_all = ["json", "list"], help_heading = "Results")]
    pub quiet: bool,
    #[command(flatten)]
    choice: Choice,
    /// Only this job of the configuration; repeatable
    #[arg(long = "job", value_name = "NAME", help_heading = choice::HEADING)]
    only: Vec<String>,
}

/// Sees a job and the files that it has read, and may refuse them.
pub type Guard = Arc<dyn Fn(&Job, &[PathBuf]) -> Result<(), Error> + Send + Sync>;

/// The configuration, and what the arguments ask of it.
pub struct Selection {
    pub config: Config,
    flags: Job,
    only: Vec<String>,
    /// Whether they ask for its jobs, and not for the one job that the flags describe.
    pub configured: bool,
}

impl Arguments {
    pub fn select(&self) -> Result<Selection, Error> {
        let mut flags = self.job.clone();
        if self.json && streams::writes_output(&flags) {
            return Err(Error::new("--json and `-` cannot share standard output"));
        }
        streams::open_job_input(&mut flags)?;
        let given = flags.path.take_if(|path| is_config(path));
        let inputs = !flags.sources().is_empty() || flags.system.is_some();
        let config = self
            .choice
            .load(given.as_deref(), inputs && self.only.is_empty())?;
        let configured =
            !self.only.is_empty() || (!config.jobs.is_empty() && (given.is_some() || !inputs));
        if given.is_some() && !configured && flags.sources().is_empty() {
            flags.path = config.folder().file_name().map(|_| config.folder().into());
        }
        Ok(Selection {
            config,
            flags,
            only: self.only.clone(),
            configured,
        })
    }
}

impl Selection {
    /// The jobs, with patterns expanded as they stand now. The folders searched go to `visited`.
    pub fn tasks(&self, visited: &mut Vec<PathBuf>) -> Result<Vec<Task>, Error> {
        match self.configured {
            true => self.config.tasks(&self.flags, &self.only, visited),
            false => Ok(vec![self.own_task()]),
        }
    }

    /// Whether jobs were chosen by name.
    pub fn is_explicit(&self) -> bool {
        !self.only.is_empty()
    }

    /// The job that the flags describe.
    pub fn own_task(&self) -> Task {
        Task {
            name: String::new(),
            job: self.config.with_defaults(&self.flags),
        }
    }
}

pub fn run(WithPaths { arguments, more }: WithPaths) -> Result<ExitCode, Error> {
    let mut paths = arguments.job.path.iter().chain(&more);
    if !more.is_empty() && paths.any(|path| is_config(path) || export::save::is_standard(path)) {
        return Err(Error::new("a configuration or `-` must be the only PATH"));
    }
    let selection = arguments.select()?;
    let mut tasks = selection.tasks(&mut Vec::new())?;
    if let [Task { job: Ok(job), .. }] = &tasks[..]
        && !selection.configured
    {
        job.settings()?;
        tasks = runs::tasks(&selection.config, job, &more).unwrap_or(tasks);
    }
    report(
        &arguments,
        &selection.config,
        tasks,
        Arc::new(|_, _| Ok(())),
    )
}

/// Runs the tasks and prints their reports. One that fails does not stop the others.
pub fn report(
    arguments: &Arguments,
    config: &Config,
    tasks: Vec<Task>,
    guard: Guard,
) -> Result<ExitCode, Error> {
    let count = tasks.len();
    let is_piped = |task: &Task| task.job.as_ref().is_ok_and(streams::writes_output);
    if (count > 1 && streams::reads_input(&arguments.job))
        || (streams::writes_output(&arguments.job) && !tasks.iter().all(is_piped))
    {
        return Err(Error::new("`-` serves only one job: name one run"));
    }
    let mut page = Page {
        arguments,
        on_stderr: tasks.iter().any(is_piped),
        is_blank: true,
        room: (count > MAX_REPORTS && !arguments.list).then_some(MAX_REPORTS),
        left_out: 0,
    };
    let tracks = |task: &Task| task.job.as_ref().is_ok_and(|job| job.find || job.is_solve);
    let (runner, current) = runner(config, tasks.iter().any(tracks))?;
    let (mut kept, mut summaries) = (Vec::new(), Vec::new());
    let (mut broken, mut succeeded) = (false, true);
    for (index, Task { name, job }) in tasks.into_iter().enumerate() {
        let label = String::from_iter((!name.is_empty()).then(|| format!("job {name}: ")));
        let source = if count > 1 { &label[..] } else { "" };
        let cancel = Cancel::default();
        current
            .lock()
            .iter_mut()
            .for_each(|current| **current = cancel.clone());
        let run = |job| {
            Ok((
                certify(&runner, &job, cancel, &guard, arguments.quiet, source)?,
                job,
            ))
        };
        match job.and_then(run) {
            Ok(((reports, failure), job)) => {
                succeeded &= reports.iter().all(Report::succeeded);
                if let Some(error) = failure {
                    super::complain("error", &format!("{label}{error}"));
                    broken = true;
                }
                if arguments.json {
                    kept.extend(reports);
                    continue;
                }
                for report in &reports {
                    let summary = (count > 1).then(|| Summary::new(report));
                    if summary
                        .as_ref()
                        .is_none_or(|summary| page.admits(summary, &job))
                    {
                        page.report(report, &job)?;
                    }
                    summaries.extend(summary);
                }
                // The process is about to end, and freeing a million points takes a while.
                if index + 1 == count {
                    std::mem::forget(reports);
                }
            }
            Err(error) => {
                super::complain("error", &format!("{label}{error}"));
                summaries.push(Summary::failed(name));
                broken = true;
            }
        }
    }
    if arguments.json && !(broken && kept.is_empty()) {
        super::print(|out| write_json(&kept, out))?;
    }
    if count > 1 && !arguments.json && !arguments.quiet {
        if let left_out @ 1.. = page.left_out {
            let more = counted(left_out, "more job");
            let advice = "Name a run, or its --job, to see its report";
            page.paragraph(|_, out| writeln!(out, "Also in need of attention: {more}. {advice}."))?;
        }
        page.paragraph(|colour, out| summary::write(&summaries, colour, out))?;
    }
    Ok(if broken {
        super::BROKEN.into()
    } else {
        super::status(succeeded)
    })
}

/// The runner, and what stops its jobs.
fn runner(config: &Config, tracks: bool) -> Result<(Runner, Arc<Mutex<Cancel>>), Error> {
    /// Long enough for a running plugin to be killed.
    const GRACE: Duration = Duration::from_millis(200);
    let (plugins, current) = (Cancel::default(), Arc::new(Mutex::new(Cancel::default())));
    let (runner, job) = (
        Runner::new().with_registry(config.registry(&plugins)),
        current.clone(),
    );
    let has_plugins = config.has_plugins();
    if has_plugins || tracks {
        signals::on_stop(move |signal| {
            // The first Ctrl-C only ends the tracking, so that what was found is still reported.
            if signals::is_interrupt(signal) && job.lock().is_ok_and(|job| job.interrupt()) {
                return;
            }
            // A plugin has a process group of its own, which Ctrl-C does not reach.
            if has_plugins {
                plugins.cancel();
                std::thread::sleep(GRACE);
            }
            signals::die_of(signal);
        })?;
    }
    Ok((runner, current))
}

/// Each warning begins with `source`. An error comes with a report if only its certificate has failed.
fn certify(
    runner: &Runner,
    job: &Job,
    cancel: Cancel,
    guard: &Guard,
    quiet: bool,
    source: &str,
) -> Result<(Vec<Report>, Option<Error>), Error> {
    let unsaved = Arc::new(OnceLock::new());
    let (progress, refusal) = (Progress::new(quiet), Arc::new(OnceLock::new()));
    let listener = {
        let (progress, cancel, refusal) = (progress.clone(), cancel.clone(), refusal.clone());
        let (job, guard, source) = (job.clone(), guard.clone(), source.to_owned());
        let unsaved = unsaved.clone();
        move |event: &Event| {
            if let Event::Started { files, .. } = event
                && let Err(error) = guard(&job, files)
            {
                refusal.get_or_init(|| error);
                cancel.cancel();
            }
            match event {
                Event::Unsaved(report) => drop(unsaved.set(report.clone())),
                Event::Warning(text) => progress.show(&Event::Warning(format!("{source}{text}"))),
                _ => progress.show(event),
            }
        }
    };
    let reports = runner
        .clone()
        .with_cancel(cancel)
        .with_listener(listener)
        .run(job);
    progress.clear();
    match (refusal.get().cloned().map_or(reports, Err), unsaved.get()) {
        (Err(error), Some(report)) => Ok((vec![Report::clone(report)], Some(error))),
        (reports, _) => Ok((reports?, None)),
    }
}

/// Where the text for people goes.
struct Page<'a> {
    arguments: &'a Arguments,
    /// Whether standard output carries a file.
    on_stderr: bool,
    is_blank: bool,
    /// How many more reports it takes, if there are too many jobs to print all.
    room: Option<usize>,
    /// How many that need attention found no room.
    left_out: usize,
}

impl Page<'_> {
    /// Whether the report of one job among several is printed.
    fn admits(&mut self, summary: &Summary, job: &Job) -> bool {
        let is_asked = job.describe || self.shows_solutions(job);
        match &mut self.room {
            Some(_) if is_asked => {}
            Some(_) if !summary.needs_attention => return false,
            Some(0) => {
                self.left_out += 1;
                return false;
            }
            Some(room) => *room -= 1,
            None => {}
        }
        true
    }

    fn shows_solutions(&self, job: &Job) -> bool {
        let is_asked = job.digits.is_some() || self.arguments.job.output_format.is_some();
        job.show.is_some() || (is_asked && job.output.is_none())
    }

    /// `write` is told whether to use colour.
    fn paragraph(
        &mut self,
        write: impl FnOnce(bool, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let gap = if std::mem::take(&mut self.is_blank) {
            ""
        } else {
            "\n"
        };
        let write =
            |colour, out: &mut dyn Write| write!(out, "{gap}").and_then(|()| write(colour, out));
        if !self.on_stderr {
            return super::print(|out| write(streams::has_colour(&io::stdout()), out));
        }
        // There is nowhere left to report a failure of standard error.
        let _ = write(streams::has_colour(&io::stderr()), &mut io::stderr().lock());
        Ok(())
    }

    fn report(&mut self, report: &Report, job: &Job) -> Result<(), Error> {
        let Arguments { quiet, list, .. } = *self.arguments;
        if !quiet {
            self.paragraph(|colour, out| match colour {
                true => write!(out, "{report:#}"),
                false => write!(out, "{report}"),
            })?;
        }
        if let Some(sweep) = report.sweep.as_ref().filter(|_| list) {
            self.paragraph(|_, out| {
                writeln!(out, "Instances:")?;
                let line = |instance| sweep::describe(&instance, report.system.parameters());
                let mut lines = sweep.instances().map(line);
                lines.try_for_each(|line| writeln!(out, "{line}"))
            })?;
        }
        for algorithm in report.algorithms.iter().filter(|_| list) {
            self.paragraph(|_, out| {
                writeln!(out, "Points by {}:", algorithm.name)?;
                let mut points = (0..algorithm.points.len()).map(|row| algorithm.points.get(row));
                points.try_for_each(|point| writeln!(out, "{}", describe(&point)))
            })?;
        }
        if !self.shows_solutions(job) {
            let new = if job.is_solve {
                report.answer.solutions
            } else {
                report.answer.added
            };
            if (job.is_solve || job.find)
                && new > 0
                && !quiet
                && job.output.is_none()
                && report.sweep.is_none()
            {
                return self.paragraph(|_, out| {
                    solutions::write_found(report, refined::SHOWN_DIGITS, out)
                });
            }
            return Ok(());
        }
        let is_saved = job.output.is_some();
        let digits = job.digits.unwrap_or(refined::SHOWN_DIGITS);
        self.paragraph(
            |_, out| match (job.show, job.output_format.filter(|_| !is_saved)) {
                (Some(show), None) => solutions::write(report, show, digits, out),
                (show, form) => {
                    if show.is_none() && !quiet {
                        writeln!(out, "The distinct certified solutions, to {digits} digits:")?;
                    }
                    export::write(report, show.unwrap_or(Show::All), digits, form, out)
                }
            },
        )
    }
}
