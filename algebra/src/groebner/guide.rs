//! What a basis modulo a prime proves over Q(i), and how.
//!
//! Let O be the Gaussian rationals that have a residue in the field k, a discrete valuation ring,
//! and let A = O\[x\]/⟨f⟩. The degree is the dimension of A ⊗ Q(i), and the expected count is that
//! of A ⊗ k.

use super::countable;
use super::replay::{Goal, replay};
use super::trace::{Trace, Zeros};
use crate::budget::{Budget, Stop};
use crate::{Monomial, Polynomial, Unknown};
use polycert_adapters::System;

/// A system's Gröbner basis modulo a prime, which guides the exact work.
///
/// A proof that finds the prime unlucky moves on to another, so [`Self::expected`] may change.
/// A guide remains usable after running out of budget.
pub struct Guide {
    /// None is zero.
    generators: Vec<Polynomial>,
    trace: Trace,
    expected: Option<u64>,
    /// Whether `expected` is proved to be an upper bound.
    is_upper_bound: bool,
    /// The generators have so many roots for each solution, one for each value of the radicals.
    /// Only the results of the public methods are divided by it.
    embeddings: u64,
}

impl Guide {
    /// A system with quotients is counted off its poles.
    pub fn of(system: &System, budget: &Budget) -> Result<Self, Unknown> {
        let system = &*crate::without_quotients(system, System::off_poles)?;
        let ([equations], variables, embeddings) = countable([system], budget)?;
        Ok(Self {
            embeddings,
            ..Self::new(
                slack_first(equations, variables, budget)?,
                variables,
                budget,
            )?
        })
    }

    pub(super) fn new(
        mut generators: Vec<Polynomial>,
        variables: usize,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        generators.retain(|generator| !generator.is_zero());
        let trace = Trace::new(&generators, variables, u32::MAX, Zeros::Forget, budget)?;
        Ok(Self {
            expected: trace.standard_monomials(budget)?,
            is_upper_bound: false,
            embeddings: 1,
            generators,
            trace,
        })
    }

    /// The solutions modulo the prime, with multiplicity; `None` if they are infinitely many.
    /// This is very likely the degree, but is not proved to be.
    pub fn expected(&self) -> Option<u64> {
        self.each(self.expected)
    }

    /// The share of each embedding in a count. The true shares are equal and whole, so rounding
    /// down keeps a bound from either side.
    fn each(&self, count: Option<u64>) -> Option<u64> {
        count.map(|count| count / self.embeddings)
    }

    /// A proved lower bound on the isolated solutions with multiplicity, at no cost. It is the
    /// expected count if that is finite and the system is square, and otherwise 0.
    ///
    /// At a root modulo the prime, O\[x\] is regular of dimension n + 1, so the n equations and the
    /// prime form a regular sequence. The completion of A there is therefore a free module of
    /// finite rank over that of O: the root lifts to isolated roots of the same total multiplicity.
    pub fn lower_bound(&self) -> u64 {
        self.lifted_roots() / self.embeddings
    }

    fn lifted_roots(&self) -> u64 {
        let is_square = self.generators.len() == self.trace.table.variables();
        self.expected.filter(|_| is_square).unwrap_or(0)
    }

    /// A proved upper bound on the solutions with multiplicity, which are therefore finitely many.
    /// It equals [`Self::expected`] afterwards, so `None` proves nothing.
    pub fn upper_bound(&mut self, budget: &Budget) -> Result<Option<u64>, Unknown> {
        let most = self.proved_upper_bound(budget)?;
        Ok(self.each(most))
    }

    /// The number of solutions with multiplicity; `None` if there are infinitely many. Proved.
    pub fn degree(&mut self, budget: &Budget) -> Result<Option<u64>, Unknown> {
        let degree = self.proved_degree(0, budget)?;
        Ok(self.each(degree))
    }

    /// For each variable, some element's leading monomial is a power of it. Suppose that the lifts
    /// of these have no higher degree than they have. The elements' highest forms span all forms of
    /// each large degree over k, so by Nakayama's lemma those of the lifts do so over O. Then A is
    /// a finitely generated O-module, and its rank is at most the dimension of A ⊗ k.
    fn proved_upper_bound(&mut self, budget: &Budget) -> Result<Option<u64>, Stop> {
        while self.expected.is_some() && !self.is_upper_bound {
            let powers = first_powers(&self.trace, budget)?;
            match powers.map(|goals| replay(&mut self.trace, &self.generators, &goals, budget)) {
                Some(Ok(Some(_))) => self.is_upper_bound = true,
                Some(Err(stop)) => return Err(stop),
                _ => self.change_prime(budget)?,
            }
        }
        Ok(self.expected)
    }

