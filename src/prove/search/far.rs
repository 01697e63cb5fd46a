//! Bounds the unknowns: by propagation, and then by a search at infinity.
//!
//! If one is above R in size at a solution, let ±1/t be the largest and write any others as u/t.
//! Then 0 < t ≤ 1/R and |u| ≤ 1, which is a bounded box, and a search may show it to be empty.

use super::branch::{Branching, Goal};
use super::interval::Interval;
use super::program::Program;
use super::tree::{Chart, Cover, Far};
use super::visit::{is_progress, propagation_cost};
use crate::arith::power_of_two;
use crate::budget::Budget;
use polycert_adapters::Relation;

/// The base-2 logarithms of the R that are tried.
const POWERS: [u8; 7] = [2, 4, 8, 16, 32, 64, 128];
/// The most propagations on an unbounded box.
const ROUNDS: u8 = 64;
/// The steps for rewriting one node.
const NODE_COST: u64 = 200;

/// A bounded box that holds every solution, or `None` if there is no solution, with the record of
/// its proof. It takes about a quarter of the budget at most. The error is an unknown that was not bounded.
pub fn first_box(
    program: &Program,
    budget: &Budget,
) -> Result<(Option<Vec<Interval>>, Cover), usize> {
    let (rounds, sides) = propagate(program, vec![Interval::WHOLE; program.unknowns()], budget);
    let mut cover = Cover {
        rounds,
        ..Cover::default()
    };
    let variables = unbounded(sides.as_deref().unwrap_or_default());
    let Some(first) = sides.as_ref().filter(|_| !variables.is_empty()) else {
        return Ok((sides, cover));
    };
    let (reserve, mut culprit) = (budget.remaining() / 4 * 3, 0);
    for power in POWERS {
        let size = power_of_two(power.into());
        let ends = variables.iter().flat_map(|&k| [(k, size), (k, -size)]);
        let charts = ends.map(|(k, end)| exclude(program, first, k, end, reserve, budget).ok_or(k));
        match charts.collect() {
            Err(k) => culprit = k,
            Ok(charts) => {
                cover.far = Some(Far {
                    variables,
                    power,
                    charts,
                });
                let bounded = |&side: &Interval| match side.is_bounded() {
                    true => Some(side),
                    false => side.meet(Interval::new(-size, size)),
                };
                return Ok((first.iter().map(bounded).collect(), cover));
            }
        }
    }
    Err(culprit)
}

fn unbounded(sides: &[Interval]) -> Vec<usize> {
    (0..sides.len())
        .filter(|&k| !sides[k].is_bounded())
        .collect()
}

/// Propagates while that helps. Returns how often, and what is left.
fn propagate(
    program: &Program,
    mut sides: Vec<Interval>,
    budget: &Budget,
) -> (u8, Option<Vec<Interval>>) {
    let mut rounds = 0;
    loop {
        rounds += 1;
        match program.propagate(&sides) {
            Some(left)
                if rounds < ROUNDS
                    && is_progress(&sides, &left)
                    && budget.spend(propagation_cost(program)).is_ok() =>
            {
                sides = left
            }
            left => return (rounds, left),
        }
    }
}

/// Shows that at no solution is an unknown beyond `end`, which is ±R, and also the largest of those
/// that `first` leaves unbounded.
fn exclude(
    program: &Program,
    first: &[Interval],
    largest: usize,
    end: f64,
    reserve: u64,
    budget: &Budget,
) -> Option<Chart> {
    let beyond = match end < 0.0 {
        true => Interval::new(f64::NEG_INFINITY, end),
        false => Interval::new(end, f64::INFINITY),
    };
    let (mut chart, mut sides) = (Chart::default(), first.to_vec());
    let Some(side) = sides[largest].meet(beyond) else {
        return Some(chart);
    };
    sides[largest] = side;
    let left;
    (chart.rounds, left) = propagate(program, sides, budget);
    let Some(mut sides) = left else {
        return Some(chart);
    };
    chart.variables = unbounded(&sides);
    chart.variables.retain(|&k| k != largest);

    let system = &program.system;
    budget.spend(NODE_COST * system.nodes().len() as u64).ok()?;
    let system = system.at_infinity(&chart.variables, largest, end < 0.0);
    let relations = [&program.relations[..], &[Relation::Positive]].concat();
    let program = Program::new(system.ok()?, relations)?;
    (chart.variables.iter()).for_each(|&k| sides[k] = Interval::UNIT);
    // The reciprocal of a power of 2 is exact.
    sides[largest] = Interval::new(0.0, 1.0 / end.abs());
    let found = Branching::run(&program, &sides, Goal::Emptiness { reserve }, budget);
    found.is_empty().then_some(Chart {
        tree: found.tree,
        ..chart
    })
}
