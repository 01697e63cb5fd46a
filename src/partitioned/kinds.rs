//! The roots of a list that a job knows only by their numbers.

use crate::answer::Nature;
use crate::conclude::{Origin, RootKind};
use crate::run::outside::Outside;
use serde::{Deserialize, Serialize};

/// What a slab says of a root of g.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Kind {
    /// `None` unless it is certified.
    pub nature: Option<Nature>,
    pub is_in_torus: bool,
    /// Whether it is not real, and its conjugate differs from every certified root.
    pub lacks_conjugate: bool,
}

/// So many `rows` with these roots. The conjugates are roots of g only if g is real.
pub fn outside(rows: usize, roots: impl Iterator<Item = (Kind, usize)>, is_real: bool) -> Outside {
    let mut outside = Outside {
        rows,
        ..Outside::default()
    };
    for (kind, count) in roots {
        let listed = RootKind {
            nature: kind.nature,
            multiplicity: 1,
            is_in_torus: kind.is_in_torus,
            is_of_g: true,
            origin: Origin::Listed,
        };
        outside.roots.add(listed, count);
        if kind.lacks_conjugate {
            let conjugate = RootKind {
                is_of_g: is_real,
                origin: Origin::Conjugate,
                ..listed
            };
            outside.conjugates.add(conjugate, count);
        }
    }
    outside
}
