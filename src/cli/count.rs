//! `polycert count`.

use super::progress::Progress;
use crate::budget::Observer;
use crate::count::summary::{self, Method, Summary};
use crate::report::EscapedJson;
use crate::{CountOptions, Counts, Error, Job};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// The budget of computations that were not asked for by name.
const QUICK_BUDGET: u32 = 2;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 on success; 1 if a method named by --bound or --excess gives no bound, or \
                        --map-degree is refuted; 2 on bad usage or unreadable input."
)]
pub struct Arguments {
    /// A system's file, or a solver's run folder; with --system, this is g [default: the current folder]
    #[arg(value_name = "PATH")]
    path: Option<PathBuf>,
    /// The system f
    #[arg(long, value_name = "FILE")]
    system: Option<PathBuf>,
    /// A square subsystem g of f
    #[arg(long, value_name = "FILE")]
    square: Option<PathBuf>,
    /// Values for the system's parameters
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    /// The adapter that reads f [default: chosen by content]
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
    /// Which system of a Julia or Macaulay2 script is meant, by its name or its number
    #[arg(long, value_name = "NAME")]
    system_name: Option<String>,
    /// One group of variables for the multihomogeneous bound, such as x,y; repeatable [default: the file's groups, or the best for up to 5 unknowns]
    #[arg(long, value_name = "NAMES")]
    group: Vec<String>,
    /// Only this count, beside the Bézout bounds; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    bound: Vec<Method>,
    /// How to count the roots of g that do not solve f; repeatable [default: groebner and khovanskii]
    #[arg(long, value_name = "METHOD", value_delimiter = ',', value_parser = ["groebner", "khovanskii", "macaulay2"])]
    excess: Vec<String>,
    /// For khovanskii: the degree of the map z ↦ [f₁(z) : f₂(z) : …], where it is not proved
    #[arg(long, value_name = "K")]
    map_degree: Option<u64>,
    /// The work allowed to each computation, in units of very roughly a second [default: 2, or 30 with --bound or --excess]
    #[arg(long, value_name = "UNITS")]
    budget: Option<u32>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Print the counts as JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    fn job(&self) -> Result<Job, Error> {
        let mut files = [&self.system, &self.path, &self.square]
            .into_iter()
            .flatten()
            .cloned();
        if self.path.is_some() && self.system.is_some() && self.square.is_some() {
            return Err(Error::new("give g once: as PATH or as --square"));
        }
        let has_f = self.system.is_some() || self.path.is_some();
        Ok(Job {
            system: has_f.then(|| files.next()).flatten(),
            square: files.next(),
            parameters: self.parameters.clone(),
            format: self.format.clone(),
            system_name: self.system_name.clone(),
            map_degree: self.map_degree,
            threads: self.threads,
            budget: self
                .budget
                .or((self.bound.is_empty() && self.excess.is_empty()).then_some(QUICK_BUDGET)),
            ..Job::default()
        })
    }
}

impl Observer for Progress {
    fn cancelled(&self) -> bool {
        false
    }

    fn progress(&self, stage: &str, done: u64, total: u64) {
        self.draw(stage, done, total);
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let methods = arguments.excess.iter().map(|name| name.parse());
    let options = CountOptions {
        bounds: arguments.bound.clone(),
        groups: arguments.group.iter().map(|list| names(list)).collect(),
        excess: methods.collect::<Result<_, _>>()?,
    };
    let mut job = arguments.job()?;
    super::streams::open_input(job.input_paths())?;
    let progress = Progress::new(false);
    let summary = job.on_threads(|| {
        Summary::new(
            &job,
            summary::read(&job)?,
            &options.bounds,
            &options.excess,
            &options.groups,
            &progress,
        )
    });
    progress.clear();
    let counts = Counts(summary?);
    for warning in &counts.0.warnings {
        super::complain("warning", warning);
    }
    super::print(|out| match arguments.json {
        true => writeln!(EscapedJson(out), "{}", serde_json::to_string(&counts)?),
        false => write!(out, "{counts}"),
    })?;
    Ok(super::status(counts.succeeded(&options)))
}

/// Splits at the commas that are outside brackets, so that `x[1,2]` stays one name.
fn names(list: &str) -> Vec<String> {
    let mut depth = 0;
    let separates = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    list.split(separates)
        .map(|name| name.trim().into())
        .collect()
}
