//! A job with no list: the tracker proposes the rows, and the ordinary job tests them.

use crate::budget::Budget;
use crate::find::Paths;
use crate::input::{Input, Inputs, NO_POINTS, read_unsolved};
use crate::options::{Algorithm, Excess, Job};
use crate::results::{Report, Status};
use crate::run::monitor::Monitor;
use crate::run::outside::Outside;
use crate::run::{single, tracking};
use crate::runner::Runner;
use num_complex::Complex;
use polycert_adapters::{Error, ErrorKind, Points, Problem, Real, System};
use std::sync::Arc;

/// Where tracking would take fewer steps than this, it comes before a search of the region.
const QUICK_STEPS: u64 = Budget::UNIT / 4;

impl Runner {
    /// Finds the solutions of the system in the job's `system` or `path`, and certifies them. No
    /// points are read. If `parameters` is a table of several rows under a header, it is a sweep.
    ///
    /// The report's points are the ends of paths. Its answer and its solutions are proved as ever.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn solve(&self, job: &Job) -> Result<Report, Error> {
        if !job.points.is_empty() {
            let cause = "solve reads no points: to finish a list, use `certify --find`";
            return Err(Error::new(cause).of_kind(ErrorKind::Options));
        }
        let (problem, values) = read_unsolved(job, self.registry())?;
        let job = Job {
            name: job.name.clone().or(Some(crate::input::system_name(job))),
            // The system is read already.
            rounded: false,
            parameters: job.parameters.clone().filter(|_| values.is_none()),
            ..job.clone()
        };
        let given = Input::new(problem.system.clone(), Points::default());
        self.solve_problem(&job, given, &problem, values, &Outside::default())
    }

    /// As [`Runner::solve`], for a system in memory.
    ///
    /// ```
    /// use polycert::{Job, Runner, System};
    ///
    /// let system = System::parse("variables: x, y\nx^2 + y^2 - 5\nx*y - 2")?;
    /// let report = Runner::new().solve_system(&Job::default(), system)?;
    /// assert_eq!(report.answer.statement, "Exactly 4 solutions, all nonsingular: 4 real, 2 positive.");
    /// # Ok::<(), polycert::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn solve_system(&self, job: &Job, system: System) -> Result<Report, Error> {
        self.solve_input(job, Input::new(system, Points::default()), None)
    }

    /// As [`Runner::solve_system`], at each row of `values` for the system's parameters. The report
    /// is that of a [`Sweep`](crate::Sweep).
    ///
    /// # Errors
    /// As [`Runner::run`], and if the rows do not fit the parameters.
    pub fn solve_sweep(&self, job: &Job, system: System, values: Points) -> Result<Report, Error> {
        let (given, needed) = (values.dimension(), system.parameters().len());
        if given != needed && !values.is_empty() {
            return Err(Error::new(format!(
                "a row has {given} values, but the system has {needed} parameters"
            )));
        }
        self.solve_input(job, Input::new(system, Points::default()), Some(values))
    }

    /// As [`Runner::solve_system`] or [`Runner::solve_sweep`], with g, links and guards in memory
    /// too. The input's points are not read.
    ///
    /// # Errors
    /// As [`Runner::run`].
    #[doc(hidden)]
    pub fn solve_input(
        &self,
        job: &Job,
        given: Input,
        values: Option<Points>,
    ) -> Result<Report, Error> {
        self.solve_problem(job, given, &Problem::default(), values, &Outside::default())
    }

    /// `problem` tells of the files that the system was read from.
    pub(crate) fn solve_problem(
        &self,
        job: &Job,
        given: Input,
        problem: &Problem,
        values: Option<Points>,
        outside: &Outside,
    ) -> Result<Report, Error> {
        let job = Job {
            name: job.name.clone().or(Some("system".into())),
            is_solve: true,
            sweep: values.is_some(),
            // An instance that the family's paths do not settle has paths of its own.
            find: values.is_some(),
            ..job.clone()
        };
        self.with_threads(&job, |monitor| {
            let solver = Solver {
                runner: self,
                job: &job,
                given: &given,
                problem,
                monitor,
            };
            match &values {
                Some(values) => solver.sweep(values, outside),
                None => solver.single(),
            }
        })
    }
}

struct Solver<'a> {
    runner: &'a Runner,
    job: &'a Job,
    given: &'a Input,
    problem: &'a Problem,
    monitor: &'a Monitor<'a>,
}

