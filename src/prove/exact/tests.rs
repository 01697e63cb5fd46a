//! The exact checks against corrupted descriptions, and the whole algorithm against planted answers.

use super::identity::{by_interpolation, by_reduction, family_solves, point_solves};
use super::image::{Guess, Map, locate, point_belongs};
use super::*;
use crate::algebra::Coefficient;
use crate::algebra::univariate::Fractions;
use crate::arith::oracle::{self, Exact};
use crate::arith::{Dyadic, Multi};
use crate::poly::Tape;
use crate::prove::{Isolation, Settings, Tolerance};
use crate::{Job, Runner, Status};
use dashu_int::IBig;
use fastrand::Rng;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use polycert_adapters::{Points, System};
use std::sync::Arc;

fn system(equations: &[&str]) -> System {
    System::parse(&format!("variables: x, y\n{}\n", equations.join("\n"))).unwrap()
}

fn budget() -> Budget<'static> {
    Budget::new("", 10 * Budget::UNIT, &())
}

fn forms(equations: &[&str]) -> Forms {
    let tape = Tape::values_only(Arc::new(system(equations))).unwrap();
    Forms::new(&tape, &budget()).unwrap()
}

fn points(rows: &[[Complex64; 2]]) -> Points {
    let coordinates = rows.iter().flatten();
    Points::new(
        2,
        coordinates
            .map(|z| Complex::new(z.re.into(), z.im.into()))
            .collect(),
    )
    .unwrap()
}

fn family(form: [i64; 2], q: &[i64], v: [&[i64]; 2], denominator: u32) -> Univariate {
    let polynomial = |c: &[i64]| c.iter().map(|&c| c.into()).collect();
    Univariate {
        form: form.into(),
        q: polynomial(q),
        v: v.map(polynomial).into(),
        denominator: denominator.into(),
        roots: Vec::new(),
    }
}

const CUBE_ROOTS: [&str; 3] = ["3*x^3 - 2", "y - x^2/5", "(x*y - 2/15)*(x + im*y/7)^3"];

/// T = x, and y = T²/5 = 6T/(5·9T²).
fn cube_roots() -> Univariate {
    family([1, 0], &[-2, 0, 0, 3], [&[30, 0, 0], &[0, 6, 0]], 5)
}

/// Whether any way of checking accepts it.
fn accepted(f: &Forms, family: &Univariate) -> bool {
    let ways = [
        by_interpolation(f, family, &budget(), &()),
        by_reduction(f, family, &budget()),
    ];
    assert_eq!(ways[0], ways[1]);
    let solves = family_solves(f, family, &budget(), &()).unwrap();
    assert!(!solves || ways[0] == Ok(true));
    solves
}

#[test]
fn every_corruption_of_a_description_is_refused() {
    let (f, good) = (forms(&CUBE_ROOTS), cube_roots());
    assert!(accepted(&f, &good));
    let changes = [(1, 0), (-1, 0), (0, 1), (1 << 100, 0)];
    for (re, im) in changes.map(|(re, im): (i128, i128)| (IBig::from(re), IBig::from(im))) {
        for position in 0..10 {
            let mut bad = good.clone();
            let mut coefficients = bad.q.iter_mut().chain(bad.v.iter_mut().flatten());
            let target = coefficients.nth(position).unwrap();
            (target.re, target.im) = (&target.re + &re, &target.im + &im);
            assert!(!accepted(&f, &bad), "{bad:?}");
        }
    }
    let corruptions: [fn(&mut Univariate); 7] = [
        |bad| bad.denominator = 6u8.into(),
        |bad| bad.form = vec![1, 1],
        |bad| bad.v.swap(0, 1),
        |bad| bad.v.truncate(1),
        |bad| bad.v[1].push(Coefficient::ONE),
        |bad| bad.q.truncate(1),
        |bad| bad.q.push(Coefficient::default()),
    ];
    for corrupt in corruptions {
        let mut bad = good.clone();
        corrupt(&mut bad);
        assert_eq!(
            family_solves(&f, &bad, &budget(), &()),
            Ok(false),
            "{bad:?}"
        );
    }
}

#[test]
fn a_true_description_does_not_solve_a_nearby_system() {
    for (k, change) in [(0, "1e-300"), (1, "1e-300*im*x^7"), (2, "1e-300*x*y")] {
        let mut equations = CUBE_ROOTS;
        let changed = format!("{} + {change}", equations[k]);
        equations[k] = &changed;
        assert!(!accepted(&forms(&equations), &cube_roots()));
    }
}

#[test]
fn a_denominator_that_vanishes_proves_nothing() {
    // With q = T², v = 0 and q′ = 2T, q divides the form of any quadratic.
    let inconsistent = forms(&["x^2 - 1", "x^2 - 2", "y^2"]);
    let repeated = family([1, 0], &[0, 0, 1], [&[], &[]], 1);
    assert_eq!(by_reduction(&inconsistent, &repeated, &budget()), Ok(true));
    assert!(!accepted(&inconsistent, &repeated));
    assert!(!accepted(
        &inconsistent,
        &family([1, 0], &[-1, 0, 1], [&[], &[]], 0)
    ));
    let nowhere = Fractions {
        numerators: vec![Coefficient::default(); 2],
        denominator: 0u8.into(),
    };
    assert!(!point_solves(&inconsistent, &nowhere));
}

