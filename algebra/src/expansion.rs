//! Multiplies a system's program out into polynomials.

use super::coefficient::{from_bigint, gcd_cost, product_cost, words};
use super::polynomial::{check_memory, sorting_cost};
use super::{Coefficient, Halt, Polynomial};
use crate::budget::{Budget, Stop};
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use polycert_adapters::{Gaussian, ModelError, Node, NodeId, System};
use std::borrow::Cow;
use std::collections::HashMap;

/// An equation's exact value, `numerator / denominator`, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expanded {
    pub numerator: Polynomial,
    /// Positive.
    pub denominator: UBig,
}

/// Expands every equation. Parameters become further variables, after the unknowns.
///
/// A program that needs more than about two million terms (256 MiB) at once is out of budget.
pub fn expand(system: &System, budget: &Budget) -> Result<Vec<Expanded>, Halt> {
    expand_over(system, system.parameters(), budget)
}

/// Expands systems in the same unknowns, matching their parameters by name.
pub(super) fn expand_together<const N: usize>(
    systems: [&System; N],
    budget: &Budget,
) -> Result<[Vec<Expanded>; N], Halt> {
    let parameters = systems.map(System::parameters).concat();
    let mut expanded = [const { Vec::new() }; N];
    for (equations, system) in expanded.iter_mut().zip(systems) {
        *equations = expand_over(system, &parameters, budget)?;
    }
    Ok(expanded)
}

/// Expands every equation, whatever its coefficients. Each number that is not plainly rational,
/// such as π, a parameter or a reciprocal of one, becomes a further variable, after the unknowns.
/// Giving these their values gives the equations.
pub(super) fn expand_symbolically(system: &System, budget: &Budget) -> Result<Vec<Expanded>, Halt> {
    let mut program = Program::new(system, system.parameters(), budget)?;
    program.kinds = kinds(system)?;
    program.run()
}

/// What a node's value is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Rational,
    /// Any other number.
    Symbol,
    /// It holds an unknown.
    Polynomial,
}

/// Fails unless every node is a polynomial in the unknowns.
fn kinds(system: &System) -> Result<Vec<Kind>, Halt> {
    let mut kinds: Vec<Kind> = Vec::with_capacity(system.nodes().len());
    for &node in system.nodes() {
        let at = |id: NodeId| kinds[id.index()];
        kinds.push(match node {
            Node::Constant(_) => Kind::Rational,
            Node::Parameter(_) | Node::Pi | Node::Uncertain(_) => Kind::Symbol,
            Node::Variable(_) => Kind::Polynomial,
            Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) => at(a).max(at(b)),
            Node::Neg(a) | Node::Pow(a, _) => at(a),
            Node::Div(a, b) if at(b) != Kind::Polynomial => at(a).max(at(b)),
            Node::Apply(_, a) if at(a) != Kind::Polynomial => Kind::Symbol,
            _ => return Err(Halt::NotPolynomial),
        });
    }
    Ok(kinds)
}

/// Each parameter takes the first position that its name has in `parameters`.
fn expand_over(
    system: &System,
    parameters: &[String],
    budget: &Budget,
) -> Result<Vec<Expanded>, Halt> {
    let program = Program::new(system, parameters, budget)?;
    if !system.is_polynomial() {
        return Err(Halt::NotPolynomial);
    }
    if system.is_uncertain() {
        return Err(Halt::Uncertain);
    }
    let irrational = |node: &Node| matches!(node, Node::Pi | Node::Apply(..));
    if system.nodes().iter().any(irrational) {
        return Err(Halt::Irrational);
    }
    program.run()
}

/// The equations with their denominators cleared.
pub fn numerators(system: &System, budget: &Budget) -> Result<Vec<Polynomial>, Halt> {
    let equations = expand(system, budget)?;
    Ok(equations.into_iter().map(|e| e.numerator).collect())
}

/// A polynomial system as it is, or what `clear` makes of one with quotients.
pub fn without_quotients(
    system: &System,
    clear: fn(&System) -> Result<System, ModelError>,
) -> Result<Cow<'_, System>, Halt> {
    match (system.is_polynomial(), system.is_rational()) {
        (true, _) => Ok(Cow::Borrowed(system)),
        (false, true) => (clear(system).map(Cow::Owned)).map_err(|_| Stop::OutOfBudget.into()),
        (false, false) => Err(Halt::NotPolynomial),
    }
}