impl Solver<'_> {
    fn inputs(&self, job: &Job, points: Points) -> Result<Inputs, Error> {
        let input = Input {
            points,
            ..self.given.clone()
        };
        let mut inputs = Inputs::given(job, self.runner.registry(), input)?;
        inputs.warnings.retain(|warning| warning != NO_POINTS);
        inputs.warnings.splice(..0, self.problem.warnings.clone());
        inputs.files.splice(..0, self.problem.files.clone());
        inputs.solver = self.problem.solver;
        Ok(inputs)
    }

    /// The report of the job on these inputs, saved, if it is `good`.
    fn attempt(
        &self,
        job: &Job,
        inputs: &Inputs,
        good: impl Fn(&Report) -> bool,
    ) -> Result<Option<Report>, Error> {
        self.runner
            .planned(job, inputs, self.monitor, |context, steps| {
                let report = single::run(context, steps)?;
                good(&report)
                    .then(|| self.runner.save(context, report))
                    .transpose()
            })
    }

    fn single(&self) -> Result<Report, Error> {
        let (job, monitor) = (self.job, self.monitor);
        let blank = self.inputs(job, Points::default())?;
        let (square, forecast, is_real) =
            self.runner
                .planned(job, &blank, monitor, |context, steps| {
                    self.runner.announce(context, steps);
                    let square = tracking::square_system(context);
                    let forecast = square.as_ref().map(|g| tracking::forecast(context, g));
                    Ok((
                        square,
                        forecast.unwrap_or_default(),
                        context.conditions.real,
                    ))
                })?;
        // A search gets as much as the paths would take, so a wrong choice costs twice at most.
        if square.is_none() || (is_real && forecast.1 > QUICK_STEPS) {
            let searching = Job {
                search_steps: square.as_ref().map(|_| forecast.1),
                ..job.clone()
            };
            let is_final = |report: &Report| square.is_none() || report.answer.is_exact();
            if let Some(report) = self.attempt(&searching, &blank, is_final)? {
                return Ok(report);
            }
        }
        let square = square.expect("without one the search is final");
        let (warning, found) = self.runner.planned(job, &blank, monitor, |context, _| {
            let warning = tracking::warn_if_hopeless(context, forecast);
            Ok((warning, tracking::track(context, &square, &[], None)))
        })?;
        let mut inputs = self.inputs(job, found.points)?;
        inputs
            .warnings
            .extend(warning.map(|warning| warning.to_string()));
        inputs.paths = Some(found.paths);
        // A projective list gets a chart of its own, which the equations of that g do not have.
        let is_chosen = blank.g.is_none() && !Arc::ptr_eq(&square, &blank.f) && !blank.projective;
        inputs.g = inputs.g.or(is_chosen.then_some(square));
        self.decide(&inputs)
    }

    /// The roots of a g are decided exactly; or, if that leaves some, by counting the excess roots.
    fn decide(&self, inputs: &Inputs) -> Result<Report, Error> {
        let job = self.job;
        let is_last = inputs.g.is_none() || !job.algorithm.is_empty() || job.excess.is_some();
        let is_decided = |report: &Report| {
            let table = &report.algorithms[0].points;
            is_last
                || table
                    .root_rows()
                    .all(|row| table.status(row) != Status::Pending)
        };
        if let Some(report) = self.attempt(job, inputs, is_decided)? {
            return Ok(report);
        }
        let counting = Job {
            algorithm: vec![Algorithm::All],
            is_algorithm_implied: true,
            excess: Some(Excess::Groebner),
            ..job.clone()
        };
        let report = self.attempt(&counting, inputs, |_| true)?;
        Ok(report.expect("any report is good"))
    }

    fn sweep(&self, values: &Points, outside: &Outside) -> Result<Report, Error> {
        let whole = Job {
            instance: None,
            certificate: None,
            describe: false,
            output: None,
            output_format: None,
            ..self.job.clone()
        };
        let blank = self.inputs(&whole, Points::default())?;
        let found = self
            .runner
            .planned(&whole, &blank, self.monitor, |context, _| {
                let square = tracking::square_system(context);
                Ok(square.map(|square| tracking::track_sweep(context, &square, values)))
            })?;
        let (found, unknowns) = (found.unwrap_or_default(), blank.f.variables().len());
        // An instance with no root still needs a row.
        let nowhere = vec![Complex::new(Real::from(f64::NAN), 0.0.into()); unknowns];
        let mut rows = Vec::new();
        for (index, own) in values.rows().enumerate() {
            let ends = found.get(index).map(|found| &found.points);
            let ends = ends.filter(|points| !points.is_empty());
            let each = (ends.iter().flat_map(|points| points.rows()))
                .chain(ends.is_none().then_some(&nowhere[..]));
            each.for_each(|end| rows.extend(end.iter().chain(own).cloned()));
        }
        let points = Points::new(unknowns + blank.f.parameters().len(), rows);
        let mut inputs = self.inputs(self.job, points.unwrap_or_default())?;
        inputs.paths = found
            .iter()
            .map(|found| found.paths)
            .reduce(|all, own| Paths {
                tracked: all.tracked + own.tracked,
                diverged: all.diverged + own.diverged,
                failed: all.failed + own.failed,
                left: all.left.saturating_add(own.left),
                ..all
            });
        (self.runner).certify(self.job, &inputs, outside, self.monitor)
    }
}
