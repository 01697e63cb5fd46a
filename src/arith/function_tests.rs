//! The elementary functions against exact values, on every code path.

use super::oracle::{Exact, Rational, is_known, on_every_level, random_disc, random_dyadic};
use super::*;
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use num_complex::Complex64;

/// e^z to within 2⁻¹⁰⁰⁰ of itself, for |Re z| < 1000 and |z| < 2³⁰, by Taylor's series in integers.
fn exp(z: &Exact) -> Exact {
    const BITS: usize = 2800;
    const HALVINGS: usize = 100;
    let times =
        |[a, b]: &[IBig; 2], [c, d]: &[IBig; 2]| [(a * c - b * d) >> BITS, (a * d + b * c) >> BITS];
    let scale = Rational::from(UBig::ONE << (BITS - HALVINGS));
    let w = [&z.re, &z.im].map(|part| (part * &scale).floor());
    let mut term = [IBig::ONE << BITS, IBig::ZERO];
    let mut sum = term.clone();
    for k in 1..30u8 {
        term = times(&term, &w).map(|part| part / k);
        sum = [&sum[0] + &term[0], &sum[1] + &term[1]];
    }
    let power = (0..HALVINGS).fold(sum, |x, _| times(&x, &x));
    let [re, im] = power.map(|part| Rational::from_parts(part, UBig::ONE << BITS));
    Exact { re, im }
}

fn times_i(z: &Exact) -> Exact {
    Exact {
        re: -&z.im,
        im: z.re.clone(),
    }
}

fn sinh_cosh(z: &Exact) -> [Exact; 2] {
    let (forward, back) = (exp(z), exp(&Exact::real(0).sub(z)));
    [forward.sub(&back), forward.add(&back)].map(|twice| twice.mul(&Exact::real(2).reciprocal()))
}

/// A disc that has `point` near its rim, or is barely larger than that point.
fn around(point: &Exact, random: &mut Rng) -> Disc {
    let integer = |n: IBig| num_bigint::BigInt::from_signed_bytes_le(&n.to_le_bytes());
    let scale = Rational::from(UBig::ONE << 2600);
    let [re, im] = [&point.re, &point.im].map(|part| integer((part * &scale).floor()));
    let near = Dyadic::new(re, im, -2600);
    let below = [1, 3, 8, 30, 70, 400, 400][random.usize(..7)];
    let offset = random_dyadic(random, near.modulus().parts().1 - below);
    Disc {
        centre: near.add(&offset),
        radius: offset
            .modulus()
            .plus_product(near.modulus(), Mag::new(1.0, -500))
            .up(),
    }
}

/// Counts the known results, and those within 2^(20 − bits) of their size.
#[derive(Default)]
struct Counts {
    known: usize,
    tight: usize,
}

impl Counts {
    fn check<L: Level>(&mut self, level: L, ball: &Ball<L>, lane: usize, exact: &Exact) {
        let disc = ball.disc(level, lane);
        assert!(exact.is_in(&disc), "{disc:?} at {} bits", level.bits());
        let small = Mag::new(1.0, 20 - i64::from(level.bits())).times(disc.centre.modulus());
        self.known += usize::from(is_known(&disc));
        self.tight += usize::from(disc.radius.is_below(small));
    }

    fn assert_many(&self, of: usize) {
        let Self { known, tight } = *self;
        assert!(
            known > of / 3 && tight > of / 20,
            "{known}, {tight} of {of}"
        );
    }
}

const CASES: usize = 120;

/// Runs `check` on batches of a ball and a point in each lane. `case` gives them.
fn batches<L: Level, T>(
    level: L,
    mut case: impl FnMut(&mut Rng) -> (Disc, T),
    mut check: impl FnMut(&Ball<L>, &[T]),
) {
    let random = &mut Rng::with_seed(level.bits().into());
    for _ in 0..CASES / L::LANES {
        let (discs, points): (Vec<_>, Vec<_>) = (0..L::LANES).map(|_| case(random)).unzip();
        let ball = Ball::gather(level, |lane| level.enclose(&discs[lane]));
        check(&ball, &points);
    }
}

