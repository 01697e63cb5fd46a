//! `polycert verify`.

use super::progress::Progress;
use super::streams;
use crate::options::Task;
use crate::{Error, Job, Runner, System};
use polycert_adapters::Request;
use polycert_check::command::{self, Form};
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if the certificate is valid; 1 if some claim does not check, or it is not about --system; 2 if it cannot be read."
)]
pub struct Arguments {
    /// A file that `polycert certify --certificate` wrote, or - for standard input
    pub certificate: PathBuf,
    /// Your own copy of the system, which the certificate must be about
    #[arg(long, value_name = "FILE")]
    system: Option<PathBuf>,
    /// Values for the parameters of --system
    #[arg(long, value_name = "FILE", requires = "system")]
    parameters: Option<PathBuf>,
    /// Which system of a Julia or Macaulay2 script is meant, by its name or its number
    #[arg(long, value_name = "NAME", requires = "system")]
    system_name: Option<String>,
    /// Each decimal in --system stands for every number that rounds to it
    #[arg(long, requires = "system")]
    rounded: bool,
    /// The work allowed to each symbolic computation, in units of very roughly a second [default: 30]
    #[arg(long, value_name = "UNITS")]
    pub budget: Option<u32>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Print only why the certificate is refused, if it is
    #[arg(long, short, conflicts_with = "json")]
    quiet: bool,
}

pub fn run(mut arguments: Arguments) -> Result<ExitCode, Error> {
    let others = [&mut arguments.system, &mut arguments.parameters];
    streams::open_input(
        others
            .into_iter()
            .flatten()
            .chain([&mut arguments.certificate]),
    )?;
    let own = own_system(&arguments)?;
    let progress = Progress::new(arguments.quiet);
    let listener = progress.clone();
    let verification = Runner::new()
        .with_listener(move |event| listener.show(event))
        .verify(&arguments.certificate, arguments.budget);
    progress.clear();
    let mut verification = verification?;
    if let Some(own) = &own {
        let job = Job {
            budget: arguments.budget,
            ..Job::default()
        };
        verification = verification.about(own, "--system", job.effort().steps(Task::Proof));
    }
    let valid = verification.is_valid();
    let form = match (arguments.json, streams::has_colour(&io::stdout())) {
        (true, _) => Form::Json,
        (false, true) => Form::ColouredText,
        (false, false) => Form::Text,
    };
    if !(valid && arguments.quiet) {
        command::show(&verification, own.is_some(), form)?;
    }
    Ok(super::status(valid))
}

fn own_system(arguments: &Arguments) -> Result<Option<System>, Error> {
    let Some(file) = &arguments.system else {
        return Ok(None);
    };
    let mut request = Request::default();
    request.system = Some(file.clone());
    request.parameters.clone_from(&arguments.parameters);
    request.system_name.clone_from(&arguments.system_name);
    request.rounded = arguments.rounded;
    super::load_with_values(&request, file).map(|own| Some(own.system))
}
