//! Exact checks of what the overdetermined algorithms assume.
//!
//! Identities hold between the equations as they were written, denominators included.
//! Their variables are the unknowns, then the parameters of the systems in argument order,
//! a repeated name standing at its first place. An identity in the parameters holds for the whole family.
//! A family is never refuted, since a hypothesis may fail for some of its members only.
//!
//! Radicals are the last variables, and their [equations](super::tower) are the last generators.
//! A proof takes it that every constant has a value, which the caller must show.

use super::expansion::expand_together;
use super::radicals::as_printed;
use super::search::{Equations, MAX_POWER, WitnessSearch, contained};
use super::share::with_share;
use super::span::combinations;
use super::tower::adjoin;
use super::{
    Coefficient, Counterexample, Expanded, Monomial, Outcome, Polynomial, Unknown, Witness,
};
use crate::budget::Budget;
use polycert_adapters::System;
use std::ops::Range;
use std::slice;

/// V(f) ⊂ V(g). There is a witness for each equation of g, and the generators are f.
pub fn subsystem(f: &System, g: &System, budget: &Budget) -> Outcome<Vec<Witness>> {
    decide([f, g], budget, |[f, g]| {
        let verdict = contained(&f, 0..f.len(), &g, 0..g.len(), budget)?;
        Ok(verdict.map_err(Counterexample::OffSquare))
    })
}

/// V(f) ⊂ V(g) wherever each of these groups of variables has a nonzero member.
pub fn projective_subsystem(
    f: &System,
    g: &System,
    groups: &[Vec<usize>],
    budget: &Budget,
) -> Outcome<Vec<Witness>> {
    let variable = |&v: &usize| Polynomial::term(Monomial::variable(v), Coefficient::ONE);
    let groups: Vec<Vec<_>> = (groups.iter())
        .map(|group| group.iter().map(variable).collect())
        .collect();
    decide([f, g], budget, |[f, g]| {
        let mut search = WitnessSearch::new(&f, 0..f.len(), &g, 0..g.len(), budget)?;
        search.each(0..f.len(), 1, budget, |search, ideal, k, budget| {
            search.power(ideal, k, 1, budget)
        })?;
        let lists: Vec<_> = groups.iter().map(Vec::as_slice).collect();
        let verdict = search.finish(&lists, budget)?;
        Ok(verdict.map_err(Counterexample::OffSquare))
    })
}

/// ⟨f⟩ ⊂ ⟨g⟩, by cofactors of low degree. There is a witness for each equation of f, and the
/// generators are g. The search for cofactors takes a small share of the budget.
pub fn generates(g: &System, f: &System, budget: &Budget) -> Outcome<Vec<Witness>> {
    decide([f, g], budget, |[f, g]| {
        let mut search = WitnessSearch::new(&g, 0..g.len(), &f, 0..f.len(), budget)?;
        search.each(0..g.len(), 1, budget, |search, ideal, k, budget| {
            search.power(ideal, k, 1, budget)
        })?;
        let verdict = search.finish(&[], &Budget::new("", 0, &()))?;
        Ok(verdict.map_err(Counterexample::PassesGuards))
    })
}

/// Whether every equation of g is a linear combination of f.
pub fn is_in_span(f: &System, g: &System, budget: &Budget) -> Result<bool, Unknown> {
    let numerators = |all: Vec<Expanded>| Vec::from_iter(all.into_iter().map(|e| e.numerator));
    let [f, g] = expand_together([f, g], budget)?.map(numerators);
    let found = combinations(&g, &f, 0..f.len(), budget)?;
    Ok(found.iter().all(Option::is_some))
}

/// V(h's block) ⊂ V(g's block) for each block, whose sizes are `blocks`.
/// There is a witness for each equation of g that is in a block, and the generators are h.
pub fn link_in_blocks(
    g: &System,
    h: &System,
    blocks: &[usize],
    budget: &Budget,
) -> Outcome<Vec<Witness>> {
    decide([g, h], budget, |[g, h]| {
        let mut witnesses = Vec::new();
        for block in block_ranges(blocks, &g, &h)? {
            match contained(&h, block.clone(), &g, block, budget)? {
                Ok(found) => witnesses.extend(found),
                Err(i) => return Ok(Err(Counterexample::OffBlock(i))),
            }
        }
        Ok(Ok(witnesses))
    })
}

