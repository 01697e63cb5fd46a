//! The header of a table: which of the lines above the numbers it is, and what it says of each column.

use super::{cells, is_number};
use crate::Wanted;
use crate::syntax::{Fault, before, complex, filled_lines, names};
use std::collections::{HashMap, HashSet};

/// The first columns of the tables that polycert writes.
const VERDICTS: [&str; 4] = ["row", "real", "positive", "multiplicity"];

/// The names that a header may use, also in lower case, each with its position.
pub(super) struct Names(HashMap<String, usize>);

pub(super) struct Header<'a> {
    pub(super) cells: Vec<&'a str>,
    /// Whether units, beside the names or below them, were passed over.
    pub(super) has_units: bool,
}

impl Names {
    pub(super) fn of(wanted: Wanted) -> Self {
        let all = match wanted {
            Wanted::Points(system) => [system.variables(), system.parameters()].concat(),
            Wanted::Parameters(system) => system.parameters().to_vec(),
            _ => Vec::new(),
        };
        let lower = names::spelled(&all).map(|(name, at)| (name.to_lowercase(), at));
        Self(lower.chain(names::spelled(&all)).collect())
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        let lower = || self.0.get(&name.to_lowercase());
        self.0.get(name).or_else(lower).copied()
    }

    fn is_heading(&self, cell: &str) -> bool {
        self.position(cell)
            .or(self.position(heading(cell).0))
            .is_some()
    }

    /// The header of a table of this width: the last line above it that has a name, or else
    /// the last.
    pub(super) fn header<'a>(
        &self,
        above: &'a str,
        delimiter: Option<char>,
        width: usize,
    ) -> Option<Header<'a>> {
        // A list of single words is a header even if it does not fit, and the rows are then refused.
        let fits = |cells: &[&str]| {
            let is_list = cells.len() > 1 && !cells.iter().any(|cell| cell.contains(' '));
            let lacks_index = cells.len() + 1 == width && cells.iter().all(|c| self.is_heading(c));
            cells.len() == width || is_list && (delimiter.is_some() || lacks_index)
        };
        let lines = above.lines().rev().map(str::trim);
        let lines = lines.filter(|line| line.contains(char::is_alphabetic));
        let mut best = None;
        for (below, line) in lines.enumerate() {
            let mut header = self.headings(line, delimiter);
            let has_name = header.cells.iter().any(|cell| self.is_heading(cell));
            if (below == 0 || has_name) && fits(&header.cells) {
                header.has_units |= below > 0;
                best = Some(header);
                if has_name {
                    break;
                }
            }
        }
        best
    }

    /// The cells of a line, without the units of `b [mM]` and `a (1/s)`.
    fn headings<'a>(&self, line: &'a str, delimiter: Option<char>) -> Header<'a> {
        let all = cells(line.trim_start_matches(['#', '%', ' ']), delimiter);
        let all: Vec<_> = all.take(crate::limits::NAMES + 1).collect();
        let bare: HashSet<_> = all.iter().copied().collect();
        let without_unit = |&cell: &&'a str| {
            let name = cell.strip_suffix([']', ')']).and_then(|start| {
                let name = start[..start.rfind(['[', '('])?].trim_end();
                let inside = &start[name.len()..].trim_start()[1..];
                let is_unit = !is_number(inside) && heading(inside).1 == Part::Whole;
                (is_unit && !self.is_heading(cell)).then_some(name)
            });
            match name {
                Some("") if delimiter.is_none() => None,
                Some(name) if self.is_heading(name) && !bare.contains(name) => Some(name),
                _ => Some(cell),
            }
        };
        let cells: Vec<_> = all.iter().filter_map(without_unit).collect();
        Header {
            has_units: cells != all,
            cells,
        }
    }

    /// Refuses to take numbers by position below a text that has the names in another order.
    pub(super) fn check_order(&self, above: &str) -> Result<(), Fault> {
        let is_code = |line: &str| {
            ["=", "@", ">", " + ", " - "]
                .iter()
                .any(|s| line.contains(s))
        };
        (filled_lines(above).filter(|line| !is_code(line))).try_for_each(|l| self.check_words(l))
    }

    /// Refuses a text in which the names first occur in another order.
    fn check_words(&self, text: &str) -> Result<(), Fault> {
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let positions = words.filter_map(|word| {
            let mut starts = word.rmatch_indices('_').take(4).map(|(at, _)| &word[..at]);
            (self.position(word)).or_else(|| starts.find_map(|start| self.position(start)))
        });
        let mut seen = HashSet::new();
        if !positions.filter(|&at| seen.insert(at)).is_sorted() {
            let cause = "this has the names in another order than the system, but is not read \
                         as a header; write a table with just the names above its columns, parted as the numbers are";
            return Err(Fault::new(text, cause));
        }
        Ok(())
    }
}

