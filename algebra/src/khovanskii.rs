//! The self-intersection index d_L of the span L of f, from its Newton–Okounkov body.
//!
//! By Kaveh and Khovanskii, d_L = n!·Vol(Δ)·deg Ψ / index, and no n polynomials of L have more
//! than d_L nonsingular common roots off V(f). The valuation is the leading monomial in the graded
//! reverse lexicographic order, and Ψ is the map z ↦ [f₁(z) : … : f_N(z)].

use super::bounds::bezout_expanded;
use super::buchberger::Basis;
use super::lattice::{Lattice, Vector};
use super::monomial::ELIMINATED;
use super::polytope::{Polytope, hull};
use super::share::with_share;
use super::span::interreduce;
use super::subduction::{Generator, khovanskii_basis};
use super::{Counterexample, Monomial, Outcome, Polynomial, Unknown, numerators, staircase};
use crate::budget::{Budget, Stop};
use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use polycert_adapters::System;

/// The Newton–Okounkov body of the span of f.
#[derive(Clone, Debug)]
pub struct Body {
    /// A verified Khovanskii basis. Its elements of level 1 are a basis of the span.
    pub basis: Vec<Generator>,
    pub polytope: Polytope,
    /// The index of the lattice of values; `None` if the body is flat.
    pub index: Option<UBig>,
    /// Normalised volume over index: the degree of Ψ's image, or 0 if the body is flat.
    pub image_degree: UBig,
    unknowns: usize,
}

/// The degree of Ψ, and how it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapDegree {
    /// The body is flat, so Ψ has infinite fibres and d_L = 0.
    Irrelevant,
    /// It is 1, since anything more would put d_L above the Bézout number.
    OneByBezout,
    /// The generic fibre was counted exactly.
    Computed(u64),
    /// The user's word, which nothing contradicts. This is an assumption.
    Assumed(u64),
}

impl MapDegree {
    pub fn value(self) -> Option<u64> {
        match self {
            Self::Irrelevant => None,
            Self::OneByBezout => Some(1),
            Self::Computed(degree) | Self::Assumed(degree) => Some(degree),
        }
    }
}

impl Body {
    pub fn of(f: &System, budget: &Budget) -> Result<Self, Unknown> {
        let unknowns = f.variables().len();
        if !f.parameters().is_empty() {
            return Err(Unknown::NoValues);
        }
        let space = interreduce(&numerators(f, budget)?, budget)?;
        let basis = khovanskii_basis(&space, budget)?;
        let value = |generator: &Generator| {
            let entries = [generator.level]
                .into_iter()
                .chain(generator.lead.exponents(unknowns));
            entries.map(IBig::from).collect()
        };
        let values: Vec<Vector> = basis.iter().map(value).collect();
        let polytope = hull(&values, budget)?;
        // Some value has level 1, so the level-0 part has the same index as the whole lattice.
        let index = Lattice::new(values, budget)?.index(unknowns + 1);
        let image_degree = match &index {
            Some(index) => (&polytope.normalised_volume / index).ceil().unsigned_abs(),
            None => UBig::ZERO,
        };
        Ok(Self {
            basis,
            polytope,
            index,
            image_degree,
            unknowns,
        })
    }

    /// d_L, which bounds the nonsingular excess roots of every square system in the span of f.
    pub fn excess(&self, map_degree: MapDegree) -> UBig {
        &self.image_degree * map_degree.value().unwrap_or(0)
    }

    /// Settles deg Ψ, and judges the user's `claim` about it.
    pub fn map_degree(&self, claim: Option<u64>, budget: &Budget) -> Outcome<MapDegree> {
        if self.image_degree.is_zero() {
            return Outcome::Proved(MapDegree::Irrelevant);
        }
        let space = self.basis.iter().filter(|generator| generator.level == 1);
        let space: Vec<_> = space
            .map(|generator| generator.polynomial.clone())
            .collect();
        // Generic members of L attain d_L, and elimination lowers their degrees to the n highest
        // of an echelon basis.
        let most = bezout_expanded(&space, self.unknowns) / &self.image_degree;
        let count = |budget: &Budget| generic_fibre(&space, self.unknowns, budget);
        let proved = if most.is_one() {
            Some(MapDegree::OneByBezout)
        } else {
            match with_share(budget, if claim.is_some() { 16 } else { 1 }, count) {
                Ok(degree) => degree.flatten().map(MapDegree::Computed),
                Err(stop) => return Outcome::Unknown(stop.into()),
            }
        };
        match (proved.and_then(MapDegree::value), claim) {
            (Some(degree), Some(claim)) if claim != degree => {
                Outcome::Refuted(Counterexample::MapDegree { claim, degree })
            }
            (None, Some(claim)) if claim == 0 || UBig::from(claim) > most => {
                Outcome::Refuted(Counterexample::MapDegreeAtMost { claim, most })
            }
            _ => match proved.or(claim.map(MapDegree::Assumed)) {
                Some(degree) => Outcome::Proved(degree),
                None => Outcome::Unknown(Unknown::MapDegreeAtMost(most)),
            },
        }
    }
}

/// Counts the (z, w) with w·f(z) = f(a), over the field of rational functions of a.
/// A Gröbner basis in an order that ranks z and w above a is one over that field too.
fn generic_fibre(
    space: &[Polynomial],
    unknowns: usize,
    budget: &Budget,
) -> Result<Option<u64>, Stop> {
    let mut basis = Basis::default();
    for polynomial in space {
        let both_sides = polynomial.terms().flat_map(|(monomial, coefficient)| {
            let z = monomial.powers().map(|(v, e)| (ELIMINATED + v, e));
            let moved = Monomial::from_powers(z.chain([(ELIMINATED + unknowns, 1)]));
            [
                (moved, coefficient.clone()),
                (monomial.clone(), -coefficient.clone()),
            ]
        });
        basis.add(Polynomial::from_terms(both_sides.collect()).into());
    }
    loop {
        let is_finished = !basis.step(budget)?;
        let fibre = ELIMINATED..ELIMINATED + unknowns + 1;
        let at_most = staircase::size(basis.leading_monomials(), fibre, budget)?;
        // The fibre holds z = a, so an unfinished basis that leaves one point has the answer.
        if is_finished || at_most == Some(1) {
            return Ok(at_most);
        }
    }
}
