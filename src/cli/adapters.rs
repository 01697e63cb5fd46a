//! `polycert adapters`.

use super::choice::Choice;
use crate::report::printable;
use crate::{Cancel, Error};
use std::process::ExitCode;

pub fn run(choice: &Choice) -> Result<ExitCode, Error> {
    let registry = choice.load(None, true)?.registry(&Cancel::default());
    let adapters = registry.adapters().iter();
    let rows: Vec<_> = adapters
        .map(|a| (printable(a.name()), printable(a.description())))
        .collect();
    let width = rows
        .iter()
        .map(|row| row.0.chars().count())
        .max()
        .unwrap_or(0);
    super::print(|out| {
        rows.iter()
            .try_for_each(|(name, about)| writeln!(out, "{name:<width$}  {about}"))
    })?;
    Ok(ExitCode::SUCCESS)
}
