//! A straight-line program that can be extended by its own derivatives. Unproved.

use super::lu::Factors;
use super::rounded_product_cost;
use crate::algebra::Polynomial;
use crate::arith::{Dyadic, Level, Mag, Multi, Size};
use crate::budget::{Budget, Stop};
use num_complex::Complex64;
use std::collections::HashMap;

/// The operations of a program, and the entries of a matrix.
const MAX_SIZE: usize = 1 << 21;
const ZERO: usize = 0;
const ONE: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Constant(usize),
    Unknown(usize),
    Add(usize, usize),
    Mul(usize, usize),
}

/// A node is the position of an operation. Equal operations are one node.
#[derive(Clone)]
pub struct Program {
    operations: Vec<Operation>,
    nodes: HashMap<Operation, usize>,
    constants: Vec<Dyadic>,
    pub unknowns: usize,
}

/// The derivative along one direction.
pub struct Derivation {
    /// The unknowns that move at a fixed speed. The speeds of the others are new unknowns.
    pub speeds: HashMap<usize, Dyadic>,
    /// The derivative of each node so far.
    pub derivatives: Vec<usize>,
}

/// As many equations as unknowns to solve them for.
#[derive(Clone, Default)]
pub struct Block {
    pub equations: Vec<usize>,
    pub unknowns: Vec<usize>,
}

/// The steps for one multiplication and addition.
pub fn operation_cost(bits: u32) -> u64 {
    8 + 3 * rounded_product_cost(bits, bits)
}

/// max(1, |x|).
pub fn scale(x: &Dyadic) -> Mag {
    x.modulus().at_least(Mag::ONE)
}

impl Program {
    /// The program, and the node of each polynomial.
    pub fn new(
        polynomials: &[Polynomial],
        unknowns: usize,
        budget: &Budget,
    ) -> Result<(Self, Vec<usize>), Stop> {
        let mut program = Self {
            operations: Vec::new(),
            nodes: HashMap::new(),
            constants: Vec::new(),
            unknowns: 0,
        };
        program.constant(Dyadic::ZERO);
        program.constant(Dyadic::short([1, 0], 0));
        let variables: Vec<usize> = (0..unknowns).map(|_| program.unknown()).collect();
        let mut sums = Vec::new();
        for polynomial in polynomials {
            let mut sum = ZERO;
            for (monomial, coefficient) in polynomial.terms() {
                program.pay(40 * (1 + monomial.powers().len() as u64), budget)?;
                let term = monomial.powers().fold(ONE, |product, (k, exponent)| {
                    let power = program.power(variables[k], exponent);
                    program.mul(product, power)
                });
                let factor = program.constant(Dyadic::of(coefficient));
                let term = program.mul(factor, term);
                sum = program.add(sum, term);
            }
            sums.push(sum);
        }
        Ok((program, sums))
    }

    pub fn len(&self) -> usize {
        self.operations.len()
    }

    fn pay(&self, steps: u64, budget: &Budget) -> Result<(), Stop> {
        match self.len() <= MAX_SIZE {
            true => budget.spend(steps),
            false => Err(Stop::OutOfBudget),
        }
    }

    fn node(&mut self, operation: Operation) -> usize {
        *self.nodes.entry(operation).or_insert_with(|| {
            self.operations.push(operation);
            self.operations.len() - 1
        })
    }

    fn constant(&mut self, value: Dyadic) -> usize {
        self.constants.push(value);
        self.node(Operation::Constant(self.constants.len() - 1))
    }

    fn unknown(&mut self) -> usize {
        self.unknowns += 1;
        self.node(Operation::Unknown(self.unknowns - 1))
    }

    fn add(&mut self, a: usize, b: usize) -> usize {
        match (a.min(b), a.max(b)) {
            (ZERO, other) => other,
            (a, b) => self.node(Operation::Add(a, b)),
        }
    }

    fn mul(&mut self, a: usize, b: usize) -> usize {
        match (a.min(b), a.max(b)) {
            (ZERO, _) => ZERO,
            (ONE, other) => other,
            (a, b) => self.node(Operation::Mul(a, b)),
        }
    }

