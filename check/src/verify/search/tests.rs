//! The replay's bounds against exact arithmetic, and false searches against planted roots.

use super::*;
use crate::verify::tests::{dyadic, integer, unlimited};
use dashu_ratio::RBig;
use fastrand::Rng;

fn exact(x: Float) -> Option<RBig> {
    x.is_finite()
        .then(|| dyadic(x.ball().re, x.ball().exponent))
}

fn holds(range: Range, x: &RBig) -> bool {
    exact(range.lo).map_or(range.lo.is_negative(), |lo| lo <= *x)
        && exact(range.hi).map_or(range.hi.is_positive(), |hi| *x <= hi)
}

/// A range, and a member that is often one of its ends.
fn range_and_member(random: &mut Rng) -> (Range, RBig) {
    let [x, y] = [(); 2].map(|()| Float::of(&integer(random), random.i64(-250..50)));
    let other = match random.u8(..6) {
        0 => Range::point(x),
        1 => Range::NONNEGATIVE,
        2 => Range::NONNEGATIVE.neg(),
        _ => Range::point(y),
    };
    (other.hull(Range::point(x)), exact(x).unwrap())
}

#[test]
fn operations_hold_the_exact_results() {
    let mut random = Rng::with_seed(1);
    for _ in 0..2000 {
        let [(a, x), (b, y)] = [(); 2].map(|()| range_and_member(&mut random));
        let check = |result: Option<Range>, exact: &RBig| {
            assert!(
                result.is_some_and(|result| holds(result, exact)),
                "{a:?} {b:?} {result:?}"
            );
        };
        let (k, mantissa, exponent) = (random.u32(2..6), integer(&mut random), random.i64(-99..99));
        let power = (1..k).fold(x.clone(), |power, _| power * &x);
        let point = a.meet(Range::point(if exact(a.lo) == Some(x.clone()) {
            a.lo
        } else {
            a.hi
        }));
        check(
            Some(Range::dyadic(&mantissa, exponent)),
            &dyadic(mantissa, exponent),
        );
        check(Some(a.add(b)), &(&x + &y));
        check(Some(a.sub(b)), &(&x - &y));
        check(Some(a.mul(b)), &(&x * &y));
        check(Some(a.pow(k)), &power);
        if let Some(point) = point.filter(|point| point.is_bounded() && holds(*point, &x)) {
            check(a.with_power(k, point.pow(k)), &x);
        }
        if y != RBig::ZERO {
            check(a.over(b, Range::whole()), &(&x / &y));
        }
    }
}

#[test]
fn a_rational_lies_in_the_least_range_that_holds_it() {
    let mut random = Rng::with_seed(2);
    for _ in 0..500 {
        // It is a hair from a whole number, on either side, or else is that number.
        let (whole, hair, places) = (random.i32(-9..9), random.i32(-2..3), random.i32(20..90));
        let ratio = |n: i32| num_rational::BigRational::from_integer(n.into());
        let value = ratio(whole) + ratio(hair) * ratio(10).pow(-places);
        let (range, near) = (Range::rational(&value), Float::new(whole.into(), 0));
        assert!(holds(range, &value.to_string().parse().unwrap()));
        assert!((hair < 0 || range.lo >= near) && (hair > 0 || range.hi <= near));
    }
}

#[test]
fn overflow_and_underflow_keep_the_bounds() {
    let [huge, tiny] = [1, -1].map(|sign| Range::dyadic(&3.into(), sign * 60_000));
    let (above, below) = (huge.mul(huge), tiny.mul(tiny.neg()));
    assert!(above.lo > huge.hi && above.lo.is_finite() && !above.hi.is_finite());
    assert!(below.lo.is_negative() && below.hi == Float::ZERO);
    assert!(holds(above.mul(below), &RBig::from(-81)));
    assert_eq!(Range::whole().mul(Range::ZERO), Range::ZERO);
}

