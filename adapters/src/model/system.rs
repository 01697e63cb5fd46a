//! A system of equations as a program with shared subexpressions. It is never expanded here.

use super::Gaussian;
use super::names::Names;
use num_rational::BigRational;
use num_traits::Zero;
use std::sync::Arc;

/// What [`System::degree`] gives for a node that is no polynomial.
pub(super) const NO_DEGREE: u32 = u32::MAX;

/// The position of a node in [`System::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(super) u32);

impl NodeId {
    /// The position, for indexing.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An elementary function. Branches are principal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// The exponential.
    Exp,
    /// The natural logarithm. A power a^b is exp(b·log a), unless 2·b is whole.
    Log,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The square root.
    Sqrt,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse sine. Its cuts are the real numbers of size at least 1.
    Asin,
    /// The inverse tangent. Its cuts are the imaginary numbers of size at least 1.
    Atan,
    /// The inverse hyperbolic sine, with the cuts of the inverse tangent.
    Asinh,
    /// The real cube root. Off the real line it is continued to each side of the imaginary axis.
    Cbrt,
    /// The size of a real number. Off the real line it is continued as ±z, by the sign of Re z.
    Abs,
}

impl Function {
    /// Each function, with its name in the plain format.
    pub(crate) const NAMED: [(&str, Self); 13] = [
        ("exp", Self::Exp),
        ("log", Self::Log),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("sqrt", Self::Sqrt),
        ("sinh", Self::Sinh),
        ("cosh", Self::Cosh),
        ("tanh", Self::Tanh),
        ("asin", Self::Asin),
        ("atan", Self::Atan),
        ("asinh", Self::Asinh),
        ("cbrt", Self::Cbrt),
        ("abs", Self::Abs),
    ];
}

/// A number that is known only to lie within `radius` of `centre`. It is real if the centre is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uncertain {
    /// The midpoint.
    pub centre: Gaussian,
    /// It is positive.
    pub radius: BigRational,
}

/// One step of the program. Its operands come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// The exact number at this position of [`System::constants`].
    Constant(u32),
    /// The unknown at this position of [`System::variables`].
    Variable(u32),
    /// The parameter at this position of [`System::parameters`].
    Parameter(u32),
    /// The number π.
    Pi,
    /// A sum.
    Add(NodeId, NodeId),
    /// A difference.
    Sub(NodeId, NodeId),
    /// A product.
    Mul(NodeId, NodeId),
    /// A quotient whose divisor holds no variable.
    Div(NodeId, NodeId),
    /// A negation.
    Neg(NodeId),
    /// A power, with an exponent of at least 2.
    Pow(NodeId, u32),
    /// A function of an operand that holds no variable.
    Apply(Function, NodeId),
    /// The reciprocal of an operand that holds a variable. It has no value where that is 0.
    Reciprocal(NodeId),
    /// A function of an operand that holds a variable.
    Call(Function, NodeId),
    /// The number at this position of [`System::uncertain`].
    Uncertain(u32),
}

impl Node {
    /// The nodes that this one reads.
    pub fn operands(self) -> impl Iterator<Item = NodeId> {
        let pair = match self {
            Self::Constant(_) | Self::Variable(_) | Self::Parameter(_) | Self::Pi => [None, None],
            Self::Uncertain(_) => [None, None],
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Div(a, b) => {
                [Some(a), Some(b)]
            }
            Self::Neg(a) | Self::Pow(a, _) | Self::Apply(_, a) => [Some(a), None],
            Self::Reciprocal(a) | Self::Call(_, a) => [Some(a), None],
        };
        pair.into_iter().flatten()
    }

    /// The same operation on the nodes that `new` has in the places of its operands.
    pub(super) fn renumbered(self, new: &[NodeId]) -> Self {
        let at = |id: NodeId| new[id.index()];
        match self {
            Self::Constant(_) | Self::Variable(_) | Self::Parameter(_) => self,
            Self::Uncertain(_) | Self::Pi => self,
            Self::Add(a, b) => Self::Add(at(a), at(b)),
            Self::Sub(a, b) => Self::Sub(at(a), at(b)),
            Self::Mul(a, b) => Self::Mul(at(a), at(b)),
            Self::Div(a, b) => Self::Div(at(a), at(b)),
            Self::Neg(a) => Self::Neg(at(a)),
            Self::Pow(a, k) => Self::Pow(at(a), k),
            Self::Apply(function, a) => Self::Apply(function, at(a)),
            Self::Reciprocal(a) => Self::Reciprocal(at(a)),
            Self::Call(function, a) => Self::Call(function, at(a)),
        }
    }
}

