//! Replays the search of a real region. The certificate says only where to split a box, and which
//! steps to take on it. Every box is computed here, and each step keeps all the solutions in it.
//! The exact rewriting of a system for a chart at infinity is the model's, as its parser is.

mod constraints;
mod float;
mod linear;
mod odd;
mod range;
#[cfg(test)]
mod tests;
mod tree;

use super::ball::Ball;
use super::{Checked, Fault, Place, check_memory, ensure, position};
use crate::budget::{Budget, Observer};
use crate::certificate::{Far, Search};
use constraints::Constraints;
use float::Float;
use linear::Linear;
use polycert_adapters::{Conditions, ModelError, Relation, System};
use range::Range;
use rayon::prelude::*;
use tree::{End, Node};

const BATCH: usize = 512;
/// Boxes differ a little from the prover's. So a leaf may get this many more rounds of both steps,
/// with a split after each but the first few.
const EXTRA_ROUNDS: usize = 512;
const WHOLE_ROUNDS: usize = 4;

/// Checks that f has no solution that meets the conditions but those in `solutions`. Each entry that
/// is there must be balls that hold a real solution.
pub fn check(
    f: &System,
    conditions: &Conditions,
    search: &Search,
    solutions: &[Option<Vec<Ball>>],
    budget: &Budget,
    observer: &dyn Observer,
) -> Checked {
    ensure(
        conditions.real,
        "the conditions do not ask for real solutions",
    )?;
    let relations = conditions.relations.clone();
    let replay = Replay::new(conditions.after(f), relations, solutions, budget, observer)?;
    let whole = vec![Range::whole(); f.variables().len()];
    let mut sides = replay.propagate(search.rounds, Some(whole))?;
    if let Some(far) = &search.far {
        sides = sides.map_or(Ok(None), |sides| replay.bound(far, sides))?;
    }
    replay.run(&search.tree, sides)
}

struct Replay<'a> {
    constraints: Constraints,
    solutions: &'a [Option<Vec<Ball>>],
    budget: &'a Budget<'a>,
    observer: &'a dyn Observer,
}

/// A box, or `None` for the empty set.
type Sides = Option<Vec<Range>>;

/// The parts below and above a finite value of one unknown.
fn split(sides: &[Range], variable: usize, at: Float) -> [Sides; 2] {
    [Range::NONNEGATIVE.neg(), Range::NONNEGATIVE].map(|half| {
        let mut part = sides.to_vec();
        part[variable] = part[variable].meet(half.add(Range::point(at)))?;
        Some(part)
    })
}

impl<'a> Replay<'a> {
    fn new(
        system: Result<System, ModelError>,
        relations: Vec<Relation>,
        solutions: &'a [Option<Vec<Ball>>],
        budget: &'a Budget,
        observer: &'a dyn Observer,
    ) -> Checked<Self> {
        let system = system.map_err(|error| Fault::new(error.to_string()))?;
        budget.spend(
            (system
                .nodes()
                .iter()
                .map(|&node| 200 + constraints::cost(node)))
            .sum(),
        )?;
        Ok(Self {
            constraints: Constraints::new(system, relations)?,
            solutions,
            budget,
            observer,
        })
    }

    fn linear(&self, sides: &[Range]) -> Checked<Option<Linear>> {
        let constraints = &self.constraints;
        let (m, n) = (constraints.equations().len() as u64, sides.len() as u64);
        check_memory(512 * m * (m + n))?;
        let sweeps = m * constraints.system.nodes().len() as u64 / 8;
        (self.budget).spend(3 * constraints.cost + sweeps + m * n * (2 * n + m + 8))?;
        Ok(Linear::new(constraints, sides))
    }

    fn step(&self, step: char, sides: Sides) -> Checked<Sides> {
        let Some(sides) = sides else {
            return Ok(self.budget.spend(1).map(|()| None)?);
        };
        if step == 'p' {
            self.budget
                .spend(2 * self.constraints.cost + sides.len() as u64)?;
            return Ok(self.constraints.propagate(sides));
        }
        Ok(match self.linear(&sides)? {
            Some(linear) => linear.narrow(&sides),
            None => Some(sides),
        })
    }

    fn propagate(&self, rounds: u8, sides: Sides) -> Checked<Sides> {
        (0..rounds).try_fold(sides, |sides, _| self.step('p', sides))
    }

