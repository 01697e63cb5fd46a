//! The trait behind which every file format stands.

use crate::{Error, Gaussian, Points, Source, System};
use std::path::PathBuf;

/// The reader of one family of files.
///
/// ```
/// use polycert_adapters::{Adapter, Contents, Error, Holds, Registry, Source, System, Wanted};
///
/// /// Reads `root of N` as the system x² = N.
/// struct Root;
///
/// impl Adapter for Root {
///     fn name(&self) -> &str {
///         "root"
///     }
///     fn description(&self) -> &str {
///         "a square root"
///     }
///     fn detect(&self, source: &Source) -> Option<Holds> {
///         source.head().starts_with("root of ").then_some(Holds::System)
///     }
///     fn read(&self, source: &Source, _: Wanted<'_>) -> Result<Contents, Error> {
///         let number = source.text()?.trim_start_matches("root of ");
///         Ok(System::parse(&format!("variables: x\nx^2 - {number}"))?.into())
///     }
/// }
///
/// let mut registry = Registry::builtin();
/// registry.register(std::sync::Arc::new(Root));
/// let contents = registry.read(&Source::from_bytes("job", "root of 2")?, None)?;
/// assert_eq!(contents.format, "root");
/// # Ok::<(), Error>(())
/// ```
pub trait Adapter: Send + Sync {
    /// The name that selects this adapter in [`Request::format`](crate::Request::format).
    fn name(&self) -> &str;

    /// One line on what it reads.
    fn description(&self) -> &str;

    /// What the file holds, if it is this adapter's. Look only at its path and its head.
    fn detect(&self, source: &Source) -> Option<Holds>;

    /// Reads the file. Returning more than is wanted does no harm.
    ///
    /// # Errors
    /// If the file is not valid.
    fn read(&self, source: &Source, wanted: Wanted<'_>) -> Result<Contents, Error>;
}

/// What a file seems to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holds {
    /// A system.
    System,
    /// Points, or values of parameters.
    Points,
    /// A system and its points. Also the right answer when the head does not tell.
    Both,
    /// Something of this format that is no job: it is refused with a reason if it is named, and
    /// passed over when a folder is searched.
    Other,
}

/// Why a file is being read.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Wanted<'a> {
    /// For whatever it holds.
    Everything,
    /// For its system.
    System,
    /// For points of this system.
    Points(&'a System),
    /// For the values of this system's parameters, which may be returned as one point.
    Parameters(&'a System),
}

impl Wanted<'_> {
    /// The number of coordinates that a row should have.
    pub(crate) fn dimension(self) -> Option<usize> {
        match self {
            Self::Points(system) => Some(system.variables().len()),
            Self::Parameters(system) => Some(system.parameters().len()),
            Self::Everything | Self::System => None,
        }
    }
}

/// A solver's syntax.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Bertini.
    Bertini,
    /// HomotopyContinuation.jl.
    Julia,
    /// Macaulay2.
    Macaulay2,
    /// The plain format, with points in a count-led list.
    #[default]
    Plain,
}

/// What an adapter found in one file. Start from [`Default`], or convert a system or points.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Contents {
    /// The adapter's name. The registry fills it in.
    pub format: String,
    /// The system.
    pub system: Option<System>,
    /// The values of the system's parameters.
    pub parameters: Option<Vec<Gaussian>>,
    /// The points.
    pub points: Option<Points>,
    /// The names of the points' coordinates, if the file gives them.
    pub coordinates: Option<Vec<String>>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// Other files that were read.
    pub files: Vec<PathBuf>,
    /// The syntax that suits the file's owner.
    pub solver: Solver,
    /// The file that holds the parameters' values, by the solver's convention.
    pub(crate) parameter_file: Option<PathBuf>,
    /// Witness sets, whose points are those of `points` in order.
    pub(crate) slices: Vec<Slice>,
}

/// The linear space that cuts out one witness set.
#[derive(Clone, Debug)]
pub(crate) struct Slice {
    /// The number of points.
    pub(crate) points: usize,
    /// Each equation's constant term, then its coefficients. There is one for each dimension.
    pub(crate) equations: Vec<Vec<Gaussian>>,
}

impl Contents {
    pub(crate) fn by(mut self, solver: Solver) -> Self {
        self.solver = solver;
        self
    }
}

impl From<System> for Contents {
    fn from(system: System) -> Self {
        Self {
            system: Some(system),
            ..Self::default()
        }
    }
}

impl From<Points> for Contents {
    fn from(points: Points) -> Self {
        Self {
            points: Some(points),
            ..Self::default()
        }
    }
}
