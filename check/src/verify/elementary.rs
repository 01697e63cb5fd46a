//! Enclosures of π and of the elementary functions. `None` means that the argument is too large,
//! too wide, or may meet a cut. Otherwise the function is holomorphic on the whole argument.
//! Only `abs` has a value at its kink, and its slope has none.

use super::ball::{Ball, Enclosure};
use super::size::Size;
use dashu_int::IBig;
use dashu_int::ops::{SquareRoot, UnsignedAbs};
use polycert_adapters::Function;

/// By Machin's formula, π = 16·arctan(1/5) − 4·arctan(1/239).
pub fn pi(bits: u32) -> Ball {
    let [a, b] = [5, 239].map(|x| arctan_of_inverse(x, bits + 32));
    a.scaled(4).sub(&b.scaled(2), bits)
}

/// In units of 2^−bits each term is rounded down, by less than 1. The series alternates with
/// falling terms, so the rest is below the first term that is left out, which is below 1.
fn arctan_of_inverse(x: u32, bits: u32) -> Ball {
    let mut power = (IBig::ONE << bits as usize) / x;
    let (mut sum, mut terms) = (IBig::ZERO, 0u64);
    while !power.is_zero() {
        let term = &power / (2 * terms + 1);
        sum += if terms % 2 == 0 { term } else { -term };
        power /= x * x;
        terms += 1;
    }
    let unit = -i64::from(bits);
    Ball::point(sum, IBig::ZERO, unit).widened(Size::up(terms + 1, unit))
}

/// exp z = (exp w)^(2^k) for w = z/2^k. With |w| ≤ ½, the terms of the series at least halve,
/// so those after the last add up to no more than the last.
pub fn exp(z: &Ball, bits: u32) -> Option<Ball> {
    const LARGEST: i64 = 30;
    let top = Some(z.upper().top().max(0)).filter(|&top| top <= LARGEST)?;
    let small = bits.isqrt().max(1);
    let halvings = top + i64::from(small);
    let bits = bits + halvings as u32 + 16;
    let w = z.clone().scaled(-halvings);
    let (mut sum, mut term) = (Ball::ONE, Ball::ONE);
    for k in 1..=bits / small {
        let factor = w.mul(&Ball::integer(k).reciprocal(bits)?, bits);
        term = term.mul(&factor, bits);
        sum = sum.add(&term, bits);
    }
    (0..halvings).try_fold(sum.widened(term.upper()), |x, _| x.mul(&x, bits).tame())
}

/// cos z = (e^iz + e^−iz)/2, and sin z = i·(e^−iz − e^iz)/2.
pub fn cos_and_sin(z: &Ball, bits: u32) -> Option<[Ball; 2]> {
    let turned = z.clone().times_i();
    let (a, b) = (exp(&turned, bits)?, exp(&turned.negated(), bits)?);
    Some([a.add(&b, bits), b.sub(&a, bits).times_i()].map(|twice| twice.scaled(-1)))
}

/// A ball around the principal root of a `z` that misses the cut.
///
/// Take any y with Re y > 0, and t = z/y² − 1. If a disc that holds y² and z misses the cut, then
/// √z = y·√(1 + t). For |t| ≤ τ < 1, |√(1 + t) − 1| ≤ 1 − √(1 − τ) ≤ τ·(1 + τ)/2.
pub fn sqrt(z: &Ball, bits: u32) -> Option<Ball> {
    let y = Some(z)
        .filter(|z| z.misses_cut())
        .map(|z| guess_root(z, bits))?;
    let square = y.mul(&y, bits);
    let gap = z.sub(&square, bits);
    let tau = gap.mul(&square.reciprocal(bits)?, bits).upper();
    let is_valid = y.re > IBig::ZERO
        && tau < Size::two_to(0)
        && z.clone().centre().widened(gap.upper()).misses_cut();
    let error = y.upper().times(tau).times(Size::two_to(0).plus(tau));
    is_valid.then(|| y.widened(error.times(Size::two_to(-1))))
}

/// About the root of a centre a + i·b that is not 0: its larger part is √((|z| + |a|)/2).
fn guess_root(z: &Ball, bits: u32) -> Ball {
    let half = (z.exponent + z.length()) / 2 - i64::from(bits);
    let Ball { re, im, .. } = z.in_units(2 * half);
    let modulus = (&re * &re + &im * &im).unsigned_abs().sqrt();
    let large = IBig::from(((modulus + (&re).unsigned_abs()) >> 1).sqrt());
    let small = &im / (&large << 1);
    match (re < IBig::ZERO, im < IBig::ZERO) {
        (false, _) => Ball::point(large, small, half),
        (true, false) => Ball::point(small, large, half),
        (true, true) => Ball::point(-small, -large, half),
    }
}

