//! Equations and conditions over a box of real points: their ranges, their derivatives, and the
//! propagation of what they demand back to the unknowns.

use super::interval::Interval;
use super::odd;
use num_traits::Zero;
use polycert_adapters::{Function, Node, NodeId, Relation, System};

/// The range of a node. `None` is for one that may not be real, such as the logarithm of a negative
/// number: nothing is known of it.
type Range = Option<Interval>;

pub struct Program {
    /// The equations, then one expression for each relation.
    pub system: System,
    pub relations: Vec<Relation>,
    /// By node, for those that hold no unknown and are real.
    constants: Vec<Range>,
    /// The steps for one pass over the nodes.
    pub cost: u64,
}

impl Program {
    /// `None` if a constant is not real, or a node is of an unknown kind.
    pub fn new(system: System, relations: Vec<Relation>) -> Option<Self> {
        let (mut constants, mut cost) = (Vec::<Range>::new(), 0);
        for &node in system.nodes() {
            let steps = match node {
                Node::Constant(_) | Node::Uncertain(_) | Node::Variable(_) | Node::Pi => 1,
                Node::Add(..) | Node::Sub(..) | Node::Neg(_) => 1,
                Node::Mul(..) | Node::Div(..) | Node::Reciprocal(_) => 2,
                Node::Pow(_, k) => 5 * u64::from(k.ilog2()),
                Node::Apply(Function::Sqrt, _) | Node::Call(Function::Sqrt, _) => 5,
                Node::Call(Function::Abs, _) => 1,
                Node::Call(Function::Asin | Function::Atan | Function::Asinh, _) => 16_000,
                Node::Apply(..) | Node::Call(..) => 4000,
                _ => return None,
            };
            let constant = match node {
                Node::Variable(_) => None,
                Node::Pi => Some(Interval::pi()),
                Node::Constant(i) => {
                    let value = Some(&system.constants()[i as usize]).filter(|z| z.im.is_zero())?;
                    Some(Interval::of_rational(&value.re))
                }
                Node::Uncertain(i) => {
                    let number =
                        Some(&system.uncertain()[i as usize]).filter(|z| z.centre.im.is_zero())?;
                    let radius = Interval::of_rational(&number.radius).hi;
                    Some(
                        Interval::of_rational(&number.centre.re)
                            .add(Interval::new(-radius, radius)),
                    )
                }
                _ => operate(node, &constants)?,
            };
            cost += if constant.is_some() { 1 } else { steps };
            constants.push(constant);
        }
        Some(Self {
            system,
            relations,
            constants,
            cost,
        })
    }

    pub fn unknowns(&self) -> usize {
        self.system.variables().len()
    }

    pub fn equations(&self) -> &[NodeId] {
        let all = self.system.equations();
        &all[..all.len() - self.relations.len()]
    }

    /// The range of each node where all are defined. `None` if one is defined nowhere in the box.
    pub fn ranges(&self, sides: &[Interval]) -> Option<Vec<Range>> {
        let mut ranges = Vec::with_capacity(self.constants.len());
        for (&node, &constant) in self.system.nodes().iter().zip(&self.constants) {
            ranges.push(match (node, constant) {
                (_, Some(_)) => constant,
                (Node::Variable(k), _) => Some(sides[k as usize]),
                _ => operate(node, &ranges)?,
            });
        }
        Some(ranges)
    }

    /// A part of the box that holds each of its solutions that meets the conditions; `None` if it has none.
    pub fn propagate(&self, sides: &[Interval]) -> Option<Vec<Interval>> {
        let mut known = Narrowing {
            ranges: self.ranges(sides)?,
            is_narrowed: vec![false; self.constants.len()],
        };
        for &id in self.equations() {
            known.narrow(id, Interval::ZERO)?;
        }
        let expressions = &self.system.equations()[self.equations().len()..];
        for (&id, relation) in expressions.iter().zip(&self.relations) {
            match (relation, known.ranges[id.index()]) {
                (Relation::NonZero, Some(range)) if range.is_zero() => return None,
                (Relation::Positive, Some(range)) if range.hi <= 0.0 => return None,
                (Relation::NonZero, _) | (_, None) => {}
                (Relation::Positive | Relation::NonNegative, Some(_)) => {
                    known.narrow(id, Interval::NONNEGATIVE)?;
                }
            }
        }
        let mut sides = sides.to_vec();
        for (index, &node) in self.system.nodes().iter().enumerate().rev() {
            match (
                node,
                known.ranges[index].filter(|_| known.is_narrowed[index]),
            ) {
                (_, None) => {}
                (Node::Variable(k), Some(range)) => sides[k as usize] = range,
                (_, Some(range)) => known.operands(node, range)?,
            }
        }
        Some(sides)
    }

