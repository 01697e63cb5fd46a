//! Tables of points, one a row: CSV with an optional header, and Julia's `writedlm`.

use crate::syntax::complex::{self, complex};
use crate::syntax::rows::Rows;
use crate::syntax::{Fault, filled_lines, onward, pairs};
use crate::{Adapter, Contents, Error, Holds, Points, Source, Wanted, count};
use num_complex::Complex;
use std::collections::{HashMap, HashSet};

const PARTS_HINT: &str =
    "add a header such as `x_re,x_im,y_re,y_im`, or write one point a row with cells like `1+2i`";

pub(crate) struct Csv;

impl Adapter for Csv {
    fn name(&self) -> &str {
        "csv"
    }

    fn description(&self) -> &str {
        "a table with one point a row and an optional header: CSV, tabs or blanks, writedlm"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        let first = first_row(source.head())?;
        let start = first.trim_start_matches(['"', '\'', ' ']);
        let labelled = delimiter(first).is_some() && cells(first, delimiter(first)).any(is_number);
        let ends_cell = |(rest, _): (&str, _)| {
            rest.is_empty()
                || rest.starts_with([',', ';', '\t', '"', '\''])
                || complex::starts(rest.trim_start())
                || rest.trim_start().starts_with('(')
                || rest.trim_start().starts_with([',', ';'])
        };
        (labelled || complex(start).is_ok_and(ends_cell)).then_some(Holds::Points)
    }

    fn read(&self, source: &Source, wanted: Wanted) -> Result<Contents, Error> {
        source.parse(|text| read(text, wanted))
    }
}

fn is_comment(line: &str) -> bool {
    let errors = [
        "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
    ];
    let first_cell = line.split([',', ';', '\t']).next().unwrap_or(line);
    let is_overflow =
        first_cell != line && first_cell.starts_with("##") && first_cell.bytes().all(|b| b == b'#');
    line.starts_with(['#', '%']) && !errors.contains(&first_cell) && !is_overflow
        || line
            .chars()
            .all(|c| matches!(c, ',' | ';' | '\t' | ' ' | '"'))
}

/// `None` stands for blanks.
fn delimiter(line: &str) -> Option<char> {
    let line = line.trim_end_matches(';');
    let tabs_pad = line.contains(",\t") || line.contains(";\t");
    ['\t', ';', ',']
        .into_iter()
        .skip(tabs_pad.into())
        .find(|&c| line.contains(c))
}

fn unquoted(cell: &str) -> &str {
    cell.trim().trim_matches(['"', '\'']).trim()
}

/// The cells of a line, without the empty ones at its end. Quotes may hold the delimiter.
fn cells(line: &str, delimiter: Option<char>) -> impl Iterator<Item = &str> {
    let mut rest = line.trim_end_matches([',', ';', ' ', '\t']);
    std::iter::from_fn(move || {
        let mut quoted = false;
        let mut ends = |c: char| {
            quoted ^= c == '"';
            !quoted && delimiter.map_or(c.is_whitespace(), |delimiter| c == delimiter)
        };
        if delimiter.is_none() || delimiter == Some('\t') {
            rest = rest.trim_start();
        }
        // Between blanks, `1.0 + 2.0im` is still one cell.
        let whole = delimiter.map_or_else(|| complex(rest).ok(), |_| None);
        let start = whole.map_or(0, |(after, _)| rest.len() - after.len());
        let end = rest[start..]
            .find(&mut ends)
            .map_or(rest.len(), |at| start + at);
        let cell = (!rest.is_empty()).then(|| unquoted(&rest[..end]));
        rest = rest.get(end + 1..).unwrap_or(&rest[rest.len()..]);
        cell
    })
}

fn is_number(cell: &str) -> bool {
    matches!(complex(cell), Ok(("", _))) && !matches!(cell, "i" | "j" | "I")
}

/// The first line of data, below any title and header.
fn first_row(text: &str) -> Option<&str> {
    filled_lines(text)
        .filter(|line| !is_comment(line))
        .take(20)
        .find(|line| {
            let delimiter = delimiter(line);
            let mut cells = cells(line, delimiter);
            let first = cells.next().unwrap_or_default();
            let is_date = matches!(first.as_bytes(), [_, _, _, _, b'-', _, _, b'-', ..]);
            let is_title = delimiter.is_none()
                && cells
                    .by_ref()
                    .take(1)
                    .any(|cell| cell.chars().all(char::is_alphabetic) && !is_number(cell));
            let numeric = first
                .trim_start_matches(['-', '+', '.', '('])
                .starts_with(|c: char| c.is_ascii_digit());
            !is_date
                && !is_title
                && (numeric || is_number(first) || delimiter.is_some() && cells.any(is_number))
        })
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
struct Column<'a> {
    name: &'a str,
    value: usize,
    imaginary: Option<usize>,
}

