use super::*;
use crate::verify::elementary::{cos_and_sin, exp, log, pi, sqrt};
use crate::verify::number::Literal;

#[test]
fn sizes_round_the_stated_way() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..3000 {
        let (m, e) = (random.u64(..) >> random.u32(..64), random.i64(-9..9));
        assert!(value(Size::down(m, e)) <= dyadic(m, e) && dyadic(m, e) <= value(Size::up(m, e)));
        let (a, b) = (size(random), size(random));
        let (x, y) = (value(a), value(b));
        assert_eq!(a.times(Size::ZERO), Size::ZERO);
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert!(a.over(b).map_or(b.is_zero(), |q| value(q) * &y >= x));
        assert!(value(a.times_down(b)) <= &x * &y && &x * &y <= value(a.times(b)));
        assert!(&x + &y <= value(a.plus(b)) && value(a.plus(b)) <= (&x + &y) * dyadic(257, -8));
        assert!(value(a.minus_down(b)) <= (&x - &y).max(RBig::ZERO));
    }
}

#[test]
fn balls_hold_the_exact_results() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..3000 {
        let ((a, x), (b, y)) = (ball_and_point(random), ball_and_point(random));
        let bits = random.u32(8..200);
        assert!(holds(&a.cut(bits), &x));
        assert!(holds(&a.add(&b, bits), &[&x[0] + &y[0], &x[1] + &y[1]]));
        assert!(holds(&a.sub(&b, bits), &[&x[0] - &y[0], &x[1] - &y[1]]));
        assert!(holds(&a.mul(&b, bits), &product(&x, &y)));
        assert!(holds(
            &a.pow(3, bits).unwrap(),
            &product(&x, &product(&x, &x))
        ));
        match a.reciprocal(bits) {
            Some(inverse) => assert!(holds(&inverse, &[&x[0] / norm(&x), -&x[1] / norm(&x)])),
            None => assert!(a.is_zero() || !a.radius.is_zero()),
        }
        let [lower, upper] = [a.lower(), a.upper()].map(value);
        assert!(&lower * &lower <= norm(&x) && norm(&x) <= &upper * &upper);
        assert!(!a.is_positive() || x[0] > RBig::ZERO);
        let ([start, end], [other, _]) = (a.real_range(), b.real_range());
        let [low, high, next] = [&start, &end, &other].map(|p| dyadic(p.0.clone(), p.1));
        assert!(low <= x[0] && x[0] <= high);
        assert_eq!(end.compare(&other), high.cmp(&next));
    }
}

#[test]
fn short_balls_hold_the_exact_results() {
    let random = &mut Rng::with_seed(7);
    for _ in 0..4000 {
        let [(a, x), (b, y)] = [0; 2].map(|_| {
            let (ball, point) = ball_and_point(random);
            let short = Short::of(&ball, 60);
            assert!(holds(&short.ball(), &point));
            // With no radius, nothing can hide a rounding error.
            match random.bool() {
                true => (short.centre(), centre(&short.ball())),
                false => (short, point),
            }
        });
        let (sum, times) = (a.add(&b, 60), a.mul(&b, 60));
        let (exact_sum, exact_product) = ([&x[0] + &y[0], &x[1] + &y[1]], product(&x, &y));
        assert!(holds(&sum.ball(), &exact_sum) && holds(&times.ball(), &exact_product));
        let difference = [0, 1].map(|k| &exact_product[k] - &exact_sum[k]);
        assert!(holds(&times.sub(&sum, 60).ball(), &difference));
        assert!(holds(
            &Short::ONE.add(&a, 60).ball(),
            &[&x[0] + RBig::ONE, x[1].clone()]
        ));
        if let Some(inverse) = a.reciprocal(60) {
            assert!(holds(
                &inverse.ball(),
                &[&x[0] / norm(&x), -&x[1] / norm(&x)]
            ));
        }
        assert!(norm(&x) <= value(a.upper()).sqr());
        let points = a.centre().mul(&b.centre(), 60);
        assert!(points.ball().radius <= points.upper().times(Size::two_to(-56)));
    }
}

#[test]
fn decimals_and_fractions_are_enclosed_tightly() {
    let random = &mut Rng::with_seed(8);
    for _ in 0..3000 {
        let (above, below) = (integer(random), integer(random).sqr() + 1u8);
        let (power, bits) = (random.i32(-32..3), random.u32(60..200));
        let decimal = RBig::from(10).pow(power as isize) * &above;
        let fraction = RBig::from_parts(above.clone(), below.clone());
        for (text, exact) in [
            (format!("{above}e{power}"), decimal),
            (format!("{above}/{below}"), fraction),
        ] {
            let ball = Literal::parse(&text).unwrap().ball(bits).unwrap();
            assert!(holds(&ball, &[exact, RBig::ZERO]), "{text}");
            assert!(ball.radius <= ball.upper().times(Size::two_to(8 - i64::from(bits))));
        }
    }
}

