//! A [`Report`](crate::Report) as text for people, and as JSON for programs.
//!
//! Every sentence about a result is made here, mostly as the `Display` of a type from a lower layer.

mod answer;
pub(crate) mod boxes;
mod claims;
mod count;
mod description;
mod doubts;
pub(crate) mod json;
pub(crate) mod partitioned;
mod point;
pub(crate) mod solutions;
pub(crate) mod summary;
pub(crate) mod sweep;
pub(crate) mod text;

pub(crate) use polycert_adapters::wording::{EscapedJson, count as counted, printable};
pub(crate) use polycert_check::words::{colour, line, place};

/// Rows, given from 0 and in order, as a reader counts them: "rows 1, 4-7 and 12 more".
pub(crate) fn name_rows(rows: &[usize]) -> String {
    name_runs("row", rows)
}

fn name_runs(noun: &str, rows: &[usize]) -> String {
    const MAX_RUNS: usize = 12;
    let mut runs = rows.chunk_by(|a, b| a + 1 == *b);
    let shown: Vec<String> = (runs.by_ref().take(MAX_RUNS))
        .map(|run| match run {
            [first, .., last] => format!("{}-{}", first + 1, last + 1),
            _ => (run[0] + 1).to_string(),
        })
        .collect();
    let plural = if rows.len() == 1 { "" } else { "s" };
    let text = format!("{noun}{plural} {}", shown.join(", "));
    match runs.map(<[usize]>::len).sum() {
        0 => text,
        more => format!("{text} and {more} more"),
    }
}

/// The rows of a table as lines. The columns that `is_text` accepts are flush left, the others right.
fn aligned(rows: &[Vec<String>], is_text: impl Fn(usize) -> bool) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len))
        .filter_map(width)
        .collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate();
        let cells = cells.map(|(column, (cell, width))| match is_text(column) {
            true => format!("  {cell:<width$}"),
            false => format!("  {cell:>width$}"),
        });
        String::from_iter(cells).trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
