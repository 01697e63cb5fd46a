//! Sparse polynomials over the Gaussian integers.

use super::coefficient::{common_factor, divide, product_cost};
use super::{Coefficient, Monomial};
use crate::budget::{Budget, Stop};
use dashu_int::{IBig, UBig};
use polycert_adapters::{Builder, Gaussian, ModelError, Node, NodeId};
use std::cmp::Ordering;
use std::collections::HashMap;

/// The words that one computation may hold in polynomials: 256 MiB, or about two million terms.
const MAX_WORDS: u64 = 1 << 25;
/// The words of a term apart from its digits and its variables.
const TERM_WORDS: u64 = 12;
/// Far above the model's limit, and low enough that sums of two degrees fit a `u32`.
const MAX_DEGREE: u64 = 1 << 28;

pub(super) type Term = (Monomial, Coefficient);

/// Stops a computation that would hold more than [`MAX_WORDS`].
pub(super) fn check_memory(words: u64) -> Result<(), Stop> {
    (words <= MAX_WORDS).then_some(()).ok_or(Stop::OutOfBudget)
}

pub(super) fn check_degree(degree: u64) -> Result<(), Stop> {
    (degree <= MAX_DEGREE)
        .then_some(())
        .ok_or(Stop::OutOfBudget)
}

fn term_words((monomial, coefficient): &Term) -> u64 {
    TERM_WORDS + monomial.powers().len() as u64 + coefficient.words()
}

/// A polynomial whose variables are numbered from 0. The default is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial {
    /// Monomials strictly descend, and no coefficient is zero.
    pub(super) terms: Vec<Term>,
}

impl Polynomial {
    pub fn term(monomial: Monomial, coefficient: Coefficient) -> Self {
        if coefficient.is_zero() {
            return Self::default();
        }
        Self {
            terms: vec![(monomial, coefficient)],
        }
    }

    pub fn constant(value: Coefficient) -> Self {
        Self::term(Monomial::default(), value)
    }

    pub fn one() -> Self {
        Self::constant(Coefficient::ONE)
    }

    pub fn variable(variable: usize) -> Self {
        Self::term(Monomial::variable(variable), Coefficient::ONE)
    }