    fn power(&mut self, base: usize, exponent: u32) -> usize {
        if exponent == 0 {
            return ONE;
        }
        let half = self.power(base, exponent / 2);
        let square = self.mul(half, half);
        self.mul(square, if exponent % 2 == 1 { base } else { ONE })
    }

    /// Adds the derivative of each node that has none yet.
    pub fn derive(&mut self, along: &mut Derivation, budget: &Budget) -> Result<(), Stop> {
        for node in along.derivatives.len()..self.len() {
            self.pay(30, budget)?;
            let known = &along.derivatives;
            let derivative = match self.operations[node] {
                Operation::Constant(_) => ZERO,
                Operation::Unknown(k) => match along.speeds.get(&k) {
                    Some(speed) => self.constant(speed.clone()),
                    None => self.unknown(),
                },
                Operation::Add(a, b) => self.add(known[a], known[b]),
                Operation::Mul(a, b) => {
                    let (left, right) = (self.mul(known[a], b), self.mul(a, known[b]));
                    self.add(left, right)
                }
            };
            along.derivatives.push(derivative);
        }
        Ok(())
    }

    /// The value of each node.
    pub fn values(
        &self,
        point: &[Dyadic],
        bits: u32,
        budget: &Budget,
    ) -> Result<Vec<Dyadic>, Stop> {
        budget.spend(self.len() as u64 * operation_cost(bits))?;
        let (level, mut values) = (Multi::new(bits), Vec::<Dyadic>::with_capacity(self.len()));
        for &operation in &self.operations {
            values.push(match operation {
                Operation::Constant(k) => self.constants[k].clone(),
                Operation::Unknown(k) => point[k].clone(),
                Operation::Add(a, b) => level.add(&values[a], &values[b]),
                Operation::Mul(a, b) => level.mul(&values[a], &values[b]),
            });
        }
        Ok(values)
    }

    /// The gradient of each of the `equations`, where the nodes have these `values`.
    pub fn gradients(
        &self,
        equations: &[usize],
        values: &[Dyadic],
        bits: u32,
        budget: &Budget,
    ) -> Result<Vec<Vec<Dyadic>>, Stop> {
        if equations.len() * self.unknowns > MAX_SIZE {
            return Err(Stop::OutOfBudget);
        }
        let (level, mut weights) = (Multi::new(bits), vec![Dyadic::ZERO; self.len()]);
        let gradient = |&equation: &usize| {
            let (mut gradient, mut visited) = (vec![Dyadic::ZERO; self.unknowns], 0);
            weights[equation] = level.integer(1);
            for node in (0..=equation).rev() {
                if weights[node].is_zero() {
                    continue;
                }
                let weight = std::mem::take(&mut weights[node]);
                visited += 2;
                match self.operations[node] {
                    Operation::Constant(_) => {}
                    Operation::Unknown(k) => gradient[k] = weight,
                    Operation::Add(a, b) => {
                        for k in [a, b] {
                            weights[k] = level.add(&weights[k], &weight);
                        }
                    }
                    Operation::Mul(a, b) => {
                        for (k, other) in [(a, b), (b, a)] {
                            if !matches!(self.operations[k], Operation::Constant(_)) {
                                weights[k] = level.mul_add(&weights[k], &weight, &values[other]);
                            }
                        }
                    }
                }
            }
            budget.spend(equation as u64 / 4 + visited * operation_cost(bits) * 2 / 3)?;
            Ok(gradient)
        };
        equations.iter().map(gradient).collect()
    }

    /// The gradient of each of the `equations`, and then its value, in doubles.
    pub fn linearised(
        &self,
        equations: &[usize],
        point: &[Complex64],
        budget: &Budget,
    ) -> Result<Vec<Vec<Complex64>>, Stop> {
        let width = self.unknowns + 1;
        if self.len() * width > MAX_SIZE {
            return Err(Stop::OutOfBudget);
        }
        budget.spend((self.len() * (4 + width) / 3) as u64)?;
        let mut rows = vec![Complex64::ZERO; self.len() * width];
        for (node, &operation) in self.operations.iter().enumerate() {
            let (earlier, row) = rows[..(node + 1) * width].split_at_mut(node * width);
            let of = |node: usize| &earlier[node * width..][..width];
            let last = self.unknowns;
            match operation {
                Operation::Constant(k) => row[last] = self.constants[k].to_complex(),
                Operation::Unknown(k) => (row[k], row[last]) = (Complex64::ONE, point[k]),
                Operation::Add(a, b) => (0..width).for_each(|k| row[k] = of(a)[k] + of(b)[k]),
                Operation::Mul(a, b) => {
                    let (a, b) = (of(a), of(b));
                    (0..last).for_each(|k| row[k] = a[k] * b[last] + a[last] * b[k]);
                    row[last] = a[last] * b[last];
                }
            }
        }
        Ok(Vec::from_iter(
            (equations.iter()).map(|&node| rows[node * width..][..width].to_vec()),
        ))
    }

