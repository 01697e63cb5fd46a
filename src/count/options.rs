//! Which counts are asked for, and whether they were found.

use super::summary::{Counts, ExcessCount, Method, Roots, Solutions};
use crate::Excess;

/// The choices of `polycert count`. With no `bounds` and no `excess`, every built-in method that
/// applies is tried.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CountOptions {
    /// Only these counts, beside the Bézout bounds.
    pub bounds: Vec<Method>,
    /// The groups of the multihomogeneous bound, by name. The other variables form one more.
    pub groups: Vec<Vec<String>>,
    /// How to count the roots of g that do not solve f. A number is no method, and is refused.
    pub excess: Vec<Excess>,
}

impl Counts {
    /// Whether `count` would exit with 0: each method that `options` names has given its bound, and
    /// the degree of the map is not refuted.
    pub fn succeeded(&self, options: &CountOptions) -> bool {
        let answered = |count: &ExcessCount| {
            !count.refuted && (count.bound.is_some() || options.excess.is_empty())
        };
        let is_counted = |roots: &Roots| {
            let has_failed = (roots.mixed_volume.iter()).any(|volumes| volumes.reason.is_some())
                || matches!(roots.solutions, Some(Solutions::Unknown { .. }));
            options.bounds.is_empty() || !has_failed
        };
        let mut systems = self.0.square.iter().chain([&self.0.system]);
        systems.all(is_counted) && self.0.excess.iter().all(answered)
    }
}
