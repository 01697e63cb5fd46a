//! The exact checks of the overdetermined algorithms' hypotheses, and what they add to a result.

use super::subsystem::combined;
use crate::algebra::{Outcome, Unknown, hypotheses as exact};
use crate::prove::{
    Assumption, Conclusion, Doubt, Hypothesis, Refutation, Rejection, Square, Verdict,
};
use crate::results::claims::{Checked, Claims, Note};
use crate::run::context::Context;
use polycert_adapters::System;

/// The name of their stage among the timings.
pub const STAGE: &str = "exact checks";

/// Checks that every solution of f is a root of the job's g or g′. It must hold off a projective
/// chart too, or a count of g's roots would say nothing of f's solutions there.
pub fn check_subsystem(context: &Context, g: &System) -> Checked {
    let (f, charts) = (&*context.inputs.f, &context.inputs.charts);
    let budget = context.budget("checking that g is a subsystem");
    let homogeneous = |system: &System| {
        let kept = 0..system.equations().len() - charts.len();
        combined(system, kept.map(|k| vec![(k, 1.into())])).ok()
    };
    context.monitor.timed(STAGE, || {
        let checked = exact::subsystem(f, g, &budget);
        if charts.is_empty() || !matches!(checked, Outcome::Proved(_)) {
            return checked;
        }
        let cones = homogeneous(f).zip(homogeneous(g));
        match cones.map(|(f, g)| exact::projective_subsystem(&f, &g, charts, &budget)) {
            Some(Outcome::Proved(_)) => checked,
            Some(other) => other,
            None => Outcome::Unknown(Unknown::NotPolynomial),
        }
    })
}

/// Lists a hypothesis as proved, as assumed or as refuted.
pub fn apply(
    hypothesis: Hypothesis,
    checked: &Checked,
    conclusion: &mut Conclusion,
    claims: &mut Claims,
) {
    match checked {
        Outcome::Proved(_) => claims.notes.push(Note::Proved(hypothesis)),
        Outcome::Unknown(why) => {
            (claims.assumptions).push(Assumption::Hypothesis(hypothesis, Some(why.clone())));
        }
        Outcome::Refuted(how) => {
            conclusion.refute(Refutation::Hypothesis(hypothesis, how.clone()));
            if hypothesis == Hypothesis::Subsystem(Square::First) {
                // A row that has no root of g may then still solve f.
                conclusion.replace(
                    &Verdict::Rejected(Rejection::NoRootOfSquare),
                    Doubt::NoSubsystem,
                );
            }
        }
    }
}
