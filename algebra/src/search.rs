//! The search for witnesses that polynomials vanish on a variety.

use super::membership::{Ideal, has_point_outside};
use super::share::with_share;
use super::span::combinations;
use super::tower::Tower;
use super::{Coefficient, Expanded, Identity, Polynomial};
use crate::budget::{Budget, Stop};
use std::ops::Range;
use std::slice;

/// The highest power for which cofactors are sought.
pub(super) const MAX_POWER: u32 = 3;
/// One search for cofactors gets one part in so many of the remaining budget.
const SEARCH_PARTS: u64 = 16;

/// Why one equation vanishes where a hypothesis needs it to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Witness {
    /// The equation is the target, and the cofactors are numbers.
    Span(Identity),
    /// The target is this power of the equation.
    Power(u32, Identity),
    /// For `exclusion`: the target is the equation times this power of the product.
    Product(u32, Identity),
    /// For `liaison`: the targets are the equation times each h of this block, counted from 0.
    Block(usize, Vec<Identity>),
    /// A Gröbner basis shows that no point violates the hypothesis. There are no cofactors.
    Groebner,
}

/// Whether the wanted targets vanish wherever the chosen generators do.
pub(super) fn contained(
    generators: &Equations,
    chosen: Range<usize>,
    targets: &Equations,
    wanted: Range<usize>,
    budget: &Budget,
) -> Result<Result<Vec<Witness>, usize>, Stop> {
    let mut search = WitnessSearch::new(generators, chosen.clone(), targets, wanted, budget)?;
    for power in 1..=MAX_POWER {
        search.each(chosen.clone(), power, budget, |search, ideal, k, budget| {
            search.power(ideal, k, power, budget)
        })?;
    }
    search.finish(&[], budget)
}

pub(super) struct Equations {
    pub numerators: Vec<Polynomial>,
    denominators: Vec<Coefficient>,
    /// Its equations join these wherever they are generators.
    pub tower: Tower,
}

impl Equations {
    pub fn new(equations: Vec<Expanded>, tower: &Tower) -> Self {
        let split = |e: Expanded| (e.numerator, e.denominator.into());
        let (numerators, denominators) = equations.into_iter().map(split).unzip();
        Self {
            numerators,
            denominators,
            tower: tower.clone(),
        }
    }

    fn ideal(&self, chosen: impl IntoIterator<Item = usize>) -> Ideal {
        Ideal::new(&self.numerators, chosen, &self.tower.relations)
    }

    pub fn len(&self) -> usize {
        self.numerators.len()
    }
}

/// The search for a witness for each of some targets, from cheap methods to dear ones.
pub(super) struct WitnessSearch<'a> {
    generators: &'a Equations,
    chosen: Range<usize>,
    targets: &'a Equations,
    found: Vec<(usize, Option<Witness>)>,
}

impl<'a> WitnessSearch<'a> {
    /// Starts with the targets that are linear combinations.
    pub fn new(
        generators: &'a Equations,
        chosen: Range<usize>,
        targets: &'a Equations,
        wanted: Range<usize>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let numerators = &targets.numerators[wanted.clone()];
        let linear = combinations(numerators, &generators.numerators, chosen.clone(), budget)?;
        let mut search = Self {
            generators,
            chosen,
            targets,
            found: Vec::new(),
        };
        for (k, identity) in wanted.zip(linear) {
            let identity = search.as_written(identity, &targets.denominators[k], budget)?;
            search.found.push((k, identity.map(Witness::Span)));
        }
        Ok(search)
    }

    /// Turns an identity between numerators into one between the equations themselves.
    fn as_written(
        &self,
        identity: Option<Identity>,
        denominator: &Coefficient,
        budget: &Budget,
    ) -> Result<Option<Identity>, Stop> {
        let Some(mut identity) = identity else {
            return Ok(None);
        };
        identity.scale = &identity.scale * denominator;
        for (position, cofactor) in &mut identity.cofactors {
            if let Some(denominator) = self.generators.denominators.get(*position) {
                cofactor.scale(denominator, budget)?;
            }
        }
        Ok(Some(identity))
    }

