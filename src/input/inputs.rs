//! What a job is given in memory, and what it read.

use super::Instances;
use crate::find::Paths;
use polycert_adapters::{Error, Points, Solver, System};
use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// A job's systems and points, held in memory. Each takes the place of the file that the [`Job`]'s
/// field of the same name would give. The systems are matched by the names of their variables.
///
/// [`Job`]: crate::Job
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The system f.
    pub system: System,
    /// The points, with their coordinates in the order of f's variables. In a [`Sweep`](crate::Sweep),
    /// each is followed by values for f's parameters.
    pub points: Points,
    /// The square subsystem g whose roots the points are.
    pub square: Option<System>,
    /// A second square subsystem g′ and its roots, in the order of its own variables.
    pub second_square: Option<(System, Points)>,
    /// The linked equations h.
    pub link: Option<System>,
    /// Polynomials whose product vanishes at every root of g that does not solve f.
    pub nonzero: Option<System>,
}

impl Input {
    /// A system and its points, and nothing else.
    pub fn new(system: System, points: Points) -> Self {
        Self {
            system,
            points,
            square: None,
            second_square: None,
            link: None,
            nonzero: None,
        }
    }
}

/// Everything that a job read. All the systems have the variables in the order of the points'
/// coordinates. They have no parameters, or in a sweep all the same, whose values end each row.
#[derive(Clone)]
pub struct Inputs {
    pub name: String,
    pub f: Arc<System>,
    /// Those that came with f. No system here has any.
    pub conditions: Vec<String>,
    pub points: Arc<Points>,
    pub g: Option<Arc<System>>,
    /// g′ and its roots.
    pub second: Option<(Arc<System>, Arc<Points>)>,
    /// The linked equations h and their blocks.
    pub link: Option<(Arc<System>, Vec<Range<usize>>)>,
    pub nonzero: Option<Arc<System>>,
    /// Whether some variables were projective, and are now on an affine chart.
    pub projective: bool,
    /// The variables of each chart. Their equations are the last of f, g and g′.
    pub charts: Vec<Vec<usize>>,
    /// Those of a sweep.
    pub instances: Option<Arc<Instances>>,
    pub solver: Solver,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The paths whose ends are the points, if no solver listed them.
    pub paths: Option<Paths>,
}

impl Inputs {
    /// An affine system and its points, with nothing else.
    pub fn new(mut f: System, points: Points) -> Self {
        Self {
            name: String::new(),
            conditions: f.take_conditions(),
            f: Arc::new(f),
            points: Arc::new(points),
            g: None,
            second: None,
            link: None,
            nonzero: None,
            projective: false,
            charts: Vec::new(),
            instances: None,
            solver: Solver::Plain,
            files: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            paths: None,
        }
    }

    /// Takes the conditions off the other systems, which may only repeat f's.
    pub(super) fn gather_conditions(&mut self) -> Result<(), Error> {
        let second = self.second.iter_mut().map(|second| &mut second.0);
        let link = self.link.iter_mut().map(|link| &mut link.0);
        let others = (self.g.iter_mut().chain(&mut self.nonzero))
            .chain(second)
            .chain(link);
        for system in others.filter(|system| !system.conditions().is_empty()) {
            let own = Arc::make_mut(system).take_conditions();
            if let Some(text) = own.iter().find(|text| !self.conditions.contains(text)) {
                return Err(Error::new(format!(
                    "the condition `{text}` is in one of the job's other systems; put it in the one that is to be solved"
                )));
            }
        }
        Ok(())
    }

    /// f's conditions, and then those of `more` that are new.
    pub fn conditions_with(&self, more: &[String]) -> Vec<String> {
        let own: HashSet<_> = self.conditions.iter().collect();
        let new = more.iter().filter(|text| !own.contains(text));
        self.conditions.iter().chain(new).cloned().collect()
    }
}
