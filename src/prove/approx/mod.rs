//! Unproved numerics: Newton's method, approximate inverses, and guesses at exact solutions.
//!
//! **Nothing here is trusted.** It supplies guesses, a centre and a matrix, and the tests are
//! valid for any guess whatever. A poor guess can only make a test fail.

pub mod algebraic;
pub mod deflation;
pub mod guess;
mod lift;
mod lu;
mod newton;
mod orbits;
mod outlook;
mod polish;
mod program;
mod rank;
mod relation;
mod weights;

pub use lift::{Lifter, Preconditioner, times_doubles};
pub use lu::Factors;
pub use newton::{MOST_STEPS, Newton};
pub use orbits::{Candidate, candidates, conjugate_pairs, subsets};
pub use outlook::Outlook;
pub use polish::{Polisher, evaluation_cost, rounded_product_cost};
pub use program::operation_cost;
pub use rank::independent_equations;
pub use weights::balancing_shifts;
