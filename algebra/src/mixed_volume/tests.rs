//! Mixed volumes against inclusion and exclusion of volumes, and against known values.

use super::*;
use crate::budget::Impatient;
use crate::polytope::hull;
use crate::tests::{budget, steps, system};
use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;
use std::collections::BTreeSet;

type Points = Vec<Vec<u32>>;

fn supports(sets: &[Points]) -> Supports {
    let monomial = |point: &Vec<u32>| Monomial::from_powers(point.iter().copied().enumerate());
    let sets = sets.iter().map(|set| set.iter().map(monomial).collect());
    Supports::new(sets.collect())
}

fn torus(sets: &[Points]) -> UBig {
    supports(sets).torus(&budget()).unwrap()
}

/// The alternating sum of the volumes of the Minkowski sums.
fn by_volumes(sets: &[Points]) -> RBig {
    let n = sets.len();
    let mut total = RBig::ZERO;
    for subset in 1..1_u32 << n {
        let mut sum = BTreeSet::from([vec![0; n]]);
        for set in (0..n).filter(|i| subset >> i & 1 == 1).map(|i| &sets[i]) {
            let pairs = sum.iter().flat_map(|p| set.iter().map(move |q| (p, q)));
            let added = pairs.map(|(p, q)| p.iter().zip(q).map(|(a, b)| a + b).collect());
            sum = added.collect();
        }
        let vector = |p: &Vec<u32>| [1].iter().chain(p).map(|&e| IBig::from(e)).collect();
        let points: Vec<_> = sum.iter().map(vector).collect();
        let volume = hull(&points, &budget()).unwrap().normalised_volume;
        let left_out = n as u32 - subset.count_ones();
        total += volume * RBig::from((-1_i32).pow(left_out));
    }
    total / RBig::from((1..=n).product::<usize>())
}

/// Some supports repeat, some are single points, and many exponents are zero.
fn random_sets(n: usize, points: usize, exponent: u32, rng: &mut Rng) -> Vec<Points> {
    let mut sets: Vec<Points> = Vec::new();
    for _ in 0..n {
        let size = if rng.u8(..20) == 0 {
            1
        } else {
            rng.usize(2..=points)
        };
        let mut entry = |_| rng.u32(..=exponent) * rng.u32(..4).min(1);
        let fresh = (0..size)
            .map(|_| (0..n).map(&mut entry).collect())
            .collect();
        let repeated = sets.last().filter(|_| rng.u8(..5) == 0);
        sets.push(repeated.cloned().unwrap_or(fresh));
    }
    sets
}

fn cyclic(n: usize) -> Supports {
    let run = |start, length| {
        (0..n)
            .map(|v| u32::from((v + start) % n < length))
            .collect()
    };
    let mut sets: Vec<Points> = (1..=n)
        .map(|length| (0..n).map(|start| run(start, length)).collect())
        .collect();
    sets[n - 1].push(vec![0; n]);
    supports(&sets)
}

/// The mixed volumes for the torus and for affine space.
fn both(names: &str, equations: &str) -> Result<[u64; 2], NoVolume> {
    let budget = steps(Budget::UNIT);
    let supports = Supports::of(&system(names, equations), &budget)?;
    let volumes = [supports.torus(&budget)?, supports.affine(&budget)?];
    Ok(volumes.map(|volume| volume.try_into().unwrap()))
}

#[test]
fn agrees_with_inclusion_and_exclusion() {
    let mut rng = Rng::with_seed(12);
    let (mut zero, mut positive) = (0, 0);
    for (n, points, exponent, cases) in [
        (1, 5, 9, 20),
        (2, 3, 1, 100),
        (2, 9, 4, 150),
        (2, 4, 8_000_000, 40),
        (3, 4, 1, 60),
        (3, 4, 3, 60),
        (3, 3, 100_000, 20),
        (4, 3, 2, 12),
    ] {
        for _ in 0..cases {
            let mut sets = random_sets(n, points, exponent, &mut rng);
            let (volume, affine) = (torus(&sets), supports(&sets).affine(&budget()));
            zero += usize::from(volume.is_zero());
            positive += usize::from(!volume.is_zero());
            assert_eq!(RBig::from(volume), by_volumes(&sets), "{sets:?}");
            if n < 4 {
                sets.iter_mut().for_each(|set| set.push(vec![0; n]));
                assert_eq!(RBig::from(affine.unwrap()), by_volumes(&sets), "{sets:?}");
            }
        }
    }
    assert!(zero > 40 && positive > 250, "{zero} {positive}");
}

