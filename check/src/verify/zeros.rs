//! Polynomials that vanish at exact solutions of f: variables, and the comparisons of conditions.

use super::family::Parametrisation;
use super::multiple::Rationalised;
use super::number::Exact;
use super::polynomial::Polynomial;
use super::setting::Problem;
use super::{Checked, Place, check_memory, position, recompute};
use crate::budget::{Budget, Observer};
use crate::certificate::{self, Subject};

/// A polynomial, with families of solutions of f on which it vanishes.
pub struct Zero {
    pub subject: Subject,
    /// If f or the polynomial has algebraic constants, the system that the families are of.
    pub rationalised: Option<Rationalised>,
    pub families: Vec<Parametrisation>,
}

pub fn parse(
    zeros: &[certificate::Zero],
    problem: &Problem,
    budget: &Budget,
) -> Checked<Vec<Zero>> {
    let mut held = 0;
    let parse = |zero| {
        let zero = Zero::parse(zero, problem, budget)?;
        held += zero.bits();
        check_memory(held).map(|()| zero)
    };
    zeros.iter().map(parse).collect()
}

/// Checks that f and each polynomial vanish on its families.
pub fn check(
    zeros: &[Zero],
    problem: &Problem,
    budget: &Budget,
    observer: &dyn Observer,
) -> Checked {
    let mut held = 0;
    for (number, zero) in (1..).zip(zeros) {
        (zero.check(problem, budget, observer)).at(format_args!("zero {number}"))?;
        held += zero.bits();
        check_memory(held)?;
    }
    Ok(())
}

impl Zero {
    fn parse(zero: &certificate::Zero, problem: &Problem, budget: &Budget) -> Checked<Self> {
        let rationalised = match zero.families[..] {
            [] => None,
            _ => problem.rationalised_with(zero.of, budget)?,
        };
        let of = rationalised.as_ref().map_or(&problem.f, |r| &r.system);
        Ok(Self {
            subject: zero.of,
            families: Parametrisation::parse_all(&zero.families, of.unknowns(), budget)?,
            rationalised,
        })
    }

    /// The memory of its own copies of f, which the length of the certificate does not bound.
    fn bits(&self) -> u64 {
        (self.rationalised.as_ref()).map_or(0, |r| r.system.bits() + r.values.bits())
    }

    pub fn has_radicals(&self) -> bool {
        self.rationalised.is_some()
    }

    /// Those of f, with the equations of the constants; and the polynomial.
    pub fn equations<'a>(
        &'a self,
        problem: &'a Problem,
        budget: &Budget,
    ) -> Checked<(&'a [Polynomial], Polynomial)> {
        let rationalised = self.rationalised.as_ref();
        let f = rationalised.map_or(&problem.f, |r| &r.system);
        let polynomial = problem.polynomial(self.subject, rationalised, budget)?;
        Ok((f.expanded(budget)?, polynomial))
    }

    fn check(&self, problem: &Problem, budget: &Budget, observer: &dyn Observer) -> Checked {
        self.families.iter().try_for_each(|family| {
            let (f, polynomial) = self.equations(problem, budget)?;
            family.solves(f, budget, observer)?;
            family.solves(&[polynomial], budget, observer)
        })
    }
}

impl Problem<'_> {
    /// f, followed by the subject if that is a comparison, if they have algebraic constants. Those
    /// of f come first.
    fn rationalised_with(
        &self,
        subject: Subject,
        budget: &Budget,
    ) -> Checked<Option<Rationalised>> {
        let mut systems = vec![&self.f];
        if let Subject::Comparison(j) = subject {
            systems.push(self.filter.expression(j, budget)?);
        }
        recompute::rationalised(&systems, budget)
    }

    /// The subject, in the unknowns of what [`Self::rationalised_with`] gives for it.
    fn polynomial(
        &self,
        subject: Subject,
        rationalised: Option<&Rationalised>,
        budget: &Budget,
    ) -> Checked<Polynomial> {
        Ok(match (subject, rationalised) {
            (Subject::Variable(k), _) => {
                let k = position(k, self.f.unknowns(), "variable")?;
                Polynomial::term(vec![(k, 1)], Exact::ONE, budget)?
            }
            (Subject::Comparison(_), Some(both)) => {
                both.system.expanded(budget)?[self.f.len()].clone()
            }
            (Subject::Comparison(j), None) => {
                self.filter.expression(j, budget)?.expanded(budget)?[0].clone()
            }
        })
    }

    /// The subject in the unknowns of f and its algebraic `constants`, if it is a polynomial in those.
    pub fn polynomial_over(
        &self,
        subject: Subject,
        constants: Option<&Rationalised>,
        budget: &Budget,
    ) -> Option<Polynomial> {
        self.polynomial(subject, None, budget).ok().or_else(|| {
            let (own, both) = (constants?, self.rationalised_with(subject, budget).ok()??);
            // Those of f come first, so if there are no more then they are the same.
            (both.orders == own.orders)
                .then(|| self.polynomial(subject, Some(&both), budget).ok())?
        })
    }
}
