//! The stored form of a certificate, as `docs/certificates.md` specifies it.
//!
//! This is plain data. `job::certificate` fills it in, and `verify` trusts none of it.
//! Version 2 only adds to version 1, so one set of types reads both.
//! Rows, equations and variables are counted from 1.

mod answer;
mod layout;
mod search;

pub use answer::{Answer, AtLeast, Bound, Part, Reached, Scope, Subject, Totals, Vanishing, Zero};
pub use search::{Chart, Far, Search};

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "polycert certificate";
pub const VERSION: u64 = 2;

/// The real and imaginary parts of an exact number, each a decimal or a fraction.
pub type Pair = [String; 2];
/// The lines of a system in the plain format.
pub type Text = Vec<String>;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: String,
    pub version: u64,
    /// The release that wrote it. No claim depends on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polycert: Option<String>,
    /// f.
    pub system: Text,
    pub tolerance: String,
    /// The conditions, as `--where` takes them.
    #[serde(default, rename = "where", skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<Answer>,
    pub proofs: Vec<Proof>,
    /// The listed points; `None` where no claim refers to one.
    pub points: Vec<Option<Vec<Pair>>>,
}

/// What one algorithm claims, and why.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    pub algorithm: Label,
    pub counts: Counts,
    pub assumptions: Vec<Stated>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub complete: Option<Complete>,
    /// Without it, g is f.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub square: Option<Square>,
    /// Why the roots that are called solutions solve f. None is needed when g is f.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub argument: Option<Argument>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub zeros: Vec<Zero>,
    pub roots: Vec<Root>,
    pub junk: Vec<Junk>,
}

impl Proof {
    /// Each row that has a verdict.
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        let of_roots = self.roots.iter().flat_map(|root| &root.rows).copied();
        of_roots.chain(self.junk.iter().map(|junk| junk.row))
    }
}

/// The algorithm that found a proof. No claim depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Label {
    Krawczyk,
    Alpha,
    Excess,
    TwoSquares,
    Liaison,
    Exclusion,
    Exact,
    Multiple,
}

impl Label {
    pub fn name(self) -> &'static str {
        match self {
            Self::Krawczyk => "krawczyk",
            Self::Alpha => "alpha",
            Self::Excess => "excess",
            Self::TwoSquares => "two-squares",
            Self::Liaison => "liaison",
            Self::Exclusion => "exclusion",
            Self::Exact => "exact",
            Self::Multiple => "multiple",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Counts {
    pub certified: usize,
    pub rejected: usize,
    pub pending: usize,
    pub distinct: usize,
    pub real: usize,
    pub not_real: usize,
    pub positive: usize,
}

/// An assumption, for programs and for people.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stated {
    pub that: Assumption,
    pub words: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Assumption {
    Subsystem,
    Guards,
    ExcessAtMost(usize),
    MapDegree(u64),
    RootsAtMost(usize),
    SolutionsAtMost(usize),
    SolutionsAtLeast(usize),
}

impl From<Assumption> for Stated {
    /// The words are part of the format.
    fn from(that: Assumption) -> Self {
        let words = match that {
            Assumption::Subsystem => "every solution of f is a root of g".into(),
            Assumption::Guards => {
                "a root of g solves f unless all the guards of some block vanish there".into()
            }
            Assumption::ExcessAtMost(d) => {
                format!("g has at most {d} nonsingular roots that do not solve f")
            }
            Assumption::MapDegree(k) => {
                format!("the map to projective space given by f has degree at most {k}")
            }
            Assumption::RootsAtMost(count) => format!("g has at most {count} roots"),
            Assumption::SolutionsAtMost(e) => format!("f has at most {e} solutions"),
            Assumption::SolutionsAtLeast(e) => format!("f has at least {e} distinct solutions"),
        };
        Self { that, words }
    }
}

/// The square system g, and why every solution of f is a root of it.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Square {
    pub system: Text,
    pub subsystem: Hypothesis,
}

/// Why some targets vanish wherever some generators do.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hypothesis {
    Identities(Vec<Identity>),
    /// A Gröbner computation shows it, and leaves no cofactors.
    Groebner,
    Assumed,
}

