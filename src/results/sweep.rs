//! What a sweep proved of each instance. Most instances share their answer with many others.

use super::Report;
use super::claims::Warning;
use crate::answer::Answer;
use crate::conclude::Question;
use crate::input::Instances;
use num_complex::Complex;
use polycert_adapters::Error;
use polycert_adapters::Real;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// The instances of a sweep. The rows whose parameters have exactly the same values make one.
///
/// ```
/// use polycert::{Complex, Job, Points, Runner, System};
///
/// let system = System::parse("variables: x\nparameters: a\nx^2 - a")?;
/// // Each row is x, then a.
/// let rows = [2.0, 4.0, -2.0, 4.0, 3.0, 9.0, 0.0, 0.0].map(|re| Complex::new(re.into(), 0.0.into()));
/// let mut job = Job::default();
/// job.sweep = true;
/// let report = Runner::new().run_on(&job, system, Points::new(2, rows.into()).unwrap())?;
///
/// let sweep = report.sweep.unwrap();
/// assert_eq!(sweep.instance(0).answer.statement, "Exactly 2 solutions, all nonsingular: 2 real, 1 positive.");
/// assert_eq!(sweep.instance(1).answer.missing, Some(1));
/// assert_eq!(sweep.instance(2).answer.with_multiplicity, 2);
/// # Ok::<(), polycert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    instances: Arc<Instances>,
    /// The different outcomes, in the order of the first instances that have them.
    kinds: Vec<Kind>,
    /// By instance.
    kind_of: Vec<usize>,
    /// The instance of each of the report's solutions.
    pub(crate) owners: Vec<usize>,
}

#[derive(Clone, Debug)]
struct Kind {
    outcome: Outcome,
    first: usize,
    instances: usize,
}

/// One set of values of the parameters, and what is proved there.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Instance<'a> {
    /// Its position in the sweep, counted from 0, in the order of the first rows.
    pub index: usize,
    /// The value of each parameter of the report's system.
    pub values: &'a [Complex<Real>],
    /// Its rows, counted from 0.
    pub rows: &'a [usize],
    /// Its answer. Instances with equal answers refer to the same one.
    pub answer: &'a Answer,
    /// Why it has failed, if it has. Its rows are then pending, and its answer claims nothing.
    pub error: Option<&'a str>,
    /// Which of the sweep's different outcomes it has.
    pub(crate) kind: usize,
}

/// The instances that have the same counts. A count that is not exact is a lower bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// How many instances there are.
    pub instances: usize,
    /// The first of them, counted from 0.
    #[serde(skip)]
    pub first: usize,
    /// As [`Answer::solutions`].
    pub solutions: usize,
    /// As [`Answer::real`].
    pub real: usize,
    /// As [`Answer::positive`].
    pub positive: usize,
    /// As [`Answer::is_exact`].
    pub solutions_exact: bool,
    /// As [`Answer::is_real_exact`].
    pub real_exact: bool,
    /// As [`Answer::is_positive_exact`].
    pub positive_exact: bool,
    /// Whether their answers rest on assumptions.
    pub assumed: bool,
}

impl Sweep {
    /// The number of instances.
    pub fn len(&self) -> usize {
        self.kind_of.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.kind_of.is_empty()
    }

    /// One instance, counted from 0.
    ///
    /// # Panics
    /// If there is no such instance.
    pub fn instance(&self, index: usize) -> Instance<'_> {
        let kind = self.kind_of[index];
        let outcome = &self.kinds[kind].outcome;
        Instance {
            index,
            values: self.instances.values(index),
            rows: self.instances.rows(index),
            answer: &outcome.answer,
            error: outcome.error.as_deref(),
            kind,
        }
    }

    /// Every instance, in order.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Instance<'_>> {
        (0..self.len()).map(|index| self.instance(index))
    }

    /// The instance that a row belongs to. Both are counted from 0.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn instance_of(&self, row: usize) -> usize {
        self.instances.of_rows()[row]
    }

    /// The instances that have not failed, by their numbers of real and of positive solutions.
    pub fn summary(&self) -> Vec<Class> {
        let mut classes = BTreeMap::new();
        for (first, instances) in self.kinds().filter(|kind| kind.0.error.is_none()) {
            let answer = first.answer;
            let class = Class {
                instances: 0,
                first: first.index,
                solutions: answer.solutions,
                real: answer.real,
                positive: answer.positive,
                solutions_exact: answer.is_exact(),
                real_exact: answer.is_real_exact(),
                positive_exact: answer.is_positive_exact(),
                assumed: !answer.assumptions.is_empty(),
            };
            let exact = (
                class.solutions_exact,
                class.real_exact,
                class.positive_exact,
            );
            let counts = (class.real, class.positive, class.solutions);
            let key = (Reverse(exact), class.assumed, counts);
            classes.entry(key).or_insert(class).instances += instances;
        }
        classes.into_values().collect()
    }

    /// The first instance with each different outcome, and how many have it.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = (Instance<'_>, usize)> {
        (self.kinds.iter()).map(|kind| (self.instance(kind.first), kind.instances))
    }

    /// The answer of all the instances together, of which so many were run `alone`.
    pub(crate) fn total(&self, question: &Question, alone: usize) -> Answer {
        let kinds = self.kinds().map(|(first, times)| (first.answer, times));
        Totalled(self, crate::conclude::total(question, kinds), alone).into()
    }

    /// The different outcomes, which [`Instance::kind`] numbers.
    pub(crate) fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.kinds.iter().map(|kind| &kind.outcome)
    }

    /// The instances that fall short of the job's requirement.
    pub(crate) fn short(&self) -> Vec<usize> {
        self.those(|outcome| outcome.is_short)
    }

    fn those(&self, wanted: fn(&Outcome) -> bool) -> Vec<usize> {
        let has_it = |&index: &usize| wanted(&self.kinds[self.kind_of[index]].outcome);
        (0..self.len()).filter(has_it).collect()
    }

    /// The warning that names the instances which refute something, if any does.
    pub(crate) fn refuted(&self) -> Option<Warning> {
        let instances = self.those(|outcome| outcome.is_refuted);
        (!instances.is_empty()).then_some(Warning::Refuted(instances))
    }
}

