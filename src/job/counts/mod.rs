//! Bounds and counts of a system's roots.

pub(crate) mod bounds;
pub(super) mod complete;
pub(crate) mod excess;
mod macaulay2;
pub(crate) mod options;
pub(crate) mod summary;