    /// The degree, which is known to be `at_least` so much. Bounds that meet spare a whole basis.
    pub(super) fn proved_degree(
        &mut self,
        mut at_least: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Stop> {
        loop {
            at_least = at_least.max(self.lifted_roots());
            if self.expected == Some(at_least) {
                if self.proved_upper_bound(budget)? == Some(at_least) {
                    return Ok(self.expected);
                }
            } else if let Some(exact) = self.exact_basis(budget)? {
                return exact.standard_monomials(budget);
            } else {
                self.change_prime(budget)?;
            }
        }
    }

    /// A trace whose leading monomials are those of a Gröbner basis over Q(i), unless a prime is
    /// unlucky.
    ///
    /// The lifts of the basis lie in the ideal. F4 runs again on them and the generators, which is
    /// short if they are a basis already. That run is replayed whole, with its zeros, which makes
    /// it a run of F4 over Q(i).
    fn exact_basis(&mut self, budget: &Budget) -> Result<Option<Trace>, Stop> {
        let whole = |element| Goal { element, floor: 0 };
        let goals: Vec<_> = self.trace.basis.iter().copied().map(whole).collect();
        let Some(mut lifts) = replay(&mut self.trace, &self.generators, &goals, budget)? else {
            return Ok(None);
        };
        lifts.extend_from_slice(&self.generators);
        let mut check = self.next_trace(&lifts, Zeros::Record, budget)?;
        let goals: Vec<_> = (0..check.elements.len()).map(whole).collect();
        Ok(replay(&mut check, &lifts, &goals, budget)?.map(|_| check))
    }

    fn change_prime(&mut self, budget: &Budget) -> Result<(), Stop> {
        let trace = self.next_trace(&self.generators, Zeros::Forget, budget)?;
        self.expected = trace.standard_monomials(budget)?;
        (self.trace, self.is_upper_bound) = (trace, false);
        Ok(())
    }

    /// A trace modulo the next prime.
    fn next_trace(
        &self,
        generators: &[Polynomial],
        zeros: Zeros,
        budget: &Budget,
    ) -> Result<Trace, Stop> {
        let Trace { field, table, .. } = &self.trace;
        Trace::new(generators, table.variables(), field.prime, zeros, budget)
    }
}

/// Renumbers the variables, which changes no count, so that those in no term above degree 1 lead.
/// Linear equations are then solved for these, and keep their coefficients out of the highest forms.
fn slack_first(
    equations: Vec<Polynomial>,
    variables: usize,
    budget: &Budget,
) -> Result<Vec<Polynomial>, Stop> {
    let mut is_nonlinear = vec![false; variables];
    for (monomial, _) in equations.iter().flat_map(Polynomial::terms) {
        for (variable, _) in monomial.powers() {
            is_nonlinear[variable] |= monomial.degree() > 1;
        }
    }
    if is_nonlinear.is_sorted() || equations.iter().all(|equation| equation.degree() != 1) {
        return Ok(equations);
    }
    budget.spend(equations.iter().map(Polynomial::words).sum())?;
    let mut order = Vec::from_iter(0..variables);
    order.sort_by_key(|&variable| is_nonlinear[variable]);
    let mut place = vec![0; variables];
    (order.iter().enumerate()).for_each(|(new, &old)| place[old] = new);
    // The variables of one term are all of one kind, so they still ascend.
    let moved = |monomial: &Monomial| {
        Monomial::from_powers(monomial.powers().map(|(old, power)| (place[old], power)))
    };
    let renumbered = |equation: &Polynomial| {
        Polynomial::from_terms(
            equation
                .terms()
                .map(|(m, c)| (moved(m), c.clone()))
                .collect(),
        )
    };
    Ok(equations.iter().map(renumbered).collect())
}

/// For each variable, the first element whose leading monomial is a power of it, if all have one.
/// Only the degrees above that power are wanted.
fn first_powers(trace: &Trace, budget: &Budget) -> Result<Option<Vec<Goal>>, Stop> {
    let table = &trace.table;
    budget.spend(table.cost(trace.elements.len()))?;
    let mut goals = vec![None; table.variables()];
    for (element, lead) in trace.elements.iter().map(|e| e.monomials[0]).enumerate() {
        for (goal, &exponent) in goals.iter_mut().zip(table.exponents(lead)) {
            if exponent == table.degree(lead) {
                let floor = exponent + 1;
                goal.get_or_insert(Goal { element, floor });
            }
        }
    }
    Ok(goals.into_iter().collect())
}