/// Beyond the reach of volumes. A shear changes the degrees, the simplices and the whole tree.
#[test]
fn is_unchanged_by_shears_and_additive_in_each_support() {
    let mut rng = Rng::with_seed(13);
    let mut positive = 0;
    for n in [5, 6, 7].repeat(12) {
        let mut sets = random_sets(n, 5, 2, &mut rng);
        let volume = torus(&sets);
        positive += usize::from(!volume.is_zero());
        for point in sets.iter_mut().flatten() {
            point[0] += 2 * point[n - 1];
            point.rotate_left(2);
        }
        rng.shuffle(&mut sets);
        assert_eq!(torus(&sets), volume, "{sets:?}");

        let other = random_sets(n, 3, 2, &mut rng).swap_remove(0);
        let first = std::mem::replace(&mut sets[0], other.clone());
        let expected = volume + torus(&sets);
        let pairs = first.iter().flat_map(|p| other.iter().map(move |q| (p, q)));
        let sum = pairs.map(|(p, q)| p.iter().zip(q).map(|(a, b)| a + b).collect());
        sets[0] = sum.collect();
        assert_eq!(torus(&sets), expected, "{sets:?}");
    }
    assert!(positive > 15, "{positive}");
}

#[test]
fn cyclic_systems_have_their_known_volumes() {
    for (n, known) in [(3, 6_u32), (4, 16), (5, 70), (6, 156), (7, 924), (8, 2560)] {
        assert_eq!(cyclic(n).torus(&budget()), Ok(known.into()));
        assert_eq!(cyclic(n).affine(&budget()), Ok(known.into()));
    }
}

#[test]
fn degenerate_systems() {
    assert_eq!(both("x", "x^7 - x^3"), Ok([4, 7]));
    assert_eq!(both("x", "x^2"), Ok([0, 2]));
    assert_eq!(both("x, y", "x + y - 1; (x + y) - y - x"), Ok([0, 0]));
    assert_eq!(both("x, y", "x + y - 1; 3"), Ok([0, 0]));
    assert_eq!(both("x, y", "x^2 - 1; x^3 - 1"), Ok([0, 0]));
    assert_eq!(both("x, y", "x*y - 1; x^2*y^2 - 3"), Ok([0, 0]));
    assert_eq!(both("x, y", "x^2 - y^2; x^3 + x*y^2"), Ok([0, 6]));
    assert_eq!(both("x, y", "x - 1"), Err(NoVolume::NotSquare));
    assert_eq!(torus(&[]), UBig::ONE);
}

#[test]
fn only_terms_that_surely_cancel_are_dropped() {
    assert_eq!(both("x", "(x + 1)^3 - x^3 - 1"), Ok([1, 2]));
    assert_eq!(both("x", "(x + Pi)^3 - x^3"), Ok([2, 2]));
    assert_eq!(both("x", "(3^(1/2)*x - 1)*(x + 1) - x"), Ok([2, 2]));
    // Different numbers, and a number and its reciprocal, are different variables.
    assert_eq!(both("x", "2^(1/2)*x^2 - 3^(1/2)*x^2 + x"), Ok([1, 2]));
    assert_eq!(both("x", "x^2/Pi - Pi*x^2 + x - 1"), Ok([2, 2]));
    assert_eq!(both("x | a, b", "a*x^2 - b*x^2 + x/(a + b)"), Ok([1, 2]));
    assert_eq!(both("x", "(1 + Pi)^100000*x - 1"), Ok([1, 1]));
}