/// Refuses values by position if their names stand in another order anywhere among them.
pub(crate) fn check_labels(text: &str, wanted: Wanted) -> Result<(), Fault> {
    Names::of(wanted).check_words(text)
}

/// [`Names::check_order`] for the words above a list that is no table.
pub(crate) fn check_title(text: &str, wanted: Wanted) -> Result<(), Fault> {
    let is_data =
        |line: &&str| line.contains(['[', '{']) && !line.starts_with('#') || complex::starts(line);
    match filled_lines(text).take(20).find(is_data) {
        Some(data) if before(text, data).contains(char::is_alphabetic) => {
            Names::of(wanted).check_order(before(text, data))
        }
        _ => Ok(()),
    }
}

/// What a header says of one column.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Whole,
    Real,
    Imaginary,
}

/// The name and the part in a heading such as `x`, `x_re`, `Re(x)` or `imag x`.
fn heading(cell: &str) -> (&str, Part) {
    let marks = [
        ("real", Part::Real),
        ("re", Part::Real),
        ("imag", Part::Imaginary),
        ("im", Part::Imaginary),
    ];
    let split = marks.into_iter().find_map(|(mark, part)| {
        let matches = |text: &str| text.eq_ignore_ascii_case(mark);
        let (start, after) = cell.split_at_checked(mark.len())?;
        let (before, end) = cell
            .split_at_checked(cell.len() - mark.len())
            .unwrap_or_default();
        let prefixed = after
            .strip_prefix(['_', ' ', '.'])
            .or_else(|| after.strip_prefix('(')?.strip_suffix(')'));
        let prefixed = prefixed
            .or(Some("").filter(|_| after.is_empty()))
            .filter(|_| matches(start));
        Some((
            prefixed.or(before
                .strip_suffix(['_', ' ', '.'])
                .filter(|_| matches(end)))?,
            part,
        ))
    });
    split.unwrap_or((cell, Part::Whole))
}

/// A coordinate's name, and the columns of its value or of its two parts.
pub(super) struct Column<'a> {
    pub(super) name: &'a str,
    pub(super) value: usize,
    pub(super) imaginary: Option<usize>,
}

pub(super) fn columns<'a>(header: &[&'a str]) -> Vec<Column<'a>> {
    let headings: Vec<_> = header.iter().map(|cell| heading(cell)).collect();
    let position = |part| -> HashMap<_, _> {
        headings
            .iter()
            .zip(0..)
            .filter(|(heading, _)| heading.1 == part)
            .map(|(heading, at)| (heading.0, at))
            .collect()
    };
    let (real, imaginary) = (position(Part::Real), position(Part::Imaginary));
    let column = |(value, &(name, part)): (usize, &(&'a str, Part))| match part {
        Part::Real if imaginary.contains_key(name) => {
            // Under bare headings `re,im,re,im`, each real part goes with its neighbour.
            let next = Some(value + 1)
                .filter(|&next| headings.get(next) == Some(&(name, Part::Imaginary)));
            Some(Column {
                name,
                value,
                imaginary: next.or(imaginary.get(name).copied()),
            })
        }
        Part::Imaginary if real.contains_key(name) => None,
        _ => Some(Column {
            name: header[value],
            value,
            imaginary: None,
        }),
    };
    let own = if header.starts_with(&VERDICTS) {
        VERDICTS.len()
    } else {
        0
    };
    headings
        .iter()
        .enumerate()
        .skip(own)
        .filter_map(column)
        .collect()
}

/// Whether there are some `names`, and each has a column.
pub(super) fn names_all(header: &[&str], names: &[String]) -> bool {
    let columns = columns(header).into_iter();
    let columns: HashSet<_> = columns.map(|column| column.name.to_lowercase()).collect();
    !names.is_empty() && (names.iter()).all(|name| columns.contains(&name.to_lowercase()))
}
