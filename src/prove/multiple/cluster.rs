//! Simple roots that lie close together. They are only found here, and not proved.

use super::solution::is_same;
use crate::arith::{Disc, Dyadic, Mag};
use crate::budget::{Budget, Stop};
use crate::prove::Settings;
use crate::prove::approx::deflation::{Limit, gap, is_within};
use crate::prove::exact::precisions;
use crate::prove::exact::single::Rationalised;
use crate::prove::region::apart;
use num_complex::Complex;
use polycert_adapters::Real;

/// Discs that likely hold a point that was refined to `bits`.
pub fn blurred(point: &[Dyadic], bits: u32) -> Vec<Disc> {
    let disc = |x: &Dyadic| Disc {
        centre: x.clone(),
        radius: Mag::new(
            1.0,
            x.modulus().log2().max(0.0) as i64 + 16 - i64::from(bits),
        ),
    };
    point.iter().map(disc).collect()
}

/// Whether a point that was refined to `bits` seems to be none of these roots.
pub fn is_new(point: &[Dyadic], bits: u32, known: &[Vec<Disc>]) -> bool {
    let point = blurred(point, bits);
    (known.iter()).all(|other| apart(other.iter().cloned(), point.iter().cloned()))
}

/// About the other simple roots that a solver may have taken for the solution in this enclosure, which
/// is that of the listed point.
pub fn neighbours(
    system: &Rationalised,
    listed: &[Complex<Real>],
    root: &[Disc],
    multiplicity: usize,
    settings: Settings,
    budget: &Budget,
) -> Result<Vec<Vec<Dyadic>>, Stop> {
    const MAX_DEPTH: usize = 8;
    let start = system.extended(root.iter().cloned());
    if system.deflator.is_alone(&start, -13.0, budget)? {
        return Ok(Vec::new());
    }
    for blur in [-11.0, -17.0, -24.0] {
        let Limit::Point(mut centre) = system.deflator.limit(&start, blur, MAX_DEPTH, budget)?
        else {
            continue;
        };
        if centre.depth == 0 || (multiplicity > 1 && is_same(&start, &centre)) {
            break;
        }
        // The equations' values at the centre tell the cluster's size, once they show.
        for bits in precisions(settings.max_bits.saturating_mul(2)) {
            if !centre.refine(bits, budget)? || !centre.seems_to_solve(budget)? {
                break;
            }
        }
        let mut roots = centre.cluster(budget)?;
        (roots.iter_mut()).for_each(|other| other.0.truncate(root.len()));
        let (reach, known) = (reach(listed, root, settings), [root.to_vec()]);
        roots.retain(|(other, bits)| {
            is_within(&start, other, reach) && is_new(other, *bits, &known)
        });
        if !roots.is_empty() {
            return Ok(roots.into_iter().map(|other| other.0).collect());
        }
    }
    Ok(Vec::new())
}

/// The [`gap`] within which a solver may take another root for this one: twice the tolerance. A small
/// root has a scale of its own, though, so far as the listed point is sharp enough to show it.
fn reach(listed: &[Complex<Real>], root: &[Disc], settings: Settings) -> f64 {
    let tolerance = -settings.tolerance.bits();
    let centre = Vec::from_iter(root.iter().map(|disc| disc.centre.clone()));
    let listed = Vec::from_iter(listed.iter().map(|z| Disc::listed(z, 256).centre));
    let is_nonzero = |disc: &&Disc| disc.radius.is_below(disc.centre.modulus());
    let sizes = (root.iter().filter(is_nonzero)).map(|disc| disc.centre.modulus().log2());
    let own = sizes.reduce(f64::max).unwrap_or(0.0) + tolerance;
    1.0 + own.max(gap(&centre, &listed) - tolerance).min(tolerance)
}
