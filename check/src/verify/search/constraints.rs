//! Equations and conditions on a box of real points: their ranges, derivatives and propagation.
//!
//! The value of a node is `None` where it is not known to be real.

use super::float::Float;
use super::odd;
use super::range::Range;
use crate::verify::{Checked, Fault, ensure};
use num_traits::Zero;
use polycert_adapters::{Function, Node, NodeId, Relation, System};

pub type Values = Vec<Option<Range>>;

pub struct Constraints {
    /// The equations, and then an expression for each relation.
    pub system: System,
    pub relations: Vec<Relation>,
    /// The values of the nodes that hold no unknown.
    fixed: Values,
    /// The steps for one pass over the nodes.
    pub cost: u64,
}

/// The steps for an operation.
pub fn cost(node: Node) -> u64 {
    match node {
        Node::Call(Function::Sqrt, _) => 20,
        Node::Call(Function::Abs, _) => 3,
        Node::Call(Function::Asin | Function::Atan | Function::Asinh, _) => 16_000,
        Node::Apply(..) | Node::Call(..) => 4000,
        Node::Pow(_, 2) => 10,
        Node::Pow(_, k) => 200 * u64::from(k.ilog2()),
        _ => 3,
    }
}

impl Constraints {
    pub fn new(system: System, relations: Vec<Relation>) -> Checked<Self> {
        let (mut fixed, mut steps) = (Values::new(), 0);
        for &node in system.nodes() {
            let value = match node {
                Node::Variable(_) => None,
                Node::Pi => Some(Range::pi()),
                Node::Constant(i) => {
                    let number = &system.constants()[i as usize];
                    ensure(number.im.is_zero(), "a coefficient is not real")?;
                    Some(Range::rational(&number.re))
                }
                Node::Uncertain(i) => {
                    let number = &system.uncertain()[i as usize];
                    ensure(number.centre.im.is_zero(), "a coefficient is not real")?;
                    let spread = Range::within(Range::rational(&number.radius).hi);
                    Some(Range::rational(&number.centre.re).add(spread))
                }
                _ => forward(node, &fixed).ok_or_else(Fault::range)?,
            };
            steps += value.map_or(cost(node), |_| 1);
            fixed.push(value);
        }
        Ok(Self {
            system,
            relations,
            fixed,
            cost: steps,
        })
    }

    pub fn equations(&self) -> &[NodeId] {
        &self.system.equations()[..self.system.equations().len() - self.relations.len()]
    }

    /// The values at the points of a box where every node has one; `None` if there is no such point.
    pub fn values(&self, sides: &[Range]) -> Option<Values> {
        let mut values = self.fixed.clone();
        for (index, &node) in self.system.nodes().iter().enumerate() {
            match node {
                Node::Variable(k) => values[index] = Some(sides[k as usize]),
                _ if values[index].is_none() => values[index] = forward(node, &values)?,
                _ => {}
            }
        }
        Some(values)
    }

    /// Keeps every solution in the box that meets the conditions; `None` if there is none.
    pub fn propagate(&self, mut sides: Vec<Range>) -> Option<Vec<Range>> {
        let before = self.values(&sides)?;
        let mut values = before.clone();
        let (equations, expressions) = self.system.equations().split_at(self.equations().len());
        for &id in equations {
            restrict(&mut values, id, Range::ZERO)?;
        }
        for (&id, &relation) in expressions.iter().zip(&self.relations) {
            if values[id.index()].is_some() && relation != Relation::NonZero {
                restrict(&mut values, id, Range::NONNEGATIVE)?;
            }
            if values[id.index()] == Some(Range::ZERO) && relation != Relation::NonNegative {
                return None;
            }
        }
        for (index, &node) in self.system.nodes().iter().enumerate().rev() {
            match (node, values[index]) {
                (Node::Variable(k), Some(value)) => sides[k as usize] = value,
                (_, Some(value)) if before[index] != Some(value) => {
                    backward(node, value, &mut values)?
                }
                _ => {}
            }
        }
        Some(sides)
    }

    /// The gradient of an equation, by the chain rule from it back to the unknowns. `None` unless it
    /// is real and smooth throughout the box of these values, with a bounded gradient.
    pub fn gradient(&self, equation: NodeId, values: &Values) -> Option<Vec<Range>> {
        let mut gradient = vec![Range::ZERO; self.system.variables().len()];
        let mut slopes = vec![None; equation.index()];
        slopes.push(Some(Range::ONE));
        while let Some(slope) = slopes.pop() {
            let (Some(slope), index) = (slope, slopes.len()) else {
                continue;
            };
            let (node, value) = (self.system.nodes()[index], values[index]?);
            if let Node::Variable(k) = node {
                gradient[k as usize] = gradient[k as usize].add(slope);
            }
            for (place, id) in node.operands().enumerate() {
                if self.fixed[id.index()].is_none() {
                    let share = slope.mul(derivative(node, place, value, values)?);
                    let sum = &mut slopes[id.index()];
                    *sum = Some(sum.unwrap_or(Range::ZERO).add(share));
                }
            }
        }
        gradient.iter().all(|x| x.is_bounded()).then_some(gradient)
    }
}

