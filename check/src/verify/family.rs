//! Exact solutions of f: the points v(T)/w(T) at the roots T of a polynomial q.

use super::ball::{Ball, Enclosure};
use super::krawczyk::{Map, Region, Row};
use super::number::Exact;
use super::polynomial::{Monomial, Polynomial};
use super::{Checked, Fault, Place, advance, check_memory, ensure, product_cost};
use crate::budget::{Budget, Observer};
use crate::certificate::{self, Pair};
use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, DivRem};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;

/// A polynomial in T over the Gaussian integers, the constant term first.
pub struct Univariate(pub Vec<Exact>);

pub struct Parametrisation {
    pub q: Univariate,
    /// Each vᵢ, and then w.
    pub coordinates: Vec<Univariate>,
}

impl Parametrisation {
    pub fn parse(
        family: &certificate::Parametrisation,
        unknowns: usize,
        budget: &Budget,
    ) -> Checked<Self> {
        ensure(family.v.len() == unknowns, "v has the wrong length")?;
        let q = Univariate::parse(&family.q, budget)?;
        let leads = q.0.len() > 1 && q.0.last().is_some_and(|lead| !lead.is_zero());
        ensure(leads, "q is constant, or its last coefficient is 0")?;
        let coordinates = family.v.iter().chain([&family.w]);
        let coordinates = coordinates.map(|p| Univariate::parse(p, budget));
        Ok(Self {
            q,
            coordinates: coordinates.collect::<Checked<_>>()?,
        })
    }

    pub fn parse_all(
        families: &[certificate::Parametrisation],
        unknowns: usize,
        budget: &Budget,
    ) -> Checked<Vec<Self>> {
        let parse = |(number, family)| {
            Self::parse(family, unknowns, budget).at(format_args!("family {number}"))
        };
        (1..).zip(families).map(parse).collect()
    }

    pub fn is_real(&self) -> bool {
        let mut coefficients = self.coordinates.iter().chain([&self.q]).flat_map(|p| &p.0);
        coefficients.all(|c| c.im.is_zero())
    }

    /// Balls that hold v(T)/w(T) for the one root T of q in a disc. There w(T) is not 0.
    pub fn point(&self, parameter: &Region, budget: &Budget) -> Checked<Vec<Ball>> {
        let isolated = parameter.isolates(&self.q, budget)?;
        ensure(
            isolated,
            "the parameter's disc is not shown to hold one root of q",
        )?;
        let (t, bits) = (parameter.hull(), parameter.bits);
        let values = self
            .coordinates
            .iter()
            .map(|p| p.at(&t[0], bits, budget, false));
        let mut values = values.collect::<Checked<Vec<Ball>>>()?;
        let scale = values.pop().and_then(|w| w.reciprocal(bits));
        let scale =
            scale.ok_or_else(|| Fault::new("w is not shown to be nonzero at the parameter"))?;
        Ok(values.iter().map(|v| v.mul(&scale, bits)).collect())
    }

    /// Checks that q divides F = w^d·f(v/w) for each equation f, of degree d.
    ///
    /// Polynomials in T are multiplied and divided as their values at T = 2^K. That is exact:
    /// if F − q·s vanishes there and its coefficients are below 2^K, it is the zero polynomial.
    pub fn solves(&self, f: &[Polynomial], budget: &Budget, observer: &dyn Observer) -> Checked {
        let mut held = 0;
        let forms = f.iter().map(|p| self.homogenised(p, &mut held, budget));
        let forms = forms.collect::<Checked<Vec<_>>>()?;
        let norms: Vec<u64> = self.coordinates.iter().map(Univariate::norm_bits).collect();
        let degrees: Vec<u64> = self
            .coordinates
            .iter()
            .map(|p| p.0.len().max(1) as u64 - 1)
            .collect();
        let weigh = |m: &Monomial, weights: &[u64]| {
            (m.iter()).fold(0u64, |sum, &(v, e)| {
                sum.saturating_add(e.saturating_mul(weights[v]))
            })
        };
        // The 1-norm is submultiplicative, so each F has a norm below 2^height.
        let (mut height, mut degree) = (0, 0);
        for form in &forms {
            for (m, c) in form {
                let sum = u64::from(form.len().ilog2()) + 1;
                height = height.max(weigh(m, &norms).saturating_add(c.bits() + sum));
                degree = degree.max(weigh(m, &degrees));
            }
        }
        check_memory(height.max(degree))?;
        // By Mignotte's bound, this leaves room for the quotient of a true multiple.
        let lead = &self.q.0[self.q.0.len() - 1];
        let content = Exact::integer(self.q.content(lead, budget)?, IBig::ZERO);
        let height = height + content.bits();
        let width = height + degree + self.q.norm_bits() + 8;
        let places = degree.saturating_add(self.q.0.len() as u64);
        let held = (forms.len() + self.coordinates.len()) as u64;
        check_memory(width.saturating_mul(places).saturating_mul(held) / 4)?;
        let width = width as usize;

        let q = self.q.packed(width);
        let values = self.evaluate(&forms, width, budget, observer)?;
        let (done, total) = (AtomicU64::new(0), values.len() as u64);
        let divides = |(k, value): (usize, &Exact)| {
            advance(observer, "checking the exact solutions", &done, total)?;
            let quotient = exact_quotient(&value.mul(&content, budget)?, &q, budget)?;
            // Then F·content − q·s has coefficients below 2^height + 2^(width − 1).
            let room = width as u64 - 1 - self.q.norm_bits();
            let small =
                quotient.is_some_and(|s| Univariate::unpacked(s, width).norm_bits() <= room);
            ensure(
                small,
                format_args!("its points do not solve equation {} of f", k + 1),
            )
        };
        let checked: Vec<Checked> = values.par_iter().enumerate().map(divides).collect();
        checked.into_iter().collect()
    }

