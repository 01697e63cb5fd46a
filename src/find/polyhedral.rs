//! A start system with seeded coefficients on the supports, solved from their mixed cells (Huber
//! and Sturmfels). The supports hold the origin, so every isolated root is reached.

use super::path::{Course, Draft, Motion, Path};
use super::point::of_doubles;
use super::scale::Scale;
use crate::algebra::Monomial;
use crate::algebra::mixed_volume::lifted::{MixedCell, Subdivision};
use crate::poly::Tape;
use num_complex::Complex64;
use polycert_adapters::{ModelError, Node, NodeId};
use std::cell::OnceCell;
use std::collections::HashSet;
use std::f64::consts::TAU;
use std::sync::Arc;

/// At the start, the terms outside a cell are at most e to minus this.
const FAINT: f64 = 10.0;
/// No term fades more than this many times slower than the fastest.
const MAX_SPREAD: f64 = 1e12;

type Generators<'a> = Vec<(&'a [i32], u64)>;

pub struct Generic<'a> {
    subdivision: &'a Subdivision,
    /// The argument of each coefficient, in turns. Its modulus is 1 at the usual sizes.
    turns: Vec<Vec<f64>>,
    /// The number of paths up to the end of each cell.
    totals: Vec<u64>,
    /// Each cell's [`generators`].
    generators: Vec<OnceCell<Generators<'a>>>,
    /// The scale of its roots.
    scale: Arc<Scale>,
}

fn value(form: &[f64], monomial: &Monomial) -> f64 {
    monomial.powers().map(|(k, e)| form[k] * f64::from(e)).sum()
}

/// The vector that takes edge i of a cell to `values[i]`.
fn dual(cell: &MixedCell, values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = vec![0.0; cell.edges.len()];
    for (form, value) in cell.forms.chunks_exact(cell.edges.len()).zip(values) {
        let value = value / cell.volume as f64;
        (sum.iter_mut().zip(form)).for_each(|(sum, &entry)| *sum += value * f64::from(entry));
    }
    sum
}

/// The vectors, in units of 1/volume and modulo 1, that take every edge to a whole number. They are
/// a group, which the forms generate. Each generator comes with its order over those before it.
fn generators(cell: &MixedCell) -> Generators<'_> {
    let (n, volume) = (cell.edges.len(), cell.volume as i64);
    let shifted = |x: &[i32], form: &[i32], times: u64| {
        let entry = |(&x, &f)| (i64::from(x) + times as i64 * i64::from(f)).rem_euclid(volume);
        Vec::from_iter(x.iter().zip(form).map(|pair| entry(pair) as i32))
    };
    let zero = vec![0; n];
    let (mut group, mut generators) = (HashSet::from([zero.clone()]), Vec::new());
    for form in cell.forms.chunks_exact(n) {
        let order = (1..cell.volume).find(|&m| group.contains(&shifted(&zero, form, m)));
        let order = order.unwrap_or(cell.volume);
        generators.push((form, order));
        if order * group.len() as u64 == cell.volume {
            break;
        }
        let multiples = |x| (0..order).map(move |m| (x, m));
        group = (group.iter().flat_map(multiples))
            .map(|(x, m): (&Vec<i32>, u64)| shifted(x, form, m))
            .collect();
    }
    generators
}

impl<'a> Generic<'a> {
    pub fn new(subdivision: &'a Subdivision, scale: &Scale, random: &mut fastrand::Rng) -> Self {
        let turns = |support: &Vec<_>| support.iter().map(|_| random.f64()).collect();
        let totals = subdivision.cells.iter().scan(0, |total, cell| {
            *total += cell.volume;
            Some(*total)
        });
        let mut scale = scale.clone();
        (scale.range, scale.height) = (0.0, 0.0);
        scale.widen(2.0, 30.0);
        Self {
            subdivision,
            turns: subdivision.supports.iter().map(turns).collect(),
            totals: totals.collect(),
            generators: vec![OnceCell::new(); subdivision.cells.len()],
            scale: Arc::new(scale),
        }
    }

