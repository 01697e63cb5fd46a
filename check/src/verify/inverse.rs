//! An approximate inverse of a Jacobian, by Gaussian elimination that skips zeros.
//!
//! **It is not proved**, and no proof depends on its accuracy.

use super::ball::Enclosure;
use super::krawczyk::{Row, add_multiple};
use super::{Checked, check_memory, product_cost};
use crate::budget::Budget;

/// The rows of J, in this `order`, are L·U. U has a unit diagonal.
pub struct Inverse<E> {
    order: Vec<usize>,
    /// The rows of −L and of −U, without their diagonals.
    lower: Vec<Row<E>>,
    upper: Vec<Row<E>>,
    /// The reciprocals of L's diagonal.
    scales: Vec<E>,
    bits: u32,
}

impl<E: Enclosure> Inverse<E> {
    /// `None` if the centres of the square matrix look singular.
    pub fn new(matrix: &[Row<E>], bits: u32, budget: &Budget) -> Checked<Option<Self>> {
        let n = matrix.len();
        check_memory((n * n) as u64 * (2 * u64::from(bits) + 600))?;
        budget.spend((n * n) as u64)?;
        let mut rows = vec![vec![E::ZERO; n]; n];
        for (dense, row) in rows.iter_mut().zip(matrix) {
            (row.iter()).for_each(|(k, entry)| dense[*k] = entry.clone().centre());
        }
        let mut inverse = Self {
            order: (0..n).collect(),
            lower: Vec::with_capacity(n),
            upper: Vec::with_capacity(n),
            scales: Vec::with_capacity(n),
            bits,
        };
        for k in 0..n {
            let Some(products) = inverse.eliminate(&mut rows, k) else {
                return Ok(None);
            };
            budget.spend(products as u64 * product_cost(bits.into(), bits.into()))?;
        }
        Ok(Some(inverse))
    }

    /// Clears column `k` below a pivot. Returns about how many products that took.
    fn eliminate(&mut self, rows: &mut [Vec<E>], k: usize) -> Option<usize> {
        let best = (k..rows.len()).max_by_key(|&i| rows[i][k].upper())?;
        rows.swap(k, best);
        self.order.swap(k, best);
        let scale = rows[k][k].clone().centre().reciprocal(self.bits)?.centre();
        let (mut lower, mut upper) = (Vec::with_capacity(k), Vec::with_capacity(rows.len() - k));
        for (j, entry) in std::mem::take(&mut rows[k]).into_iter().enumerate() {
            match entry.negated().centre() {
                entry if entry.is_zero() || j == k => {}
                entry if j < k => lower.push((j, entry.tame()?)),
                entry => upper.push((j, entry.mul(&scale, self.bits).centre().tame()?)),
            }
        }
        let mut products = upper.len() + 8;
        for row in rows[k + 1..].iter_mut().filter(|row| !row[k].is_zero()) {
            let factor = row[k].clone().centre().tame()?;
            add_multiple(row, &factor, &upper, self.bits);
            products += upper.len();
        }
        self.lower.push(lower);
        self.upper.push(upper);
        self.scales.push(scale.tame()?);
        Some(products)
    }

    /// Row `i` of the inverse, as single points: y with y·L·U = eᵢ.
    pub fn row(&self, i: usize, budget: &Budget) -> Checked<Vec<E>> {
        let (n, bits) = (self.order.len(), self.bits);
        let products = n + (self.lower.iter().chain(&self.upper).map(Vec::len)).sum::<usize>();
        budget.spend(products as u64 * product_cost(bits.into(), bits.into()))?;
        let (mut rest, mut y) = (vec![E::ZERO; n], vec![E::ZERO; n]);
        rest[i] = E::ONE;
        for k in i..n {
            let factor = rest[k].clone().centre();
            add_multiple(&mut rest, &factor, &self.upper[k], bits);
        }
        for k in (0..n).rev() {
            let factor = rest[k].mul(&self.scales[k], bits).centre();
            let factor = factor.tame().unwrap_or(E::ZERO);
            add_multiple(&mut rest, &factor, &self.lower[k], bits);
            y[self.order[k]] = factor;
        }
        Ok(y)
    }
}
