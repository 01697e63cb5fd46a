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
}

impl Path {
    pub fn new(course: &Arc<Course>, point: Point) -> Self {
        Self {
            course: course.clone(),
            point,
            t: 1.0,
            hold: 1.0,
        }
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
    pub unknowns: Vec<NodeId>,
}

impl Draft {
    pub fn new(unknowns: usize) -> Self {
        let mut builder = Builder::new();
        let unknowns = (0..unknowns).map(|k| builder.variable(&format!("x{k}")));
        Self {
            unknowns: unknowns.collect(),
            builder,
        }
    }

    pub fn parameters(&mut self, count: usize) -> Vec<NodeId> {
        Vec::from_iter((0..count).map(|k| self.builder.parameter(&format!("p{k}"))))
    }

    /// The equations of a system that has no parameters.
    pub fn copy(&mut self, system: &System) -> Result<Vec<NodeId>, ModelError> {
        self.builder.substitute(system, &self.unknowns, &[])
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
