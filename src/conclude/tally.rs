//! Distinct isolated roots, as far as an answer tells them apart: by their numbers.

use super::{Counted, Scope};
use crate::answer::{Answer, Nature};
use std::array::from_fn;

/// How a solution became known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Listed,
    /// It is the conjugate of a listed one.
    Conjugate,
    /// It was found very close to a listed one.
    Close,
    /// The search of the real region found it.
    Searched,
    /// It is the end of a path that the job tracked to finish the list.
    Tracked,
}

impl Origin {
    pub const ADDED: [Self; 4] = [Self::Conjugate, Self::Close, Self::Searched, Self::Tracked];
}

/// All that an answer asks of one root.
#[derive(Clone, Copy, Debug)]
pub struct RootKind {
    /// `None` for a root of g that does not solve f.
    pub nature: Option<Nature>,
    /// As a solution of f, or a lower bound on that.
    pub multiplicity: usize,
    pub is_in_torus: bool,
    /// Whether it is a nonsingular root of the one g that bounds are about.
    pub is_of_g: bool,
    pub origin: Origin,
}

/// The numbers of some roots that all differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tally {
    /// Whatever the conditions: the solutions, and the real, not real and positive ones.
    all: [usize; 4],
    /// Of the solutions that meet the conditions: the singular, real and positive ones, those of
    /// which the last two are undecided, and all with multiplicity.
    met: [usize; 6],
    /// Those solutions, by [`Origin`].
    origins: [usize; Origin::ADDED.len() + 1],
    /// The solutions that may or may not meet the conditions.
    undecided: usize,
    /// By [`Scope`]: the solutions with multiplicity, and the roots of g.
    of_f: [usize; 3],
    of_g: [usize; 3],
}

impl Tally {
    /// Counts so many more roots of one kind.
    pub fn add(&mut self, root: RootKind, times: usize) {
        let count = |is: bool| times * usize::from(is);
        let inside = [
            (Scope::Everywhere, true),
            (Scope::Off, root.nature.unwrap_or_default().off),
            (Scope::Torus, root.is_in_torus),
        ];
        for (scope, is_inside) in inside {
            let is_solution = is_inside && root.nature.is_some();
            self.of_f[scope as usize] += count(is_solution) * root.multiplicity;
            self.of_g[scope as usize] += count(is_inside && root.is_of_g);
        }
        let Some(nature) = root.nature else { return };
        let (real, positive) = (nature.real == Some(true), nature.positive == Some(true));
        let all = [true, real, nature.real == Some(false), positive];
        self.all = sum(self.all, all.map(count));
        self.undecided += count(nature.meets.is_none());
        if nature.meets == Some(true) {
            let met = [
                count(root.multiplicity > 1),
                count(real),
                count(positive),
                count(nature.real.is_none()),
                count(nature.positive.is_none()),
                times * root.multiplicity,
            ];
            self.met = sum(self.met, met);
            self.origins[root.origin as usize] += times;
        }
    }

    /// These and other roots, which differ from them.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            all: sum(self.all, other.all),
            met: sum(self.met, other.met),
            origins: sum(self.origins, other.origins),
            undecided: self.undecided + other.undecided,
            of_f: sum(self.of_f, other.of_f),
            of_g: sum(self.of_g, other.of_g),
        }
    }

    /// How many a bound must cover. Multiplicities are those of f, so they count only for f.
    pub fn within(&self, of: Counted, scope: Scope) -> usize {
        match of {
            Counted::F => self.of_f[scope as usize],
            Counted::G => self.of_g[scope as usize],
        }
    }

    /// Whatever the conditions: the distinct solutions, and the real, not real and positive ones.
    pub fn unfiltered(&self) -> [usize; 4] {
        self.all
    }

    /// The distinct solutions, whatever the conditions.
    pub fn distinct(&self) -> usize {
        self.all[0]
    }

    /// The solutions of one origin that meet the conditions.
    pub fn from(&self, origin: Origin) -> usize {
        self.origins[origin as usize]
    }

    /// The solutions that meet the conditions, each as often as its multiplicity.
    pub(super) fn with_multiplicity(&self) -> usize {
        self.met[5]
    }

    pub(super) fn fill(&self, answer: &mut Answer) {
        [
            answer.singular,
            answer.real,
            answer.positive,
            answer.undecided.real,
            answer.undecided.positive,
            answer.with_multiplicity,
        ] = self.met;
        answer.solutions = self.origins.iter().sum();
        answer.added = answer.solutions - self.from(Origin::Listed);
        answer.undecided.conditions = self.undecided;
    }
}

fn sum<const N: usize>(a: [usize; N], b: [usize; N]) -> [usize; N] {
    from_fn(|k| a[k] + b[k])
}
