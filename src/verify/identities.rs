//! Replays polynomial identities by multiplication.

use super::equations::Equations;
use super::number::Exact;
use super::polynomial::Polynomial;
use super::{Checked, Place, ensure, position};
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

/// Checks that every target vanishes at each zero of the generators that passes the guards.
///
/// At such a zero an identity gives (∏ guards)·target^power = 0. That settles its target if its
/// guards are blocks by themselves. So does an identity for each member of one block, with only
/// that guard.
pub fn replay(
    identities: &[Identity],
    generators: &Equations,
    targets: &Equations,
    guards: Option<&Guards>,
    budget: &Budget,
) -> Checked {
    let factors = guards.map(|guards| guards.equations.expanded(budget));
    let factors = factors.transpose()?.unwrap_or_default();
    let (unknowns, generators) = (generators.unknowns(), generators.expanded(budget)?);
    let targets = targets.expanded(budget)?;
    let check = |(index, identity): (usize, &Identity)| {
        holds(identity, [generators, targets, factors], unknowns, budget)
            .at(format_args!("identity {}", index + 1))
    };
    let checked: Vec<Checked> = identities.par_iter().enumerate().map(check).collect();
    checked.into_iter().collect::<Checked>()?;

    let mut settled = vec![false; targets.len()];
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

fn holds(
    identity: &Identity,
    [generators, targets, guards]: [&[Polynomial]; 3],
    unknowns: usize,
    budget: &Budget,
) -> Checked {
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
        let generator = &generators[position(cofactor.generator, generators.len(), "generator")?];
        let product =
            Polynomial::parse(&cofactor.terms, unknowns, budget)?.times(generator, budget)?;
        rest = rest.plus(product, budget)?;
    }
    ensure(rest.is_zero(), "its two sides differ")
}
