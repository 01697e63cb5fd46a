//! Finds the groups of roots whose enclosures might meet, in about N log N.
//!
//! The roots are sorted along one real axis and cut wherever no enclosure bridges the gap. Each
//! piece is then cut along the next axis, until a whole round of axes cuts it no more. Roots in
//! different pieces are distinct. Shared coordinates cost one pass each, never a comparison of pairs.

use super::roots::Root;
use crate::arith::Dyadic;
use rayon::prelude::*;
use std::cmp::Ordering;

/// Larger clusters are cut again with exact endpoints, if doubles may be what holds them together.
const LARGE: usize = 16;
/// Smaller pieces are not worth a second thread.
const PARALLEL: usize = 1 << 13;

/// An endpoint of an enclosure along an axis.
trait Endpoint: Clone + Send + Sync {
    /// The ends of an interval that holds the root's coordinate. Axis 2k is the real part of
    /// coordinate k, and axis 2k + 1 its imaginary part.
    fn interval(root: Root, axis: usize) -> [Self; 2];
    fn order(&self, other: &Self) -> Ordering;
}

impl Endpoint for f64 {
    fn interval(root: Root, axis: usize) -> [Self; 2] {
        let cell = &root.cells[axis / 2];
        let middle = [cell.centre.re, cell.centre.im][axis % 2];
        // Each end is rounded once, so the neighbouring double is beyond the true end.
        match [
            (middle - cell.enclosure).next_down(),
            (middle + cell.enclosure).next_up(),
        ] {
            [low, high] if low < high && middle.is_finite() => [low, high],
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    fn order(&self, other: &Self) -> Ordering {
        // Adding zero makes −0 and +0 equal.
        (self + 0.0).total_cmp(&(other + 0.0))
    }
}

impl Endpoint for Dyadic {
    fn interval(root: Root, axis: usize) -> [Self; 2] {
        let disc = root.coordinate(axis / 2);
        let middle = [Dyadic::real_part, Dyadic::imaginary_part][axis % 2](&disc.centre);
        let radius = Dyadic::from_mag(disc.radius);
        [middle.sub(&radius), middle.add(&radius)]
    }

    fn order(&self, other: &Self) -> Ordering {
        self.sub(other).real_sign().unwrap_or(Ordering::Equal)
    }
}

/// The clusters of two or more among `members`, each in increasing order. A member in no cluster,
/// or in another, is a different point.
pub fn clusters<'a>(
    members: Vec<usize>,
    root: &(impl Fn(usize) -> Root<'a> + Sync),
) -> Vec<Vec<usize>> {
    let Some(&first) = members.first() else {
        return Vec::new();
    };
    let axes = 2 * root(first).cells.len();
    let rough = split::<f64>(members, axes, root).into_par_iter();
    let exact = rough.flat_map_iter(|cluster| {
        if cluster.len() > LARGE && cluster.iter().any(|&member| root(member).is_precise()) {
            split::<Dyadic>(cluster, axes, root)
        } else {
            vec![cluster]
        }
    });
    exact.collect()
}

fn split<'a, E: Endpoint>(
    members: Vec<usize>,
    axes: usize,
    root: &(impl Fn(usize) -> Root<'a> + Sync),
) -> Vec<Vec<usize>> {
    // Every piece goes with the number of axes in a row that have not cut it.
    let (mut open, mut finished) = (vec![(members, 0)], Vec::new());
    for axis in (0..axes).cycle() {
        let pieces = open
            .into_par_iter()
            .with_min_len(64)
            .flat_map_iter(|(members, uncut)| {
                let count = members.len();
                let pieces = cut::<E>(members, axis, root).into_iter();
                pieces.map(move |piece| {
                    let uncut = if piece.len() == count { uncut + 1 } else { 1 };
                    (piece, uncut)
                })
            });
        open = pieces.collect();
        finished.extend(open.extract_if(.., |(_, uncut)| *uncut == axes).map(
            |(mut cluster, _)| {
                cluster.sort_unstable();
                cluster
            },
        ));
        if open.is_empty() {
            break;
        }
    }
    finished
}

/// The connected pieces along one axis, without those of a single member.
fn cut<'a, E: Endpoint>(
    members: Vec<usize>,
    axis: usize,
    root: &(impl Fn(usize) -> Root<'a> + Sync),
) -> Vec<Vec<usize>> {
    let interval = |member| (E::interval(root(member), axis), member);
    let by_low_end = |a: &([E; 2], usize), b: &([E; 2], usize)| a.0[0].order(&b.0[0]);
    let mut intervals: Vec<([E; 2], usize)>;
    if members.len() < PARALLEL {
        intervals = members.into_iter().map(interval).collect();
        intervals.sort_unstable_by(by_low_end);
    } else {
        intervals = members.into_par_iter().map(interval).collect();
        intervals.par_sort_unstable_by(by_low_end);
    }
    let (mut pieces, mut rest) = (Vec::new(), &intervals[..]);
    while let Some(([_, first_high], _)) = rest.first() {
        let (mut reach, mut count) = (first_high, 1);
        while let Some(([_, high], _)) = rest
            .get(count)
            .filter(|([low, _], _)| low.order(reach).is_le())
        {
            reach = std::cmp::max_by(reach, high, |a, b| a.order(b));
            count += 1;
        }
        if count > 1 {
            pieces.push(rest[..count].iter().map(|entry| entry.1).collect());
        }
        rest = &rest[count..];
    }
    pieces
}
