//! Sets the solutions of one system against the ladder of bounds.

use crate::algebra::groebner::Guide;
use crate::budget::Budget;
use crate::certificate::AtLeast;
use crate::conclude::{Attempts, Counted, Scope, Source, UpperBound};
use crate::count::ladder::{Degrees, Ladder, List, Lists};
use crate::options::Task;
use crate::results::{Algorithms, Solutions};
use crate::run::context::Context;
use polycert_adapters::System;
use std::sync::Arc;

/// What the counts found.
#[derive(Default)]
pub struct Findings {
    pub bounds: Vec<UpperBound>,
    pub at_least: Option<(Scope, AtLeast)>,
    pub attempts: Attempts,
}

pub fn count(context: &Context, algorithms: &Algorithms, solutions: &Solutions) -> Findings {
    let within = |steps| {
        let mut counting = Counting {
            list: List {
                question: context.question(),
                known: solutions.tally,
                bounds: Vec::new(),
            },
            has_tried_degree: false,
            at_least: None,
            attempts: Attempts::default(),
        };
        counting.run(context, algorithms, solutions, steps);
        counting
    };
    // A brief round comes first, so that a slow bound cannot hold up a quick one after it.
    let steps = context.job.effort().steps(Task::Count);
    let mut found = within(steps.min(Budget::UNIT));
    if steps > Budget::UNIT
        && found.attempts.ran_out()
        && (found.is_open() || found.attempts.no_degree.is_some())
    {
        found = within(steps);
    }
    Findings {
        bounds: found.list.bounds,
        at_least: found.at_least,
        attempts: found.attempts,
    }
}

struct Counting<'a> {
    list: List<'a>,
    /// Whether that of f has been sought everywhere. No later search asks for more than the first.
    has_tried_degree: bool,
    at_least: Option<(Scope, AtLeast)>,
    attempts: Attempts,
}

impl Counting<'_> {
    fn run(
        &mut self,
        context: &Context,
        algorithms: &Algorithms,
        solutions: &Solutions,
        steps: u64,
    ) {
        let (f, is_projective) = (&context.inputs.f, context.inputs.projective);
        let mut ladder = Ladder::new(context.question(), steps, context.monitor);
        let assumes = (algorithms.iter()).any(|report| !report.claims.assumptions.is_empty());
        // Only the degree is sharp enough to refute an assumption, so `--count` starts with it. On a
        // chart that is all that it can do, since it says nothing of the solutions off the chart.
        if assumes && (context.job.effort().tests_assumptions || is_projective) {
            self.degree(&mut ladder, f, Scope::Everywhere, !is_projective);
        }
        let first = solutions.parts.first();
        let g = (first.map(|part| &algorithms[part.algorithm]))
            // The g that `exact` chose has roots that nobody listed.
            .filter(|first| first.claims.description().is_none())
            .map(|first| &first.points.square)
            .filter(|g| !Arc::ptr_eq(f, g));
        ladder.climb(g.map(Arc::as_ref), self);
        self.attempts.volume = ladder.volume;
    }
}

impl Lists for Counting<'_> {
    fn is_open(&self) -> bool {
        self.list.is_open()
    }

    fn longest(&self, of: Counted) -> usize {
        self.list.longest(of)
    }

    fn compare(&mut self, bound: UpperBound) {
        self.list.compare(bound);
    }
}

impl Degrees for Counting<'_> {
    const IS_PLAIN_DEGREE_CHEAP: bool = false;

    fn degree(&mut self, ladder: &mut Ladder, system: &System, scope: Scope, wants_lower: bool) {
        if scope == Scope::Everywhere && std::mem::replace(&mut self.has_tried_degree, true) {
            return;
        }
        let known = self.list.known.within(Counted::F, scope) as u64;
        let mut expected = None;
        let mut count = |budget: &Budget| {
            let mut guide = Guide::of(system, budget)?;
            expected = Some(guide.expected());
            if guide.expected().is_some_and(|count| count <= known) {
                let upper = guide.upper_bound(budget)?;
                expected = Some(upper);
                if upper.is_some_and(|count| count <= known) {
                    return Ok((upper, None));
                }
            }
            Ok(match guide.lower_bound() {
                lower if lower > known => (None, Some(AtLeast::Count(lower))),
                _ if !wants_lower => (None, None),
                _ => match guide.degree(budget)? {
                    Some(degree) => (
                        Some(degree),
                        Some(AtLeast::Count(degree)).filter(|_| degree > known),
                    ),
                    None => (None, Some(AtLeast::Infinite)),
                },
            })
        };
        let (result, shortfall) = ladder.spend("counting the solutions", u64::MAX, |budget| {
            (count(budget), budget.shortfall())
        });
        (self.attempts.expected, self.attempts.shortfall) = (expected, shortfall);
        self.attempts.no_degree = result.clone().err();
        let (upper, lower) = result.unwrap_or_default();
        self.at_least = lower.map(|lower| (scope, lower)).or(self.at_least);
        if let Some(count) = upper.and_then(|count| usize::try_from(count).ok()) {
            self.compare(UpperBound {
                of: Counted::F,
                scope,
                count,
                source: Source::Degree,
            });
        }
    }
}
