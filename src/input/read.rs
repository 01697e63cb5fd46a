//! Reads a job's files and checks that they fit together.

use super::instances::swept;
use super::{Input, Inputs, chart};
use crate::{Error, ErrorKind, Job};
use polycert_adapters::{Builder, Node, Points, Problem, Registry, Request, Sweeping, System};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const NO_POINTS: &str = "the list holds no points";

impl Inputs {
    /// Reads the job. A witness set gives one result for each dimension.
    pub fn read(job: &Job, registry: &Registry) -> Result<Vec<Self>, Error> {
        let mut reader = Reader {
            job,
            registry,
            held: Held::default(),
            is_sweep: job.sweep,
            files: Vec::new(),
            warnings: Vec::new(),
        };
        let (f, problems) = reader.main_files()?;
        let assemble = |problem: Problem| {
            let mut reader = reader.clone();
            reader.note(&problem);
            let name = job.name.clone().unwrap_or_else(|| default_name(job));
            let name = problem
                .label
                .iter()
                .fold(name, |name, label| format!("{name} ({label})"));
            let mut inputs = reader.assemble(name, f.as_ref(), problem.system, problem.points)?;
            inputs.solver = problem.solver;
            Ok(inputs)
        };
        problems.into_iter().map(assemble).collect()
    }

    /// Takes what is given, and reads the job's other files.
    pub fn given(job: &Job, registry: &Registry, input: Input) -> Result<Self, Error> {
        let (f, points) = (input.system, input.points);
        let check_values = |system: &System| match job.sweep {
            true => Ok(()),
            false => require_values(system),
        };
        if job.sweep && f.parameters().is_empty() {
            return Err(Error::new("a sweep needs a system with parameters"));
        }
        check_values(&f)?;
        check_dimension(&f, &points)?;
        if job.rounded {
            return Err(Error::new(
                "`rounded` needs the system's text: give a file, or read the text with System::parse_rounded",
            ));
        }
        let like_f = |name: &str, system: &System| {
            let fitted = check_values(system).and_then(|()| reordered(system, &f, None));
            fitted.map_err(|error| Error::new(format!("{name}: {error}")))
        };
        let optional =
            |name, system: Option<System>| system.map(|system| like_f(name, &system)).transpose();
        let second = input.second_square.map(|(system, points)| {
            let fitted = like_f("the second subsystem", &system)?;
            check_dimension(&system, &points)?;
            Ok::<_, Error>((fitted, permuted(points.rows(), &positions(&system, &f)?)))
        });
        let mut reader = Reader {
            job,
            registry,
            held: Held {
                second: second.transpose()?,
                link: optional("the linked equations", input.link)?,
                nonzero: optional("the nonzero polynomials", input.nonzero)?,
            },
            is_sweep: job.sweep,
            files: Vec::new(),
            warnings: Vec::new(),
        };
        let name = job.name.clone().unwrap_or_else(|| "points".into());
        let g = optional("the subsystem", input.square)?;
        match reader.held_or_read(g, job.square.as_deref(), &f)? {
            Some(g) => reader.assemble(name, Some(&f), g, points),
            None => reader.assemble(name, None, f, points),
        }
    }
}

fn check_dimension(system: &System, points: &Points) -> Result<(), Error> {
    let (dimension, unknowns) = (points.dimension(), system.variables().len());
    let parameters = system.parameters().len();
    if dimension != unknowns + parameters && !points.is_empty() {
        let more = match parameters {
            0 => String::new(),
            _ => format!(", whose values come first, and {parameters} parameters"),
        };
        return Err(Error::new(format!(
            "the points have {dimension} coordinates, but the system has {unknowns} unknowns{more}"
        )));
    }
    Ok(())
}

/// The request for a job's points, read with `system`.
pub fn request(job: &Job, system: Option<&PathBuf>) -> Request {
    let mut request = Request::default();
    request.path = job
        .path
        .clone()
        .or_else(|| job.points.is_empty().then(|| ".".into()));
    request.system = system.cloned();
    request.points = job.points.clone();
    request.parameters = job.parameters.clone();
    request.format = job.format.clone();
    request.system_name = job.system_name.clone();
    request.rounded = job.rounded;
    request
}

