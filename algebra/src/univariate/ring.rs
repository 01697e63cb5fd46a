//! The rings in which a system is evaluated exactly: Z[i], and Z[i][S] modulo a monic polynomial.

use crate::Coefficient;
use crate::budget::{Budget, Stop};
use crate::coefficient::product_cost;
use std::cell::Cell;

/// The words that the results of one evaluation may take: 1 GiB.
const MAX_WORDS: u64 = 1 << 27;

/// A commutative ring that holds Z\[i\]. The default element is zero.
pub trait Ring {
    type Element: Clone + Default;

    fn one(&self) -> Self::Element;
    fn times(&self, a: &Self::Element, b: &Self::Element) -> Result<Self::Element, Stop>;
    /// Adds `c`·`a` to `sum`.
    fn add_multiple(
        &self,
        sum: &mut Self::Element,
        c: &Coefficient,
        a: &Self::Element,
    ) -> Result<(), Stop>;

    /// The exponent is positive.
    fn power(&self, base: &Self::Element, exponent: usize) -> Result<Self::Element, Stop> {
        (0..exponent.ilog2())
            .rev()
            .try_fold(base.clone(), |power, bit| {
                let square = self.times(&power, &power)?;
                match exponent >> bit & 1 {
                    1 => self.times(&square, base),
                    _ => Ok(square),
                }
            })
    }
}

/// Z\[i\]. It never stops: the work is paid for in advance.
pub struct Integers;

impl Ring for Integers {
    type Element = Coefficient;

    fn one(&self) -> Coefficient {
        Coefficient::ONE
    }

    fn times(&self, a: &Coefficient, b: &Coefficient) -> Result<Coefficient, Stop> {
        Ok(a * b)
    }

    fn add_multiple(
        &self,
        sum: &mut Coefficient,
        c: &Coefficient,
        a: &Coefficient,
    ) -> Result<(), Stop> {
        *sum = std::mem::take(sum) + &(c * a);
        Ok(())
    }
}

/// Polynomials modulo q, written in S = c·T for q's leading coefficient c. There c^(d−1)·q is monic,
/// so reduction needs no division. An element is zero exactly when all its coefficients are.
pub struct Residues<'a> {
    /// c^(d−1−k), for each k below the degree d.
    powers: Vec<Coefficient>,
    /// S^d, as a polynomial of lower degree.
    overflow: Vec<Coefficient>,
    budget: &'a Budget<'a>,
    held: Cell<u64>,
}

impl<'a> Residues<'a> {
    /// q has a positive degree, and its last coefficient is not zero.
    pub fn new(q: &[Coefficient], budget: &'a Budget<'a>) -> Result<Self, Stop> {
        let (lower, lead) = (&q[..q.len() - 1], &q[q.len() - 1]);
        let mut powers = vec![Coefficient::ONE; lower.len()];
        for k in (1..lower.len()).rev() {
            budget.spend(product_cost(powers[k].words(), lead.words()))?;
            powers[k - 1] = &powers[k] * lead;
        }
        let mut ring = Self {
            powers,
            overflow: Vec::new(),
            budget,
            held: Cell::new(0),
        };
        ring.overflow = ring.element(lower)?.into_iter().map(|c| -c).collect();
        Ok(ring)
    }

    /// c^(d−1) times a polynomial in T of degree below d.
    pub fn element(&self, polynomial: &[Coefficient]) -> Result<Vec<Coefficient>, Stop> {
        let scaled = |(c, power): (&Coefficient, &Coefficient)| {
            self.budget.spend(product_cost(c.words(), power.words()))?;
            Ok(c * power)
        };
        polynomial.iter().zip(&self.powers).map(scaled).collect()
    }

    /// Adds `c`·S^`shift`·`a` to `sum`, without reducing it.
    fn add_shifted(
        &self,
        sum: &mut Vec<Coefficient>,
        c: &Coefficient,
        shift: usize,
        a: &[Coefficient],
    ) -> Result<(), Stop> {
        if c.is_zero() {
            return Ok(());
        }
        self.budget
            .spend(a.iter().map(|x| product_cost(c.words(), x.words())).sum())?;
        sum.resize(sum.len().max(shift + a.len()), Coefficient::default());
        let mut held = self.held.get();
        for (sum, x) in sum[shift..].iter_mut().zip(a) {
            let before = sum.words();
            *sum = std::mem::take(sum) + &(c * x);
            held += sum.words().saturating_sub(before);
        }
        self.held.set(held);
        (held <= MAX_WORDS).then_some(()).ok_or(Stop::OutOfBudget)
    }
}

impl Ring for Residues<'_> {
    type Element = Vec<Coefficient>;

    fn one(&self) -> Self::Element {
        vec![Coefficient::ONE]
    }

    fn times(&self, a: &Self::Element, b: &Self::Element) -> Result<Self::Element, Stop> {
        let (mut product, degree) = (Vec::new(), self.overflow.len());
        for (shift, c) in a.iter().enumerate() {
            self.add_shifted(&mut product, c, shift, b)?;
        }
        while product.len() > degree {
            let lead = product.pop().unwrap_or_default();
            let shift = product.len() - degree;
            self.add_shifted(&mut product, &lead, shift, &self.overflow)?;
        }
        Ok(product)
    }

    fn add_multiple(
        &self,
        sum: &mut Self::Element,
        c: &Coefficient,
        a: &Self::Element,
    ) -> Result<(), Stop> {
        self.add_shifted(sum, c, 0, a)
    }
}
