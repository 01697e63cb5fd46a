//! Each bound of the square tests against exact arithmetic, on every code path.

use super::super::alpha::Alpha;
use super::super::approx::Newton;
use super::super::clusters::clusters;
use super::super::linear::{Linearisation, Radii};
use super::super::region::{DoubleDisc, Region};
use super::super::roots::{Cell, Roots};
use super::super::tolerance::distance;
use crate::arith::oracle::{
    self, Exact, Rational, is_known, on_every_level, random_disc, random_dyadic,
};
use crate::arith::{Ball, Disc, Level, Mag, Size, Task};
use crate::poly::tests::{evaluate_exactly, random_system};
use crate::poly::{Loaded, Norm, Part, Tape};
use fastrand::Rng;
use num_complex::Complex64;
use polycert_adapters::System;
use std::sync::Arc;

fn random_point<L: Level>(level: L, n: usize, random: &mut Rng) -> Vec<Ball<L>> {
    (0..n)
        .map(|_| Ball::enclosing(level, &Disc::exact(random_dyadic(random, 1))))
        .collect()
}

fn linearised<'a, L: Level>(program: &'a Loaded<L>, point: &[Ball<L>]) -> Linearisation<'a, L> {
    let (mut newton, mut at) = (Newton::new(program), Linearisation::new(program));
    newton.start(point);
    newton.factor();
    at.adopt(&newton, point);
    at
}

/// A lower bound on the modulus, good to 2⁻⁴⁰.
fn modulus_below(value: &Exact) -> Rational {
    let estimate = value.norm_sqr().to_f64().value().sqrt() * (1.0 - 1e-12);
    oracle::size(Mag::new(estimate, 0))
}

#[test]
fn the_step_and_the_defect_are_bounded() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let random = &mut Rng::with_seed(level.bits().into());
            let mut checked = 0;
            for round in 0..24 {
                let n = random.usize(1..4);
                let tape = Tape::with_jacobian(Arc::new(random_system(random, n))).unwrap();
                let program = Loaded::new(level, &tape);
                let mut at = linearised(&program, &random_point(level, n, random));
                // Tiny radii leave only the rounding errors in the defect.
                let radii: Vec<L::Size> = (0..n)
                    .map(|_| {
                        level
                            .unit()
                            .of_mag(Mag::new(random.f64(), [-8, -300][round % 2]))
                    })
                    .collect();
                at.evaluate(Part::Values, None);
                at.bound_step();
                at.evaluate(Part::Jacobian, Some(&radii));
                at.bound_defect(&radii);
                if !at.step.iter().all(|ball| is_known(&ball.disc(level, 0))) {
                    continue;
                }
                let exact = |numbers: &[L::Num]| {
                    numbers
                        .iter()
                        .map(|z| Exact::of(&level.lane(z, 0)))
                        .collect::<Vec<_>>()
                };
                let (y, centre) = (exact(&at.y), exact(&at.centre));
                let row_times = |i: usize, column: Vec<Exact>| {
                    (0..n).fold(Exact::real(0), |sum, k| {
                        sum.add(&y[k * n + i].mul(&column[k]))
                    })
                };
                let on_rim = |(z, r): (&L::Num, &L::Size)| {
                    Exact::on_rim(
                        &Disc {
                            centre: level.lane(z, 0),
                            radius: r.lane(0),
                        },
                        random,
                    )
                };
                let other: Vec<Exact> = at.centre.iter().zip(&radii).map(on_rim).collect();
                for i in 0..n {
                    let values = evaluate_exactly(tape.system(), &centre, 0)
                        .into_iter()
                        .map(|pair| pair.0);
                    assert!(row_times(i, values.collect()).is_in(&at.step[i].disc(level, 0)));
                    let total = (0..n).fold(Rational::ZERO, |total, j| {
                        let column = evaluate_exactly(tape.system(), &other, j)
                            .into_iter()
                            .map(|pair| pair.1);
                        let entry =
                            Exact::real(i32::from(i == j)).sub(&row_times(i, column.collect()));
                        total + modulus_below(&entry) * oracle::size(radii[j].lane(0))
                    });
                    assert!(total <= oracle::size(at.defect[i].lane(0)));
                }
                checked += 1;
            }
            assert!(checked > 12);
        }
    }
    on_every_level(|| Check);
}

