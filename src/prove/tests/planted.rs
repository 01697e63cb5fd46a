//! Systems whose roots are all known exactly: clustered, multiple, nearly real, huge and tiny.

use super::super::{Finding, Isolation, Sharpening, natures};
use crate::algebra::numerators;
use crate::arith::Disc;
use crate::arith::oracle::{self, Exact, Rational};
use crate::budget::Budget;
use crate::poly::{Norm, Tape};
use fastrand::Rng;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::Zero;
use polycert_adapters::{Gaussian, Points, Real, System};
use std::sync::Arc;

struct Planted {
    system: System,
    /// Each distinct root, and whether it is nonsingular.
    roots: Vec<(Vec<Gaussian>, bool)>,
    /// Whether the scales are so far apart that a root may need more bits than the tests allow.
    extreme: bool,
}

fn ten_to(power: i32) -> BigRational {
    BigRational::from_integer(10.into()).pow(power)
}

/// Values closed under conjugation, some of them close together or repeated.
fn random_values(random: &mut Rng, power: i32) -> Vec<Gaussian> {
    let scale = ten_to(power);
    let mut values = Vec::new();
    for _ in 0..random.usize(1..3) {
        let base = BigRational::new(random.i32(-9..10).into(), 7.into()) * &scale;
        let gap = ten_to(-[0, 3, 9, 18, 40][random.usize(..5)]) * &scale;
        match random.usize(..7) {
            0 | 1 => values.extend([
                Gaussian::new(base.clone(), gap.clone()),
                Gaussian::new(base, -gap),
            ]),
            2 | 3 => values.extend([(&base + gap).into(), Gaussian::from(base)]),
            4 => values.extend([base.clone().into(), Gaussian::from(base)]),
            _ => values.push(base.into()),
        }
    }
    values
}

/// The system ∏(x + k·y − a) = ∏(y − b) = 0, as written or multiplied out.
fn plant(random: &mut Rng) -> Planted {
    let powers = [0; 2].map(|_| [0, 0, 0, 0, 0, 8, -8, 170, -170][random.usize(..9)]);
    let [first, second] = powers.map(|power| random_values(random, power));
    let k = random.i32(0..3);
    let product = |form: &str, values: &[Gaussian]| {
        values
            .iter()
            .map(|v| format!("({form} - ({}) - ({})*im)", v.re, v.im))
            .collect::<Vec<_>>()
            .join("*")
    };
    let parse = |equations: [String; 2]| {
        System::parse(&format!("variables: x, y\n{}\n", equations.join("\n"))).unwrap()
    };
    let mut system = parse([
        product(&format!("x + {k}*y"), &first),
        product("y", &second),
    ]);
    if random.bool() {
        let expanded = numerators(&system, &Budget::new("", Budget::UNIT, &())).unwrap();
        system = parse([0, 1].map(|i| expanded[i].to_text(&["x", "y"])));
    }
    let mut roots = Vec::new();
    for (a, b) in first
        .iter()
        .flat_map(|a| second.iter().map(move |b| (a, b)))
    {
        let simple = [(a, &first), (b, &second)]
            .iter()
            .all(|(v, list)| list.iter().filter(|w| w == v).count() == 1);
        let root = (
            vec![a - b.scale(BigRational::from_integer(k.into())), b.clone()],
            simple,
        );
        if !roots.contains(&root) {
            roots.push(root);
        }
    }
    Planted {
        system,
        roots,
        extreme: (powers[0] - powers[1]).abs() > 100,
    }
}

/// Every root exactly, then roots moved by amounts from tiny to far past the tolerance.
fn listed(planted: &Planted, random: &mut Rng) -> Vec<Vec<Gaussian>> {
    let mut rows: Vec<Vec<Gaussian>> = planted.roots.iter().map(|root| root.0.clone()).collect();
    for _ in 0..6 {
        let size = ten_to(-[1, 5, 6, 7, 14, 50][random.usize(..6)]);
        let root = &planted.roots[random.usize(..planted.roots.len())].0;
        let mut noise = || BigRational::from_integer(random.i32(-30..30).into()) * &size;
        rows.push(
            root.iter()
                .map(|z| z + Gaussian::new(noise(), noise()))
                .collect(),
        );
    }
    rows
}

