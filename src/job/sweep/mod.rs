//! A sweep: one job for many values of a system's parameters, with an answer for each instance.
//!
//! The rows are first certified `together`, by one compiled system, and `counting` sets them against
//! bounds that hold for the whole family. An instance that this leaves open is then run `alone`, as an
//! ordinary job, and its verdicts are `joined` to the others.

mod alone;
mod counting;
mod joined;
mod results;
mod together;

pub use results::{Class, Instance, Sweep};
pub(super) use results::{Outcome, Outcomes};

use super::claims::Remark;
use super::context::Context;
use super::input::Instances;
use super::partitioned::Total;
use super::plan::Step;
use super::{Algorithm, Event, Report, answer};
use crate::{Answer, Completeness, Error};
use joined::Joined;
use std::sync::Arc;

pub(super) fn run(
    context: &Context,
    instances: &Arc<Instances>,
    steps: &[(Algorithm, Step)],
) -> Result<Report, Error> {
    let monitor = context.monitor;
    let mut outcomes = Outcomes::new(instances.len());
    let shared = together::run(context, instances, steps, &mut outcomes)?;
    let (open, elsewhere) = (outcomes.open(), &context.inputs.elsewhere);
    let all_open = elsewhere.total(Total::Alone, open.len());
    elsewhere.total(Total::Unshared, usize::from(shared.is_none()));
    elsewhere.check_totals()?;
    let mut joined = match shared {
        Some(shared) => Joined::of(shared),
        None => Joined::blank(context.inputs, steps.iter().map(|step| step.0)),
    };
    let take = |instance, result| {
        let (outcome, report) = Outcome::of(context, result);
        outcomes.set(instance, outcome);
        joined.replace(context.inputs, instance, instances.rows(instance), report);
    };
    monitor.timed("single instances", || {
        alone::run(context, instances, &open, all_open, take)
    })?;
    let (algorithms, solutions, owners) = joined.finish(instances);
    for report in algorithms.iter().filter(|_| !open.is_empty()) {
        monitor.send(Event::Finished(report.clone()));
    }
    let sweep = outcomes.finish(instances.clone(), owners);
    let answer = (total(context, &sweep, open.len()), solutions.into());
    let mut report = Report::new(context.job, context.inputs, algorithms, answer);
    if let Some(warning) = sweep.refuted() {
        report.warn(monitor, warning);
    }
    report.sweep = Some(sweep);
    Ok(report)
}

/// The counts of all the instances together, of which so many were run `alone`.
pub(super) fn total(context: &Context, sweep: &Sweep, alone: usize) -> Answer {
    let mut total = answer::empty(context);
    total.complete = (!sweep.is_empty()).then_some(Completeness::All);
    total.nonsingular = true;
    let mut missing = 0u64;
    for (instance, times) in sweep.kinds() {
        let own = instance.answer;
        total.solutions += times * own.solutions;
        total.with_multiplicity += times * own.with_multiplicity;
        total.singular += times * own.singular;
        total.real += times * own.real;
        total.positive += times * own.positive;
        total.added += times * own.added;
        total.undecided.real += times * own.undecided.real;
        total.undecided.positive += times * own.undecided.positive;
        total.undecided.conditions += times * own.undecided.conditions;
        missing = missing.saturating_add(own.missing.unwrap_or(0).saturating_mul(times as u64));
        if own.complete != Some(Completeness::All) {
            total.complete = total.complete.and(own.complete);
        }
        total.uncertain |= own.uncertain;
        total.nonsingular &= own.nonsingular || own.solutions == 0;
        for assumption in &own.assumptions {
            if !total.assumptions.contains(assumption) {
                total.assumptions.push(assumption.clone());
            }
        }
    }
    total.missing = (missing > 0 || total.complete == Some(Completeness::All)).then_some(missing);
    (total.notes).extend((alone > 0).then(|| Remark::Alone(alone).to_string()));
    total.statement = sweep.statement(&total);
    total
}