/// The principal logarithm of a `z` that misses the cut: four times that of its fourth root s.
///
/// Take any y with |Im y| < 2, and w = s·e^−y − 1. If |w| ≤ ½, then |Im log(1 + w)| < 1, so
/// log s = y + log(1 + w), and |log(1 + w) − w| ≤ |w|²/(2·(1 − |w|)) ≤ |w|². Newton's method only
/// makes w small.
pub fn log(z: &Ball, bits: u32) -> Option<Ball> {
    /// About 2^62·log 2.
    const LOG_2: i64 = 3_196_577_161_300_663_915;
    let bits = bits + 16;
    let s = sqrt(&sqrt(z, bits)?, bits)?;
    let defect = |s: &Ball, y: &Ball| {
        let image = s.mul(&exp(&y.clone().negated(), bits)?, bits);
        Some(image.sub(&Ball::ONE, bits))
    };
    let mut y = Ball::point(IBig::from(LOG_2) * s.upper().top(), IBig::ZERO, -62);
    for _ in 0..bits.ilog2() + 4 {
        let w = defect(&s.clone().centre(), &y)?;
        y = y.add(&w, bits).centre().tame()?;
        if w.upper().top() < -i64::from(bits / 4) {
            break;
        }
    }
    let w = defect(&s, &y)?;
    let (size, height) = (w.upper(), y.clone().times_i().real_part().upper());
    (size <= Size::two_to(-1) && height < Size::two_to(1))
        .then(|| y.add(&w, bits).widened(size.times(size)).scaled(2))
}

/// asinh z = log(z + √(1 + z²)), whose cuts are those of the root. It is odd, and the sum cancels
/// least on the right.
fn asinh(z: &Ball, bits: u32) -> Option<Ball> {
    if z.re < IBig::ZERO {
        return asinh(&z.clone().negated(), bits).map(Ball::negated);
    }
    let root = sqrt(&z.mul(z, bits).add(&Ball::ONE, bits), bits)?;
    log(&z.add(&root, bits), bits)
}

/// The sign of Re z, if it is the same throughout.
fn side(z: &Ball) -> Option<Ball> {
    match z.is_positive() {
        true => Some(Ball::ONE),
        false => (z.clone().negated().is_positive()).then(|| Ball::ONE.negated()),
    }
}

/// A function of the model.
pub fn apply(function: Function, z: &Ball, bits: u32) -> Option<Ball> {
    // cosh z = cos(i·z), and sinh z = −i·sin(i·z).
    let turned = || cos_and_sin(&z.clone().times_i(), bits);
    match function {
        Function::Exp => exp(z, bits),
        Function::Log => log(z, bits),
        Function::Sqrt => sqrt(z, bits),
        Function::Cos => cos_and_sin(z, bits).map(|[cos, _]| cos),
        Function::Sin => cos_and_sin(z, bits).map(|[_, sin]| sin),
        Function::Cosh => turned().map(|[cos, _]| cos),
        Function::Sinh => turned().map(|[_, sin]| sin.times_i().negated()),
        Function::Tanh => {
            let [cos, sin] = turned()?;
            Some(sin.mul(&cos.reciprocal(bits)?, bits).times_i().negated())
        }
        Function::Asinh => asinh(z, bits),
        // asin z = −i·asinh(i·z).
        Function::Asin => asinh(&z.clone().times_i(), bits).map(|w| w.times_i().negated()),
        // atan z = (log(1 − i·z) − log(1 + i·z))·i/2, with the cuts of the two logarithms.
        Function::Atan => {
            let w = z.clone().times_i();
            let [a, b] = [Ball::ONE.sub(&w, bits), Ball::ONE.add(&w, bits)];
            Some(
                log(&a, bits)?
                    .sub(&log(&b, bits)?, bits)
                    .times_i()
                    .scaled(-1),
            )
        }
        Function::Cbrt => {
            let (sign, third) = (side(z)?, Ball::integer(3).reciprocal(bits)?);
            let exponent = log(&z.mul(&sign, bits), bits)?.mul(&third, bits);
            Some(exp(&exponent, bits)?.mul(&sign, bits))
        }
        Function::Abs => Some(match side(z) {
            Some(sign) => z.mul(&sign, bits),
            None => Ball::ZERO.widened(z.upper()),
        }),
        _ => None,
    }
}

/// The derivative of a function at `z`, where [`apply`] has given its `value`.
pub fn slope(function: Function, z: &Ball, value: Ball, bits: u32) -> Option<Ball> {
    match function {
        Function::Exp => Some(value),
        Function::Log => z.reciprocal(bits),
        Function::Sqrt => value.scaled(1).reciprocal(bits),
        Function::Cos => apply(Function::Sin, z, bits).map(Ball::negated),
        Function::Sin => apply(Function::Cos, z, bits),
        Function::Cosh => apply(Function::Sinh, z, bits),
        Function::Sinh => apply(Function::Cosh, z, bits),
        Function::Tanh => Some(Ball::ONE.sub(&value.mul(&value, bits), bits)),
        Function::Asin => sqrt(&Ball::ONE.sub(&z.mul(z, bits), bits), bits)?.reciprocal(bits),
        Function::Asinh => sqrt(&Ball::ONE.add(&z.mul(z, bits), bits), bits)?.reciprocal(bits),
        Function::Atan => Ball::ONE.add(&z.mul(z, bits), bits).reciprocal(bits),
        Function::Cbrt => (value.mul(&value, bits).mul(&Ball::integer(3), bits)).reciprocal(bits),
        Function::Abs => side(z),
        _ => None,
    }
}
