//! What else an answer says, and what it advises. Nothing here bears on what is claimed.

use super::{Because, Counted, Depth, Facts, Origin, Question, Scope, Searched};
use crate::algebra::Unknown;
use crate::algebra::mixed_volume::NoVolume;
use crate::answer::{Answer, Completeness};
use crate::budget::Stop;
use crate::certificate::AtLeast;
use crate::find::{Paths, Start};
use crate::prove::search::{Interval, NoSearch};
use dashu_int::UBig;

/// What was tried, beside the bounds that it gave.
#[derive(Clone, Debug, Default)]
pub struct Attempts {
    /// The count modulo a prime, which is not proved; `Some(None)` if it is infinite.
    pub expected: Option<Option<u64>>,
    /// The mixed volume of f in affine space, or why there is none of f or of g.
    pub volume: Option<Result<UBig, NoVolume>>,
    pub no_degree: Option<Unknown>,
    /// About how many times its allowance the degree needs, if that was foreseen.
    pub shortfall: Option<u64>,
    /// The paths, if the job tracked any.
    pub paths: Option<Paths>,
}

impl Attempts {
    pub fn ran_out(&self) -> bool {
        self.volume == Some(Err(NoVolume::Stop(Stop::OutOfBudget)))
            || self.no_degree == Some(Stop::OutOfBudget.into())
    }
}

/// Something more that is known of the answer.
#[derive(Clone, Debug)]
pub enum Remark {
    /// So many solutions are in no row.
    Added(Origin, usize),
    /// The system has quotients, and is counted by way of its numerators.
    Numerators,
    /// The mixed volume allows so many isolated solutions.
    AtMost(UBig),
    NoVolume(NoVolume),
    NoDegree(Unknown),
    /// Modulo a prime there are infinitely many solutions.
    SeemsInfinite,
    /// There are so many more solutions, which the conditions may rule out.
    MoreUnfiltered(u64),
    /// Likewise infinitely many.
    InfiniteUnfiltered,
    /// The search of the region left these boxes, in these variables, undecided.
    Undecided(Vec<String>, Vec<Vec<Interval>>),
    /// It found no bound for this variable.
    Unbounded(String),
    /// It does not take the system.
    NoSearch,
}

/// What may make an answer complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextStep {
    Count,
    /// About so many times, if that was foreseen.
    RaiseBudget(Option<u64>),
    /// Track paths, since solutions may be missing.
    Solve,
    /// Track the paths that are left, with about so many times the budget, if that is known.
    MorePaths(Option<u64>),
    /// Ask another solver for what the tracker has lost.
    OtherSolver,
    /// Give a real region, since no paths lead to the roots of functions.
    Region,
    /// Mend the pending rows, which may be the missing solutions.
    Pending,
    /// Count off a curve.
    Exclude,
    /// Give coefficients that are rational or radicals.
    Radicals,
    /// Give radicals that are independent.
    Denest,
    /// Count the system at the midpoints of its uncertain constants.
    Midpoints,
    /// Make a projective system affine.
    Affine,
    /// Move the edge of a condition off a solution.
    MoveEdge,
    /// Likewise, or narrow the uncertain constants that spread the solution across it.
    ClearEdge,
    /// Give the search about so many times the budget, or less to do.
    SmallerRegion(Option<u64>),
    /// Leave the undecided boxes out of the region.
    AvoidBoxes,
    /// Narrow the uncertain constants, or else that.
    NarrowConstants,
    /// Bound the region.
    Bound,
}

pub(super) fn remarks(
    question: &Question,
    facts: &Facts,
    answer: &Answer,
    because: Option<&Because>,
) -> Vec<Remark> {
    let added = Origin::ADDED.map(|origin| (origin, facts.known.from(origin)));
    let added = added
        .into_iter()
        .filter(|&(_, count)| count > 0 && question.has_list);
    let mut remarks = Vec::from_iter(added.map(|(origin, count)| Remark::Added(origin, count)));
    let (f, is_all) = (question.f, answer.complete == Some(Completeness::All));
    if !is_all {
        remarks.extend(on_counts(facts, answer));
    }
    let has_bound = matches!(because, Some(Because::Reached { .. }))
        || (remarks.iter()).any(|remark| matches!(remark, Remark::AtMost(_)));
    if has_bound && f.is_rational() && !f.is_polynomial() {
        remarks.push(Remark::Numerators);
    }
    remarks.extend(match &facts.search {
        _ if is_all => None,
        None | Some(Searched::Covered) => None,
        Some(Searched::Undecided(left)) => Some(Remark::Undecided(
            f.variables().to_vec(),
            left.boxes.clone(),
        )),
        &Some(Searched::Refused(NoSearch::Unbounded(k))) => {
            Some(Remark::Unbounded(f.variables()[k].clone()))
        }
        Some(Searched::Refused(NoSearch::Unsupported)) => Some(Remark::NoSearch),
    });
    remarks
}

/// What the counts say of an incomplete list that its statement does not.
fn on_counts(facts: &Facts, answer: &Answer) -> Vec<Remark> {
    let attempts = facts.attempts.clone();
    match facts.at_least {
        _ if answer.missing.is_some() || answer.infinite => Vec::new(),
        Some((_, AtLeast::Infinite)) => vec![Remark::InfiniteUnfiltered],
        Some((_, AtLeast::Count(count))) => {
            let known = facts.known.within(Counted::F, Scope::Everywhere);
            let more = count.saturating_sub(known as u64);
            Vec::from_iter((more > 0 && answer.nonsingular).then_some(Remark::MoreUnfiltered(more)))
        }
        None => {
            // With functions both counts fail for one reason, which is given once.
            let volume = (attempts.volume).filter(|found| {
                found.is_ok() || attempts.no_degree != Some(Unknown::NotPolynomial)
            });
            let all = [
                (attempts.expected == Some(None)).then_some(Remark::SeemsInfinite),
                volume.map(|found| found.map_or_else(Remark::NoVolume, Remark::AtMost)),
                attempts.no_degree.map(Remark::NoDegree),
            ];
            all.into_iter().flatten().collect()
        }
    }
}

