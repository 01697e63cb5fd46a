//! The exact model of polynomial systems and their listed points, and the readers of solvers' files.
//!
//! A [`Registry`] holds an [`Adapter`] for each format. [`Registry::load`] turns a [`Request`] for a
//! run folder, or for a system and its points, into [`Problem`]s.
//!
//! Without the default feature `formats` there is only the model, the plain syntax and the writers.
//!
//! ```
//! use polycert_adapters::{Solver, System};
//!
//! let system = System::parse("variables: x, y\nx^2 + y^2 - 1\nx - 0.1")?;
//! assert_eq!(system.variables(), ["x", "y"]);
//! assert!(system.to_text(Solver::Bertini)?.contains("f2 = x - 1/10;"));
//! # Ok::<(), polycert_adapters::Error>(())
//! ```

// Some private helpers serve only the readers.
#![cfg_attr(not(feature = "formats"), allow(dead_code, unused_imports))]

// Each group uses only those above it.
mod error;
mod limits;
#[doc(hidden)]
pub mod wording;

mod model;

mod syntax;

mod write;

#[cfg(feature = "formats")]
mod script;
#[cfg(feature = "formats")]
mod simplified;

#[cfg(feature = "formats")]
mod adapter;
#[cfg(feature = "formats")]
#[doc(hidden)]
pub mod decode;
#[cfg(feature = "formats")]
mod files;
#[cfg(feature = "formats")]
mod source;

#[cfg(feature = "formats")]
mod formats;

#[cfg(feature = "formats")]
mod load;

#[cfg(feature = "formats")]
pub use adapter::Adapter;
pub use error::{Error, ErrorKind, ModelError};
#[cfg(feature = "formats")]
#[doc(hidden)]
pub use load::Sweeping;
#[cfg(feature = "formats")]
pub use load::{Problem, Registry, Request};
pub use model::{
    Builder, Contents, Function, Gaussian, Group, Holds, Node, NodeId, Points, Real, Solver,
    System, Uncertain, Wanted,
};
#[doc(hidden)]
pub use model::{Conditions, Relation};
#[cfg(feature = "formats")]
pub use source::Source;
pub use write::{write_phcpack_points, write_points};

use error::wrong_dimension;
use wording::{count, list};
