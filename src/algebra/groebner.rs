//! Root counts from Gröbner bases over the Gaussian rationals.

use super::attempt::attempt;
use super::buchberger::Basis;
use super::span::combinations;
use super::{Coefficient, Monomial, Polynomial, Unknown, numerators, staircase};
use crate::budget::{Budget, Stop};
use polycert_adapters::System;

/// What Gröbner bases prove about f and a square system g.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Counts {
    /// At least the number of roots of g that do not solve f, and equal to it if they are simple.
    /// When g has finitely many roots this is the degree of ⟨g⟩ : ⟨f⟩^∞.
    pub excess: u64,
    /// The roots of g with multiplicity, if they are finitely many.
    pub degree_of_g: Option<u64>,
    /// The solutions of f with multiplicity, if they are finitely many and were counted.
    pub degree_of_f: Option<u64>,
}

/// The number of solutions with multiplicity; `None` if there are infinitely many.
pub(crate) fn degree(system: &System, budget: &Budget) -> Result<Option<u64>, Unknown> {
    let basis = Basis::of(equations(system, budget)?, budget)?;
    Ok(degree_of(&basis, system.variables().len(), budget)?)
}

/// Counts the roots of g that do not solve f. Nothing is assumed of how g and f are related.
pub(crate) fn excess(f: &System, g: &System, budget: &Budget) -> Result<Counts, Unknown> {
    let unknowns = g.variables().len();
    let (f, g) = (equations(f, budget)?, equations(g, budget)?);
    let of_g = Basis::of(g.clone(), budget)?;
    let degree_of_g = degree_of(&of_g, unknowns, budget)?;
    let Some(roots) = degree_of_g else {
        return Ok(Counts {
            excess: count_by_cases(&of_g, &f, unknowns, budget)?,
            degree_of_g,
            degree_of_f: optional_degree(f, unknowns, budget)?,
        });
    };
    let of_both = Basis::of([&f[..], &g].concat(), budget)?;
    let common = degree_of(&of_both, unknowns, budget)?;
    let excess = roots - multiplicity_on(&of_g, &f, common, unknowns, budget)?;
    let linear = combinations(&g, &f, 0..f.len(), budget)?;
    let degree_of_f = match linear.iter().all(Option::is_some) {
        true => common,
        false => optional_degree(f, unknowns, budget)?,
    };
    Ok(Counts {
        excess,
        degree_of_g,
        degree_of_f,
    })
}

/// The equations of a system whose roots can be counted.
pub(super) fn equations(system: &System, budget: &Budget) -> Result<Vec<Polynomial>, Unknown> {
    if !system.parameters().is_empty() {
        return Err(Unknown::Other("the parameters have no values".into()));
    }
    Ok(numerators(system, budget)?)
}

fn degree_of(basis: &Basis, variables: usize, budget: &Budget) -> Result<Option<u64>, Stop> {
    staircase::size(basis.leading_monomials(), 0..variables, budget)
}

fn optional_degree(
    f: Vec<Polynomial>,
    unknowns: usize,
    budget: &Budget,
) -> Result<Option<u64>, Stop> {
    let count = |budget: &Budget| degree_of(&Basis::of(f, budget)?, unknowns, budget);
    Ok(attempt(budget, 4, count)?.flatten())
}

/// The total multiplicity of the finitely many roots of g that solve f, given deg(⟨g⟩ + ⟨f⟩).
///
/// It is the degree of ⟨g⟩ + I for I = ⟨f₁^k, f₂^k, …⟩ and large k. If doubling k adds nothing,
/// then I = I² modulo g, so by Nakayama's lemma I vanishes in the local ring of each such root.
fn multiplicity_on(
    of_g: &Basis,
    f: &[Polynomial],
    mut known: Option<u64>,
    unknowns: usize,
    budget: &Budget,
) -> Result<u64, Stop> {
    let mut powers = f.to_vec();
    loop {
        let mut basis = of_g.with([], budget)?;
        for power in &mut powers {
            let base = of_g.remainder(std::mem::take(power), budget)?;
            *power = base.times(&base, budget)?;
            basis = basis.with([power.clone()], budget)?;
            // The degree only falls as generators are added, and never below the last round's.
            if let Some(degree) = degree_of(&basis, unknowns, budget)?.filter(|&d| Some(d) == known)
            {
                return Ok(degree);
            }
        }
        match degree_of(&basis, unknowns, budget)? {
            Some(degree) if powers.is_empty() => return Ok(degree),
            degree => known = degree,
        }
    }
}

/// Counts the roots off V(f) by the first equation of f that is nonzero there,
/// so that components of V(g) inside V(f) do no harm. Each such root counts at least once.
fn count_by_cases(
    of_g: &Basis,
    f: &[Polynomial],
    unknowns: usize,
    budget: &Budget,
) -> Result<u64, Unknown> {
    let inverse = Monomial::variable(unknowns);
    let mut earlier_vanish = of_g.with([], budget)?;
    let mut total = 0u64;
    for equation in f {
        let equation = earlier_vanish.remainder(equation.clone(), budget)?;
        let mut nonzero = Polynomial::constant((-1).into());
        nonzero.add_multiple(&inverse, &Coefficient::ONE, &equation, budget)?;
        let case = earlier_vanish.with([nonzero], budget)?;
        let count = degree_of(&case, unknowns + 1, budget)?;
        let infinite = || Unknown::Other("g has infinitely many roots that do not solve f".into());
        total = total
            .checked_add(count.ok_or_else(infinite)?)
            .ok_or(Stop::OutOfBudget)?;
        earlier_vanish = earlier_vanish.with([equation], budget)?;
    }
    Ok(total)
}
