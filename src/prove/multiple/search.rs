//! Takes rows one after another, and finds the solution that each belongs to.

use super::catalogue::Catalogue;
use super::cluster::{blurred, is_new};
use super::solution::{Solution, distance_within, is_same};
use super::surroundings::{FINEST, View};
use super::{Goal, Trouble};
use crate::algebra::share::with_share;
use crate::arith::{Disc, Dyadic, Mag};
use crate::budget::{Budget, Stop};
use crate::prove::Settings;
use crate::prove::approx::deflation::{Limit, MAX_DEPTH, Refiner, gap};
use crate::prove::exact::Description;
use crate::prove::exact::single::Rationalised;
use num_complex::Complex;
use polycert_adapters::{Real, System};
use std::collections::VecDeque;

/// The base-2 logarithms of the errors that a listed point is taken to have, the likeliest first.
const BLURS: [f64; 7] = [-11.0, -17.0, -24.0, -6.0, -32.0, -44.0, -64.0];
/// Further ones, for a point whose residual allows them.
const FINE_BLURS: [f64; 2] = [-100.0, FINEST];
/// A row within this [`gap`] of one that seems to lie on a curve is taken to lie on it too.
const REPEAT: f64 = -20.0;
/// A wrong blur may lead to ever more derivatives, so each is tried with so many before any gets more.
const FIRST_DEPTH: usize = 2;
/// How often deflation starts again from where Newton's method has crept to.
const RESTARTS: usize = 3;
/// A row may spend one part in so many of what is left of the budget. Each that runs out makes the
/// parts smaller, so that a few hard rows leave work for many easy ones.
const SHARES: [u64; 5] = [3, 8, 24, 64, 200];
/// A part has at least so many steps, or all that are left, since fewer would be spent in vain.
const LEAST_SHARE: u64 = Budget::UNIT / 50;

/// What is near a row.
pub enum Found {
    /// This one of [`Search::solutions`], at most so far away.
    Solution(usize, Mag),
    /// About a simple root of a square system.
    Simple {
        root: Vec<Dyadic>,
        /// Whether it seems to be none of [`Search::taken`].
        is_new: bool,
    },
}

/// All the rows share one budget.
pub struct Search<'a> {
    system: &'a Rationalised,
    settings: Settings,
    known: Catalogue<'a>,
    /// The simple roots that have a row already. They only steer the choice within a cluster.
    pub taken: Vec<Vec<Disc>>,
    /// How many rows have spent their share in vain.
    exhausted: usize,
}

struct Row<'a> {
    number: usize,
    listed: &'a [Complex<Real>],
    /// About the listed point, with the algebraic constants.
    start: Vec<Dyadic>,
}

/// One deflation.
struct Attempt {
    start: Vec<Dyadic>,
    blur: f64,
    max_depth: usize,
}

/// What the attempts for a row have met, short of an exact solution.
struct Leads<'a> {
    trouble: Trouble,
    /// Simple roots within the tolerance, each with its bits.
    simple: Vec<(Vec<Dyadic>, u32)>,
    /// Points at which there nearly is a multiple solution.
    centres: Vec<Refiner<'a>>,
}

impl<'a> Search<'a> {
    pub fn new(f: &System, system: &'a Rationalised, goal: Goal<'a>, budget: &Budget) -> Self {
        Self {
            system,
            settings: goal.settings,
            known: Catalogue::new(f, system, goal, budget),
            taken: Vec::new(),
            exhausted: 0,
        }
    }

    /// Their enclosures are disjoint.
    pub fn solutions(&self) -> &[Solution] {
        &self.known.solutions
    }

    /// The exact solutions that have a row.
    pub fn description(&self) -> Description {
        self.known.description()
    }

    /// The point must be finite.
    pub fn examine(
        &mut self,
        number: usize,
        listed: &[Complex<Real>],
        budget: &Budget,
    ) -> Result<Found, Trouble> {
        budget.spend(100 * listed.len() as u64)?;
        let row = Row {
            number,
            listed,
            start: (self.system).extended(listed.iter().map(|z| Disc::listed(z, 256))),
        };
        let parts = SHARES[self.exhausted.min(SHARES.len() - 1)];
        let parts = (budget.remaining() / LEAST_SHARE).clamp(1, parts);
        let found = with_share(budget, parts, |own| {
            let (share, found) = (own.remaining(), self.find(&row, own));
            self.exhausted += usize::from(found.is_err() && own.remaining() < share / 4);
            Ok(found)
        });
        found?.ok_or(Stop::OutOfBudget)?
    }

