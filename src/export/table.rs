//! Solutions as people read them. Each number is within one unit of its last digit of the truth,
//! or is a range that holds it.

use super::digits::{Parts, is_range, plain, shown};
use super::refined::{chosen, spelt};
use crate::arith::Disc;
use crate::prove::{Cell, Nature};
use crate::results::Solution;
use crate::spelling::{exact, shortest};
use crate::{AlgorithmReport, Complex, Real, Report, Show, Status};

pub struct Table {
    /// The parameters of a sweep, and then the unknowns.
    pub variables: Vec<String>,
    /// By instance: the positive solutions first, then the other real ones.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// The first row that lists it, counted from 1.
    pub row: Option<usize>,
    pub nature: Nature,
    /// `None` if it is only known to be at least 1.
    pub multiplicity: Option<usize>,
    /// The real and imaginary parts. A solution that is proved real has empty imaginary parts.
    pub coordinates: Vec<Parts>,
}

impl Table {
    pub fn has_ranges(&self) -> bool {
        (self.entries.iter()).any(|entry| entry.coordinates.iter().any(is_range))
    }

    pub fn new(report: &Report, show: Show, digits: u32) -> Self {
        Self::with_values(report, show, digits, shortest, shown)
    }

    /// With every digit of the parameters and with no ranges, so that it is read back as the same sweep.
    pub fn to_read_back(report: &Report, show: Show, digits: u32) -> Self {
        Self::with_values(report, show, digits, exact, plain)
    }

    fn with_values(
        report: &Report,
        show: Show,
        digits: u32,
        value: fn(&Complex<Real>) -> Parts,
        spell: fn(&Disc, bool, u32) -> Parts,
    ) -> Self {
        let mut solutions = chosen(report, show);
        if report.is_solved {
            // The order of the paths means nothing.
            solutions.sort_by_cached_key(position);
        }
        solutions.sort_by_key(|solution| {
            let Nature { real, positive, .. } = solution.nature();
            (
                solution.instance,
                positive != Some(true),
                real != Some(true),
            )
        });
        let (points, _) = spelt(&solutions, digits, spell);
        let values = |solution: &Solution| match &report.sweep {
            Some(sweep) => sweep.instance(solution.instance).values,
            None => &[],
        };
        let entries = solutions
            .iter()
            .zip(points)
            .map(|(solution, coordinates)| Entry {
                row: (!solution.is_added).then_some(solution.row + 1),
                nature: solution.nature(),
                multiplicity: multiplicity(solution.report, solution.row),
                coordinates: values(solution)
                    .iter()
                    .map(value)
                    .chain(coordinates)
                    .collect(),
            });
        Self {
            variables: [report.system.parameters(), report.system.variables()].concat(),
            entries: entries.collect(),
        }
    }
}

/// Its coordinates' parts, in an order-keeping form that is too coarse to see rounding errors.
fn position(solution: &Solution) -> Vec<i32> {
    let sign = if solution.is_conjugate { -1.0 } else { 1.0 };
    let key = |part: f64, size: f64| {
        let bits = (part.abs() as f32).to_bits() as i32;
        bits * part.signum() as i32 * i32::from(part.abs() > size)
    };
    let parts =
        |cell: &Cell| [cell.centre.re, sign * cell.centre.im].map(|part| key(part, cell.enclosure));
    solution.root().cells.iter().flat_map(parts).collect()
}

/// That of a row's solution, if it has one and that is proved.
pub fn multiplicity(report: &AlgorithmReport, row: usize) -> Option<usize> {
    let solution = Solution::listed(report, row);
    let count = (report.points.status(row) == Status::Certified).then(|| solution.multiplicity());
    count.filter(|&count| count > 1 || report.claims.is_in_ideal())
}
