//! The exact solutions that are known so far, and the points at which none was found.

use super::family::Family;
use super::solution::{Solution, is_same};
use super::{Goal, Trouble};
use crate::algebra::Polynomial;
use crate::arith::{Dyadic, Mag, Size};
use crate::budget::{Budget, Stop};
use crate::prove::approx::deflation::{Refiner, gap, is_within};
use crate::prove::exact::single::{Rationalised, seems_root};
use crate::prove::exact::{Description, FIRST_BITS, precisions};
use crate::prove::region::apart;
use polycert_adapters::System;

pub struct Catalogue<'a> {
    system: &'a Rationalised,
    goal: Goal<'a>,
    pub is_square: bool,
    /// Each expression that is a polynomial over the constants of f.
    expressions: Vec<Option<Polynomial>>,
    families: Vec<Family>,
    /// Their enclosures are disjoint.
    pub solutions: Vec<Solution>,
    failures: Vec<Failure>,
}

/// A refined point at which the work has failed.
struct Failure {
    point: Vec<Dyadic>,
    trouble: Trouble,
    /// The [`gap`] within which deflation would lead there again.
    reach: f64,
}

impl<'a> Catalogue<'a> {
    pub fn new(f: &System, system: &'a Rationalised, goal: Goal<'a>, budget: &Budget) -> Self {
        let expressions =
            (goal.expressions).map(|tape| system.polynomials(f, tape.system(), budget));
        Self {
            system,
            goal,
            is_square: f.equations().len() == f.variables().len(),
            expressions: expressions.unwrap_or_default(),
            families: Vec::new(),
            solutions: Vec::new(),
            failures: Vec::new(),
        }
    }

    /// The nearest solution, and its [`gap`] from the point.
    pub fn nearest(&self, point: &[Dyadic], budget: &Budget) -> Result<Option<(usize, f64)>, Stop> {
        budget.spend((8 * self.solutions.len() * point.len()) as u64)?;
        let gaps = self.solutions.iter().map(|known| gap(&known.near, point));
        Ok(gaps.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)))
    }

    /// Whether another solution is less than half as far from the point as this one is. A [`gap`]
    /// would hide a difference in a large coordinate behind an error in a small one.
    pub fn has_nearer(
        &self,
        index: usize,
        point: &[Dyadic],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        budget.spend((8 * self.solutions.len() * point.len()) as u64)?;
        let distance = |known: &Solution| {
            let each = known.near.iter().zip(point);
            (each.map(|(a, b)| a.sub(b).modulus())).fold(Mag::ZERO, Mag::at_least)
        };
        let half = distance(&self.solutions[index]).scaled(0.5);
        Ok((self.solutions.iter()).any(|known| distance(known).is_below(half)))
    }

    /// Fails as before, if the work has failed at this point.
    pub fn recall(&self, point: &[Dyadic], budget: &Budget) -> Result<(), Trouble> {
        budget.spend(12 * self.failures.len() as u64)?;
        let is_here = |known: &&Failure| is_within(&known.point, point, known.reach);
        (self.failures.iter().find(is_here)).map_or(Ok(()), |known| Err(known.trouble))
    }

    /// Whether deflation has led to a point that turned out to lie on a curve.
    pub fn has_met_component(&self) -> bool {
        (self.failures.iter()).any(|known| matches!(known.trouble, Trouble::Component(_)))
    }

    /// Notes that the work has failed at a point, and will within `reach` of it.
    pub fn fail(&mut self, point: &[Dyadic], reach: f64, trouble: Trouble) -> Trouble {
        self.failures.push(Failure {
            point: point.to_vec(),
            trouble,
            reach,
        });
        trouble
    }

    /// The solution at the point that deflation has led to with this blur, or `None` if it seems to be none.
    pub fn settle(
        &mut self,
        at: &mut Refiner,
        blur: f64,
        budget: &Budget,
    ) -> Result<Option<usize>, Trouble> {
        if let Some(index) = (self.solutions.iter()).position(|known| is_same(&known.near, at)) {
            return Ok(Some(index));
        }
        self.recall(at.point(), budget)?;
        let settled = self.describe(at, budget);
        settled.map_err(|trouble| self.fail(at.point(), blur - 4.0, trouble))
    }

    fn describe(&mut self, at: &mut Refiner, budget: &Budget) -> Result<Option<usize>, Trouble> {
        for bits in precisions(self.goal.exact_bits) {
            if !at.refine(bits, budget)? || !at.seems_to_solve(budget)? {
                return Ok(None);
            }
            for family in 0..self.families.len() {
                if seems_root(&self.families[family].description, at)
                    && let Some(index) = self.locate(family, at, budget)?
                {
                    return Ok(Some(index));
                }
            }
            if bits == FIRST_BITS
                && at.depth > 0
                && let Some(dimension) = at.component(budget)?
            {
                return Err(Trouble::Component(dimension));
            }
            let Some(description) = self.system.guess(at, budget)? else {
                continue;
            };
            match Family::prove(self.system, description, &self.expressions, budget)? {
                // A square system's simple roots are all left to one test.
                Some(family) if family.multiplicity == 1 && self.is_square => return Ok(None),
                Some(family) => self.families.push(family),
                None => continue,
            }
            match self.locate(self.families.len() - 1, at, budget)? {
                None => self.families.pop(),
                found => return Ok(found),
            };
        }
        Err(Trouble::NoDescription {
            bits: self.goal.exact_bits,
        })
    }

    /// The family's solution at the refiner's point. If its enclosure meets that of a known
    /// solution, then it is taken for that one.
    fn locate(
        &mut self,
        family: usize,
        at: &Refiner,
        budget: &Budget,
    ) -> Result<Option<usize>, Stop> {
        let found = Solution::enclose(self.system, &self.families, family, at, self.goal, budget)?;
        let Some(found) = found else {
            return Ok(None);
        };
        let meets = |known: &Solution| {
            !apart(
                known.enclosure.iter().cloned(),
                found.enclosure.iter().cloned(),
            )
        };
        let known = self.solutions.iter().position(meets);
        self.solutions.extend(known.is_none().then_some(found));
        Ok(Some(known.unwrap_or(self.solutions.len() - 1)))
    }

    /// The exact solutions that have a row.
    pub fn description(&self) -> Description {
        let mut description = Description {
            constants: self.system.constants(),
            ..Description::default()
        };
        let mut families = Vec::from_iter(self.families.iter().map(|f| f.description.clone()));
        for solution in &self.solutions {
            let root = solution.first_row.map(|row| (row, solution.root.clone()));
            families[solution.family].roots.extend(root);
        }
        for mut family in families
            .into_iter()
            .filter(|family| !family.roots.is_empty())
        {
            family.roots.sort_by_key(|entry| entry.0);
            match family
                .rational()
                .filter(|_| description.constants.is_empty())
            {
                Some(point) => description.rational.push((family.roots[0].0, point)),
                None => description.families.push(family),
            }
        }
        description
    }
}
