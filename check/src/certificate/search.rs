//! The record of the search of a real region.

use serde::{Deserialize, Serialize};

/// Nodes with spaces between them: each, then those of its lower part, then those of its upper part.
/// A node is its steps, `p` or `n`, and then `.`, `=SOLUTION` or `/VARIABLE,MANTISSA,EXPONENT`.
pub type Tree = Vec<String>;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Search {
    /// The steps `p` that narrow the whole real space to the first box.
    pub rounds: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub far: Option<Far>,
    pub tree: Tree,
}

/// At no solution is one of these variables above 2^`power` in size.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Far {
    pub variables: Vec<usize>,
    pub power: u8,
    /// For each variable as the largest, first positive and then negative.
    pub charts: Vec<Chart>,
}

/// No solution has that variable beyond the bound, with that sign, and no smaller than the others.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Chart {
    /// The steps `p` on the part of the first box where it is beyond the bound.
    pub rounds: u8,
    /// Those of the others that are divided by it.
    pub variables: Vec<usize>,
    pub tree: Tree,
}
