//! What `polycert verify` and `polycert-check` share: reading the file, and printing the result.

use crate::budget::Observer;
use crate::words::Compared;
use crate::{Error, Verification, verify};
use polycert_adapters::ErrorKind;
use polycert_adapters::wording::EscapedJson;
use serde::Serialize;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

/// `--budget`, unless it is given.
pub const DEFAULT_BUDGET: u32 = 30;
/// The exit status when something is not proved.
pub const UNPROVED: u8 = 1;
/// The exit status on bad usage, or when something cannot be read or written.
pub const BROKEN: u8 = 2;

/// The bytes of a file, or one more than a certificate may have.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(verify::MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::in_file(path, format!("cannot read it: {error}")))
        .map_err(|error| error.of_kind(ErrorKind::Io))?;
    Ok(bytes)
}

/// As [`verify::check`], for a file.
pub fn check_file(path: &Path, steps: u64, observer: &dyn Observer) -> Result<Verification, Error> {
    verify::check(&read(path)?, steps, observer)
        .map_err(|error| Error::in_file(path, error.to_string()))
}

/// How a verification is printed.
#[derive(Clone, Copy)]
pub enum Form {
    Json,
    Text,
    ColouredText,
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    polycert: &'static str,
    valid: bool,
    #[serde(flatten)]
    verification: &'a Verification,
}

/// `is_compared` says that it was compared with `--system`.
pub fn show(verification: &Verification, is_compared: bool, form: Form) -> Result<(), Error> {
    let text = Compared(verification, is_compared);
    print(|out| match form {
        Form::Json => {
            let document = Document {
                schema: 1,
                polycert: crate::VERSION,
                valid: verification.is_valid(),
                verification,
            };
            serde_json::to_writer(EscapedJson(&mut *out), &document)?;
            writeln!(out)
        }
        Form::Text => write!(out, "{text}"),
        Form::ColouredText => write!(out, "{text:#}"),
    })
}

/// Writes to standard output. A reader that has gone away, such as `head`, is not an error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}
