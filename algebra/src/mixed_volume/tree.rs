//! Searches the tree of cells in parallel.
//!
//! The search goes in rounds. In each, some waiting cells get a fixed allowance of work apiece, and
//! hand back what they leave unfinished. So the result, the steps spent and the memory held depend
//! neither on the number of threads nor on timing.

use super::NoVolume;
use super::cell::{Cell, Stepper};
use super::integer::Integer;
use super::layout::Layout;
use crate::budget::Budget;
use crate::polynomial::check_memory;
use dashu_int::UBig;
use rayon::prelude::*;

/// The operations on one number that take a step of the budget.
const OPERATIONS_PER_STEP: u64 = 6;
/// The most cells in a round.
const WIDTH: u64 = 256;
/// The most steps for one of them.
const ALLOWANCE: u64 = 20_000;

/// What became of one cell in a round.
struct Part<T> {
    volume: u128,
    kept: Vec<Cell<T>>,
    steps: u64,
    unfinished: Result<Vec<Cell<T>>, NoVolume>,
}

/// The total volume of the cells at the end of the last stage, and those cells if the layout has
/// heights.
pub(super) fn search<T: Integer>(
    layout: &Layout,
    budget: &Budget,
) -> Result<(UBig, Vec<Cell<T>>), NoVolume> {
    let n = layout.blocks.len() as u64;
    let cell_words = n * n * size_of::<T>() as u64 / 8 + 2 * n + 12;
    check_memory(2 * cell_words)?;
    let points = layout.points.len() as u64;
    budget.spend(cell_words / 2 + points)?;
    let (mut waiting, mut root) = (Vec::new(), Stepper::<T>::new(layout));
    root.start(&mut waiting)?;
    let (mut volume, mut kept) = (root.found, root.kept);
    // Each cell of a round needs room for every point, and leaves other cells waiting.
    let width = ((1 << 16) / (cell_words + points / 32)).clamp(1, WIDTH);
    while !waiting.is_empty() {
        budget.spend(points / 8)?;
        let round = waiting.split_off(waiting.len().saturating_sub(width as usize));
        // A round is paid for afterwards, so it must not go far beyond the budget.
        let allowance = ALLOWANCE.min(budget.remaining() / round.len() as u64);
        let parts: Vec<Part<T>> = (round.into_par_iter())
            .map_init(
                || Stepper::new(layout),
                |stepper, cell| descend(stepper, cell, allowance),
            )
            .collect();
        for mut part in parts {
            budget.spend(part.steps)?;
            volume += part.volume;
            kept.append(&mut part.kept);
            waiting.append(&mut part.unfinished?);
        }
        check_memory((waiting.len() + kept.len()) as u64 * cell_words)?;
    }
    Ok((volume.into(), kept))
}

/// Searches below a cell, depth first, until it has passed the allowance.
fn descend<T: Integer>(stepper: &mut Stepper<T>, cell: Cell<T>, allowance: u64) -> Part<T> {
    (stepper.work, stepper.found) = (0, 0);
    let steps = |stepper: &Stepper<T>| (stepper.work * T::COST).div_ceil(OPERATIONS_PER_STEP);
    let (mut cells, mut outcome) = (vec![cell], Ok(()));
    while outcome.is_ok()
        && steps(stepper) <= allowance
        && let Some(cell) = cells.pop()
    {
        outcome = stepper.step(cell, &mut cells);
    }
    Part {
        volume: stepper.found,
        kept: std::mem::take(&mut stepper.kept),
        steps: steps(stepper),
        unfinished: outcome.map(|()| cells),
    }
}
