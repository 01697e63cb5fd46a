//! What a job knows of a list or a sweep of which it holds only a part. Only `partitioned` makes one;
//! for any other job there is nothing outside.

use crate::conclude::Tally;
use polycert_adapters::Error;
use std::sync::OnceLock;

/// The roots are each certified or rejected. They and their conjugates differ from every root that the
/// job itself finds, and are near none of its pending rows.
#[derive(Default)]
pub struct Outside {
    /// The rows that are not among the points, with a root or not.
    pub rows: usize,
    /// Their roots.
    pub roots: Tally,
    /// The conjugates of their solutions that no row lists.
    pub conjugates: Tally,
    /// For a part of a sweep, the numbers of instances in all the parts.
    pub totals: Option<Totals>,
}

/// The numbers by which the instances of a sweep affect one another, in the order in which they are
/// found. They decide how much work is spent, and never what is true.
#[derive(Clone, Copy)]
pub enum Total {
    /// The instances that wait for the family's degree.
    Open,
    /// Those that wait for its degree off the conditions' expressions.
    OpenOff,
    /// Those to which no bound applies.
    Uncounted,
    /// Those that are run alone.
    Alone,
    /// The parts in which no one proof serves every instance. Only the join reads this.
    Unshared,
}

pub const TOTALS: usize = Total::Unshared as usize + 1;

pub struct Totals {
    /// The first few, summed over all the parts.
    known: Vec<usize>,
    own: [OnceLock<usize>; TOTALS],
}

impl Totals {
    pub fn new(known: Vec<usize>) -> Self {
        let own = Default::default();
        Self { known, own }
    }

    /// The part's own numbers, as far as the first whose total it has needed and lacked.
    pub fn found(&self) -> Vec<usize> {
        let mut own = Vec::from_iter(self.own.iter().map(|own| own.get().copied().unwrap_or(0)));
        let lacking = (self.known.len()..Total::Unshared as usize).find(|&k| own[k] > 0);
        own.truncate(lacking.map_or(TOTALS, |k| k + 1));
        own
    }
}

impl Outside {
    /// A number for the whole sweep, given the job's `own`. With no instance of its own that the
    /// total would affect, the job does not need it.
    pub fn total(&self, which: Total, own: usize) -> usize {
        let Some(totals) = self.totals.as_ref().filter(|_| own > 0) else {
            return own;
        };
        totals.own[which as usize].get_or_init(|| own);
        totals.known.get(which as usize).copied().unwrap_or(own)
    }

    /// Ends the job if it has lacked a total.
    pub fn check_totals(&self) -> Result<(), Error> {
        match (self.totals.iter()).all(|totals| totals.found().len() == TOTALS) {
            true => Ok(()),
            false => Err(Error::new(
                "the other parts of the sweep are not counted yet",
            )),
        }
    }
}
