//! Gives a system with algebraic coefficients rational ones, by making unknowns of the others.
//!
//! A power s = b^(p/r) gets the equation sʳ = bᵖ, and a reciprocal s = 1/b gets s·b = 1. Where b is
//! not 0, each s is a simple root of its equation, given the earlier ones. So a solution x of f
//! gives the solution (x, s) of the new system, with the same multiplicity. The new system has other
//! solutions, with other roots for s. But the roots of sʳ = c are at least 4·|s|/r apart, so one
//! that is within |s|/r of the value that the text means is that value.

use super::Halt;
use crate::budget::Stop;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use polycert_adapters::{Builder, Function, Gaussian, ModelError, Node, NodeId, Solver, System};
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

/// The highest order of a root.
pub(super) const MAX_ORDER: u32 = 64;

pub struct Radicals {
    /// In the unknowns of f, and then one for each algebraic constant.
    pub system: Arc<System>,
    /// Its equations are those constants, as f writes them. They hold none of its unknowns.
    pub values: Arc<System>,
    /// The r of each constant; 1 for a reciprocal.
    pub orders: Vec<u32>,
    /// The b and p of each constant whose b is a positive rational.
    pub(super) rational_bases: Vec<Option<(BigRational, i32)>>,
}

/// Whether a function is applied to a constant. Without that, a system has no radical.
pub fn may_have_radicals(system: &System) -> bool {
    (system.nodes().iter()).any(|node| matches!(node, Node::Apply(..)))
}

/// The same equations, with the radicals in the order in which a reader of their plain text meets
/// them. A certificate holds that text, and its witnesses refer to the radicals by their places.
pub fn as_printed(system: &System) -> Cow<'_, System> {
    let is_due = may_have_radicals(system) && system.parameters().is_empty();
    let read = is_due.then(|| System::parse_plain(&system.to_text(Solver::Plain).ok()?).ok());
    read.flatten().map_or(Cow::Borrowed(system), Cow::Owned)
}

impl Radicals {
    /// For systems in the same unknowns, as if they were one. The constants of each come before the
    /// new ones of the next. The parameters become unknowns before them all, and a repeated name
    /// stands at its first place.
    pub fn together(systems: &[&System]) -> Result<Self, Halt> {
        let joined = joined(systems).map_err(|_| Stop::OutOfBudget)?;
        match (joined.is_polynomial(), joined.is_uncertain()) {
            (false, _) => Err(Halt::NotPolynomial),
            (true, true) => Err(Halt::Uncertain),
            (true, false) => Self::of(&joined),
        }
    }

    pub fn of(f: &System) -> Result<Self, Halt> {
        let (mut rational, mut written) = (Rewritten::new(f), Rewritten::new(f));
        let mut lifting = Lifting::default();
        for (index, &node) in f.nodes().iter().enumerate() {
            let same = written.of(f, node);
            written.nodes.push(same);
            let lifted = lifting.node(f, index, &mut rational, &mut written);
            rational.nodes.push(lifted);
        }
        for id in f.equations() {
            let equation = rational.at(*id).ok_or(Halt::Irrational)?;
            rational.builder.equation(equation);
        }
        (lifting.equations.iter()).for_each(|&equation| rational.builder.equation(equation));
        let finish = |copy: Rewritten| {
            let system = copy.builder.finish();
            system.map(Arc::new).map_err(|_| Halt::Irrational)
        };
        Ok(Self {
            system: finish(rational)?,
            values: finish(written)?,
            orders: lifting.orders,
            rational_bases: lifting.rational_bases,
        })
    }
}

fn joined(systems: &[&System]) -> Result<System, ModelError> {
    let mut builder = Builder::new();
    let names = systems.iter().take(1).flat_map(|first| first.variables());
    let unknowns = Vec::from_iter(names.map(|name| builder.variable(name)));
    let mut parameters = HashMap::new();
    for name in systems.iter().flat_map(|system| system.parameters()) {
        parameters
            .entry(name)
            .or_insert_with(|| builder.variable(name));
    }
    for system in systems {
        let own = Vec::from_iter(system.parameters().iter().map(|name| parameters[name]));
        for equation in builder.substitute(system, &unknowns, &own)? {
            builder.equation(equation);
        }
    }
    builder.finish()
}

/// A new system, with what each node of f has become so far.
struct Rewritten {
    builder: Builder,
    variables: Vec<NodeId>,
    nodes: Vec<Option<NodeId>>,
}

impl Rewritten {
    fn new(f: &System) -> Self {
        let mut builder = Builder::new();
        let variables = f.variables().iter().map(|name| builder.variable(name));
        Self {
            variables: variables.collect(),
            builder,
            nodes: Vec::new(),
        }
    }

    fn at(&self, id: NodeId) -> Option<NodeId> {
        self.nodes[id.index()]
    }

