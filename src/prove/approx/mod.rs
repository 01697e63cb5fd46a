//! Unproved numerics: Newton's method and approximate inverses.
//!
//! **Nothing here is trusted.** It supplies guesses, a centre and a matrix, and the tests are
//! valid for any guess whatever. A poor guess can only make a test fail.

mod lu;
mod newton;

pub use newton::Newton;
