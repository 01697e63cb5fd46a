//! Complex balls over any [`Level`]. Below, u is the level's unit.

use super::disc::Disc;
use super::lanes::Mask;
use super::level::Level;
use super::size::Size;

/// The closed disc of radius `rad` around `mid`, in each lane.
#[derive(Clone)]
pub struct Ball<L: Level> {
    mid: L::Num,
    rad: L::Size,
    /// An upper bound on |`mid`|, kept because nearly every use needs it.
    abs: L::Size,
}

impl<L: Level> Ball<L> {
    #[inline(always)]
    pub fn new(level: L, mid: L::Num, rad: L::Size) -> Self {
        Self {
            abs: level.abs(&mid),
            mid,
            rad,
        }
    }

    #[inline(always)]
    pub fn integer(level: L, value: i32) -> Self {
        Self::new(level, level.integer(value), level.size(0.0))
    }

    /// A ball from each lane's centre and radius.
    #[inline(always)]
    pub fn gather(level: L, item: impl FnMut(usize) -> L::Item) -> Self {
        let (mid, rad) = level.gather(item);
        Self::new(level, mid, rad)
    }

    /// A ball that holds the disc, in every lane.
    #[inline(always)]
    pub fn enclosing(level: L, disc: &Disc) -> Self {
        let item = level.enclose(disc);
        Self::gather(level, |_| item.clone())
    }

    #[inline(always)]
    pub fn mid(&self) -> &L::Num {
        &self.mid
    }

    #[inline(always)]
    pub fn rad(&self) -> L::Size {
        self.rad
    }

    /// An upper bound on the modulus of the midpoint.
    #[inline(always)]
    pub fn mid_abs(&self) -> L::Size {
        self.abs
    }

    pub fn disc(&self, level: L, lane: usize) -> Disc {
        Disc {
            centre: level.lane(&self.mid, lane),
            radius: self.rad.lane(lane),
        }
    }

    /// An upper bound on the modulus over the ball.
    #[inline(always)]
    pub fn upper(&self) -> L::Size {
        self.abs.plus(self.rad).up()
    }

    /// A lower bound on the modulus over the ball.
    #[inline(always)]
    pub fn lower(&self, level: L) -> L::Size {
        level.norm_sqr(&self.mid).root_down().minus(self.rad).down()
    }

    /// The lanes proved not to hold 0.
    #[inline(always)]
    pub fn excludes_zero(&self, level: L) -> Mask {
        level.size(0.0).below(self.lower(level))
    }

    #[inline(always)]
    pub fn widened(&self, by: L::Size) -> Self {
        Self {
            rad: self.rad.plus(by).up(),
            ..self.clone()
        }
    }

    #[inline(always)]
    pub fn neg(&self, level: L) -> Self {
        Self {
            mid: level.neg(&self.mid),
            ..*self
        }
    }

    #[inline(always)]
    pub fn times_i(&self, level: L) -> Self {
        Self {
            mid: level.times_i(&self.mid),
            ..*self
        }
    }

    /// The midpoint alone.
    #[inline(always)]
    pub fn centre(&self, level: L) -> Self {
        Self {
            rad: level.size(0.0),
            ..self.clone()
        }
    }

    /// The ball in these lanes, and unknown in the others.
    #[inline(always)]
    pub fn only_in(self, level: L, lanes: Mask) -> Self {
        Self {
            rad: Size::select(lanes, self.rad, level.size(f64::NAN)),
            ..self
        }
    }

    /// The ball in these lanes, and `other` in the others.
    #[inline(always)]
    pub fn or_else(mut self, level: L, lanes: Mask, mut other: Self) -> Self {
        level.swap(lanes, &mut self.mid, &mut other.mid);
        Self {
            mid: other.mid,
            abs: Size::select(lanes, self.abs, other.abs),
            rad: Size::select(lanes, self.rad, other.rad),
        }
    }

    #[inline(always)]
    pub fn add(&self, level: L, other: &Self) -> Self {
        // The radii add, and the midpoint errs by u·(|a| + |b|).
        let rad = self
            .rad
            .plus(other.rad)
            .plus_product(level.unit(), self.abs.plus(other.abs));
        Self::new(level, level.add(&self.mid, &other.mid), rad.up())
    }