    /// The sum of terms in any order.
    pub fn from_terms(mut terms: Vec<(Monomial, Coefficient)>) -> Self {
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = std::mem::take(&mut kept.1) + &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms }
    }

    /// The nonzero terms, the leading one first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Coefficient)> {
        self.terms.iter().map(|(m, c)| (m, c))
    }

    pub fn leading_monomial(&self) -> Option<&Monomial> {
        self.terms.first().map(|(monomial, _)| monomial)
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The total degree, parameters included; 0 for the zero polynomial.
    pub fn degree(&self) -> u32 {
        self.terms().map(|(m, _)| m.degree()).max().unwrap_or(0)
    }

    /// The degree in the first `variables` variables.
    pub fn degree_below(&self, variables: usize) -> u32 {
        let degrees = self.terms().map(|(m, _)| m.degree_below(variables));
        degrees.max().unwrap_or(0)
    }

    /// Whether this is a complex multiple of a polynomial with real coefficients.
    pub fn is_real_multiple(&self) -> bool {
        let Some((_, first)) = self.terms.first() else {
            return true;
        };
        // c / first is real exactly when c·conj(first) is.
        self.terms()
            .all(|(_, c)| &c.re * &first.im == &c.im * &first.re)
    }

    /// The memory held, in words.
    pub(super) fn words(&self) -> u64 {
        self.terms.iter().map(term_words).sum()
    }

    pub(super) fn negate(&mut self) {
        for (_, coefficient) in &mut self.terms {
            *coefficient = -std::mem::take(coefficient);
        }
    }

    /// Pays for multiplying every term by this one.
    fn pay_for_product(&self, m: &Monomial, c: &Coefficient, budget: &Budget) -> Result<(), Stop> {
        let (factor, variables) = (c.words(), m.powers().len() as u64);
        let (mut steps, mut size, mut degree) = (0, 0, 0);
        for term in &self.terms {
            steps +=
                product_cost(term.1.words(), factor) + variables + term.0.powers().len() as u64;
            size += term_words(term) + factor + variables;
            degree = degree.max(term.0.degree());
        }
        check_degree(u64::from(degree) + u64::from(m.degree()))?;
        check_memory(size)?;
        budget.spend(steps)
    }

    /// The product with the term `c`·`m`, where `c` is not zero.
    pub(super) fn times_term(
        &self,
        m: &Monomial,
        c: &Coefficient,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        self.pay_for_product(m, c, budget)?;
        let terms = self.terms().map(|(n, d)| (n.times(m), c * d)).collect();
        Ok(Self { terms })
    }

    /// Multiplies by `c`, which is not zero.
    pub(super) fn scale(&mut self, c: &Coefficient, budget: &Budget) -> Result<(), Stop> {
        if !c.is_one() {
            self.pay_for_product(&Monomial::default(), c, budget)?;
            self.terms.iter_mut().for_each(|term| term.1 = &term.1 * c);
        }
        Ok(())
    }

    /// Adds `c`·`m`·`other`, where `c` is not zero.
    pub(super) fn add_multiple(
        &mut self,
        m: &Monomial,
        c: &Coefficient,
        other: &Self,
        budget: &Budget,
    ) -> Result<(), Stop> {
        other.pay_for_product(m, c, budget)?;
        budget.spend(2 * self.terms.len() as u64)?;
        let room = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut ours = std::mem::replace(&mut self.terms, room).into_iter();
        for (n, d) in other.terms() {
            let (monomial, mut coefficient) = (n.times(m), c * d);
            while let Some(next) = ours.as_slice().first() {
                match next.0.cmp(&monomial) {
                    Ordering::Greater => self.terms.extend(ours.next()),
                    Ordering::Less => break,
                    Ordering::Equal => {
                        coefficient = coefficient + &next.1;
                        ours.next();
                        break;
                    }
                }
            }
            if !coefficient.is_zero() {
                self.terms.push((monomial, coefficient));
            }
        }
        self.terms.extend(ours);
        Ok(())
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self, Stop> {
        const LOOKUP_STEPS: u64 = 10;
        if self.terms.len() < other.terms.len() {
            return other.times(self, budget);
        }
        if let [(m, c)] = &other.terms[..] {
            return self.times_term(m, c, budget);
        }
        let mut sums: HashMap<Monomial, Coefficient> = HashMap::new();
        let mut size = 0;
        for (m, c) in other.terms() {
            budget.spend(LOOKUP_STEPS * self.terms.len() as u64)?;
            for term in self.times_term(m, c, budget)?.terms {
                let (known, added) = (sums.len(), term_words(&term));
                let sum = sums.entry(term.0).or_default();
                size -= sum.words();
                *sum = term.1 + sum;
                size += sum.words();
                if sums.len() > known {
                    size += added;
                }
                check_memory(size)?;
            }
        }
        budget.spend(sorting_cost(sums.len()))?;
        Ok(Self::from_terms(sums.into_iter().collect()))
    }

    pub fn power(&self, exponent: u32, budget: &Budget) -> Result<Self, Stop> {
        check_degree(u64::from(self.degree()) * u64::from(exponent))?;
        let mut power = Self::one();
        if self.terms.len() <= 1 {
            for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                power = power.times(&power, budget)?;
                if exponent >> bit & 1 == 1 {
                    power = power.times(self, budget)?;
                }
            }
            return Ok(power);
        }
        // Powers of a sum have ever more terms, so a hopeless exponent is refused at once.
        if u64::from(exponent).pow(2) > budget.remaining() / 16 {
            return Err(Stop::OutOfBudget);
        }
        for _ in 0..exponent {
            power = power.times(self, budget)?;
        }
        Ok(power)
    }

    /// The greatest common divisor of `factor` and the parts of every coefficient.
    pub(super) fn common_factor(&self, factor: UBig, budget: &Budget) -> Result<UBig, Stop> {
        common_factor(self.terms.iter().map(|term| &term.1), factor, budget)
    }

    /// Divides by a common factor of the coefficients.
    pub(super) fn divide(&mut self, factor: &UBig, budget: &Budget) -> Result<(), Stop> {
        divide(
            self.terms.iter_mut().map(|term| &mut term.1),
            factor,
            budget,
        )
    }

    /// Adds the polynomial to a system. `inputs` has a node for every variable that occurs.
    pub fn build(&self, builder: &mut Builder, inputs: &[NodeId]) -> Result<NodeId, ModelError> {
        let mut sum = builder.constant(Gaussian::default());
        for (monomial, coefficient) in self.terms() {
            let value = coefficient.to_big();
            let mut term = builder.constant(Gaussian::new(value.re.into(), value.im.into()));
            for (variable, exponent) in monomial.powers() {
                let power = builder.push(Node::Pow(inputs[variable], exponent))?;
                term = builder.push(Node::Mul(term, power))?;
            }
            sum = builder.push(Node::Add(sum, term))?;
        }
        Ok(sum)
    }

    /// The polynomial in the plain system format. `names` covers every variable that occurs.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        let mut text = String::new();
        for (monomial, coefficient) in self.terms() {
            let negative = coefficient.is_real() && coefficient.re < IBig::ZERO;
            text += match (text.is_empty(), negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = coefficient * &Coefficient::from(if negative { -1 } else { 1 });
            let number = (!size.is_one() || monomial.degree() == 0).then(|| size.to_string());
            let powers = monomial.powers().map(|(v, exponent)| match exponent {
                1 => names[v].as_ref().to_owned(),
                _ => format!("{}^{exponent}", names[v].as_ref()),
            });
            let factors: Vec<String> = number.into_iter().chain(powers).collect();
            text += &factors.join("*");
        }
        if text.is_empty() { "0".into() } else { text }
    }
}

/// The steps for sorting this many terms.
pub(super) fn sorting_cost(terms: usize) -> u64 {
    terms as u64 * u64::from(2 * terms.max(1).ilog2() + 2)
}
