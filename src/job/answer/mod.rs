//! One answer for a job: it joins the algorithms' solutions, and sets them against the counts.

mod counting;
mod neighbours;
mod search;
mod solutions;

pub use neighbours::Beside;
pub use solutions::{Part, Solution, Solutions};

use super::claims::{Because, NextStep, Remark};
use super::context::Context;
use super::counts::bounds::{Complete, Counted, Scope, Source};
use super::results::AlgorithmReport;
use super::table::Status;
use crate::algebra::Unknown;
use crate::algebra::bounds::is_real;
use crate::budget::Budget;
use crate::certificate::AtLeast;
use crate::prove::search::Cover;
use crate::prove::{Refutation, Rejection, Verdict, far_from_all, rows_where};
use crate::{Answer, Completeness};
use counting::Findings;
use search::Searched;
use solutions::Algorithms;
use std::sync::Arc;

/// What an answer is made of.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub solutions: Solutions,
    /// The bound that is reached, and the algorithm that reaches it alone, if one does.
    pub complete: Option<(Complete, Option<usize>)>,
    pub at_least: Option<(Scope, AtLeast)>,
    /// The rows that were pending, and are near none of the solutions.
    pub far: Vec<usize>,
    /// The solutions beside which close ones were sought, if any were.
    pub beside: Option<Beside>,
    search: Option<Searched>,
}

impl From<Solutions> for Basis {
    fn from(solutions: Solutions) -> Self {
        Self {
            solutions,
            ..Self::default()
        }
    }
}

impl Basis {
    /// The proof that the region of the conditions holds no other solution, if a search ended.
    pub fn cover(&self) -> Option<&Cover> {
        self.search.as_ref()?.cover()
    }

    /// Whether the region of the conditions was searched, to the end or not.
    pub fn is_searched(&self) -> bool {
        self.search.as_ref().is_some_and(Searched::has_run)
    }
}

/// The counts may refute an algorithm's assumptions, show its list complete, or reject more rows.
pub fn find(context: &Context, algorithms: &mut Algorithms) -> (Answer, Basis) {
    let mut solutions = join(context, algorithms);
    let assumes = |index: usize| !algorithms[index].claims.assumptions.is_empty();
    let wants_count = match inherited(algorithms, &solutions) {
        None => context.job.counts(),
        // A count may do without the assumptions, or refute them.
        Some(index) => {
            assumes(index)
                && (context.job.tests_assumptions()
                    || (context.job.counts() && !assumes(solutions.0[0].algorithm)))
        }
    };
    let mut found = Findings::default();
    if wants_count {
        found = counting::count(context, algorithms, &solutions);
        while refute(algorithms, &solutions, &found, context.inputs.projective) {
            // The first part, and with it g, may change.
            found.bounds.retain(|bound| bound.of == Counted::F);
            solutions = join(context, algorithms);
        }
    }
    let is_short = inherited(algorithms, &solutions).is_none()
        && !(found.bounds.iter()).any(|bound| solutions.reaches(algorithms, bound));
    let beside = neighbours::beside(context, &solutions).filter(|_| is_short);
    let close =
        beside.and_then(|beside| neighbours::add(context, algorithms, &mut solutions, beside));
    if close.is_some() && wants_count {
        found = counting::count(context, algorithms, &solutions);
    }
    let mut basis = Basis {
        at_least: found.at_least,
        beside,
        ..solutions.into()
    };
    basis.complete = completeness(context, algorithms, &basis.solutions, &found);
    let mut answer = state(context, algorithms, &basis);
    if answer.complete != Some(Completeness::All) {
        basis.search = search::run(context, algorithms, &mut basis.solutions);
    }
    if basis.is_searched() {
        match basis.cover() {
            Some(_) => (basis.complete, basis.at_least) = (None, None),
            None => basis.complete = completeness(context, algorithms, &basis.solutions, &found),
        }
        answer = state(context, algorithms, &basis);
    }
    let is_everywhere = |(bound, _): &(Complete, _)| bound.scope == Scope::Everywhere;
    if answer.assumptions.is_empty() && basis.complete.as_ref().is_some_and(is_everywhere) {
        basis.far = reject_far(context, algorithms, &basis.solutions);
    }
    advise(context, algorithms, &basis, &found, &mut answer);
    let close = close.filter(|&count| count > 0).map(Remark::Close);
    answer.notes.extend(close.map(|remark| remark.to_string()));
    if let Some(search) = &basis.search {
        search.advise(&context.inputs.f, &mut answer);
    }
    answer.statement = answer.to_string();
    (answer, basis)
}

