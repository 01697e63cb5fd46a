//! Closed complex discs with dyadic centres.
//!
//! The result of each operation holds the exact result for every choice of points in its operands.
//! Centres are cut to `bits` bits, and what is cut off is added to the radius.

use super::size::Size;
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use std::cmp::Ordering;

/// Operations on balls with exponents below this cannot overflow an `i64`.
pub const TAME: i64 = 1 << 32;

/// A ball of either kind: a [`Ball`], or a short one, which ignores `bits`.
pub trait Enclosure: Clone {
    const ZERO: Self;
    const ONE: Self;

    /// Holds the ball.
    fn of(ball: &Ball, bits: u32) -> Self;
    /// Holds this one.
    fn ball(&self) -> Ball;
    fn centre(self) -> Self;
    fn negated(self) -> Self;
    /// Whether the ball is the single point 0.
    fn is_zero(&self) -> bool;
    /// The ball, unless its exponents are so extreme that further operations could overflow.
    fn tame(self) -> Option<Self>;
    /// At least the modulus of every point.
    fn upper(&self) -> Size;
    fn add(&self, other: &Self, bits: u32) -> Self;
    fn mul(&self, other: &Self, bits: u32) -> Self;

    fn sub(&self, other: &Self, bits: u32) -> Self {
        self.add(&other.clone().negated(), bits)
    }

    /// `None` if the exponents run out of range.
    fn pow(&self, power: u32, bits: u32) -> Option<Self> {
        let Some(top) = power.checked_ilog2() else {
            return Some(Self::ONE);
        };
        (0..top).rev().try_fold(self.clone(), |result, bit| {
            let square = result.mul(&result, bits);
            match (power >> bit) & 1 {
                1 => square.mul(self, bits).tame(),
                _ => square.tame(),
            }
        })
    }

    /// `None` if the ball may hold 0.
    ///
    /// For any y, and w = 1 − y·z with |w| < 1, we have |1/z − y| = |y·w/(1 − w)| ≤ |y|·|w|/(1 − |w|).
    fn reciprocal(&self, bits: u32) -> Option<Self> {
        let z = self.ball().cut(bits);
        let norm = &z.re * &z.re + &z.im * &z.im;
        if norm.is_zero() {
            return None;
        }
        let shift = i64::from(bits) + z.length();
        let [re, im] = [&z.re, &z.im].map(|part| shifted(part, shift) / &norm);
        let y = Ball::point(re, -im, -shift - z.exponent);
        let w = Ball::ONE.sub(&y.mul(&z, bits), bits).upper();
        let error = (y.upper().times(w)).over(Size::two_to(0).minus_down(w))?;
        Some(Self::of(&y.widened(error), bits))
    }
}

/// The disc around (`re` + i·`im`)·2^`exponent`.
#[derive(Clone, Debug)]
pub struct Ball {
    pub re: IBig,
    pub im: IBig,
    pub exponent: i64,
    pub radius: Size,
}

/// `value`·2^`shift`, rounded down.
#[inline]
pub fn shifted(value: &IBig, shift: i64) -> IBig {
    match (i128::try_from(value), usize::try_from(shift)) {
        (Ok(short), _) if shift <= 0 => (short >> shift.unsigned_abs().min(127)).into(),
        (_, Ok(left)) => value << left,
        (_, Err(_)) => value >> shift.unsigned_abs() as usize,
    }
}

impl Enclosure for Ball {
    const ZERO: Self = Self::point(IBig::ZERO, IBig::ZERO, 0);
    const ONE: Self = Self::point(IBig::ONE, IBig::ZERO, 0);

    fn of(ball: &Ball, bits: u32) -> Self {
        ball.cut(bits)
    }

    fn ball(&self) -> Ball {
        self.clone()
    }

    fn centre(self) -> Self {
        Self {
            radius: Size::ZERO,
            ..self
        }
    }

    fn negated(mut self) -> Self {
        (self.re, self.im) = (-self.re, -self.im);
        self
    }

    fn is_zero(&self) -> bool {
        self.length() == 0 && self.radius.is_zero()
    }

    fn tame(self) -> Option<Self> {
        let radius = self.radius.is_zero() || self.radius.top().abs() < TAME;
        (radius && self.exponent.abs() < TAME).then_some(self)
    }

    fn upper(&self) -> Size {
        self.modulus(1).plus(self.radius)
    }

    fn add(&self, other: &Self, bits: u32) -> Self {
        let (ours, theirs) = (self.length(), other.length());
        if ours == 0 || theirs == 0 {
            let (zero, rest) = if ours == 0 {
                (self, other)
            } else {
                (other, self)
            };
            return rest.cut(bits).widened(zero.radius);
        }
        let top = (self.exponent + ours).max(other.exponent + theirs);
        let exponent = (self.exponent.min(other.exponent)).max(top - i64::from(bits));
        let (a, b) = (self.in_units(exponent), other.in_units(exponent));
        Self::point(a.re + b.re, a.im + b.im, exponent).widened(a.radius.plus(b.radius))
    }

