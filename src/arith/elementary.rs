//! Enclosures of π, reciprocals, exp, log, sin and cos, for irrational coefficients.
//!
//! Outside a function's domain the result is the unknown ball.

use super::{Ball, Disc, Dyadic, Level, Mag, Multi, Size};
use num_bigint::BigInt;

type Value = Ball<Multi>;

const HALF: f64 = 0.5;

fn unknown(level: Multi) -> Value {
    Ball::enclosing(level, &Disc::UNKNOWN)
}

fn exact(level: Multi, value: Dyadic) -> Value {
    Ball::new(level, value, Mag::ZERO)
}

fn divided(level: Multi, value: &Value, by: u64) -> Value {
    let factor = Disc::quotient(&1.into(), &BigInt::ZERO, &by.into(), level.bits());
    value.mul(level, &Ball::enclosing(level, &factor))
}

fn shifted(level: Multi, value: &Value, by: i64) -> Value {
    value.mul(level, &exact(level, level.integer(1).shifted(by)))
}

/// A ball around 1/`value`.
pub fn reciprocal(level: Multi, value: &Value) -> Value {
    let guess = exact(level, level.approximate_reciprocal(value.mid()));
    let defect = Ball::integer(level, 1)
        .sub(level, &guess.mul(level, value))
        .upper();
    if !defect.is_below(level.size(HALF)) {
        return unknown(level);
    }
    // With e = 1 − y·a and |e| ≤ ½, 1/a = y/(1 − e) is within 2·|e|·|y| of y.
    guess.widened(defect.scaled(2.0).times(guess.upper()).up())
}

/// A ball around e^`value`, for |`value`| < 2²⁴.
pub fn exp(level: Multi, value: &Value) -> Value {
    if !value.upper().is_below(Mag::new(1.0, 24)) {
        return unknown(level);
    }
    // e^z = (e^w)^(2^k) for w = z/2^k, and this k leaves |w| near or below 2⁻⁸.
    let halvings = (value.upper().parts().1 + 9).max(0);
    let small = shifted(level, value, -halvings);
    let mut term = Ball::integer(level, 1);
    let mut sum = term.clone();
    for k in 1..=u64::from(level.bits()) {
        term = divided(level, &term.mul(level, &small), k);
        sum = sum.add(level, &term);
        if term.upper().is_below(level.unit()) {
            break;
        }
    }
    // Each later term is below half of the one before, so they add up to less than the last taken.
    (0..halvings).fold(sum.widened(term.upper()), |power, _| {
        power.mul(level, &power)
    })
}

/// A ball around the logarithm of a positive real `value`.
pub fn log(level: Multi, value: &Value) -> Value {
    // Near the positive axis, the real guess below would give a true ball that never narrows.
    let off_axis = value.mid().imaginary_part().norm_sqr().root_down();
    if value.rad().is_below(off_axis) {
        return unknown(level);
    }
    let ratio_less_one = |guess: &Value| {
        let ratio = value.mul(level, &exp(level, &guess.neg(level)));
        ratio.sub(level, &Ball::integer(level, 1))
    };
    // Newton's method for a real y with e^y = a. It proves nothing.
    let start = value.upper().log2() * std::f64::consts::LN_2;
    let mut guess = exact(level, Dyadic::from_f64(start));
    for _ in 0..level.bits().ilog2() {
        guess = exact(
            level,
            guess.add(level, &ratio_less_one(&guess)).mid().real_part(),
        );
    }
    let defect = ratio_less_one(&guess).upper();
    if !defect.is_below(level.size(HALF)) {
        return unknown(level);
    }
    // a = e^y·(1 + t), and |log(1 + t)| ≤ 2·|t| for |t| ≤ ½.
    guess.widened(defect.scaled(2.0))
}

/// Balls around sin(`value`) and cos(`value`), by Euler's formula.
pub fn sin_cos(level: Multi, value: &Value) -> (Value, Value) {
    let i = exact(level, level.integer(1).times_i());
    let turned = value.mul(level, &i);
    let (forward, back) = (exp(level, &turned), exp(level, &turned.neg(level)));
    let twice_sin = back.sub(level, &forward).mul(level, &i);
    (
        shifted(level, &twice_sin, -1),
        shifted(level, &forward.add(level, &back), -1),
    )
}

/// A ball around π = 16·arctan(1/5) − 4·arctan(1/239).
pub fn pi(level: Multi) -> Value {
    let arctan = |inverse: u64| {
        let mut power = divided(level, &Ball::integer(level, 1), inverse);
        let mut sum = Ball::integer(level, 0);
        let mut odd = 1;
        while level.unit().is_below(power.upper()) {
            sum = sum.add(level, &divided(level, &power, odd));
            power = divided(level, &power, inverse * inverse).neg(level);
            odd += 2;
        }
        // The series alternates and decreases, so its tail is below the first term left out.
        sum.widened(power.upper())
    };
    shifted(level, &arctan(5), 4).sub(level, &shifted(level, &arctan(239), 2))
}
