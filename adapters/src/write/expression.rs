//! Prints a program's nodes without recursion, naming those that are shared or very deep.

use crate::syntax::program::exact_root;
use crate::{Error, Function, Gaussian, Node, NodeId, Solver, System};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::HashSet;

/// A shared subexpression of about this many characters is repeated, not named.
const SHORT: usize = 48;
/// The solvers parse by recursion, so an expression is cut at this height.
const HEIGHT: usize = 400;

/// How tightly an expression's outermost operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    Power,
    Atom,
}

enum Step<'a> {
    Text(&'a str),
    Exponent(u32),
    /// An exponent that is a fraction.
    Root(&'a BigRational),
    /// A product with the inverse of this number.
    Over(&'a Gaussian),
    /// A node that must bind at least this tightly, and whether it may start with a sign.
    Node(NodeId, Level, bool),
}

fn is_half(power: &BigRational) -> bool {
    power.numer().is_one() && *power.denom() == BigInt::from(2)
}

pub(super) struct Printer<'a> {
    system: &'a System,
    solver: Solver,
    /// The variables' names, then the parameters'.
    pub(super) names: Vec<String>,
    /// Further names that no label may have.
    reserved: &'a [String],
    labels: Vec<Option<Box<str>>>,
}

impl<'a> Printer<'a> {
    /// The labels of subexpressions start with `stem`.
    pub(super) fn new(
        system: &'a System,
        solver: Solver,
        stem: &'static str,
        reserved: &'a [String],
    ) -> Self {
        let names = [system.variables(), system.parameters()].concat();
        let mut printer = Self {
            system,
            solver,
            names: crate::syntax::names::safe(solver, &names),
            reserved,
            labels: Vec::new(),
        };
        printer.labels = printer.label(stem);
        printer
    }

    /// Names `stem1`, `stem2`, … that no variable or parameter has.
    pub(super) fn fresh(&self, stem: &'static str) -> impl Iterator<Item = String> {
        let taken: HashSet<_> = self.names.iter().chain(self.reserved).collect();
        (1..)
            .map(move |n| format!("{stem}{n}"))
            .filter(move |name| !taken.contains(name))
    }

    fn label(&self, stem: &'static str) -> Vec<Option<Box<str>>> {
        let nodes = self.system.nodes();
        let mut uses = vec![0u8; nodes.len()];
        let operands = nodes.iter().flat_map(|node| node.operands());
        for id in operands.chain(self.system.equations().iter().copied()) {
            uses[id.index()] = uses[id.index()].saturating_add(1);
        }
        let mut fresh = self.fresh(stem);
        // The length and the height of each node's text.
        let mut shapes: Vec<(usize, usize)> = Vec::with_capacity(nodes.len());
        let mut labels = Vec::with_capacity(nodes.len());
        for (&node, uses) in nodes.iter().zip(uses) {
            let own = match node {
                Node::Constant(i) => {
                    crate::model::exact::bits(&self.system.constants()[i as usize]) as usize / 3
                }
                // A repeat of it would vary by itself.
                Node::Uncertain(_) => SHORT + 1,
                _ => 2,
            };
            let below = node.operands().map(|id| shapes[id.index()]);
            let shape = below.fold((own, 0), |(l, h), (length, height)| {
                (l + length, h.max(height + 1))
            });
            let named =
                (uses > 1 && shape.0 > SHORT || shape.1 >= HEIGHT) && !self.is_in_real_power(node);
            labels.push(
                named
                    .then(|| fresh.next())
                    .flatten()
                    .map(String::into_boxed_str),
            );
            shapes.push(if named { (2, 0) } else { shape });
        }
        labels
    }

    fn node(&self, id: NodeId) -> Node {
        self.system.nodes()[id.index()]
    }

    /// Bertini has no logarithm, but writes exp(b·log a) as a^b.
    fn is_in_real_power(&self, node: Node) -> bool {
        let is_log = |node| {
            matches!(
                node,
                Node::Apply(Function::Log, _) | Node::Call(Function::Log, _)
            )
        };
        self.solver == Solver::Bertini
            && (is_log(node) || matches!(node, Node::Mul(_, b) if is_log(self.node(b))))
    }

    /// The b and q of a constant exp(q·log b), if the plain format reads b^q as just that.
    fn radical(&self, node: Node) -> Option<(NodeId, &'a BigRational)> {
        let unnamed = |id: NodeId| self.labels[id.index()].is_none().then(|| self.node(id));
        let (Solver::Plain, Node::Apply(Function::Exp, product)) = (self.solver, node) else {
            return None;
        };
        let Node::Mul(power, log) = unnamed(product)? else {
            return None;
        };
        let (Node::Constant(i), Node::Apply(Function::Log, base)) =
            (unnamed(power)?, unnamed(log)?)
        else {
            return None;
        };
        let constants = self.system.constants();
        let power = &constants[i as usize];
        let is_kept = match self.node(base) {
            Node::Constant(b) => exact_root(&constants[b as usize], power.re.denom()).is_none(),
            _ => *power.re.denom() != BigInt::from(2),
        };
        (is_kept && power.im.is_zero() && !power.re.is_integer()).then_some((base, &power.re))
    }

    /// Each named subexpression: its position, its name and its text.
    pub(super) fn definitions(&self) -> Result<Vec<(usize, &str, String)>, Error> {
        let mut definitions = Vec::new();
        for (index, label) in self.labels.iter().enumerate() {
            if let Some(label) = label {
                let (mut text, mut steps) = (String::new(), Vec::new());
                self.open(
                    self.system.nodes()[index],
                    (Level::Sum, true),
                    &mut text,
                    &mut steps,
                )?;
                definitions.push((index, &**label, self.run(text, steps)?));
            }
        }
        Ok(definitions)
    }

    /// Names nothing from now on, for a language without definitions.
    pub(super) fn repeat_subexpressions(&mut self) {
        self.labels.fill(None);
    }

    pub(super) fn equations(&self) -> Result<Vec<String>, Error> {
        let text = |&id| self.run(String::new(), vec![Step::Node(id, Level::Sum, true)]);
        self.system.equations().iter().map(text).collect()
    }

    fn run(&self, mut text: String, mut steps: Vec<Step<'a>>) -> Result<String, Error> {
        while let Some(step) = steps.pop() {
            match step {
                Step::Text(piece) => text.push_str(piece),
                Step::Exponent(k) => text.push_str(&format!("^{k}")),
                Step::Root(power) => text.push_str(&format!("^({})", self.rational(power))),
                Step::Over(z) => text.push_str(&format!("*({})", self.number(&z.inv()).1)),
                Step::Node(id, level, signed) => match &self.labels[id.index()] {
                    Some(label) => text.push_str(label),
                    None => self.open(self.node(id), (level, signed), &mut text, &mut steps)?,
                },
            }
        }
        Ok(text)
    }

    /// Prints a leaf, or queues the parts of any other node.
    fn open(
        &self,
        node: Node,
        (needed, signed): (Level, bool),
        text: &mut String,
        steps: &mut Vec<Step<'a>>,
    ) -> Result<(), Error> {
        let (level, leaf) = match node {
            Node::Constant(i) => self.number(&self.system.constants()[i as usize]),
            Node::Variable(i) => (Level::Atom, self.names[i as usize].clone()),
            Node::Parameter(i) => (
                Level::Atom,
                self.names[self.system.variables().len() + i as usize].clone(),
            ),
            Node::Uncertain(i) if self.solver == Solver::Plain => {
                let number = &self.system.uncertain()[i as usize];
                let (centre, radius) =
                    (self.number(&number.centre).1, self.rational(&number.radius));
                (Level::Atom, format!("({centre} +/- {radius})"))
            }
            Node::Uncertain(_) => {
                return Err(Error::new(
                    "the system has uncertain constants, which this solver cannot hold",
                ));
            }
            Node::Reciprocal(_) | Node::Call(..) if self.solver == Solver::Macaulay2 => {
                return Err(Error::new("Macaulay2's solvers need polynomials"));
            }
            Node::Pi | Node::Apply(..)
                if matches!(
                    self.solver,
                    Solver::Julia | Solver::Macaulay2 | Solver::Phcpack
                ) =>
            {
                return Err(Error::new(
                    "the system has irrational constants, which this solver would round",
                ));
            }
            Node::Pi => (
                Level::Atom,
                if self.solver == Solver::Bertini {
                    "Pi"
                } else {
                    "pi"
                }
                .to_owned(),
            ),
            Node::Add(..) | Node::Sub(..) => (Level::Sum, String::new()),
            Node::Mul(..) | Node::Div(..) => (Level::Product, String::new()),
            Node::Neg(_) => (Level::Product, "-".to_owned()),
            Node::Pow(..) => (Level::Power, String::new()),
            Node::Reciprocal(_) => (Level::Product, "1/".to_owned()),
            Node::Apply(..) if self.radical(node).is_some_and(|(_, power)| !is_half(power)) => {
                (Level::Power, String::new())
            }
            Node::Apply(..) | Node::Call(..) => (Level::Atom, String::new()),
        };
        let bracketed = level < needed || leaf.starts_with('-') && !signed;
        if bracketed {
            text.push('(');
            steps.push(Step::Text(")"));
        }
        text.push_str(&leaf);
        let signed = signed || bracketed;
        // PHCpack divides only numbers.
        if let (Solver::Phcpack, Node::Div(a, b)) = (self.solver, node)
            && let Node::Constant(i) = self.node(b)
        {
            let divisor = &self.system.constants()[i as usize];
            steps.extend([Step::Over(divisor), Step::Node(a, Level::Product, signed)]);
            return Ok(());
        }
        let mut binary = |a, left, sign, b, right| {
            steps.extend([
                Step::Node(b, right, false),
                Step::Text(sign),
                Step::Node(a, left, signed),
            ]);
        };
        match node {
            Node::Add(a, b) => binary(a, Level::Sum, " + ", b, Level::Product),
            Node::Sub(a, b) => binary(a, Level::Sum, " - ", b, Level::Product),
            Node::Mul(a, b) => match (self.node(b), &self.labels[b.index()]) {
                (Node::Reciprocal(b), None) => binary(a, Level::Product, "/", b, Level::Power),
                _ => binary(a, Level::Product, "*", b, Level::Power),
            },
            Node::Div(a, b) => binary(a, Level::Product, "/", b, Level::Power),
            Node::Neg(a) | Node::Reciprocal(a) => steps.push(Step::Node(a, Level::Power, false)),
            Node::Pow(a, k) => steps.extend([Step::Exponent(k), Step::Node(a, Level::Atom, false)]),
            Node::Apply(function, a) | Node::Call(function, a) => {
                let parts = match self.radical(node) {
                    Some((base, power)) if is_half(power) => self.call(Function::Sqrt, base)?,
                    Some((base, power)) => {
                        vec![Step::Node(base, Level::Atom, false), Step::Root(power)]
                    }
                    None => self.call(function, a)?,
                };
                steps.extend(parts.into_iter().rev());
            }
            Node::Constant(_) | Node::Variable(_) | Node::Parameter(_) | Node::Pi => {}
            Node::Uncertain(_) => {}
        }
        Ok(())
    }

    fn call(&self, function: Function, argument: NodeId) -> Result<Vec<Step<'a>>, Error> {
        let whole = |id| Step::Node(id, Level::Sum, true);
        if self.solver == Solver::Bertini
            && function == Function::Exp
            && let Node::Mul(power, log) = self.node(argument)
            && let Node::Apply(Function::Log, base) | Node::Call(Function::Log, base) =
                self.node(log)
        {
            return Ok(vec![
                Step::Text("(("),
                whole(base),
                Step::Text(")^("),
                whole(power),
                Step::Text("))"),
            ]);
        }
        let name = match function {
            Function::Log if self.solver == Solver::Bertini => {
                return Err(Error::new(
                    "the system has a logarithm, which Bertini's input cannot hold",
                ));
            }
            Function::Sinh | Function::Cosh | Function::Tanh | Function::Asinh
                if self.solver == Solver::Bertini =>
            {
                return Err(Error::new(
                    "the system has a hyperbolic function, which Bertini's input cannot hold",
                ));
            }
            Function::Asin | Function::Atan if self.solver == Solver::Bertini => {
                return Err(Error::new(
                    "the system has an inverse trigonometric function, which Bertini's input cannot hold",
                ));
            }
            Function::Abs | Function::Cbrt if self.solver != Solver::Plain => {
                return Err(Error::new(
                    "the system has `abs` or `cbrt`, which a solver in complex numbers cannot hold",
                ));
            }
            Function::Sqrt if self.solver == Solver::Bertini => {
                return Ok(vec![
                    Step::Text("(("),
                    whole(argument),
                    Step::Text(")^(1/2))"),
                ]);
            }
            Function::Sqrt => "sqrt(",
            Function::Sinh => "sinh(",
            Function::Cosh => "cosh(",
            Function::Log => "log(",
            Function::Exp => "exp(",
            Function::Sin => "sin(",
            Function::Cos => "cos(",
            Function::Tanh => "tanh(",
            Function::Asin => "asin(",
            Function::Atan => "atan(",
            Function::Asinh => "asinh(",
            Function::Cbrt => "cbrt(",
            Function::Abs => "abs(",
        };
        Ok(vec![Step::Text(name), whole(argument), Step::Text(")")])
    }

    fn number(&self, z: &Gaussian) -> (Level, String) {
        if z.im.is_zero() {
            let level = if z.re.is_integer() {
                Level::Atom
            } else {
                Level::Product
            };
            return (level, self.rational(&z.re));
        }
        let unit = match self.solver {
            Solver::Bertini => "I",
            Solver::Macaulay2 => "ii",
            Solver::Phcpack => "i",
            Solver::Julia | Solver::Plain => "im",
        };
        let imaginary = match z.im.abs() {
            size if size.is_one() => unit.to_owned(),
            size => format!("{}*{unit}", self.rational(&size)),
        };
        match (z.re.is_zero(), z.im.is_negative()) {
            (true, true) => (Level::Product, format!("-{imaginary}")),
            (true, false) => (Level::Product, imaginary),
            (false, true) => (
                Level::Sum,
                format!("{} - {imaginary}", self.rational(&z.re)),
            ),
            (false, false) => (
                Level::Sum,
                format!("{} + {imaginary}", self.rational(&z.re)),
            ),
        }
    }

    fn rational(&self, value: &BigRational) -> String {
        let julia = self.solver == Solver::Julia;
        let digits = |n: &BigInt| match julia && n.bits() > 62 {
            true => format!("big\"{}\"", n.magnitude()),
            false => n.magnitude().to_string(),
        };
        let sign = if value.is_negative() { "-" } else { "" };
        match (value.is_integer(), julia) {
            (true, _) => format!("{sign}{}", digits(value.numer())),
            (false, true) => format!("{sign}{}//{}", digits(value.numer()), digits(value.denom())),
            (false, false) => format!("{sign}{}/{}", digits(value.numer()), digits(value.denom())),
        }
    }
}
