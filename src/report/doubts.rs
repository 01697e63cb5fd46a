//! Why a row is pending, and what to try.

use crate::algebra::{Halt, Unknown};
use crate::budget::Stop;
use crate::prove::multiple::Trouble;
use crate::prove::{
    Doubt, Guards, Hypothesis, Macaulay2Failure, Obstacle, Refutation, Square, Uncounted,
};
use polycert_adapters::System;
use std::borrow::Cow;

const SQUARE_UP: &str = "use `polycert square-up` to certify by way of a square subsystem";
const SUBSYSTEM: &str =
    "give a --square that is made of combinations of f, as `polycert square-up` writes";
const BY_NUMBER: &str = "give --excess a number, which is then an assumption";
const TRANSCENDENTAL: &str = "a coefficient is transcendental, or is irrational and not written \
    with radicals, as exact algebra needs";
const RADICALS: &str =
    "if it is algebraic, write it with radicals, or else make it an unknown with its equation";
const OUT_OF_BUDGET: Unknown = Unknown::Stop(Stop::OutOfBudget);

pub(super) struct Advice {
    pub reason: String,
    pub next_step: String,
}

fn advice(reason: impl Into<String>, next_step: impl Into<String>) -> Advice {
    Advice {
        reason: reason.into(),
        next_step: next_step.into(),
    }
}

pub(super) fn option(guards: Guards) -> &'static str {
    match guards {
        Guards::Linked => "--link",
        Guards::Excluding => "--nonzero",
    }
}

/// The doubt without what its words leave out, so that rows which read alike are equal.
pub(super) fn gist(doubt: &Doubt) -> Cow<'_, Doubt> {
    use Obstacle::*;
    let &Doubt::NoRoot {
        obstacle,
        bits,
        chosen,
    } = doubt
    else {
        return Cow::Borrowed(doubt);
    };
    let (obstacle, bits) = match obstacle {
        Queued | NotFinite | TooFar | OffScale(_) | Undefined | TooUncertain(_) | SomeChoice => {
            (obstacle, 0)
        }
        OutOfBudget => (obstacle, 0),
        Strays | Wanders => (Strays, bits),
        _ => (obstacle, bits),
    };
    Cow::Owned(Doubt::NoRoot {
        obstacle,
        bits,
        chosen,
    })
}