    fn find(&mut self, row: &Row, budget: &Budget) -> Result<Found, Trouble> {
        let mut leads = Leads {
            trouble: Trouble::Lost,
            simple: Vec::new(),
            centres: Vec::new(),
        };
        // A solver lists a solution once for each path, so most rows need no deflation of their own.
        if let Some((index, gap)) = self.known.nearest(&row.start, budget)?
            && (self.solutions()[index].surroundings.covers(gap)
                || self.distance(row, index).is_ok())
        {
            if self.belongs(row, index, budget)? {
                return self.assign(row, index);
            }
            leads.trouble = Trouble::Crowded;
        }
        self.known.recall(&row.start, budget)?;
        // Where curves cross once, they tend to cross often.
        let component = |own: &Budget| self.system.deflator.component(&row.start, own);
        if self.known.has_met_component()
            && let Some(Some(dimension)) = with_share(budget, 2, component)?
        {
            return Err((self.known).fail(&row.start, REPEAT, Trouble::Component(dimension)));
        }
        match self.deflate(row, &mut leads, budget)? {
            Some(index) => self.assign(row, index),
            None => self.simple_root(row, leads, budget),
        }
    }

    fn distance(&self, row: &Row, index: usize) -> Result<Mag, Trouble> {
        let enclosure = &self.solutions()[index].enclosure;
        distance_within(row.listed, enclosure, self.settings).map_err(Trouble::outside)
    }

    fn assign(&mut self, row: &Row, index: usize) -> Result<Found, Trouble> {
        let distance = self.distance(row, index)?;
        let solution = &mut self.known.solutions[index];
        if solution.first_row.is_none() {
            solution.first_row = Some(row.number);
            (self.taken).extend((solution.multiplicity == 1).then(|| solution.enclosure.clone()));
        }
        Ok(Found::Solution(index, distance))
    }

    /// A row that cannot tell a solution from its neighbours may have it, but repeats no other row.
    fn belongs(&mut self, row: &Row, index: usize, budget: &Budget) -> Result<bool, Stop> {
        let solution = &mut self.known.solutions[index];
        let place = (&self.system.deflator, &solution.near[..]);
        let view = (solution.surroundings).view(gap(&solution.near, &row.start), place, budget)?;
        Ok(view == View::Alone || (view == View::Merged && solution.first_row.is_none()))
    }

    /// Deflates for one guess at the point's error after another, until that gives the row a solution.
    fn deflate(
        &mut self,
        row: &Row,
        leads: &mut Leads<'a>,
        budget: &Budget,
    ) -> Result<Option<usize>, Trouble> {
        let deflator = &self.system.deflator;
        let residual = deflator.residual(&row.start, 256, budget)?;
        let fine = FINE_BLURS.into_iter().filter(|&blur| residual < blur);
        let mut attempts = VecDeque::from_iter(BLURS.into_iter().chain(fine).map(|blur| Attempt {
            start: row.start.clone(),
            blur,
            max_depth: FIRST_DEPTH,
        }));
        let (mut restart, mut restarts) = (None, 0..RESTARTS);
        while let Some(attempt) =
            (attempts.pop_front()).or_else(|| restarts.next().and(restart.take()))
        {
            let (blur, max_depth) = (attempt.blur, attempt.max_depth);
            let limit = |own: &Budget| deflator.limit(&attempt.start, blur, max_depth, own);
            match with_share(budget, 2, limit)? {
                None => (leads.trouble, restarts) = (Stop::OutOfBudget.into(), 0..0),
                Some(Limit::Component(dimension)) => return Err(Trouble::Component(dimension)),
                Some(Limit::Deeper) if max_depth < MAX_DEPTH => attempts.push_back(Attempt {
                    max_depth: MAX_DEPTH,
                    ..attempt
                }),
                Some(Limit::Deeper | Limit::Lost) => {}
                Some(Limit::Slow(start, step)) => {
                    restart = Some(Attempt {
                        start,
                        blur: (step + 1.0).max(FINEST),
                        max_depth: MAX_DEPTH,
                    });
                }
                Some(Limit::Point(refiner)) => {
                    if let Some(index) = self.follow(row, refiner, blur, leads, budget)? {
                        return Ok(Some(index));
                    }
                }
            }
            // A simple root that has a row already may be one of a large cluster.
            if let Some((root, bits)) = leads.simple.last() {
                if is_new(root, *bits, &self.taken) {
                    break;
                }
                attempts.retain(|attempt| attempt.max_depth == MAX_DEPTH);
                restarts = 0..0;
            }
        }
        Ok(None)
    }

