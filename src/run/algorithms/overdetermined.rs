//! Runs the algorithms that work on the roots of a given square subsystem g. They share one
//! isolation of its roots, one sieve, and one exact check that g is a subsystem.

use super::hypotheses::{self, STAGE, check_subsystem};
use crate::Error;
use crate::algebra::{Outcome, hypotheses as exact};
use crate::arith::DOUBLE_BITS;
use crate::conclude::{Counted, Source, UpperBound};
use crate::count::bezout::bezout_reached;
use crate::count::excess::Counter;
use crate::poly::Tape;
use crate::prove::{
    self, AssumedCounts, Assumption, Conclusion, Doubt, Guard, Guards, Hypothesis, Refutation,
    Sieve, Square, Uncounted, Verdict,
};
use crate::results::claims::{Argument, Checked, Claims, Note, Subsystem};
use crate::run::context::Context;
use crate::run::plan::Paper;
use crate::{Algorithm, AlgorithmReport, Excess};
use polycert_adapters::{Builder, ModelError, Points, System};
use std::ops::Range;
use std::sync::Arc;

pub fn run(
    context: &Context,
    g: &Arc<System>,
    steps: &[(Algorithm, &Paper)],
    mut finished: impl FnMut(AlgorithmReport) -> Result<(), Error>,
) -> Result<(), Error> {
    let (inputs, monitor) = (context.inputs, context.monitor);
    let subsystem = Arc::new(check_subsystem(context, g));
    let (f_tape, g_tape) = (
        context.compile(&inputs.f, Tape::values_only)?,
        context.compile(g, Tape::with_jacobian)?,
    );
    let isolation = context.isolate(
        &g_tape,
        &inputs.points,
        context.job.square_test.unwrap_or_default(),
    );
    let mut sieve = monitor.timed("reject", || Sieve::new(&f_tape, isolation));
    let mut known = Vec::new();
    for &(name, step) in steps {
        let mut run = Run {
            context,
            g,
            sieve: &mut sieve,
            known: &mut known,
            claims: Claims::default(),
            linked: Vec::new(),
        };
        let mut conclusion = match *step {
            Paper::Excess(method) => run.excess(method),
            Paper::TwoSquares(second, points, counts) => run.two_squares(second, points, counts)?,
            Paper::Liaison(h, blocks) => run.liaison(h, blocks)?,
            Paper::Exclusion(p) => run.exclusion(p)?,
        };
        let Run {
            mut claims, linked, ..
        } = run;
        hypotheses::apply(
            Hypothesis::Subsystem(Square::First),
            &subsystem,
            &mut conclusion,
            &mut claims,
        );
        claims.subsystem = Subsystem::Given(subsystem.clone());
        let mut report = context.report(name, &mut sieve.isolation, conclusion, claims, &known);
        report.points.linked = linked;
        finished(report)?;
    }
    Ok(())
}

/// One algorithm's run.
struct Run<'a, 'b> {
    context: &'a Context<'a>,
    g: &'a Arc<System>,
    sieve: &'b mut Sieve<'a>,
    /// The root counts that any algorithm has proved so far.
    known: &'b mut Vec<UpperBound>,
    claims: Claims,
    /// The rows proved to lie on the linked variety, each with its block, sorted.
    linked: Vec<(usize, usize)>,
}

impl Run<'_, '_> {
    fn excess(&mut self, method: Excess) -> Conclusion {
        let (context, sieve) = (self.context, &mut *self.sieve);
        let counter = Counter {
            job: context.job,
            observer: context.monitor,
            on_chart: context.inputs.projective,
        };
        let bound = (context.monitor).timed("excess count", || {
            counter.bound(&context.inputs.f, self.g, method)
        });
        let conclusion = context.monitor.timed("reject", || match bound.value {
            Ok(d) => prove::excess(sieve, d, !bound.assumptions.is_empty()),
            Err(why) => {
                sieve.sift(&sieve.survivors(), DOUBLE_BITS);
                sieve.scrutinise(&sieve.survivors());
                let doubt = Verdict::from(Doubt::Uncounted(why.clone()));
                let mut conclusion = Conclusion::from(sieve.verdicts(|_| doubt.clone()));
                if let Uncounted::WrongMapDegree(how) = why {
                    conclusion.refute(Refutation::MapDegree(how));
                }
                conclusion
            }
        });
        self.known.extend(bound.known);
        self.claims.argument = Argument::Excess(bound.source);
        (self.claims.assumptions, self.claims.notes) = (bound.assumptions, bound.notes);
        conclusion
    }

