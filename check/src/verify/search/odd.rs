//! tanh, the inverse functions, the cube root and the size, on ranges of real numbers.

use super::float::Float;
use super::range::Range;
use crate::verify::elementary;
use polycert_adapters::Function;

/// Holds π/2, which is 0x1.921fb54442d18469898c….
fn right_angle() -> Range {
    const DIGITS: i128 = 0x1_921f_b544_42d1_8469;
    let [lo, hi] = [DIGITS, DIGITS + 1].map(|digits| Range::dyadic(&digits.into(), -64));
    lo.hull(hi)
}

fn two_over(x: Range) -> Option<Range> {
    Range::ONE.add(Range::ONE).over(x, Range::NONNEGATIVE)
}

/// The range of a function; `None` if it may not be real, or is none of these.
pub fn apply(function: Function, a: Range) -> Option<Range> {
    match function {
        // tanh x = 1 − 2/(1 + e^2x).
        Function::Tanh => {
            let gap = two_over(Range::ONE.add(a.add(a).exp()))?;
            Range::ONE.sub(gap).meet(Range::within(Float::ONE))
        }
        Function::Asin if a.size() > Float::ONE => None,
        Function::Asin | Function::Atan | Function::Asinh => Some(Range {
            lo: at_end(function, a.lo).lo,
            hi: at_end(function, a.hi).hi,
        }),
        Function::Cbrt => Range::whole().with_power(3, a),
        Function::Abs => a.hull(a.neg()).meet(Range {
            lo: a.lo.max(a.hi.neg()).max(Float::ZERO),
            hi: Float::INFINITY,
        }),
        _ => None,
    }
}

/// Holds the value, or the limit, of asin, atan or asinh. Each is odd and increases.
fn at_end(function: Function, x: Float) -> Range {
    if x.is_negative() {
        return at_end(function, x.neg()).neg();
    }
    let all = match function {
        Function::Asinh => Range::NONNEGATIVE,
        _ => Range::ZERO.hull(right_angle()),
    };
    match function {
        _ if !x.is_positive() => Range::ZERO,
        _ if !x.is_finite() => all,
        Function::Asin if x == Float::ONE => right_angle(),
        _ => elementary::apply(function, &x.ball(), 96)
            .and_then(|ball| Range::of_ball(&ball).meet(all))
            .unwrap_or(all),
    }
}

/// The derivative over `a`, where the function has this `value`; `None` where it may have none.
pub fn derivative(function: Function, a: Range, value: Range) -> Option<Range> {
    let (one, square) = (Range::ONE, a.pow(2));
    let inverse = |x: Range| one.over(x, Range::whole()).filter(|_| !x.holds_zero());
    match function {
        Function::Tanh => Some(one.sub(value.pow(2))),
        Function::Asin => inverse(one.sub(square).root(2)?),
        Function::Atan => inverse(one.add(square)),
        Function::Asinh => inverse(one.add(square).root(2)?),
        Function::Cbrt => inverse(value.pow(2).mul(Range::point(Float::new(3, 0)))),
        Function::Abs if a.lo.is_positive() => Some(one),
        Function::Abs if a.hi.is_negative() => Some(one.neg()),
        _ => None,
    }
}

/// The range of the operand of a function that is real and lies in `value`; `None` if that cannot be.
/// The operand's range, before and after, is `None` where it is not known to be real.
pub fn operand(function: Function, a: Option<Range>, value: Range) -> Option<Option<Range>> {
    let cos_and_sin = || Some(value.meet(Range::within(right_angle().hi))?.cos_and_sin());
    match (function, a) {
        // An inverse function's operand is the function of its value, so it is real.
        (Function::Asin, _) => Some(cos_and_sin()?[1]),
        (Function::Atan, _) => {
            let [cos, sin] = cos_and_sin()?;
            sin.over(cos.meet(Range::NONNEGATIVE)?, Range::whole())
        }
        (Function::Asinh, _) => Some(value.sinh()),
        (Function::Cbrt, _) => Some(value.pow(3)),
        // e^2x = 2/(1 − tanh x) − 1.
        (Function::Tanh, Some(_)) => {
            let twice = two_over(Range::ONE.sub(value))?.sub(Range::ONE).log()?;
            Some(twice.mul(Range::point(Float::new(1, -1))))
        }
        (Function::Abs, Some(a)) => {
            let size = value.meet(Range::NONNEGATIVE)?;
            [a.meet(size), a.meet(size.neg())]
                .into_iter()
                .flatten()
                .reduce(Range::hull)
        }
        _ => return Some(None),
    }
    .map(Some)
}
