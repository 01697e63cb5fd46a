//! Points of any precision, and a table that tells roots apart.

use crate::arith::{Disc, Dyadic, Level, Mag, Size};
use num_complex::{Complex, Complex64};
use polycert_adapters::Real;
use std::collections::BTreeSet;

pub type Coordinate = Complex<Real>;
pub type Point = Vec<Coordinate>;

pub fn of_double(z: Complex64) -> Coordinate {
    Complex::new(z.re.into(), z.im.into())
}

pub fn of_doubles(point: impl IntoIterator<Item = Complex64>) -> Point {
    point.into_iter().map(of_double).collect()
}

/// One lane of a number, exactly.
pub fn of_lane<L: Level>(level: L, value: &L::Num, lane: usize) -> Coordinate {
    match level.lane_doubles(value, lane) {
        Some([high, low]) if low == Complex64::ZERO || !high.is_finite() => of_double(high),
        _ => {
            let exact = level.lane(value, lane).to_rational();
            Complex::new(exact.re.into(), exact.im.into())
        }
    }
}

pub fn to_double(z: &Coordinate) -> Complex64 {
    match (z.re.as_f64(), z.im.as_f64()) {
        (Some(re), Some(im)) => Complex64::new(re, im),
        _ => Disc::listed(z, 64).centre.to_complex(),
    }
}

pub fn conjugate(point: &[Coordinate]) -> Point {
    let conjugate = |z: &Coordinate| Complex::new(z.re.clone(), -z.im.clone());
    point.iter().map(conjugate).collect()
}

/// A seeded number of modulus 1.
pub fn phase(random: &mut fastrand::Rng) -> Complex64 {
    Complex64::cis(std::f64::consts::TAU * random.f64())
}

/// A point that stands for everything within 2^`reach` of it, relative to each coordinate's size.
#[derive(Clone)]
pub struct Spot {
    pub point: Point,
    pub reach: f64,
}

/// Spots, ordered by a function that changes little with a point.
pub struct Table {
    /// A smaller coordinate counts as having this size.
    floors: Vec<f64>,
    mixture: Vec<Complex64>,
    keys: BTreeSet<(i64, usize)>,
    widest: f64,
    pub spots: Vec<Spot>,
}

impl Table {
    /// Keys are whole multiples of this.
    const GRAIN: f64 = 1e-11;

    pub fn new(floors: &[f64]) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let share = 1.0 / floors.len() as f64;
        Self {
            floors: floors.to_vec(),
            mixture: floors.iter().map(|_| phase(&mut random) * share).collect(),
            keys: BTreeSet::new(),
            widest: f64::NEG_INFINITY,
            spots: Vec::new(),
        }
    }

    /// It moves by at most 4 times the relative move of the point.
    fn key(&self, point: &[Coordinate]) -> i64 {
        let parts = point.iter().zip(&self.floors).zip(&self.mixture);
        let parts = parts.map(|((z, floor), mixture)| {
            let z = to_double(z);
            let size = z.l1_norm() + floor;
            (mixture * z).re / size + mixture.im * size.ln() / 2.0
        });
        (parts.sum::<f64>() / Self::GRAIN) as i64
    }

    fn are_within(&self, a: &[Coordinate], b: &[Coordinate], reach: f64) -> bool {
        a.iter().zip(b).zip(&self.floors).all(|((a, b), &floor)| {
            let (x, y) = (to_double(a), to_double(b));
            if reach > -45.0 && x.is_finite() && y.is_finite() {
                return (x - y).norm() <= reach.exp2() * x.norm().max(y.norm()).max(floor);
            }
            let bits = (64.0 - reach).clamp(64.0, 1e6) as u32;
            let [x, y] = [a, b].map(|z| Disc::listed(z, bits).centre);
            let size = x.modulus().at_least(Mag::new(floor, 0));
            Dyadic::add_rounded(&x, &y.neg(), bits).modulus().log2() <= reach + size.log2()
        })
    }

    /// The position of a spot that holds this one's point, or whose point it holds.
    pub fn find(&self, spot: &Spot) -> Option<usize> {
        let key = self.key(&spot.point);
        let width = (4.0 * self.widest.max(spot.reach).exp2() / Self::GRAIN + 2.0) as i64;
        let near = (key.saturating_sub(width), 0)..=(key.saturating_add(width), usize::MAX);
        self.keys.range(near).map(|entry| entry.1).find(|&index| {
            let other = &self.spots[index];
            self.are_within(&spot.point, &other.point, spot.reach.max(other.reach))
        })
    }

    /// Adds a spot, or else gives the position of one that [`Table::find`] takes for it.
    pub fn insert(&mut self, spot: Spot) -> Result<usize, usize> {
        if let Some(known) = self.find(&spot) {
            return Err(known);
        }
        self.keys.insert((self.key(&spot.point), self.spots.len()));
        self.widest = self.widest.max(spot.reach);
        self.spots.push(spot);
        Ok(self.spots.len() - 1)
    }
}