/// scale · (∏ guards) · target^power = Σ cofactor · generator.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Identity {
    pub target: usize,
    pub power: u32,
    pub guards: Vec<usize>,
    pub scale: Pair,
    pub cofactors: Vec<Cofactor>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cofactor {
    pub generator: usize,
    pub terms: Vec<Term>,
}

/// A coefficient, and each variable with its exponent.
pub type Term = (Pair, Vec<(usize, u32)>);

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum Argument {
    /// Every nonsingular root of g that does not solve f is listed.
    Excess { count: usize, source: ExcessSource },
    /// Every root of g is listed, and f needs all that are left.
    Pigeonhole { roots: usize, solutions: usize },
    /// A root of g solves f if each block of guards has a member that is nonzero there.
    Guards {
        system: Text,
        blocks: Vec<usize>,
        hypothesis: Hypothesis,
    },
    /// Each solution is given exactly.
    Exact { families: Vec<Parametrisation> },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ExcessSource {
    Assumed,
    Groebner,
    Khovanskii,
    /// As `Khovanskii`, but the degree of z ↦ [f₁(z) : … : f_N(z)] is assumed.
    KhovanskiiWithMapDegree(u64),
}

/// The points v(T)/w(T) at the roots T of q. Coefficients are Gaussian integers, the constant first.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parametrisation {
    pub q: Vec<Pair>,
    pub v: Vec<Vec<Pair>>,
    pub w: Vec<Pair>,
}

/// A polydisc that holds exactly one root of g. It is both its enclosure and its uniqueness region,
/// unless the claim has a multiplicity.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Root {
    /// The listed points that it is within the tolerance of.
    pub rows: Vec<usize>,
    pub claim: Claim,
    pub enclosure: Polydisc,
    /// If f has uncertain constants: a radius for each coordinate. `enclosure` is then about f at their
    /// midpoints, and the polydisc with its centre and these radii is about every choice.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub spread: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Polydisc {
    pub centre: Vec<Pair>,
    pub radius: String,
    /// A working precision that is enough to check it.
    pub bits: u32,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum Claim {
    Solution {
        #[serde(skip_serializing_if = "Option::is_none")]
        nature: Option<Nature>,
        #[serde(skip_serializing_if = "Option::is_none")]
        exact: Option<ExactPoint>,
        /// The exact point is an isolated solution of f with this multiplicity. The polydisc then
        /// only holds it, and may hold other solutions.
        #[serde(skip_serializing_if = "Option::is_none")]
        multiplicity: Option<usize>,
        /// Some coordinate is 0, has a negative real part, or is known exactly and is not real.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        not_positive: bool,
        /// Whether it meets the conditions, if there are any and that is claimed.
        #[serde(skip_serializing_if = "Option::is_none")]
        meets: Option<bool>,
        /// These variables are 0, since as many equations of g vanish wherever they do.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        subspace: Vec<usize>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        vanishes: Vec<Vanishing>,
    },
    /// This equation of f is nonzero throughout the polydisc.
    FailsEquation(usize),
}

impl Claim {
    pub fn multiplicity(&self) -> Option<usize> {
        match *self {
            Self::Solution { multiplicity, .. } => multiplicity,
            Self::FailsEquation(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Nature {
    Real,
    /// Real, with every coordinate above 0.
    Positive,
    NotReal,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub enum ExactPoint {
    Rational(Vec<Pair>),
    /// The point of a family at the one root of its q in a disc.
    Algebraic {
        family: usize,
        parameter: Polydisc,
    },
}

/// A listed point with no solution of f within the tolerance.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Junk {
    pub row: usize,
    /// An equation of f with no zero there. Without it, g has no root there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equation: Option<usize>,
    pub bits: u32,
}

/// The listed solutions of f, or the listed roots of g, reach an upper bound.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Complete {
    pub of: Counted,
    pub count: usize,
    pub source: CountSource,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Counted {
    F,
    G,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CountSource {
    Bezout,
    /// For this partition of the variables.
    Multihomogeneous(Vec<Vec<usize>>),
    MixedVolume,
    Groebner,
    Assumed,
}
