//! Numbers the distinct points, so that a linear form takes one product at each of them.

use super::integer::Integer;
use crate::Monomial;
use crate::budget::{Budget, Stop};
use crate::polynomial::check_memory;
use std::collections::HashMap;

/// An earlier monomial times a power of one more variable.
struct Extension {
    parent: u32,
    variable: u32,
    exponent: u32,
}

/// Monomial 0 is the origin, and monomial k + 1 is made by extension k.
pub(super) struct Monomials {
    numbers: HashMap<Monomial, u32>,
    extensions: Vec<Extension>,
    /// The variables and exponents of each monomial.
    powers: Vec<Box<[(u32, u32)]>>,
    words: u64,
}

impl Monomials {
    pub fn new() -> Self {
        Self {
            numbers: HashMap::from([(Monomial::default(), 0)]),
            extensions: Vec::new(),
            powers: vec![Box::default()],
            words: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.powers.len()
    }

    /// The number of a monomial, which is added if it is new.
    pub fn number(&mut self, monomial: &Monomial, budget: &Budget) -> Result<u32, Stop> {
        let size = monomial.powers().len() as u64;
        let lookup = 10 + size;
        budget.spend(lookup)?;
        if let Some(&known) = self.numbers.get(monomial) {
            return Ok(known);
        }
        for power in monomial.powers() {
            budget.spend(lookup)?;
            let rest = Monomial::from_powers(monomial.powers().filter(|&p| p != power));
            if let Some(&parent) = self.numbers.get(&rest) {
                return self.add(monomial.clone(), parent, power);
            }
        }
        let mut number = 0;
        for (index, power) in monomial.powers().enumerate() {
            budget.spend(2 * lookup)?;
            let prefix = Monomial::from_powers(monomial.powers().take(index + 1));
            number = match self.numbers.get(&prefix) {
                Some(&known) => known,
                None => self.add(prefix, number, power)?,
            };
        }
        Ok(number)
    }

    fn add(&mut self, monomial: Monomial, parent: u32, power: (usize, u32)) -> Result<u32, Stop> {
        self.words += 16 + 2 * monomial.powers().len() as u64;
        check_memory(self.words)?;
        let number = self.count() as u32;
        self.extensions.push(Extension {
            parent,
            variable: power.0 as u32,
            exponent: power.1,
        });
        let powers = monomial.powers().map(|(v, e)| (v as u32, e));
        self.powers.push(powers.collect());
        self.numbers.insert(monomial, number);
        Ok(number)
    }

    pub fn powers(&self, number: u32) -> &[(u32, u32)] {
        &self.powers[number as usize]
    }

    /// The value of a linear form at one monomial's exponents.
    pub fn value<T: Integer>(&self, form: &[T], number: u32) -> T {
        let powers = self.powers(number).iter();
        powers.fold(T::zero(), |sum, &(v, e)| sum + form[v as usize] * T::of(e))
    }

    /// Its values at as many of the first monomials as `values` has room for.
    pub fn values<T: Integer>(&self, form: &[T], values: &mut [T]) {
        values[0] = T::zero();
        for (number, step) in (1..values.len()).zip(&self.extensions) {
            values[number] =
                values[step.parent as usize] + form[step.variable as usize] * T::of(step.exponent);
        }
    }
}
