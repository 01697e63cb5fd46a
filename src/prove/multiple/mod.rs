//! `multiple`: isolated solutions of any multiplicity.
//!
//! A point is refined by deflation and guessed exactly, neither of which is trusted. The proof is
//! [`DualSpace`], which shows that each point of the guessed family is an isolated solution of one
//! multiplicity, and [`Rationalised::enclose`], which encloses one of them. Where the singular point
//! turns out to be a cluster of simple roots, they are only found here: a square test proves them.

mod solution;

pub use solution::{Solution, distance_within};

use super::approx::deflation::{Limit, Refiner, gap};
use super::exact::single::{Rationalised, seems_root};
use super::exact::{Description, FIRST_BITS, Univariate, precisions};
use super::region::apart;
use super::{Obstacle, Settings};
use crate::algebra::bounds::bezout_expanded;
use crate::algebra::field::{Failure, Field};
use crate::algebra::local::DualSpace;
use crate::algebra::{Halt, Polynomial};
use crate::arith::{Disc, Dyadic, Mag, Size};
use crate::budget::{Budget, Observer, Quiet, Stop};
use crate::poly::Tape;
use num_complex::Complex;
use polycert_adapters::{Real, System};

/// The base-2 logarithms of the errors that a listed point is taken to have, the likeliest first.
const BLURS: [f64; 7] = [-11.0, -17.0, -24.0, -6.0, -32.0, -44.0, -64.0];
/// Refined points that agree to so many bits are taken for one.
const SAME: f64 = -100.0;
/// The highest order of a local dual space.
const MAX_ORDER: usize = 128;
/// A row may spend one part in so many of what is left of the budget. Each that runs out makes the
/// parts smaller, so that a few hard rows leave work for many easy ones.
const SHARES: [u64; 5] = [3, 8, 24, 64, 200];

/// Why `multiple` proves nothing of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trouble {
    /// It was left to another algorithm.
    Skipped,
    /// It seems to lie on a set of solutions of this dimension.
    Component(usize),
    /// Deflation leads to no solution.
    Lost,
    /// Deflation leads to a solution that is not within the tolerance.
    TooFar,
    /// It seems to be near simple roots, which the square test does not isolate.
    Cluster,
    /// As [`Obstacle::OffScale`].
    OffScale(u32),
    NoDescription {
        bits: u32,
    },
    Halted(Halt),
}

impl From<Stop> for Trouble {
    fn from(stop: Stop) -> Self {
        Self::Halted(stop.into())
    }
}

impl Trouble {
    fn outside(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::OffScale(k) => Self::OffScale(k),
            _ => Self::TooFar,
        }
    }
}

/// What is near a row.
pub enum Found {
    /// This one of [`Search::solutions`], at most so far away.
    Solution(usize, Mag),
    /// About a simple root of a square system, with the bits that tell it from its neighbours.
    Simple {
        root: Vec<Dyadic>,
        bits: u32,
        /// Whether it seems to be none of [`Search::taken`].
        is_new: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub settings: Settings,
    /// The highest precision at which a description is sought.
    pub exact_bits: u32,
    /// The least accuracy of each nonzero coordinate of a solution, relative to itself.
    pub accuracy: u32,
    /// Polynomials whose signs are wanted.
    pub expressions: Option<&'a Tape>,
    pub observer: &'a dyn Observer,
}

/// A family of isolated solutions.
struct Family {
    description: Univariate,
    multiplicity: usize,
    /// Whether each coordinate of f, and then each expression, is proved 0 at all of them.
    zeros: Vec<bool>,
}

/// Takes rows one after another. All of them share one budget.
pub struct Search<'a> {
    system: &'a Rationalised,
    goal: Goal<'a>,
    is_square: bool,
    further: Vec<Dyadic>,
    /// Each expression that is a polynomial over the constants of f.
    expressions: Vec<Option<Polynomial>>,
    families: Vec<Family>,
    /// Their enclosures are disjoint.
    pub solutions: Vec<Solution>,
    /// The simple roots that have a row already. They only steer the choice within a cluster.
    pub taken: Vec<Vec<Disc>>,
    /// Refined points at which the work has failed before.
    failed: Vec<(Vec<Dyadic>, Trouble)>,
    /// How many rows have spent their share in vain.
    exhausted: usize,
}

impl<'a> Search<'a> {
    pub fn new(f: &System, system: &'a Rationalised, goal: Goal<'a>, budget: &Budget) -> Self {
        let expressions = goal
            .expressions
            .map(|tape| system.polynomials(f, tape.system(), budget));
        Self {
            system,
            goal,
            is_square: f.equations().len() == f.variables().len(),
            further: system.further_coordinates(),
            expressions: expressions.unwrap_or_default(),
            families: Vec::new(),
            solutions: Vec::new(),
            taken: Vec::new(),
            failed: Vec::new(),
            exhausted: 0,
        }
    }

