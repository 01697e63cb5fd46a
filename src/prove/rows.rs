//! Passes over a list's rows. On a million rows even these are worth sharing among threads.

use rayon::prelude::*;

/// Fewer rows than this are not worth a second thread.
const GRAIN: usize = 4096;

/// The rows below `count`, in order.
pub fn all_rows(count: usize) -> impl IndexedParallelIterator<Item = usize> {
    (0..count).into_par_iter().with_min_len(GRAIN)
}

/// Those of `rows` that are wanted, in order.
pub fn rows_where(rows: &[usize], wanted: impl Fn(usize) -> bool + Sync) -> Vec<usize> {
    if rows.len() <= GRAIN {
        return rows.iter().copied().filter(|&row| wanted(row)).collect();
    }
    rows.par_iter()
        .with_min_len(GRAIN)
        .copied()
        .filter(|&row| wanted(row))
        .collect()
}
