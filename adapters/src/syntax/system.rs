//! Reads a system in the plain format. It is the only parser of systems that a certificate relies on.

use super::dialect::skip;
use super::expression::unexpected;
use super::plain::{DIALECT, is_built_in, name, unquoted};
use super::program::{Program, Value};
use super::{At, Fault, Parsed, Token, expect, filled_lines, onward};
use crate::model::Operation;
use crate::{Contents, Error, Node, System};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while};
use nom::character::complete::{char, space0};
use nom::combinator::value;
use nom::sequence::terminated;
use std::collections::HashSet;

impl System {
    /// Reads a system in the plain format, and in no other.
    ///
    /// # Errors
    /// If the text is not such a system.
    #[doc(hidden)]
    pub fn parse_plain(text: &str) -> Result<Self, Error> {
        let contents = system(text, false).map_err(|fault| fault.locate(text))?;
        Ok(contents.system.unwrap_or_default())
    }

    /// As [`System::parse_plain`], where a definition may serve only these conditions, and the text
    /// may have no `where:` line.
    ///
    /// # Errors
    /// If the text is not such a system.
    #[doc(hidden)]
    pub fn parse_plain_for(text: &str, conditions: &[String]) -> Result<Self, Error> {
        let contents = system_for(text, false, conditions).map_err(|fault| fault.locate(text))?;
        let system = contents.system.unwrap_or_default();
        match system.conditions.is_empty() {
            true => Ok(system),
            false => Err(Error::new(
                "a `where:` line cannot be part of a certificate's system",
            )),
        }
    }
}

pub(crate) fn declares_variables(line: &str) -> bool {
    matches!(heading(line), Ok((_, Heading::Variables)))
}

#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Variables,
    Parameters,
    Group { projective: bool },
}

fn heading(input: &str) -> Token<'_, Heading> {
    let word = alt((
        value(Heading::Variables, tag_no_case("variables")),
        value(Heading::Parameters, tag_no_case("parameters")),
        value(Heading::Group { projective: false }, tag_no_case("group")),
        value(
            Heading::Group { projective: true },
            tag_no_case("projective"),
        ),
    ));
    terminated(word, (space0, char(':'))).parse(input)
}

/// The conditions on a `where:` line, and the text after them.
fn where_line(input: &str) -> Option<(&str, &str)> {
    let start: Token<_> = (tag_no_case("where"), space0, char(':'), space0).parse(input);
    let (rest, _) = start.ok()?;
    Some(rest.split_at(rest.find(['#', '\n']).unwrap_or(rest.len())))
}

/// The text from the first heading on. What is above it may be a title, but no polynomial.
fn below_title(text: &str) -> Result<&str, Fault> {
    for line in filled_lines(text) {
        if heading(line).is_ok() || where_line(line).is_some() {
            return Ok(onward(text, line));
        }
        let is_where = line
            .get(..6)
            .is_some_and(|word| word.eq_ignore_ascii_case("where "));
        if is_where && line.contains(['<', '>', '≤', '≥', '≠']) {
            return Err(Fault::new(line, "a condition needs a colon: `where: …`"));
        }
        if !line.starts_with('#') && line.contains(['^', '*', '+']) && !line.starts_with("**") {
            return Err(Fault::new(
                line,
                "the line `variables: …` must come before the polynomials",
            ));
        }
    }
    Err(Fault::general("there is no line `variables: …`"))
}

pub(crate) fn system(text: &str, is_rounded: bool) -> Result<Contents, Fault> {
    system_for(text, is_rounded, &[])
}

