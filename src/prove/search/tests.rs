//! The search's bounds against exact arithmetic, and the search against planted roots.

use super::*;
use fastrand::Rng;
use num_rational::BigRational;
use num_traits::{Pow, Zero};

fn holds(side: Interval, x: &BigRational) -> bool {
    BigRational::from_float(side.lo).is_none_or(|lo| lo <= *x)
        && BigRational::from_float(side.hi).is_none_or(|hi| *x <= hi)
}

/// Often 0, a small integer, or near the end of the range of doubles.
fn double(random: &mut Rng) -> f64 {
    let sign = if random.bool() { 1.0 } else { -1.0 };
    sign * match random.u8(..8) {
        0 => 0.0,
        1 => random.u8(..4).into(),
        2 => f64::from_bits(random.u64(..) >> random.u32(11..64)),
        3 => f64::MAX / (1.0 + random.f64()).powi(random.i32(0..4)),
        _ => random.f64() * 2f64.powi(random.i32(-40..40)),
    }
}

/// An interval, and a member that is often one of its ends.
fn interval_and_member(random: &mut Rng) -> (Interval, BigRational) {
    let x = double(random);
    let other = match random.u8(..8) {
        0 => Interval::point(x),
        1 => Interval::new(x, f64::INFINITY),
        2 => Interval::new(f64::NEG_INFINITY, x),
        3 => Interval::point(double(random)).hull(Interval::point(double(random))),
        _ => Interval::point(double(random)),
    };
    (
        other.hull(Interval::point(x)),
        BigRational::from_float(x).unwrap(),
    )
}

#[test]
fn operations_hold_the_exact_results() {
    let mut random = Rng::with_seed(1);
    for _ in 0..3000 {
        let [(a, x), (b, y)] = [(); 2].map(|()| interval_and_member(&mut random));
        let check = |result: Option<Interval>, exact: &BigRational| {
            let result = result.unwrap_or_else(|| panic!("{a:?} {b:?}"));
            assert!(result.lo < f64::INFINITY && result.hi > f64::NEG_INFINITY);
            assert!(holds(result, exact), "{a:?} {b:?} {result:?}");
        };
        let (product, k) = (&x * &y, random.u32(2..6));
        let power = Pow::pow(&x, k);
        check(Some(a.add(b)), &(&x + &y));
        check(Some(a.sub(b)), &(&x - &y));
        check(Some(a.mul(b)), &product);
        check(Some(a.pow(k)), &power);
        check(Some(Interval::of_rational(&product)), &product);
        check(a.solving(b, Interval::of_rational(&product)), &x);
        check(a.with_power(k, Interval::of_rational(&power)), &x);
        if !y.is_zero() {
            check(a.div(b, Interval::WHOLE), &(&x / &y));
        }
    }
}

/// The platform's functions are no proof, but they are far more accurate than this margin.
#[test]
fn functions_hold_their_values_and_are_tight() {
    let mut random = Rng::with_seed(2);
    for _ in 0..150 {
        let lo = (random.f64() - 0.4) * 2f64.powi(random.i32(-3..12));
        let side = Interval::new(lo, lo + random.f64() * 2f64.powi(random.i32(-8..3)));
        let ([sin, cos], exp, log) = (side.sin_cos(), side.exp(), side.log());
        let (sinh, cosh) = (side.sinh(), side.cosh());
        for k in 0..=20 {
            let x = (side.lo + side.width() * f64::from(k) / 20.0).min(side.hi);
            let logarithm = (x > 0.0).then(|| (log.unwrap(), x.ln()));
            let others = [
                (sin, x.sin()),
                (cos, x.cos()),
                (exp, x.exp()),
                (sinh, x.sinh()),
                (cosh, x.cosh()),
            ];
            for (range, y) in others.into_iter().chain(logarithm) {
                let y = y.clamp(f64::MIN, f64::MAX);
                let margin = 1e-14 * y.abs();
                assert!(range.lo <= y + margin && y - margin <= range.hi, "{x}");
            }
        }
        assert!(sin.width().max(cos.width()) <= 2.0 * side.width() + 1e-12);
    }
}

fn search(system: &str, conditions: &[&str], steps: u64) -> Result<Search, NoSearch> {
    let f = System::parse(system).unwrap();
    let texts: Vec<String> = conditions.iter().map(|&text| text.into()).collect();
    let conditions = Conditions::parse(&texts, &f).unwrap();
    Search::run(&f, &conditions, &Budget::new("", steps, &()))
}

/// Polynomials with a root at the point, which is often singular, and sometimes on a curve.
fn planted(random: &mut Rng, point: &[BigRational]) -> String {
    let n = point.len();
    let factor = |random: &mut Rng| {
        let terms = (0..n).map(|k| format!("({})*(x{k} - ({}))", random.i32(-3..4), point[k]));
        format!("({})", Vec::from_iter(terms).join(" + "))
    };
    let equation = |random: &mut Rng| {
        let (a, b, k) = (factor(random), factor(random), random.usize(..n));
        match random.u8(..4) {
            0 => format!("{a}*{b}"),
            1 => format!("{a}*(x{k} - {}/3) + {b}^3", random.i32(1..9)),
            2 => format!("{a} + x{k}^2 - ({})^2", point[k]),
            _ => format!("{a} + {b}^2*x{k}/7"),
        }
    };
    let names = Vec::from_iter((0..n).map(|k| format!("x{k}"))).join(", ");
    let equations = Vec::from_iter((0..n + random.usize(..2)).map(|_| equation(random)));
    format!("variables: {names}\n{}", equations.join("\n"))
}

