//! Enclosures of tanh, of the inverse functions, and of the real cube root and size, at every level.
//!
//! Each is put together from those of [`elementary`](super::elementary) and keeps their contract, but
//! for [`abs`]: a result is known only if the function is holomorphic on the whole of its argument.

use super::elementary::{exp, log, reciprocal, sinh_cosh, sqrt};
use super::{Ball, Level, Mask, Size, vectorised};

/// The ball, negated in the lanes where its midpoint seems to have a negative real part, and those lanes.
#[inline(always)]
fn rightward<L: Level>(level: L, z: &Ball<L>) -> (Ball<L>, Mask) {
    let opposite = z.neg(level);
    let lanes = level.size(0.0).below(level.positive_part(opposite.mid()));
    (opposite.or_else(level, lanes, z.clone()), lanes)
}

/// The lanes where every point is proved to have a positive real part.
#[inline(always)]
fn is_right<L: Level>(level: L, z: &Ball<L>) -> Mask {
    z.rad().below(level.positive_part(z.mid()).down())
}

/// A ball around sinh z/cosh z.
pub fn tanh<L: Level>(level: L, z: &Ball<L>) -> Ball<L> {
    let (sinh, cosh) = sinh_cosh(level, z);
    vectorised!(level, { sinh.mul(level, &reciprocal(level, &cosh)) })
}

/// A ball around atan z = (log(1 − i·z) − log(1 + i·z))·i/2. The cuts of the two logarithms are its own.
pub fn atan<L: Level>(level: L, z: &Ball<L>) -> Ball<L> {
    vectorised!(level, {
        let (one, turned) = (Ball::integer(level, 1), z.times_i(level));
        let (a, b) = (one.sub(level, &turned), one.add(level, &turned));
        let twice = log(level, &a).sub(level, &log(level, &b)).times_i(level);
        twice.mul(level, &reciprocal(level, &Ball::integer(level, 2)))
    })
}

/// A ball around asinh z = log(z + √(1 + z²)), whose cuts are those of the root. It is odd, and the
/// sum cancels least on the right.
pub fn asinh<L: Level>(level: L, z: &Ball<L>) -> Ball<L> {
    vectorised!(level, {
        let (w, negated) = rightward(level, z);
        let root = sqrt(
            level,
            &w.mul(level, &w).add(level, &Ball::integer(level, 1)),
        );
        let value = log(level, &w.add(level, &root));
        value.neg(level).or_else(level, negated, value)
    })
}

/// A ball around asin z = −i·asinh(i·z).
pub fn asin<L: Level>(level: L, z: &Ball<L>) -> Ball<L> {
    asinh(level, &z.times_i(level)).times_i(level).neg(level)
}

/// A ball around the odd function that is e^(log z/3) where Re z > 0.
pub fn cbrt<L: Level>(level: L, z: &Ball<L>) -> Ball<L> {
    vectorised!(level, {
        let (w, negated) = rightward(level, z);
        let third = reciprocal(level, &Ball::integer(level, 3));
        let value = exp(level, &log(level, &w).mul(level, &third));
        (value.neg(level).or_else(level, negated, value)).only_in(level, is_right(level, &w))
    })
}

/// A ball around ±z, by the sign of Re z. If that is not known, it holds both **and 0**. So the
/// derivative z/abs z is known only where the function is holomorphic.
pub fn abs<L: Level>(level: L, z: &Ball<L>) -> Ball<L> {
    vectorised!(level, {
        let (w, both) = (
            rightward(level, z).0,
            Ball::integer(level, 0).widened(z.upper()),
        );
        let lanes = is_right(level, &w);
        w.or_else(level, lanes, both)
    })
}
