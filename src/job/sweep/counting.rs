//! Sets the instances of a sweep against bounds that are proved once, and answers for those that
//! need no more.
//!
//! The degrees and the supports of an instance lie within the family's. So the family's Bézout bounds
//! and mixed volumes are bounds for it too, and reaching a positive one leaves it no other solution.

use super::results::{Outcome, Outcomes};
use crate::Completeness;
use crate::algebra::mixed_volume::Supports;
use crate::algebra::parametric::FamilyDegree;
use crate::budget::Budget;
use crate::job::answer::{self, Part};
use crate::job::claims::{NextStep, Remark};
use crate::job::context::Context;
use crate::job::counts::bounds::{Complete, Counted, Scope, Source, bezout_reached};
use crate::job::input::{Instances, are_real};
use crate::job::partitioned::Total;
use crate::job::results::meets;
use crate::job::{AlgorithmReport, Status};
use crate::poly::Tape;
use crate::prove::{all_rows, nonzero_near, rows_where, unpaired};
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
    /// These four are as in an [`Answer`].
    solutions: usize,
    real: usize,
    positive: usize,
    added: usize,
    /// The known solutions of f in each [`Scope`], and the listed roots of g.
    known: [[usize; 3]; 2],
    /// The bound that they reach, by its position.
    reached: Option<usize>,
    /// A bound that is exactly the degree here, and tells how many solutions are missing.
    degree: Option<usize>,
}

impl Found {
    fn within(&self, of: Counted, scope: Scope) -> usize {
        self.known[of as usize][scope as usize]
    }

    /// Counts the root of a row, or its conjugate, which has the same nature and the same zeros.
    fn add(&mut self, report: &AlgorithmReport, row: usize, is_conjugate: bool) {
        let (table, nature) = (&report.points, report.points.natures[row]);
        let is_solution = table.status(row) == Status::Certified;
        let inside = [
            (Scope::Everywhere, true),
            (Scope::Torus, table.roots.root(row).is_in_torus()),
            (Scope::Off, nature.off),
        ];
        for (scope, is_inside) in inside {
            let [of_f, of_g] = [Counted::F, Counted::G].map(|of| of as usize);
            self.known[of_f][scope as usize] += usize::from(is_inside && is_solution);
            self.known[of_g][scope as usize] += usize::from(is_inside && !is_conjugate);
        }
        if is_solution && nature.meets == Some(true) {
            self.solutions += 1;
            self.real += usize::from(nature.real == Some(true));
            self.positive += usize::from(nature.positive == Some(true));
            self.added += usize::from(is_conjugate);
        }
    }
}