fn system_for(text: &str, is_rounded: bool, conditions: &[String]) -> Result<Contents, Fault> {
    let mut program = Program::default();
    (program.reads_radii, program.is_rounded) = (true, is_rounded);
    let (mut definitions, mut declared) = (Vec::new(), HashSet::new());
    let (mut rest, mut own) = (below_title(text)?, Vec::new());
    while !rest.is_empty() {
        let mut assigned = terminated(name, (space0, char('=')));
        let after = if let Ok((names, heading)) = heading(rest) {
            declaration(names, heading, &mut declared, &mut program)?
        } else if let Some((line, after)) = where_line(rest) {
            own.push((
                line,
                line.trim_end().trim_end_matches([';', ',']).to_owned(),
            ));
            after
        } else if let Some((body, name)) =
            assigned.parse(rest).ok().filter(|(_, n)| !program.knows(n))
        {
            let (after, value) = DIALECT.expression(body, &mut program)?;
            program.define(name, value)?;
            definitions.push(name);
            after
        } else {
            equation(rest, &mut program)?
        };
        let end = skip(after.strip_prefix([';', ',']).unwrap_or(after), "#", false);
        if !end.is_empty() && !end.starts_with('\n') {
            return Err(unexpected(after));
        }
        rest = skip(end, "#", true);
    }
    let all = Vec::from_iter(own.iter().map(|(_, text)| text).chain(conditions));
    let needed: HashSet<_> = super::conditions::names(&all).into_iter().collect();
    // A written system keeps a name such as "pi" for the conditions that may come.
    let is_kept = |name: &str| name.starts_with('"') && is_built_in(&unquoted(name));
    let is_used = |name| program.is_used(name) || is_kept(name) || needed.contains(&unquoted(name));
    if let Some(name) = definitions.iter().find(|name| !is_used(name)) {
        let cause = format!(
            "`{name}` is defined but never used; to make this line an equation, leave out `{name} =`"
        );
        return Err(Fault::new(name, cause));
    }
    let mut contents = program.into_contents()?;
    if let Some(system) = &mut contents.system {
        super::conditions::attach(system, own)?;
    }
    Ok(contents)
}

fn equation<'a>(input: &'a str, program: &mut Program) -> Result<&'a str, Fault> {
    let (mut rest, mut value) = DIALECT.expression(input, program)?;
    if let Some(right) = rest.strip_prefix("==").or(rest.strip_prefix('=')) {
        let (after, right) = DIALECT.expression(right, program)?;
        value = program
            .combine(Operation::Subtract, value, right)
            .at(rest)?;
        rest = after;
    }
    program.equation(value).at(input)?;
    Ok(rest)
}

fn declaration<'a>(
    input: &'a str,
    heading: Heading,
    declared: &mut HashSet<String>,
    program: &mut Program,
) -> Result<&'a str, Fault> {
    let (rest, names) = names(input)?;
    let mut group = Vec::new();
    for name in names {
        let spelled = match name.starts_with('"') {
            true => {
                serde_json::from_str(name).map_err(|_| Fault::new(name, "a bad `\\` escape"))?
            }
            false => name.to_owned(),
        };
        let node = match heading {
            Heading::Variables => program.builder.variable(&spelled),
            Heading::Parameters => program.builder.parameter(&spelled),
            Heading::Group { .. } => {
                group.push(position(name, program)?);
                continue;
            }
        };
        program.define(name, Value::Node(node))?;
        // Once with quotes, and once without.
        if let Some(twice) = declared.replace(spelled) {
            return Err(Fault::new(name, format!("`{twice}` is declared twice")));
        }
    }
    if let Heading::Group { projective } = heading {
        program.builder.group(group, projective);
    }
    Ok(rest)
}

fn position(name: &str, program: &mut Program) -> Result<usize, Fault> {
    if let Some(Value::Node(id)) = program.look_up(name)
        && let Node::Variable(index) = program.builder.system().nodes()[id.index()]
    {
        return Ok(index as usize);
    }
    Err(Fault::new(
        name,
        format!("`{name}` is not in the `variables:` line above"),
    ))
}

/// The names on the rest of a line, separated by commas or blanks.
fn names(mut input: &str) -> Parsed<'_, Vec<&str>> {
    let mut names = Vec::new();
    loop {
        let separators: Token = take_while(|c| matches!(c, ',' | ';' | ' ' | '\t')).parse(input);
        input = skip(separators.map_or(input, |(rest, _)| rest), "#", false);
        if input.is_empty() || input.starts_with('\n') || names.len() > crate::limits::NAMES {
            return Ok((input, names));
        }
        let (rest, name) = expect(input, "a name", name)?;
        names.push(name);
        input = rest;
    }
}
