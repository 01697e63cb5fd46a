//! The answer of a whole sweep.

use super::Question;
use crate::answer::{Answer, Completeness};

/// The counts of all the instances together, given each different answer and how many have it. It
/// is complete as far as every instance is, and has no statement yet.
pub fn total<'a>(question: &Question, kinds: impl Iterator<Item = (&'a Answer, usize)>) -> Answer {
    let (mut total, mut kinds) = (question.unanswered(), kinds.peekable());
    total.complete = kinds.peek().map(|_| Completeness::All);
    total.nonsingular = true;
    let mut missing = 0u64;
    for (own, times) in kinds {
        total.solutions += times * own.solutions;
        total.with_multiplicity += times * own.with_multiplicity;
        total.singular += times * own.singular;
        total.real += times * own.real;
        total.positive += times * own.positive;
        total.added += times * own.added;
        total.undecided.real += times * own.undecided.real;
        total.undecided.positive += times * own.undecided.positive;
        total.undecided.conditions += times * own.undecided.conditions;
        missing = missing.saturating_add(own.missing.unwrap_or(0).saturating_mul(times as u64));
        if own.complete != Some(Completeness::All) {
            total.complete = total.complete.and(own.complete);
        }
        total.uncertain |= own.uncertain;
        total.nonsingular &= own.nonsingular || own.solutions == 0;
        for assumption in &own.assumptions {
            if !total.assumptions.contains(assumption) {
                total.assumptions.push(assumption.clone());
            }
        }
    }
    total.missing = (missing > 0 || total.complete == Some(Completeness::All)).then_some(missing);
    total
}
