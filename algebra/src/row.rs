//! Fraction-free elimination steps on polynomials that remember where they came from.

use super::coefficient::{gcd_cost, words};
use super::polynomial::{Term, check_memory};
use super::{Coefficient, Monomial, Polynomial};
use crate::budget::{Budget, Stop};
use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use std::collections::BTreeMap;

/// The variable that stands for the target in an origin. Generator i is `TARGET + 1 + i`.
const TARGET: usize = 1 << 30;

/// The identity `scale`·target = Σ cofactor·generator, which plain multiplication checks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    /// Not zero.
    pub scale: Coefficient,
    /// Each nonzero cofactor with the position of its generator, in ascending order.
    pub cofactors: Vec<(usize, Polynomial)>,
}

/// A polynomial, known only up to a nonzero factor.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub value: Polynomial,
    /// Gives `value` when the target and the generators replace the variables that stand for them.
    /// Zero throughout a computation that needs no cofactors.
    origin: Polynomial,
}

impl From<Polynomial> for Row {
    fn from(value: Polynomial) -> Self {
        Self {
            value,
            origin: Polynomial::default(),
        }
    }
}

impl Row {
    pub fn generator(position: usize, value: Polynomial) -> Self {
        let origin = Polynomial::variable(TARGET + 1 + position);
        Self { value, origin }
    }

    pub fn target(value: Polynomial) -> Self {
        let origin = Polynomial::variable(TARGET);
        Self { value, origin }
    }

    pub fn words(&self) -> u64 {
        self.value.words() + self.origin.words()
    }

    pub fn times(&self, monomial: &Monomial, budget: &Budget) -> Result<Self, Stop> {
        let shift = |p: &Polynomial| p.times_term(monomial, &Coefficient::ONE, budget);
        Ok(Self {
            value: shift(&self.value)?,
            origin: shift(&self.origin)?,
        })
    }

    /// Makes the leading coefficient a positive integer, and removes common factors.
    pub fn normalise(&mut self, budget: &Budget) -> Result<(), Stop> {
        match self.value.terms.first() {
            Some((_, lead)) if !lead.is_real() => self.scale(&lead.conjugate(), budget)?,
            Some((_, lead)) if lead.re < IBig::ZERO => self.scale(&(-1).into(), budget)?,
            _ => {}
        }
        self.remove_content(budget)
    }

    fn remove_content(&mut self, budget: &Budget) -> Result<(), Stop> {
        let factor = self.value.common_factor(UBig::ZERO, budget)?;
        let factor = self.origin.common_factor(factor, budget)?;
        self.value.divide(&factor, budget)?;
        self.origin.divide(&factor, budget)
    }

    fn scale(&mut self, factor: &Coefficient, budget: &Budget) -> Result<(), Stop> {
        self.value.scale(factor, budget)?;
        self.origin.scale(factor, budget)
    }

    /// Cancels the term at `position` with a multiple of `pivot`, whose leading monomial divides it
    /// and whose leading coefficient is real. Returns the words by which coefficients were scaled.
    pub fn cancel(&mut self, position: usize, pivot: &Self, budget: &Budget) -> Result<u64, Stop> {
        let (monomial, coefficient) = &self.value.terms[position];
        let (pivot_monomial, lead) = &pivot.value.terms[0];
        debug_assert!(lead.is_real() && pivot_monomial.divides(monomial));
        budget.spend(gcd_cost(lead.words(), coefficient.words()))?;
        let common = coefficient.common_factor(&(&lead.re).unsigned_abs());
        let (ours, theirs) = (lead.divided(&common), -coefficient.divided(&common));
        let shift = monomial.without(pivot_monomial);
        self.scale(&ours, budget)?;
        (self.value).add_multiple(&shift, &theirs, &pivot.value, budget)?;
        (self.origin).add_multiple(&shift, &theirs, &pivot.origin, budget)?;
        check_memory(self.words())?;
        Ok(lead.words() - words(&common))
    }

    /// Cancels the terms in `extent` for as long as `pivot_for` has a normalised row for them.
    pub fn reduce<'a>(
        &mut self,
        extent: Extent,
        mut pivot_for: impl FnMut(&Monomial) -> Result<Option<&'a Row>, Stop>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut position = usize::from(extent == Extent::Tail);
        let mut growth = 0;
        while let Some((monomial, coefficient)) = self.value.terms.get(position) {
            match pivot_for(monomial)? {
                // Common factors are worth seeking once they may be half of each coefficient.
                Some(_) if 2 * growth > coefficient.words() + 4 => {
                    self.remove_content(budget)?;
                    growth = 0;
                }
                Some(pivot) => growth += self.cancel(position, pivot, budget)?,
                None if extent == Extent::Lead => break,
                None => position += 1,
            }
        }
        Ok(())
    }

    /// The identity that a target proves by having been reduced to zero.
    pub fn identity(mut self, budget: &Budget) -> Result<Option<Identity>, Stop> {
        if !self.value.is_zero() {
            return Ok(None);
        }
        self.remove_content(budget)?;
        let mut parts: BTreeMap<usize, Vec<Term>> = BTreeMap::new();
        for (monomial, coefficient) in self.origin.terms {
            let mut powers = monomial.powers();
            if let Some((marker, _)) = powers.next_back() {
                let term = (Monomial::from_powers(powers), coefficient);
                parts.entry(marker).or_default().push(term);
            }
        }
        let scale = parts.remove(&TARGET).and_then(|mut terms| terms.pop());
        let cofactor = |(marker, terms)| (marker - TARGET - 1, Polynomial::from_terms(terms));
        Ok(scale.map(|(_, scale)| Identity {
            scale: -scale,
            cofactors: parts.into_iter().map(cofactor).collect(),
        }))
    }
}

/// Which terms a reduction cancels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// The leading term, until it cannot be.
    Lead,
    /// All but the leading term.
    Tail,
    Whole,
}
