//! Points as Julia displays or prints them, as JSON, in `PathResult`s and in saved certificates.

use crate::syntax::complex::{self, complex};
use crate::syntax::displays;
use crate::syntax::rows::Rows;
use crate::syntax::{Fault, Parsed, Token, before, filled_lines, number, onward, symbol};
use crate::{Contents, Real, Wanted, count};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::char;
use num_complex::Complex;

const SAVE: &str = "save the points with write_solutions(\"solutions.txt\", solutions(result))";
const RECORD_KEYS: [&str; 3] = [
    "solution_candidate = ",
    "initial_solution = ",
    "• solution → ",
];

/// The first line of a display of numbers: `3-element Vector{…}:` or `2×5 Matrix{…}:`.
struct Header<'a> {
    line: &'a str,
    rows: usize,
    columns: Option<usize>,
    kind: &'a str,
}

fn header(line: &str) -> Option<Header<'_>> {
    let columns = alt((
        tag("-element ").map(|_| None),
        (char('×'), number::natural, char(' ')).map(|(_, n, _)| Some(n)),
    ));
    let parsed: Token<_> = (number::natural, columns).parse(line);
    let (kind, (rows, columns)) = parsed.ok()?;
    let numeric = [
        "Float",
        "Complex",
        "Int",
        "Rational",
        "Any",
        "Acb",
        "PathResult",
        "Real",
        "Number",
    ];
    let holds_numbers =
        numeric.iter().any(|word| kind.contains(word)) && !kind.contains("Expression");
    holds_numbers.then_some(Header {
        line,
        rows,
        columns,
        kind,
    })
}

fn record(line: &str) -> Option<&str> {
    RECORD_KEYS.iter().find_map(|key| line.strip_prefix(key))
}

/// Whether the text holds a display or records, which may stand anywhere in a session.
pub(super) fn is_marked(head: &str) -> bool {
    filled_lines(head)
        .any(|line| header(line).is_some() || record(line).is_some() || line == "## Certificates")
}

/// What follows an element type such as `Vector{ComplexF64}`, `vec(` or NumPy's `array(`,
/// from its `[` on.
fn after_type(input: &str) -> Option<&str> {
    let mut calls = ["vec(", "array(", "np.array("].into_iter();
    let input = (calls.find_map(|call| input.strip_prefix(call))).unwrap_or(input);
    let is_type = [
        "Arblib.",
        "Acb",
        "Arb[",
        "Complex",
        "Vector{",
        "Array{",
        "Float",
        "BigFloat",
        "Any[",
        "Rational{",
        "Int",
        "Real[",
        "Number[",
    ];
    if input.starts_with('[') {
        return Some(input);
    }
    is_type.iter().find(|start| input.starts_with(**start))?;
    let rest = input.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "{}, .".contains(c));
    rest.starts_with('[').then_some(rest)
}

/// The text from the first printed list of numbers, below any title.
pub(super) fn printed(text: &str) -> Option<&str> {
    filled_lines(text).take(20).find_map(|line| {
        let list = onward(
            text,
            after_type(line)
                .or_else(|| after_type(line.split_once(" = ")?.1))
                .or_else(|| after_type(line.strip_prefix("Out[")?.split_once("]: ")?.1))?,
        );
        let mut inside = list;
        while let Some(deeper) = after_type(inside).filter(|_| !complex::starts(inside)) {
            inside = deeper[1..].trim_start();
        }
        let is_object = inside
            .strip_prefix('{')
            .map(str::trim_start)
            .is_some_and(|key| key.starts_with("\"re") || key.starts_with("\"im"));
        let is_number = entry(inside).is_ok_and(|(rest, _)| {
            rest.is_empty() || rest.starts_with([',', ']', ';', ' ', '\t', '\n'])
        });
        (is_object || is_number || inside.starts_with(']')).then_some(list)
    })
}

pub(super) fn read(text: &str, wanted: Wanted) -> Result<Contents, Fault> {
    let mut shown: Vec<_> = filled_lines(text)
        .filter_map(header)
        .map(|header| header.line)
        .collect();
    if shown.len() < 2 || filled_lines(text).any(|line| record(line).is_some()) {
        return any_form(text, wanted).map_err(|fault| fault.unless_closed(text, '[', ']'));
    }
    shown.push(&text[text.len()..]);
    let pieces = shown
        .windows(2)
        .map(|pair| before(onward(text, pair[0]), pair[1]));
    among(
        (1..).map(|number| format!("display {number}")).zip(pieces),
        wanted,
    )?
    .ok_or_else(|| Fault::general(SAVE))
}

/// The points among several outputs, each with its label. `None` if none of them holds any.
pub(crate) fn among<'a>(
    outputs: impl Iterator<Item = (String, &'a str)>,
    wanted: Wanted,
) -> Result<Option<Contents>, Fault> {
    let lists = outputs.filter(|(_, text)| is_marked(text) || printed(text).is_some());
    displays::fullest(
        lists.map(|(label, text)| (label, read(text, wanted))),
        wanted,
    )
}

