//! Short nonnegative dyadic numbers, for radii and moduli. They use integer arithmetic only.
//! Each operation rounds up, unless its name ends in `down`.

/// The number `mantissa`·2^`exponent`. The mantissa is 0, or has exactly [`Size::BITS`] bits,
/// so the derived order is that of the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    exponent: i64,
    mantissa: u64,
}

impl Size {
    pub const BITS: i64 = 31;
    pub const ZERO: Self = Self {
        exponent: i64::MIN / 4,
        mantissa: 0,
    };

    #[inline]
    pub fn two_to(exponent: i64) -> Self {
        Self::up(1, exponent)
    }

    #[inline]
    pub fn down(mantissa: u64, exponent: i64) -> Self {
        let Some(top) = mantissa.checked_ilog2() else {
            return Self::ZERO;
        };
        let excess = i64::from(top) + 1 - Self::BITS;
        Self {
            exponent: exponent + excess,
            mantissa: (mantissa << (-excess).max(0)) >> excess.max(0),
        }
    }

    #[inline]
    pub fn up(mantissa: u64, exponent: i64) -> Self {
        let down = Self::down(mantissa, exponent);
        // The dropped bits are worth less than one unit. Adding it loses none: a carry leaves 2^BITS.
        match mantissa > 0 && down.exponent - exponent > mantissa.trailing_zeros().into() {
            true => Self::down(down.mantissa + 1, down.exponent),
            false => down,
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    /// An exponent e with `self` < 2^e.
    #[inline]
    pub fn top(self) -> i64 {
        self.exponent + Self::BITS
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        let (a, b, exponent) = large.aligned(small);
        Self::up(a + b, exponent)
    }

    /// 0 if the difference is negative.
    #[inline]
    pub fn minus_down(self, other: Self) -> Self {
        let (a, b, exponent) = self.aligned(other.min(self));
        Self::down(a - b, exponent)
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        Self::up(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }

    #[inline]
    pub fn times_down(self, other: Self) -> Self {
        Self::down(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }

    /// `None` if the divisor is 0.
    pub fn over(self, other: Self) -> Option<Self> {
        let quotient = (self.mantissa << Self::BITS).checked_div(other.mantissa)?;
        let exponent = self.exponent - Self::BITS - other.exponent;
        Some(Self::up(quotient + u64::from(!self.is_zero()), exponent))
    }

    /// `self` exactly, and a number that is not larger rounded up, as multiples of one power of 2.
    #[inline]
    fn aligned(self, small: Self) -> (u64, u64, i64) {
        // A gap of 62 already rounds every nonzero number up to one unit.
        let gap = (self.exponent - small.exponent).min(2 * Self::BITS);
        let small = ((small.mantissa << Self::BITS) + (1 << gap) - 1) >> gap;
        (
            self.mantissa << Self::BITS,
            small,
            self.exponent - Self::BITS,
        )
    }

    /// The mantissa and the exponent.
    #[inline]
    pub fn parts(self) -> (u64, i64) {
        (self.mantissa, self.exponent)
    }
}
