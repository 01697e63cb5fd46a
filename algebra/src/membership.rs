//! Membership in an ideal, with cofactors, and in its radical, without.

use super::buchberger::Basis;
use super::groebner::degree_of;
use super::row::{Extent, Identity, Row};
use super::{Coefficient, Monomial, Polynomial};
use crate::budget::{Budget, Stop};

/// How far above a target's degree the search for cofactors goes.
const DEGREE_SLACK: u64 = 2;

/// An ideal whose basis grows, degree by degree, only as far as its targets need.
pub(super) struct Ideal {
    basis: Basis,
    slack: u64,
}

impl Ideal {
    /// The ideal of the chosen generators and of the radicals' equations. Identities name them by
    /// their place in `generators` followed by `relations`.
    pub fn new(
        generators: &[Polynomial],
        chosen: impl IntoIterator<Item = usize>,
        relations: &[Polynomial],
    ) -> Self {
        let mut basis = Basis::default();
        for position in chosen {
            basis.add(Row::generator(position, generators[position].clone()));
        }
        // A coefficient has a degree too, and so has its inverse.
        let mut slack = DEGREE_SLACK;
        for (position, relation) in (generators.len()..).zip(relations) {
            basis.add(Row::generator(position, relation.clone()));
            slack += 2 * u64::from(relation.degree());
        }
        Self { basis, slack }
    }

    /// Seeks cofactors of low degree. Finding none proves nothing.
    pub fn express(
        &mut self,
        target: Polynomial,
        budget: &Budget,
    ) -> Result<Option<Identity>, Stop> {
        let limit = u64::from(target.degree()) + self.slack;
        let mut row = Row::target(target);
        loop {
            self.basis.reduce(&mut row, Extent::Lead, budget)?;
            if row.value.is_zero() || self.basis.next_degree().is_none_or(|next| next > limit) {
                return row.identity(budget);
            }
            self.basis.finish_degree(budget)?;
        }
    }
}

/// Whether the generators have a root at which each of the `lists` has a nonzero
/// member. A list is nonzero exactly where 1 = Σ tⱼ·pⱼ can be solved for new variables tⱼ.
pub(super) fn has_point_outside(
    generators: &[&[Polynomial]],
    lists: &[&[Polynomial]],
    budget: &Budget,
) -> Result<bool, Stop> {
    let all = generators.iter().chain(lists).copied().flatten();
    let last = |(monomial, _): (&Monomial, _)| monomial.powers().next_back();
    let in_use = all.flat_map(Polynomial::terms).filter_map(last);
    let mut spare = in_use.map(|(variable, _)| variable + 1).max().unwrap_or(0);
    let mut conditions = Vec::new();
    for list in lists {
        let mut condition = Polynomial::constant((-1).into());
        for polynomial in *list {
            let inverse = Monomial::variable(spare);
            condition.add_multiple(&inverse, &Coefficient::ONE, polynomial, budget)?;
            spare += 1;
        }
        conditions.push(condition);
    }
    let all = [generators, &[&conditions]].concat();
    Ok(degree_of(&all, spare, budget)? != Some(0))
}
