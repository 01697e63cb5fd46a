//! The jobs whose verdicts can be found for some rows without the others.

use super::{Row, with_context};
use crate::job::algorithms::overdetermined::one_each;
use crate::job::claims::Claims;
use crate::job::context::Context;
use crate::job::input::Inputs;
use crate::job::plan::{self, Paper, Step};
use crate::job::runner::of_options;
use crate::poly::Tape;
use crate::prove::{self, Guard, Guards, Isolation, Nature, Refutation, Sieve, Verdict};
use crate::report::partitioned::Refusal;
use crate::{
    Algorithm, AlgorithmReport, Error, Input, Job, PointTable, Runner, SquareTest, Status, System,
};
use std::ops::Range;
use std::sync::Arc;

pub struct Pointwise<'a> {
    name: Algorithm,
    pub g: &'a Arc<System>,
    test: SquareTest,
    guards: Option<Guarded<'a>>,
}

/// The auxiliary polynomials, their blocks, and which option gave them.
type Guarded<'a> = (&'a Arc<System>, Vec<Range<usize>>, Guards);

/// Runs `work` if the job is such a one.
pub fn run<T: Send>(
    runner: &Runner,
    job: &Job,
    input: Input,
    work: impl FnOnce(&Context, &Pointwise) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    with_context(runner, job, input, |context| {
        work(
            context,
            &Pointwise::of(job, context.inputs).map_err(of_options)?,
        )
    })
}

impl<'a> Pointwise<'a> {
    fn of(job: &Job, inputs: &'a Inputs) -> Result<Self, Error> {
        if job.sweep {
            return Err(Refusal::Sweep.into());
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
        let given = job.square_test.unwrap_or_default();
        let (g, test, guards) = match step {
            Step::Square(test) => (&inputs.f, test, None),
            Step::Paper(g, Paper::Liaison(h, blocks)) => {
                (g, given, Some((h, blocks.to_vec(), Guards::Linked)))
            }
            Step::Paper(g, Paper::Exclusion(p)) => {
                (g, given, Some((p, one_each(p), Guards::Excluding)))
            }
            _ => return Err(Refusal::NotPointwise(name).into()),
        };
        Ok(Self {
            name,
            g,
            test,
            guards,
        })
    }

    /// The numerical part of the algorithm. Its hypotheses are left to the last step, which refuses
    /// the list if one is false. `natures` is given the first rows of the solutions.
    pub fn examine(
        &self,
        context: &Context,
        natures: impl FnOnce(&mut Isolation, &[usize]) -> Vec<Nature>,
    ) -> Result<AlgorithmReport, Error> {
        let report = |isolation: &mut Isolation, verdicts: Vec<Verdict>| {
            let mut rows = isolation.distinct_rows();
            rows.retain(|&row| verdicts[row] == Verdict::Certified);
            let natures = natures(isolation, &rows);
            let table = PointTable::new(isolation, verdicts, natures);
            AlgorithmReport::new(self.name, table, Claims::default())
        };
        let g = Tape::with_jacobian(self.g.clone())?;
        let mut isolation = context.isolate(&g, &context.inputs.points, self.test);
        let Some((system, blocks, kind)) = &self.guards else {
            let verdicts = isolation.verdicts(|_| Verdict::Certified);
            return Ok(report(&mut isolation, verdicts));
        };
        let f = Tape::values_only(context.inputs.f.clone())?;
        let guard = Guard {
            tape: &Tape::values_only(Arc::clone(system))?,
            blocks,
            kind: *kind,
            scrutinise: true,
        };
        let mut sieve = Sieve::new(&f, isolation);
        let conclusion = prove::pointwise(&mut sieve, &guard);
        refuse_refuted(conclusion.refuted.as_ref())?;
        Ok(report(&mut sieve.isolation, conclusion.verdicts))
    }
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
