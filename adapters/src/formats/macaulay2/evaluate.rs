//! The expressions of Macaulay2 that are evaluated: arithmetic, subscripts and calls.

use super::grammar::GRAMMAR;
use super::language::{GATES, NEEDS_RUNNING, WRAPPERS, export};
use super::numbers::{Class, Number, precision};
use super::values::{Index, Polynomial, Ring, Shape, Symbol, Value};
use crate::model::{Operation, exact};
use crate::script::{Expr, Kind, Known, Rounding, Scope, Tree, is_arithmetic, quoted};
use crate::syntax::program::{self, Program};
use crate::syntax::{At, Fault};
use crate::{Gaussian, ModelError, NodeId};
use num_bigint::BigInt;
use std::collections::HashSet;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Evaluator<'t> {
    pub(super) scope: Scope<'t, Value>,
    pub(super) program: Program,
    pub(super) rings: Vec<Ring>,
    /// The variables of all rings, in the order of the program's parameters.
    pub(super) variables: Vec<(Symbol<'t>, NodeId)>,
    /// Their names, without subscripts.
    pub(super) bases: HashSet<&'t str>,
    /// Why the last ring could not be read. Any unknown name may be one of its variables.
    pub(super) unread_ring: Option<Fault>,
}

pub(super) fn needs_running<T>(at: Expr) -> Known<T> {
    Err(at.fault(NEEDS_RUNNING))
}

/// The arguments of a call, from what follows its function.
pub(super) fn arguments(argument: Expr) -> Vec<Expr> {
    match argument.bare() {
        tuple if tuple.kind() == Kind::Tuple => tuple.children(),
        single => vec![single],
    }
}

