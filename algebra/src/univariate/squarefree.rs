//! Proves that a polynomial has no repeated root, by Euclid's algorithm modulo a prime.

use crate::Coefficient;
use dashu_int::IBig;

/// Primes p, each with a square root of −1 modulo p. Sending i there maps Z\[i\] onto Z/p.
pub(super) const FIELDS: [(u64, u64); 3] = [
    (4611686018427387817, 4490822397581186023),
    (4611686018427387761, 3481184452870754207),
    (4611686018427387737, 4166598643325741967),
];

/// `true` is a proof. The last coefficient is taken as the leading one.
///
/// A repeated factor of q can be taken over Z\[i\], by Gauss's lemma. Modulo a prime that spares q's
/// leading coefficient it keeps its degree, and divides both q and q′.
pub fn is_squarefree(q: &[Coefficient]) -> bool {
    FIELDS.into_iter().any(|(p, i)| {
        let residue = |part: &IBig| {
            let signed = i128::try_from(part % IBig::from(p)).unwrap_or_default();
            signed.rem_euclid(p.into()) as u64
        };
        let reduced = |c: &Coefficient| (residue(&c.re) + times(residue(&c.im), i, p)) % p;
        let q: Vec<u64> = q.iter().map(reduced).collect();
        let derivative = (0..).zip(&q).skip(1).map(|(k, &c)| times(k, c, p));
        let derivative = derivative.collect();
        q.last().is_some_and(|&lead| lead != 0) && are_coprime(q, derivative, p)
    })
}

pub(super) fn times(a: u64, b: u64, p: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(p)) as u64
}

pub(super) fn power(base: u64, exponent: u64, p: u64) -> u64 {
    (0..u64::BITS).rev().fold(1, |result, bit| {
        let factor = if exponent >> bit & 1 == 1 { base } else { 1 };
        times(times(result, result, p), factor, p)
    })
}

/// The last coefficient of `a` is not zero.
fn are_coprime(mut a: Vec<u64>, mut b: Vec<u64>, p: u64) -> bool {
    loop {
        while b.pop_if(|lead| *lead == 0).is_some() {}
        let Some((&lead, lower)) = b.split_last() else {
            return a.len() == 1;
        };
        let inverse = power(lead, p - 2, p);
        while a.len() > lower.len() {
            let factor = times(p - a.pop().unwrap_or(0), inverse, p);
            for (target, &c) in a.iter_mut().rev().zip(lower.iter().rev()) {
                *target = (*target + times(factor, c, p)) % p;
            }
        }
        std::mem::swap(&mut a, &mut b);
    }
}