/// A root of g at which each block of h has a nonzero member solves f. The blocks, whose sizes are
/// `blocks`, pair h with g's first equations.
/// There is a witness for each equation of f, and the generators are g.
pub fn liaison(
    f: &System,
    g: &System,
    h: &System,
    blocks: &[usize],
    budget: &Budget,
) -> Outcome<Vec<Witness>> {
    decide([f, g, h], budget, |[f, g, h]| {
        let blocks = block_ranges(blocks, &g, &h)?;
        let mut search = WitnessSearch::new(&g, 0..g.len(), &f, 0..f.len(), budget)?;
        with_share(budget, 2, |budget| {
            search.in_own_blocks(&h, &blocks, budget)
        })?;
        search.each(0..g.len(), 1, budget, |search, ideal, k, budget| {
            if let Some(found) = search.power(ideal, k, 1, budget)? {
                return Ok(Some(found));
            }
            (0..blocks.len())
                .find_map(|b| search.block(ideal, k, &h, &blocks, b, budget).transpose())
                .transpose()
        })?;
        let lists: Vec<_> = blocks.iter().map(|b| &h.numerators[b.clone()]).collect();
        let verdict = search.finish(&lists, budget)?;
        Ok(verdict.map_err(Counterexample::PassesGuards))
    })
}

/// A root of g at which no equation of p vanishes solves f.
/// There is a witness for each equation of f, and the generators are g.
pub fn exclusion(f: &System, g: &System, p: &System, budget: &Budget) -> Outcome<Vec<Witness>> {
    let unknowns = g.variables().len();
    decide([f, g, p], budget, |[f, g, p]| {
        let mut search = WitnessSearch::new(&g, 0..g.len(), &f, 0..f.len(), budget)?;
        for power in 1..=MAX_POWER {
            for subset in likely_subsets(&g.numerators, unknowns..g.tower.first) {
                search.each(subset, power, budget, |search, ideal, k, budget| {
                    let factors = (0..power).flat_map(|_| (0..p.len()).map(|j| (&p, j)));
                    let identity = search.express(ideal, k, factors, budget)?;
                    Ok(identity.map(|identity| Witness::Product(power, identity)))
                })?;
            }
        }
        let lists: Vec<_> = p.numerators.iter().map(slice::from_ref).collect();
        let verdict = search.finish(&lists, budget)?;
        Ok(verdict.map_err(Counterexample::PassesGuards))
    })
}

/// Linear equations and parameters usually hold an instance's data, and make cofactors large.
fn likely_subsets(g: &[Polynomial], parameters: Range<usize>) -> Vec<Vec<usize>> {
    let fixed = |p: &Polynomial| {
        let mut powers = p.terms().flat_map(|(m, _)| m.powers());
        !powers.any(|(variable, _)| parameters.contains(&variable))
    };
    let those = |keep: &dyn Fn(&Polynomial) -> bool| -> Vec<usize> {
        (0..g.len()).filter(|&i| keep(&g[i])).collect()
    };
    let nonlinear = those(&|p| fixed(p) && p.degree_below(parameters.start) > 1);
    let mut subsets = vec![nonlinear, those(&fixed), those(&|_| true)];
    subsets.dedup();
    subsets
}

/// Expands the systems and runs a check, whose inner error is a refutation.
fn decide<const N: usize>(
    systems: [&System; N],
    budget: &Budget,
    check: impl FnOnce([Equations; N]) -> Result<Result<Vec<Witness>, Counterexample>, Unknown>,
) -> Outcome<Vec<Witness>> {
    let is_family = systems.iter().any(|s| !s.parameters().is_empty());
    let printed = systems.map(as_printed);
    let (expanded, tower) = match adjoin(printed.each_ref().map(|system| &**system), budget) {
        Ok(adjoined) => adjoined,
        Err(unknown) => return Outcome::Unknown(unknown),
    };
    match check(expanded.map(|equations| Equations::new(equations, &tower))) {
        Ok(Ok(witnesses)) => Outcome::Proved(witnesses),
        // The point may have other values of the radicals than those that are meant.
        Ok(Err(why)) => match tower.embeddings(budget) {
            Ok(_) if is_family => Outcome::Unknown(Unknown::ForSomeValues(why)),
            Ok(_) => Outcome::Refuted(why),
            Err(unknown) => Outcome::Unknown(unknown),
        },
        Err(unknown) => Outcome::Unknown(unknown),
    }
}

fn block_ranges(
    sizes: &[usize],
    g: &Equations,
    h: &Equations,
) -> Result<Vec<Range<usize>>, Unknown> {
    let mut end = 0usize;
    let range = |&size: &usize| {
        let start = end;
        end = end.saturating_add(size);
        start..end
    };
    let ranges = sizes.iter().map(range).collect();
    if end != h.len() || end > g.len() || sizes.contains(&0) {
        return Err(Unknown::Blocks);
    }
    Ok(ranges)
}
