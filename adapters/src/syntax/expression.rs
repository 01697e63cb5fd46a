//! The one expression parser. It keeps its own stacks, so deep brackets cannot overflow the real one.

use super::dialect::{Dialect, Operator, Powers};
use super::number;
use super::program::{Program, Value};
use super::{At, Fault, Parsed, onward, symbol};
use crate::model::{Operation, exact, refuse};
use crate::{ModelError, limits};

const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const SIGN: u8 = 3;
const POWER: u8 = 4;

struct Machine<'a, 'p> {
    dialect: &'p Dialect,
    program: &'p mut Program,
    values: Vec<Value>,
    /// Waiting operators, each with its binding strength and its place.
    operators: Vec<(Operator, u8, &'a str)>,
    depth: usize,
}

impl Dialect {
    /// Parses the longest expression. A line end stops it, unless a bracket or operator is open.
    pub(crate) fn expression<'a>(
        &self,
        input: &'a str,
        program: &mut Program,
    ) -> Parsed<'a, Value> {
        let mut machine = Machine {
            dialect: self,
            program,
            values: Vec::new(),
            operators: Vec::new(),
            depth: 0,
        };
        let mut rest = input;
        loop {
            let (after, was_number) = machine.operand(rest)?;
            let (after, more) = machine.operator(after, was_number)?;
            if !more {
                machine.reduce(SUM)?;
                return Ok((after, machine.pop()));
            }
            rest = after;
        }
    }

    /// Parses an expression that fills `input`.
    pub(crate) fn whole(&self, input: &str, program: &mut Program) -> Result<Value, Fault> {
        let (rest, value) = self.expression(input, program)?;
        match (self.space)(rest, true) {
            "" => Ok(value),
            rest => Err(unexpected(rest)),
        }
    }
}

/// The fault for text that follows a complete expression.
pub(crate) fn unexpected(rest: &str) -> Fault {
    match rest.chars().next() {
        Some(')') => Fault::new(rest, "this `)` closes no bracket"),
        Some(c) if c.is_alphanumeric() || c == '(' => {
            Fault::expected(rest, "an operator (a product needs `*`)")
        }
        _ => Fault::expected(rest, "an operator"),
    }
}