pub(super) fn explain(doubt: &Doubt, system: &System) -> Advice {
    const CAUSES: &str = "the solution may have a high degree while the list lacks a conjugate of it, \
        or the description is very long, as it is when coefficients are rounded";
    const COMPLETE: &str = "list every solution, the complex ones too, and give exact coefficients";
    match doubt {
        &Doubt::NoRoot {
            obstacle,
            bits,
            chosen,
        } => {
            let mut advice = no_root(obstacle, bits, system);
            if chosen {
                advice.next_step += &format!(". Failing that, {SQUARE_UP}");
            }
            advice
        }
        Doubt::FailedInstance => advice(
            "its instance of the sweep has failed",
            "the instance's own answer says why",
        ),
        Doubt::NoSubsystem => advice(
            "g has no root nearby, but g is not a subsystem of f",
            SUBSYSTEM,
        ),
        Doubt::Refuted(how) => advice(format!("refuted: {how}"), remedy(how)),
        Doubt::Uncounted(why) => uncounted(why),
        Doubt::ExcessMissing { d, rejected } => advice(
            format!(
                "{} of {d} excess roots missing: only {rejected} distinct roots of g were rejected",
                d - rejected
            ),
            "solve g again and add the new points with --points; or --excess is too large; \
             or an excess root nearly solves f and needs a higher --max-bits",
        ),
        &Doubt::Unguarded { guards, bits } => {
            let option = option(guards);
            advice(
                format!(
                    "to {bits} bits, neither f nor the polynomials of {option} are proved nonzero at the root"
                ),
                format!(
                    "it may solve f and lie where they vanish: choose another {option}, use --algorithm exact, or raise --max-bits"
                ),
            )
        }
        Doubt::RootsMissing { of, assumed, found } => advice(
            format!(
                "{} of the {assumed} roots of {of} missing: its list holds {found} distinct ones",
                assumed - found
            ),
            format!("solve {of} again and add the new points, or correct --square-roots"),
        ),
        Doubt::TooManyShared { shared, solutions } => advice(
            format!(
                "{shared} roots of g still meet a root of g′, but f has only {solutions} solutions"
            ),
            "raise --max-bits, or correct --solutions",
        ),
        Doubt::NotShared => advice(
            "the root of g is none of the listed roots of g′, but f is not proved nonzero there",
            "raise --max-bits",
        ),
        Doubt::NoDescription { bits } => advice(
            format!(
                "no exact description was found with {bits} bits: {CAUSES}, or the point misses f by less than that precision shows"
            ),
            format!("{COMPLETE}; or raise --exact-bits; or {SQUARE_UP}"),
        ),
        Doubt::Halted(Halt::Stop(Stop::OutOfBudget)) => advice(
            format!("the work budget ran out before an exact description was proved: {CAUSES}"),
            format!("{COMPLETE}; or raise --budget; or {SQUARE_UP}"),
        ),
        Doubt::Halted(Halt::Stop(Stop::Cancelled)) => {
            advice("the work was cancelled", "run the job again")
        }
        Doubt::Halted(Halt::Irrational) => {
            advice(TRANSCENDENTAL, format!("{RADICALS}; or {SQUARE_UP}"))
        }
        Doubt::Halted(Halt::NotPolynomial) => advice("exact algebra needs polynomials", SQUARE_UP),
        Doubt::Halted(Halt::Uncertain) => advice("a constant is uncertain", "give exact constants"),
        &Doubt::Multiple(trouble) => multiple(trouble, system),
    }
}

fn multiple(trouble: Trouble, system: &System) -> Advice {
    const ROUNDED: &str = "give exact coefficients, since rounding splits a multiple solution";
    match trouble {
        Trouble::Skipped => advice(
            "left to the other algorithms",
            "see their verdicts on this row",
        ),
        Trouble::Component(dimension) => advice(
            format!(
                "the point seems to lie on {} of solutions; its apparent dimension, {dimension}, is not proved",
                match dimension {
                    1 => "a curve",
                    2 => "a surface",
                    _ => "a set",
                }
            ),
            "only isolated solutions are certified. If the unwanted ones lie on p = 0, count off them with --where 'p != 0'",
        ),
        Trouble::Lost => advice(
            "no solution was found near the point, neither multiple nor simple, but none is ruled out",
            format!(
                "sharpen the point in the solver, or lower --tolerance to reject it; {ROUNDED}"
            ),
        ),
        Trouble::TooFar => advice(
            "a solution seems to lie near the point, but outside the tolerance",
            "raise --tolerance, since solvers give multiple solutions only roughly",
        ),
        Trouble::Cluster => advice(
            "the point seems to be near simple roots, which are too close together to be isolated",
            "raise --max-bits; if the system is overdetermined, certify a square part of it",
        ),
        Trouble::Crowded => advice(
            "the point seems to be near several solutions, and is too rough to tell which it belongs to",
            "sharpen the point in the solver",
        ),
        Trouble::Overlap => advice(
            "the point's simple root is too close to a multiple one for their enclosures to be disjoint",
            "set or raise --digits, which narrows them",
        ),
        Trouble::OffScale(k) => no_root(Obstacle::OffScale(k), 0, system),
        Trouble::NoDescription { bits } => advice(
            format!(
                "the point seems to be a solution, but its exact value was not found with {bits} bits: \
                 its degree may be above 32, or its description very long"
            ),
            "raise --exact-bits, if it is below 65536",
        ),
        Trouble::Halted(Halt::Stop(Stop::OutOfBudget)) => advice(
            "the point looks singular, and the work budget ran out before a multiplicity was proved",
            "set or raise --budget",
        ),
        Trouble::Halted(Halt::Irrational) => advice(
            format!("the point looks singular, and {TRANSCENDENTAL}"),
            RADICALS,
        ),
        Trouble::Halted(halt) => explain(&Doubt::Halted(halt), system),
    }
}

