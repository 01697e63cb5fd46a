//! Drops points that are midway between two others. They are not vertices, so the hull is kept.

use crate::Monomial;
use crate::budget::{Budget, Stop};
use std::collections::HashMap;

/// How many earlier points are tried as one end of the segment, in a pass.
const NEIGHBOURS: usize = 64;

/// `support` ascends strictly, and so does the result.
pub(super) fn without_midpoints<'a>(
    support: &'a [Monomial],
    budget: &Budget,
) -> Result<Vec<&'a Monomial>, Stop> {
    budget.spend(support.iter().map(|p| 8 + p.powers().len() as u64).sum())?;
    let mut kept: Vec<_> = support.iter().map(|p| (linear_hash(p), p)).collect();
    let by_hash: HashMap<u64, &Monomial> = kept.iter().copied().collect();
    loop {
        let mut next = Vec::new();
        for (index, &(hash, point)) in kept.iter().enumerate() {
            let ends = &kept[index.saturating_sub(NEIGHBOURS)..index];
            // The hash only proposes the other end. A collision at worst keeps a point.
            let found = ends.iter().rev().position(|&(end_hash, end)| {
                let other = by_hash.get(&hash.wrapping_mul(2).wrapping_sub(end_hash));
                other.is_some_and(|other| end.times(other) == point.times(point))
            });
            let tried = found.map_or(ends.len(), |at| at + 4 + point.powers().len());
            budget.spend(2 * tried as u64)?;
            if found.is_none() {
                next.push((hash, point));
            }
        }
        // Another pass brings new neighbours together only if this one dropped many.
        if kept.len() <= NEIGHBOURS || 4 * next.len() > 3 * kept.len() {
            return Ok(next.into_iter().map(|(_, point)| point).collect());
        }
        kept = next;
    }
}

fn linear_hash(point: &Monomial) -> u64 {
    point.powers().fold(0, |sum, (variable, exponent)| {
        let weight = fastrand::Rng::with_seed(variable as u64).u64(..);
        sum.wrapping_add(weight.wrapping_mul(exponent.into()))
    })
}
