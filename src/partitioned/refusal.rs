//! Why a partitioned list is refused, and why some of its rows are gathered.

use crate::options::Algorithm;
use crate::prove::Refutation;

pub(crate) enum Refusal {
    Sweep,
    Find,
    Projective,
    Output,
    NotOneAlgorithm,
    NotPointwise(Algorithm),
    Refuted(Refutation),
    Conflict,
    Misplaced,
    ExactSweep,
    PartlyRefuted,
}

pub(crate) enum Purpose {
    Neighbours,
    Signs,
    Multiple,
    Close,
    Search,
}
