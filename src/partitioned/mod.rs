//! Certifies a list that no process holds whole. These are the steps, which are pure; the caller
//! moves rows between them, as the Python package does on Dask. None of this is public API.
//!
//! 1. `survey` isolates the rows of one partition, and gives each root an interval that holds its
//!    height, as `prove/slabs.rs` defines it.
//! 2. The caller cuts the line of heights where no interval lies, and sends the first row of each root
//!    to its slab. Equal roots, conjugates and roots that are hard to tell apart then share a slab.
//! 3. `settle` tells the roots of one slab apart, counts them by kind, and marks those that cannot
//!    be settled alone. Roots whose intervals are connected get the same marks.
//! 4. `finish` runs the ordinary job on the rows that have a wanted mark, with the others as
//!    numbers. If that job would have looked at one of the others, it asks for more, and the caller
//!    returns to step 3.
//!
//! Each step checks that the roots which it finds lie in their intervals, and `finish` that the slabs
//! are disjoint. So a root that is only counted differs from those of other slabs and from the
//! gathered ones. A further solution that `multiple` finds is within the tolerance of a *probe*, a
//! row near which all roots are gathered. One that no row lists has its height in a *band*, an
//! interval in which all roots are gathered. A conjugate is as near a probe's, or has the same height.
//!
//! A sweep is simpler, since its instances need not be compared: see `sweep_part`.

mod finish;
mod kinds;
mod pointwise;
mod refusal;
mod settle;
mod survey;
mod sweep;
#[cfg(test)]
mod tests;

pub use finish::{Finished, Gathered, Needs, finish};
pub(crate) use refusal::{Purpose, Refusal};
pub use settle::{reaches, settle};
pub use survey::{Survey, survey};
pub(crate) use sweep::Joined;
pub use sweep::{digests, first_rows, join_sweep, outcomes, sweep_part};

use crate::input::Inputs;
use crate::prove::search::Interval;
use crate::prove::{Heights, Roots};
use crate::run::context::Context;
use crate::run::plan;
use crate::runner::of_options;
use crate::{Error, Input, Job, Registry, Runner, Status};

/// The reasons to gather a row, as bits.
pub mod marks {
    /// It is pending, or is near a probe or in a band, or has an open sign. These are always wanted.
    pub const ALWAYS: u8 = 1;
    /// A sign at its root needs more than hardware arithmetic.
    pub(super) const OPEN: u8 = 2;
    /// A coordinate or an expression may be 0 there, so an exact proof may need it as a Galois conjugate.
    pub(super) const UNSIGNED: u8 = 4;
    /// Its root was hard to isolate, so `multiple` steers by it.
    pub(super) const DELICATE: u8 = 8;
    /// A row that repeats its root was hard to isolate, so `multiple` examines that row.
    pub(super) const REPEATED: u8 = 16;
    /// Its root may be real, so a search needs it.
    pub(super) const REAL: u8 = 32;
    /// Set by the caller: every slab was settled with this row among its probes, or is beyond its reach.
    pub const PROBED: u8 = 64;
    /// It has a root. For this mark alone, the first row of each root is enough.
    pub const ANY: u8 = 128;
}

/// What is known of one row.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The first row with the same root, among those of the call; or else itself.
    pub leader: usize,
    /// The ends of an interval that holds the height of its root, if it has one.
    pub heights: Option<[f64; 2]>,
    /// Its verdict.
    pub status: Status,
    /// Whether a certified solution is real; `None` if neither is proved.
    pub real: Option<bool>,
    /// Likewise, whether it is positive.
    pub positive: Option<bool>,
    /// Some of the [`marks`].
    pub marks: u8,
}

impl Row {
    fn interval(&self) -> Option<Interval> {
        self.heights.map(|[lo, hi]| Interval::new(lo, hi))
    }
}

fn with_context<T: Send>(
    runner: &Runner,
    job: &Job,
    input: Input,
    work: impl FnOnce(&Context) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    runner.with_threads(job, |monitor| {
        let inputs = &Inputs::given(job, &Registry::builtin(), input)?;
        let job = &Job {
            conditions: inputs.conditions_with(&job.conditions),
            ..job.clone()
        };
        let conditions = plan::conditions(job, inputs).map_err(of_options)?;
        let result = Context::run(job, inputs, conditions, monitor, work);
        monitor.check_cancelled().and(result)
    })
}

/// Checks that each root that was found again has its height where the survey said.
fn check_heights(roots: &Roots, rows: &[Row], unknowns: usize) -> Result<(), Error> {
    let heights = Heights::new(unknowns);
    let agrees = |(index, row): (usize, &Row)| {
        let holds = |known: Interval| known.hull(heights.of(roots.root(index).cells)) == known;
        !roots.has_root(index) || row.interval().is_some_and(holds)
    };
    match roots.rows().len() == rows.len() && rows.iter().enumerate().all(agrees) {
        true => Ok(()),
        false => Err(Error::new(
            "two workers found different roots for one point. Give them all the same release of \
             polycert, and --portable if their processors differ",
        )),
    }
}
