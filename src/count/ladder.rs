//! The order in which bounds are tried: the cheapest first, and each only while a list is open.
//! One algorithm's roots, a job's solutions and the instances of a sweep all climb this ladder.

use super::bezout::bezout_reached;
use crate::algebra::mixed_volume::{NoVolume, Supports};
use crate::budget::{Budget, Observer, Stop};
use crate::conclude::{Counted, Question, Scope, Source, Tally, UpperBound};
use dashu_int::UBig;
use polycert_adapters::{Relation, System};

/// At first, each mixed volume gets one part in so many of the budget.
const VOLUME_PARTS: u64 = 8;

/// Lists of known roots, each of which a bound may settle.
pub trait Lists {
    /// Whether any is not settled yet.
    fn is_open(&self) -> bool;

    /// The most roots that an open one has.
    fn longest(&self, of: Counted) -> usize;

    /// Sets a bound against them all.
    fn compare(&mut self, bound: UpperBound);
}

/// Lists whose system's degree can be computed.
pub trait Degrees: Lists {
    /// Whether it pays to count all the solutions first, even where `!=` excludes some.
    const IS_PLAIN_DEGREE_CHEAP: bool;

    /// Sets the degree of `system`, which counts f's solutions in `scope`, against them.
    fn degree(&mut self, ladder: &mut Ladder, system: &System, scope: Scope, wants_lower: bool);
}

/// One list, with the bounds that were set against it.
pub struct List<'a> {
    pub question: Question<'a>,
    pub known: Tally,
    pub bounds: Vec<UpperBound>,
}

impl Lists for List<'_> {
    fn is_open(&self) -> bool {
        let settles = |bound| self.question.is_settled_by(&self.known, bound);
        !self.bounds.iter().any(settles)
    }

    fn longest(&self, of: Counted) -> usize {
        self.known.within(of, Scope::Everywhere)
    }

    fn compare(&mut self, bound: UpperBound) {
        self.bounds.push(bound);
    }
}

/// The first rung, which costs nothing. `g` is a square subsystem other than f, if roots of one are known.
pub fn bezout(question: &Question, g: Option<&System>, lists: &mut impl Lists) {
    for (of, system) in [(Counted::F, Some(question.f)), (Counted::G, g)] {
        // No bound is below the longest list, so only that can reach one.
        if let Some(system) = system.filter(|_| lists.is_open())
            && let Some((count, source)) =
                bezout_reached(system, lists.longest(of), question.is_projective)
        {
            lists.compare(UpperBound::everywhere(of, count, source));
        }
    }
}

pub struct Ladder<'a> {
    question: Question<'a>,
    observer: &'a dyn Observer,
    /// The steps that are left.
    left: u64,
    /// The mixed volume of f in affine space, or why there is none of f or of g.
    pub volume: Option<Result<UBig, NoVolume>>,
}

impl<'a> Ladder<'a> {
    pub fn new(question: Question<'a>, steps: u64, observer: &'a dyn Observer) -> Self {
        Self {
            question,
            observer,
            left: steps,
            volume: None,
        }
    }

    /// `g` is as for [`bezout`].
    pub fn climb(&mut self, g: Option<&System>, lists: &mut impl Degrees) {
        let (f, share) = (self.question.f, self.left / VOLUME_PARTS);
        bezout(&self.question, g, lists);
        // No other bound says anything of the solutions off a chart.
        if self.question.is_projective {
            return;
        }
        let square = match f.equations().len() == f.variables().len() {
            true => Some((Counted::F, f)),
            false => g.map(|g| (Counted::G, g)),
        };
        self.volumes(square, share, lists);
        self.degrees(lists);
        if self.volume == Some(Err(NoVolume::Stop(Stop::OutOfBudget))) && self.left > share {
            self.volumes(square, self.left, lists);
        }
    }

    /// Gives `work` at most so many of the steps that are left.
    pub fn spend<T>(&mut self, stage: &str, most: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let limit = most.min(self.left);
        let budget = Budget::new(stage, limit, self.observer);
        let result = work(&budget);
        self.left -= limit - budget.remaining();
        result
    }

    fn volumes(&mut self, square: Option<(Counted, &System)>, share: u64, lists: &mut impl Lists) {
        const STAGE: &str = "computing the mixed volume";
        let Some((of, system)) = square.filter(|_| lists.is_open()) else {
            return;
        };
        let supports = match self.spend(STAGE, share, |budget| Supports::of(system, budget)) {
            Ok(supports) => supports,
            Err(why) => return self.volume = Some(Err(why)),
        };
        let mut scopes = [Scope::Everywhere, Scope::Torus];
        if self.question.is_in_torus() {
            scopes.reverse();
        }
        for scope in scopes {
            let volume = self.spend(STAGE, share, |budget| match scope {
                Scope::Torus => supports.torus(budget),
                Scope::Everywhere | Scope::Off => supports.affine(budget),
            });
            if volume.is_err() || (of, scope) == (Counted::F, Scope::Everywhere) {
                self.volume = Some(volume.clone());
            }
            let Ok(volume) = volume else { break };
            // A mixed volume of 0 says nothing of curves.
            if let Ok(count @ 1..) = usize::try_from(volume) {
                lists.compare(UpperBound {
                    of,
                    scope,
                    count,
                    source: Source::MixedVolume,
                });
            }
            if !lists.is_open() {
                break;
            }
        }
    }

    /// Counts f's solutions, or only those that the conditions' strict relations leave. The second
    /// has one more unknown, so it waits unless `!=` asks for it.
    fn degrees<L: Degrees>(&mut self, lists: &mut L) {
        if !lists.is_open() {
            return;
        }
        let Question { f, conditions, .. } = self.question;
        let Some(off) = (conditions.strict().next()).and_then(|_| conditions.off(f).ok()) else {
            return lists.degree(self, f, Scope::Everywhere, true);
        };
        if L::IS_PLAIN_DEGREE_CHEAP || !conditions.relations.contains(&Relation::NonZero) {
            lists.degree(self, f, Scope::Everywhere, false);
        }
        if lists.is_open() {
            lists.degree(self, &off, Scope::Off, true);
        }
    }
}
