//! The system under construction, its names, and arithmetic on the values of expressions.

use super::plain::unquoted;
use super::{At, Fault};
use crate::model::{Calculator, Operation, exact, refuse};
use crate::{Builder, Contents, Function, Gaussian, ModelError, Node, NodeId, System, limits};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::HashMap;

/// The value of an expression. Numbers stay out of the system until they meet a variable.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Integer(i64),
    Number(Box<Gaussian>),
    Node(NodeId),
}

impl From<Gaussian> for Value {
    fn from(number: Gaussian) -> Self {
        Self::Number(Box::new(number))
    }
}

impl Value {
    pub(crate) fn imaginary_unit() -> Self {
        Gaussian::i().into()
    }

    /// The exact number, or the node if it is not one.
    fn into_number(self) -> Result<Gaussian, NodeId> {
        Ok(match self {
            Self::Integer(n) => exact::real(BigInt::from(n)),
            Self::Number(number) => *number,
            Self::Node(node) => return Err(node),
        })
    }
}

/// A system being parsed.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) builder: Builder,
    /// Each name's value, and whether it has been used.
    names: HashMap<String, (Value, bool)>,
    /// The built-in constants that have been used, as they were spelt.
    built_in: Vec<String>,
    /// The most significant digits in any decimal.
    pub(crate) decimal_digits: Option<usize>,
    /// Whether `(4 +/- 0.01)` is an uncertain number.
    pub(crate) reads_radii: bool,
    /// Whether each decimal stands for every number that rounds to it.
    pub(crate) is_rounded: bool,
}

impl Program {
    /// The system, with a note of how its decimals were read.
    pub(crate) fn into_contents(self) -> Result<Contents, Fault> {
        Ok(Contents {
            is_rounded: self.is_rounded,
            system: Some(self.finish()?),
            ..Contents::default()
        })
    }

    /// Gives a name a value, replacing any that it had.
    pub(crate) fn bind(&mut self, name: &str, value: Value) -> Result<(), ModelError> {
        if self.names.len() >= limits::NAMES {
            return refuse(format!(
                "the system is above the limit of {} names",
                limits::NAMES
            ));
        }
        let value = match value {
            Value::Number(z) if exact::bits(&z) > 4096 => Value::Node(self.node(Value::Number(z))?),
            value => value,
        };
        self.names.insert(name.to_owned(), (value, false));
        Ok(())
    }

    /// Gives a value to a name that has none. `name` is a slice of the text.
    pub(crate) fn define(&mut self, name: &str, value: Value) -> Result<(), Fault> {
        if self.knows(name) {
            return Err(Fault::new(
                name,
                format!("`{name}` is declared or defined twice"),
            ));
        }
        if self.built_in.iter().any(|used| used == name) {
            let cause =
                format!("`{name}` was used above as the built-in constant; choose another name");
            return Err(Fault::new(name, cause));
        }
        self.bind(name, value).at(name)
    }

    pub(super) fn note_built_in(&mut self, name: &str) {
        if !self.built_in.iter().any(|used| used == name) {
            self.built_in.push(name.to_owned());
        }
    }

    /// The position of the parameter that a step is, if it is one.
    pub(crate) fn parameter(&self, node: NodeId) -> Option<usize> {
        match self.builder.system().nodes()[node.index()] {
            Node::Parameter(position) => Some(position as usize),
            _ => None,
        }
    }

