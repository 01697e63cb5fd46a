//! Expanded polynomials with exact coefficients.

use super::number::Exact;
use super::{Checked, Fault, check_memory, position};
use crate::budget::{Budget, Stop};
use crate::certificate::Term;
use polycert_adapters::{Node, NodeId, System};
use std::collections::BTreeMap;

/// The memory of a term apart from its digits and its variables.
const TERM_BITS: u64 = 1500;

/// Variables, from 0 and ascending, with their positive exponents.
pub type Monomial = Vec<(usize, u64)>;

#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    /// No coefficient is zero.
    terms: BTreeMap<Monomial, Exact>,
    /// About the memory held.
    bits: u64,
}

/// Sorts the powers, and joins those of one variable.
fn monomial(mut powers: Monomial) -> Checked<Monomial> {
    const MAX_EXPONENT: u64 = 1 << 32;
    powers.retain(|power| power.1 > 0);
    powers.sort_unstable();
    powers.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        kept.1 = kept.1.saturating_add(if same { later.1 } else { 0 });
        same
    });
    match powers.iter().all(|power| power.1 < MAX_EXPONENT) {
        true => Ok(powers),
        false => Err(Stop::OutOfBudget.into()),
    }
}

impl Polynomial {
    pub fn term(powers: Monomial, coefficient: Exact, budget: &Budget) -> Checked<Self> {
        let mut single = Self::default();
        single.add_term(powers, coefficient, budget)?;
        Ok(single)
    }

    pub fn parse(terms: &[Term], unknowns: usize, budget: &Budget) -> Checked<Self> {
        let mut sum = Self::default();
        for (coefficient, powers) in terms {
            let power = |&(v, e): &(usize, u32)| Ok((position(v, unknowns, "variable")?, e.into()));
            let powers = monomial(powers.iter().map(power).collect::<Checked<_>>()?)?;
            sum.add_term(powers, Exact::parse(coefficient, budget)?, budget)?;
        }
        Ok(sum)
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &Exact)> {
        self.terms.iter()
    }

