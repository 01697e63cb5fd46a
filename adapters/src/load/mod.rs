//! From a request to problems: finds the files, reads them and fits them together.

mod folder;
mod registry;
mod run;
mod survey;

pub use folder::{Request, Sweeping};
pub use registry::Registry;

use crate::formats::bertini;
use crate::model::Slice;
use crate::syntax::names;
use crate::syntax::number::balls;
use crate::wording::printable;
use crate::{
    Adapter, Builder, Contents, Error, Gaussian, Holds, ModelError, Node, NodeId, Points, Real,
    Solver, Source, System, Wanted,
};
use folder::Found;
use num_complex::Complex;
use num_traits::Zero;
use registry::run;
use std::path::{Path, PathBuf};

/// A system with its listed points.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Problem {
    /// What tells it from the request's other problems, such as `dimension 2`.
    pub label: Option<String>,
    /// The system. After [`Registry::load`] it has no parameters.
    pub system: System,
    /// The points, with a coordinate for each variable.
    pub points: Points,
    /// Every file that was used, the system's first.
    pub files: Vec<PathBuf>,
    /// The names of the adapters that read them, in the same order and without repeats.
    pub formats: Vec<String>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The syntax that suits the points' owner.
    pub solver: Solver,
}

impl Registry {
    /// Reads a job's files. There is one problem, or for witness data one for each dimension.
    ///
    /// # Errors
    /// If a file is missing, unfinished or invalid, or if the files do not fit together.
    pub fn load(&self, request: &Request) -> Result<Vec<Problem>, Error> {
        let mut loader = Loader::new(self, request)?;
        let found = folder::resolve(self, request)?;
        let mut own = loader.system(&found)?;
        let symbolic = own.system.take().unwrap_or_default();
        let mut system =
            loader.substitute(&symbolic, &mut own, &found, request.parameters.as_deref())?;
        if let Some(file) = request
            .parameters
            .as_ref()
            .filter(|_| symbolic.parameters().is_empty())
        {
            loader.warn(file, "not used, since the system has no parameters");
        }
        if request.sweeping == Sweeping::Always {
            if system.parameters().is_empty() {
                let cause = "--sweep needs a system with parameters";
                return Err(Error::in_file(&found.system, cause));
            }
            let lists = loader.points(&found, &system.in_all_names()?, own)?;
            return loader.sweep(system, lists);
        }
        let lists = loader.points(&found, &system, own)?;
        if request.parameters.is_none() && system.parameters().is_empty() {
            check_one_instance(&symbolic, &lists)?;
        }
        if !system.parameters().is_empty() {
            if request.sweeping == Sweeping::IfNamed && lists.iter().all(|list| list.1.is_sweep) {
                return loader.sweep(system, lists);
            }
            // Some lists carry the parameters at which they were solved.
            let [
                (
                    file,
                    Contents {
                        parameters: Some(values),
                        ..
                    },
                ),
            ] = &lists[..]
            else {
                return Err(no_values(&system, &found.system));
            };
            system = system
                .with_parameters(values)
                .map_err(|error| error.or_in(file))?;
        }
        loader.finish()?;
        loader.assemble(system, lists)
    }

    /// Reads a system from a file or a run folder, as a problem with no points.
    ///
    /// Parameters are substituted if values are given or implied, and otherwise stay symbolic.
    ///
    /// # Errors
    /// If a file is missing or invalid, or if the values do not fit the parameters.
    pub fn read_system(
        &self,
        path: impl AsRef<Path>,
        parameters: Option<&Path>,
        format: Option<&str>,
    ) -> Result<Problem, Error> {
        self.load_system(&Request {
            system: Some(path.as_ref().to_owned()),
            parameters: parameters.map(Path::to_owned),
            format: format.map(str::to_owned),
            ..Request::default()
        })
    }

    /// As [`Registry::read_system`], for the system of a request, or else that of its path.
    ///
    /// # Errors
    /// As [`Registry::read_system`].
    pub fn load_system(&self, request: &Request) -> Result<Problem, Error> {
        let mut loader = Loader::new(self, request)?;
        let path = request.system.as_deref().or(request.path.as_deref());
        let parameters = request.parameters.as_deref();
        let found = Found {
            system: folder::system_file(self, path.unwrap_or(Path::new(".")))?,
            ..Found::default()
        };
        let mut own = loader.system(&found)?;
        let symbolic = own.system.take().unwrap_or_default();
        let system = loader.substitute(&symbolic, &mut own, &found, parameters)?;
        loader.finish()?;
        Ok(Problem {
            points: no_points(&system),
            system,
            ..loader.problem
        })
    }