#[test]
fn a_search_never_loses_a_planted_root() {
    let (mut random, mut isolated, mut unbounded) = (Rng::with_seed(3), 0, 0);
    for _ in 0..150 {
        let scale = [1, 1, 1000][random.usize(..3)];
        let coordinate = |_| (scale * random.i32(-6..7), random.i32(1..5));
        let point: Vec<_> = (0..3).map(coordinate).collect();
        let point: Vec<_> = (point[..random.usize(1..4)].iter())
            .map(|&(above, below)| BigRational::new(above.into(), below.into()))
            .collect();
        // The root is often on a face, and the region is often unbounded.
        let condition = |(k, x): (usize, &BigRational)| match random.u8(..6) {
            0 => "real".into(),
            1 => format!("x{k} >= {x}"),
            2 => format!("{x} - 3 < x{k} <= {x}"),
            _ => format!("{x} - 2 <= x{k} <= {x} + 5"),
        };
        let conditions: Vec<String> = point.iter().enumerate().map(condition).collect();
        let conditions: Vec<&str> = conditions.iter().map(String::as_str).collect();
        let system = planted(&mut random, &point);
        let Ok(search) = search(&system, &conditions, random.u64(..1_500_000)) else {
            continue;
        };
        let has_it =
            |sides: &Vec<Interval>| sides.iter().zip(&point).all(|(&side, x)| holds(side, x));
        isolated += usize::from(search.found.singles.iter().any(|single| has_it(&single.1)));
        unbounded += usize::from(search.cover.far.is_some());
        let left = search.finish().expect_err(&system).boxes;
        assert!(left.iter().any(has_it), "{system} {conditions:?}");
    }
    assert!(isolated > 40 && unbounded > 5, "{isolated} {unbounded}");
}

/// Each is 0 where `@` is, and most have a pole or a cut nearby.
const VANISHING: [&str; 18] = [
    "sin(3*@)",
    "cos(@ + pi/2)",
    "exp(@) - 1",
    "log(1 + 2*@)",
    "sqrt(4 + 5*@) - 2",
    "sinh(@)",
    "cosh(@ + log(2)) - 5/4",
    "1/(@ - 1/9) + 9",
    "tan(@)",
    "tanh(2*@ + log(2)) - 3/5",
    "acos(@ - 1/2) - 2*pi/3",
    "atan(3*@ - 1) + pi/4",
    "asinh(@ - 3/4) + log(2)",
    "cbrt(3*@ - 1) + 1",
    "abs(@ - 1/3) - 1/3",
    "sqrt(@ - 1)^2 + 1",
    "(@ + 1)^0.3 - 1",
    "@*(2 +/- 1) + (0.01 +/- 0.01)",
];

#[test]
fn quotients_and_functions_lose_no_root() {
    let (mut random, mut isolated) = (Rng::with_seed(4), 0);
    for index in 0..2 * VANISHING.len() {
        let point = [(); 2].map(|()| random.i32(-2..3));
        let equations = [index % VANISHING.len(), random.usize(..VANISHING.len())].map(|k| {
            let [a, b] = [(); 2].map(|()| random.i32(1..6));
            let form = format!(
                "(({a})*(x - ({})) - ({b})*(y - ({})))/7",
                point[0], point[1]
            );
            VANISHING[k].replace('@', &format!("({form})"))
        });
        let system = format!("variables: x, y\n{}", equations.join("\n"));
        let search = search(&system, &["-2 <= x <= 3", "-3 <= y <= 2"], 10_000_000).unwrap();
        let has_it = |sides: &Vec<Interval>| {
            (sides.iter().zip(point))
                .all(|(&side, x)| holds(side, &BigRational::from_integer(x.into())))
        };
        isolated += usize::from(search.found.singles.iter().any(|single| has_it(&single.1)));
        assert!(
            search.finish().expect_err(&system).boxes.iter().any(has_it),
            "{system}"
        );
    }
    assert!(isolated > 6, "{isolated}");
}

#[test]
fn a_box_is_settled_only_by_its_own_solution() {
    let settled = |roots: &[f64]| {
        let mut search = search("variables: x\nx^2 - 4", &["real"], Budget::UNIT).unwrap();
        let known = roots.iter().map(|&x| vec![Interval::point(x)]);
        search.settle(known.enumerate().collect());
        search.finish().is_ok()
    };
    assert!(settled(&[2.0, -2.0]) && !settled(&[2.0]) && !settled(&[]));
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let system = "variables: x, y\nx^2 + y^2 - 1\n(x^2 + y^2 - 1)*(x - y)";
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let found = (pool.unwrap()).install(|| search(system, &["real"], 5_000_000).unwrap());
        (found.found.tree.clone(), found.finish().unwrap_err())
    });
    assert!(one == three && one.1.ran_out);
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
    let between = Interval::new;
    let has = |range: Interval, y: f64| {
        let margin = 1e-14 * y.abs() + 1e-300;
        range.meet(between(y - margin, y + margin)).is_some()
    };
    let (mut random, mut smooth) = (Rng::with_seed(23), 0);
    for (function, f, slope) in table.into_iter().cycle().take(240) {
        let [x, other] = [(); 2]
            .map(|()| f64::from(random.i32(-4..5)) * 2f64.powi(random.i32(-4..3).pow(3) / 2 - 1));
        let a = between(x.min(other), x.max(other));
        let a = if random.u8(..6) == 0 {
            a.hull(Interval::NONNEGATIVE)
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
        if let Some(range) = odd::slope(function, a, value) {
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