    /// The point must be finite.
    pub fn examine(
        &mut self,
        row: usize,
        listed: &[Complex<Real>],
        budget: &Budget,
    ) -> Result<Found, Trouble> {
        let parts = SHARES[self.exhausted.min(SHARES.len() - 1)];
        let found = with_share(budget, parts, self.goal.observer, |own| {
            let (share, found) = (own.remaining(), self.examine_within(row, listed, own));
            self.exhausted += usize::from(found.is_err() && own.remaining() < share / 4);
            found
        })?;
        if let Ok(Found::Simple { root, bits, .. }) = &found {
            self.taken.push(blurred(root, *bits));
        }
        found
    }

    fn examine_within(
        &mut self,
        row: usize,
        listed: &[Complex<Real>],
        budget: &Budget,
    ) -> Result<Found, Trouble> {
        let centres = listed.iter().map(|z| Disc::listed(z, 256).centre);
        let start = Vec::from_iter(centres.chain(self.further.iter().cloned()));
        budget.spend((self.solutions.len() + self.taken.len()) as u64 * 8 * listed.len() as u64)?;
        let nearest = self.nearest(listed, &start);
        // A solver lists a solution once for each path, each time about as roughly.
        if let Some((index, distance)) = nearest
            && distance.is_below(self.solutions[index].reach.scaled(4.0))
        {
            return Ok(self.assign(index, row, distance));
        }
        match self.deflate(row, listed, &start, budget) {
            Err(trouble @ (Trouble::Lost | Trouble::TooFar)) => {
                let (index, distance) = nearest.ok_or(trouble)?;
                Ok(self.assign(index, row, distance))
            }
            found => found,
        }
    }

    /// The nearest multiple solution that is known, if it is within the tolerance.
    fn nearest(&self, listed: &[Complex<Real>], start: &[Dyadic]) -> Option<(usize, Mag)> {
        let solutions = self.solutions.iter().enumerate();
        let gaps = solutions.map(|(index, solution)| (index, gap(&solution.near, start)));
        let (index, _) = gaps.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let solution = &self.solutions[index];
        let distance = distance_within(listed, &solution.enclosure, self.goal.settings).ok()?;
        (solution.multiplicity > 1).then_some((index, distance))
    }

    fn assign(&mut self, index: usize, row: usize, distance: Mag) -> Found {
        self.solutions[index].first_row.get_or_insert(row);
        Found::Solution(index, distance)
    }

