//! Counts the solutions, by the cheapest method first, until a bound is reached.

use super::solutions::{Algorithms, Solutions};
use crate::algebra::Unknown;
use crate::algebra::groebner::Guide;
use crate::algebra::mixed_volume::{NoVolume, Supports};
use crate::budget::{Budget, Stop};
use crate::certificate::AtLeast;
use crate::job::context::Context;
use crate::job::counts::bounds::{Complete, Counted, Scope, Source, bezout_reached};
use dashu_int::UBig;
use polycert_adapters::{Relation, System};

/// At first, each mixed volume gets one part in so many of the budget.
const VOLUME_PARTS: u64 = 8;

/// What the counts found.
#[derive(Default)]
pub struct Findings {
    /// Proved upper bounds, reached or not.
    pub bounds: Vec<Complete>,
    /// A proved lower bound.
    pub at_least: Option<(Scope, AtLeast)>,
    /// The count modulo a prime, which is not proved; `Some(None)` if it is infinite.
    pub expected: Option<Option<u64>>,
    /// The mixed volume of f in affine space, or why there is none of f or of g.
    pub volume: Option<Result<UBig, NoVolume>>,
    pub no_degree: Option<Unknown>,
}

impl Findings {
    pub fn ran_out(&self) -> bool {
        self.volume == Some(Err(NoVolume::Stop(Stop::OutOfBudget)))
            || self.no_degree == Some(Stop::OutOfBudget.into())
    }
}

pub fn count(context: &Context, algorithms: &Algorithms, solutions: &Solutions) -> Findings {
    let steps = context.job.steps();
    let within = |left| {
        let mut counting = Counting {
            context,
            algorithms,
            solutions,
            left,
            has_tried_degree: false,
            found: Findings::default(),
        };
        let is_settled = counting.run();
        (is_settled, counting.found)
    };
    match within(steps.min(Budget::UNIT)) {
        (is_settled, found)
            if context.job.count
                && steps > Budget::UNIT
                && found.ran_out()
                && (!is_settled || found.no_degree.is_some()) =>
        {
            within(steps).1
        }
        (_, found) => found,
    }
}

/// Each method that returns a `bool` says whether no more need be done.
struct Counting<'a> {
    context: &'a Context<'a>,
    algorithms: &'a Algorithms,
    solutions: &'a Solutions,
    /// The steps that are left.
    left: u64,
    /// Whether that of f has been sought everywhere. No later search asks for more than the first.
    has_tried_degree: bool,
    found: Findings,
}