    pub fn bits(&self) -> u64 {
        self.bits
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The degree in the variables that `counts` accepts.
    pub fn degree(&self, counts: impl Fn(usize) -> bool) -> u64 {
        let degree = |m: &Monomial| m.iter().filter(|p| counts(p.0)).map(|p| p.1).sum();
        self.terms.keys().map(degree).max().unwrap_or(0)
    }

    fn add_term(&mut self, powers: Monomial, mut value: Exact, budget: &Budget) -> Checked {
        budget.spend(20 + 4 * powers.len() as u64)?;
        let overhead = TERM_BITS + 128 * powers.len() as u64;
        if let Some(old) = self.terms.remove(&powers) {
            self.bits -= overhead + old.bits();
            value = value.add(&old, budget)?;
        }
        if !value.is_zero() {
            self.bits += overhead + value.bits();
            self.terms.insert(powers, value);
        }
        check_memory(self.bits)
    }

    pub fn plus(self, other: Self, budget: &Budget) -> Checked<Self> {
        let (mut long, short) = match self.terms.len() < other.terms.len() {
            true => (other, self),
            false => (self, other),
        };
        for (powers, value) in short.terms {
            long.add_term(powers, value, budget)?;
        }
        Ok(long)
    }

    pub fn negated(self, budget: &Budget) -> Checked<Self> {
        self.times(
            &Self::term(Vec::new(), Exact::ONE.negated(), budget)?,
            budget,
        )
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Checked<Self> {
        let mut product = Self::default();
        for (left, a) in &self.terms {
            for (right, b) in &other.terms {
                let powers = monomial([&left[..], right].concat())?;
                product.add_term(powers, a.mul(b, budget)?, budget)?;
            }
        }
        Ok(product)
    }

    pub fn pow(&self, power: u32, budget: &Budget) -> Checked<Self> {
        let mut result = Self::term(Vec::new(), Exact::ONE, budget)?;
        for bit in (0..u32::BITS - power.leading_zeros()).rev() {
            result = result.times(&result, budget)?;
            if (power >> bit) & 1 == 1 {
                result = result.times(self, budget)?;
            }
        }
        Ok(result)
    }

    pub fn at(&self, point: &[Exact], budget: &Budget) -> Checked<Exact> {
        self.terms().try_fold(Exact::ZERO, |sum, (powers, value)| {
            let term = powers.iter().try_fold(value.clone(), |term, &(v, e)| {
                term.mul(&point[v].pow(e, budget)?, budget)
            })?;
            sum.add(&term, budget)
        })
    }

    /// Whether this is a multiple of a real polynomial: each c·conj(first coefficient) is real.
    pub fn is_real_multiple(&self, budget: &Budget) -> Checked<bool> {
        let first = self
            .terms
            .values()
            .next()
            .map_or(Exact::ONE, Exact::conjugate);
        (self.terms.values()).try_fold(true, |real, c| {
            Ok(real && c.mul(&first, budget)?.im.is_zero())
        })
    }
}

/// A system's equations, multiplied out.
pub fn expand(system: &System, budget: &Budget) -> Checked<Vec<Polynomial>> {
    let mut store = Store {
        values: Vec::new(),
        uses: vec![0; system.nodes().len()],
        bits: 0,
        budget,
    };
    let operands = system.nodes().iter().flat_map(|node| node.operands());
    for id in operands.chain(system.equations().iter().copied()) {
        store.uses[id.index()] += 1;
    }
    for &node in system.nodes() {
        let value = match node {
            Node::Constant(i) => {
                let value = Exact::constant(&system.constants()[i as usize]);
                Polynomial::term(Vec::new(), value, budget)
            }
            Node::Variable(i) => Polynomial::term(vec![(i as usize, 1)], Exact::ONE, budget),
            Node::Add(a, b) => store.take(a)?.plus(store.take(b)?, budget),
            Node::Sub(a, b) => store.take(a)?.plus(store.take(b)?.negated(budget)?, budget),
            Node::Mul(a, b) => store.take(a)?.times(&store.take(b)?, budget),
            Node::Div(a, b) => store
                .take(a)?
                .times(&inverse(&store.take(b)?, budget)?, budget),
            Node::Neg(a) => store.take(a)?.negated(budget),
            Node::Pow(a, k) => store.take(a)?.pow(k, budget),
            _ => Err(Fault::new("exact algebra needs rational coefficients")),
        }?;
        store.bits += value.bits;
        check_memory(store.bits)?;
        store.values.push(value);
    }
    let equation = |&id: &NodeId| {
        let value = store.take(id)?;
        store.bits += value.bits;
        check_memory(store.bits).map(|()| value)
    };
    system.equations().iter().map(equation).collect()
}

/// The inverse of a polynomial that holds no variable.
fn inverse(divisor: &Polynomial, budget: &Budget) -> Checked<Polynomial> {
    let z = divisor.terms.get(&Vec::new());
    let z = z.ok_or_else(|| Fault::new("a system divides by zero"))?;
    budget.spend(super::product_cost(z.bits(), z.bits()))?;
    let value = Exact {
        re: &z.re * &z.denominator,
        im: -&z.im * &z.denominator,
        denominator: &z.re * &z.re + &z.im * &z.im,
    };
    Polynomial::term(Vec::new(), value, budget)
}

/// The values of a program's nodes, each kept until its last use.
struct Store<'a> {
    values: Vec<Polynomial>,
    uses: Vec<usize>,
    bits: u64,
    budget: &'a Budget<'a>,
}

impl Store<'_> {
    fn take(&mut self, id: NodeId) -> Checked<Polynomial> {
        let (value, uses) = (&mut self.values[id.index()], &mut self.uses[id.index()]);
        *uses -= 1;
        if *uses > 0 {
            self.budget.spend(value.bits / 128)?;
            return Ok(value.clone());
        }
        self.bits -= value.bits;
        Ok(std::mem::take(value))
    }
}
