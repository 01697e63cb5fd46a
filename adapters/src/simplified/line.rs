//! A system along a line, modulo a prime, where each node is a fraction of polynomials in one unknown.

use super::Work;
use super::residues::{arbitrary, inverse, minus, plus, times};
use crate::syntax::Fault;
use crate::{Function, Node, NodeId, System};

/// Coefficients from the constant one up. The last is not 0.
type Polynomial = Vec<u64>;
/// A numerator and a denominator with no common factor.
type Fraction = [Polynomial; 2];

/// The first reciprocal whose divisor vanishes somewhere that no equation has a pole.
/// `values` are those of the nodes at a point of the line.
pub(super) fn removable_divisor(
    system: &System,
    values: &[u64],
    work: &mut Work,
) -> Result<Option<usize>, Fault> {
    let nodes = system.nodes();
    if !nodes.iter().any(|node| matches!(node, Node::Reciprocal(_))) {
        return Ok(None);
    }
    let whole = |top: &[u64]| [trimmed(top.to_vec()), vec![1]];
    let mut line: Vec<Fraction> = Vec::with_capacity(nodes.len());
    for (index, (&node, &value)) in nodes.iter().zip(values).enumerate() {
        let of = |id: NodeId| &line[id.index()];
        let fraction = match node {
            Node::Variable(_) => whole(&[value, arbitrary(value)]),
            Node::Add(a, b) => work.add(of(a), of(b), plus)?,
            Node::Sub(a, b) => work.add(of(a), of(b), minus)?,
            Node::Neg(a) => work.add(&whole(&[]), of(a), minus)?,
            Node::Mul(a, b) => work.multiply(of(a), of(b))?,
            Node::Div(a, b) => work.multiply(of(a), &whole(&[inverse(values[b.index()])]))?,
            Node::Pow(a, k) => work.power(of(a), k)?,
            Node::Reciprocal(a) if of(a)[0].is_empty() => return Ok(Some(index)),
            Node::Reciprocal(a) => [of(a)[1].clone(), of(a)[0].clone()],
            // A stand-in for a function has its argument's poles, and for a root its zeros too.
            Node::Call(Function::Sqrt, a) => work.multiply(of(a), &whole(&[value, 1]))?,
            Node::Call(_, a) => {
                let cube = work.power(of(a), 3)?;
                let scaled = work.multiply(&cube, &whole(&[value]))?;
                work.add(&scaled, &whole(&[arbitrary(value), 1]), plus)?
            }
            _ => whole(&[value]),
        };
        line.push(fraction);
    }
    for (index, node) in nodes.iter().enumerate() {
        let Node::Reciprocal(_) = node else { continue };
        let mut divisor = line[index][1].clone();
        for id in system.equations() {
            while divisor.len() > 1
                && let common = work.gcd(&divisor, &line[id.index()][1])?
                && common.len() > 1
            {
                divisor = work.divide(&divisor, &common)?.0;
            }
            work.charge(1)?;
        }
        if divisor.len() > 1 {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

fn trimmed(mut p: Polynomial) -> Polynomial {
    while p.pop_if(|c| *c == 0).is_some() {}
    p
}

impl Work {
    fn product(&mut self, p: &[u64], q: &[u64]) -> Result<Polynomial, Fault> {
        self.charge((p.len() + 2) * (q.len() + 2))?;
        let mut product = vec![0; p.len() + q.len()];
        for (shift, &a) in p.iter().enumerate() {
            for (c, &b) in product[shift..].iter_mut().zip(q) {
                *c = plus(*c, times(a, b));
            }
        }
        Ok(trimmed(product))
    }

    /// The quotient and the remainder. `q` is not 0.
    fn divide(&mut self, p: &[u64], q: &[u64]) -> Result<(Polynomial, Polynomial), Fault> {
        let mut quotient = vec![0; (p.len() + 1).saturating_sub(q.len())];
        self.charge(64 + p.len() + quotient.len() * q.len())?;
        let (mut rest, scale) = (p.to_vec(), inverse(q[q.len() - 1]));
        for (shift, a) in quotient.iter_mut().enumerate().rev() {
            *a = times(rest[shift + q.len() - 1], scale);
            for (c, &b) in rest[shift..].iter_mut().zip(q) {
                *c = minus(*c, times(*a, b));
            }
        }
        Ok((quotient, trimmed(rest)))
    }

    fn gcd(&mut self, p: &[u64], q: &[u64]) -> Result<Polynomial, Fault> {
        let (mut p, mut q) = (p.to_vec(), q.to_vec());
        while q.len() > 1 {
            let rest = self.divide(&p, &q)?.1;
            (p, q) = (q, rest);
        }
        Ok(if q.is_empty() { p } else { vec![1] })
    }

    fn reduced(&mut self, top: Polynomial, bottom: Polynomial) -> Result<Fraction, Fault> {
        Ok(match &self.gcd(&top, &bottom)?[..] {
            [_] => [top, bottom],
            common => [
                self.divide(&top, common)?.0,
                self.divide(&bottom, common)?.0,
            ],
        })
    }

    fn add(
        &mut self,
        a: &Fraction,
        b: &Fraction,
        operation: fn(u64, u64) -> u64,
    ) -> Result<Fraction, Fault> {
        let (mut top, other) = (self.product(&a[0], &b[1])?, self.product(&b[0], &a[1])?);
        top.resize(top.len().max(other.len()), 0);
        (top.iter_mut().zip(other)).for_each(|(c, d)| *c = operation(*c, d));
        let bottom = self.product(&a[1], &b[1])?;
        self.reduced(trimmed(top), bottom)
    }

    fn multiply(&mut self, a: &Fraction, b: &Fraction) -> Result<Fraction, Fault> {
        let (top, bottom) = (self.product(&a[0], &b[0])?, self.product(&a[1], &b[1])?);
        self.reduced(top, bottom)
    }

    fn power(&mut self, a: &Fraction, exponent: u32) -> Result<Fraction, Fault> {
        let mut power = a.clone();
        for _ in 1..exponent {
            power = [
                self.product(&power[0], &a[0])?,
                self.product(&power[1], &a[1])?,
            ];
        }
        Ok(power)
    }
}
