//! Finds the groups of roots whose enclosures might meet, in about N log N.
//!
//! The roots are sorted along one real axis and cut wherever no enclosure bridges the gap. Each
//! piece is then cut along the next axis, until a whole round of axes cuts it no more. Roots in
//! different pieces are distinct. Shared coordinates cost one pass each, never a comparison of pairs.

use super::region::{Region, apart};
use super::roots::{Root, Roots};
use crate::arith::Dyadic;
use rayon::prelude::*;
use std::cmp::Ordering;

/// Up to so many roots are quickly compared in pairs. Larger clusters are cut again with exact
/// endpoints, if doubles may be what holds them together.
const LARGE: usize = 16;
/// Smaller pieces are not worth a second thread.
const PARALLEL: usize = 1 << 13;

/// An endpoint of an enclosure along an axis.
trait Endpoint: Default + Send + Sync {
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
    let rough = Splitter::split_all::<f64>(members, root).into_par_iter();
    let exact = rough.flat_map_iter(|cluster| {
        if cluster.len() > LARGE && cluster.iter().any(|&member| root(member).is_precise()) {
            Splitter::split_all::<Dyadic>(cluster, root)
        } else {
            vec![cluster]
        }
    });
    exact.collect()
}

/// As [`clusters`], but each cluster is of one instance of a sweep, if `instances` gives that of
/// each member. Members of different instances are not compared.
pub fn clusters_within<'a>(
    mut members: Vec<usize>,
    instances: Option<&[usize]>,
    root: &(impl Fn(usize) -> Root<'a> + Sync),
) -> Vec<Vec<usize>> {
    let Some(instances) = instances else {
        return clusters(members, root);
    };
    members.sort_by_key(|&member| (instances[member], member));
    let is_apart = |own: &[usize]| {
        let differs = |k: usize| {
            let last = root(own[k]);
            own[..k].iter().all(|&a| root(a).is_distinct_from(&last))
        };
        (1..own.len()).all(differs)
    };
    let each = members.par_chunk_by(|&a, &b| instances[a] == instances[b]);
    let found = each.flat_map_iter(|own| match own.len() {
        ..=LARGE if is_apart(own) => Vec::new(),
        ..=LARGE => vec![own.to_vec()],
        _ => clusters(own.to_vec(), root),
    });
    found.collect()
}

/// The rows of each list whose root is not proved to differ from every root of the other.
pub fn meeting(
    first: &Roots,
    rows: &[usize],
    second: &Roots,
    partners: &[usize],
) -> (Vec<usize>, Vec<usize>) {
    // Members below `rows.len()` are of the first list, and the rest of the second.
    let root = |member: usize| match member.checked_sub(rows.len()) {
        None => first.root(rows[member]),
        Some(other) => second.root(partners[other]),
    };
    let mut met = vec![false; rows.len() + partners.len()];
    for cluster in clusters((0..met.len()).collect(), &root) {
        let (ours, theirs) =
            cluster.split_at(cluster.partition_point(|&member| member < rows.len()));
        for (&a, &b) in ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b))) {
            if !root(a).is_distinct_from(&root(b)) {
                (met[a], met[b]) = (true, true);
            }
        }
    }
    let kept = |rows: &[usize], met: &[bool]| {
        rows.iter()
            .zip(met)
            .filter(|pair| *pair.1)
            .map(|pair| *pair.0)
            .collect()
    };
    (kept(rows, &met), kept(partners, &met[rows.len()..]))
}

/// Those of `rows` whose root has a conjugate that differs from all their roots.
pub fn unpaired(roots: &Roots, rows: &[usize]) -> Vec<usize> {
    if rows.len() <= LARGE {
        let is_unpaired = |&row: &usize| {
            let root = roots.root(row);
            let mirrored = || root.rough().map(|disc| disc.conj());
            (rows.iter()).all(|&other| apart(mirrored(), roots.root(other).rough()))
        };
        return rows.iter().copied().filter(is_unpaired).collect();
    }
    unpaired_among(roots, rows, rows)
}

