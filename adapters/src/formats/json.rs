//! The JSON form that plugins print.

use super::certificate;
use crate::syntax::plain::DIALECT;
use crate::syntax::program::{Program, Value};
use crate::syntax::rows::Rows;
use crate::syntax::{At, Fault, number};
use crate::wording::printable;
use crate::{Adapter, Contents, Error, Holds, Real, Source, System, Wanted};
use num_complex::Complex;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::HashMap;

const FORMAT: &str = "polycert-input";
const VERSION: u64 = 1;

pub(crate) struct Json;

#[derive(Deserialize)]
struct Stamp {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<'a> {
    #[serde(rename = "format")]
    _format: serde::de::IgnoredAny,
    #[serde(rename = "version")]
    _version: serde::de::IgnoredAny,
    variables: Option<Vec<String>>,
    #[serde(default)]
    parameters: Vec<String>,
    #[serde(default)]
    groups: Vec<Group>,
    #[serde(default)]
    definitions: Vec<(String, String)>,
    equations: Option<Vec<String>>,
    #[serde(borrow)]
    parameter_values: Option<&'a RawValue>,
    #[serde(borrow)]
    points: Option<Vec<&'a RawValue>>,
    #[serde(default)]
    warnings: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    variables: Vec<String>,
    #[serde(default)]
    projective: bool,
}

impl Adapter for Json {
    fn name(&self) -> &str {
        "polycert-json"
    }

    fn description(&self) -> &str {
        "the JSON form that plugins print: a system, points, or both"
    }

    /// Claims every JSON object, so that no other adapter finds a system quoted in a report.
    fn detect(&self, source: &Source) -> Option<Holds> {
        let head = source.head();
        head.trim_start()
            .strip_prefix('{')
            .filter(|rest| rest.trim_start().starts_with('"'))?;
        let has = |key: &str| head.contains(&format!("\"{key}\""));
        let is_whole = source.size() <= head.len() as u64;
        Some(
            match (
                has(FORMAT),
                has("equations"),
                has("points") || has("parameter_values"),
            ) {
                (false, ..) => Holds::Other,
                (true, false, true) if is_whole => Holds::Points,
                (true, true, _) if is_whole && !has("points") => Holds::System,
                (true, ..) => Holds::Both,
            },
        )
    }

    fn read(&self, source: &Source, _: Wanted) -> Result<Contents, Error> {
        source.parse(|text| read(text, source.is_rounded))
    }
}

/// Parses JSON, and places a fault in `text`.
pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(cause, _)| cause);
        let line = text
            .lines()
            .nth(error.line().saturating_sub(1))
            .unwrap_or(text);
        match error.is_eof() {
            true => Fault::new(&text[text.len()..], "the JSON is cut short").incomplete(),
            false => Fault::new(
                &line[line.floor_char_boundary(error.column().saturating_sub(1))..],
                cause,
            ),
        }
    })
}

fn read(text: &str, is_rounded: bool) -> Result<Contents, Fault> {
    let stamp: Stamp = parse(text)?;
    if stamp.format.as_deref() == Some(certificate::FORMAT) {
        return certificate::read(text);
    }
    if stamp.format.as_deref() != Some(FORMAT) {
        return Err(Fault::general(format!(
            "this JSON is not input for polycert: that is an array of points, or an object with \
             \"format\": \"{FORMAT}\""
        )));
    }
    if stamp.version != Some(VERSION) {
        return Err(Fault::general(format!(
            "\"version\" must be {VERSION}, the only one that this polycert knows"
        )));
    }
    let document: Document = parse(text)?;
    let mut contents = Contents::default();
    if let Some(points) = &document.points {
        let mut rows = Rows::default();
        points.iter().try_for_each(|point| row(point, &mut rows))?;
        contents = rows.finish(Wanted::Everything);
    }
    if let Some(values) = document.parameter_values {
        let mut rows = Rows::default();
        row(values, &mut rows)?;
        contents.parameters = Some(number::exact_values(
            &rows.finish(Wanted::Everything).points.unwrap_or_default(),
        )?);
    }
    contents.system = document
        .equations
        .as_deref()
        .map(|equations| system(&document, equations, is_rounded))
        .transpose()?;
    contents.is_rounded = is_rounded;
    if let Some((names, points)) = document.variables.as_ref().zip(contents.points.as_ref())
        && !points.is_empty()
        && names.len() != points.dimension()
    {
        return Err(crate::wrong_dimension(points.dimension(), names.len()).into());
    }
    let warnings = document.warnings.iter();
    contents.warnings = warnings.map(|text| printable(text).into_owned()).collect();
    contents.coordinates = document.variables;
    contents.warn_if_rounded();
    Ok(contents)
}

/// A number with every digit, in quotes or not.
pub(crate) fn part(value: &RawValue) -> Result<Real, Fault> {
    match number::real(value.get().trim_matches('"'))? {
        ("", number) => Ok(number),
        (rest, _) => Err(Fault::expected(rest, "the end of the number")),
    }
}

fn row(point: &RawValue, rows: &mut Rows) -> Result<(), Fault> {
    let coordinates: Vec<&RawValue> = parse(point.get())?;
    if coordinates.is_empty() {
        return Err(Fault::new(point.get(), "this list is empty"));
    }
    for coordinate in coordinates {
        rows.push(match coordinate.get().starts_with('[') {
            true => parse(coordinate.get())
                .and_then(|[re, im]: [&RawValue; 2]| Ok(Complex::new(part(re)?, part(im)?)))?,
            false => Complex::new(part(coordinate)?, crate::syntax::complex::zero()),
        })?;
    }
    rows.end(point.get())
}

fn system(document: &Document, equations: &[String], is_rounded: bool) -> Result<System, Fault> {
    let variables = document
        .variables
        .as_ref()
        .ok_or_else(|| Fault::general("\"equations\" needs \"variables\""))?;
    let mut program = Program::default();
    (program.reads_radii, program.is_rounded) = (true, is_rounded);
    for name in variables {
        let node = program.builder.variable(name);
        program.define(name, Value::Node(node))?;
    }
    for name in &document.parameters {
        let node = program.builder.parameter(name);
        program.define(name, Value::Node(node))?;
    }
    let positions: HashMap<_, _> = variables.iter().zip(0..).collect();
    for group in &document.groups {
        let position = |name| {
            positions
                .get(name)
                .copied()
                .ok_or_else(|| Fault::general(format!("`{name}` in a group is not a variable")))
        };
        program.builder.group(
            group
                .variables
                .iter()
                .map(position)
                .collect::<Result<_, _>>()?,
            group.projective,
        );
    }
    for (name, body) in &document.definitions {
        let value = DIALECT
            .whole(body, &mut program)
            .map_err(|fault| fault.within(&format!("the definition of `{name}`"), body))?;
        program.define(name, value)?;
    }
    for (number, body) in (1..).zip(equations) {
        let value = DIALECT
            .whole(body, &mut program)
            .map_err(|fault| fault.within(&format!("equation {number}"), body))?;
        program.equation(value).at(body)?;
    }
    program.finish()
}