pub(super) fn next_step(question: &Question, facts: &Facts, answer: &Answer) -> Option<NextStep> {
    let is_open = answer.complete != Some(Completeness::All);
    let completing =
        || after_search(question, facts).or_else(|| after_counts(question, facts, answer));
    let at_edge = match question.f.is_uncertain() {
        true => NextStep::ClearEdge,
        false => NextStep::MoveEdge,
    };
    (is_open.then(completing).flatten()).or((answer.undecided.conditions > 0).then_some(at_edge))
}

fn after_search(question: &Question, facts: &Facts) -> Option<NextStep> {
    match facts.search.as_ref()? {
        Searched::Covered | Searched::Refused(NoSearch::Unsupported) => None,
        Searched::Refused(NoSearch::Unbounded(_)) => Some(NextStep::Bound),
        Searched::Undecided(left) => Some(
            match (left.ran_out && !left.is_stuck, question.f.is_uncertain()) {
                (true, _) => NextStep::SmallerRegion(left.shortfall),
                (false, true) => NextStep::NarrowConstants,
                (false, false) => NextStep::AvoidBoxes,
            },
        ),
    }
}

/// What the counts have shown of an incomplete list.
enum Verdict {
    Infinite,
    Short,
    RanOut,
    /// They gave up for this reason, if for any.
    Silent(Option<Unknown>),
}

fn after_counts(question: &Question, facts: &Facts, answer: &Answer) -> Option<NextStep> {
    // With functions no list, however long, can be shown complete by counting.
    if !question.f.is_rational() {
        return (!question.has_list && !question.conditions.real).then_some(NextStep::Region);
    }
    if let Some(paths) = facts.attempts.paths.filter(|paths| paths.left > 0) {
        // Loops have no last path, and a budget of 0 has no multiple that would do.
        let is_steady = paths.start != Start::Monodromy && paths.tracked > 0;
        let times = is_steady.then(|| paths.left.div_ceil(paths.tracked).saturating_add(1));
        return Some(NextStep::MorePaths(times));
    }
    if question.is_projective {
        return Some(NextStep::Affine);
    }
    let (attempts, known) = (
        &facts.attempts,
        facts.known.within(Counted::F, Scope::Everywhere),
    );
    let verdict = match attempts.expected {
        Some(None) => Verdict::Infinite,
        Some(Some(count)) if count > known as u64 => Verdict::Short,
        _ if answer.missing.is_some() => Verdict::Short,
        _ if attempts.ran_out() => Verdict::RanOut,
        _ => Verdict::Silent(attempts.no_degree.clone()),
    };
    Some(match (question.depth, verdict, facts.has_pending) {
        (Depth::Bezout, ..) | (Depth::Brief, Verdict::RanOut, _) => NextStep::Count,
        (Depth::Whole, Verdict::RanOut, _) => NextStep::RaiseBudget(attempts.shortfall),
        (_, Verdict::Infinite, _) => NextStep::Exclude,
        (_, Verdict::Silent(Some(Unknown::Transcendental)), _) => NextStep::Radicals,
        (_, Verdict::Silent(Some(Unknown::RelatedRadicals)), _) => NextStep::Denest,
        (_, Verdict::Silent(Some(Unknown::Uncertain)), false) => NextStep::Midpoints,
        (_, Verdict::Short, false) if attempts.paths.is_some() => NextStep::OtherSolver,
        // The ends that are pending have advice of their own.
        (_, Verdict::Short | Verdict::Silent(_), _) if attempts.paths.is_some() => return None,
        (_, Verdict::Short | Verdict::Silent(_), true) => NextStep::Pending,
        (_, Verdict::Short | Verdict::Silent(_), false) => NextStep::Solve,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::prove::search::Search;
    use polycert_adapters::{Conditions, System};

    /// The advice after a search, if it runs out of so many steps.
    fn advice(equations: &str, steps: u64) -> Option<NextStep> {
        let f = &System::parse(&format!("variables: x, y, z\n{equations}")).unwrap();
        let texts = ["x", "y", "z"].map(|name| format!("1 <= {name} <= 14"));
        let conditions = &Conditions::parse(&texts, f).unwrap();
        let search = Search::run(f, conditions, &Budget::new("", steps, &())).unwrap();
        let left = search.finish().unwrap_err();
        let facts = Facts {
            search: Some(Searched::Undecided(left.ran_out.then_some(left)?)),
            ..Facts::default()
        };
        let question = Question {
            f,
            conditions,
            is_projective: false,
            depth: Depth::Whole,
            has_list: true,
        };
        after_search(&question, &facts)
    }

    #[test]
    fn more_budget_is_not_advised_at_a_curve() {
        let curve = "sin(x - y)\nsin(x - y)*(y + 2)\nz - 2";
        assert_eq!(advice(curve, 20_000_000), Some(NextStep::AvoidBoxes));
    }

    #[test]
    fn the_budget_that_is_advised_is_about_what_the_search_takes() {
        let many = "sin(x + y/9)\nsin(y - z/7)\nsin(z + x/8)";
        const STEPS: u64 = 8_000_000;
        let Some(NextStep::SmallerRegion(Some(times))) = advice(many, STEPS) else {
            panic!("there is no estimate");
        };
        assert!(advice(many, STEPS * times / 4).is_some());
        assert_eq!(advice(many, STEPS * times * 2), None);
    }
}