struct Counting<'a> {
    context: &'a Context<'a>,
    instances: &'a Instances,
    report: &'a AlgorithmReport,
    /// By instance; `None` if it must be run alone.
    found: Vec<Option<Found>>,
    /// The instances, among the others, that are not yet proved complete.
    open: Vec<usize>,
    bounds: Vec<Complete>,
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

    /// The cheapest bounds come first, and each only while some instance is open.
    fn run(&mut self) {
        let (context, job) = (self.context, self.context.job);
        let (f, g) = (&context.inputs.f, &self.report.points.square);
        self.bezout(Counted::F, f);
        let is_square = Arc::ptr_eq(f, g);
        if !is_square {
            self.bezout(Counted::G, g);
        }
        if !job.counts() {
            return;
        }
        if self.add_conjugates() {
            self.bezout(Counted::F, f);
        }
        let steps = (job.steps()).min(if job.count { u64::MAX } else { Budget::UNIT });
        self.volumes(if is_square { Counted::F } else { Counted::G }, g, steps);
        if !self.open.is_empty() {
            self.degree(f, Scope::Everywhere, steps);
        }
        if !self.open.is_empty()
            && context.conditions.strict().next().is_some()
            && let Ok(off) = context.conditions.off(f)
        {
            self.degree(&off, Scope::Off, steps);
        }
    }

    /// Sets a bound against these open instances, which ascend.
    fn compare(&mut self, bound: Complete, instances: &[usize]) {
        let (position, covers) = (self.bounds.len(), answer::covers(self.context, &bound));
        for &instance in instances {
            if let Some(found) = &mut self.found[instance]
                && found.within(bound.of, bound.scope) == bound.count
            {
                found.reached = Some(position);
            }
        }
        let is_done = |found: Found| covers && found.reached == Some(position);
        (self.open).retain(|&instance| !self.found[instance].is_some_and(is_done));
        self.bounds.push(bound);
    }

    /// No bound is below the longest list, so only that can reach one.
    fn bezout(&mut self, of: Counted, system: &System) {
        let lists = self.open.iter().filter_map(|&k| self.found[k]);
        let longest = lists.map(|found| found.within(of, Scope::Everywhere)).max();
        if let Some((count, source)) = bezout_reached(system, longest.unwrap_or(0), false) {
            self.compare(Complete::everywhere(of, count, source), &self.open.clone());
        }
    }

    /// Adds the conjugates that differ from every listed solution of their instance. They differ
    /// from one another, since the solutions do. Returns whether there are any.
    fn add_conjugates(&mut self) -> bool {
        if self.open.is_empty() || !answer::adds_conjugates(self.context) {
            return false;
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
            if let Some(found) = &mut self.found[instances.of_rows()[row]] {
                found.add(self.report, row, true);
            }
        }
        !self.conjugates.is_empty()
    }

    fn volumes(&mut self, of: Counted, square: &System, steps: u64) {
        let budget = Budget::new("computing the mixed volume", steps, self.context.monitor);
        let Some(Ok(supports)) = (!self.open.is_empty()).then(|| Supports::of(square, &budget))
        else {
            return;
        };
        for scope in [Scope::Everywhere, Scope::Torus] {
            if !self.open.is_empty()
                && let Ok(volume) = crate::job::counts::bounds::volume(scope, &supports, &budget)
                && let Some(bound) = Complete::by_volume(of, scope, volume)
            {
                self.compare(bound, &self.open.clone());
            }
        }
    }

    /// Each open instance has a certified solution, so f is defined there.
    fn degree(&mut self, system: &System, scope: Scope, steps: u64) -> Option<()> {
        let (context, instances) = (self.context, self.instances);
        let (f, points) = (&context.inputs.f, &context.inputs.points);
        let which = if scope == Scope::Off {
            Total::OpenOff
        } else {
            Total::Open
        };
        let open = context.inputs.elsewhere.total(which, self.open.len());
        let steps = steps.min(DEGREE_STEPS * open as u64);
        let budget = Budget::new("counting the solutions", steps, context.monitor);
        let family = FamilyDegree::of(system, f, &budget)?;
        let guards = Tape::values_only(Arc::new(family.guards)).ok()?;
        let firsts = Vec::from_iter(self.open.iter().map(|&k| instances.rows(k)[0]));
        let holds = nonzero_near(&guards, &family.blocks, points, &firsts, context.settings);
        let general = self.open.iter().zip(holds).filter(|pair| pair.1);
        let general = Vec::from_iter(general.map(|pair| *pair.0));
        let bound = Complete {
            of: Counted::F,
            scope,
            count: family.degree.try_into().ok()?,
            source: Source::Degree,
        };
        // With expressions in the conditions, what is missing everywhere need not meet them.
        if scope == Scope::Off || context.conditions.relations.is_empty() {
            for &instance in &general {
                self.found[instance].as_mut()?.degree = Some(self.bounds.len());
            }
        }
        self.compare(bound, &general);
        Some(())
    }

    /// Gives its outcome to each instance that would gain nothing, or nothing that was asked for,
    /// from being run alone. Returns their solutions.
    fn finish(mut self, outcomes: &mut Outcomes) -> Part {
        let (context, job) = (self.context, self.context.job);
        let uncounted = |k: usize| self.found[k].is_some_and(|found| found.degree.is_none());
        let uncounted = rows_where(&self.open, uncounted);
        let all_uncounted = (context.inputs.elsewhere).total(Total::Uncounted, uncounted.len());
        let is_affordable = job.tests_assumptions() || all_uncounted <= MAX_COUNTED_ALONE;
        let alone = match () {
            () if !job.counts() => &[][..],
            // Only a search can show that the missing solutions are outside the region.
            () if context.conditions.real => &self.open,
            () if is_affordable && context.inputs.f.is_rational() => &uncounted,
            () => &[],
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
            elsewhere: Default::default(),
        }
    }

    fn outcome(&self, found: &Found) -> Outcome {
        let (context, f) = (self.context, &self.context.inputs.f);
        let mut answer = answer::empty(context);
        (answer.solutions, answer.with_multiplicity) = (found.solutions, found.solutions);
        (answer.real, answer.positive, answer.added) = (found.real, found.positive, found.added);
        answer.nonsingular = self.report.claims.is_in_ideal();
        if let Some(bound) = found.reached {
            answer::set_reached(context, &self.bounds[bound], &mut answer);
        }
        if let Some(&Complete { scope, count, .. }) = found.degree.map(|k| &self.bounds[k]) {
            let (known, count) = (found.within(Counted::F, scope), Some(count as u64));
            answer.bound_below(&context.conditions, scope == Scope::Off, count, known);
        }
        let mut next = Some(found.degree.map_or(NextStep::Count, |_| NextStep::Solve));
        if answer.complete == Some(Completeness::All) {
            (answer.missing, next) = (Some(0), None);
        }
        let remarks = [
            (found.added > 0).then_some(Remark::Conjugates(found.added)),
            (answer.complete.is_some() && !f.is_polynomial()).then_some(Remark::Numerators),
        ];
        answer.notes = remarks.iter().flatten().map(ToString::to_string).collect();
        answer.next_step = next
            .filter(|_| f.is_rational())
            .map(|next| next.to_string());
        answer.statement = answer.to_string();
        let compared = match answer.conditions.is_empty() {
            true => found.solutions - found.added,
            false => found.solutions,
        };
        let required = context.job.require;
        Outcome {
            is_short: required.is_some_and(|required| !meets(required, &answer, compared)),
            is_refuted: false,
            error: None,
            answer,
        }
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
        if table.leaders[row] == row && table.roots.has_root(row) {
            found.add(report, row, false);
        }
    }
    let mut parts = instances
        .values(instance)
        .iter()
        .flat_map(|z| [&z.re, &z.im]);
    let has_solution = found.within(Counted::F, Scope::Everywhere) > 0;
    (has_solution && parts.all(|part| part.radius().is_none())).then_some(found)
}
