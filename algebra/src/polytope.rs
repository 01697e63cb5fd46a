//! Vertices and exact volume of the convex hull of rational points, by a placing triangulation.
//!
//! The point a/k is the integer vector (k, a) with k > 0, so a facet is a linear form.

use super::lattice::{Lattice, Vector, determinant, dot};
use super::polynomial::check_memory;
use crate::budget::{Budget, Stop};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use std::collections::BTreeSet;

/// A polytope in n dimensions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polytope {
    /// In lexicographic order.
    pub vertices: Vec<Vec<RBig>>,
    /// n! times the Euclidean volume; zero if the polytope is flat.
    pub normalised_volume: RBig,
}

/// A simplex on the boundary.
struct Facet {
    /// Ascending.
    corners: Vec<usize>,
    /// Positive inside. Up to sign, its value at a point is the determinant with the corners.
    normal: Vector,
}

pub(super) fn hull(points: &[Vector], budget: &Budget) -> Result<Polytope, Stop> {
    // Keeping the pivot columns maps the points' span one-to-one onto a space that they fill.
    let columns = Lattice::new(points.to_vec(), budget)?.pivots;
    let project = |point: &Vector| columns.iter().map(|&c| point[c].clone()).collect();
    let projected: Vec<Vector> = points.iter().map(project).collect();
    if projected.is_empty() {
        return Ok(Polytope::default());
    }
    let mut hull = Hull::simplex(&projected, budget)?;
    for point in 0..points.len() {
        hull.place(point, budget)?;
    }
    let mut vertices = BTreeSet::new();
    for (point, image) in points.iter().zip(&projected) {
        if hull.has_vertex(image, budget)? {
            let ratio = |entry: &IBig| RBig::from_parts_signed(entry.clone(), point[0].clone());
            vertices.insert(point[1..].iter().map(ratio).collect());
        }
    }
    let is_flat = columns.len() < points[0].len();
    Ok(Polytope {
        vertices: vertices.into_iter().collect(),
        normalised_volume: if is_flat { RBig::ZERO } else { hull.volume },
    })
}

struct Hull<'a> {
    points: &'a [Vector],
    interior: Vector,
    facets: Vec<Facet>,
    volume: RBig,
}

fn omitting<T: Clone>(items: &[T], position: usize) -> Vec<T> {
    [&items[..position], &items[position + 1..]].concat()
}

impl<'a> Hull<'a> {
    /// Starts from the first points that are independent.
    fn simplex(points: &'a [Vector], budget: &Budget) -> Result<Self, Stop> {
        let column = |c: usize| points.iter().map(|point| point[c].clone()).collect();
        let size = points[0].len();
        let corners = Lattice::new((0..size).map(column).collect(), budget)?.pivots;
        let sum = |c: usize| corners.iter().map(|&i| &points[i][c]).sum();
        let mut hull = Self {
            points,
            interior: (0..size).map(sum).collect(),
            facets: Vec::new(),
            volume: RBig::ZERO,
        };
        for omitted in 0..size {
            hull.add_facet(omitting(&corners, omitted), budget)?;
        }
        hull.volume = hull.cone_volume(&hull.facets[0], corners[0]);
        Ok(hull)
    }

    fn add_facet(&mut self, corners: Vec<usize>, budget: &Budget) -> Result<(), Stop> {
        let mut normal = Vec::new();
        for column in 0..self.interior.len() {
            let rows = corners.iter().map(|&i| omitting(&self.points[i], column));
            let minor = determinant(rows.collect(), budget)?;
            normal.push(if column % 2 == 0 { minor } else { -minor });
        }
        if dot(&normal, &self.interior) < IBig::ZERO {
            normal = normal.into_iter().map(|entry| -entry).collect();
        }
        self.facets.push(Facet { corners, normal });
        check_memory((10 * self.facets.len() * self.interior.len()) as u64)
    }

    /// The normalised volume of the simplex that joins a facet to a point.
    fn cone_volume(&self, facet: &Facet, apex: usize) -> RBig {
        let corners = facet.corners.iter().chain([&apex]);
        let levels = corners.map(|&i| &self.points[i][0]).product();
        RBig::from_parts_signed(dot(&facet.normal, &self.points[apex]).abs(), levels)
    }

    fn pay_for_scan(&self, budget: &Budget) -> Result<(), Stop> {
        budget.spend((8 * self.facets.len() * self.interior.len()) as u64)
    }

    /// Joins a point to every facet that it sees.
    fn place(&mut self, point: usize, budget: &Budget) -> Result<(), Stop> {
        self.pay_for_scan(budget)?;
        let sees = |facet: &mut Facet| dot(&facet.normal, &self.points[point]) < IBig::ZERO;
        let seen: Vec<Facet> = self.facets.extract_if(.., sees).collect();
        // A ridge lies on two facets, and is on the horizon if just one of them is seen.
        let mut horizon = BTreeSet::new();
        for facet in &seen {
            budget.spend(200 + 20 * facet.corners.len() as u64)?;
            self.volume += self.cone_volume(facet, point);
            for ridge in (0..facet.corners.len()).map(|i| omitting(&facet.corners, i)) {
                if !horizon.remove(&ridge) {
                    horizon.insert(ridge);
                }
            }
        }
        for mut corners in horizon {
            corners.push(point);
            corners.sort_unstable();
            self.add_facet(corners, budget)?;
        }
        Ok(())
    }

    /// A vertex is the only point on all the facets through it.
    fn has_vertex(&self, point: &Vector, budget: &Budget) -> Result<bool, Stop> {
        self.pay_for_scan(budget)?;
        let normals = self.facets.iter().map(|facet| &facet.normal);
        let touching = normals.filter(|normal| dot(normal, point).is_zero());
        let rank = Lattice::new(touching.cloned().collect(), budget)?
            .pivots
            .len();
        Ok(rank + 1 == point.len())
    }
}
