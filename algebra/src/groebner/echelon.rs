//! Gaussian elimination modulo the prime, which records each row operation in the trace.

use super::forecast::Forecast;
use super::matrix::{Matrix, Row};
use super::trace::{Multiple, Recipe, Trace};
use crate::budget::{Budget, Stop};
use fearless_simd::{Level, dispatch};

/// So many rows are reduced at once, which shares each pass over a pivot among them.
const LANES: usize = 8;

/// Reduces the matrix's rows by its pivots. Returns the reduced echelon form of the remainders,
/// by descending leading monomial.
pub(super) fn echelon_form(
    matrix: &Matrix,
    trace: &mut Trace,
    budget: &Budget,
) -> Result<Vec<Multiple>, Stop> {
    let width = matrix.monomials.len();
    let record = |rest: Remainder, trace: &mut Trace| {
        budget.spend(60 + rest.columns.len() as u64)?;
        let monomials = rest.columns.iter().map(|&c| matrix.monomials[c as usize]);
        let multiple = trace.push(monomials.collect(), rest.residues, rest.recipe)?;
        let columns = rest.columns;
        Ok::<_, Stop>(Row { multiple, columns })
    };
    let mut single = Block::<1>::new(width);
    let mut reduced = |row: Row, pivots: &[Option<Row>], trace: &mut Trace| {
        let mut rest = [Remainder::of(&row, trace)];
        single.reduce(&mut rest, pivots, trace, budget)?;
        match rest {
            [rest] if rest.columns.is_empty() => trace.push_zero(rest.recipe).map(|()| None),
            [rest] if rest.recipe.len() == 1 => Ok(Some(row)),
            [rest] => record(rest, trace).map(Some),
        }
    };
    let mut block = Block::<LANES>::new(width);
    let mut found: Vec<Option<Row>> = (0..width).map(|_| None).collect();
    let mut forecast = Forecast::new(matrix.rows.len() as u64, budget);
    for rows in matrix.rows.chunks(LANES) {
        let mut remainders: Vec<_> = rows.iter().map(|row| Remainder::of(row, trace)).collect();
        block.reduce(&mut remainders, &matrix.pivots, trace, budget)?;
        // Most remainders depend on those found before, and need not become elements.
        let mut trials = remainders.clone();
        block.reduce(&mut trials, &found, trace, budget)?;
        for (remainder, trial) in remainders.into_iter().zip(trials) {
            if trial.columns.is_empty() {
                trace.push_zero(trial.recipe)?;
            } else if let Some(row) = reduced(record(remainder, trace)?, &found, trace)? {
                let column = row.columns[0] as usize;
                found[column] = Some(row);
            }
        }
        forecast.advance(rows.len() as u64, budget)?;
    }
    for column in (0..width).rev() {
        if let Some(row) = found[column].take() {
            found[column] = reduced(row, &found, trace)?;
        }
    }
    Ok(found.iter().flatten().map(|row| row.multiple).collect())
}

/// What is left of a row, and how it was made.
#[derive(Clone)]
struct Remainder {
    /// Ascending.
    columns: Vec<u32>,
    residues: Vec<u32>,
    recipe: Recipe,
}

impl Remainder {
    fn of(row: &Row, trace: &Trace) -> Self {
        Self {
            columns: row.columns.clone(),
            residues: trace.element(row.multiple).residues.clone(),
            recipe: vec![row.multiple],
        }
    }
}

/// Room for `N` dense rows, side by side. Entries are below 2⁶³, and zero between reductions.
struct Block<const N: usize>(Vec<u64>);

impl<const N: usize> Block<N> {
    fn new(width: usize) -> Self {
        Self(vec![0; N * (width + 1)])
    }

    /// The entries by column, placed so that no column straddles more cache lines than it must.
    fn columns(&mut self) -> &mut [[u64; N]] {
        let start = self.0.as_ptr().align_offset(size_of::<[u64; N]>()).min(N);
        self.0[start..].as_chunks_mut().0
    }

    /// Clears every column that has a pivot, in at most `N` rows.
    fn reduce(
        &mut self,
        rows: &mut [Remainder],
        pivots: &[Option<Row>],
        trace: &Trace,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (mut start, entries) = (pivots.len(), self.columns());
        for (lane, row) in rows.iter_mut().enumerate() {
            budget.spend(10 + row.columns.len() as u64 / 2)?;
            for (column, residue) in row.columns.drain(..).zip(row.residues.drain(..)) {
                entries[column as usize][lane] = residue.into();
                start = start.min(column as usize);
            }
        }
        budget.spend((pivots.len() - start) as u64 / 8)?;
        dispatch!(Level::new(), _ => Self::sweep(entries, start, rows, pivots, trace, budget))
    }

    /// Empties the block from left to right: each entry is cancelled, or goes back to its row.
    #[inline(always)]
    fn sweep(
        entries: &mut [[u64; N]],
        start: usize,
        rows: &mut [Remainder],
        pivots: &[Option<Row>],
        trace: &Trace,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let field = trace.field;
        // A multiple of the prime between 2⁶² and 2⁶³.
        let wrap = (1 << 63) - u64::from(field.reduced(1 << 63));
        for (column, pivot) in (start..).zip(&pivots[start..]) {
            if entries[column].iter().fold(0, |any, entry| any | entry) == 0 {
                continue;
            }
            let residues = std::mem::replace(&mut entries[column], [0; N]);
            let residues = residues.map(|entry| field.reduced(entry));
            let nonzero = rows.iter_mut().zip(residues).filter(|&(_, r)| r != 0);
            let Some(pivot) = pivot.as_ref().filter(|_| residues != [0; N]) else {
                budget.spend(1 + N as u64 / 2)?;
                for (row, residue) in nonzero {
                    row.columns.push(column as u32);
                    row.residues.push(residue);
                }
                continue;
            };
            nonzero.for_each(|(row, _)| row.recipe.push(pivot.multiple));
            budget.spend((2 + N + pivot.columns.len() * (N + 10) / 100) as u64)?;
            let factors = residues.map(|residue| field.prime - residue);
            let tail = &trace.element(pivot.multiple).residues[1..];
            for (&column, &residue) in pivot.columns[1..].iter().zip(tail) {
                let mut sums = entries[column as usize];
                for lane in 0..N {
                    // A product is below 2⁶², so the sum fits, and less `wrap` it is below 2⁶³.
                    let sum = sums[lane] + u64::from(factors[lane]) * u64::from(residue);
                    sums[lane] = if sum >> 63 == 1 { sum - wrap } else { sum };
                }
                entries[column as usize] = sums;
            }
        }
        Ok(())
    }
}
