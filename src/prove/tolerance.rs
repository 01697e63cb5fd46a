//! The polydisc around a listed point in which a root is sought, and proofs that it holds none.
//!
//! Its radius is T·max(1, ‖ẑ‖) for the tolerance T, in the maximum norm.

use super::linear::Linearisation;
use super::verdict::Rejection;
use crate::arith::{Ball, Disc, Level, Mag, Mask, Multi, Size, vectorised};
use crate::poly::{Loaded, Part};
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::Zero;
use polycert_adapters::Real;

/// What still may be 0 at this precision, the first at which nothing underflows, likely is.
pub const ZERO_BITS: u32 = 256;

/// The relative tolerance T, as a close estimate.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance(Mag);

/// Bounds on the tolerance's radius for a batch of points.
pub struct Allowance<L: Level> {
    pub lower: L::Size,
    pub upper: L::Size,
}

impl Tolerance {
    pub fn new(value: &BigRational) -> Self {
        Self(
            Disc::rational(value, &BigRational::zero(), 64)
                .centre
                .norm_sqr()
                .square_root(),
        )
    }

    /// About how many bits of a point the tolerance asks for.
    pub fn bits(self) -> f64 {
        -self.0.log2()
    }

    /// Whether a root's coordinate ζ, enclosed at `bits`, is within T·|ẑ| of the listed ẑ, if that
    /// is decided. One that still may be 0 at [`ZERO_BITS`] has no scale, so |ẑ| < T will do.
    pub fn holds_relative(self, listed: &Complex<Real>, root: &Disc, bits: u32) -> Option<bool> {
        let level = Multi::new(bits.max(128));
        let listed = Ball::enclosing(level, &Disc::listed(listed, level.bits()));
        let root = Ball::enclosing(level, root);
        let gap = listed.sub(level, &root);
        if gap
            .upper()
            .is_below(listed.lower(level).times(self.0.down()).down())
        {
            Some(true)
        } else if root.excludes_zero(level) == 0 && listed.upper().is_below(self.0.down()) {
            (bits >= ZERO_BITS).then_some(true)
        } else {
            let allowed = listed.upper().times(self.0.up()).up();
            allowed.is_below(gap.lower(level)).then_some(false)
        }
    }

    /// Whether every equation has an enclosure over the tolerance of a listed point.
    pub fn is_enclosed(self, g: &Loaded<Multi>, listed: &[Complex<Real>]) -> bool {
        let (level, n, mut registers) = (g.level, g.tape.unknowns(), g.ball_registers());
        for (register, value) in registers[1..=g.tape.inputs()].iter_mut().zip(listed) {
            *register = Ball::gather(level, |_| level.enclose_listed(value));
        }
        let radius = self.around(level, &registers[1..=n]).upper;
        (registers[1..=n].iter_mut()).for_each(|ball| *ball = ball.widened(radius));
        g.enclose(Part::Values, &mut registers);
        (g.tape.values().iter()).all(|&k| registers[k as usize].upper().is_known())
    }

    /// The radius around the points that these balls hold.
    #[inline(always)]
    pub fn around<L: Level>(self, level: L, listed: &[Ball<L>]) -> Allowance<L> {
        let (mut largest_sqr, mut blur) = (level.size(0.0), level.size(0.0));
        for ball in listed {
            largest_sqr = largest_sqr.at_least(level.norm_sqr(ball.mid()));
            blur = blur.at_least(ball.rad());
        }
        // ‖ẑ‖ is within the largest radius of the midpoints' norm.
        let (one, relative) = (level.size(1.0), level.unit().of_mag(self.0));
        Allowance {
            lower: largest_sqr
                .root_down()
                .minus(blur)
                .at_least(one)
                .times(relative.down())
                .down(),
            upper: largest_sqr
                .root_up()
                .plus(blur)
                .at_least(one)
                .times(relative.up())
                .up(),
        }
    }
}

/// An upper bound on the distance from the listed point to every point of a polydisc.
#[inline(always)]
pub fn distance<L: Level>(
    level: L,
    listed: &[Ball<L>],
    centre: &[L::Num],
    radii: &[L::Size],
) -> L::Size {
    let (mut gap_sqr, mut blur) = (level.size(0.0), level.size(0.0));
    for ((ball, centre), radius) in listed.iter().zip(centre).zip(radii) {
        let gap = ball.sub(level, &Ball::new(level, centre.clone(), *radius));
        gap_sqr = gap_sqr.at_least(level.norm_sqr(gap.mid()));
        blur = blur.at_least(gap.rad());
    }
    gap_sqr.root_up().plus(blur).up()
}

/// Looks for proofs that g has no root within `radius` of the listed points, in the given lanes.
/// `at` must be centred at the listed midpoints. Its Y is used only in the `preconditioned` lanes.
pub fn reject<L: Level>(
    at: &mut Linearisation<L>,
    listed: &[Ball<L>],
    radius: L::Size,
    mut lanes: Mask,
    preconditioned: Mask,
    mut found: impl FnMut(usize, Rejection),
) {
    let level = at.program.level;
    vectorised!(level, {
        let radii: Vec<L::Size> = listed
            .iter()
            .map(|ball| ball.rad().plus(radius).up())
            .collect();
        at.evaluate(
            if preconditioned != 0 {
                Part::Both
            } else {
                Part::Values
            },
            Some(&radii),
        );
        for (equation, value) in (0..).zip(at.values()) {
            for lane in each(value.excludes_zero(level) & lanes) {
                found(
                    lane,
                    Rejection::NoneNearby {
                        equation,
                        delta: value.lower(level).lane(lane),
                    },
                );
                lanes &= !(1 << lane);
            }
        }
        lanes &= preconditioned;
        if lanes == 0 {
            return;
        }
        at.bound_defect(&radii);
        let defect = at.defect.clone();
        at.evaluate(Part::Values, None);
        at.bound_step();
        // At a root z in the polydisc, Y·g(x) = Y·J·(x − z) for the mean J of the Jacobian from
        // x to z. So |Y·g(x)| ≤ r + |I − Y·J|·r in every coordinate.
        let mut impossible = 0;
        for ((step, radius), defect) in at.step.iter().zip(&radii).zip(defect) {
            impossible |= radius.plus(defect).up().below(step.lower(level));
        }
        each(impossible & lanes).for_each(|lane| found(lane, Rejection::NoRootOfSquare));
    });
}

/// The lanes of a mask, in order.
#[inline(always)]
pub fn each(lanes: Mask) -> impl Iterator<Item = usize> {
    (0..(Mask::BITS - lanes.leading_zeros()) as usize).filter(move |lane| (lanes >> lane) & 1 == 1)
}
