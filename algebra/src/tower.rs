//! Exact algebra with radicals as further variables, and what it says of the values that are meant.
//!
//! Each radical has one equation, which holds at the values that the text means. So an identity
//! modulo those equations is true of these values, and so is the absence of a point.
//!
//! A point or a count may belong to other values, such as √2·√3 = −√6. But if each equation is
//! irreducible over the field of Q(i) and the earlier radicals, then their common roots are simple,
//! and automorphisms of C over Q(i) take each to every other. These keep dimensions and multiplicities,
//! so whatever happens at one root happens at all of them. [`Tower::embeddings`] proves that.

use super::expansion::expand_together;
use super::groebner::field::Field;
use super::radicals::{Radicals, may_have_radicals};
use super::rational_roots::{self, Root};
use super::{Expanded, Halt, Polynomial, Unknown, expand};
use crate::budget::{Budget, Stop};
use polycert_adapters::{Node, System};

/// Each suitable prime shows about every other irreducible equation to be so.
const TRIALS: usize = 40;

/// The equations of some radicals, which are the last variables. There may be none.
#[derive(Clone, Debug, Default)]
pub struct Tower {
    /// The variable of the first radical.
    pub first: usize,
    /// For each radical s, a polynomial A·sᵈ + B, where A and B hold only earlier radicals.
    pub relations: Vec<Polynomial>,
    /// Each d.
    degrees: Vec<u32>,
}

/// Expands systems in the same unknowns. The variables are those, then the parameters, matched by
/// name, and then the radicals.
pub(super) fn adjoin<const N: usize>(
    systems: [&System; N],
    budget: &Budget,
) -> Result<([Vec<Expanded>; N], Tower), Unknown> {
    let transcendental = |halt| match halt {
        Halt::Irrational => Unknown::Transcendental,
        halt => halt.into(),
    };
    if !systems.iter().any(|system| may_have_radicals(system)) {
        let parameters: usize = systems.iter().map(|s| s.parameters().len()).sum();
        let tower = Tower {
            first: systems[0].variables().len() + parameters,
            ..Tower::default()
        };
        // Without π, what is not rational is a division by a parameter.
        let has_pi = || systems.iter().any(|s| s.nodes().contains(&Node::Pi));
        return match expand_together(systems, budget) {
            Ok(equations) => Ok((equations, tower)),
            Err(halt) if has_pi() => Err(transcendental(halt)),
            Err(halt) => Err(halt.into()),
        };
    }
    budget.spend(systems.iter().map(|s| 200 * s.nodes().len() as u64).sum())?;
    let radicals = Radicals::together(&systems).map_err(transcendental)?;
    let (equations, tower) = Tower::of(&radicals, budget)?;
    let mut equations = equations.into_iter();
    let own = |system: &System| equations.by_ref().take(system.equations().len()).collect();
    Ok((systems.map(own), tower))
}

impl Tower {
    /// Returns the other equations too, expanded. A root of a rational gets its equation of least
    /// degree, given the earlier such roots. Any other constant keeps the one that defines it.
    pub fn of(radicals: &Radicals, budget: &Budget) -> Result<(Vec<Expanded>, Self), Halt> {
        let mut equations = expand(&radicals.system, budget)?;
        let defining = equations.split_off(equations.len() - radicals.orders.len());
        let mut tower = Self {
            first: radicals.values.variables().len(),
            relations: defining.into_iter().map(|e| e.numerator).collect(),
            degrees: radicals.orders.clone(),
        };
        let each = radicals.rational_bases.iter().zip(&radicals.orders);
        let roots = (tower.first..).zip(each);
        let roots = Vec::from_iter(roots.filter_map(|(variable, (rational, &order))| {
            let (base, power) = rational.as_ref()?;
            Some(Root {
                variable,
                base,
                power: *power,
                order,
            })
        }));
        for (root, least) in roots.iter().zip(rational_roots::equations(&roots, budget)?) {
            let level = root.variable - tower.first;
            (tower.degrees[level], tower.relations[level]) = least;
        }
        Ok((equations, tower))
    }

