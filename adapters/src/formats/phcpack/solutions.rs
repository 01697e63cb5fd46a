//! PHCpack's lists of solutions.

use crate::syntax::named::NamedRows;
use crate::syntax::number::is_count;
use crate::syntax::words::Words;
use crate::syntax::{Fault, filled_lines, onward};
use crate::{Contents, count};

const HEADINGS: [&str; 2] = ["THE SOLUTIONS", "THE GENERATING SOLUTIONS"];
const COORDINATES: &str = "the solution for t";

/// Whether a line has just the one or two counts that lead a system or a list.
pub(super) fn is_counts(line: &str) -> bool {
    line.split_whitespace().count() <= 2
        && line.split_whitespace().all(is_count)
        && !line.contains(';')
}

/// Whether the text holds a list, or the start of one.
pub(super) fn is_mentioned(text: &str) -> bool {
    filled_lines(text).any(|line| line.starts_with(COORDINATES) || list(text, line).is_some())
}

/// Whether the text is Python's list of phcpy's solutions, in which `\n` stands for a line end.
pub(super) fn is_quoted(text: &str) -> bool {
    text.trim_start().starts_with("['t :")
}

/// A list below a heading.
struct List<'a> {
    /// The text from its counts on.
    counts: &'a str,
    /// Whether the heading has further words, as in `THE SOLUTIONS with z = 0 :`.
    is_part: bool,
}

/// The list that a line of `text` heads.
fn list<'a>(text: &'a str, line: &'a str) -> Option<List<'a>> {
    let words = HEADINGS.iter().find_map(|start| line.strip_prefix(start))?;
    let words = words.trim_start_matches([' ', '\t', ':']);
    let is_part = words.contains(':') && words.starts_with(char::is_alphabetic);
    let skipped = if is_counts(words) { 0 } else { words.len() };
    let counts = onward(text, words)[skipped..].trim_start();
    // A sentence in the notes may start with the same words.
    let is_note = skipped > 0 && counts.starts_with(|c: char| !c.is_ascii_digit());
    (!is_note).then_some(List { counts, is_part })
}

/// The last whole list, which is the refined one, and the parts that are listed after it.
fn results(text: &str) -> Vec<&str> {
    let mut lists = Vec::new();
    for list in filled_lines(text).filter_map(|line| list(text, line)) {
        if !list.is_part {
            lists.clear();
        }
        lists.push(list.counts);
    }
    if lists.is_empty() && text.contains(COORDINATES) && !text.contains("START SOLUTIONS") {
        // With no heading, the counts are the last ones above the first solution.
        let above = filled_lines(text).take_while(|line| !line.starts_with(COORDINATES));
        let counts = above.filter(|line| is_counts(line) && line.contains([' ', '\t']));
        lists.extend(counts.last().map(|line| onward(text, line)));
    }
    lists
}

/// The text of each solution's coordinates.
pub(super) fn as_written(text: &str) -> impl Iterator<Item = &str> {
    let solutions = text.split(COORDINATES).skip(1);
    solutions.filter_map(|solution| Some(solution.split_once('\n')?.1.split_once('=')?.0.trim()))
}

/// The solutions, with the names of their coordinates. `None` if the text has no list.
pub(super) fn read(text: &str) -> Result<Option<Contents>, Fault> {
    let lists = results(text);
    let mut named = NamedRows::default();
    for (index, list) in lists.iter().enumerate() {
        let next = lists.get(index + 1).map_or(0, |next| next.len());
        read_list(&list[..list.len() - next], &mut named)?;
    }
    Ok((!lists.is_empty()).then(|| named.finish()))
}

/// Solutions with no counts above them, as phcpy prints them. `None` if there are none.
pub(super) fn read_uncounted(text: &str) -> Result<Option<Contents>, Fault> {
    let (mut named, mut lines) = (NamedRows::default(), filled_lines(text));
    while lines.any(|line| line.starts_with(COORDINATES)) {
        let coordinates = lines.clone().take_while(|line| !line.starts_with('='));
        let dimension = coordinates.count();
        solution(text, &mut lines, dimension, &mut named)?;
    }
    Ok((named.rows.len() > 0 && !text.contains("START SOLUTIONS")).then(|| named.finish()))
}

fn read_list(text: &str, named: &mut NamedRows) -> Result<(), Fault> {
    let mut counts = Words(text);
    let number: usize = counts.integer("the number of solutions")?;
    let dimension = match number {
        0 => 0,
        _ => counts.integer("the number of variables")?,
    };
    let mismatch = |found| {
        let found = count(found, "solution");
        Fault::general(format!("the count is {number}, but the list has {found}"))
    };
    let mut lines = filled_lines(counts.0);
    for found in 0..number {
        if !lines.any(|line| line.starts_with(COORDINATES)) {
            return Err(mismatch(found).incomplete());
        }
        solution(text, &mut lines, dimension, named)?;
    }
    let more = lines.clone().filter(|line| line.starts_with(COORDINATES));
    let more = more.count();
    if more == 0 {
        return Ok(());
    }
    let is_of_list = |line: &str| {
        is_counts(line)
            || ["=", "solution ", "t :", "m :"]
                .iter()
                .any(|start| line.starts_with(start))
    };
    if lines
        .take_while(|line| !line.starts_with(COORDINATES))
        .all(is_of_list)
    {
        return Err(mismatch(number + more));
    }
    named.rows.warnings.push(format!(
        "the notes below the list show {}, which its count leaves out",
        count(more, "more solution")
    ));
    Ok(())
}

fn solution<'a>(
    text: &'a str,
    lines: &mut impl Iterator<Item = &'a str>,
    dimension: usize,
    named: &mut NamedRows,
) -> Result<(), Fault> {
    let end = &text[text.len()..];
    for _ in 0..dimension {
        let line = lines.next().unwrap_or(end);
        coordinate(line, named).map_err(|fault| match onward(text, line).contains('\n') {
            true => fault,
            false => fault.incomplete(),
        })?;
    }
    match lines.next().unwrap_or(end) {
        closing if closing.starts_with('=') => named.end(closing),
        other => Err(Fault::expected(other, "a line `== err : …`")),
    }
}

fn coordinate(line: &str, named: &mut NamedRows) -> Result<(), Fault> {
    let parts = line.split_once(':');
    let (name, value) = parts.ok_or_else(|| Fault::expected(line, "a line `name : re im`"))?;
    let z = Words(value).complex();
    let z = z.map_err(|_| Fault::expected(value.trim_start(), "two numbers"))?;
    named.push(name.trim(), z, line)
}
