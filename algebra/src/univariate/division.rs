//! Proves that q divides a polynomial F from the values of F at consecutive integers.
//!
//! Let deg F ≤ m and deg q = d. If the m + 1 quotients F(t)/q(t) lie on a polynomial h of degree at
//! most m − d, then F − q·h has degree at most m and m + 1 zeros, so F = q·h. They do exactly when
//! their differences of order m − d + 1 vanish. No polynomials are multiplied, and no gcd is taken
//! in a loop.

use super::value_at;
use crate::Coefficient;
use dashu_int::ops::{DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A polynomial q, with its values on a run of integers where it has no zero.
pub struct Divisor {
    degree: usize,
    first: i64,
    /// For each t, c/q(t) as a numerator and a nonzero real denominator. The constant c is a
    /// multiple of q's content, so by Gauss's lemma c·F/q is over Z[i] if it is a polynomial.
    reciprocals: Vec<(Coefficient, IBig)>,
}

impl Divisor {
    /// Prepares `count` places. The last coefficient of q must not be zero.
    pub fn new(q: &[Coefficient], count: usize) -> Self {
        let (mut first, mut values) = (-(count as i64) / 2, Vec::with_capacity(count));
        while values.len() < count {
            let t = first + values.len() as i64;
            match value_at(q, t) {
                value if value.is_zero() => (first, values) = (t + 1, Vec::new()),
                value => values.push(value),
            }
        }
        let content = Coefficient::from(content_multiple(q));
        let reciprocal = |value: Coefficient| match value.is_real() {
            true => (content.clone(), value.re),
            false => (&content * &value.conjugate(), norm(&value).into()),
        };
        Self {
            degree: q.len() - 1,
            first,
            reciprocals: values.into_iter().map(reciprocal).collect(),
        }
    }

    /// The integer t at a place.
    pub fn argument(&self, place: usize) -> i64 {
        self.first + place as i64
    }

    /// c·F(t)/q(t), given F(t). There is none only if q does not divide F.
    pub fn quotient(&self, place: usize, value: &Coefficient) -> Option<Coefficient> {
        let (numerator, denominator) = &self.reciprocals[place];
        let exactly = |part: IBig| {
            let (quotient, remainder) = part.div_rem(denominator);
            remainder.is_zero().then_some(quotient)
        };
        let Coefficient { re, im } = value * numerator;
        Some(Coefficient {
            re: exactly(re)?,
            im: exactly(im)?,
        })
    }

    /// Whether q divides F, given the quotients at the first places: more of them than F's degree.
    pub fn divides(&self, mut quotients: Vec<Coefficient>) -> bool {
        while quotients.len() > self.degree {
            for k in 1..quotients.len() {
                let (earlier, later) = quotients.split_at_mut(k);
                earlier[k - 1].re -= &later[0].re;
                earlier[k - 1].im -= &later[0].im;
            }
            quotients.pop();
        }
        quotients.iter().all(Coefficient::is_zero)
    }
}

fn norm(value: &Coefficient) -> UBig {
    (value * &value.conjugate()).re.unsigned_abs()
}

/// A positive integer that every common divisor of the coefficients divides.
fn content_multiple(q: &[Coefficient]) -> UBig {
    q.iter().fold(UBig::ZERO, |common, c| match c.is_real() {
        true => c.common_factor(&common),
        false => Coefficient::from(norm(c)).common_factor(&common),
    })
}
