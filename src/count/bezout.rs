//! The one place that chooses the Bézout bounds.

use crate::algebra::{Polynomial, bounds, numerators, without_quotients};
use crate::budget::Budget;
use crate::conclude::{Partition, Source};
use dashu_int::UBig;
use polycert_adapters::System;
use std::cell::LazyCell;
use std::rc::Rc;

/// A few milliseconds, which every job may spend on Bézout bounds.
const QUICK_STEPS: u64 = 300_000;
/// A system is expanded in search of lower degrees only if the budget has this much for each node.
const STEPS_PER_NODE: u64 = 300;
/// Up to this many unknowns, every partition into groups is tried.
const EVERY_PARTITION: usize = 5;

/// Which Bézout bounds are wanted.
#[derive(Clone, Copy)]
pub enum Groups<'a> {
    /// The total one, and those of every partition of a few unknowns, or else of the file's.
    Any,
    /// The total one, and this partition's.
    Stated(&'a Partition),
    /// The file's alone. With its chart's equation, a projective group's multihomogeneous bound
    /// is that of the whole projective space. No other bound covers the solutions off the chart.
    Projective,
}

/// The groups that a system's file declares.
pub fn declared(system: &System) -> Partition {
    let groups = system.groups().iter();
    groups.map(|group| group.variables.clone()).collect()
}

/// Bézout bounds, the cheapest first. Each is computed only when it is asked for.
///
/// Isolated solutions that reach a positive one leave no others: every solution is a limit of
/// solutions of general systems of the same degrees, and those have only the ones that lie near
/// the isolated solutions. With quotients they are bounds on the roots of the numerators, among which
/// are the solutions, and just as isolated.
pub fn bezout_bounds<'a>(
    system: &'a System,
    groups: Groups<'a>,
    budget: &'a Budget,
) -> impl Iterator<Item = (UBig, Source)> + 'a {
    let unknowns = system.variables().len();
    let sources = move || {
        let total = (!matches!(groups, Groups::Projective)).then_some(None);
        let partitions = std::iter::once_with(move || match groups {
            Groups::Any if unknowns <= EVERY_PARTITION => every_partition(unknowns),
            Groups::Any | Groups::Projective => vec![declared(system)],
            Groups::Stated(partition) => vec![partition.clone()],
        });
        total.into_iter().chain(partitions.flatten().map(Some))
    };
    let written = without_quotients(system, System::numerators)
        .ok()
        .map(Rc::new);
    let polynomials = written.clone();
    // Terms may cancel, which lowers the degrees.
    let expanded = LazyCell::new(move || -> Option<Vec<Polynomial>> {
        // The numerators of quotients are seldom short enough for a quick look.
        let is_worth = system.is_polynomial() || budget.remaining() > QUICK_STEPS;
        let system = &**polynomials.as_ref().filter(|_| is_worth)?;
        let is_small = system.nodes().len() as u64 * STEPS_PER_NODE <= budget.remaining();
        is_small.then(|| numerators(system, budget).ok())?
    });
    let as_written = sources().filter_map(move |groups| {
        let system = &**written.as_ref()?;
        Some(match groups {
            // This one is too cheap to be lost for want of budget.
            None => (
                bounds::bezout(system, &Budget::new("", u64::MAX, &())).ok()?,
                Source::Bezout,
            ),
            Some(groups) => (
                bounds::multihomogeneous(system, &groups, budget).ok()??,
                Source::Multihomogeneous(groups),
            ),
        })
    });
    as_written.chain(sources().filter_map(move |groups| {
        let equations = expanded.as_deref()?;
        Some(match groups {
            None => (bounds::bezout_expanded(equations, unknowns), Source::Bezout),
            Some(groups) => (
                bounds::multihomogeneous_expanded(equations, &groups, budget).ok()??,
                Source::Multihomogeneous(groups),
            ),
        })
    }))
}

/// The first Bézout bound that is no more than a positive `count`, if one is found quickly.
pub fn bezout_reached(system: &System, count: usize, projective: bool) -> Option<(usize, Source)> {
    let budget = Budget::new("counting", QUICK_STEPS, &());
    let groups = if projective {
        Groups::Projective
    } else {
        Groups::Any
    };
    let mut bounds = (count > 0).then(|| bezout_bounds(system, groups, &budget))?;
    bounds.find_map(|(bound, source)| {
        let bound = usize::try_from(bound)
            .ok()
            .filter(|&bound| bound <= count)?;
        Some((bound, source))
    })
}

fn every_partition(size: usize) -> Vec<Partition> {
    (0..size).fold(vec![Vec::new()], |partitions, item| {
        let placed = partitions.iter().flat_map(|groups: &Partition| {
            (0..=groups.len()).map(move |place| {
                let mut groups = groups.clone();
                groups.resize(groups.len().max(place + 1), Vec::new());
                groups[place].push(item);
                groups
            })
        });
        placed.collect()
    })
}
