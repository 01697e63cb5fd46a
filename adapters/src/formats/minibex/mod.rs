//! IBEX's Minibex files. Domains and inequalities become the system's conditions.

mod text;

use crate::model::Operation;
use crate::syntax::program::{Program, Value};
use crate::syntax::{At, Fault, Parsed, conditions, plain};
use crate::{Adapter, Contents, Error, Holds, Source, Wanted, limits};
use num_traits::ToPrimitive;
use text::{Shapes, after, entry, keyword, new_name, sign, space, spelt, word};

/// The most text that the conditions may take, since one domain may serve a long vector.
const CONDITION_BYTES: usize = 16 << 20;

pub(crate) struct Minibex;

impl Adapter for Minibex {
    fn name(&self) -> &str {
        "minibex"
    }

    fn description(&self) -> &str {
        "IBEX's systems, with their domains and inequalities"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        let head = source.head();
        let begins = |section| keyword(head, section).and_then(word).is_some();
        let is_named = (source.path().extension()).is_some_and(|end| end == "bch" || end == "mbx");
        let has_sections =
            begins("constants") || begins("variables") || is_named && begins("function");
        let has_constraints =
            head.len() > 60_000 || head.to_ascii_lowercase().contains("constraints");
        (has_sections && has_constraints && head.contains(';')).then_some(Holds::System)
    }

    fn read(&self, source: &Source, _: Wanted) -> Result<Contents, Error> {
        source.parse(|text| Reader::default().file(text))
    }
}

