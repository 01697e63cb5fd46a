//! The jobs whose verdicts can be found for some rows without the others.

use super::refusal::Refusal;
use super::{Row, with_context};
use crate::prove::{Isolation, Nature, Refutation};
use crate::run::algorithms::pointwise::Pointwise;
use crate::run::context::Context;
use crate::run::plan::{self, Step};
use crate::runner::of_options;
use crate::{Error, Input, Job, PointTable, Runner, Status};

/// Runs `work` if the job is such a one.
pub fn run<T: Send>(
    runner: &Runner,
    job: &Job,
    input: Input,
    work: impl FnOnce(&Context, &Pointwise) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    with_context(runner, job, input, |context| {
        work(context, &method(context).map_err(of_options)?)
    })
}

fn method<'a>(context: &Context<'a>) -> Result<Pointwise<'a>, Error> {
    let Context { job, inputs, .. } = *context;
    if job.sweep {
        return Err(Refusal::Sweep.into());
    }
    if job.find {
        return Err(Refusal::Find.into());
    }
    if inputs.projective {
        return Err(Refusal::Projective.into());
    }
    if job.digits.is_some() || job.clone().output_paths().next().is_some() {
        return Err(Refusal::Output.into());
    }
    let mut steps = plan::steps(job, inputs)?;
    steps.retain(|(_, step)| !matches!(step, Step::Multiple));
    let Ok([(name, step)]) = <[_; 1]>::try_from(steps) else {
        return Err(Refusal::NotOneAlgorithm.into());
    };
    Pointwise::of(context, name, &step).ok_or(Refusal::NotPointwise(name).into())
}

/// The verdicts on the rows at hand. The hypotheses are left to the last step, which refuses the
/// list if one is false.
pub fn examine(
    method: &Pointwise,
    context: &Context,
    natures: impl FnOnce(&mut Isolation, &[usize]) -> Vec<Nature>,
) -> Result<PointTable, Error> {
    let draft = method.examine(context, natures)?;
    refuse_refuted(draft.claims.refuted.as_ref()).map(|()| draft.points)
}

/// One process would take back the verdicts of every partition.
pub fn refuse_refuted(how: Option<&Refutation>) -> Result<(), Error> {
    how.map_or(Ok(()), |how| Err(Refusal::Refuted(how.clone()).into()))
}

/// A row's verdict, with no heights and no marks.
pub fn verdict(table: &PointTable, row: usize) -> Row {
    let (leader, status) = (table.leaders[row], table.status(row));
    let nature = match status {
        Status::Certified => table.natures[leader],
        _ => Nature::default(),
    };
    Row {
        leader,
        heights: None,
        status,
        real: nature.real,
        positive: nature.positive,
        marks: 0,
    }
}
