//! The search of a real region for all the solutions in it.
//!
//! A point is discarded only by proof. What is left are small boxes with at most one solution each,
//! and boxes that stay undecided. The search proves that no solution exists elsewhere. It never
//! proves that one exists: its points are certified like listed ones, and then settle their boxes.

mod branch;
mod far;
mod hulls;
mod interval;
mod newton;
mod odd;
mod program;
#[cfg(test)]
mod tests;
mod tree;
mod visit;

pub use interval::Interval;
pub use tree::{Chart, Cover, End, Step, Tree};

use crate::budget::Budget;
use branch::{Branching, Goal};
use hulls::{gap, hull, middle};
use newton::Linearisation;
use polycert_adapters::{Conditions, System};
use program::Program;
use rayon::prelude::*;

/// Why a search did not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoSearch {
    /// A coefficient is not real, or the system is beyond the limits of the model.
    Unsupported,
    /// No bound was found for this unknown.
    Unbounded(usize),
}

/// What a search left undecided.
#[derive(Clone, Debug, PartialEq)]
pub struct Undecided {
    /// They hold each solution in the region that is not among the known ones.
    pub boxes: Vec<Vec<Interval>>,
    pub ran_out: bool,
    /// Whether it met a box that no budget would decide, as on a curve or at a pole.
    pub is_stuck: bool,
    /// As [`Budget::shortfall`].
    pub shortfall: Option<u64>,
}

pub struct Search {
    program: Program,
    cover: Cover,
    found: Branching,
    shortfall: Option<u64>,
}

impl Search {
    /// Searches the real points that meet the conditions.
    pub fn run(f: &System, conditions: &Conditions, budget: &Budget) -> Result<Self, NoSearch> {
        let system = conditions.after(f).ok();
        let program = system.and_then(|system| Program::new(system, conditions.relations.clone()));
        let program = program.ok_or(NoSearch::Unsupported)?;
        let (sides, cover) = far::first_box(&program, budget).map_err(NoSearch::Unbounded)?;
        let found = sides.map(|sides| Branching::run(&program, &sides, Goal::Solutions, budget));
        Ok(Self {
            program,
            cover,
            found: found.unwrap_or_default(),
            shortfall: budget.shortfall(),
        })
    }

    /// Settles each small box that has no solution but one of the `known`. Each of those is a number,
    /// and a box that holds a real solution. If f has at most one solution on the hull of the two
    /// boxes, it is that one.
    pub fn settle(&mut self, mut known: Vec<(usize, Vec<Interval>)>) {
        /// Only so many on each side are looked at, in the order of their keys.
        const NEIGHBOURS: usize = 16;
        let key = |sides: &[Interval]| {
            let terms = sides.iter().zip(2..);
            (terms.map(|(side, k)| side.middle() * f64::from(k).sqrt().sqrt())).sum::<f64>()
        };
        known.retain(|(_, sides)| sides.iter().all(|side| side.is_bounded()));
        known.sort_by(|a, b| key(&a.1).total_cmp(&key(&b.1)));
        let solution_of = |(_, sides): &(usize, Vec<Interval>)| {
            let place = known.partition_point(|other| key(&other.1) < key(sides));
            let near = known[place.saturating_sub(NEIGHBOURS)..].iter();
            let (number, nearest) = (near.take(2 * NEIGHBOURS))
                .min_by(|a, b| gap(&a.1, sides).total_cmp(&gap(&b.1, sides)))?;
            let linear = Linearisation::new(&self.program, &hull(sides, nearest))?;
            linear.contracts(1.0).then_some(*number)
        };
        let numbers: Vec<_> = self.found.singles.par_iter().map(solution_of).collect();
        for (single, number) in std::mem::take(&mut self.found.singles)
            .into_iter()
            .zip(numbers)
        {
            match number {
                Some(number) => self.found.tree.0[single.0].1 = End::Solution(number),
                None => self.found.singles.push(single),
            }
        }
    }

    /// At most so many points that may be near solutions that are not known yet.
    pub fn candidates(&mut self, most: usize) -> Vec<Vec<f64>> {
        self.found.ran_out |= self.found.singles.len() > most;
        let singles = self.found.singles.iter().map(|(_, sides)| middle(sides));
        let undecided = self.found.undecided.all().iter();
        (singles.chain(undecided.map(|hull| hull.sample.clone())))
            .take(most)
            .collect()
    }

    pub fn finish(self) -> Result<Cover, Undecided> {
        let Self {
            cover,
            mut found,
            shortfall,
            ..
        } = self;
        if found.is_empty() {
            return Ok(Cover {
                tree: found.tree,
                ..cover
            });
        }
        (found.singles.into_iter()).for_each(|(_, sides)| found.undecided.add(sides));
        let hulls = found.undecided.all().iter();
        Err(Undecided {
            boxes: hulls.map(|hull| hull.sides.clone()).collect(),
            ran_out: found.ran_out,
            is_stuck: found.is_stuck,
            shortfall,
        })
    }
}