/// The ends of an interval in the plain format. `None` is for an infinite one.
type Ends = [Option<String>; 2];

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    shapes: Shapes<'a>,
    /// Each with its place.
    conditions: Vec<(&'a str, String)>,
    condition_bytes: usize,
    /// The names that lines among the constraints define.
    definitions: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn file(mut self, text: &'a str) -> Result<Contents, Fault> {
        let rest = match keyword(text, "constants") {
            Some(rest) => self.section(rest, Self::constant, "variables")?,
            None => keyword(text, "variables").ok_or_else(|| {
                let other = new_name(text, &self.shapes).err();
                other.unwrap_or_else(|| Fault::expected(space(text), "`Constants` or `Variables`"))
            })?,
        };
        let rest = self.section(rest, Self::variable, "constraints")?;
        let rest = space(self.section(rest, Self::constraint, "end")?);
        if !rest.is_empty() {
            return Err(Fault::expected(rest, "nothing after `end`"));
        }
        let is_idle = |name: &&&str| !self.program.is_used(&spelt(entry(name, None)));
        if let Some(name) = self.definitions.iter().find(is_idle) {
            let cause = format!(
                "`{name}` is defined but never used; if this is an equation, declare `{name}`"
            );
            return Err(Fault::new(name, cause));
        }
        // Any other condition implies this one.
        if self.conditions.is_empty() {
            self.conditions.push((text, "real".into()));
        }
        let mut system = self.program.finish()?;
        conditions::attach(&mut system, self.conditions)?;
        Ok(system.into())
    }

    /// Reads statements, and returns the text after the keyword `next`.
    fn section(
        &mut self,
        mut input: &'a str,
        statement: fn(&mut Self, &'a str) -> Result<&'a str, Fault>,
        next: &str,
    ) -> Result<&'a str, Fault> {
        loop {
            if let Some(rest) = keyword(input, next) {
                return Ok(rest);
            }
            let rest = statement(self, space(input))?;
            input = match after(rest, ",").filter(|_| next == "constraints") {
                Some(rest) => rest,
                None if keyword(rest, next).is_some() => rest,
                None => sign(rest, ";")?,
            };
        }
    }

    /// An expression's plain text and its value.
    fn expression(&mut self, input: &'a str) -> Parsed<'a, (String, Value)> {
        let (rest, text) = text::expression(input, &self.shapes)?;
        let value = plain::DIALECT.whole(&text, &mut self.program);
        Ok((
            rest,
            (text, value.map_err(|fault| fault.moved_to(space(input)))?),
        ))
    }

    /// A new name, and its length if it is a vector.
    fn declaration(&mut self, input: &'a str) -> Parsed<'a, (&'a str, Option<usize>)> {
        let (rest, name) = new_name(input, &self.shapes)?;
        let Some(inside) = after(rest, "[") else {
            return Ok((rest, (name, None)));
        };
        let (rest, (_, value)) = self.expression(inside)?;
        let whole = self.program.number(&value).filter(|z| z.re.is_integer());
        let length = whole
            .and_then(|z| z.re.to_usize())
            .filter(|n| (1..=limits::NAMES).contains(n));
        let (rest, limit) = (sign(rest, "]")?, limits::NAMES);
        match (length, after(rest, "[")) {
            (None, _) => Err(Fault::new(
                inside,
                format!("a length is a whole number from 1 to {limit}"),
            )),
            (_, Some(_)) => Err(Fault::new(
                name,
                "a matrix is not read; declare its rows as vectors",
            )),
            _ => Ok((rest, (name, length))),
        }
    }

    /// One item that serves every entry, or a column `(a; b; …)` with one for each.
    fn items<T>(
        &mut self,
        input: &'a str,
        length: Option<usize>,
        item: fn(&mut Self, &'a str) -> Parsed<'a, T>,
    ) -> Parsed<'a, Vec<T>> {
        let first = after(input, "(")
            .filter(|_| length.is_some())
            .map(|inside| item(self, inside));
        let Some(Ok((mut rest, first))) = first.filter(|first| {
            first
                .as_ref()
                .is_ok_and(|(rest, _)| after(rest, ";").is_some())
        }) else {
            return item(self, input).map(|(rest, only)| (rest, vec![only]));
        };
        let mut items = vec![first];
        while Some(items.len()) < length {
            let (next, value) = item(self, sign(rest, ";")?)?;
            items.push(value);
            rest = next;
        }
        Ok((sign(rest, ")")?, items))
    }

    /// Gives a value to a scalar or an entry.
    fn define(&mut self, name: &'a str, index: Option<usize>, value: Value) -> Result<(), Fault> {
        let defined = self.program.define(&spelt(entry(name, index)), value);
        defined.map_err(|fault| fault.moved_to(name))
    }

    fn constant(&mut self, input: &'a str) -> Result<&'a str, Fault> {
        let (rest, (name, length)) = self.declaration(input)?;
        let rest = keyword(rest, "in").map_or_else(|| sign(rest, "="), Ok)?;
        let (rest, values) = self.items(rest, length, Self::number)?;
        for (index, value) in indices(length).zip(values.iter().cycle()) {
            self.define(name, index, value.clone())?;
        }
        self.shapes.insert(name, length);
        Ok(rest)
    }

    /// An expression, or an interval that is one point.
    fn number(&mut self, input: &'a str) -> Parsed<'a, Value> {
        let Some(inside) = after(input, "[") else {
            return self
                .expression(input)
                .map(|(rest, (_, value))| (rest, value));
        };
        match self.interval(input)? {
            (rest, [Some(low), Some(high)]) if low == high => {
                Ok((rest, self.expression(inside)?.1.1))
            }
            _ => Err(Fault::new(
                inside,
                "a constant that is an interval is not read; the plain format has uncertain constants, such as (4 +/- 0.01)",
            )),
        }
    }

    fn variable(&mut self, input: &'a str) -> Result<&'a str, Fault> {
        let (rest, (name, length)) = self.declaration(input)?;
        let (rest, domains) = match keyword(rest, "in") {
            Some(rest) => self.items(rest, length, Self::interval)?,
            None => (rest, vec![Ends::default()]),
        };
        for (index, ends) in indices(length).zip(domains.iter().cycle()) {
            let node = self.program.builder.variable(&entry(name, index));
            self.define(name, index, Value::Node(node))?;
            self.within(name, &spelt(entry(name, index)), ends)?;
        }
        self.shapes.insert(name, length);
        Ok(rest)
    }

    fn interval(&mut self, input: &'a str) -> Parsed<'a, Ends> {
        let (rest, low) = self.end(sign(input, "[")?, "-")?;
        let (rest, high) = self.end(sign(rest, ",")?, "+")?;
        Ok((sign(rest, "]")?, [low, high]))
    }

    /// One end of an interval, which may be infinite on this side.
    fn end(&mut self, input: &'a str, side: &str) -> Parsed<'a, Option<String>> {
        let unsigned = after(input, side).or((side == "+").then_some(input));
        if let Some(rest) = unsigned.and_then(|rest| keyword(rest, "oo")) {
            return Ok((rest, None));
        }
        match self.expression(input)? {
            (_, (_, Value::Node(id))) if self.program.builder.system().degree(id) > 0 => {
                Err(Fault::new(
                    space(input),
                    "the end of an interval cannot hold a variable",
                ))
            }
            (rest, (text, _)) => Ok((rest, Some(text))),
        }
    }

    fn within(&mut self, at: &'a str, text: &str, ends: &Ends) -> Result<(), Fault> {
        match ends {
            [Some(low), Some(high)] => self.condition(at, format!("{low} <= {text} <= {high}")),
            [Some(low), None] => self.condition(at, format!("{text} >= {low}")),
            [None, Some(high)] => self.condition(at, format!("{text} <= {high}")),
            [None, None] => Ok(()),
        }
    }

    fn condition(&mut self, at: &'a str, text: String) -> Result<(), Fault> {
        self.condition_bytes += text.len();
        self.conditions.push((at, text));
        match self.condition_bytes > CONDITION_BYTES {
            true => Err(Fault::new(
                at,
                "the domains and inequalities are above the limit on size",
            )),
            false => Ok(()),
        }
    }

    fn constraint(&mut self, input: &'a str) -> Result<&'a str, Fault> {
        // With a new name on the left, this defines it.
        if let Ok((rest, name)) = new_name(input, &self.shapes)
            && let Some(rest) = after(rest, "=")
        {
            let (rest, (_, value)) = self.expression(rest)?;
            self.define(name, None, value)?;
            self.shapes.insert(name, None);
            self.definitions.push(name);
            return Ok(rest);
        }
        let (rest, (left, value)) = self.expression(input)?;
        if let Some(rest) = keyword(rest, "in") {
            let (rest, ends) = self.interval(rest)?;
            return match &ends {
                [None, None] => Err(Fault::new(input, "this constraint needs a finite end")),
                _ => self.within(input, &left, &ends).map(|()| rest),
            };
        }
        let relation = ["=", "<=", ">=", "<", ">"]
            .into_iter()
            .find(|sign| rest.starts_with(sign));
        let relation = relation
            .ok_or_else(|| Fault::expected(rest, "an operator, =, <=, >=, <, > or `in`"))?;
        let (rest, (right, other)) = self.expression(&rest[relation.len()..])?;
        if relation == "=" {
            let difference = self
                .program
                .combine(Operation::Subtract, value, other)
                .at(input)?;
            self.program.equation(difference).at(input)?;
        } else {
            self.condition(input, format!("{left} {relation} {right}"))?;
        }
        Ok(rest)
    }
}

/// The indices of a vector's entries, or one `None` for a scalar.
fn indices(length: Option<usize>) -> impl Iterator<Item = Option<usize>> {
    (1..=length.unwrap_or(1)).map(move |index| length.and(Some(index)))
}
