//! Builds systems, folding arithmetic on exact numbers as it goes.

use super::system::NO_DEGREE;
use super::{Function, Gaussian, Group, Node, NodeId, System, Uncertain, exact};
use crate::error::{ModelError, refuse};
use crate::limits;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Exact arithmetic that stops at the limits on size and work.
#[derive(Debug, Default)]
pub(crate) struct Calculator {
    work: u64,
}

impl Calculator {
    /// The size of an exponent, if that is within the limit.
    pub(crate) fn exponent(exponent: i64) -> Result<u32, ModelError> {
        match exponent.unsigned_abs() {
            size @ ..=limits::DEGREE => Ok(size as u32),
            _ => refuse(format!(
                "the exponent is above the limit of {}",
                limits::DEGREE
            )),
        }
    }

    /// Accounts for making a number of this size.
    pub(crate) fn charge(&mut self, bits: u64) -> Result<(), ModelError> {
        if bits > limits::CONSTANT_BITS {
            let limit = limits::CONSTANT_BITS;
            return refuse(format!("a constant is above the limit of {limit} bits"));
        }
        let words = bits / 64;
        self.work += words * (words + 64);
        if self.work > limits::CONSTANT_WORK {
            return refuse("the system is above the limit on arithmetic with very long constants");
        }
        Ok(())
    }

    pub(crate) fn apply(
        &mut self,
        operation: Operation,
        a: &Gaussian,
        b: &Gaussian,
    ) -> Result<Gaussian, ModelError> {
        self.charge(exact::bits(a).max(exact::bits(b)))?;
        let value = match operation {
            Operation::Add => exact::add(a, b),
            Operation::Subtract => exact::add(a, &-b),
            Operation::Multiply => exact::multiply(a, b),
            Operation::Divide if b.is_zero() => return refuse("division by zero"),
            Operation::Divide => exact::multiply(a, &exact::invert(b)),
        };
        self.charge(exact::bits(&value))?;
        Ok(value)
    }

    pub(crate) fn power(&mut self, base: &Gaussian, exponent: u32) -> Result<Gaussian, ModelError> {
        if base.im.is_zero() {
            self.charge((exact::bits(base) - 1) * u64::from(exponent))?;
            let [top, bottom] = [base.re.numer(), base.re.denom()].map(|n| n.pow(exponent));
            let value = exact::real(num_rational::BigRational::new_raw(top, bottom));
            self.charge(exact::bits(&value))?;
            return Ok(value);
        }
        let mut value = Gaussian::one();
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            value = self.apply(Operation::Multiply, &value, &value)?;
            if exponent >> bit & 1 == 1 {
                value = self.apply(Operation::Multiply, &value, base)?;
            }
        }
        Ok(value)
    }
}

/// Assembles a [`System`] node by node.
///
/// Equal nodes are shared. Arithmetic on numbers is done at once, as are sums with 0 and products
/// with 1, and products of 0 with what always has a value.
#[derive(Debug, Default)]
pub struct Builder {
    /// The nodes that may have no value, at some point or for some value of a constant.
    partial: HashSet<NodeId>,
    pub(super) system: System,
    shared: HashMap<Node, NodeId>,
    /// The first constant with each hash.
    numbers: HashMap<u64, NodeId>,
    constant_bytes: u64,
    pub(crate) calculator: Calculator,
    /// Whether quotients and functions of variables are refused.
    pub(crate) is_for_polynomials: bool,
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
    ///
    /// # Panics
    /// If a denominator is zero.
    pub fn constant(&mut self, mut value: Gaussian) -> NodeId {
        // Exact algebra relies on positive denominators, which `Ratio::new_raw` does not ensure.
        for part in [&mut value.re, &mut value.im] {
            if !num_traits::Signed::is_positive(part.denom()) {
                *part = part.reduced();
            }
        }
        let hash = self.numbers.hasher().hash_one(exact::parts(&value));
        if let Some(&known) = self.numbers.get(&hash)
            && self.value(known).map(exact::parts) == Some(exact::parts(&value))
        {
            return known;
        }
        let bytes = exact::parts(&value).map(|part| 48 + part.bits() / 8);
        self.constant_bytes += bytes.iter().sum::<u64>();
        let id = NodeId(self.system.nodes.len() as u32);
        let node = Node::Constant(self.system.constants.len() as u32);
        self.system.constants.push(value);
        self.system.nodes.push(node);
        self.system.degrees.push(0);
        self.numbers.entry(hash).or_insert(id);
        id
    }

