//! The answer about a system, as a job finds it and as the checker of a certificate does.

use polycert_adapters::Conditions;
use serde::{Deserialize, Serialize};

/// How many solutions a system has, of which kinds, and whether that is all. The counts are of
/// distinct solutions that are proved to exist and to meet the conditions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// The number of solutions.
    pub solutions: usize,
    /// The same, each counted with its proved multiplicity.
    pub with_multiplicity: usize,
    /// How many are proved singular.
    pub singular: usize,
    /// How many are proved real.
    pub real: usize,
    /// How many are proved real with every coordinate above 0.
    pub positive: usize,
    /// The solutions for which a question is still open.
    pub undecided: Undecided,
    /// How many no row listed, such as a conjugate.
    pub added: usize,
    /// The strongest claim that there is no other solution, if one is proved.
    pub complete: Option<Completeness>,
    /// Why that claim holds.
    pub because: Option<String>,
    /// How many more solutions are proved to exist, with multiplicity; `None` if that is unknown.
    pub missing: Option<u64>,
    /// The count modulo a prime, where it was computed and is finite. It is not proved.
    pub expected: Option<u64>,
    /// The boxes that the search of a real region left undecided: for each, the least and the
    /// greatest value of each unknown, in decimals. They hold every further solution in the region.
    pub boxes: Vec<Vec<[String; 2]>>,
    /// The conditions, as they were given.
    #[serde(rename = "where")]
    pub conditions: Vec<String>,
    /// Whether the system has uncertain constants. Every claim then holds for every choice of them.
    pub uncertain: bool,
    /// What the answer rests on that is not proved. With none, it is a theorem.
    pub assumptions: Vec<String>,
    /// The answer in sentences that can stand in a paper.
    pub statement: String,
    /// What else is known.
    pub notes: Vec<String>,
    /// What to try, if the list is not proved complete.
    pub next_step: Option<String>,
    /// Whether f itself is proved nonsingular at each solution that is not called singular. If not,
    /// only a subsystem is, and `singular` and `with_multiplicity` are lower bounds.
    pub nonsingular: bool,
    /// Whether infinitely many solutions are proved to exist.
    #[serde(skip)]
    #[doc(hidden)]
    pub infinite: bool,
}

/// How many solutions are not proved either way, for each question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Undecided {
    /// Whether it is real.
    pub real: usize,
    /// Whether it is positive.
    pub positive: usize,
    /// Whether it meets the conditions. These are in no other count.
    #[serde(rename = "where")]
    pub conditions: usize,
}

/// Where there is proved to be no other solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Completeness {
    /// No other solution, isolated or not, meets the conditions.
    All,
    /// No other solution has all its coordinates nonzero. This settles the positive ones.
    Nonzero,
}

/// What is proved of a solution. `None` is "not proved either way".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Nature {
    pub real: Option<bool>,
    /// Real, with every coordinate above zero.
    pub positive: Option<bool>,
    /// Whether it meets the conditions.
    pub meets: Option<bool>,
    /// Whether each expression that the conditions keep from 0 is proved nonzero there.
    pub off: bool,
}

impl Default for Nature {
    /// Nothing is proved, and there are no conditions.
    fn default() -> Self {
        Self {
            real: None,
            positive: None,
            meets: Some(true),
            off: true,
        }
    }
}

impl Answer {
    /// Counts one more solution.
    pub(crate) fn add(&mut self, nature: Nature, multiplicity: usize, is_added: bool) {
        self.undecided.conditions += usize::from(nature.meets.is_none());
        if nature.meets == Some(true) {
            self.solutions += 1;
            self.with_multiplicity += multiplicity;
            self.singular += usize::from(multiplicity > 1);
            self.added += usize::from(is_added);
            self.real += usize::from(nature.real == Some(true));
            self.positive += usize::from(nature.positive == Some(true));
            self.undecided.real += usize::from(nature.real.is_none());
            self.undecided.positive += usize::from(nature.positive.is_none());
        }
    }

    /// Records that f has at least `count` solutions with multiplicity, or infinitely many, of which
    /// `known` are found. `off` says that both leave out those at which a strict expression vanishes.
    #[doc(hidden)]
    pub fn bound_below(
        &mut self,
        conditions: &Conditions,
        off: bool,
        count: Option<u64>,
        known: usize,
    ) {
        let all_meet = !conditions.real && (off || conditions.relations.is_empty());
        self.infinite = all_meet && count.is_none();
        // An undecided one among the found, or one of unknown multiplicity, could be what the count has over.
        let is_plain = all_meet && self.nonsingular && self.undecided.conditions == 0;
        self.missing = count
            .filter(|&count| is_plain && count > known as u64)
            .map(|count| count - known as u64);
    }

    /// Whether `solutions` is the exact number that meet the conditions, given the assumptions.
    pub fn is_exact(&self) -> bool {
        self.complete == Some(Completeness::All) && self.undecided.conditions == 0
    }

    /// Whether `real` is an exact number, given the assumptions. If not, it is a lower bound.
    pub fn is_real_exact(&self) -> bool {
        self.is_exact() && self.undecided.real == 0
    }

    /// Likewise for `positive`.
    pub fn is_positive_exact(&self) -> bool {
        self.complete.is_some() && self.undecided.conditions == 0 && self.undecided.positive == 0
    }
}
