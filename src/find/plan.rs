//! Chooses the start system with the least work, and joins it to the target.

use super::Start;
use super::engine::{Engine, step_cost};
use super::path::{Course, Draft, End, Motion, Path};
use super::point::{of_doubles, phase};
use super::polyhedral::Generic;
use super::product::{Forms, Partition, Powers};
use super::scale::Scale;
use super::steps::Care;

use crate::algebra::mixed_volume::lifted::{self, Subdivision, Terms};
use crate::algebra::{Monomial, with_share};
use crate::arith::DOUBLE_BITS;
use crate::budget::{Budget, Stop};
use crate::poly::Tape;
use num_complex::Complex64;
use polycert_adapters::System;
use std::sync::Arc;

/// About the steps along a path.
const STEPS: u64 = 60;

enum Kind {
    Degrees(Vec<u32>),
    Groups(Partition),
    Cells(Subdivision),
}

pub struct Plan {
    kind: Kind,
    pub paths: u64,
    /// About the steps of the budget for one of them.
    pub path_cost: u64,
    pub scale: Arc<Scale>,
}

fn degree(terms: &Terms) -> u32 {
    terms.keys().map(Monomial::degree).fold(0, u32::max)
}

/// Runs `work` on at most `most` steps, and at most an eighth of the budget.
fn within<T>(budget: &Budget, most: u64, work: impl FnOnce(&Budget) -> Option<T>) -> Option<T> {
    let parts = (budget.remaining() / most.max(1)).max(8);
    with_share(budget, parts, |share| Ok::<_, Stop>(work(share))).ok()??
}

/// Whether generic coefficients leave no root at infinity, so that no start has fewer paths than the
/// total degree. That is so if any k unknowns by themselves make a term of top degree in k equations.
fn needs_all_paths(equations: &[Terms], budget: &Budget) -> Option<bool> {
    let n = Some(equations.len()).filter(|&n| n < 32)?;
    let tops = |terms: &Terms| {
        let degree = degree(terms);
        let top = terms.keys().filter(|m| m.degree() == degree);
        Vec::from_iter(top.map(|m| m.powers().map(|(k, _)| 1u32 << k).sum::<u32>()))
    };
    let tops = Vec::from_iter(equations.iter().map(tops));
    let cost = 1 + tops.iter().map(Vec::len).sum::<usize>() as u64 / 32;
    for set in 1..1u32 << n {
        budget.spend(cost).ok()?;
        let alive = tops
            .iter()
            .filter(|tops| tops.iter().any(|top| top & !set == 0));
        if alive.count() < set.count_ones() as usize {
            return Some(false);
        }
    }
    Some(true)
}

impl Plan {
    /// For a square polynomial system, which has at least `enough` paths. It looks for a better
    /// start for only a part of the time that it could save, or that `rival` paths of another
    /// method would take.
    pub fn new(system: &System, enough: Option<usize>, rival: u64, budget: &Budget) -> Self {
        let terms = within(budget, Budget::UNIT, |b| lifted::terms(system, b).ok());

        let degrees = match &terms {
            Some(terms) => Vec::from_iter(terms.iter().map(degree)),
            None => Vec::from_iter(system.equations().iter().map(|&id| system.degree(id))),
        };
        let mut plan = Self {
            paths: (degrees.iter()).fold(1, |all, &d| u64::saturating_mul(all, d.into())),
            path_cost: STEPS * step_cost(2 * system.nodes().len(), degrees.len(), DOUBLE_BITS),
            scale: Arc::new(Scale::new(system, terms.as_deref())),
            kind: Kind::Degrees(degrees),
        };
        let is_sharp = |terms: &Vec<Terms>| {
            within(budget, plan.cost() / 32, |share| {
                needs_all_paths(terms, share)
            }) == Some(true)
        };
        let Some(terms) = terms.filter(|terms| rival > 0 && !is_sharp(terms)) else {
            return plan;
        };
        let worth = |plan: &Self| {
            let saved = plan.paths.saturating_sub(enough.unwrap_or(0) as u64);
            (saved > 0).then(|| saved.min(rival).saturating_mul(plan.path_cost))
        };
        let declared = system
            .groups()
            .iter()
            .map(|g| g.variables.clone())
            .collect();
        if let Some(saved) = worth(&plan)
            && let Some(partition) = within(budget, (saved / 16).min(Budget::UNIT / 10), |share| {
                Partition::choose(declared, &terms, share)
            })
            && partition.count < plan.paths - plan.paths / 4
        {
            (plan.paths, plan.kind) = (partition.count, Kind::Groups(partition));
        }
        let subdivide = |share: &Budget| lifted::subdivide(&terms, 1, share).ok();
        if let Some(saved) = worth(&plan)
            && let Some(cells) = within(budget, saved / 4 + 20_000, subdivide)
        {
            // Each path is tracked twice, but one that diverges takes longer still.
            let volume: u64 = cells.cells.iter().map(|cell| cell.volume).sum();
            if volume < plan.paths - plan.paths / 5 {
                (plan.paths, plan.kind) = (volume, Kind::Cells(cells));
            }
        }
        plan
    }

