//! The parts of a certificate that are about the system as a whole, and about exact zeros.

use super::{CountSource, Counted, ExactPoint, Parametrisation, Search};
use serde::{Deserialize, Serialize};

/// What the proofs show together.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    pub totals: Totals,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub complete: Option<Reached>,
    /// A lower bound on the solutions of f in a scope, with multiplicity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<(Scope, AtLeast)>,
    /// Distinct solutions.
    pub parts: Vec<Part>,
    /// Rows that are near none of the solutions, which are all that f has.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub far: Vec<usize>,
}

/// How many of the solutions meet the conditions, and how many of those are real and positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Totals {
    pub solutions: usize,
    pub real: usize,
    pub positive: usize,
}

impl From<&crate::Answer> for Totals {
    fn from(answer: &crate::Answer) -> Self {
        Self {
            solutions: answer.solutions,
            real: answer.real,
            positive: answer.positive,
        }
    }
}

/// Solutions among the roots of one proof, by their numbers in increasing order.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    pub proof: usize,
    pub solutions: Vec<usize>,
    /// Those whose conjugates are further solutions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conjugates: Vec<usize>,
}

/// Why there is no other solution.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reached {
    /// This proof has as many solutions, and shows them to be all.
    Proof(usize),
    Bound(Bound),
    /// No other real point that meets the conditions solves f.
    Search(Search),
}

/// An upper bound on the roots of f, or of the g of the first part's proof.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bound {
    pub of: Counted,
    pub scope: Scope,
    pub count: usize,
    pub source: CountSource,
}

/// Where roots are counted, from the most useful to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    Everywhere,
    /// Where no expression vanishes that the conditions keep from 0.
    Off,
    /// Where no coordinate is 0.
    Torus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AtLeast {
    Count(u64),
    Infinite,
}

impl AtLeast {
    pub fn count(self) -> Option<u64> {
        match self {
            Self::Count(count) => Some(count),
            Self::Infinite => None,
        }
    }
}

/// A polynomial, with families of solutions of f at which it vanishes.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Zero {
    pub of: Subject,
    pub families: Vec<Parametrisation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Subject {
    Variable(usize),
    /// The difference of the two sides of a comparison, counting through the conditions.
    Comparison(usize),
}

/// The polynomial of one of the proof's `zeros` vanishes at this point, which is the solution.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vanishing {
    pub zero: usize,
    pub exact: ExactPoint,
}
