//! Counts the monomials outside a monomial ideal.

use super::Monomial;
use super::polynomial::check_memory;
use crate::budget::{Budget, Stop};
use std::ops::Range;

/// The number of monomials in `variables` that no corner divides; `None` if it is infinite.
/// Other variables in a corner are ignored, as if they were units.
pub(super) fn size<'a>(
    corners: impl Iterator<Item = &'a Monomial>,
    variables: Range<usize>,
    budget: &Budget,
) -> Result<Option<u64>, Stop> {
    let inside = |m: &Monomial| m.powers().filter(|p| variables.contains(&p.0)).collect();
    let corners: Vec<Vec<(usize, u32)>> = corners.map(inside).collect();
    // A slice fixes the exponents of the variables from `end` on, within bounds that `weight`
    // monomials share. It keeps the corners that those exponents reach, less those variables.
    let mut slices = vec![(
        variables.end,
        1u64,
        corners.iter().map(Vec::as_slice).collect::<Vec<_>>(),
    )];
    let mut total = 0u64;
    while let Some((end, weight, corners)) = slices.pop() {
        budget.spend(10 + 2 * corners.len() as u64)?;
        check_memory(2 * (slices.len() * corners.len()) as u64)?;
        if corners.iter().any(|corner| corner.is_empty()) {
            continue;
        }
        if end == variables.start {
            total = total.checked_add(weight).ok_or(Stop::OutOfBudget)?;
            continue;
        }
        let mut split: Vec<_> = corners.into_iter().map(|c| split_off(c, end - 1)).collect();
        split.sort_unstable_by_key(|&(exponent, _)| exponent);
        // Without a pure power of this variable, all its powers are outside the ideal.
        let Some(pure) = split.iter().position(|(_, rest)| rest.is_empty()) else {
            return Ok(None);
        };
        let mut from = 0;
        for (reached, &(exponent, _)) in split[..=pure].iter().enumerate() {
            if exponent > from {
                budget.spend(reached as u64)?;
                let weight = weight.checked_mul((exponent - from).into());
                let kept = split[..reached].iter().map(|&(_, rest)| rest).collect();
                slices.push((end - 1, weight.ok_or(Stop::OutOfBudget)?, kept));
                from = exponent;
            }
        }
    }
    Ok(Some(total))
}

/// The exponent of `last`, which no variable of the corner exceeds, and the rest of the corner.
fn split_off(corner: &[(usize, u32)], last: usize) -> (u32, &[(usize, u32)]) {
    match corner {
        [rest @ .., (variable, exponent)] if *variable == last => (*exponent, rest),
        _ => (0, corner),
    }
}