    /// As [`Registry::load_system`]. But if the request's parameters are a table of several rows under
    /// a header, or it is always a sweep, the parameters stay symbolic and the rows are returned too.
    ///
    /// # Errors
    /// As [`Registry::read_system`].
    #[doc(hidden)]
    pub fn load_unsolved(&self, request: &Request) -> Result<(Problem, Option<Points>), Error> {
        let is_told = request.sweeping == Sweeping::Always;
        let Some(file) = &request.parameters else {
            return match is_told {
                true => Err(Error::new(
                    "--sweep needs a table of values, with --parameters",
                )),
                false => Ok((self.load_system(request)?, None)),
            };
        };
        let symbolic = Request {
            sweeping: Sweeping::Always,
            ..request.clone()
        };
        let problem = self.load_system(&symbolic)?;
        let (system, mut loader) = (problem.system.clone(), Loader::new(self, request)?);
        (loader.problem, loader.forced) = (problem, None);
        if system.parameters().is_empty() {
            loader.warn(file, "not used, since the system has no parameters");
            return Ok((loader.problem, None));
        }
        let mut contents = loader.read(file, Wanted::Parameters(&system))?;
        let is_table = contents.coordinates.is_some()
            && (contents.points.as_ref()).is_some_and(|rows| rows.len() > 1);
        if is_told && contents.coordinates.is_none() {
            let cause = "a table of values for a sweep needs a header that names the parameters";
            return Err(Error::in_file(file, cause));
        }
        if is_told || is_table {
            let rows = in_order(&mut contents, file, &system)?;
            return Ok((loader.problem, Some(rows)));
        }
        let system = system.with_values(&values(contents, file, &system)?, parameter);
        loader.problem.system = system.map_err(|error| error.or_in(file))?;
        Ok((loader.problem, None))
    }
}

fn no_points(system: &System) -> Points {
    Points::new(system.variables().len(), Vec::new()).unwrap_or_default()
}

/// Values that nobody asked for must not be taken for those of a table that has its own.
fn check_one_instance(symbolic: &System, lists: &[(PathBuf, Contents)]) -> Result<(), Error> {
    for (file, list) in lists {
        if let Some(name) = (list.varying.iter()).find(|name| symbolic.parameters().contains(name))
        {
            let cause = format!(
                "the column `{name}` has several values for a parameter that has one already: \
                 take them with --sweep, or name the one with --parameters FILE"
            );
            return Err(Error::in_file(file, cause));
        }
    }
    Ok(())
}

fn no_values(system: &System, file: &Path) -> Error {
    let (number, names) = (system.parameters().len(), crate::list(system.parameters()));
    let cause = format!(
        "the system has {} with no value ({names}); give the values with --parameters FILE, \
         or list them in each row, under a header that names them or with --sweep",
        crate::count(number, "parameter"),
    );
    Error::in_file(file, cause)
}

/// Reads the files of one request, and gathers what is said about them.
struct Loader<'a> {
    registry: &'a Registry,
    forced: Option<&'a dyn Adapter>,
    /// Whether the forced adapter has read a file, or else its first refusal.
    forced_result: Option<Result<(), Error>>,
    system_name: Option<&'a str>,
    rounded: bool,
    sweeping: Sweeping,
    problem: Problem,
}

impl<'a> Loader<'a> {
    fn new(registry: &'a Registry, request: &'a Request) -> Result<Self, Error> {
        let format = request.format.as_deref();
        Ok(Self {
            registry,
            forced: format.map(|name| registry.named(name)).transpose()?,
            forced_result: None,
            system_name: request.system_name.as_deref(),
            rounded: request.rounded,
            sweeping: request.sweeping,
            problem: Problem::default(),
        })
    }

    fn warn(&mut self, file: &Path, warning: &str) {
        self.problem
            .warnings
            .push(format!("{}: {warning}", printable(&file.to_string_lossy())));
    }

    fn note(&mut self, file: &Path, contents: &mut Contents) {
        for warning in std::mem::take(&mut contents.warnings) {
            self.warn(file, &warning);
        }
        let own = Some(file.to_owned()).filter(|file| !file.is_dir());
        for used in own.into_iter().chain(contents.files.drain(..)) {
            if !self.problem.files.contains(&used) {
                self.problem.files.push(used);
            }
        }
        if !contents.format.is_empty() && !self.problem.formats.contains(&contents.format) {
            self.problem.formats.push(contents.format.clone());
        }
        if contents.solver != Solver::Plain {
            self.problem.solver = contents.solver;
        }
    }

