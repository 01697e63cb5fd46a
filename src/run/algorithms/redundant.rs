//! The easy case of `exact`: n of the equations generate the others. Their roots then solve f,
//! point by point.

use super::subsystem::{MAX_RANK_COST, combined};
use crate::Error;
use crate::algebra::{Outcome, hypotheses};
use crate::budget::Budget;
use crate::options::Task;
use crate::poly::Tape;
use crate::prove::{Sieve, Verdict, independent_equations, ruled_out};
use crate::results::claims::{Argument, Claims, Note, Subsystem};
use crate::run::context::Context;
use crate::{Algorithm, AlgorithmReport};
use num_traits::One;
use polycert_adapters::{Builder, Gaussian, System};
use std::sync::Arc;

/// How hard to look for cofactors.
#[derive(Clone, Copy)]
pub enum Look {
    /// A small part of what an exact description of the list would cost.
    Glance,
    /// A share of the job's budget.
    Search,
}

/// Whether it pays to try this first: few equations are surplus, or a description would be long.
pub fn is_likely(context: &Context) -> bool {
    let (f, points) = (&context.inputs.f, &context.inputs.points);
    f.equations().len() <= f.variables().len() + 2 || points.len() >= 16
}

/// `None` if no such equations are found, or if the job wants a description.
pub fn run(context: &Context, f: &Tape, look: Look) -> Result<Option<AlgorithmReport>, Error> {
    let (inputs, job) = (context.inputs, context.job);
    let (equations, unknowns) = (f.values().len(), f.unknowns());
    if job.describe || equations <= unknowns || equations * unknowns.pow(2) > MAX_RANK_COST {
        return Ok(None);
    }
    let steps = match look {
        Look::Glance => (inputs.points.len() as u64)
            .saturating_pow(2)
            .saturating_mul(1600)
            .saturating_add(8_000_000),
        Look::Search => u64::MAX,
    };
    let budget = Budget::new(
        "seeking redundant equations",
        steps.min(job.effort().steps(Task::Proof)),
        context.monitor,
    );
    let found = context.monitor.timed("redundant equations", || {
        let chosen = choose(context, f)?;
        let g = combined(&inputs.f, chosen.iter().map(|&k| vec![(k, 1.into())])).ok()?;
        let checked = hypotheses::generates(&g, &inputs.f, &budget);
        matches!(checked, Outcome::Proved(_)).then_some((chosen, Arc::new(g), checked))
    });
    let Some((chosen, g, checked)) = found else {
        return Ok(None);
    };
    let claims = Claims {
        subsystem: Subsystem::Combined,
        // A guard that never vanishes makes the hypothesis hold at every root.
        argument: Argument::Guards {
            system: Arc::new(one(&g)?),
            blocks: std::iter::once(0..1).collect(),
            checked: Some(Arc::new(checked)),
        },
        notes: vec![Note::Generators(chosen)],
        ..Claims::default()
    };
    let g = context.compile(&g, Tape::with_jacobian)?;
    let isolation = context.isolate(&g, &inputs.points, job.square_test.unwrap_or_default());
    let mut sieve = context.monitor.timed("reject", || Sieve::new(f, isolation));
    let conclusion = sieve.verdicts(|_| Verdict::Certified).into();
    Ok(Some(context.report(
        Algorithm::Exact,
        &mut sieve.isolation,
        conclusion,
        claims,
        &[],
    )))
}

/// Equations of the lowest degrees that are independent at one of the first likely solutions.
fn choose(context: &Context, f: &Tape) -> Option<Vec<usize>> {
    const SAMPLES: usize = 3;
    let (system, points) = (f.system(), &context.inputs.points);
    let mut order: Vec<usize> = (0..f.values().len()).collect();
    order.sort_by_key(|&k| system.degree(system.equations()[k]));
    let tape = Tape::with_jacobian(system.clone()).ok()?;
    let is_out = ruled_out(f, points, context.settings);
    let likely = (0..points.len()).filter(|&row| !is_out[row] && points.is_finite(row));
    likely
        .take(SAMPLES)
        .map(|row| independent_equations(&tape, points.row(row), &order))
        .find(|chosen| chosen.len() == tape.unknowns())
}

/// The polynomial 1, in the unknowns of g.
fn one(g: &System) -> Result<System, Error> {
    let mut builder = Builder::new();
    for name in g.variables() {
        builder.variable(name);
    }
    let one = builder.constant(Gaussian::one());
    builder.equation(one);
    Ok(builder.finish()?)
}
