//! Systems and points, exactly as a file states them. Nothing here rounds.

mod builder;
pub(crate) mod exact;
mod points;
mod system;
mod transform;

pub use builder::{Builder, ModelError};
pub(crate) use builder::{Calculator, Operation, refuse};
pub use points::{Points, Real};
pub use system::{Function, Group, Node, NodeId, System};

/// An exact complex number with rational parts.
pub type Gaussian = num_complex::Complex<num_rational::BigRational>;