fn join(context: &Context, algorithms: &Algorithms) -> Solutions {
    let mut solutions = Solutions::join(algorithms);
    if algorithms.iter().any(|report| report.not_real > 0)
        && inherited(algorithms, &solutions).is_none()
        && adds_conjugates(context)
    {
        solutions.add_conjugates(algorithms);
    }
    solutions
}

/// Whether the job wants the conjugates of its solutions, and they are solutions of the same nature.
/// In a sweep that also takes real values of the parameters.
pub fn adds_conjugates(context: &Context) -> bool {
    context.job.counts()
        && context.conditions.expressions.is_written_real()
        && is_real(&context.inputs.f)
}

/// An algorithm that has all the solutions by itself, with as few assumptions as may be.
fn inherited(algorithms: &Algorithms, solutions: &Solutions) -> Option<usize> {
    let has_all = |&index: &usize| {
        algorithms[index].claims.complete.is_some() && algorithms[index].distinct == solutions.len()
    };
    (0..algorithms.len())
        .filter(has_all)
        .min_by_key(|&index| algorithms[index].claims.assumptions.len())
}

/// Withdraws the verdicts that the counts contradict. Returns whether there were any.
fn refute(
    algorithms: &mut Algorithms,
    solutions: &Solutions,
    found: &Findings,
    projective: bool,
) -> bool {
    let mut refuted = Vec::new();
    for bound in found.bounds.iter().filter(|bound| bound.of == Counted::F) {
        let claimed = solutions.within(algorithms, bound.of, bound.scope);
        if claimed > bound.count {
            let mut guilty: Vec<usize> = solutions.0.iter().map(|part| part.algorithm).collect();
            let assumes = |&index: &usize| !algorithms[index].claims.assumptions.is_empty();
            if guilty.iter().any(assumes) {
                guilty.retain(assumes);
            }
            let how = Refutation::AboveBound {
                claimed,
                bound: bound.count,
            };
            refuted.extend(guilty.into_iter().map(|index| (index, how.clone())));
        }
    }
    for (index, report) in algorithms.iter().enumerate().filter(|_| !projective) {
        let claimed = report.distinct;
        let is_more = match found.at_least {
            Some((_, AtLeast::Infinite)) => true,
            // Were f singular at a solution, that would count more than once.
            Some((_, AtLeast::Count(count))) => {
                count > claimed as u64 && report.claims.is_in_ideal()
            }
            None => false,
        };
        if is_more && report.claims.complete.is_some() {
            refuted.push((index, Refutation::Incomplete { claimed }));
        }
    }
    for (index, how) in &refuted {
        Arc::make_mut(&mut algorithms[*index]).withdraw(how.clone());
    }
    !refuted.is_empty()
}

/// The widest bound that is reached. An algorithm that reaches it alone is told so.
fn completeness(
    context: &Context,
    algorithms: &mut Algorithms,
    solutions: &Solutions,
    found: &Findings,
) -> Option<(Complete, Option<usize>)> {
    let is_sound = |bound: &&Complete| {
        !context.inputs.projective || matches!(bound.source, Source::Multihomogeneous(_))
    };
    let reached = found
        .bounds
        .iter()
        .filter(is_sound)
        .filter(|bound| solutions.reaches(algorithms, bound));
    let reached = reached.min_by_key(|bound| bound.scope);
    if let Some(bound) = reached.filter(|bound| bound.scope == Scope::Everywhere) {
        let total = solutions.with_multiplicity(algorithms);
        for (index, report) in algorithms.iter_mut().enumerate() {
            let is_own = bound.of == Counted::F || solutions.0[0].algorithm == index;
            let is_assumed = report
                .claims
                .complete
                .as_ref()
                .is_none_or(|old| old.source == Source::Assumed);
            if is_own && is_assumed && report.distinct == total && report.claims.refuted.is_none() {
                let report = Arc::make_mut(report);
                report.claims.complete = Some(bound.clone());
                report.restate();
            }
        }
    }
    let alone = inherited(algorithms, solutions)
        .and_then(|index| Some((algorithms[index].claims.complete.clone()?, Some(index))));
    alone.or(reached.map(|bound| (bound.clone(), None)))
}

