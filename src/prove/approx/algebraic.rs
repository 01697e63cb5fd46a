//! Guesses the exact value of one point, without its conjugates. Unproved.
//!
//! A linear form θ of the coordinates gets its minimal polynomial q, and each coordinate times q′(θ)
//! is then a polynomial in θ with coefficients about as short as those of q.

use super::guess::{self, fixed};
use super::program::{operation_cost, scale};
use super::relation::Lattice;
use crate::algebra::Coefficient;
use crate::algebra::field::Element;
use crate::algebra::univariate::{Fractions, derivative, height, reconstruction_cost};
use crate::arith::{Dyadic, Level, Multi};
use crate::budget::{Budget, Stop};
use crate::prove::exact::Univariate;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The dimension of each lattice, the least bits at which it is tried, and how many times fewer it uses.
const LATTICES: [(usize, u32, u32); 5] = [
    (3, 0, 1),
    (5, 0, 1),
    (9, 256, 1),
    (17, 512, 1),
    (33, 4096, 8),
];

/// A description, without its `roots`, of a point that is known to `bits`. It is over Q(i) if
/// `gaussian`, and else over Q, unless the point is Gaussian rational.
pub fn algebraic(
    point: &[Dyadic],
    bits: u32,
    gaussian: bool,
    budget: &Budget,
) -> Result<Option<Univariate>, Stop> {
    let whole = point.iter().map(|x| scale(x).log2()).fold(0.0, f64::max);
    let Some(places) = (bits as usize).checked_sub(16 + whole as usize) else {
        return Ok(None);
    };
    budget.spend(2 * point.len() as u64 * reconstruction_cost(places))?;
    let fractions = |point: &[Dyadic]| {
        let values: Vec<_> = point.iter().map(|x| fixed(x, places)).collect();
        Fractions::near(&values, places, UBig::ONE)
    };
    if let Some(found) = fractions(point) {
        return Ok(Some(Univariate {
            form: vec![0; point.len()],
            q: vec![0.into(), 1.into()],
            v: found.numerators.into_iter().map(|x| vec![x]).collect(),
            denominator: found.denominator,
            roots: Vec::new(),
        }));
    }
    let is_open =
        |x: &[Dyadic]| fractions(x).is_none_or(|x| !gaussian && !x.numerators[0].is_real());
    let Some(first) = point.chunks(1).position(is_open) else {
        return Ok(None);
    };
    let mut form = vec![0; point.len()];
    form[first] = 1;
    // The lattices are dear, so they wait for each doubling of the precision.
    let mut lattices = LATTICES
        .iter()
        .filter(|lattice| bits.is_power_of_two() && bits >= lattice.1);
    let (mut lattice, mut trials) = (lattices.next(), 1..=point.len() as i64 + 2);
    while let Some(&(dimension, _, share)) = lattice {
        let generator = Generator {
            theta: form_at(&form, point, bits + 64),
            level: Multi::new(bits / share + 64 + whole as u32),
            places: places / share as usize,
            gaussian,
            budget,
        };
        let count = dimension.div_ceil(1 + usize::from(gaussian));
        let Some(minimal) = generator.minimal_polynomial(count)? else {
            lattice = lattices.next();
            continue;
        };
        let mut v = Vec::new();
        while let Some(x) = point.get(v.len())
            && let Some(found) = generator.express(x, &minimal)?
        {
            v.push(found);
        }
        if v.len() == point.len() {
            return Ok(Some(described(form, minimal.0, v)));
        }
        // That coordinate seems to lie outside the field of θ.
        let Some(trial) = trials.next() else { break };
        form[v.len()] += trial;
    }
    Ok(None)
}

/// The value of a linear form.
pub fn form_at(form: &[i64], point: &[Dyadic], bits: u32) -> Dyadic {
    form.iter().zip(point).fold(Dyadic::ZERO, |sum, (&u, x)| {
        sum.add_rounded(&x.mul(&Dyadic::short([u, 0], 0)), bits)
    })
}

/// The value of a polynomial.
pub fn polynomial_at(polynomial: &[Coefficient], t: &Dyadic, level: Multi) -> Dyadic {
    polynomial.iter().rev().fold(Dyadic::ZERO, |sum, c| {
        level.mul_add(&Dyadic::of(c), &sum, t)
    })
}

fn described(form: Vec<i64>, q: Vec<Coefficient>, v: Vec<Element>) -> Univariate {
    let denominator = v.iter().fold(UBig::ONE, |common, v| {
        &v.denominator / (&common).gcd(&v.denominator) * common
    });
    let numerators = |v: &Element| {
        let factor = Coefficient::from(&denominator / &v.denominator);
        v.numerators.iter().map(|c| c * &factor).collect()
    };
    Univariate {
        form,
        q,
        v: v.iter().map(numerators).collect(),
        denominator,
        roots: Vec::new(),
    }
}

