//! Exact polynomial algebra. Nothing here rounds, and everything runs under a budget.
//!
//! This crate serves `polycert` and `polycert-check`, and has no stable API of its own.

#![allow(missing_docs)]

pub mod bounds;
mod buchberger;
pub mod budget;
pub mod coefficient;
mod expansion;
pub mod field;
pub mod groebner;
pub mod hypotheses;
pub mod khovanskii;
mod lattice;
pub mod local;
mod membership;
pub mod mixed_volume;
mod monomial;
pub mod parametric;
mod polynomial;
mod polytope;
pub mod radicals;
mod rational_roots;
mod row;
mod search;
pub mod share;
mod span;
mod staircase;
pub mod subduction;
#[cfg(test)]
mod tests;
pub mod tower;
pub mod univariate;
mod words;

pub use coefficient::Coefficient;
pub use expansion::{Expanded, expand, numerators, without_quotients};
pub use monomial::Monomial;
pub use polynomial::Polynomial;
pub use row::Identity;
pub use search::Witness;
pub use share::with_share;

use crate::budget::Stop;
use dashu_int::UBig;

/// Why a system could not be treated exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Halt {
    Stop(Stop),
    /// A coefficient is not a Gaussian rational, or divides by a symbolic parameter.
    Irrational,
    /// An operation is not one of a polynomial.
    NotPolynomial,
    /// A coefficient is known only within bounds.
    Uncertain,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// What became of a hypothesis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome<T> {
    Proved(T),
    Refuted(Counterexample),
    Unknown(Unknown),
}

/// What shows that a geometric statement is false. Equations are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Counterexample {
    /// This equation of g is nonzero at a solution of f.
    OffSquare(usize),
    /// This equation of g is nonzero somewhere on the variety of its block of h.
    OffBlock(usize),
    /// This equation of f is nonzero at a root of g that passes the guards.
    PassesGuards(usize),
    /// The map given by f has another degree than was claimed.
    MapDegree { claim: u64, degree: u64 },
    /// The claim is 0, or more than the degree can be.
    MapDegreeAtMost { claim: u64, most: UBig },
}

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    Stop(Stop),
    /// As [`Halt::Irrational`].
    Irrational,
    /// A coefficient is not seen to be made of Gaussian rationals and their roots.
    Transcendental,
    /// The answer may be another for other values of the radicals than those that are meant.
    RelatedRadicals,
    /// As [`Halt::NotPolynomial`].
    NotPolynomial,
    /// As [`Halt::Uncertain`].
    Uncertain,
    /// The parameters have no values.
    NoValues,
    /// g has infinitely many roots that do not solve f.
    InfiniteExcess,
    /// The blocks do not fit the equations.
    Blocks,
    /// The statement is false for some values of the parameters.
    ForSomeValues(Counterexample),
    /// The degree of the map given by f is at most this, and the budget found no more.
    MapDegreeAtMost(UBig),
}

impl From<Stop> for Unknown {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<Halt> for Unknown {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stop(stop) => Self::Stop(stop),
            Halt::Irrational => Self::Irrational,
            Halt::NotPolynomial => Self::NotPolynomial,
            Halt::Uncertain => Self::Uncertain,
        }
    }
}
