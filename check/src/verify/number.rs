//! The certificate's numbers, as exact Gaussian rationals or as balls.

use super::ball::{Ball, Enclosure};
use super::size::Size;
use super::{Checked, Fault, product_cost};
use crate::budget::Budget;
use crate::certificate::Pair;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, Gcd};
use polycert_adapters::Gaussian;

/// The size of the power of ten in a decimal.
const MAX_EXPONENT: i64 = 10_000_000;
/// The length of a number. Reading one can be neither paid for nor cancelled.
const MAX_LENGTH: usize = 10_000_000;

/// The number `digits`·10^`power` / `denominator`.
pub struct Literal {
    digits: IBig,
    power: i64,
    denominator: IBig,
}

impl Literal {
    /// Reads `-12.5e-3` or `-25/2000`.
    pub fn parse(text: &str) -> Checked<Self> {
        Self::read(text).ok_or_else(|| {
            let shown: String = text.chars().take(40).collect();
            Fault::Unreadable(format!(
                "{shown:?} is not a decimal or a fraction within the limits"
            ))
        })
    }

    fn read(text: &str) -> Option<Self> {
        if text.len() > MAX_LENGTH {
            return None;
        }
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        if let Some((above, below)) = text.split_once('/') {
            return Some(Self {
                digits: whole(above, "")? * sign,
                power: 0,
                denominator: whole(below, "").filter(|below| !below.is_zero())?,
            });
        }
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (units, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let power = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
        Some(Self {
            digits: whole(units, fraction)? * sign,
            power: Some(power).filter(|power| power.abs() <= MAX_EXPONENT)?,
            denominator: IBig::ONE,
        })
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_zero()
    }

    pub fn ball(&self, bits: u32) -> Checked<Ball> {
        if self.is_zero() {
            return Ok(Ball::ZERO);
        }
        // 10^−k is 2^−k/5^k, and the 5^k of a short decimal fits in a word.
        if let (-27..=0, true) = (self.power, self.denominator.is_one()) {
            let fives = 5u64.pow(self.power.unsigned_abs() as u32);
            let ball = quotient(&self.digits, &IBig::ZERO, &fives.into(), bits);
            return Ok(ball.scaled(self.power));
        }
        let scale = ten_to(self.power, bits).ok_or_else(Fault::range)?;
        Ok(quotient(&self.digits, &IBig::ZERO, &self.denominator, bits).mul(&scale, bits))
    }

    fn exact(&self, budget: &Budget) -> Checked<Exact> {
        let size = self.power.unsigned_abs();
        budget.spend(product_cost(4 * size, 4 * size))?;
        let ten_to = |power: i64| IBig::from(10).pow(power.max(0) as usize);
        Ok(Exact {
            re: &self.digits * ten_to(self.power),
            im: IBig::ZERO,
            denominator: &self.denominator * ten_to(-self.power),
        })
    }
}

/// The integer whose digits are `first` and then `second`.
fn whole(first: &str, second: &str) -> Option<IBig> {
    let digits = || first.bytes().chain(second.bytes());
    match first.len() + second.len() {
        _ if !digits().all(|byte| byte.is_ascii_digit()) => None,
        1..=19 => Some(
            digits()
                .fold(0, |sum, byte| 10 * sum + u64::from(byte - b'0'))
                .into(),
        ),
        _ => IBig::from_str_radix(&[first, second].concat(), 10).ok(),
    }
}

pub fn ten_to(power: i64, bits: u32) -> Option<Ball> {
    let size = u32::try_from(power.unsigned_abs()).ok()?;
    let large = Ball::integer(10).pow(size, bits + 32)?;
    match power < 0 {
        true => large.reciprocal(bits),
        false => Some(large),
    }
}

/// The denominator is positive.
fn quotient(re: &IBig, im: &IBig, denominator: &IBig, bits: u32) -> Ball {
    if denominator.is_one() {
        return Ball::point(re.clone(), im.clone(), 0).cut(bits);
    }
    let length = re.bit_len().max(im.bit_len());
    let shift = (bits as usize + denominator.bit_len()).saturating_sub(length + 1);
    let [(re, a), (im, b)] = [re, im].map(|part| (part << shift).div_rem(denominator));
    // Each part is off by less than 1, unless it has no remainder.
    let (error, unit) = (
        u64::from(!a.is_zero()) + u64::from(!b.is_zero()),
        -(shift as i64),
    );
    Ball::point(re, im, unit)
        .widened(Size::up(error, unit))
        .cut(bits)
}

/// A ball around each number.
pub fn balls(point: &[Pair], bits: u32, budget: &Budget) -> Checked<Vec<Ball>> {
    budget.spend(point.len() as u64 * 16 * product_cost(bits.into(), bits.into()))?;
    let part = |text: &str| Literal::parse(text)?.ball(bits);
    let ball = |[re, im]: &Pair| Ok(part(re)?.add(&part(im)?.times_i(), bits));
    point.iter().map(ball).collect()
}

/// Whether every imaginary part is exactly 0.
pub fn is_real(point: &[Pair]) -> bool {
    (point.iter()).all(|[_, im]| Literal::parse(im).is_ok_and(|im| im.is_zero()))
}

/// (`re` + i·`im`) / `denominator`, not always in lowest terms. The denominator is positive.
#[derive(Clone, Debug)]
pub struct Exact {
    pub re: IBig,
    pub im: IBig,
    pub denominator: IBig,
}

impl Exact {
    pub const ZERO: Self = Self::integer(IBig::ZERO, IBig::ZERO);
    pub const ONE: Self = Self::integer(IBig::ONE, IBig::ZERO);

