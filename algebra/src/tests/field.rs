//! Arithmetic modulo a q whose roots are Gaussian rationals, against the values at those roots.

use super::{budget, evaluate_at_fractions, gaussian, random_polynomial, system};
use crate::field::{Element, Failure, Field};
use crate::{Coefficient, numerators};
use dashu_int::UBig;
use fastrand::Rng;
use num_traits::{One, Zero};
use polycert_adapters::Gaussian;

fn at(element: &Element, t: &Gaussian) -> Gaussian {
    let terms = element.numerators.iter().rev();
    let sum = terms.fold(Gaussian::zero(), |sum, c| sum * t + gaussian(c));
    sum / gaussian(&element.denominator.clone().into())
}

fn coefficient(rng: &mut Rng) -> Coefficient {
    Coefficient {
        re: rng.i32(-9..=9).into(),
        im: (rng.i32(-9..=9) * rng.i32(0..2)).into(),
    }
}

fn element(rng: &mut Rng) -> Element {
    let numerators = (0..rng.usize(..6)).map(|_| coefficient(rng)).collect();
    Element::new(numerators, rng.u32(1..30).into())
}

/// Distinct roots, each with a linear factor that is not monic.
fn roots(rng: &mut Rng) -> Vec<(Gaussian, Element)> {
    let (count, mut roots) = (rng.usize(1..5), Vec::<(Gaussian, _)>::new());
    while roots.len() < count {
        let (above, below) = (coefficient(rng), coefficient(rng));
        let root = (!below.is_zero()).then(|| gaussian(&above) / gaussian(&below));
        if let Some(root) = root.filter(|root| roots.iter().all(|known| known.0 != *root)) {
            roots.push((root, Element::new(vec![-above, below], UBig::ONE)));
        }
    }
    roots
}

fn product(roots: &[(Gaussian, Element)]) -> Element {
    let one = Element::integer(Coefficient::ONE);
    (roots.iter()).fold(one, |q, root| q.times(&root.1, &budget()).unwrap())
}

#[test]
fn every_root_is_a_homomorphism() {
    let (mut rng, budget) = (Rng::with_seed(1), budget());
    let (mut inverted, mut refused) = (0, 0);
    for _ in 0..150 {
        let roots = roots(&mut rng);
        let field = Field::new(&product(&roots).numerators, &budget).unwrap();
        let (mut a, b) = (element(&mut rng), element(&mut rng));
        if rng.u8(..4) == 0 {
            a = a.times(&roots[0].1, &budget).unwrap();
        }
        let ab = field.mul(&a, &b).unwrap();
        let mut sum = a.clone().negated();
        field.add_product(&mut sum, &a, &b).unwrap();
        assert!(ab.numerators.len() <= roots.len());
        assert_eq!(
            ab.is_zero(),
            roots.iter().all(|(t, _)| at(&ab, t).is_zero())
        );
        for (t, _) in &roots {
            assert_eq!(at(&ab, t), at(&a, t) * at(&b, t));
            assert_eq!(at(&sum, t), at(&ab, t) - at(&a, t));
        }
        match field.inverse(&a) {
            Ok(inverse) => {
                assert!(
                    roots
                        .iter()
                        .all(|(t, _)| (at(&inverse, t) * at(&a, t)).is_one())
                );
                inverted += 1;
            }
            Err(failure) => {
                assert_eq!(failure, Failure::ZeroDivisor);
                assert!(roots.iter().any(|(t, _)| at(&a, t).is_zero()));
                refused += 1;
            }
        }
    }
    assert!(inverted > 50 && refused > 30, "{inverted} {refused}");
}

#[test]
fn a_greatest_common_divisor_has_the_common_roots() {
    let (mut rng, budget) = (Rng::with_seed(2), budget());
    for _ in 0..100 {
        let roots = roots(&mut rng);
        let start = rng.usize(..=roots.len());
        let end = rng.usize(start..=roots.len());
        let gcd = product(&roots[..end])
            .gcd(product(&roots[start..]), &budget)
            .unwrap();
        assert_eq!(gcd.numerators.len(), end - start + 1);
        assert_eq!(gcd.numerators[end - start], gcd.denominator.clone().into());
        assert!(roots[start..end].iter().all(|(t, _)| at(&gcd, t).is_zero()));
    }
}

#[test]
fn a_polynomial_has_its_value_at_each_point_of_a_family() {
    let (mut rng, budget, mut compared) = (Rng::with_seed(3), budget(), 0);
    for _ in 0..30 {
        let roots = roots(&mut rng);
        let field = Field::new(&product(&roots).numerators, &budget).unwrap();
        let [x, y, z, w] = [(); 4].map(|()| Element::new(element(&mut rng).numerators, UBig::ONE));
        let v = [&x, &y, &z].map(|v| v.numerators.clone());
        let Ok(point) = field.point(&v, &w.numerators) else {
            assert!(roots.iter().any(|(t, _)| at(&w, t).is_zero()));
            continue;
        };
        let f = system("x, y, z", &random_polynomial(2, &mut rng));
        let polynomial = &numerators(&f, &budget).unwrap()[0];
        let value = field.value(polynomial, &point).unwrap();
        for (t, _) in &roots {
            let point = [&x, &y, &z].map(|v| at(v, t) / at(&w, t));
            assert_eq!(at(&value, t), evaluate_at_fractions(polynomial, &point));
            compared += 1;
        }
    }
    assert!(compared > 30, "{compared}");
}