/// The system of a job that reads no points. If it is a sweep, the system keeps its parameters, and
/// has a row of values for each instance.
pub fn read_unsolved(job: &Job, registry: &Registry) -> Result<(Problem, Option<Points>), Error> {
    let mut request = request(job, job.system.as_ref());
    request.sweeping = match job.sweep {
        true => Sweeping::Always,
        false => Sweeping::IfNamed,
    };
    registry.load_unsolved(&request)
}

/// The name of such a job.
pub fn system_name(job: &Job) -> String {
    let path = job.system.as_ref().or(job.path.as_ref());
    path.map_or("system".into(), |path| path.display().to_string())
}

/// What was given in place of a file, with the variables in the order of f's.
#[derive(Clone, Default)]
struct Held {
    second: Option<(System, Points)>,
    link: Option<System>,
    nonzero: Option<System>,
}

#[derive(Clone)]
struct Reader<'a> {
    job: &'a Job,
    registry: &'a Registry,
    held: Held,
    /// Whether the systems keep their parameters.
    is_sweep: bool,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl Reader<'_> {
    fn note(&mut self, problem: &Problem) {
        append_new(&mut self.files, &problem.files);
        append_new(&mut self.warnings, &problem.warnings);
    }

    /// The options that say how to read a system are those of f.
    fn system(&mut self, path: &Path, is_f: bool) -> Result<System, Error> {
        let mut request = request(self.job, Some(&path.to_owned()));
        if !is_f {
            (request.format, request.system_name) = (None, None);
        }
        if self.is_sweep {
            request.sweeping = Sweeping::Always;
        }
        let problem = self.registry.load_system(&request)?;
        self.note(&problem);
        if !self.is_sweep {
            require_values(&problem.system)
                .map_err(|error| located(Some(path), error.to_string()))?;
        }
        Ok(problem.system)
    }

    /// The points with the system that the solver solved, which tell whether the job is a sweep.
    fn solved(&mut self, mut request: Request) -> Result<Vec<Problem>, Error> {
        request.sweeping = match self.job.sweep {
            true => Sweeping::Always,
            false => Sweeping::IfNamed,
        };
        let problems = self.registry.load(&request)?;
        self.is_sweep = (problems.iter()).any(|problem| !problem.system.parameters().is_empty());
        Ok(problems)
    }

    /// The held system, or else that of the file with its variables in the order of `model`'s.
    fn held_or_read(
        &mut self,
        held: Option<System>,
        path: Option<&Path>,
        model: &System,
    ) -> Result<Option<System>, Error> {
        match (held, path) {
            (None, Some(path)) => {
                reordered(&self.system(path, false)?, model, Some(path)).map(Some)
            }
            (held, _) => Ok(held),
        }
    }

    /// The points with the system that the solver solved, and f if that system is only g.
    fn main_files(&mut self) -> Result<(Option<System>, Vec<Problem>), Error> {
        let job = self.job;
        if job.square.is_some() {
            let Some(f) = &job.system else {
                return Err(Error::new(
                    "--square needs --system, the system that it is a subsystem of",
                ));
            };
            let mut request = request(job, job.square.as_ref());
            (request.format, request.system_name) = (None, None);
            if job.points.is_empty() && job.path.is_none() {
                request.path = request.system.take();
            }
            let problems = self.solved(request)?;
            return Ok((Some(self.system(f, true)?), problems));
        }
        if let (Some(f), Some(_)) = (&job.system, job.path.as_ref().filter(|path| path.is_dir()))
            // A pipe cannot be read twice.
            && (f.is_file() || f.is_dir())
            && !job.sweep
        {
            let system = self.clone().system(f, true);
            let mut run = request(job, None);
            run.system_name = None;
            if system.is_ok_and(|system| surplus(&system) > 0)
                && let Ok(own) = self.registry.load(&run)
                && own.iter().all(|problem| surplus(&problem.system) == 0)
            {
                return Ok((Some(self.system(f, true)?), own));
            }
        }
        Ok((None, self.solved(request(job, job.system.as_ref()))?))
    }

    /// `solved` is the system that the points are listed for: g if `f` is given, and else f.
    fn assemble(
        &mut self,
        name: String,
        f: Option<&System>,
        solved: System,
        points: Points,
    ) -> Result<Inputs, Error> {
        let job = self.job;
        let held = std::mem::take(&mut self.held);
        if self.is_sweep && (held.second.is_some() || job.second_square.is_some()) {
            let cause = "two-squares cannot be used in a sweep";
            return Err(Error::new(cause).of_kind(ErrorKind::Options));
        }
        let second = match (held.second, &job.second_square) {
            (None, Some(path)) => Some(self.second(path, &solved)?),
            (held, _) => held.map(|(system, points)| (Arc::new(system), Arc::new(points))),
        };
        let link = self.held_or_read(held.link, job.link.as_deref(), &solved)?;
        let link = link.map(|h| self.blocks(h)).transpose()?;
        let nonzero = self.held_or_read(held.nonzero, job.nonzero.as_deref(), &solved)?;
        let (f, g) = match f {
            Some(f) => (reordered(f, &solved, job.system.as_deref())?, Some(solved)),
            None => (solved, None),
        };
        let mut inputs = Inputs {
            name,
            g: g.map(Arc::new),
            second,
            link,
            nonzero: nonzero.map(Arc::new),
            files: std::mem::take(&mut self.files),
            warnings: std::mem::take(&mut self.warnings),
            ..Inputs::new(f, points)
        };
        inputs.gather_conditions()?;
        if let Some(name) = inputs.f.real_function()
            && inputs.points.rows().any(|row| !super::are_real(row))
        {
            inputs.warnings.push(format!(
                "`{name}` is for real numbers: a row that is not real is judged with it continued from each half of the real line, so abs(p) is ±p"
            ));
        }
        if self.is_sweep || job.instance.is_some() {
            inputs = swept(job, inputs)?;
        }
        chart::apply(&mut inputs)?;
        check_shapes(job, &inputs)?;
        if inputs.points.is_empty() {
            inputs.warnings.push(NO_POINTS.into());
        }
        Ok(inputs)
    }

    fn second(&mut self, path: &Path, model: &System) -> Result<(Arc<System>, Arc<Points>), Error> {
        let mut request = Request::default();
        request.points = self.job.second_points.clone();
        request.parameters = self.job.parameters.clone();
        match (path.is_dir(), request.points.is_empty()) {
            (true, _) => request.path = Some(path.into()),
            (false, false) => request.system = Some(path.into()),
            (false, true) => {
                return Err(Error::new(
                    "the algorithm two-squares needs --second-points",
                ));
            }
        }
        let Ok([problem]) = <[Problem; 1]>::try_from(self.registry.load(&request)?) else {
            return Err(Error::in_file(
                path,
                "this is a witness set, not the roots of a square system",
            ));
        };
        self.note(&problem);
        let system = reordered(&problem.system, model, Some(path))?;
        let order = positions(&problem.system, model)?;
        Ok((
            Arc::new(system),
            Arc::new(permuted(problem.points.rows(), &order)),
        ))
    }

    fn blocks(&self, h: System) -> Result<(Arc<System>, Vec<Range<usize>>), Error> {
        let count = h.equations().len();
        let sizes = if self.job.blocks.is_empty() {
            &[count][..]
        } else {
            &self.job.blocks
        };
        let total = sizes
            .iter()
            .fold(0, |sum: usize, &size| sum.saturating_add(size));
        if total != count || sizes.contains(&0) {
            let cause = format!(
                "--blocks must be positive sizes that add up to the {count} linked equations; they add up to {total}"
            );
            return Err(located(self.job.link.as_deref(), cause).of_kind(ErrorKind::Options));
        }
        let ends = sizes.iter().scan(0, |end, size| {
            *end += size;
            Some(*end - size..*end)
        });
        Ok((Arc::new(h), ends.collect()))
    }
}