    /// The part of a box where the unknowns of `far` are at most R in size. At a solution outside it,
    /// the largest of them is ±1/t with 0 < t < 1/R, and each other is u/t with |u| ≤ 1.
    fn bound(&self, far: &Far, mut sides: Vec<Range>) -> Checked<Sides> {
        let n = sides.len();
        let positions = |numbers: &[usize]| {
            ensure(
                numbers.is_sorted_by(|a, b| a < b),
                "its variables are not in increasing order",
            )?;
            (numbers.iter().map(|&k| position(k, n, "variable"))).collect::<Checked<Vec<_>>>()
        };
        let variables = positions(&far.variables)?;
        ensure(
            far.charts.len() == 2 * variables.len(),
            "each far variable needs two charts",
        )?;
        let [size, least] = [1, -1].map(|sign| Float::new(1, sign * i64::from(far.power)));
        let ends = variables.iter().flat_map(|&k| [(k, false), (k, true)]);
        for ((largest, is_negative), chart) in ends.zip(&far.charts) {
            let others = positions(&chart.variables)?;
            ensure(
                others
                    .iter()
                    .all(|k| *k != largest && variables.binary_search(k).is_ok()),
                "a chart divides a variable that is not another far one",
            )?;
            self.budget.spend(n as u64)?;
            let [below, above] =
                split(&sides, largest, if is_negative { size.neg() } else { size });
            let beyond = if is_negative { below } else { above };
            let Some(mut part) = self.propagate(chart.rounds, beyond)? else {
                continue;
            };
            others
                .iter()
                .for_each(|&k| part[k] = Range::within(Float::ONE));
            part[largest] = Range::ZERO.hull(Range::point(least));
            let system = (self.constraints.system).at_infinity(&others, largest, is_negative);
            let relations = [&self.constraints.relations[..], &[Relation::Positive]].concat();
            Replay::new(system, relations, &[], self.budget, self.observer)?
                .run(&chart.tree, Some(part))
                .at(format_args!("where variable {} is large", largest + 1))?;
        }
        for k in variables {
            let Some(side) = sides[k].meet(Range::within(size)) else {
                return Ok(None);
            };
            sides[k] = side;
        }
        Ok(Some(sides))
    }

    fn run(&self, lines: &[String], sides: Sides) -> Checked {
        let nodes = tree::parse(lines, self.constraints.system.variables().len())?;
        let (mut open, mut done) = (vec![(0, sides)], 0);
        while !open.is_empty() {
            check_memory((open.len() * self.constraints.system.variables().len()) as u64 * 256)?;
            (self.observer).progress("checking the search", done, nodes.len() as u64);
            let batch = open.split_off(open.len().saturating_sub(BATCH));
            done += batch.len() as u64;
            let visit = |(index, sides)| {
                (self.visit(index, &nodes[index], sides)).at(format_args!("node {}", index + 1))
            };
            // Collecting first reports the same fault for any number of threads.
            for parts in batch.into_par_iter().map(visit).collect::<Vec<_>>() {
                open.extend(parts?);
            }
        }
        Ok(())
    }

    /// The nodes that are still to be checked below this one, with their boxes.
    fn visit(&self, index: usize, node: &Node, sides: Sides) -> Checked<Vec<(usize, Sides)>> {
        let left = (node.steps.chars()).try_fold(sides, |sides, step| self.step(step, sides))?;
        match (left, node.end) {
            (None, _) => Ok(Vec::new()),
            (Some(sides), End::Leaf(solution)) => self.leaf(sides, solution).map(|()| Vec::new()),
            (
                Some(sides),
                End::Split {
                    variable,
                    at,
                    upper,
                },
            ) => {
                self.budget.spend(sides.len() as u64)?;
                Ok([index + 1, upper]
                    .into_iter()
                    .zip(split(&sides, variable, at))
                    .collect())
            }
        }
    }

    /// Checks that a box has no solution, or none but the one of this number. It is so if there is
    /// at most one in a box that holds both.
    fn leaf(&self, sides: Vec<Range>, solution: Option<usize>) -> Checked {
        let around = solution.map(|number| -> Checked<Vec<Range>> {
            let balls =
                self.solutions[position(number, self.solutions.len(), "solution")?].as_ref();
            let balls = balls.ok_or_else(|| Fault::new("its solution is not shown to be real"))?;
            Ok(balls.iter().map(Range::of_ball).collect())
        });
        let (around, mut open) = (around.transpose()?, vec![(0, sides)]);
        for _ in 0..EXTRA_ROUNDS {
            let Some((depth, sides)) = open.pop() else {
                break;
            };
            if let Some(around) = &around {
                let both: Vec<_> = sides.iter().zip(around).map(|(a, &b)| a.hull(b)).collect();
                if self
                    .linear(&both)?
                    .is_some_and(|linear| linear.has_at_most_one())
                {
                    continue;
                }
            }
            let Some(sides) = self.step('n', self.step('p', Some(sides))?)? else {
                continue;
            };
            let k = depth % sides.len();
            let parts = match depth >= WHOLE_ROUNDS && sides[k].is_bounded() {
                true => split(&sides, k, sides[k].middle()),
                false => [Some(sides), None],
            };
            open.extend(parts.into_iter().flatten().map(|part| (depth + 1, part)));
        }
        ensure(
            open.is_empty(),
            "its box is not shown to hold no other solution",
        )
    }
}
