//! Bounds and counts of a system's roots.

pub mod bezout;
pub mod excess;
pub mod ladder;
mod macaulay2;
pub mod options;
pub mod summary;
