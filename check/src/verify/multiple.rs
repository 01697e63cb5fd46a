//! Solutions that are given exactly with a multiplicity, and exact points with algebraic constants.
//!
//! That such a point solves f, and where it lies, is checked as for any exact point. Its
//! multiplicity has no short witness, so [`recompute`] finds it again.

use super::ball::{Ball, Enclosure};
use super::equations::Equations;
use super::family::Parametrisation;
use super::krawczyk::Map;
use super::number::Exact;
use super::polynomial::Polynomial;
use super::{Checked, Fault, Place, ensure, position, recompute};
use crate::budget::Budget;
use crate::certificate::{Claim, ExactPoint, Pair, Root};
use std::collections::HashMap;

/// f with an unknown, and an equation, for each algebraic constant.
pub struct Rationalised {
    pub system: Equations,
    /// Its equations are the constants, as f writes them.
    pub values: Equations,
    /// Each constant is a root of an equation sʳ = c, for this r.
    pub orders: Vec<u32>,
}

impl Rationalised {
    /// Checks that the last coordinates of a solution are the constants that f means. The roots of
    /// sʳ = c are at least 4·|s|/r apart, and by induction c is the same for both.
    pub fn check_constants(&self, point: &[Ball], bits: u32, budget: &Budget) -> Checked {
        let (unknowns, found) = point.split_at(self.values.unknowns());
        let meant = self.values.values(unknowns, bits, budget)?;
        let mut each = meant.iter().zip(found).zip(&self.orders);
        ensure(
            each.all(|((meant, found), &order)| {
                meant
                    .sub(found, bits)
                    .mul(&Ball::integer(order), bits)
                    .upper()
                    < meant.lower()
            }),
            "the exact point is not shown to have the algebraic constants of f",
        )
    }
}

pub fn parse(point: &[Pair], budget: &Budget) -> Checked<Vec<Exact>> {
    point.iter().map(|z| Exact::parse(z, budget)).collect()
}

/// Whether a polynomial is shown to be 0 at an exact point, which has passed its own check.
pub fn vanishes(
    polynomial: &Polynomial,
    exact: &ExactPoint,
    families: &[Parametrisation],
    budget: &Budget,
) -> Checked<bool> {
    match exact {
        ExactPoint::Rational(point) => Ok(polynomial.at(&parse(point, budget)?, budget)?.is_zero()),
        ExactPoint::Algebraic { family, .. } => {
            let family = &families[position(*family, families.len(), "family")?];
            match family.solves(std::slice::from_ref(polynomial), budget, &()) {
                Err(Fault::False(_)) => Ok(false),
                outcome => outcome.map(|()| true),
            }
        }
    }
}

/// Checks each multiplicity that is claimed, and returns whether there is any. `f` has a variable
/// for each coordinate of the exact points.
pub fn check_multiplicities(
    f: &Equations,
    roots: &[Root],
    families: &[Parametrisation],
    budget: &Budget,
) -> Checked<bool> {
    let claims = (1..)
        .zip(roots)
        .filter_map(|(number, root)| match &root.claim {
            Claim::Solution {
                multiplicity: Some(claimed),
                exact: Some(exact),
                ..
            } => Some((number, *claimed, exact)),
            _ => None,
        });
    let (mut local, mut of_families) = (None, HashMap::new());
    for (number, claimed, exact) in claims {
        let local = match &mut local {
            Some(local) => local,
            none => none.insert(recompute::Local::new(f, budget)?),
        };
        let found = match exact {
            ExactPoint::Rational(point) => local.at_rational(&parse(point, budget)?, claimed),
            ExactPoint::Algebraic { family, .. } => match of_families.get(family) {
                Some(&found) => Ok(found),
                None => (local.on(
                    &families[position(*family, families.len(), "family")?],
                    claimed,
                ))
                .map(|found| *of_families.entry(*family).or_insert(found)),
            },
        };
        let holds = found.and_then(|found| {
            ensure(
                found == Some(claimed),
                format_args!("it is not an isolated solution of multiplicity {claimed}"),
            )
        });
        holds.at(format_args!("root {number}"))?;
    }
    Ok(local.is_some())
}
