//! Dual spaces of planted monomial ideals, against their staircases.

use super::{budget, system};
use crate::field::{Failure, Field};
use crate::local::DualSpace;
use crate::{Coefficient, numerators};
use fastrand::Rng;

/// The dual spaces are compared up to this order.
const ORDERS: u32 = 7;

/// Equations, and the point (T, y/7, T + z) for T² = `square`.
struct Planted {
    equations: Vec<String>,
    square: i64,
    y: i64,
    z: i64,
}

impl Planted {
    /// The ideal of these monomials in curved local coordinates, with its generators mixed.
    fn new(monomials: &[[u32; 3]], rng: &mut Rng) -> Self {
        let (square, y, z) = (
            [2, 3, -2, 9][rng.usize(..4)],
            rng.i64(-9..9),
            rng.i64(-3..3),
        );
        let mut small = || format!("({})", rng.i32(-2..=2));
        let (dy, dz) = (format!("(7*y - ({y}))"), format!("(z - x - ({z}))"));
        // Each step is triangular with ones on the diagonal, so u, v and w are local coordinates.
        let u = format!(
            "(x^2 - ({square}) + {}*{dy} + {}*im*{dz})",
            small(),
            small()
        );
        let v = format!("({dy} + {}*{u} + {}*{dz}^2)", small(), small());
        let w = format!("({dz} + {}*{v})", small());
        let mut equations: Vec<String> = Vec::new();
        for [a, b, c] in monomials {
            let unit = format!("(1 + {}*{dz})", small());
            let earlier = equations.last().map_or("0", String::as_str);
            equations.push(format!(
                "{unit}*{u}^{a}*{v}^{b}*{w}^{c} + {}*({earlier})",
                small()
            ));
        }
        Self {
            equations,
            square,
            y,
            z,
        }
    }

    /// What each order brings.
    fn growth(&self) -> Result<Vec<usize>, Failure> {
        let budget = budget();
        let equations = numerators(&system("x, y, z", &self.equations.join(";")), &budget).unwrap();
        let integers = |p: &[i64]| Vec::from_iter(p.iter().map(|&c| Coefficient::from(c)));
        let q = match self.square {
            9 => integers(&[-3, 1]),
            square => integers(&[-square, 0, 1]),
        };
        let field = Field::new(&q, &budget)?;
        let v = [&[0, 7][..], &[self.y], &[7 * self.z, 7]].map(integers);
        let point = field.point(&v, &integers(&[7]))?;
        let mut space = DualSpace::new(&equations, &field, &point)?;
        let growth = (0..ORDERS)
            .map(|_| space.grow())
            .collect::<Result<Vec<_>, _>>()?;
        assert_eq!(space.dimension(), 1 + growth.iter().sum::<usize>());
        Ok(growth)
    }
}

/// For each degree from 1, the monomials that none of these divides.
fn staircase(monomials: &[[u32; 3]]) -> Vec<usize> {
    let is_standard = |m: &[u32; 3]| !monomials.iter().any(|g| (0..3).all(|k| g[k] <= m[k]));
    let count = |d: u32| {
        let all = (0..=d).flat_map(|a| (0..=d - a).map(move |b| [a, b, d - a - b]));
        all.filter(is_standard).count()
    };
    (1..=ORDERS).map(count).collect()
}

fn random_monomials(rng: &mut Rng) -> Vec<[u32; 3]> {
    let [a, b, c] = [rng.u32(1..5), rng.u32(1..4), rng.u32(1..3)];
    let mut monomials = vec![[a, 0, 0], [0, b, 0], [0, 0, c]];
    let mixed = [[1, 1, 0], [1, 0, 1], [0, 1, 1], [2, 1, 0], [1, 1, 1]];
    monomials.extend(mixed.into_iter().filter(|_| rng.u32(..4) == 0));
    monomials
}

#[test]
fn each_order_brings_a_step_of_the_staircase() {
    let (mut rng, mut coranks) = (Rng::with_seed(1), [0; 4]);
    for _ in 0..24 {
        let monomials = random_monomials(&mut rng);
        let expected = staircase(&monomials);
        coranks[expected[0]] += 1;
        assert_eq!(expected.last(), Some(&0));
        let found = Planted::new(&monomials, &mut rng).growth();
        assert_eq!(found, Ok(expected), "{monomials:?}");
    }
    assert!(coranks[1..].iter().all(|&count| count >= 2), "{coranks:?}");
}

#[test]
fn on_a_curve_every_order_brings_more() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..6 {
        let monomials = &random_monomials(&mut rng)[1..];
        let expected = staircase(monomials);
        assert!(!expected.contains(&0));
        let found = Planted::new(monomials, &mut rng).growth();
        assert_eq!(found, Ok(expected), "{monomials:?}");
    }
}

#[test]
fn a_near_miss_is_no_solution() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..6 {
        let mut planted = Planted::new(&random_monomials(&mut rng), &mut rng);
        planted.equations[rng.usize(..3)] += " + 1e-60*x";
        assert_eq!(planted.growth(), Err(Failure::NotASolution));
    }
}
