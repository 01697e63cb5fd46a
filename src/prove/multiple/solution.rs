//! What is proved of one exact solution: where it is, and its signs.

use super::Goal;
use super::family::Family;
use super::surroundings::Surroundings;
use crate::arith::{Ball, Disc, Dyadic, Level, Mag, Multi};
use crate::budget::{Budget, Stop};
use crate::prove::approx::deflation::{Refiner, is_within};
use crate::prove::exact::FIRST_BITS;
use crate::prove::exact::single::{Enclosed, Rationalised, values_on};
use crate::prove::region::Region;
use crate::prove::tolerance::distance;
use crate::prove::{Obstacle, Settings, Sign};
use num_complex::Complex;
use polycert_adapters::Real;

/// An enclosure has this many bits more than its signs need.
const SPARE_BITS: u32 = 64;

/// An isolated solution of f.
pub struct Solution {
    pub multiplicity: usize,
    /// It holds the solution, and is not proved to hold no other.
    pub enclosure: Vec<Disc>,
    pub bits: u32,
    pub real: Option<bool>,
    /// Of each coordinate, and then of each expression.
    pub signs: Vec<Sign>,
    pub first_row: Option<usize>,
    pub(super) surroundings: Surroundings,
    pub(super) family: usize,
    /// It holds the root of the family's q.
    pub(super) root: Disc,
    /// About the solution, with the algebraic constants.
    pub(super) near: Vec<Dyadic>,
}

impl Solution {
    /// The solution of a family that is at the refiner's point, if there seems to be one.
    pub(super) fn enclose(
        system: &Rationalised,
        families: &[Family],
        index: usize,
        at: &Refiner,
        goal: Goal,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let family = &families[index];
        let enclose = |bits| system.enclose(&family.description, at.point(), bits, budget);
        let mut bits = FIRST_BITS;
        while bits < goal.settings.max_bits
            && let Some(found) = enclose(bits)?
            && (reality(&found).is_none()
                || signs(&found, &family.zeros, goal, bits).contains(&Sign::Unknown))
        {
            bits *= 2;
        }
        let bits = bits + SPARE_BITS + goal.accuracy.max(goal.settings.tolerance.bits() as u32);
        let Some(found) = enclose(bits)? else {
            return Ok(None);
        };
        let near = system.extended(found.enclosure.iter().cloned());
        Ok(is_same(&near, at).then(|| Self {
            multiplicity: family.multiplicity,
            real: reality(&found),
            signs: signs(&found, &family.zeros, goal, bits),
            enclosure: found.enclosure,
            bits,
            first_row: None,
            surroundings: Surroundings::new(&family.growth, &system.deflator),
            family: index,
            root: found.root,
            near,
        }))
    }
}

/// Whether a point that is as accurate as a solution's enclosure seems to be the refiner's.
pub(super) fn is_same(point: &[Dyadic], at: &Refiner) -> bool {
    const NOISE: f64 = 28.0;
    let bits = at.bits.min(FIRST_BITS + SPARE_BITS);
    is_within(point, at.point(), NOISE - f64::from(bits))
}

fn reality(found: &Enclosed) -> Option<bool> {
    let is_off_axis = |disc: &Disc| disc.is_apart_from(&disc.conj());
    match found.is_real {
        true => Some(true),
        false => found.enclosure.iter().any(is_off_axis).then_some(false),
    }
}

fn signs(found: &Enclosed, zeros: &[bool], goal: Goal, bits: u32) -> Vec<Sign> {
    let values = (goal.expressions).map(|tape| values_on(tape, &found.enclosure, bits + 64));
    let discs = found.enclosure.iter().chain(values.iter().flatten());
    let sign = |(k, disc): (usize, &Disc)| match zeros.get(k) {
        Some(true) => Sign::Zero,
        _ => Sign::of(disc),
    };
    discs.enumerate().map(sign).collect()
}

/// An upper bound on the distance from a listed point to all of a polydisc, if that is proved to be
/// within the tolerance.
pub fn distance_within(
    listed: &[Complex<Real>],
    enclosure: &[Disc],
    settings: Settings,
) -> Result<Mag, Obstacle> {
    let level = Multi::new(256 + settings.tolerance.bits() as u32);
    let ball = |disc: &Disc| Ball::enclosing(level, disc);
    let around = |z| ball(&Disc::listed(z, level.bits()));
    let balls = Vec::from_iter(listed.iter().map(around));
    let parts = (enclosure.iter().map(ball)).map(|ball| (ball.mid().clone(), ball.rad()));
    let (centre, radii): (Vec<_>, Vec<_>) = parts.unzip();
    let distance = distance(level, &balls, &centre, &radii);
    if !distance.is_below(settings.tolerance.around(level, &balls).lower) {
        return Err(Obstacle::TooFar);
    }
    let is_off = |(z, disc)| settings.tolerance.holds_relative(z, disc, level.bits()) != Some(true);
    match settings
        .relative
        .then(|| listed.iter().zip(enclosure).position(is_off))
    {
        Some(Some(k)) => Err(Obstacle::OffScale(k as u32)),
        _ => Ok(distance),
    }
}
