//! Linear algebra on polynomials.

use super::polynomial::check_memory;
use super::row::{Extent, Identity, Row};
use super::{Monomial, Polynomial};
use crate::budget::{Budget, Stop};
use std::collections::BTreeMap;

/// A basis of a linear space, with distinct leading monomials.
#[derive(Default)]
struct Echelon {
    rows: BTreeMap<Monomial, Row>,
    words: u64,
}

impl Echelon {
    fn reduce(&self, row: &mut Row, extent: Extent, budget: &Budget) -> Result<(), Stop> {
        row.reduce(
            extent,
            |m| budget.spend(8).map(|()| self.rows.get(m)),
            budget,
        )
    }

    fn insert(&mut self, mut row: Row, budget: &Budget) -> Result<(), Stop> {
        self.reduce(&mut row, Extent::Lead, budget)?;
        if let Some(lead) = row.value.leading_monomial().cloned() {
            row.normalise(budget)?;
            self.words += row.words();
            self.rows.insert(lead, row);
        }
        check_memory(self.words)
    }
}

/// The reduced echelon basis of the span, by ascending leading monomial.
pub(super) fn interreduce(
    polynomials: &[Polynomial],
    budget: &Budget,
) -> Result<Vec<Polynomial>, Stop> {
    let (mut echelon, mut reduced) = (Echelon::default(), Echelon::default());
    for polynomial in polynomials {
        echelon.insert(polynomial.clone().into(), budget)?;
    }
    for mut row in echelon.rows.into_values() {
        reduced.reduce(&mut row, Extent::Tail, budget)?;
        reduced.insert(row, budget)?;
    }
    Ok(reduced.rows.into_values().map(|row| row.value).collect())
}

/// Writes each target as a linear combination of the chosen generators, or proves that it is none.
pub(super) fn combinations(
    targets: &[Polynomial],
    generators: &[Polynomial],
    chosen: impl IntoIterator<Item = usize>,
    budget: &Budget,
) -> Result<Vec<Option<Identity>>, Stop> {
    let mut echelon = Echelon::default();
    for position in chosen {
        let row = Row::generator(position, generators[position].clone());
        echelon.insert(row, budget)?;
    }
    let combination = |target: &Polynomial| {
        let mut row = Row::target(target.clone());
        echelon.reduce(&mut row, Extent::Lead, budget)?;
        row.identity(budget)
    };
    targets.iter().map(combination).collect()
}