#[test]
fn literals_are_exact_or_refused() {
    for (text, above, below) in [("-1.25e-3", -1, 800), ("7/3", 7, 3), ("1.2e2", 120, 1)] {
        let ball = Literal::parse(text).unwrap().ball(100).unwrap();
        assert!(holds(
            &ball,
            &[RBig::from(above) / RBig::from(below), RBig::ZERO]
        ));
        assert!(ball.radius < Size::two_to(-80));
    }
    for text in [
        "",
        "-",
        ".",
        "1/0",
        "1/-2",
        "--1",
        "1_0",
        "0x1",
        "NaN",
        "1e",
        "1e99999999",
        " 1",
    ] {
        assert!(Literal::parse(text).is_err(), "{text}");
    }
    assert!(Literal::parse(&"0".repeat(10_000_001)).is_err());
}

/// The sum of 60 terms of the series, which errs by less than 2^−170 for |z| ≤ 3.
fn series(z: &Point) -> Point {
    (1..60).rev().fold([RBig::ONE, RBig::ZERO], |rest, k| {
        let [re, im] = product(&rest, z).map(|part| part / RBig::from(k));
        [re + RBig::ONE, im]
    })
}

#[test]
fn functions_hold_their_values_tightly() {
    let random = &mut Rng::with_seed(3);
    let check = |ball: &Ball, exact: &Point| {
        assert!(holds(&ball.clone().widened(Size::two_to(-170)), exact));
        assert!(ball.radius < Size::two_to(-45));
    };
    for _ in 0..30 {
        let (bits, mut part) = (random.u32(64..140), || IBig::from(random.i16(..)));
        let z = Ball::point(part(), part(), -14);
        check(&exp(&z, bits).unwrap(), &series(&centre(&z)));
        let x = z.real_part();
        let [cos, sin] = series(&centre(&x.clone().times_i())).map(|part| [part, RBig::ZERO]);
        let found = cos_and_sin(&x, bits).unwrap();
        check(&found[0], &cos);
        check(&found[1], &sin);
        let large = x.scaled(7);
        check(
            &log(&exp(&large, 400).unwrap(), bits).unwrap(),
            &centre(&large),
        );
    }
    let digits: IBig = "3141592653589793238462643383279502884197169399375105820974944"
        .parse()
        .unwrap();
    let known = [
        RBig::from(digits) / RBig::from(IBig::from(10).pow(60)),
        RBig::ZERO,
    ];
    (64..160).for_each(|bits| check(&pi(bits), &known));
    assert!(log(&Ball::integer(-2), 64).is_none() && exp(&Ball::ONE.scaled(99), 64).is_none());
}

#[test]
fn roots_and_logarithms_are_principal() {
    let (random, mut known) = (&mut Rng::with_seed(9), 0);
    for _ in 0..300 {
        // |Im y| < 3.1415, and often near that. So e^y and s² are just off the cut.
        let angle = [205_881, 205_000, random.i32(0..205_000)][random.usize(..3)];
        let angle = if random.bool() { angle } else { -angle };
        let y = Ball::point(random.i32(-9 << 20..9 << 20).into(), angle.into(), -16);
        let s = exp(&y.clone().scaled(-1), 300).unwrap().centre();
        let mut around = |z: Ball| {
            let below = z.upper().top() - [3, 8, 30, 250][random.usize(..4)];
            let offset = Ball::point(random.i8(..).into(), random.i8(..).into(), below - 8);
            z.add(&offset, 1000).widened(offset.upper())
        };
        let (square, power) = (around(s.mul(&s, 1000)), around(exp(&y, 400).unwrap()));
        let bits = random.u32(64..200);
        for (found, exact) in [(sqrt(&square, bits), &s), (log(&power, bits), &y)] {
            known += usize::from(found.is_some());
            assert!(found.is_none_or(|ball| holds(&ball, &centre(exact))));
        }
    }
    assert!(known > 350, "{known}");
    let touching = Ball::point((-9).into(), 1.into(), 0).widened(Size::two_to(0));
    for z in [Ball::ZERO, Ball::integer(-4), touching] {
        assert!(sqrt(&z, 64).is_none() && log(&z, 64).is_none());
    }
}
