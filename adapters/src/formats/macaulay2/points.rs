//! Macaulay2's lists of points, in every printed form.

use super::language::{after_argument, pieces, skip, word};
use super::printed::{CONTAINERS, MATRICES, assignment, is_marked, start};
use super::transcript::Session;
use crate::syntax::complex::{self, complex};
use crate::syntax::rows::Rows;
use crate::syntax::{Fault, before, displays, filled_lines, number, onward, symbol};
use crate::{Contents, Gaussian, Wanted, count};

/// Whether the start of a value holds coordinates.
pub(super) fn detect(data: &str) -> bool {
    let sample = &data[..data.floor_char_boundary(4000)];
    let mut scanner = Scanner::default();
    let complete = scanner.value(sample).is_ok();
    !scanner.rows.coordinates().is_empty() && !sample.contains("} |")
        || is_marked(data)
        || complete && scanner.unnamed == 0 && !sample.contains("{...")
}

/// The points of a file. `None` if it holds a system and nothing that is a list of points.
pub(super) fn read(
    session: &Session,
    has_ring: bool,
    wanted: Wanted,
) -> Result<Option<Contents>, Fault> {
    if !has_ring && session.printed.is_empty() {
        return session
            .typed
            .parse(|text| match start_file(text) {
                Some((base, _)) if matches!(wanted, Wanted::Parameters(_)) => points(base, wanted),
                Some((base, roots)) => {
                    let mut contents = points(roots, wanted)?;
                    contents.parameters = Some(binary_values(base)?);
                    Ok(contents)
                }
                None => points(start(text).unwrap_or(text), wanted),
            })
            .map(Some);
    }
    let mut found = Vec::new();
    session.typed.parse(|text| {
        for piece in pieces(text).filter(|_| session.printed.is_empty()) {
            let (name, value) = assignment(piece);
            if is_marked(value) {
                found.push((
                    name.unwrap_or("unnamed").to_owned(),
                    Ok(points(value, wanted)?),
                ));
            }
        }
        Ok(())
    })?;
    for (label, value) in &session.printed {
        if start(value.text()).is_some_and(detect) {
            found.push((
                (*label).to_owned(),
                value.parse(|text| points(text, wanted)),
            ));
        }
    }
    displays::fullest(found.into_iter(), wanted)
}

/// The base point and the solutions of a file that has each under a heading.
fn start_file(text: &str) -> Option<(&str, &str)> {
    let is_heading = |line: &&str| {
        let words = line.trim_start_matches(['-', '#', ' ']);
        words.starts_with(char::is_alphabetic)
            && !words.contains(['{', '}', '|', '*', '='])
            && !complex::starts(words)
    };
    filled_lines(text).next().filter(is_heading)?;
    let mut sections = Vec::new();
    let mut headings = filled_lines(text).filter(is_heading).peekable();
    while let Some(heading) = headings.next().filter(|_| sections.len() <= 2) {
        let below = &onward(text, heading)[heading.len()..];
        let body = headings
            .peek()
            .map_or(below, |next| before(below, next))
            .trim();
        if !body.is_empty() {
            let heading = heading.to_lowercase();
            let says = |words: &[&str]| words.iter().any(|word| heading.contains(word));
            sections.push((
                says(&["base", "param"]) && !says(&["sol", "root"]),
                start(body)?,
            ));
        }
    }
    match sections[..] {
        [(true, base), (false, roots)] | [(false, roots), (true, base)] => Some((base, roots)),
        _ => None,
    }
}