    fn terms(
        &self,
        i: usize,
        (gamma, size): (Complex64, i64),
        draft: &mut Draft,
    ) -> Result<Vec<NodeId>, ModelError> {
        let terms = self.subdivision.supports[i].iter().zip(&self.turns[i]);
        let term = |((monomial, _), turn): (&(Monomial, u32), &f64)| {
            let shift = size - self.scale.shift_of(monomial.powers());
            draft.term(gamma * Complex64::cis(TAU * turn), shift, monomial.powers())
        };
        terms.map(term).collect()
    }

    pub fn equation(
        &self,
        i: usize,
        (gamma, size): (Complex64, i64),
        draft: &mut Draft,
    ) -> Result<NodeId, ModelError> {
        let gamma = gamma / (self.turns[i].len() as f64).sqrt();
        let terms = self.terms(i, (gamma, size), draft)?;
        draft.fold(Node::Add, &terms)
    }

    /// The system with a parameter as a factor of each term.
    pub fn faded(&self) -> Option<Tape> {
        let mut draft = Draft::new(self.turns.len());
        let mut equations = Vec::new();
        for i in 0..self.turns.len() {
            let mut terms = self.terms(i, (Complex64::ONE, 0), &mut draft).ok()?;
            for term in &mut terms {
                *term = draft.vary(Node::Mul, *term).ok()?;
            }
            equations.push(draft.fold(Node::Add, &terms).ok()?);
        }
        draft.finish(&equations)
    }

    /// Each term fades in at a rate that is proportional to its slack.
    fn course(&self, cell: &MixedCell) -> Arc<Course> {
        let supports = self.subdivision.supports.iter().zip(&cell.edges);
        let rises = (supports.clone()).map(|(s, &[a, b])| f64::from(s[a].1) - f64::from(s[b].1));
        let (normal, mut slacks) = (dual(cell, rises), Vec::new());
        for (support, edge) in supports {
            let level = |k: usize| value(&normal, &support[k].0) + f64::from(support[k].1);
            slacks.extend((0..support.len()).map(|k| match edge.contains(&k) {
                true => 0.0,
                false => (level(k) - level(edge[0])).max(f64::MIN_POSITIVE),
            }));
        }
        let outside = slacks.iter().copied().filter(|&slack| slack > 0.0);
        let least = outside.clone().fold(f64::MAX, f64::min);
        let least = least.max(outside.fold(0.0, f64::max) / MAX_SPREAD);
        let rate = |&slack: &f64| match slack {
            0.0 => 0.0,
            _ => FAINT * (slack / least).max(1.0),
        };
        Arc::new(Course {
            motion: Motion::Decay(slacks.iter().map(rate).collect()),
            scale: self.scale.clone(),
        })
    }

    /// The paths of [`Generic::faded`] with these numbers. Each begins at a root of its cell's binomials.
    pub fn paths(&self, indices: &[u64]) -> Vec<Path> {
        let cell_of = |index: &u64| self.totals.partition_point(|total| total <= index);
        let mut paths = Vec::new();
        for run in indices.chunk_by(|a, b| cell_of(a) == cell_of(b)) {
            let number = cell_of(&run[0]);
            let cell = &self.subdivision.cells[number];
            let course = self.course(cell);
            let generators = self.generators[number].get_or_init(|| generators(cell));
            let edges = self.turns.iter().zip(&cell.edges);
            let first = dual(
                cell,
                edges.map(|(turns, &[a, b])| 0.5 + turns[a] - turns[b]),
            );
            for index in run {
                let (mut rest, mut turns) = (self.totals[number] - 1 - index, first.clone());
                for &(form, order) in generators {
                    let times = (rest % order) as f64 / cell.volume as f64;
                    (turns.iter_mut().zip(form)).for_each(|(x, &f)| *x += times * f64::from(f));
                    rest /= order;
                }
                let coordinate = |(k, turn)| Complex64::from_polar(self.scale.usual(k), TAU * turn);
                let point = of_doubles(turns.into_iter().enumerate().map(coordinate));
                paths.push(Path::new(&course, point));
            }
        }
        paths
    }
}