    /// One damped step of least squares on the equations, each times its weight, and on one more that
    /// is linear with this gradient and value. Returns about the length of the values before it.
    pub fn descend(
        &self,
        equations: &[usize],
        weights: &[i64],
        linear: (&[Dyadic], Dyadic),
        point: &mut [Dyadic],
        bits: u32,
        budget: &Budget,
    ) -> Result<Mag, Stop> {
        let (level, n) = (Multi::new(bits), self.unknowns);
        let all = self.values(point, bits, budget)?;
        let mut rows = self.gradients(equations, &all, bits, budget)?;
        for ((row, &node), &weight) in rows.iter_mut().zip(equations).zip(weights) {
            row.push(all[node].clone());
            row.iter_mut()
                .for_each(|entry| *entry = entry.shifted(weight));
        }
        rows.push([linear.0, &[linear.1]].concat());
        budget.spend((n * n * (rows.len() + n / 3)) as u64 * operation_cost(bits))?;
        let column = |k: usize| Vec::from_iter(rows.iter().map(|row| row[k].conj()));
        let conjugates = Vec::from_iter((0..=n).map(column));
        let product = |i: usize, k: usize| {
            Dyadic::ZERO.add_products(
                conjugates[i].iter().zip(rows.iter().map(|row| &row[k])),
                bits,
            )
        };
        let (damping, mut factors) = (product(n, n), Factors::new(level, n));
        for (place, entry) in factors.entries.iter_mut().enumerate() {
            *entry = product(place % n, place / n);
            if place % n == place / n {
                *entry = level.add(entry, &damping);
            }
        }
        factors.factor();
        let mut moves = Vec::from_iter((0..n).map(|i| product(i, n).neg()));
        factors.solve(&mut moves);
        (point.iter_mut().zip(&moves)).for_each(|(x, step)| *x = level.add(x, step));
        Ok(damping.modulus().square_root())
    }

    /// One step of Newton's method. Returns about the base-2 logarithm of the largest move, each
    /// relative to its coordinate's [`scale`]; it is NaN if the step breaks down.
    pub fn step(
        &self,
        block: &Block,
        point: &mut [Dyadic],
        bits: u32,
        budget: &Budget,
    ) -> Result<f64, Stop> {
        let (level, n) = (Multi::new(bits), block.unknowns.len());
        if n == 0 {
            return Ok(f64::NEG_INFINITY);
        }
        let values = self.values(point, bits, budget)?;
        let gradients = self.gradients(&block.equations, &values, bits, budget)?;
        budget.spend((n as u64).pow(2) * (n as u64 / 3 + 2) * operation_cost(bits))?;
        let mut factors = Factors::new(level, n);
        for (column, &k) in factors.entries.chunks_mut(n).zip(&block.unknowns) {
            (column.iter_mut().zip(&gradients)).for_each(|(entry, row)| *entry = row[k].clone());
        }
        factors.factor();
        let mut moves: Vec<Dyadic> = block.equations.iter().map(|&k| values[k].neg()).collect();
        factors.solve(&mut moves);
        let mut largest = Mag::ZERO;
        for (&k, step) in block.unknowns.iter().zip(&moves) {
            largest = largest.at_least(step.modulus().over(scale(&point[k])));
            point[k] = level.add(&point[k], step);
            // A coordinate that tends to 0 would otherwise run out of exponents.
            if point[k].modulus().log2() < -2.0 * f64::from(bits) {
                point[k] = Dyadic::ZERO;
            }
        }
        Ok(largest.log2())
    }
}
