//! Faugère's F4 modulo a prime, with a record of how each polynomial was made.
//!
//! This is exact arithmetic in a finite field. By itself it proves nothing over Q(i).
//!
//! The order of the work decides how long the coefficients of a replay become. They swell when an
//! element whose degree has fallen is put to use at once, and its consequences fall in turn. So the
//! work is homogeneous: such an element keeps the degree of its matrix, as a surplus. It is entered
//! again without that only when the work would otherwise rise to a new degree.

use super::echelon::echelon_form;
use super::field::Field;
use super::matrix::Matrix;
use super::pairs::{Member, Pairs};
use super::table::{Id, Table};
use crate::budget::{Budget, Stop};
use crate::polynomial::check_memory;
use crate::{Polynomial, staircase};

/// The product of an element with the monomial that makes `lead` its leading monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Multiple {
    pub element: u32,
    pub lead: Id,
}

/// The multiple to start from and then, in order, those that each cancelled one of its terms.
pub(super) type Recipe = Vec<Multiple>;

/// A monic polynomial of the ideal modulo the prime.
pub(super) struct Element {
    /// Descending, and not empty.
    pub monomials: Vec<Id>,
    /// None is zero.
    pub residues: Vec<u32>,
    /// Uses only earlier elements. Empty for a generator.
    pub recipe: Recipe,
}

/// Whether a trace records the reductions that gave zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Zeros {
    Forget,
    Record,
}

/// A finished Gröbner basis modulo a prime, and the reductions that led to it.
pub(super) struct Trace {
    pub field: Field,
    pub table: Table,
    /// The generators come first.
    pub elements: Vec<Element>,
    /// The elements that form a minimal Gröbner basis.
    pub basis: Vec<usize>,
    /// The reductions that gave zero, if they were asked for.
    pub zeros: Option<Vec<Recipe>>,
    /// The words in `elements` and `zeros`.
    held: u64,
}

impl Trace {
    /// Works modulo the largest prime below `limit` that divides no coefficient.
    /// No generator is zero.
    pub fn new(
        generators: &[Polynomial],
        variables: usize,
        limit: u32,
        zeros: Zeros,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut trace = Self {
            field: field_for(generators, limit, budget)?,
            table: Table::new(variables),
            elements: Vec::new(),
            basis: Vec::new(),
            zeros: (zeros == Zeros::Record).then(Vec::new),
            held: 0,
        };
        let entered = generators.iter().map(|g| trace.push_generator(g, budget));
        let entered = entered.collect::<Result<_, _>>()?;
        trace.basis = trace.complete(entered, budget)?;
        Ok(trace)
    }

    /// Completes the `waiting` elements to a basis.
    fn complete(
        &mut self,
        mut waiting: Vec<Multiple>,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        let mut pairs = Pairs::default();
        let (mut fallen, mut highest) = (Vec::new(), 0);
        loop {
            budget.spend(100 + waiting.len() as u64)?;
            let degree_of = |multiple: &Multiple| self.table.degree(multiple.lead);
            let next = waiting
                .iter()
                .map(degree_of)
                .chain(pairs.lowest_degree())
                .min();
            // A generator of the very next degree is worth waiting for. A far one may not be.
            let ceiling = highest + u32::from(waiting.iter().any(|g| degree_of(g) == highest + 1));
            let degree = match next {
                Some(degree) if degree <= ceiling || fallen.is_empty() => degree,
                None if fallen.is_empty() => {
                    return Ok(pairs.minimal.iter().map(|m| m.element as usize).collect());
                }
                _ => {
                    waiting.append(&mut fallen);
                    continue;
                }
            };
            highest = highest.max(degree);
            let due = waiting.extract_if(.., |g| degree_of(g) == degree).collect();
            let matrix = Matrix::new(
                self,
                degree,
                due,
                pairs.take(degree),
                &pairs.minimal,
                budget,
            )?;
            for new in echelon_form(&matrix, self, budget)? {
                let Multiple { element, lead } = new;
                let surplus = match self.table.degree(lead) {
                    0 => return Ok(vec![element as usize]),
                    own => degree - own,
                };
                fallen.extend((surplus > 0).then_some(new));
                pairs.insert(
                    Member {
                        element,
                        lead,
                        surplus,
                    },
                    &mut self.table,
                    budget,
                )?;
            }
        }
    }