    fn read(&mut self, file: &Path, wanted: Wanted) -> Result<Contents, Error> {
        let mut source = Source::open(file)?.with_system_name(self.system_name);
        source.is_rounded = self.rounded && matches!(wanted, Wanted::System | Wanted::Everything);
        let detected = self.registry.choose(&source, wanted);
        let mut contents = match self
            .forced
            .map(|forced| (forced, run(forced, &source, wanted)))
        {
            None => run(detected?, &source, wanted)?,
            Some((_, Ok(contents))) => {
                self.forced_result = Some(Ok(()));
                contents
            }
            Some((forced, Err(error))) => match detected {
                Ok(other)
                    if forced
                        .detect(&source)
                        .is_none_or(|holds| holds == Holds::Other) =>
                {
                    self.forced_result.get_or_insert(Err(error));
                    run(other, &source, wanted)?
                }
                _ => return Err(error),
            },
        };
        self.note(file, &mut contents);
        Ok(contents)
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.forced_result.take().unwrap_or(Ok(()))
    }

    fn system(&mut self, found: &Found) -> Result<Contents, Error> {
        if !found.points.contains(&found.system) {
            return self.read(&found.system, Wanted::System);
        }
        let contents = self.read(&found.system, Wanted::Everything)?;
        let lack = match (&contents.system, &contents.points) {
            (None, _) => "points, but no system; name the system with --system FILE",
            (_, None) => {
                "a system, but no points; name the points with --points FILE, or find them with `polycert solve`"
            }
            _ => return Ok(contents),
        };
        Err(Error::in_file(
            &found.system,
            format!("this file holds {lack}"),
        ))
    }

    /// The system at the values that are given, or else implied; symbolic if there are none.
    fn substitute(
        &mut self,
        system: &System,
        own: &mut Contents,
        found: &Found,
        given: Option<&Path>,
    ) -> Result<System, Error> {
        if system.parameters().is_empty() || self.sweeping == Sweeping::Always {
            return Ok(system.clone());
        }
        let implied = own
            .parameter_file
            .as_deref()
            .or(found.parameters.as_deref());
        let (values, file) = match (given, own.parameters.take(), implied) {
            (Some(file), ..) | (None, None, Some(file)) => {
                if given.is_none() && own.solver == Solver::Bertini {
                    bertini::check_parameter_file(file)?;
                }
                let contents = self.read(file, Wanted::Parameters(system))?;
                (values(contents, file, system)?, file)
            }
            (None, Some(values), _) => (without_radii(values), found.system.as_path()),
            (None, None, None) => return Ok(system.clone()),
        };
        system
            .with_values(&values, parameter)
            .map_err(|error| error.or_in(file))
    }

    /// Each list of points, with the file that it came from.
    fn points(
        &mut self,
        found: &Found,
        system: &System,
        own: Contents,
    ) -> Result<Vec<(PathBuf, Contents)>, Error> {
        let mut lists = Vec::new();
        let mut own = Some(own).filter(|own| own.points.is_some());
        for path in &found.points {
            let contents = if let Some(own) = own.take_if(|_| *path == found.system) {
                own
            } else if let Some(run) = found.run.as_ref().filter(|_| path.is_dir()) {
                let read = |file| Some(self.registry.read_system(file, None, None).ok()?.system);
                let mut contents = run.points(self.registry, system, &found.system, read)?;
                self.note(path, &mut contents);
                contents
            } else {
                self.read(path, Wanted::Points(system))?
            };
            lists.push((path.clone(), contents));
        }
        Ok(lists)
    }

    /// The one problem whose rows are the unknowns and then the parameters.
    fn sweep(
        mut self,
        system: System,
        lists: Vec<(PathBuf, Contents)>,
    ) -> Result<Vec<Problem>, Error> {
        self.finish()?;
        let layout = system.in_all_names()?;
        for (file, list) in &lists {
            if !list.slices.is_empty() {
                return Err(Error::in_file(file, "witness data cannot be a sweep"));
            }
            // This names the column that is missing, which a count of them would not.
            if let Some(named) = &list.coordinates {
                names::matching(layout.variables(), named).map_err(|error| error.or_in(file))?;
            }
        }
        let mut problems = self.assemble(layout, lists)?;
        problems[0].system = system;
        Ok(problems)
    }

    fn assemble(
        self,
        system: System,
        lists: Vec<(PathBuf, Contents)>,
    ) -> Result<Vec<Problem>, Error> {
        let alone = lists.len() == 1;
        let mut all = no_points(&system);
        for (file, mut contents) in lists {
            let points = fit(&mut contents, &system).map_err(|error| error.or_in(&file))?;
            if contents.slices.is_empty() {
                all.append(points);
            } else if alone {
                return witness_sets(&self.problem, &system, points, &contents.slices);
            } else {
                return Err(Error::in_file(
                    file,
                    "witness data cannot be joined to other lists",
                ));
            }
        }
        Ok(vec![Problem {
            system,
            points: all,
            ..self.problem
        }])
    }
}

