//! Decides which solutions are positive and which meet the conditions: by refining until a sign
//! shows, or by proving that a polynomial is exactly 0.

use crate::algebra::bounds::is_real;
use crate::algebra::radicals::{as_printed, may_have_radicals};
use crate::algebra::with_share;
use crate::arith::{DOUBLE_BITS, PAIR_BITS, ladder};
use crate::budget::Budget;
use crate::poly::Tape;
use crate::prove::exact::{self, Description};
use crate::prove::{
    Isolation, Nature, Sieve, Sign, Subspaces, ZERO_BITS, expression_signs, rows_where,
};
use crate::results::claims::{Subject, Zeros};
use num_traits::{Signed, Zero};
use polycert_adapters::{Conditions, Relation, System};
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::Arc;

/// With radicals, a search for exact zeros gets one part in so many of what is left of the budget.
const SINGLE_PARTS: u64 = 4;

pub struct Question<'a> {
    pub f: &'a System,
    pub conditions: &'a Conditions,
    pub expressions: Option<&'a Tape>,
    /// Whether to go beyond hardware arithmetic.
    pub thorough: bool,
    pub exact_bits: u32,
    /// The rows of a partitioned list that are not in the isolation. They cost as if they were.
    pub rows_outside: usize,
    pub budget: Budget<'a>,
}

/// Completes the `natures` of the solutions of `rows`, whose reality is already decided as far as
/// enclosures can. `description` has those that are known exactly.
pub fn decide(
    question: Question,
    isolation: &mut Isolation,
    rows: &[usize],
    description: Option<&Description>,
    natures: &mut [Nature],
) -> Zeros {
    let mut decision = Decision::new(question, isolation, natures);
    for (row, point) in description.iter().flat_map(|found| &found.rational) {
        let nature = &mut decision.natures[*row];
        if point.iter().all(|z| z.im.is_zero()) {
            nature.real = Some(true);
        }
        if point.iter().any(|z| !z.im.is_zero() || !z.re.is_positive()) {
            nature.positive = Some(false);
        }
        let zeros = (0..point.len()).filter(|&k| point[k].is_zero());
        decision
            .zero
            .extend(zeros.map(|k| (*row, Subject::Variable(k))));
    }
    decision.run(rows);
    decision.zeros
}

/// As [`decide`], but only as far as hardware arithmetic goes, where no root needs another. Also
/// returns the rows that a thorough question would pursue.
pub fn decide_alone(
    question: Question,
    isolation: &mut Isolation,
    rows: &[usize],
    natures: &mut [Nature],
) -> (Zeros, Vec<usize>) {
    let question = Question {
        thorough: false,
        ..question
    };
    let mut decision = Decision::new(question, isolation, natures);
    let open = decision.run(rows);
    (decision.zeros, open)
}

/// A row, with the polynomials whose signs would settle more of it.
type Open = Vec<(usize, Vec<Subject>)>;

fn rows_of(open: &Open) -> Vec<usize> {
    open.iter().map(|entry| entry.0).collect()
}

struct Decision<'a, 'b> {
    question: Question<'a>,
    isolation: &'a mut Isolation<'b>,
    natures: &'a mut [Nature],
    subspaces: Subspaces<'a>,
    /// Each row with each polynomial that is proved 0 there.
    zero: HashSet<(usize, Subject)>,
    zeros: Zeros,
}

impl<'a, 'b> Decision<'a, 'b> {
    fn new(
        question: Question<'a>,
        isolation: &'a mut Isolation<'b>,
        natures: &'a mut [Nature],
    ) -> Self {
        let g = isolation.g;
        Self {
            question,
            isolation,
            natures,
            subspaces: Subspaces::new(g.system()),
            zero: HashSet::new(),
            zeros: Zeros::default(),
        }
    }

