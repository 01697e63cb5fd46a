//! Comma-separated values.

use super::digits::is_range;
use super::table::{Entry, Table};
use crate::Sweep;
use crate::spelling::complex;
use polycert_adapters::wording::printable;
use std::io::{self, Write};

/// What is proved of each solution, then its coordinates' parts. An empty cell is not known.
/// If the same table as `shown` to people has ranges, a last column gives them.
pub(super) fn write(table: &Table, shown: Option<&Table>, out: &mut dyn Write) -> io::Result<()> {
    let facts = ["row", "real", "positive", "multiplicity"].map(String::from);
    let mut header = Vec::from_iter(facts.into_iter().chain(part_names(&table.variables)));
    let ranges = |entry: &Entry| {
        let named = table.variables.iter().zip(&entry.coordinates);
        let wide = named.filter(|(_, parts)| is_range(parts));
        let each =
            wide.map(|(name, parts)| format!("{name} in {}", complex(parts, str::to_owned, "i")));
        Vec::from_iter(each).join(" and ")
    };
    let shown = shown.filter(|shown| shown.has_ranges());
    header.extend(shown.map(|_| "ranges".into()));
    write_row(out, &header)?;
    for (index, entry) in table.entries.iter().enumerate() {
        let parts = entry.coordinates.iter().flat_map(|(re, im)| {
            [re.as_str(), if im.is_empty() { "0" } else { im }].map(String::from)
        });
        let facts = [
            optional(entry.row),
            optional(entry.nature.real),
            optional(entry.nature.positive),
            optional(entry.multiplicity),
        ];
        let last = shown.map(|shown| ranges(&shown.entries[index]));
        write_row(
            out,
            &Vec::from_iter(facts.into_iter().chain(parts).chain(last)),
        )?;
    }
    Ok(())
}

pub fn part_names(names: &[String]) -> impl Iterator<Item = String> {
    (names.iter()).flat_map(|name| ["re", "im"].map(|part| format!("{name}_{part}")))
}

/// A row for each instance of a sweep: its number, its values and its answer.
pub fn write_answers(sweep: &Sweep, parameters: &[String], out: &mut dyn Write) -> io::Result<()> {
    const FACTS: &str =
        "solutions,real,positive,solutions_exact,real_exact,positive_exact,assumed,statement";
    let names = ["instance".into()]
        .into_iter()
        .chain(part_names(parameters));
    write_row(
        out,
        &Vec::from_iter(names.chain(FACTS.split(',').map(String::from))),
    )?;
    for instance in sweep.instances() {
        let answer = instance.answer;
        let values = instance.values.iter().flat_map(|z| [&z.re, &z.im]);
        let counts = [answer.solutions, answer.real, answer.positive];
        let flags = [
            answer.is_exact(),
            answer.is_real_exact(),
            answer.is_positive_exact(),
            !answer.assumptions.is_empty(),
        ];
        let mut cells = vec![(instance.index + 1).to_string()];
        cells.extend(values.map(ToString::to_string));
        cells.extend(counts.map(|count| count.to_string()));
        cells.extend(flags.map(|flag| flag.to_string()));
        cells.push(answer.statement.clone());
        write_row(out, &cells)?;
    }
    Ok(())
}

pub fn optional<T: ToString>(value: Option<T>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub fn write_row(out: &mut dyn Write, fields: &[String]) -> io::Result<()> {
    let fields: Vec<_> = fields.iter().map(|text| field(text)).collect();
    write!(out, "{}\r\n", fields.join(","))
}

/// Text that a spreadsheet takes as one cell, and never as a formula.
pub fn field(text: &str) -> String {
    let text = printable(text);
    let is_number = text.parse::<f64>().is_ok() && text.ends_with(|c: char| c.is_ascii_digit());
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        "'"
    } else {
        ""
    };
    match text.contains([',', ';', '"']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}
