//! Balls in machine integers, which are enough for most Jacobians. The contract is that of [`Ball`].

use super::ball::{Ball, Enclosure, TAME, shifted};
use super::size::Size;

/// No field of a [`Short`] is above 2^`BITS` + 3 in size.
pub const BITS: u32 = 60;

/// The disc of this radius around `re` + i·`im`, all in units of 2^`exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Short {
    re: i64,
    im: i64,
    radius: i64,
    exponent: i64,
}

/// The fields of a disc in units that are 2^`shift` times as large. Rounding down moves the centre
/// by less than 2 of them, and takes less than 1 from the radius.
#[inline]
fn coarser([re, im, radius]: [i128; 3], shift: i64) -> [i128; 3] {
    match shift.min(127) {
        ..=0 => [re, im, radius],
        shift => [re >> shift, im >> shift, (radius >> shift) + 3],
    }
}

impl Short {
    #[inline]
    fn new(fields: [i128; 3], exponent: i64) -> Self {
        let all = fields[0].abs() | fields[1].abs() | fields[2];
        let shift = (i128::BITS - all.leading_zeros())
            .saturating_sub(BITS)
            .into();
        let [re, im, radius] = coarser(fields, shift).map(|field| field as i64);
        Self {
            re,
            im,
            radius,
            exponent: exponent + shift,
        }
    }

    #[inline]
    fn fields(&self) -> [i128; 3] {
        [self.re, self.im, self.radius].map(i128::from)
    }

    /// At least the modulus of the centre: for a ≥ b, (a + b/2)² ≥ a² + b² as a·b ≥ ¾·b².
    #[inline]
    fn modulus(&self) -> i64 {
        let (a, b) = (self.re.abs(), self.im.abs());
        a.max(b) + ((a.min(b) + 1) >> 1)
    }
}

impl Enclosure for Short {
    const ZERO: Self = Self {
        re: 0,
        im: 0,
        radius: 0,
        exponent: 0,
    };
    const ONE: Self = Self {
        re: 1,
        ..Self::ZERO
    };

    fn of(ball: &Ball, _: u32) -> Self {
        if ball.is_zero() {
            return Self::ZERO;
        }
        // In these units the whole ball is below 2^BITS.
        let ball = ball.in_units(ball.upper().top() - i64::from(BITS));
        let (radius, unit) = ball.radius.parts();
        // A shift rounds down, so that of the negative rounds up.
        let radius = -shifted(&-dashu_int::IBig::from(radius), unit - ball.exponent);
        let field = |n| i128::try_from(n).expect("a number of about 60 bits fits");
        Self::new([ball.re, ball.im, radius].map(field), ball.exponent)
    }

    fn ball(&self) -> Ball {
        Ball::point(self.re.into(), self.im.into(), self.exponent)
            .widened(Size::up(self.radius as u64, self.exponent))
    }

    #[inline]
    fn centre(self) -> Self {
        Self { radius: 0, ..self }
    }

    #[inline]
    fn negated(self) -> Self {
        Self {
            re: -self.re,
            im: -self.im,
            ..self
        }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.re | self.im | self.radius == 0
    }

    #[inline]
    fn tame(self) -> Option<Self> {
        (self.exponent.abs() < TAME).then_some(self)
    }

    #[inline]
    fn upper(&self) -> Size {
        Size::up((self.modulus() + self.radius) as u64, self.exponent)
    }

    #[inline]
    fn add(&self, other: &Self, _: u32) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { *other } else { *self };
        }
        let (coarse, fine) = match self.exponent < other.exponent {
            true => (other, self),
            false => (self, other),
        };
        // There is room for 64 more bits in an `i128`.
        let exponent = fine.exponent.max(coarse.exponent - 64);
        let a = coarse
            .fields()
            .map(|field| field << (coarse.exponent - exponent));
        let b = coarser(fine.fields(), exponent - fine.exponent);
        Self::new([a[0] + b[0], a[1] + b[1], a[2] + b[2]], exponent)
    }

    /// |(a + s)(b + t) − ab| ≤ |a|·|t| + |s|·|b + t|.
    #[inline]
    fn mul(&self, other: &Self, _: u32) -> Self {
        let ([a, b, s], [c, d, t]) = (self.fields(), other.fields());
        let radius =
            i128::from(self.modulus()) * t + s * i128::from(other.modulus() + other.radius);
        Self::new(
            [a * c - b * d, a * d + b * c, radius],
            self.exponent + other.exponent,
        )
    }
}