impl<'a> Machine<'a, '_> {
    fn pop(&mut self) -> Value {
        self.values
            .pop()
            .expect("each operator follows its operands")
    }

    fn wait(&mut self, operator: Operator, strength: u8, at: &'a str) -> Result<(), Fault> {
        self.depth += usize::from(matches!(operator, Operator::Open(..)));
        if self.depth > limits::NESTING || self.operators.len() > 8 * limits::NESTING {
            let limit = limits::NESTING;
            return Err(Fault::new(
                at,
                format!("the nesting is above the limit of {limit} levels"),
            ));
        }
        self.operators.push((operator, strength, at));
        Ok(())
    }

    /// Reads signs and open brackets, then a number or a name. Says whether it was a number.
    fn operand(&mut self, mut input: &'a str) -> Parsed<'a, bool> {
        loop {
            input = (self.dialect.space)(input, true);
            match input.as_bytes().first() {
                Some(b'+') => {}
                Some(b'-') => self.wait(Operator::Negate, SIGN, input)?,
                Some(b'(') => match self.uncertain(input)? {
                    Some(rest) => return Ok((rest, false)),
                    None => self.wait(Operator::Open(None, 0), 0, input)?,
                },
                _ => {
                    if let Some((rest, value)) = self.number(input)? {
                        self.values.push(value);
                        return Ok((rest, true));
                    }
                    let (rest, name) = (self.dialect.name)(input)
                        .map_err(|_| Fault::expected(input, "a number, a name or `(`"))?;
                    let next = (self.dialect.space)(rest, false);
                    let function = self.dialect.functions.iter().find(|known| **known == name);
                    let (Some(&function), true) = (function, next.starts_with('(')) else {
                        let value = self.name(&name, next.starts_with('('), input)?;
                        self.values.push(value);
                        return Ok((rest, false));
                    };
                    self.wait(Operator::Open(Some(function), 0), 0, input)?;
                    // Its brackets may be those of an uncertain number too.
                    if let Some(rest) = self.uncertain(next)? {
                        self.close()?;
                        return Ok((rest, false));
                    }
                    input = next;
                }
            }
            input = &input[1..];
        }
    }

    /// Reads `(centre +/- radius)` as an operand, if that is what this bracket opens.
    fn uncertain(&mut self, input: &'a str) -> Result<Option<&'a str>, Fault> {
        if !self.program.reads_radii {
            return Ok(None);
        }
        let end = input[1..].find(['(', ')', '"', '#', '\n']);
        let inside = &input[1..end.map_or(input.len(), |end| end + 1)];
        let Some((centre, radius)) = (inside.split_once("+/-")).or_else(|| inside.split_once('±'))
        else {
            return Ok(None);
        };
        let is_rounded = std::mem::take(&mut self.program.is_rounded);
        let value = self.dialect.whole(centre, self.program);
        self.program.is_rounded = is_rounded;
        let value = self.program.number(&value?).ok_or_else(|| {
            Fault::new(
                centre,
                "only a number can be uncertain, as in (4 +/- 0.01)*x",
            )
        })?;
        if num_traits::Zero::is_zero(&value.im) && centre.contains(['i', 'I']) {
            let cause =
                "a real centre makes an interval, not a disc; write (1 +/- 0.1) + (0 +/- 0.1)*im";
            return Err(Fault::new(centre, cause));
        }
        let (rest, size) = number::unsigned(onward(input, radius).trim_start_matches(' '))?;
        let size =
            (size.to_ratio()).ok_or_else(|| Fault::new(radius, "a radius must be finite"))?;
        let (builder, size) = (&mut self.program.builder, exact::real(size));
        builder.calculator.charge(exact::bits(&size)).at(radius)?;
        (self.values).push(Value::Node(builder.uncertain(value, &size.re)));
        symbol(rest, ")").map(Some)
    }

    fn name(&mut self, name: &str, called: bool, at: &str) -> Result<Value, Fault> {
        let (dialect, program) = (self.dialect, &mut *self.program);
        if let Some(value) = program.look_up(name) {
            Ok(value)
        } else if dialect.imaginary_units.contains(&name) {
            program.note_built_in(name);
            Ok(Value::imaginary_unit())
        } else if dialect.pi.contains(&name) {
            program.note_built_in(name);
            program.pi().at(at)
        } else if dialect.declares_on_use && !called {
            let variable = Value::Node(program.builder.variable(name));
            program.bind(name, variable.clone()).at(at)?;
            Ok(variable)
        } else {
            let kind = if called { "function" } else { "name" };
            let name: String = name.chars().take(60).collect();
            let known = match called && !dialect.functions.is_empty() {
                true => format!(" (those known are {})", dialect.functions.join(", ")),
                false => String::new(),
            };
            Err(Fault::new(
                at,
                format!("unknown {kind} `{name}`{known}{}", dialect.advice),
            ))
        }
    }

    fn number(&mut self, input: &'a str) -> Result<Option<(&'a str, Value)>, Fault> {
        if !input.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Ok(None);
        }
        let Ok((rest, literal)) = number::literal(input, self.dialect.exponent_marks) else {
            return Ok(None);
        };
        if !literal.is_integer() {
            let digits = Some(literal.significant_digits());
            self.program.decimal_digits = self.program.decimal_digits.max(digits);
        } else if let Ok(small) = literal.whole.parse() {
            return Ok(Some((rest, Value::Integer(small))));
        }
        let number = exact::real(literal.ratio()?);
        let calculator = &mut self.program.builder.calculator;
        calculator.charge(exact::bits(&number)).at(input)?;
        if self.program.is_rounded && !literal.is_integer() {
            let node = (self.program.builder).uncertain(number, &literal.rounding_error()?);
            return Ok(Some((rest, Value::Node(node))));
        }
        Ok(Some((rest, number.into())))
    }

    /// Reads closing brackets, then an operator. Says whether an operand must follow.
    fn operator(&mut self, mut input: &'a str, mut was_number: bool) -> Parsed<'a, bool> {
        let dialect = self.dialect;
        let mut was_bracket = false;
        loop {
            let touches = was_number && input.starts_with('(')
                || (was_number || was_bracket)
                    && dialect.juxtaposition
                    && (dialect.name)(input).is_ok();
            if dialect.juxtaposition && touches {
                self.wait(Operator::Binary(Operation::Multiply), SIGN, input)?;
                return Ok((input, true));
            }
            let at = (dialect.space)(input, self.depth > 0);
            let (operator, strength, length) = match at.as_bytes() {
                [b')', ..] if self.depth > 0 => {
                    self.close()?;
                    (input, was_number, was_bracket) = (&at[1..], false, true);
                    continue;
                }
                [b',', ..] if self.depth > 0 => return self.comma(at),
                _ if self.program.reads_radii && (at.starts_with("+/-") || at.starts_with('±')) => {
                    let cause = "an uncertain number needs brackets of its own, as in (4 +/- 0.01)";
                    return Err(Fault::new(at, cause));
                }
                [b'*', b'*', ..] if dialect.double_star => (Operator::Power, POWER, 2),
                [b'^', ..] => (Operator::Power, POWER, 1),
                [b'*', ..] => (Operator::Binary(Operation::Multiply), PRODUCT, 1),
                [b'/', ..] => (Operator::Binary(Operation::Divide), PRODUCT, 1),
                [b'+', ..] => (Operator::Binary(Operation::Add), SUM, 1),
                [b'-', ..] => (Operator::Binary(Operation::Subtract), SUM, 1),
                _ if self.depth > 0 => return Err(Fault::expected(at, "an operator or `)`")),
                _ => return Ok((at, false)),
            };
            match (operator, dialect.powers) {
                (Operator::Power, Powers::Right) => {}
                (Operator::Power, Powers::Ambiguous) if self.in_exponent() => {
                    let cause = "solvers disagree on a^b^c; write (a^b)^c or a^(b^c)";
                    return Err(Fault::new(at, cause));
                }
                _ => self.reduce(strength)?,
            }
            self.wait(operator, strength, at)?;
            return Ok((&at[length..], true));
        }
    }

    fn in_exponent(&self) -> bool {
        let waiting = self
            .operators
            .iter()
            .rfind(|entry| entry.0 != Operator::Negate);
        matches!(waiting, Some((Operator::Power, ..)))
    }

    fn comma(&mut self, at: &'a str) -> Parsed<'a, bool> {
        self.reduce(SUM)?;
        match self.operators.last_mut() {
            Some((Operator::Open(Some("pow" | "complex"), commas @ 0), ..)) => *commas = 1,
            _ => return Err(Fault::expected(at, "an operator or `)`")),
        }
        Ok((&at[1..], true))
    }

    fn close(&mut self) -> Result<(), Fault> {
        self.reduce(SUM)?;
        self.depth -= 1;
        if let Some((Operator::Open(Some(function), commas), _, at)) = self.operators.pop() {
            let second = (commas > 0).then(|| self.pop());
            let first = self.pop();
            let value = self.call(function, first, second).at(at)?;
            self.values.push(value);
        }
        Ok(())
    }

    fn call(&mut self, name: &str, a: Value, b: Option<Value>) -> Result<Value, ModelError> {
        match (name, b) {
            ("pow", Some(b)) => self.program.power(a, b),
            (_, Some(b)) => {
                let unit = Value::imaginary_unit();
                let imaginary = self.program.combine(Operation::Multiply, b, unit)?;
                self.program.combine(Operation::Add, a, imaginary)
            }
            ("complex", None) => Ok(a),
            ("pow", None) => refuse("`pow` takes two arguments"),
            _ => self.program.call(name, a),
        }
    }

    /// Applies the waiting operators that bind at least this strongly.
    fn reduce(&mut self, strength: u8) -> Result<(), Fault> {
        while let Some((operator, _, at)) = self.operators.pop_if(|entry| entry.1 >= strength) {
            let value = self.evaluate(operator).at(at)?;
            self.values.push(value);
        }
        Ok(())
    }

    fn evaluate(&mut self, operator: Operator) -> Result<Value, ModelError> {
        let b = self.pop();
        if operator == Operator::Negate {
            return self.program.negate(b);
        }
        let a = self.pop();
        match operator {
            Operator::Binary(operation) => self.program.combine(operation, a, b),
            _ => self.program.power(a, b),
        }
    }
}