    #[inline(always)]
    pub fn sub(&self, level: L, other: &Self) -> Self {
        self.add(level, &other.neg(level))
    }

    #[inline(always)]
    pub fn mul(&self, level: L, other: &Self) -> Self {
        // |(a + s)(b + t) − a·b| ≤ (|a| + |s|)·|t| + |b|·|s|, and the midpoint errs by u·|a|·|b|.
        let rad = (self.abs.times(other.abs).times(level.unit()))
            .plus_product(self.abs.plus(self.rad), other.rad)
            .plus_product(other.abs, self.rad);
        Self::new(level, level.mul(&self.mid, &other.mid), rad.up())
    }
}

/// A sum of constant multiples of balls, with one error term for the whole sum.
pub struct Combination<L: Level> {
    mid: L::Num,
    /// Close estimates of Σ C·rad and Σ C·|mid|, where C is each coefficient's weight.
    spread: L::Size,
    bulk: L::Size,
}

impl<L: Level> Combination<L> {
    /// The most terms that a sum may have.
    pub const MAX_TERMS: usize = 1 << 26;

    /// A coefficient c, as a number ĉ of the level and a weight C with |c|, |ĉ| ≤ C and |c − ĉ| ≤ u·C.
    pub fn coefficient(level: L, value: &Disc) -> L::Item {
        let item = level.enclose(value);
        let error = level.item_size(&item).lane(0);
        // Both |c| and |ĉ| are at most |centre| + error, since ĉ is within `error` of the whole disc.
        let modulus = value.centre.norm_sqr().root_up().plus(error);
        level.with_size(
            item,
            modulus.at_least(error.over(level.unit().lane(0))).up(),
        )
    }

    /// The sum of [`Combination::coefficient`]s times balls. `real` promises real coefficients.
    #[inline(always)]
    pub fn sum<'a>(
        level: L,
        terms: impl ExactSizeIterator<Item = (&'a L::Item, &'a Ball<L>)> + Clone,
        real: bool,
    ) -> Ball<L>
    where
        L: 'a,
    {
        let (mut sum, count) = (Self::new(level), terms.len());
        if let Some(mid) = level.dot(terms.clone().map(|(c, ball)| (c, &ball.mid))) {
            // That errs by no more than one addition may.
            sum.mid = mid;
            for (coefficient, ball) in terms {
                sum.weigh(level, coefficient, ball);
            }
        } else {
            for (coefficient, ball) in terms {
                sum.add(level, coefficient, real, ball);
            }
        }
        sum.finish(level, count)
    }

    #[inline(always)]
    pub(super) fn new(level: L) -> Self {
        Self {
            mid: level.integer(0),
            spread: level.size(0.0),
            bulk: level.size(0.0),
        }
    }

    /// Adds one term of [`Combination::sum`].
    #[inline(always)]
    pub(super) fn add(&mut self, level: L, coefficient: &L::Item, real: bool, ball: &Ball<L>) {
        self.mid = level.item_mul_add(&self.mid, coefficient, real, &ball.mid);
        self.weigh(level, coefficient, ball);
    }

    #[inline(always)]
    fn weigh(&mut self, level: L, coefficient: &L::Item, ball: &Ball<L>) {
        let weight = level.item_size(coefficient);
        self.spread = self.spread.plus_product(weight, ball.rad);
        self.bulk = self.bulk.plus_product(weight, ball.abs);
    }

    /// The sum, after `terms` additions.
    #[inline(always)]
    pub(super) fn finish(self, level: L, terms: usize) -> Ball<L> {
        // Each addition errs by u·bulk·(1 + u)^terms, and the coefficients by u·bulk in all.
        // Since terms·u ≤ 2⁻²⁴, the power is within the margin of `up`.
        let rounding = level.unit().scaled((terms + 1) as f64);
        Ball::new(
            level,
            self.mid,
            self.spread.plus_product(rounding, self.bulk).up(),
        )
    }
}