fn points(mut text: &str, wanted: Wanted) -> Result<Contents, Fault> {
    let mut parameters = None;
    // solveFamily returns (parameters, solutions).
    if let Some(pair) = text
        .strip_prefix('(')
        .filter(|pair| pair.starts_with("point") && pair.contains("pointArray"))
    {
        let rest = after_argument(pair);
        parameters = Some(binary_values(before(pair, rest))?);
        let solutions = symbol(rest, ",")?;
        text = before(solutions, after_argument(solutions));
    }
    let mut scanner = Scanner {
        is_binary: wanted.is_sweep(),
        ..Scanner::default()
    };
    scanner
        .value(text)
        .map_err(|fault| fault.unless_closed(text, '{', '}'))?;
    let mut rows = scanner.rows;
    // In `{{{re, im}, …}, …}`, each point has a pair for each coordinate.
    if let [pairs] = scanner.group_sizes[..]
        && pairs > 0
        && wanted
            .dimension()
            .map_or(pairs > 1, |needed| needed == pairs)
        && rows.width() == 2
        && rows.is_real()
        && !scanner.has_words
    {
        rows.regroup(2 * pairs);
        rows.pair_up();
        if pairs == 2 {
            rows.warnings.push(
                "each innermost {a, b} was read as the number a + b*ii, and not as a point"
                    .to_owned(),
            );
        }
    }
    if scanner.unnamed > 0 {
        rows.warnings.push(format!(
            "the display dropped {}, shown only by name; save them all with toExternalString",
            count(scanner.unnamed, "point"),
        ));
    }
    if scanner.failed > 0 {
        rows.warnings.push(format!(
            "{} with no coordinates left out",
            count(scanner.failed, "failed path")
        ));
    }
    // A flat list of numbers is one point, or as many points as numbers in one unknown.
    rows.is_matrix |= wanted.dimension() == Some(1);
    if matches!(wanted, Wanted::Parameters(_))
        && parameters.is_none()
        && (rows.len() == 1 || rows.width() == 1)
    {
        parameters = Some(binary_values(text)?);
    }
    let mut contents = rows.finish(wanted);
    contents.parameters = parameters;
    Ok(contents)
}

/// The exact values of a list. For a coefficient, the difference between `.1` and `.1p53` matters.
fn binary_values(text: &str) -> Result<Vec<Gaussian>, Fault> {
    let mut scanner = Scanner {
        values: Some(Vec::new()),
        ..Scanner::default()
    };
    scanner.value(text)?;
    Ok(scanner.values.unwrap_or_default())
}

#[derive(Default)]
struct Scanner {
    rows: Rows,
    /// Each number as Macaulay2 holds it, if that is asked for.
    values: Option<Vec<Gaussian>>,
    /// Whether the rows get those values too.
    is_binary: bool,
    calculator: crate::model::Calculator,
    /// Points that are shown only by name.
    unnamed: usize,
    failed: usize,
    /// Whether a word such as `point` says what a list is.
    has_words: bool,
    /// The numbers of rows in the lists just inside the outermost, once for each run of equal ones.
    group_sizes: Vec<usize>,
}

impl Scanner {
    fn value(&mut self, text: &str) -> Result<(), Fault> {
        if !text.starts_with('|') && !text.starts_with("+-") {
            return self.lists(text);
        }
        self.rows.is_matrix = true;
        for line in filled_lines(text).filter(|line| !line.starts_with("+-")) {
            let cells = line
                .strip_prefix('|')
                .ok_or_else(|| Fault::expected(line, "`|`"))?;
            let cells = cells
                .strip_suffix('|')
                .ok_or_else(|| Fault::expected(&line[line.len()..], "`|`"))?;
            if cells.trim_start().starts_with(['{', '(', '[']) {
                self.lists(cells)?;
                continue;
            }
            for cell in cells
                .split(['|', ' ', '\t'])
                .filter(|cell| !cell.is_empty())
            {
                self.number(cell)?;
            }
            self.rows.end(line)?;
        }
        Ok(())
    }

