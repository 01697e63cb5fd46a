//! Why a partitioned list is refused, and why some of its rows are gathered.

use crate::prove::Refutation;
use crate::{Algorithm, Error};
use std::fmt::{Display, Formatter, Result};

pub(crate) enum Refusal {
    Projective,
    Output,
    NotOneAlgorithm,
    NotPointwise(Algorithm),
    Refuted(Refutation),
    Conflict,
    AddedNotReal,
    Misplaced,
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::new(match refusal {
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
            Refusal::AddedNotReal => "the search found a solution that is not proved real, and only one \
                process can compare that with the whole list. Name --algorithm, without --count, to search no region"
                .into(),
            Refusal::Misplaced => "the slabs overlap, or come from another release of polycert".into(),
        })
    }
}

pub(crate) enum Purpose {
    Neighbours,
    Signs,
    Multiple,
    Search,
}

/// A clause, to follow "rows are needed in one process".
impl Display for Purpose {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Neighbours => "since they are undecided, or near rows that are",
            Self::Signs => "since a coordinate or an expression may be 0 at them, which takes an exact proof",
            Self::Multiple => "since they are ill-conditioned, and multiple compares them; with --algorithm krawczyk and --count it does not run",
            Self::Search => "since they may be real, and the region is searched; with --algorithm and no --count it is not",
        })
    }
}
