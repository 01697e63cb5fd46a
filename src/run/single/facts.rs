//! Gathers the facts about one system: its algorithms' solutions, the counts, and the solutions that
//! no row lists. Each step runs only if those before it have left the answer open.

use super::counting::{self, Findings};
use super::{far, neighbours, search, unlisted};
use crate::conclude::{self, Attempts, Conclusion, Counted, Facts, Scope, Searched, Source};
use crate::find::Paths;
use crate::prove::Refutation;
use crate::results::{AlgorithmReport, Algorithms, Evidence, Reports, Solutions, replace};
use crate::run::context::Context;

/// The algorithms' reports are replaced where the counts refute their assumptions, show their lists
/// complete, or reject more rows.
pub fn gather(context: &Context, algorithms: &mut Reports) -> (Conclusion, Evidence) {
    let mut gathered = Gathered::new(context, algorithms);
    let sought = gathered.add_neighbours();
    let mut conclusion = gathered.conclude();
    if context.job.find && !(conclusion.is_all() && conclusion.assumptions.is_empty()) {
        gathered.find();
        conclusion = gathered.conclude();
    }
    let mut cover = None;
    if !conclusion.is_all()
        && let Some(outcome) = search::run(context, gathered.algorithms, &mut gathered.solutions)
    {
        (gathered.search, cover) = (Some(outcome.0), outcome.1);
        conclusion = gathered.conclude();
    }
    let settler = gathered.settler();
    let Gathered {
        solutions,
        found,
        search,
        paths,
        ..
    } = gathered;
    let bound = conclusion.bound().cloned();
    let is_everywhere = bound
        .as_ref()
        .is_some_and(|bound| bound.scope == Scope::Everywhere);
    let far = match is_everywhere && conclusion.assumptions.is_empty() {
        true => far::reject(context, algorithms, &solutions),
        false => Vec::new(),
    };
    let evidence = Evidence {
        complete: bound.map(|bound| (bound, settler)),
        at_least: found.at_least.filter(|_| !conclusion.is_all()),
        is_searched: matches!(search, Some(Searched::Covered | Searched::Undecided(_))),
        solutions,
        cover,
        far,
        sought,
        paths,
    };
    (conclusion, evidence)
}

struct Gathered<'a> {
    context: &'a Context<'a>,
    algorithms: &'a mut Reports,
    solutions: Solutions,
    is_counted: bool,
    found: Findings,
    search: Option<Searched>,
    paths: Option<Paths>,
}

impl<'a> Gathered<'a> {
    /// Joins the algorithms' solutions and counts them, until the counts refute nothing.
    fn new(context: &'a Context, algorithms: &'a mut Reports) -> Self {
        let mut gathered = Self {
            context,
            solutions: join(context, algorithms),
            algorithms,
            is_counted: false,
            found: Findings::default(),
            search: None,
            paths: context.inputs.paths,
        };
        gathered.is_counted = gathered.wants_count();
        gathered.count();
        gathered.drop_refuted();
        gathered
    }

    /// Returns whether anything was refuted. The solutions are then those of the other algorithms.
    fn drop_refuted(&mut self) -> bool {
        let mut is_any = false;
        while self.refute() {
            // The first part, and with it g, may change.
            self.found.bounds.retain(|bound| bound.of == Counted::F);
            (self.solutions, is_any) = (join(self.context, self.algorithms), true);
        }
        is_any
    }

    fn assumes(&self, algorithm: usize) -> bool {
        !self.algorithms[algorithm].claims.assumptions.is_empty()
    }

    fn settler(&self) -> Option<usize> {
        settler(self.algorithms, &self.solutions)
    }

    fn wants_count(&self) -> bool {
        let effort = self.context.job.effort();
        let Some(settler) = self.settler() else {
            return effort.counts();
        };
        // A count may refute the assumptions, or do without them.
        let first = self.solutions.parts[0].algorithm;
        self.assumes(settler)
            && (effort.tests_assumptions || (effort.counts() && !self.assumes(first)))
    }

    fn count(&mut self) {
        if self.is_counted {
            self.found = counting::count(self.context, self.algorithms, &self.solutions);
        }
    }

    /// Withdraws the verdicts that the counts contradict. Returns whether there were any.
    fn refute(&mut self) -> bool {
        let mut refuted = Vec::new();
        if let Some(how) = conclude::exceeded(&self.solutions.tally, &self.found.bounds) {
            let mut guilty = Vec::from_iter(self.solutions.parts.iter().map(|part| part.algorithm));
            if guilty.iter().any(|&index| self.assumes(index)) {
                guilty.retain(|&index| self.assumes(index));
            }
            refuted.extend(guilty.into_iter().map(|index| (index, how.clone())));
        }
        let at_least = (self.found.at_least).filter(|_| !self.context.inputs.projective);
        for (index, report) in self.algorithms.iter().enumerate() {
            let (claimed, claims) = (report.distinct, &report.claims);
            let is_short = |(_, least)| conclude::is_short_of(least, claimed, claims.is_in_ideal());
            let has_more = self.paths.is_some() && self.solutions.tally.distinct() > claimed;
            if claims.complete.is_some() && (has_more || at_least.is_some_and(is_short)) {
                refuted.push((index, Refutation::Incomplete { claimed }));
            }
        }
        for (index, how) in &refuted {
            replace(self.algorithms, *index, |report| {
                report.refuted_by(how.clone())
            });
        }
        !refuted.is_empty()
    }