    /// The same operation, if it is a known one and its operands are there.
    fn of(&mut self, f: &System, node: Node) -> Option<NodeId> {
        let node = match node {
            Node::Constant(i) => {
                return Some(self.builder.constant(f.constants()[i as usize].clone()));
            }
            Node::Variable(i) => return Some(self.variables[i as usize]),
            Node::Add(a, b) => Node::Add(self.at(a)?, self.at(b)?),
            Node::Sub(a, b) => Node::Sub(self.at(a)?, self.at(b)?),
            Node::Mul(a, b) => Node::Mul(self.at(a)?, self.at(b)?),
            Node::Div(a, b) => Node::Div(self.at(a)?, self.at(b)?),
            Node::Neg(a) => Node::Neg(self.at(a)?),
            Node::Pow(a, k) => Node::Pow(self.at(a)?, k),
            Node::Apply(function, a) => Node::Apply(function, self.at(a)?),
            _ => return None,
        };
        self.builder.push(node).ok()
    }
}

#[derive(Default)]
struct Lifting {
    equations: Vec<NodeId>,
    orders: Vec<u32>,
    rational_bases: Vec<Option<(BigRational, i32)>>,
    /// Each divisor, with the unknown for its reciprocal.
    reciprocals: Vec<(NodeId, NodeId)>,
}

impl Lifting {
    /// `None` if the node is not seen to be algebraic.
    fn node(
        &mut self,
        f: &System,
        index: usize,
        rational: &mut Rewritten,
        written: &mut Rewritten,
    ) -> Option<NodeId> {
        match f.nodes()[index] {
            Node::Apply(function, a) => {
                let (base, p, r) = as_power(f, function, a)?;
                let (base, value) = (rational.at(base)?, written.nodes[index]?);
                let unknown = self.root(&mut rational.builder, base, p, r).ok()?;
                written.builder.equation(value);
                Some(unknown)
            }
            Node::Div(a, b) if rational.builder.value(rational.at(b)?).is_none() => {
                if !self.reciprocals.iter().any(|entry| entry.0 == b) {
                    let (base, one) = (rational.at(b)?, one(&mut written.builder));
                    let value = written.builder.push(Node::Div(one, written.at(b)?)).ok()?;
                    let unknown = self.root(&mut rational.builder, base, -1, 1).ok()?;
                    written.builder.equation(value);
                    self.reciprocals.push((b, unknown));
                }
                let reciprocal = self.reciprocals.iter().find(|entry| entry.0 == b)?.1;
                let product = Node::Mul(rational.at(a)?, reciprocal);
                rational.builder.push(product).ok()
            }
            node => rational.of(f, node),
        }
    }

    /// A new unknown for `base`^(`p`/`r`).
    fn root(
        &mut self,
        builder: &mut Builder,
        base: NodeId,
        p: i32,
        r: u32,
    ) -> Result<NodeId, ModelError> {
        let value = builder.value(base).filter(|base| base.im.is_zero());
        let rational = value
            .map(|base| base.re.clone())
            .filter(Signed::is_positive);
        let name = match &rational {
            Some(base) if (p, r) == (1, 2) => format!("sqrt({base})"),
            Some(base) => format!("({base})^({p}/{r})"),
            None => format!("(constant {})", self.orders.len() + 1),
        };
        let unknown = builder.variable(&name);
        let mut power = |base, exponent| match exponent {
            1 => Ok(base),
            _ => builder.push(Node::Pow(base, exponent)),
        };
        let (left, right) = (power(unknown, r)?, power(base, p.unsigned_abs())?);
        let difference = match p > 0 {
            true => Node::Sub(left, right),
            false => Node::Sub(builder.push(Node::Mul(left, right))?, one(builder)),
        };
        self.equations.push(builder.push(difference)?);
        self.orders.push(r);
        self.rational_bases.push(rational.map(|base| (base, p)));
        Ok(unknown)
    }
}

fn one(builder: &mut Builder) -> NodeId {
    builder.constant(Gaussian::from(BigRational::from_integer(1.into())))
}

/// The b, p and r of a function's value that is √b or exp(p/r·log b), with p not 0 and r above 0.
fn as_power(f: &System, function: Function, argument: NodeId) -> Option<(NodeId, i32, u32)> {
    let node = |id: NodeId| f.nodes()[id.index()];
    if function == Function::Sqrt {
        return Some((argument, 1, 2));
    }
    let (Function::Exp, Node::Mul(a, b)) = (function, node(argument)) else {
        return None;
    };
    let ((Node::Constant(i), Node::Apply(Function::Log, base))
    | (Node::Apply(Function::Log, base), Node::Constant(i))) = (node(a), node(b))
    else {
        return None;
    };
    let exponent = &f.constants()[i as usize];
    if !exponent.im.is_zero() || exponent.re.is_zero() || !exponent.re.denom().is_positive() {
        return None;
    }
    let exponent = exponent.re.reduced();
    let order = exponent.denom().to_u32().filter(|&r| r <= MAX_ORDER)?;
    Some((base, exponent.numer().to_i32()?, order))
}
