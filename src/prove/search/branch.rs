//! Narrows and splits a box until each part is decided. Boxes are taken in batches, newest first,
//! and paid for between batches, so the result does not depend on threads or timing.

use super::hulls::Hulls;
use super::interval::Interval;
use super::program::Program;
use super::tree::{End, Tree};
use super::visit::{Outcome, Visit};
use crate::budget::Budget;
use rayon::prelude::*;

const BATCH: usize = 512;
/// A curve of solutions would have tiny boxes split without end. One such split is allowed for so
/// many steps of the budget.
const STEPS_PER_TINY_SPLIT: u64 = 50_000;

/// Every solution in the box that meets the conditions lies in one of `singles` or `undecided`.
#[derive(Default)]
pub struct Branching {
    pub tree: Tree,
    /// Boxes with at most one solution each, by their nodes, which are still undecided.
    pub singles: Vec<(usize, Vec<Interval>)>,
    pub undecided: Hulls,
    pub ran_out: bool,
    /// Whether a box was given up, and not for want of budget.
    pub is_stuck: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Solutions,
    /// Only to show that there is none, leaving so many steps of the budget unspent.
    Emptiness {
        reserve: u64,
    },
}

fn is_tiny(sides: &[Interval]) -> bool {
    const SMALL: f64 = 1.0 / 4096.0;
    (sides.iter()).all(|side| side.width() <= SMALL * side.magnitude().max(SMALL))
}

impl Branching {
    /// `whole` must be bounded.
    pub fn run(program: &Program, whole: &[Interval], goal: Goal, budget: &Budget) -> Self {
        let mut found = Self {
            tree: Tree(vec![Default::default()]),
            ..Self::default()
        };
        // Each with its share of the work, if the parts of a box took equal ones.
        let mut open = vec![(0, whole.to_vec(), 1.0)];
        let (allowance, mut done) = (budget.remaining(), 0.0);
        let mut tiny_splits = budget.remaining() / STEPS_PER_TINY_SPLIT;
        while !open.is_empty() && !found.ran_out {
            let steps = match goal {
                Goal::Solutions => budget.remaining(),
                Goal::Emptiness { .. } if !found.is_empty() => break,
                Goal::Emptiness { reserve } => budget.remaining().saturating_sub(reserve),
            };
            let affordable = (steps / Visit::highest_cost(program)).min(BATCH as u64) as usize;
            let batch = open.split_off(open.len().saturating_sub(affordable));
            let visit = |(node, sides, share)| (node, Visit::new(program, sides, whole), share);
            let visits: Vec<(usize, Visit, f64)> = batch.into_par_iter().map(visit).collect();
            let cost = visits.iter().map(|(_, visit, _)| visit.cost).sum();
            found.ran_out = visits.is_empty() || budget.spend(cost).is_err();
            for (node, visit, share) in visits {
                let Visit { steps, sides, .. } = visit;
                let nodes = &mut found.tree.0;
                nodes[node].0 = steps;
                match visit.outcome {
                    Outcome::Empty => nodes[node].1 = End::Empty,
                    Outcome::Single => found.singles.push((node, sides)),
                    Outcome::Split(variable, at) if tiny_splits > 0 || !is_tiny(&sides) => {
                        tiny_splits -= u64::from(is_tiny(&sides));
                        let first = nodes.len();
                        nodes[node].1 = End::Split {
                            variable,
                            at,
                            first,
                        };
                        nodes.resize(first + 2, Default::default());
                        let (mut below, mut above) = (sides.clone(), sides);
                        (below[variable].hi, above[variable].lo) = (at, at);
                        open.extend([(first, below, share / 2.0), (first + 1, above, share / 2.0)]);
                        continue;
                    }
                    Outcome::Split(..) | Outcome::Stuck => {
                        found.is_stuck = true;
                        found.undecided.add(sides);
                    }
                }
                done += share;
            }
        }
        if goal == Goal::Solutions && found.ran_out && done > 0.0 {
            let spent = (allowance - budget.remaining()) as f64;
            budget.foresee((spent / done - spent) as u64);
        }
        (open.into_iter()).for_each(|(_, sides, _)| found.undecided.add(sides));
        found
    }

    /// Whether no box is left that may hold a solution.
    pub fn is_empty(&self) -> bool {
        self.singles.is_empty() && self.undecided.all().is_empty()
    }
}