fn check(planted: &Planted, rows: &[Vec<Gaussian>], alpha: bool, portable: bool) -> Vec<bool> {
    let coordinates = rows
        .iter()
        .flatten()
        .map(|z| Complex::new(Real::from(z.re.clone()), Real::from(z.im.clone())));
    let points = Points::new(2, coordinates.collect()).unwrap();
    let tape = Tape::with_jacobian(Arc::new(planted.system.clone())).unwrap();
    let norm = alpha.then(|| Norm::new(&tape));
    let mut isolation = Isolation::new(
        &tape,
        norm.as_ref(),
        &points,
        super::settings(portable),
        &(),
    )
    .separate(None);
    let leaders = isolation.distinct_rows();
    let natures = natures(&mut isolation, &leaders, crate::arith::PAIR_BITS, |_| true);

    let exact = |point: &[Gaussian]| point.iter().map(Exact::gaussian).collect::<Vec<_>>();
    let truth: Vec<Vec<Exact>> = planted.roots.iter().map(|root| exact(&root.0)).collect();
    let held_by = |discs: Vec<Disc>| -> Vec<usize> {
        (0..truth.len())
            .filter(|&k| truth[k].iter().zip(&discs).all(|(z, d)| z.is_in(d)))
            .collect()
    };
    let mut first_rows = vec![None; truth.len()];
    for (row, point) in rows.iter().map(|row| exact(row)).enumerate() {
        let gap_sqr = |k: usize| {
            truth[k]
                .iter()
                .zip(&point)
                .map(|(a, b)| a.sub(b).norm_sqr())
                .max()
                .unwrap()
        };
        let tolerance_sqr = point
            .iter()
            .map(Exact::norm_sqr)
            .fold(Rational::ONE, Ord::max)
            * oracle::decimal("1e-8");
        match isolation.roots().rows()[row].finding {
            Finding::Junk(_) => assert!(
                (0..truth.len()).all(|k| gap_sqr(k) > tolerance_sqr),
                "row {row} is rejected"
            ),
            Finding::Unknown(_) => {}
            Finding::Root { distance } => {
                let root = isolation.roots().root(row);
                let [k] = held_by(root.enclosure())[..] else {
                    panic!("row {row} does not enclose one root")
                };
                assert_eq!(held_by(root.uniqueness()), [k]);
                assert!(
                    row >= truth.len() || k == row,
                    "an exact root is credited with another"
                );
                assert!(planted.roots[k].1, "a multiple root is certified");
                assert!(gap_sqr(k) <= oracle::size(distance).sqr() && gap_sqr(k) <= tolerance_sqr);
                assert_eq!(isolation.leaders()[row], *first_rows[k].get_or_insert(row));
                let real = planted.roots[k].0.iter().all(|z| z.im.is_zero());
                let positive = real
                    && planted.roots[k]
                        .0
                        .iter()
                        .all(|z| z.re > BigRational::zero());
                let nature = natures[isolation.leaders()[row]];
                assert!(
                    nature.real.is_none_or(|claim| claim == real)
                        && nature.positive.is_none_or(|claim| claim == positive)
                );
            }
        }
    }
    // Sharpening keeps each root, from any start and to any length.
    let sharpening = |isolation: &Isolation, bits| {
        let sharpening = Sharpening {
            g: &tape,
            points: &points,
            roots: isolation.roots(),
            bits,
            portable,
            observer: &(),
        };
        for (&row, found) in leaders.iter().zip(sharpening.run(&leaders)) {
            let before = held_by(isolation.roots().root(row).enclosure());
            assert!(found.is_none_or(|discs| held_by(discs) == before));
        }
    };
    sharpening(&isolation, 72);
    isolation.refine(&leaders, 130);
    sharpening(&isolation, 700);
    (0..planted.roots.len())
        .map(|row| isolation.roots().has_root(row))
        .collect()
}