    pub(crate) fn knows(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub(crate) fn is_used(&self, name: &str) -> bool {
        self.names.get(name).is_some_and(|(_, used)| *used)
    }

    pub(crate) fn look_up(&mut self, name: &str) -> Option<Value> {
        let (value, used) = self.names.get_mut(name)?;
        *used = true;
        Some(value.clone())
    }

    pub(crate) fn node(&mut self, value: Value) -> Result<NodeId, ModelError> {
        self.builder.check([])?;
        Ok(match value.into_number() {
            Ok(number) => self.builder.constant(number),
            Err(node) => node,
        })
    }

    pub(crate) fn equation(&mut self, value: Value) -> Result<(), ModelError> {
        let node = self.node(value)?;
        self.builder.equation(node);
        Ok(())
    }

    /// The system, which keeps the names for conditions to use.
    pub(crate) fn finish(mut self) -> Result<System, Fault> {
        let mut names = Vec::from_iter(std::mem::take(&mut self.names));
        names.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let each =
            (names.into_iter()).map(|(name, (value, _))| Ok((unquoted(&name), self.node(value)?)));
        let names = each.collect::<Result<_, ModelError>>()?;
        self.builder.keep_names(names, self.built_in);
        Ok(self.builder.finish()?)
    }

    fn push(&mut self, node: Node) -> Result<Value, ModelError> {
        self.builder.push(node).map(Value::Node)
    }

    pub(crate) fn pi(&mut self) -> Result<Value, ModelError> {
        self.push(Node::Pi)
    }

    pub(crate) fn negate(&mut self, value: Value) -> Result<Value, ModelError> {
        match value {
            Value::Number(number) => Ok((-*number).into()),
            Value::Node(node) => self.push(Node::Neg(node)),
            Value::Integer(_) => self.combine(Operation::Subtract, Value::Integer(0), value),
        }
    }

    pub(crate) fn combine(
        &mut self,
        operation: Operation,
        a: Value,
        b: Value,
    ) -> Result<Value, ModelError> {
        if let (&Value::Integer(a), &Value::Integer(b)) = (&a, &b)
            && let Some(n) = match operation {
                Operation::Add => a.checked_add(b),
                Operation::Subtract => a.checked_sub(b),
                Operation::Multiply => a.checked_mul(b),
                Operation::Divide => None,
            }
        {
            return Ok(Value::Integer(n));
        }
        if !matches!(a, Value::Node(_))
            && !matches!(b, Value::Node(_))
            && let (Ok(a), Ok(b)) = (a.clone().into_number(), b.clone().into_number())
        {
            return self
                .builder
                .calculator
                .apply(operation, &a, &b)
                .map(Value::from);
        }
        let (a, b) = (self.node(a)?, self.node(b)?);
        self.push(match operation {
            Operation::Add => Node::Add(a, b),
            Operation::Subtract => Node::Sub(a, b),
            Operation::Multiply => Node::Mul(a, b),
            Operation::Divide => Node::Div(a, b),
        })
    }

    /// The exact number that a value is, if it is one.
    pub(crate) fn number(&self, value: &Value) -> Option<Gaussian> {
        match value.clone().into_number() {
            Ok(number) => Some(number),
            Err(node) => self.builder.value(node).cloned(),
        }
    }

    pub(crate) fn power(&mut self, base: Value, exponent: Value) -> Result<Value, ModelError> {
        if let Value::Integer(n) = exponent {
            return self.whole_power(base, n);
        }
        let known = self
            .number(&exponent)
            .filter(|z| z.im.is_zero())
            .map(|z| z.re);
        if let Some(whole) = known.as_ref().filter(|r| r.is_integer()) {
            return self.whole_power(base, whole.numer().to_i64().unwrap_or(i64::MAX));
        }
        let numerator = |power: &BigRational| power.numer().to_i64().unwrap_or(i64::MAX);
        match (self.number(&base), known) {
            (Some(number), Some(power)) => {
                if let Some(root) = exact_root(&number, power.denom()) {
                    return self.whole_power(root.into(), numerator(&power));
                }
            }
            (None, Some(power)) if *power.denom() == BigInt::from(2) => {
                let root = self.apply(Function::Sqrt, base)?;
                return self.whole_power(root, numerator(&power));
            }
            _ => {}
        }
        let logarithm = self.apply(Function::Log, base)?;
        let product = self.combine(Operation::Multiply, exponent, logarithm)?;
        self.apply(Function::Exp, product)
    }

    fn whole_power(&mut self, base: Value, exponent: i64) -> Result<Value, ModelError> {
        let size = Calculator::exponent(exponent)?;
        let power = match base.into_number() {
            Ok(number) => self.builder.calculator.power(&number, size)?.into(),
            Err(node) => self.push(Node::Pow(node, size))?,
        };
        match exponent {
            0.. => Ok(power),
            _ => self.combine(Operation::Divide, Value::Integer(1), power),
        }
    }

    /// A function by its name.
    pub(crate) fn call(&mut self, name: &str, value: Value) -> Result<Value, ModelError> {
        match name {
            "tan" => self.quotient(Some(Function::Sin), Function::Cos, value),
            "cot" => self.quotient(Some(Function::Cos), Function::Sin, value),
            "sec" => self.quotient(None, Function::Cos, value),
            "csc" => self.quotient(None, Function::Sin, value),
            "ln" => self.apply(Function::Log, value),
            "log2" | "log10" => {
                let base = Value::Integer(if name == "log2" { 2 } else { 10 });
                let above = self.apply(Function::Log, value)?;
                let below = self.apply(Function::Log, base)?;
                self.combine(Operation::Divide, above, below)
            }
            "acos" if self.number(&value).is_some_and(|z| z.is_one()) => Ok(Value::Integer(0)),
            "acos" => {
                let (right, angle) = (self.right_angles(1)?, self.apply(Function::Asin, value)?);
                self.combine(Operation::Subtract, right, angle)
            }
            "sqrt" => {
                let half = BigRational::new_raw(BigInt::from(1), BigInt::from(2));
                self.power(value, exact::real(half).into())
            }
            _ => match Function::NAMED.iter().find(|known| known.0 == name) {
                Some(&(_, function)) => self.apply(function, value),
                None => refuse(format!("unknown function `{name}`")),
            },
        }
    }

    /// One function of the value, or else 1, over another.
    fn quotient(
        &mut self,
        above: Option<Function>,
        below: Function,
        value: Value,
    ) -> Result<Value, ModelError> {
        let above = above.map_or(Ok(Value::Integer(1)), |above| {
            self.apply(above, value.clone())
        })?;
        let below = self.apply(below, value)?;
        self.combine(Operation::Divide, above, below)
    }

    fn right_angles(&mut self, count: i64) -> Result<Value, ModelError> {
        let pi = self.pi()?;
        let twice = self.combine(Operation::Multiply, Value::Integer(count), pi)?;
        self.combine(Operation::Divide, twice, Value::Integer(2))
    }

    pub(crate) fn apply(&mut self, function: Function, value: Value) -> Result<Value, ModelError> {
        let known = self.number(&value);
        if let Some(x) = known.as_ref().filter(|z| z.im.is_zero()).map(|z| &z.re) {
            let (sign, size) = (if x.is_negative() { -1 } else { 1 }, x.abs());
            match function {
                Function::Abs => return Ok(exact::real(size).into()),
                Function::Asin if size.is_one() => return self.right_angles(sign),
                Function::Cbrt => {
                    let third = exact::real(BigRational::new_raw(1.into(), 3.into()));
                    let root = self.power(exact::real(size).into(), third.into())?;
                    return self.combine(Operation::Multiply, Value::Integer(sign), root);
                }
                _ => {}
            }
        } else if known.is_some() && matches!(function, Function::Abs | Function::Cbrt) {
            return refuse("`abs` and `cbrt` are for real numbers");
        }
        let (zero, one) = known.map_or((false, false), |z| (z.is_zero(), z.is_one()));
        match function {
            Function::Exp | Function::Cos | Function::Cosh if zero => Ok(Value::Integer(1)),
            Function::Sin | Function::Sinh | Function::Tanh if zero => Ok(Value::Integer(0)),
            Function::Asin | Function::Atan | Function::Asinh if zero => Ok(Value::Integer(0)),
            Function::Log if one => Ok(Value::Integer(0)),
            _ => {
                let node = self.node(value)?;
                self.push(Node::Apply(function, node))
            }
        }
    }
}

/// The root of a rational number that is not negative, if it is rational too.
pub(crate) fn exact_root(base: &Gaussian, order: &BigInt) -> Option<Gaussian> {
    let order = order.to_u32().filter(|&order| order <= 64)?;
    if !base.im.is_zero() || base.re.is_negative() || exact::bits(base) > 4096 {
        return None;
    }
    let root = |n: &BigInt| Some(n.nth_root(order)).filter(|root| root.pow(order) == *n);
    let (top, bottom) = (root(base.re.numer())?, root(base.re.denom())?);
    Some(exact::real(BigRational::new_raw(top, bottom)))
}
