//! Systems, points and options, from the forms in which Python sends them.

use crate::{failed, files, work};
use polycert::adapters::{Gaussian, Solver, Source};
use polycert::{Complex, CountOptions, Error, ErrorKind, Input, Job, Points, Real, Registry};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

/// A system that has been read.
#[pyclass(frozen, module = "polycert._native")]
pub struct System {
    pub system: polycert::System,
    #[pyo3(get)]
    warnings: Vec<String>,
    /// The function and the arguments that made it, by which it is pickled. One from a file is
    /// pickled as its text, since the file may change.
    recipe: Option<Py<PyTuple>>,
}

#[pymethods]
impl System {
    #[new]
    fn new(
        py: Python<'_>,
        text: String,
        format: Option<String>,
        name: Option<String>,
        rounded: bool,
        sweep: bool,
    ) -> PyResult<Self> {
        let recipe = (
            py.get_type::<Self>(),
            (&text, &format, &name, rounded, sweep),
        );
        let recipe = Some(recipe.into_pyobject(py)?.unbind());
        work::run(py, move |_| {
            let source = Source::from_bytes("", text)?.with_system_name(name.as_deref());
            let source = source.with_rounded(rounded);
            let contents = Registry::builtin().read(&source, format.as_deref())?;
            let system = (contents.system).ok_or_else(|| failed("the text holds no system"))?;
            Ok(Self {
                system: match contents.parameters.filter(|_| !sweep) {
                    Some(values) => system.with_parameters(&values)?,
                    None => system,
                },
                warnings: contents.warnings,
                recipe,
            })
        })
    }

    #[getter]
    fn variables(&self) -> Vec<String> {
        self.system.variables().to_vec()
    }

    #[getter]
    fn parameters(&self) -> Vec<String> {
        self.system.parameters().to_vec()
    }

    #[getter]
    fn equations(&self) -> usize {
        self.system.equations().len()
    }

    fn text(&self) -> PyResult<String> {
        plain(&self.system).map_err(work::exception)
    }

    fn __reduce__(&self, py: Python<'_>) -> PyResult<Py<PyTuple>> {
        if let Some(recipe) = &self.recipe {
            return Ok(recipe.clone_ref(py));
        }
        let arguments = (self.text()?, "plain", py.None(), false, true);
        let recipe = (py.get_type::<Self>(), arguments);
        Ok(recipe.into_pyobject(py)?.unbind())
    }

    fn with_variables(this: &Bound<'_, Self>, names: &Bound<'_, PyAny>) -> PyResult<Self> {
        let system = this
            .get()
            .system
            .with_variables(&names.extract::<Vec<String>>()?);
        Self::changed(this, "with_variables", names, system)
    }

    fn with_parameter_names(this: &Bound<'_, Self>, names: &Bound<'_, PyAny>) -> PyResult<Self> {
        let system = (this.get().system).with_parameter_names(&names.extract::<Vec<String>>()?);
        Self::changed(this, "with_parameter_names", names, system)
    }

    fn with_parameters(this: &Bound<'_, Self>, values: &Bound<'_, PyAny>) -> PyResult<Self> {
        let pairs: Vec<(Part, Part)> = values.extract()?;
        let exact = |part: &Part| {
            let ratio = part.real()?.to_ratio().map(|ratio| ratio.reduced());
            ratio.ok_or_else(|| failed("the value of a parameter must be finite"))
        };
        let each = (pairs.iter()).map(|(re, im)| Ok(Gaussian::new(exact(re)?, exact(im)?)));
        let exact: Result<Vec<_>, Error> = each.collect();
        let system = exact.and_then(|exact| this.get().system.with_parameters(&exact));
        Self::changed(this, "with_parameters", values, system)
    }
}

impl System {
    pub fn of_file(system: polycert::System, warnings: Vec<String>) -> Self {
        Self {
            system,
            warnings,
            recipe: None,
        }
    }

