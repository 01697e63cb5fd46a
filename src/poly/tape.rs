//! The compiled program. Every value has a register: the number 1, then the unknowns, then the
//! parameters, then one for each step.

use super::unary::Unary;
use crate::arith::{Disc, Precision};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use polycert_adapters::{Gaussian, NodeId, System};
use std::ops::Range;
use std::sync::Arc;

pub type Register = u32;

/// The register that holds 1.
pub(super) const ONE: Register = 0;

/// An exact coefficient (`re` + i·`im`)/`denominator`. It is never reduced: that would cost a gcd.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Coefficient {
    re: BigInt,
    im: BigInt,
    denominator: BigInt,
}

impl Coefficient {
    pub fn integer(value: i64) -> Self {
        Self {
            re: value.into(),
            im: BigInt::ZERO,
            denominator: BigInt::one(),
        }
    }

    pub fn new(value: &Gaussian) -> Self {
        let (p, q) = (value.re.denom(), value.im.denom());
        Self {
            re: value.re.numer() * q,
            im: value.im.numer() * p,
            denominator: p * q,
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
            denominator: &self.denominator * &other.denominator,
        }
    }

    /// The coefficient must not be zero.
    pub fn reciprocal(&self) -> Self {
        Self {
            re: &self.re * &self.denominator,
            im: -&self.im * &self.denominator,
            denominator: &self.re * &self.re + &self.im * &self.im,
        }
    }

    /// The real and imaginary numerators, and the denominator.
    pub fn parts(&self) -> [&BigInt; 3] {
        [&self.re, &self.im, &self.denominator]
    }

    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    pub fn bits(&self) -> u64 {
        self.re.bits() + self.im.bits() + self.denominator.bits()
    }

    pub fn enclose(&self, bits: u32) -> Disc {
        Disc::quotient(&self.re, &self.im, &self.denominator, bits)
    }
}

/// A coefficient, by its position, times a register.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term {
    pub register: Register,
    pub coefficient: u32,
}

pub(super) enum Step {
    Product(Register, Register),
    /// A range of [`Tape::terms`]; `real` if all their coefficients are.
    Sum {
        terms: Range<u32>,
        real: bool,
    },
    /// A position in [`Tape::irrationals`].
    Irrational(u32),
    Unary(Unary, Register),
}

/// A constant that is uncertain or not rational, or its reciprocal.
#[derive(Clone, Copy)]
pub(super) struct Irrational {
    pub node: NodeId,
    pub inverted: bool,
}

/// Which results an evaluation is for.
#[derive(Clone, Copy)]
pub enum Part {
    Values = 1,
    Jacobian = 2,
    Both = 3,
}

/// An entry of the Jacobian that is not identically zero.
#[derive(Clone, Copy)]
pub struct Entry {
    pub equation: u32,
    pub register: Register,
}

/// A system's equations, and on request their derivatives, as products, linear combinations
/// and functions.
pub struct Tape {
    pub(super) system: Arc<System>,
    pub(super) coefficients: Vec<Coefficient>,
    pub(super) irrationals: Vec<Irrational>,
    pub(super) terms: Vec<Term>,
    pub(super) steps: Vec<Step>,
    /// For each step, the [`Part`]s that need it, as bits.
    pub(super) needed: Vec<u8>,
    pub(super) values: Vec<Register>,
    pub(super) columns: Vec<Vec<Entry>>,
}

impl Tape {
    pub fn system(&self) -> &Arc<System> {
        &self.system
    }

    pub fn unknowns(&self) -> usize {
        self.system.variables().len()
    }

    /// The unknowns and the parameters.
    pub fn inputs(&self) -> usize {
        self.unknowns() + self.system.parameters().len()
    }

    /// The register of each equation.
    pub fn values(&self) -> &[Register] {
        &self.values
    }

    /// The Jacobian, a column for each unknown.
    pub fn columns(&self) -> &[Vec<Entry>] {
        &self.columns
    }

    #[inline(always)]
    pub(super) fn terms_in(&self, range: &Range<u32>) -> &[Term] {
        &self.terms[range.start as usize..range.end as usize]
    }

    /// About how many complex operations a full evaluation takes.
    pub fn cost(&self) -> usize {
        self.terms.len() + self.steps.len()
    }

    /// The steps of a budget for one evaluation with so many bits, and `more` products beside it.
    /// The hardware levels are free.
    pub fn price(&self, bits: u32, more: usize) -> u64 {
        let is_function = |step: &&Step| matches!(step, Step::Unary(unary, _) if !matches!(unary, Unary::Reciprocal | Unary::LogSlope));
        // A series has about √bits terms and as many squarings, and a logarithm needs several.
        let series = self.steps.iter().filter(is_function).count() * 8 * bits.isqrt() as usize;
        let words = u64::from(bits / 128 * 2);
        (self.cost() + series + more) as u64 * words * (words / 8 + 4)
    }

    /// Likewise for one step of Newton's method.
    pub fn newton_price(&self, bits: u32) -> u64 {
        self.price(bits, self.unknowns().pow(3) / 3)
    }

    /// How many of those operations multiply two numbers of the full precision.
    pub fn long_products(&self) -> usize {
        let is_long = |term: &&Term| {
            term.register != ONE
                && !self.coefficients[term.coefficient as usize]
                    .denominator
                    .is_one()
        };
        let products = self.steps.iter().filter(|s| matches!(s, Step::Product(..)));
        products.count() + self.terms.iter().filter(is_long).count()
    }

    /// Whether the equations hold only the unknowns and real rational numbers. The conjugate of a
    /// root that is off every cut, as an isolated one is, is then a root.
    pub fn is_real(&self) -> bool {
        self.inputs() == self.unknowns()
            && self.irrationals.is_empty()
            && self.coefficients.iter().all(Coefficient::is_real)
    }

    /// About the bits of the longest numerator or denominator, if these are polynomials with
    /// rational coefficients.
    pub fn height(&self) -> Option<u64> {
        // The two parts of a complex coefficient have had their denominators multiplied.
        let height = |c: &Coefficient| {
            let longest = c.parts().into_iter().map(BigInt::bits).fold(0, u64::max);
            longest >> u8::from(!c.is_real())
        };
        let heights = self.coefficients.iter().map(height);
        (self.irrationals.is_empty() && self.system.is_polynomial())
            .then(|| heights.fold(0, u64::max))
    }

    /// The level for `bits`. A huge program runs one point at a time, in a quarter of the memory.
    pub fn precision(&self, bits: u32, portable: bool) -> Precision {
        const HUGE: usize = 1 << 19;
        Precision {
            bits,
            portable: portable || self.steps.len() > HUGE,
        }
    }
}