/// The platform's functions are no proof, but they are far more accurate than this margin.
#[test]
fn functions_hold_their_values() {
    let mut random = Rng::with_seed(2);
    let double = |x: Float, otherwise| exact(x).map_or(otherwise, |x| x.to_f64().value());
    for _ in 0..100 {
        let lo = random.i32(-400..600) << random.u32(..8);
        let hi = lo + random.i32(0..250);
        let [a, b] = [lo, hi].map(|end| Range::dyadic(&end.into(), -6));
        let side = a.hull(b);
        let ([cos, sin], exp, log) = (side.cos_and_sin(), side.exp(), side.log());
        for x in (lo..=hi).map(|x| f64::from(x) / 64.0) {
            let logarithm = (x > 0.0).then(|| (log.unwrap(), x.ln()));
            let exponential = (x.abs() < 700.0).then(|| (exp, x.exp()));
            for (range, y) in [(sin, x.sin()), (cos, x.cos())]
                .into_iter()
                .chain(logarithm)
                .chain(exponential)
            {
                let margin = 1e-14 * y.abs();
                assert!(double(range.lo, f64::MIN) <= y + margin, "{x}");
                assert!(y - margin <= double(range.hi, f64::MAX), "{x}");
            }
        }
    }
}

fn replay(
    system: &str,
    condition: &str,
    tree: &str,
    far: Option<Far>,
    roots: &[[i32; 2]],
) -> Checked {
    let f = System::parse_plain(&format!("variables: x, y\n{system}")).unwrap();
    let texts: Vec<String> = condition.split(';').map(String::from).collect();
    let conditions = Conditions::parse(&texts, &f).unwrap();
    let (rounds, tree) = (1, vec![tree.into()]);
    let roots: Vec<_> = (roots.iter())
        .map(|root| Some(root.map(Ball::integer).to_vec()))
        .collect();
    check(
        &f,
        &conditions,
        &Search { rounds, far, tree },
        &roots,
        &unlimited(),
        &(),
    )
}

#[test]
fn no_tree_hides_a_planted_root() {
    let (mut random, mut passed) = (Rng::with_seed(3), 0);
    for _ in 0..25 {
        let [a, b, c] = [(); 3].map(|()| random.i32(-4..5));
        // The solutions are (a, b) and (a + 1, b + c).
        let system = format!("(x - ({a}))*(x - ({a}) - 1)\ny - ({b}) - ({c})*(x - ({a}))^3");
        let (roots, cube) = ([[a, b], [a + 1, b + c]], "-9 <= x <= 9;-9 <= y <= 9");
        let tree = |below: &str, above: &str| format!("pn/1,{},-1 pn{below} pn{above}", 2 * a + 1);
        passed += usize::from(replay(&system, cube, &tree("=1", "=2"), None, &roots).is_ok());
        for wrong in [tree("=1", "."), tree("=2", "=2"), "pnpn=1".into()] {
            assert!(
                replay(&system, cube, &wrong, None, &roots).is_err(),
                "{system} {wrong}"
            );
        }
    }
    assert!(passed > 20, "{passed}");
}

#[test]
fn no_root_of_a_function_is_discarded() {
    let square = "-1 <= x <= 2;-1 <= y <= 1";
    for equation in [
        "sin(x - 1)",
        "cos(x - 1 + pi/2)",
        "exp(x - 1) - 1",
        "log(x)",
        "sqrt(4*x) - 2",
        "sinh(x - 1)",
        "cosh(x - 1 + log(2)) - 5/4 + x - 1",
        "1/(2*x - 1) - 1",
    ] {
        let system = format!("{equation}\ny");
        let found = replay(&system, square, "pnpn=1", None, &[[1, 0]]);
        assert!(found.is_ok(), "{equation}: {found:?}");
        assert!(
            replay(&system, square, "pnpn.", None, &[]).is_err(),
            "{equation}"
        );
    }
    for equation in [
        "sqrt(x)^2 + 1",
        "exp(log(x)) + 1",
        "(x + 1)^0.3",
        "x - (3 +/- 1)",
    ] {
        assert!(
            replay(&format!("{equation}\ny"), square, ".", None, &[]).is_err(),
            "{equation}"
        );
    }
}

