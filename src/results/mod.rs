//! What a job proved, as types. `report` has the words.

mod algorithm;
pub mod claims;
mod event;
mod report;
mod solutions;
mod sweep;
mod table;

pub use algorithm::{AlgorithmReport, Algorithms, Draft, Reports, replace};
pub use event::{Cancel, Event};
pub use report::{Evidence, Report, Sought, meets};
pub use solutions::{Part, Solution, Solutions};
pub use sweep::{Class, Failure, Instance, Sweep, Totalled};
pub(crate) use sweep::{Outcome, Outcomes};
pub use table::{Bound, Disc, Enclosure, PointReport, PointTable, Status};
