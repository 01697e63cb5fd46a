//! tanh, the inverse functions, the cube root and the size, on intervals of real numbers.

use super::interval::Interval;
use crate::arith::{Ball, Dyadic, Mag, Multi, odd};
use polycert_adapters::Function;
use std::f64::consts::FRAC_PI_2;

/// Holds π/2, since the constant is the nearest double.
const RIGHT_ANGLE: Interval = Interval::new(FRAC_PI_2.next_down(), FRAC_PI_2.next_up());
const TWO: Interval = Interval::point(2.0);

/// The range of a function. `None` if it may not be real, or is none of these.
pub fn apply(function: Function, a: Interval) -> Option<Interval> {
    match function {
        // tanh x = 1 − 2/(e^2x + 1), in which x occurs once.
        Function::Tanh => {
            let below = a.add(a).exp().add(Interval::ONE);
            Interval::ONE
                .sub(TWO.div(below, Interval::WHOLE)?)
                .meet(Interval::UNIT)
        }
        Function::Asin if a.magnitude() <= 1.0 => {
            Some(increasing(a, RIGHT_ANGLE.hi, |x| match x {
                1.0 => RIGHT_ANGLE,
                _ => at(x, odd::asin),
            }))
        }
        Function::Atan => Some(increasing(a, RIGHT_ANGLE.hi, |x| at(x, odd::atan))),
        Function::Asinh => Some(increasing(a, f64::INFINITY, |x| at(x, odd::asinh))),
        Function::Cbrt => Interval::WHOLE.with_power(3, a),
        Function::Abs => Some(Interval::new(a.lo.max(-a.hi).max(0.0), a.magnitude())),
        _ => None,
    }
}

fn at(x: f64, function: fn(Multi, &Ball<Multi>) -> Ball<Multi>) -> Interval {
    let level = Multi::new(96);
    let value = function(level, &Ball::new(level, Dyadic::from_f64(x), Mag::ZERO));
    Interval::of_disc(&value.disc(level, 0))
}

/// The range of an odd function that increases and stays below `top`, from its values at positive numbers.
fn increasing(a: Interval, top: f64, positive: impl Fn(f64) -> Interval) -> Interval {
    let all = Interval::new(0.0, top);
    let end = |x: f64| {
        let size = match x.abs() {
            0.0 => Interval::ZERO,
            f64::INFINITY => all,
            size => positive(size).meet(all).unwrap_or(all),
        };
        if x < 0.0 { size.neg() } else { size }
    };
    Interval::new(end(a.lo).lo, end(a.hi).hi)
}

/// The derivative over `a`, where the function has this `value`. `None` if it may not be smooth.
pub fn slope(function: Function, a: Interval, value: Interval) -> Option<Interval> {
    let below = match function {
        Function::Tanh => return Some(Interval::ONE.sub(value.pow(2))),
        Function::Abs => return (!a.holds_zero()).then(|| Interval::point(a.lo.signum())),
        Function::Asin => Interval::ONE.sub(a.pow(2)).root(2)?,
        Function::Atan => Interval::ONE.add(a.pow(2)),
        Function::Asinh => Interval::ONE.add(a.pow(2)).root(2)?,
        Function::Cbrt => value.pow(2).mul(Interval::point(3.0)),
        _ => return None,
    };
    Interval::ONE.div(Some(below).filter(|x| !x.holds_zero())?, Interval::WHOLE)
}

/// Where the operand lies if the function is real and in `value`, given its range `a` if it is known
/// to be real. The outer `None` is for nowhere, and the inner for an operand that may not be real.
pub fn operand(
    function: Function,
    a: Option<Interval>,
    value: Interval,
) -> Option<Option<Interval>> {
    let angles = || value.meet(Interval::new(-RIGHT_ANGLE.hi, RIGHT_ANGLE.hi));
    Some(Some(match (function, a) {
        // The operand of an inverse function is the function of its value, and so is real.
        (Function::Asin, _) => angles()?.sin_cos()[0],
        (Function::Atan, _) => {
            let [sin, cos] = angles()?.sin_cos();
            sin.div(cos.meet(Interval::NONNEGATIVE)?, Interval::WHOLE)?
        }
        (Function::Asinh, _) => value.sinh(),
        (Function::Cbrt, _) => value.pow(3),
        // e^2x = 2/(1 − tanh x) − 1.
        (Function::Tanh, Some(_)) => {
            let ratio = TWO.div(Interval::ONE.sub(value), Interval::NONNEGATIVE)?;
            ratio.sub(Interval::ONE).log()?.mul(Interval::point(0.5))
        }
        (Function::Abs, Some(a)) => {
            let size = value.meet(Interval::NONNEGATIVE)?;
            let sides = [size, size.neg()]
                .into_iter()
                .filter_map(|side| side.meet(a));
            sides.reduce(Interval::hull)?
        }
        _ => return Some(None),
    }))
}
