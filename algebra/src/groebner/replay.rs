//! Repeats a trace's reductions over Q(i), in only those degrees that some goals depend on.
//!
//! Let O be the Gaussian rationals that have a residue in the trace's field. Every element of the
//! trace has a *lift* in the ideal that the generators span in O\[x\]: follow its recipe with the
//! lifts of the earlier elements, and divide by the coefficient at its leading monomial. That
//! coefficient has a residue other than 0, so it is a unit of O, and the lift's residue is the
//! element. But the lift may have further terms, whose coefficients have residue 0.
//!
//! A replay shows that there are none from some degree up, the element's *floor*. Those terms of a
//! lift depend only on the terms of each multiple in its recipe from the same degree up. So floors
//! pass backwards through the trace, and an element that has no term so high costs nothing.

use super::forecast::Forecast;
use super::table::Id;
use super::trace::{Multiple, Recipe, Trace};
use crate::budget::{Budget, Stop};
use crate::coefficient::{common_factor, divide, product_cost, words};
use crate::polynomial::check_memory;
use crate::{Coefficient, Polynomial};
use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;

const ABSENT: u32 = u32::MAX;
/// The words of a coefficient apart from its digits.
const COEFFICIENT_WORDS: u64 = 8;

/// An element, and the lowest degree in which its lift is wanted.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub element: usize,
    pub floor: u32,
}

/// The terms of each goal's lift from its floor up, times a nonzero number.
///
/// `Some` proves that in those degrees the lifts have no monomials but their elements', and that
/// every zero which the trace records is zero over Q(i). `None` means that the prime is unlucky.
pub(super) fn replay(
    trace: &mut Trace,
    generators: &[Polynomial],
    goals: &[Goal],
    budget: &Budget,
) -> Result<Option<Vec<Polynomial>>, Stop> {
    let mut replay = Replay {
        lifts: demands(trace, goals, budget)?,
        position: vec![ABSENT; trace.table.len()],
        monomials: Vec::new(),
        sums: Vec::new(),
        held: 0,
        trace,
        budget,
    };
    for (element, generator) in generators.iter().enumerate() {
        replay.keep(element, generator.terms().map(|(_, c)| c.clone()).collect())?;
    }
    let (trace, lifts) = (&*replay.trace, &replay.lifts);
    let wanted: Vec<(usize, u64)> = (generators.len()..lifts.len())
        .filter(|&k| lifts[k].readers > 0)
        .map(|k| (k, terms(trace, &trace.elements[k].recipe, lifts[k].floor)))
        .collect();
    let zeros: Vec<(Recipe, u64)> = (trace.zeros.iter().flatten())
        .map(|recipe| (recipe.clone(), terms(trace, recipe, 0)))
        .collect();
    let sizes = wanted.iter().map(|w| w.1).chain(zeros.iter().map(|z| z.1));
    let mut forecast = Forecast::new(sizes.sum(), budget);
    for (element, size) in wanted {
        if !replay.lift(element)? {
            return Ok(None);
        }
        forecast.advance(size, budget)?;
    }
    for (recipe, size) in zeros {
        if replay.follow(&recipe, 0, &[])?.is_none() {
            return Ok(None);
        }
        forecast.advance(size, budget)?;
    }
    Ok(Some(goals.iter().map(|&g| replay.polynomial(g)).collect()))
}

/// The terms that following a recipe adds up, from `floor` up.
fn terms(trace: &Trace, recipe: &[Multiple], floor: u32) -> u64 {
    let high = |&multiple| trace.high_monomials(multiple, floor).len() as u64;
    recipe.iter().map(high).sum()
}

/// What is wanted of an element's lift, and what is known.
#[derive(Clone, Default)]
struct Lift {
    /// How many goals and recipes have yet to read it.
    readers: usize,
    /// Meaningless without readers.
    floor: u32,
    /// Whether it cancels terms, for which its leading coefficient must be real.
    is_pivot: bool,
    /// Those of the element's monomials from the floor up, times a nonzero number. None is zero.
    coefficients: Vec<Coefficient>,
}

impl Lift {
    fn demand(&mut self, floor: u32) {
        self.floor = if self.readers == 0 {
            floor
        } else {
            floor.min(self.floor)
        };
        self.readers += 1;
    }
}

