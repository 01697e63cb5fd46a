//! Polynomial systems that stand for one with quotients.
//!
//! Each node is written p/q, where q is a product of powers of *factors*, and the factors are those
//! of the divisors' numerators. By induction over the program, every node is defined at a point just
//! when no factor vanishes there, and it then has the value p/q.

use super::{Builder, Gaussian, Node, NodeId, System, refuse};
use crate::{ModelError, limits};
use num_traits::One;
use std::collections::{BTreeMap, BTreeSet};

/// Factors with their exponents.
type Product = BTreeMap<NodeId, u32>;

struct Clearing {
    builder: Builder,
    one: NodeId,
    factors: BTreeSet<NodeId>,
    /// The lengths of all denominators so far.
    work: usize,
}

impl System {
    /// The numerator of each equation. Every solution is a root of these, with the same
    /// multiplicity, but they may also have roots where a divisor vanishes.
    ///
    /// # Errors
    /// If the system is not rational, or the result passes a limit.
    #[doc(hidden)]
    pub fn numerators(&self) -> Result<Self, ModelError> {
        Clearing::of(self)?.builder.finish()
    }

    /// The numerators and t·∏q − 1, for the factors q of the divisors and a new last unknown t. Its
    /// solutions are exactly those of this system, with their multiplicities.
    ///
    /// # Errors
    /// As [`System::numerators`].
    #[doc(hidden)]
    pub fn off_poles(&self) -> Result<Self, ModelError> {
        let mut clearing = Clearing::of(self)?;
        clearing.builder.keep_from_zero(clearing.factors)?;
        clearing.builder.finish()
    }
}

impl Builder {
    /// Adds a new unknown t and the equation t·∏p = 1, for these nodes p.
    pub(super) fn keep_from_zero(
        &mut self,
        nodes: impl IntoIterator<Item = NodeId>,
    ) -> Result<(), ModelError> {
        let mut name = String::from("t");
        while self.system().variables().contains(&name) {
            name.push('t');
        }
        let mut product = self.variable(&name);
        for node in nodes {
            product = self.push(Node::Mul(product, node))?;
        }
        let one = self.constant(Gaussian::one());
        let equation = self.push(Node::Sub(product, one))?;
        self.equation(equation);
        Ok(())
    }
}

impl Clearing {
    /// Its builder has the numerators as equations.
    fn of(system: &System) -> Result<Self, ModelError> {
        let mut builder = Builder::new();
        let (variables, parameters) = builder.declare(system);
        for group in &system.groups {
            builder.group(group.variables.clone(), false);
        }
        let mut clearing = Self {
            one: builder.constant(Gaussian::one()),
            builder,
            factors: BTreeSet::new(),
            work: 0,
        };
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for &node in &system.nodes {
            let (p, q) = match clearing.builder.leaf(system, node, &variables, &parameters) {
                Some(leaf) => (leaf, Product::new()),
                None => clearing.fraction(node, &above, &below)?,
            };
            clearing.work += q.len();
            if clearing.work > limits::NODES {
                return refuse("the common denominators are above the limit on size");
            }
            above.push(p);
            below.push(q);
        }
        for id in &system.equations {
            clearing.builder.equation(above[id.index()]);
        }
        Ok(clearing)
    }

    /// p and q for an operation, from those of the earlier nodes.
    fn fraction(
        &mut self,
        node: Node,
        above: &[NodeId],
        below: &[Product],
    ) -> Result<(NodeId, Product), ModelError> {
        let (p, q) = (
            |id: NodeId| above[id.index()],
            |id: NodeId| &below[id.index()],
        );
        let denominator = match node {
            Node::Add(a, b) | Node::Sub(a, b) => {
                let mut common = q(a).clone();
                for (&factor, &exponent) in q(b) {
                    let known = common.entry(factor).or_default();
                    *known = exponent.max(*known);
                }
                let a = self.extended(p(a), q(a), &common)?;
                let b = self.extended(p(b), q(b), &common)?;
                let sum = match node {
                    Node::Add(..) => Node::Add(a, b),
                    _ => Node::Sub(a, b),
                };
                return Ok((self.builder.push(sum)?, common));
            }
            Node::Reciprocal(a) => {
                let factors = self.factorise(p(a))?;
                self.factors.extend(factors.keys());
                return Ok((self.extended(self.one, &Product::new(), q(a))?, factors));
            }
            Node::Call(..) => return refuse("a function of a variable has no numerator"),
            Node::Mul(a, b) => multiplied(q(a).clone(), q(b), 1)?,
            Node::Pow(a, k) => multiplied(Product::new(), q(a), k)?,
            Node::Div(a, _) | Node::Neg(a) => q(a).clone(),
            Node::Constant(_) | Node::Variable(_) | Node::Parameter(_) => Product::new(),
            Node::Uncertain(_) | Node::Pi | Node::Apply(..) => Product::new(),
        };
        Ok((self.builder.push(node.renumbered(above))?, denominator))
    }

    /// The numerator over `new` of the fraction p/`old`, where `old` divides `new`.
    fn extended(&mut self, p: NodeId, old: &Product, new: &Product) -> Result<NodeId, ModelError> {
        let mut lacking = self.one;
        for (&factor, &exponent) in new {
            let more = exponent - old.get(&factor).unwrap_or(&0);
            if more > 0 {
                let power = self.builder.push(Node::Pow(factor, more))?;
                lacking = self.builder.push(Node::Mul(lacking, power))?;
            }
        }
        self.builder.push(Node::Mul(p, lacking))
    }

    /// The factors that a polynomial is written with.
    fn factorise(&self, polynomial: NodeId) -> Result<Product, ModelError> {
        let system = self.builder.system();
        let (mut open, mut factors) = (Product::from([(polynomial, 1)]), Product::new());
        // A node comes after its operands, so the last open one has all of its exponent.
        while let Some((id, exponent)) = open.pop_last() {
            match system.nodes[id.index()] {
                Node::Mul(a, b) if system.degree(id) > 0 => {
                    include(&mut open, a, exponent, 1)?;
                    include(&mut open, b, exponent, 1)?;
                }
                Node::Pow(a, k) if system.degree(id) > 0 => include(&mut open, a, exponent, k)?,
                _ => include(&mut factors, id, exponent, 1)?,
            }
        }
        Ok(factors)
    }
}

/// `product` times a power of `other`.
fn multiplied(mut product: Product, other: &Product, power: u32) -> Result<Product, ModelError> {
    for (&factor, &exponent) in other {
        include(&mut product, factor, exponent, power)?;
    }
    Ok(product)
}

/// Multiplies by (`factor`^`j`)^`k`.
fn include(product: &mut Product, factor: NodeId, j: u32, k: u32) -> Result<(), ModelError> {
    let exponent = product.entry(factor).or_default();
    let raised = u64::from(*exponent) + u64::from(j) * u64::from(k);
    if raised > limits::DEGREE {
        return refuse("the degree of a denominator is above the limit");
    }
    *exponent = raised as u32;
    Ok(())
}