    fn number<'a>(&mut self, input: &'a str) -> Result<&'a str, Fault> {
        let (rest, mut z) = complex(input)?;
        let next = rest.trim_start();
        if !next.is_empty() && !next.starts_with([',', '}', ')']) && !next.starts_with("--") {
            return Err(Fault::expected(next, "`,` or `}`"));
        }
        if let Some(values) = &mut self.values {
            let value = binary(before(input, rest), &z)?;
            self.calculator.charge(crate::model::exact::bits(&value))?;
            values.push(value);
        }
        if self.is_binary && z.re.is_finite() && z.im.is_finite() {
            let value = binary(before(input, rest), &z)?;
            self.calculator.charge(crate::model::exact::bits(&value))?;
            for (part, exact) in [(&mut z.re, value.re), (&mut z.im, value.im)] {
                if !part.is_zero() {
                    *part = exact.into();
                }
            }
        }
        self.rows.push(z).map(|()| rest)
    }

    /// Nested lists. Each innermost one that holds numbers is a row.
    fn lists(&mut self, mut rest: &str) -> Result<(), Fault> {
        let (mut closers, mut grouped) = (Vec::new(), 0);
        loop {
            rest = skip(rest, true);
            let Some(next) = rest.chars().next() else {
                return match closers.pop() {
                    Some(closer) => Err(Fault::expected(rest, &format!("`{closer}`"))),
                    None => Ok(()),
                };
            };
            let key = || {
                number::natural(rest)
                    .ok()
                    .and_then(|(after, _)| after.trim_start().strip_prefix("=>"))
            };
            rest = match next {
                ',' | ';' => &rest[1..],
                '{' | '(' if self.rows.is_open() => return Err(Fault::expected(rest, "a number")),
                '{' | '(' => {
                    open(&mut closers, if next == '{' { '}' } else { ')' }, rest)?;
                    &rest[1..]
                }
                '}' | ')' if closers.pop() == Some(next) => {
                    if closers.len() == 1 || closers.is_empty() && self.rows.is_open() {
                        let size =
                            self.rows.len() - std::mem::replace(&mut grouped, self.rows.len());
                        let size = if self.rows.is_open() { 0 } else { size };
                        if self.group_sizes.last() != Some(&size) {
                            self.group_sizes.push(size);
                        }
                    }
                    self.rows.end(rest)?;
                    &rest[1..]
                }
                '[' => self.failed_path(rest)?,
                _ if complex::starts(rest) && !closers.is_empty() => {
                    key().map_or_else(|| self.number(rest), Ok)?
                }
                _ => self.word(rest, &mut closers)?,
            };
        }
    }

    /// Skips a status such as `[M,t=.999998]`.
    fn failed_path<'a>(&mut self, input: &'a str) -> Result<&'a str, Fault> {
        let is_status =
            input[1..].starts_with(|c: char| c.is_ascii_uppercase()) || input.starts_with("[0]");
        let rest = input
            .split_once(']')
            .filter(|_| is_status)
            .map(|(_, rest)| rest);
        self.failed += 1;
        rest.ok_or_else(|| Fault::new(input, INTERVAL))
    }

    fn word<'a>(&mut self, input: &'a str, closers: &mut Vec<char>) -> Result<&'a str, Fault> {
        let (rest, word) = word(input).map_err(|_| Fault::expected(input, "a number or a list"))?;
        let next = rest.trim_start();
        self.has_words = true;
        if let Some(value) = next.strip_prefix("=>") {
            return Ok(if word == "Coordinates" {
                value
            } else {
                after_argument(value)
            });
        }
        self.rows.is_matrix |= MATRICES.contains(&word);
        if word == "map" {
            open(closers, ')', input)?;
            let second = symbol(after_argument(symbol(next, "(")?), ",")?;
            symbol(after_argument(second), ",")
        } else if CONTAINERS.contains(&word) || MATRICES.contains(&word) {
            Ok(rest)
        } else if word == "interval" {
            Err(Fault::new(input, INTERVAL))
        } else if next.starts_with([',', '}']) && closers.len() == 1 && !self.rows.is_open() {
            self.unnamed += 1;
            Ok(rest)
        } else {
            Err(Fault::expected(input, "a number or a list"))
        }
    }
}

const INTERVAL: &str = "an interval is not a coordinate; save the midpoints instead";

fn open(closers: &mut Vec<char>, closer: char, at: &str) -> Result<(), Fault> {
    closers.push(closer);
    match closers.len() > crate::limits::NESTING {
        true => Err(Fault::new(at, "the nesting is above the limit")),
        false => Ok(()),
    }
}

/// The binary value of a number written as `text`, whose decimal value is `z`.
fn binary(text: &str, z: &num_complex::Complex<crate::Real>) -> Result<Gaussian, Fault> {
    let exact = number::gaussian(z).ok_or_else(|| Fault::new(text, "this value is not finite"))?;
    let stated = text
        .split('p')
        .nth(1)
        .and_then(|rest| number::natural(rest).ok());
    let bits = match stated {
        Some((_, bits)) => (bits as u64).clamp(1, crate::limits::CONSTANT_BITS / 2),
        None if text.contains(['.', 'e', 'E']) => 53,
        None => return Ok(exact),
    };
    let round = |part| crate::model::exact::round_to_bits(part, bits);
    Ok(Gaussian::new(round(&exact.re), round(&exact.im)))
}
