//! Sparse monomials, ordered by degree and then reverse lexicographically.

use smallvec::SmallVec;
use std::cmp::Ordering;

/// Variables from this position on form a second block that outranks all the others,
/// which makes the order an elimination order for them. No system has so many variables.
pub(super) const ELIMINATED: usize = 1 << 31;

type Powers = SmallVec<[(u32, u32); 4]>;

/// A product of variables. The first variable is the largest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial {
    degree: u32,
    /// The part of `degree` that is in the eliminated block.
    eliminated: u32,
    /// Variables in ascending order, each with a positive exponent.
    powers: Powers,
}

impl Monomial {
    pub fn variable(variable: usize) -> Self {
        Self::from_powers([(variable, 1)])
    }

    /// From (variable, exponent) pairs whose variables ascend.
    pub fn from_powers(powers: impl IntoIterator<Item = (usize, u32)>) -> Self {
        let mut monomial = Self::default();
        for (variable, exponent) in powers {
            monomial.push(variable as u32, exponent);
        }
        debug_assert!(monomial.powers.is_sorted_by(|a, b| a.0 < b.0));
        monomial
    }

    fn push(&mut self, variable: u32, exponent: u32) {
        if exponent > 0 {
            self.powers.push((variable, exponent));
            self.degree += exponent;
            if variable as usize >= ELIMINATED {
                self.eliminated += exponent;
            }
        }
    }

    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// The variables that occur, in ascending order, with their exponents.
    pub fn powers(&self) -> impl DoubleEndedIterator<Item = (usize, u32)> + ExactSizeIterator {
        self.powers.iter().map(|&(v, e)| (v as usize, e))
    }

    /// The exponents of the first `variables` variables.
    pub fn exponents(&self, variables: usize) -> Vec<u32> {
        let mut exponents = vec![0; variables];
        for (variable, exponent) in self.powers().filter(|&(v, _)| v < variables) {
            exponents[variable] = exponent;
        }
        exponents
    }

    /// The degree in the first `variables` variables.
    pub fn degree_below(&self, variables: usize) -> u32 {
        let below = self.powers().filter(|&(v, _)| v < variables);
        below.map(|(_, exponent)| exponent).sum()
    }

    pub fn times(&self, other: &Self) -> Self {
        self.merge(other, |a, b| a + b)
    }

    pub(super) fn lcm(&self, other: &Self) -> Self {
        self.merge(other, u32::max)
    }

    /// The quotient by the greatest common divisor with `other`.
    pub(super) fn without(&self, other: &Self) -> Self {
        self.merge(other, u32::saturating_sub)
    }

    pub(super) fn divides(&self, other: &Self) -> bool {
        let mut theirs = other.powers.iter();
        self.degree <= other.degree
            && self.powers.iter().all(|&(variable, exponent)| {
                let next = theirs.find(|power| power.0 >= variable);
                next.is_some_and(|&(v, e)| v == variable && e >= exponent)
            })
    }

    fn merge(&self, other: &Self, exponent: impl Fn(u32, u32) -> u32) -> Self {
        let mut merged = Self::default();
        let (mut a, mut b) = (&self.powers[..], &other.powers[..]);
        loop {
            let next = |powers: &[(u32, u32)]| powers.first().map_or(u32::MAX, |power| power.0);
            let variable = next(a).min(next(b));
            if variable == u32::MAX {
                return merged;
            }
            let take = |powers: &mut &[(u32, u32)]| match **powers {
                [(v, e), ..] if v == variable => {
                    *powers = &powers[1..];
                    e
                }
                _ => 0,
            };
            merged.push(variable, exponent(take(&mut a), take(&mut b)));
        }
    }

    fn eliminated_powers(&self) -> &[(u32, u32)] {
        let kept = self.powers.partition_point(|p| (p.0 as usize) < ELIMINATED);
        &self.powers[kept..]
    }
}

/// Compares monomials of equal degree: the one with less of the last variable is larger.
fn reverse_lexicographic(a: &[(u32, u32)], b: &[(u32, u32)]) -> Ordering {
    b.iter().rev().cmp(a.iter().rev())
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let block = match (self.eliminated, other.eliminated) {
            (0, 0) => Ordering::Equal,
            (a, b) => a.cmp(&b).then_with(|| {
                reverse_lexicographic(self.eliminated_powers(), other.eliminated_powers())
            }),
        };
        block
            .then(self.degree.cmp(&other.degree))
            .then_with(|| reverse_lexicographic(&self.powers, &other.powers))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
