//! A system read from the certificate's text, with enclosures of its values and derivatives.

use super::ball::{Ball, Enclosure};
use super::krawczyk::{Map, Row};
use super::number::Exact;
use super::polynomial::{Polynomial, expand};
use super::{Checked, Fault, check_memory, elementary, ensure, product_cost};
use crate::budget::Budget;
use polycert_adapters::{Node, NodeId, System};
use std::collections::{BinaryHeap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// How many precisions keep their constants.
const CACHED: usize = 8;
/// More than the precision at which the prover must find a value for each constant.
const CONSTANT_BITS: u32 = 8192;
/// A function takes about this many products, times the root of the bits.
const FUNCTION_PRODUCTS: u64 = 64;

/// The parts of a system that hold no variable, at one precision.
struct Constants {
    /// By node.
    values: Vec<Option<Ball>>,
    /// For each divisor that is well away from 0.
    reciprocals: HashMap<NodeId, Ball>,
}

impl Constants {
    fn reciprocal<E: Enclosure>(&self, id: NodeId, value: &E, bits: u32) -> Option<E> {
        let known = self.reciprocals.get(&id).map(|ball| E::of(ball, bits));
        known.or_else(|| value.reciprocal(bits))
    }
}

pub struct Equations {
    pub system: System,
    constants: Mutex<HashMap<u32, Arc<Constants>>>,
    expanded: OnceLock<Vec<Polynomial>>,
    real: OnceLock<bool>,
}

impl Equations {
    pub fn parse(lines: &[String]) -> Checked<Self> {
        Self::parse_for(lines, &[])
    }

    /// As [`Equations::parse`], where a definition may serve only these conditions.
    pub fn parse_for(lines: &[String], conditions: &[String]) -> Checked<Self> {
        super::lines::check(lines)?;
        let system = System::parse_plain_for(&lines.join("\n"), conditions);
        let system = system.map_err(|error| Fault::Unreadable(error.to_string()))?;
        ensure(
            !system.variables().is_empty() && !system.equations().is_empty(),
            "it has no variables or no equations",
        )?;
        Ok(Self::of(system))
    }

    pub fn of(system: System) -> Self {
        Self {
            system,
            constants: Mutex::default(),
            expanded: OnceLock::new(),
            real: OnceLock::new(),
        }
    }

    /// As [`Equations::parse`], for a system in the same unknowns as this one.
    pub fn parse_beside(&self, lines: &[String]) -> Checked<Self> {
        let other = Self::parse(lines)?;
        let is_defined = !other.system.misuses_real_function();
        ensure(
            is_defined,
            "it has `abs` or `cbrt` of a number that may not be real",
        )?;
        let same = other.system.variables() == self.system.variables();
        ensure(same, "its variables are not those of f").map(|()| other)
    }

    pub fn unknowns(&self) -> usize {
        self.system.variables().len()
    }

    #[expect(clippy::len_without_is_empty, reason = "a system has an equation")]
    pub fn len(&self) -> usize {
        self.system.equations().len()
    }

    pub fn expanded(&self, budget: &Budget) -> Checked<&[Polynomial]> {
        if let Some(known) = self.expanded.get() {
            return Ok(known);
        }
        let equations = expand(&self.system, budget)?;
        Ok(self.expanded.get_or_init(|| equations))
    }

    /// About the memory of the program's numbers and names.
    pub fn leaf_bits(&self) -> u64 {
        let parts = self.system.constants().iter().flat_map(|z| [&z.re, &z.im]);
        let numbers = parts.map(|part| 512 + part.numer().bits() + part.denom().bits());
        let names = self.system.variables().iter();
        (numbers.chain(names.map(|name| 256 + 8 * name.len() as u64))).sum()
    }

    /// About the memory held, with the expansion once there is one.
    pub fn bits(&self) -> u64 {
        let expansion = self.expanded.get().into_iter().flatten();
        let nodes = 128 * self.system.nodes().len() as u64;
        nodes + self.leaf_bits() + expansion.map(Polynomial::bits).sum::<u64>()
    }

    /// Checks that polynomials with radicals have values. If they do at one point, they do at all.
    pub fn check_radicals(&self, budget: &Budget) -> Checked {
        if !(self.system.nodes().iter()).any(|node| matches!(node, Node::Apply(..))) {
            return Ok(());
        }
        let origin = vec![Ball::ZERO; self.unknowns()];
        match self.values(&origin, 64, budget) {
            Err(Fault::False(_)) => self.values(&origin, CONSTANT_BITS, budget).map(drop),
            outcome => outcome.map(drop),
        }
    }

    /// Whether the conjugate of each zero is proved to be a zero.
    pub fn is_real(&self) -> bool {
        *self.real.get_or_init(|| {
            let as_written = self.system.is_written_real();
            let budget = Budget::new("", 2 * Budget::UNIT, &());
            let is_multiple = |p: &Polynomial| matches!(p.is_real_multiple(&budget), Ok(true));
            as_written || expand(&self.system, &budget).is_ok_and(|all| all.iter().all(is_multiple))
        })
    }

    /// Pays for one pass over the program.
    fn pay(&self, bits: u32, budget: &Budget) -> Checked {
        let nodes = self.system.nodes();
        check_memory(nodes.len() as u64 * u64::from(bits))?;
        let products = nodes.iter().map(|node| match node {
            Node::Pow(_, k) => 2 * u64::from(k.ilog2()),
            Node::Reciprocal(_) => 4,
            Node::Call(..) => FUNCTION_PRODUCTS * u64::from(bits.isqrt()),
            _ => 1,
        });
        Ok(budget.spend(products.sum::<u64>() * product_cost(bits.into(), bits.into()))?)
    }

    fn constants(&self, bits: u32, budget: &Budget) -> Checked<Arc<Constants>> {
        let cache = || {
            self.constants
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(known) = cache().get(&bits) {
            return Ok(known.clone());
        }
        let mut balls: Vec<Option<Ball>> = Vec::new();
        for &node in self.system.nodes() {
            let is_fixed = !matches!(node, Node::Variable(_))
                && node.operands().all(|id| balls[id.index()].is_some());
            let at = |id: NodeId| balls[id.index()].as_ref().expect("the operand is constant");
            let ball = is_fixed.then(|| self.constant(node, at, bits, budget));
            balls.push(ball.transpose()?);
        }
        let mut reciprocals = HashMap::new();
        for &node in self.system.nodes() {
            if let Node::Div(_, b) = node
                && let Some(divisor) = &balls[b.index()]
                && !reciprocals.contains_key(&b)
            {
                budget.spend(4 * product_cost(bits.into(), bits.into()))?;
                reciprocals.extend(divisor.reciprocal(bits).map(|ball| (b, ball)));
            }
        }
        let constants = Arc::new(Constants {
            values: balls,
            reciprocals,
        });
        let mut cache = cache();
        if cache.len() == CACHED {
            cache.clear();
        }
        cache.insert(bits, constants.clone());
        Ok(constants)
    }

    fn constant<'a>(
        &self,
        node: Node,
        at: impl Fn(NodeId) -> &'a Ball,
        bits: u32,
        budget: &Budget,
    ) -> Checked<Ball> {
        let (size, product) = (u64::from(bits), product_cost(bits.into(), bits.into()));
        let ball = match node {
            Node::Constant(i) => {
                let value = Exact::constant(&self.system.constants()[i as usize]);
                budget.spend(4 * product + product_cost(value.bits(), value.bits()))?;
                Some(value.ball(bits))
            }
            Node::Pi => {
                budget.spend(size * (size / 256 + 8))?;
                Some(elementary::pi(bits))
            }
            Node::Apply(function, a) => {
                budget.spend(FUNCTION_PRODUCTS * size.isqrt() * product)?;
                elementary::apply(function, at(a), bits)
            }
            Node::Uncertain(i) => {
                let number = &self.system.uncertain()[i as usize];
                let [centre, radius] =
                    [&number.centre, &number.radius.clone().into()].map(Exact::constant);
                let length = centre.bits() + radius.bits();
                budget.spend(8 * product + product_cost(length, length))?;
                Some(centre.ball(bits).widened(radius.ball(64).upper()))
            }
            _ => operate(node, &at, |b| at(b).reciprocal(bits), bits),
        };
        ball.and_then(Ball::tame).ok_or_else(Fault::range)
    }

    /// A ball for every node, so each but `abs` is holomorphic on the polydisc. The constants are those for at least 64 bits.
    fn trace<E: Enclosure>(&self, point: &[Ball], bits: u32, budget: &Budget) -> Checked<Trace<E>> {
        self.pay(bits, budget)?;
        let constants = self.constants(bits.max(64), budget)?;
        let mut balls: Vec<E> = Vec::with_capacity(constants.values.len());
        for (&node, constant) in self.system.nodes().iter().zip(&constants.values) {
            let at = |id: NodeId| &balls[id.index()];
            let ball = match (node, constant) {
                (_, Some(constant)) => Some(E::of(constant, bits)),
                (Node::Variable(i), _) => Some(E::of(&point[i as usize], bits)),
                _ => operate(node, at, |b| constants.reciprocal(b, at(b), bits), bits),
            };
            balls.push(ball.and_then(E::tame).ok_or_else(Fault::range)?);
        }
        Ok(Trace { balls, constants })
    }

    /// The chain rule, from an equation back to the variables. `slopes` holds the derivative of
    /// the equation by each node that is still to be passed on, so it is empty before and after.
    fn gradient<E: Enclosure>(
        &self,
        equation: NodeId,
        Trace { balls, constants }: &Trace<E>,
        slopes: &mut [Option<E>],
        bits: u32,
        budget: &Budget,
    ) -> Checked<Row<E>> {
        let (mut gradient, mut products) = (Vec::new(), 0);
        // A node comes after its operands, so the last open one has all of its slope.
        let mut open = BinaryHeap::from([equation]);
        slopes[equation.index()] = Some(E::ONE);
        while let Some(id) = open.pop() {
            let slope = slopes[id.index()].take().and_then(E::tame);
            let slope = slope.ok_or_else(Fault::range)?;
            let at = |id: NodeId| &balls[id.index()];
            let scaled = |factor: Option<E>| {
                (factor.map(|factor| factor.mul(&slope, bits))).ok_or_else(Fault::range)
            };
            let node = self.system.nodes()[id.index()];
            if let Node::Variable(i) = node {
                gradient.push((i as usize, slope.clone()));
            }
            let varying = node.operands().enumerate();
            for (place, operand) in
                varying.filter(|pair| constants.values[pair.1.index()].is_none())
            {
                let share = match (node, place) {
                    (Node::Add(..), _) | (Node::Sub(..), 0) => slope.clone(),
                    (Node::Sub(..) | Node::Neg(_), _) => slope.clone().negated(),
                    (Node::Mul(_, other), 0) | (Node::Mul(other, _), _) => {
                        at(other).mul(&slope, bits)
                    }
                    (Node::Div(_, b), 0) => scaled(constants.reciprocal(b, at(b), bits))?,
                    (Node::Pow(a, k), _) => {
                        products += u64::from(k.ilog2());
                        scaled(at(a).pow(k - 1, bits))?.mul(&E::of(&Ball::integer(k), bits), bits)
                    }
                    (Node::Reciprocal(_), _) => scaled(at(id).pow(2, bits))?.negated(),
                    (Node::Call(function, a), _) => {
                        products += FUNCTION_PRODUCTS * u64::from(bits.isqrt());
                        let (z, value) = (at(a).ball(), at(id).ball());
                        let outer = elementary::slope(function, &z, value, bits.max(64));
                        scaled(outer.and_then(Ball::tame).map(|ball| E::of(&ball, bits)))?
                    }
                    _ => return Err(Fault::range()),
                };
                let sum = &mut slopes[operand.index()];
                *sum = Some(match sum {
                    Some(earlier) => earlier.add(&share, bits),
                    None => {
                        open.push(operand);
                        share
                    }
                });
            }
            products += 3;
        }
        // That was at most a few times the work of the trace, which is paid for in advance.
        budget.spend(products * product_cost(bits.into(), bits.into()))?;
        Ok(gradient)
    }
}

struct Trace<E> {
    /// By node.
    balls: Vec<E>,
    constants: Arc<Constants>,
}

fn operate<'a, E: Enclosure + 'a>(
    node: Node,
    at: impl Fn(NodeId) -> &'a E,
    reciprocal: impl Fn(NodeId) -> Option<E>,
    bits: u32,
) -> Option<E> {
    match node {
        Node::Add(a, b) => Some(at(a).add(at(b), bits)),
        Node::Sub(a, b) => Some(at(a).sub(at(b), bits)),
        Node::Mul(a, b) => Some(at(a).mul(at(b), bits)),
        Node::Div(a, b) => Some(at(a).mul(&reciprocal(b)?, bits)),
        Node::Neg(a) => Some(at(a).clone().negated()),
        Node::Pow(a, k) => at(a).pow(k, bits),
        Node::Reciprocal(a) => reciprocal(a),
        Node::Call(function, a) => {
            let value = elementary::apply(function, &at(a).ball(), bits.max(64))?;
            Some(E::of(&value.tame()?, bits))
        }
        _ => None,
    }
}

impl Map for Equations {
    fn values(&self, point: &[Ball], bits: u32, budget: &Budget) -> Checked<Vec<Ball>> {
        check_memory(self.len() as u64 * u64::from(bits))?;
        budget.spend(self.len() as u64 * (4 + u64::from(bits) / 256))?;
        let balls = self.trace::<Ball>(point, bits, budget)?.balls;
        let equations = self.system.equations().iter();
        Ok(equations.map(|id| balls[id.index()].clone()).collect())
    }

    fn jacobian<E: Enclosure>(
        &self,
        point: &[Ball],
        bits: u32,
        budget: &Budget,
    ) -> Checked<Vec<Row<E>>> {
        check_memory((self.len() * self.unknowns()) as u64 * (2 * u64::from(bits) + 600))?;
        let trace = self.trace(point, bits, budget)?;
        let mut slopes = vec![None; trace.balls.len()];
        (self.system.equations().iter())
            .map(|&id| self.gradient(id, &trace, &mut slopes, bits, budget))
            .collect()
    }
}