#[test]
fn large_degrees_widen_the_integers_and_then_overflow() {
    let two = "x^1000000 + y + 1; y^1000000 + x + 1";
    assert_eq!(both("x, y", two), Ok([1_000_000_000_000; 2]));
    let four = format!("{two}; z^1000000 + x + 1; w^1000000 + z + 1");
    assert_eq!(both("x, y, z, w", &four), Err(NoVolume::Overflow));
}

#[test]
fn wide_and_dense_systems_end() {
    let ring = |n: usize, equation: fn(&str, &str) -> String| {
        let names: Vec<_> = (0..n).map(|i| format!("x{i}")).collect();
        let equations = (0..n).map(|i| equation(&names[i], &names[(i + 1) % n]));
        let system = system(&names.join(", "), &equations.collect::<Vec<_>>().join(";"));
        let budget = steps(Budget::UNIT / 10);
        Supports::of(&system, &budget)?.torus(&budget)
    };
    let out = Err(NoVolume::Stop(Stop::OutOfBudget));
    assert_eq!(ring(500, |x, y| format!("{x} + 2*{y} - 1")), Ok(UBig::ONE));
    assert_eq!(ring(500, |x, y| format!("{x}*{y} + {x} - 1")), out);
    assert_eq!(ring(6000, |x, y| format!("{x} + 2*{y} - 1")), out);
    let dense = "(x + y + z + 1)^12; (x - y + 2*z + 1)^12; (x + 3*y - z + 2)^12";
    assert_eq!(both("x, y, z", dense), Ok([1728; 2]));
}

#[test]
fn the_steps_spent_do_not_depend_on_the_threads() {
    let run = |threads, limit| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let budget = steps(limit);
        let volume = pool.build().unwrap().install(|| cyclic(8).torus(&budget));
        (volume, limit - budget.remaining())
    };
    let (volume, needed) = run(1, Budget::UNIT);
    assert_eq!(run(4, Budget::UNIT), (volume, needed));
    assert_eq!(run(1, needed / 2).0, Err(Stop::OutOfBudget.into()));
    for limit in [needed / 2, needed - 1, needed, needed + 1000] {
        assert_eq!(run(1, limit), run(4, limit));
    }
}

#[test]
fn the_torus_value_is_reused_when_every_support_holds_the_origin() {
    let system = system("x, y", "x*y + x - 1; x^2 + y + 2");
    let supports = Supports::of(&system, &budget()).unwrap();
    assert_eq!(supports.torus(&budget()), Ok(3_u8.into()));
    assert_eq!(supports.affine(&steps(0)), Ok(3_u8.into()));
}

#[test]
fn cancellation_is_heard() {
    let budget = Budget::new("", u64::MAX, &Impatient);
    assert_eq!(cyclic(13).torus(&budget), Err(Stop::Cancelled.into()));
}

#[test]
fn lifted_cells_make_up_the_affine_volume() {
    let (mut random, budget) = (fastrand::Rng::with_seed(1), Budget::new("", u64::MAX, &()));
    let mut total = 0;
    for seed in 0..100 {
        let n = random.usize(1..5);
        let mut monomial =
            |_| Monomial::from_powers((0..n).map(|k| (k, random.u32(..4))).filter(|p| p.1 > 0));
        let supports =
            Vec::from_iter((0..n).map(|k| Vec::from_iter((0..2 + k).map(&mut monomial))));
        let terms = supports
            .iter()
            .map(|s| s.iter().map(|m| (m.clone(), 0.0)).collect());
        let lifted = super::lifted::subdivide(&Vec::from_iter(terms), seed, &budget).unwrap();
        let volume: u64 = lifted.cells.iter().map(|cell| cell.volume).sum();
        assert_eq!(Supports::new(supports).affine(&budget), Ok(volume.into()));
        total += volume;
    }
    assert!(total > 1000);
}
