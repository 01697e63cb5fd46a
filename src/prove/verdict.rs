//! What an algorithm concludes about each row, and why.

use super::claims::{Guards, Refutation, Square, Uncounted};
use super::multiple::Trouble;
use crate::algebra::Halt;
use crate::arith::Mag;
use std::sync::Arc;

/// A proof that a listed point is not a solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rejection {
    /// The modulus of this equation is at least δ everywhere within the tolerance.
    NoneNearby { equation: u32, delta: Mag },
    /// g has no root within the tolerance, though no single equation of f shows it.
    NoRootOfSquare,
    /// The modulus of this equation of f is at least δ on the enclosure of the point's root of g.
    Residual { equation: u32, delta: Mag },
    /// Every solution of f is known, and none lies within the tolerance.
    NoneOfAll,
}

/// Why a square test has not passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Obstacle {
    Queued,
    NotFinite,
    /// The test has failed so far, and the budget did not allow more bits.
    OutOfBudget,
    /// The test fails, and Newton's method stays near the point or breaks down.
    Singular,
    /// Newton's method was still creeping when its steps ran out.
    Slow,
    /// Newton's method leaves the tolerance.
    Strays,
    /// Newton's method has left the tolerance, and was still moving when its steps ran out.
    Wanders,
    /// The test fails at a very large point.
    Large,
    /// The root is nonsingular, but the bound on γ is too large for the α test.
    Gamma,
    /// A root was isolated, but Newton's method went farther to it than the residual explains.
    Jumps,
    /// A root was isolated, but is not proved to lie within the tolerance.
    TooFar,
    /// Likewise, where the precision is too low for so fine a tolerance.
    TooFine,
    /// A root was isolated, but this coordinate is not proved within the relative tolerance.
    OffScale(u32),
    /// A root was isolated, but is proved neither equal to nor different from another row's.
    Inseparable,
    /// The test fails, and an equation may have a pole or a cut within the tolerance.
    Undefined,
    /// The system at the midpoints has a root here, but the test fails for the uncertain one. It
    /// passes with radii so many times smaller, if such a number was found.
    TooUncertain(Option<u32>),
    /// The system at the midpoints has no root within the tolerance, but another choice may have.
    SomeChoice,
}

/// Why nothing is proved of a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It has no root of g. `chosen` says that g was not given, so that another may do better.
    NoRoot {
        obstacle: Obstacle,
        bits: u32,
        chosen: bool,
    },
    /// g has no root nearby, but that says nothing of f.
    NoSubsystem,
    Refuted(Refutation),
    Uncounted(Uncounted),
    /// Only `rejected` of the d excess roots were found.
    ExcessMissing {
        d: usize,
        rejected: usize,
    },
    /// Neither f nor the guards are proved nonzero at its root.
    Unguarded {
        guards: Guards,
        bits: u32,
    },
    RootsMissing {
        of: Square,
        assumed: usize,
        found: usize,
    },
    /// More roots of g meet a root of g′ than f has solutions.
    TooManyShared {
        shared: usize,
        solutions: usize,
    },
    /// Its root of g is no root of g′, but f is not proved nonzero there.
    NotShared,
    /// No exact description was found with so many bits.
    NoDescription {
        bits: u32,
    },
    /// The search for an exact description ended early.
    Halted(Halt),
    Multiple(Trouble),
    /// Its instance of a sweep has failed.
    FailedInstance,
}

impl From<Doubt> for Verdict {
    fn from(doubt: Doubt) -> Self {
        Self::Pending(Arc::new(doubt))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Certified,
    Rejected(Rejection),
    Pending(Arc<Doubt>),
}

impl Verdict {
    /// Whether `multiple` left the row to the other algorithms.
    pub fn is_skipped(&self) -> bool {
        matches!(self, Self::Pending(doubt) if **doubt == Doubt::Multiple(Trouble::Skipped))
    }
}

/// One algorithm's conclusions.
#[derive(Clone, Debug, Default)]
pub struct Conclusion {
    /// One for each row.
    pub verdicts: Vec<Verdict>,
    /// How an assumption or hypothesis was shown to be false. Nothing is certified then.
    pub refuted: Option<Refutation>,
}

impl From<Vec<Verdict>> for Conclusion {
    fn from(verdicts: Vec<Verdict>) -> Self {
        Self {
            verdicts,
            refuted: None,
        }
    }
}

impl Conclusion {
    /// Records a refutation, and withdraws every certificate.
    pub fn refute(&mut self, how: Refutation) {
        self.replace(&Verdict::Certified, Doubt::Refuted(how.clone()));
        self.refuted.get_or_insert(how);
    }

    /// Puts in doubt every row that has this verdict.
    pub fn replace(&mut self, verdict: &Verdict, doubt: Doubt) {
        let pending = Verdict::from(doubt);
        for old in self.verdicts.iter_mut().filter(|old| *old == verdict) {
            *old = pending.clone();
        }
    }
}