    /// The solution at the refiner's point, if there is one and the row belongs to it.
    fn follow(
        &mut self,
        row: &Row,
        mut at: Refiner<'a>,
        blur: f64,
        leads: &mut Leads<'a>,
        budget: &Budget,
    ) -> Result<Option<usize>, Trouble> {
        let is_seen = |other: &Refiner| other.depth == at.depth && is_same(at.point(), other);
        if leads.centres.iter().any(is_seen) {
            return Ok(None);
        }
        let point = &at.point()[..row.listed.len()];
        if let Err(obstacle) = distance_within(row.listed, &blurred(point, at.bits), self.settings)
        {
            if leads.trouble == Trouble::Lost && at.seems_to_solve(budget)? {
                leads.trouble = Trouble::outside(obstacle);
            }
        } else if at.depth == 0 && self.known.is_square {
            leads.simple.push((point.to_vec(), at.bits));
        } else if let Some(index) = self.known.settle(&mut at, blur, budget)? {
            // Deflation may have led past the row's own solution.
            let has_strayed = self.solutions()[index].first_row.is_some()
                && self.known.has_nearer(index, &row.start, budget)?;
            let solution = &mut self.known.solutions[index];
            let place = (&self.system.deflator, &solution.near[..]);
            if !has_strayed
                && ((solution.surroundings).explains(at.nullity, blur, place, budget)?
                    || self.belongs(row, index, budget)?)
            {
                return Ok(Some(index));
            }
            leads.trouble = Trouble::Crowded;
        } else {
            leads.centres.push(at);
        }
        Ok(None)
    }

    /// The nearest simple root that no earlier row has, or else the nearest.
    fn simple_root(
        &mut self,
        row: &Row,
        mut leads: Leads<'a>,
        budget: &Budget,
    ) -> Result<Found, Trouble> {
        let (mut simple, n) = (std::mem::take(&mut leads.simple), row.listed.len());
        budget.spend((8 * self.taken.len() * n) as u64)?;
        let is_taken = |(root, bits): &(Vec<Dyadic>, u32)| !is_new(&root[..n], *bits, &self.taken);
        for centre in &leads.centres {
            if simple.iter().all(is_taken) {
                for (root, bits) in centre.cluster(budget)? {
                    let near =
                        distance_within(row.listed, &blurred(&root[..n], bits), self.settings);
                    simple.extend(near.is_ok().then_some((root, bits)));
                }
            }
        }
        let ranked =
            (simple.into_iter()).map(|root| (is_taken(&root), gap(&root.0, &row.start), root));
        let best = ranked.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (is_taken, _, (mut root, bits)) = best.ok_or(leads.trouble)?;
        if self.known.is_square {
            root.truncate(n);
            self.taken.push(blurred(&root, bits));
            let is_new = !is_taken;
            return Ok(Found::Simple { root, is_new });
        }
        // No square test applies, so the root is proved as a multiple one is.
        let Limit::Point(at) = self.system.deflator.limit(&root, FINEST, 0, budget)? else {
            return Err(Trouble::Cluster);
        };
        match self.follow(row, at, FINEST, &mut leads, budget)? {
            Some(index) if is_taken || self.solutions()[index].first_row.is_none() => {
                self.assign(row, index)
            }
            _ => Err(Trouble::Cluster),
        }
    }
}