    /// Deflates for one guess at the point's error after another.
    fn deflate(
        &mut self,
        row: usize,
        listed: &[Complex<Real>],
        start: &[Dyadic],
        budget: &Budget,
    ) -> Result<Found, Trouble> {
        let (system, n) = (self.system, listed.len());
        let (mut trouble, mut simple, mut centres) = (Trouble::Lost, Vec::new(), Vec::new());
        for blur in BLURS {
            // A wrong guess may lead to ever more derivatives.
            let limit = |own: &Budget| system.deflator.limit(start, blur, own);
            let mut refiner = match with_share(budget, 2, self.goal.observer, limit)? {
                Ok(Limit::Component(dimension)) => return Err(Trouble::Component(dimension)),
                Ok(Limit::Lost) => continue,
                Ok(Limit::Point(refiner)) => refiner,
                Err(stop) => {
                    trouble = stop.into();
                    continue;
                }
            };
            let is_seen =
                |other: &Refiner| other.depth == refiner.depth && is_same(other.point(), &refiner);
            if centres.iter().any(is_seen) {
                continue;
            }
            let rough = blurred(&refiner.point()[..n], refiner.bits);
            if let Err(obstacle) = distance_within(listed, &rough, self.goal.settings) {
                if refiner.seems_to_solve(budget)? {
                    trouble = Trouble::outside(obstacle);
                }
            } else if refiner.depth == 0 && self.is_square {
                simple.push((refiner.point()[..n].to_vec(), refiner.bits));
                break;
            } else if let Some(index) = self.settle(&mut refiner, budget)? {
                let solution = &mut self.solutions[index];
                let distance = distance_within(listed, &solution.enclosure, self.goal.settings);
                let distance = distance.map_err(Trouble::outside)?;
                solution.reach = solution.reach.at_least(distance);
                return Ok(self.assign(index, row, distance));
            } else {
                centres.push(refiner);
            }
        }
        let is_taken = |(root, bits): &(Vec<Dyadic>, u32)| {
            let root = blurred(root, *bits);
            (self.taken.iter()).any(|other| !apart(other.iter().cloned(), root.iter().cloned()))
        };
        for centre in centres.iter().filter(|_| self.is_square) {
            if simple.iter().all(is_taken) {
                for (mut root, bits) in centre.cluster(budget)? {
                    root.truncate(n);
                    let near = distance_within(listed, &blurred(&root, bits), self.goal.settings);
                    simple.extend(near.is_ok().then_some((root, bits)));
                }
            }
        }
        let rank = |root: &(Vec<Dyadic>, u32)| (is_taken(root), gap(&root.0, start));
        let best = simple.into_iter().min_by(|a, b| {
            let (a, b) = (rank(a), rank(b));
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        let best = best.ok_or(trouble)?;
        Ok(Found::Simple {
            is_new: !is_taken(&best),
            root: best.0,
            bits: best.1,
        })
    }

    /// The solution at the refiner's point, or `None` if it seems to be none.
    fn settle(&mut self, refiner: &mut Refiner, budget: &Budget) -> Result<Option<usize>, Trouble> {
        if let Some(index) = (self.solutions.iter()).position(|known| is_same(&known.near, refiner))
        {
            return Ok(Some(index));
        }
        if let Some(&(_, trouble)) = self.failed.iter().find(|known| is_same(&known.0, refiner)) {
            return Err(trouble);
        }
        let settled = self.describe(refiner, budget);
        if let Err(trouble) = settled {
            self.failed.push((refiner.point().to_vec(), trouble));
        }
        settled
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
            match self.prove(description, budget)? {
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

    /// `None` if the guess is wrong.
    fn prove(&self, description: Univariate, budget: &Budget) -> Result<Option<Family>, Trouble> {
        let (equations, mut growth) = (&self.system.equations, Vec::new());
        let bezout = bezout_expanded(equations, description.v.len());
        let mut attempt = || -> Result<_, Failure> {
            let field = Field::new(&description.q, budget)?;
            let point = field.point(&description.v, &description.common_denominator())?;
            let mut space = DualSpace::new(equations, &field, &point)?;
            while let new @ 1.. = space.grow()? {
                growth.push(new);
                if growth.len() == MAX_ORDER || bezout < space.dimension().into() {
                    return Ok(None);
                }
            }
            let coordinates = &point[..point.len() - self.further.len()];
            let mut zeros = Vec::from_iter(coordinates.iter().map(|x| x.is_zero()));
            for expression in &self.expressions {
                let value = expression.as_ref().map(|p| field.value(p, &point));
                zeros.push(value.transpose()?.is_some_and(|value| value.is_zero()));
            }
            Ok(Some((space.dimension(), zeros)))
        };
        match attempt() {
            Ok(Some((multiplicity, zeros))) => Ok(Some(Family {
                description,
                multiplicity,
                zeros,
            })),
            Ok(None) => Err(Trouble::Component(apparent_dimension(&growth))),
            Err(Failure::Stop(Stop::OutOfBudget)) if is_steady(&growth) => {
                Err(Trouble::Component(apparent_dimension(&growth)))
            }
            Err(Failure::Stop(stop)) => Err(stop.into()),
            Err(Failure::NotASolution | Failure::ZeroDivisor) => Ok(None),
        }
    }

    /// The family's solution at the refiner's point. If its enclosure meets that of a known
    /// solution, then that one is as good.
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
            match family.rational().filter(|_| self.further.is_empty()) {
                Some(point) => description.rational.push((family.roots[0].0, point)),
                None => description.families.push(family),
            }
        }
        description
    }
}

/// Runs `work` on one part in so many of what is left of a budget.
fn with_share<T>(
    budget: &Budget,
    parts: u64,
    observer: &dyn Observer,
    work: impl FnOnce(&Budget) -> T,
) -> Result<T, Stop> {
    let (share, quiet) = (budget.remaining() / parts, Quiet(observer));
    let own = Budget::new("", share, &quiet);
    let result = work(&own);
    budget.spend(share - own.remaining())?;
    match observer.cancelled() {
        true => Err(Stop::Cancelled),
        false => Ok(result),
    }
}

fn is_same(point: &[Dyadic], at: &Refiner) -> bool {
    gap(point, at.point()) < SAME
}

/// Discs that likely hold a point that was refined to `bits`.
fn blurred(point: &[Dyadic], bits: u32) -> Vec<Disc> {
    let disc = |x: &Dyadic| Disc {
        centre: x.clone(),
        radius: Mag::new(
            1.0,
            x.modulus().log2().max(0.0) as i64 + 16 - i64::from(bits),
        ),
    };
    point.iter().map(disc).collect()
}

/// Whether the later orders of a dual space have brought no fewer members each than the one before.
fn is_steady(growth: &[usize]) -> bool {
    growth.len() >= 12 && growth[growth.len() / 2..].is_sorted()
}

/// On a set of dimension d, the order k brings about k^(d − 1) members.
fn apparent_dimension(growth: &[usize]) -> usize {
    let (last, half) = (growth.len() - 1, growth.len() / 2);
    let rise = (growth[last] as f64 / growth[half] as f64).ln();
    1 + (rise / ((last + 2) as f64 / (half + 2) as f64).ln()).round() as usize
}