    /// The Jacobian of the equations by rows, from the `ranges` over a box. `None` unless each of
    /// their operations is real and smooth throughout the box, and each entry is bounded.
    pub fn jacobian(&self, ranges: &[Range]) -> Option<Vec<Interval>> {
        let (nodes, n) = (self.system.nodes(), self.unknowns());
        let mut jacobian = vec![Interval::ZERO; self.equations().len() * n];
        // The derivative of the equation by each node that has still to pass it on.
        let mut slopes: Vec<Option<Interval>> = vec![None; nodes.len()];
        for (equation, row) in self.equations().iter().zip(jacobian.chunks_mut(n)) {
            slopes[equation.index()] = Some(Interval::ONE);
            for index in (0..=equation.index()).rev() {
                let Some(slope) = slopes[index].take() else {
                    continue;
                };
                let (node, value) = (nodes[index], ranges[index]?);
                if let Node::Variable(k) = node {
                    row[k as usize] = row[k as usize].add(slope);
                }
                for (place, id) in node.operands().enumerate() {
                    if self.constants[id.index()].is_none() {
                        let share = chain(node, place, slope, value, ranges)?;
                        let sum = &mut slopes[id.index()];
                        *sum = Some(sum.map_or(share, |sum| sum.add(share)));
                    }
                }
            }
        }
        jacobian.iter().all(|x| x.is_bounded()).then_some(jacobian)
    }
}

/// The range of an operation. `None` if it is defined nowhere.
fn operate(node: Node, ranges: &[Range]) -> Option<Range> {
    if node.operands().any(|id| ranges[id.index()].is_none()) {
        return Some(None);
    }
    let at = |id: NodeId| ranges[id.index()];
    Some(Some(match node {
        Node::Add(a, b) => at(a)?.add(at(b)?),
        Node::Sub(a, b) => at(a)?.sub(at(b)?),
        Node::Mul(a, b) => at(a)?.mul(at(b)?),
        Node::Div(a, b) => at(a)?.div(at(b)?, Interval::WHOLE)?,
        Node::Neg(a) => at(a)?.neg(),
        Node::Pow(a, k) => at(a)?.pow(k),
        Node::Reciprocal(a) => Interval::ONE.div(at(a)?, Interval::WHOLE)?,
        Node::Apply(function, a) | Node::Call(function, a) => return Some(apply(function, at(a)?)),
        _ => return Some(None),
    }))
}

/// A power a^b is e^(b·log a), and is meant to be 0 where a is. So a logarithm of 0 is never a reason
/// to discard a point: it stands for the end −∞, or is not known.
fn apply(function: Function, a: Interval) -> Range {
    match function {
        Function::Log | Function::Sqrt if a.lo < 0.0 => None,
        Function::Log => a.log(),
        Function::Sqrt => a.root(2),
        Function::Exp => Some(a.exp()),
        Function::Sin => Some(a.sin_cos()[0]),
        Function::Cos => Some(a.sin_cos()[1]),
        Function::Sinh => Some(a.sinh()),
        Function::Cosh => Some(a.cosh()),
        _ => odd::apply(function, a),
    }
}

