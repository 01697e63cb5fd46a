//! The one job runner. The command, the hook, the daemon and the dashboard all use it.

use crate::count::options::CountOptions;
use crate::count::summary::{Counts, Summary};
use crate::export::{self, save};
use crate::input::{Input, Inputs, require_values, squared_up};
use crate::options::{Algorithm, Job, Task};
use crate::results::claims::Warning;
use crate::results::{AlgorithmReport, Cancel, Event, Report};
use crate::run::context::Context;
use crate::run::monitor::{Listener, Monitor};
use crate::run::outside::Outside;
use crate::run::plan::{self, Step};
use crate::run::{diagnose, scales, single, sweep};
use crate::{Error, ErrorKind, Verification, verify, witness};
use polycert_adapters::{Points, Registry, System};
use polycert_check::command;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Runs jobs.
#[derive(Clone)]
pub struct Runner {
    registry: Registry,
    listener: Option<Arc<Listener>>,
    cancel: Cancel,
    keeps_certificates: bool,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            registry: Registry::builtin(),
            listener: None,
            cancel: Cancel::default(),
            keeps_certificates: false,
        }
    }
}

impl Runner {
    /// A runner with the built-in adapters, and no listener.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads files with these adapters.
    #[must_use]
    pub fn with_registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    /// Tells `listener` of every event.
    #[must_use]
    pub fn with_listener(self, listener: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(Arc::new(listener)),
            ..self
        }
    }

    /// Stops when `cancel` is set.
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Makes a certificate for every report but that of a sweep, and keeps it in [`Report::certificate`].
    #[must_use]
    pub fn with_certificates(self) -> Self {
        Self {
            keeps_certificates: true,
            ..self
        }
    }

    /// Reads a job's files, certifies, and writes the files that it asks for. There is one
    /// report, or one for each dimension of a witness set.
    ///
    /// # Errors
    /// On bad options, unreadable input, a file that cannot be written, or cancellation.
    pub fn run(&self, job: &Job) -> Result<Vec<Report>, Error> {
        if job.is_solve {
            return Ok(vec![self.solve(job)?]);
        }
        let job = &squared_up::redirect(job);
        self.with_threads(job, |monitor| {
            let all = monitor.timed("read", || Inputs::read(job, &self.registry))?;
            let several = all.len() > 1;
            let part = |(index, inputs): (usize, Inputs)| {
                let mut job = job.clone();
                job.output_paths()
                    .filter(|path| several && !save::is_standard(path))
                    .for_each(|path| *path = numbered(path, index + 1));
                self.certify(&job, &inputs, &Outside::default(), monitor)
            };
            all.into_iter().enumerate().map(part).collect()
        })
    }

    /// As [`Runner::run`], with f and the points given in place of the job's `path`, `system` and `points`.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn run_on(&self, job: &Job, system: System, points: Points) -> Result<Report, Error> {
        self.run_input(job, Input::new(system, points))
    }

    /// As [`Runner::run_on`], with g, g′, links and guards in memory too.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn run_input(&self, job: &Job, input: Input) -> Result<Report, Error> {
        self.with_threads(job, |monitor| {
            let inputs = monitor.timed("read", || Inputs::given(job, &self.registry, input))?;
            self.certify(job, &inputs, &Outside::default(), monitor)
        })
    }

    /// Bounds and counts the solutions of f and of g, and the excess roots of g. It needs no points.
    /// Of the job's options, `budget`, `map_degree` and `threads` apply.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn count(&self, job: &Job, input: Input) -> Result<Counts, Error> {
        self.count_with(job, input, &CountOptions::default())
    }

    /// As [`Runner::count`], by the chosen methods.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn count_with(
        &self,
        job: &Job,
        input: Input,
        options: &CountOptions,
    ) -> Result<Counts, Error> {
        let CountOptions {
            bounds,
            groups,
            excess,
        } = options;
        self.with_threads(job, |monitor| {
            let inputs = Inputs::given(job, &self.registry, input)?;
            let summary =
                Summary::new(job, inputs, bounds, excess, groups, monitor).map_err(of_options)?;
            monitor.check_cancelled().map(|()| Counts(summary))
        })
    }

    /// Checks a saved certificate, with code that shares no numerics with the prover. `budget` is
    /// as [`Job::budget`]. A certificate that does not check is not an error: ask
    /// [`Verification::is_valid`].
    ///
    /// # Errors
    /// If the file is not a readable certificate of a known version, or on cancellation.
    pub fn verify(&self, certificate: &Path, budget: Option<u32>) -> Result<Verification, Error> {
        let monitor = Monitor::new(self.listener.as_deref(), &self.cancel);
        command::check_file(certificate, checking_steps(budget), &monitor)
            .map_err(|error| self.or_cancelled(error))
    }

    /// As [`Runner::verify`], for a certificate in memory. With a `system`, it is valid only if it is
    /// about that system.
    ///
    /// # Errors
    /// If the bytes are not a certificate of a known version, or on cancellation.
    pub fn verify_bytes(
        &self,
        certificate: &[u8],
        system: Option<&System>,
        budget: Option<u32>,
    ) -> Result<Verification, Error> {
        system.map(require_values).transpose()?;
        let steps = checking_steps(budget);
        let monitor = Monitor::new(self.listener.as_deref(), &self.cancel);
        let checked = verify::check(certificate, steps, &monitor);
        let verification = checked.map_err(|error| self.or_cancelled(error))?;
        Ok(match system {
            Some(system) => verification.about(system, "the given system", steps),
            None => verification,
        })
    }

    /// Whatever fails once the job is cancelled has failed for that reason.
    fn or_cancelled(&self, error: Error) -> Error {
        match self.cancel.is_cancelled() {
            true => error.of_kind(ErrorKind::Cancelled),
            false => error,
        }
    }

    pub(crate) fn with_threads<T: Send>(
        &self,
        job: &Job,
        work: impl FnOnce(&Monitor) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let monitor = Monitor::new(self.listener.as_deref(), &self.cancel);
        job.on_threads(|| work(&monitor).map_err(|error| self.or_cancelled(error)))
    }

    pub(crate) fn registry(&self) -> &Registry {
        &self.registry
    }

    pub(crate) fn certify(
        &self,
        job: &Job,
        inputs: &Inputs,
        outside: &Outside,
        monitor: &Monitor,
    ) -> Result<Report, Error> {
        self.planned(job, inputs, monitor, |context, steps| {
            let context = &context.beside(outside);
            self.announce(context, steps);
            let report = match &inputs.instances {
                Some(instances) => sweep::run(context, instances, steps)?,
                None => single::run(context, steps)?,
            };
            self.save(context, report)
        })
    }

    /// Checks the job's options against its inputs, and runs `work` with its algorithms.
    pub(crate) fn planned<T>(
        &self,
        job: &Job,
        inputs: &Inputs,
        monitor: &Monitor,
        work: impl FnOnce(&Context, &[(Algorithm, Step)]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut job = job.clone();
        // With all the algorithms, each instance of a sweep would be run alone.
        if job.is_algorithm_implied && inputs.instances.is_some() {
            job.algorithm.clear();
        }
        job.conditions = inputs.conditions_with(&job.conditions);
        let job = &job;
        plan::check_sweep(job, inputs).map_err(of_options)?;
        let steps = plan::steps(job, inputs).map_err(of_options)?;
        let conditions = plan::conditions(job, inputs).map_err(of_options)?;
        for path in job.clone().output_paths() {
            save::check_destination(path, &inputs.files)?;
        }
        Context::run(job, inputs, conditions, monitor, |context| {
            work(context, &steps)
        })
    }

    /// Tells the listener what has been read.
    pub(crate) fn announce(&self, context: &Context, steps: &[(Algorithm, Step)]) {
        let Context {
            job,
            inputs,
            monitor,
            ..
        } = *context;
        monitor.send(Event::Started {
            name: inputs.name.clone(),
            rows: inputs.points.len(),
            algorithms: steps.iter().map(|step| step.0).collect(),
            files: inputs.files.clone(),
        });
        inputs
            .warnings
            .iter()
            .for_each(|warning| monitor.send(Event::Warning(warning.clone())));
        if inputs.instances.is_none() {
            let (answer, evidence) = Default::default();
            let blank = Report::new(job, inputs, Vec::new(), answer, evidence);
            monitor.send(Event::Read(Arc::new(blank)));
        }
    }

    /// Writes the files that the job asks for, and adds the warnings and the certificate.
    pub(crate) fn save(&self, context: &Context, report: Report) -> Result<Report, Error> {
        let Context {
            job,
            inputs,
            monitor,
            ..
        } = *context;
        let mut warnings = inputs.warnings.clone();
        let mut warn = |warning: Warning| {
            monitor.send(Event::Warning(warning.to_string()));
            warnings.push(warning.to_string());
        };
        // The join of a sweep's parts names these, by their numbers in the whole sweep.
        let whole = (report.sweep.as_ref()).filter(|_| context.outside.totals.is_none());
        let tolerance = (-context.settings.tolerance.bits()).exp2();
        let far = |best: &AlgorithmReport| scales::far_coordinates(&best.points, inputs, tolerance);
        let signs = [
            whole.and_then(|sweep| sweep.refuted()),
            (!job.is_solve && is_all_rejected(&report))
                .then(|| diagnose::diagnose(context, &self.registry)),
            report.best().filter(|_| !job.is_solve).and_then(far),
        ];
        signs.into_iter().flatten().for_each(&mut warn);
        monitor.timed("write", || export::save(job, &report))?;
        let mut certificate = Ok(None);
        if (job.certificate.is_some() || self.keeps_certificates) && report.sweep.is_none() {
            let written = monitor.timed("certificate", || witness::write(context, &report));
            certificate = written.map(|(bytes, flaws)| {
                flaws.into_iter().for_each(warn);
                bytes.filter(|_| self.keeps_certificates)
            });
        }
        let mut report = Report {
            warnings,
            timings: monitor.take_timings(),
            ..report
        };
        match certificate {
            Ok(certificate) => Ok(Report {
                certificate,
                ..report
            }),
            Err(error) => {
                monitor.check_cancelled()?;
                report.warnings.push(error.to_string());
                report.lacks_certificate = true;
                monitor.send(Event::Unsaved(Arc::new(report)));
                Err(error)
            }
        }
    }
}

fn checking_steps(budget: Option<u32>) -> u64 {
    let job = Job {
        budget,
        ..Job::default()
    };
    job.effort().steps(Task::Proof)
}

pub(crate) fn of_options(error: Error) -> Error {
    error.of_kind(ErrorKind::Options)
}

/// Whether nothing is certified and every row is rejected, but for a few that may be pending.
fn is_all_rejected(report: &Report) -> bool {
    let rows = report.points.len();
    report
        .algorithms
        .iter()
        .all(|a| a.certified == 0 && a.refuted.is_none())
        && report
            .algorithms
            .iter()
            .any(|a| a.rejected > 0 && a.pending <= rows / 10)
}

/// `name.ext` as `name-2.ext`.
fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