    /// The monomials that no leading monomial of the basis divides; `None` if infinitely many.
    pub fn standard_monomials(&self, budget: &Budget) -> Result<Option<u64>, Stop> {
        let corner = |&k: &usize| self.table.monomial(self.elements[k].monomials[0]);
        let corners: Vec<_> = self.basis.iter().map(corner).collect();
        staircase::size(corners.iter(), 0..self.table.variables(), budget)
    }

    fn push_generator(
        &mut self,
        generator: &Polynomial,
        budget: &Budget,
    ) -> Result<Multiple, Stop> {
        budget.spend(self.table.cost(8 * generator.terms().len()) + generator.words() / 2)?;
        let (mut monomials, mut residues) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in generator.terms() {
            let exponents = monomial.exponents(self.table.variables());
            monomials.push(self.table.insert(&exponents)?);
            residues.push(self.field.residue(coefficient));
        }
        self.push(monomials, residues, Recipe::new())
    }

    /// Records a polynomial that is not zero, and makes it monic.
    pub fn push(
        &mut self,
        monomials: Vec<Id>,
        mut residues: Vec<u32>,
        recipe: Recipe,
    ) -> Result<Multiple, Stop> {
        self.hold(16 + monomials.len() + recipe.len())?;
        self.field.make_monic(&mut residues);
        let (element, lead) = (self.elements.len() as u32, monomials[0]);
        self.elements.push(Element {
            monomials,
            residues,
            recipe,
        });
        Ok(Multiple { element, lead })
    }

    pub fn push_zero(&mut self, recipe: Recipe) -> Result<(), Stop> {
        let Some(zeros) = &mut self.zeros else {
            return Ok(());
        };
        let words = 4 + recipe.len();
        zeros.push(recipe);
        self.hold(words)
    }

    fn hold(&mut self, words: usize) -> Result<(), Stop> {
        self.held += words as u64;
        check_memory(self.words())
    }

    /// The memory held, in words.
    pub fn words(&self) -> u64 {
        self.held + self.table.words()
    }

    pub fn element(&self, multiple: Multiple) -> &Element {
        &self.elements[multiple.element as usize]
    }

    /// The degree of the monomial by which a multiple exceeds its element.
    pub fn shift(&self, multiple: Multiple) -> u32 {
        self.table.degree(multiple.lead) - self.table.degree(self.element(multiple).monomials[0])
    }

    /// The monomials of a multiple's element that reach degree `floor` in the multiple.
    pub fn high_monomials(&self, multiple: Multiple, floor: u32) -> &[Id] {
        let (own, shift) = (&self.element(multiple).monomials, self.shift(multiple));
        &own[..own.partition_point(|&id| self.table.degree(id) + shift >= floor)]
    }

    /// The monomials of a multiple whose degree is at least `floor`, descending.
    pub fn monomials(
        &mut self,
        multiple: Multiple,
        floor: u32,
        budget: &Budget,
    ) -> Result<Vec<Id>, Stop> {
        let mut monomials = self.high_monomials(multiple, floor).to_vec();
        budget.spend(self.table.cost(10 + monomials.len()))?;
        let lead = self.element(multiple).monomials[0];
        if lead != multiple.lead {
            let factor = self.table.quotient(multiple.lead, lead)?;
            for monomial in &mut monomials {
                *monomial = self.table.product(*monomial, factor)?;
            }
        }
        Ok(monomials)
    }
}

/// The first field below `limit` in which no coefficient vanishes.
fn field_for(generators: &[Polynomial], limit: u32, budget: &Budget) -> Result<Field, Stop> {
    let words: u64 = generators.iter().map(Polynomial::words).sum();
    for field in Field::below(limit) {
        budget.spend(1000 + words / 2)?;
        let mut terms = generators.iter().flat_map(Polynomial::terms);
        if terms.all(|(_, coefficient)| field.residue(coefficient) != 0) {
            return Ok(field);
        }
    }
    Err(Stop::OutOfBudget)
}
