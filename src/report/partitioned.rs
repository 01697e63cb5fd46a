//! Why a partitioned list is refused, why some of its rows are gathered, and what a sweep in parts found.

use super::printable;
use crate::Error;
use crate::partitioned::{Joined, Purpose, Refusal};
use crate::prove::Refutation;
use std::fmt::{Display, Formatter, Result};

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::new(match refusal {
            Refusal::Sweep => "a sweep is parted by its instances, and not as a list".into(),
            Refusal::Find => "--find needs the whole list in one process".into(),
            Refusal::Projective => "a partitioned list needs an affine system: add the chart's equation to it".into(),
            Refusal::Output => "a partitioned list has no certificate and no table of solutions".into(),
            Refusal::NotOneAlgorithm => "a partitioned list takes one algorithm, which multiple may follow".into(),
            Refusal::NotPointwise(name) => format!(
                "{name} needs the whole list in one process. For a partitioned list of an overdetermined \
                 system, give --square with --nonzero or --link. If the subsystem generates the other \
                 equations, the polynomial 1 will do for --nonzero"
            ),
            // Its rows are counted within one step.
            Refusal::Refuted(Refutation::Guards(..)) => "nothing is certified, since the polynomials of \
                --nonzero or --link do not vanish at every root of g that does not solve f"
                .into(),
            Refusal::Refuted(how) => format!("nothing is certified, since {how}"),
            Refusal::Conflict => "nothing is certified, since two algorithms disagree: certify the list in one process".into(),
            Refusal::Misplaced => "the parts overlap, or come from another release of polycert".into(),
            Refusal::ExactSweep => "exact cannot prove one thing for all the parts of a sweep. Give --square with \
                --nonzero or --link; or, to run every instance alone, --algorithm exact,multiple with --count"
                .into(),
            Refusal::PartlyRefuted => "at some values of the parameters, the polynomials of --nonzero or --link \
                do not vanish at every root of g that does not solve f"
                .into(),
        })
    }
}

/// A clause, to follow "rows are needed in one process".
impl Display for Purpose {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Neighbours => "since they are undecided, or near rows that are",
            Self::Signs => "since a coordinate or an expression may be 0 at them, which takes an exact proof",
            Self::Multiple => "since they are ill-conditioned, and multiple compares them; with --algorithm krawczyk and --count it does not run",
            Self::Close => "since the list is short and incomplete, and roots are sought beside each; with --algorithm krawczyk and --count they are not",
            Self::Search => "since they may be real, and the region is searched; with --algorithm and no --count it is not",
        })
    }
}

impl Display for Joined<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Self(sweep, answer, parameters) = self;
        writeln!(f, "{}\n{}", printable(&answer.statement), answer.details())?;
        sweep.write(parameters, f)
    }
}