fn demands(trace: &Trace, goals: &[Goal], budget: &Budget) -> Result<Vec<Lift>, Stop> {
    let mut lifts = vec![Lift::default(); trace.elements.len()];
    let pass_back = |recipe: &[Multiple], floor: u32, lifts: &mut [Lift]| {
        for (k, &multiple) in recipe.iter().enumerate() {
            let lift = &mut lifts[multiple.element as usize];
            lift.demand(floor.saturating_sub(trace.shift(multiple)));
            lift.is_pivot |= k > 0;
        }
        budget.spend(2 + 3 * recipe.len() as u64)
    };
    for goal in goals {
        lifts[goal.element].demand(goal.floor);
    }
    for recipe in trace.zeros.iter().flatten() {
        pass_back(recipe, 0, &mut lifts)?;
    }
    for (k, element) in trace.elements.iter().enumerate().rev() {
        if lifts[k].readers > 0 {
            pass_back(&element.recipe, lifts[k].floor, &mut lifts)?;
        }
    }
    Ok(lifts)
}

struct Replay<'a> {
    trace: &'a mut Trace,
    budget: &'a Budget<'a>,
    lifts: Vec<Lift>,
    /// The words in `lifts`.
    held: u64,
    /// The polynomial being reduced, times a nonzero number, in no order.
    monomials: Vec<Id>,
    sums: Vec<Coefficient>,
    /// The place in `sums` of each monomial of the table.
    position: Vec<u32>,
}

