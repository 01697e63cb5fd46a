//! Bézout bounds, from a system's text. They stay valid when a degree is overestimated.

use super::equations::Equations;
use super::{Checked, Fault, check_memory, ensure, position};
use crate::budget::Budget;
use polycert_adapters::{Node, NodeId};
use std::collections::HashMap;

/// Where the degrees come from.
#[derive(Clone, Copy)]
pub enum Degrees {
    /// The text as it stands, which overlooks cancellation.
    Written,
    Expanded,
}

/// The product of the n largest degrees, for n unknowns; `u64::MAX` if it is more.
///
/// Adding generic multiples of the lower equations to the n highest gives a square system, in
/// which isolated solutions stay isolated. It has no more irreducible components than this.
pub fn total(system: &Equations, from: Degrees, budget: &Budget) -> Checked<u64> {
    let mut degrees = degrees(system, from, |_| true, budget)?;
    degrees.sort_unstable_by(|a, b| b.cmp(a));
    degrees.resize(system.unknowns(), 0);
    Ok(degrees.into_iter().fold(1, u64::saturating_mul))
}

/// The bound on a square system's isolated roots for a partition of its variables, counted from 1:
/// the coefficient of ∏ⱼ aⱼ^(size of group j) in ∏ᵢ Σⱼ dᵢⱼ·aⱼ. It saturates as [`total`] does.
pub fn multihomogeneous(
    system: &Equations,
    groups: &[Vec<usize>],
    from: Degrees,
    budget: &Budget,
) -> Checked<u64> {
    let unknowns = system.unknowns();
    let mut owners = vec![None; unknowns];
    for (j, group) in groups.iter().enumerate() {
        for &variable in group {
            let earlier = owners[position(variable, unknowns, "variable")?].replace(j);
            ensure(earlier.is_none(), "the groups overlap")?;
        }
    }
    ensure(
        system.len() == unknowns && !owners.contains(&None) && !groups.iter().any(Vec::is_empty),
        "the system is not square, or the groups do not partition its variables",
    )?;
    check_memory(64 * (unknowns * groups.len()) as u64)?;
    let column = |j| degrees(system, from, |v| owners[v] == Some(j), budget);
    let columns = (0..groups.len()).map(column).collect::<Checked<Vec<_>>>()?;
    // The last equation that can take a place in each group.
    let last: Vec<_> = columns
        .iter()
        .map(|c| c.iter().rposition(|&d| d > 0))
        .collect();
    // For the room left in each group, the weight of the ways to reach it.
    let mut states = HashMap::from([(groups.iter().map(Vec::len).collect::<Vec<_>>(), 1u64)]);
    for i in 0..unknowns {
        let row: Vec<u64> = columns.iter().map(|column| column[i]).collect();
        let mut next: HashMap<Vec<usize>, u64> = HashMap::new();
        for (room, weight) in &states {
            for j in (0..groups.len()).filter(|&j| room[j] > 0 && row[j] > 0) {
                budget.spend(16 + groups.len() as u64)?;
                let mut room = room.clone();
                room[j] -= 1;
                if room
                    .iter()
                    .zip(&last)
                    .all(|(&room, &last)| room == 0 || last > Some(i))
                {
                    let sum = next.entry(room).or_default();
                    *sum = sum.saturating_add(weight.saturating_mul(row[j]));
                }
            }
            check_memory(64 * (next.len() * (groups.len() + 8)) as u64)?;
        }
        states = next;
    }
    Ok(states.into_values().fold(0, u64::saturating_add))
}

/// Each equation's degree in the variables that `counts` accepts.
#[deny(clippy::wildcard_enum_match_arm)]
#[allow(clippy::wildcard_in_or_patterns)]
fn degrees(
    system: &Equations,
    from: Degrees,
    counts: impl Fn(usize) -> bool,
    budget: &Budget,
) -> Checked<Vec<u64>> {
    if let Degrees::Expanded = from {
        let expanded = system.expanded(budget)?;
        budget.spend(expanded.iter().map(|p| 4 * p.terms().count() as u64).sum())?;
        return Ok(expanded.iter().map(|p| p.degree(&counts)).collect());
    }
    let system = &system.system;
    budget.spend((system.nodes().len() + system.equations().len()) as u64)?;
    let mut degrees: Vec<u64> = Vec::new();
    for &node in system.nodes() {
        // Nothing overflows, since the parser limits the total degree.
        let at = |id: NodeId| degrees[id.index()];
        degrees.push(match node {
            Node::Variable(v) => counts(v as usize).into(),
            Node::Mul(a, b) => at(a) + at(b),
            Node::Pow(a, k) => at(a) * u64::from(k),
            Node::Constant(_) | Node::Uncertain(_) | Node::Pi => 0,
            Node::Add(a, b) | Node::Sub(a, b) => at(a).max(at(b)),
            Node::Neg(a) => at(a),
            Node::Div(a, b) if system.degree(b) == 0 => at(a),
            Node::Apply(_, a) if system.degree(a) == 0 => 0,
            Node::Div(..)
            | Node::Apply(..)
            | Node::Parameter(_)
            | Node::Reciprocal(_)
            | Node::Call(..)
            | _ => {
                return Err(Fault::new("the system is not seen to be polynomial"));
            }
        });
    }
    Ok(system
        .equations()
        .iter()
        .map(|id| degrees[id.index()])
        .collect())
}
