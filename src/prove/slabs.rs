//! Tells roots apart without holding them together.
//!
//! The height of a point z is Σ aₖ·Re zₖ + |Σ bₖ·Im zₖ|, for seeded weights a and b. A point and its
//! conjugate have one height. So if the heights of two roots lie in disjoint intervals, then
//! neither is the other, nor the other's conjugate. This holds for any weights: they are generic only
//! so that roots which share coordinates still spread out.

use super::roots::Cell;
use super::search::Interval;

const SEED: u64 = 0x51ab_5eed;

pub struct Heights {
    /// a and b, for each unknown.
    weights: Vec<[f64; 2]>,
}

impl Heights {
    pub fn new(unknowns: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(SEED);
        let pair = |_| [(); 2].map(|()| 0.5 + random.f64() / 2.0);
        Self {
            weights: (0..unknowns).map(pair).collect(),
        }
    }

    /// Holds the height of every point of an enclosure. Each disc lies in the square around it, and
    /// the intervals are rounded outward.
    pub fn of(&self, cells: &[Cell]) -> Interval {
        let mut sums = [Interval::ZERO; 2];
        for (cell, weights) in cells.iter().zip(&self.weights) {
            if !(cell.centre.is_finite() && cell.enclosure.is_finite()) {
                return Interval::WHOLE;
            }
            for (k, middle) in [cell.centre.re, cell.centre.im].into_iter().enumerate() {
                let side =
                    Interval::point(middle).add(Interval::new(-cell.enclosure, cell.enclosure));
                sums[k] = sums[k].add(side.mul(Interval::point(weights[k])));
            }
        }
        let [real, imaginary] = sums;
        // On an interval, |t| is at least 0, the lower end and minus the upper end.
        let least = imaginary.lo.max(-imaginary.hi).max(0.0);
        real.add(Interval::new(least, imaginary.magnitude()))
    }
}

/// Numbers the connected pieces of a union of intervals, and gives each interval its piece's number.
/// Intervals with different numbers are disjoint.
pub fn connected(intervals: &[Interval]) -> Vec<usize> {
    let mut order = Vec::from_iter(intervals.iter().map(|interval| interval.lo).zip(0..));
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut numbers = vec![0; intervals.len()];
    let (mut number, mut reach) = (0, f64::NEG_INFINITY);
    for (position, (lo, index)) in order.into_iter().enumerate() {
        // Every earlier interval ends at `reach` or before, and every later one starts at `lo` or after.
        if reach < lo {
            number = position;
        }
        numbers[index] = number;
        reach = reach.max(intervals[index].hi);
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::oracle::{Exact, Rational, ratio};
    use crate::arith::{Disc, Dyadic, Mag};
    use fastrand::Rng;
    use num_complex::Complex64;
    use num_rational::BigRational;

    fn exact(value: f64) -> Rational {
        ratio(&BigRational::from_float(value).unwrap())
    }

    #[test]
    fn an_interval_holds_the_heights_of_an_enclosure_and_of_its_conjugate() {
        let mut random = Rng::with_seed(1);
        for _ in 0..1000 {
            let (n, scale) = (
                random.usize(1..6),
                [0, 0, 40, -1020, 900][random.usize(..5)],
            );
            let mut number = |shift| match random.u8(..8) {
                0 => 0.0,
                _ => (random.f64() - 0.5) * 2f64.powi(scale) * 2f64.powi(-random.i32(0..shift)),
            };
            let cells = Vec::from_iter((0..n).map(|_| Cell {
                centre: Complex64::new(number(8), number(60)),
                enclosure: number(70).abs(),
                uniqueness: 0.0,
            }));
            let heights = Heights::new(n);
            let (mut real, mut imaginary) = (Rational::ZERO, Rational::ZERO);
            for (cell, &[a, b]) in cells.iter().zip(&heights.weights) {
                let disc = Disc {
                    centre: Dyadic::from_complex(cell.centre),
                    radius: Mag::new(cell.enclosure, 0),
                };
                let z = Exact::on_rim(&disc, &mut random);
                (real, imaginary) = (real + exact(a) * z.re, imaginary + exact(b) * z.im);
            }
            let height = real + imaginary.clone().max(-imaginary);
            let mirrored = Vec::from_iter(cells.iter().map(|cell| Cell {
                centre: cell.centre.conj(),
                ..*cell
            }));
            let radii: f64 = cells.iter().map(|cell| cell.enclosure).sum();
            for found in [heights.of(&cells), heights.of(&mirrored)] {
                assert!(exact(found.lo) <= height && height <= exact(found.hi));
                assert!(found.width() <= 4.0 * radii + 1e-14 * 2f64.powi(scale) + 1e-320);
            }
        }
    }

    #[test]
    fn an_overflowed_enclosure_may_have_any_height() {
        let cell = Cell {
            centre: Complex64::new(f64::INFINITY, 0.0),
            ..Cell::default()
        };
        assert_eq!(Heights::new(1).of(&[cell]), Interval::WHOLE);
    }

    #[test]
    fn intervals_share_a_number_exactly_if_no_gap_parts_them() {
        let mut random = Rng::with_seed(2);
        for _ in 0..300 {
            let intervals = Vec::from_iter((0..12).map(|_| {
                let lo = f64::from(random.i8(-15..15));
                Interval::new(lo, lo + f64::from(random.u8(..5)))
            }));
            let is_gap = |t: f64| intervals.iter().all(|each| t < each.lo || each.hi < t);
            let numbers = connected(&intervals);
            for (a, m) in intervals.iter().zip(&numbers) {
                for (b, n) in intervals.iter().zip(&numbers).filter(|(b, _)| a.lo <= b.lo) {
                    let is_parted = (a.lo as i8..b.lo as i8).any(|t| is_gap(f64::from(t) + 0.5));
                    assert_eq!(m != n, is_parted);
                }
            }
        }
    }
}
