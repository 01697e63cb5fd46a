//! Guesses exact solutions from long approximations. Unproved.
//!
//! The arithmetic is in fixed point: a Gaussian integer stands for itself times 2^−scale.

use super::polish::{Approximation, Symmetry};
use crate::algebra::Coefficient;
use crate::algebra::coefficient::product_cost;
use crate::algebra::univariate::{Fractions, height, reconstruction_cost};
use crate::arith::Dyadic;
use crate::budget::{Budget, Stop};
use crate::prove::exact::Univariate;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use rayon::prelude::*;

const SEED: u64 = 0x0f0e_1d2c;
/// How many seeded linear forms are tried, each with larger coefficients than the last.
const RANDOM_FORMS: u32 = 16;

/// The binary places of these points that can be trusted, if they were polished to `bits`. A share
/// is held back, so that any fixed loss is covered once the precision is high enough.
fn places<'a>(points: impl IntoIterator<Item = &'a Approximation>, bits: u32) -> usize {
    (bits as usize - bits as usize / 32).saturating_sub(whole_bits(points))
}

/// About the bits before the binary point in the largest coordinate.
fn whole_bits<'a>(points: impl IntoIterator<Item = &'a Approximation>) -> usize {
    let bits = |at: &Approximation| at.size().log2().ceil() as usize;
    points.into_iter().map(bits).max().unwrap_or(0)
}

pub(super) fn fixed(x: &Dyadic, scale: usize) -> Coefficient {
    let (re, im, exponent) = x.parts();
    let [re, im] = [re, im].map(|part| match exponent + scale as i64 {
        up @ 0.. => part << up as usize,
        down => part >> down.unsigned_abs() as usize,
    });
    Coefficient { re, im }
}

fn shortened(x: &Coefficient, bits: usize) -> Coefficient {
    Coefficient {
        re: &x.re >> bits,
        im: &x.im >> bits,
    }
}

/// The fractions that `values` stand for, when the last `noise` of their `scale` places are wrong.
pub(super) fn fractions(
    values: &[Coefficient],
    scale: usize,
    noise: usize,
    known: UBig,
) -> Option<Fractions> {
    let values: Vec<_> = values.iter().map(|x| shortened(x, noise)).collect();
    Fractions::near(&values, scale.checked_sub(noise)?, known)
}

fn form_at(form: &[i64], at: &Approximation, scale: usize) -> Coefficient {
    let terms = form.iter().zip(&at.point).filter(|term| *term.0 != 0);
    terms.fold(Coefficient::default(), |sum, (&c, x)| {
        sum + &(&fixed(x, scale) * &c.into())
    })
}

/// About the bits of the sum of a form's coefficients over `count` points.
fn form_bits(form: &[i64], count: usize) -> usize {
    let total: u64 = form.iter().map(|c| c.unsigned_abs()).sum();
    (total * count as u64).bit_len()
}

fn twice_real(x: &Coefficient) -> Coefficient {
    Coefficient::real(&x.re << 1)
}

/// The point, if its coordinates look like Gaussian rationals.
pub fn rational(at: &Approximation, bits: u32) -> Option<Fractions> {
    let scale = places([at], bits);
    let point: Vec<_> = at.point.iter().map(|x| fixed(x, scale)).collect();
    Fractions::near(&point, scale, UBig::ONE)
}

/// A quick test of whether some of the points may be closed under Galois conjugation: the sum of a
/// linear form over them is then rational.
pub struct Traces {
    values: Vec<Coefficient>,
    scale: usize,
    noise: usize,
}

impl Traces {
    pub fn new(points: &[&Approximation], bits: u32) -> Self {
        let mut random = Rng::with_seed(SEED);
        let unknowns = points.first().map_or(0, |at| at.point.len());
        let form: Vec<i64> = (0..unknowns).map(|_| random.i64(1..1 << 12)).collect();
        let scale = places(points.iter().copied(), bits);
        let trace = |at: &&Approximation| match at.symmetry {
            Symmetry::Pair => twice_real(&form_at(&form, at, scale)),
            _ => form_at(&form, at, scale),
        };
        Self {
            values: points.iter().map(trace).collect(),
            scale,
            noise: form_bits(&form, 2 * points.len()),
        }
    }

