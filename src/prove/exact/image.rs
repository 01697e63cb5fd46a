//! Ties exact solutions to rows. A solution of f is a root of g, so if it lies in a row's
//! uniqueness region, it is that row's root.

use super::Univariate;
use crate::algebra::Coefficient;
use crate::algebra::coefficient::{product_cost, to_biguint};
use crate::algebra::univariate::{Fractions, derivative};
use crate::arith::{Ball, Disc, Dyadic, Level, Mag, Multi, Size, elementary};
use crate::budget::{Budget, Stop};
use crate::prove::region::inside;
use crate::prove::roots::Roots;
use rayon::prelude::*;

const FIRST_BITS: u32 = 256;

/// Whether the point is proved to lie in the row's uniqueness region.
pub fn point_belongs(point: &Fractions, roots: &Roots, row: usize) -> bool {
    let (denominator, bits) = (
        to_biguint(&point.denominator).into(),
        roots.rows()[row].bits,
    );
    let discs = point.numerators.iter().map(|numerator| {
        let numerator = numerator.to_big();
        Disc::quotient(&numerator.re, &numerator.im, &denominator, bits + 64)
    });
    inside(discs, roots.root(row).uniqueness())
}

/// For each row, a disc that holds a root of q whose solution lies in the row's uniqueness region.
/// Each row comes with a guess at that root, which is good to `max_bits` at best.
pub fn locate(
    family: &Univariate,
    guesses: &[(usize, Dyadic)],
    roots: &Roots,
    max_bits: u32,
    budget: &Budget,
) -> Result<Option<Vec<(usize, Disc)>>, Stop> {
    let (mut open, mut located, mut bits) =
        (guesses.iter().collect::<Vec<_>>(), Vec::new(), FIRST_BITS);
    loop {
        let words = u64::from(bits / 64);
        let products = (open.len() * family.q.len() * (family.v.len() + 3)) as u64;
        budget.spend(products.saturating_mul(60 + 4 * product_cost(words, words)))?;
        let map = Map::new(family, Multi::new(bits));
        let place = |(row, guess): &&(usize, Dyadic)| {
            let root = map.root_near(guess);
            inside(map.image(&root), roots.root(*row).uniqueness())
                .then(|| (*row, root.disc(map.level, 0)))
        };
        let found: Vec<_> = open.par_iter().map(place).collect();
        let mut placed = found.iter().map(Option::is_some);
        open.retain(|_| placed.next() == Some(false));
        located.extend(found.into_iter().flatten());
        if open.is_empty() || bits >= max_bits {
            located.sort_unstable_by_key(|entry| entry.0);
            return Ok(open.is_empty().then_some(located));
        }
        bits *= 2;
    }
}

type Value = Ball<Multi>;

/// A description's polynomials, with their coefficients enclosed.
pub(super) struct Map {
    level: Multi,
    q: Vec<Value>,
    slope: Vec<Value>,
    v: Vec<Vec<Value>>,
    denominator: Value,
}

impl Map {
    pub fn new(family: &Univariate, level: Multi) -> Self {
        let ball = |c: &Coefficient| {
            let c = c.to_big();
            Ball::enclosing(level, &Disc::exact(Dyadic::new(c.re, c.im, 0)))
        };
        let balls = |polynomial: &Vec<Coefficient>| polynomial.iter().map(ball).collect();
        Self {
            level,
            q: balls(&family.q),
            slope: balls(&derivative(&family.q)),
            v: family.v.iter().map(balls).collect(),
            denominator: ball(&family.denominator.clone().into()),
        }
    }

    fn value(&self, polynomial: &[Value], t: &Value) -> Value {
        let level = self.level;
        let step = |sum: Value, c| sum.mul(level, t).add(level, c);
        polynomial.iter().rev().fold(Ball::integer(level, 0), step)
    }

    /// A ball that holds a root of q.
    pub fn root_near(&self, guess: &Dyadic) -> Value {
        let level = self.level;
        let centre = Ball::new(level, level.add(guess, &Dyadic::ZERO), Mag::ZERO);
        // q′/q is the sum of 1/(c − root) over the d roots, so one of them is within d·|q/q′| of c.
        // A slope that may be zero leaves no bound.
        let above = self.value(&self.q, &centre).upper();
        let below = self.value(&self.slope, &centre).lower(level);
        centre.widened(above.scaled(self.slope.len() as f64).over(below).up())
    }

    /// Discs that hold v/(denominator·q′) throughout the ball.
    pub fn image(&self, t: &Value) -> Vec<Disc> {
        let level = self.level;
        let below = self.value(&self.slope, t).mul(level, &self.denominator);
        let reciprocal = elementary::reciprocal(level, &below);
        let coordinate = |v: &Vec<Value>| self.value(v, t).mul(level, &reciprocal).disc(level, 0);
        self.v.iter().map(coordinate).collect()
    }
}