    /// Returns the solutions beside which others were sought, if any were.
    fn add_neighbours(&mut self) -> Option<crate::results::Sought> {
        let (context, tally) = (self.context, self.solutions.tally);
        let is_short = self.settler().is_none()
            && (context.question().reached(&tally, &self.found.bounds)).is_none();
        let sought = neighbours::sought(context, &self.solutions).filter(|_| is_short)?;
        neighbours::add(context, self.algorithms, &mut self.solutions, sought);
        if self.solutions.tally != tally {
            self.count();
        }
        Some(sought)
    }

    /// Tracks paths to the solutions that the list lacks. The count modulo a prime says when to stop,
    /// though only a bound can then show that they are all.
    fn find(&mut self) {
        let (tally, bounds) = (self.solutions.tally, self.found.bounds.iter());
        let whole =
            bounds.filter(|bound| (bound.of, bound.scope) == (Counted::F, Scope::Everywhere));
        let is_plain = self.context.conditions.strict().next().is_none();
        let expected = self.found.attempts.expected.flatten().filter(|_| is_plain);
        let most = (whole.map(|bound| bound.count)).chain(expected.map(|count| count as usize));
        self.paths = unlisted::find(
            self.context,
            self.algorithms,
            &mut self.solutions,
            most.min(),
        );
        if self.solutions.tally != tally {
            self.count();
            // Each round refutes an algorithm, and there are only so many.
            if self.drop_refuted() {
                self.find();
            }
        }
    }

    /// An algorithm whose own solutions reach the job's bound is complete by itself.
    fn credit(&mut self) {
        let (question, known) = (self.context.question(), &self.solutions.tally);
        let reached = question.reached(known, &self.found.bounds);
        let Some(bound) = reached.filter(|bound| bound.scope == Scope::Everywhere) else {
            return;
        };
        for index in 0..self.algorithms.len() {
            let (distinct, claims) = (
                self.algorithms[index].distinct,
                &self.algorithms[index].claims,
            );
            if (bound.of == Counted::F || self.solutions.parts[0].algorithm == index)
                && (claims.complete.as_ref()).is_none_or(|old| old.source == Source::Assumed)
                && distinct == known.within(Counted::F, Scope::Everywhere)
                && claims.refuted.is_none()
            {
                replace(self.algorithms, index, |report| {
                    report.completed_by(bound.clone())
                });
            }
        }
    }

    fn conclude(&mut self) -> Conclusion {
        self.credit();
        let (algorithms, solutions) = (&**self.algorithms, &self.solutions);
        let assumed = |index: usize| algorithms[index].claims.assumptions.clone();
        let used = solutions.reports(algorithms).map(|(report, _)| report);
        let used = Vec::from_iter(used.filter(|report| report.distinct > 0));
        let settled =
            |index: usize| Some((algorithms[index].claims.complete.clone()?, assumed(index)));
        let has_pending = |report: &AlgorithmReport| report.pending > report.skipped;
        self.context.question().conclude(&Facts {
            known: solutions.tally,
            assumptions: (used
                .iter()
                .flat_map(|report| report.claims.assumptions.clone()))
            .collect(),
            assumptions_of_g: (solutions.parts.first())
                .map_or(Vec::new(), |part| assumed(part.algorithm)),
            nonsingular: used.iter().all(|report| report.claims.is_in_ideal()),
            settled: self.settler().and_then(settled),
            bounds: self.found.bounds.clone(),
            at_least: self.found.at_least,
            search: self.search.clone(),
            attempts: Attempts {
                paths: self.paths,
                ..self.found.attempts.clone()
            },
            has_pending: algorithms.iter().all(|report| has_pending(report)),
        })
    }
}

fn join(context: &Context, algorithms: &Algorithms) -> Solutions {
    let mut solutions = Solutions::join(algorithms);
    if algorithms.iter().any(|report| report.not_real > 0)
        && settler(algorithms, &solutions).is_none()
        && context.adds_conjugates()
    {
        solutions.add_conjugates(algorithms, context.outside.conjugates);
    }
    solutions
}

/// An algorithm that has all the solutions by itself, with as few assumptions as may be.
fn settler(algorithms: &Algorithms, solutions: &Solutions) -> Option<usize> {
    let has_all = |&index: &usize| {
        let report = &algorithms[index];
        report.claims.complete.is_some() && report.distinct == solutions.tally.distinct()
    };
    (0..algorithms.len())
        .filter(has_all)
        .min_by_key(|&index| algorithms[index].claims.assumptions.len())
}
