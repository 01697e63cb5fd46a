//! The statements that are read: equations, variables, a call that solves them, and solutions.

use super::text::{ARROWS, EQUALS, Place, any_of, expression, variable, word};
use crate::syntax::dialect::Dialect;
use crate::syntax::formula::{self, Formulas};
use crate::syntax::named::NamedRows;
use crate::syntax::program::{Program, Value};
use crate::syntax::{At, Fault, expect, number, symbol};
use crate::{Contents, System, Wanted, limits, simplified};
use std::collections::{BTreeSet, HashSet};

const DIALECT: Dialect = Dialect {
    advice: "",
    ..formula::DIALECT
};
const SOLVERS: [&str; 4] = ["Solve", "NSolve", "SolveValues", "NSolveValues"];
const SAVE: &str = "save the equations with Put[equations, \"system.m\"]";

/// The name that a statement assigns to, and its value. `In[1]:=` and `Out[1]=` are passed over.
pub(super) fn value(statement: &str) -> (Option<&str>, &str) {
    let label = any_of(statement, &["In[", "Out["]).ok();
    let statement = label
        .and_then(|rest| rest.split_once('='))
        .map_or(statement, |parts| parts.1);
    let assignment = word(statement).ok().and_then(|(rest, name)| {
        let value = symbol(rest, "=")
            .ok()
            .filter(|rest| !rest.starts_with('='))?;
        Some((Some(name), value.trim_start()))
    });
    assignment.unwrap_or((None, statement.trim_start()))
}

pub(super) fn is_rules(value: &str) -> bool {
    let first = symbol(value, "{").map(|rest| symbol(rest, "{").unwrap_or(rest));
    first
        .and_then(variable)
        .is_ok_and(|(rest, _)| any_of(rest, &ARROWS).is_ok())
}

/// The text from the first argument on, if a value calls a solver.
pub(super) fn solve_call(value: &str) -> Option<&str> {
    let (rest, name) = word(value).ok()?;
    rest.strip_prefix('[').filter(|_| SOLVERS.contains(&name))
}

/// Reads a list in braces, which is not empty.
fn list<'a>(
    input: &'a str,
    mut item: impl FnMut(&'a str) -> Result<&'a str, Fault>,
) -> Result<&'a str, Fault> {
    let mut rest = symbol(input, "{")?;
    loop {
        rest = item(rest.trim_start())?.trim_start();
        match rest.strip_prefix(',') {
            Some(next) => rest = next,
            None => return symbol(rest, "}").map_err(|_| Fault::expected(rest, "`,` or `}`")),
        }
    }
}

#[derive(Default)]
struct Reader<'a> {
    /// Each equation's place, and the expression that must vanish.
    equations: Vec<(&'a str, String)>,
    /// The names in the equations.
    used: BTreeSet<String>,
    /// The unknowns, if they are listed.
    unknowns: Vec<String>,
    /// The names that the equations and the unknowns were assigned to.
    equations_name: Option<&'a str>,
    unknowns_name: Option<&'a str>,
    /// The argument by which a solver was given the unknowns.
    solved_for: Option<&'a str>,
    assigned: Vec<&'a str>,
    solutions: NamedRows,
    formulas: Formulas,
}

pub(super) fn read(mut text: &str, wanted: Wanted, is_rounded: bool) -> Result<Contents, Fault> {
    let mut reader = Reader::default();
    while !text.is_empty() {
        let mut rest = reader.statement(text)?.trim_start_matches([' ', '\t']);
        while let Some(Ok((after, "N" | "InputForm"))) = rest.strip_prefix("//").map(word) {
            rest = after.trim_start_matches([' ', '\t']);
        }
        if !rest.is_empty() && !rest.starts_with([';', '\n']) {
            return Err(Fault::expected(rest, "the end of the statement"));
        }
        text = rest.trim_start_matches([';', ' ', '\t', '\n']);
    }
    let system = (!reader.equations.is_empty()).then(|| reader.system(is_rounded));
    let mut contents = match reader.solutions.rows.len() {
        0 => Contents::default(),
        _ => reader.formulas.finish(reader.solutions.finish(), wanted)?,
    };
    (contents.system, contents.is_rounded) = (system.transpose()?, is_rounded);
    contents.warn_if_rounded();
    Ok(contents)
}