fn no_root(obstacle: Obstacle, bits: u32, system: &System) -> Advice {
    let multiple = match system.is_polynomial() && !system.is_uncertain() {
        true => "a multiple solution needs --algorithm multiple, unless that has run",
        false => "a multiple solution is certified only for polynomials with exact coefficients",
    };
    match obstacle {
        Obstacle::Queued => advice("queued", "wait for the job to finish"),
        Obstacle::OutOfBudget => advice(
            format!(
                "the test fails to {bits} bits, and the work budget ran out before more were tried"
            ),
            "raise --budget, or leave out the rows that are known to be singular",
        ),
        Obstacle::NotFinite => advice(
            "a coordinate is NaN or infinite",
            "the solver lost this path: track it again or drop the row",
        ),
        Obstacle::Singular => advice(
            format!("the test fails to {bits} bits: the Jacobian appears singular"),
            format!("{multiple}; if it is only ill-conditioned, raise --max-bits"),
        ),
        Obstacle::Slow => advice(
            format!(
                "Newton's method converges slowly at {bits} bits, as it does near a singular solution"
            ),
            format!(
                "{multiple}; if the roots are only close together, give the point with more digits"
            ),
        ),
        Obstacle::Strays | Obstacle::Wanders => advice(
            format!(
                "Newton's method leaves the point at {bits} bits, yet a solution within the tolerance cannot be ruled out"
            ),
            "the point may be singular or at infinity: sharpen it in the solver, or lower --tolerance to reject it",
        ),
        Obstacle::Large => advice(
            format!(
                "the test fails to {bits} bits at a very large point, which may be the end of a diverging path"
            ),
            format!(
                "drop the row if the path diverged; if not, rescale the variables or sharpen the point in the solver; {multiple}"
            ),
        ),
        Obstacle::Gamma => advice(
            format!(
                "the bound on γ is too large for the α test to {bits} bits, although the root is nonsingular"
            ),
            "use krawczyk, or raise --max-bits",
        ),
        Obstacle::Jumps => advice(
            format!(
                "at {bits} bits Newton's method jumps to a root farther off than the residual explains, as it does from a singular solution"
            ),
            format!(
                "{multiple}; if the roots are only close together, give the point with more digits"
            ),
        ),
        Obstacle::TooFine => advice(
            format!("a root is isolated, but {bits} bits are too few for so fine a tolerance"),
            "raise --max-bits or --tolerance",
        ),
        Obstacle::TooFar => advice(
            "Newton's method finds a root outside the tolerance, and one inside it cannot be ruled out",
            "give the point with more digits, or raise --tolerance to accept that root",
        ),
        Obstacle::OffScale(k) => advice(
            format!(
                "a root is near, but its {} is not within the relative tolerance of the listed one",
                system.variables()[k as usize]
            ),
            "sharpen the point in the solver, or leave out --relative to accept that root",
        ),
        Obstacle::Undefined => advice(
            "the point is on or near a pole, or the cut of a root or a logarithm, or a function's argument is too large",
            "a pole is no solution; for a solution on a cut, make the root an unknown s with s^2 = …, \
             or the logarithm one with exp(s) = …; if the point is only near, lower --tolerance and give more digits",
        ),
        Obstacle::TooUncertain(narrowing) => advice(
            "there is a root at the midpoints of the uncertain constants, but their bounds are too wide to isolate it for every choice",
            match narrowing {
                Some(times) => format!("bounds about {times} times narrower would do"),
                None => "give narrower bounds, or split them into parts and certify each".into(),
            },
        ),
        Obstacle::SomeChoice => advice(
            "no solution is near at the midpoints of the uncertain constants, but one may be for another choice",
            "solve the system at the midpoints, or raise --tolerance",
        ),
        Obstacle::Inseparable => advice(
            format!(
                "its root is proved neither equal to nor different from another row's at {bits} bits"
            ),
            "raise --max-bits",
        ),
    }
}