struct Program<'a> {
    system: &'a System,
    budget: &'a Budget<'a>,
    /// The variable that stands for each parameter.
    parameters: Vec<usize>,
    /// Of each node, or empty if no number is to become a variable.
    kinds: Vec<Kind>,
    values: Vec<Sum>,
    /// How many more times each value will be read.
    readers: Vec<u32>,
    /// The words in `values`.
    held: u64,
}

impl<'a> Program<'a> {
    fn new(
        system: &'a System,
        parameters: &[String],
        budget: &'a Budget<'a>,
    ) -> Result<Self, Halt> {
        let nodes = system.nodes();
        budget.spend(nodes.len() as u64)?;
        let mut readers = vec![0; nodes.len()];
        let operands = nodes.iter().flat_map(|node| node.operands());
        for id in operands.chain(system.equations().iter().copied()) {
            readers[id.index()] += 1;
        }
        let names = parameters.iter().enumerate().rev();
        let positions: HashMap<_, _> = names.map(|(position, name)| (name, position)).collect();
        let variable = |name| system.variables().len() + positions[name];
        Ok(Self {
            parameters: system.parameters().iter().map(variable).collect(),
            system,
            budget,
            kinds: Vec::new(),
            values: vec![Sum::default(); nodes.len()],
            readers,
            held: 0,
        })
    }

    fn run(mut self) -> Result<Vec<Expanded>, Halt> {
        let (system, budget) = (self.system, self.budget);
        for (index, &node) in system.nodes().iter().enumerate() {
            budget.spend(16)?;
            let mut value = self.evaluate(index, node)?;
            if self.readers[index] > 1 {
                value = value.total(budget)?.into();
            }
            self.held += value.words;
            check_memory(self.held)?;
            self.values[index] = value;
        }
        let mut equations = Vec::with_capacity(system.equations().len());
        for &id in system.equations() {
            let equation = self.read(id)?.total(budget)?.in_lowest_terms(budget)?;
            self.held += equation.words();
            check_memory(self.held)?;
            equations.push(equation);
        }
        Ok(equations)
    }

    /// A node's value. The last reader takes it instead of a copy.
    fn read(&mut self, id: NodeId) -> Result<Sum, Stop> {
        let value = &mut self.values[id.index()];
        self.readers[id.index()] -= 1;
        if self.readers[id.index()] == 0 {
            self.held -= value.words;
            return Ok(std::mem::take(value));
        }
        self.budget.spend(value.words / 2)?;
        Ok(value.clone())
    }

    fn total(&mut self, id: NodeId) -> Result<Expanded, Stop> {
        self.read(id)?.total(self.budget)
    }

    fn is_symbol(&self, index: usize) -> bool {
        self.kinds.get(index) == Some(&Kind::Symbol)
    }

    fn evaluate(&mut self, index: usize, node: Node) -> Result<Sum, Halt> {
        let (system, budget) = (self.system, self.budget);
        let variable = |index| Expanded::whole(Polynomial::variable(index)).into();
        // Each node has a variable of its own, for its value or for the reciprocal of its divisor.
        let symbol = || Expanded::whole(Polynomial::variable(system.variables().len() + index));
        Ok(match node {
            _ if self.is_symbol(index) => {
                for operand in node.operands() {
                    self.read(operand)?;
                }
                symbol().into()
            }
            Node::Div(a, b) if self.is_symbol(b.index()) => {
                self.read(b)?;
                self.total(a)?.times(&symbol(), budget)?.into()
            }
            Node::Constant(i) => Expanded::number(&system.constants()[i as usize], budget)?.into(),
            Node::Variable(i) => variable(i as usize),
            Node::Parameter(i) => variable(self.parameters[i as usize]),
            Node::Add(a, b) => self.read(a)?.plus(self.read(b)?),
            Node::Sub(a, b) => self.read(a)?.plus(self.read(b)?.negated(budget)?),
            Node::Neg(a) => self.read(a)?.negated(budget)?,
            Node::Mul(a, b) => self.total(a)?.times(&self.total(b)?, budget)?.into(),
            Node::Div(a, b) => {
                let reciprocal = self.total(b)?.reciprocal(budget)?;
                self.total(a)?.times(&reciprocal, budget)?.into()
            }
            Node::Pow(a, exponent) => self.total(a)?.power(exponent, budget)?.into(),
            _ => return Err(Halt::Irrational),
        })
    }
}

/// Summands that are added only when their total is needed, so that a long sum is not quadratic.
#[derive(Clone, Default)]
struct Sum {
    parts: Vec<Expanded>,
    words: u64,
}

