//! Proofs that a polydisc holds exactly one zero of a map, or none.
//!
//! Both rest on g(y) − g(x) = J·(y − x), where J is the mean of the Jacobian from x to y.
//! Balls are convex, so those of the Jacobian over the polydisc hold that mean.

use super::ball::{Ball, Enclosure, dot};
use super::inverse::Inverse;
use super::number::{Literal, balls};
use super::short::{self, Short};
use super::size::Size;
use super::{Checked, Fault, ensure, precision, product_cost};
use crate::budget::Budget;
use crate::certificate::Polydisc;

/// The entries of a matrix's row that may be nonzero, with their columns. Those of one column add up.
pub type Row<E> = Vec<(usize, E)>;

/// Functions, with enclosures over any polydisc. The Jacobian has none unless all are holomorphic on it.
pub trait Map {
    fn values(&self, point: &[Ball], bits: u32, budget: &Budget) -> Checked<Vec<Ball>>;
    fn jacobian<E: Enclosure>(
        &self,
        point: &[Ball],
        bits: u32,
        budget: &Budget,
    ) -> Checked<Vec<Row<E>>>;
}

/// A polydisc, whose exact centre and radii are enclosed.
#[derive(Clone)]
pub struct Region {
    pub centre: Vec<Ball>,
    /// At most every radius.
    pub inner: Size,
    /// At least every radius.
    pub outer: Size,
    /// Such bounds for each coordinate, or none if the radii are equal.
    pub radii: Vec<[Size; 2]>,
    pub bits: u32,
}

impl Region {
    pub fn parse(polydisc: &Polydisc, dimension: usize, budget: &Budget) -> Checked<Self> {
        ensure(
            polydisc.centre.len() == dimension,
            "the centre has the wrong length",
        )?;
        let bits = precision(polydisc.bits)?;
        let [inner, outer] = parse_radius(&polydisc.radius)?;
        Ok(Self {
            centre: balls(&polydisc.centre, bits, budget)?,
            inner,
            outer,
            radii: Vec::new(),
            bits,
        })
    }

    /// The polydisc with this centre and those radii.
    pub fn with_radii(&self, radii: &[String]) -> Checked<Self> {
        ensure(
            radii.len() == self.centre.len(),
            "the number of radii is wrong",
        )?;
        let radii = radii.iter().map(|text| parse_radius(text));
        let radii = radii.collect::<Checked<Vec<_>>>()?;
        Ok(Self {
            inner: radii.iter().map(|r| r[0]).min().unwrap_or(Size::ZERO),
            outer: radii.iter().map(|r| r[1]).max().unwrap_or(Size::ZERO),
            radii,
            ..self.clone()
        })
    }

    /// At most the radius of a coordinate.
    fn inner_at(&self, k: usize) -> Size {
        self.radii.get(k).map_or(self.inner, |bounds| bounds[0])
    }

    /// At least the radius of a coordinate.
    fn outer_at(&self, k: usize) -> Size {
        self.radii.get(k).map_or(self.outer, |bounds| bounds[1])
    }

