//! The multiplicity of an exact solution p, as the dimension of its local dual space.
//!
//! That space D holds the combinations Λ of derivatives at p that vanish on the ideal. Write yᵢ for
//! xᵢ − pᵢ, and σᵢΛ for g ↦ Λ(yᵢ·g). Then Λ lies in D exactly when it vanishes on the equations and
//! each σᵢΛ, whose order is lower, lies in D. So, given a basis Λ₀, Λ₁, … of the part of D up to some
//! order, with Λ₀ the value at p, the members of the next order with Λ(1) = 0 are the solutions of
//!
//! - σᵢΛ = Σⱼ cᵢⱼ·Λⱼ, which defines a Λ exactly when σₗσᵢΛ = σᵢσₗΛ for all i and l, and
//! - Λ(f) = 0 for each equation f.
//!
//! Both are linear in the cᵢⱼ (Mourrain, *Isolated points, duality and residues*, 1997). If an order
//! brings no new member, no higher one can. Then the local ring has that finite dimension, so p is
//! isolated with that multiplicity. Until then nothing is proved.
//!
//! Every pivot is inverted in the [`Field`], so the ranks are the same at each root of its q.

use super::field::{Element, Failure, Field};
use super::polynomial::check_memory;
use super::{Coefficient, Polynomial};
use crate::budget::Stop;
use std::collections::{BTreeMap, HashMap};

/// A place in a column. The unknowns come first, so they are left when the conditions are cleared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// cᵢⱼ, as (j, i).
    Unknown(usize, usize),
    Equation(usize),
    /// The coefficient of Λₜ in σₗσᵢΛ − σᵢσₗΛ, as (t, i, l) with i < l.
    Commutator(usize, usize, usize),
}

/// No entry is zero.
type Column = BTreeMap<Place, Element>;

/// A monomial other than 1: an earlier one times a variable.
#[derive(Clone, Copy)]
struct Step {
    parent: usize,
    variable: usize,
}

struct Functional {
    /// (j, i, cᵢⱼ), where that is not zero.
    shifts: Vec<(usize, usize, Element)>,
    /// On 1, and then on the monomial of each step.
    values: Vec<Element>,
}

pub struct DualSpace<'a> {
    field: &'a Field<'a>,
    point: &'a [Element],
    steps: Vec<Step>,
    /// For each variable i, the terms (equation, monomial, coefficient) of the gᵢ in f = Σ yᵢ·gᵢ.
    cofactors: Vec<Vec<(usize, usize, Element)>>,
    basis: Vec<Functional>,
    /// The unknowns of so many members have their columns in `pivots`, or have given a member.
    done: usize,
    /// Columns by their last place, where they are 1.
    pivots: BTreeMap<Place, Column>,
    held: u64,
}

impl<'a> DualSpace<'a> {
    /// The space of order 0. It fails unless the point, which has a coordinate for each variable,
    /// solves the equations.
    pub fn new(
        equations: &[Polynomial],
        field: &'a Field<'a>,
        point: &'a [Element],
    ) -> Result<Self, Failure> {
        let mut space = Self {
            field,
            point,
            steps: Vec::new(),
            cofactors: vec![Vec::new(); point.len()],
            basis: Vec::new(),
            done: 0,
            pivots: BTreeMap::new(),
            held: 0,
        };
        let mut children = HashMap::new();
        for (index, equation) in equations.iter().enumerate() {
            let mut terms = BTreeMap::new();
            for (monomial, coefficient) in equation.terms() {
                field.budget.spend(8 * u64::from(monomial.degree()))?;
                check_memory(8 * (space.steps.len() as u64 + u64::from(monomial.degree())))?;
                let factors = (monomial.powers())
                    .flat_map(|(variable, power)| std::iter::repeat_n(variable, power as usize));
                let position = factors.fold(0, |parent, variable| {
                    *children.entry((parent, variable)).or_insert_with(|| {
                        space.steps.push(Step { parent, variable });
                        space.steps.len()
                    })
                });
                terms.insert(position, Element::integer(coefficient.clone()));
            }
            space.divide(index, terms)?;
        }
        space.push(Element::integer(Coefficient::ONE), Vec::new())?;
        Ok(space)
    }