fn any_form(text: &str, wanted: Wanted) -> Result<Contents, Fault> {
    let mut rows = Rows::default();
    let mut headers = filled_lines(text).filter_map(header);
    if filled_lines(text).any(|line| record(line).is_some() || line == "## Certificates") {
        records(
            text,
            headers.find(|header| header.kind.contains("PathResult")),
            &mut rows,
        )?;
    } else if let Some(first) = headers.next() {
        display(text, &first, &mut rows)?;
    } else {
        let mut rest = printed(text)
            .ok_or_else(|| Fault::general(format!("no list of numbers was found; {SAVE}")))?;
        while !rest.is_empty() {
            rest = list(rest, &mut rows)?.trim_start_matches([' ', '\t', '\n', ',', ';']);
            let line = rest[..rest.floor_char_boundary(200)]
                .lines()
                .next()
                .unwrap_or_default();
            let named = || after_type(onward(rest, line.split_once(" = ")?.1));
            rest = match after_type(rest).or_else(named) {
                Some(next) => next,
                None if rest.is_empty() || matches!(rest.trim_end(), "julia>" | ">>>") => "",
                None => return Err(Fault::expected(rest, "another point")),
            };
        }
        // In one unknown, or for parameters, two real numbers can only be `[re, im]`.
        let dimension = wanted.dimension().filter(|&n| {
            n == 1 || n == rows.len() && n > 2 && matches!(wanted, Wanted::Parameters(_))
        });
        if rows.width() == 2 && rows.len() > 1 && dimension.is_some() && rows.is_real() {
            rows.pair_up();
        }
        rows.is_matrix |= wanted.dimension() == Some(1);
    }
    Ok(rows.finish(wanted))
}

fn dropped_coordinates(at: &str) -> Fault {
    Fault::new(at, format!("the display dropped coordinates here; {SAVE}"))
}

/// Compares the number of points found with the number announced.
fn check_count(found: usize, announced: usize, is_cut: bool, rows: &mut Rows) -> Result<(), Fault> {
    if is_cut {
        let dropped = announced.saturating_sub(found);
        rows.warnings.push(format!(
            "the display dropped {dropped} of its {announced} points at `⋮`; {SAVE}"
        ));
    } else if found != announced {
        let fault = Fault::general(format!(
            "{} announced, but the file holds {found}",
            count(announced, "item")
        ));
        return Err(if found < announced {
            fault.incomplete()
        } else {
            fault
        });
    }
    Ok(())
}

fn display(text: &str, header: &Header, rows: &mut Rows) -> Result<(), Fault> {
    let (mut found, mut is_cut, mut is_flat) = (0, false, false);
    rows.is_matrix = header.columns.is_some();
    for line in filled_lines(onward(text, header.line)).skip(1) {
        if let Some(at) = line.find(['…', '⋱']) {
            return Err(dropped_coordinates(&line[at..]));
        } else if line.starts_with('⋮') {
            is_cut = true;
            continue;
        } else if complex::starts(line) {
            is_flat = header.columns.is_none_or(|columns| columns == 1);
            row(line, rows)?;
        } else if let Some(point) = after_type(line) {
            let rest = list(point, rows)?;
            if !rest.is_empty() {
                return Err(Fault::expected(rest, "the end of the line"));
            }
        } else if found < header.rows && !is_cut && !line.starts_with("julia>") {
            return Err(Fault::expected(line, "a point"));
        } else {
            break;
        }
        found += 1;
    }
    if is_cut && (is_flat || header.columns.is_some()) {
        return Err(Fault::general(format!(
            "the display dropped rows at `⋮`; {SAVE}"
        )));
    }
    if header
        .columns
        .is_some_and(|columns| columns != rows.width())
        && found > 0
    {
        return Err(Fault::new(
            header.line,
            format!("the rows below have {}", count(rows.width(), "column")),
        ));
    }
    check_count(found, header.rows, is_cut, rows)
}

/// Numbers separated by blanks.
fn row(line: &str, rows: &mut Rows) -> Result<(), Fault> {
    let mut rest = line;
    while !rest.is_empty() {
        let (after, z) = complex(rest)?;
        rows.push(z)?;
        rest = after.trim_start();
        if !rest.is_empty() && rest.len() == after.len() {
            return Err(Fault::expected(rest, "a blank"));
        }
    }
    rows.end(line)
}

/// The points of `PathResult`s or of certificates.
fn records(text: &str, header: Option<Header>, rows: &mut Rows) -> Result<(), Fault> {
    let (mut failed, mut succeeded, mut is_cut) = (0, true, false);
    let (mut announced, mut unread) = (header.map(|header| header.rows), text);
    for line in filled_lines(text) {
        if let Some(code) = line.strip_prefix("• return_code → ") {
            succeeded = code == ":success";
        } else if let Some(summary) = line
            .strip_prefix("• ")
            .filter(|rest| rest.ends_with(" given"))
        {
            announced = number::natural(summary)
                .ok()
                .map(|(_, number)| number)
                .filter(|_| text.contains("## Certificates"));
        } else if let Some(value) = record(line)
            .map(|value| onward(text, value))
            .filter(|value| value.len() <= unread.len())
        {
            let point = after_type(value).ok_or_else(|| Fault::expected(value, "`[`"))?;
            failed += usize::from(!succeeded);
            unread = match succeeded {
                true => list(point, rows)?,
                false => point,
            };
        }
        is_cut |= line.starts_with('⋮');
    }
    if failed > 0 {
        rows.warnings.push(format!(
            "{} that did not end in :success left out",
            count(failed, "path")
        ));
    }
    announced.map_or(Ok(()), |announced| {
        check_count(rows.len() + failed, announced, is_cut, rows)
    })
}