/// Variables that the solver treated together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// Positions in [`System::variables`].
    pub variables: Vec<usize>,
    /// Whether they are the homogeneous coordinates of a projective space.
    pub projective: bool,
}

/// Equations with exact coefficients. A solution is a point where every node has a value, and that
/// of each equation is 0. Make one with a [`Builder`](super::Builder).
#[derive(Clone, Debug, Default)]
pub struct System {
    pub(super) variables: Vec<String>,
    pub(super) parameters: Vec<String>,
    /// Whether the last variables stand for the parameters of a sweep.
    pub(crate) is_swept: bool,
    pub(super) groups: Vec<Group>,
    pub(super) constants: Vec<Gaussian>,
    pub(super) uncertain: Vec<Uncertain>,
    pub(super) nodes: Vec<Node>,
    pub(super) degrees: Vec<u32>,
    pub(super) equations: Vec<NodeId>,
    /// The earliest first.
    pub(super) names: Vec<Arc<Names>>,
    pub(crate) conditions: Vec<String>,
}

impl System {
    /// The unknowns, in the order of a point's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The parameters that have no value yet.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The conditions that its source puts on a solution, as `--where` takes them. A job adds them
    /// to its own.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }

    /// Removes its conditions, and returns them.
    pub fn take_conditions(&mut self) -> Vec<String> {
        std::mem::take(&mut self.conditions)
    }

    /// A partition of the variables.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The exact numbers that the program uses. Denominators are positive.
    pub fn constants(&self) -> &[Gaussian] {
        &self.constants
    }

    /// The numbers that are known only within bounds. Each varies by itself.
    pub fn uncertain(&self) -> &[Uncertain] {
        &self.uncertain
    }

    /// Whether it has such a number.
    pub fn is_uncertain(&self) -> bool {
        !self.uncertain.is_empty()
    }

    /// Whether no variable is in a divisor or in the argument of a function.
    pub fn is_polynomial(&self) -> bool {
        (self.equations.iter()).all(|&id| self.degree(id) != NO_DEGREE)
    }

    /// Whether no variable is in the argument of a function.
    pub fn is_rational(&self) -> bool {
        self.is_polynomial() || !self.nodes.iter().any(|node| matches!(node, Node::Call(..)))
    }

    /// The name of a function that it has, and that is meant only for real numbers.
    #[doc(hidden)]
    pub fn real_function(&self) -> Option<&'static str> {
        self.nodes.iter().find_map(|node| match node {
            Node::Apply(Function::Abs, _) | Node::Call(Function::Abs, _) => Some("abs"),
            Node::Apply(Function::Cbrt, _) | Node::Call(Function::Cbrt, _) => Some("cbrt"),
            _ => None,
        })
    }

    /// Whether `abs` or `cbrt` may get a number that is not real, even if the parameters are real.
    #[doc(hidden)]
    pub fn misuses_real_function(&self) -> bool {
        let mut real: Vec<bool> = Vec::with_capacity(self.nodes.len());
        self.nodes.iter().any(|&node| {
            let is_real = match node {
                Node::Variable(_) => false,
                Node::Constant(i) => self.constants[i as usize].im.is_zero(),
                Node::Uncertain(i) => self.uncertain[i as usize].centre.im.is_zero(),
                _ => node.operands().all(|id| real[id.index()]),
            };
            real.push(is_real);
            let (Node::Apply(function, _) | Node::Call(function, _)) = node else {
                return false;
            };
            !is_real && matches!(function, Function::Abs | Function::Cbrt)
        })
    }

    /// The program. Every node is used by some equation.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The nodes that must vanish.
    pub fn equations(&self) -> &[NodeId] {
        &self.equations
    }

    /// Whether, as written, the equations commute with conjugating the variables and parameters,
    /// wherever no argument of a root or a logarithm is on its cut.
    #[doc(hidden)]
    pub fn is_written_real(&self) -> bool {
        self.nodes.iter().all(|node| match *node {
            Node::Constant(i) => self.constants[i as usize].im.is_zero(),
            Node::Variable(_) | Node::Parameter(_) | Node::Pi => true,
            Node::Add(..) | Node::Sub(..) | Node::Mul(..) | Node::Div(..) => true,
            Node::Neg(_) | Node::Pow(..) => true,
            Node::Uncertain(i) => self.uncertain[i as usize].centre.im.is_zero(),
            // A constant on a cut is given no value.
            Node::Apply(..) | Node::Reciprocal(_) | Node::Call(..) => true,
        })
    }

    /// An upper bound on a node's degree in the variables; it overlooks cancellation.
    /// It is 0 exactly when the node holds no variable, and `u32::MAX` if it is no polynomial.
    pub fn degree(&self, node: NodeId) -> u32 {
        self.degrees[node.index()]
    }
}
