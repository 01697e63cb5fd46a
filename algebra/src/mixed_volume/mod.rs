//! The exact mixed volume of a square system's supports, by Jensen's tropical homotopy
//! (arXiv:1601.02818). It is normalised so that n standard simplices give 1.
//!
//! **Cells.** Give every point p of the supports A₁, …, Aₙ a height ω(p). A *mixed cell* is a pair
//! aᵢ, bᵢ from each Aᵢ such that the edges bᵢ − aᵢ are independent and, for some x, the function
//! x·p + ω(p) is least on each Aᵢ at just aᵢ and bᵢ. For a further point c of Aⱼ write
//! c − aⱼ = Σ λᵢ(bᵢ − aᵢ). The condition is then that every such c has a positive *slack*
//!
//! ω(c) − ω(aⱼ) − Σ λᵢ(ω(bᵢ) − ω(aᵢ)).
//!
//! If no slack of any choice of independent edges is zero, the mixed volume is the sum of
//! |det(bᵢ − aᵢ)| over the mixed cells (Huber and Sturmfels). The points are numbered, and point k
//! has height εᵏ for an infinitesimal ε. A slack is then a polynomial in ε, and is not zero, since
//! ω(c) has coefficient 1. So these heights are generic by proof and not by chance.
//!
//! **Start.** Each Aᵢ is moved to touch the coordinate hyperplanes. Let Δᵢ hold the origin and the
//! unit vectors of the variables in Aᵢ, so that Aᵢ lies in the hull of dᵢΔᵢ, for its degree dᵢ.
//! The Δᵢ have mixed volume at most 1. If it is 0, so is that of the Aᵢ. Otherwise `layout` gives
//! their one cell.
//!
//! **Stages.** Each stage replaces one Δₖ by Aₖ. Scaling Δₖ by dₖ changes the sign of no
//! coefficient of a slack, so it keeps the cells. Now take dₖΔₖ and Aₖ together, and add t to the
//! heights of the former. As t → −∞ no point of Aₖ is ever least, for it lies in the hull of points
//! far below it: the cells are those already known. As t → +∞ the cells that use no point of dₖΔₖ
//! are exactly the cells with Aₖ in its place.
//!
//! **Steps.** Slacks are linear in t, so a cell lasts for an interval, which ends when the slack of
//! some c in some Aⱼ reaches zero. No two slacks of a cell do so at once, since each has a power of
//! ε that the other lacks. At that time aⱼ, bⱼ and c are all least. Their coefficients in the slack
//! are λⱼ − 1, −λⱼ and 1. Leaving out one of the three gives a cell that ends at this time if its
//! coefficient is positive, one that begins if it is negative, and dependent edges if it is zero.
//! The coefficients sum to zero, so every cell that begins has one or two that end with it. If it
//! has two, a fixed rule picks one as its parent. The cells of all stages thus form a tree, and a
//! search from the root meets each of them once.
//!
//! All of this is decided in integers, whose sizes `cell` keeps in bounds.

mod cell;
mod integer;
mod layout;
pub mod lifted;
mod midpoints;
mod monomials;
#[cfg(test)]
mod tests;
mod tree;

use super::expansion::{expand_symbolically, without_quotients};
use super::polynomial::sorting_cost;
use super::{Expanded, Halt, Monomial};
use crate::budget::{Budget, Stop};
use dashu_int::UBig;
use layout::Layout;
use polycert_adapters::System;
use std::sync::OnceLock;

/// Why there is no mixed volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoVolume {
    Stop(Stop),
    /// A determinant outgrew the machine's integers.
    Overflow,
    /// There are not as many equations as unknowns.
    NotSquare,
    /// An equation is not a polynomial in the unknowns.
    NotPolynomial,
}

impl From<Stop> for NoVolume {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// For each equation of a square system, monomials that include all with a nonzero coefficient.
#[derive(Debug)]
pub struct Supports {
    /// Each ascends strictly.
    supports: Vec<Vec<Monomial>>,
    torus: OnceLock<UBig>,
}

impl Supports {
    /// With rational coefficients these are the true supports. A term whose coefficient is
    /// irrational, or depends on a parameter, is kept unless it cancels whatever their values.
    /// Those of a system with quotients are its numerators', whose isolated roots include its own.
    pub fn of(system: &System, budget: &Budget) -> Result<Self, NoVolume> {
        let unknowns = system.variables().len();
        let equations = expanded(system, budget)?;
        let in_unknowns =
            |m: &Monomial| Monomial::from_powers(m.powers().filter(|p| p.0 < unknowns));
        let mut supports = Vec::with_capacity(unknowns);
        for equation in equations {
            let terms = equation.numerator.terms();
            budget.spend(sorting_cost(terms.len()))?;
            supports.push(terms.map(|(m, _)| in_unknowns(m)).collect());
        }
        Ok(Self::new(supports))
    }

    fn new(mut supports: Vec<Vec<Monomial>>) -> Self {
        for support in &mut supports {
            support.sort_unstable();
            support.dedup();
        }
        Self {
            supports,
            torus: OnceLock::new(),
        }
    }

    /// Whether every support holds the origin, so that the two mixed volumes are one.
    pub fn hold_origin(&self) -> bool {
        self.supports.iter().all(|support| holds_origin(support))
    }

    /// The mixed volume. It bounds the isolated roots with no zero coordinate (Bernstein).
    pub fn torus(&self, budget: &Budget) -> Result<UBig, NoVolume> {
        if let Some(known) = self.torus.get() {
            return Ok(known.clone());
        }
        let volume = mixed_volume(&self.supports, budget)?;
        Ok(self.torus.get_or_init(|| volume).clone())
    }

    /// The mixed volume with the origin added to each support. It bounds all the isolated roots
    /// (Li and Wang).
    pub fn affine(&self, budget: &Budget) -> Result<UBig, NoVolume> {
        if self.hold_origin() {
            return self.torus(budget);
        }
        let mut supports = self.supports.clone();
        for support in supports.iter_mut().filter(|s| !holds_origin(s)) {
            support.insert(0, Monomial::default());
        }
        mixed_volume(&supports, budget)
    }
}

/// The equations of a square system, or their numerators, with a symbol for each irrational number.
fn expanded(system: &System, budget: &Budget) -> Result<Vec<Expanded>, NoVolume> {
    if system.equations().len() != system.variables().len() {
        return Err(NoVolume::NotSquare);
    }
    let equations = without_quotients(system, System::numerators)
        .and_then(|system| expand_symbolically(&system, budget));
    equations.map_err(|halt| match halt {
        Halt::Stop(stop) => NoVolume::Stop(stop),
        Halt::Irrational | Halt::NotPolynomial | Halt::Uncertain => NoVolume::NotPolynomial,
    })
}

fn holds_origin(support: &[Monomial]) -> bool {
    support.first().is_some_and(|least| least.degree() == 0)
}

fn mixed_volume(supports: &[Vec<Monomial>], budget: &Budget) -> Result<UBig, NoVolume> {
    let Some(layout) = Layout::new(supports, budget)? else {
        return Ok(UBig::ZERO);
    };
    match tree::search::<i64>(&layout, budget) {
        Err(NoVolume::Overflow) => Ok(tree::search::<i128>(&layout, budget)?.0),
        narrow => Ok(narrow?.0),
    }
}
