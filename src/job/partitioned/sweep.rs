//! A sweep in parts, each of which has whole instances.

use super::{Elsewhere, with_context};
use crate::job::input::{Inputs, digest};
use crate::job::plan::{self, Step};
use crate::job::runner::of_options;
use crate::job::sweep::{self, Outcome, Outcomes};
use crate::report::partitioned::{Joined, Refusal};
use crate::{Answer, Error, Input, Job, Points, Report, Runner, Sweep};
use std::sync::{Arc, OnceLock};

/// The numbers by which the instances of a sweep affect one another, in the order in which they are
/// found. They decide how much work is spent, and never what is true.
#[derive(Clone, Copy)]
pub enum Total {
    /// The instances that wait for the family's degree.
    Open,
    /// Those that wait for its degree off the conditions' expressions.
    OpenOff,
    /// Those to which no bound applies.
    Uncounted,
    /// Those that are run alone.
    Alone,
    /// The parts in which no one proof serves every instance. Only the join reads this.
    Unshared,
}

const TOTALS: usize = Total::Unshared as usize + 1;

#[derive(Debug)]
pub struct Totals {
    /// The first few, summed over all the parts.
    known: Vec<usize>,
    own: [OnceLock<usize>; TOTALS],
}

impl Totals {
    /// The part's own numbers, as far as the first whose total it has needed and lacked.
    fn found(&self) -> Vec<usize> {
        let mut own = Vec::from_iter(self.own.iter().map(|own| own.get().copied().unwrap_or(0)));
        let lacking = (self.known.len()..Total::Unshared as usize).find(|&k| own[k] > 0);
        own.truncate(lacking.map_or(TOTALS, |k| k + 1));
        own
    }
}

impl Elsewhere {
    /// A number for the whole sweep, given the job's `own`. With no instance of its own that the
    /// total would affect, the job does not need it.
    pub(crate) fn total(&self, which: Total, own: usize) -> usize {
        let Some(totals) = self.totals.as_ref().filter(|_| own > 0) else {
            return own;
        };
        totals.own[which as usize].get_or_init(|| own);
        totals.known.get(which as usize).copied().unwrap_or(own)
    }

    /// Ends the job if it has lacked a total.
    pub(crate) fn check_totals(&self) -> Result<(), Error> {
        match (self.totals.iter()).all(|totals| totals.found().len() == TOTALS) {
            true => Ok(()),
            false => Err(Error::new(
                "the other parts of the sweep are not counted yet",
            )),
        }
    }
}

/// For each row of a sweep, a number that the rows of one instance share.
pub fn digests(points: &Points, unknowns: usize) -> Vec<u64> {
    points.rows().map(|row| digest(&row[unknowns..])).collect()
}

/// Runs one part of a sweep as one process would run those instances, and returns some numbers of
/// its own. If there is no report, it must be repeated: `known` is then to hold the sums of all the
/// parts' numbers, as far as every part has them.
///
/// # Errors
/// As [`Runner::run`], and if the job cannot be done in parts.
pub fn sweep_part(
    runner: &Runner,
    job: &Job,
    input: Input,
    known: Vec<usize>,
) -> Result<(Vec<usize>, Option<Report>), Error> {
    with_context(runner, job, input, |context| {
        // Each part would choose its own equations, by its own first rows.
        if let [(_, Step::Exact)] = plan::steps(job, context.inputs).map_err(of_options)?[..] {
            return Err(of_options(Refusal::ExactSweep.into()));
        }
        let own = Default::default();
        let totals = Arc::new(Totals { known, own });
        let inputs = Inputs {
            elsewhere: Elsewhere {
                totals: Some(totals.clone()),
                ..Elsewhere::default()
            },
            ..context.inputs.clone()
        };
        let report = runner.certify(job, &inputs, context.monitor);
        let is_final = inputs.elsewhere.check_totals().is_ok();
        let mut report = is_final.then_some(report).transpose()?;
        // The join names the refuted instances, by their numbers in the whole sweep.
        if let Some(report) = &mut report
            && let Some(own) = report.sweep.as_ref().and_then(Sweep::refuted)
        {
            report.warnings.retain(|text| *text != own.to_string());
        }
        Ok((totals.found(), report))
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
        let answer = sweep::total(context, &sweep, totals[Total::Alone as usize]);
        let text = Joined(&sweep, &answer, context.inputs.f.parameters()).to_string();
        let refuted = sweep.refuted().map(|warning| warning.to_string());
        Ok((sweep, answer, text, refuted))
    })
}
