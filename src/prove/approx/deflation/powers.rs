//! Lowers the multiplicities of an equation in one unknown, since each costs a derivative. Unproved.
//!
//! p / gcd(p, p′, p″) has the roots of p, and is singular at the same ones, but has none that is more
//! than double.

use crate::algebra::field::Element;
use crate::algebra::share::with_share;
use crate::algebra::univariate::{derivative, is_squarefree};
use crate::algebra::{Coefficient, Monomial, Polynomial};
use crate::budget::{Budget, Stop};
use dashu_int::UBig;

/// Up to this degree, deflation is quick enough.
const LOW_DEGREE: u32 = 8;
/// The most steps for one equation.
const STEPS: u64 = Budget::UNIT / 20;

/// `None` if every equation stays as it is.
pub fn lowered(equations: &[Polynomial], budget: &Budget) -> Result<Option<Vec<Polynomial>>, Stop> {
    let mut lowered = None;
    for (index, equation) in equations.iter().enumerate() {
        let mut variables =
            (equation.terms()).flat_map(|term| term.0.powers().map(|power| power.0));
        if equation.degree() > LOW_DEGREE
            && let Some(variable) = variables.next()
            && variables.all(|other| other == variable)
            && let parts = (budget.remaining() / STEPS).max(2)
            && let Some(Some(low)) =
                with_share(budget, parts, |own| lower(equation, variable, own))?
        {
            lowered.get_or_insert_with(|| equations.to_vec())[index] = low;
        }
    }
    Ok(lowered)
}

fn lower(p: &Polynomial, variable: usize, budget: &Budget) -> Result<Option<Polynomial>, Stop> {
    let degree = u64::from(p.degree());
    budget.spend(20 * degree)?;
    let mut dense = vec![Coefficient::default(); degree as usize + 1];
    (p.terms()).for_each(|(monomial, c)| dense[monomial.degree() as usize] = c.clone());
    // This test takes quadratic time, and only spares Euclid's algorithm its long numbers.
    if budget.spend(3 * degree * degree).is_ok() && is_squarefree(&dense) {
        return Ok(None);
    }
    let slope = |p: &Element| Element::new(derivative(&p.numerators), UBig::ONE);
    let p = Element::new(dense, UBig::ONE);
    let repeated = p.clone().gcd(slope(&p), budget)?;
    let excess = repeated.clone().gcd(slope(&repeated), budget)?;
    if repeated.numerators.len() < 2 || excess.numerators.len() < 2 {
        return Ok(None);
    }
    let term = |(k, c)| (Monomial::from_powers([(variable, k)]), c);
    let terms = (0..)
        .zip(quotient(p, &excess, budget)?.numerators)
        .map(term);
    Ok(Some(Polynomial::from_terms(terms.collect())))
}

/// The divisor is monic.
fn quotient(mut rest: Element, divisor: &Element, budget: &Budget) -> Result<Element, Stop> {
    let mut quotient = Element::ZERO;
    while let Some(shift) = rest.numerators.len().checked_sub(divisor.numerators.len()) {
        let mut term = vec![Coefficient::default(); shift];
        term.extend(rest.numerators.last().cloned());
        let term = Element::new(term, rest.denominator.clone());
        quotient = quotient.plus(&term, budget)?;
        rest = rest.plus(&term.negated().times(divisor, budget)?, budget)?;
    }
    Ok(quotient)
}
