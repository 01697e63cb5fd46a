//! Root counts from Gröbner bases over the Gaussian rationals, and over their [radicals](super::tower).
//!
//! Most of the work in a Gröbner basis goes into reductions that give zero, and into long
//! coefficients that no count depends on. So a count is made in stages:
//!
//! 1. `trace` computes a basis modulo a prime by F4, and records how each element arose. Its
//!    count is only *expected*: p·x² + x − 1 has two roots, and one modulo p.
//! 2. Reduction modulo a prime loses roots by sending them to infinity. `replay` shows that none
//!    was lost, by repeating over Q(i) only the reductions, and only the highest degrees, that lead
//!    to a power of each variable. The expected count is then an upper bound.
//! 3. For a square system a finite count is always a lower bound. Any other system needs a whole basis over
//!    Q(i), with a check that it is finished.
//!
//! `guide` has the proofs. A prime that fails a replay is unlucky, and the next one is tried.

mod echelon;
pub(super) mod field;
mod forecast;
mod guide;
mod matrix;
mod pairs;
mod replay;
mod table;
mod trace;

pub use guide::Guide;

use super::polynomial::check_memory;
use super::share::with_share;
use super::span::combinations;
use super::tower::adjoin;
use super::{Coefficient, Expanded, Monomial, Polynomial, Unknown};
use crate::budget::{Budget, Stop};
use polycert_adapters::System;

/// What Gröbner bases prove about f and a square system g.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExcessCounts {
    /// At least the number of roots of g that do not solve f, and equal to it if g's roots are
    /// simple. It is the degree of ⟨g⟩ : ⟨f⟩^∞ when g has finitely many and the budget allows.
    pub excess: u64,
    /// The roots of g with multiplicity, if they are finitely many.
    pub degree_of_g: Option<u64>,
    /// The solutions of f with multiplicity, if they are finitely many and were counted.
    pub degree_of_f: Option<u64>,
}

/// The number of solutions with multiplicity; `None` if there are infinitely many.
#[cfg(test)]
pub fn degree(system: &System, budget: &Budget) -> Result<Option<u64>, Unknown> {
    Guide::of(system, budget)?.degree(budget)
}

/// Counts the roots of g that do not solve f. Nothing is assumed of how g and f are related.
pub fn excess(f: &System, g: &System, budget: &Budget) -> Result<ExcessCounts, Unknown> {
    let ([f, g], unknowns, embeddings) = countable([f, g], budget)?;
    let degree_of_g = degree_of(&[&g], unknowns, budget)?;
    let (excess, common) = match degree_of_g {
        None => (count_by_cases(&g, &f, unknowns, budget)?, None),
        Some(roots) => {
            // Each common root counts here with at most its multiplicity as a root of g.
            let common = degree_of(&[&g, &f], unknowns, budget)?.unwrap_or(0);
            let sharpen = |budget: &Budget| multiplicity_on(&g, &f, common, unknowns, budget);
            (
                roots - with_share(budget, 2, sharpen)?.unwrap_or(common),
                Some(common),
            )
        }
    };
    let count_f = |budget: &Budget| {
        let linear = combinations(&g, &f, 0..f.len(), budget)?;
        match common.filter(|_| linear.iter().all(Option::is_some)) {
            None => degree_of(&[&f], unknowns, budget),
            known => Ok(known),
        }
    };
    // Each embedding has as many roots of each kind as every other.
    let each = |count: u64| count / embeddings;
    Ok(ExcessCounts {
        excess: each(excess),
        degree_of_g: degree_of_g.map(each),
        degree_of_f: with_share(budget, 4, count_f)?.flatten().map(each),
    })
}

/// The equations of each system, followed by those of all the radicals; the number of variables;
/// and how many values the radicals have together.
fn countable<const N: usize>(
    systems: [&System; N],
    budget: &Budget,
) -> Result<([Vec<Polynomial>; N], usize, u64), Unknown> {
    if systems.iter().any(|system| !system.parameters().is_empty()) {
        return Err(Unknown::NoValues);
    }
    let (equations, tower) = adjoin(systems, budget)?;
    let with_relations = |equations: Vec<Expanded>| {
        let own = equations.into_iter().map(|equation| equation.numerator);
        own.chain(tower.relations.iter().cloned()).collect()
    };
    let embeddings = tower.embeddings(budget)?;
    Ok((equations.map(with_relations), tower.variables(), embeddings))
}

/// The degree of the ideal that all the lists generate, if it is finite.
pub(super) fn degree_of(
    lists: &[&[Polynomial]],
    variables: usize,
    budget: &Budget,
) -> Result<Option<u64>, Stop> {
    Guide::new(lists.concat(), variables, budget)?.proved_degree(0, budget)
}

/// The total multiplicity of the finitely many roots of g that solve f, given deg(⟨g⟩ + ⟨f⟩).
///
/// It is the degree of ⟨g⟩ + I for I = ⟨f₁^k, f₂^k, …⟩ and large k. If doubling k adds nothing,
/// then I = I² modulo g, so by Nakayama's lemma I vanishes in the local ring of each such root.
fn multiplicity_on(
    g: &[Polynomial],
    f: &[Polynomial],
    mut known: u64,
    unknowns: usize,
    budget: &Budget,
) -> Result<u64, Stop> {
    let mut powers = f.to_vec();
    while known > 0 {
        let mut words = 0;
        for power in &mut powers {
            *power = power.times(power, budget)?;
            words += power.words();
            check_memory(words)?;
        }
        // The ideal has shrunk, so its degree has not.
        match Guide::new([g, &powers].concat(), unknowns, budget)?.proved_degree(known, budget)? {
            Some(degree) if degree > known => known = degree,
            _ => break,
        }
    }
    Ok(known)
}

/// Counts the roots off V(f) by the first equation of f that is nonzero there,
/// so that components of V(g) inside V(f) do no harm. Each such root counts at least once.
fn count_by_cases(
    g: &[Polynomial],
    f: &[Polynomial],
    unknowns: usize,
    budget: &Budget,
) -> Result<u64, Unknown> {
    let inverse = Monomial::variable(unknowns);
    let mut total = 0u64;
    for (k, equation) in f.iter().enumerate() {
        let mut nonzero = Polynomial::constant((-1).into());
        nonzero.add_multiple(&inverse, &Coefficient::ONE, equation, budget)?;
        let count = degree_of(&[g, &f[..k], &[nonzero]], unknowns + 1, budget)?;
        let sum = total.checked_add(count.ok_or(Unknown::InfiniteExcess)?);
        total = sum.ok_or(Stop::OutOfBudget)?;
    }
    Ok(total)
}
