//! The degree of every instance of a family at once, by one Gröbner basis.
//!
//! Let G be a Gröbner basis of ⟨f⟩ in the unknowns x and the parameters p together, for an order in
//! which x outranks p, and let no element be free of x. Read each element as a polynomial in x, and
//! choose one for each minimal leading monomial. Where none of their leading coefficients vanishes,
//! these become a Gröbner basis of the instance, with the same leading monomials (Kapur, Sun and
//! Wang, ISSAC 2010, Theorem 4.3). So the monomials that they leave count its solutions, with
//! multiplicity.

use super::buchberger::Basis;
use super::monomial::ELIMINATED;
use super::{Monomial, Polynomial, numerators, staircase, without_quotients};
use crate::budget::Budget;
use num_traits::Zero;
use polycert_adapters::{Builder, Gaussian, ModelError, System};
use std::collections::BTreeMap;
use std::ops::Range;

/// An instance has this degree if f is defined there, and each block has a guard that is not 0.
pub struct FamilyDegree {
    pub degree: u64,
    /// Expressions in the parameters.
    pub guards: System,
    pub blocks: Vec<Range<usize>>,
}

impl FamilyDegree {
    /// `None` if the budget runs out, or if most instances have no solution or infinitely many.
    /// A system with quotients is counted off its poles. The guards get the names of `model`, which
    /// has the parameters of f.
    pub fn of(f: &System, model: &System, budget: &Budget) -> Option<Self> {
        let f = without_quotients(f, System::off_poles).ok()?;
        // What holds for all values of the symbols holds for those that they really have.
        let [symbolic, values] = f.with_symbols().ok()?;
        let (unknowns, mut basis) = (f.variables().len(), Basis::default());
        for equation in numerators(&symbolic, budget).ok()? {
            basis.add(unknowns_first(equation, unknowns).into());
        }
        while basis.step(budget).ok()? {}

        let mut leads: BTreeMap<Monomial, Vec<Polynomial>> = BTreeMap::new();
        for (lead, coefficient) in basis.polynomials().map(leading_term) {
            budget.spend(leads.len() as u64).ok()?;
            leads.entry(lead).or_default().push(coefficient);
        }
        let all = Vec::from_iter(leads.keys().cloned());
        leads.retain(|lead, _| !all.iter().any(|other| other != lead && other.divides(lead)));
        let degree = staircase::size(leads.keys(), ELIMINATED..ELIMINATED + unknowns, budget);
        // The degree is 0 just when some element is free of x.
        let degree = degree.ok()?.filter(|&degree| degree > 0)?;
        let mut end = 0;
        let block = |coefficients: &Vec<Polynomial>| {
            end += coefficients.len();
            end - coefficients.len()..end
        };
        Some(Self {
            degree,
            blocks: leads.values().map(block).collect(),
            guards: substituted(leads.values().flatten(), &values, model).ok()?,
        })
    }
}

/// Moves the unknowns to the block that outranks the rest, and numbers the parameters from 0.
fn unknowns_first(equation: Polynomial, unknowns: usize) -> Polynomial {
    let moved = |monomial: &Monomial| {
        let parameters = monomial.powers().filter(|power| power.0 >= unknowns);
        let own = monomial.powers().filter(|power| power.0 < unknowns);
        let parameters = parameters.map(|(v, e)| (v - unknowns, e));
        Monomial::from_powers(parameters.chain(own.map(|(v, e)| (v + ELIMINATED, e))))
    };
    let terms = equation.terms.into_iter();
    Polynomial::from_terms(terms.map(|(m, c)| (moved(&m), c)).collect())
}

/// The leading monomial in the unknowns of a polynomial that is not 0, and its coefficient.
fn leading_term(element: &Polynomial) -> (Monomial, Polynomial) {
    let in_unknowns =
        |m: &Monomial| Monomial::from_powers(m.powers().filter(|power| power.0 >= ELIMINATED));
    let lead = in_unknowns(&element.terms[0].0);
    let terms = element.terms().filter(|term| in_unknowns(term.0) == lead);
    let terms = terms.map(|(m, c)| (m.without(&lead), c.clone())).collect();
    (lead, Polynomial::from_terms(terms))
}

/// Polynomials in the equations of `values`, which hold no unknown, as a system in `model`'s names.
fn substituted<'a>(
    polynomials: impl Iterator<Item = &'a Polynomial>,
    values: &System,
    model: &System,
) -> Result<System, ModelError> {
    let mut builder = Builder::new();
    let (_, parameters) = builder.declare(model);
    let unused = vec![builder.constant(Gaussian::zero()); values.variables().len()];
    let symbols = builder.substitute(values, &unused, &parameters)?;
    for polynomial in polynomials {
        let node = polynomial.build(&mut builder, &symbols)?;
        builder.equation(node);
    }
    builder.finish()
}
