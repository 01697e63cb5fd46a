//! The system under construction, its names, and arithmetic on the values of expressions.

use super::{At, Fault};
use crate::model::{Operation, exact, refuse};
use crate::{Builder, Function, Gaussian, ModelError, Node, NodeId, System, limits};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::HashMap;

/// The value of an expression. Numbers stay out of the system until they meet a variable.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Integer(i64),
    Number(Box<Gaussian>),
    /// A double of Julia source, on which arithmetic rounds.
    Float(Complex64),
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
    fn into_number(self) -> Result<Result<Gaussian, NodeId>, ModelError> {
        Ok(Ok(match self {
            Self::Integer(n) => exact::real(BigInt::from(n)),
            Self::Number(number) => *number,
            Self::Float(z) => match [z.re, z.im].map(BigRational::from_float) {
                [Some(re), Some(im)] => Gaussian::new(re, im),
                _ => return refuse("this floating-point number is not finite"),
            },
            Self::Node(node) => return Ok(Err(node)),
        }))
    }

    pub(super) fn float(&self) -> Option<Complex64> {
        match self {
            Self::Integer(n) => Some((*n as f64).into()),
            Self::Number(z) => Some(Complex64::new(z.re.to_f64()?, z.im.to_f64()?)),
            Self::Float(z) => Some(*z),
            Self::Node(_) => None,
        }
    }

    /// Whether it is an integer or a Gaussian integer.
    pub(super) fn is_whole(&self) -> bool {
        match self {
            Self::Integer(_) => true,
            Self::Number(z) => z.re.is_integer() && z.im.is_integer(),
            Self::Float(_) | Self::Node(_) => false,
        }
    }
}

/// A system being parsed.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) builder: Builder,
    /// Each name's value, and whether it has been used.
    names: HashMap<String, (Value, bool)>,
    spoiled: HashMap<String, Fault>,
    /// The most significant digits in any decimal that has no stated precision.
    pub(crate) decimal_digits: Option<usize>,
    /// The bits of a decimal that states none, if Macaulay2's `defaultPrecision` was set.
    pub(crate) default_bits: Option<String>,
    /// Whether some number stands for a binary one that differs from what is written.
    pub(crate) rounded: bool,
    /// Whether a quotient or a root was taken.
    pub(crate) divided: bool,
}

