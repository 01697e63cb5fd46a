//! Upper bounds on a system's roots, and how known roots stand to them.

use super::{Question, Tally};
use crate::certificate::AtLeast;
use crate::prove::Refutation;

pub use crate::certificate::{Counted, Scope};

/// Groups of variables, counted from 0.
pub type Partition = Vec<Vec<usize>>;

/// Where a bound comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Bezout,
    Multihomogeneous(Partition),
    MixedVolume,
    /// The degree of the ideal.
    Degree,
    Assumed,
}

/// A bound on the roots of f or of g. Isolated roots that reach it leave no others in its
/// scope, not even a curve.
#[derive(Clone, Debug)]
pub struct UpperBound {
    pub of: Counted,
    pub scope: Scope,
    pub count: usize,
    pub source: Source,
}

impl UpperBound {
    pub fn everywhere(of: Counted, count: usize, source: Source) -> Self {
        Self {
            of,
            scope: Scope::Everywhere,
            count,
            source,
        }
    }
}

impl Question<'_> {
    /// Whether the conditions keep every coordinate from 0.
    pub fn is_in_torus(&self) -> bool {
        self.conditions.is_in_torus(self.f.variables().len())
    }

    /// Whether every solution that meets the conditions is in the bound's scope.
    pub fn covers(&self, bound: &UpperBound) -> bool {
        match bound.scope {
            Scope::Everywhere | Scope::Off => true,
            Scope::Torus => self.is_in_torus(),
        }
    }

    /// A count on a chart bounds what is found there, but only Bézout's bound for the projective
    /// groups says anything of what is off it.
    pub fn is_reached(&self, known: &Tally, bound: &UpperBound) -> bool {
        known.within(bound.of, bound.scope) == bound.count
            && (!self.is_projective || matches!(bound.source, Source::Multihomogeneous(_)))
    }

    /// The first that is reached, of the widest scope.
    pub fn reached<'b>(&self, known: &Tally, bounds: &'b [UpperBound]) -> Option<&'b UpperBound> {
        let reached = bounds.iter().filter(|bound| self.is_reached(known, bound));
        reached.min_by_key(|bound| (!self.covers(bound), bound.scope))
    }

    /// Whether no other bound need be sought: this one leaves no solution that meets the
    /// conditions, or it refutes the known ones.
    pub fn is_settled_by(&self, known: &Tally, bound: &UpperBound) -> bool {
        (self.is_reached(known, bound) && self.covers(bound))
            || exceeded(known, std::slice::from_ref(bound)).is_some()
    }
}

/// How the known solutions are more than f can have, if they are.
pub fn exceeded(known: &Tally, bounds: &[UpperBound]) -> Option<Refutation> {
    let mut of_f = bounds.iter().filter(|bound| bound.of == Counted::F);
    of_f.find_map(|bound| {
        let (claimed, bound) = (known.within(Counted::F, bound.scope), bound.count);
        (claimed > bound).then_some(Refutation::AboveBound { claimed, bound })
    })
}

/// Whether f is proved to have more than so many distinct solutions. Unless it is `nonsingular` at
/// each, one of them may count more than once.
pub fn is_short_of(at_least: AtLeast, distinct: usize, nonsingular: bool) -> bool {
    match at_least {
        AtLeast::Infinite => true,
        AtLeast::Count(count) => nonsingular && count > distinct as u64,
    }
}
