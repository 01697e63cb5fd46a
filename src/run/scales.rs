//! Notices certified rows that are right only at the scale of their largest coordinate. It only
//! ever warns. Of what it says, only the enclosure of the root is proved.

use crate::arith::{DOUBLE_BITS, Disc};
use crate::input::Inputs;
use crate::prove::{Cell, Finding, all_rows};
use crate::results::claims::Warning;
use crate::results::{PointTable, Status};
use num_complex::Complex64;
use rayon::prelude::*;

/// A coordinate is far off if it errs by this share of itself.
const FAR: f64 = 0.1;
/// Errors below this share of the largest coordinate are the noise of doubles.
const ROUNDING: f64 = 1e-13;
/// Solvers leave up to this share of the largest coordinate in one that is 0.
const ZERO_NOISE: f64 = 1e-8;

pub fn far_coordinates(table: &PointTable, inputs: &Inputs, tolerance: f64) -> Option<Warning> {
    let listed = |row: usize, k: usize| {
        Disc::listed(&inputs.points.row(row)[k], DOUBLE_BITS)
            .centre
            .to_complex()
    };
    let far = |row: usize| {
        let Finding::Root { distance } = table.roots.rows()[row].finding else {
            return None;
        };
        let (cells, distance) = (table.roots.root(row).cells, distance.to_f64());
        let largest = cells
            .iter()
            .map(|cell| cell.centre.l1_norm())
            .fold(0.0, f64::max);
        let is_plain = |cell: &Cell| {
            distance <= FAR / 2.0 * cell.centre.l1_norm()
                || (distance <= tolerance && nonzero(cell).is_none())
        };
        let is_close = distance <= ROUNDING * largest || cells.iter().all(is_plain);
        if is_close || table.status(row) != Status::Certified {
            return None;
        }
        let errors: Vec<f64> = (0..cells.len())
            .map(|k| (listed(row, k) - cells[k].centre).norm())
            .collect();
        let others = cells
            .iter()
            .zip(&errors)
            .filter(|(cell, _)| nonzero(cell).is_some());
        let noise = others.fold(tolerance.max(ZERO_NOISE * largest), |noise, (_, error)| {
            noise.max(10.0 * error)
        });
        let allowed =
            |cell| nonzero(cell).map_or(noise, |z| (FAR * z.norm()).max(ROUNDING * largest));
        Some((
            row,
            (0..cells.len()).find(|&k| errors[k] > allowed(&cells[k]))?,
        ))
    };
    let found: Vec<(usize, usize)> = all_rows(table.len()).filter_map(far).collect();
    let &(row, k) = found.first()?;
    Some(Warning::FarCoordinate {
        rows: found.iter().map(|entry| entry.0).collect(),
        variable: inputs.f.variables()[k].clone(),
        listed: listed(row, k),
        root: table.roots.root(row).coordinate(k),
        is_real: table.natures[table.leaders[row]].real == Some(true),
    })
}

/// The coordinate, unless it may be 0.
fn nonzero(cell: &Cell) -> Option<Complex64> {
    (cell.centre.norm() > 2.0 * cell.enclosure).then_some(cell.centre)
}
