//! Runs the algorithms of `prove` on a job's inputs.

pub(super) mod exact;
mod family;
pub(super) mod hypotheses;
pub(super) mod multiple;
pub(super) mod overdetermined;
pub(super) mod redundant;
pub(crate) mod subsystem;

pub use family::Family;
