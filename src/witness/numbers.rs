//! Numbers as a certificate spells them.

use crate::algebra::Coefficient;
use crate::algebra::coefficient::from_bigint;
use crate::arith::Dyadic;
use crate::certificate::Pair;
use crate::verify::ball::{Ball, Enclosure, shifted};
use crate::verify::number::ten_to;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem};
use num_complex::Complex;
use num_rational::BigRational;
use polycert_adapters::{Gaussian, Real};

/// `digits`·10^`power`, without needless zeros.
pub fn decimal(digits: &IBig, power: i64) -> String {
    let text = digits.to_string();
    let (sign, text) = text.split_at(usize::from(text.starts_with('-')));
    let exponent = power + text.len() as i64 - 1;
    let Some((first, rest)) = text.trim_end_matches('0').split_at_checked(1) else {
        return "0".into();
    };
    let point = if rest.is_empty() { "" } else { "." };
    match exponent {
        0 => format!("{sign}{first}{point}{rest}"),
        _ => format!("{sign}{first}{point}{rest}e{exponent}"),
    }
}

/// An integer or a decimal if it is one, or else a fraction.
pub fn rational(value: &BigRational) -> String {
    let (above, below) = (from_bigint(value.numer()), from_bigint(value.denom()));
    if below.is_one() {
        return above.to_string();
    }
    let places = below.bit_len();
    match (&above * IBig::from(10).pow(places)).div_rem(&below) {
        (digits, rest) if rest.is_zero() => decimal(&digits, -(places as i64)),
        _ => format!("{above}/{below}"),
    }
}

pub fn gaussian(value: &Gaussian) -> Pair {
    [&value.re, &value.im].map(rational)
}

pub fn integer(value: &Coefficient) -> Pair {
    [&value.re, &value.im].map(IBig::to_string)
}

/// `None` if it is not finite.
pub fn listed(value: &Complex<Real>) -> Option<Pair> {
    let part = |part: &Real| match part.as_decimal() {
        Some((digits, power)) => Some(decimal(&digits.into(), power.into())),
        None => part.to_ratio().as_ref().map(rational),
    };
    Some([part(&value.re)?, part(&value.im)?])
}

/// The prover's number in the checker's arithmetic.
pub fn ball(value: &Dyadic) -> Ball {
    let (re, im, exponent) = value.parts();
    Ball::point(re, im, exponent)
}

/// About the nearest multiple of 10^`power` to each centre.
pub fn rounded(point: &[Ball], power: i64, bits: u32) -> Option<Vec<Pair>> {
    let scale = ten_to(-power, bits)?;
    let coordinate = |z: &Ball| {
        let z = z.mul(&scale, bits);
        [&z.re, &z.im]
            .map(|part| decimal(&((shifted(part, z.exponent + 1) + IBig::ONE) >> 1), power))
    };
    Some(point.iter().map(coordinate).collect())
}