#[test]
fn entire_functions_hold_their_values() {
    struct Check(bool);
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let (Self(is_circular), mut counts) = (self, Counts::default());
            // Ordinary, tiny, near overflow or underflow, and many periods out.
            let case = |random: &mut Rng| {
                let exponent = [-60, -3, 0, 1, 2, 4][random.usize(..6)];
                let mut disc = random_disc(random, exponent);
                let far = [
                    (0.0, 0.0),
                    (0.0, 0.0),
                    (705.0, 0.0),
                    (-740.0, 0.0),
                    (0.0, 3e6),
                ];
                let (re, im) = far[random.usize(..5)];
                disc.centre = disc
                    .centre
                    .add(&Dyadic::from_complex(Complex64::new(re, im)));
                let point = Exact::on_rim(&disc, random);
                (disc, point)
            };
            batches(level, case, |ball, points| {
                // sin(i·z) = i·sinh z, and cos(i·z) = cosh z.
                let (odd, even) = match is_circular {
                    true => elementary::sin_cos(level, &ball.times_i(level)),
                    false => elementary::sinh_cosh(level, ball),
                };
                let exponential = elementary::exp(level, ball);
                for (lane, z) in points.iter().enumerate() {
                    let [sinh, cosh] = sinh_cosh(z);
                    counts.check(level, &exponential, lane, &exp(z));
                    counts.check(level, &even, lane, &cosh);
                    let value = if is_circular { times_i(&sinh) } else { sinh };
                    counts.check(level, &odd, lane, &value);
                }
            });
            counts.assert_many(3 * CASES);
        }
    }
    on_every_level(|| Check(false));
    on_every_level(|| Check(true));
}

#[test]
fn reciprocals_and_roots_hold_their_values() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let (mut roots, mut reciprocals) = (Counts::default(), Counts::default());
            // A root with a tiny real part has its square just off the cut.
            let case = |random: &mut Rng| {
                let exponent = [0, 0, 0, 9, 250, 511, -260, -530][random.usize(..8)];
                let below = [0, 0, 0, 4, 40, 90][random.usize(..6)];
                let re = Dyadic::from_f64(0.5 + random.f64()).shifted(exponent - below);
                let im = random_dyadic(random, exponent).real_part().times_i();
                let root = Exact::of(&re.add(&im));
                (around(&root.mul(&root), random), root)
            };
            batches(level, case, |ball, points| {
                let root = elementary::sqrt(level, ball);
                let reciprocal = elementary::reciprocal(level, ball);
                for (lane, s) in points.iter().enumerate() {
                    roots.check(level, &root, lane, s);
                    reciprocals.check(level, &reciprocal, lane, &s.mul(s).reciprocal());
                }
            });
            roots.assert_many(CASES);
            reciprocals.assert_many(CASES);
        }
    }
    on_every_level(|| Check);
}

#[test]
fn logarithms_are_principal() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let mut counts = Counts::default();
            // The double nearest to π is below it.
            let case = |random: &mut Rng| {
                let gap = [1.0, 1.0, 1e-3, 1e-12, 0.0][random.usize(..5)] * random.f64();
                let angle = std::f64::consts::PI * (1.0 - gap) * [1.0, -1.0][random.usize(..2)];
                let size = [0.0, 1.0, -9.0, 40.0, 709.0, -745.0][random.usize(..6)];
                let y = Complex64::new(size * random.f64().powf(0.1), angle);
                let y = Exact::of(&Dyadic::from_complex(y));
                (around(&exp(&y), random), y)
            };
            batches(level, case, |ball, points| {
                let log = elementary::log(level, ball);
                for (lane, y) in points.iter().enumerate() {
                    counts.check(level, &log, lane, y);
                }
            });
            counts.assert_many(CASES);
        }
    }
    on_every_level(|| Check);
}

