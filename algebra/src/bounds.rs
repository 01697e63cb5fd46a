//! Bézout bounds on the number of isolated solutions in affine space, with multiplicity.
//!
//! A bound stays valid when a degree is overestimated, so the program's formal degrees will do.

use super::polynomial::check_memory;
use super::{Halt, Monomial, Polynomial, numerators};
use crate::budget::Budget;
use dashu_int::UBig;
use polycert_adapters::{Function, Node, NodeId, System};
use std::collections::HashMap;

/// The Bézout number from formal degrees: the product of the n largest, for n unknowns.
pub fn bezout(system: &System, budget: &Budget) -> Result<UBig, Halt> {
    let unknowns = system.variables().len();
    let ranges = formal_degrees(system, &Vec::from_iter(0..unknowns), budget)?;
    let degrees = ranges.into_iter().map(|(_, high)| high);
    Ok(largest_product(degrees.collect(), unknowns))
}

/// The Bézout number from the true degrees in the first `unknowns` variables.
pub fn bezout_expanded(equations: &[Polynomial], unknowns: usize) -> UBig {
    let degrees = equations.iter().map(|p| p.degree_below(unknowns));
    largest_product(degrees.collect(), unknowns)
}

/// Isolated solutions stay isolated in the square system that adds generic multiples of the
/// lower equations to the n highest. With fewer than n equations no solution is isolated.
fn largest_product(mut degrees: Vec<u32>, unknowns: usize) -> UBig {
    degrees.sort_unstable_by(|a, b| b.cmp(a));
    degrees.resize(unknowns, 0);
    degrees.into_iter().map(UBig::from).product()
}

/// The multihomogeneous Bézout number from formal degrees, each group being an affine space.
/// `None` unless the system is square and `groups` partitions its variables.
pub fn multihomogeneous(
    system: &System,
    groups: &[Vec<usize>],
    budget: &Budget,
) -> Result<Option<UBig>, Halt> {
    let unknowns = system.variables().len();
    if system.equations().len() != unknowns || !is_partition(groups, unknowns) {
        return Ok(None);
    }
    let highest = |group: &[usize]| {
        let ranges = formal_degrees(system, group, budget)?;
        Ok(ranges.into_iter().map(|(_, high)| high).collect())
    };
    count_assignments(groups, highest, budget).map(Some)
}

/// As [`multihomogeneous`], from the true degrees of as many polynomials as unknowns.
pub fn multihomogeneous_expanded(
    equations: &[Polynomial],
    groups: &[Vec<usize>],
    budget: &Budget,
) -> Result<Option<UBig>, Halt> {
    if !is_partition(groups, equations.len()) {
        return Ok(None);
    }
    let highest = |group: &[usize]| {
        budget.spend(equations.iter().map(|p| p.words() / 8 + 1).sum())?;
        let member = membership(group, equations.len());
        let degree = |p: &Polynomial| p.terms().map(|(m, _)| degree_in(m, &member)).max();
        Ok(equations.iter().map(|p| degree(p).unwrap_or(0)).collect())
    };
    count_assignments(groups, highest, budget).map(Some)
}

/// Whether every equation is homogeneous in the variables of `group`.
pub fn is_homogeneous(system: &System, group: &[usize], budget: &Budget) -> Result<bool, Halt> {
    let ranges = formal_degrees(system, group, budget)?;
    if ranges.iter().all(|(low, high)| low == high) {
        return Ok(true);
    }
    let member = membership(group, system.variables().len());
    Ok(numerators(system, budget)?.iter().all(|p| {
        let mut degrees = p.terms().map(|(m, _)| degree_in(m, &member));
        let first = degrees.next();
        degrees.all(|degree| Some(degree) == first)
    }))
}

/// How many equations are seen, as written, to vanish wherever they have a value and all the
/// variables of `group` are 0.
pub fn vanishing_on(system: &System, group: &[usize], budget: &Budget) -> Result<usize, Halt> {
    budget.spend((system.nodes().len() + system.variables().len()) as u64)?;
    let member = membership(group, system.variables().len());
    let mut vanishes: Vec<bool> = Vec::with_capacity(system.nodes().len());
    for &node in system.nodes() {
        let at = |id: NodeId| vanishes[id.index()];
        vanishes.push(match node {
            Node::Variable(i) => member[i as usize],
            Node::Add(a, b) | Node::Sub(a, b) => at(a) && at(b),
            Node::Mul(a, b) => at(a) || at(b),
            Node::Neg(a) | Node::Pow(a, _) | Node::Div(a, _) => at(a),
            Node::Call(Function::Sin | Function::Sinh | Function::Tanh, a) => at(a),
            Node::Call(Function::Asin | Function::Atan | Function::Asinh, a) => at(a),
            _ => false,
        });
    }
    let equations = system.equations().iter();
    Ok(equations.filter(|id| vanishes[id.index()]).count())
}

