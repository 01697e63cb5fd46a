//! The names of the algorithms.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A way to certify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    /// Square systems, by a contraction of a polydisc
    Krawczyk,
    /// Square systems, by Smale's α theory
    Alpha,
    /// By rejecting every excess root of g
    Excess,
    /// By matching the roots of two square subsystems
    TwoSquares,
    /// By keeping off a linked variety
    Liaison,
    /// By keeping off hypersurfaces that hold every excess root
    Exclusion,
    /// By exact algebra, with no further input
    Exact,
    /// Every one that applies
    All,
    /// Isolated solutions of any multiplicity, among the points that the others leave pending
    Multiple,
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value()
            .map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}
