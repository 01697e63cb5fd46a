//! Tables of points, one a row: CSV with an optional header, and Julia's `writedlm`.

mod header;

pub(crate) use header::{check_labels, check_title};

use crate::syntax::complex::{self, complex};
use crate::syntax::rows::Rows;
use crate::syntax::{Fault, before, filled_lines, names, onward, pairs};
use crate::{Adapter, Contents, Error, Holds, Points, Source, Wanted, count};
use header::{Column, Header, Names, columns, names_all};
use num_complex::Complex;
use std::collections::{HashMap, HashSet};

const PARTS_HINT: &str =
    "add a header such as `x_re,x_im,y_re,y_im`, or write one point a row with cells like `1+2i`";

const NAMES_HINT: &str = "put the names in the first line, and the numbers below them";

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
        source.list_text()?;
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
                && cells.by_ref().take(1).any(|cell| {
                    cell.chars().all(char::is_alphabetic)
                        && complex::spaced_unit(cell).is_none()
                        && !is_number(cell)
                });
            let numeric = first
                .trim_start_matches(['-', '+', '.', '('])
                .starts_with(|c: char| c.is_ascii_digit());
            !is_date
                && !is_title
                && (numeric || is_number(first) || delimiter.is_some() && cells.any(is_number))
        })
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
        Ok((rest, z)) if z.im.is_zero() && complex::spaced_unit(rest) == Some("") => {
            Ok(Complex::new(z.im, z.re))
        }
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
    let (above, body, names) = (before(text, first), onward(text, first), Names::of(wanted));
    let mut contents = match names.header(above, delimiter, width) {
        Some(header) => with_header(body, delimiter, header, &names, wanted)?,
        None => without_header(body, delimiter, wanted)?,
    };
    if contents.coordinates.is_none() {
        names.check_order(above)?;
        let are_values =
            matches!(wanted, Wanted::Parameters(system) if system.parameters().len() > 1);
        if are_values && above.contains(char::is_alphabetic) && contents.warnings.is_empty() {
            let warning =
                "the words above the values are no header, so the values were taken in order";
            contents.warnings.push(warning.to_owned());
        }
    }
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

fn with_header(
    body: &str,
    delimiter: Option<char>,
    Header {
        cells: header,
        has_units,
    }: Header,
    names: &Names,
    wanted: Wanted,
) -> Result<Contents, Fault> {
    // The table of a sweep has a column for each parameter too.
    let swept = match wanted {
        Wanted::Points(system) if names_all(&header, system.parameters()) => {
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
    let known: HashSet<_> = names::spelled(expected).map(|(name, _)| name).collect();
    let (mut columns, mut rows) = (columns(&header), Rows::default());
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
    if has_units {
        let warning = "the units in the header were passed over, and no number was scaled";
        rows.warnings.push(warning.to_owned());
    }
    let is_values = matches!(wanted, Wanted::Parameters(_));
    if !is_named && is_values && columns.len() > 1 {
        let cause = format!(
            "the header names none of the parameters ({})",
            crate::list(expected)
        );
        return Err(Fault::new(header[0], cause));
    } else if !is_named {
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
        let mut labels = unused.iter().map(|column| row[column.value]);
        if !is_named && let Some(name) = labels.find(|label| names.position(label).is_some()) {
            return Err(Fault::new(name, NAMES_HINT));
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
    // Named columns stay as they are, whatever shape is wanted.
    let mut contents = rows.finish(if is_named { Wanted::Everything } else { wanted });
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
    // With no names, pandas numbers the columns, and perhaps the rows.
    let counts = |cells: &mut dyn Iterator<Item = &str>| {
        cells.zip(0..).all(|(cell, k)| cell.parse() == Ok(k))
    };
    let first = data_lines(body).next().unwrap_or(body);
    let may_be_header = height > 1 && width > 1 && counts(&mut cells(first, delimiter));
    if matches!(wanted, Wanted::Parameters(_)) {
        let mut firsts = data_lines(body).filter_map(|line| cells(line, delimiter).next());
        let may_be_index = height > 1 && width > 1 && counts(&mut firsts);
        let is_paired = is_real && width == 2 && (height, dimension) != (1, 2);
        let has_imaginary =
            || (rows.coordinates().iter().skip(1).step_by(2)).any(|z| !z.re.is_zero());
        if may_be_header
            || may_be_index
            || is_paired && delimiter.is_some_and(|c| c != '\t') && has_imaginary()
        {
            let cause = format!(
                "these values can be read in several ways; {NAMES_HINT}, with complex ones as `1+2i`"
            );
            return Err(Fault::new(first, cause));
        }
    } else if may_be_header {
        rows.warnings.push(format!(
            "the first row was read as numbers, though it may number the columns; if so, {NAMES_HINT}"
        ));
    }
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
