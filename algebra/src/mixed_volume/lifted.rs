//! Terms and mixed cells, from which a tracker makes its starts. **No proof uses these.**

use super::layout::Layout;
use super::{NoVolume, expanded, holds_origin, tree};
use crate::Monomial;
use crate::budget::Budget;
use crate::polynomial::sorting_cost;
use dashu_int::ops::BitTest;
use polycert_adapters::System;
use std::collections::BTreeMap;

/// With [`MAX_UNKNOWNS`] forms, each at most 2²⁹ at a point, a slack is below 2⁶³.
const HEIGHTS: u32 = 1 << 24;
const MAX_UNKNOWNS: usize = 255;

/// An equation's monomials, each with about the base-2 logarithm of its coefficient.
pub type Terms = BTreeMap<Monomial, f64>;

/// The terms of the equations, or of their numerators. An irrational number counts as 1.
pub fn terms(system: &System, budget: &Budget) -> Result<Vec<Terms>, NoVolume> {
    let unknowns = system.variables().len();
    let mut all = Vec::new();
    for equation in expanded(system, budget)? {
        budget.spend(2 * sorting_cost(equation.numerator.terms().len()))?;
        let mut terms = Terms::new();
        for (monomial, coefficient) in equation.numerator.terms() {
            let value = coefficient.to_big();
            let bits = value.re.bits().max(value.im.bits());
            let size = bits as f64 - equation.denominator.bit_len() as f64;
            let monomial = Monomial::from_powers(monomial.powers().filter(|p| p.0 < unknowns));
            let known = terms.entry(monomial).or_insert(size);
            *known = known.max(size);
        }
        all.push(terms);
    }
    Ok(all)
}

/// The mixed cells of supports with the origin, for seeded heights.
#[derive(Default)]
pub struct Subdivision {
    /// For each equation, points with their heights. They have the hull of its support and the origin.
    pub supports: Vec<Vec<(Monomial, u32)>>,
    pub cells: Vec<MixedCell>,
}

pub struct MixedCell {
    pub volume: u64,
    /// For each equation, the positions of aᵢ and bᵢ among its points.
    pub edges: Vec<[usize; 2]>,
    /// A linear form for each equation, one after another. Form i takes bᵢ − aᵢ to the volume, and
    /// the other edges to 0.
    pub forms: Vec<i32>,
}

pub fn subdivide(terms: &[Terms], seed: u64, budget: &Budget) -> Result<Subdivision, NoVolume> {
    if terms.len() > MAX_UNKNOWNS {
        return Err(NoVolume::Overflow);
    }
    let mut supports = Vec::from_iter(terms.iter().map(|t| Vec::from_iter(t.keys().cloned())));
    for support in supports.iter_mut().filter(|s| !holds_origin(s)) {
        support.insert(0, Monomial::default());
    }
    let Some(mut layout) = Layout::new(&supports, budget)? else {
        return Ok(Subdivision::default());
    };
    // The simplices keep their infinitesimal heights, and so their one cell.
    let mut random = fastrand::Rng::with_seed(seed);
    layout.heights = vec![0; layout.points.len()];
    for block in &layout.blocks {
        layout.heights[block.support.clone()].fill_with(|| random.u32(..HEIGHTS));
    }
    let mut blocks = Vec::from_iter(layout.blocks.iter().enumerate());
    blocks.sort_by_key(|(_, block)| block.equation);
    let lifted = |point: usize| {
        let powers = layout.monomials.powers(layout.points[point]).iter();
        let monomial = Monomial::from_powers(powers.map(|&(v, e)| (v as usize, e)));
        (monomial, layout.heights[point])
    };
    let cells = tree::search::<i64>(&layout, budget)?.1;
    let cells = cells.into_iter().map(|cell| MixedCell {
        volume: cell.volume as u64,
        edges: (blocks.iter())
            .map(|(k, block)| cell.edges[*k].map(|point| point - block.support.start))
            .collect(),
        forms: (blocks.iter())
            .flat_map(|(k, _)| cell.form(*k).iter().map(|&entry| entry as i32))
            .collect(),
    });
    Ok(Subdivision {
        cells: cells.collect(),
        supports: (blocks.iter())
            .map(|(_, block)| block.support.clone().map(lifted).collect())
            .collect(),
    })
}
