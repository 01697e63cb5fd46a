//! The algorithms that judge each root by itself, without their hypotheses. Whoever runs one must
//! prove those: a partitioned list does so at its last step, and a family before its first row.

use super::overdetermined::one_each;
use crate::options::{Algorithm, SquareTest};
use crate::poly::Tape;
use crate::prove::{self, Conclusion, Guard, Guards, Isolation, Nature, Sieve, Verdict};
use crate::results::{Draft, PointTable};
use crate::run::context::Context;
use crate::run::plan::{Paper, Step};
use polycert_adapters::{Error, System};
use std::ops::Range;
use std::sync::Arc;

pub struct Pointwise<'a> {
    name: Algorithm,
    pub g: &'a Arc<System>,
    test: SquareTest,
    guards: Option<Guarded<'a>>,
    /// Whether certified roots are tried against f again, in case a hypothesis is false.
    pub scrutinise: bool,
}

/// The auxiliary polynomials, their blocks, and which option gave them.
type Guarded<'a> = (&'a Arc<System>, Vec<Range<usize>>, Guards);

impl<'a> Pointwise<'a> {
    /// `None` if the algorithm needs the whole list.
    pub fn of(context: &Context<'a>, name: Algorithm, step: &Step<'a>) -> Option<Self> {
        let given = context.job.square_test.unwrap_or_default();
        let (g, test, guards) = match *step {
            Step::Square(test) => (&context.inputs.f, test, None),
            Step::Paper(g, Paper::Liaison(h, blocks)) => {
                (g, given, Some((h, blocks.to_vec(), Guards::Linked)))
            }
            Step::Paper(g, Paper::Exclusion(p)) => {
                (g, given, Some((p, one_each(p), Guards::Excluding)))
            }
            _ => return None,
        };
        Some(Self {
            name,
            g,
            test,
            guards,
            scrutinise: true,
        })
    }

    /// The numerical part of the algorithm. `natures` is given the first rows of the solutions.
    pub fn examine(
        &self,
        context: &Context,
        natures: impl FnOnce(&mut Isolation, &[usize]) -> Vec<Nature>,
    ) -> Result<Draft, Error> {
        let report = |isolation: &mut Isolation, Conclusion { verdicts, refuted }| {
            let mut rows = isolation.distinct_rows();
            rows.retain(|&row| verdicts[row] == Verdict::Certified);
            let natures = natures(isolation, &rows);
            let mut draft = Draft::new(self.name, PointTable::new(isolation, verdicts, natures));
            draft.claims.refuted = refuted;
            draft
        };
        let g = Tape::with_jacobian(self.g.clone())?;
        let mut isolation = context.isolate(&g, &context.inputs.points, self.test);
        let Some((system, blocks, kind)) = &self.guards else {
            let verdicts = isolation.verdicts(|_| Verdict::Certified);
            return Ok(report(&mut isolation, verdicts.into()));
        };
        let f = Tape::values_only(context.inputs.f.clone())?;
        let guard = Guard {
            tape: &Tape::values_only(Arc::clone(system))?,
            blocks,
            kind: *kind,
            scrutinise: self.scrutinise,
        };
        let mut sieve = Sieve::new(&f, isolation);
        let conclusion = prove::pointwise(&mut sieve, &guard);
        Ok(report(&mut sieve.isolation, conclusion))
    }
}
