//! The bound on the excess roots that `--excess` asks for, with what it rests on.

use super::macaulay2;
use crate::algebra::khovanskii::{Body, MapDegree};
use crate::algebra::{Outcome, Unknown, groebner, hypotheses};
use crate::budget::{Budget, Observer};
use crate::certificate::ExcessSource;
use crate::conclude::{Counted, Source, UpperBound};
use crate::options::{Excess, Job, Task};
use crate::prove::{Assumption, ExcessAtMost, Uncounted};
use crate::results::claims::Note;
use polycert_adapters::System;

/// An upper bound d on the nonsingular roots of g that do not solve f.
pub struct ExcessBound {
    /// d, or why there is none.
    pub value: Result<usize, Uncounted>,
    pub source: ExcessSource,
    pub assumptions: Vec<Assumption>,
    pub notes: Vec<Note>,
    /// Root counts that the computation proved as well.
    pub known: Vec<UpperBound>,
}

impl From<Uncounted> for ExcessBound {
    fn from(why: Uncounted) -> Self {
        Self::new(Err(why), ExcessSource::Assumed)
    }
}

impl ExcessBound {
    fn new(value: Result<usize, Uncounted>, source: ExcessSource) -> Self {
        Self {
            value,
            source,
            assumptions: Vec::new(),
            notes: Vec::new(),
            known: Vec::new(),
        }
    }
}

/// Counts excess roots within a job's budget.
pub struct Counter<'a> {
    pub job: &'a Job,
    pub observer: &'a dyn Observer,
    /// Whether the systems are projective ones on a chart. Roots off it are not counted.
    pub on_chart: bool,
}

impl<'a> Counter<'a> {
    pub fn budget(&self, stage: &'a str) -> Budget<'a> {
        Budget::new(stage, self.job.effort().steps(Task::Proof), self.observer)
    }

    pub fn bound(&self, f: &System, g: &System, method: Excess) -> ExcessBound {
        let mut bound = match method {
            Excess::Number(d) => self.assumed(d, Assumption::Excess),
            Excess::Groebner => self.by_groebner(f, g),
            Excess::Khovanskii => self.by_khovanskii(f, Some(g)).0,
            // Its other counts are not kept as known, since reports that do not list this
            // assumption would then rest on it.
            Excess::Macaulay2 => {
                match macaulay2::excess(f, g, self.job.effort().steps(Task::Proof), self.observer) {
                    Ok(d) => self.assumed(d, Assumption::Macaulay2),
                    Err(failure) => Uncounted::Macaulay2(failure).into(),
                }
            }
        };
        if self.job.map_degree.is_some() && method != Excess::Khovanskii {
            bound.notes.push(Note::MapDegreeUnused);
        }
        bound
    }

    /// The bound d, of which `explain` says more.
    fn of(
        &self,
        d: impl TryInto<usize>,
        source: ExcessSource,
        explain: impl FnOnce(&mut ExcessBound, ExcessAtMost),
    ) -> ExcessBound {
        let Ok(count) = d.try_into() else {
            return Uncounted::TooMany.into();
        };
        let (mut bound, on_chart) = (ExcessBound::new(Ok(count), source), self.on_chart);
        explain(&mut bound, ExcessAtMost { count, on_chart });
        bound
    }

    fn assumed(&self, d: impl TryInto<usize>, by: fn(ExcessAtMost) -> Assumption) -> ExcessBound {
        self.of(d, ExcessSource::Assumed, |bound, claim| {
            bound.assumptions.push(by(claim))
        })
    }

    fn by_groebner(&self, f: &System, g: &System) -> ExcessBound {
        let counts = match groebner::excess(f, g, &self.budget("counting the excess roots")) {
            Ok(counts) => counts,
            Err(why) => return groebner_failed(why),
        };
        let known = |(of, degree): (Counted, Option<u64>)| {
            Some(UpperBound::everywhere(
                of,
                degree?.try_into().ok()?,
                Source::Degree,
            ))
        };
        let degrees = [
            (Counted::F, counts.degree_of_f),
            (Counted::G, counts.degree_of_g),
        ];
        self.of(counts.excess, ExcessSource::Groebner, |bound, claim| {
            bound.notes.push(Note::ExcessByGroebner(claim));
            bound.known.extend(degrees.into_iter().filter_map(known));
        })
    }

    /// With no g, the bound is for every square system in the span of f.
    pub fn by_khovanskii(&self, f: &System, g: Option<&System>) -> (ExcessBound, Option<Okounkov>) {
        let budget = self.budget("computing a Khovanskii basis");
        let body = match g.map_or(Ok(true), |g| hypotheses::is_in_span(f, g, &budget)) {
            Ok(true) => Body::of(f, &budget),
            Ok(false) => return (Uncounted::NotInSpan.into(), None),
            Err(why) => Err(why),
        };
        let body = match body {
            Ok(body) => body,
            Err(why) => return (Uncounted::NoKhovanskiiBasis(why).into(), None),
        };
        let budget = self.budget("computing the degree of the map");
        let (bound, map_degree) = match body.map_degree(self.job.map_degree, &budget) {
            Outcome::Proved(degree) => (self.of_body(&body, degree), Some(degree)),
            Outcome::Refuted(how) => (Uncounted::WrongMapDegree(how).into(), None),
            Outcome::Unknown(why) => (Uncounted::NoMapDegree(why).into(), None),
        };
        (bound, Some(Okounkov { body, map_degree }))
    }

    fn of_body(&self, body: &Body, map_degree: MapDegree) -> ExcessBound {
        let assumed = map_degree
            .value()
            .filter(|_| matches!(map_degree, MapDegree::Assumed(_)));
        let source = assumed.map_or(
            ExcessSource::Khovanskii,
            ExcessSource::KhovanskiiWithMapDegree,
        );
        let volume = body.polytope.normalised_volume.to_string();
        let factors = map_degree.value().zip(body.index.clone());
        self.of(body.excess(map_degree), source, |bound, claim| {
            bound.assumptions.extend(assumed.map(Assumption::MapDegree));
            bound.notes.push(Note::ExcessByKhovanskii {
                bound: claim,
                elements: body.basis.len(),
                factors: factors.map(|(degree, index)| (volume, degree, index)),
                assumed: assumed.is_some(),
            });
        })
    }
}

/// A Newton–Okounkov body, and the degree of its map if that is settled.
pub struct Okounkov {
    pub body: Body,
    pub map_degree: Option<MapDegree>,
}

pub fn groebner_failed(why: Unknown) -> ExcessBound {
    let has_macaulay2 = macaulay2::is_installed();
    Uncounted::Groebner { why, has_macaulay2 }.into()
}
