//! Enclosures of reciprocals, of the elementary functions and of π, at every level.
//!
//! **A result is known only if the function is holomorphic on the whole of its argument.** So a ball
//! that may meet a pole, or the cut (−∞, 0] of a root or a logarithm, gives the unknown ball. Branches
//! are principal. The platform's mathematical library only supplies first guesses.

use super::{Ball, Disc, Dyadic, Level, Mag, Mask, Multi, Size, vectorised};
use num_bigint::BigInt;
use num_complex::Complex64;
use smallvec::SmallVec;
use std::f64::consts::LN_2;

/// The exponential is enclosed only for arguments below 2 to this power.
const LARGEST: i64 = 24;
/// The bits that a guess in doubles is taken to have.
const GUESS_BITS: u32 = 48;

#[inline(always)]
fn exact<L: Level>(level: L, value: L::Num) -> Ball<L> {
    Ball::new(level, value, level.size(0.0))
}

/// `value`·2^`by`, for |`by`| < 1000.
#[inline(always)]
fn shifted<L: Level>(level: L, value: &Ball<L>, by: i64) -> Ball<L> {
    let factor = level.enclose_doubles(Mag::new(1.0, by).to_f64().into(), 0.0);
    value.mul(level, &Ball::gather(level, |_| factor.clone()))
}

/// A ball around 1/`value`.
#[inline(always)]
pub fn reciprocal<L: Level>(level: L, value: &Ball<L>) -> Ball<L> {
    let guess = exact(level, level.approximate_reciprocal(value.mid()));
    let (unit, size) = (level.unit(), guess.mid_abs());
    // For a in the ball, e ≥ |1 − y·a|: the computed residual errs by u·(1 + |y|·|mid|), and a moves
    // it by |y|·rad.
    let residual = level.mul_add(&level.integer(1), &level.neg(value.mid()), guess.mid());
    let blur = value.rad().plus_product(unit, value.mid_abs()).up();
    let e = (level.abs(&residual).plus(unit).plus_product(size, blur)).up();
    // If e < 1, then a ≠ 0 and 1/a = y/(1 − (1 − y·a)) is within |y|·e/(1 − e) of y. If not, this
    // divides by 0.
    let room = level.size(1.0).minus(e).down();
    guess.widened(size.times(e).up().over(room))
}

/// The lanes proved to miss the cut (−∞, 0].
#[inline(always)]
pub fn misses_cut<L: Level>(level: L, value: &Ball<L>) -> Mask {
    // The point of the cut that is nearest to x + i·y is min(x, 0).
    let right = level.positive_part(value.mid());
    let height = height(level, value.mid());
    let distance = right.times(right).plus_product(height, height).root_down();
    value.rad().below(distance)
}

/// A close estimate of |Im `value`|.
#[inline(always)]
fn height<L: Level>(level: L, value: &L::Num) -> L::Size {
    let turned = level.times_i(value);
    (level.positive_part(&turned)).plus(level.positive_part(&level.neg(&turned)))
}

