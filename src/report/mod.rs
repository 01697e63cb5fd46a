//! A [`Report`](crate::Report) as text for people, and as JSON for programs.
//!
//! Every sentence about a result is made here, mostly as the `Display` of a type from a lower layer.

mod answer;
mod boxes;
mod claims;
mod count;
mod description;
mod doubts;
pub(crate) mod json;
mod partitioned;
mod point;
pub(crate) mod solutions;
mod solved;
pub(crate) mod summary;
pub(crate) mod sweep;
pub(crate) mod text;

pub(crate) use crate::spelling::{name_rows, name_runs};
pub(crate) use polycert_adapters::wording::{EscapedJson, count as counted, printable};
pub(crate) use polycert_check::words::{UNSETTLED, colour, line, place};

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
