//! Proofs that a polydisc holds exactly one zero of a map, or none.
//!
//! Both rest on g(y) − g(x) = J·(y − x), where J is the mean of the Jacobian from x to y.
//! Balls are convex, so those of the Jacobian over the polydisc hold that mean.

use super::ball::{Ball, dot};
use super::number::{Literal, balls};
use super::size::Size;
use super::{Checked, Fault, ensure, precision, product_cost};
use crate::budget::Budget;
use crate::certificate::Polydisc;

/// Products of numbers of this length need no allocation. It is enough for most Jacobians.
pub const SHORT_BITS: u32 = 62;

/// By rows.
pub type Matrix = Vec<Vec<Ball>>;

/// Polynomials, with enclosures over any polydisc.
pub trait Map {
    fn values(&self, point: &[Ball], bits: u32, budget: &Budget) -> Checked<Vec<Ball>>;
    fn jacobian(&self, point: &[Ball], bits: u32, budget: &Budget) -> Checked<Matrix>;
}

/// A polydisc of one radius, whose exact centre and radius are enclosed.
pub struct Region {
    pub centre: Vec<Ball>,
    /// At most the radius.
    pub inner: Size,
    /// At least the radius.
    pub outer: Size,
    pub bits: u32,
}

impl Region {
    pub fn parse(polydisc: &Polydisc, dimension: usize, budget: &Budget) -> Checked<Self> {
        ensure(
            polydisc.centre.len() == dimension,
            "the centre has the wrong length",
        )?;
        let bits = precision(polydisc.bits)?;
        let radius = Literal::parse(&polydisc.radius)?.ball(SHORT_BITS)?;
        ensure(radius.is_positive(), "the radius is not positive")?;
        Ok(Self {
            centre: balls(&polydisc.centre, bits, budget)?,
            inner: radius.lower(),
            outer: radius.upper(),
            bits,
        })
    }

    /// Balls that hold the polydisc.
    pub fn hull(&self) -> Vec<Ball> {
        let widened = |ball: &Ball| ball.clone().widened(self.outer);
        self.centre.iter().map(widened).collect()
    }

    /// Whether the polydisc holds every point of these balls.
    pub fn holds(&self, point: &[Ball]) -> bool {
        let mut pairs = self.centre.iter().zip(point);
        pairs.all(|(centre, z)| z.sub(centre, self.bits).upper() < self.inner)
    }

    /// Whether the polydisc is proved to hold exactly one zero of a square map, which is nonsingular.
    ///
    /// Let |Y·g(c)|ᵢ + r·Σₖ|I − Y·J|ᵢₖ < r for every i. Then z − Y·g(z) maps the polydisc into
    /// itself and contracts it, and Y and every J are invertible. Its one fixed point is the zero.
    pub fn isolates(&self, g: &impl Map, budget: &Budget) -> Checked<bool> {
        let (values, hull) = (g.values(&self.centre, self.bits, budget)?, self.hull());
        for bits in [SHORT_BITS, self.bits] {
            let (y, jacobian) = match linearise(g, &hull, bits, budget) {
                Ok((Some(y), jacobian)) => (y, jacobian),
                Ok((None, _)) | Err(Fault::False(_)) => continue,
                Err(fault) => return Err(fault),
            };
            let contracts = |(i, y): (usize, &Vec<Ball>)| {
                let mut defect = combination(y, &jacobian, bits);
                defect[i] = defect[i].sub(&Ball::ONE, bits);
                dot(y, &values, bits).upper().plus(self.reach(&defect)) < self.inner
            };
            if y.iter().enumerate().all(contracts) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For each equation, whether it is proved to have no zero on the polydisc: its ball excludes
    /// 0, or its value at the centre is more than its gradient can make up.
    pub fn nonzero(&self, f: &impl Map, budget: &Budget) -> Checked<Vec<bool>> {
        let hull = self.hull();
        let (over, values) = (
            f.values(&hull, self.bits, budget)?,
            f.values(&self.centre, self.bits, budget)?,
        );
        let jacobian = f.jacobian(&hull, self.bits, budget)?;
        let nonzero =
            |i: usize| over[i].excludes_zero() || self.reach(&jacobian[i]) < values[i].lower();
        Ok((0..values.len()).map(nonzero).collect())
    }

    /// Whether the polydisc is proved to hold no zero of a square map: some equation of g, or of
    /// Y·g, has none.
    pub fn excludes(&self, g: &impl Map, budget: &Budget) -> Checked<bool> {
        if self.nonzero(g, budget)?.contains(&true) {
            return Ok(true);
        }
        let (bits, values) = (self.bits, g.values(&self.centre, self.bits, budget)?);
        let (y, jacobian) = linearise(g, &self.hull(), bits, budget)?;
        let nonzero = |y: &Vec<Ball>| {
            self.reach(&combination(y, &jacobian, bits)) < dot(y, &values, bits).lower()
        };
        Ok(y.iter().flatten().any(nonzero))
    }

    /// At least |row·(z − c)| for every z of the polydisc.
    fn reach(&self, row: &[Ball]) -> Size {
        let sum = row
            .iter()
            .fold(Size::ZERO, |sum, entry| sum.plus(entry.upper()));
        sum.times(self.outer)
    }
}

/// The row y·J.
fn combination(y: &[Ball], jacobian: &Matrix, bits: u32) -> Vec<Ball> {
    let entry = |k: usize| dot(y, jacobian.iter().map(|row| &row[k]), bits);
    (0..y.len()).map(entry).collect()
}

/// An approximate inverse Y, if one is found, and the Jacobian of a square map. It pays for Y·J too.
pub fn linearise(
    g: &impl Map,
    point: &[Ball],
    bits: u32,
    budget: &Budget,
) -> Checked<(Option<Matrix>, Matrix)> {
    let jacobian = g.jacobian(point, bits, budget)?;
    let products = 2 * (jacobian.len() as u64).pow(3);
    budget.spend(products.saturating_mul(product_cost(bits.into(), bits.into())))?;
    Ok((approximate_inverse(&jacobian, bits), jacobian))
}

/// Gauss–Jordan elimination on the centres. It is not proved, and no proof depends on its accuracy.
fn approximate_inverse(matrix: &Matrix, bits: u32) -> Option<Matrix> {
    let centres = |row: &Vec<Ball>| row.iter().cloned().map(Ball::centre).collect();
    let mut rows: Matrix = matrix.iter().map(centres).collect();
    let mut swaps = Vec::new();
    for k in 0..rows.len() {
        let best = (k..rows.len()).max_by_key(|&i| rows[i][k].upper())?;
        rows.swap(k, best);
        swaps.push(best);
        let mut pivot = std::mem::take(&mut rows[k]);
        let scale = std::mem::replace(&mut pivot[k], Ball::ONE)
            .reciprocal(bits)?
            .centre();
        for entry in pivot.iter_mut().filter(|entry| !entry.is_zero()) {
            *entry = entry.mul(&scale, bits).centre().tame()?;
        }
        for row in rows
            .iter_mut()
            .filter(|row| row.get(k).is_some_and(|entry| !entry.is_zero()))
        {
            let factor = std::mem::replace(&mut row[k], Ball::ZERO)
                .negated()
                .tame()?;
            for (entry, above) in row.iter_mut().zip(&pivot).filter(|pair| !pair.1.is_zero()) {
                *entry = entry.add(&factor.mul(above, bits), bits).centre();
            }
        }
        rows[k] = pivot;
    }
    for (k, &best) in swaps.iter().enumerate().rev() {
        rows.iter_mut().for_each(|row| row.swap(k, best));
    }
    Some(rows)
}
