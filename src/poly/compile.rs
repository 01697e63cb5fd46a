//! Turns a system into a [`Tape`], exactly and without expanding it.
//!
//! Each expression is read as a sum of monomials in *atoms*: the inputs, and bracketed
//! subexpressions, reciprocals and functions, which have a register of their own. Equal products and sums share one register, so an
//! expanded polynomial and its derivatives compute each monomial once.

use super::constants;
use super::tape::{Coefficient, Entry, Irrational, ONE, Part, Register, Step, Tape, Term};
use super::unary::Unary;
use crate::arith::{Combination, Multi};
use polycert_adapters::{Error, Node, NodeId, System};
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// A longer product becomes an atom, which keeps the derivatives linear in its length.
const MAX_FACTORS: usize = 16;
/// Longer coefficients are multiplied at the working precision instead of exactly.
const MAX_FOLDED_BITS: u64 = 8192;
const MAX_SIZE: usize = Combination::<Multi>::MAX_TERMS;
const UNIT: u32 = 0;

/// A coefficient times powers of atoms, sorted by register.
#[derive(Clone)]
struct Monomial {
    coefficient: u32,
    factors: Vec<(Register, u32)>,
}

impl Monomial {
    fn constant(coefficient: u32) -> Self {
        Self {
            coefficient,
            factors: Vec::new(),
        }
    }

    fn atom(register: Register) -> Self {
        Self {
            coefficient: UNIT,
            factors: vec![(register, 1)],
        }
    }
}

struct Compiler {
    tape: Tape,
    differentiate: bool,
    coefficients: HashMap<Coefficient, u32>,
    multiples: HashMap<(u32, i64), u32>,
    products: HashMap<(Register, Register), Register>,
    sums: HashMap<Vec<Term>, Register>,
    unaries: HashMap<(Unary, Register), Register>,
    /// For each atom, its nonzero derivatives as (unknown, register).
    gradients: HashMap<Register, Vec<(u32, Register)>>,
}

impl Tape {
    /// Compiles the equations alone.
    pub fn values_only(system: Arc<System>) -> Result<Self, Error> {
        Compiler::new(system, false).finish()
    }

    /// Compiles the equations and their Jacobian.
    pub fn with_jacobian(system: Arc<System>) -> Result<Self, Error> {
        Compiler::new(system, true).finish()
    }
}

impl Compiler {
    fn new(system: Arc<System>, differentiate: bool) -> Self {
        let unknowns = system.variables().len() as u32;
        let unit = Coefficient::integer(1);
        Self {
            tape: Tape {
                system,
                coefficients: vec![unit.clone()],
                irrationals: Vec::new(),
                terms: Vec::new(),
                steps: Vec::new(),
                needed: Vec::new(),
                values: Vec::new(),
                columns: vec![Vec::new(); unknowns as usize],
            },
            differentiate,
            coefficients: HashMap::from([(unit, UNIT)]),
            multiples: HashMap::new(),
            products: HashMap::new(),
            sums: HashMap::new(),
            unaries: HashMap::new(),
            gradients: (0..unknowns).map(|v| (v + 1, vec![(v, ONE)])).collect(),
        }
    }

    fn finish(mut self) -> Result<Tape, Error> {
        let system = self.tape.system.clone();
        let mut forms = Forms::new(&system);
        for (index, &node) in system.nodes().iter().enumerate() {
            if forms.fixed[index] {
                continue;
            }
            let mut form = self.lower(node, &mut forms)?;
            if forms.uses[index] > 1 && form.len() > 1 {
                form = vec![Monomial::atom(self.atom(form)?)];
            }
            forms.sums[index] = form;
        }
        for (equation, &node) in (0..).zip(system.equations()) {
            let form = self.take(node, &mut forms);
            let register = self.atom(form)?;
            self.tape.values.push(register);
            for &(unknown, register) in self.gradients.get(&register).into_iter().flatten() {
                self.tape.columns[unknown as usize].push(Entry { equation, register });
            }
        }
        mark_needed(&mut self.tape);
        drop_unused_coefficients(&mut self.tape);
        constants::check(&self.tape)?;
        Ok(self.tape)
    }