    /// The terms of a positive multiple of w^d·f(v/w), with Gaussian integer coefficients.
    /// Their bits are added to `held`.
    fn homogenised(
        &self,
        f: &Polynomial,
        held: &mut u64,
        budget: &Budget,
    ) -> Checked<Vec<(Monomial, Exact)>> {
        // A sum's denominator is the least common multiple of its terms'.
        let zero = |c: &Exact| Exact {
            denominator: c.denominator.clone(),
            ..Exact::ZERO
        };
        let common = (f.terms()).try_fold(Exact::ZERO, |sum, (_, c)| sum.add(&zero(c), budget))?;
        *held += f.terms().count() as u64 * common.bits();
        check_memory(*held)?;
        let (degree, w) = (f.degree(|_| true), self.coordinates.len() - 1);
        let term = |(m, c): (&Monomial, &Exact)| {
            let missing = degree - m.iter().map(|power| power.1).sum::<u64>();
            let c = c.add(&common, budget)?;
            Ok((
                [&m[..], &[(w, missing)]].concat(),
                Exact::integer(c.re, c.im),
            ))
        };
        f.terms().map(term).collect()
    }

    /// Each form at T = 2^`width`. A monomial that several share is computed once.
    fn evaluate(
        &self,
        forms: &[Vec<(Monomial, Exact)>],
        width: usize,
        budget: &Budget,
        observer: &dyn Observer,
    ) -> Checked<Vec<Exact>> {
        let mut uses: BTreeMap<&Monomial, Vec<(usize, &Exact)>> = BTreeMap::new();
        for (k, form) in forms.iter().enumerate() {
            form.iter()
                .for_each(|(m, c)| uses.entry(m).or_default().push((k, c)));
        }
        let longest = self
            .coordinates
            .iter()
            .map(|p| p.0.len() as u64)
            .sum::<u64>();
        check_memory(longest.saturating_mul(width as u64))?;
        let packed: Vec<Exact> = self.coordinates.iter().map(|p| p.packed(width)).collect();
        let (done, total) = (AtomicU64::new(0), uses.len() as u64);
        let product = |(m, _): &(&Monomial, _)| {
            advance(observer, "substituting the exact solutions", &done, total)?;
            (m.iter()).try_fold(Exact::ONE, |product, &(v, e)| {
                product.mul(&packed[v].pow(e, budget)?, budget)
            })
        };
        let mut sums = vec![Exact::ZERO; forms.len()];
        for batch in Vec::from_iter(uses).chunks(rayon::current_num_threads()) {
            let products: Vec<Checked<Exact>> = batch.par_iter().map(product).collect();
            for ((_, uses), product) in batch.iter().zip(products) {
                let product = product?;
                for &(k, c) in uses {
                    sums[k] = sums[k].add(&product.mul(c, budget)?, budget)?;
                }
            }
        }
        Ok(sums)
    }
}

/// The quotient of two Gaussian integers, if it is one.
fn exact_quotient(above: &Exact, below: &Exact, budget: &Budget) -> Checked<Option<Exact>> {
    if !below.im.is_zero() {
        let conjugate = below.conjugate();
        return exact_quotient(
            &above.mul(&conjugate, budget)?,
            &below.mul(&conjugate, budget)?,
            budget,
        );
    }
    budget.spend(3 * product_cost(above.bits(), below.bits()))?;
    if below.re.is_zero() {
        return Ok(None);
    }
    let [(re, a), (im, b)] = [&above.re, &above.im].map(|part| part.div_rem(&below.re));
    Ok((a.is_zero() && b.is_zero()).then(|| Exact::integer(re, im)))
}

