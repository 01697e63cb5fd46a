//! Exact arithmetic in Q(i)\[T\]/(q).
//!
//! q need not be irreducible. Putting any root of q for T is a homomorphism to the complex numbers,
//! so at every root a zero is 0, and an element that has an inverse is not.

use super::coefficient::{common_factor, divide, product_cost, words};
use super::polynomial::check_memory;
use super::{Coefficient, Polynomial};
use crate::budget::{Budget, Stop};
use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;

/// A polynomial in T over Q(i).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// The constant term comes first, and the last is not zero.
    pub numerators: Vec<Coefficient>,
    /// Positive.
    pub denominator: UBig,
}

impl Element {
    pub const ZERO: Self = Self {
        numerators: Vec::new(),
        denominator: UBig::ONE,
    };

    /// The denominator must not be 0.
    pub fn new(mut numerators: Vec<Coefficient>, denominator: UBig) -> Self {
        while numerators.pop_if(|lead| lead.is_zero()).is_some() {}
        Self {
            numerators,
            denominator,
        }
    }

    pub fn integer(value: Coefficient) -> Self {
        Self::new(vec![value], UBig::ONE)
    }

    pub fn is_zero(&self) -> bool {
        self.numerators.is_empty()
    }

    pub fn negated(mut self) -> Self {
        self.numerators = self.numerators.into_iter().map(|c| -c).collect();
        self
    }

    /// About the memory held.
    pub fn words(&self) -> u64 {
        (self.numerators.len() as u64 + 1) * (6 + self.longest())
    }

    fn longest(&self) -> u64 {
        let each = self.numerators.iter().map(Coefficient::words);
        each.fold(words(&self.denominator), u64::max)
    }

    fn in_lowest_terms(mut self, budget: &Budget) -> Result<Self, Stop> {
        let factor = common_factor(&self.numerators, self.denominator.clone(), budget)?;
        divide(&mut self.numerators, &factor, budget)?;
        Ok(Self::new(self.numerators, self.denominator / factor))
    }

    /// The product as polynomials, not in lowest terms.
    fn product(&self, other: &Self, budget: &Budget) -> Result<Self, Stop> {
        let (a, b) = (&self.numerators, &other.numerators);
        if a.is_empty() || b.is_empty() {
            return Ok(Self::ZERO);
        }
        let each = 8 + product_cost(self.longest(), other.longest());
        budget.spend(each.saturating_mul((a.len() * b.len()) as u64 + 1))?;
        check_memory((a.len() + b.len()) as u64 * (self.longest() + other.longest()))?;
        let mut numerators = vec![Coefficient::default(); a.len() + b.len() - 1];
        for (shift, a) in a.iter().enumerate().filter(|term| !term.1.is_zero()) {
            (numerators[shift..].iter_mut().zip(b)).for_each(|(sum, b)| sum.add_product(a, b));
        }
        Ok(Self::new(
            numerators,
            &self.denominator * &other.denominator,
        ))
    }

    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self, Stop> {
        let length = self.numerators.len().max(other.numerators.len());
        let each = 8 + product_cost(self.longest(), other.longest());
        budget.spend(each.saturating_mul(2 * length as u64 + 1))?;
        let mut numerators = vec![Coefficient::default(); length];
        for (part, factor) in [(self, other), (other, self)] {
            let factor = Coefficient::from(factor.denominator.clone());
            (numerators.iter_mut().zip(&part.numerators))
                .for_each(|(sum, c)| sum.add_product(c, &factor));
        }
        Self::new(numerators, &self.denominator * &other.denominator).in_lowest_terms(budget)
    }

    /// The constant by which this becomes monic. It must not be zero.
    fn monic_factor(&self) -> Self {
        let lead = &self.numerators[self.numerators.len() - 1];
        let above = &lead.conjugate() * &self.denominator.clone().into();
        Self::new(vec![above], (lead * &lead.conjugate()).re.unsigned_abs())
    }

    /// The product as polynomials.
    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self, Stop> {
        self.product(other, budget)?.in_lowest_terms(budget)
    }

    /// The greatest common divisor, which is monic unless `other` is zero.
    pub fn gcd(mut self, mut other: Self, budget: &Budget) -> Result<Self, Stop> {
        while !other.is_zero() {
            let divisor = Field {
                q: other.monic(budget)?,
                budget,
            };
            (other, self) = (divisor.reduced(self)?, divisor.q);
        }
        Ok(self)
    }

