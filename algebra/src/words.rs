//! Why a computation has no answer, in words.

use crate::budget::Stop;
use crate::mixed_volume::NoVolume;
use crate::{Counterexample, Unknown};
use std::fmt::{Display, Formatter, Result};

/// A clause, to follow "because".
impl Display for Unknown {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Stop(Stop::OutOfBudget) => "the work budget ran out",
            Self::Stop(Stop::Cancelled) => "the work was cancelled",
            Self::Irrational => "a coefficient is not rational",
            Self::Transcendental => "a coefficient is transcendental, or is not written with radicals of order up to 64",
            Self::RelatedRadicals => "a nested radical seems to be expressible by the other radicals, or a divisor or radicand to be 0",
            Self::NotPolynomial => "the equations are not polynomials",
            Self::Uncertain => "a constant is uncertain",
            Self::NoValues => "the parameters have no values",
            Self::InfiniteExcess => "g has infinitely many roots that do not solve f",
            Self::Blocks => "the blocks do not fit the equations",
            Self::ForSomeValues(how) => return write!(f, "for some values of the parameters, {how}"),
            Self::MapDegreeAtMost(most) => {
                return write!(
                    f,
                    "the degree of the map given by f, which is between 1 and {most}, was not found within the budget"
                );
            }
        })
    }
}

impl Counterexample {
    /// In words, with `g` for the square system.
    pub fn about(&self, g: impl Display) -> String {
        match self {
            Self::OffSquare(i) => {
                format!("equation {} of {g} is nonzero at a solution of f", i + 1)
            }
            Self::OffBlock(i) => format!(
                "equation {} of {g} is nonzero somewhere where its block of linked equations vanishes",
                i + 1
            ),
            Self::PassesGuards(k) => {
                format!(
                    "{g} has a root off those polynomials, yet equation {} of f fails",
                    k + 1
                )
            }
            Self::MapDegree { claim, degree } => {
                format!("the map given by f has degree {degree}, not {claim}")
            }
            Self::MapDegreeAtMost { claim, most } => {
                format!("the map given by f has degree between 1 and {most}, not {claim}")
            }
        }
    }
}

/// A clause, to follow "because".
impl Display for NoVolume {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match *self {
            Self::Stop(stop) => Unknown::Stop(stop).fmt(f),
            Self::Overflow => f.write_str("a determinant outgrew the machine's integers"),
            Self::NotSquare => f.write_str("the system is not square"),
            Self::NotPolynomial => Unknown::NotPolynomial.fmt(f),
        }
    }
}

impl Display for Counterexample {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&self.about("g"))
    }
}
