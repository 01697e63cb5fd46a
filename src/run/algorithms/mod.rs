//! Runs the algorithms of `prove` on a job's inputs.

pub mod exact;
pub mod hypotheses;
pub mod multiple;
pub mod overdetermined;
pub mod pointwise;
pub mod redundant;
pub mod subsystem;