/// The answer before any solution is counted.
pub fn empty(context: &Context) -> Answer {
    let mut answer = Answer::default();
    answer.conditions = context.conditions.texts.clone();
    answer.uncertain = context.inputs.f.is_uncertain();
    answer
}

/// Whether a bound leaves no other solution that meets the conditions, once it is reached.
pub fn covers(context: &Context, bound: &Complete) -> bool {
    let unknowns = context.inputs.f.variables().len();
    bound.scope != Scope::Torus || context.conditions.is_in_torus(unknowns)
}

/// Records that the solutions, which are all counted, reach a bound.
pub fn set_reached(context: &Context, bound: &Complete, answer: &mut Answer) {
    answer.complete = Some(match covers(context, bound) {
        true => Completeness::All,
        false => Completeness::Nonzero,
    });
    let is_filtered = bound.of == Counted::F && bound.count > answer.with_multiplicity;
    answer.because = Some(Because { bound, is_filtered }.to_string());
}

fn state(context: &Context, algorithms: &Algorithms, basis: &Basis) -> Answer {
    let (solutions, conditions) = (&basis.solutions, &context.conditions);
    let mut answer = empty(context);
    for solution in solutions.iter(algorithms) {
        answer.add(
            solution.nature(),
            solution.multiplicity(),
            solution.is_added,
        );
    }
    (solutions.elsewhere()).for_each(|(nature, is_added)| answer.add(nature, 1, is_added));
    let mut used: Vec<&AlgorithmReport> = (solutions.reports(algorithms))
        .filter(|(report, rows)| !rows.is_empty() || report.elsewhere.within(Scope::Everywhere) > 0)
        .map(|(report, _)| report)
        .collect();
    answer.nonsingular = used.iter().all(|report| report.claims.is_in_ideal());
    if let Some((bound, alone)) = &basis.complete {
        let index = alone.or((bound.of == Counted::G).then(|| solutions.0[0].algorithm));
        used.extend(index.map(|index| &*algorithms[index]));
        set_reached(context, bound, &mut answer);
    }
    if basis.cover().is_some() {
        answer.set_searched();
    }
    for assumption in used.iter().flat_map(|report| &report.assumptions) {
        if !answer.assumptions.contains(assumption) {
            answer.assumptions.push(assumption.clone());
        }
    }
    if let Some((scope, at_least)) = basis.at_least {
        let known = solutions.within(algorithms, Counted::F, scope);
        answer.bound_below(conditions, scope == Scope::Off, at_least.count(), known);
    }
    if answer.complete == Some(Completeness::All) {
        answer.missing = Some(0);
    }
    answer
}

/// Rejects the pending rows that are near no solution, and returns them.
fn reject_far(context: &Context, algorithms: &mut Algorithms, solutions: &Solutions) -> Vec<usize> {
    let points = &context.inputs.points;
    let is_pending = |report: &AlgorithmReport, row: usize| {
        report.pending > 0
            && report.points.status(row) == Status::Pending
            && !report.points.verdicts()[row].is_skipped()
    };
    if algorithms.iter().all(|report| report.pending == 0) {
        return Vec::new();
    }
    let mut rows: Vec<usize> = (0..points.len()).collect();
    rows.retain(|&row| {
        algorithms.iter().any(|report| is_pending(report, row)) && points.is_finite(row)
    });
    rows.truncate(4 * Budget::UNIT as usize / solutions.len().max(1));

    let tables = solutions
        .0
        .iter()
        .map(|part| (part, &algorithms[part.algorithm].points.roots));
    let mirrored: Vec<_> = tables
        .map(|(part, roots)| roots.conjugates(&part.conjugates))
        .collect();
    let listed = (solutions.reports(algorithms))
        .flat_map(|(report, rows)| rows.iter().map(|&row| report.points.roots.root(row)));
    let added = mirrored
        .iter()
        .flat_map(|roots| (0..roots.rows().len()).map(|row| roots.root(row)));
    let all: Vec<_> = listed.chain(added).collect();
    let far = rows_where(&rows, |row| {
        far_from_all(points.row(row), context.settings.tolerance, &all)
    });
    for report in algorithms.iter_mut() {
        let own: Vec<usize> = far
            .iter()
            .copied()
            .filter(|&row| is_pending(report, row))
            .collect();
        if !own.is_empty() && report.claims.refuted.is_none() {
            let report = Arc::make_mut(report);
            let verdicts = report.points.verdicts_mut();
            own.into_iter()
                .for_each(|row| verdicts[row] = Verdict::Rejected(Rejection::NoneOfAll));
            report.recount();
        }
    }
    far
}