    /// Returns the rows that are left open.
    fn run(&mut self, all: &[usize]) -> Vec<usize> {
        let has_conditions = !self.question.conditions.texts.is_empty();
        let natures = &*self.natures;
        let mut rows = rows_where(all, |row| has_conditions || natures[row].positive.is_none());
        for &row in rows.iter().filter(|_| has_conditions) {
            (self.natures[row].meets, self.natures[row].off) = (None, false);
        }
        let (max_bits, g) = (self.isolation.settings.max_bits, self.isolation.g);
        for bits in ladder(max_bits) {
            let expressions = self
                .question
                .expressions
                .map_or(0, |tape| tape.price(bits, 0));
            let cost = rows.len() as u64 * (g.price(bits, g.unknowns().pow(2)) + expressions);
            if rows.is_empty() || self.question.budget.spend(cost).is_err() {
                break;
            }
            self.isolation.refine(&rows, bits);
            let mut open = self.examine(&rows, bits);
            let known = self.zero.len();
            self.try_subspaces(&rows_of(&open));
            if self.zero.len() > known {
                open = self.examine(&rows_of(&open), bits);
            }
            // What has no sign yet is likely 0, so exact algebra is tried before more bits.
            if bits == ZERO_BITS.min(max_bits) && self.question.thorough {
                open = self.try_exactly(open, all, bits);
            }
            rows = rows_of(&open);
            if !self.question.thorough && bits >= PAIR_BITS {
                break;
            }
        }
        rows
    }

    fn subject(&self, expression: usize) -> Subject {
        let variable = self.question.conditions.variable(expression);
        variable.map_or(Subject::Expression(expression), Subject::Variable)
    }

    fn expression_signs(&self, rows: &[usize], bits: u32) -> Vec<Vec<Sign>> {
        match self.question.expressions {
            Some(tape) if !rows.is_empty() => expression_signs(tape, self.isolation, rows, bits),
            _ => vec![Vec::new(); rows.len()],
        }
    }

    /// `values` are the signs of the expressions on the row's enclosure.
    fn sign(&self, row: usize, subject: Subject, values: &[Sign]) -> Sign {
        let sign = match subject {
            Subject::Variable(k) => Sign::of_coordinate(self.isolation.roots().root(row), k),
            Subject::Expression(j) => values[j],
        };
        match sign {
            Sign::Unknown if self.zero.contains(&(row, subject)) => Sign::Zero,
            _ => sign,
        }
    }

    /// Records what the enclosures and the known zeros show.
    fn examine(&mut self, rows: &[usize], bits: u32) -> Open {
        let pairs = rows
            .par_iter()
            .zip(self.expression_signs(rows, bits))
            .with_min_len(256);
        let found: Vec<_> = pairs
            .map(|(&row, values)| self.judge(row, &values, bits))
            .collect();
        let mut open = Vec::new();
        for (&row, (nature, subjects)) in rows.iter().zip(found) {
            self.natures[row] = nature;
            open.extend((!subjects.is_empty()).then_some((row, subjects)));
        }
        open
    }

    fn judge(&self, row: usize, values: &[Sign], bits: u32) -> (Nature, Vec<Subject>) {
        let (mut nature, conditions) = (self.natures[row], self.question.conditions);
        let sign = |subject| self.sign(row, subject, values);
        let coordinates = || (0..self.isolation.g.unknowns()).map(Subject::Variable);
        let expressions = || (0..conditions.relations.len()).map(|j| self.subject(j));
        let strict = || conditions.strict().map(|j| self.subject(j));
        let (real, value) = (nature.real, |j| sign(self.subject(j)));
        nature.positive = (nature.positive).or_else(|| is_positive(real, coordinates().map(sign)));
        nature.meets = nature.meets.or_else(|| meets(conditions, real, value));
        let off = is_off(conditions, value);
        nature.off |= off == Some(true);

        let mut wanted = Vec::new();
        if nature.meets.is_none() {
            wanted.extend(expressions());
        }
        if nature.positive.is_none() && nature.meets != Some(false) {
            wanted.extend(coordinates());
        }
        // Only a count needs this, and it does not need a zero to be proved.
        if off.is_none() && !nature.off && bits < ZERO_BITS {
            wanted.extend(strict());
        }
        wanted.retain(|&subject| sign(subject) == Sign::Unknown);
        (nature, wanted)
    }

    fn try_subspaces(&mut self, rows: &[usize]) {
        for &row in rows {
            if !self.zeros.subspaces.contains_key(&row)
                && let Some(zeros) = self
                    .subspaces
                    .zeros(self.isolation.roots().root(row), &self.question.budget)
            {
                self.zero
                    .extend(zeros.iter().map(|&k| (row, Subject::Variable(k))));
                self.zeros.subspaces.insert(row, zeros);
            }
        }
    }