impl Evaluator<'_> {
    pub(super) fn value(&mut self, expr: Expr) -> Known<Value> {
        if let Some(doubt) = &self.scope.doubt {
            return Err(doubt.clone());
        }
        let expr = expr.bare();
        match (expr.kind(), expr.head()) {
            (Kind::Number, text) => {
                let bits = self.default_bits();
                Number::literal(text, bits, &mut self.program.builder.calculator).map(Value::Number)
            }
            (Kind::Name, name) => self.look_up(name, expr),
            (Kind::Prefix, "+" | "time" | "elapsedTime") => self.value(expr.last()),
            (Kind::Prefix, "-") => self.negated(expr),
            (Kind::Binary, head) if is_arithmetic(head) => {
                let (first, operations) = expr.chain();
                let first = self.value(first)?;
                (operations.into_iter())
                    .try_fold(first, |left, operation| self.binary(left, operation))
            }
            (Kind::Binary, "^") => self.power(expr),
            (Kind::Binary, "_" | "#") => self.subscripted(expr),
            (Kind::Postfix, "_*") => match self.value(expr.last())? {
                ideal if ideal.shape() == Some(Shape::Ideal) => {
                    self.list(ideal.items().to_vec(), Shape::List, true, expr)
                }
                Value::Ring(ring) => self.generators(ring, expr),
                _ => needs_running(expr),
            },
            (Kind::List | Kind::Tuple, head) => {
                let items: Known<_> = expr
                    .children()
                    .into_iter()
                    .map(|item| self.value(item))
                    .collect();
                let shape = if head == "{" {
                    Shape::List
                } else {
                    Shape::Sequence
                };
                self.list(items?, shape, false, expr)
            }
            (Kind::Call, _) => self.call(expr.first(), expr.last()),
            _ => needs_running(expr),
        }
    }

    pub(super) fn look_up(&mut self, name: &str, at: Expr) -> Known<Value> {
        match (self.scope.get(name).transpose()?, name) {
            (Some(Value::Stale(fault)), _) => Err((*fault).clone()),
            (Some(Value::Table(_)), _) => needs_running(at),
            (Some(value), _) => Ok(value),
            (None, "ii") => Ok(Value::Number(Number::exact(Gaussian::i(), Class::Unit))),
            (None, "pi") => {
                let pi = self.program.pi();
                self.constant(pi, Rounding::Unrounded, at)
            }
            (None, _) => Err(self.unknown(name, at)),
        }
    }

    fn unknown(&self, name: &str, at: Expr) -> Fault {
        let advice = concat!("if Macaulay2 must compute it, then ", export!());
        let unknown = || at.fault(format!("unknown name {}; {advice}", quoted(name)));
        self.unread_ring.clone().unwrap_or_else(unknown)
    }

    pub(super) fn default_bits(&self) -> Known<u64> {
        match self.scope.get("defaultPrecision").transpose()? {
            None => Ok(53),
            Some(Value::Number(bits)) => precision(bits.integer(), ""),
            Some(_) => precision(None, ""),
        }
    }

    pub(super) fn integer(&mut self, expr: Expr) -> Known<i64> {
        let value = self.value(expr)?;
        integer(&value).ok_or_else(|| expr.fault("expected an integer"))
    }

    pub(super) fn index(&mut self, expr: Expr) -> Known<Index> {
        let value = self.value(expr)?;
        let parts: Option<Vec<_>> = value.items().iter().take(100).map(integer).collect();
        let is_list = value.shape() == Some(Shape::List);
        match parts.filter(|parts| (1..100).contains(&parts.len())) {
            Some(parts) => Ok(Index { parts, is_list }),
            None => Err(expr.fault("expected a subscript of integers")),
        }
    }

    /// A number or a polynomial as a step of the program.
    pub(super) fn polynomial(&mut self, value: &Value, at: Expr) -> Known<Polynomial> {
        match value {
            Value::Polynomial(polynomial) => Ok(*polynomial),
            Value::Number(number) => Ok(Polynomial {
                node: self
                    .program
                    .node((*number.value).clone().into())
                    .at(at.head())?,
                ring: None,
                rounding: number.rounding,
            }),
            _ => needs_running(at),
        }
    }

    /// The one of two rings that is built on the other.
    pub(super) fn common_ring(
        &self,
        a: Option<usize>,
        b: Option<usize>,
        at: Expr,
    ) -> Known<Option<usize>> {
        match (a.min(b), a.max(b)) {
            (Some(low), Some(high)) if !self.tower(high).any(|ring| ring == low) => Err(at.fault(
                "these polynomials are from two rings; define them all after the last ring",
            )),
            (_, high) => Ok(high),
        }
    }

    pub(super) fn step(
        &mut self,
        result: Result<program::Value, ModelError>,
        like: Polynomial,
        at: Expr,
    ) -> Known<Value> {
        let node = result
            .and_then(|value| self.program.node(value))
            .at(at.head())?;
        let is_number = self.program.builder.value(node).is_some();
        let Some(bits) = like
            .ring
            .and_then(|ring| self.rings[ring].bits)
            .filter(|_| is_number)
        else {
            return Ok(Value::Polynomial(Polynomial { node, ..like }));
        };
        // Constants are folded at once, which would hide a rounding in the ring.
        let Polynomial { ring, rounding, .. } = like;
        let rounding = self
            .written(node, bits, rounding, at)?
            .map_or(rounding, |number| number.rounding);
        Ok(Value::Polynomial(Polynomial {
            node,
            ring,
            rounding,
        }))
    }

    /// The number that a step is, if it is one, which Macaulay2 holds with this many bits.
    fn written(
        &mut self,
        node: NodeId,
        bits: u64,
        rounding: Rounding,
        at: Expr,
    ) -> Known<Option<Number>> {
        let builder = &mut self.program.builder;
        let number = builder
            .value(node)
            .map(|value| Number::exact(value.clone(), Class::Rational));
        let convert = |number| {
            Number { rounding, ..number }.convert(Class::Written(bits), &mut builder.calculator)
        };
        number.map(convert).transpose().at(at.head())
    }

    /// The result of a function or a real power, which stays as it is written.
    fn constant(
        &mut self,
        result: Result<program::Value, ModelError>,
        rounding: Rounding,
        at: Expr,
    ) -> Known<Value> {
        let node = result
            .and_then(|value| self.program.node(value))
            .at(at.head())?;
        Ok(
            match self.written(node, self.default_bits()?, rounding, at)? {
                Some(number) => Value::Number(number),
                None => Value::Polynomial(Polynomial {
                    node,
                    ring: None,
                    rounding: rounding.max(Rounding::Unrounded),
                }),
            },
        )
    }

    fn negated(&mut self, expr: Expr) -> Known<Value> {
        match self.value(expr.last())? {
            Value::Number(number) => {
                let class = match number.class {
                    Class::Unit => Class::Written(self.default_bits()?),
                    class => class,
                };
                let value = Rc::new(-&*number.value);
                Ok(Value::Number(Number {
                    value,
                    class,
                    ..number
                }))
            }
            value => {
                let p = self.polynomial(&value, expr)?;
                let negated = self.program.negate(program::Value::Node(p.node));
                self.step(negated, p, expr)
            }
        }
    }

    fn binary(&mut self, left: Value, expr: Expr) -> Known<Value> {
        let right = self.value(expr.last())?;
        let operation = match expr.head() {
            "+" => Operation::Add,
            "-" => Operation::Subtract,
            "*" => Operation::Multiply,
            _ => Operation::Divide,
        };
        if let (Value::Number(a), Value::Number(b)) = (&left, &right) {
            let bits = self.default_bits()?;
            let result = a.clone().combine(
                operation,
                b.clone(),
                bits,
                &mut self.program.builder.calculator,
            );
            return result.map(Value::Number).at(expr.head());
        }
        let (a, b) = (
            self.polynomial(&left, expr)?,
            self.polynomial(&right, expr)?,
        );
        let like = Polynomial {
            ring: self.common_ring(a.ring, b.ring, expr)?,
            rounding: a.rounding.max(b.rounding),
            ..a
        };
        let [a, b] = [a.node, b.node].map(program::Value::Node);
        let result = self.program.combine(operation, a, b);
        self.step(result, like, expr)
    }

    fn power(&mut self, expr: Expr) -> Known<Value> {
        let (base, exponent) = (self.value(expr.first())?, self.value(expr.last())?);
        if let (Value::Number(base), Some(whole)) = (&base, integer(&exponent)) {
            let bits = self.default_bits()?;
            let power = base
                .clone()
                .power(whole, bits, &mut self.program.builder.calculator);
            return power.map(Value::Number).at(expr.head());
        }
        let (a, b) = (
            self.polynomial(&base, expr)?,
            self.polynomial(&exponent, expr)?,
        );
        let rounding = a.rounding.max(b.rounding);
        let power = self
            .program
            .power(program::Value::Node(a.node), program::Value::Node(b.node));
        match self.common_ring(a.ring, b.ring, expr)? {
            None => self.constant(power, rounding, expr),
            ring => self.step(
                power,
                Polynomial {
                    ring,
                    rounding,
                    ..a
                },
                expr,
            ),
        }
    }

    /// `x_1`, an item such as `F_0` or `F#0`, the variable `R_0`, or the constant `1_R`.
    fn subscripted(&mut self, expr: Expr) -> Known<Value> {
        let (left, right) = (expr.first().bare(), expr.last());
        let is_subscript = expr.head() == "_";
        if let Some(name) = left.name().filter(|_| is_subscript)
            && let Some(Ok(Value::Table(table))) = self.scope.get(name)
        {
            let index = self.index(right)?;
            let value = table.borrow().get(&index).cloned();
            return value.ok_or_else(|| self.unknown(&format!("{name}{index}"), left));
        }
        let (value, subscript) = (self.value(left)?, self.value(right)?);
        let position = |length: usize| {
            let index = integer(&subscript)?;
            let position = usize::try_from(if index < 0 {
                index + length as i64
            } else {
                index
            });
            position.ok().filter(|&position| position < length)
        };
        let found = match (&value, &subscript) {
            (Value::Number(_), &Value::Ring(ring))
                if is_subscript && self.rings[ring].base.is_some() =>
            {
                let number = self.polynomial(&value, expr)?;
                let like = Polynomial {
                    ring: Some(ring),
                    ..number
                };
                Some(self.step(Ok(program::Value::Node(number.node)), like, expr)?)
            }
            (&Value::Ring(ring), _) if is_subscript && integer(&subscript) >= Some(0) => {
                let variables = self.rings[ring].variables.clone();
                position(variables.len()).map(|at| self.generator(ring, variables.start + at))
            }
            (Value::List(list), _) => match list.shape {
                Shape::Matrix | Shape::PolySystem => None,
                Shape::Ideal if !is_subscript => None,
                _ => position(list.items.len()).map(|at| list.items[at].clone()),
            },
            _ => None,
        };
        found.map_or_else(|| needs_running(expr), Ok)
    }

    fn call(&mut self, function: Expr, argument: Expr) -> Known<Value> {
        let name = function
            .name()
            .filter(|name| !self.scope.has(name))
            .unwrap_or("");
        match name {
            "sqrt" | "exp" | "log" | "sin" | "cos" | "tan" | "cot" | "sec" | "csc" | "asin"
            | "acos" | "atan" | "sinh" | "cosh" | "tanh" | "asinh" => {
                let value = self.value(argument)?;
                let operand = self.polynomial(&value, function)?;
                let result = self.program.call(name, program::Value::Node(operand.node));
                self.constant(result, operand.rounding, function)
            }
            "toCC" | "toRR" | "numeric" => {
                let parts = arguments(argument)
                    .into_iter()
                    .map(|part| match self.value(part)? {
                        Value::Number(number) => Ok(number),
                        _ => needs_running(function),
                    });
                let (parts, bits) = (parts.collect::<Known<Vec<_>>>()?, self.default_bits()?);
                Number::to_float(
                    &parts,
                    bits,
                    function.head(),
                    &mut self.program.builder.calculator,
                )
                .map(Value::Number)
            }
            "ideal" if argument.bare().kind() == Kind::Text => {
                let text = argument.bare().head();
                let list = self.parsed(&spell_out(text.trim_matches('"')));
                self.wrap(function, &list.map_err(|fault| fault.moved_to(text))?)
            }
            "map" => match arguments(argument)[..] {
                [target, source, rows] if is_free_module(target) && is_free_module(source) => {
                    let rows = self.value(rows)?;
                    self.wrap(function, &rows)
                }
                _ => needs_running(function),
            },
            "numgens" => match self.value(argument)? {
                Value::Ring(ring) => {
                    let count = BigInt::from(self.rings[ring].variables.len());
                    Ok(Value::Number(Number::exact(
                        exact::real(count),
                        Class::Integer,
                    )))
                }
                _ => needs_running(function),
            },
            _ if WRAPPERS.contains(&name) => {
                let value = self.value(argument)?;
                self.wrap(function, &value)
            }
            "gateSystem" | "gateMatrix" | "inputGate" | "declareVariable" => {
                Err(function.fault(GATES))
            }
            _ if function.kind() == Kind::Number
                || self
                    .scope
                    .value(function.head())
                    .is_some_and(Value::is_scalar) =>
            {
                let start = argument
                    .all()
                    .next()
                    .filter(|_| argument.kind() == Kind::Binary)
                    .unwrap_or(argument);
                Err(Fault::expected(
                    start.head(),
                    "an operator (a product needs `*`)",
                ))
            }
            _ => needs_running(function),
        }
    }

    /// The value of a text that is no part of the script.
    pub(super) fn parsed(&mut self, text: &str) -> Known<Value> {
        self.value(Tree::of(text, GRAMMAR)?.root())
    }
}

fn integer(value: &Value) -> Option<i64> {
    match value {
        Value::Number(number) => number.integer(),
        _ => None,
    }
}

/// Whether an expression is `R^2` or `R^{{-1}, {-2}}`, as in a saved matrix.
fn is_free_module(expr: Expr) -> bool {
    let is_data = |part: Expr| {
        matches!(part.kind(), Kind::Number | Kind::List) || matches!(part.head(), "-" | ":")
    };
    expr.is(Kind::Binary, "^")
        && expr.first().kind() == Kind::Name
        && expr.last().all().all(is_data)
}

/// The list for the shorthand of `ideal"x2y-3xy+1"`.
fn spell_out(shorthand: &str) -> String {
    let (mut text, mut last) = ("{".to_owned(), ',');
    for c in shorthand.chars().filter(|c| !c.is_whitespace()) {
        let after_factor = last.is_alphabetic() || last == ')';
        if c.is_ascii_digit() && after_factor {
            text.push('^');
        } else if (c.is_alphabetic() || c == '(') && (after_factor || last.is_ascii_digit()) {
            text.push('*');
        } else if c == '-' && last == '-' {
            // Two signs are no comment.
            text.push(' ');
        }
        text.push(c);
        last = c;
    }
    text + "}"
}
