//! A sweep in parts, each of which has whole instances.

use super::refusal::Refusal;
use super::with_context;
use crate::input::{Instances, digest};
use crate::results::{Outcome, Outcomes};
use crate::run::outside::{Outside, TOTALS, Total, Totals};
use crate::run::plan::{self, Step};
use crate::runner::of_options;
use crate::{Answer, Error, Input, Job, Points, Report, Runner, Sweep};
use polycert_adapters::Problem;

/// A sweep that was run in parts, with its answer and the names of its parameters.
pub(crate) struct Joined<'a>(pub &'a Sweep, pub &'a Answer, pub &'a [String]);

/// For each row of a sweep, a number that the rows of one instance share.
pub fn digests(points: &Points, unknowns: usize) -> Vec<u64> {
    points.rows().map(|row| digest(&row[unknowns..])).collect()
}

/// The first row of each instance, in a table of values alone.
pub fn first_rows(values: Points) -> Vec<usize> {
    let instances = Instances::new(values.into(), 0);
    Vec::from_iter((0..instances.len()).map(|instance| instances.rows(instance)[0]))
}

/// Runs one part of a sweep as one process would run those instances, and returns some numbers of
/// its own. If there is no report, it must be repeated: `known` is then to hold the sums of all the
/// parts' numbers, as far as every part has them. With `values`, the input has no points, and the
/// system is solved at each row of those.
///
/// # Errors
/// As [`Runner::run`], and if the job cannot be done in parts.
pub fn sweep_part(
    runner: &Runner,
    job: &Job,
    input: Input,
    values: Option<Points>,
    known: Vec<usize>,
) -> Result<(Vec<usize>, Option<Report>), Error> {
    let unsolved = values.is_some().then(|| input.clone());
    with_context(runner, job, input, |context| {
        // Each part would choose its own equations, by its own first rows.
        if let [(_, Step::Exact)] = plan::steps(job, context.inputs).map_err(of_options)?[..] {
            return Err(of_options(Refusal::ExactSweep.into()));
        }
        let outside = Outside {
            totals: Some(Totals::new(known)),
            ..Outside::default()
        };
        let report = match unsolved {
            Some(given) => runner.solve_problem(job, given, &Problem::default(), values, &outside),
            None => runner.certify(job, context.inputs, &outside, context.monitor),
        };
        let report = outside.check_totals().is_ok().then_some(report);
        let found = outside.totals.iter().flat_map(Totals::found).collect();
        Ok((found, report.transpose()?))
    })
}

/// The different outcomes as JSON, and the position of each instance's among them.
pub fn outcomes(sweep: &Sweep) -> (Vec<String>, Vec<usize>) {
    let texts = sweep
        .outcomes()
        .map(|each| serde_json::json!(each).to_string());
    (
        texts.collect(),
        sweep.instances().map(|one| one.kind).collect(),
    )
}

/// The whole sweep, its answer, their text, and the warning about refuted instances. `input` has one
/// row for each instance, in order, and `kinds` the positions of their outcomes in `texts`. `totals`
/// are the sums over so many `parts`.
///
/// # Errors
/// If the parts do not fit together.
pub fn join_sweep(
    runner: &Runner,
    job: &Job,
    input: Input,
    (texts, kinds): (&[String], &[usize]),
    totals: &[usize],
    parts: usize,
) -> Result<(Sweep, Answer, String, Option<String>), Error> {
    with_context(runner, job, input, |context| {
        let each = texts.iter().map(|text| serde_json::from_str(text).ok());
        let all: Vec<Outcome> = each.collect::<Option<_>>().ok_or(Refusal::Misplaced)?;
        // An instance that two parts had would be one here.
        let fits = totals.len() == TOTALS && kinds.iter().all(|&kind| kind < all.len());
        let instances = (context.inputs.instances.clone())
            .filter(|instances| fits && instances.len() == kinds.len())
            .ok_or(Refusal::Misplaced)?;
        if (1..parts).contains(&totals[Total::Unshared as usize]) {
            return Err(Refusal::PartlyRefuted.into());
        }
        let (mut outcomes, mut firsts) = (Outcomes::new(kinds.len()), vec![None; all.len()]);
        for (instance, &kind) in kinds.iter().enumerate() {
            match *firsts[kind].get_or_insert(instance) {
                first if first == instance => outcomes.set(instance, all[kind].clone()),
                first => outcomes.repeat(instance, first),
            }
        }
        let sweep = outcomes.finish(instances, Vec::new());
        let answer = sweep.total(&context.question(), totals[Total::Alone as usize]);
        let text = Joined(&sweep, &answer, context.inputs.f.parameters()).to_string();
        let refuted = sweep.refuted().map(|warning| warning.to_string());
        Ok((sweep, answer, text, refuted))
    })
}