#[test]
fn a_ball_that_meets_a_pole_or_a_cut_gives_nothing() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let ball = |re, im, radius| {
                Ball::gather(level, |_| {
                    level.enclose_doubles(Complex64::new(re, im), radius)
                })
            };
            let is_unknown = |ball: Ball<L>| !is_known(&ball.disc(level, 0));
            let (nan, infinity) = (f64::NAN, f64::INFINITY);
            let hopeless = [(nan, 0.0, 0.0), (1.0, 0.0, nan), (1.0, 0.0, infinity)];
            let poles = [(0.0, 0.0, 0.0), (1.0, 0.0, 1.0), (3e-200, 4e-200, 5.1e-200)];
            let cuts = [(-4.0, 0.0, 0.0), (-4.0, 1e-9, 1e-9), (-1e90, -1e-9, 1e-9)];
            for (re, im, radius) in [poles, hopeless].concat() {
                let value = ball(re, im, radius);
                assert!(is_unknown(elementary::reciprocal(level, &value)));
            }
            for (re, im, radius) in [poles, cuts, hopeless].concat() {
                let value = ball(re, im, radius);
                assert_eq!(elementary::misses_cut(level, &value), 0);
                assert!(is_unknown(elementary::sqrt(level, &value)));
                assert!(is_unknown(elementary::log(level, &value)));
            }
            let huge = [(1e300, 0.0, 0.0), (0.0, 1e22, 0.0), (0.0, 0.0, 64.0)];
            for (re, im, radius) in [huge, hopeless].concat() {
                let value = ball(re, im, radius);
                assert!(is_unknown(elementary::exp(level, &value)));
                assert!(is_unknown(elementary::sin_cos(level, &value).0));
            }
        }
    }
    on_every_level(|| Check);
}

#[test]
fn an_exponential_does_not_depend_on_the_other_lanes() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let case = |random: &mut Rng| {
                let exponent = random.i64(-3..8);
                let disc = random_disc(random, exponent);
                (disc.clone(), disc)
            };
            batches(level, case, |ball, discs| {
                let together = elementary::exp(level, ball);
                for (lane, disc) in discs.iter().enumerate() {
                    let alone = elementary::exp(level, &Ball::enclosing(level, disc));
                    let [a, b] = [&alone, &together].map(|ball| ball.disc(level, lane));
                    assert!(!is_known(&a) || format!("{a:?}") == format!("{b:?}"));
                }
            });
        }
    }
    on_every_level(|| Check);
}

/// Each inverse function must give back a point w of its principal range, from a disc around f(w).
#[test]
fn odd_functions_hold_exact_values() {
    type Function<L> = fn(L, &Ball<L>) -> Ball<L>;
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let (mut random, mut known) = (Rng::with_seed(23), [0; 6]);
            for _ in 0..8 {
                let mut part = |most: i32| {
                    Rational::from(random.i32(-most..most) * 2 + 1) / Rational::from(64)
                };
                // |Re w| < 3/2 < π/2, and 3·|Im cube| < |Re cube|.
                let w = Exact {
                    re: part(48),
                    im: part(100),
                };
                let cube = Exact {
                    re: w.re.clone(),
                    im: &w.re * part(10),
                };
                let (turned, zero) = (times_i(&w), Exact::real(0));
                let [sinh, cosh] = sinh_cosh(&turned);
                let (sin, tanh) = (zero.sub(&times_i(&sinh)), sinh.mul(&cosh.reciprocal()));
                let size = if w.re < Rational::ZERO {
                    zero.sub(&w)
                } else {
                    w.clone()
                };
                let cases: [(Function<L>, &Exact, &Exact); 6] = [
                    (odd::tanh, &turned, &tanh),
                    (odd::asin, &sin, &w),
                    (odd::atan, &sin.mul(&cosh.reciprocal()), &w),
                    (odd::asinh, &sinh, &turned),
                    (odd::cbrt, &cube.mul(&cube).mul(&cube), &cube),
                    (odd::abs, &w, &size),
                ];
                for (k, (function, point, value)) in cases.into_iter().enumerate() {
                    let ball = Ball::enclosing(level, &around(point, &mut random));
                    let disc = function(level, &ball).disc(level, 0);
                    assert!(!is_known(&disc) || value.is_in(&disc), "function {k}");
                    known[k] +=
                        usize::from(is_known(&disc) && disc.radius.is_below(Mag::new(1.0, -15)));
                }
            }
            assert!(known.iter().all(|&count| count > 0), "{known:?}");
        }
    }
    on_every_level(|| Check);
}
