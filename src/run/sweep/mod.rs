//! A sweep: one job for many values of a system's parameters, with an answer for each instance.
//!
//! The rows are first certified `together`, by one compiled system, and `counting` sets them against
//! bounds that hold for the whole family. An instance that this leaves open is then run `alone`, as an
//! ordinary job, and its verdicts are `joined` to the others.

mod alone;
mod counting;
mod joined;
mod together;

pub(super) use together::verdicts;

use super::context::Context;
use super::outside::Total;
use super::plan::Step;
use crate::Error;
use crate::input::Instances;
use crate::options::Algorithm;
use crate::results::{Event, Evidence, Outcome, Outcomes, Report};
use joined::Joined;
use std::sync::Arc;

pub fn run(
    context: &Context,
    instances: &Arc<Instances>,
    steps: &[(Algorithm, Step)],
) -> Result<Report, Error> {
    let monitor = context.monitor;
    let mut outcomes = Outcomes::new(instances.len());
    let shared = together::run(context, instances, steps, &mut outcomes)?;
    let (open, outside) = (outcomes.open(), context.outside);
    let all_open = outside.total(Total::Alone, open.len());
    outside.total(Total::Unshared, usize::from(shared.is_none()));
    outside.check_totals()?;
    let mut joined = match shared {
        Some(shared) => Joined::of(shared),
        None => Joined::blank(context.inputs, steps.iter().map(|step| step.0)),
    };
    let take = |instance, result| {
        let (outcome, report) = Outcome::of(&context.question(), result);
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
    let answer = sweep.total(&context.question(), open.len());
    let evidence = Evidence {
        solutions,
        paths: context.inputs.paths,
        ..Evidence::default()
    };
    Ok(Report {
        sweep: Some(sweep),
        ..Report::new(context.job, context.inputs, algorithms, answer, evidence)
    })
}
