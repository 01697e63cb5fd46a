//! Membership in an ideal, with cofactors, and in its radical, without.

use super::buchberger::Basis;
use super::row::{Extent, Identity, Row};
use super::{Coefficient, Monomial, Polynomial};
use crate::budget::{Budget, Stop};

/// How far above a target's degree the search for cofactors goes.
const DEGREE_SLACK: u64 = 2;
/// The first variable that a radical test may add; no system has so many.
const SPARE: usize = 1 << 29;

/// An ideal whose basis grows, degree by degree, only as far as its targets need.
pub(super) struct Ideal(Basis);

impl Ideal {
    /// The ideal of the chosen generators. Identities name them by their place in `generators`.
    pub fn new(generators: &[Polynomial], chosen: impl IntoIterator<Item = usize>) -> Self {
        let mut basis = Basis::default();
        for position in chosen {
            basis.add(Row::generator(position, generators[position].clone()));
        }
        Self(basis)
    }

    /// Seeks cofactors of low degree. Finding none proves nothing.
    pub fn express(
        &mut self,
        target: Polynomial,
        budget: &Budget,
    ) -> Result<Option<Identity>, Stop> {
        let limit = u64::from(target.degree()) + DEGREE_SLACK;
        let mut row = Row::target(target);
        loop {
            self.0.reduce(&mut row, Extent::Lead, budget)?;
            let degree = match self.0.next_degree() {
                Some(degree) if degree <= limit && !row.value.is_zero() => degree,
                _ => return row.identity(budget),
            };
            while self.0.next_degree().is_some_and(|next| next <= degree) {
                self.0.step(budget)?;
            }
        }
    }
}

/// Whether the variety of a Gröbner basis has a point at which each of the `lists` has a nonzero
/// member. A list is nonzero exactly where 1 = Σ tⱼ·pⱼ can be solved for new variables tⱼ.
pub(super) fn has_point_outside(
    basis: &Basis,
    lists: &[&[Polynomial]],
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut spare = SPARE;
    let mut conditions = Vec::new();
    for list in lists {
        let mut condition = Polynomial::constant((-1).into());
        for polynomial in *list {
            let remainder = basis.remainder(polynomial.clone(), budget)?;
            let inverse = Monomial::variable(spare);
            condition.add_multiple(&inverse, &Coefficient::ONE, &remainder, budget)?;
            spare += 1;
        }
        conditions.push(condition);
    }
    Ok(!basis.with(conditions, budget)?.has_one())
}
