//! A `tabular` that needs no package.

use super::latex_names::headings;
use super::table::Table;
use crate::Answer;
use crate::spelling::complex;
use polycert_adapters::wording::printable;
use std::io::{self, Write};

/// About how many digits fit across the page of an `article`, and the room between two columns.
const PAGE: usize = 68;
const GAP: usize = 3;

/// The answer and its assumptions come first, as comments.
pub fn write(table: &Table, answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "% {}", printable(&answer.statement))?;
    for assumption in &answer.assumptions {
        writeln!(out, "% ASSUMED: {}", printable(assumption))?;
    }
    let mut header = headings(&table.variables);
    let is_multiple = |count: Option<usize>| count.is_some_and(|count| count > 1);
    let has_multiple = table
        .entries
        .iter()
        .any(|entry| is_multiple(entry.multiplicity));
    header.extend(has_multiple.then(|| "multiplicity".into()));
    let mut rows = vec![header];
    for entry in &table.entries {
        let cell = |parts| format!("${}$", complex(parts, number, "\\,\\mathrm{i}"));
        let mut cells: Vec<_> = entry.coordinates.iter().map(cell).collect();
        let multiplicity = entry
            .multiplicity
            .map_or("$\\geq 1$".into(), |count| count.to_string());
        cells.extend(has_multiple.then_some(multiplicity));
        rows.push(cells);
    }
    // A table that is too wide goes on below, and then its solutions are numbered.
    let (columns, fitting) = (rows[0].len(), fitting(&rows));
    let is_cut = fitting < columns;
    let alignment = "r".repeat(fitting + usize::from(is_cut));
    writeln!(out, "\\begin{{tabular}}{{{alignment}}}")?;
    for first in (0..columns).step_by(fitting) {
        for (number, row) in rows.iter().enumerate() {
            let label = match number {
                _ if !is_cut => String::new(),
                0 => "no. & ".into(),
                _ => format!("{number} & "),
            };
            let cells = row[first..columns.min(first + fitting)].join(" & ");
            let end = match number {
                0 => "\n\\hline",
                _ if number + 1 == rows.len() && first + fitting < columns => "[2ex]",
                _ => "",
            };
            writeln!(out, "{label}{cells} \\\\{end}")?;
        }
    }
    writeln!(out, "\\end{{tabular}}")
}

/// How many columns to set side by side.
fn fitting(rows: &[Vec<String>]) -> usize {
    let width = |column: usize| {
        let widths = rows.iter().map(|row| printed_width(&row[column]));
        GAP + widths.max().unwrap_or(0)
    };
    let widths = Vec::from_iter((0..rows[0].len()).map(width));
    let room = PAGE - GAP - rows.len().to_string().len().max(3);
    match widths.iter().sum::<usize>() <= PAGE {
        true => widths.len(),
        false => room / widths.into_iter().max().unwrap_or(room),
    }
    .max(1)
}

/// Roughly: a command counts as one character, and an operator's spaces as they are typed.
fn printed_width(cell: &str) -> usize {
    let mut is_command = false;
    let is_seen = |&c: &char| {
        let is_name = is_command && c.is_ascii_alphabetic();
        is_command = is_name || c == '\\';
        !is_name && !"${}^_,".contains(c)
    };
    cell.chars().filter(is_seen).count()
}

fn number(decimal: &str) -> String {
    if let Some((low, high)) = decimal.trim_matches(['[', ']']).split_once(", ") {
        return format!("[{}, {}]", number(low), number(high));
    }
    match decimal.split_once('e') {
        Some((digits, exponent)) => format!("{digits} \\cdot 10^{{{exponent}}}"),
        None => decimal.into(),
    }
}