/// A ball around e^m for the midpoint m of `value`, which is e^w squared k times for w = m/2^k.
#[inline(never)]
fn exp_of_midpoint<L: Level>(level: L, value: &Ball<L>) -> Ball<L> {
    let small = level.bits().isqrt().clamp(4, 1024) / 2;
    // In a lane that is not too large, this leaves |w| below 2^−small. Each lane has its own k, so
    // that a row's enclosure does not depend on the rows beside it.
    let halvings = |lane| {
        let size = value.mid_abs().lane(lane);
        (size.is_below(Mag::new(1.0, LARGEST)))
            .then(|| (size.parts().1 + 1).max(0) + i64::from(small))
    };
    let halvings: SmallVec<[_; 4]> = (0..L::LANES).map(halvings).collect();
    let Some(&most) = halvings.iter().flatten().max() else {
        return Ball::enclosing(level, &Disc::UNKNOWN);
    };
    let level = level.finer(most as u32 + 8);
    let (mut terms, mut gained) = (1u32, 0);
    while gained < level.bits() {
        terms += 1;
        gained += small + terms.ilog2();
    }
    vectorised!(level, {
        let scale = |lane: usize| Mag::new(1.0, -halvings[lane].unwrap_or(0)).to_f64();
        let scales = Ball::gather(level, |lane| level.enclose_doubles(scale(lane).into(), 0.0));
        let w = value.centre(level).mul(level, &scales);
        // By Horner's rule, Σ wᵏ·n!/k! for k up to n = `terms`.
        let mut factorial = Ball::integer(level, 1);
        let mut sum = factorial.clone();
        for k in (1..=terms).rev() {
            factorial = factorial.mul(level, &Ball::integer(level, k as i32));
            sum = sum.mul(level, &w).add(level, &factorial);
        }
        // For |w| < 1 the later terms add up to at most |w|ⁿ⁺¹·(1/(n + 1) + 1/(n + 1)² + …) ≤ |w|ⁿ⁺¹.
        let sum = sum.widened(w.upper().power_up(terms + 1));
        let mut power = (sum.mul(level, &reciprocal(level, &factorial)))
            .only_in(level, w.upper().below(level.size(1.0)));
        for done in 0..most {
            let left = (0..L::LANES).filter(|&lane| halvings[lane] > Some(done));
            let lanes = left.fold(0, |lanes: Mask, lane| lanes | 1 << lane);
            power = power.mul(level, &power).or_else(level, lanes, power);
        }
        power
    })
}

/// Widens f(m) to hold f(m + t) for |t| ≤ `radius`, given f′(m) up to its sign, where f″ = ±f.
#[inline(always)]
fn spread<L: Level>(level: L, value: &Ball<L>, slope: &Ball<L>, radius: L::Size) -> Ball<L> {
    // e^r ≤ (1 − r/64)⁻⁶⁴ for r < 64. For any other r this divides by 0.
    let one = level.size(1.0);
    let root = one.over(one.minus(radius.scaled(1.0 / 64.0).up()).down());
    let growth = root.up().power_up(64);
    // No derivative at m is above M = max(|f|, |f′|), so the terms of Taylor's series after the
    // linear one add up to at most M·r²·e^r/2.
    let bend = radius.times(growth).scaled(0.5).up();
    let largest = value.upper().at_least(slope.upper());
    value.widened(slope.upper().plus_product(largest, bend).up().times(radius))
}

/// A ball around e^`value`.
pub fn exp<L: Level>(level: L, value: &Ball<L>) -> Ball<L> {
    let centre = exp_of_midpoint(level, value);
    vectorised!(level, { spread(level, &centre, &centre, value.rad()) })
}

/// Balls around sinh(`value`) and cosh(`value`), which are (e^z ∓ e^−z)/2.
pub fn sinh_cosh<L: Level>(level: L, value: &Ball<L>) -> (Ball<L>, Ball<L>) {
    let forward = exp_of_midpoint(level, value);
    vectorised!(level, {
        let back = reciprocal(level, &forward);
        let sinh = shifted(level, &forward.sub(level, &back), -1);
        let cosh = shifted(level, &forward.add(level, &back), -1);
        (
            spread(level, &sinh, &cosh, value.rad()),
            spread(level, &cosh, &sinh, value.rad()),
        )
    })
}

/// Balls around sin(`value`) = −i·sinh(i·`value`) and cos(`value`) = cosh(i·`value`).
pub fn sin_cos<L: Level>(level: L, value: &Ball<L>) -> (Ball<L>, Ball<L>) {
    let (sinh, cosh) = sinh_cosh(level, &value.times_i(level));
    (sinh.times_i(level).neg(level), cosh)
}

