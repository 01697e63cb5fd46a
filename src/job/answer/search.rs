//! Searches the real region that the conditions describe, and certifies the solutions that no row lists.

use super::solutions::{Algorithms, Solution, Solutions};
use crate::job::algorithms::exact;
use crate::job::claims::{NextStep, Remark};
use crate::job::context::Context;
use crate::job::{Algorithm, AlgorithmReport, SquareTest};
use crate::prove::search::{Cover, Interval, NoSearch, Search, Undecided};
use crate::{Answer, Completeness, Error};
use num_complex::Complex;
use polycert_adapters::{Points, System};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Searched {
    outcome: Outcome,
    /// How many of the solutions that meet the conditions it added.
    found: usize,
}

#[derive(Clone, Debug)]
enum Outcome {
    /// The region holds no solution but the known ones, which it numbers as [`Solutions::iter`] does.
    Complete(Arc<Cover>),
    Undecided(Undecided),
    Refused(NoSearch),
}

/// `None` if the job describes no real region, or asks for no count.
pub fn run(
    context: &Context,
    algorithms: &Algorithms,
    solutions: &mut Solutions,
) -> Option<Searched> {
    let (f, conditions) = (&context.inputs.f, &context.conditions);
    if !conditions.real || !context.job.counts() || context.inputs.projective {
        return None;
    }
    let mut search = match Search::run(f, conditions, &context.budget("searching the region")) {
        Ok(search) => search,
        Err(why) => {
            let outcome = Outcome::Refused(why);
            return Some(Searched { outcome, found: 0 });
        }
    };
    let known = solutions.iter(algorithms).count();
    search.settle(real_ones(solutions.iter(algorithms)));
    let coordinates = search.candidates().into_iter().flatten();
    let coordinates = coordinates.map(|x| Complex::new(x.into(), 0.0.into()));
    let points = Arc::new(Points::new(f.variables().len(), coordinates.collect())?);
    // A point that cannot be certified leaves its box undecided.
    if !points.is_empty()
        && let Ok(report) = context.on(&points, certify)
    {
        solutions.add(algorithms, points, report);
        search.settle(real_ones(solutions.iter(algorithms)));
    }
    let new = solutions.iter(algorithms).skip(known);
    Some(Searched {
        found: new.filter(|new| new.nature().meets == Some(true)).count(),
        outcome: match search.finish() {
            Ok(cover) => Outcome::Complete(Arc::new(cover)),
            Err(undecided) => Outcome::Undecided(undecided),
        },
    })
}

fn certify(context: &Context) -> Result<AlgorithmReport, Error> {
    let f = &context.inputs.f;
    match f.equations().len() == f.variables().len() {
        true => context.square(Algorithm::Krawczyk, SquareTest::Krawczyk),
        false => exact::run(context),
    }
}

/// The number of each solution that is proved real, and a box that holds it.
fn real_ones<'a>(all: impl Iterator<Item = Solution<'a>>) -> Vec<(usize, Vec<Interval>)> {
    let sides = |solution: Solution| {
        let discs = solution.root().enclosure();
        discs.iter().map(Interval::of_disc).collect()
    };
    let real = all
        .enumerate()
        .filter(|(_, solution)| solution.nature().real == Some(true));
    real.map(|(number, solution)| (number, sides(solution)))
        .collect()
}

impl Searched {
    pub fn has_run(&self) -> bool {
        !matches!(self.outcome, Outcome::Refused(_))
    }

    /// The proof that there is no other solution, if there is one.
    pub fn cover(&self) -> Option<&Cover> {
        match &self.outcome {
            Outcome::Complete(cover) => Some(cover),
            Outcome::Undecided(_) | Outcome::Refused(_) => None,
        }
    }

    /// Adds what the search has to say to an answer that is otherwise finished.
    pub fn advise(&self, f: &System, answer: &mut Answer) {
        let found = (self.found > 0).then_some(Remark::Found(self.found));
        let (remark, next) = match &self.outcome {
            _ if answer.complete == Some(Completeness::All) => (None, None),
            Outcome::Complete(_) => (None, None),
            Outcome::Undecided(Undecided { boxes, ran_out }) => {
                answer.boxes = boxes
                    .iter()
                    .map(|sides| sides.iter().map(crate::report::boxes::ends).collect())
                    .collect();
                let remark = Remark::Undecided(f.variables().to_vec(), boxes.clone());
                match ran_out {
                    true => (Some(remark), Some(NextStep::SmallerRegion)),
                    false if f.is_uncertain() => (Some(remark), Some(NextStep::NarrowConstants)),
                    false => (Some(remark), Some(NextStep::AvoidBoxes)),
                }
            }
            &Outcome::Refused(NoSearch::Unbounded(k)) => (
                Some(Remark::Unbounded(f.variables()[k].clone())),
                Some(NextStep::Bound),
            ),
            Outcome::Refused(NoSearch::Unsupported) => (Some(Remark::NoSearch), None),
        };
        (answer.notes).extend(found.iter().chain(&remark).map(ToString::to_string));
        answer.next_step = next
            .map(|next| next.to_string())
            .or(answer.next_step.take());
    }
}
