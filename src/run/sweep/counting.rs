//! Sets the instances of a sweep against bounds that are proved once, and answers for those that
//! need no more.
//!
//! The degrees and the supports of an instance lie within the family's. So the family's Bézout bounds
//! and mixed volumes are bounds for it too, and reaching a positive one leaves it no other solution.

use crate::algebra::parametric::FamilyDegree;
use crate::answer::Answer;
use crate::certificate::AtLeast;
use crate::conclude::{
    Counted, Depth, Facts, Origin, Question, RootKind, Scope, Source, Tally, UpperBound,
};
use crate::count::ladder::{self, Degrees, Ladder, Lists};
use crate::input::{Instances, are_real};
use crate::options::Task;
use crate::poly::Tape;
use crate::prove::{all_rows, nonzero_near, rows_where, unpaired};
use crate::results::{AlgorithmReport, Outcome, Outcomes, Part, Status, meets};
use crate::run::context::Context;
use crate::run::outside::Total;
use polycert_adapters::System;
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// Unless the job asks for counts, no more instances than this are run alone only to be counted.
const MAX_COUNTED_ALONE: usize = 1000;
/// The family's degree may take this many steps for each instance that it could spare a count.
const DEGREE_STEPS: u64 = 200_000;

/// Sets the outcomes that `report` and the bounds decide, and returns those instances' solutions.
pub fn run(
    context: &Context,
    instances: &Instances,
    report: &AlgorithmReport,
    outcomes: &mut Outcomes,
) -> Part {
    let mut counting = Counting::new(context, instances, report);
    counting.run();
    counting.finish(outcomes)
}

/// All that the answer of an instance depends on, if every question about its rows is decided.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Found {
    known: Tally,
    /// The last bound that it reaches, by its position. Later ones are tried only while it is open.
    reached: Option<usize>,
    /// A bound that is exactly the degree here, and tells how many solutions are missing.
    degree: Option<usize>,
}

struct Counting<'a> {
    context: &'a Context<'a>,
    instances: &'a Instances,
    report: &'a AlgorithmReport,
    /// By instance; `None` if it must be run alone.
    found: Vec<Option<Found>>,
    /// The instances, among the others, that are not yet proved complete.
    open: Vec<usize>,
    bounds: Vec<UpperBound>,
    /// The rows whose conjugates are further solutions.
    conjugates: Vec<usize>,
}

impl<'a> Counting<'a> {
    fn new(context: &'a Context, instances: &'a Instances, report: &'a AlgorithmReport) -> Self {
        let examine = |instance| examine(instances, report, instance);
        let found: Vec<_> = all_rows(instances.len()).map(examine).collect();
        Self {
            context,
            instances,
            report,
            open: (0..found.len()).filter(|&k| found[k].is_some()).collect(),
            found,
            bounds: Vec::new(),
            conjugates: Vec::new(),
        }
    }

    fn run(&mut self) {
        let (context, question) = (self.context, self.context.question());
        let g = Some(&self.report.points.square).filter(|g| !Arc::ptr_eq(&context.inputs.f, g));
        let (g, effort) = (g.map(Arc::as_ref), context.job.effort());
        // This spares most instances the search for conjugates.
        ladder::bezout(&question, g, self);
        if effort.counts() {
            self.add_conjugates();
            Ladder::new(question, effort.steps(Task::Count), context.monitor).climb(g, self);
        }
    }

    /// Sets a bound against these open instances, which ascend.
    fn compare_with(&mut self, bound: UpperBound, instances: &[usize]) {
        let (position, question) = (self.bounds.len(), self.context.question());
        for &instance in instances {
            if let Some(found) = &mut self.found[instance]
                && question.is_reached(&found.known, &bound)
            {
                found.reached = Some(position);
            }
        }
        if question.covers(&bound) {
            let is_done = |found: &Found| found.reached == Some(position);
            (self.open).retain(|&instance| !self.found[instance].as_ref().is_some_and(is_done));
        }
        self.bounds.push(bound);
    }

    /// Adds the conjugates that differ from every listed solution of their instance. They differ
    /// from one another, since the solutions do.
    fn add_conjugates(&mut self) {
        if self.open.is_empty() || !self.context.adds_conjugates() {
            return;
        }
        let (instances, table) = (self.instances, &self.report.points);
        let real = rows_where(&self.open, |k| are_real(instances.values(k)));
        let own = |listed: &mut Vec<usize>, &instance: &usize| {
            listed.clear();
            listed.extend((instances.rows(instance).iter()).filter(|&&row| table.is_solution(row)));
            unpaired(&table.roots, listed)
        };
        let each = real.par_iter().map_init(Vec::new, own);
        self.conjugates = each.flatten_iter().collect();
        self.conjugates
            .retain(|&row| table.natures[row].real == Some(false));
        for &row in &self.conjugates {
            // It has the same nature and the same zeros.
            if let Some(found) = &mut self.found[instances.of_rows()[row]]
                && let Some(kind) = table.kind(row)
            {
                let (origin, is_of_g) = (Origin::Conjugate, false);
                found.known.add(
                    RootKind {
                        origin,
                        is_of_g,
                        ..kind
                    },
                    1,
                );
            }
        }
    }

