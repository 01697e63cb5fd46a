//! Once every solution is known, a point that is near none of them is rejected.

use super::region::{DoubleDisc, apart};
use super::roots::{Root, Roots};
use super::tolerance::Tolerance;
use crate::arith::{Ball, Disc, Mag, Multi};
use num_complex::Complex;
use polycert_adapters::{Points, Real};

const BITS: u32 = 128;

/// A polydisc that holds everything within the tolerance of a finite point. Each ball holds its
/// coordinate, and is widened by an upper bound on the tolerance's radius.
fn neighbourhood(point: &[Complex<Real>], tolerance: Tolerance) -> Vec<Disc> {
    let level = Multi::new(BITS);
    let balls = point
        .iter()
        .map(|z| Ball::enclosing(level, &Disc::listed(z, BITS)));
    let balls: Vec<_> = balls.collect();
    let radius = tolerance.around(level, &balls).upper;
    let widened = balls.iter().map(|ball| ball.widened(radius).disc(level, 0));
    widened.collect()
}

/// The finite ones among some points, each as a root whose enclosure holds all within its tolerance.
pub fn neighbourhoods(points: &Points, tolerance: Tolerance) -> Roots {
    let mut roots = Roots::queued(points.len(), points.dimension(), false);
    for row in (0..points.len()).filter(|&row| points.is_finite(row)) {
        let discs = neighbourhood(points.row(row), tolerance);
        roots.set_exact(row, &discs, Mag::UNKNOWN, BITS);
    }
    roots
}

/// Whether each of `solutions` is proved to lie outside the tolerance of a finite point.
pub fn far_from_all(point: &[Complex<Real>], tolerance: Tolerance, solutions: &[Root]) -> bool {
    let discs = neighbourhood(point, tolerance);
    let doubles = discs.iter().map(Disc::to_doubles);
    let rough: Vec<_> = doubles
        .map(|(centre, radius)| DoubleDisc { centre, radius })
        .collect();
    solutions.iter().all(|root| {
        apart(root.rough(), rough.iter().copied()) || apart(root.enclosure(), discs.iter().cloned())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::oracle::Exact;
    use num_rational::BigRational;
    use num_traits::{One, Signed};

    #[test]
    fn a_neighbourhood_holds_the_edge_of_the_tolerance() {
        let mut random = fastrand::Rng::with_seed(3);
        let fraction = |top: i64, bottom: i64| BigRational::new(top.into(), bottom.into());
        for _ in 0..200 {
            let tolerance = fraction(1, random.i64(2..1 << 40));
            let listed = [(); 3].map(|()| fraction(random.i64(-9999..9999), random.i64(1..9999)));
            let coordinates = listed
                .iter()
                .map(|x| Complex::new(x.clone().into(), 0.0.into()));
            let points = Points::new(3, coordinates.collect()).unwrap();
            let scale = (listed.iter().map(Signed::abs)).fold(BigRational::one(), Ord::max);
            let roots = neighbourhoods(&points, Tolerance::new(&tolerance));
            for (k, x) in listed.iter().enumerate() {
                // (3 + 4i)/5 has the modulus 1.
                let holds = |fifths: i64| {
                    let step = &scale * &tolerance * fraction(fifths, 25);
                    let z = Complex::new(x + &step * fraction(3, 1), &step * fraction(4, 1));
                    Exact::gaussian(&z).is_in(&roots.root(0).coordinate(k))
                };
                assert!(holds(5) && holds(-5) && !holds(6));
            }
        }
    }
}
