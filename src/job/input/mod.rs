//! A job's files: reading them, and guessing why they do not fit.

mod chart;
pub(super) mod diagnose;
mod inputs;
mod instances;
mod read;
pub(super) mod scales;
pub mod squared_up;

pub use inputs::{Input, Inputs};
pub use instances::{Instances, are_real, digest};
pub use read::{NO_POINTS, request, require_values};