impl From<Expanded> for Sum {
    fn from(part: Expanded) -> Self {
        Self {
            words: part.words(),
            parts: vec![part],
        }
    }
}

impl Sum {
    fn plus(mut self, mut other: Self) -> Self {
        if self.parts.len() < other.parts.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.parts.append(&mut other.parts);
        self.words += other.words;
        self
    }

    fn negated(mut self, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(self.words / 8)?;
        self.parts.iter_mut().for_each(|p| p.numerator.negate());
        Ok(self)
    }

    fn total(mut self, budget: &Budget) -> Result<Expanded, Stop> {
        if self.parts.len() == 1 {
            return Ok(self.parts.swap_remove(0));
        }
        let mut denominator = UBig::ONE;
        for part in self.parts.iter().filter(|p| !p.denominator.is_one()) {
            budget.spend(gcd_cost(words(&denominator), words(&part.denominator)))?;
            denominator *= &part.denominator / (&denominator).gcd(&part.denominator);
        }
        let count = self.parts.iter().map(|p| p.numerator.terms.len()).sum();
        check_memory(self.words + count as u64 * (words(&denominator) - 1))?;
        budget.spend(sorting_cost(count))?;
        let mut terms = Vec::with_capacity(count);
        for mut part in self.parts {
            budget.spend(product_cost(words(&denominator), words(&part.denominator)))?;
            let factor = &denominator / part.denominator;
            part.numerator.scale(&factor.into(), budget)?;
            terms.append(&mut part.numerator.terms);
        }
        Ok(Expanded {
            numerator: Polynomial::from_terms(terms),
            denominator,
        })
    }
}

impl Expanded {
    fn whole(numerator: Polynomial) -> Self {
        Self {
            numerator,
            denominator: UBig::ONE,
        }
    }

    fn number(value: &Gaussian, budget: &Budget) -> Result<Self, Stop> {
        let [a, b] = [value.re.numer(), value.re.denom()].map(from_bigint);
        let [c, d] = [value.im.numer(), value.im.denom()].map(from_bigint);
        let size = |above: &IBig, below: &IBig| (above.bit_len() + below.bit_len()) as u64 / 64 + 1;
        budget.spend(3 * product_cost(size(&a, &b), size(&c, &d)))?;
        let (re, im) = (a * &d, c * &b);
        Ok(Self {
            numerator: Polynomial::constant(Coefficient { re, im }),
            denominator: (b * d).unsigned_abs(),
        })
    }

    fn words(&self) -> u64 {
        self.numerator.words() + words(&self.denominator)
    }

    fn times(&self, other: &Self, budget: &Budget) -> Result<Self, Stop> {
        let (a, b) = (&self.denominator, &other.denominator);
        budget.spend(product_cost(words(a), words(b)))?;
        Ok(Self {
            numerator: self.numerator.times(&other.numerator, budget)?,
            denominator: a * b,
        })
    }

    fn power(self, exponent: u32, budget: &Budget) -> Result<Self, Stop> {
        let base = self.in_lowest_terms(budget)?;
        if !base.denominator.is_one() {
            let size = words(&base.denominator) * u64::from(exponent);
            check_memory(size)?;
            budget.spend(product_cost(size, size))?;
        }
        Ok(Self {
            numerator: base.numerator.power(exponent, budget)?,
            denominator: base.denominator.pow(exponent as usize),
        })
    }

    /// Only a nonzero number has one: dividing by a parameter leaves the polynomials.
    fn reciprocal(self, budget: &Budget) -> Result<Self, Halt> {
        let value = match &self.numerator.terms[..] {
            [(monomial, value)] if monomial.degree() == 0 => value,
            _ => return Err(Halt::Irrational),
        };
        budget.spend(2 * product_cost(self.words(), self.words()))?;
        let conjugate = value.conjugate();
        let reciprocal = Self {
            denominator: (value * &conjugate).re.unsigned_abs(),
            numerator: Polynomial::constant(&conjugate * &self.denominator.into()),
        };
        Ok(reciprocal.in_lowest_terms(budget)?)
    }

    fn in_lowest_terms(mut self, budget: &Budget) -> Result<Self, Stop> {
        let factor = (self.numerator).common_factor(self.denominator.clone(), budget)?;
        self.numerator.divide(&factor, budget)?;
        self.denominator /= factor;
        Ok(self)
    }
}