fn is_partition(groups: &[Vec<usize>], unknowns: usize) -> bool {
    let mut variables = groups.concat();
    variables.sort_unstable();
    variables.into_iter().eq(0..unknowns)
}

fn membership(group: &[usize], unknowns: usize) -> Vec<bool> {
    let mut member = vec![false; unknowns];
    for &variable in group.iter().filter(|&&v| v < unknowns) {
        member[variable] = true;
    }
    member
}

fn degree_in(monomial: &Monomial, member: &[bool]) -> u32 {
    let inside = monomial.powers().filter(|p| member.get(p.0) == Some(&true));
    inside.map(|(_, exponent)| exponent).sum()
}

/// For each equation, bounds from below and above on its terms' degrees in `group`.
/// Nothing overflows, since the model limits the total degree.
#[deny(clippy::wildcard_enum_match_arm)]
#[allow(clippy::wildcard_in_or_patterns)]
fn formal_degrees(
    system: &System,
    group: &[usize],
    budget: &Budget,
) -> Result<Vec<(u32, u32)>, Halt> {
    budget.spend((system.nodes().len() + system.variables().len()) as u64)?;
    let member = membership(group, system.variables().len());
    let mut ranges: Vec<(u32, u32)> = Vec::with_capacity(system.nodes().len());
    for &node in system.nodes() {
        let at = |id: NodeId| ranges[id.index()];
        ranges.push(match node {
            Node::Variable(i) if member[i as usize] => (1, 1),
            Node::Variable(_) | Node::Constant(_) | Node::Parameter(_) | Node::Pi => (0, 0),
            Node::Uncertain(_) => (0, 0),
            Node::Add(a, b) | Node::Sub(a, b) => (at(a).0.min(at(b).0), at(a).1.max(at(b).1)),
            Node::Mul(a, b) => (at(a).0 + at(b).0, at(a).1 + at(b).1),
            Node::Neg(a) => at(a),
            Node::Div(a, b) if system.degree(b) == 0 => at(a),
            Node::Apply(_, a) if system.degree(a) == 0 => (0, 0),
            Node::Pow(a, k) => (at(a).0 * k, at(a).1 * k),
            Node::Div(..) | Node::Apply(..) | Node::Reciprocal(_) | Node::Call(..) | _ => {
                return Err(Halt::NotPolynomial);
            }
        });
    }
    let equations = system.equations().iter();
    Ok(equations.map(|id| ranges[id.index()]).collect())
}

/// The coefficient of ∏ aⱼ^(size of group j) in ∏ᵢ Σⱼ dᵢⱼ·aⱼ, where `degrees` gives a column of d.
fn count_assignments(
    groups: &[Vec<usize>],
    degrees: impl Fn(&[usize]) -> Result<Vec<u32>, Halt>,
    budget: &Budget,
) -> Result<UBig, Halt> {
    let unknowns: usize = groups.iter().map(Vec::len).sum();
    check_memory((unknowns * groups.len()) as u64)?;
    let columns = groups.iter().map(|group| degrees(group));
    let columns = columns.collect::<Result<Vec<_>, Halt>>()?;
    let nonzero = |column: &Vec<u32>| column.iter().filter(|&&d| d > 0).count();
    let mut to_come: Vec<usize> = columns.iter().map(nonzero).collect();
    // A state is the room left in each group, with the weight of the ways to reach it.
    let sizes: Vec<usize> = groups.iter().map(Vec::len).collect();
    let mut states = HashMap::from([(sizes, UBig::ONE)]);
    for equation in 0..unknowns {
        let row: Vec<u32> = columns.iter().map(|column| column[equation]).collect();
        let present: Vec<usize> = (0..groups.len()).filter(|&j| row[j] > 0).collect();
        present.iter().for_each(|&j| to_come[j] -= 1);
        let state_words = 12 + groups.len() as u64 + equation as u64 / 3;
        budget.spend((states.len() * present.len()) as u64 * (8 + state_words / 2))?;
        let mut next: HashMap<Vec<usize>, UBig> = HashMap::new();
        for (room, weight) in &states {
            for &j in present.iter().filter(|&&j| room[j] > 0) {
                let mut room = room.clone();
                room[j] -= 1;
                // A group with more room than equations to come can never be filled.
                if present.iter().all(|&k| room[k] <= to_come[k]) {
                    *next.entry(room).or_default() += weight * row[j];
                }
            }
            check_memory((states.len() + next.len()) as u64 * state_words)?;
        }
        states = next;
    }
    Ok(states.into_values().sum())
}

/// Whether each equation is proved to be a multiple of a polynomial with real coefficients.
pub fn is_real(system: &System) -> bool {
    const STEPS: u64 = 20_000_000;
    system.is_written_real()
        || numerators(system, &Budget::new("expanding", STEPS, &()))
            .is_ok_and(|equations| equations.iter().all(Polynomial::is_real_multiple))
}
