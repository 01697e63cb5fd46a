//! The exact model of polynomial systems and their listed points, and the readers of solvers' files.
//!
//! A [`Registry`] holds an [`Adapter`] for each format. [`Registry::load`] turns a [`Request`] for a
//! run folder, or for a system and its points, into [`Problem`]s.
//!
//! ```
//! use polycert_adapters::{Solver, System};
//!
//! let system = System::parse("variables: x, y\nx^2 + y^2 - 1\nx - 0.1")?;
//! assert_eq!(system.variables(), ["x", "y"]);
//! assert!(system.to_text(Solver::Bertini)?.contains("f2 = x - 1/10;"));
//! # Ok::<(), polycert_adapters::Error>(())
//! ```

mod adapter;
mod alphacertified;
mod bertini;
mod csv;
mod decode;
mod error;
mod folder;
mod json;
mod julia;
mod limits;
mod list;
mod load;
mod macaulay2;
mod model;
mod phcpack;
mod plain;
mod registry;
mod source;
mod syntax;
mod write;

pub use adapter::{Adapter, Contents, Holds, Solver, Wanted};
pub use error::Error;
pub use load::{Problem, Request};
pub use model::{
    Builder, Function, Gaussian, Group, ModelError, Node, NodeId, Points, Real, System,
};
pub use registry::Registry;
pub use source::Source;
pub use write::write_points;

/// `1 point`, `2 points`.
fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few names, for a message.
fn list(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<_> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    let more = if names.len() > SHOWN { ", …" } else { "" };
    shown.join(", ") + more
}

fn wrong_dimension(found: usize, needed: usize) -> Error {
    let (found, needed) = (count(found, "coordinate"), count(needed, "variable"));
    Error::new(format!(
        "each point has {found}, but the system has {needed}"
    ))
}