impl Univariate {
    fn parse(coefficients: &[Pair], budget: &Budget) -> Checked<Self> {
        let mut held = 0;
        let integer = |pair: &Pair| {
            let c = Exact::parse(pair, budget)?;
            held += c.bits();
            check_memory(held)?;
            ensure(
                c.denominator.is_one(),
                "a coefficient is not written as an integer",
            )
            .map(|()| c)
        };
        coefficients
            .iter()
            .map(integer)
            .collect::<Checked<_>>()
            .map(Self)
    }

    /// A positive multiple of the coefficients' common factor: the gcd of their norms, or of
    /// themselves if they are real. With it, by Gauss's lemma, a quotient has integer coefficients.
    fn content(&self, lead: &Exact, budget: &Budget) -> Checked<IBig> {
        use dashu_int::ops::Gcd;
        let is_real = self.0.iter().all(|c| c.im.is_zero());
        let size = |c: &Exact| match is_real {
            true => (&c.re).abs(),
            false => &c.re * &c.re + &c.im * &c.im,
        };
        self.0.iter().try_fold(size(lead), |common, c| {
            budget.spend((c.bits() / 32 + 4) * (common.bit_len() as u64 / 64 + 4))?;
            Ok(common.gcd(size(c)).into())
        })
    }

    /// The sum of the sizes of all real and imaginary parts is below 2 to this power.
    fn norm_bits(&self) -> u64 {
        let parts = self.0.iter().flat_map(|c| [&c.re, &c.im]);
        parts.map(|part| part.abs()).sum::<IBig>().bit_len() as u64
    }

    /// The value at T = 2^`width`.
    fn packed(&self, width: usize) -> Exact {
        fn pack(part: &[Exact], width: usize) -> Exact {
            if part.len() < 2 {
                return part.first().cloned().unwrap_or(Exact::ZERO);
            }
            let (low, high) = part.split_at(part.len() / 2);
            let (shift, low, high) = (low.len() * width, pack(low, width), pack(high, width));
            Exact::integer(low.re + (high.re << shift), low.im + (high.im << shift))
        }
        pack(&self.0, width)
    }

    /// A polynomial with this value at T = 2^`width`: the one with small coefficients, if any is.
    fn unpacked(value: Exact, width: usize) -> Self {
        fn digits(value: IBig, count: usize, width: usize) -> Vec<IBig> {
            if count == 1 {
                return vec![value];
            }
            let shift = count / 2 * width;
            let high = (&value + (IBig::ONE << (shift - 1))) >> shift;
            let mut all = digits(value - (&high << shift), count / 2, width);
            all.extend(digits(high, count - count / 2, width));
            all
        }
        let count = value.re.bit_len().max(value.im.bit_len()) / width + 2;
        let [re, im] = [value.re, value.im].map(|part| digits(part, count, width));
        Self(
            re.into_iter()
                .zip(im)
                .map(|(re, im)| Exact::integer(re, im))
                .collect(),
        )
    }

    /// The value, or the derivative, by Horner's rule.
    fn at(&self, t: &Ball, bits: u32, budget: &Budget, derivative: bool) -> Checked<Ball> {
        let terms = self.0.iter().enumerate().skip(derivative.into());
        terms.rev().try_fold(Ball::ZERO, |sum, (power, c)| {
            budget.spend(product_cost(bits.into(), bits.into()) + c.bits() / 256)?;
            let term = match derivative {
                true => c.ball(bits).mul(&Ball::integer(power), bits),
                false => c.ball(bits),
            };
            sum.mul(t, bits)
                .add(&term, bits)
                .tame()
                .ok_or_else(Fault::range)
        })
    }
}

impl Map for Univariate {
    fn values(&self, point: &[Ball], bits: u32, budget: &Budget) -> Checked<Vec<Ball>> {
        Ok(vec![self.at(&point[0], bits, budget, false)?])
    }

    fn jacobian<E: Enclosure>(
        &self,
        point: &[Ball],
        bits: u32,
        budget: &Budget,
    ) -> Checked<Vec<Row<E>>> {
        let slope = self.at(&point[0], bits, budget, true)?;
        Ok(vec![vec![(0, E::of(&slope, bits))]])
    }
}
