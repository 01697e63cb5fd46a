//! Builds systems, folding arithmetic on exact numbers as it goes.

use super::{Function, Gaussian, Group, Node, NodeId, System};
use num_traits::{One, Zero};
use std::collections::HashMap;
use std::fmt;

const MAX_DEGREE: u64 = 1_000_000;
const MAX_CONSTANT_BITS: u64 = 1 << 22;

/// Why an expression is not part of a polynomial system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError(String);

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ModelError {}

fn refuse<T>(cause: impl Into<String>) -> Result<T, ModelError> {
    Err(ModelError(cause.into()))
}

/// Assembles a [`System`] node by node.
#[derive(Debug, Default)]
pub struct Builder {
    system: System,
    shared: HashMap<Node, NodeId>,
}

impl Builder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares the next unknown.
    pub fn variable(&mut self, name: &str) -> NodeId {
        self.system.variables.push(name.to_owned());
        self.intern(Node::Variable(self.system.variables.len() as u32 - 1), 1)
    }

    /// Declares the next parameter.
    pub fn parameter(&mut self, name: &str) -> NodeId {
        self.system.parameters.push(name.to_owned());
        self.intern(Node::Parameter(self.system.parameters.len() as u32 - 1), 0)
    }

    /// Groups variables, given by position. Those left out form one affine group.
    pub fn group(&mut self, variables: Vec<usize>, projective: bool) {
        self.system.groups.push(Group {
            variables,
            projective,
        });
    }

    /// An exact number.
    pub fn constant(&mut self, value: Gaussian) -> NodeId {
        self.system.constants.push(value);
        self.intern(Node::Constant(self.system.constants.len() as u32 - 1), 0)
    }

    /// The value of a node that is an exact number.
    pub fn value(&self, node: NodeId) -> Option<&Gaussian> {
        match self.system.nodes[node.index()] {
            Node::Constant(index) => Some(&self.system.constants[index as usize]),
            _ => None,
        }
    }

    /// Adds an operation on earlier nodes, or [`Node::Pi`].
    ///
    /// # Errors
    /// If the result is not a polynomial, divides by zero or passes a size limit.
    pub fn push(&mut self, node: Node) -> Result<NodeId, ModelError> {
        let degree = |id| u64::from(self.system.degree(id));
        let degree = match node {
            Node::Constant(_) | Node::Variable(_) | Node::Parameter(_) => {
                return refuse("numbers and names have their own methods");
            }
            Node::Pow(_, 0) => return Ok(self.constant(Gaussian::one())),
            Node::Pow(a, 1) => return Ok(a),
            Node::Div(_, b) if degree(b) > 0 => {
                return refuse("division by a variable is not polynomial");
            }
            Node::Div(_, b) if self.value(b).is_some_and(Zero::is_zero) => {
                return refuse("division by zero");
            }
            Node::Apply(_, a) if degree(a) > 0 => {
                return refuse("a function of a variable is not polynomial");
            }
            Node::Apply(Function::Exp | Function::Log | Function::Sin | Function::Cos, _)
            | Node::Pi => 0,
            Node::Add(a, b) | Node::Sub(a, b) => degree(a).max(degree(b)),
            Node::Mul(a, b) => degree(a) + degree(b),
            Node::Div(a, _) | Node::Neg(a) => degree(a),
            Node::Pow(a, k) => degree(a) * u64::from(k),
        };
        if degree > MAX_DEGREE {
            return refuse(format!("the degree is above the limit of {MAX_DEGREE}"));
        }
        Ok(match self.fold(node)? {
            Some(value) => self.constant(value),
            None => self.intern(node, degree as u32),
        })
    }

    fn fold(&self, node: Node) -> Result<Option<Gaussian>, ModelError> {
        let values: Option<Vec<&Gaussian>> = node.operands().map(|id| self.value(id)).collect();
        let Some(values) = values else {
            return Ok(None);
        };
        let bits = |z: &&Gaussian| [&z.re, &z.im].map(|r| r.numer().bits() + r.denom().bits());
        let size: u64 = values.iter().flat_map(bits).sum();
        let repeats = if let Node::Pow(_, k) = node { k } else { 1 };
        if size * u64::from(repeats) > MAX_CONSTANT_BITS {
            return refuse(format!(
                "a constant is above the limit of {MAX_CONSTANT_BITS} bits"
            ));
        }
        Ok(match (node, &values[..]) {
            (Node::Add(..), &[a, b]) => Some(a + b),
            (Node::Sub(..), &[a, b]) => Some(a - b),
            (Node::Mul(..), &[a, b]) => Some(a * b),
            (Node::Div(..), &[a, b]) => Some(a / b),
            (Node::Neg(_), &[a]) => Some(-a),
            (Node::Pow(_, k), &[a]) => Some(a.powu(k)),
            _ => None,
        })
    }

    fn intern(&mut self, node: Node, degree: u32) -> NodeId {
        *self.shared.entry(node).or_insert_with(|| {
            self.system.nodes.push(node);
            self.system.degrees.push(degree);
            NodeId(self.system.nodes.len() as u32 - 1)
        })
    }

    /// Copies another system's equations, with these nodes for its variables and parameters.
    /// The copies are returned, not yet added as equations.
    ///
    /// # Errors
    /// As [`Builder::push`], or if the number of variables or parameters is wrong.
    pub fn substitute(
        &mut self,
        system: &System,
        variables: &[NodeId],
        parameters: &[NodeId],
    ) -> Result<Vec<NodeId>, ModelError> {
        if (variables.len(), parameters.len()) != (system.variables.len(), system.parameters.len())
        {
            return refuse("the substitution does not fit the system");
        }
        let mut copies: Vec<NodeId> = Vec::with_capacity(system.nodes.len());
        for &node in &system.nodes {
            copies.push(match node {
                Node::Constant(i) => self.constant(system.constants[i as usize].clone()),
                Node::Variable(i) => variables[i as usize],
                Node::Parameter(i) => parameters[i as usize],
                _ => self.push(renumber(node, &copies))?,
            });
        }
        Ok(system
            .equations
            .iter()
            .map(|id| copies[id.index()])
            .collect())
    }

    /// Adds the equation `node` = 0.
    pub fn equation(&mut self, node: NodeId) {
        self.system.equations.push(node);
    }

    /// The system, without the nodes that no equation uses.
    ///
    /// # Errors
    /// If the groups overlap or name a variable that was not declared.
    pub fn finish(self) -> Result<System, ModelError> {
        let mut system = self.system;
        let mut grouped = vec![false; system.variables.len()];
        for &variable in system.groups.iter().flat_map(|group| &group.variables) {
            match grouped.get_mut(variable) {
                Some(seen @ false) => *seen = true,
                _ => return refuse("the groups do not partition the variables"),
            }
        }
        system.groups.push(Group {
            variables: (0..grouped.len()).filter(|&v| !grouped[v]).collect(),
            projective: false,
        });
        system.groups.retain(|group| !group.variables.is_empty());
        drop_unused(&mut system);
        Ok(system)
    }
}

