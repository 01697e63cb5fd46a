use super::*;
use crate::certificate::{self, Pair, Polydisc};
use crate::verify::bezout::{self, Degrees};
use crate::verify::distinct;
use crate::verify::equations::Equations;
use crate::verify::family::Parametrisation;
use crate::verify::krawczyk::{Map, Region};

fn equations(text: &str) -> Equations {
    Equations::parse(&text.lines().map(String::from).collect::<Vec<_>>()).unwrap()
}

fn real(value: impl ToString) -> Pair {
    [value.to_string(), "0".into()]
}

/// Its centre and radius are in thousandths.
fn region(centre: [i32; 2], radius: i32) -> Region {
    let polydisc = Polydisc {
        centre: centre.map(|c| real(format!("{c}e-3"))).into(),
        radius: format!("{radius}e-3"),
        bits: 64,
    };
    Region::parse(&polydisc, 2, &unlimited()).unwrap()
}

#[test]
fn polydiscs_hold_as_many_planted_roots_as_is_proved() {
    let (random, budget) = (&mut Rng::with_seed(4), &unlimited());
    let (mut isolated, mut excluded) = (0, 0);
    for _ in 0..1500 {
        let (a, b) = (random.i32(0..40), random.i32(0..200));
        let p = format!("(x - {a}e-3)*(x - {b}e-3)");
        let g = equations(&format!(
            "variables: x, y\n{p} + (y - x)/3\n2*{p} - (y - x)"
        ));
        let (centre, radius) = ([0; 2].map(|_| a + random.i32(-20..20)), random.i32(1..40));
        let inside = |root: &&i32| centre.iter().all(|c| (c - **root).abs() <= radius);
        let (roots, region) = ([a, b].iter().filter(inside).count(), region(centre, radius));
        if region.isolates(&g, budget).unwrap() {
            assert_eq!(roots, 1);
            isolated += 1;
        }
        if region.excludes(&g, budget).unwrap() {
            assert_eq!(roots, 0);
            excluded += 1;
        }
    }
    assert!(isolated > 30 && excluded > 100, "{isolated}, {excluded}");
}

#[test]
fn every_operation_has_its_derivative() {
    let f = equations("variables: x, y\n-(x*y - x)^3/(pi - pi + 2) + x*x");
    let point = [2, 4].map(Ball::integer);
    let long = f.jacobian::<Ball>(&point, 100, &unlimited()).unwrap();
    let short = f.jacobian::<Short>(&point, 60, &unlimited()).unwrap();
    assert_eq!((long[0].len(), short[0].len()), (2, 2));
    let short = short[0].iter().map(|(k, entry)| (*k, entry.ball(), -40));
    for (k, ball, error) in short.chain(long[0].iter().map(|(k, ball)| (*k, ball.clone(), -60))) {
        assert!(holds(&ball, &[[-158, -108][k].into(), RBig::ZERO]));
        assert!(ball.radius < Size::two_to(error));
    }
}

#[test]
fn a_sparse_system_takes_far_less_than_cubic_work() {
    const N: usize = 120;
    let names: Vec<String> = (0..N).map(|i| format!("x{i}")).collect();
    // Each equation's largest entry is off the diagonal, so every row is swapped.
    let equation = |i: usize| format!("\nx{i}/3 + x{}^2 - 4/3", (i + 1) % N);
    let text: String = (0..N).map(equation).collect();
    let g = equations(&format!("variables: {}{text}", names.join(", ")));
    for (centre, isolated) in [("1", true), ("1.000000002", false)] {
        let polydisc = Polydisc {
            centre: vec![real(centre); N],
            radius: "1e-9".into(),
            bits: 64,
        };
        let budget = &Budget::new("", 2 * N.pow(3) as u64, &());
        let region = Region::parse(&polydisc, N, budget).unwrap();
        assert_eq!(region.isolates(&g, budget).unwrap(), isolated);
    }
}

#[test]
fn overlaps_are_always_found() {
    let random = &mut Rng::with_seed(5);
    for _ in 0..300 {
        let centres: Vec<[i32; 2]> = (0..8)
            .map(|_| [0; 2].map(|_| random.i32(-30..30)))
            .collect();
        let meet = |a: &[i32; 2], b: &[i32; 2]| (0..2).all(|k| (a[k] - b[k]).abs() <= 6);
        let overlap = (0..8).any(|i| centres[..i].iter().any(|other| meet(&centres[i], other)));
        let regions: Vec<Region> = centres.iter().map(|&centre| region(centre, 3)).collect();
        assert_eq!(distinct::check(&regions, &unlimited()).is_err(), overlap);
    }
}

#[test]
fn a_family_solves_just_the_multiples_of_its_polynomial() {
    let (random, budget) = (&mut Rng::with_seed(6), &unlimited());
    for _ in 0..100 {
        let [a, b, c, d, content] = [0; 5].map(|_| random.i64(1..1 << 30));
        let im = if random.bool() { d } else { 0 };
        // x = T/d at the roots of a·T² + (b + i·im)·T − c.
        let middle = [b * content, im * content].map(|part| part.to_string());
        let family = certificate::Parametrisation {
            q: vec![real(-c * content), middle, real(a * content)],
            v: vec![vec![real(0), real(1)]],
            w: vec![real(d)],
        };
        let family = Parametrisation::parse(&family, 1, budget).unwrap();
        let multiple =
            format!("variables: x\n({a}*({d}*x)^2 + ({b} + {im}*im)*{d}*x - {c})*(x^3/7 - {b})");
        for (error, solved) in [("0", true), ("1e-40", false), ("x^2*im", false)] {
            let f = equations(&format!("{multiple} + {error}"));
            assert_eq!(
                family
                    .solves(f.expanded(budget).unwrap(), budget, &())
                    .is_ok(),
                solved
            );
        }
    }
}

#[test]
fn bezout_bounds_are_the_known_ones() {
    let budget = &unlimited();
    let eigen = equations("variables: x, y, t\nx + 2*y - t*x\n3*x - t*y\n(x + 1)^2 - x^2 + y");
    let grouped =
        |groups: &[Vec<usize>], from| bezout::multihomogeneous(&eigen, groups, from, budget).ok();
    assert_eq!(bezout::total(&eigen, Degrees::Written, budget).unwrap(), 8);
    assert_eq!(bezout::total(&eigen, Degrees::Expanded, budget).unwrap(), 4);
    assert_eq!(grouped(&[vec![1, 2], vec![3]], Degrees::Written), Some(4));
    assert_eq!(grouped(&[vec![1, 2], vec![3]], Degrees::Expanded), Some(2));
    assert_eq!(grouped(&[vec![1, 2], vec![2, 3]], Degrees::Written), None);
    assert_eq!(grouped(&[vec![1, 2]], Degrees::Written), None);
}

#[test]
fn clearing_denominators_stays_within_the_limit_on_memory() {
    let budget = &unlimited();
    let f = equations("variables: x, y\n(x + 1)^127*(y + 1)^127 + 1e-100000");
    let family = certificate::Parametrisation {
        q: vec![real(0), real(1)],
        v: vec![vec![real(1)]; 2],
        w: vec![real(1)],
    };
    let family = Parametrisation::parse(&family, 2, budget).unwrap();
    let fault = family.solves(f.expanded(budget).unwrap(), budget, &());
    assert!(
        format!("{fault:?}").contains("limit on memory"),
        "{fault:?}"
    );
}