    /// How many variables there are, with the radicals.
    pub fn variables(&self) -> usize {
        self.first + self.relations.len()
    }

    /// The degree over Q(i), if the equations are proved to define a field.
    ///
    /// By induction the earlier radicals generate a field K. By Capelli's theorem sᵈ − c is
    /// irreducible over it unless c is an ℓ-th power for a prime ℓ that divides d; the exception
    /// −4·y⁴ is a square, since K holds i. A simple root of the earlier equations modulo a prime p
    /// lifts by Hensel's lemma, which embeds K in the p-adic numbers. If A and B are units there, and
    /// c = −B/A is no ℓ-th power modulo p, then it is none in K.
    pub fn embeddings(&self, budget: &Budget) -> Result<u64, Unknown> {
        let mut product = 1u64;
        for (level, &degree) in self.degrees.iter().enumerate() {
            // A linear equation needs only an A that is not 0.
            let orders = (1..=degree).filter(|&l| degree % l == 0 && (degree == 1 || is_prime(l)));
            for order in orders {
                if !self.is_no_power(level, order, budget)? {
                    return Err(Unknown::RelatedRadicals);
                }
            }
            product = (product.checked_mul(degree.into())).ok_or(Stop::OutOfBudget)?;
        }
        Ok(product)
    }

    /// Whether a prime shows that this level's c is defined, and has no root of this order unless
    /// that is 1.
    fn is_no_power(&self, level: usize, order: u32, budget: &Budget) -> Result<bool, Stop> {
        let mut trials = 0;
        // These primes divide no degree, so a root that is not 0 is simple.
        for candidate in (257..1 << 31).step_by(4) {
            budget.spend(4 + u64::from(u32::isqrt(candidate)))?;
            if (candidate - 1) % order != 0 || !is_prime(candidate) {
                continue;
            }
            let field = Field::new(candidate);
            let Some(point) = self.root(level, field, budget)? else {
                continue;
            };
            let value = self.radicand(&point, field, budget)?;
            if value.is_some_and(|c| order == 1 || !field.is_power(c, order)) {
                return Ok(true);
            }
            trials += 1;
            if trials == TRIALS {
                return Ok(false);
            }
        }
        Err(Stop::OutOfBudget)
    }

    /// A simple root of so many of the equations in a prime field, if one is found.
    fn root(&self, levels: usize, field: Field, budget: &Budget) -> Result<Option<Vec<u32>>, Stop> {
        let mut point = Vec::new();
        for &degree in &self.degrees[..levels] {
            let root = match self.radicand(&point, field, budget)? {
                Some(c) if degree == 1 => Some(c),
                Some(c) if field.is_power(c, degree) => {
                    budget.spend(u64::from(field.prime) * u64::from(degree.ilog2()))?;
                    (1..field.prime).find(|&s| field.power(s, degree) == c)
                }
                _ => None,
            };
            let Some(root) = root else { return Ok(None) };
            point.push(root);
        }
        Ok(Some(point))
    }

    /// −B/A for the equation that follows the point's radicals, unless A or B vanishes there.
    fn radicand(&self, point: &[u32], field: Field, budget: &Budget) -> Result<Option<u32>, Stop> {
        let (relation, own) = (&self.relations[point.len()], self.first + point.len());
        budget.spend(100 + relation.words())?;
        let (mut a, mut b) = (0, 0);
        for (monomial, coefficient) in relation.terms() {
            let earlier = monomial.powers().filter(|power| power.0 != own);
            let term = earlier.fold(field.residue(coefficient), |term, (variable, exponent)| {
                field.times(term, field.power(point[variable - self.first], exponent))
            });
            let has_own = monomial.powers().any(|power| power.0 == own);
            let sum = if has_own { &mut a } else { &mut b };
            *sum = field.reduced(u64::from(*sum) + u64::from(term));
        }
        Ok((a != 0 && b != 0).then(|| field.times(field.prime - b, field.inverse(a))))
    }
}

fn is_prime(number: u32) -> bool {
    number > 1 && (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor))
}