/// A number θ, in the search for relations with its powers.
struct Generator<'a> {
    theta: Dyadic,
    level: Multi,
    /// The binary places of θ that are used.
    places: usize,
    gaussian: bool,
    budget: &'a Budget<'a>,
}

/// The minimal polynomial of θ, whose leading coefficient is a positive integer, and the reduced
/// lattice of the lower powers.
type Minimal = (Vec<Coefficient>, Lattice);

impl Generator<'_> {
    /// In the units of a lattice of so many powers, whose largest fills the places.
    fn fixed(&self, x: &Dyadic, count: usize) -> Coefficient {
        let whole = (count - 1) as f64 * scale(&self.theta).log2();
        fixed(&x.shifted(-(whole as i64)), self.places)
    }

    fn lattice(&self, count: usize) -> Result<Lattice, Stop> {
        (self.budget).spend(count as u64 * operation_cost(self.level.bits()))?;
        let next = |power: &Dyadic| Some(self.level.mul(power, &self.theta));
        let powers = std::iter::successors(Some(self.level.integer(1)), next).take(count);
        let mut values = Vec::from_iter(powers.map(|power| self.fixed(&power, count)));
        if self.gaussian {
            let i = Coefficient {
                re: IBig::ZERO,
                im: IBig::ONE,
            };
            values.extend(Vec::from_iter(values.iter().map(|value| value * &i)));
        }
        Ok(Lattice::new(&values))
    }

    fn polynomial(&self, factors: &[IBig]) -> Vec<Coefficient> {
        let (re, im) = factors.split_at(factors.len() >> u8::from(self.gaussian));
        let coefficient = |(k, re): (usize, &IBig)| Coefficient {
            re: re.clone(),
            im: im.get(k).cloned().unwrap_or_default(),
        };
        re.iter().enumerate().map(coefficient).collect()
    }

    /// If it has at most `count` terms.
    fn minimal_polynomial(&self, mut count: usize) -> Result<Option<Minimal>, Stop> {
        let mut q = None;
        while count > 0 {
            let mut lattice = self.lattice(count)?;
            let relations = lattice.relations(self.budget)?;
            if relations.is_empty() {
                return Ok(q.zip(Some(lattice)));
            }
            // Each is a multiple of the minimal polynomial, and so is their common divisor.
            let mut common = Element::ZERO;
            for relation in relations.iter().take(4) {
                common = common.gcd(
                    Element::new(self.polynomial(relation), UBig::ONE),
                    self.budget,
                )?;
            }
            count = common.numerators.len().saturating_sub(1);
            q = Some(common.numerators);
        }
        Ok(None)
    }

    /// x·q′(θ) as a polynomial in θ.
    fn express(&self, x: &Dyadic, (q, lattice): &Minimal) -> Result<Option<Element>, Stop> {
        (self.budget).spend(q.len() as u64 * operation_cost(self.level.bits()))?;
        let value = self
            .level
            .mul(x, &polynomial_at(&derivative(q), &self.theta, self.level));
        let slack = height(q) + scale(x).log2() as usize + 4;
        let found = lattice.relation_with(&self.fixed(&value, q.len() - 1), slack, self.budget)?;
        let Some((last, factors)) = found.as_ref().and_then(|found| found.split_last()) else {
            return self.express_in_plane(&value, q, slack);
        };
        let reciprocal = Element::new(vec![Coefficient::real(-last.signum())], last.unsigned_abs());
        let numerator = Element::new(self.polynomial(factors), UBig::ONE);
        numerator.times(&reciprocal, self.budget).map(Some)
    }

    /// A value as a + b·θ with rational a and b, if θ is quadratic over Q and not real. The lattice of
    /// 1 and θ then stays long at any precision, and doubles cannot reduce it by a value that is very
    /// close to one of its points.
    fn express_in_plane(
        &self,
        value: &Dyadic,
        q: &[Coefficient],
        slack: usize,
    ) -> Result<Option<Element>, Stop> {
        let places = self.places;
        let [theta, value] = [&self.theta, value].map(|x| fixed(x, places));
        // Im θ is 0, or at least 1 over twice q's leading coefficient, which is much shorter than θ.
        if self.gaussian || q.len() != 3 || theta.im.bit_len() <= places / 2 {
            return Ok(None);
        }
        self.budget.spend(2 * reconstruction_cost(places))?;
        let b = (value.im << places) / theta.im;
        let a = value.re - ((&b * theta.re) >> places);
        let (parts, noise) = ([a, b].map(Coefficient::real), slack + 3 * height(q));
        let found = guess::fractions(&parts, places, noise, UBig::ONE);
        Ok(found.map(|found| Element::new(found.numerators, found.denominator)))
    }
}