#[test]
fn a_solution_is_tied_only_to_its_own_row() {
    let g = Tape::with_jacobian(Arc::new(system(&["(x^2 - 2)*(3*x - 1)", "y - 1"]))).unwrap();
    let root = std::f64::consts::SQRT_2;
    let listed = points(&[root, -root, 1.0 / 3.0].map(|x| [x.into(), 1.0.into()]));
    let settings = Settings {
        relative: false,
        tolerance: Tolerance::new(&BigRational::new(1.into(), 10_000.into())),
        max_bits: 256,
        steps: u64::MAX,
        portable: false,
    };
    let isolation = Isolation::new(&g, None, &listed, settings, &()).separate(None);
    let (roots, both) = (
        isolation.roots(),
        family([1, 0], &[-2, 0, 1], [&[4], &[0, 2]], 1),
    );
    let ties_both = |row: usize, partner: Option<usize>, guess: f64| {
        let root = Dyadic::from_f64(guess);
        let guesses = [Guess { row, partner, root }];
        locate(&both, &guesses, roots, 256, &budget())
            .unwrap()
            .is_some()
    };
    let ties = |row, guess| ties_both(row, None, guess);
    assert!(!ties_both(0, Some(1), root));
    assert!(ties(0, root) && ties(1, -root));
    assert!(!ties(0, -root) && !ties(2, 1.0 / 3.0) && !ties(2, root) && !ties(0, 0.0));
    let third = Fractions {
        numerators: vec![1.into(), 3.into()],
        denominator: 3u8.into(),
    };
    assert_eq!(
        [0, 1, 2].map(|row| point_belongs(&third, roots, row)),
        [false, false, true]
    );
}

#[test]
fn the_ball_near_any_guess_holds_a_root_and_its_image() {
    // q = (3T − 1)(T − 2)(T + 5), and v/(7·q′) is (1/7, T/7).
    let q = family([0, 7], &[10, -33, 8, 3], [&[-33, 16, 9], &[-30, 66, -8]], 7);
    let exact = |n: i32, d: i32| Exact::real(oracle::ratio(&BigRational::new(n.into(), d.into())));
    let (map, mut random) = (Map::new(&q, Multi::new(64)), Rng::with_seed(5));
    let mut bounded = 0;
    for _ in 0..500 {
        let noise = Complex64::new(random.f64() - 0.5, random.f64() - 0.5);
        let near = [1.0 / 3.0, 2.0, -5.0][random.usize(..3)];
        let guess = noise * 2f64.powi(random.i32(-60..8)) + near;
        let ball = map.root_near(&Dyadic::from_complex(guess));
        let (disc, image) = (ball.disc(Multi::new(64), 0), map.image(&ball));
        let mut roots = [(1, 3), (2, 1), (-5, 1)].into_iter();
        let (n, d) = roots.find(|&(n, d)| exact(n, d).is_in(&disc)).unwrap();
        assert!(exact(1, 7).is_in(&image[0]) && exact(n, 7 * d).is_in(&image[1]));
        bounded += usize::from(oracle::is_known(&image[1]));
    }
    assert!(bounded > 300);
}

/// A factor xᵈ − c with its roots. The roots of different factors have different moduli.
fn orbit(random: &mut Rng, index: usize, complex: bool) -> (String, Vec<Complex64>) {
    let (degree, prime) = (random.u32(1..5), [2, 11, 37, 101][index]);
    let (sign, im) = (
        2 * random.i32(0..2) - 1,
        i32::from(complex) * random.i32(-1..2),
    );
    let c = Complex64::new((sign * prime).into(), im.into()) / 3.0;
    let turn = |k| Complex64::cis(std::f64::consts::TAU * f64::from(k) / f64::from(degree));
    let roots = (0..degree).map(|k| c.powf(1.0 / f64::from(degree)) * turn(k));
    (
        format!("(x^{degree} - ({} + {im}*im)/3)", sign * prime),
        roots.collect(),
    )
}

/// Whole orbits must be certified, whatever else is listed, and near-solutions never.
#[test]
fn planted_solutions_are_certified_and_near_solutions_are_not() {
    let mut random = Rng::with_seed(6);
    let job = Job {
        exact_bits: Some(2048),
        algorithm: vec![crate::Algorithm::Exact],
        ..Job::default()
    };
    for _ in 0..60 {
        let (complex, slope) = (random.bool(), random.i32(-3..4));
        let (mut factors, mut solving, mut rows, mut allowed) = (vec![], vec![], vec![], vec![]);
        let (gap, reachable) = [
            (9, true),
            (25, true),
            (60, true),
            (400, true),
            (1500, false),
        ][random.usize(..5)];
        for index in 0..random.usize(1..5) {
            let (factor, mut roots) = orbit(&mut random, index, complex);
            let verdicts: &[Status] = match random.usize(..4) {
                0 if reachable => &[Status::Rejected],
                0 => &[Status::Pending],
                1 if roots.pop().is_some() => &[Status::Certified, Status::Pending],
                _ => &[Status::Certified],
            };
            solving.extend(
                verdicts
                    .contains(&Status::Certified)
                    .then(|| factor.clone()),
            );
            factors.push(factor);
            allowed.extend(roots.iter().map(|_| verdicts));
            rows.extend(
                roots
                    .iter()
                    .map(|&x| [x, x * x * f64::from(slope) / 7.0 + 1.0]),
            );
        }
        let (all, curve) = (factors.join("*"), format!("(y - 1 - ({slope})*x^2/7)"));
        solving.push(format!("1e-{gap}"));
        let third = format!("{all}*(x + y) + {curve}*x + {}", solving.join("*"));
        let equations = [all.as_str(), &curve, &third];
        if rows.is_empty() {
            continue;
        }
        let report = Runner::new().run_on(&job, system(&equations), points(&rows));
        let table = &report.as_ref().unwrap().algorithms[0].points;
        for (row, allowed) in allowed.iter().enumerate() {
            assert!(
                allowed.contains(&table.status(row)),
                "{equations:?} {:?}",
                table.get(row)
            );
        }
    }
}