/// The value of an operation; `None` if it has one nowhere. Nothing is known of an unknown kind of node.
fn forward(node: Node, values: &Values) -> Option<Option<Range>> {
    let mut operands = node.operands().map(|id| values[id.index()]);
    let (Some(Some(a)), Some(b)) = (
        operands.next(),
        operands.next().unwrap_or(Some(Range::ZERO)),
    ) else {
        return Some(None);
    };
    Some(match node {
        Node::Add(..) => Some(a.add(b)),
        Node::Sub(..) => Some(a.sub(b)),
        Node::Mul(..) => Some(a.mul(b)),
        Node::Div(..) => Some(a.over(b, Range::whole())?),
        Node::Neg(_) => Some(a.neg()),
        Node::Pow(_, k) => Some(a.pow(k)),
        Node::Reciprocal(_) => Some(Range::ONE.over(a, Range::whole())?),
        Node::Apply(function, _) | Node::Call(function, _) => apply(function, a),
        _ => None,
    })
}

/// No point is discarded for a logarithm of 0, since e^(b·log a) stands for a power of a. It is
/// the end −∞ of a range, or is not known.
fn apply(function: Function, a: Range) -> Option<Range> {
    match function {
        Function::Exp => Some(a.exp()),
        Function::Log if !a.lo.is_negative() => a.log(),
        Function::Sqrt if !a.lo.is_negative() => a.root(2),
        Function::Cosh => Some(a.cosh()),
        Function::Sinh => Some(a.sinh()),
        Function::Cos => Some(a.cos_and_sin()[0]),
        Function::Sin => Some(a.cos_and_sin()[1]),
        _ => odd::apply(function, a),
    }
}

/// The derivative of a node by its operand in this place; `None` where it may have none.
fn derivative(node: Node, place: usize, value: Range, values: &Values) -> Option<Range> {
    let at = |id: NodeId| values[id.index()];
    let inverse = |x: Range| {
        Range::ONE
            .over(x, Range::whole())
            .filter(|_| !x.holds_zero())
    };
    match (node, place) {
        (Node::Add(..), _) | (Node::Sub(..), 0) => Some(Range::ONE),
        (Node::Sub(..) | Node::Neg(_), _) => Some(Range::ONE.neg()),
        (Node::Mul(_, other), 0) | (Node::Mul(other, _), _) => at(other),
        (Node::Div(_, b), 0) => inverse(at(b)?),
        (Node::Reciprocal(a), _) => Some(inverse(at(a)?)?.pow(2).neg()),
        (Node::Call(Function::Exp, _), _) => Some(value),
        (Node::Call(Function::Log, a), _) => inverse(at(a)?),
        (Node::Call(Function::Sqrt, _), _) => inverse(value.add(value)),
        (Node::Call(Function::Cos, a), _) => apply(Function::Sin, at(a)?).map(Range::neg),
        (Node::Call(Function::Sin, a), _) => apply(Function::Cos, at(a)?),
        (Node::Call(Function::Cosh, a), _) => apply(Function::Sinh, at(a)?),
        (Node::Call(Function::Sinh, a), _) => apply(Function::Cosh, at(a)?),
        (Node::Call(function, a), _) => odd::derivative(function, at(a)?, value),
        (Node::Pow(a, k), _) => Some(at(a)?.pow(k - 1).mul(Range::point(Float::new(k.into(), 0)))),
        _ => None,
    }
}

/// Records that a node is real and lies in a range; `None` if that cannot be.
fn restrict(values: &mut Values, id: NodeId, range: Range) -> Option<()> {
    let value = &mut values[id.index()];
    *value = Some(value.unwrap_or_else(Range::whole).meet(range)?);
    Some(())
}

/// Restricts the operands of a node that is real and lies in `value`; `None` if that cannot be.
fn backward(node: Node, value: Range, values: &mut Values) -> Option<()> {
    // An operand is real if it is a sum or a product of real numbers.
    let by = |values: &mut Values, id, other: NodeId, rule: &dyn Fn(Range) -> Range| {
        values[other.index()].map_or(Some(()), |other| restrict(values, id, rule(other)))
    };
    // If x·factor = product, and one of the two is not 0, then the factor is not.
    let quotient = |values: &mut Values, x: NodeId, pair: Option<(Range, Range)>| match pair {
        Some((product, factor)) if !product.holds_zero() || !factor.holds_zero() => {
            let within = values[x.index()].unwrap_or_else(Range::whole);
            restrict(values, x, product.over(factor, within)?)
        }
        _ => Some(()),
    };
    match node {
        Node::Add(a, b) => {
            by(values, a, b, &|b| value.sub(b))?;
            by(values, b, a, &|a| value.sub(a))
        }
        Node::Sub(a, b) => {
            by(values, a, b, &|b| value.add(b))?;
            by(values, b, a, &|a| a.sub(value))
        }
        Node::Mul(a, b) => [(a, b), (b, a)].into_iter().try_for_each(|(x, other)| {
            let pair = Some(value).zip(values[other.index()]);
            quotient(values, x, pair)
        }),
        Node::Div(a, b) => by(values, a, b, &|b| value.mul(b)),
        Node::Reciprocal(a) => quotient(values, a, Some((Range::ONE, value))),
        Node::Call(Function::Log, a) => restrict(values, a, value.exp()),
        Node::Call(Function::Sqrt, a) => {
            restrict(values, a, value.meet(Range::NONNEGATIVE)?.pow(2))
        }
        // A real exponential or power may have an operand that is not real.
        Node::Call(Function::Exp, a) => match values[a.index()] {
            Some(x) if x.lo.is_finite() || value.hi.is_positive() => {
                restrict(values, a, value.log()?)
            }
            _ => Some(()),
        },
        Node::Call(function, a) => odd::operand(function, values[a.index()], value)?
            .map_or(Some(()), |range| restrict(values, a, range)),
        Node::Neg(a) => restrict(values, a, value.neg()),
        Node::Pow(a, k) => values[a.index()].map_or(Some(()), |base| {
            restrict(values, a, base.with_power(k, value)?)
        }),
        _ => Some(()),
    }
}
