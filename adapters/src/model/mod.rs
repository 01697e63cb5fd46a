//! Systems and points, exactly as a file states them. Nothing here rounds.

mod approx;
mod builder;
mod conditions;
mod contents;
pub(crate) mod exact;
mod homogeneous;
mod infinity;
mod names;
mod parameters;
mod points;
mod quotients;
mod rounded;
mod system;
mod transform;

pub(crate) use crate::error::refuse;
pub use builder::Builder;
pub(crate) use builder::{Calculator, Operation};
pub use conditions::{Conditions, Relation};
pub(crate) use contents::Slice;
pub use contents::{Contents, Holds, Solver, Wanted};
pub use exact::Gaussian;
pub use points::{Points, Real};
pub(crate) use rounded::PRINTED_DIGITS;
pub use system::{Function, Group, Node, NodeId, System, Uncertain};
