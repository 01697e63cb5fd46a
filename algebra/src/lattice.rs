//! Small integer matrices, given as rows.

use crate::budget::{Budget, Stop};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

pub(super) type Vector = Vec<IBig>;

pub(super) fn dot(a: &[IBig], b: &[IBig]) -> IBig {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// An echelon basis of the lattice that some vectors generate.
pub(super) struct Lattice {
    pub basis: Vec<Vector>,
    /// The column of each basis vector's first nonzero entry. Their number is the rank.
    pub pivots: Vec<usize>,
    /// The product of those entries, signed so that it is the determinant of a regular matrix.
    product: IBig,
}

impl Lattice {
    /// Runs Euclid's algorithm on the rows, column by column.
    pub fn new(mut rows: Vec<Vector>, budget: &Budget) -> Result<Self, Stop> {
        let (mut pivots, mut product) = (Vec::new(), IBig::ONE);
        for column in 0..rows.first().map_or(0, Vec::len) {
            let top = pivots.len();
            loop {
                let nonzero = (top..rows.len()).filter(|&i| !rows[i][column].is_zero());
                let Some(least) = nonzero.min_by_key(|&i| (&rows[i][column]).unsigned_abs()) else {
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
        rows.truncate(pivots.len());
        Ok(Self {
            basis: rows,
            pivots,
            product,
        })
    }

    /// The index in ℤ^`dimension`; `None` if it is infinite.
    pub fn index(&self, dimension: usize) -> Option<UBig> {
        (self.pivots.len() == dimension).then(|| (&self.product).unsigned_abs())
    }
}

/// Leaves remainders in the column, and says whether they are all zero.
fn reduce_column(
    pivot: &Vector,
    rows: &mut [Vector],
    column: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let steps: u64 = pivot
        .iter()
        .map(|entry| 8 + entry.bit_len() as u64 / 32)
        .sum();
    budget.spend(rows.len() as u64)?;
    for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
        let quotient = &row[column] / &pivot[column];
        budget.spend(steps * (1 + quotient.bit_len() as u64 / 256))?;
        for (entry, above) in row.iter_mut().zip(pivot).skip(column) {
            *entry -= &quotient * above;
        }
    }
    Ok(rows.iter().all(|row| row[column].is_zero()))
}

pub(super) fn determinant(rows: Vec<Vector>, budget: &Budget) -> Result<IBig, Stop> {
    let size = rows.len();
    budget.spend(4 * (size * size) as u64)?;
    let lattice = Lattice::new(rows, budget)?;
    let is_regular = lattice.pivots.len() == size;
    Ok(if is_regular {
        lattice.product
    } else {
        IBig::ZERO
    })
}
