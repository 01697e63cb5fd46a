//! Gaussian elimination on several matrices at once, each lane with its own pivots. Unproved.
//!
//! Matrices are stored by columns, and every inner loop adds a multiple of one column to another.
//! Pivots are sought along an equation's row, so scaling an equation changes nothing.

use crate::arith::{Level, Mask, Size, vectorised};

/// The diagonal entry stays the pivot unless another is this many times larger. Swaps are slow.
const PIVOT_THRESHOLD: f64 = 4.0;

/// J·P = L·U, with U unit upper triangular and L's diagonal stored inverted.
pub struct Factors<L: Level> {
    level: L,
    n: usize,
    /// It is [`PIVOT_THRESHOLD`] at first. More is quicker and less accurate.
    pub threshold: f64,
    /// J before [`Factors::factor`], and L and U after.
    pub entries: Vec<L::Num>,
    /// The column swaps that make P, in order, with the lanes that took part.
    swaps: Vec<(usize, usize, Mask)>,
}

/// `target` += `factor`·`source`.
#[inline(always)]
fn add_multiple<L: Level>(level: L, target: &mut [L::Num], factor: &L::Num, source: &[L::Num]) {
    if level.is_zero(factor) {
        return;
    }
    for (target, source) in target.iter_mut().zip(source) {
        *target = level.mul_add(target, factor, source);
    }
}

impl<L: Level> Factors<L> {
    pub fn new(level: L, n: usize) -> Self {
        Self {
            level,
            n,
            threshold: PIVOT_THRESHOLD,
            entries: vec![level.integer(0); n * n],
            swaps: Vec::with_capacity(n * L::LANES),
        }
    }

    /// Factors in place. A singular matrix leaves numbers that are not finite.
    pub fn factor(&mut self) {
        let (level, n) = (self.level, self.n);
        self.swaps.clear();
        vectorised!(level, {
            for k in 0..n {
                self.bring_pivots(k);
                let (done, rest) = self.entries.split_at_mut((k + 1) * n);
                let (pivot, below) = done[k * n + k..].split_at_mut(1);
                pivot[0] = level.approximate_reciprocal(&pivot[0]);
                for column in rest.chunks_exact_mut(n) {
                    column[k] = level.mul(&column[k], &pivot[0]);
                    let factor = level.neg(&column[k]);
                    add_multiple(level, &mut column[k + 1..], &factor, below);
                }
            }
        });
    }

    #[inline(always)]
    fn bring_pivots(&mut self, k: usize) {
        let (level, n) = (self.level, self.n);
        let mut best = level.abs(&self.entries[k * n + k]).scaled(self.threshold);
        let mut chosen = level.size(k as f64);
        for j in k + 1..n {
            let size = level.abs(&self.entries[j * n + k]);
            chosen = best.where_below(size, level.size(j as f64), chosen);
            best = best.where_below(size, size, best);
        }
        let mut waiting = level.size(k as f64).below(chosen);
        while waiting != 0 {
            let j = chosen.lane_f64(waiting.trailing_zeros() as usize);
            let lanes = level.size(j - 0.5).below(chosen) & chosen.below(level.size(j + 0.5));
            let (left, right) = self.entries.split_at_mut(j as usize * n);
            for (a, b) in left[k * n..][..n].iter_mut().zip(right) {
                level.swap(lanes, a, b);
            }
            self.swaps.push((k, j as usize, lanes));
            waiting &= !lanes;
        }
    }

    /// Replaces `vector` with J⁻¹·`vector`.
    pub fn solve(&self, vector: &mut [L::Num]) {
        let (level, n) = (self.level, self.n);
        vectorised!(level, {
            for (k, column) in self.entries.chunks_exact(n).enumerate() {
                vector[k] = level.mul(&vector[k], &column[k]);
                let factor = level.neg(&vector[k]);
                add_multiple(level, &mut vector[k + 1..], &factor, &column[k + 1..]);
            }
            for (k, column) in self.entries.chunks_exact(n).enumerate().rev() {
                let factor = level.neg(&vector[k]);
                add_multiple(level, &mut vector[..k], &factor, column);
            }
            self.permute(vector);
        });
    }

    /// Writes J⁻¹ = P·U⁻¹·L⁻¹, by columns.
    pub fn invert(&self, inverse: &mut [L::Num]) {
        let (level, n) = (self.level, self.n);
        vectorised!(level, {
            // X·U = I, from the first column on.
            for (j, factors) in self.entries.chunks_exact(n).enumerate() {
                let (earlier, rest) = inverse.split_at_mut(j * n);
                let column = &mut rest[..n];
                column.fill(level.integer(0));
                column[j] = level.integer(1);
                for (k, source) in earlier.chunks_exact(n).enumerate() {
                    add_multiple(level, column, &level.neg(&factors[k]), &source[..=k]);
                }
            }
            // Y·L = X, from the last column back.
            for (j, factors) in self.entries.chunks_exact(n).enumerate().rev() {
                let (first, later) = inverse.split_at_mut((j + 1) * n);
                let column = &mut first[j * n..];
                for (factor, source) in factors[j + 1..].iter().zip(later.chunks_exact(n)) {
                    add_multiple(level, column, &level.neg(factor), source);
                }
                for entry in column {
                    *entry = level.mul(entry, &factors[j]);
                }
            }
            for column in inverse.chunks_exact_mut(n) {
                self.permute(column);
            }
        });
    }

    #[inline(always)]
    fn permute(&self, vector: &mut [L::Num]) {
        for &(k, j, lanes) in self.swaps.iter().rev() {
            let (left, right) = vector.split_at_mut(j);
            self.level.swap(lanes, &mut left[k], &mut right[0]);
        }
    }
}