impl<'a> Reader<'a> {
    fn statement(&mut self, statement: &'a str) -> Result<&'a str, Fault> {
        let (name, value) = value(statement);
        if let Some(name) = name {
            if self.assigned.contains(&name) {
                return Err(Fault::new(
                    name,
                    format!("`{name}` is assigned twice; {SAVE}"),
                ));
            }
            self.assigned.push(name);
        }
        let first = symbol(value, "{").and_then(variable);
        if is_rules(value) {
            self.rules(value, value.len() == statement.len())
        } else if let Some(arguments) = solve_call(value) {
            self.solve(arguments)
        } else if name.is_some() && first.is_ok_and(|(rest, _)| any_of(rest, &[",", "}"]).is_ok()) {
            self.unknowns_name = name;
            self.unknowns(value)
        } else {
            self.equations_name = name;
            self.equations(value, Place::Statement)
        }
    }

    /// A list of solutions, or one. Only bare single solutions may follow each other.
    fn rules(&mut self, input: &'a str, is_bare: bool) -> Result<&'a str, Fault> {
        let is_list = symbol(input, "{").is_ok_and(|rest| symbol(rest, "{").is_ok());
        if self.solutions.rows.len() > 0 && (is_list || !is_bare) {
            let cause = "this is a second list of solutions; keep only one in the file";
            return Err(Fault::new(input, cause));
        }
        match is_list {
            true => list(input, |solution| self.solution(solution)),
            false => self.solution(input),
        }
    }

    fn solution(&mut self, input: &'a str) -> Result<&'a str, Fault> {
        let rest = list(input, |rule| {
            let (rest, name) = variable(rule)?;
            let at = any_of(rest, &ARROWS)?.trim_start();
            let (rest, value) = expression(at, Place::Rule)?;
            if let Some(free) = value.variables.first() {
                let cause = format!("this depends on `{free}`, so it is no isolated solution");
                return Err(Fault::new(at, cause));
            }
            let value = self
                .formulas
                .value(&value.text)
                .map_err(|fault| fault.moved_to(at))?;
            self.solutions.push(&name, value, rule).map(|()| rest)
        })?;
        self.solutions.end(input).map(|()| rest)
    }

    /// The arguments of a solver: equations, unknowns, and options that leave the system as it is.
    fn solve(&mut self, arguments: &'a str) -> Result<&'a str, Fault> {
        let named = |input: &'a str, name| word(input).ok().filter(|found| Some(found.1) == name);
        let mut rest = match named(arguments, self.equations_name) {
            Some((rest, _)) => rest,
            None => self.equations(arguments.trim_start(), Place::List)?,
        };
        if let Ok(second) = symbol(rest, ",")
            && option(second).is_err()
        {
            self.solved_for = Some(second.trim_start());
            rest = match named(second, self.unknowns_name) {
                Some((rest, _)) => rest,
                None => self.unknowns(second.trim_start())?,
            };
        }
        while let Ok(next) = symbol(rest, ",") {
            rest = option(next)?;
        }
        symbol(rest, "]")
    }

    fn unknowns(&mut self, input: &'a str) -> Result<&'a str, Fault> {
        if !self.unknowns.is_empty() {
            return Err(Fault::new(
                input,
                format!("this is a second list of variables; {SAVE}"),
            ));
        }
        let mut unknown = |input| {
            let (rest, name) = variable(input)?;
            self.unknowns.push(name);
            within_limit(self.unknowns.len(), input).map(|()| rest)
        };
        match input.starts_with('{') {
            true => list(input, unknown),
            false => unknown(input),
        }
    }

    fn equations(&mut self, input: &'a str, place: Place) -> Result<&'a str, Fault> {
        if !self.equations.is_empty() {
            let cause = format!("only one list of equations is read, and nothing else; {SAVE}");
            return Err(Fault::new(input, cause));
        }
        match input.starts_with('{') {
            true => list(input, |item| self.conjunction(item, Place::List)),
            false => self.conjunction(input, place),
        }
    }

    /// Equations with `&&` between them.
    fn conjunction(&mut self, mut input: &'a str, place: Place) -> Result<&'a str, Fault> {
        loop {
            let (rest, left) = expression(input, place)?;
            let right = any_of(rest, &EQUALS).map_err(|_| {
                Fault::new(
                    input,
                    format!("only equations `left == right` are read; {SAVE}"),
                )
            })?;
            let (rest, right) = expression(right, place)?;
            self.used
                .extend(left.variables.into_iter().chain(right.variables));
            self.equations.push(match &*right.text {
                "0" => (input, left.text),
                right => (input, format!("({})-({right})", left.text)),
            });
            within_limit(self.equations.len().max(self.used.len()), input)?;
            let Some(next) = rest.strip_prefix("&&") else {
                return Ok(rest);
            };
            input = next.trim_start();
        }
    }

    /// Names that are not among listed unknowns are parameters.
    fn system(&self, is_rounded: bool) -> Result<System, Fault> {
        if let Some(name) = self.assigned.iter().find(|name| self.used.contains(**name)) {
            let cause = format!("`{name}` is assigned a value, and is in the equations; {SAVE}");
            return Err(Fault::new(name, cause));
        }
        let listed: HashSet<_> = self.unknowns.iter().collect();
        let mut others: Vec<_> = self
            .used
            .iter()
            .filter(|name| !listed.contains(name))
            .collect();
        let unused = self.unknowns.iter().find(|name| !self.used.contains(*name));
        match (self.solved_for, unused, self.unknowns_name) {
            (Some(at), Some(name), _) => {
                let cause = format!("`{name}` is solved for, but is no variable of the equations");
                return Err(Fault::new(at, cause));
            }
            (None, _, Some(list)) if unused.is_some() || !others.is_empty() => {
                let cause = format!(
                    "`{list}` may or may not list the unknowns; give them to NSolve[equations, unknowns]"
                );
                return Err(Fault::new(list, cause));
            }
            _ => {}
        }
        others.sort_by_cached_key(|name| alphabetical(name));
        let mut program = Program::default();
        program.is_rounded = is_rounded;
        for name in self.unknowns.iter().chain(others) {
            let node = match listed.is_empty() || listed.contains(name) {
                true => program.builder.variable(name),
                false => program.builder.parameter(name),
            };
            program.define(name, Value::Node(node))?;
        }
        for (at, text) in &self.equations {
            let value = DIALECT.whole(text, &mut program);
            program
                .equation(value.map_err(|fault| fault.moved_to(at))?)
                .at(at)?;
        }
        let mut system = program.finish()?;
        simplified::check(&system, "Mathematica", listed.is_empty())
            .map_err(|fault| fault.moved_to(self.equations[0].0))?;
        system.reserve(self.assigned.iter().copied());
        Ok(system)
    }
}

/// A domain or a precision.
fn option(input: &str) -> Result<&str, Fault> {
    let digits = |input| expect(input, "a precision", number::natural).map(|(rest, _)| rest);
    match word(input) {
        Ok((rest, "Reals" | "Complexes")) => Ok(rest),
        Ok((rest, "WorkingPrecision")) => digits(any_of(rest, &ARROWS)?),
        _ => digits(input).map_err(|_| {
            Fault::new(
                input.trim_start(),
                format!("this argument is not understood; {SAVE}"),
            )
        }),
    }
}

fn within_limit(number: usize, at: &str) -> Result<(), Fault> {
    match number > limits::NAMES {
        true => Err(Fault::new(
            at,
            "the number of names or equations is above the limit",
        )),
        false => Ok(()),
    }
}

/// The order of names, in which `x2` comes before `x10`.
fn alphabetical(name: &str) -> (String, Vec<usize>) {
    let numbers = name
        .split(|c: char| !c.is_ascii_digit())
        .flat_map(str::parse);
    let stem = name
        .split(|c: char| c.is_ascii_digit())
        .next()
        .unwrap_or(name);
    (stem.to_lowercase(), numbers.collect())
}
