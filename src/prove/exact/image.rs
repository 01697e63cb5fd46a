//! Ties exact solutions to rows. A solution of f is a root of g, so if it lies in a row's
//! uniqueness region, it is that row's root.

use super::Univariate;
use crate::algebra::Coefficient;
use crate::algebra::coefficient::to_biguint;
use crate::algebra::univariate::{Fractions, derivative};
use crate::arith::{Ball, Combination, Disc, Dyadic, Level, Mag, Multi, Size, elementary};
use crate::budget::{Budget, Stop};
use crate::prove::approx::rounded_product_cost;
use crate::prove::region::{Region, inside};
use crate::prove::roots::Roots;
use rayon::prelude::*;

const FIRST_BITS: u32 = 128;
/// Roots are located and paid for in batches of this many.
const BATCH: usize = 32;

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

/// A guess at the root of q that belongs to a row.
pub struct Guess {
    pub row: usize,
    /// The row that the conjugate root should belong to.
    pub partner: Option<usize>,
    pub root: Dyadic,
}

/// For each row, a disc that holds a root of q whose solution lies in the row's uniqueness region.
/// The guesses are good to `max_bits` at best.
pub fn locate(
    family: &Univariate,
    guesses: &[Guess],
    roots: &Roots,
    max_bits: u32,
    budget: &Budget,
) -> Result<Option<Vec<(usize, Disc)>>, Stop> {
    let real = (family.v.iter().flatten().chain(&family.q)).all(Coefficient::is_real);
    let (mut open, mut located, mut bits) = (Vec::from_iter(guesses), Vec::new(), FIRST_BITS);
    while !open.is_empty() {
        // Cancellation costs a root about as many bits as it then costs the root's image.
        let [long, short] = [2 * bits, bits].map(|bits| Map::new(family, Multi::new(bits)));
        let mut failed = Vec::new();
        let place = |guess: &&Guess| {
            let root = long.root_near(&guess.root);
            let (image, root) = (short.image(&root), root.disc(long.level, 0));
            // A real description takes the conjugate root to the conjugate solution.
            let mirrored =
                |row| real && inside(image.iter().map(Disc::conj), roots.root(row).uniqueness());
            let partner = guess.partner.map(|row| (row, root.conj()));
            (guess.partner.is_none_or(mirrored)
                && inside(image, roots.root(guess.row).uniqueness()))
            .then_some([Some((guess.row, root)), partner])
        };
        let cost = |polynomials: usize, bits: u32| {
            let term = 12 + (3 - u64::from(real)) * rounded_product_cost(bits, bits);
            (polynomials * family.q.len()) as u64 * term
        };
        let each = cost(3, 2 * bits) + cost(family.v.len() + 3, bits);
        for batch in open.chunks(BATCH) {
            budget.spend(each.saturating_mul(batch.len() as u64))?;
            let found: Vec<_> = batch.par_iter().map(place).collect();
            failed.extend(
                batch
                    .iter()
                    .zip(&found)
                    .filter(|pair| pair.1.is_none())
                    .map(|pair| *pair.0),
            );
            located.extend(found.into_iter().flatten().flatten().flatten());
        }
        if !failed.is_empty() && bits >= max_bits {
            return Ok(None);
        }
        (open, bits) = (failed, 2 * bits);
    }
    located.sort_unstable_by_key(|entry| entry.0);
    Ok(Some(located))
}

type Value = Ball<Multi>;

/// A description's polynomials, with their coefficients as a [`Combination`] takes them.
pub(super) struct Map {
    level: Multi,
    q: Vec<Disc>,
    slope: Vec<Disc>,
    v: Vec<Vec<Disc>>,
    denominator: Value,
}

impl Map {
    /// No v is longer than q.
    pub fn new(family: &Univariate, level: Multi) -> Self {
        let exact = |c: &Coefficient| Disc::exact(Dyadic::of(c));
        let coefficient = |c: &Coefficient| Combination::coefficient(level, &exact(c));
        let rounded = |polynomial: &Vec<Coefficient>| polynomial.iter().map(coefficient).collect();
        Self {
            level,
            q: rounded(&family.q),
            slope: rounded(&derivative(&family.q)),
            v: family.v.iter().map(rounded).collect(),
            denominator: Ball::enclosing(level, &exact(&family.denominator.clone().into())),
        }
    }

    /// 1, t, t², …, as many as q has coefficients. All the polynomials share them.
    fn powers(&self, t: &Value) -> Vec<Value> {
        let next = |power: &Value| Some(power.mul(self.level, t));
        let powers = std::iter::successors(Some(Ball::integer(self.level, 1)), next);
        powers.take(self.q.len()).collect()
    }

    fn value(&self, polynomial: &[Disc], powers: &[Value]) -> Value {
        let terms = polynomial.iter().zip(&powers[..polynomial.len()]);
        Combination::sum(self.level, terms, false)
    }

    /// A ball that holds a root of q.
    pub fn root_near(&self, guess: &Dyadic) -> Value {
        let level = self.level;
        let centre = Ball::new(level, level.add(guess, &Dyadic::ZERO), Mag::ZERO);
        // q′/q is the sum of 1/(c − root) over the d roots, so one of them is within d·|q/q′| of c.
        // A slope that may be zero leaves no bound.
        let powers = self.powers(&centre);
        let above = self.value(&self.q, &powers).upper();
        let below = self.value(&self.slope, &powers).lower(level);
        centre.widened(above.scaled(self.slope.len() as f64).over(below).up())
    }

    /// Discs that hold v/(denominator·q′) throughout the ball.
    pub fn image(&self, t: &Value) -> Vec<Disc> {
        let (level, powers) = (self.level, self.powers(t));
        let below = self
            .value(&self.slope, &powers)
            .mul(level, &self.denominator);
        let reciprocal = elementary::reciprocal(level, &below);
        let coordinate = |v: &Vec<Disc>| match reciprocal.rad().is_known() {
            true => self
                .value(v, &powers)
                .mul(level, &reciprocal)
                .disc(level, 0),
            false => Disc::UNKNOWN,
        };
        self.v.iter().map(coordinate).collect()
    }
}
