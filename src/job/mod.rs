//! From options and files to a [`Report`], with [`Event`]s along the way.

pub(crate) mod algorithms;
mod answer;
mod certificate;
pub(crate) mod claims;
mod conflicts;
mod context;
pub(crate) mod counts;
mod event;
pub(crate) mod input;
mod options;
pub(crate) mod output;
pub mod partitioned;
mod plan;
mod results;
mod runner;
mod signs;
mod single;
pub(crate) mod sweep;
mod table;

pub use algorithms::Family;
pub use algorithms::subsystem::square_up;
pub use counts::options::CountOptions;
pub use counts::summary::{Counts, Method as CountMethod};
pub use event::{Cancel, Event};
pub use input::Input;
pub use options::{Algorithm, Excess, Job, Show, SquareTest, Syntax};
pub use output::solution::Solution;
pub use results::{AlgorithmReport, Report};
pub use runner::Runner;
pub use sweep::{Class, Instance, Sweep};
pub use table::{Bound, Disc, Enclosure, PointReport, PointTable, Status};