    fn changed<'py>(
        this: &Bound<'py, Self>,
        method: &str,
        argument: &Bound<'py, PyAny>,
        system: Result<polycert::System, Error>,
    ) -> PyResult<Self> {
        let recipe = (
            this.py().get_type::<Self>().getattr(method)?,
            (this, argument),
        );
        Ok(Self {
            system: system.map_err(work::exception)?,
            warnings: this.get().warnings.clone(),
            recipe: Some(recipe.into_pyobject(this.py())?.unbind()),
        })
    }
}

pub fn plain(system: &polycert::System) -> Result<String, Error> {
    system.to_text(Solver::Plain)
}

/// A real number: a decimal or a fraction, or a double.
#[derive(FromPyObject)]
pub enum Part {
    Text(String),
    Double(f64),
}

impl Part {
    fn real(&self) -> Result<Real, Error> {
        match self {
            Self::Text(text) => text.parse().map_err(|error: Error| {
                failed(format!(
                    "cannot read the real number {text:.40}: {}",
                    error.cause()
                ))
            }),
            Self::Double(value) => Ok((*value).into()),
        }
    }
}

/// The real and imaginary part of each coordinate, one point after another. In a sweep, the values
/// of the parameters follow each point.
#[derive(FromPyObject)]
pub enum Listed<'py> {
    Doubles(Bound<'py, PyBytes>),
    Read(Bound<'py, files::Points>),
    Exact(Vec<(Part, Part)>),
}

impl Listed<'_> {
    pub fn of(&self, system: &System) -> PyResult<Points> {
        self.rows(system.system.variables().len() + system.system.parameters().len())
    }

    pub fn rows(&self, dimension: usize) -> PyResult<Points> {
        let coordinates = match self {
            Self::Read(points) => return Ok(points.get().0.clone()),
            Self::Doubles(bytes) => {
                let pairs = bytes.as_bytes().as_chunks::<8>().0.as_chunks::<2>().0;
                let part = |bytes| Real::from(f64::from_ne_bytes(bytes));
                Ok(Vec::from_iter(
                    pairs
                        .iter()
                        .map(|&[re, im]| Complex::new(part(re), part(im))),
                ))
            }
            Self::Exact(pairs) => {
                let each = pairs.iter().enumerate().map(|(index, (re, im))| {
                    let number = re.real().and_then(|re| Ok(Complex::new(re, im.real()?)));
                    number.map_err(|error| {
                        failed(format!("point {}: {error}", index / dimension + 1))
                    })
                });
                each.collect()
            }
        };
        let points = Points::new(dimension, coordinates.map_err(work::exception)?);
        points.ok_or_else(|| work::exception(failed("the last point is cut short")))
    }
}

/// The systems that are given beside f: g, h and the guards.
pub type Others<'py> = [Option<Bound<'py, System>>; 3];

pub fn input(f: &System, points: &Listed<'_>, others: &Others<'_>) -> PyResult<Input> {
    let mut input = Input::new(f.system.clone(), points.of(f)?);
    [input.square, input.link, input.nonzero] =
        (others.each_ref()).map(|other| other.as_ref().map(|other| other.get().system.clone()));
    Ok(input)
}

/// The choices of `count`, from its bounds, groups and methods for the excess.
pub fn count_options(options: &str) -> Result<CountOptions, Error> {
    let mut chosen = CountOptions::default();
    (chosen.bounds, chosen.groups, chosen.excess) = option(options)?;
    Ok(chosen)
}

/// A value from its JSON.
pub fn option<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    let value = serde_json::from_str(json).and_then(serde_json::from_value);
    value.map_err(|error| failed(error).of_kind(ErrorKind::Options))
}

/// The job for an object whose keys are those of a configuration.
pub fn job(options: &str) -> Result<Job, Error> {
    let refuse = |cause: String| failed(cause).of_kind(ErrorKind::Options);
    let options: Map<String, Value> = option(options)?;
    // Each is tried alone first, since serde's message does not name the key.
    for (key, value) in &options {
        serde_json::from_value::<Job>(serde_json::json!({ key: value }))
            .map_err(|error| refuse(format!("{}: {error}", key.replace('-', "_"))))?;
    }
    serde_json::from_value(options.into()).map_err(|error| refuse(error.to_string()))
}
