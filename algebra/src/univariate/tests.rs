//! Univariate algebra against polynomials whose factors are known.

use super::squarefree::{FIELDS, power, times};
use super::*;
use crate::budget::Budget;
use dashu_int::{IBig, UBig};
use fastrand::Rng;

fn integer(random: &mut Rng, bytes: usize) -> IBig {
    IBig::from_le_bytes(&(0..bytes).map(|_| random.u8(..)).collect::<Vec<_>>())
}

/// With a leading coefficient that is not zero.
fn polynomial(random: &mut Rng, degree: usize, complex: bool) -> Vec<Coefficient> {
    let bytes = [1, 1, 20][random.usize(..3)];
    let mut coefficients: Vec<_> = (0..=degree)
        .map(|_| Coefficient {
            re: integer(random, bytes),
            im: integer(random, if complex { bytes } else { 0 }),
        })
        .collect();
    coefficients[degree].re |= IBig::ONE;
    coefficients
}

fn product(a: &[Coefficient], b: &[Coefficient]) -> Vec<Coefficient> {
    let mut product = vec![Coefficient::default(); a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        for (j, b) in b.iter().enumerate() {
            product[i + j] = (a * b) + &product[i + j];
        }
    }
    product
}

fn linear(root: i64) -> Vec<Coefficient> {
    vec![(-root).into(), Coefficient::ONE]
}

fn divides(q: &[Coefficient], f: &[Coefficient]) -> bool {
    let divisor = Divisor::new(q, f.len());
    let quotient = |place| divisor.quotient(place, &value_at(f, divisor.argument(place)));
    let quotients: Option<Vec<_>> = (0..f.len()).map(quotient).collect();
    quotients.is_some_and(|quotients| divisor.divides(quotients))
}

#[test]
fn multiples_are_divisible_and_their_neighbours_are_not() {
    let mut random = Rng::with_seed(1);
    for round in 0..300 {
        let complex = random.bool();
        let mut q = polynomial(&mut random, 1 + round % 5, complex);
        if random.bool() {
            q = product(&q, &linear(random.i64(-3..4)));
        }
        let mut f = product(&q, &polynomial(&mut random, round % 7, complex));
        // Over the field, a constant factor of q is no obstacle.
        let q = product(&q, &polynomial(&mut random, 0, complex));
        assert!(divides(&q, &f));
        f[0].im += IBig::ONE;
        assert!(!divides(&q, &f));
    }
}

#[test]
fn whole_quotients_at_every_place_are_not_enough() {
    // F/T is an integer at T = 1, …, 4 when F = T³ + 12.
    let divisor = Divisor::new(&linear(0), 4);
    let f = [12, 0, 0, 1].map(Coefficient::from);
    let quotient = |place| divisor.quotient(place, &value_at(&f, divisor.argument(place)));
    let quotients: Vec<_> = (0..4).map(|place| quotient(place).unwrap()).collect();
    assert!(!divisor.divides(quotients));
    assert!(!divides(
        &[-1, 0, 1].map(Coefficient::from),
        &[0.into(), 0.into(), 5040.into()]
    ));
}

#[test]
fn residues_vanish_exactly_at_multiples() {
    let (mut random, budget) = (Rng::with_seed(2), Budget::new("", Budget::UNIT, &()));
    for round in 0..200 {
        let complex = random.bool();
        let [a, b] = [3, 4].map(|k| polynomial(&mut random, 1 + round % k, complex));
        let ring = Residues::new(&product(&a, &b), &budget).unwrap();
        let [a, mut b] = [a, b].map(|factor| ring.element(&factor).unwrap());
        let vanishes = |b: &Vec<_>| {
            let power = ring.power(&ring.times(&a, b).unwrap(), 1 + round % 3);
            power.unwrap().iter().all(Coefficient::is_zero)
        };
        assert!(vanishes(&b));
        b[0].re += IBig::ONE;
        assert!(!vanishes(&b));
    }
}

#[test]
fn a_repeated_factor_is_never_squarefree() {
    let mut random = Rng::with_seed(3);
    for round in 0..200 {
        let complex = random.bool();
        let [a, b] = [3, 7].map(|k| polynomial(&mut random, 1 + round % k, complex));
        assert!(!is_squarefree(&product(&product(&a, &a), &b)));
        let distinct = (0..round as i64 % 9).fold(linear(-1), |q, k| product(&q, &linear(k * k)));
        assert!(is_squarefree(&distinct));
    }
    // Modulo each prime this square is 1.
    let lead = FIELDS.iter().map(|field| IBig::from(field.0)).product();
    let factor = [Coefficient::ONE, Coefficient::real(lead)];
    assert!(!is_squarefree(&product(&factor, &factor)));
}

#[test]
fn the_fields_are_fields_with_an_imaginary_unit() {
    for (p, i) in FIELDS {
        assert_eq!(times(i, i, p), p - 1);
        // Miller and Rabin's test with these bases is a proof below 2⁶⁴.
        let twos = (p - 1).trailing_zeros();
        for base in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37] {
            let x = power(base, (p - 1) >> twos, p);
            assert!(x == 1 || (0..twos).any(|k| power(x, 1 << k, p) == p - 1));
        }
    }
}

#[test]
fn fractions_are_recovered_from_twice_their_bits_and_noise_is_refused() {
    let mut random = Rng::with_seed(4);
    for _ in 0..200 {
        let bytes = [1, 5, 16, 40, 300][random.usize(..5)];
        let bits = 16 * bytes + 48;
        let below = integer(&mut random, bytes) | IBig::ONE;
        let above: Vec<_> = (0..3).map(|_| integer(&mut random, bytes + 2)).collect();
        let near = |n: &IBig| Coefficient {
            re: (n << bits) / &below + random.i32(-1..=1),
            im: (-n << bits) / &below,
        };
        let values: Vec<_> = above.iter().map(near).collect();
        let found = Fractions::near(&values, bits, UBig::ONE).unwrap();
        for (numerator, n) in found.numerators.iter().zip(&above) {
            assert_eq!(&numerator.re * &below, n * &found.denominator);
            assert_eq!(numerator.im, -&numerator.re);
        }
        let noise = Coefficient::real(integer(&mut random, bits / 8));
        assert_eq!(Fractions::near(&[noise], bits, UBig::ONE), None);
    }
}
