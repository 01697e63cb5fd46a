//! From options and files to a [`Report`], with [`Event`]s along the way.

pub(crate) mod census;
mod certificate;
mod chart;
mod complete;
mod context;
mod count;
mod diagnose;
mod event;
mod exact;
mod family;
mod hypotheses;
mod inputs;
mod macaulay2;
mod options;
mod outcome;
mod overdetermined;
mod plan;
pub(crate) mod refined;
mod runner;
pub(crate) mod save;
pub(crate) mod subsystem;
mod table;

pub use event::{Cancel, Event};
pub use family::Family;
pub use options::{Algorithm, Excess, Job, SquareTest, Syntax};
pub use outcome::{AlgorithmReport, Report};
pub use runner::Runner;
pub use table::{Bound, Enclosure, PointReport, PointTable, Status};