    /// Splits each term c·xᵢ·m into yᵢ·c·m and pᵢ·c·m, until only the value at p is left.
    fn divide(
        &mut self,
        equation: usize,
        mut terms: BTreeMap<usize, Element>,
    ) -> Result<(), Failure> {
        while let Some((position, coefficient)) = terms.pop_last() {
            if coefficient.is_zero() {
                continue;
            }
            let step = position.checked_sub(1).ok_or(Failure::NotASolution)?;
            let Step { parent, variable } = self.steps[step];
            let lower = terms.entry(parent).or_insert(Element::ZERO);
            (self.field).add_product(lower, &coefficient, &self.point[variable])?;
            self.hold([&coefficient])?;
            self.cofactors[variable].push((equation, parent, coefficient));
        }
        Ok(())
    }

    fn hold<'b>(&mut self, elements: impl IntoIterator<Item = &'b Element>) -> Result<(), Stop> {
        self.held += elements.into_iter().map(Element::words).sum::<u64>();
        check_memory(self.held)
    }

    /// Adds the member with this value on 1. Λ(xᵢ·m) = pᵢ·Λ(m) + σᵢΛ(m) gives its other values.
    fn push(&mut self, on_one: Element, shifts: Vec<(usize, usize, Element)>) -> Result<(), Stop> {
        let (field, mut values) = (self.field, vec![on_one]);
        for &Step { parent, variable } in &self.steps {
            field.budget.spend(4 + shifts.len() as u64 / 4)?;
            let mut value = field.mul(&self.point[variable], &values[parent])?;
            for (j, _, c) in shifts.iter().filter(|shift| shift.1 == variable) {
                field.add_product(&mut value, c, &self.basis[*j].values[parent])?;
            }
            values.push(value);
        }
        self.hold(values.iter().chain(shifts.iter().map(|shift| &shift.2)))?;
        self.basis.push(Functional { shifts, values });
        Ok(())
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// Adds the members of the next order, and returns how many there are. If there are none, the
    /// point is isolated and [`DualSpace::dimension`] is its multiplicity.
    pub fn grow(&mut self) -> Result<usize, Failure> {
        let known = self.basis.len();
        for j in self.done..known {
            for i in 0..self.point.len() {
                let column = self.column(j, i)?;
                self.eliminate(column)?;
            }
        }
        self.done = known;
        Ok(self.basis.len() - known)
    }

    /// What cᵢⱼ contributes to each condition.
    fn column(&self, j: usize, i: usize) -> Result<Column, Stop> {
        let member = &self.basis[j];
        let mut column = Column::from([(Place::Unknown(j, i), Element::integer(Coefficient::ONE))]);
        for (equation, monomial, c) in &self.cofactors[i] {
            let sum = column.entry(Place::Equation(*equation));
            (self.field).add_product(sum.or_insert(Element::ZERO), c, &member.values[*monomial])?;
        }
        for &(t, l, ref c) in member.shifts.iter().filter(|shift| shift.1 != i) {
            self.field.budget.spend(c.words())?;
            match i < l {
                true => column.insert(Place::Commutator(t, i, l), c.clone()),
                false => column.insert(Place::Commutator(t, l, i), c.clone().negated()),
            };
        }
        column.retain(|_, entry| !entry.is_zero());
        Ok(column)
    }

    /// Makes the column a pivot, or else a member. No earlier column has its own unknown, so that
    /// entry stays 1, and the members are independent.
    fn eliminate(&mut self, mut column: Column) -> Result<(), Failure> {
        let field = self.field;
        while let Some((&place, last)) = column.last_key_value()
            && !matches!(place, Place::Unknown(..))
        {
            let Some(pivot) = self.pivots.get(&place) else {
                let scale = field.inverse(last)?;
                for entry in column.values_mut() {
                    *entry = field.mul(entry, &scale)?;
                }
                self.hold(column.values())?;
                self.pivots.insert(place, column);
                return Ok(());
            };
            let factor = last.clone().negated();
            for (&place, entry) in pivot {
                let sum = column.entry(place).or_insert(Element::ZERO);
                field.add_product(sum, &factor, entry)?;
                if sum.is_zero() {
                    column.remove(&place);
                }
            }
        }
        let shifts = column.into_iter().filter_map(|(place, c)| match place {
            Place::Unknown(j, i) => Some((j, i, c)),
            Place::Equation(_) | Place::Commutator(..) => None,
        });
        Ok(self.push(Element::ZERO, shifts.collect())?)
    }
}
