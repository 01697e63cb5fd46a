//! The polynomials of a PHCpack file.

use super::solutions::is_counts;
use crate::syntax::dialect::{Dialect, Powers};
use crate::syntax::expression::unexpected;
use crate::syntax::phcpack::{is_rounded, misread, name, tokens};
use crate::syntax::program::Program;
use crate::syntax::words::Words;
use crate::syntax::{At, Fault, before, filled_lines, number, onward};
use crate::{Contents, count};
use nom::Parser;
use std::borrow::Cow;

const DIALECT: Dialect = Dialect {
    name: |input| name.map(Cow::Borrowed).parse(input),
    space: |input, _| input.trim_start(),
    exponent_marks: "eE",
    powers: Powers::Ambiguous,
    double_star: true,
    juxtaposition: false,
    imaginary_units: &["i", "I"],
    pi: &[],
    functions: &[],
    declares_on_use: true,
    advice: "",
};

/// The text from the line of counts, if a polynomial and its `;` follow.
pub(super) fn start(text: &str) -> Option<&str> {
    let line = filled_lines(text)
        .take(20)
        .find(|line| line.starts_with(|c: char| c.is_ascii_digit()))
        .filter(|line| is_counts(line))?;
    let start = onward(text, line);
    let body = start[line.len()..].trim_start();
    // A list of points fails at its first pair, however long the file is.
    let sample = &body[..body.floor_char_boundary(2000)];
    let first = sample.split(';').next().unwrap_or(sample);
    let mut words = first.split(|c: char| !c.is_alphanumeric() && c != '.');
    let has_name =
        words.any(|word| word.starts_with(char::is_alphabetic) && number::real(word).is_err());
    (has_name
        && !first.contains([':', '=', '#', '%', ','])
        && (sample.contains(';') || first.contains(['*', '^'])))
    .then_some(start)
}

/// Reads as many polynomials as the first line announces. What follows them is notes.
pub(super) fn read(text: &str, is_report: bool, rounded: bool) -> Result<Contents, Fault> {
    let (line, mut rest) = text.split_once('\n').unwrap_or((text, ""));
    let mut counts = Words(line);
    let equations: usize = counts.integer("the number of polynomials")?;
    let variables = if counts.peek().is_empty() {
        equations
    } else {
        counts.integer("the number of variables")?
    };
    let (mut program, body) = (Program::default(), rest);
    program.is_rounded = rounded;
    for _ in 0..equations {
        let (after, value) = DIALECT.expression(rest, &mut program)?;
        program.equation(value).at(rest)?;
        rest = after.strip_prefix(';').ok_or_else(|| {
            if after.is_empty() {
                Fault::expected(after, "`;`")
            } else {
                unexpected(after)
            }
        })?;
    }
    let found = program.builder.system().variables();
    if found.len() != variables {
        let cause = format!(
            "this announces {}, but the polynomials have {}: {}",
            count(variables, "variable"),
            found.len(),
            crate::list(found)
        );
        return Err(Fault::new(line, cause));
    }
    let polynomials = before(body, rest);
    let mut contents = program.into_contents()?;
    if !contents.system.iter().all(crate::System::is_rational) {
        let cause = "a fractional or variable exponent is not polynomial, and PHCpack has none";
        return Err(Fault::new(polynomials, cause));
    }
    if starts_with_polynomial(rest) {
        let announced = count(equations, "polynomial");
        // With no notes or solutions below it, the count is more likely out of date.
        if rest.trim_end().ends_with(';') {
            return Err(Fault::new(
                rest.trim_start(),
                format!("only {announced} announced"),
            ));
        }
        contents.warnings.push(format!(
            "the first line announces {announced}, so what follows was left out, as PHCpack leaves \
             it out; if it is an equation, correct the count"
        ));
    }
    if !is_report {
        contents.warn_if_rounded();
    } else if tokens(polynomials).any(is_rounded) {
        let warning = "a report repeats the system with coefficients rounded to 15 digits; \
                       name PHCpack's input file to certify the system as you wrote it";
        contents.warnings.push(warning.to_owned());
    }
    if let Some((form, remedy)) = misread(polynomials) {
        contents.warnings.push(format!(
            "the system is read as written, but PHCpack 2.4 misreads {form}, \
             so it may have solved another; {remedy}"
        ));
    }
    Ok(contents)
}

fn starts_with_polynomial(text: &str) -> bool {
    let parsed = DIALECT.expression(text, &mut Program::default());
    parsed.is_ok_and(|(rest, _)| rest.starts_with(';'))
}
