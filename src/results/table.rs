//! One algorithm's verdict on every point, held compactly and spelt out on request.

use crate::arith::{Mag, decimal};
use crate::conclude::{Origin, RootKind};
use crate::prove::{Isolation, Nature, Obstacle, Roots, Verdict};
use num_complex::Complex64;
use polycert_adapters::System;
use serde::Serialize;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// What is proved of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Its enclosure holds exactly one root of g, which is nonsingular and solves f. Under `multiple`,
    /// it holds an isolated solution of f.
    Certified,
    /// No solution of f lies within the tolerance, or its root of g does not solve f.
    Rejected,
    /// Nothing is proved.
    Pending,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Certified => "certified",
            Self::Rejected => "rejected",
            Self::Pending => "pending",
        })
    }
}

/// A one-sided bound on a nonnegative real. It prints with three digits, rounded so that it still holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    value: Mag,
    upper: bool,
}

impl Bound {
    pub(crate) fn upper(value: Mag) -> Self {
        Self { value, upper: true }
    }

    pub(crate) fn lower(value: Mag) -> Self {
        Self {
            value,
            upper: false,
        }
    }

    /// About its base-10 logarithm, for sorting: the bound itself may be beyond any `f64`.
    pub fn log10(self) -> f64 {
        self.value.log2() * std::f64::consts::LOG10_2
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&if self.upper {
            decimal::upper(self.value)
        } else {
            decimal::lower(self.value)
        })
    }
}

/// One coordinate of an enclosure: a closed disc, in exact decimals.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Enclosure {
    /// The real part of the centre.
    pub re: String,
    /// The imaginary part of the centre.
    pub im: String,
    /// The radius.
    pub radius: String,
}

/// One coordinate of an enclosure, in doubles: a closed disc that is proved to hold it. It may be
/// wider than the [`Enclosure`], so the discs of two close roots may meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disc {
    /// The centre.
    pub centre: Complex64,
    /// The radius. It is infinite if the coordinate is beyond the range of doubles.
    pub radius: f64,
}

/// Everything known of one point but its enclosure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointReport<'a> {
    /// The row, counted from 1.
    pub index: usize,
    /// The verdict.
    pub status: Status,
    /// Why, in words.
    pub reason: &'a str,
    /// What to try, if it is pending.
    pub next_step: Option<&'a str>,
    /// The precision of the enclosure, or the last that was tried.
    pub bits: u32,
    /// The first row with the same root, counted from 1, if that is an earlier one.
    pub duplicate_of: Option<usize>,
    /// Whether a certified solution is real; `None` if neither is proved.
    pub real: Option<bool>,
    /// Whether a certified solution is real with every coordinate above 0; `None` if neither is proved.
    pub positive: Option<bool>,
    /// An upper bound on the distance from the listed point to its root, in the maximum norm.
    pub distance: Option<Bound>,
    /// An upper bound on Smale's α at the refined point, if the α test was used.
    pub alpha: Option<Bound>,
    /// Likewise on β.
    pub beta: Option<Bound>,
    /// Likewise on γ.
    pub gamma: Option<Bound>,
    /// For a rejected point, a lower bound δ on the modulus of `equation`.
    pub delta: Option<Bound>,
    /// The equation of f that fails, counted from 1.
    pub equation: Option<usize>,
    /// For `liaison`: a block, counted from 1, whose linked equations are proved to vanish at the root.
    pub linked_block: Option<usize>,
    /// For `multiple`: the multiplicity of a certified solution.
    pub multiplicity: Option<usize>,
}

/// The points of one algorithm. Methods take a row counted from 0, and panic past the last.
#[derive(Clone, Debug)]
pub struct PointTable {
    verdicts: Vec<Verdict>,
    /// The reason and the next step for each doubt among the verdicts, once they are asked for.
    pub(crate) words: OnceLock<HashMap<usize, (String, String)>>,
    /// The square system whose roots the enclosures hold.
    pub(crate) square: Arc<System>,
    /// By row; a root's is at its first row.
    pub(crate) natures: Vec<Nature>,
    pub(crate) roots: Arc<Roots>,
    pub(crate) leaders: Arc<Vec<usize>>,
    /// Rows with their blocks, sorted.
    pub(crate) linked: Vec<(usize, usize)>,
    /// For `multiple`: the first row of each solution with its multiplicity, sorted.
    pub(crate) multiplicities: Vec<(usize, usize)>,
}

impl PointTable {
    pub(crate) fn new(isolation: &Isolation, verdicts: Vec<Verdict>, natures: Vec<Nature>) -> Self {
        let (roots, leaders) = (isolation.roots().clone(), isolation.leaders().clone());
        Self {
            verdicts,
            words: OnceLock::new(),
            square: isolation.g.system().clone(),
            natures,
            roots,
            leaders,
            linked: Vec::new(),
            multiplicities: Vec::new(),
        }
    }

