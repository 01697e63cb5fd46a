//! The table that `--show` prints.

use super::{aligned, counted, printable};
use crate::export;
use crate::export::table::{Entry, Table};
use crate::spelling::complex;
use crate::{Report, Show, Syntax};
use std::io::{self, Write};

/// A wider table is printed as a block for each solution.
const MAX_WIDTH: usize = 120;

/// No longer table is printed unless it is asked for.
const MAX_UNASKED: usize = 40;

impl Report {
    /// Writes solutions in a form, or with none as the table that `--show` prints. Each number has
    /// up to `digits` digits, and only proved ones: [`Job::digits`](crate::Job::digits) proves more.
    ///
    /// # Errors
    /// If `out` cannot be written, or a solver's form would make two solutions look alike.
    pub fn write_solutions(
        &self,
        show: Show,
        digits: u32,
        form: Option<Syntax>,
        mut out: impl Write,
    ) -> io::Result<()> {
        match form {
            Some(_) => export::write(self, show, digits.max(1), form, &mut out),
            None => write(self, show, digits.max(1), &mut out),
        }
    }
}

pub fn write(report: &Report, show: Show, digits: u32, out: &mut dyn Write) -> io::Result<()> {
    let table = Table::new(report, show, digits);
    writeln!(out, "{}", caption(report, show, &table))?;
    write_table(report, &table, out)
}

/// What a report shows unasked: the solutions of `solve`, or those that `--find` has added to a list.
/// Of many, it shows only the real or the positive ones.
pub fn write_found(report: &Report, digits: u32, out: &mut dyn Write) -> io::Result<()> {
    let answer = &report.answer;
    if !report.is_solved {
        if answer.added > MAX_UNASKED {
            return writeln!(
                out,
                "--show all prints the solutions, with those that no row lists marked as added."
            );
        }
        let mut table = Table::new(report, Show::All, digits);
        table.entries.retain(|entry| entry.row.is_none());
        let fate = match report.undecided() {
            0 => "the solver lost",
            _ => "the solver lost, or that a pending row lists",
        };
        writeln!(
            out,
            "{} that {fate}:",
            counted(answer.added, "certified solution")
        )?;
        return write_table(report, &table, out);
    }
    let kinds = [
        (Show::All, answer.solutions),
        (Show::Real, answer.real),
        (Show::Positive, answer.positive),
    ];
    let shown = kinds
        .iter()
        .find(|kind| (1..=MAX_UNASKED).contains(&kind.1));
    if let Some(&(show, _)) = shown {
        write(report, show, digits, out)?;
    }
    match shown {
        Some((Show::All, _)) => Ok(()),
        _ => writeln!(
            out,
            "--show all prints all {} solutions, and --output saves them.",
            answer.solutions
        ),
    }
}

fn write_table(report: &Report, table: &Table, out: &mut dyn Write) -> io::Result<()> {
    if table.entries.is_empty() {
        return Ok(());
    }
    let names = table
        .variables
        .iter()
        .map(|name| printable(name).into_owned());
    let header = [if report.is_solved { "" } else { "row" }.into()]
        .into_iter()
        .chain(names)
        .chain([String::new()]);
    let cells = |(entry, number): (&Entry, usize)| {
        let row = if report.is_solved {
            Some(number)
        } else {
            entry.row
        };
        let row = row.map_or("added".into(), |row| row.to_string());
        let values = entry
            .coordinates
            .iter()
            .map(|parts| complex(parts, str::to_owned, "i"));
        Vec::from_iter([row].into_iter().chain(values).chain([kind(entry)]))
    };
    let mut rows = vec![header.collect::<Vec<_>>()];
    rows.extend(table.entries.iter().zip(1..).map(cells));
    let last = table.variables.len() + 1;
    let lines = aligned(&rows, |column| column == last);
    if lines.iter().all(|line| line.chars().count() <= MAX_WIDTH) {
        return lines.iter().try_for_each(|line| writeln!(out, "{line}"));
    }
    for (row, entry) in rows[1..].iter().zip(&table.entries) {
        let label = if entry.row.is_some() && !report.is_solved {
            "row "
        } else {
            ""
        };
        writeln!(out, "  {label}{}: {}", row[0], row[last])?;
        for (name, value) in rows[0][1..last].iter().zip(&row[1..]) {
            writeln!(out, "    {name} = {value}")?;
        }
    }
    Ok(())
}

fn caption(report: &Report, show: Show, table: &Table) -> String {
    let (answer, count) = (&report.answer, table.entries.len());
    let (noun, open) = match show {
        Show::All => ("certified solution", 0),
        Show::Real => ("certified real solution", answer.undecided.real),
        Show::Positive => ("certified positive solution", answer.undecided.positive),
    };
    let mut text = counted(count, noun);
    text.extend((!answer.conditions.is_empty()).then_some(" under the conditions"));
    text.extend((!answer.assumptions.is_empty()).then_some(", if the assumptions hold"));
    text += &match open + answer.undecided.conditions {
        0 => ".".into(),
        open => format!("; {open} more may belong here."),
    };
    text += match (count, table.has_ranges()) {
        (0, _) => "",
        (_, false) => " Each number is within one unit of its last digit.",
        (_, true) => " Each number is in its range, or within one unit of its last digit.",
    };
    text
}

fn kind(entry: &Entry) -> String {
    let word = match (entry.nature.real, entry.nature.positive) {
        (_, Some(true)) => "positive",
        (Some(true), Some(false)) => "real",
        (Some(true), None) => "real, may be positive",
        (Some(false), _) => "not real",
        (None, _) => "may be real",
    };
    match entry.multiplicity {
        Some(count @ 2..) => format!("{word}, multiplicity {count}"),
        _ => word.into(),
    }
}