#[test]
fn planted_roots_never_get_a_wrong_verdict() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let planted = plant(random);
        let rows = listed(&planted, random);
        check(&planted, &rows, true, seed % 2 == 0);
        let vector = check(&planted, &rows, false, false);
        assert_eq!(vector, check(&planted, &rows, false, true), "seed {seed}");
        // A test that never passes is never wrong, so every nonsingular root must be found too.
        let missed = (planted.roots.iter().zip(vector)).any(|(root, found)| root.1 && !found);
        assert!(planted.extreme || !missed, "seed {seed}");
    }
}

#[test]
fn ordinary_roots_are_sharpened_to_the_bits_that_are_asked() {
    let random = &mut Rng::with_seed(7);
    for round in 0..60 {
        let mut part = |on: i32| BigRational::new((random.i32(1..999) * on).into(), 337.into());
        let root = [0; 3].map(|_| Gaussian::new(part(1), part(round % 2)));
        let [x, y, z] = [0, 1, 2].map(|i| format!("(x{i} - {} - {}*im)", root[i].re, root[i].im));
        let text = format!(
            "variables: x0, x1, x2\n{x}*(x1^3 + 40) + {y}^2 + {z}\n{y}*(9 + x2) - {x}*x0\n1e30*({z}*(x0 + 7) + {y})"
        );
        let tape = Tape::with_jacobian(Arc::new(System::parse(&text).unwrap())).unwrap();
        let listed = root
            .iter()
            .map(|z| Complex::new(z.re.clone().into(), z.im.clone().into()));
        let points = Points::new(3, listed.collect()).unwrap();
        let (bits, portable) = (random.u32(60..3000), random.bool());
        let isolation = Isolation::new(&tape, None, &points, super::settings(portable), &());
        let sharpening = Sharpening {
            g: &tape,
            points: &points,
            roots: isolation.roots(),
            bits,
            portable,
            observer: &(),
        };
        for (z, disc) in root.iter().zip(sharpening.run(&[0]).remove(0).unwrap()) {
            assert!(Exact::gaussian(z).is_in(&disc));
            assert!(
                disc.radius.log2() + f64::from(bits) <= disc.centre.modulus().log2() + 1.0,
                "{round}"
            );
        }
    }
}

/// A simple root beside a double or a split one, multiplied out, at scales far below the tolerance.
#[test]
fn an_exact_root_is_never_credited_with_another_at_any_scale() {
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let scale = ten_to(random.i32(-40..3));
        let at = |k: i32| BigRational::from_integer(k.into()) * &scale;
        let (simple, close) = (random.i32(-9..3), random.i32(3..9));
        let split = ten_to(-random.i32(9..30)) * at(seed as i32 % 2);
        let mut xs = vec![at(simple), at(close), at(close) + &split];
        let y = ten_to(random.i32(-3..9));
        let factors: Vec<String> = xs.iter().map(|x| format!("(x - ({x}))")).collect();
        let text = format!("variables: x, y\n{}\ny - {y}", factors.join("*"));
        let expanded = numerators(
            &System::parse(&text).unwrap(),
            &Budget::new("", Budget::UNIT, &()),
        )
        .unwrap();
        let text = [0, 1].map(|i| expanded[i].to_text(&["x", "y"])).join("\n");
        xs.dedup();
        let root = |(k, x): (usize, BigRational)| {
            (vec![x.into(), y.clone().into()], k == 0 || !split.is_zero())
        };
        let planted = Planted {
            system: System::parse(&format!("variables: x, y\n{text}")).unwrap(),
            roots: xs.into_iter().enumerate().map(root).collect(),
            extreme: false,
        };
        let rows: Vec<_> = planted.roots.iter().map(|root| root.0.clone()).collect();
        check(&planted, &rows, true, false);
        let simple: Vec<bool> = planted.roots.iter().map(|root| root.1).collect();
        assert_eq!(
            check(&planted, &rows, false, seed % 3 == 0),
            simple,
            "seed {seed}"
        );
    }
}