    /// |(a + s)(b + t) − ab| ≤ |a|·|t| + |s|·|b + t|.
    fn mul(&self, other: &Self, bits: u32) -> Self {
        let re = &self.re * &other.re - &self.im * &other.im;
        let im = &self.re * &other.im + &self.im * &other.re;
        let mut product = Self::point(re, im, self.exponent + other.exponent).cut(bits);
        if !other.radius.is_zero() {
            product = product.widened(self.modulus(1).times(other.radius));
        }
        if !self.radius.is_zero() {
            product = product.widened(self.radius.times(other.upper()));
        }
        product
    }
}

impl Ball {
    pub const fn point(re: IBig, im: IBig, exponent: i64) -> Self {
        Self {
            re,
            im,
            exponent,
            radius: Size::ZERO,
        }
    }

    pub fn integer(value: impl Into<IBig>) -> Self {
        Self::point(value.into(), IBig::ZERO, 0)
    }

    pub fn widened(mut self, extra: Size) -> Self {
        self.radius = self.radius.plus(extra);
        self
    }

    /// The ball times 2^`shift`.
    pub fn scaled(mut self, shift: i64) -> Self {
        self.exponent += shift;
        self.radius = self.radius.times(Size::two_to(shift));
        self
    }

    pub fn times_i(mut self) -> Self {
        (self.re, self.im) = (-self.im, self.re);
        self
    }

    /// Holds the real part of every point.
    pub fn real_part(mut self) -> Self {
        self.im = IBig::ZERO;
        self
    }

    /// Neither part of the centre's mantissa reaches 2^length.
    pub fn length(&self) -> i64 {
        self.re.bit_len().max(self.im.bit_len()) as i64
    }

    /// The centre in units of 2^`exponent`. Rounding both parts down moves it by less than 2 units.
    pub fn in_units(&self, exponent: i64) -> Self {
        let shift = self.exponent - exponent;
        let is_cut = shift < 0 && !(self.re.is_zero() && self.im.is_zero());
        Self {
            re: shifted(&self.re, shift),
            im: shifted(&self.im, shift),
            exponent,
            radius: match is_cut {
                true => self.radius.plus(Size::two_to(exponent + 1)),
                false => self.radius,
            },
        }
    }

    pub fn cut(&self, bits: u32) -> Self {
        self.in_units(self.exponent + (self.length() - i64::from(bits)).max(0))
    }

    /// The centre's modulus: a lower bound if `up` is 0, and an upper bound if it is 1.
    fn modulus(&self, up: u64) -> Size {
        if self.length() == 0 {
            return Size::ZERO;
        }
        let shift = Size::BITS - self.length();
        // A part that is rounded down to t has a size from t to t + 1, or from −t − 1 to −t.
        let [a, b] = [&self.re, &self.im].map(|part| {
            let t = i64::try_from(shifted(part, shift)).expect("a number of 31 bits fits");
            t.max(-t - 1) as u64 + up
        });
        let round = if up == 1 { Size::up } else { Size::down };
        round((a * a + b * b).isqrt() + up, self.exponent - shift)
    }

    /// At most the modulus of every point.
    pub fn lower(&self) -> Size {
        self.modulus(0).minus_down(self.radius)
    }

    pub fn excludes_zero(&self) -> bool {
        !self.lower().is_zero()
    }

    /// Whether every point has a positive real part.
    pub fn is_positive(&self) -> bool {
        self.re > IBig::ZERO && self.clone().real_part().excludes_zero()
    }

    /// Whether no point is on the cut (−∞, 0], whose nearest point to x + i·y is min(x, 0).
    pub fn misses_cut(&self) -> bool {
        let offset = Self {
            re: self.re.clone().max(IBig::ZERO),
            ..self.clone()
        };
        offset.excludes_zero()
    }

    /// Bounds on the real part of every point.
    pub fn real_range(&self) -> [Endpoint; 2] {
        // In these units the radius is below 1, and rounding down moves the centre by less than 1.
        let exponent = self.exponent.max(self.radius.top());
        let floor = shifted(&self.re, self.exponent - exponent);
        [-1, 2].map(|offset| Endpoint(&floor + IBig::from(offset), exponent))
    }
}

/// Σ aᵢ·bᵢ.
pub fn dot<E: Enclosure>(a: &[E], b: &[E], bits: u32) -> E {
    let pairs = (a.iter().zip(b)).filter(|(a, b)| !a.is_zero() && !b.is_zero());
    pairs.fold(E::ZERO, |sum, (a, b)| sum.add(&a.mul(b, bits), bits))
}

/// An integer times a power of 2.
#[derive(Debug)]
pub struct Endpoint(pub IBig, pub i64);

impl Endpoint {
    /// Exact, and cheap however far apart the exponents are.
    pub fn compare(&self, other: &Self) -> Ordering {
        let rank = |x: &Self| {
            let sign = x.0.cmp(&IBig::ZERO) as i64;
            (sign, sign * (x.1 + x.0.bit_len() as i64))
        };
        let exponent = self.1.min(other.1);
        let aligned = |x: &Self| shifted(&x.0, x.1 - exponent);
        (rank(self).cmp(&rank(other))).then_with(|| aligned(self).cmp(&aligned(other)))
    }
}
