//! Gaussian integers, and what arithmetic on them costs.
//!
//! The algebra computes with `dashu`, and the model holds `num-bigint`'s numbers. Only this file
//! converts between them.

use crate::budget::{Budget, Stop};
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_bigint::{BigInt, BigUint};
use num_complex::Complex;
use std::fmt;
use std::ops::{Add, Mul, Neg};

/// A Gaussian integer. Small ones need no allocation, and real ones skip the imaginary work.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coefficient {
    pub re: IBig,
    pub im: IBig,
}

impl Coefficient {
    pub const ONE: Self = Self::real(IBig::ONE);

    pub const fn real(re: IBig) -> Self {
        Self { re, im: IBig::ZERO }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.re.is_one() && self.im.is_zero()
    }

    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    pub fn conjugate(&self) -> Self {
        Self {
            re: self.re.clone(),
            im: -&self.im,
        }
    }

    /// The same number in the types of the model.
    pub fn to_big(&self) -> Complex<BigInt> {
        Complex::new(to_bigint(&self.re), to_bigint(&self.im))
    }

    /// The size in 64-bit words, both parts together.
    pub fn words(&self) -> u64 {
        (self.re.bit_len().div_ceil(64) + self.im.bit_len().div_ceil(64)) as u64
    }

    /// The greatest common divisor of `other` and both parts.
    pub fn common_factor(&self, other: &UBig) -> UBig {
        let gcd = |a: UBig, b: &IBig| match b.is_zero() || a.is_one() {
            true => a,
            false => a.gcd(b.unsigned_abs()),
        };
        gcd(gcd(other.clone(), &self.re), &self.im)
    }

    /// Adds `a`·`b`.
    pub(super) fn add_product(&mut self, a: &Self, b: &Self) {
        self.re += &a.re * &b.re;
        if !(a.is_real() && b.is_real()) {
            self.re -= &a.im * &b.im;
            self.im += &a.re * &b.im + &a.im * &b.re;
        }
    }

    /// The quotient by a number that divides both parts.
    pub(super) fn divided(&self, divisor: &UBig) -> Self {
        Self {
            re: &self.re / divisor,
            im: &self.im / divisor,
        }
    }
}

impl From<UBig> for Coefficient {
    fn from(value: UBig) -> Self {
        Self::real(value.into())
    }
}

impl From<i64> for Coefficient {
    fn from(value: i64) -> Self {
        Self::real(value.into())
    }
}

impl Add<&Coefficient> for Coefficient {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        self.re += &other.re;
        if !other.is_real() {
            self.im += &other.im;
        }
        self
    }
}

impl Mul for &Coefficient {
    type Output = Coefficient;

    fn mul(self, other: Self) -> Coefficient {
        if self.is_real() && other.is_real() {
            return Coefficient::real(&self.re * &other.re);
        }
        Coefficient {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }
}

impl Neg for Coefficient {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            re: -self.re,
            im: -self.im,
        }
    }
}

/// `-3`, or `(1-2*im)` when it is not real.
impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_real() {
            write!(f, "{}", self.re)
        } else {
            write!(f, "({}{:+}*im)", self.re, self.im)
        }
    }
}

pub fn from_bigint(value: &BigInt) -> IBig {
    match i128::try_from(value) {
        Ok(small) => small.into(),
        Err(_) => IBig::from_le_bytes(&value.to_signed_bytes_le()),
    }
}

pub fn to_bigint(value: &IBig) -> BigInt {
    match i128::try_from(value) {
        Ok(small) => small.into(),
        Err(_) => BigInt::from_signed_bytes_le(&value.to_le_bytes()),
    }
}

pub fn to_biguint(value: &UBig) -> BigUint {
    BigUint::from_bytes_le(&value.to_le_bytes())
}

/// The greatest common divisor of `factor` and the parts of every coefficient.
pub(super) fn common_factor<'a>(
    coefficients: impl IntoIterator<Item = &'a Coefficient>,
    mut factor: UBig,
    budget: &Budget,
) -> Result<UBig, Stop> {
    for coefficient in coefficients {
        if factor.is_one() {
            break;
        }
        let size = words(&factor);
        budget.spend(product_cost(size, coefficient.words()))?;
        let next = coefficient.common_factor(&factor);
        // Euclid's algorithm takes its time only when the divisor shrinks.
        let lost = size.abs_diff(words(&next));
        budget.spend(gcd_cost(lost, size))?;
        factor = next;
    }
    Ok(factor)
}

/// Divides coefficients by a common factor.
pub(super) fn divide<'a>(
    coefficients: impl IntoIterator<Item = &'a mut Coefficient>,
    factor: &UBig,
    budget: &Budget,
) -> Result<(), Stop> {
    if !factor.is_one() {
        let size = words(factor);
        for c in coefficients {
            budget.spend(2 * product_cost(size, c.words().saturating_sub(size)))?;
            *c = c.divided(factor);
        }
    }
    Ok(())
}

pub fn words(value: &UBig) -> u64 {
    value.bit_len().div_ceil(64) as u64
}

/// The steps for one product of numbers of these sizes in words, with the term that holds it.
pub fn product_cost(a: u64, b: u64) -> u64 {
    const SCHOOLBOOK_WORDS: u64 = 32;
    let (short, long) = (a.min(b), a.max(b));
    let passes = short.min((SCHOOLBOOK_WORDS * short).isqrt()) + 1;
    8 + long.saturating_mul(passes) / 8
}

/// The steps for one greatest common divisor, which is quadratic in the shorter number.
pub fn gcd_cost(a: u64, b: u64) -> u64 {
    let short = a.min(b);
    product_cost(a, b) + short.saturating_mul(40 + short / 2)
}
