//! Initial ideals in the graded reverse lexicographic order.
//!
//! Coefficients swell if an element whose degree has fallen is used before its own degree is
//! finished. So the work is homogeneous, and degrees fall only between one degree and the next.

use super::buchberger::Basis;
use super::{Monomial, Polynomial};
use crate::budget::{Budget, Stop};

/// A variable after all those of any ideal.
const HOMOGENISING: usize = (1 << 30) - 1;

/// The leading monomials of the ideal's reduced Gröbner basis.
pub(super) fn initial_ideal(
    generators: Vec<Polynomial>,
    budget: &Budget,
) -> Result<Vec<Monomial>, Stop> {
    let mut basis = Basis::default();
    let mut pending = generators;
    loop {
        for polynomial in pending {
            budget.spend(polynomial.words())?;
            basis.add(homogenised(polynomial).into());
        }
        // In this order, a homogeneous Gröbner basis stays one when the last variable is set to 1.
        if basis.next_degree().is_none() {
            return Ok(basis.leading_monomials().cloned().collect());
        }
        basis.finish_degree(budget)?;
        let has_fallen = |p: &&Polynomial| p.terms[0].0.powers().any(|(v, _)| v == HOMOGENISING);
        let fallen = basis.polynomials().filter(has_fallen).cloned();
        pending = fallen.map(dehomogenised).collect();
    }
}

/// Keeps the order of the terms, since the new variable is the last.
fn homogenised(mut polynomial: Polynomial) -> Polynomial {
    let degree = polynomial.degree();
    for (monomial, _) in &mut polynomial.terms {
        *monomial = monomial.times(&Monomial::from_powers([(
            HOMOGENISING,
            degree - monomial.degree(),
        )]));
    }
    polynomial
}

fn dehomogenised(mut polynomial: Polynomial) -> Polynomial {
    for (monomial, _) in &mut polynomial.terms {
        *monomial = Monomial::from_powers(monomial.powers().filter(|p| p.0 != HOMOGENISING));
    }
    polynomial
}