    fn two_squares(
        &mut self,
        system: &Arc<System>,
        points: &Points,
        counts: AssumedCounts,
    ) -> Result<Conclusion, Error> {
        let (context, AssumedCounts { roots, solutions }) = (self.context, counts);
        let tape = context.compile(system, Tape::with_jacobian)?;
        let mut second =
            context.isolate(&tape, points, context.job.square_test.unwrap_or_default());
        let mut conclusion = (context.monitor).timed("reject", || {
            prove::two_squares(self.sieve, &mut second, counts)
        });
        for (of, square) in [(Square::First, self.g), (Square::Second, system)] {
            let fewer = bezout_reached(square, roots.saturating_sub(1), context.inputs.projective);
            if let Some((bound, _)) = fewer {
                conclusion.refute(Refutation::FewerRoots {
                    of,
                    assumed: roots,
                    bound,
                });
            }
        }
        self.claims.argument = Argument::TwoSquares;
        self.claims.assumptions = vec![
            Assumption::RootsOfSquares(roots),
            Assumption::Solutions(solutions),
        ];
        if conclusion.verdicts.contains(&Verdict::Certified) && !context.inputs.projective {
            self.claims.complete = Some(UpperBound::everywhere(
                Counted::F,
                solutions,
                Source::Assumed,
            ));
        }
        let checked = check_subsystem(context, system);
        hypotheses::apply(
            Hypothesis::Subsystem(Square::Second),
            &checked,
            &mut conclusion,
            &mut self.claims,
        );
        Ok(conclusion)
    }

    fn liaison(&mut self, h: &Arc<System>, blocks: &[Range<usize>]) -> Result<Conclusion, Error> {
        let (context, g) = (self.context, self.g);
        let sizes: Vec<usize> = blocks.iter().map(Range::len).collect();
        let tape = context.compile(h, Tape::values_only)?;
        let conclusion = self.pointwise(&tape, blocks, Guards::Linked, || {
            exact::liaison(
                &context.inputs.f,
                g,
                h,
                &sizes,
                &context.budget("proving the linkage"),
            )
        });
        let contained =
            || exact::link_in_blocks(g, h, &sizes, &context.budget("checking the linked variety"));
        if conclusion.refuted.is_none()
            && context.inputs.instances.is_none()
            && matches!(context.monitor.timed(STAGE, contained), Outcome::Proved(_))
        {
            self.find_linked(&tape, blocks, &conclusion)?;
        }
        Ok(conclusion)
    }

    /// The roots on each block's linked variety. g's equations of a block must vanish where h's do.
    fn find_linked(
        &mut self,
        h: &Tape,
        blocks: &[Range<usize>],
        conclusion: &Conclusion,
    ) -> Result<(), Error> {
        let mut open = self.sieve.distinct.clone();
        open.retain(|&row| conclusion.verdicts[row] != Verdict::Certified);
        for (index, block) in blocks.iter().enumerate() {
            let system = Arc::new(with_block(self.g, h.system(), block)?);
            let linked = self.context.compile(&system, Tape::with_jacobian)?;
            let mut found = self.context.monitor.timed("linked roots", || {
                prove::on_linked(&self.sieve.isolation, &linked, h, block, &open)
            });
            found.sort_unstable();
            open.retain(|row| found.binary_search(row).is_err());
            self.linked
                .extend(found.into_iter().map(|row| (row, index)));
        }
        self.linked.sort_unstable();
        if !self.linked.is_empty() {
            let rows = self.linked.iter().map(|entry| entry.0);
            self.claims.notes.push(Note::Linked(rows.collect()));
        }
        Ok(())
    }

    fn exclusion(&mut self, p: &Arc<System>) -> Result<Conclusion, Error> {
        let (context, g) = (self.context, self.g);
        let tape = context.compile(p, Tape::values_only)?;
        Ok(self.pointwise(&tape, &one_each(p), Guards::Excluding, || {
            exact::exclusion(
                &context.inputs.f,
                g,
                p,
                &context.budget("proving the exclusion"),
            )
        }))
    }

    /// The points come first: if they refute the hypothesis, no algebra is spent on it.
    fn pointwise(
        &mut self,
        tape: &Tape,
        blocks: &[Range<usize>],
        kind: Guards,
        check: impl FnOnce() -> Checked,
    ) -> Conclusion {
        let monitor = self.context.monitor;
        let guard = Guard {
            tape,
            blocks,
            kind,
            scrutinise: true,
        };
        let mut conclusion = monitor.timed("reject", || prove::pointwise(self.sieve, &guard));
        let hypothesis = Hypothesis::Guarded {
            guards: kind,
            on_chart: self.context.inputs.projective,
        };
        let checked = conclusion
            .refuted
            .is_none()
            .then(|| monitor.timed(STAGE, check));
        match &checked {
            Some(checked) => {
                hypotheses::apply(hypothesis, checked, &mut conclusion, &mut self.claims)
            }
            None => self
                .claims
                .assumptions
                .push(Assumption::Hypothesis(hypothesis, None)),
        }
        self.claims.argument = Argument::Guards {
            system: tape.system().clone(),
            blocks: blocks.to_vec(),
            checked: checked.map(Arc::new),
        };
        conclusion
    }
}

/// A block for each equation.
pub fn one_each(system: &System) -> Vec<Range<usize>> {
    (0..system.equations().len())
        .map(|index| index..index + 1)
        .collect()
}

/// g, with the equations of one block replaced by h's.
fn with_block(g: &System, h: &System, block: &Range<usize>) -> Result<System, ModelError> {
    let mut builder = Builder::new();
    let (variables, _) = builder.declare(g);
    let mut equations = builder.substitute(g, &variables, &[])?;
    equations[block.clone()]
        .copy_from_slice(&builder.substitute(h, &variables, &[])?[block.clone()]);
    equations
        .into_iter()
        .for_each(|equation| builder.equation(equation));
    builder.finish()
}
