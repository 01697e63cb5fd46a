//! Runs a [`Tape`] at one level: on balls for proofs, and on midpoints alone for Newton's method.

use super::constants;
use super::tape::{Part, Step, Tape};
use crate::arith::{Ball, Combination, Dyadic, Level, Multi, vectorised};
use std::ops::Range;

/// A tape with its constants rounded for one level.
pub struct Loaded<'a, L: Level> {
    pub level: L,
    pub tape: &'a Tape,
    pub(super) coefficients: Vec<L::Item>,
    irrationals: Vec<Ball<L>>,
}

impl<'a, L: Level> Loaded<'a, L> {
    pub fn new(level: L, tape: &'a Tape) -> Self {
        let bits = level.bits() + 8;
        let coefficients = tape
            .coefficients
            .iter()
            .map(|c| Combination::coefficient(level, &c.enclose(bits)));
        let irrationals = constants::enclose(tape, bits);
        Self {
            level,
            tape,
            coefficients: coefficients.collect(),
            irrationals: irrationals
                .iter()
                .map(|disc| Ball::enclosing(level, disc))
                .collect(),
        }
    }

    /// Registers for [`Loaded::enclose`]. The inputs go in registers 1, 2, ….
    pub fn ball_registers(&self) -> Vec<Ball<L>> {
        vec![Ball::integer(self.level, 1); 1 + self.tape.inputs() + self.tape.steps.len()]
    }

    /// Registers for [`Loaded::approximate`].
    pub fn number_registers(&self) -> Vec<L::Num> {
        vec![self.level.integer(1); 1 + self.tape.inputs() + self.tape.steps.len()]
    }

    /// The coefficient and the register of each term of a sum.
    #[inline(always)]
    fn operands<'b, T>(
        &'b self,
        terms: &Range<u32>,
        registers: &'b [T],
    ) -> impl ExactSizeIterator<Item = (&'b L::Item, &'b T)> + Clone + use<'b, L, T> {
        let coefficients = &self.coefficients[..];
        self.tape.terms_in(terms).iter().map(move |term| {
            (
                &coefficients[term.coefficient as usize],
                &registers[term.register as usize],
            )
        })
    }

    /// Fills the registers of `part` with balls that hold its values at every point of the inputs.
    /// An equation is holomorphic there if all its derivatives are known, or, without `abs`, its value is.
    pub fn enclose(&self, part: Part, registers: &mut [Ball<L>]) {
        let (level, first) = (self.level, 1 + self.tape.inputs());
        vectorised!(level, {
            for (index, (step, needed)) in self.tape.steps.iter().zip(&self.tape.needed).enumerate()
            {
                if needed & part as u8 == 0 {
                    continue;
                }
                registers[first + index] = match step {
                    Step::Product(a, b) => {
                        registers[*a as usize].mul(level, &registers[*b as usize])
                    }
                    Step::Sum { terms, real } => {
                        Combination::sum(level, self.operands(terms, registers), *real)
                    }
                    Step::Irrational(index) => self.irrationals[*index as usize].clone(),
                    Step::Unary(unary, a) => unary.enclose(level, &registers[*a as usize]),
                };
            }
        });
    }

    /// Fills every register with a rounded value. **This proves nothing.**
    pub fn approximate(&self, registers: &mut [L::Num]) {
        let (level, first) = (self.level, 1 + self.tape.inputs());
        vectorised!(level, {
            for (index, step) in self.tape.steps.iter().enumerate() {
                registers[first + index] = match step {
                    Step::Product(a, b) => {
                        level.mul(&registers[*a as usize], &registers[*b as usize])
                    }
                    Step::Sum { terms, real } => {
                        let terms = self.operands(terms, registers);
                        match level.dot(terms.clone()) {
                            Some(sum) => sum,
                            None => {
                                let mut sum = level.integer(0);
                                for (coefficient, value) in terms {
                                    sum = level.item_mul_add(&sum, coefficient, *real, value);
                                }
                                sum
                            }
                        }
                    }
                    Step::Irrational(index) => self.irrationals[*index as usize].mid().clone(),
                    Step::Unary(unary, a) => unary.approximate(level, &registers[*a as usize]),
                };
            }
        });
    }
}

impl Loaded<'_, Multi> {
    /// Registers with the values to about `bits`, and the Jacobian to fewer if it is wanted.
    /// **This proves nothing.**
    pub fn estimate(
        &self,
        inputs: &[Dyadic],
        bits: u32,
        jacobian_bits: Option<u32>,
    ) -> Vec<Dyadic> {
        let mut registers = Vec::with_capacity(1 + inputs.len() + self.tape.steps.len());
        registers.push(self.level.integer(1));
        registers.extend_from_slice(inputs);
        for (step, needed) in self.tape.steps.iter().zip(&self.tape.needed) {
            let at = |register: u32| &registers[register as usize];
            let bits = if needed & Part::Values as u8 != 0 {
                Some(bits)
            } else {
                jacobian_bits
            };
            let value = match (step, bits) {
                (_, None) => Dyadic::ZERO,
                (&Step::Product(a, b), Some(bits)) => {
                    Dyadic::ZERO.add_products(std::iter::once((at(a), at(b))), bits)
                }
                (Step::Sum { terms, .. }, Some(bits)) => {
                    let products = self
                        .operands(terms, &registers)
                        .map(|(c, x)| (&c.centre, x));
                    Dyadic::ZERO.add_products(products, bits)
                }
                (&Step::Irrational(index), _) => self.irrationals[index as usize].mid().clone(),
                (&Step::Unary(unary, a), Some(bits)) => unary.approximate(Multi::new(bits), at(a)),
            };
            registers.push(value);
        }
        registers
    }
}
