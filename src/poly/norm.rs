//! An upper bound on a system's Bombieri–Weyl norm, for the α test.
//!
//! For p = Σ cₐ·xᵃ of degree at most d, ‖p‖² = Σ |cₐ|²·a!·(d − |a|)!/d!, and ‖g‖² = Σ ‖gᵢ‖².

use super::constants;
use super::tape::{Step, Tape};
use crate::algebra::coefficient::to_biguint;
use crate::algebra::{Expanded, Monomial, expand};
use crate::arith::{Disc, Dyadic, Mag, Size};
use crate::budget::Budget;

/// Enough to expand some thousands of terms. Past it the looser bound costs a few more bits.
const EXPANSION_STEPS: u64 = 2_000_000;
/// Higher degrees are not worth a table of factorials.
const MAX_EXPANDED_DEGREE: u32 = 10_000;

pub struct Norm {
    /// For each equation, the d ≥ 1 for which the norm is taken.
    pub degrees: Vec<u32>,
    pub bound: Mag,
}

impl Norm {
    /// A system with parameters has no bound, since its norm depends on their values. Nor has one
    /// that is not polynomial.
    pub fn new(tape: &Tape) -> Self {
        let system = &tape.system;
        if !system.parameters().is_empty() {
            return Self {
                bound: Mag::UNKNOWN,
                ..Self::of_program(tape)
            };
        }
        let low = system
            .equations()
            .iter()
            .all(|&id| system.degree(id) <= MAX_EXPANDED_DEGREE);
        match low.then(|| expand(system, &Budget::new("expanding", EXPANSION_STEPS, &()))) {
            Some(Ok(equations)) => Self::of_expanded(&equations),
            _ => Self::of_program(tape),
        }
    }

    /// By the definition.
    pub(super) fn of_expanded(equations: &[Expanded]) -> Self {
        let degrees: Vec<u32> = equations
            .iter()
            .map(|e| e.numerator.degree().max(1))
            .collect();
        let mut factorials = vec![Mag::ONE];
        for k in 1..=degrees.iter().copied().max().unwrap_or(0) {
            factorials.push(factorials[k as usize - 1].scaled(k.into()));
        }
        // A term has under 4·d roundings and there are under 2²² terms, so the sum is a close estimate.
        let weight = |monomial: &Monomial, degree: u32| {
            let rest =
                factorials[(degree - monomial.degree()) as usize].over(factorials[degree as usize]);
            monomial.powers().fold(rest, |product, (_, power)| {
                product.times(factorials[power as usize])
            })
        };
        let mut total = Mag::ZERO;
        for (equation, &degree) in equations.iter().zip(&degrees) {
            let denominator = Mag::of_integer(&to_biguint(&equation.denominator).into(), 0);
            for (monomial, coefficient) in equation.numerator.terms() {
                let square = crate::arith::Dyadic::of(coefficient)
                    .norm_sqr()
                    .over(denominator.times(denominator));
                total = total.plus_product(square, weight(monomial, degree));
            }
        }
        Self {
            degrees,
            bound: total.root_up(),
        }
    }

    /// Without expanding: a variable has norm 1, the norm of a product is at most the product of
    /// the norms (Bombieri), and taking a larger d never raises a norm.
    pub(super) fn of_program(tape: &Tape) -> Self {
        let modulus = |disc: &Disc| disc.reach_from(&Dyadic::ZERO);
        let coefficients: Vec<Mag> = tape
            .coefficients
            .iter()
            .map(|c| modulus(&c.enclose(64)))
            .collect();
        let irrationals = constants::enclose(tape, 4096);
        let mut norms = vec![Mag::ONE; 1 + tape.inputs()];
        for step in &tape.steps {
            let norm = match step {
                Step::Product(a, b) => norms[*a as usize].times(norms[*b as usize]),
                Step::Sum { terms, .. } => {
                    tape.terms_in(terms).iter().fold(Mag::ZERO, |sum, term| {
                        sum.plus_product(
                            coefficients[term.coefficient as usize],
                            norms[term.register as usize],
                        )
                    })
                }
                Step::Irrational(index) => modulus(&irrationals[*index as usize]),
                Step::Unary(..) => Mag::UNKNOWN,
            };
            norms.push(norm.up());
        }
        let equations = tape.values.iter().map(|&register| norms[register as usize]);
        Self {
            degrees: tape
                .system
                .equations()
                .iter()
                .map(|&id| tape.system.degree(id).max(1))
                .collect(),
            bound: equations
                .fold(Mag::ZERO, |sum, norm| sum.plus_product(norm, norm))
                .root_up(),
        }
    }
}
