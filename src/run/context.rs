//! The steps that every algorithm shares: isolating roots, and turning a conclusion into a report.

use super::monitor::Monitor;
use super::outside::Outside;
use super::signs;
use crate::Error;
use crate::algebra::bounds::is_real;
use crate::arith::DOUBLE_BITS;
use crate::budget::Budget;
use crate::conclude::{self, Counted, Question, UpperBound};
use crate::count::ladder::{self, List};
use crate::export::refined;
use crate::input::{Inputs, are_real};
use crate::options::{Algorithm, Job, SquareTest, Task};
use crate::poly::{Norm, Tape};
use crate::prove::{Conclusion, Isolation, Settings, Tolerance, Verdict, natures, rows_where};
use crate::results::claims::Claims;
use crate::results::{AlgorithmReport, Draft, PointTable};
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
    pub outside: &'a Outside,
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
            outside: &Outside::default(),
        })
    }

    /// The same job, as a part of a larger one.
    pub fn beside<'b>(&'b self, outside: &'b Outside) -> Context<'b> {
        Context {
            conditions: self.conditions.clone(),
            outside,
            ..*self
        }
    }

    /// A fresh allowance for one symbolic computation.
    pub fn budget(&self, stage: &'a str) -> Budget<'a> {
        self.budget_for(Task::Proof, stage)
    }

    pub fn budget_for(&self, task: Task, stage: &'a str) -> Budget<'a> {
        Budget::new(stage, self.job.effort().steps(task), self.monitor)
    }

    pub fn question(&self) -> Question<'_> {
        Question {
            f: &self.inputs.f,
            conditions: &self.conditions,
            is_projective: self.inputs.projective,
            depth: self.job.effort().depth,
            has_list: !self.job.is_solve,
        }
    }

    /// Whether the job wants the conjugates of its solutions, and they are solutions of the same nature.
    /// In a sweep that also takes real values of the parameters.
    pub fn adds_conjugates(&self) -> bool {
        self.job.effort().counts()
            && self.conditions.expressions.is_written_real()
            && is_real(&self.inputs.f)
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
                ..self.inputs.clone()
            },
            settings: Settings {
                tolerance: Tolerance::new(&tolerance),
                relative: false,
                ..self.settings
            },
            conditions: self.conditions.clone(),
            outside: &Outside::default(),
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

    pub fn signs(&self) -> signs::Question<'_> {
        signs::Question {
            f: &self.inputs.f,
            conditions: &self.conditions,
            expressions: self.expressions,
            thorough: self.job.effort().decides_signs() && self.inputs.instances.is_none(),
            exact_bits: self.job.exact_bits(),
            rows_outside: self.outside.rows,
            budget: self.budget_for(Task::Signs, "deciding signs"),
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
        known: &[UpperBound],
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
                self.signs(),
                isolation,
                &rows,
                claims.description(),
                &mut natures,
            );
            natures
        });
        claims.complete.take_if(|_| refuted.is_some());
        claims.refuted = refuted;
        let draft = Draft {
            claims,
            // `multiple` takes up only rows that are at hand.
            outside: match name {
                Algorithm::Multiple => Default::default(),
                _ => self.outside.roots,
            },
            ..Draft::new(name, PointTable::new(isolation, verdicts, natures))
        };
        (self.monitor).timed("count", || self.compared(draft.finish(), known))
    }

    /// Sets one algorithm's roots against the bounds that cost nothing more. `known` are degrees that
    /// other computations proved.
    fn compared(&self, report: AlgorithmReport, known: &[UpperBound]) -> AlgorithmReport {
        if report.claims.refuted.is_some() || self.inputs.instances.is_some() {
            return report;
        }
        let g = Some(&report.points.square).filter(|g| !Arc::ptr_eq(&self.inputs.f, g));
        let (question, g) = (self.question(), g.map(Arc::as_ref));
        let of = |counted| {
            known
                .iter()
                .filter(move |bound| bound.of == counted)
                .cloned()
        };
        let mut list = List {
            question,
            known: report.tally,
            bounds: of(Counted::F).collect(),
        };
        // A bound for f makes the shorter argument, so those for g come last.
        ladder::bezout(&question, None, &mut list);
        if g.is_some() {
            list.bounds.extend(of(Counted::G));
            ladder::bezout(&question, g, &mut list);
        }
        if let Some(how) = conclude::exceeded(&list.known, &list.bounds) {
            return report.refuted_by(how);
        }
        match question.reached(&list.known, &list.bounds) {
            Some(bound) => report.completed_by(bound.clone()),
            None => report,
        }
    }
}
