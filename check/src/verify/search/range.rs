//! Closed intervals of real numbers.
//!
//! The result of each operation holds the exact result for every choice of reals in its operands.
//! `None` is the empty set.

use super::float::Float;
use crate::verify::ball::Ball;
use crate::verify::elementary;
use crate::verify::number::Exact;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid};
use num_rational::BigRational;
use polycert_adapters::Gaussian;

/// The precision at which a function is enclosed at an end.
const BITS: u32 = 96;

/// `lo` ≤ `hi`, `lo` < ∞ and `hi` > −∞.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub lo: Float,
    pub hi: Float,
}

/// The least interval that holds these.
fn hull_of(parts: [Option<Range>; 2]) -> Option<Range> {
    parts.into_iter().flatten().reduce(Range::hull)
}

impl Range {
    pub const ZERO: Self = Self::point(Float::ZERO);
    pub const ONE: Self = Self::point(Float::ONE);
    pub const NONNEGATIVE: Self = Self {
        lo: Float::ZERO,
        hi: Float::INFINITY,
    };

    /// `value` must be finite.
    pub const fn point(value: Float) -> Self {
        Self {
            lo: value,
            hi: value,
        }
    }

    /// The numbers of at most this size.
    pub fn within(size: Float) -> Self {
        Self {
            lo: size.neg(),
            hi: size,
        }
    }

    pub fn whole() -> Self {
        Self::within(Float::INFINITY)
    }

    /// Holds `mantissa`·2^`exponent`.
    pub fn dyadic(mantissa: &IBig, exponent: i64) -> Self {
        Self {
            lo: Float::of(mantissa, exponent),
            hi: Float::of(&-mantissa, exponent).neg(),
        }
    }

    /// The least interval that holds it, so that a face lies no further out than it does in doubles.
    pub fn rational(value: &BigRational) -> Self {
        let exact = Exact::constant(&Gaussian::from(value.clone()));
        // The quotient gets more bits than a `Float`, so rounding it down twice is as doing so once.
        let shift =
            (BITS as usize + exact.denominator.bit_len()).saturating_sub(exact.re.bit_len());
        let down = |above: IBig| {
            // The denominator is positive, so this is the floor.
            let floor = (above << shift).div_euclid(&exact.denominator);
            Float::of(&floor, -(shift as i64))
        };
        Self {
            lo: down(exact.re.clone()),
            hi: down(-&exact.re).neg(),
        }
    }

    /// Holds the real part of every point of a ball.
    pub fn of_ball(ball: &Ball) -> Self {
        let (radius, unit) = ball.radius.parts();
        let radius = Self::dyadic(&radius.into(), unit).hi;
        Self::dyadic(&ball.re, ball.exponent).add(Self::within(radius))
    }

    pub fn holds_zero(self) -> bool {
        !self.lo.is_positive() && !self.hi.is_negative()
    }

    pub fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// The largest size of a member.
    pub fn size(self) -> Float {
        self.hi.max(self.lo.neg())
    }

    /// A member near the middle of a bounded interval.
    pub fn middle(self) -> Float {
        (self.lo.add(self.hi).mul(Float::new(1, -1))).clamp(self.lo, self.hi)
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        let (lo, hi) = (self.lo.max(other.lo), self.hi.min(other.hi));
        (lo <= hi).then_some(Self { lo, hi })
    }

    pub fn hull(self, other: Self) -> Self {
        let (lo, hi) = (self.lo.min(other.lo), self.hi.max(other.hi));
        Self { lo, hi }
    }

    #[inline]
    pub fn neg(self) -> Self {
        let (lo, hi) = (self.hi.neg(), self.lo.neg());
        Self { lo, hi }
    }

    #[inline]
    pub fn add(self, other: Self) -> Self {
        Self {
            lo: self.lo.add(other.lo),
            hi: self.hi.neg().add(other.hi.neg()).neg(),
        }
    }

