//! The steps that every algorithm shares: isolating roots, and turning a conclusion into a report.

use super::claims::Claims;
use super::counts::bounds::Complete;
use super::counts::complete;
use super::event::Monitor;
use super::input::{Inputs, are_real};
use super::output::refined;
use super::plan::DEFAULT_EXACT_BITS;
use super::signs;
use super::{Algorithm, AlgorithmReport, Job, PointTable, SquareTest};
use crate::Error;
use crate::algebra::bounds::is_real;
use crate::arith::DOUBLE_BITS;
use crate::budget::Budget;
use crate::poly::{Norm, Tape};
use crate::prove::{Conclusion, Isolation, Settings, Tolerance, Verdict, natures, rows_where};
use num_rational::BigRational;
use polycert_adapters::{Conditions, Points, System};
use std::sync::Arc;

pub struct Context<'a> {
    pub job: &'a Job,
    pub inputs: &'a Inputs,
    pub settings: Settings,
    pub conditions: Conditions,
    /// The conditions' expressions, compiled, if there are any.
    pub expressions: Option<&'a Tape>,
    pub monitor: &'a Monitor<'a>,
}

impl<'a> Context<'a> {
    /// Compiles the conditions, and runs `work`.
    pub fn run<T>(
        job: &Job,
        inputs: &Inputs,
        conditions: Conditions,
        monitor: &Monitor,
        work: impl FnOnce(&Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let expressions = (!conditions.relations.is_empty())
            .then(|| Tape::values_only(conditions.expressions.clone()))
            .transpose()?;
        work(&Context {
            job,
            inputs,
            settings: job.settings()?,
            conditions,
            expressions: expressions.as_ref(),
            monitor,
        })
    }

    /// A fresh allowance for one symbolic computation.
    pub fn budget(&self, stage: &'a str) -> Budget<'a> {
        Budget::new(stage, self.job.steps(), self.monitor)
    }

    /// Runs `work` with points that the job found itself in place of the list. Nothing is claimed of
    /// such points, only of their roots, so the tolerance is loose.
    pub fn on<T>(&self, points: &Arc<Points>, work: impl FnOnce(&Context) -> T) -> T {
        let tolerance = BigRational::new(1.into(), 10.into());
        work(&Context {
            job: &Job {
                tolerance: Some("0.1".into()),
                relative: false,
                ..self.job.clone()
            },
            inputs: &Inputs {
                points: points.clone(),
                elsewhere: Default::default(),
                ..self.inputs.clone()
            },
            settings: Settings {
                tolerance: Tolerance::new(&tolerance),
                relative: false,
                ..self.settings
            },
            conditions: self.conditions.clone(),
            ..*self
        })
    }

    pub fn compile(
        &self,
        system: &Arc<System>,
        compile: fn(Arc<System>) -> Result<Tape, Error>,
    ) -> Result<Tape, Error> {
        self.monitor.timed("compile", || compile(system.clone()))
    }

    /// The roots of g that belong to `points`, told apart.
    pub fn isolate<'b>(&self, g: &'b Tape, points: &'b Points, test: SquareTest) -> Isolation<'b>
    where
        'a: 'b,
    {
        let norm =
            (test == SquareTest::Alpha).then(|| self.monitor.timed("compile", || Norm::new(g)));
        let isolation = self.monitor.timed("isolate", || {
            Isolation::new(g, norm.as_ref(), points, self.settings, self.monitor)
        });
        let instances = self.inputs.instances.as_ref().map(|all| all.of_rows());
        (self.monitor).timed("separate", || isolation.separate(instances))
    }

    /// Runs a square test on f itself.
    pub fn square(&self, name: Algorithm, test: SquareTest) -> Result<AlgorithmReport, Error> {
        let f = self.compile(&self.inputs.f, Tape::with_jacobian)?;
        let mut isolation = self
            .monitor
            .counting(name, || self.isolate(&f, &self.inputs.points, test));
        let conclusion = isolation.verdicts(|_| Verdict::Certified).into();
        Ok(self.report(name, &mut isolation, conclusion, Claims::default(), &[]))
    }

    /// Unless it was asked for, the search for signs gets a small part of a unit.
    pub(super) fn question(&self) -> signs::Question<'_> {
        let is_asked = self.job.count || !self.conditions.texts.is_empty();
        let steps = self
            .job
            .steps()
            .min(if is_asked { u64::MAX } else { Budget::UNIT / 4 });
        signs::Question {
            f: &self.inputs.f,
            conditions: &self.conditions,
            expressions: self.expressions,
            thorough: (is_asked || self.job.counts()) && self.inputs.instances.is_none(),
            exact_bits: self.job.exact_bits.unwrap_or(DEFAULT_EXACT_BITS),
            rows_elsewhere: self.inputs.elsewhere.rows,
            budget: Budget::new("deciding signs", steps, self.monitor),
        }
    }

    /// Whether the conjugate of each solution is a root of g, for real values of any parameters. That
    /// of a solution solves a real f, hence g; and that of any root solves a real g.
    pub fn has_conjugate_roots(&self, g: &Arc<System>) -> bool {
        let f = &self.inputs.f;
        is_real(f) || (!Arc::ptr_eq(f, g) && is_real(g))
    }

    /// Decides reality and, but for a sweep, completeness, and refines to `--digits`. Every solution of f must be a
    /// root of the isolation's g, or the claims must list that as an assumption.
    pub fn report(
        &self,
        name: Algorithm,
        isolation: &mut Isolation,
        conclusion: Conclusion,
        mut claims: Claims,
        known: &[Complete],
    ) -> AlgorithmReport {
        let Conclusion { verdicts, refuted } = conclusion;
        let rows = rows_where(&isolation.distinct_rows(), |row| {
            verdicts[row] == Verdict::Certified
        });
        if let Some(digits) = refined::digits(self.job) {
            claims.notes.extend(
                self.monitor
                    .timed("refine", || refined::refine(isolation, &rows, digits)),
            );
        }
        let natures = self.monitor.timed("reality", || {
            let real = !rows.is_empty() && self.has_conjugate_roots(isolation.g.system());
            let (points, unknowns) = (isolation.points, isolation.g.unknowns());
            let is_real_at = |row| real && are_real(&points.row(row)[unknowns..]);
            let mut natures = natures(isolation, &rows, DOUBLE_BITS, is_real_at);
            claims.zeros = signs::decide(
                self.question(),
                isolation,
                &rows,
                claims.description(),
                &mut natures,
            );
            natures
        });
        claims.complete.take_if(|_| refuted.is_some());
        claims.refuted = refuted;
        let mut report =
            AlgorithmReport::new(name, PointTable::new(isolation, verdicts, natures), claims);
        if name != Algorithm::Multiple {
            self.inputs.elsewhere.add_to(&mut report);
            report.elsewhere = self.inputs.elsewhere.clone();
        }
        if self.inputs.instances.is_none() {
            self.monitor.timed("count", || {
                complete::compare(&mut report, self.inputs, known)
            });
        }
        report.restate();
        report
    }
}