fn renumber(node: Node, new: &[NodeId]) -> Node {
    let at = |id: NodeId| new[id.index()];
    match node {
        Node::Constant(_) | Node::Variable(_) | Node::Parameter(_) | Node::Pi => node,
        Node::Add(a, b) => Node::Add(at(a), at(b)),
        Node::Sub(a, b) => Node::Sub(at(a), at(b)),
        Node::Mul(a, b) => Node::Mul(at(a), at(b)),
        Node::Div(a, b) => Node::Div(at(a), at(b)),
        Node::Neg(a) => Node::Neg(at(a)),
        Node::Pow(a, k) => Node::Pow(at(a), k),
        Node::Apply(function, a) => Node::Apply(function, at(a)),
    }
}

fn drop_unused(system: &mut System) {
    let mut used = vec![false; system.nodes.len()];
    for id in &system.equations {
        used[id.index()] = true;
    }
    for (index, node) in system.nodes.iter().enumerate().rev() {
        if used[index] {
            node.operands().for_each(|id| used[id.index()] = true);
        }
    }
    let mut old_constants = std::mem::take(&mut system.constants);
    let mut new = Vec::with_capacity(used.len());
    let mut kept = 0;
    for (index, used) in used.into_iter().enumerate() {
        new.push(NodeId(kept as u32));
        if !used {
            continue;
        }
        system.nodes[kept] = match system.nodes[index] {
            Node::Constant(i) => {
                system
                    .constants
                    .push(std::mem::take(&mut old_constants[i as usize]));
                Node::Constant(system.constants.len() as u32 - 1)
            }
            node => renumber(node, &new),
        };
        system.degrees[kept] = system.degrees[index];
        kept += 1;
    }
    system.nodes.truncate(kept);
    system.degrees.truncate(kept);
    for id in &mut system.equations {
        *id = new[id.index()];
    }
}
