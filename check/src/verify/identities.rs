//! Replays polynomial identities by multiplication.

use super::equations::Equations;
use super::number::Exact;
use super::polynomial::Polynomial;
use super::{Checked, Place, Work, ensure, position, recompute};
use crate::budget::Budget;
use crate::certificate::Identity;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// Polynomials in blocks. A point passes if each block has a member that is nonzero there.
pub struct Guards {
    pub equations: Equations,
    /// They are not empty, and follow one another.
    pub blocks: Vec<Range<usize>>,
}

impl Guards {
    pub fn new(equations: Equations, sizes: &[usize]) -> Checked<Self> {
        let mut end = 0usize;
        let block = |&size: &usize| {
            let start = end;
            end = end.saturating_add(size);
            start..end
        };
        let blocks = sizes.iter().map(block).collect();
        let fit = end == equations.len() && !sizes.contains(&0);
        ensure(fit, "the blocks do not fit").map(|()| Self { equations, blocks })
    }

    fn block_of(&self, guard: usize) -> &Range<usize> {
        &self.blocks[self.blocks.partition_point(|block| block.end <= guard)]
    }
}

/// Checks that g vanishes at each zero of f; or with guards, that f vanishes at each zero of g that
/// passes them. Returns whether the equations of algebraic constants were recomputed for that.
///
/// Such constants are further variables, and their equations further generators, which vanish at
/// the values that are meant. If one has no value, as 1/(√8 − 2·√2), the equations may imply anything.
/// So the caller must show that g's have values. If one of f or of the guards has none, then f has
/// no zero or no point passes, and calling a root a solution needs the values of both.
pub fn check(
    identities: &[Identity],
    [f, g]: [&Equations; 2],
    guards: Option<&Guards>,
    work: &Work,
) -> Checked<bool> {
    let (mut systems, budget) = (vec![f, g], &work.budget);
    systems.extend(guards.map(|guards| &guards.equations));
    let adjoined = recompute::adjoined(&systems, &work.algebra("adjoining the radicals"))?;
    let (mut expanded, mut start) = ([&[][..]; 3], 0);
    for (equations, system) in expanded.iter_mut().zip(systems) {
        *equations = match &adjoined {
            Some((all, _)) => &all.expanded(budget)?[start..start + system.len()],
            None => system.expanded(budget)?,
        };
        start += system.len();
    }
    if guards.is_some() {
        expanded.swap(0, 1);
    }
    let [generators, targets, factors] = expanded;
    let relations = adjoined.iter().flat_map(|(_, relations)| relations);
    let parts = Parts {
        unknowns: f.unknowns() + relations.clone().count(),
        generators: generators.iter().chain(relations).collect(),
        targets,
        guards: factors,
    };
    replay(identities, &parts, guards, budget).map(|()| adjoined.is_some())
}

/// What identities refer to.
struct Parts<'a> {
    unknowns: usize,
    generators: Vec<&'a Polynomial>,
    targets: &'a [Polynomial],
    guards: &'a [Polynomial],
}

/// Checks that every target vanishes at each zero of the generators that passes the guards.
///
/// At such a zero an identity gives (∏ guards)·target^power = 0. That settles its target if its
/// guards are blocks by themselves. So does an identity for each member of one block, with only
/// that guard.
fn replay(
    identities: &[Identity],
    parts: &Parts,
    guards: Option<&Guards>,
    budget: &Budget,
) -> Checked {
    let check = |(index, identity): (usize, &Identity)| {
        holds(identity, parts, budget).at(format_args!("identity {}", index + 1))
    };
    let checked: Vec<Checked> = identities.par_iter().enumerate().map(check).collect();
    checked.into_iter().collect::<Checked>()?;

    let mut settled = vec![false; parts.targets.len()];
    let mut members: HashMap<_, HashSet<usize>> = HashMap::new();
    for identity in identities {
        let target = identity.target - 1;
        let block_of =
            |guard: usize| guards.map_or(0..0, |guards| guards.block_of(guard - 1).clone());
        settled[target] |= identity
            .guards
            .iter()
            .all(|&guard| block_of(guard).len() == 1);
        if let [guard] = identity.guards[..] {
            let seen = members.entry((target, block_of(guard))).or_default();
            seen.insert(guard);
            settled[target] |= seen.len() == block_of(guard).len();
        }
    }
    let open = settled.iter().position(|settled| !settled);
    ensure(
        open.is_none(),
        format_args!("no identity settles target {}", open.unwrap_or(0) + 1),
    )
}

fn holds(identity: &Identity, parts: &Parts, budget: &Budget) -> Checked {
    let &Parts {
        unknowns,
        ref generators,
        targets,
        guards,
    } = parts;
    let scale = Exact::parse(&identity.scale, budget)?;
    ensure(
        !scale.is_zero() && identity.power > 0,
        "its scale or its power is 0",
    )?;
    let target = &targets[position(identity.target, targets.len(), "target")?];
    let mut rest = Polynomial::term(Vec::new(), scale.negated(), budget)?;
    for &guard in &identity.guards {
        rest = rest.times(&guards[position(guard, guards.len(), "guard")?], budget)?;
    }
    rest = rest.times(&target.pow(identity.power, budget)?, budget)?;
    for cofactor in &identity.cofactors {
        let generator = generators[position(cofactor.generator, generators.len(), "generator")?];
        let product =
            Polynomial::parse(&cofactor.terms, unknowns, budget)?.times(generator, budget)?;
        rest = rest.plus(product, budget)?;
    }
    ensure(rest.is_zero(), "its two sides differ")
}