fn remedy(how: &Refutation) -> String {
    match *how {
        Refutation::Hypothesis(Hypothesis::Subsystem(Square::First), _) => SUBSYSTEM,
        Refutation::Hypothesis(Hypothesis::Subsystem(Square::Second), _) => {
            "correct --second-square"
        }
        Refutation::Hypothesis(Hypothesis::Guarded { guards, .. }, _)
        | Refutation::Guards(guards, _) => {
            return format!("correct {}", option(guards));
        }
        Refutation::MapDegree(_) => "correct --map-degree, or leave it out",
        Refutation::Excess { .. } => "correct --excess, or compute it with --excess groebner",
        Refutation::MoreRoots { .. } | Refutation::FewerRoots { .. } => "correct --square-roots",
        Refutation::Solutions { .. } => "correct --solutions or --square-roots",
        Refutation::AboveBound { .. }
        | Refutation::Incomplete { .. }
        | Refutation::Disputed { .. }
        | Refutation::Counts { .. } => "correct the assumptions of this algorithm",
    }
    .into()
}

impl std::fmt::Display for Uncounted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&uncounted(self).reason)
    }
}

impl Uncounted {
    pub(crate) fn next_step(&self) -> String {
        uncounted(self).next_step
    }
}

fn uncounted(why: &Uncounted) -> Advice {
    const OTHERWISE: &str = "use --excess groebner";
    match why {
        Uncounted::TooMany => advice(
            "there are more excess roots than can be listed",
            "choose another g",
        ),
        Uncounted::Groebner { why, has_macaulay2 } => advice(
            format!("the excess roots were not counted, because {why}"),
            match *why {
                OUT_OF_BUDGET if *has_macaulay2 => {
                    format!(
                        "raise --budget; or trust Macaulay2, with --excess macaulay2; or {BY_NUMBER}"
                    )
                }
                OUT_OF_BUDGET => format!("raise --budget; or {BY_NUMBER}"),
                _ => BY_NUMBER.into(),
            },
        ),
        Uncounted::NotInSpan => advice(
            "a Khovanskii basis bounds the excess only if each equation of g is a \
             linear combination of f, and one is not",
            OTHERWISE,
        ),
        Uncounted::NoKhovanskiiBasis(why) => advice(
            format!("no Khovanskii basis was found, because {why}"),
            match *why {
                OUT_OF_BUDGET => {
                    format!("{OTHERWISE}, or raise --budget; there may be no finite basis")
                }
                Unknown::Irrational => format!("{OTHERWISE}, which takes radicals; or {BY_NUMBER}"),
                _ => BY_NUMBER.into(),
            },
        ),
        Uncounted::NoMapDegree(why) => advice(
            why.to_string(),
            format!("give --map-degree, raise --budget, or {OTHERWISE}"),
        ),
        Uncounted::WrongMapDegree(how) => {
            advice(how.to_string(), remedy(&Refutation::MapDegree(how.clone())))
        }
        Uncounted::Macaulay2(failure) => {
            let why = match failure {
                Macaulay2Failure::NoCount(why) => why.to_string(),
                Macaulay2Failure::NotInstalled => "M2 is not on the PATH".into(),
                Macaulay2Failure::TimedOut(seconds) => {
                    format!("it was stopped after {seconds} seconds")
                }
                Macaulay2Failure::Failed(message) => format!("it failed: {message}"),
                Macaulay2Failure::Silent => "it printed no count".into(),
            };
            let first = match failure {
                Macaulay2Failure::NoCount(Unknown::InfiniteExcess) => "choose another g",
                Macaulay2Failure::TimedOut(_) => "raise --budget",
                _ => OTHERWISE,
            };
            advice(
                format!("Macaulay2 did not count the excess roots, because {why}"),
                format!("{first}, or give --excess a number"),
            )
        }
    }
}
