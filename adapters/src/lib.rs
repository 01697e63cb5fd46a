//! The exact model of polynomial systems and their listed points, and the readers of solvers' files.

mod model;

pub use model::{
    Builder, Function, Gaussian, Group, ModelError, Node, NodeId, Points, Real, System,
};
