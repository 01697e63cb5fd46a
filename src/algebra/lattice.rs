//! Small integer matrices, given as rows.

use crate::budget::{Budget, Stop};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

pub(super) type Vector = Vec<BigInt>;

pub(super) fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// An echelon basis of the lattice that some vectors generate.
pub(super) struct Lattice {
    /// The column of each basis vector's first nonzero entry. Their number is the rank.
    pub pivots: Vec<usize>,
    /// The product of those entries, signed so that it is the determinant of a regular matrix.
    product: BigInt,
}

impl Lattice {
    /// Runs Euclid's algorithm on the rows, column by column.
    pub fn new(mut rows: Vec<Vector>, budget: &Budget) -> Result<Self, Stop> {
        let (mut pivots, mut product) = (Vec::new(), BigInt::one());
        for column in 0..rows.first().map_or(0, Vec::len) {
            let top = pivots.len();
            loop {
                let nonzero = (top..rows.len()).filter(|&i| !rows[i][column].is_zero());
                let Some(least) = nonzero.min_by_key(|&i| rows[i][column].magnitude()) else {
                    break;
                };
                if least != top {
                    rows.swap(top, least);
                    product = -product;
                }
                let (above, below) = rows.split_at_mut(top + 1);
                if reduce_column(&above[top], below, column, budget)? {
                    product *= &above[top][column];
                    pivots.push(column);
                    break;
                }
            }
        }
        Ok(Self { pivots, product })
    }

    /// The index in ℤ^`dimension`; `None` if it is infinite.
    pub fn index(&self, dimension: usize) -> Option<BigInt> {
        (self.pivots.len() == dimension).then(|| self.product.abs())
    }
}

/// Leaves remainders in the column, and says whether they are all zero.
fn reduce_column(
    pivot: &Vector,
    rows: &mut [Vector],
    column: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let steps: u64 = pivot.iter().map(|entry| 8 + entry.bits() / 32).sum();
    budget.spend(rows.len() as u64)?;
    for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
        let quotient = &row[column] / &pivot[column];
        budget.spend(steps * (1 + quotient.bits() / 256))?;
        for (entry, above) in row.iter_mut().zip(pivot).skip(column) {
            *entry -= &quotient * above;
        }
    }
    Ok(rows.iter().all(|row| row[column].is_zero()))
}

pub(super) fn determinant(rows: Vec<Vector>, budget: &Budget) -> Result<BigInt, Stop> {
    let size = rows.len();
    budget.spend(4 * (size * size) as u64)?;
    let lattice = Lattice::new(rows, budget)?;
    let is_regular = lattice.pivots.len() == size;
    Ok(if is_regular {
        lattice.product
    } else {
        BigInt::zero()
    })
}