/// A sweep with the counts of all its instances, and how many were run alone. Its words make an answer.
pub struct Totalled<'a>(pub &'a Sweep, pub Answer, pub usize);

/// An empty answer, and why its instance has failed. Likewise.
pub struct Failure<'a>(pub Answer, pub &'a Error);

/// How an instance ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub answer: Answer,
    pub error: Option<String>,
    /// Whether it falls short of the job's requirement.
    pub is_short: bool,
    /// Whether it has failed by refuting an assumption or a hypothesis.
    pub is_refuted: bool,
}

impl Outcome {
    /// That of an instance that was run as a job, with its report unless it has failed.
    pub fn of(question: &Question, result: Result<Report, Error>) -> (Self, Option<Report>) {
        let failed = |error: Error, is_refuted| Self {
            answer: Failure(question.unanswered(), &error).into(),
            error: Some(error.to_string()),
            is_short: true,
            is_refuted,
        };
        let report = match result {
            Ok(report) => report,
            Err(error) => return (failed(error, false), None),
        };
        if let Some(how) = report.contradiction() {
            return (failed(Error::new(format!("REFUTED: {how}")), true), None);
        }
        let outcome = Self {
            answer: report.answer.clone(),
            error: None,
            is_short: report.is_met() == Some(false),
            is_refuted: false,
        };
        (outcome, Some(report))
    }
}

/// The outcomes so far, each held once.
pub(crate) struct Outcomes {
    numbers: HashMap<Outcome, usize>,
    /// By instance.
    number_of: Vec<Option<usize>>,
}

impl Outcomes {
    pub fn new(instances: usize) -> Self {
        Self {
            numbers: HashMap::new(),
            number_of: vec![None; instances],
        }
    }

    pub fn set(&mut self, instance: usize, outcome: Outcome) {
        let next = self.numbers.len();
        self.number_of[instance] = Some(*self.numbers.entry(outcome).or_insert(next));
    }

    /// Gives an instance the outcome of another.
    pub fn repeat(&mut self, instance: usize, other: usize) {
        self.number_of[instance] = self.number_of[other];
    }

    /// The instances that have none yet.
    pub fn open(&self) -> Vec<usize> {
        let is_open = |&instance: &usize| self.number_of[instance].is_none();
        (0..self.number_of.len()).filter(is_open).collect()
    }

    /// None may be open.
    pub fn finish(self, instances: Arc<Instances>, owners: Vec<usize>) -> Sweep {
        let mut outcomes = vec![None; self.numbers.len()];
        for (outcome, number) in self.numbers {
            outcomes[number] = Some(outcome);
        }
        let (mut kinds, mut renumbered) = (Vec::new(), vec![0; outcomes.len()]);
        let kind = |(first, number): (usize, Option<usize>)| {
            let number = number.expect("every instance has been run");
            if let Some(outcome) = outcomes[number].take() {
                renumbered[number] = kinds.len();
                kinds.push(Kind {
                    outcome,
                    first,
                    instances: 0,
                });
            }
            kinds[renumbered[number]].instances += 1;
            renumbered[number]
        };
        let kind_of = self.number_of.into_iter().enumerate().map(kind).collect();
        Sweep {
            instances,
            kinds,
            kind_of,
            owners,
        }
    }
}
