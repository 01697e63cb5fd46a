//! A system's values modulo a prime. Parameters, π and the values of functions are arbitrary residues.

use crate::{Gaussian, Node, NodeId, System};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

const PRIME: u64 = 0xffff_ffff_0000_0001;
/// Its square is −1.
const UNIT: u64 = 1 << 48;

pub(super) fn plus(a: u64, b: u64) -> u64 {
    minus(a, PRIME - b)
}

pub(super) fn minus(a: u64, b: u64) -> u64 {
    a.checked_sub(b).unwrap_or_else(|| PRIME - (b - a))
}

pub(super) fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(a: u64, exponent: u64) -> u64 {
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |z, bit| {
        times(times(z, z), if exponent >> bit & 1 == 1 { a } else { 1 })
    })
}

/// That of 0 is 0.
pub(super) fn inverse(a: u64) -> u64 {
    if a < 2 { a } else { power(a, PRIME - 2) }
}

/// A residue that depends only on the key.
pub(super) fn arbitrary(key: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(key) % PRIME
}

fn residue(z: &Gaussian) -> u64 {
    let whole = |n: &BigInt| n.mod_floor(&PRIME.into()).to_u64().unwrap_or_default();
    let part = |r: &BigRational| times(whole(r.numer()), inverse(whole(r.denom())));
    plus(part(&z.re), times(UNIT, part(&z.im)))
}

pub(super) struct Residues<'a> {
    pub(super) system: &'a System,
    constants: Vec<u64>,
}

impl<'a> Residues<'a> {
    pub(super) fn of(system: &'a System) -> Self {
        let constants = system.constants().iter().map(residue).collect();
        Self { system, constants }
    }

    /// Each node's value, given each variable's.
    pub(super) fn at(&self, variable: impl Fn(usize) -> u64) -> Vec<u64> {
        let mut values: Vec<u64> = Vec::with_capacity(self.system.nodes().len());
        for &node in self.system.nodes() {
            let of = |id: NodeId| values[id.index()];
            values.push(match node {
                Node::Constant(k) => self.constants[k as usize],
                Node::Uncertain(k) => residue(&self.system.uncertain()[k as usize].centre),
                Node::Variable(k) => variable(k as usize),
                Node::Parameter(_) | Node::Pi => arbitrary(("constant", node)),
                Node::Add(a, b) => plus(of(a), of(b)),
                Node::Sub(a, b) => minus(of(a), of(b)),
                Node::Mul(a, b) => times(of(a), of(b)),
                Node::Div(a, b) => times(of(a), inverse(of(b))),
                Node::Neg(a) => minus(0, of(a)),
                Node::Pow(a, k) => power(of(a), k.into()),
                Node::Reciprocal(a) => inverse(of(a)),
                Node::Apply(f, a) | Node::Call(f, a) => arbitrary((f, of(a))),
            });
        }
        values
    }

    /// The gradient of an arbitrary combination of the equations, which must be rational.
    pub(super) fn gradient(&self) -> Vec<u64> {
        let values = self.at(arbitrary);
        let mut slopes = vec![0; values.len()];
        for id in self.system.equations() {
            slopes[id.index()] = arbitrary(("weight", id));
        }
        let mut gradient = vec![0; self.system.variables().len()];
        for (index, &node) in self.system.nodes().iter().enumerate().rev() {
            let of = |id: NodeId| values[id.index()];
            let partials = match node {
                Node::Variable(k) => {
                    gradient[k as usize] = slopes[index];
                    continue;
                }
                Node::Add(..) => [1, 1],
                Node::Sub(..) => [1, PRIME - 1],
                Node::Mul(a, b) => [of(b), of(a)],
                Node::Div(_, b) => [inverse(of(b)), 0],
                Node::Neg(_) => [PRIME - 1, 0],
                Node::Pow(a, k) => [times(k.into(), power(of(a), u64::from(k) - 1)), 0],
                Node::Reciprocal(_) => [minus(0, power(values[index], 2)), 0],
                _ => continue,
            };
            for (id, partial) in node.operands().zip(partials) {
                slopes[id.index()] = plus(slopes[id.index()], times(slopes[index], partial));
            }
        }
        gradient
    }
}
