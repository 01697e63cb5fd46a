//! Certifies all the rows of a sweep at once, by one compiled system and one proof of its hypotheses.

use super::counting;
use crate::Error;
use crate::arith::PAIR_BITS;
use crate::input::Instances;
use crate::poly::Tape;
use crate::prove::Settings;
use crate::results::{Outcomes, Part};
use crate::run::algorithms::{overdetermined, redundant};
use crate::run::context::Context;
use crate::run::plan::{Paper, Step};
use crate::{Algorithm, AlgorithmReport, Event, SquareTest};
use std::sync::Arc;

/// The verdicts on all the rows, and the solutions of the instances that have their outcomes.
pub struct Shared {
    pub report: Arc<AlgorithmReport>,
    pub part: Part,
}

/// `None` if no one proof serves every instance.
pub fn run(
    context: &Context,
    instances: &Instances,
    steps: &[(Algorithm, Step)],
    outcomes: &mut Outcomes,
) -> Result<Option<Shared>, Error> {
    if context.conditions.has_parameters() {
        return Ok(None);
    }
    // A row that needs more than hardware arithmetic is left to its instance's own job.
    let context = &Context {
        settings: Settings {
            max_bits: context.settings.max_bits.min(PAIR_BITS),
            ..context.settings
        },
        conditions: context.conditions.clone(),
        ..*context
    };
    let report = verdicts(context, steps)?;
    context.monitor.check_cancelled()?;
    let is_theorem = |report: &AlgorithmReport| {
        report.claims.assumptions.is_empty() && report.claims.refuted.is_none()
    };
    let Some(report) = report.filter(is_theorem).map(Arc::new) else {
        return Ok(None);
    };
    context.monitor.send(Event::Finished(report.clone()));
    let count = || counting::run(context, instances, &report, outcomes);
    let part = context.monitor.timed("count", count);
    context.monitor.check_cancelled()?;
    Ok(Some(Shared { report, part }))
}

/// By an algorithm that judges each root by itself, so that the other instances do not matter.
pub fn verdicts(
    context: &Context,
    steps: &[(Algorithm, Step)],
) -> Result<Option<AlgorithmReport>, Error> {
    // The α test needs a norm, which changes with the parameters.
    let has_krawczyk = context.job.square_test.unwrap_or_default() == SquareTest::Krawczyk;
    match steps {
        &[(name, Step::Square(test @ SquareTest::Krawczyk))] => {
            context.square(name, test).map(Some)
        }
        [(_, Step::Exact)] if has_krawczyk => {
            let f = context.compile(&context.inputs.f, Tape::values_only)?;
            redundant::run(context, &f, redundant::Look::Glance)
        }
        [(name, Step::Paper(g, paper @ (Paper::Liaison(..) | Paper::Exclusion(_))))]
            if has_krawczyk =>
        {
            let mut found = None;
            overdetermined::run(context, g, &[(*name, paper)], |report| {
                found = Some(report);
                Ok(())
            })?;
            Ok(found)
        }
        _ => Ok(None),
    }
}
