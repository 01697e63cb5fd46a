//! Finds a finite Khovanskii basis of the algebra ⊕ tᵏ·Lᵏ, for a linear space L of polynomials.
//!
//! Generators are a Khovanskii basis exactly when the lifts of binomials that generate the toric
//! ideal of their leading terms all subduce to zero (Sturmfels, *Gröbner Bases and Convex
//! Polytopes*, chapter 11). The toric ideal comes from an elimination that runs level by level,
//! and a lift that does not subduce to zero joins the generators. Only a verified basis is
//! returned: if there is no finite one, the budget runs out.

use super::buchberger::Basis;
use super::monomial::ELIMINATED;
use super::polynomial::{check_degree, check_memory};
use super::row::Row;
use super::{Coefficient, Monomial, Polynomial};
use crate::budget::{Budget, Stop};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// Bounds the depth of recursion. Products of this many factors are long out of reach.
const MAX_LEVEL: u32 = 256;

/// The element t^`level`·`polynomial` of the algebra.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generator {
    pub level: u32,
    pub polynomial: Polynomial,
    /// The polynomial's leading monomial.
    pub lead: Monomial,
}

/// A verified Khovanskii basis, from a normalised echelon basis of L.
pub(super) fn khovanskii_basis(
    space: &[Polynomial],
    budget: &Budget,
) -> Result<Vec<Generator>, Stop> {
    let mut algebra = Algebra {
        width: space.iter().map(Polynomial::degree).fold(1, u32::max),
        ..Algebra::default()
    };
    for polynomial in space {
        algebra.adjoin(1, polynomial.clone())?;
    }
    let mut lifted = HashSet::new();
    while algebra.toric.step(budget)? {
        let is_relation = |p: &&Polynomial| p.terms[0].0.powers().all(|(v, _)| v < ELIMINATED);
        // A step adds at most one element. The lifted ones end up with all the leading monomials
        // of the toric ideal, so they generate it.
        let newest = algebra.toric.polynomials().last().filter(is_relation);
        if let Some(relation) = newest.filter(|p| lifted.insert(p.terms[0].0.clone())) {
            algebra.lift(&relation.clone(), budget)?;
        }
    }
    Ok(algebra.generators)
}

#[derive(Default)]
struct Algebra {
    generators: Vec<Generator>,
    /// At least the degree of every polynomial of L.
    width: u32,
    /// Relates variable i, to the power `width`·level, to generator i's leading monomial,
    /// homogenised to that same degree. So degree in this ideal is `width` times level.
    toric: Basis,
    /// A product of generators for a level and a leading monomial, or `None` if there is none.
    products: HashMap<(u32, Monomial), Option<Rc<Row>>>,
    words: u64,
}

impl Algebra {
    fn adjoin(&mut self, level: u32, polynomial: Polynomial) -> Result<(), Stop> {
        let Some(lead) = polynomial.leading_monomial().cloned() else {
            return Ok(());
        };
        check_degree(u64::from(level) * u64::from(self.width))?;
        let degree = level * self.width;
        let padding = [(ELIMINATED, degree - lead.degree())].into_iter();
        let moved = lead.powers().map(|(v, e)| (ELIMINATED + 1 + v, e));
        let name = Monomial::from_powers([(self.generators.len(), degree)]);
        let definition = vec![
            (
                Monomial::from_powers(padding.chain(moved)),
                Coefficient::ONE,
            ),
            (name, (-1).into()),
        ];
        self.toric.add(Polynomial::from_terms(definition).into());
        self.products.retain(|_, product| product.is_some());
        self.words += polynomial.words();
        self.generators.push(Generator {
            level,
            polynomial,
            lead,
        });
        check_memory(self.words)
    }

    /// Subduces the lift of a binomial, and adjoins what is left.
    fn lift(&mut self, relation: &Polynomial, budget: &Budget) -> Result<(), Stop> {
        let (left, right) = (&relation.terms[0].0, &relation.terms[1].0);
        let level = left.degree() / self.width;
        if level > MAX_LEVEL {
            return Err(Stop::OutOfBudget);
        }
        let mut row = self.evaluate(left, budget)?;
        row.cancel(0, &self.evaluate(right, budget)?, budget)?;
        while let Some(lead) = row.value.leading_monomial().cloned() {
            let Some(product) = self.product(level, lead, budget)? else {
                break;
            };
            if row.cancel(0, &product, budget)? > 0 {
                row.normalise(budget)?;
            }
        }
        row.normalise(budget)?;
        budget.spend(if row.value.is_zero() {
            0
        } else {
            self.products.len() as u64
        })?;
        self.adjoin(level, row.value)
    }

    /// The product of generators that a monomial of the toric ideal stands for.
    fn evaluate(&self, monomial: &Monomial, budget: &Budget) -> Result<Row, Stop> {
        let mut product = Polynomial::one();
        for (index, exponent) in monomial.powers() {
            let generator = &self.generators[index];
            for _ in 0..exponent / (generator.level * self.width) {
                product = product.times(&generator.polynomial, budget)?;
            }
        }
        Ok(product.into())
    }

    fn product(
        &mut self,
        level: u32,
        lead: Monomial,
        budget: &Budget,
    ) -> Result<Option<Rc<Row>>, Stop> {
        budget.spend(16)?;
        if level == 0 || lead.degree() > level * self.width {
            return Ok((lead.degree() == 0).then(|| Rc::new(Polynomial::one().into())));
        }
        let key = (level, lead);
        if let Some(known) = self.products.get(&key) {
            return Ok(known.clone());
        }
        budget.spend(2 * self.generators.len() as u64)?;
        let mut found = None;
        for index in 0..self.generators.len() {
            let factor = &self.generators[index];
            if factor.level > level || !factor.lead.divides(&key.1) {
                continue;
            }
            let (lower, quotient) = (level - factor.level, key.1.without(&factor.lead));
            if let Some(rest) = self.product(lower, quotient, budget)? {
                let product = rest
                    .value
                    .times(&self.generators[index].polynomial, budget)?;
                self.words += product.words();
                found = Some(Rc::new(product.into()));
                break;
            }
        }
        self.products.insert(key, found.clone());
        check_memory(self.words + 16 * self.products.len() as u64)?;
        Ok(found)
    }
}
