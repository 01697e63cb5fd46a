//! `polycert-check`: `polycert verify` for a referee, built from the checker alone.

use polycert_adapters::{Error, System, wording};
use polycert_algebra::budget::Budget;
use polycert_check::VERSION;
use polycert_check::command::{self, BROKEN, DEFAULT_BUDGET, Form, UNPROVED};
use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const USAGE: &str = "Usage: polycert-check CERTIFICATE [--system FILE] [--budget UNITS] [--json]";

fn help() -> String {
    format!(
        "Check a certificate that `polycert certify --certificate` wrote

{USAGE}

  --system FILE   Your own copy of the system, in the plain format, which the certificate must be about
  --budget UNITS  The work allowed to each symbolic computation, in units of very roughly a second [default: {DEFAULT_BUDGET}]
  --json          Print the result as JSON

One file may be -, for standard input.
Exit status: 0 if the certificate is valid; 1 if some claim does not check, or it is not about --system; 2 if it cannot be read."
    )
}

fn main() -> ExitCode {
    match run(std::env::args_os().skip(1)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => UNPROVED.into(),
        Err(error) => {
            // There is nowhere left to report a failure of standard error.
            let _ = writeln!(
                std::io::stderr(),
                "error: {}",
                wording::message(&error.to_string())
            );
            BROKEN.into()
        }
    }
}

/// Whether the certificate is valid.
fn run(mut words: impl Iterator<Item = OsString>) -> Result<bool, Error> {
    let misused = |cause: &str| Error::new(format!("{cause}\n{USAGE}"));
    let say = |text: &str| command::print(|out| writeln!(out, "{text}")).map(|()| true);
    let (mut certificate, mut system) = (None, None);
    let (mut budget, mut form) = (DEFAULT_BUDGET, Form::Text);
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        let (flag, attached) = text
            .split_once('=')
            .map_or((text, None), |(a, b)| (a, Some(b)));
        let mut value = || {
            let value = attached.map(OsString::from).or_else(|| words.next());
            value.ok_or_else(|| misused(&format!("{flag} needs a value")))
        };
        match (flag, attached) {
            ("-h" | "--help", None) => return say(&help()),
            ("-V" | "--version", None) => return say(&format!("polycert-check {VERSION}")),
            ("--json", None) => form = Form::Json,
            ("--budget", _) => {
                let units = value()?.to_str().and_then(|units| units.parse().ok());
                budget = units.ok_or_else(|| misused("--budget needs a whole number"))?;
            }
            ("--system", _) if system.is_none() => system = Some(file(value()?)),
            _ if certificate.is_none() && (text == "-" || !text.starts_with('-')) => {
                certificate = Some(file(word));
            }
            _ => return Err(misused(&format!("unexpected argument {word:?}"))),
        }
    }
    let certificate = certificate.ok_or_else(|| misused("no certificate is named"))?;
    let own = system.as_deref().map(own_system).transpose()?;
    let steps = u64::from(budget) * Budget::UNIT;
    let mut verification = command::check_file(&certificate, steps, &())?;
    if let Some(own) = &own {
        verification = verification.about(own, "--system", steps);
    }
    command::show(&verification, own.is_some(), form)?;
    Ok(verification.is_valid())
}

fn file(word: OsString) -> PathBuf {
    if word == "-" {
        "/dev/stdin".into()
    } else {
        word.into()
    }
}

fn own_system(path: &Path) -> Result<System, Error> {
    let bytes = command::read(path)?;
    let text = str::from_utf8(&bytes).ok();
    let text = (text.filter(|_| bytes.len() as u64 <= polycert_check::verify::MAX_BYTES))
        .ok_or_else(|| Error::in_file(path, "this is not a text in UTF-8 of at most 1 GiB"))?;
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let system = System::parse_plain(&text).map_err(|error| error.or_in(path))?;
    match system.parameters() {
        [] => Ok(system),
        _ => Err(Error::in_file(
            path,
            "its parameters have no values: define each in place of `parameters:`, as in `a = 5`",
        )),
    }
}
