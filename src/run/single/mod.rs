//! A job on one system: its algorithms in order, and then its answer.

mod conflicts;
mod counting;
mod facts;
mod far;
mod neighbours;
mod search;
mod unlisted;

use super::algorithms::{exact, multiple, overdetermined};
use super::context::Context;
use super::plan::{self, Step};
use crate::Error;
use crate::options::Algorithm;
use crate::results::{AlgorithmReport, Event, Report};
use std::sync::Arc;

pub fn run(context: &Context, steps: &[(Algorithm, Step)]) -> Result<Report, Error> {
    let mut algorithms = run_algorithms(context, steps)?;
    let conflicts = conflicts::resolve(&mut algorithms);
    let (conclusion, evidence) =
        (context.monitor).timed("count", || facts::gather(context, &mut algorithms));
    context.monitor.check_cancelled()?;
    Ok(Report {
        conflicts: conflicts.iter().map(ToString::to_string).collect(),
        ..Report::new(
            context.job,
            context.inputs,
            algorithms,
            conclusion.into(),
            evidence,
        )
    })
}

fn run_algorithms(
    context: &Context,
    steps: &[(Algorithm, Step)],
) -> Result<Vec<Arc<AlgorithmReport>>, Error> {
    let finish = |report: AlgorithmReport| {
        context.monitor.check_cancelled()?;
        let report = Arc::new(report);
        context.monitor.send(Event::Finished(report.clone()));
        Ok::<_, Error>(report)
    };
    let mut reports = Vec::new();
    let (mut g, mut paper) = (None, Vec::new());
    for (name, step) in steps {
        if let Step::Paper(square, step) = step {
            g = Some(square);
            paper.push((*name, step));
        }
    }
    if let Some(g) = g {
        let keep = |report| finish(report).map(|report| reports.push(report));
        overdetermined::run(context, g, &paper, keep)?;
    }
    for (name, step) in steps {
        match step {
            Step::Square(test) => reports.push(finish(context.square(*name, *test)?)?),
            Step::Exact => reports.push(finish(exact::run(context)?)?),
            Step::Paper(..) | Step::Multiple => {}
        }
    }
    if plan::tries_multiple(context.job, context.inputs) {
        let report = (context.monitor).timed("multiple", || multiple::run(context, &reports))?;
        reports.extend(report.map(finish).transpose()?);
    }
    Ok(reports)
}