    /// The multiple that is monic: its last numerator is its denominator. It must not be zero.
    fn monic(&self, budget: &Budget) -> Result<Self, Stop> {
        self.times(&self.monic_factor(), budget)
    }
}

/// Why a computation at a point has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Stop(Stop),
    /// Something that must be divided by is 0 at some root of q.
    ZeroDivisor,
    /// Some equation is not 0 at some root of q, or not a multiple of q.
    NotASolution,
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub struct Field<'a> {
    /// Monic.
    q: Element,
    pub budget: &'a Budget<'a>,
}

impl<'a> Field<'a> {
    pub fn new(q: &[Coefficient], budget: &'a Budget<'a>) -> Result<Self, Failure> {
        match Element::new(q.to_vec(), UBig::ONE) {
            q if q.numerators.len() < 2 => Err(Failure::ZeroDivisor),
            q => Ok(Self {
                q: q.monic(budget)?,
                budget,
            }),
        }
    }

    /// The remainder by q. Each round cancels the leading term.
    fn reduced(&self, mut a: Element) -> Result<Element, Stop> {
        let q = &self.q.numerators;
        let (lower, lead) = (&q[..q.len() - 1], &q[q.len() - 1]);
        while a.numerators.len() > lower.len() {
            let each = 8 + product_cost(a.longest(), self.q.longest());
            (self.budget).spend(each.saturating_mul(2 * a.numerators.len() as u64))?;
            let top = -a.numerators.pop().unwrap_or_default();
            if !lead.is_one() {
                a.numerators.iter_mut().for_each(|c| *c = &*c * lead);
                a.denominator *= &self.q.denominator;
                check_memory(a.words())?;
            }
            let targets = a.numerators.iter_mut().rev();
            (targets.zip(lower.iter().rev())).for_each(|(sum, c)| sum.add_product(&top, c));
        }
        a.in_lowest_terms(self.budget)
    }

    pub fn mul(&self, a: &Element, b: &Element) -> Result<Element, Stop> {
        self.reduced(a.product(b, self.budget)?)
    }

    /// Adds `a`·`b` to `sum`.
    pub fn add_product(&self, sum: &mut Element, a: &Element, b: &Element) -> Result<(), Stop> {
        self.budget.spend(1)?;
        if !a.is_zero() && !b.is_zero() {
            *sum = sum.plus(&self.mul(a, b)?, self.budget)?;
        }
        Ok(())
    }

    /// By Euclid's algorithm. Each remainder is its cofactor times `a`, modulo q.
    pub fn inverse(&self, a: &Element) -> Result<Element, Failure> {
        let budget = self.budget;
        let mut long = [self.q.clone(), Element::ZERO];
        let mut short = [a.clone(), Element::integer(Coefficient::ONE)];
        while !short[0].is_zero() {
            let factor = short[0].monic_factor();
            for part in &mut short {
                *part = part.times(&factor, budget)?;
            }
            if short[0].numerators.len() == 1 {
                return Ok(self.reduced(short[1].clone())?);
            }
            while let Some(shift) =
                (long[0].numerators.len()).checked_sub(short[0].numerators.len())
            {
                let mut term = vec![Coefficient::default(); shift];
                term.extend(long[0].numerators.last().cloned());
                let term = Element::new(term, long[0].denominator.clone()).negated();
                for (part, other) in long.iter_mut().zip(&short) {
                    *part = part.plus(&term.product(other, budget)?, budget)?;
                }
            }
            std::mem::swap(&mut long, &mut short);
        }
        Err(Failure::ZeroDivisor)
    }

    /// The point v/w.
    pub fn point(
        &self,
        v: &[Vec<Coefficient>],
        w: &[Coefficient],
    ) -> Result<Vec<Element>, Failure> {
        let element = |p: &[Coefficient]| self.reduced(Element::new(p.to_vec(), UBig::ONE));
        let scale = self.inverse(&element(w)?)?;
        (v.iter().map(|v| Ok(self.mul(&element(v)?, &scale)?))).collect()
    }

    /// The point has a coordinate for each variable that occurs.
    pub fn value(&self, polynomial: &Polynomial, point: &[Element]) -> Result<Element, Stop> {
        let mut sum = Element::ZERO;
        for (monomial, coefficient) in polynomial.terms() {
            let mut term = Element::integer(coefficient.clone());
            for (variable, exponent) in monomial.powers() {
                for _ in 0..exponent {
                    self.budget.spend(1)?;
                    term = self.mul(&term, &point[variable])?;
                }
            }
            sum = sum.plus(&term, self.budget)?;
        }
        Ok(sum)
    }
}
