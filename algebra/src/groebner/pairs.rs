//! The critical pairs of a growing basis, pruned by the criteria of Gebauer and Möller.

use super::table::{Id, Table};
use super::trace::Multiple;
use crate::budget::{Budget, Stop};
use crate::polynomial::{check_degree, check_memory};

/// An element of the basis. It acts as if homogenised by a last variable h, and then multiplied
/// by h^`surplus`: so it is used only in matrices of that much more than its degree.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub element: u32,
    pub lead: Id,
    pub surplus: u32,
}

impl Member {
    /// Whether its leading monomial divides `monomial`·h^`surplus`.
    pub fn divides(self, monomial: Id, surplus: u32, table: &Table) -> bool {
        self.surplus <= surplus && table.divides(self.lead, monomial)
    }

    pub fn multiple(self, lead: Id) -> Multiple {
        let element = self.element;
        Multiple { element, lead }
    }

    fn degree(self, table: &Table) -> u32 {
        table.degree(self.lead) + self.surplus
    }

    fn lcm_degree(self, other: Self, table: &Table) -> u32 {
        table.lcm_degree(self.lead, other.lead) + self.surplus.max(other.surplus)
    }
}

struct Pair {
    members: [Member; 2],
    lcm: Id,
    /// That of `lcm` with its power of h.
    degree: u32,
}

#[derive(Default)]
pub(super) struct Pairs {
    /// The members whose leading monomial no other's divides, the oldest first.
    pub minimal: Vec<Member>,
    queue: Vec<Pair>,
}

impl Pairs {
    pub fn lowest_degree(&self) -> Option<u32> {
        self.queue.iter().map(|pair| pair.degree).min()
    }

    /// Removes the pairs of this degree, and returns both halves of their S-polynomials.
    pub fn take(&mut self, degree: u32) -> Vec<Multiple> {
        let taken = self.queue.extract_if(.., |pair| pair.degree == degree);
        let halves = |pair: Pair| pair.members.map(|member| member.multiple(pair.lcm));
        taken.flat_map(halves).collect()
    }

    /// Adds a member, whose leading monomial no earlier one's divides.
    pub fn insert(&mut self, new: Member, table: &mut Table, budget: &Budget) -> Result<(), Stop> {
        budget.spend(self.queue.len() as u64 / 3 + table.cost(4 * self.minimal.len()))?;
        // A pair (a, b) follows from (a, new) and (new, b) when both have a smaller lcm.
        self.queue.retain(|pair| {
            let [a, b] = pair.members;
            let same = |old: Member| old.lcm_degree(new, table) == pair.degree;
            !new.divides(pair.lcm, a.surplus.max(b.surplus), table) || same(a) || same(b)
        });
        self.queue_new_pairs(new, table, budget)?;
        (self.minimal).retain(|old| !new.divides(old.lead, old.surplus, table));
        self.minimal.push(new);
        check_memory(4 * self.queue.len() as u64)
    }

    /// Of the new member's pairs, one for each minimal lcm is needed,
    /// and none for an lcm that coprime leading monomials attain.
    fn queue_new_pairs(
        &mut self,
        new: Member,
        table: &mut Table,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let candidate = |&old: &Member| {
            let degree = old.lcm_degree(new, table);
            (degree, degree < old.degree(table) + new.degree(table), old)
        };
        let mut candidates: Vec<_> = self.minimal.iter().map(candidate).collect();
        // A divisor sorts before its multiples.
        candidates.sort_by_key(|&(degree, needed, _)| (degree, needed));
        // Each kept lcm, as its surplus and the powers in which it exceeds the new member.
        let mut kept: Vec<(u32, Vec<(usize, u32)>)> = Vec::new();
        for (degree, needed, old) in candidates {
            budget.spend(1 + kept.len() as u64 / 8)?;
            let (surplus, exponents) = (old.surplus.max(new.surplus), table.exponents(old.lead));
            let reached = |&(variable, exponent): &(usize, u32)| exponents[variable] >= exponent;
            if (kept.iter()).any(|(least, powers)| *least <= surplus && powers.iter().all(reached))
            {
                continue;
            }
            let ours = table.exponents(new.lead);
            let powers = exponents.iter().copied().enumerate();
            kept.push((surplus, powers.filter(|&(v, e)| e > ours[v]).collect()));
            budget.spend(table.cost(8))?;
            if needed {
                check_degree(degree.into())?;
                self.queue.push(Pair {
                    members: [old, new],
                    lcm: table.lcm(old.lead, new.lead)?,
                    degree,
                });
            }
        }
        Ok(())
    }
}
