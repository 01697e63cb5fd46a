//! Floating-point numbers in machine integers. Each operation rounds down; the negative of its
//! result on negated operands rounds up.

use crate::verify::ball::{Ball, shifted};
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use std::cmp::Ordering;

const BITS: i64 = 62;
const LEAST: i64 = 1 << (BITS - 1);
/// The largest size of the exponent of a finite number.
const LIMIT: i64 = 1 << 16;

/// `mantissa`·2^`exponent`. Both are 0, or else the mantissa has exactly [`BITS`] bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Float {
    mantissa: i64,
    exponent: i64,
}

impl Ord for Float {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |x: &Self| (x.mantissa.signum() * (x.exponent + 2 * LIMIT), x.mantissa);
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for Float {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Float {
    pub const ZERO: Self = Self::normal(0, 0);
    pub const ONE: Self = Self::normal(LEAST, 1 - BITS);
    /// Its exponent is so large that its sum or product with a finite nonzero number overflows, and
    /// its reciprocal underflows. So it needs no rules of its own.
    pub const INFINITY: Self = Self::normal(LEAST, 4 * LIMIT);

    const fn normal(mantissa: i64, exponent: i64) -> Self {
        Self { mantissa, exponent }
    }

    /// At most `mantissa`·2^`exponent`, and never +∞.
    #[inline]
    pub fn new(mantissa: i128, exponent: i64) -> Self {
        let Some(top) = mantissa.unsigned_abs().checked_ilog2() else {
            return Self::ZERO;
        };
        let excess = i64::from(top) + 1 - BITS;
        // A shift to the right rounds down, which may carry a negative number into one more bit.
        let short = ((mantissa << (-excess).max(0)) >> excess.max(0)) as i64;
        let carry = i64::from(short == -2 * LEAST);
        match (exponent + excess + carry, short > 0) {
            (exponent, _) if exponent.abs() <= LIMIT => Self::normal(short >> carry, exponent),
            (0.., true) => Self::normal(LEAST, LIMIT),
            (0.., false) => Self::INFINITY.neg(),
            (_, true) => Self::ZERO,
            (_, false) => Self::normal(-LEAST, -LIMIT),
        }
    }

    /// As [`Float::new`].
    pub fn of(mantissa: &IBig, exponent: i64) -> Self {
        let excess = (mantissa.bit_len() as i64 - 2 * BITS).max(0);
        let short = i128::try_from(shifted(mantissa, -excess));
        Self::new(short.expect("a number of 124 bits fits"), exponent + excess)
    }

    /// The same finite number.
    pub fn ball(self) -> Ball {
        Ball::point(self.mantissa.into(), IBig::ZERO, self.exponent)
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.exponent <= LIMIT
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.mantissa < 0
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.mantissa > 0
    }

    #[inline]
    pub fn neg(self) -> Self {
        Self::normal(-self.mantissa, self.exponent)
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self::normal(self.mantissa.abs(), self.exponent)
    }

    /// Neither may be +∞.
    #[inline]
    pub fn add(self, other: Self) -> Self {
        if self.mantissa == 0 || other.mantissa == 0 {
            return if self.mantissa == 0 { other } else { self };
        }
        let (coarse, fine) = match self.exponent < other.exponent {
            true => (other, self),
            false => (self, other),
        };
        // There is room for 64 more bits in an `i128`.
        let exponent = fine.exponent.max(coarse.exponent - 64);
        let a = i128::from(coarse.mantissa) << (coarse.exponent - exponent);
        let b = i128::from(fine.mantissa) >> (exponent - fine.exponent).min(127);
        Self::new(a + b, exponent)
    }

    #[inline]
    pub fn mul(self, other: Self) -> Self {
        let product = i128::from(self.mantissa) * i128::from(other.mantissa);
        Self::new(product, self.exponent + other.exponent)
    }

    /// That of 0 is −∞.
    pub fn reciprocal(self) -> Self {
        let one = i128::from(self.mantissa.signum()) << (2 * BITS);
        match one.checked_div_euclid(self.mantissa.abs().into()) {
            Some(quotient) => Self::new(quotient, -2 * BITS - self.exponent),
            None => Self::INFINITY.neg(),
        }
    }

    /// Bounds on a root of a positive finite number, given bounds on the power of any such number.
    pub fn root(self, power: u32, raised: impl Fn(Self) -> [Self; 2]) -> [Self; 2] {
        if power == 2 {
            let shift = BITS + (self.exponent & 1);
            let square = i128::from(self.mantissa) << shift;
            let (floor, exponent) = (square.isqrt(), (self.exponent - shift) / 2);
            let ceiling = floor + i128::from(floor * floor < square);
            return [
                Self::new(floor, exponent),
                Self::new(-ceiling, exponent).neg(),
            ];
        }
        // In these units the root is between 0 and 2^60, and every whole number of them is exact.
        let exponent = (self.exponent + BITS).div_euclid(power.into()) + 1 - 60;
        let bisect = |is_above: &dyn Fn([Self; 2]) -> bool| {
            let mut ends = [0, 1 << 60];
            while ends[1] - ends[0] > 1 {
                let middle = (ends[0] + ends[1]) / 2;
                ends[usize::from(is_above(raised(Self::new(middle, exponent))))] = middle;
            }
            ends.map(|end| Self::new(end, exponent))
        };
        [
            bisect(&|[_, most]| most > self)[0],
            bisect(&|[least, _]| least >= self)[1],
        ]
    }
}
