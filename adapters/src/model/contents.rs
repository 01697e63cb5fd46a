//! What a file holds, and what is wanted of it.

use super::{Gaussian, Points, System};
use std::path::PathBuf;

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
    /// Whether the rows are those of a sweep.
    pub(crate) fn is_sweep(self) -> bool {
        matches!(self, Self::Points(system) if system.is_swept)
    }

    /// Whether some numbers become coefficients, and so must be read exactly as they are meant.
    pub(crate) fn has_parameters(self) -> bool {
        self.is_sweep() || matches!(self, Self::Parameters(_))
    }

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
    /// PHCpack.
    Phcpack,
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
    /// Whether the rows were read as those of a sweep.
    pub(crate) is_sweep: bool,
    /// The columns of a table that were left out, and whose cells are not all alike.
    pub(crate) varying: Vec<String>,
    /// Whether each decimal of the system was read as every number that rounds to it.
    pub(crate) is_rounded: bool,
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