/// The points whose coordinate k is coordinate `order[k]` of each row.
pub fn permuted<'a>(
    rows: impl Iterator<Item = &'a [num_complex::Complex<polycert_adapters::Real>]>,
    order: &[usize],
) -> Points {
    let coordinates = rows.flat_map(|row| order.iter().map(move |&k| row[k].clone()));
    Points::new(order.len(), coordinates.collect()).unwrap_or_default()
}

fn append_new<T: Clone + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}

fn located(path: Option<&Path>, cause: String) -> Error {
    match path {
        Some(path) => Error::in_file(path, cause),
        None => Error::new(cause),
    }
}

/// The system with the variables and the parameters of `model`.
fn reordered(system: &System, model: &System, path: Option<&Path>) -> Result<System, Error> {
    system
        .with_variables(model.variables())
        .and_then(|system| system.with_parameter_names(model.parameters()))
        .map_err(|error| located(path, error.to_string()))
}

/// Where each variable of `model` is among those of `system`. A solver may have respelled the
/// names, so they are matched as [`reordered`] does it, by reordering a list of them.
fn positions(system: &System, model: &System) -> Result<Vec<usize>, Error> {
    let mut list = Builder::new();
    for name in system.variables() {
        let variable = list.variable(name);
        list.equation(variable);
    }
    let list = list.finish().map_err(|e| Error::new(e.to_string()))?;
    let list = reordered(&list, model, None)?;
    let mut order = vec![0; list.equations().len()];
    for (old, id) in list.equations().iter().enumerate() {
        if let Node::Variable(new) = list.nodes()[id.index()] {
            order[new as usize] = old;
        }
    }
    Ok(order)
}

