//! A `System` as Julia displays it.

use super::language::{export, is_name_part};
use crate::syntax::dialect::{Dialect, Powers};
use crate::syntax::program::{Program, Value};
use crate::syntax::{At, Fault, Token, expect, filled_lines, number, onward};
use crate::{Contents, System, simplified};
use nom::Parser;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, digit1, satisfy, space0, space1};
use nom::combinator::{opt, recognize};
use std::borrow::Cow;

const HEADER: &str = "System of length ";

pub(super) const ROUNDED: &str = "Julia shows floating-point coefficients rounded to 15 digits, so this is \
    probably not quite the system that was solved; save it without loss with save_for_polycert from polycert.jl";

const DIALECT: Dialect = Dialect {
    name: |input| name.map(Cow::Borrowed).parse(input),
    space: |input, _| input.trim_start_matches([' ', '\t']),
    exponent_marks: "eE",
    powers: Powers::Right,
    double_star: false,
    juxtaposition: true,
    imaginary_units: &["im"],
    pi: &["pi", "π"],
    functions: super::language::FUNCTIONS,
    declares_on_use: false,
    advice: "; it is not among the variables or parameters above",
};

/// Generated names hold a `#`.
fn name(input: &str) -> Token<'_> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_' || c == '#');
    recognize((first, take_while(|c| is_name_part(c) || c == '#'))).parse(input)
}

/// The first line that announces a system, from its number of equations on.
pub(super) fn header(text: &str) -> Option<&str> {
    let mut found = text.match_indices(HEADER).map(|(at, _)| text.split_at(at));
    let is_comment = |above: &str| {
        above
            .chars()
            .rev()
            .take(200)
            .take_while(|&c| c != '\n')
            .any(|c| c == '#')
    };
    found
        .find(|(above, _)| !is_comment(above))
        .map(|(_, rest)| &rest[HEADER.len()..])
}

/// The stated number and the names of a line such as `2 variables: x, y`.
fn declaration<'a>(line: &'a str, noun: &'static str) -> Option<(usize, &'a str)> {
    let groups = opt((tag(" ("), digit1, tag(" groups)")));
    let parsed: Token<_> = (
        number::natural,
        space1,
        tag(noun),
        groups,
        char(':'),
        space0,
    )
        .parse(line);
    parsed.ok().map(|(rest, (number, ..))| (number, rest))
}

/// Declares the names of such a line, and the groups that its brackets make.
fn declare(
    program: &mut Program,
    (stated, list): (usize, &str),
    are_variables: bool,
) -> Result<(), Fault> {
    let (mut rest, mut found, mut group) = (list, 0, Vec::new());
    while !rest.is_empty() {
        let (after, name) = expect(rest.trim_start_matches(['[', ' ']), "a name", name)?;
        let node = match are_variables {
            true => program.builder.variable(name),
            false => program.builder.parameter(name),
        };
        program.define(name, Value::Node(node))?;
        group.push(found);
        found += 1;
        if after.starts_with(']') && are_variables {
            program.builder.group(std::mem::take(&mut group), false);
        }
        rest = after.trim_start_matches([']', ',', ' ']);
    }
    match found == stated {
        true => Ok(()),
        false => Err(Fault::new(
            list,
            format!("{stated} names are announced, but {found} follow"),
        )),
    }
}

/// The solver takes a system for projective if it is homogeneous once it is multiplied out.
pub(super) fn mark_projective(system: &mut System) -> Result<(), Fault> {
    system.mark_if_homogeneous();
    match simplified::hides_homogeneity(system) {
        true => Err(Fault::general(
            "these equations are homogeneous once terms cancel, so Julia solves them in projective \
             space; write them without those terms",
        )),
        false => Ok(()),
    }
}

pub(super) fn read(text: &str) -> Result<Contents, Fault> {
    let start = header(text).unwrap_or(text);
    let (body, length) = expect(start, "the number of equations", number::natural)?;
    let end = &text[text.len()..];
    let mut lines = filled_lines(body).peekable();
    let mut program = Program::default();
    let line = lines.next().unwrap_or(end);
    let variables = declaration(line, "variables")
        .ok_or_else(|| Fault::expected(line, "a line `2 variables: x, y`"))?;
    declare(&mut program, variables, true)?;
    if let Some(parameters) = lines
        .peek()
        .and_then(|line| declaration(line, "parameters"))
    {
        declare(&mut program, parameters, false)?;
        lines.next();
    }
    let mut last = line;
    for done in 0..length {
        let missing = || {
            Fault::new(
                end,
                format!("{length} equations are announced, but only {done} follow"),
            )
        };
        last = lines.next().ok_or_else(missing)?;
        if last.contains(['…', '⋮']) {
            return Err(Fault::new(
                last,
                concat!(
                    "the display dropped part of the system and its points; ",
                    export!()
                ),
            ));
        }
        let value = DIALECT.whole(last, &mut program)?;
        program.equation(value).at(last)?;
    }
    let rest = &onward(text, last)[last.len()..];
    if let Some(line) = lines.next().filter(|line| {
        line.starts_with(['+', '*', '^']) || DIALECT.whole(line, &mut program).is_ok()
    }) {
        let cause = format!(
            "{length} equations are announced, but more lines follow; each must be on one line"
        );
        return Err(Fault::new(line, cause));
    }
    if let Some(second) =
        header(rest).filter(|second| !second.starts_with(crate::syntax::before(start, rest)))
    {
        return Err(Fault::new(
            second,
            "a second system is shown here; keep only one in the file",
        ));
    }
    let is_rounded = program
        .decimal_digits
        .is_some_and(|digits| (13..=17).contains(&digits));
    let mut system = program.finish()?;
    mark_projective(&mut system).map_err(|fault| fault.moved_to(start))?;
    let mut contents = Contents::from(system);
    if is_rounded {
        contents.warnings.push(ROUNDED.to_owned());
    }
    Ok(contents)
}
