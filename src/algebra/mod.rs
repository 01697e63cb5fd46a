//! Exact polynomial algebra. Nothing here rounds, and everything runs under a budget.

pub(crate) mod bounds;
pub(crate) mod coefficient;
mod expansion;
mod monomial;
mod polynomial;

pub(crate) use coefficient::Coefficient;
pub(crate) use expansion::{Expanded, expand, numerators};
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::Polynomial;

use crate::budget::Stop;

/// Why a system could not be treated exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Stop(Stop),
    /// A coefficient is not a Gaussian rational, or divides by a symbolic parameter.
    Irrational,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}
