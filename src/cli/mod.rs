//! The command line: it parses, picks a command, and maps the outcome to an exit status.

mod adapters;
mod certify;
mod choice;
mod count;
mod dashboard;
mod init;
mod inspect;
mod manual;
mod package;
mod progress;
mod run;
mod runs;
mod solve;
mod square_up;
mod streams;
mod verify;
mod watch;

use crate::report::colour::{self, paint};
use crate::{Error, Registry};
use clap::{CommandFactory, Parser, Subcommand};
use polycert_adapters::{Problem, Request, wording};
use polycert_check::command::{BROKEN, UNPROVED, print};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// Turns the output of Bertini, HomotopyContinuation.jl, Macaulay2 and PHCpack into proofs.
#[derive(Parser)]
#[command(
    name = "polycert",
    version,
    after_help = "Exit status: 0 if every point is certified or rejected; 1 if some point is pending, --require is \
                  unmet or an assumption is refuted; 2 on bad usage or unreadable input."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Certify or reject each point of a solver's output
    Certify(Box<certify::WithPaths>),
    /// Find the solutions of a system, and certify them
    Solve(Box<solve::Arguments>),
    /// Write solver input for square subsystems of an overdetermined system, and the job that goes with it
    SquareUp(square_up::Arguments),
    /// Bound and count a system's solutions, and the excess roots of a square subsystem
    Count(Box<count::Arguments>),
    /// Run a solver, then certify what it wrote
    Run(Box<run::Arguments>),
    /// Certify runs as they appear and change
    Watch(Box<watch::Arguments>),
    /// Watch runs and browse their points in the terminal
    Dashboard(Box<watch::Target>),
    /// Write a commented config.yaml for the runs in a folder
    Init(init::Arguments),
    /// Write the package that calls polycert from Macaulay2 or Julia
    Package(package::Arguments),
    /// List the readers of files, plugins included
    Adapters(choice::Choice),
    /// Show what polycert understands of a file or a run folder
    Inspect(inspect::Arguments),
    /// Check a saved certificate afresh, in exact arithmetic
    Verify(verify::Arguments),
    /// Print the script that completes polycert's options in a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print a manual page, for `man -l -`
    Man {
        /// The command to describe [default: polycert itself]
        command: Option<String>,
    },
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// Runs a command line, whose first word is the program's name. It may end the process.
pub fn main_with(words: Vec<OsString>) -> ExitCode {
    let outcome = match Cli::parse_from(words).command {
        Command::Inspect(arguments) => inspect::run(arguments),
        Command::SquareUp(arguments) => square_up::run(&arguments),
        Command::Verify(arguments) => verify::run(arguments),
        Command::Count(arguments) => count::run(&arguments),
        Command::Certify(arguments) => certify::run(*arguments),
        Command::Solve(arguments) => solve::run(*arguments),
        Command::Run(arguments) => run::run(*arguments),
        Command::Watch(arguments) => watch::run(*arguments),
        Command::Dashboard(target) => dashboard::run(*target),
        Command::Init(arguments) => init::run(&arguments),
        Command::Package(arguments) => package::run(&arguments),
        Command::Adapters(choice) => adapters::run(&choice),
        Command::Completions { shell } => manual::completions(Cli::command(), shell),
        Command::Man { command } => manual::man(Cli::command(), command.as_deref()),
    };
    outcome.unwrap_or_else(|error| {
        complain("error", &error.to_string());
        BROKEN.into()
    })
}

/// The exit status for a command that ran to its end.
fn status(succeeded: bool) -> ExitCode {
    if succeeded {
        ExitCode::SUCCESS
    } else {
        UNPROVED.into()
    }
}

/// Reads the system of `file`, whose parameters must have values, and passes on the warnings.
fn load_with_values(request: &Request, file: &Path) -> Result<Problem, Error> {
    let problem = Registry::builtin().load_system(request)?;
    (problem.warnings.iter()).for_each(|warning| complain("warning", warning));
    match problem.system.parameters() {
        [] => Ok(problem),
        _ => Err(Error::in_file(
            file,
            "its parameters have no values: give --parameters",
        )),
    }
}

/// Writes a message of one or more lines to standard error.
fn complain(kind: &str, message: &str) {
    let style = if kind == "error" {
        colour::FAULT
    } else {
        colour::OPEN
    };
    let kind = paint(streams::has_colour(&io::stderr()), style, kind);
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{kind}: {}", wording::message(message));
}
