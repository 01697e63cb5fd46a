//! Buchberger's algorithm, with the sugar strategy and the criteria of Gebauer and Möller.

use super::polynomial::{check_degree, check_memory};
use super::row::{Extent, Row};
use super::{Monomial, Polynomial};
use crate::budget::{Budget, Stop};
use std::cell::Cell;
use std::collections::BTreeMap;

/// The words that a queued pair occupies.
const PAIR_WORDS: u64 = 32;

/// A Gröbner basis under construction. Every element lies in the ideal at all times.
/// After an error it may have lost a pair, and must be dropped.
#[derive(Default)]
pub(super) struct Basis {
    elements: Vec<Element>,
    /// The elements whose leading monomial no other's divides.
    minimal: Vec<usize>,
    /// By sugar, then leading monomial, then age.
    queue: BTreeMap<(u64, Monomial, u64), Task>,
    tasks_made: u64,
    words: u64,
}

struct Element {
    /// Normalised, and not zero.
    row: Row,
    lead: Monomial,
    support: u64,
    words: u64,
    /// What homogenising the input would add to the degree of `lead`.
    surplus: u64,
}

enum Task {
    Generator(Box<Row>),
    Pair(usize, usize),
}

/// A bit for each variable that occurs. A divisor's bits are among its multiple's.
fn support(monomial: &Monomial) -> u64 {
    let bit = |variable: usize| 1 << ((variable + (variable >> 26)) % 64);
    monomial.powers().fold(0, |bits, (v, _)| bits | bit(v))
}

impl Basis {
    /// Treats every generator and pair of the next degree.
    pub fn finish_degree(&mut self, budget: &Budget) -> Result<(), Stop> {
        let degree = self.next_degree();
        while self.next_degree() <= degree && self.step(budget)? {}
        Ok(())
    }

    /// Queues a generator.
    pub fn add(&mut self, row: Row) {
        if let Some(lead) = row.value.leading_monomial().cloned() {
            let sugar = row.value.degree().into();
            self.enqueue(sugar, lead, Task::Generator(Box::new(row)));
        }
    }

    fn enqueue(&mut self, sugar: u64, lead: Monomial, task: Task) {
        self.tasks_made += 1;
        self.queue.insert((sugar, lead, self.tasks_made), task);
    }

