//! The proofs against exact arithmetic and planted answers.

mod bounds;
mod planted;

use super::{Settings, Tolerance};
use num_rational::BigRational;

fn settings(portable: bool) -> Settings {
    Settings {
        tolerance: Tolerance::new(&BigRational::new(1.into(), 10_000.into())),
        relative: false,
        max_bits: 1024,
        steps: u64::MAX,
        portable,
    }
}