    /// Gives its outcome to each instance that would gain nothing, or nothing that was asked for,
    /// from being run alone. Returns their solutions.
    fn finish(mut self, outcomes: &mut Outcomes) -> Part {
        let (context, effort) = (self.context, self.context.job.effort());
        let uncounted = |k: usize| self.found[k].is_some_and(|found| found.degree.is_none());
        let uncounted = rows_where(&self.open, uncounted);
        let all_uncounted = context.outside.total(Total::Uncounted, uncounted.len());
        let is_affordable = effort.tests_assumptions || all_uncounted <= MAX_COUNTED_ALONE;
        let is_countable = is_affordable && context.inputs.f.is_rational();
        let alone = match (
            effort.counts(),
            context.conditions.real || context.job.find,
            is_countable,
        ) {
            // Only a search can show that the missing solutions are outside the region, and only
            // paths can find them.
            (true, true, _) => &self.open[..],
            (true, false, true) => &uncounted,
            (true, false, false) | (false, ..) => &[],
        };
        alone.iter().for_each(|&k| self.found[k] = None);

        let mut firsts = HashMap::new();
        for (instance, found) in self.found.iter().enumerate() {
            let Some(found) = found else { continue };
            // Neighbours are mostly alike, and comparing is quicker than hashing.
            let before =
                (instance.checked_sub(1)).filter(|&k| self.found[k].as_ref() == Some(found));
            match before.unwrap_or_else(|| *firsts.entry(found).or_insert(instance)) {
                first if first == instance => outcomes.set(instance, self.outcome(found)),
                first => outcomes.repeat(instance, first),
            }
        }
        let is_kept = |row: usize| self.found[self.instances.of_rows()[row]].is_some();
        let rows = all_rows(self.report.points.len());
        let rows = rows.filter(|&row| self.report.points.is_solution(row) && is_kept(row));
        Part {
            algorithm: 0,
            rows: rows.collect(),
            conjugates: rows_where(&self.conjugates, is_kept),
        }
    }

    fn outcome(&self, found: &Found) -> Outcome {
        let degree = found.degree.map(|k| &self.bounds[k]);
        let question = Question {
            // Without the family's degree, only `--count` would count this instance.
            depth: degree.map_or(Depth::Bezout, |_| self.context.job.effort().depth),
            ..self.context.question()
        };
        let answer = Answer::from(question.conclude(&Facts {
            known: found.known,
            nonsingular: self.report.claims.is_in_ideal(),
            bounds: Vec::from_iter(found.reached.map(|k| self.bounds[k].clone())),
            at_least: degree.map(|bound| (bound.scope, AtLeast::Count(bound.count as u64))),
            ..Facts::default()
        }));
        let compared = match answer.conditions.is_empty() && !self.context.job.find {
            true => answer.solutions - answer.added,
            false => answer.solutions,
        };
        let required = self.context.job.require;
        Outcome {
            is_short: required.is_some_and(|required| {
                !meets(required, &answer, compared, self.context.job.is_solve)
            }),
            is_refuted: false,
            error: None,
            answer,
        }
    }
}

impl Lists for Counting<'_> {
    fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    fn longest(&self, of: Counted) -> usize {
        let lists = self.open.iter().filter_map(|&k| self.found[k].as_ref());
        let lengths = lists.map(|found| found.known.within(of, Scope::Everywhere));
        lengths.max().unwrap_or(0)
    }

    fn compare(&mut self, bound: UpperBound) {
        self.compare_with(bound, &self.open.clone());
    }
}

impl Degrees for Counting<'_> {
    /// One basis serves every instance.
    const IS_PLAIN_DEGREE_CHEAP: bool = true;

    /// Each open instance has a certified solution, so f is defined there.
    fn degree(&mut self, ladder: &mut Ladder, system: &System, scope: Scope, _: bool) {
        let (context, instances) = (self.context, self.instances);
        let (f, points) = (&context.inputs.f, &context.inputs.points);
        let which = match scope {
            Scope::Off => Total::OpenOff,
            Scope::Everywhere | Scope::Torus => Total::Open,
        };
        let steps = DEGREE_STEPS * context.outside.total(which, self.open.len()) as u64;
        let family = ladder.spend("counting the solutions", steps, |budget| {
            FamilyDegree::of(system, f, budget)
        });
        let Some(family) = family else { return };
        let (Ok(guards), Ok(count)) = (
            Tape::values_only(Arc::new(family.guards)),
            family.degree.try_into(),
        ) else {
            return;
        };
        let firsts = Vec::from_iter(self.open.iter().map(|&k| instances.rows(k)[0]));
        let holds = nonzero_near(&guards, &family.blocks, points, &firsts, context.settings);
        let general = self.open.iter().zip(holds).filter(|pair| pair.1);
        let general = Vec::from_iter(general.map(|pair| *pair.0));
        // With expressions in the conditions, what is missing everywhere need not meet them.
        if scope == Scope::Off || context.conditions.relations.is_empty() {
            for &instance in &general {
                if let Some(found) = &mut self.found[instance] {
                    found.degree = Some(self.bounds.len());
                }
            }
        }
        let bound = UpperBound {
            of: Counted::F,
            scope,
            count,
            source: Source::Degree,
        };
        self.compare_with(bound, &general);
    }
}

/// `None` if a question about a row is open, if a value has a radius, which the verdicts have
/// overlooked, or if no solution shows that f is defined at these values.
fn examine(instances: &Instances, report: &AlgorithmReport, instance: usize) -> Option<Found> {
    let (table, mut found) = (&report.points, Found::default());
    for &row in instances.rows(instance) {
        let nature = table.natures[row];
        let is_decided = nature.meets == Some(false)
            || (nature.meets.is_some() && nature.real.is_some() && nature.positive.is_some());
        if table.status(row) == Status::Pending || (table.is_solution(row) && !is_decided) {
            return None;
        }
        if let Some(kind) = table.kind(row) {
            found.known.add(kind, 1);
        }
    }
    let mut parts = instances
        .values(instance)
        .iter()
        .flat_map(|z| [&z.re, &z.im]);
    let has_solution = found.known.distinct() > 0;
    (has_solution && parts.all(|part| part.radius().is_none())).then_some(found)
}