    /// The degree of the next step; `None` once this is a Gröbner basis.
    pub fn next_degree(&self) -> Option<u64> {
        self.queue.keys().next().map(|key| key.0)
    }

    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.minimal.iter().map(|&i| &self.elements[i].row.value)
    }

    pub fn leading_monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.minimal.iter().map(|&i| &self.elements[i].lead)
    }

    /// Divides by the basis so far. Returns the largest sugar of the multiples that were used.
    pub fn reduce(&self, row: &mut Row, extent: Extent, budget: &Budget) -> Result<u64, Stop> {
        let sugar = Cell::new(0);
        let pivot_for = |monomial: &Monomial| {
            budget.spend(2 + self.minimal.len() as u64 / 2)?;
            let bits = support(monomial);
            let elements = self.minimal.iter().map(|&i| &self.elements[i]);
            let divisors = elements.filter(|e| e.support & !bits == 0 && e.lead.divides(monomial));
            Ok(divisors.min_by_key(|e| e.words).map(|element| {
                sugar.set((element.surplus + u64::from(monomial.degree())).max(sugar.get()));
                &element.row
            }))
        };
        row.reduce(extent, pivot_for, budget)?;
        Ok(sugar.get())
    }

    /// Treats one generator or pair. False if none was left.
    pub fn step(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let Some(((sugar, lead, _), task)) = self.queue.pop_first() else {
            return Ok(false);
        };
        check_degree(lead.degree().into())?;
        let mut row = match task {
            Task::Generator(row) => *row,
            Task::Pair(a, b) => {
                let (a, b) = (&self.elements[a], &self.elements[b]);
                let mut row = a.row.times(&lead.without(&a.lead), budget)?;
                row.cancel(0, &b.row, budget)?;
                row
            }
        };
        let sugar = sugar.max(self.reduce(&mut row, Extent::Whole, budget)?);
        if let Some(lead) = row.value.leading_monomial().cloned() {
            row.normalise(budget)?;
            let element = Element {
                support: support(&lead),
                words: row.words(),
                surplus: sugar.saturating_sub(lead.degree().into()),
                lead,
                row,
            };
            self.insert(element, budget)?;
        }
        Ok(true)
    }

    fn insert(&mut self, element: Element, budget: &Budget) -> Result<(), Stop> {
        let lead = element.lead.clone();
        self.drop_chained_pairs(&lead, budget)?;
        self.queue_new_pairs(&element, budget)?;
        self.minimal
            .retain(|&i| !lead.divides(&self.elements[i].lead));
        self.minimal.push(self.elements.len());
        self.words += element.words;
        self.elements.push(element);
        if lead.degree() == 0 {
            self.queue.clear();
        }
        self.reduce_tails(&lead, budget)?;
        check_memory(self.words + PAIR_WORDS * self.queue.len() as u64)
    }

    /// A pair (a, b) follows from (a, new) and (new, b) when both have a smaller lcm.
    fn drop_chained_pairs(&mut self, new: &Monomial, budget: &Budget) -> Result<(), Stop> {
        budget.spend(4 * self.queue.len() as u64)?;
        self.queue.retain(|(_, lcm, _), task| match *task {
            Task::Pair(a, b) if new.divides(lcm) => [a, b]
                .iter()
                .any(|&i| self.elements[i].lead.lcm(new) == *lcm),
            _ => true,
        });
        Ok(())
    }

    /// Of the new element's pairs, one for each minimal lcm is needed,
    /// and none for an lcm that coprime leading monomials attain.
    fn queue_new_pairs(&mut self, new: &Element, budget: &Budget) -> Result<(), Stop> {
        budget.spend(20 * self.minimal.len() as u64)?;
        let candidate = |&old: &usize| {
            let Element { lead, words, .. } = &self.elements[old];
            let lcm = lead.lcm(&new.lead);
            let needed = lcm.degree() < lead.degree() + new.lead.degree();
            (lcm, needed, *words, old)
        };
        let mut candidates: Vec<_> = self.minimal.iter().map(candidate).collect();
        // A divisor sorts before its multiples.
        candidates.sort_unstable();
        let mut kept: Vec<Monomial> = Vec::new();
        for (lcm, needed, _, old) in candidates {
            budget.spend(kept.len() as u64)?;
            if kept.iter().any(|earlier| earlier.divides(&lcm)) {
                continue;
            }
            if needed {
                let sugar = u64::from(lcm.degree()) + new.surplus.max(self.elements[old].surplus);
                self.enqueue(sugar, lcm.clone(), Task::Pair(old, self.elements.len()));
            }
            kept.push(lcm);
        }
        Ok(())
    }

    /// Keeps the basis reduced, which keeps its coefficients small.
    fn reduce_tails(&mut self, new: &Monomial, budget: &Budget) -> Result<(), Stop> {
        for index in self.minimal.clone() {
            let terms = &self.elements[index].row.value.terms;
            budget.spend(terms.len() as u64)?;
            if !terms[1..].iter().any(|term| new.divides(&term.0)) {
                continue;
            }
            // A leading monomial divides nothing below it, so the row is not missed meanwhile.
            let mut row = std::mem::take(&mut self.elements[index].row);
            self.reduce(&mut row, Extent::Tail, budget)?;
            row.normalise(budget)?;
            let element = &mut self.elements[index];
            self.words = self.words - element.words + row.words();
            (element.words, element.row) = (row.words(), row);
            check_memory(self.words)?;
        }
        Ok(())
    }
}
