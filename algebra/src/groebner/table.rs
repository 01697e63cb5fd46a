//! A table that gives each monomial a number, so that polynomials are lists of numbers.

use crate::Monomial;
use crate::budget::Stop;
use crate::polynomial::check_memory;
use std::cmp::Ordering;

/// A monomial's number in its [`Table`].
pub(super) type Id = u32;

const EMPTY: Id = Id::MAX;

pub(super) struct Table {
    variables: usize,
    /// `variables` exponents for each monomial.
    exponents: Vec<u32>,
    entries: Vec<Entry>,
    /// A hash is the sum of exponent × weight, so that of a product is the sum of its factors'.
    weights: Vec<u32>,
    /// Open addressing, at most half full. The length is a power of two.
    buckets: Vec<Id>,
}

#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    degree: u32,
    /// A divisor's bits are among its multiple's.
    mask: u64,
}

impl Table {
    pub fn new(variables: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(0);
        Self {
            variables,
            exponents: Vec::new(),
            entries: Vec::new(),
            weights: (0..variables).map(|_| random.u32(..) | 1).collect(),
            buckets: vec![EMPTY; 256],
        }
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The memory held, in words.
    pub fn words(&self) -> u64 {
        (self.exponents.len() / 2 + 4 * self.entries.len()) as u64
    }

    /// The steps for so many products, comparisons or other passes over the exponents.
    pub fn cost(&self, operations: usize) -> u64 {
        operations as u64 * (12 + self.variables as u64) / 16
    }

    pub fn exponents(&self, id: Id) -> &[u32] {
        &self.exponents[id as usize * self.variables..][..self.variables]
    }

    pub fn degree(&self, id: Id) -> u32 {
        self.entries[id as usize].degree
    }

    pub fn monomial(&self, id: Id) -> Monomial {
        Monomial::from_powers(self.exponents(id).iter().copied().enumerate())
    }

    fn pairs(&self, a: Id, b: Id) -> impl DoubleEndedIterator<Item = (u32, u32)> {
        let both = self.exponents(a).iter().zip(self.exponents(b));
        both.map(|(&a, &b)| (a, b))
    }

    /// The graded reverse lexicographic order, as for [`Monomial`].
    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        self.degree(a).cmp(&self.degree(b)).then_with(|| {
            let last = self.pairs(a, b).rfind(|(a, b)| a != b);
            last.map_or(Ordering::Equal, |(a, b)| b.cmp(&a))
        })
    }

    pub fn divides(&self, a: Id, b: Id) -> bool {
        self.entries[a as usize].mask & !self.entries[b as usize].mask == 0
            && self.pairs(a, b).all(|(a, b)| a <= b)
    }

    pub fn lcm_degree(&self, a: Id, b: Id) -> u32 {
        self.pairs(a, b).map(|(a, b)| a.max(b)).sum()
    }

    pub fn lcm(&mut self, a: Id, b: Id) -> Result<Id, Stop> {
        self.insert(&self.pairs(a, b).map(|(a, b)| a.max(b)).collect::<Vec<_>>())
    }

    /// `b` divides `a`.
    pub fn quotient(&mut self, a: Id, b: Id) -> Result<Id, Stop> {
        self.insert(&self.pairs(a, b).map(|(a, b)| a - b).collect::<Vec<_>>())
    }

    pub fn product(&mut self, a: Id, b: Id) -> Result<Id, Stop> {
        let [first, second] = [a, b].map(|id| self.entries[id as usize].hash);
        let hash = first.wrapping_add(second);
        let same = |found: &[u32]| {
            let both = self.pairs(a, b).zip(found);
            both.fold(0, |differ, ((a, b), sum)| differ | ((a + b) ^ sum)) == 0
        };
        match self.buckets[self.bucket(hash, same)] {
            EMPTY => self.insert(&self.pairs(a, b).map(|(a, b)| a + b).collect::<Vec<_>>()),
            id => Ok(id),
        }
    }

    pub fn insert(&mut self, exponents: &[u32]) -> Result<Id, Stop> {
        let weighted = exponents.iter().zip(&self.weights);
        let hash = weighted.fold(0u32, |sum, (e, w)| sum.wrapping_add(e.wrapping_mul(*w)));
        let bucket = self.bucket(hash, |found| found == exponents);
        if self.buckets[bucket] != EMPTY {
            return Ok(self.buckets[bucket]);
        }
        check_memory(self.words())?;
        let id = self.len() as Id;
        self.buckets[bucket] = id;
        self.exponents.extend(exponents);
        self.entries.push(Entry {
            hash,
            degree: exponents.iter().sum(),
            mask: mask(exponents),
        });
        if 2 * self.len() > self.buckets.len() {
            self.buckets = vec![EMPTY; 2 * self.buckets.len()];
            for id in 0..self.len() {
                let free = self.bucket(self.entries[id].hash, |_| false);
                self.buckets[free] = id as Id;
            }
        }
        Ok(id)
    }

    /// The bucket of the monomial that `same` recognises, or else the empty one where it belongs.
    fn bucket(&self, hash: u32, same: impl Fn(&[u32]) -> bool) -> usize {
        let last = self.buckets.len() - 1;
        let mut bucket = (u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        loop {
            bucket &= last;
            let id = self.buckets[bucket];
            if id == EMPTY || self.entries[id as usize].hash == hash && same(self.exponents(id)) {
                return bucket;
            }
            bucket += 1;
        }
    }
}

/// Each variable has some of the bits, and sets as many of them as its exponent.
fn mask(exponents: &[u32]) -> u64 {
    let width = (64 / exponents.len().max(1)).clamp(1, 32);
    let bits = |(v, &e): (usize, &u32)| ((1u64 << e.min(width as u32)) - 1) << (v * width % 64);
    exponents.iter().enumerate().map(bits).fold(0, |a, b| a | b)
}