    /// The steps for one test.
    pub fn cost(&self, members: &[usize]) -> u64 {
        reconstruction_cost(self.scale) + members.len() as u64 * (2 + self.scale as u64 / 512)
    }

    pub fn is_rational(&self, members: &[usize]) -> bool {
        let values = members.iter().map(|&member| &self.values[member]);
        let sum = values.fold(Coefficient::default(), |sum, value| sum + value);
        fractions(&[sum], self.scale, self.noise, UBig::ONE).is_some()
    }
}

/// The univariate description of these points, without its `roots`, if its coefficients look rational.
pub fn family(
    points: &[&Approximation],
    bits: u32,
    budget: &Budget,
) -> Result<Option<Univariate>, Stop> {
    let scale = places(points.iter().copied(), bits);
    let Some(Separation {
        form,
        values: roots,
    }) = separating_form(points, scale, budget)?
    else {
        return Ok(None);
    };
    // No coefficient of ∏(T − u) is above ∏(1 + |u|), and errors grow as the coefficients do.
    let growth = |u: &Coefficient| match height([u]).saturating_sub(scale) {
        0 => 1.3,
        whole => whole as f64 + 1.0,
    };
    let noise = roots.iter().map(growth).sum::<f64>() as usize
        + whole_bits(points.iter().copied())
        + form_bits(&form, roots.len());
    if noise >= scale {
        return Ok(None);
    }
    let (monic, _) = expand(points, &form, 0, scale, budget)?;
    budget.spend(2 * reconstruction_cost(scale))?;
    let Some(q) = fractions(&monic, scale, noise, UBig::ONE) else {
        return Ok(None);
    };
    // The v have nearly the denominator of q as a rule, and then need half the places.
    let mut scales = vec![
        scale.min(q.denominator.bit_len() * 17 / 16 + noise + 192),
        scale,
    ];
    scales.dedup();
    for scale in scales {
        let (_, v) = expand(points, &form, form.len(), scale, budget)?;
        if let Some(v) = fractions(&v.concat(), scale, noise, q.denominator.clone()) {
            return Ok(Some(Univariate {
                form,
                v: v.numerators.chunks(roots.len()).map(Vec::from).collect(),
                denominator: v.denominator / q.denominator,
                q: q.numerators,
                roots: Vec::new(),
            }));
        }
    }
    Ok(None)
}

/// A linear form that tells some points apart, and its value at each.
struct Separation {
    form: Vec<i64>,
    values: Vec<Coefficient>,
}

/// One with small coefficients, and a single unknown if that will do.
fn separating_form(
    points: &[&Approximation],
    scale: usize,
    budget: &Budget,
) -> Result<Option<Separation>, Stop> {
    let (n, mut random) = (points[0].point.len(), Rng::with_seed(SEED));
    let single = (0..n).map(|i| (0..n).map(|j| i64::from(i == j)).collect::<Vec<_>>());
    let mixed = (1..=RANDOM_FORMS).map(|k| (0..n).map(|_| random.i64(-2 << k..=2 << k)).collect());
    for form in single.chain(mixed) {
        budget.spend((points.len() * (n + scale / 64 + 100)) as u64)?;
        let mut values = Vec::new();
        for at in points {
            let value = form_at(&form, at, scale);
            values.extend((at.symmetry == Symmetry::Pair).then(|| value.conjugate()));
            values.push(value);
        }
        if are_apart(&values, scale / 2) {
            return Ok(Some(Separation { form, values }));
        }
    }
    Ok(None)
}

