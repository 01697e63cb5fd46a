//! How large a system's roots are likely to be, and how large or close they could be.

use super::point::phase;
use crate::algebra::mixed_volume::lifted::Terms;
use crate::arith::{Dyadic, Multi, power_of_two};
use crate::poly::{Loaded, Tape};
use num_complex::Complex64;
use polycert_adapters::{Gaussian, System};

/// Sizes stay within this many bits of 1, so that doubles hold them.
const MAX_SHIFT: f64 = 400.0;
/// Balancing takes the cube of this in time.
const MAX_BALANCED: usize = 200;

#[derive(Clone)]
pub struct Scale {
    /// The base-2 logarithm of each unknown's usual size.
    pub shifts: Vec<i64>,
    /// A coordinate's errors are measured against its own size, or this if that is smaller.
    pub floors: Vec<f64>,
    /// The bits between the sizes of one equation's terms, at the usual sizes.
    pub range: f64,
    /// The bits that tell a coefficient from a special value. It is at least `range`.
    pub height: f64,
}

impl Scale {
    pub fn new(system: &System, terms: Option<&[Terms]>) -> Self {
        let n = system.variables().len();
        let bits = |z: &Gaussian| {
            let parts = [z.re.numer(), z.re.denom(), z.im.numer(), z.im.denom()];
            parts.map(|part| part.bits()).into_iter().fold(0, u64::max)
        };
        let centres = system.uncertain().iter().map(|number| &number.centre);
        let height = system.constants().iter().chain(centres).map(bits).max();
        let terms = terms.unwrap_or_default();
        let shifts = match n <= MAX_BALANCED {
            true => balance(terms, n),
            false => vec![0; n],
        };
        let mut scale = Self {
            floors: Vec::new(),
            shifts,
            range: 0.0,
            height: 0.0,
        };
        let spread = |terms: &Terms| {
            let sizes = (terms.iter()).map(|(m, size)| size + scale.shift_of(m.powers()) as f64);
            sizes.clone().fold(f64::MIN, f64::max) - sizes.fold(f64::MAX, f64::min)
        };
        let range = terms.iter().map(spread).fold(0.0, f64::max);
        scale.widen(range, height.unwrap_or(0) as f64);
        scale
    }

    /// Allows for terms that lie `range` bits further apart, and for numbers of this height.
    pub fn widen(&mut self, range: f64, height: f64) {
        self.range += range;
        self.height = self.height.max(height).max(self.range);
        let floor = |&shift: &i64| (shift as f64 - self.range.min(MAX_SHIFT)).exp2();
        self.floors = self.shifts.iter().map(floor).collect();
    }

    /// The logarithm of a monomial's usual size.
    pub fn shift_of(&self, powers: impl Iterator<Item = (usize, u32)>) -> i64 {
        powers.map(|(k, e)| self.shifts[k] * i64::from(e)).sum()
    }

    pub fn usual(&self, unknown: usize) -> f64 {
        power_of_two(self.shifts[unknown])
    }

    /// The logarithm of each equation's usual size.
    pub fn of_equations(&self, tape: &Tape) -> Vec<i64> {
        let (program, mut random) = (
            Loaded::new(Multi::new(64), tape),
            fastrand::Rng::with_seed(2),
        );
        let mut sizes = vec![f64::NEG_INFINITY; tape.values().len()];
        for _ in 0..4 {
            let coordinate = |&shift: &i64| Dyadic::from_scaled(phase(&mut random), shift);
            let point = Vec::from_iter(self.shifts.iter().map(coordinate));
            let registers = program.estimate(&point, 64, None);
            for (size, &register) in sizes.iter_mut().zip(tape.values()) {
                *size = size.max(registers[register as usize].modulus().log2());
            }
        }
        let whole = |size: f64| if size.is_finite() { size as i64 } else { 0 };
        sizes.into_iter().map(whole).collect()
    }
}

/// The shifts that bring each equation's terms closest together, by least squares.
fn balance(equations: &[Terms], n: usize) -> Vec<i64> {
    let mut rows = vec![vec![Complex64::ZERO; n + 1]; n];
    for terms in equations {
        let mut sums = vec![0.0; n + 1];
        for (monomial, size) in terms {
            let entries = monomial.powers().map(|(k, e)| (k, f64::from(e)));
            let entries = Vec::from_iter(entries.chain([(n, -size)]));
            for &(i, a) in &entries {
                sums[i] += a;
                if let Some(row) = rows.get_mut(i) {
                    entries.iter().for_each(|&(k, b)| row[k] += a * b);
                }
            }
        }
        for (row, a) in rows.iter_mut().zip(&sums).filter(|pair| *pair.1 != 0.0) {
            (row.iter_mut().zip(&sums)).for_each(|(entry, b)| *entry -= a * b / terms.len() as f64);
        }
    }
    // A direction that changes nothing stays at 0.
    (rows.iter_mut().enumerate()).for_each(|(k, row)| row[k] += 1e-3);
    let whole = |shift: Complex64| shift.re.clamp(-MAX_SHIFT, MAX_SHIFT) as i64;
    solve_linear(rows).into_iter().map(whole).collect()
}

/// Each row ends with its right side.
pub fn solve_linear(mut rows: Vec<Vec<Complex64>>) -> Vec<Complex64> {
    let n = rows.len();
    for k in 0..n {
        let size = |i: &usize| rows[*i][k].l1_norm();
        let best = (k..n).max_by(|i, j| size(i).total_cmp(&size(j)));
        rows.swap(k, best.unwrap_or(k));
        let inverse = rows[k][k].inv();
        let pivot = Vec::from_iter(rows[k].iter().map(|entry| entry * inverse));
        for row in &mut rows {
            let factor = row[k];
            (row.iter_mut().zip(&pivot).skip(k)).for_each(|(entry, p)| *entry -= factor * p);
        }
        rows[k] = pivot;
    }
    rows.iter().map(|row| row[n]).collect()
}
