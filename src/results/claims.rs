//! What a job has to say beside its verdicts. `report` has the words.

use crate::algebra::{Counterexample, Outcome, Unknown, Witness};
use crate::arith::Disc;
use crate::certificate::ExcessSource;
use crate::conclude::UpperBound;
use crate::options::Algorithm;
use crate::prove::exact::Description;
use crate::prove::{Assumption, ExcessAtMost, Hypothesis, Refutation, Square};
use dashu_int::UBig;
use num_complex::Complex64;
use polycert_adapters::System;
use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// The result of an exact check.
pub type Checked = Outcome<Vec<Witness>>;

/// What one algorithm's verdicts rest on, with the witnesses that a certificate needs.
#[derive(Clone, Debug, Default)]
pub struct Claims {
    pub subsystem: Subsystem,
    pub argument: Argument,
    pub zeros: Zeros,
    pub assumptions: Vec<Assumption>,
    pub notes: Vec<Note>,
    pub refuted: Option<Refutation>,
    pub complete: Option<UpperBound>,
}

impl Claims {
    /// The exact solutions that `exact` found.
    pub fn description(&self) -> Option<&Description> {
        match &self.argument {
            Argument::Exact(description) => Some(description),
            _ => None,
        }
    }

    /// Whether g is proved to lie in the ideal of f. Then f is nonsingular wherever g is.
    pub fn is_in_ideal(&self) -> bool {
        let is_member =
            |witness: &Witness| matches!(witness, Witness::Span(_) | Witness::Power(1, _));
        match &self.subsystem {
            Subsystem::Same | Subsystem::Combined => true,
            Subsystem::Given(checked) => {
                matches!(&**checked, Outcome::Proved(all) if all.iter().all(is_member))
            }
        }
    }

    pub fn assumes_subsystem(&self) -> bool {
        let is_it = |a: &Assumption| {
            matches!(
                a,
                Assumption::Hypothesis(Hypothesis::Subsystem(Square::First), _)
            )
        };
        self.assumptions.iter().any(is_it)
    }
}

/// Why every solution of f is a root of g.
#[derive(Clone, Debug, Default)]
pub enum Subsystem {
    /// g is f.
    #[default]
    Same,
    /// g was made of linear combinations of f.
    Combined,
    Given(Arc<Checked>),
}

/// Why the certified roots of g solve f.
#[derive(Clone, Debug, Default)]
pub enum Argument {
    /// g is f.
    #[default]
    Square,
    Excess(ExcessSource),
    TwoSquares,
    Guards {
        system: Arc<System>,
        blocks: Vec<Range<usize>>,
        /// `None` if the points refuted the hypothesis before it was checked.
        checked: Option<Arc<Checked>>,
    },
    Exact(Arc<Description>),
}

/// The proofs that a polynomial is exactly 0 at a solution, where its exact coordinates are not known.
#[derive(Clone, Debug, Default)]
pub struct Zeros {
    /// By row: coordinates that are 0 since enough equations vanish with them.
    pub subspaces: HashMap<usize, Vec<usize>>,
    /// Exact solutions of f at which a polynomial vanishes too.
    pub described: Vec<(Subject, Description)>,
}

/// A polynomial whose sign matters, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Variable(usize),
    /// An expression of the conditions.
    Expression(usize),
}

/// Something proved or noticed along the way. Rows are counted from 0.
#[derive(Clone, Debug)]
pub enum Note {
    Proved(Hypothesis),
    ExcessByGroebner(ExcessAtMost),
    ExcessByKhovanskii {
        bound: ExcessAtMost,
        elements: usize,
        /// The normalised volume, the map degree and the lattice index, unless the body is flat.
        factors: Option<(String, u64, UBig)>,
        /// Whether the map degree is assumed.
        assumed: bool,
    },
    MapDegreeUnused,
    /// `exact` set the given g aside, for one of these two reasons.
    SquareRefuted(Counterexample),
    SquareUnproved(Unknown),
    /// These equations of f, counted from 0, generate the others.
    Generators(Vec<usize>),
    /// These rows lie on the linked variety.
    Linked(Vec<usize>),
    /// These rows are Gaussian rational.
    Rational(Vec<usize>),
    Described {
        degree: usize,
        bits: usize,
        rows: Vec<usize>,
    },
    LacksConjugates(usize),
    /// The solutions of these rows have this multiplicity.
    Multiplicity(usize, Vec<usize>),
    /// These rows only looked singular.
    Separated(Vec<usize>),
    Unrefined {
        rows: Vec<usize>,
        digits: u32,
        /// Whether the system is, so that more bits would not help.
        is_uncertain: bool,
    },
}

/// A sign that a result is not what the user takes it for.
#[derive(Clone, Debug)]
pub enum Warning {
    AllRejected(Cause),
    /// The cheapest start has so many paths, which the budget cannot pay for.
    ManyPaths(u64),
    /// These instances of a sweep refute what the others may assume.
    Refuted(Vec<usize>),
    /// These rows have a coordinate that is far off at its own scale. The rest is of the first.
    FarCoordinate {
        rows: Vec<usize>,
        variable: String,
        listed: Complex64,
        root: Disc,
        is_real: bool,
    },
    /// `removed` says that an earlier one was.
    NoCertificate {
        removed: bool,
    },
    /// The checker did not follow the answer, for this reason, so the certificate is without it.
    NoAnswer(String),
    /// A certificate proves less than the report says.
    Shortfall(Algorithm, Vec<Loss>),
}

/// A likely reason why every point is rejected.
#[derive(Clone, Debug)]
pub enum Cause {
    NearlyVanishes,
    Transposed,
    Order {
        fitting: Vec<String>,
        declared: Vec<String>,
    },
    Parameters(PathBuf),
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub enum Loss {
    Verdicts,
    Reality,
    Completeness,
    Hypothesis,
}

/// Two algorithms disagree.
pub enum Conflict {
    Rows {
        yes: Side,
        no: Side,
        rows: Vec<usize>,
    },
    Counts {
        how: Refutation,
        more: Side,
        all: Side,
    },
}

pub struct Side {
    pub name: Algorithm,
    pub assumptions: Vec<Assumption>,
}