/// A function of each lane, which takes and gives a double with an even power of 2. Unproved.
fn guess<L: Level>(
    level: L,
    value: &L::Num,
    function: fn(Complex64, i64) -> (Complex64, i64),
) -> L::Num {
    let item = |lane| match level.lane_doubles(value, lane) {
        Some([high, _]) => level.enclose_doubles(function(high, 0).0, 0.0),
        None => {
            let (leading, shift) = level.lane(value, lane).leading();
            let (result, shift) = function(leading, shift);
            level.enclose(&Disc::exact(Dyadic::from_scaled(result, shift)))
        }
    };
    level.gather(item).0
}

/// A ball around the square root of `value`.
#[inline(never)]
pub fn sqrt<L: Level>(level: L, value: &Ball<L>) -> Ball<L> {
    let first = guess(level, value.mid(), |z, shift| (z.sqrt(), shift / 2));
    vectorised!(level, {
        // Newton's method for y, and a choice of its sign. They prove nothing.
        let mut y = first;
        for _ in 0..(level.bits() / (GUESS_BITS + 6))
            .checked_ilog2()
            .map_or(0, |k| k + 1)
        {
            let residual = level.mul_add(value.mid(), &level.neg(&y), &y);
            let slope = level.approximate_reciprocal(&level.add(&y, &y));
            y = level.mul_add(&y, &residual, &slope);
        }
        let (zero, mut opposite) = (level.size(0.0), level.neg(&y));
        let wrong = zero.below(level.positive_part(&opposite));
        level.swap(wrong, &mut y, &mut opposite);

        // The disc of radius ρ around the midpoint holds the ball and y². If it misses the cut and
        // Re y > 0, then √a = y·√(1 + t) along the segment from y² to a, where t = a/y² − 1.
        let y = exact(level, y);
        let rho = value.sub(level, &y.mul(level, &y)).upper();
        let lanes = misses_cut(level, &Ball::new(level, value.mid().clone(), rho))
            & zero.below(level.positive_part(y.mid()));
        // For |t| ≤ τ < 1, the binomial series gives |√(1 + t) − 1| ≤ 1 − √(1 − τ) ≤ τ/(2 − τ).
        let least = y.lower(level);
        let tau = rho.over(least).up().over(least).up();
        let error = (y.mid_abs().times(tau).up()).over(level.size(2.0).minus(tau).down());
        (y.widened(error)).only_in(level, lanes & tau.below(level.size(1.0)))
    })
}

/// A ball around the logarithm of `value`. It is twice that of the root s, which is far from the cut.
#[inline(never)]
pub fn log<L: Level>(level: L, value: &Ball<L>) -> Ball<L> {
    let root = sqrt(level, value);
    let first = guess(level, root.mid(), |z, shift| {
        (z.ln() + shift as f64 * LN_2, 0)
    });
    vectorised!(level, {
        // Newton's method for y. It proves nothing.
        let (mut y, mut bits) = (exact(level, first), GUESS_BITS);
        let t = loop {
            let ratio = root.mul(level, &exp_of_midpoint(level, &y.neg(level)));
            let t = ratio.sub(level, &Ball::integer(level, 1));
            bits *= 2;
            if bits >= level.bits() {
                break t;
            }
            y = y.add(level, &t).centre(level);
        };
        // s = e^y·(1 + t). For |t| < ½, |log(1 + t) − t| ≤ |t|²/(2·(1 − |t|)) ≤ |t|², and
        // |Im log(1 + t)| < 1. With |Im y| < 2, y + log(1 + t) is thus the principal logarithm of s.
        let tau = t.upper();
        let lanes = tau.below(level.size(0.5)) & height(level, y.mid()).up().below(level.size(2.0));
        shifted(level, &y.add(level, &t).widened(tau.times(tau)), 1).only_in(level, lanes)
    })
}

fn divided(level: Multi, value: &Ball<Multi>, by: u64) -> Ball<Multi> {
    let factor = Disc::quotient(&1.into(), &BigInt::ZERO, &by.into(), level.bits());
    value.mul(level, &Ball::enclosing(level, &factor))
}

/// A ball around π = 16·arctan(1/5) − 4·arctan(1/239).
pub fn pi(level: Multi) -> Ball<Multi> {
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