impl System {
    /// The system at values of its parameters that were listed, with their radii if they have any.
    ///
    /// # Errors
    /// As [`System::with_parameters`], or if a value is not finite.
    #[doc(hidden)]
    pub fn at(&self, values: &[Complex<Real>]) -> Result<Self, Error> {
        let listed = Points::new(values.len(), values.to_vec()).unwrap_or_default();
        self.with_values(&balls(&listed)?, parameter)
    }
}

/// The [`balls`] that a file gives for the parameters.
fn values(
    mut contents: Contents,
    file: &Path,
    system: &System,
) -> Result<Vec<[Gaussian; 2]>, Error> {
    if let Some(values) = contents.parameters {
        return Ok(without_radii(values));
    }
    let points = in_order(&mut contents, file, system)?;
    if points.len() > 1 && points.dimension() > 1 {
        let (rows, columns) = (points.len(), points.dimension());
        let cause = format!(
            "expected one list of values for {}, found {rows} rows of {columns}",
            crate::count(system.parameters().len(), "parameter")
        );
        return Err(Error::in_file(file, cause));
    }
    balls(&points).map_err(|error| error.or_in(file))
}

/// The rows of a file of values, with any named columns in the order of the parameters.
fn in_order(contents: &mut Contents, file: &Path, system: &System) -> Result<Points, Error> {
    let mut points = contents.points.take().unwrap_or_default();
    if let Some(named) = &contents.coordinates {
        let order = names::matching(system.parameters(), named);
        points.permute(&order.map_err(|error| error.or_in(file))?);
    }
    Ok(points)
}

fn without_radii(values: Vec<Gaussian>) -> Vec<[Gaussian; 2]> {
    values.into_iter().map(|z| [z, Gaussian::zero()]).collect()
}

/// A parameter's value, whose real and imaginary parts each vary within their own radius.
fn parameter(builder: &mut Builder, [centre, radii]: &[Gaussian; 2]) -> Result<NodeId, ModelError> {
    let [re, im] = [(&centre.re, &radii.re), (&centre.im, &radii.im)]
        .map(|(centre, radius)| builder.uncertain(centre.clone().into(), radius));
    let unit = builder.constant(Gaussian::i());
    let im = builder.push(Node::Mul(im, unit))?;
    builder.push(Node::Add(re, im))
}

/// The points, with their coordinates in the order of the system's variables.
fn fit(contents: &mut Contents, system: &System) -> Result<Points, Error> {
    let Some(mut points) = contents.points.take().filter(|points| !points.is_empty()) else {
        return Ok(no_points(system));
    };
    let needed = system.variables().len();
    if points.dimension() != needed {
        return Err(crate::wrong_dimension(points.dimension(), needed));
    }
    let own = contents.system.as_ref().map(System::variables);
    if let Some(named) = contents.coordinates.as_deref().or(own)
        && named != system.variables()
    {
        let order = names::matching(system.variables(), named)?;
        points.permute(&order);
        for equation in contents
            .slices
            .iter_mut()
            .flat_map(|slice| &mut slice.equations)
        {
            let moved = order.iter().map(|&from| equation[from + 1].clone());
            *equation = equation[..1].iter().cloned().chain(moved).collect();
        }
    }
    Ok(points)
}

/// One problem for each witness set: the system with its slice.
fn witness_sets(
    base: &Problem,
    system: &System,
    points: Points,
    slices: &[Slice],
) -> Result<Vec<Problem>, Error> {
    let dimension = points.dimension();
    let mut coordinates = points.into_coordinates().into_iter();
    let mut problems = Vec::new();
    for slice in slices {
        let (mut builder, variables) = system.rebuild()?;
        for equation in &slice.equations {
            let mut sum = builder.constant(equation[0].clone());
            for (coefficient, &variable) in equation[1..].iter().zip(&variables) {
                let coefficient = builder.constant(coefficient.clone());
                let term = builder.push(Node::Mul(coefficient, variable))?;
                sum = builder.push(Node::Add(sum, term))?;
            }
            builder.equation(sum);
        }
        let own = coordinates
            .by_ref()
            .take(slice.points * dimension)
            .collect();
        problems.push(Problem {
            label: Some(format!("dimension {}", slice.equations.len())),
            system: builder.finish()?,
            points: Points::new(dimension, own).unwrap_or_default(),
            ..base.clone()
        });
    }
    Ok(problems)
}