/// Whether every two values differ by more than about 2^`bits`. They are compared along one
/// direction, whose slope is no simple fraction.
fn are_apart(values: &[Coefficient], bits: usize) -> bool {
    let along = |x: &Coefficient| &x.re * 1_134_903_170u32 + &x.im * 1_836_311_903u32;
    let mut positions: Vec<IBig> = values.iter().map(along).collect();
    positions.sort_unstable();
    (positions.windows(2)).all(|pair| (&pair[1] - &pair[0]).bit_len() > bits + 31)
}

/// The monic q = ∏(T − u), and v = Σ ζ·q/(T − u) for each of the first `unknowns` coordinates ζ.
/// A conjugate pair enters as one real quadratic factor.
fn expand(
    points: &[&Approximation],
    form: &[i64],
    unknowns: usize,
    scale: usize,
    budget: &Budget,
) -> Result<(Vec<Coefficient>, Vec<Vec<Coefficient>>), Stop> {
    let parts = if points[0].symmetry == Symmetry::None {
        4
    } else {
        1
    };
    let words = scale as u64 / 64 + 1;
    let each = (2 * unknowns as u64 + 1) * parts * (20 + words + product_cost(words, words));
    // Karatsuba's rule triples the products when the length doubles.
    let cost = |length: usize| each.saturating_mul((length as f64).powf(3f64.log2()) as u64);
    if cost(points.len()) > budget.remaining() {
        return Err(Stop::OutOfBudget);
    }
    if let [at] = points {
        let (u, one) = (
            form_at(form, at, scale),
            Coefficient::real(IBig::ONE << scale),
        );
        let coordinates = at.point[..unknowns].iter().map(|x| fixed(x, scale));
        if at.symmetry != Symmetry::Pair {
            return Ok((vec![-u, one], coordinates.map(|x| vec![x]).collect()));
        }
        let over_conjugate = |x: &Coefficient| shortened(&(x * &u.conjugate()), scale);
        let numerator = |x| vec![-twice_real(&over_conjugate(&x)), twice_real(&x)];
        return Ok((
            vec![over_conjugate(&u), -twice_real(&u), one],
            coordinates.map(numerator).collect(),
        ));
    }
    let (left, right) = points.split_at(points.len() / 2);
    let (p, u) = expand(left, form, unknowns, scale, budget)?;
    let (q, v) = expand(right, form, unknowns, scale, budget)?;
    budget.spend(cost(p.len().max(q.len())))?;
    let rescaled =
        |long: Vec<Coefficient>| long.iter().map(|c| shortened(c, scale)).collect::<Vec<_>>();
    let numerator = |(u, v): (&Vec<_>, &Vec<_>)| rescaled(plus(product(u, &q), &product(v, &p), 0));
    Ok((
        rescaled(product(&p, &q)),
        u.par_iter().zip(&v).map(numerator).collect(),
    ))
}

/// `sum` + T^`shift`·`other`.
fn plus(mut sum: Vec<Coefficient>, other: &[Coefficient], shift: usize) -> Vec<Coefficient> {
    sum.resize(sum.len().max(shift + other.len()), Coefficient::default());
    for (sum, c) in sum[shift..].iter_mut().zip(other) {
        *sum = std::mem::take(sum) + c;
    }
    sum
}

/// The product of two polynomials, by Karatsuba's rule.
fn product(a: &[Coefficient], b: &[Coefficient]) -> Vec<Coefficient> {
    let (a, b) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if let [factor] = a {
        return b.iter().map(|c| c * factor).collect();
    }
    let half = b.len().div_ceil(2);
    let (b_low, b_high) = b.split_at(half);
    if a.len() <= half {
        return plus(product(a, b_low), &product(a, b_high), half);
    }
    let (a_low, a_high) = a.split_at(half);
    let (low, high) = (product(a_low, b_low), product(a_high, b_high));
    let both = product(
        &plus(a_low.to_vec(), a_high, 0),
        &plus(b_low.to_vec(), b_high, 0),
    );
    let outer = plus(low.clone(), &high, 0).into_iter();
    let middle: Vec<_> = outer
        .zip(&both)
        .map(|(outer, both)| -outer + both)
        .collect();
    plus(plus(low, &middle, half), &high, 2 * half)
}