    fn lower(&mut self, node: Node, forms: &mut Forms) -> Result<Vec<Monomial>, Error> {
        let single = match node {
            Node::Variable(v) => Monomial::atom(1 + v),
            Node::Parameter(p) => Monomial::atom(1 + self.tape.unknowns() as u32 + p),
            Node::Add(a, b) => return Ok(joined(self.take(a, forms), self.take(b, forms))),
            Node::Sub(a, b) => {
                let negated = self.negated(b, forms)?;
                return Ok(joined(self.take(a, forms), vec![negated]));
            }
            Node::Neg(a) => self.negated(a, forms)?,
            Node::Mul(a, b) => {
                let (a, b) = (self.factor(a, forms)?, self.factor(b, forms)?);
                self.multiplied(a, b)?
            }
            Node::Div(a, b) if forms.fixed[b.index()] => {
                let (a, b) = (self.factor(a, forms)?, self.fixed(b, true));
                self.multiplied(a, b)?
            }
            Node::Div(a, b) => {
                let a = self.factor(a, forms)?;
                let reciprocal = self.call(Unary::Reciprocal, b, forms)?;
                self.multiplied(a, reciprocal)?
            }
            Node::Pow(a, exponent) => {
                let base = self.take(a, forms);
                Monomial {
                    coefficient: UNIT,
                    factors: vec![(self.atom(base)?, exponent)],
                }
            }
            Node::Reciprocal(a) => self.call(Unary::Reciprocal, a, forms)?,
            Node::Call(function, a) | Node::Apply(function, a) => {
                let unknown = || Error::new("the system has a function that cannot be enclosed");
                self.call(Unary::of(function).ok_or_else(unknown)?, a, forms)?
            }
            _ => {
                return Err(Error::new(
                    "the system has an operation that cannot be enclosed",
                ));
            }
        };
        Ok(vec![single])
    }

    /// A function of a node as an atom, with its derivatives by the chain rule.
    fn call(&mut self, unary: Unary, a: NodeId, forms: &mut Forms) -> Result<Monomial, Error> {
        let form = self.take(a, forms);
        let operand = self.atom(form)?;
        let value = self.unary(unary, operand);
        if self.differentiate && !self.gradients.contains_key(&value) {
            let slope = self.slope(unary, operand, value);
            let inner = self.gradients.get(&operand).cloned().unwrap_or_default();
            self.check_size(inner.len())?;
            let outer = |(unknown, inner)| (unknown, self.product(slope, inner));
            let gradient = inner.into_iter().map(outer).collect();
            self.gradients.insert(value, gradient);
        }
        Ok(Monomial::atom(value))
    }

    /// The derivative of a function by its operand. It is unknown wherever the `value` has a pole
    /// or a cut.
    fn slope(&mut self, unary: Unary, operand: Register, value: Register) -> Register {
        let (factor, register) = match unary {
            Unary::Reciprocal | Unary::LogSlope => (-1, self.product(value, value)),
            Unary::Exp => (1, value),
            Unary::Log => (1, self.unary(Unary::LogSlope, operand)),
            Unary::Sin => (1, self.unary(Unary::Cos, operand)),
            Unary::Cos => (-1, self.unary(Unary::Sin, operand)),
            Unary::Sinh => (1, self.unary(Unary::Cosh, operand)),
            Unary::Cosh => (1, self.unary(Unary::Sinh, operand)),
            Unary::Sqrt => {
                let twice = self.scaled(value, 2);
                (1, self.unary(Unary::Reciprocal, twice))
            }
            Unary::Tanh => {
                let cosh = self.unary(Unary::Cosh, operand);
                let sech = self.unary(Unary::Reciprocal, cosh);
                (1, self.product(sech, sech))
            }
            // An inverse function has the reciprocal of the derivative of the function, at its value.
            Unary::Asin => {
                let cos = self.unary(Unary::Cos, value);
                (1, self.unary(Unary::Reciprocal, cos))
            }
            Unary::Atan => {
                let cos = self.unary(Unary::Cos, value);
                (1, self.product(cos, cos))
            }
            Unary::Asinh => {
                let cosh = self.unary(Unary::Cosh, value);
                (1, self.unary(Unary::Reciprocal, cosh))
            }
            Unary::Cbrt => {
                let square = self.product(value, value);
                let thrice = self.scaled(square, 3);
                (1, self.unary(Unary::Reciprocal, thrice))
            }
            Unary::Abs => {
                let inverse = self.unary(Unary::Reciprocal, value);
                (1, self.product(operand, inverse))
            }
        };
        self.scaled(register, factor)
    }

    fn scaled(&mut self, register: Register, factor: i64) -> Register {
        let coefficient = self.multiple(UNIT, factor);
        self.sum(vec![Term {
            register,
            coefficient,
        }])
    }

    fn unary(&mut self, unary: Unary, operand: Register) -> Register {
        let next = self.next_register();
        *self.unaries.entry((unary, operand)).or_insert_with(|| {
            self.tape.steps.push(Step::Unary(unary, operand));
            next
        })
    }

    /// A node's sum, moved out at its last use.
    fn take(&mut self, node: NodeId, forms: &mut Forms) -> Vec<Monomial> {
        let index = node.index();
        forms.uses[index] -= 1;
        match (forms.fixed[index], forms.uses[index]) {
            (true, _) => vec![self.fixed(node, false)],
            (false, 0) => std::mem::take(&mut forms.sums[index]),
            (false, _) => forms.sums[index].clone(),
        }
    }

