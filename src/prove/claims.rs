//! What a result rests on, and how that can prove false. `report` has the words.

use super::Algorithm;
use crate::algebra::{Counterexample, Unknown};

/// One of the square subsystems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Square {
    /// g.
    First,
    /// g′.
    Second,
}

/// Polynomials that tell the solutions of f among the roots of g.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guards {
    /// The linked equations of `liaison`.
    Linked,
    /// The polynomials of `exclusion`.
    Excluding,
}

/// A statement that exact algebra can check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hypothesis {
    /// Every solution of f is a root of this system.
    Subsystem(Square),
    /// A root of g solves f if each block of the guards has a nonzero member there.
    Guarded { guards: Guards, on_chart: bool },
}

/// g has at most `count` nonsingular roots that do not solve f.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExcessAtMost {
    pub count: usize,
    pub on_chart: bool,
}

/// Something that verdicts rest on, and that is not proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Assumption {
    /// With why it is not proved, if a proof was tried.
    Hypothesis(Hypothesis, Option<Unknown>),
    /// On the user's word.
    Excess(ExcessAtMost),
    /// On Macaulay2's word.
    Macaulay2(ExcessAtMost),
    /// The map given by f has this degree.
    MapDegree(u64),
    /// g and g′ have exactly this many roots each.
    RootsOfSquares(usize),
    /// f has exactly this many solutions.
    Solutions(usize),
}

/// A proof that something assumed is false. Rows are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refutation {
    Hypothesis(Hypothesis, Counterexample),
    MapDegree(Counterexample),
    /// These distinct roots of g do not solve f, and are more than `assumed`.
    Excess {
        assumed: usize,
        rows: Vec<usize>,
    },
    /// These roots of g pass the guards and do not solve f.
    Guards(Guards, Vec<usize>),
    /// A square system's list holds more distinct roots than it is assumed to have.
    MoreRoots {
        of: Square,
        assumed: usize,
        found: usize,
    },
    /// A square system has at most `bound` isolated roots.
    FewerRoots {
        of: Square,
        assumed: usize,
        bound: usize,
    },
    /// Of g's `roots`, only those of these rows can solve f.
    Solutions {
        assumed: usize,
        roots: usize,
        rows: Vec<usize>,
    },
    /// f would have `claimed` isolated solutions, but has at most `bound`.
    AboveBound {
        claimed: usize,
        bound: usize,
    },
    /// f would have only `claimed` solutions, but is proved to have more.
    Incomplete {
        claimed: usize,
    },
    /// Another algorithm has the opposite verdict on these rows.
    Disputed {
        by: Algorithm,
        rejects: bool,
        rows: Vec<usize>,
    },
    /// One algorithm has more solutions than another has in all: each name with its count.
    Counts {
        more: (Algorithm, usize),
        all: (Algorithm, usize),
    },
}

/// Why there is no bound on the excess roots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Uncounted {
    /// The bound is beyond the machine's integers.
    TooMany,
    Groebner {
        why: Unknown,
        has_macaulay2: bool,
    },
    /// g is not in the linear span of f.
    NotInSpan,
    NoKhovanskiiBasis(Unknown),
    NoMapDegree(Unknown),
    WrongMapDegree(Counterexample),
    Macaulay2(Macaulay2Failure),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Macaulay2Failure {
    /// No script could be written, or it found no finite count.
    NoCount(Unknown),
    NotInstalled,
    /// After so many seconds.
    TimedOut(u64),
    /// With its own message, or the operating system's.
    Failed(String),
    Silent,
}