    pub const fn integer(re: IBig, im: IBig) -> Self {
        Self {
            re,
            im,
            denominator: IBig::ONE,
        }
    }

    pub fn parse([re, im]: &Pair, budget: &Budget) -> Checked<Self> {
        let part = |text: &str| Literal::parse(text)?.exact(budget);
        let (re, im) = (part(re)?, part(im)?);
        let turned = Self {
            re: IBig::ZERO,
            im: im.re,
            denominator: im.denominator,
        };
        re.add(&turned, budget)
    }

    pub fn constant(value: &Gaussian) -> Self {
        let parts = [
            value.re.numer(),
            value.re.denom(),
            value.im.numer(),
            value.im.denom(),
        ];
        let [a, b, c, d] = parts.map(|part| IBig::from_le_bytes(&part.to_signed_bytes_le()));
        Self {
            re: a * &d,
            im: c * &b,
            denominator: b * d,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn bits(&self) -> u64 {
        let parts = [&self.re, &self.im, &self.denominator];
        parts.iter().map(|part| part.bit_len() as u64).sum()
    }

    pub fn ball(&self, bits: u32) -> Ball {
        quotient(&self.re, &self.im, &self.denominator, bits)
    }

    pub fn negated(mut self) -> Self {
        (self.re, self.im) = (-self.re, -self.im);
        self
    }

    pub fn conjugate(&self) -> Self {
        Self {
            im: -&self.im,
            ..self.clone()
        }
    }

    pub fn add(&self, other: &Self, budget: &Budget) -> Checked<Self> {
        budget.spend(8 + (self.bits() + other.bits()) / 256)?;
        if self.denominator == other.denominator {
            return Ok(Self {
                re: &self.re + &other.re,
                im: &self.im + &other.im,
                denominator: self.denominator.clone(),
            });
        }
        // A gcd takes quadratic time.
        let words = |x: &Self| x.denominator.bit_len() as u64 / 64 + 4;
        budget.spend(words(self) * words(other) + product_cost(self.bits(), other.bits()))?;
        let common = IBig::from((&self.denominator).gcd(&other.denominator));
        let (ours, theirs) = (&other.denominator / &common, &self.denominator / &common);
        Ok(Self {
            re: &self.re * &ours + &other.re * &theirs,
            im: &self.im * &ours + &other.im * &theirs,
            denominator: &self.denominator * ours,
        })
    }

    pub fn mul(&self, other: &Self, budget: &Budget) -> Checked<Self> {
        budget.spend(product_cost(self.bits(), other.bits()))?;
        super::check_memory(self.bits() + other.bits())?;
        Ok(Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
            denominator: &self.denominator * &other.denominator,
        })
    }

    pub fn pow(&self, power: u64, budget: &Budget) -> Checked<Self> {
        let mut result = Self::ONE;
        for bit in (0..u64::BITS - power.leading_zeros()).rev() {
            result = result.mul(&result, budget)?;
            if (power >> bit) & 1 == 1 {
                result = result.mul(self, budget)?;
            }
        }
        Ok(result)
    }
}
