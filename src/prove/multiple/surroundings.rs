//! Whether a row belongs to a solution, or may belong to another close by. Unproved.
//!
//! Seen from far enough, close solutions merge into one that is more singular, and the coranks that
//! deflation meets add up to more. So a solution seems alone as far as that sum stays its own.

use crate::arith::Dyadic;
use crate::budget::{Budget, Stop};
use crate::prove::approx::deflation::Deflator;

/// The least blur, which is well above the error of a solution's centre.
pub const FINEST: f64 = -160.0;

/// How a solution looks from a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Alone,
    /// It has neighbours, but they are so close to it that the row is as near to one as to another.
    Merged,
    /// A neighbour may be nearer.
    Crowded,
}

pub struct Surroundings {
    /// The base-2 logarithm of the distance up to which the solution seems alone.
    reach: f64,
    /// Bounds on the sum of its own coranks. They are equal once that is known.
    nullity: [usize; 2],
}

impl Surroundings {
    /// For a solution whose dual space grows so. Each derivative lowers its order, and none raises
    /// the corank. At corank 1 each lowers it by just 1.
    pub fn new(growth: &[usize], deflator: &Deflator) -> Self {
        let corank = growth.first().copied().unwrap_or(0);
        let most = corank * growth.len();
        let is_known = corank == 1 && !deflator.is_lowered();
        Self {
            reach: f64::NEG_INFINITY,
            nullity: [if is_known { most } else { corank }, most],
        }
    }

    /// Whether a row so far away is known to belong to the solution.
    pub fn covers(&self, gap: f64) -> bool {
        gap.max(FINEST) <= self.reach
    }

    /// Whether the solution is alone, if deflation with this blur has met that sum of coranks.
    pub fn explains(
        &mut self,
        nullity: usize,
        blur: f64,
        (deflator, solution): (&Deflator, &[Dyadic]),
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let [least, most] = self.nullity;
        if least < nullity && least < most {
            self.nullity = [deflator.nullity(solution, FINEST, most, budget)?; 2];
        }
        let is_alone = nullity <= self.nullity[0];
        if is_alone {
            self.reach = self.reach.max(blur);
        }
        Ok(is_alone)
    }

    /// From a row whose distance has this base-2 logarithm.
    pub fn view(
        &mut self,
        gap: f64,
        (deflator, solution): (&Deflator, &[Dyadic]),
        budget: &Budget,
    ) -> Result<View, Stop> {
        /// The row cannot tell solutions apart that are so many bits closer to each other than to it.
        const MERGED: f64 = 8.0;
        if self.covers(gap) {
            return Ok(View::Alone);
        }
        let (blur, enough) = (gap.ceil().max(FINEST), self.nullity[1] + 8);
        let seen = deflator.nullity(solution, blur - 1.0, enough, budget)?;
        if self.explains(seen, blur, (deflator, solution), budget)? {
            return Ok(View::Alone);
        }
        let is_merged =
            seen < enough && deflator.nullity(solution, blur - MERGED, seen, budget)? == seen;
        Ok(if is_merged {
            View::Merged
        } else {
            View::Crowded
        })
    }
}