impl Replay<'_> {
    /// Computes an element's lift. False if it has other monomials than the element.
    fn lift(&mut self, element: usize) -> Result<bool, Stop> {
        let Lift {
            floor, is_pivot, ..
        } = self.lifts[element];
        let own = &self.trace.elements[element];
        let high = |&id: &Id| self.trace.table.degree(id) >= floor;
        let expected: Vec<Id> = own.monomials.iter().copied().take_while(high).collect();
        let Some(mut coefficients) = self.follow(&own.recipe.clone(), floor, &expected)? else {
            return Ok(false);
        };
        remove_content(&mut coefficients, self.budget)?;
        if let Some(lead) = coefficients
            .first()
            .filter(|lead| is_pivot && !lead.is_real())
        {
            let conjugate = lead.conjugate();
            self.scale(&mut coefficients, &conjugate)?;
            remove_content(&mut coefficients, self.budget)?;
        }
        self.keep(element, coefficients).map(|()| true)
    }

    fn keep(&mut self, element: usize, coefficients: Vec<Coefficient>) -> Result<(), Stop> {
        self.held += size(&coefficients);
        self.lifts[element].coefficients = coefficients;
        check_memory(self.held)
    }

    /// The coefficients that a recipe gives from `floor` up, if its monomials are the `expected`.
    fn follow(
        &mut self,
        recipe: &[Multiple],
        floor: u32,
        expected: &[Id],
    ) -> Result<Option<Vec<Coefficient>>, Stop> {
        let mut growth = 0;
        for (k, &multiple) in recipe.iter().enumerate() {
            // A lower multiple adds nothing: its own replay showed that it has no term so high.
            if self.trace.table.degree(multiple.lead) >= floor {
                match k {
                    0 => self.add(multiple, &Coefficient::ONE, floor, 0)?,
                    _ => self.cancel(multiple, floor, &mut growth)?,
                }
            }
            let lift = &mut self.lifts[multiple.element as usize];
            lift.readers -= 1;
            if lift.readers == 0 {
                self.held -= size(&std::mem::take(&mut lift.coefficients));
            }
        }
        let found: Vec<Coefficient> = expected.iter().map(|&id| self.take(id)).collect();
        for id in self.monomials.drain(..) {
            self.position[id as usize] = ABSENT;
        }
        let nothing_else = self.sums.drain(..).all(|sum| sum.is_zero());
        Ok((nothing_else && !found.iter().any(Coefficient::is_zero)).then_some(found))
    }

    fn take(&mut self, monomial: Id) -> Coefficient {
        let sum = self.sums.get_mut(self.position[monomial as usize] as usize);
        sum.map(std::mem::take).unwrap_or_default()
    }

    /// Cancels the term at a pivot's leading monomial, without fractions.
    /// `growth` counts the words by which the sums were scaled since their content was removed.
    fn cancel(&mut self, pivot: Multiple, floor: u32, growth: &mut u64) -> Result<(), Stop> {
        let leading = self.sums.get(self.position[pivot.lead as usize] as usize);
        // Common factors are worth seeking once they may be half of each coefficient.
        if leading.is_some_and(|leading| 2 * *growth > leading.words() + 4) {
            remove_content(&mut self.sums, self.budget)?;
            *growth = 0;
        }
        let mut theirs = -self.take(pivot.lead);
        let mut ours = self.lifts[pivot.element as usize].coefficients[0].clone();
        debug_assert!(ours.is_real());
        if ours.re < 0.into() {
            (ours, theirs) = (-ours, -theirs);
        }
        let common = common_factor([&theirs], (&ours.re).unsigned_abs(), self.budget)?;
        *growth += ours.words() - words(&common);
        divide([&mut ours, &mut theirs], &common, self.budget)?;
        if !ours.is_one() {
            let mut sums = std::mem::take(&mut self.sums);
            self.scale(&mut sums, &ours)?;
            self.sums = sums;
        }
        self.add(pivot, &theirs, floor, 1)
    }

    /// Adds `factor` times a multiple's terms from `floor` up, but for the first `skip`.
    fn add(
        &mut self,
        multiple: Multiple,
        factor: &Coefficient,
        floor: u32,
        skip: usize,
    ) -> Result<(), Stop> {
        let monomials = self.trace.monomials(multiple, floor, self.budget)?;
        // The lift's floor is low enough, so it has a coefficient for each of these monomials.
        let coefficients = &self.lifts[multiple.element as usize].coefficients[..monomials.len()];
        self.pay_for_products(coefficients, factor)?;
        for (id, coefficient) in monomials.into_iter().zip(coefficients).skip(skip) {
            let position = &mut self.position[id as usize];
            if *position == ABSENT {
                *position = self.sums.len() as u32;
                self.monomials.push(id);
                self.sums.push(Coefficient::default());
            }
            self.sums[*position as usize].add_product(factor, coefficient);
        }
        Ok(())
    }

    fn scale(&self, coefficients: &mut [Coefficient], factor: &Coefficient) -> Result<(), Stop> {
        self.pay_for_products(coefficients, factor)?;
        for coefficient in coefficients.iter_mut().filter(|c| !c.is_zero()) {
            *coefficient = &*coefficient * factor;
        }
        Ok(())
    }

    fn pay_for_products(
        &self,
        coefficients: &[Coefficient],
        factor: &Coefficient,
    ) -> Result<(), Stop> {
        let (length, mut steps, mut longest) = (factor.words(), 0, 0);
        for own in coefficients.iter().map(Coefficient::words) {
            steps += match own + length {
                _ if own == 0 => 1,
                // These need no allocation.
                ..=2 => 3,
                _ => product_cost(own, length),
            };
            longest = longest.max(own + length);
        }
        // The sums share a denominator, so they are about equally long.
        let terms = self.monomials.len().max(coefficients.len()) as u64;
        check_memory(self.held + terms * (COEFFICIENT_WORDS + longest))?;
        self.budget.spend(steps)
    }

    fn polynomial(&self, goal: Goal) -> Polynomial {
        let table = &self.trace.table;
        let monomials = self.trace.elements[goal.element].monomials.iter();
        let high = monomials.take_while(|&&id| table.degree(id) >= goal.floor);
        let coefficients = self.lifts[goal.element].coefficients.iter().cloned();
        let terms = high
            .map(|&id| table.monomial(id))
            .zip(coefficients)
            .collect();
        Polynomial { terms }
    }
}

/// The memory held, in words.
fn size(coefficients: &[Coefficient]) -> u64 {
    coefficients
        .iter()
        .map(|c| COEFFICIENT_WORDS + c.words())
        .sum()
}

fn remove_content(coefficients: &mut [Coefficient], budget: &Budget) -> Result<(), Stop> {
    let content = common_factor(
        coefficients.iter().filter(|c| !c.is_zero()),
        UBig::ZERO,
        budget,
    )?;
    divide(
        coefficients.iter_mut().filter(|c| !c.is_zero()),
        &content,
        budget,
    )
}