impl Program {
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
        self.bind(name, value).at(name)
    }

    /// Takes away a name's value, because its definition failed. Using the name raises the fault.
    pub(crate) fn spoil(&mut self, name: &str, fault: Fault) {
        self.names.remove(name);
        if self.spoiled.len() < limits::NAMES {
            self.spoiled.insert(name.to_owned(), fault);
        }
    }

    /// Why a name has no value, if it was spoiled.
    pub(super) fn spoiled(&mut self, name: &str) -> Option<Fault> {
        self.spoiled.get(name).cloned()
    }

    /// The step of the program that a value is, unless it is a number.
    pub(crate) fn operation(&self, value: &Value) -> Option<Node> {
        let Value::Node(id) = value else { return None };
        Some(self.builder.system().nodes()[id.index()])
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
        Ok(match value.into_number()? {
            Ok(number) => self.builder.constant(number),
            Err(node) => node,
        })
    }

    pub(crate) fn equation(&mut self, value: Value) -> Result<(), ModelError> {
        let node = self.node(value)?;
        self.builder.equation(node);
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<System, Fault> {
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
            Value::Float(z) => Ok(Value::Float(-z)),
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
        self.divided |= operation == Operation::Divide;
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
        if (matches!(a, Value::Float(_)) || matches!(b, Value::Float(_)))
            && let (Some(a), Some(b)) = (a.float(), b.float())
        {
            return self.combine_floats(operation, a, b);
        }
        if !matches!(a, Value::Node(_))
            && !matches!(b, Value::Node(_))
            && let (Ok(a), Ok(b)) = (a.clone().into_number()?, b.clone().into_number()?)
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

    fn combine_floats(
        &mut self,
        operation: Operation,
        a: Complex64,
        b: Complex64,
    ) -> Result<Value, ModelError> {
        let result = Value::Float(match operation {
            Operation::Add => a + b,
            Operation::Subtract => a - b,
            Operation::Multiply => a * b,
            Operation::Divide if b.im == 0.0 => a / b.re,
            Operation::Divide => a / b,
        });
        let [a, b, rounded] = [Value::Float(a), Value::Float(b), result.clone()];
        if let (Ok(a), Ok(b)) = (a.into_number()?, b.into_number()?) {
            let exact = self.builder.calculator.apply(operation, &a, &b)?;
            self.rounded |= rounded.into_number()? != Ok(exact);
        }
        Ok(result)
    }

    /// The exact number that a value is, if it is one.
    fn number(&self, value: &Value) -> Result<Option<Gaussian>, ModelError> {
        Ok(match value.clone().into_number()? {
            Ok(number) => Some(number),
            Err(node) => self.builder.value(node).cloned(),
        })
    }

    pub(crate) fn has_variable(&self, value: &Value) -> bool {
        matches!(*value, Value::Node(node) if self.builder.system().degree(node) > 0)
    }

    pub(crate) fn power(&mut self, base: Value, exponent: Value) -> Result<Value, ModelError> {
        if let Value::Integer(n) = exponent {
            return self.whole_power(base, n);
        }
        let known = self
            .number(&exponent)?
            .filter(|z| z.im.is_zero())
            .map(|z| z.re);
        if let Some(whole) = known.as_ref().filter(|r| r.is_integer()) {
            return self.whole_power(base, whole.numer().to_i64().unwrap_or(i64::MAX));
        }
        if self.has_variable(&exponent) {
            return refuse("a variable in an exponent is not polynomial");
        }
        if self.has_variable(&base) {
            return refuse("the exponent of a variable must be a whole number, 0 or more");
        }
        self.divided = true;
        if let (Value::Float(power), Some(base)) = (&exponent, base.float())
            && base.re >= 0.0
            && base.im == 0.0
            && power.im == 0.0
        {
            self.rounded = true;
            return Ok(Value::Float(base.re.powf(power.re).into()));
        }
        if let Some((base, power)) = self.number(&base)?.zip(known)
            && let Some(root) = exact_root(&base, power.denom())
        {
            return self.whole_power(root.into(), power.numer().to_i64().unwrap_or(i64::MAX));
        }
        let logarithm = self.apply(Function::Log, base)?;
        let product = self.combine(Operation::Multiply, exponent, logarithm)?;
        self.apply(Function::Exp, product)
    }

    fn whole_power(&mut self, base: Value, exponent: i64) -> Result<Value, ModelError> {
        if exponent.unsigned_abs() > limits::DEGREE {
            return refuse(format!(
                "the exponent is above the limit of {}",
                limits::DEGREE
            ));
        }
        if exponent < 0 && self.has_variable(&base) {
            return refuse("a negative power of a variable is not polynomial");
        }
        let size = exponent.unsigned_abs() as u32;
        let power = match base {
            Value::Float(z) => {
                self.rounded = true;
                Value::Float(z.powu(size))
            }
            base => match base.into_number()? {
                Ok(number) => self.builder.calculator.power(&number, size)?.into(),
                Err(node) => self.push(Node::Pow(node, size))?,
            },
        };
        match exponent {
            0.. => Ok(power),
            _ => self.combine(Operation::Divide, Value::Integer(1), power),
        }
    }

    pub(crate) fn apply(&mut self, function: Function, value: Value) -> Result<Value, ModelError> {
        let known = self.number(&value)?;
        let (zero, one) = known.map_or((false, false), |z| (z.is_zero(), z.is_one()));
        match function {
            Function::Exp | Function::Cos if zero => Ok(Value::Integer(1)),
            Function::Sin if zero => Ok(Value::Integer(0)),
            Function::Log if one => Ok(Value::Integer(0)),
            _ => {
                self.divided = true;
                let node = self.node(value)?;
                self.push(Node::Apply(function, node))
            }
        }
    }
}

/// The root of a rational number that is not negative, if it is rational too.
fn exact_root(base: &Gaussian, order: &BigInt) -> Option<Gaussian> {
    let order = order.to_u32().filter(|&order| order <= 64)?;
    if !base.im.is_zero() || base.re.is_negative() || exact::bits(base) > 4096 {
        return None;
    }
    let root = |n: &BigInt| Some(n.nth_root(order)).filter(|root| root.pow(order) == *n);
    let (top, bottom) = (root(base.re.numer())?, root(base.re.denom())?);
    Some(exact::real(BigRational::new_raw(top, bottom)))
}