fn columns<'a>(header: &[&'a str]) -> Vec<Column<'a>> {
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
    headings.iter().enumerate().filter_map(column).collect()
}

fn number(cell: &str) -> Result<Complex<crate::Real>, Fault> {
    match complex(cell) {
        Ok(_)
            if cell.starts_with('(')
                && !cell.contains(['i', 'j', 'I', '±'])
                && !cell.contains("+/-") =>
        {
            Err(Fault::new(
                cell,
                "a real number in brackets may be a spreadsheet's negative; write it with its sign",
            ))
        }
        Ok(("", z)) => Ok(z),
        Ok((rest, _)) if rest.starts_with(',') => Err(Fault::new(
            rest,
            "a comma in a number is ambiguous; write decimals with a point and no thousands separator",
        )),
        Ok((rest, _)) => Err(Fault::expected(rest, "the end of the number")),
        Err(_) if cell.is_empty() => Err(Fault::new(cell, "this cell is empty")),
        Err(fault) => Err(fault),
    }
}

fn read(text: &str, wanted: Wanted) -> Result<Contents, Fault> {
    let first = first_row(text).ok_or_else(|| Fault::general("no row of numbers was found"))?;
    let delimiter = delimiter(first);
    let width = cells(first, delimiter).count();
    if width > crate::limits::NAMES {
        return Err(Fault::new(
            first,
            "the number of columns is above the limit",
        ));
    }
    let above = filled_lines(crate::syntax::before(text, first))
        .filter(|line| line.contains(char::is_alphabetic))
        .last();
    let header = above.map(|line| {
        cells(line.trim_start_matches(['#', '%', ' ']), delimiter)
            .take(crate::limits::NAMES + 1)
            .collect::<Vec<_>>()
    });
    let body = onward(text, first);
    // A list of single words is a header even if it does not fit, and the rows are then refused.
    let is_list = |cells: &[&str]| {
        delimiter.is_some() && cells.len() > 1 && !cells.iter().any(|cell| cell.contains(' '))
    };
    let mut contents = match header.filter(|header| header.len() == width || is_list(header)) {
        Some(header) => with_header(body, delimiter, &header, wanted)?,
        None => without_header(body, delimiter, wanted)?,
    };
    if !text.trim_end_matches([' ', '\t']).ends_with('\n') {
        contents
            .warnings
            .push("the last line has no line end; it was taken as complete".to_owned());
    }
    Ok(contents)
}

fn data_lines(body: &str) -> impl Iterator<Item = &str> {
    filled_lines(body).filter(|line| !is_comment(line))
}

/// Whether there are some `names`, and each has a column.
fn names_all(header: &[&str], names: &[String]) -> bool {
    let columns = columns(header).into_iter();
    let columns: HashSet<_> = columns.map(|column| column.name.to_lowercase()).collect();
    !names.is_empty() && (names.iter()).all(|name| columns.contains(&name.to_lowercase()))
}

