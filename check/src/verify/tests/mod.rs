//! The checker's bounds, against exact rational arithmetic.

mod arithmetic;
mod systems;

use super::ball::{Ball, Enclosure};
use super::short::Short;
use super::size::Size;
use crate::budget::Budget;
use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;

type Point = [RBig; 2];

pub(super) fn unlimited() -> Budget<'static> {
    Budget::new("", u64::MAX, &())
}

pub(super) fn dyadic(mantissa: impl Into<IBig>, exponent: i64) -> RBig {
    let [above, below] = [exponent, -exponent].map(|e| RBig::from(IBig::ONE << e.max(0) as usize));
    RBig::from(mantissa.into()) * above / below
}

fn value(size: Size) -> RBig {
    let (mantissa, exponent) = size.parts();
    dyadic(mantissa, if mantissa == 0 { 0 } else { exponent })
}

fn centre(ball: &Ball) -> Point {
    [&ball.re, &ball.im].map(|part| dyadic(part.clone(), ball.exponent))
}

fn norm([re, im]: &Point) -> RBig {
    re * re + im * im
}

fn product([a, b]: &Point, [c, d]: &Point) -> Point {
    [a * c - b * d, a * d + b * c]
}

fn holds(ball: &Ball, [re, im]: &Point) -> bool {
    let ([a, b], radius) = (centre(ball), value(ball.radius));
    norm(&[a - re, b - im]) <= &radius * &radius
}

/// Often 0, a power of 2 or one less.
pub(super) fn integer(random: &mut Rng) -> IBig {
    let size = match random.u8(..6) {
        0 => IBig::ZERO,
        1 => (IBig::ONE << random.usize(..200)) - IBig::from(random.u8(..2)),
        _ => (IBig::from(random.u128(..)) * IBig::from(random.u64(..))) >> random.usize(..190),
    };
    if random.bool() { size } else { -size }
}

fn size(random: &mut Rng) -> Size {
    Size::up(random.u64(..) >> random.u32(..64), random.i64(-200..50))
}

/// A ball, and a point on its edge.
fn ball_and_point(random: &mut Rng) -> (Ball, Point) {
    let ball = Ball::point(integer(random), integer(random), random.i64(-250..50));
    let ball = ball.widened(if random.bool() {
        Size::ZERO
    } else {
        size(random)
    });
    let (a, b) = [(3, 4), (-4, 3), (5, 0), (-5, 0), (0, -5), (-3, -4)][random.usize(..6)];
    let ([re, im], step) = (centre(&ball), value(ball.radius) / RBig::from(5));
    (
        ball,
        [re + RBig::from(a) * &step, im + RBig::from(b) * &step],
    )
}
