//! The proofs. This layer knows nothing of files, options or sentences.
//!
//! An [`Isolation`] holds the roots of a square system g that belong to a list of points; for a
//! square system that is the whole proof. A [`Sieve`] rejects those that do not solve f, and each
//! overdetermined algorithm is a function from a sieve to a [`Conclusion`].

mod algorithm;
mod alpha;
mod approx;
mod belonging;
mod claims;
mod clusters;
pub(crate) mod exact;
mod excess;
mod far;
mod isolation;
mod kernel;
mod krawczyk;
mod linear;
pub(crate) mod multiple;
mod nonzero;
mod pointwise;
mod reality;
mod region;
mod roots;
mod rows;
pub(crate) mod search;
mod sharpen;
mod sieve;
mod signs;
mod slabs;
#[cfg(test)]
mod tests;
mod tolerance;
mod two_squares;
mod uncertain;
mod verdict;

pub(crate) use crate::answer::Nature;
pub use algorithm::Algorithm;
pub use approx::{Factors, balancing_shifts, independent_equations, operation_cost};
pub use claims::{
    Assumption, ExcessAtMost, Guards, Hypothesis, Macaulay2Failure, Refutation, Square, Uncounted,
};
pub use clusters::{meeting, unpaired, unpaired_among};
pub use excess::excess;
pub use far::{far_from_all, neighbourhoods};
pub use isolation::{Isolation, Settings, USUAL_MAX_BITS, row_price};
pub use nonzero::{nonzero_near, ruled_out};
pub use pointwise::{Guard, on_linked, pointwise};
pub use reality::natures;
pub use roots::{Cell, Finding, Root, Roots};
pub use rows::{all_rows, rows_where};
pub use sharpen::Sharpening;
pub use sieve::Sieve;
pub use signs::{Sign, Subspaces, expression_signs};
pub use slabs::{Heights, connected};
pub use tolerance::{Tolerance, ZERO_BITS};
pub use two_squares::{AssumedCounts, two_squares};
pub use verdict::{Conclusion, Doubt, Obstacle, Rejection, Verdict};