    pub(crate) fn without_roots(f: Arc<System>, verdicts: Vec<Verdict>) -> Self {
        let rows = verdicts.len();
        Self {
            verdicts,
            words: OnceLock::new(),
            natures: vec![Nature::default(); rows],
            roots: Arc::new(Roots::queued(rows, f.variables().len(), false)),
            leaders: Arc::new((0..rows).collect()),
            square: f,
            linked: Vec::new(),
            multiplicities: Vec::new(),
        }
    }

    /// Gives these rows a verdict, and forgets all else of them. None may have a multiplicity or a
    /// linked block.
    pub(crate) fn clear(&mut self, rows: &[usize], verdict: &Verdict) {
        for &row in rows {
            self.verdicts_mut()[row] = verdict.clone();
            self.natures[row] = Nature::default();
            Arc::make_mut(&mut self.roots).give_up(row, Obstacle::Queued, 0);
            Arc::make_mut(&mut self.leaders)[row] = row;
        }
    }

    /// Gives these rows, which are clear and ascend, all that is known of the rows of another table.
    /// The multiplicities and the linked blocks are left unsorted.
    pub(crate) fn fill(&mut self, rows: &[usize], other: &Self) {
        for (own, &row) in rows.iter().enumerate() {
            self.verdicts_mut()[row] = other.verdicts[own].clone();
            self.natures[row] = other.natures[own];
            Arc::make_mut(&mut self.roots).copy_row(row, &other.roots, own);
            Arc::make_mut(&mut self.leaders)[row] = rows[other.leaders[own]];
        }
        let moved = |&(own, value): &(usize, usize)| (rows[own], value);
        self.linked.extend(other.linked.iter().map(moved));
        (self.multiplicities).extend(other.multiplicities.iter().map(moved));
    }

    /// That of a row's solution, if `multiple` has certified it.
    pub(crate) fn multiplicity(&self, row: usize) -> Option<usize> {
        let found = (self.multiplicities).binary_search_by_key(&self.leaders[row], |entry| entry.0);
        found.ok().map(|position| self.multiplicities[position].1)
    }

    pub(crate) fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    pub(crate) fn verdicts_mut(&mut self) -> &mut Vec<Verdict> {
        self.words = OnceLock::new();
        &mut self.verdicts
    }

    /// The first row of each root of g.
    pub(crate) fn root_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&row| self.leaders[row] == row && self.roots.has_root(row))
    }

    /// What an answer asks of a row's root, if this is its first row and it is decided.
    pub(crate) fn kind(&self, row: usize) -> Option<RootKind> {
        let is_decided = self.status(row) != Status::Pending;
        (self.leaders[row] == row && self.roots.has_root(row) && is_decided).then(|| RootKind {
            nature: self.is_solution(row).then(|| self.natures[row]),
            multiplicity: self.multiplicity(row).unwrap_or(1),
            is_in_torus: self.roots.root(row).is_in_torus(),
            is_of_g: true,
            origin: Origin::Listed,
        })
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.verdicts.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.verdicts.is_empty()
    }

    /// A row's verdict.
    pub fn status(&self, row: usize) -> Status {
        match self.verdicts[row] {
            Verdict::Certified => Status::Certified,
            Verdict::Rejected(_) => Status::Rejected,
            Verdict::Pending(_) => Status::Pending,
        }
    }

    /// The first row of each certified solution.
    pub(crate) fn solution_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&row| self.is_solution(row))
    }

    /// Whether this is the first row of a certified solution.
    pub(crate) fn is_solution(&self, row: usize) -> bool {
        self.leaders[row] == row && self.status(row) == Status::Certified
    }

    /// Discs that hold the row's root of g and no other, if it has one. They are printed outward.
    /// Those of `multiple` hold its solution, and are not proved to hold no other.
    pub fn enclosure(&self, row: usize) -> Option<Vec<Enclosure>> {
        let root = self.roots.has_root(row).then(|| self.roots.root(row))?;
        let disc = |(index, cell): (usize, &crate::prove::Cell)| {
            let [re, im, radius] = match root.is_precise() {
                true => decimal::disc(&root.coordinate(index)),
                false => decimal::double_disc(cell.centre, cell.enclosure),
            };
            Enclosure { re, im, radius }
        };
        Some(root.cells.iter().enumerate().map(disc).collect())
    }

    /// Discs of doubles that hold the row's root of g, if it has one.
    pub fn discs(&self, row: usize) -> Option<Vec<Disc>> {
        let root = self.roots.has_root(row).then(|| self.roots.root(row))?;
        // A cell's first disc always holds the root, unless it has overflowed.
        let disc = |cell: &crate::prove::Cell| Disc {
            centre: cell.centre,
            radius: match cell.centre.is_finite() && cell.enclosure.is_finite() {
                true => cell.enclosure,
                false => f64::INFINITY,
            },
        };
        Some(root.cells.iter().map(disc).collect())
    }

    /// About one coordinate of the row's root of g, if it has one.
    pub fn approximation(&self, row: usize, coordinate: usize) -> Option<Complex64> {
        self.roots
            .has_root(row)
            .then(|| self.roots.root(row).cells[coordinate].centre)
    }
}
