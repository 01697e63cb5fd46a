//! `multiple`: isolated solutions of any multiplicity.
//!
//! A point is refined by deflation and guessed exactly, neither of which is trusted. The proof is in
//! `family`, which shows that each point of the guessed family is an isolated solution of one
//! multiplicity, and in `solution`, which encloses one of them and measures a row's distance from
//! it. The rest decides which solution a row is given: `search` takes the rows, `catalogue` keeps
//! what they have led to, and `surroundings` and `cluster` deal with solutions that lie close together.

mod catalogue;
mod cluster;
mod family;
mod search;
mod solution;
mod surroundings;

pub use cluster::neighbours;
pub use search::{Found, Search};
pub use solution::distance_within;

use super::{Obstacle, Settings};
use crate::algebra::Halt;
use crate::budget::Stop;
use crate::poly::Tape;

/// Why `multiple` proves nothing of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trouble {
    /// It was left to another algorithm.
    Skipped,
    /// It seems to lie on a set of solutions of this dimension.
    Component(usize),
    /// Deflation leads to no solution.
    Lost,
    /// Deflation leads to a solution that is not within the tolerance.
    TooFar,
    /// It seems to be near simple roots, which are too close together to be isolated.
    Cluster,
    /// It seems to be near several solutions, and too rough to tell which it belongs to.
    Crowded,
    /// Its simple root is not shown to lie outside the enclosure of a multiple one.
    Overlap,
    /// As [`Obstacle::OffScale`].
    OffScale(u32),
    NoDescription {
        bits: u32,
    },
    Halted(Halt),
}

impl From<Stop> for Trouble {
    fn from(stop: Stop) -> Self {
        Self::Halted(stop.into())
    }
}

impl Trouble {
    fn outside(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::OffScale(k) => Self::OffScale(k),
            _ => Self::TooFar,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub settings: Settings,
    /// The highest precision at which a description is sought.
    pub exact_bits: u32,
    /// The least accuracy of each nonzero coordinate of a solution, relative to itself.
    pub accuracy: u32,
    /// Polynomials whose signs are wanted.
    pub expressions: Option<&'a Tape>,
}