    /// A new number within `radius` of `centre`, which is real if the centre is. The sign of the
    /// radius is ignored.
    ///
    /// # Panics
    /// If a denominator is zero.
    pub fn uncertain(&mut self, centre: Gaussian, radius: &BigRational) -> NodeId {
        if radius.is_zero() {
            return self.constant(centre);
        }
        let [re, im, radius] = [centre.re, centre.im, radius.clone()].map(|part| {
            self.constant_bytes += 96 + (part.numer().bits() + part.denom().bits()) / 8;
            exact::reduced(part)
        });
        self.system.uncertain.push(Uncertain {
            centre: Gaussian::new(re, im),
            radius: radius.abs(),
        });
        self.intern(Node::Uncertain(self.system.uncertain.len() as u32 - 1), 0)
    }

    /// The value of a node that is an exact number.
    pub fn value(&self, node: NodeId) -> Option<&Gaussian> {
        match *self.system.nodes.get(node.index())? {
            Node::Constant(index) => Some(&self.system.constants[index as usize]),
            _ => None,
        }
    }

    /// Adds an operation on earlier nodes, or [`Node::Pi`]. A quotient or a function becomes the
    /// kind of node that suits its operand.
    ///
    /// # Errors
    /// If the result is a constant with no value, or passes a size limit.
    pub fn push(&mut self, node: Node) -> Result<NodeId, ModelError> {
        self.check(node.operands())?;
        // The table is the largest thing that grows, so it is the one to run out of memory.
        if self.shared.try_reserve(1 << 4).is_err() {
            return refuse("there is not enough memory for the system");
        }
        let degree = |id| u64::from(self.system.degree(id));
        let is_polynomial = node
            .operands()
            .all(|id| self.system.degree(id) != NO_DEGREE);
        let degree = match node {
            Node::Constant(_) | Node::Variable(_) | Node::Parameter(_) | Node::Uncertain(_) => {
                return refuse("numbers and names have their own methods");
            }
            Node::Pow(a, 0) if !self.partial.contains(&a) => {
                return Ok(self.constant(Gaussian::one()));
            }
            // This is 1 only where the base has a value.
            Node::Pow(a, 0) => {
                let [zero, one] = [Gaussian::zero(), Gaussian::one()].map(|z| self.constant(z));
                let nothing = self.push(Node::Mul(zero, a))?;
                return self.push(Node::Add(one, nothing));
            }
            Node::Pow(a, 1) => return Ok(a),
            Node::Div(a, b) if degree(b) > 0 => {
                let reciprocal = self.push(Node::Reciprocal(b))?;
                return self.push(Node::Mul(a, reciprocal));
            }
            Node::Div(_, b) if self.value(b).is_some_and(Zero::is_zero) => {
                return refuse("division by zero");
            }
            Node::Reciprocal(b) if degree(b) == 0 => {
                let one = self.constant(Gaussian::one());
                return self.push(Node::Div(one, b));
            }
            Node::Apply(f, a) if degree(a) > 0 => return self.push(Node::Call(f, a)),
            Node::Call(f, a) if degree(a) == 0 => return self.push(Node::Apply(f, a)),
            Node::Apply(Function::Log | Function::Sqrt, a)
                if self
                    .value(a)
                    .is_some_and(|z| !z.im.is_zero() || !z.re.is_positive()) =>
            {
                return refuse("only a positive real number has a logarithm or a fractional power");
            }
            Node::Reciprocal(_) | Node::Call(..) => None,
            _ if !is_polynomial => None,
            Node::Apply(..) | Node::Pi => Some(0),
            Node::Add(a, b) | Node::Sub(a, b) => Some(degree(a).max(degree(b))),
            Node::Mul(a, b) => Some(degree(a) + degree(b)),
            Node::Div(a, _) | Node::Neg(a) => Some(degree(a)),
            Node::Pow(a, k) => Some(degree(a) * u64::from(k)),
        };
        if degree > Some(limits::DEGREE) {
            return refuse(format!(
                "the degree is above the limit of {}",
                limits::DEGREE
            ));
        }
        if degree.is_none() && self.is_for_polynomials {
            return refuse(
                "this is not polynomial, as the solver's equations must be; \
                 the plain format has quotients and functions",
            );
        }
        if let Some(operand) = self.shortcut(node) {
            return Ok(operand);
        }
        if let Some(value) = self.fold(node).transpose()? {
            return Ok(self.constant(value));
        }
        let id = self.intern(node, degree.map_or(NO_DEGREE, |degree| degree as u32));
        let is_partial = match node {
            Node::Div(_, b) | Node::Apply(Function::Log | Function::Sqrt, b) => {
                self.value(b).is_none()
            }
            Node::Apply(Function::Tanh | Function::Asin | Function::Atan | Function::Asinh, _) => {
                true
            }
            _ => degree.is_none(),
        };
        if is_partial || node.operands().any(|id| self.partial.contains(&id)) {
            self.partial.insert(id);
        }
        Ok(id)
    }

