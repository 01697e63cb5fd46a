//! Facts in, answer out. This is the one place that decides whether a list of solutions is all.
//!
//! It is pure: it reads no file or option, proves nothing itself, and makes no sentence. A single
//! job, a sweep and a partitioned list each hand it [`Facts`], and `report` words the [`Conclusion`].

mod advice;
mod bound;
mod tally;
#[cfg(test)]
mod tests;
mod total;

pub use advice::{Attempts, NextStep, Remark};
pub use bound::{Counted, Partition, Scope, Source, UpperBound, exceeded, is_short_of};
pub use tally::{Origin, RootKind, Tally};
pub use total::total;

use crate::answer::{Answer, Completeness};
use crate::certificate::AtLeast;
use crate::prove::Assumption;
use crate::prove::search::{Interval, NoSearch, Undecided};
use polycert_adapters::{Conditions, System};

/// How far the solutions are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Only by Bézout's bounds, which cost nothing.
    Bezout,
    /// By every method, for a short while.
    Brief,
    /// With the whole budget.
    Whole,
}

/// What is asked.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub f: &'a System,
    pub conditions: &'a Conditions,
    /// Whether f is a projective system on a chart.
    pub is_projective: bool,
    pub depth: Depth,
    /// Whether a solver made the list. If not, the advice does not speak of one.
    pub has_list: bool,
}

/// How the search of the conditions' real region ended.
#[derive(Clone, Debug)]
pub enum Searched {
    /// The region holds no solution but the known ones.
    Covered,
    Undecided(Undecided),
    Refused(NoSearch),
}

/// All that an answer depends on.
#[derive(Clone, Default)]
pub struct Facts {
    /// Distinct isolated roots.
    pub known: Tally,
    /// What the known solutions rest on.
    pub assumptions: Vec<Assumption>,
    /// What the known roots of g rest on, with the claim that every solution is a root of g.
    pub assumptions_of_g: Vec<Assumption>,
    /// Whether f itself is proved nonsingular at each solution of multiplicity 1.
    pub nonsingular: bool,
    /// One algorithm has all the known solutions, and shows by itself that there is no other: the
    /// bound that it reaches, and what it assumes.
    pub settled: Option<(UpperBound, Vec<Assumption>)>,
    /// Proved upper bounds, reached or not.
    pub bounds: Vec<UpperBound>,
    /// A proved lower bound, with multiplicity.
    pub at_least: Option<(Scope, AtLeast)>,
    pub search: Option<Searched>,
    /// What was tried and proved nothing. It bears only on the advice.
    pub attempts: Attempts,
    /// Whether every algorithm has left a row pending. Likewise.
    pub has_pending: bool,
}

/// Why there is no other solution.
#[derive(Clone, Debug)]
pub enum Because {
    /// `is_filtered` says that the bound counts solutions that do not meet the conditions.
    Reached {
        bound: UpperBound,
        is_filtered: bool,
    },
    Searched,
}

/// An answer before it is worded.
#[derive(Clone, Debug)]
pub struct Conclusion {
    /// Its fields that hold sentences are empty.
    pub numbers: Answer,
    pub because: Option<Because>,
    pub assumptions: Vec<Assumption>,
    /// They hold every further solution in the region.
    pub boxes: Vec<Vec<Interval>>,
    pub remarks: Vec<Remark>,
    pub next_step: Option<NextStep>,
}

impl Conclusion {
    /// Whether no other solution meets the conditions.
    pub fn is_all(&self) -> bool {
        self.numbers.complete == Some(Completeness::All)
    }

    /// The bound that the answer rests on, if it rests on one.
    pub fn bound(&self) -> Option<&UpperBound> {
        match &self.because {
            Some(Because::Reached { bound, .. }) => Some(bound),
            Some(Because::Searched) | None => None,
        }
    }
}

impl Question<'_> {
    /// The answer that claims nothing.
    pub fn unanswered(&self) -> Answer {
        let mut answer = Answer::default();
        answer.conditions.clone_from(&self.conditions.texts);
        answer.uncertain = self.f.is_uncertain();
        answer
    }

    pub fn conclude(&self, facts: &Facts) -> Conclusion {
        let mut numbers = self.unanswered();
        facts.known.fill(&mut numbers);
        numbers.nonsingular = facts.nonsingular;
        // The count on a chart would pass for that of the whole space.
        numbers.expected = (facts.attempts.expected.flatten()).filter(|_| !self.is_projective);

        let (because, further) = self.because(facts).unzip();
        numbers.complete = because.as_ref().map(|because| match because {
            Because::Reached { bound, .. } if !self.covers(bound) => Completeness::Nonzero,
            Because::Reached { .. } | Because::Searched => Completeness::All,
        });
        let is_all = numbers.complete == Some(Completeness::All);
        if is_all {
            numbers.missing = Some(0);
        } else if let Some((scope, at_least)) = facts.at_least {
            let known = facts.known.within(Counted::F, scope);
            numbers.bound_below(
                self.conditions,
                scope == Scope::Off,
                at_least.count(),
                known,
            );
        }

        let mut assumptions = Vec::new();
        for assumption in facts.assumptions.iter().chain(further.unwrap_or_default()) {
            if !assumptions.contains(assumption) {
                assumptions.push(assumption.clone());
            }
        }
        Conclusion {
            boxes: match &facts.search {
                Some(Searched::Undecided(left)) if !is_all => left.boxes.clone(),
                _ => Vec::new(),
            },
            remarks: advice::remarks(self, facts, &numbers, because.as_ref()),
            next_step: advice::next_step(self, facts, &numbers),
            numbers,
            because,
            assumptions,
        }
    }

    /// The strongest reason, with what it rests on beside the solutions.
    fn because<'f>(&self, facts: &'f Facts) -> Option<(Because, &'f [Assumption])> {
        let (bound, assumptions) = match (&facts.search, &facts.settled) {
            (Some(Searched::Covered), _) => return Some((Because::Searched, &[])),
            (_, Some((bound, assumptions))) => (bound, &assumptions[..]),
            (_, None) => match self.reached(&facts.known, &facts.bounds)? {
                bound if bound.of == Counted::G => (bound, &facts.assumptions_of_g[..]),
                bound => (bound, &[][..]),
            },
        };
        let because = Because::Reached {
            bound: bound.clone(),
            is_filtered: bound.of == Counted::F && bound.count > facts.known.with_multiplicity(),
        };
        Some((because, assumptions))
    }
}
