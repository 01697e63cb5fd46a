//! Rational reconstruction: the short fractions that long approximations stand for.
//! The result is a guess, and no proof rests on it.

use crate::Coefficient;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A fraction must be this many bits shorter than the approximation, which chance rarely allows.
const MARGIN: usize = 40;
/// Lehmer's steps work on this many leading bits, and end when a remainder is down to `FLOOR`.
const WINDOW: usize = 126;
const FLOOR: usize = 66;

/// Gaussian rationals over one denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fractions {
    pub numerators: Vec<Coefficient>,
    pub denominator: UBig,
}

impl Fractions {
    /// The fractions within about 2^−`bits` of `values` × 2^−`bits`, over the least multiple of
    /// `denominator` that serves. Once that is found, a further value costs one product.
    pub fn near(values: &[Coefficient], bits: usize, mut denominator: UBig) -> Option<Self> {
        let mut parts: Vec<IBig> = Vec::with_capacity(2 * values.len());
        for part in values.iter().flat_map(|value| [&value.re, &value.im]) {
            let (mut scaled, used) = (part * &denominator, denominator.bit_len());
            let extra = denominator_of(&scaled >> used, bits.checked_sub(used)?)?;
            if !extra.is_one() {
                parts.iter_mut().for_each(|earlier| *earlier *= &extra);
                scaled *= &extra;
                denominator *= extra;
            }
            parts.push(((scaled >> (bits - 1)) + IBig::ONE) >> 1);
        }
        let pair = |parts: &mut [IBig]| Coefficient {
            re: std::mem::take(&mut parts[0]),
            im: std::mem::take(&mut parts[1]),
        };
        Some(Self {
            numerators: parts.chunks_exact_mut(2).map(pair).collect(),
            denominator,
        })
    }
}

/// The steps for finding one denominator.
pub fn reconstruction_cost(bits: usize) -> u64 {
    let words = bits as u64 / 64 + 1;
    words * (100 + words / 3)
}

/// Half of Euclid's algorithm on 2^`bits` and x. Each remainder is its cofactor times x, modulo 2^`bits`.
fn denominator_of(x: IBig, bits: usize) -> Option<UBig> {
    let fraction = x.unsigned_abs().split_bits(bits).0;
    let mut remainders = [IBig::ONE << bits, fraction.into()];
    let mut cofactors = [IBig::ZERO, IBig::ONE];
    while remainders[1].bit_len() > bits / 2 {
        let [long, short] = [0, 1].map(|k| remainders[k].bit_len());
        if long > short + 32 || short < bits / 2 + WINDOW - FLOOR || long < WINDOW {
            let (quotient, rest) = (&remainders[0]).div_rem(&remainders[1]);
            remainders[0] = rest;
            cofactors[0] -= quotient * &cofactors[1];
        } else {
            let matrix = leading_steps(&remainders, long - WINDOW)?;
            let apply = |[a, b]: &[IBig; 2]| matrix.map(|[r, s]| a * r + b * s);
            (remainders, cofactors) = (apply(&remainders), apply(&cofactors));
        }
        // The last of the leading steps may have overshot, which only changes a sign or the order.
        for (remainder, cofactor) in remainders.iter_mut().zip(&mut cofactors) {
            if *remainder < IBig::ZERO {
                (*remainder, *cofactor) = (-&*remainder, -&*cofactor);
            }
        }
        if remainders[0] < remainders[1] {
            remainders.swap(0, 1);
            cofactors.swap(0, 1);
        }
    }
    let ([_, error], [_, denominator]) = (remainders, cofactors);
    let (denominator, length) = ((&denominator).unsigned_abs(), denominator.bit_len());
    (2 * length + MARGIN <= bits && error.bit_len() <= length + 3).then_some(denominator)
}

/// The matrix of the steps of Euclid's algorithm that the bits above `shift` decide.
fn leading_steps(remainders: &[IBig; 2], shift: usize) -> Option<[[i64; 2]; 2]> {
    let leading = |k: usize| u128::try_from(&remainders[k] >> shift).ok();
    let (mut a, mut b) = (leading(0)?, leading(1)?);
    let [mut upper, mut lower] = [[1, 0], [0, 1]];
    // No entry passes 2^(WINDOW − FLOOR).
    while b >> FLOOR != 0 {
        let quotient = a / b;
        (a, b) = (b, a - quotient * b);
        (upper, lower) = (lower, [0, 1].map(|k| upper[k] - quotient as i64 * lower[k]));
    }
    Some([upper, lower])
}