    /// Runs `exact` on f and one polynomial after another. Rational points are quickly found alone.
    /// The others need their Galois conjugates, at which the polynomial vanishes too. With radicals,
    /// all are sought one at a time.
    fn try_exactly(&mut self, mut open: Open, all: &[usize], bits: u32) -> Open {
        for alone in [true, false] {
            let mut tried = HashSet::new();
            while let Some(&subject) = open
                .iter()
                .flat_map(|entry| &entry.1)
                .find(|&s| !tried.contains(s))
            {
                tried.insert(subject);
                let mut rows = rows_of(&open);
                if !alone {
                    rows = self.unknown(all, subject, DOUBLE_BITS);
                    self.try_subspaces(&rows);
                }
                let rows = self.unknown(&rows, subject, bits);
                let max_bits = if alone {
                    exact::FIRST_BITS
                } else {
                    self.question.exact_bits
                };
                if self.describe(subject, rows, max_bits).is_none() {
                    return open;
                }
                open = self.examine(&rows_of(&open), bits);
            }
        }
        open
    }

    /// Those of `rows` at which a polynomial has no known sign.
    fn unknown(&self, rows: &[usize], subject: Subject, bits: u32) -> Vec<usize> {
        let pairs = rows.iter().zip(self.expression_signs(rows, bits));
        let unknown =
            pairs.filter(|(row, values)| self.sign(**row, subject, values) == Sign::Unknown);
        unknown.map(|pair| *pair.0).collect()
    }

    /// An exact solution of f and the polynomial, within a row's uniqueness region, is the row's root.
    /// `None` means that the budget is spent.
    fn describe(&mut self, subject: Subject, rows: Vec<usize>, max_bits: u32) -> Option<()> {
        let Question {
            f,
            conditions,
            budget,
            ..
        } = &self.question;
        let listed = self.natures.len() + self.question.rows_outside;
        budget
            .spend(100 * f.nodes().len() as u64 + listed as u64)
            .ok()?;
        let (mut builder, variables, expressions) = conditions.beside(&as_printed(f)).ok()?;
        builder.equation(match subject {
            Subject::Variable(k) => variables[k],
            Subject::Expression(j) => expressions[j],
        });
        let tape = Tape::values_only(Arc::new(builder.finish().ok()?)).ok()?;
        let mut sieve = Sieve::of_roots(&tape, self.isolation.clone(), rows);
        let description = match may_have_radicals(tape.system()) {
            true => {
                let search = |share: &Budget| Ok(exact::single::solutions(&sieve, max_bits, share));
                with_share(budget, SINGLE_PARTS, search).ok()??
            }
            false => exact::certify(&mut sieve, is_real(tape.system()), max_bits, budget).1,
        };
        self.zero
            .extend(description.rows().map(|row| (row, subject)));
        if description.rows().next().is_some() {
            self.zeros.described.push((subject, description));
        }
        Some(())
    }
}

/// The nature of a solution with these signs: of each coordinate, and then of each expression.
pub fn nature(conditions: &Conditions, real: Option<bool>, signs: &[Sign]) -> Nature {
    let (coordinates, values) = signs.split_at(signs.len() - conditions.relations.len());
    Nature {
        real,
        positive: is_positive(real, coordinates.iter().copied()),
        meets: meets(conditions, real, |j| values[j]),
        off: is_off(conditions, |j| values[j]) == Some(true),
    }
}

fn is_positive(real: Option<bool>, coordinates: impl Iterator<Item = Sign>) -> Option<bool> {
    let each = coordinates.map(|x| holds(Relation::Positive, x));
    all_of(each.chain([real]))
}

/// `value` gives the sign of each expression.
fn meets(
    conditions: &Conditions,
    real: Option<bool>,
    value: impl Fn(usize) -> Sign,
) -> Option<bool> {
    let each = conditions.relations.iter().enumerate();
    let each = each.map(|(j, &relation)| holds(relation, value(j)));
    all_of(each.chain(conditions.real.then_some(real)))
}

/// Whether no strict expression vanishes.
fn is_off(conditions: &Conditions, value: impl Fn(usize) -> Sign) -> Option<bool> {
    all_of((conditions.strict()).map(|j| holds(Relation::NonZero, value(j))))
}

/// An order holds only at a real solution, which the caller must ask as well.
fn holds(relation: Relation, sign: Sign) -> Option<bool> {
    match (relation, sign) {
        (_, Sign::Unknown) => None,
        (_, Sign::Zero) => Some(relation == Relation::NonNegative),
        (Relation::NonZero, _) | (_, Sign::Positive) => Some(true),
        (_, Sign::Negative) => Some(false),
        (_, Sign::NonZero) => None,
    }
}

/// False if one is, and true if all are.
fn all_of(mut each: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let all = each.try_fold(true, |all, one| {
        (one != Some(false)).then_some(all && one.is_some())
    });
    all.map_or(Some(false), |all| all.then_some(true))
}