    pub fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }

    #[inline]
    pub fn mul(self, other: Self) -> Self {
        Self {
            lo: self.least_product(other),
            hi: self.neg().least_product(other).neg(),
        }
    }

    /// For x ≥ 0 the product x·y is least at the lowest y, and for x ≤ 0 at the highest. Being linear
    /// in x for each y, it is least at an end of x.
    #[inline]
    fn least_product(self, other: Self) -> Float {
        let at = |x: Float| x.mul(if x.is_negative() { other.hi } else { other.lo });
        match (other.lo.is_negative(), other.hi.is_positive()) {
            (false, _) => at(self.lo),
            (_, false) => at(self.hi),
            _ => at(self.lo).min(at(self.hi)),
        }
    }

    /// The members of `within` that are quotients by a nonzero member of `divisor`.
    pub fn over(self, divisor: Self, within: Self) -> Option<Self> {
        let by_positive = |(above, below): (Self, Self)| {
            let reciprocals = below.hi.is_positive().then(|| Self {
                lo: below.hi.reciprocal(),
                hi: below.lo.max(Float::ZERO).neg().reciprocal().neg(),
            })?;
            above.mul(reciprocals).meet(within)
        };
        hull_of([(self, divisor), (self.neg(), divisor.neg())].map(by_positive))
    }

    /// For `power` ≥ 1. The members of each sign are raised by themselves.
    pub fn pow(self, power: u32) -> Self {
        let raise = |base: Self| {
            (0..power.ilog2()).rev().fold(base, |result, bit| {
                let square = result.mul(result);
                if (power >> bit) & 1 == 1 {
                    square.mul(base)
                } else {
                    square
                }
            })
        };
        let halves = [Self::NONNEGATIVE, Self::NONNEGATIVE.neg()];
        hull_of(halves.map(|half| self.meet(half).map(raise))).unwrap_or_else(Self::whole)
    }

    /// The nonnegative numbers whose `power` is a member.
    pub fn root(self, power: u32) -> Option<Self> {
        let raised = |x| {
            let Self { lo, hi } = Self::point(x).pow(power);
            [lo, hi]
        };
        let of = |x: Float| match x.is_positive() && x.is_finite() {
            true => x.root(power, raised),
            false => [x; 2],
        };
        let Self { lo, hi } = self.meet(Self::NONNEGATIVE)?;
        let (lo, hi) = (of(lo)[0], of(hi)[1]);
        Some(Self { lo, hi })
    }

    /// The members whose `power` lies in `value`.
    pub fn with_power(self, power: u32, value: Self) -> Option<Self> {
        let of_sizes = if power % 2 == 1 { value.neg() } else { value };
        let roots = [value.root(power), of_sizes.root(power).map(Self::neg)];
        hull_of(roots.map(|root| root?.meet(self)))
    }

    pub fn pi() -> Self {
        Self::of_ball(&elementary::pi(BITS))
    }

    /// The exponential increases from 0. So its value at a nearer point bounds it on one side.
    pub fn exp(self) -> Self {
        let far = Float::new(1, 10);
        let [lo, hi] =
            self.at_ends(|x| enclosed(elementary::exp(&x.clamp(far.neg(), far).ball(), BITS)));
        Self {
            lo: if self.lo < far.neg() {
                Float::ZERO
            } else {
                lo.lo.max(Float::ZERO)
            },
            hi: if self.hi > far {
                Float::INFINITY
            } else {
                hi.hi
            },
        }
    }

    /// The logarithms of the positive members. The logarithm increases.
    pub fn log(self) -> Option<Self> {
        let at = |x: Float| match x.is_positive() && x.is_finite() {
            true => enclosed(elementary::log(&x.ball(), BITS)),
            false => Self::whole(),
        };
        let [Self { lo, .. }, Self { hi, .. }] = self.hi.is_positive().then(|| self.at_ends(at))?;
        Some(Self { lo, hi })
    }

    /// (e^x − e^−x)/2.
    pub fn sinh(self) -> Self {
        self.exp().sub(self.neg().exp()).half()
    }

    /// 1 + 2·sinh²(x/2).
    pub fn cosh(self) -> Self {
        let square = self.half().sinh().pow(2);
        Self::ONE.add(square.add(square))
    }

    fn half(self) -> Self {
        self.mul(Self::point(Float::new(1, -1)))
    }

    /// The cosine and the sine. On an interval shorter than π, each passes its values at the ends
    /// only if its slope changes sign from one end to the other, and then by at most the length.
    pub fn cos_and_sin(self) -> [Self; 2] {
        let (unit, length) = (Self::within(Float::ONE), self.sub(self).hi);
        if length > Float::new(25, -3) {
            return [unit; 2];
        }
        let [[cos_a, sin_a], [cos_b, sin_b]] = self.at_ends(|x| {
            let both = elementary::cos_and_sin(&x.ball(), BITS);
            both.map_or([unit; 2], |both| both.map(|ball| Self::of_ball(&ball)))
        });
        let range = |ends: Self, a: Self, b: Self| {
            let dips = !a.lo.is_positive() && !b.hi.is_negative();
            let peaks = !a.hi.is_negative() && !b.lo.is_positive();
            let [lo, hi] = [dips, peaks].map(|turns| if turns { length } else { Float::ZERO });
            let beyond = Self { lo: lo.neg(), hi };
            ends.add(beyond).meet(unit).unwrap_or(unit)
        };
        [
            range(cos_a.hull(cos_b), sin_a.neg(), sin_b.neg()),
            range(sin_a.hull(sin_b), cos_a, cos_b),
        ]
    }

    fn at_ends<T: Copy>(self, at: impl Fn(Float) -> T) -> [T; 2] {
        let lo = at(self.lo);
        [lo, if self.lo == self.hi { lo } else { at(self.hi) }]
    }
}

fn enclosed(ball: Option<Ball>) -> Range {
    ball.as_ref().map_or_else(Range::whole, Range::of_ball)
}