pub fn require_values(system: &System) -> Result<(), Error> {
    match system.parameters() {
        [] => Ok(()),
        names => Err(Error::new(format!(
            "the parameters {} have no values: give --parameters",
            names.join(", ")
        ))),
    }
}

/// Equations less unknowns, where a projective group has one unknown fewer than names.
fn surplus(system: &System) -> isize {
    let charts = system
        .groups()
        .iter()
        .filter(|group| group.projective)
        .count();
    (system.equations().len() + charts) as isize - system.variables().len() as isize
}

fn check_shapes(job: &Job, inputs: &Inputs) -> Result<(), Error> {
    let shape = |system: &System| {
        format!(
            "{} equations in {} unknowns",
            system.equations().len(),
            system.variables().len()
        )
    };
    let f_file = job
        .system
        .as_deref()
        .or(inputs.files.first().map(PathBuf::as_path));
    if inputs.f.variables().is_empty() {
        return Err(located(f_file, "the system has no unknowns".into()));
    }
    if surplus(&inputs.f) < 0 {
        let cause = format!(
            "too few equations: with {} no solution is isolated. Add the slice or chart that the solver used",
            shape(&inputs.f)
        );
        return Err(located(f_file, cause));
    }
    let second = inputs.second.as_ref().map(|second| &second.0);
    for (system, path) in [
        (inputs.g.as_ref(), &job.square),
        (second, &job.second_square),
    ] {
        if let Some(system) = system.filter(|system| surplus(system) != 0) {
            return Err(located(
                path.as_deref(),
                format!("the subsystem is not square: it has {}", shape(system)),
            ));
        }
    }
    match &inputs.link {
        Some((h, _)) if surplus(h) > 0 => Err(located(
            job.link.as_deref(),
            format!(
                "there are more linked equations than g has equations: {}",
                shape(h)
            ),
        )),
        _ => Ok(()),
    }
}

/// The run folder's name, or the points file's with its folder's.
fn default_name(job: &Job) -> String {
    let path = job
        .path
        .as_ref()
        .or(job.points.first())
        .or(job.square.as_ref());
    let path = path.map_or(Path::new("."), PathBuf::as_path);
    let full = path.canonicalize().unwrap_or_else(|_| path.into());
    let parts: Vec<_> = full
        .iter()
        .rev()
        .take(if full.is_dir() { 1 } else { 2 })
        .collect();
    parts
        .into_iter()
        .rev()
        .collect::<PathBuf>()
        .display()
        .to_string()
}
