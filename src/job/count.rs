//! Turns `--excess` into a number, with what it rests on.

use super::Excess;
use super::complete::KnownCount;
use super::context::Context;
use crate::Error;
use crate::prove::Doubt;
use polycert_adapters::System;
use std::sync::Arc;

/// An upper bound d on the nonsingular roots of g that do not solve f.
pub struct ExcessBound {
    /// d, or why there is none.
    pub value: Result<usize, Arc<Doubt>>,
    pub assumptions: Vec<String>,
    pub notes: Vec<String>,
    /// Root counts that the computation proved as well.
    pub known: Vec<KnownCount>,
}

pub fn excess_bound(_context: &Context, _g: &System, source: Excess) -> Result<ExcessBound, Error> {
    let Excess::Number(d) = source else {
        return Err(Error::new("--excess takes only a number"));
    };
    Ok(ExcessBound {
        value: Ok(d),
        assumptions: vec![format!(
            "g has at most {d} nonsingular roots that do not solve f"
        )],
        notes: Vec::new(),
        known: Vec::new(),
    })
}