    pub fn start(&self) -> Start {
        match self.kind {
            Kind::Degrees(_) => Start::TotalDegree,
            Kind::Groups(_) => Start::Multihomogeneous,
            Kind::Cells(_) => Start::Polyhedral,
        }
    }

    pub fn cost(&self) -> u64 {
        self.paths.saturating_mul(self.path_cost)
    }
}

enum Source<'a> {
    Powers(Powers),
    Forms(Forms),
    /// With the homotopy that solves it.
    Generic(Generic<'a>, Box<Tape>),
}

/// The homotopy t·g + (1 − t)·f, for one seeded start system g.
pub struct Route<'a> {
    source: Source<'a>,
    pub tape: Tape,
    course: Arc<Course>,
}

impl<'a> Route<'a> {
    /// `None` if the homotopy is above a limit on size.
    pub fn new(plan: &'a Plan, target: &Tape, seed: u64) -> Option<Self> {
        let (scale, mut random) = (&plan.scale, fastrand::Rng::with_seed(seed));
        let source = match &plan.kind {
            Kind::Degrees(degrees) => Source::Powers(Powers::new(degrees, &mut random)),
            Kind::Groups(partition) => Source::Forms(Forms::new(partition, &mut random)),
            Kind::Cells(cells) => {
                let generic = Generic::new(cells, scale, &mut random);
                let faded = generic.faded()?;
                Source::Generic(generic, Box::new(faded))
            }
        };
        let mut draft = Draft::new(target.unknowns());

        let mut equations = draft.copy(target.system()).ok()?;
        for (i, size) in scale.of_equations(target).into_iter().enumerate() {
            let factor = (phase(&mut random), size);
            let start = match &source {
                Source::Powers(powers) => powers.equation(i, factor, scale, &mut draft),
                Source::Forms(forms) => forms.equation(i, factor, scale, &mut draft),
                Source::Generic(generic, _) => generic.equation(i, factor, &mut draft),
            };
            equations.push(start.ok()?);
        }
        Some(Self {
            source,
            tape: draft.finish(&equations)?,
            course: Arc::new(Course {
                motion: Motion::Blend,
                scale: scale.clone(),
            }),
        })
    }

    /// The ends of the paths with these numbers. It is `None` where the start was not found.
    pub fn track(&self, indices: &[u64], care: Care, engine: &Engine) -> Vec<Option<End>> {
        let scaled = |root: Vec<Complex64>| {
            let usual = |(k, x)| x * self.course.scale.usual(k);
            Ok(of_doubles(root.into_iter().enumerate().map(usual)))
        };
        let starts: Vec<_> = match &self.source {
            Source::Powers(powers) => indices.iter().map(|&k| scaled(powers.root(k))).collect(),
            Source::Forms(forms) => indices.iter().map(|&k| scaled(forms.root(k))).collect(),
            Source::Generic(generic, faded) => {
                let mut ends = engine.track(faded, generic.paths(indices), care);
                engine.finish(faded, &mut ends, care);
                let start = |end| match end {
                    End::Simple(spot) => Ok(spot.point),
                    End::Left => Err(Some(End::Left)),
                    End::Far | End::Open { .. } => Err(None),
                };
                ends.into_iter().map(start).collect()
            }
        };
        let mut paths = Vec::new();
        let begin = |point| paths.push(Path::new(&self.course, point));
        let begun = Vec::from_iter(starts.into_iter().scan(begin, |b, s| Some(s.map(b))));
        let mut ends = engine.track(&self.tape, paths, care).into_iter();
        let end = |begun: Result<(), _>| begun.map_or_else(|end| end, |()| ends.next());
        begun.into_iter().map(end).collect()
    }
}
