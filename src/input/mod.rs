//! Reads a job's files, and checks that they fit together.

mod chart;
mod inputs;
mod instances;
mod read;
pub mod squared_up;

pub use crate::spelling::are_real;
pub use inputs::{Input, Inputs};
pub use instances::{Instances, digest};
pub use read::{NO_POINTS, permuted, read_unsolved, request, require_values, system_name};
