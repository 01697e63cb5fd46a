//! Orders the supports, numbers their points with those of the simplices, and finds the first cell.

use super::midpoints::without_midpoints;
use super::monomials::Monomials;
use crate::Monomial;
use crate::budget::{Budget, Stop};
use crate::polynomial::check_memory;
use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

/// The numbers of one equation's points. The three ranges follow one another.
pub(super) struct Block {
    pub equation: usize,
    /// Δ. It ends with the origin and the unit vector of `variable`, which are the first cell's.
    pub simplex: Range<usize>,
    /// `degree` times Δ, in the same order.
    pub scaled: Range<usize>,
    pub support: Range<usize>,
    pub degree: u32,
    /// A different one for each block.
    pub variable: usize,
    /// How many monomials are in use up to this block's stage.
    pub monomials: usize,
}

pub(super) struct Layout {
    /// Stage k replaces the simplex of block k by its support.
    pub blocks: Vec<Block>,
    /// The monomial at each point. Point k has height εᵏ.
    pub points: Vec<u32>,
    pub monomials: Monomials,
    /// A whole number that is added to each point's height. There are none in a proof.
    pub heights: Vec<u32>,
}

/// A support that touches every coordinate hyperplane.
struct Support {
    points: Vec<Monomial>,
    variables: Vec<usize>,
    degree: u32,
}

impl Support {
    /// Moving a support does not change the mixed volume.
    fn new(support: &[Monomial], budget: &Budget) -> Result<Self, Stop> {
        let kept = without_midpoints(support, budget)?;
        budget.spend(kept.iter().map(|p| 10 + 4 * p.powers().len() as u64).sum())?;
        let gcd = |a: Monomial, b: Monomial| a.without(&a.without(&b));
        let common = kept
            .iter()
            .copied()
            .cloned()
            .reduce(gcd)
            .unwrap_or_default();
        let points: Vec<_> = kept.iter().map(|p| p.without(&common)).collect();
        let powers = points.iter().flat_map(Monomial::powers);
        let variables: BTreeSet<usize> = powers.map(|(variable, _)| variable).collect();
        Ok(Self {
            variables: variables.into_iter().collect(),
            degree: points.iter().map(Monomial::degree).max().unwrap_or(0),
            points,
        })
    }
}

impl Layout {
    /// `None` if some k equations have fewer than k variables, which makes the mixed volume zero.
    ///
    /// Otherwise block i gets a variable vᵢ of its own, and the edges from the origin aᵢ to the
    /// unit vector bᵢ of vᵢ are a cell of the simplices. For if c in block j is the unit vector of
    /// vᵢ, its slack is ω(c) − ω(aⱼ) + ω(aᵢ) − ω(bᵢ), and c comes before aⱼ, and aᵢ before bᵢ.
    pub fn new(supports: &[Vec<Monomial>], budget: &Budget) -> Result<Option<Self>, Stop> {
        let supports = supports.iter().map(|s| Support::new(s, budget));
        let supports = supports.collect::<Result<Vec<_>, _>>()?;
        let mut supports = Vec::from_iter(supports.into_iter().enumerate());
        // Any order is right. Low degrees first keep the early stages small.
        supports.sort_by_key(|(_, support)| (support.degree, support.points.len()));
        let (equations, supports): (Vec<_>, Vec<_>) = supports.into_iter().unzip();
        let Some(matched) = matching(&supports, budget)? else {
            return Ok(None);
        };
        let mut layout = Self {
            blocks: Vec::new(),
            points: Vec::new(),
            monomials: Monomials::new(),
            heights: Vec::new(),
        };
        // Every stage needs the unit vectors, so they come first.
        for variable in 0..supports.len() {
            (layout.monomials).number(&Monomial::variable(variable), budget)?;
        }
        for ((support, variable), equation) in supports.into_iter().zip(matched).zip(equations) {
            let simplex = |size: u32| {
                let vertex = move |&variable: &usize| Monomial::from_powers([(variable, size)]);
                let others = support.variables.iter().filter(move |&&v| v != variable);
                let edge = [Monomial::default(), vertex(&variable)];
                others.map(vertex).chain(edge)
            };
            let block = Block {
                equation,
                simplex: layout.append(simplex(1), budget)?,
                scaled: layout.append(simplex(support.degree), budget)?,
                support: layout.append(support.points, budget)?,
                degree: support.degree,
                variable,
                monomials: layout.monomials.count(),
            };
            layout.blocks.push(block);
        }
        Ok(Some(layout))
    }

    fn append(
        &mut self,
        points: impl IntoIterator<Item = Monomial>,
        budget: &Budget,
    ) -> Result<Range<usize>, Stop> {
        let start = self.points.len();
        for point in points {
            self.points.push(self.monomials.number(&point, budget)?);
        }
        check_memory(8 * self.points.len() as u64)?;
        Ok(start..self.points.len())
    }
}

/// A different variable from each support, by augmenting paths.
fn matching(supports: &[Support], budget: &Budget) -> Result<Option<Vec<usize>>, Stop> {
    let n = supports.len();
    let (mut variable_of, mut support_of) = (vec![None; n], vec![None; n]);
    for root in 0..n {
        budget.spend(n as u64 / 8)?;
        let mut reached_from = vec![None; n];
        let mut queue = VecDeque::from([root]);
        let mut free = None;
        while free.is_none() {
            let Some(support) = queue.pop_front() else {
                return Ok(None);
            };
            budget.spend(supports[support].variables.len() as u64)?;
            for &variable in &supports[support].variables {
                if reached_from[variable].is_none() {
                    reached_from[variable] = Some(support);
                    match support_of[variable] {
                        Some(owner) => queue.push_back(owner),
                        None => free = free.or(Some(variable)),
                    }
                }
            }
        }
        while let Some(variable) = free
            && let Some(support) = reached_from[variable]
        {
            support_of[variable] = Some(support);
            free = variable_of[support].replace(variable);
        }
    }
    Ok(variable_of.into_iter().collect())
}
