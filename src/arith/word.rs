//! Real numbers made of one double or of two. Below, ε = 2⁻⁵³.

use super::lanes::{Lanes, Mask};
use super::level::{DOUBLE_BITS, PAIR_BITS};
use super::size::power_of_two;

/// A real number in each lane: the exact sum of a high and a low double, with |low| ≤ ε·|high|.
pub trait Word: Copy + Send + Sync {
    type Lanes: Lanes;
    const BITS: u32;
    /// Two chained [`Word::madd`]s for each part of a complex c + a·b err, together, by at most
    /// this times |c| + |a|·|b|.
    const UNIT: f64;

    /// A [`Single`] drops `low`.
    fn new(high: Self::Lanes, low: Self::Lanes) -> Self;
    fn high(self) -> Self::Lanes;
    fn low(self) -> Self::Lanes;
    fn sum(self, other: Self) -> Self;
    fn product(self, other: Self) -> Self;
    /// `self`·`b` + `c`.
    fn madd(self, b: Self, c: Self) -> Self;

    #[inline(always)]
    fn negated(self) -> Self {
        Self::new(-self.high(), -self.low())
    }

    #[inline(always)]
    fn blend(mask: Mask, yes: Self, no: Self) -> Self {
        Self::new(
            Lanes::blend(mask, yes.high(), no.high()),
            Lanes::blend(mask, yes.low(), no.low()),
        )
    }
}

#[derive(Clone, Copy)]
pub struct Single<V>(pub V);

impl<V: Lanes> Word for Single<V> {
    type Lanes = V;
    const BITS: u32 = DOUBLE_BITS;
    /// In a part c + p + q, each term meets two roundings if fused, and else at most three. The
    /// two parts' |p| + |q| form a vector no longer than √2·|a|·|b|; 2·√2 < 3 and 3·√2 < 4.5.
    const UNIT: f64 = if V::FUSED { 3.0 } else { 4.5 } * power_of_two(-53);

    #[inline(always)]
    fn new(high: V, _: V) -> Self {
        Self(high)
    }
    #[inline(always)]
    fn high(self) -> V {
        self.0
    }
    #[inline(always)]
    fn low(self) -> V {
        self.0.splat(0.0)
    }
    #[inline(always)]
    fn sum(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
    #[inline(always)]
    fn product(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
    #[inline(always)]
    fn madd(self, b: Self, c: Self) -> Self {
        Self(self.0.madd(b.0, c.0))
    }
}

/// A double-double.
#[derive(Clone, Copy)]
pub struct Pair<V>(pub V, pub V);

impl<V: Lanes> Word for Pair<V> {
    type Lanes = V;
    const BITS: u32 = PAIR_BITS;
    /// With P = |a·b|, `loose_product` drops ε²P and rounds at most four times, on values up to
    /// εP, εP, 2εP and 3εP. `sum` rounds on ε|c| + 3εP and on 2ε|c| + 4εP. That is below
    /// 16ε²·(|c| + P) for one `madd`, and 2·√2·16ε² < 64ε² for the complex operation.
    const UNIT: f64 = power_of_two(-100);

    #[inline(always)]
    fn new(high: V, low: V) -> Self {
        Self(high, low)
    }
    #[inline(always)]
    fn high(self) -> V {
        self.0
    }
    #[inline(always)]
    fn low(self) -> V {
        self.1
    }
    #[inline(always)]
    fn sum(self, other: Self) -> Self {
        let Self(sum, error) = exact_sum(self.0, other.0);
        exact_sum(sum, error + (self.1 + other.1))
    }
    #[inline(always)]
    fn product(self, other: Self) -> Self {
        let Self(high, low) = loose_product(self, other);
        exact_sum(high, low)
    }
    #[inline(always)]
    fn madd(self, b: Self, c: Self) -> Self {
        loose_product(self, b).sum(c)
    }
}

/// Knuth's error-free sum. It is exact even in underflow; an overflow leaves a NaN or infinity.
#[inline(always)]
fn exact_sum<V: Lanes>(a: V, b: V) -> Pair<V> {
    let sum = a + b;
    let from_b = sum - a;
    Pair(sum, (a - (sum - from_b)) + (b - from_b))
}

/// A product whose low part may be up to 3ε of the high part.
#[inline(always)]
fn loose_product<V: Lanes>(a: Pair<V>, b: Pair<V>) -> Pair<V> {
    let high = a.0 * b.0;
    // The rounding error of `high`: exact, but for a few times 2⁻¹⁰⁷⁴ in underflow.
    let error = if V::FUSED {
        a.0.madd(b.0, -high)
    } else {
        let ((a1, a2), (b1, b2)) = (halves(a.0), halves(b.0));
        a2 * b2 - (((high - a1 * b1) - a2 * b1) - a1 * b2)
    };
    Pair(high, a.1.madd(b.0, a.0.madd(b.1, error)))
}

/// Veltkamp's split into two 26-bit halves, whose products are exact (Dekker).
#[inline(always)]
fn halves<V: Lanes>(a: V) -> (V, V) {
    let scaled = a * a.splat(power_of_two(27) + 1.0);
    let high = scaled - (scaled - a);
    (high, a - high)
}