/// One coordinate. JSON may quote it, split it into `re` and `im`, or lose it to `null`.
fn entry(input: &str) -> Parsed<'_, Complex<Real>> {
    let Some(mut rest) = input.strip_prefix('{') else {
        return scalar(input);
    };
    let mut parts = [None, None];
    for separator in [",", "}"] {
        let key = symbol(rest, "\"")?;
        let (name, value) = key.split_once('"').unwrap_or((key, &key[key.len()..]));
        let slot = ["re", "real", "im", "imag"]
            .iter()
            .position(|known| *known == name);
        let slot = slot.ok_or_else(|| Fault::expected(key, "`re` or `im`"))?;
        let (after, part) = scalar(symbol(value, ":")?.trim_start())?;
        parts[slot / 2] = Some(part.re);
        rest = symbol(after, separator)?;
    }
    match parts {
        [Some(re), Some(im)] => Ok((rest, Complex::new(re, im))),
        _ => Err(Fault::new(
            input,
            "a complex number needs both `re` and `im`",
        )),
    }
}

fn scalar(input: &str) -> Parsed<'_, Complex<Real>> {
    if let Some(rest) = input.strip_prefix("null") {
        return Ok((rest, Complex::new(f64::NAN.into(), complex::zero())));
    }
    match input.strip_prefix('"') {
        Some(quoted) => complex(quoted).and_then(|(rest, z)| Ok((symbol(rest, "\"")?, z))),
        None => complex(input),
    }
}

/// The rest of `[re, im]`, which JSON may hold in place of a coordinate.
fn pair(input: &str) -> Parsed<'_, Complex<Real>> {
    let (rest, re) = scalar(input.trim_start())?;
    let (rest, im) = scalar(symbol(rest, ",")?.trim_start())?;
    if !re.im.is_zero() || !im.im.is_zero() {
        return Err(Fault::new(
            input,
            "this is a list of lists of points; save one list of points",
        ));
    }
    Ok((symbol(rest, "]")?, Complex::new(re.re, im.re)))
}

/// What follows the end of the call around a list, if there is one.
fn after_call(input: &str) -> &str {
    let dtype = (input.strip_prefix(',')).and_then(|rest| rest.trim_start().strip_prefix("dtype="));
    let end = dtype.map_or(input, |name| name.trim_start_matches(char::is_alphanumeric));
    end.strip_prefix(')').unwrap_or(input)
}

/// A point, a list of points or a matrix, from its `[`. Returns what follows it.
fn list<'a>(input: &'a str, rows: &mut Rows) -> Result<&'a str, Fault> {
    let (mut rest, mut depth) = (&input[1..], 1);
    let mut after_blank = false;
    // In a column `[a; b]`, which is one point, the number of `;` so far.
    let mut semicolons = 0;
    while depth > 0 {
        rest = rest.trim_start();
        let inner = after_type(rest).filter(|_| !complex::starts(rest));
        let length = rows.coordinates().len() - rows.len() * rows.width();
        rest = match (rest.chars().next(), inner) {
            (Some(','), _) => &rest[1..],
            (Some(';'), _) if length == semicolons + 1 && !rest.starts_with(";;") => {
                semicolons += 1;
                &rest[1..]
            }
            (Some(']' | ';'), _) if semicolons > 0 && length > semicolons + 1 => {
                return Err(Fault::new(rest, "this row is longer than those before it"));
            }
            (Some(end @ (']' | ';')), _) => {
                rows.end(rest)?;
                rows.is_matrix |= end == ';' && semicolons == 0 && length > 1;
                (depth, semicolons) = (depth - usize::from(end == ']'), 0);
                after_call(&rest[1..])
            }
            (Some('…' | '⋮'), _) => return Err(dropped_coordinates(rest)),
            (_, Some(inner)) if depth == 1 && !rows.is_open() => {
                depth += 1;
                &inner[1..]
            }
            (_, inner) => {
                let (after, z) = match inner.filter(|_| depth == 2) {
                    Some(inner) => pair(&inner[1..])?,
                    None => entry(rest)?,
                };
                rows.push(z)?;
                after_blank |= after.starts_with(' ') && complex::starts(after.trim_start());
                if !after.starts_with([',', ']', ';', ' ', '\t', '\n'])
                    || after_blank && after.starts_with(',')
                {
                    return Err(Fault::expected(after, "`,` between all numbers, or `]`"));
                }
                after
            }
        };
    }
    Ok(rest)
}