/// Those of `rows` whose root has a conjugate that differs from the roots of all the `others`.
pub fn unpaired_among(roots: &Roots, rows: &[usize], others: &[usize]) -> Vec<usize> {
    if rows.is_empty() {
        return Vec::new();
    }
    let all = Vec::from_iter(0..rows.len());
    let (met, _) = meeting(&roots.conjugates(rows), &all, roots, others);
    let unmet = all.into_iter().filter(|k| met.binary_search(k).is_err());
    unmet.map(|k| rows[k]).collect()
}

/// A member, with its interval along the current axis.
type Entry<E> = ([E; 2], usize);

struct Splitter<'a, 'r> {
    root: &'a (dyn Fn(usize) -> Root<'r> + Sync),
    axes: usize,
}

impl<'a, 'r> Splitter<'a, 'r> {
    fn split_all<E: Endpoint>(
        members: Vec<usize>,
        root: &'a (dyn Fn(usize) -> Root<'r> + Sync),
    ) -> Vec<Vec<usize>> {
        let Some(&first) = members.first() else {
            return Vec::new();
        };
        let splitter = Self {
            root,
            axes: 2 * root(first).cells.len(),
        };
        let entries = members
            .into_par_iter()
            .with_min_len(PARALLEL)
            .map(|member| (Default::default(), member));
        splitter.split(&mut entries.collect::<Vec<Entry<E>>>(), 0, 0)
    }

    /// `uncut` is the number of axes in a row that have not cut these entries. The largest piece
    /// stays in the loop, so the recursion is at most log N deep.
    fn split<E: Endpoint>(
        &self,
        mut entries: &mut [Entry<E>],
        mut axis: usize,
        mut uncut: usize,
    ) -> Vec<Vec<usize>> {
        let mut found = Vec::new();
        while uncut < self.axes {
            let count = entries.len();
            self.sort_along(axis, entries);
            axis = (axis + 1) % self.axes;
            let mut pieces = pieces(entries);
            let Some(largest) = (0..pieces.len()).max_by_key(|&k| pieces[k].len()) else {
                return found;
            };
            entries = pieces.swap_remove(largest);
            uncut = if entries.len() == count { uncut + 1 } else { 1 };
            let further = |piece| self.split(piece, axis, 1);
            if count < PARALLEL {
                found.extend(pieces.into_iter().flat_map(further));
            } else {
                found.par_extend(pieces.into_par_iter().flat_map_iter(further));
            }
        }
        let mut cluster: Vec<usize> = entries.iter().map(|entry| entry.1).collect();
        cluster.sort_unstable();
        found.push(cluster);
        found
    }

    fn sort_along<E: Endpoint>(&self, axis: usize, entries: &mut [Entry<E>]) {
        let measure = |entry: &mut Entry<E>| entry.0 = E::interval((self.root)(entry.1), axis);
        let by_low_end = |a: &Entry<E>, b: &Entry<E>| a.0[0].order(&b.0[0]);
        if entries.len() < PARALLEL {
            entries.iter_mut().for_each(measure);
            entries.sort_unstable_by(by_low_end);
        } else {
            entries.par_iter_mut().for_each(measure);
            entries.par_sort_unstable_by(by_low_end);
        }
    }
}

/// The connected pieces of sorted intervals, without those of a single member.
fn pieces<E: Endpoint>(mut rest: &mut [Entry<E>]) -> Vec<&mut [Entry<E>]> {
    let mut pieces = Vec::new();
    while let Some(([_, first_high], _)) = rest.first() {
        let (mut reach, mut count) = (first_high, 1);
        while let Some(([_, high], _)) = rest
            .get(count)
            .filter(|([low, _], _)| low.order(reach).is_le())
        {
            reach = std::cmp::max_by(reach, high, |a, b| a.order(b));
            count += 1;
        }
        let piece;
        (piece, rest) = rest.split_at_mut(count);
        pieces.extend((count > 1).then_some(piece));
    }
    pieces
}
