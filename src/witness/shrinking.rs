//! The size of a root's polydisc, and a search for a smaller one when the checker needs that.
//! These numerics are not proved.

use super::numbers;
use crate::arith::Disc;
use crate::budget::Budget;
use crate::certificate::Polydisc;
use crate::verify::ball::{Ball, Enclosure, dot};
use crate::verify::inverse::Inverse;
use crate::verify::krawczyk::Map;
use crate::verify::size::Size;
use crate::verify::{Checked, Fault, MAX_BITS};
use std::f64::consts::{LOG2_10, LOG10_2};

/// The least accuracy of an enclosure, relative to max(1, its largest coordinate).
const DIGITS: i64 = 16;
const NEWTON_STEPS: usize = 64;

/// The checker's precision for a polydisc of so many digits.
pub fn working_bits(digits: i64) -> u32 {
    ((digits as f64 * LOG2_10) as u32 + 48)
        .next_multiple_of(64)
        .min(MAX_BITS)
}

/// The radius 10^(`scale` − `digits`).
pub struct Digits {
    /// The power of ten of max(1, the largest coordinate).
    pub scale: i64,
    pub digits: i64,
}

impl Digits {
    /// For a radius of at most 10^`power` around these discs' centres.
    pub fn new(point: &[Disc], power: i64) -> Self {
        let largest = point
            .iter()
            .map(|z| z.centre.modulus().log2())
            .fold(0.0, f64::max);
        let scale = (largest * LOG10_2) as i64;
        Self {
            scale,
            digits: scale.saturating_sub(power).clamp(DIGITS, MAX_BITS.into()),
        }
    }

    /// For a radius well below that of each disc, or below the last digit of one that is a point.
    pub fn within(point: &[Disc]) -> Self {
        let finest = point
            .iter()
            .map(|disc| match (disc.radius.log2(), disc.centre.parts()) {
                (size, _) if size.is_finite() => size,
                (_, (re, im, _)) if re.is_zero() && im.is_zero() => 0.0,
                (_, (.., exponent)) => exponent as f64,
            });
        Self::new(point, (finest.fold(0.0, f64::min) * LOG10_2) as i64 - 4)
    }
}

/// Ever smaller polydiscs around the zero that Newton's method finds from a start.
pub struct Shrinking {
    start: Vec<Ball>,
    /// The power of ten of max(1, the largest coordinate).
    scale: i64,
    /// The next radius is 10^(`scale` − `digits`).
    digits: i64,
    /// After a failure, the precision is twice what the digits need.
    has_failed: bool,
    /// The precision at which the search gives up.
    max_bits: u32,
}

impl Shrinking {
    /// The prover needed no more than `bits`.
    pub fn new(start: &[Disc], Digits { scale, digits }: Digits, bits: u32) -> Self {
        Self {
            start: start
                .iter()
                .map(|disc| numbers::ball(&disc.centre))
                .collect(),
            scale,
            digits,
            has_failed: false,
            max_bits: bits.saturating_mul(4).clamp(4096, MAX_BITS / 4),
        }
    }

    /// The first polydisc that `accept` takes, or the last fault.
    pub fn run<T>(
        mut self,
        g: &impl Map,
        is_real: bool,
        budget: &Budget,
        accept: impl Fn(Polydisc) -> Checked<T>,
    ) -> Checked<T> {
        loop {
            let bits = working_bits(self.digits << u8::from(self.has_failed));
            let outcome = self.polydisc(g, is_real, bits, budget).and_then(&accept);
            if !matches!(outcome, Err(Fault::False(_)))
                || (self.has_failed && bits >= self.max_bits)
            {
                return outcome;
            }
            (self.digits, self.has_failed) = (2 * self.digits, true);
        }
    }

    /// Newton's method, with a new inverse only when it is slow. The start moves only if it converges.
    fn polydisc(
        &mut self,
        g: &impl Map,
        is_real: bool,
        bits: u32,
        budget: &Budget,
    ) -> Checked<Polydisc> {
        let fails = || Fault::False("Newton's method does not converge".into());
        let power = self.scale - self.digits;
        let enough = Size::two_to((power as f64 * LOG2_10) as i64 - 12);
        let (mut point, mut y, mut last) = (self.start.clone(), Vec::new(), None);
        for count in 0..NEWTON_STEPS {
            if count % 4 == 0 {
                let bits = if self.has_failed || count > 0 {
                    bits
                } else {
                    64
                };
                let inverse =
                    Inverse::new(&g.jacobian::<Ball>(&point, bits, budget)?, bits, budget)?;
                let inverse = inverse.ok_or_else(fails)?;
                y = (0..point.len())
                    .map(|i| inverse.row(i, budget))
                    .collect::<Checked<_>>()?;
            }
            let values = g.values(&point, bits, budget)?;
            let steps: Vec<Ball> = y
                .iter()
                .map(|row| dot(row, &values, bits).centre())
                .collect();
            let longest = steps.iter().map(Ball::upper).max();
            if last.is_some() && longest >= last {
                break;
            }
            point = (point.iter().zip(&steps))
                .map(|(z, step)| z.sub(step, bits).centre())
                .collect();
            last = longest;
            if longest <= Some(enough) {
                self.start = point
                    .into_iter()
                    .map(|z| if is_real { z.real_part() } else { z })
                    .collect();
                return Ok(Polydisc {
                    centre: numbers::rounded(&self.start, power - 2, bits).ok_or_else(fails)?,
                    radius: numbers::decimal(&1.into(), power),
                    bits,
                });
            }
        }
        Err(fails())
    }
}
