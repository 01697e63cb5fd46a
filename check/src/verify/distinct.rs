//! Proves polydiscs disjoint, in about N log N steps.

use super::ball::{Ball, dot};
use super::krawczyk::Region;
use super::{Checked, ensure, product_cost};
use crate::budget::Budget;
use rayon::prelude::*;

/// Sorts the polydiscs' shadows under one linear form. Those with disjoint shadows are disjoint,
/// whatever the form is, and the others are compared coordinate by coordinate.
pub fn check(regions: &[Region], budget: &Budget) -> Checked {
    let unknowns = regions.first().map_or(0, |region| region.centre.len());
    let mut random = fastrand::Rng::with_seed(1);
    let mut weight = || random.i32(..).into();
    let form: Vec<Ball> = (0..unknowns)
        .map(|_| Ball::point(weight(), weight(), 0))
        .collect();
    let shadow = |(index, region): (usize, &Region)| {
        (dot(&form, &region.hull(), region.bits).real_range(), index)
    };
    let mut shadows: Vec<_> = regions.par_iter().enumerate().map(shadow).collect();
    shadows.par_sort_by(|a, b| a.0[0].compare(&b.0[0]));
    for (place, ([_, end], first)) in shadows.iter().enumerate() {
        let later = shadows[place + 1..].iter();
        for (_, second) in later.take_while(|([start, _], _)| start.compare(end).is_le()) {
            let (a, b) = (&regions[*first], &regions[*second]);
            let bits = a.bits.max(b.bits);
            budget.spend(unknowns as u64 * product_cost(bits.into(), 64))?;
            let (i, j) = (first.min(second) + 1, first.max(second) + 1);
            ensure(
                a.is_apart_from(b),
                format_args!("roots {i} and {j} are not shown to be distinct"),
            )?;
        }
    }
    Ok(())
}