fn with_header(
    body: &str,
    delimiter: Option<char>,
    header: &[&str],
    wanted: Wanted,
) -> Result<Contents, Fault> {
    // The table of a sweep has a column for each parameter too.
    let swept = match wanted {
        Wanted::Points(system) if names_all(header, system.parameters()) => {
            Some((system.in_all_names()).map_err(|error| Fault::general(error.to_string()))?)
        }
        _ => None,
    };
    let wanted = swept.as_ref().map_or(wanted, Wanted::Points);
    let expected = match wanted {
        Wanted::Points(system) => system.variables(),
        Wanted::Parameters(system) => system.parameters(),
        _ => &[],
    };
    let known = crate::syntax::names::spellings(expected);
    let (mut columns, mut rows) = (columns(header), Rows::default());
    let by_case: HashMap<_, _> = expected
        .iter()
        .map(|name| (name.to_lowercase(), name))
        .collect();
    for column in columns
        .iter_mut()
        .filter(|column| !known.contains(column.name))
    {
        if let Some(name) = by_case
            .get(&column.name.to_lowercase())
            .filter(|_| by_case.len() == expected.len())
        {
            column.name = name;
        }
    }
    let matched = columns
        .iter()
        .filter(|column| known.contains(column.name))
        .count();
    let is_named = matched > 0 || expected.is_empty();
    let is_label = |column: &Column| {
        column.imaginary.is_none()
            && ["", "index", "row", "id", "#"].contains(&&*column.name.to_lowercase())
    };
    let (kept, unused): (Vec<_>, Vec<_>) = columns.into_iter().partition(|column| {
        known.contains(column.name)
            || !is_label(column) && (matched < expected.len() || expected.is_empty())
    });
    columns = kept;
    if !unused.is_empty() {
        let names: Vec<_> = unused
            .iter()
            .map(|column| format!("`{}`", column.name))
            .collect();
        rows.warnings.push(format!(
            "these columns are not variables and were left out: {}",
            crate::list(&names)
        ));
    }
    if !is_named {
        rows.warnings.push(
            "the header names none of the variables, so the columns were taken in order".to_owned(),
        );
    }
    let (mut first, mut varies) = (Vec::new(), vec![false; unused.len()]);
    for line in data_lines(body) {
        let mut row: Vec<_> = cells(line, delimiter).take(header.len() + 1).collect();
        if wanted.is_sweep() && matches!(delimiter, Some(',' | ';')) {
            fill_gaps(&mut row, line, header.len());
        }
        if row.len() != header.len() {
            let found = if row.len() > header.len() {
                "more cells".to_owned()
            } else {
                count(row.len(), "cell")
            };
            return Err(cut_if_last(
                body,
                line,
                Fault::new(
                    line,
                    format!("this row has {found}, but the header has {}", header.len()),
                ),
            ));
        }
        for column in &columns {
            let mut z =
                number(row[column.value]).map_err(|fault| cut_if_last(body, line, fault))?;
            if let Some(imaginary) = column.imaginary {
                let part =
                    number(row[imaginary]).map_err(|fault| cut_if_last(body, line, fault))?;
                if !z.im.is_zero() || !part.im.is_zero() {
                    return Err(Fault::new(
                        row[column.value],
                        "the two parts of a number must be real",
                    ));
                }
                z.im = part.re;
            }
            rows.push(z)?;
        }
        rows.end(line)?;
        if first.is_empty() {
            first.clone_from(&row);
        }
        for (column, varies) in unused.iter().zip(&mut varies) {
            let mut cells = [column.value].into_iter().chain(column.imaginary);
            *varies |= cells.any(|at| row[at] != first[at]);
        }
    }
    let mut contents = rows.finish(wanted);
    contents.is_sweep = wanted.is_sweep();
    let varying = unused.iter().zip(varies).filter(|pair| pair.1);
    contents.varying = varying.map(|pair| pair.0.name.to_owned()).collect();
    let fits = contents.points.as_ref().map(Points::dimension) == Some(columns.len());
    contents.coordinates = (is_named && fits).then(|| {
        columns
            .iter()
            .map(|column| column.name.to_owned())
            .collect()
    });
    Ok(contents)
}

/// Takes empty cells for NaN, as pandas writes it, so that a failed solve stops no other instance.
fn fill_gaps(row: &mut Vec<&str>, line: &str, width: usize) {
    let line = line.trim_end();
    if row.len() + line.len() - line.trim_end_matches([',', ';']).len() == width {
        row.resize(width, "");
    }
    for cell in row.iter_mut().filter(|cell| cell.is_empty()) {
        *cell = "NaN";
    }
}

/// A fault in a last line that has no line end may be a write in progress.
fn cut_if_last(body: &str, line: &str, fault: Fault) -> Fault {
    if onward(body, line).contains('\n') {
        fault
    } else {
        fault.incomplete()
    }
}

fn without_header(body: &str, delimiter: Option<char>, wanted: Wanted) -> Result<Contents, Fault> {
    let mut rows = Rows::default();
    for line in data_lines(body) {
        let pushed = cells(line, delimiter).try_for_each(|cell| rows.push(number(cell)?));
        pushed
            .and_then(|()| rows.end(line))
            .map_err(|fault| cut_if_last(body, line, fault))?;
    }
    let (height, width, is_real) = (rows.len(), rows.width(), rows.is_real());
    let Some(dimension) = wanted.dimension() else {
        return Ok(rows.finish(wanted));
    };
    let is_one_variable = dimension == 1 && matches!(wanted, Wanted::Points(_));
    if is_real && width == 2 && !is_one_variable {
        return pairs::arrange(rows, body, wanted, false);
    } else if is_real && height == dimension && dimension > 1 && width == 2 * dimension {
        return Err(Fault::general(format!(
            "{height} rows of {width} real numbers can be read in two ways; {PARTS_HINT}"
        )));
    } else if is_real && width == 2 * dimension {
        rows.pair_up();
        rows.warnings.push("each pair of columns was read as a real and an imaginary part; a header such as `x_re,x_im` would confirm it".to_owned());
    }
    rows.is_matrix = true;
    Ok(rows.finish(wanted))
}