#[test]
fn a_far_root_or_a_broken_tree_is_refused() {
    let far = |power| {
        Some(Far {
            variables: vec![1],
            power,
            charts: vec![Default::default(), Default::default()],
        })
    };
    let cubic = "x^3 - 100*x^2 + x - 100\ny";
    assert!(replay(cubic, "real", "=1", far(8), &[[100, 0]]).is_ok());
    assert!(replay(cubic, "real", ".", far(4), &[]).is_err());
    let none = "x^2 + 1\ny";
    assert!(replay(none, "real", ".", None, &[]).is_ok());
    assert!(replay(none, "x != 0", ".", None, &[]).is_err());
    for broken in ["/1,0,0 .", ". .", "/3,0,0 . .", "/1,0 . .", "q.", "", "pn"] {
        assert!(replay(none, "real", broken, None, &[]).is_err(), "{broken}");
    }
}

/// The platform's functions are no proof, but they are far more accurate than this margin.
#[test]
fn odd_functions_hold_their_values_slopes_and_operands() {
    use polycert_adapters::Function;
    type Real = fn(f64) -> f64;
    let table: [(Function, Real, Real); 6] = [
        (Function::Tanh, f64::tanh, |x| x.cosh().powi(-2)),
        (Function::Asin, f64::asin, |x| {
            ((1.0 - x) * (1.0 + x)).powf(-0.5)
        }),
        (Function::Atan, f64::atan, |x| 1.0 / (1.0 + x * x)),
        (Function::Asinh, f64::asinh, |x| 1.0 / x.hypot(1.0)),
        (Function::Cbrt, f64::cbrt, |x| x.cbrt().powi(-2) / 3.0),
        (Function::Abs, f64::abs, f64::signum),
    ];
    let point = |x: f64| {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
        Range::dyadic(&(i64::from(sign) * mantissa as i64).into(), exponent.into())
    };
    let between = |lo, hi| point(lo).hull(point(hi));
    let has = |range: Range, y: f64| {
        let margin = 1e-14 * y.abs() + 1e-300;
        range.meet(between(y - margin, y + margin)).is_some()
    };
    let (mut random, mut smooth) = (Rng::with_seed(23), 0);
    for (function, f, slope) in table.into_iter().cycle().take(240) {
        let [x, other] = [(); 2]
            .map(|()| f64::from(random.i32(-4..5)) * 2f64.powi(random.i32(-4..3).pow(3) / 2 - 1));
        let a = between(x.min(other), x.max(other));
        let a = if random.u8(..6) == 0 {
            a.hull(Range::NONNEGATIVE)
        } else {
            a
        };
        let Some(value) = odd::apply(function, a) else {
            assert!(function == Function::Asin && a.hull(between(-1.0, 1.0)) != between(-1.0, 1.0));
            continue;
        };
        assert!(
            has(value, f(x)) && has(value, f(other)),
            "{function:?} {a:?}"
        );
        if let Some(range) = odd::derivative(function, a, value) {
            let is_kink = matches!(function, Function::Abs | Function::Cbrt) && a.holds_zero();
            assert!(!is_kink && has(range, slope(x)), "{function:?} {a:?}");
            smooth += 1;
        }
        let own = odd::apply(function, between(x, x)).unwrap();
        assert!(
            !has(own, f(x) + 1e-9) && !has(own, f(x) - 1e-9),
            "{function:?} {x}"
        );
        for value in [own, value] {
            let operand = odd::operand(function, Some(a), value).flatten();
            assert!(
                operand.is_some_and(|range| has(range, x)),
                "{function:?} {x}"
            );
        }
    }
    assert!(smooth > 120, "{smooth}");
}