    /// A node that holds no input, or its reciprocal.
    fn fixed(&mut self, node: NodeId, inverted: bool) -> Monomial {
        if let Node::Constant(index) = self.tape.system.nodes()[node.index()] {
            let value = Coefficient::new(&self.tape.system.constants()[index as usize]);
            return Monomial::constant(self.intern(if inverted {
                value.reciprocal()
            } else {
                value
            }));
        }
        self.tape.irrationals.push(Irrational { node, inverted });
        Monomial::atom(self.emit(Step::Irrational(self.tape.irrationals.len() as u32 - 1)))
    }

    /// A node as one monomial, short enough to be multiplied by another.
    fn factor(&mut self, node: NodeId, forms: &mut Forms) -> Result<Monomial, Error> {
        let mut form = self.take(node, forms);
        let short = |m: &Monomial| {
            m.factors.len() < MAX_FACTORS && m.factors.iter().all(|factor| factor.1 < 1 << 30)
        };
        match &form[..] {
            [single] if short(single) => Ok(form.remove(0)),
            _ => Ok(Monomial::atom(self.atom(form)?)),
        }
    }

    fn negated(&mut self, node: NodeId, forms: &mut Forms) -> Result<Monomial, Error> {
        let monomial = self.factor(node, forms)?;
        Ok(Monomial {
            coefficient: self.multiple(monomial.coefficient, -1),
            ..monomial
        })
    }

    fn multiplied(&mut self, mut a: Monomial, b: Monomial) -> Result<Monomial, Error> {
        let [p, q] = [&a, &b].map(|m| &self.tape.coefficients[m.coefficient as usize]);
        if a.coefficient == UNIT || b.coefficient == UNIT {
            a.coefficient = a.coefficient.max(b.coefficient);
        } else if p.bits() + q.bits() <= MAX_FOLDED_BITS {
            a.coefficient = self.intern(p.times(q));
        } else {
            a = Monomial {
                coefficient: b.coefficient,
                ..Monomial::atom(self.atom(vec![a])?)
            };
        }
        for (register, exponent) in b.factors {
            include(&mut a.factors, register, exponent);
        }
        Ok(a)
    }

    fn intern(&mut self, value: Coefficient) -> u32 {
        *self.coefficients.entry(value).or_insert_with_key(|value| {
            self.tape.coefficients.push(value.clone());
            self.tape.coefficients.len() as u32 - 1
        })
    }

    fn multiple(&mut self, coefficient: u32, factor: i64) -> u32 {
        if factor == 1 {
            return coefficient;
        }
        if let Some(&known) = self.multiples.get(&(coefficient, factor)) {
            return known;
        }
        let value =
            self.tape.coefficients[coefficient as usize].times(&Coefficient::integer(factor));
        let index = self.intern(value);
        self.multiples.insert((coefficient, factor), index);
        index
    }

    /// Gives a sum a register, and its derivatives too.
    fn atom(&mut self, form: Vec<Monomial>) -> Result<Register, Error> {
        let terms = form
            .iter()
            .map(|m| self.term(m.coefficient, &m.factors))
            .collect();
        let register = self.sum(terms);
        if self.differentiate && !self.gradients.contains_key(&register) {
            let gradient = self.gradient(&form)?;
            self.gradients.insert(register, gradient);
        }
        self.check_size(0)?;
        Ok(register)
    }

    /// The product and chain rules: ∂(c·aᵉ·rest) = Σ over atoms a of c·e·aᵉ⁻¹·rest·∂a.
    fn gradient(&mut self, form: &[Monomial]) -> Result<Vec<(u32, Register)>, Error> {
        let mut derivatives: BTreeMap<u32, Vec<Term>> = BTreeMap::new();
        let (mut rest, mut count) = (Vec::new(), 0);
        for monomial in form {
            for (position, &(atom, exponent)) in monomial.factors.iter().enumerate() {
                let Some(inner) = self.gradients.get(&atom).cloned() else {
                    continue;
                };
                rest.clone_from(&monomial.factors);
                rest[position].1 -= 1;
                let coefficient = self.multiple(monomial.coefficient, exponent.into());
                let outer = self.term(coefficient, &rest).register;
                count += inner.len();
                for (unknown, derivative) in inner {
                    let register = self.product(outer, derivative);
                    derivatives.entry(unknown).or_default().push(Term {
                        register,
                        coefficient,
                    });
                }
            }
            self.check_size(count)?;
        }
        Ok(derivatives
            .into_iter()
            .map(|(unknown, terms)| (unknown, self.sum(terms)))
            .collect())
    }

