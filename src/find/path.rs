//! What is tracked: a root of H(x; p) = 0, as the parameters p move while t falls from 1 to 0.

use super::point::{Point, Spot};
use super::scale::Scale;
use crate::arith::Dyadic;
use crate::poly::Tape;
use num_complex::Complex64;
use polycert_adapters::{Builder, ModelError, Node, NodeId, System};
use std::sync::Arc;

/// How the parameters depend on t.
pub enum Motion {
    /// There are none. The program has the equations of f and then those of g, and H is
    /// (1 − t)·f + t·g.
    Blend,
    /// t·`from` + (1 − t)·`to`.
    Straight { from: Point, to: Point },
    /// exp(−t·rate), for each rate.
    Decay(Vec<f64>),
}

pub struct Course {
    pub motion: Motion,
    pub scale: Arc<Scale>,
}

impl Course {
    pub fn straight(from: Point, to: Point, scale: &Arc<Scale>) -> Arc<Self> {
        Arc::new(Self {
            motion: Motion::Straight { from, to },
            scale: scale.clone(),
        })
    }
}

#[derive(Clone)]
pub struct Path {
    pub course: Arc<Course>,
    /// Near the root at `t`.
    pub point: Point,
    pub t: f64,
    /// No step to t = 0 is tried from above this.
    pub hold: f64,
    /// The precision that found the point, and where that began. More bits go back there if they
    /// show that the point is not on the path.
    pub bits: u32,
    pub earlier: Option<Arc<Path>>,
    /// Whether it stuck since a number passed the range of doubles.
    pub overflows: bool,
}

impl Path {
    pub fn new(course: &Arc<Course>, point: Point) -> Self {
        Self {
            course: course.clone(),
            point,
            t: 1.0,
            hold: 1.0,
            bits: 0,
            earlier: None,
            overflows: false,
        }
    }

    pub fn move_to(&mut self, point: Point, t: f64, bits: u32) {
        if self.bits < bits {
            self.earlier = Some(Arc::new(self.clone()));
        }
        (self.point, self.t, self.bits) = (point, t, bits);
    }
}

/// Where a path was heading when it was left.
#[derive(Clone)]
pub enum Trend {
    /// Nothing can be told yet.
    Midway,
    Growing,
    Settling(Spot),
}

#[derive(Clone)]
pub enum End {
    /// A root that looks nonsingular, and alone in its spot.
    Simple(Spot),
    /// The path passed the size of any root that is looked for.
    Far,
    /// These bits take it no further.
    Open {
        rest: Box<Path>,
        trend: Trend,
        bits: u32,
    },
    /// The budget ended first, or the work was cancelled.
    Left,
}

/// Writes a homotopy.
pub struct Draft {
    builder: Builder,
    unknowns: Vec<NodeId>,
    parameters: usize,
}

impl Draft {
    pub fn new(unknowns: usize) -> Self {
        let mut builder = Builder::new();
        let unknowns = (0..unknowns).map(|k| builder.variable(&format!("x{k}")));
        Self {
            unknowns: unknowns.collect(),
            parameters: 0,
            builder,
        }
    }

    /// `node` combined with a new parameter.
    pub fn vary(
        &mut self,
        operation: fn(NodeId, NodeId) -> Node,
        node: NodeId,
    ) -> Result<NodeId, ModelError> {
        let parameter = self.builder.parameter(&format!("p{}", self.parameters));
        self.parameters += 1;
        self.push(operation(node, parameter))
    }

    /// The equations of a system that has no parameters.
    pub fn copy(&mut self, system: &System) -> Result<Vec<NodeId>, ModelError> {
        self.builder.substitute(system, &self.unknowns, &[])
    }

    /// The same, with a new parameter as a factor of each term but the first of a sum in a divisor.
    pub fn copy_loosely(&mut self, system: &System) -> Result<Vec<NodeId>, ModelError> {
        let mut divides = vec![false; system.nodes().len()];
        for (index, node) in system.nodes().iter().enumerate().rev() {
            if divides[index] || matches!(node, Node::Reciprocal(_)) {
                node.operands()
                    .for_each(|id| divides[id.index()] |= system.degree(id) > 0);
            }
        }
        let mut copies: Vec<NodeId> = Vec::with_capacity(system.nodes().len());
        for (&node, divides) in system.nodes().iter().zip(divides) {
            let at = |id: NodeId| copies[id.index()];
            let mut term = |id| {
                if divides {
                    self.vary(Node::Mul, id)
                } else {
                    Ok(id)
                }
            };
            let copy = match node {
                Node::Variable(k) => Ok(self.unknowns[k as usize]),
                Node::Constant(k) => Ok(self
                    .builder
                    .constant(system.constants()[k as usize].clone())),
                Node::Uncertain(k) => Ok(self
                    .builder
                    .constant(system.uncertain()[k as usize].centre.clone())),
                Node::Add(a, b) => term(at(b)).and_then(|b| self.push(Node::Add(at(a), b))),
                Node::Sub(a, b) => term(at(b)).and_then(|b| self.push(Node::Sub(at(a), b))),
                Node::Mul(a, b) => self.push(Node::Mul(at(a), at(b))),
                Node::Div(a, b) => self.push(Node::Div(at(a), at(b))),
                Node::Neg(a) => self.push(Node::Neg(at(a))),
                Node::Pow(a, k) => self.push(Node::Pow(at(a), k)),
                Node::Apply(function, a) => self.push(Node::Apply(function, at(a))),
                Node::Reciprocal(a) => self.push(Node::Reciprocal(at(a))),
                // A rational system with no parameters has only π besides.
                leaf => self.push(leaf),
            };
            copies.push(copy?);
        }
        Ok(system
            .equations()
            .iter()
            .map(|id| copies[id.index()])
            .collect())
    }

    pub fn push(&mut self, node: Node) -> Result<NodeId, ModelError> {
        self.builder.push(node)
    }

    /// `factor`·2^`shift` times powers of the unknowns.
    pub fn term(
        &mut self,
        factor: Complex64,
        shift: i64,
        powers: impl IntoIterator<Item = (usize, u32)>,
    ) -> Result<NodeId, ModelError> {
        let factor = Dyadic::from_scaled(factor, shift).to_rational();
        let mut product = self.builder.constant(factor);
        for (unknown, exponent) in powers {
            let power = self.push(Node::Pow(self.unknowns[unknown], exponent))?;
            product = self.push(Node::Mul(product, power))?;
        }
        Ok(product)
    }

    /// The sum or the product of some nodes, of which there is at least one.
    pub fn fold(
        &mut self,
        operation: fn(NodeId, NodeId) -> Node,
        nodes: &[NodeId],
    ) -> Result<NodeId, ModelError> {
        (nodes[1..].iter()).try_fold(nodes[0], |all, &node| self.push(operation(all, node)))
    }

    /// `None` if the program is above a limit on size.
    pub fn finish(mut self, equations: &[NodeId]) -> Option<Tape> {
        equations
            .iter()
            .for_each(|&node| self.builder.equation(node));
        Tape::with_jacobian(Arc::new(self.builder.finish().ok()?)).ok()
    }
}