#[test]
fn beta_and_gamma_are_bounded_for_cubics() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let random = &mut Rng::with_seed(level.bits().into());
            for _ in 0..40 {
                let [a, b, c] = [0; 3].map(|_| random.i32(-30..30) * 2 + 1);
                let text = format!("variables: x\n{a}*x^3 + ({b})*x^2 + ({c})*x + 1");
                let tape = Tape::with_jacobian(Arc::new(System::parse(&text).unwrap())).unwrap();
                let (program, norm) = (Loaded::new(level, &tape), Norm::new(&tape));
                let mut at = linearised(&program, &random_point(level, 1, random));
                let mut alpha = Alpha::new(level, &norm);
                alpha.test(&mut at, &mut Radii::new(level, 1));

                let x = Exact::of(&level.lane(&at.centre[0], 0));
                let (value, slope) =
                    evaluate_exactly(tape.system(), std::slice::from_ref(&x), 0).remove(0);
                let over_slope = |z: Exact| z.mul(&slope.reciprocal()).norm_sqr();
                let [beta, gamma] =
                    [alpha.beta, alpha.gamma].map(|bound| oracle::size(bound.lane(0)).sqr());
                assert!(over_slope(value) <= beta);
                assert!(over_slope(x.mul(&Exact::real(3 * a)).add(&Exact::real(b))) <= gamma);
                assert!(over_slope(Exact::real(a)) <= gamma.sqr());
            }
        }
    }
    on_every_level(|| Check);
}

#[test]
fn the_tolerance_and_the_distance_are_bounded() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let random = &mut Rng::with_seed(level.bits().into());
            for _ in 0..200 {
                let exponent = random.i64(-3..20);
                let [listed, root] = [0; 2].map(|_| {
                    [0; 2].map(|_| Ball::enclosing(level, &random_disc(random, exponent)))
                });
                let [point, other] = [&listed, &root].map(|balls| {
                    balls
                        .each_ref()
                        .map(|ball| Exact::on_rim(&ball.disc(level, 0), random))
                });
                let allowance = super::settings(false).tolerance.around(level, &listed);
                let scale_sqr = point
                    .iter()
                    .map(Exact::norm_sqr)
                    .fold(Rational::ONE, Ord::max);
                let [low, high] = [allowance.lower, allowance.upper]
                    .map(|bound| (oracle::size(bound.lane(0)) * Rational::from(10_000)).sqr());
                assert!(low <= scale_sqr && scale_sqr <= high);

                let bound = distance(
                    level,
                    &listed,
                    &root.each_ref().map(|ball| ball.mid().clone()),
                    &root.each_ref().map(Ball::rad),
                );
                assert!(
                    point
                        .iter()
                        .zip(&other)
                        .all(|(a, b)| a.is_within(&oracle::size(bound.lane(0)), b))
                );
            }
        }
    }
    on_every_level(|| Check);
}

/// Discs on a coarse grid, so that many pairs touch exactly.
fn grid_disc(random: &mut Rng, scale: f64) -> DoubleDisc {
    let mut step = |range: std::ops::Range<i32>| f64::from(random.i32(range)) * scale;
    DoubleDisc {
        centre: Complex64::new(step(-4..5), step(-4..5)),
        radius: step(0..7),
    }
}

#[test]
fn relations_between_discs_are_proofs() {
    fn answers<R: Region>(a: R, b: R) -> (bool, bool, Option<bool>) {
        (a.is_apart_from(&b), a.is_inside(&b), a.is_positive())
    }
    let random = &mut Rng::with_seed(1);
    let mut proved = 0;
    for _ in 0..5000 {
        let scale = [1.0, 0.1, 1e-160, 1e160, 5e-324, 2e307][random.usize(..6)];
        let (a, b) = (grid_disc(random, scale), grid_disc(random, scale));
        let (p, q) = (Disc::from(a), Disc::from(b));
        let (centre, r, s) = (
            Exact::of(&p.centre),
            oracle::size(p.radius),
            oracle::size(q.radius),
        );
        let gap_sqr = centre.sub(&Exact::of(&q.centre)).norm_sqr();
        for (apart, inside, positive) in [answers(a, b), answers(p, q)] {
            assert!(!apart || gap_sqr > (&r + &s).sqr());
            assert!(!inside || (r < s && gap_sqr < (&s - &r).sqr()));
            assert!(positive.is_none_or(|positive| r < if positive {
                centre.re.clone()
            } else {
                -&centre.re
            }));
            proved += usize::from(apart || inside);
        }
    }
    assert!(proved > 1000);
}

#[test]
fn enclosures_that_meet_share_a_cluster() {
    let random = &mut Rng::with_seed(2);
    let mut roots = Roots::queued(300, 3, false);
    for mut block in roots.blocks(1) {
        for coordinate in 0..3 {
            let DoubleDisc { centre, radius } = grid_disc(random, 0.1);
            *block.cell_mut(0, coordinate) = Cell {
                centre: centre.re.into(),
                enclosure: radius / 10.0,
                uniqueness: 0.0,
            };
        }
    }
    for scale in [10, 300] {
        let found = clusters((0..scale).collect(), &|row| roots.root(row));
        for (a, b) in (0..scale).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let meet = |(p, q): (&Cell, &Cell)| {
                (p.centre - q.centre).norm() < (p.enclosure + q.enclosure) * 0.999_999
            };
            if roots
                .root(a)
                .cells
                .iter()
                .zip(roots.root(b).cells)
                .all(meet)
            {
                assert!(
                    found
                        .iter()
                        .any(|cluster| cluster.contains(&a) && cluster.contains(&b))
                );
            }
        }
    }
}