/// `slope` times the derivative of a node, of this `value`, by the operand in this place.
/// `None` if the node may not be smooth.
fn chain(
    node: Node,
    place: usize,
    slope: Interval,
    value: Interval,
    ranges: &[Range],
) -> Option<Interval> {
    let at = |id: NodeId| ranges[id.index()];
    let over = |b: Interval| slope.div(Some(b).filter(|b| !b.holds_zero())?, Interval::WHOLE);
    Some(match (node, place) {
        (Node::Add(..), _) | (Node::Sub(..), 0) => slope,
        (Node::Sub(..) | Node::Neg(_), _) => slope.neg(),
        (Node::Mul(_, other), 0) | (Node::Mul(other, _), _) => slope.mul(at(other)?),
        (Node::Div(_, b), 0) => over(at(b)?)?,
        (Node::Pow(a, k), _) => slope.mul(at(a)?.pow(k - 1).mul(Interval::point(k.into()))),
        (Node::Reciprocal(a), _) => over(at(a)?.pow(2))?.neg(),
        (Node::Call(Function::Exp, _), _) => slope.mul(value),
        (Node::Call(Function::Log, a), _) => over(at(a)?)?,
        (Node::Call(Function::Sqrt, _), _) => over(value.add(value))?,
        (Node::Call(Function::Sin, a), _) => slope.mul(apply(Function::Cos, at(a)?)?),
        (Node::Call(Function::Cos, a), _) => slope.mul(apply(Function::Sin, at(a)?)?).neg(),
        (Node::Call(Function::Sinh, a), _) => slope.mul(at(a)?.cosh()),
        (Node::Call(Function::Cosh, a), _) => slope.mul(at(a)?.sinh()),
        (Node::Call(function, a), _) => slope.mul(odd::slope(function, at(a)?, value)?),
        _ => return None,
    })
}

/// What is known of each node at a solution. Each method returns `None` if there is no solution.
struct Narrowing {
    ranges: Vec<Range>,
    is_narrowed: Vec<bool>,
}

impl Narrowing {
    /// Records that a node is real, and lies `within` an interval.
    fn narrow(&mut self, id: NodeId, within: Interval) -> Option<()> {
        let old = self.ranges[id.index()];
        let new = Some(old.map_or(Some(within), |old| old.meet(within))?);
        self.is_narrowed[id.index()] |= new != old;
        self.ranges[id.index()] = new;
        Some(())
    }

    /// As `narrow`, with an interval that follows from another operand, if that one is real.
    fn follow(
        &mut self,
        id: NodeId,
        other: NodeId,
        rule: impl Fn(Interval) -> Interval,
    ) -> Option<()> {
        match self.ranges[other.index()] {
            Some(other) => self.narrow(id, rule(other)),
            None => Some(()),
        }
    }

    /// The node times a real factor is a real product. So it is their quotient, unless both are 0.
    fn divide(&mut self, id: NodeId, factor: Range, product: Range) -> Option<()> {
        match factor.zip(product) {
            Some((factor, product)) if !(factor.holds_zero() && product.holds_zero()) => {
                let old = self.ranges[id.index()].unwrap_or(Interval::WHOLE);
                self.narrow(id, product.div(factor, old)?)
            }
            _ => Some(()),
        }
    }

    /// Narrows the operands of a node that is real and lies in `value`.
    fn operands(&mut self, node: Node, value: Interval) -> Option<()> {
        match node {
            Node::Add(a, b) => {
                self.follow(a, b, |b| value.sub(b))?;
                self.follow(b, a, |a| value.sub(a))
            }
            Node::Sub(a, b) => {
                self.follow(a, b, |b| value.add(b))?;
                self.follow(b, a, |a| a.sub(value))
            }
            Node::Mul(a, b) => {
                self.divide(a, self.ranges[b.index()], Some(value))?;
                self.divide(b, self.ranges[a.index()], Some(value))
            }
            Node::Div(a, b) => self.follow(a, b, |b| value.mul(b)),
            Node::Reciprocal(a) => self.divide(a, Some(value), Some(Interval::ONE)),
            Node::Neg(a) => self.narrow(a, value.neg()),
            Node::Call(Function::Log, a) => self.narrow(a, value.exp()),
            Node::Call(Function::Sqrt, a) => {
                self.narrow(a, value.meet(Interval::NONNEGATIVE)?.pow(2))
            }
            // A real power or exponential may have an operand that is not real.
            Node::Pow(a, k) => match self.ranges[a.index()] {
                Some(base) => self.narrow(a, base.with_power(k, value)?),
                None => Some(()),
            },
            Node::Call(Function::Exp, a) => match self.ranges[a.index()] {
                Some(exponent) if exponent.lo.is_finite() || value.hi > 0.0 => {
                    self.narrow(a, value.log()?)
                }
                _ => Some(()),
            },
            Node::Call(function, a) => odd::operand(function, self.ranges[a.index()], value)?
                .map_or(Some(()), |within| self.narrow(a, within)),
            _ => Some(()),
        }
    }
}