    /// Whether the two polydiscs are disjoint in some coordinate.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let bits = self.bits.max(other.bits);
        let gaps = (self.centre.iter().zip(&other.centre)).map(|(x, y)| x.sub(y, bits));
        (gaps.enumerate()).any(|(k, gap)| self.outer_at(k).plus(other.outer_at(k)) < gap.lower())
    }

    /// Balls that hold the polydisc.
    pub fn hull(&self) -> Vec<Ball> {
        let widened = |(k, ball): (usize, &Ball)| ball.clone().widened(self.outer_at(k));
        self.centre.iter().enumerate().map(widened).collect()
    }

    /// Whether the polydisc holds every point of these balls.
    pub fn holds(&self, point: &[Ball]) -> bool {
        let mut pairs = self.centre.iter().zip(point).enumerate();
        pairs.all(|(k, (centre, z))| z.sub(centre, self.bits).upper() < self.inner_at(k))
    }

    /// Whether the polydisc is proved to hold exactly one zero of a square map, which is nonsingular.
    ///
    /// Let |Y·g(c)|ᵢ + Σₖ|I − Y·J|ᵢₖ·rₖ < rᵢ for every i. Then z − Y·g(z) maps the polydisc into
    /// itself and contracts it, and Y and every J are invertible. Its one fixed point is the zero.
    pub fn isolates(&self, g: &impl Map, budget: &Budget) -> Checked<bool> {
        let (values, hull) = (g.values(&self.centre, self.bits, budget)?, self.hull());
        match self.contracts::<Short>(g, &values, &hull, short::BITS, budget) {
            Ok(false) | Err(Fault::False(_)) => {}
            decided => return decided,
        }
        self.contracts::<Ball>(g, &values, &hull, self.bits, budget)
    }

    fn contracts<E: Enclosure>(
        &self,
        g: &impl Map,
        values: &[Ball],
        hull: &[Ball],
        bits: u32,
        budget: &Budget,
    ) -> Checked<bool> {
        let jacobian = g.jacobian::<E>(hull, bits, budget)?;
        let Some(inverse) = Inverse::new(&jacobian, bits, budget)? else {
            return Ok(false);
        };
        let values: Vec<E> = values.iter().map(|value| E::of(value, bits)).collect();
        for i in 0..values.len() {
            let y = inverse.row(i, budget)?;
            let mut defect = combination(&y, &jacobian, bits, budget)?;
            defect[i] = defect[i].sub(&E::ONE, bits);
            let reach = self.reach(defect.iter().enumerate());
            if dot(&y, &values, bits).upper().plus(reach) >= self.inner_at(i) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each equation, whether it is proved to have no zero on the polydisc: its ball excludes
    /// 0, or its value at the centre is more than its gradient can make up.
    pub fn nonzero(&self, f: &impl Map, budget: &Budget) -> Checked<Vec<bool>> {
        let hull = self.hull();
        let (over, values) = (
            f.values(&hull, self.bits, budget)?,
            f.values(&self.centre, self.bits, budget)?,
        );
        let jacobian = f.jacobian::<Ball>(&hull, self.bits, budget)?;
        let nonzero = |i: usize| {
            over[i].excludes_zero()
                || self.reach(jacobian[i].iter().map(|(k, entry)| (*k, entry))) < values[i].lower()
        };
        Ok((0..values.len()).map(nonzero).collect())
    }

    /// Whether the polydisc is proved to hold no zero of a square map: some equation of g, or of
    /// Y·g, has none.
    pub fn excludes(&self, g: &impl Map, budget: &Budget) -> Checked<bool> {
        if self.nonzero(g, budget)?.contains(&true) {
            return Ok(true);
        }
        let (bits, values) = (self.bits, g.values(&self.centre, self.bits, budget)?);
        let jacobian = g.jacobian::<Ball>(&self.hull(), bits, budget)?;
        let Some(inverse) = Inverse::new(&jacobian, bits, budget)? else {
            return Ok(false);
        };
        for i in 0..values.len() {
            let y = inverse.row(i, budget)?;
            if self.reach(combination(&y, &jacobian, bits, budget)?.iter().enumerate())
                < dot(&y, &values, bits).lower()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// At least |row·(z − c)| for every z of the polydisc.
    fn reach<'a, E: Enclosure + 'a>(&self, row: impl Iterator<Item = (usize, &'a E)>) -> Size {
        let sizes = row.map(|(k, entry)| entry.upper().times(self.outer_at(k)));
        sizes.fold(Size::ZERO, Size::plus)
    }
}

/// Bounds on a radius, from below and above.
fn parse_radius(text: &str) -> Checked<[Size; 2]> {
    let radius = Literal::parse(text)?.ball(short::BITS)?;
    ensure(radius.is_positive(), "the radius is not positive")?;
    Ok([radius.lower(), radius.upper()])
}

/// The row y·J.
fn combination<E: Enclosure>(
    y: &[E],
    jacobian: &[Row<E>],
    bits: u32,
    budget: &Budget,
) -> Checked<Vec<E>> {
    let products = 2 * y.len() + jacobian.iter().map(Vec::len).sum::<usize>();
    budget.spend(products as u64 * product_cost(bits.into(), bits.into()))?;
    let mut sums = vec![E::ZERO; y.len()];
    (y.iter().zip(jacobian)).for_each(|(factor, row)| add_multiple(&mut sums, factor, row, bits));
    Ok(sums)
}

/// Adds `factor`·`row` to `sums`.
pub fn add_multiple<E: Enclosure>(sums: &mut [E], factor: &E, row: &Row<E>, bits: u32) {
    if !factor.is_zero() {
        for (k, entry) in row {
            sums[*k] = sums[*k].add(&factor.mul(entry, bits), bits);
        }
    }
}
