//! Least squares in doubles, for a first look that costs little. Unproved.

use super::Deflator;
use crate::arith::Dyadic;
use crate::budget::{Budget, Stop};
use num_complex::Complex64;

impl Deflator {
    /// A damped step from a point, for the equations as they are scaled `near` it. `linear` is the
    /// gradient and then the value of one more.
    pub(super) fn step_in_doubles(
        &self,
        near: &[Dyadic],
        point: &[Complex64],
        linear: Option<Vec<Complex64>>,
        budget: &Budget,
    ) -> Result<Vec<Complex64>, Stop> {
        let mut rows = self.program.linearised(&self.equations, point, budget)?;
        for (row, size) in rows.iter_mut().zip(self.term_sizes(near)) {
            let weight = (-size).exp2();
            row.iter_mut().for_each(|entry| *entry *= weight);
        }
        rows.extend(linear);
        budget.spend(100 + (point.len().pow(2) * (rows.len() + point.len()) / 3) as u64)?;
        Ok(damped_step(&rows, point.len()))
    }
}

/// The x that makes |A·x + b|² + |b|²·|x|² least, for the rows of (A, b), by Gram and Schmidt.
fn damped_step(rows: &[Vec<Complex64>], n: usize) -> Vec<Complex64> {
    let dot = |a: &[Complex64], b: &[Complex64]| -> Complex64 {
        a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
    };
    let damping = rows.iter().map(|row| row[n].norm_sqr()).sum::<f64>().sqrt();
    let mut columns = Vec::from_iter((0..=n).map(|k| {
        let below = (0..n).map(|i| {
            if i == k {
                damping.into()
            } else {
                Complex64::ZERO
            }
        });
        Vec::from_iter(rows.iter().map(|row| row[k]).chain(below))
    }));
    // The rows of R in (A, b) = Q·R, right of its diagonal of ones.
    let mut factors = vec![Vec::new(); n];
    for (k, row) in factors.iter_mut().enumerate() {
        let (done, rest) = columns.split_at_mut(k + 1);
        let square = dot(&done[k], &done[k]).re;
        for column in rest {
            let factor = dot(&done[k], column) / square;
            (column.iter_mut().zip(&done[k])).for_each(|(x, y)| *x -= factor * y);
            row.push(factor);
        }
    }
    let mut x = vec![Complex64::ONE; n + 1];
    for (k, row) in factors.iter().enumerate().rev() {
        x[k] = -row
            .iter()
            .zip(&x[k + 1..])
            .map(|(r, x)| r * x)
            .sum::<Complex64>();
    }
    x.truncate(n);
    x
}