    fn check_size(&self, coming: usize) -> Result<(), Error> {
        if self.tape.cost() + coming > MAX_SIZE {
            let cause =
                format!("the system and its Jacobian take over {MAX_SIZE} operations, the limit");
            return Err(Error::new(cause));
        }
        Ok(())
    }

    fn term(&mut self, coefficient: u32, factors: &[(Register, u32)]) -> Term {
        let register = factors.iter().fold(ONE, |product, &(atom, exponent)| {
            let power = self.power(atom, exponent);
            self.product(product, power)
        });
        Term {
            register,
            coefficient,
        }
    }

    fn power(&mut self, base: Register, exponent: u32) -> Register {
        match exponent {
            0 => ONE,
            1 => base,
            _ => {
                let half = self.power(base, exponent / 2);
                let square = self.product(half, half);
                if exponent % 2 == 1 {
                    self.product(square, base)
                } else {
                    square
                }
            }
        }
    }

    fn product(&mut self, a: Register, b: Register) -> Register {
        let (a, b) = (a.min(b), a.max(b));
        if a == ONE {
            return b;
        }
        let next = self.next_register();
        *self.products.entry((a, b)).or_insert_with(|| {
            self.tape.steps.push(Step::Product(a, b));
            next
        })
    }

    fn sum(&mut self, mut terms: Vec<Term>) -> Register {
        if let [
            Term {
                register,
                coefficient: UNIT,
            },
        ] = terms[..]
        {
            return register;
        }
        terms.sort_unstable();
        let next = self.next_register();
        *self.sums.entry(terms).or_insert_with_key(|terms| {
            let tape = &mut self.tape;
            let real = terms
                .iter()
                .all(|t| tape.coefficients[t.coefficient as usize].is_real());
            let start = tape.terms.len() as u32;
            tape.terms.extend(terms);
            tape.steps.push(Step::Sum {
                terms: start..tape.terms.len() as u32,
                real,
            });
            next
        })
    }

    fn emit(&mut self, step: Step) -> Register {
        self.tape.steps.push(step);
        self.next_register() - 1
    }

    fn next_register(&self) -> Register {
        (1 + self.tape.inputs() + self.tape.steps.len()) as Register
    }
}

/// What is known of each node while the system is read.
struct Forms {
    sums: Vec<Vec<Monomial>>,
    uses: Vec<u32>,
    /// Whether the node holds neither an unknown nor a parameter.
    fixed: Vec<bool>,
}

impl Forms {
    fn new(system: &System) -> Self {
        let count = system.nodes().len();
        let mut uses = vec![0; count];
        let operands = system.nodes().iter().flat_map(|node| node.operands());
        for id in operands.chain(system.equations().iter().copied()) {
            uses[id.index()] += 1;
        }
        Self {
            sums: vec![Vec::new(); count],
            uses,
            fixed: constants::fixed_nodes(system),
        }
    }
}

/// Moves the shorter sum into the longer, so a long chain of additions takes linear time.
fn joined(a: Vec<Monomial>, b: Vec<Monomial>) -> Vec<Monomial> {
    let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    long.extend(short);
    long
}

fn include(factors: &mut Vec<(Register, u32)>, register: Register, exponent: u32) {
    match factors.binary_search_by_key(&register, |factor| factor.0) {
        Ok(position) => factors[position].1 += exponent,
        Err(position) => factors.insert(position, (register, exponent)),
    }
}

fn mark_needed(tape: &mut Tape) {
    let first = 1 + tape.inputs();
    let mut needed = vec![0; first + tape.steps.len()];
    for &register in &tape.values {
        needed[register as usize] |= Part::Values as u8;
    }
    for entry in tape.columns.iter().flatten() {
        needed[entry.register as usize] |= Part::Jacobian as u8;
    }
    for (index, step) in tape.steps.iter().enumerate().rev() {
        let parts = needed[first + index];
        let mut need = |register: Register| needed[register as usize] |= parts;
        match step {
            Step::Product(a, b) => [*a, *b].into_iter().for_each(need),
            Step::Sum { terms, .. } => tape.terms_in(terms).iter().for_each(|t| need(t.register)),
            Step::Irrational(_) => {}
            Step::Unary(_, a) => need(*a),
        }
    }
    tape.needed = needed.split_off(first);
}

/// Every level rounds each coefficient, so those that were only steps to another are dropped.
fn drop_unused_coefficients(tape: &mut Tape) {
    let mut old: Vec<_> = tape.coefficients.drain(..).map(Some).collect();
    let mut positions = vec![0; old.len()];
    for term in &mut tape.terms {
        let index = term.coefficient as usize;
        if let Some(coefficient) = old[index].take() {
            positions[index] = tape.coefficients.len() as u32;
            tape.coefficients.push(coefficient);
        }
        term.coefficient = positions[index];
    }
}