    /// Seeks cofactors for target `k` times some equations.
    pub fn express<'b>(
        &self,
        ideal: &mut Ideal,
        k: usize,
        factors: impl Iterator<Item = (&'b Equations, usize)>,
        budget: &Budget,
    ) -> Result<Option<Identity>, Stop> {
        let mut target = self.targets.numerators[k].clone();
        let mut denominator = self.targets.denominators[k].clone();
        for (equations, j) in factors {
            target = target.times(&equations.numerators[j], budget)?;
            denominator = &denominator * &equations.denominators[j];
        }
        self.as_written(ideal.express(target, budget)?, &denominator, budget)
    }

    pub fn power(&self, ideal: &mut Ideal, k: usize, power: u32, budget: &Budget) -> Found {
        let identity = self.express(ideal, k, (1..power).map(|_| (self.targets, k)), budget)?;
        Ok(identity.map(|identity| Witness::Power(power, identity)))
    }

    pub fn block(
        &self,
        ideal: &mut Ideal,
        k: usize,
        h: &Equations,
        blocks: &[Range<usize>],
        block: usize,
        budget: &Budget,
    ) -> Found {
        let identity = |j| {
            self.express(ideal, k, [(h, j)].into_iter(), budget)
                .transpose()
        };
        let identities: Option<Result<_, _>> = blocks[block].clone().map(identity).collect();
        Ok(identities
            .transpose()?
            .map(|all| Witness::Block(block, all)))
    }

    /// Finds the block of each target, using only that block's generators.
    pub fn in_own_blocks(
        &mut self,
        h: &Equations,
        blocks: &[Range<usize>],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let ideal = |block: &Range<usize>| self.generators.ideal(block.clone());
        let mut ideals: Vec<Ideal> = blocks.iter().map(ideal).collect();
        // Neighbouring equations usually share a block.
        let mut likely = 0;
        for i in self.unproved() {
            for block in (likely..blocks.len()).chain(0..likely) {
                let k = self.found[i].0;
                self.found[i].1 = self.block(&mut ideals[block], k, h, blocks, block, budget)?;
                if self.found[i].1.is_some() {
                    likely = block;
                    break;
                }
            }
        }
        Ok(())
    }

    /// The places in `found` that have no witness yet.
    fn unproved(&self) -> Vec<usize> {
        let all = 0..self.found.len();
        all.filter(|&i| self.found[i].1.is_none()).collect()
    }

    /// Tries a method on each open target, in the ideal of `subset`, on a share of the budget.
    /// Higher powers are seldom needed, and get less.
    pub fn each(
        &mut self,
        subset: impl IntoIterator<Item = usize>,
        power: u32,
        budget: &Budget,
        method: impl Fn(&Self, &mut Ideal, usize, &Budget) -> Found,
    ) -> Result<(), Stop> {
        let open = self.unproved();
        if open.is_empty() {
            return Ok(());
        }
        let mut ideal = self.generators.ideal(subset);
        with_share(budget, SEARCH_PARTS * u64::from(power).pow(3), |budget| {
            for i in open {
                self.found[i].1 = method(self, &mut ideal, self.found[i].0, budget)?;
            }
            Ok(())
        })?;
        Ok(())
    }

    /// Decides the open targets by Gröbner bases. The inner error is a target that is nonzero at
    /// some root of the generators where each of the `lists` has a nonzero member.
    pub fn finish(
        self,
        lists: &[&[Polynomial]],
        budget: &Budget,
    ) -> Result<Result<Vec<Witness>, usize>, Stop> {
        let Equations {
            numerators, tower, ..
        } = self.generators;
        let generators = [&numerators[self.chosen.clone()], &tower.relations];
        for k in self.unproved().into_iter().map(|i| self.found[i].0) {
            let lists = [lists, &[slice::from_ref(&self.targets.numerators[k])]].concat();
            if has_point_outside(&generators, &lists, budget)? {
                return Ok(Err(k));
            }
        }
        let witness = |(_, found): (_, Option<_>)| found.unwrap_or(Witness::Groebner);
        Ok(Ok(self.found.into_iter().map(witness).collect()))
    }
}

type Found = Result<Option<Witness>, Stop>;