impl Counting<'_> {
    fn run(&mut self) -> bool {
        let (inputs, share) = (self.context.inputs, self.left / VOLUME_PARTS);
        let assumes = self
            .algorithms
            .iter()
            .any(|report| !report.claims.assumptions.is_empty());
        // Only the degree is sharp enough to refute an assumption, so `--count` starts with it. On a
        // chart that is all that it can do, since it says nothing of the solutions off the chart.
        let is_tested = assumes && (self.context.job.tests_assumptions() || inputs.projective);
        if is_tested && self.degree(&inputs.f, Scope::Everywhere, !inputs.projective) {
            return true;
        }
        if let Some((count, source)) = bezout_reached(
            &inputs.f,
            self.solutions.with_multiplicity(self.algorithms),
            inputs.projective,
        ) {
            return self.record(Complete::everywhere(Counted::F, count, source));
        }
        if inputs.projective {
            return false;
        }
        let first = self
            .solutions
            .0
            .first()
            .map(|part| &self.algorithms[part.algorithm]);
        let square = match first {
            _ if inputs.f.equations().len() == inputs.f.variables().len() => {
                Some((Counted::F, &inputs.f))
            }
            // The g that `exact` chose has roots that nobody listed.
            Some(first) if first.claims.description().is_none() => {
                Some((Counted::G, &first.points.square))
            }
            _ => None,
        };
        if square.is_some_and(|(of, system)| self.volumes(of, system, share)) || self.degrees() {
            return true;
        }
        let is_worth_more =
            self.found.volume == Some(Err(NoVolume::Stop(Stop::OutOfBudget))) && self.left > share;
        is_worth_more && square.is_some_and(|(of, system)| self.volumes(of, system, self.left))
    }

    fn spend<T>(&mut self, stage: &str, most: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let limit = most.min(self.left);
        let budget = Budget::new(stage, limit, self.context.monitor);
        let result = work(&budget);
        self.left -= limit - budget.remaining();
        result
    }

    fn record(&mut self, bound: Complete) -> bool {
        let covers = super::covers(self.context, &bound);
        let is_reached = self
            .solutions
            .within(self.algorithms, bound.of, bound.scope)
            >= bound.count;
        self.found.bounds.push(bound);
        covers && is_reached
    }

    fn is_in_torus(&self) -> bool {
        self.context
            .conditions
            .is_in_torus(self.context.inputs.f.variables().len())
    }

    fn volumes(&mut self, of: Counted, system: &System, share: u64) -> bool {
        const STAGE: &str = "computing the mixed volume";
        let supports = match self.spend(STAGE, share, |budget| Supports::of(system, budget)) {
            Ok(supports) => supports,
            Err(why) => {
                self.found.volume = Some(Err(why));
                return false;
            }
        };
        let mut scopes = [Scope::Everywhere, Scope::Torus];
        if self.is_in_torus() {
            scopes.reverse();
        }
        for scope in scopes {
            let volume = self.spend(STAGE, share, |budget| {
                crate::job::counts::bounds::volume(scope, &supports, budget)
            });
            if volume.is_err() || (of, scope) == (Counted::F, Scope::Everywhere) {
                self.found.volume = Some(volume.clone());
            }
            let Ok(volume) = volume else { break };
            if Complete::by_volume(of, scope, volume).is_some_and(|bound| self.record(bound)) {
                return true;
            }
        }
        false
    }

    /// Counts f's solutions, or only those that the conditions' strict relations leave. The second
    /// has one more unknown, so it waits unless `!=` asks for it.
    fn degrees(&mut self) -> bool {
        let (f, conditions) = (&*self.context.inputs.f, &self.context.conditions);
        let Some(off) = conditions
            .strict()
            .next()
            .and_then(|_| conditions.off(f).ok())
        else {
            return self.degree(f, Scope::Everywhere, true);
        };
        let excludes = conditions.relations.contains(&Relation::NonZero);
        (!excludes && self.degree(f, Scope::Everywhere, false))
            || self.degree(&off, Scope::Off, true)
    }

    fn degree(&mut self, system: &System, scope: Scope, wants_lower: bool) -> bool {
        if scope == Scope::Everywhere && std::mem::replace(&mut self.has_tried_degree, true) {
            return false;
        }
        let known = self.solutions.within(self.algorithms, Counted::F, scope) as u64;
        let mut expected = None;
        let result = self.spend("counting the solutions", u64::MAX, |budget| {
            let mut guide = Guide::of(system, budget)?;
            expected = Some(guide.expected());
            if guide.expected().is_some_and(|count| count <= known) {
                let upper = guide.upper_bound(budget)?;
                expected = Some(upper);
                if upper.is_some_and(|count| count <= known) {
                    return Ok((upper, None));
                }
            }
            Ok(match guide.lower_bound() {
                lower if lower > known => (None, Some(AtLeast::Count(lower))),
                _ if !wants_lower => (None, None),
                _ => match guide.degree(budget)? {
                    Some(degree) => (
                        Some(degree),
                        Some(AtLeast::Count(degree)).filter(|_| degree > known),
                    ),
                    None => (None, Some(AtLeast::Infinite)),
                },
            })
        });
        self.found.expected = expected;
        self.found.no_degree = result.clone().err();
        let (upper, lower) = result.unwrap_or_default();
        self.found.at_least = lower.map(|lower| (scope, lower)).or(self.found.at_least);
        let count = upper.and_then(|count| usize::try_from(count).ok());
        count.is_some_and(|count| {
            self.record(Complete {
                of: Counted::F,
                scope,
                count,
                source: Source::Degree,
            })
        })
    }
}