/// Adds what else is known, and what to try.
fn advise(
    context: &Context,
    algorithms: &Algorithms,
    basis: &Basis,
    found: &Findings,
    answer: &mut Answer,
) {
    let is_counted =
        |solution: &Solution| solution.is_conjugate && solution.nature().meets == Some(true);
    let conjugates = basis.solutions.iter(algorithms).filter(is_counted).count()
        + (basis.solutions.elsewhere())
            .filter(|(nature, is_added)| *is_added && nature.meets == Some(true))
            .count();
    let mut remarks = Vec::from_iter((conjugates > 0).then_some(Remark::Conjugates(conjugates)));
    let mut next = (answer.undecided.conditions > 0).then_some(NextStep::MoreBits);
    answer.expected = found.expected.flatten();
    if answer.complete != Some(Completeness::All) {
        match basis.at_least {
            _ if answer.missing.is_some() || answer.infinite => {}
            Some((_, AtLeast::Infinite)) => remarks.push(Remark::InfiniteUnfiltered),
            Some((_, AtLeast::Count(count))) if answer.nonsingular => {
                let known = (basis.solutions).within(algorithms, Counted::F, Scope::Everywhere);
                let more = count.saturating_sub(known as u64);
                remarks.extend((more > 0).then_some(Remark::MoreUnfiltered(more)));
            }
            Some(_) => {}
            None => {
                remarks.extend((found.expected == Some(None)).then_some(Remark::SeemsInfinite));
                remarks.extend(
                    found
                        .volume
                        .clone()
                        .map(|volume| volume.map_or_else(Remark::NoVolume, Remark::AtMost)),
                );
                remarks.extend(found.no_degree.clone().map(Remark::NoDegree));
            }
        }
        let lacks = answer.missing.is_some()
            || answer
                .expected
                .is_some_and(|count| count > basis.solutions.with_multiplicity(algorithms) as u64);
        let solve = match algorithms
            .iter()
            .all(|report| report.pending > report.skipped)
        {
            true => NextStep::Pending,
            false => NextStep::Solve,
        };
        next = Some(match () {
            () if !context.job.counts() && !context.inputs.projective => NextStep::Count,
            () if context.inputs.projective => NextStep::Affine,
            () if found.expected == Some(None) => NextStep::Exclude,
            () if lacks => solve,
            () if found.ran_out() && context.job.count => NextStep::RaiseBudget,
            () if found.ran_out() => NextStep::Count,
            () if found.no_degree == Some(Unknown::Transcendental) => NextStep::Radicals,
            () if found.no_degree == Some(Unknown::RelatedRadicals) => NextStep::Denest,
            () if found.no_degree == Some(Unknown::Uncertain) && solve == NextStep::Solve => {
                NextStep::Midpoints
            }
            () => solve,
        });
    }
    let f = &context.inputs.f;
    let is_counted = answer.complete.is_some() || matches!(found.volume, Some(Ok(_)));
    remarks.extend(
        (is_counted && f.is_rational() && !f.is_polynomial()).then_some(Remark::Numerators),
    );
    // No list, however long, can be shown complete by counting.
    next.take_if(|next| !f.is_rational() && *next != NextStep::MoreBits);
    answer.notes = remarks.iter().map(ToString::to_string).collect();
    answer.next_step = next.map(|next| next.to_string());
}