    /// What has been built so far.
    pub(crate) fn system(&self) -> &System {
        &self.system
    }

    /// Checks that the nodes are this builder's, and that the system is within the limits.
    pub(crate) fn check(&self, nodes: impl IntoIterator<Item = NodeId>) -> Result<(), ModelError> {
        let system = &self.system;
        if nodes.into_iter().any(|id| id.index() >= system.nodes.len()) {
            return refuse("a node comes from another builder");
        }
        let sizes = [
            (system.nodes.len(), limits::NODES, "operations"),
            (system.equations.len(), limits::EQUATIONS, "equations"),
            (
                self.constant_bytes as usize,
                limits::CONSTANT_BYTES as usize,
                "bytes of constants",
            ),
        ];
        match sizes.into_iter().find(|(size, limit, _)| size > limit) {
            Some((_, limit, what)) => {
                refuse(format!("the system is above the limit of {limit} {what}"))
            }
            None => Ok(()),
        }
    }

    /// The operand that a node equals because of a 0 or a 1.
    fn shortcut(&self, node: Node) -> Option<NodeId> {
        let zero = |id| self.value(id).is_some_and(Zero::is_zero);
        let one = |id| self.value(id).is_some_and(One::is_one);
        // A product with 0 has no value where its other factor has none.
        let absorbs = |a, b| zero(a) && !self.partial.contains(&b);
        match node {
            Node::Add(a, b) | Node::Sub(a, b) if zero(b) => Some(a),
            Node::Add(a, b) if zero(a) => Some(b),
            Node::Mul(a, b) if absorbs(a, b) || one(b) => Some(a),
            Node::Mul(a, b) if absorbs(b, a) || one(a) => Some(b),
            Node::Div(a, b) if one(b) => Some(a),
            _ => None,
        }
    }

    fn fold(&mut self, node: Node) -> Option<Result<Gaussian, ModelError>> {
        let system = &self.system;
        let value = |id: NodeId| match system.nodes[id.index()] {
            Node::Constant(index) => Some(&system.constants[index as usize]),
            _ => None,
        };
        let (operation, a, b) = match node {
            Node::Add(a, b) => (Operation::Add, a, b),
            Node::Sub(a, b) => (Operation::Subtract, a, b),
            Node::Mul(a, b) => (Operation::Multiply, a, b),
            Node::Div(a, b) => (Operation::Divide, a, b),
            Node::Neg(a) => return value(a).map(|z| Ok(-z)),
            Node::Pow(a, k) => return Some(self.calculator.power(value(a)?, k)),
            _ => return None,
        };
        Some(self.calculator.apply(operation, value(a)?, value(b)?))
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
            copies.push(match self.leaf(system, node, variables, parameters) {
                Some(leaf) => leaf,
                None => self.push(node.renumbered(&copies))?,
            });
        }
        Ok(system
            .equations
            .iter()
            .map(|id| copies[id.index()])
            .collect())
    }

    /// The copy of another system's node, if that is a number or a name.
    pub(super) fn leaf(
        &mut self,
        system: &System,
        node: Node,
        variables: &[NodeId],
        parameters: &[NodeId],
    ) -> Option<NodeId> {
        Some(match node {
            Node::Constant(i) => self.constant(system.constants[i as usize].clone()),
            Node::Uncertain(i) => {
                let Uncertain { centre, radius } = &system.uncertain[i as usize];
                self.uncertain(centre.clone(), radius)
            }
            Node::Variable(i) => variables[i as usize],
            Node::Parameter(i) => parameters[i as usize],
            _ => return None,
        })
    }

    /// Adds the equation `node` = 0.
    pub fn equation(&mut self, node: NodeId) {
        self.system.equations.push(node);
    }

    /// The system, without the nodes that no equation uses.
    ///
    /// # Errors
    /// If the groups overlap or name a variable that was not declared, or if an equation is not
    /// homogeneous in a projective group.
    pub fn finish(self) -> Result<System, ModelError> {
        self.check(self.system.equations.iter().copied())?;
        let mut system = self.system;
        drop((self.shared, self.numbers));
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
        system.check_projective_groups()?;
        Ok(system)
    }
}

impl System {
    /// The system with these nodes as its equations.
    pub(super) fn part(&self, equations: Vec<NodeId>) -> Self {
        let mut part = Self {
            equations,
            ..self.clone()
        };
        drop_unused(&mut part);
        part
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
    let mut old_uncertain = std::mem::take(&mut system.uncertain);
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
            Node::Uncertain(i) => {
                (system.uncertain).push(std::mem::take(&mut old_uncertain[i as usize]));
                Node::Uncertain(system.uncertain.len() as u32 - 1)
            }
            node => node.renumbered(&new),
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
