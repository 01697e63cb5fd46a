//! Runs a [`Tape`] at one level: on balls for proofs, and on midpoints alone for Newton's method.

use super::constants;
use super::tape::{Part, Step, Tape};
use crate::arith::{Ball, Combination, Level, vectorised};

/// A tape with its constants rounded for one level.
pub struct Loaded<'a, L: Level> {
    pub level: L,
    pub tape: &'a Tape,
    coefficients: Vec<L::Item>,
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

    /// Slots for [`Loaded::enclose`]. The inputs go in slots 1, 2, ….
    pub fn ball_slots(&self) -> Vec<Ball<L>> {
        vec![Ball::integer(self.level, 1); 1 + self.tape.inputs() + self.tape.steps.len()]
    }

    /// Slots for [`Loaded::approximate`].
    pub fn number_slots(&self) -> Vec<L::Num> {
        vec![self.level.integer(1); 1 + self.tape.inputs() + self.tape.steps.len()]
    }

    /// Fills the slots of `part` with balls that hold its values at every point of the inputs.
    pub fn enclose(&self, part: Part, slots: &mut [Ball<L>]) {
        let (level, first) = (self.level, 1 + self.tape.inputs());
        vectorised!(level, {
            for (index, (step, needed)) in self.tape.steps.iter().zip(&self.tape.needed).enumerate()
            {
                if needed & part as u8 == 0 {
                    continue;
                }
                slots[first + index] = match step {
                    Step::Product(a, b) => slots[*a as usize].mul(level, &slots[*b as usize]),
                    Step::Sum { terms, real } => {
                        let mut sum = Combination::new(level);
                        for term in self.tape.terms_in(terms) {
                            let coefficient = &self.coefficients[term.coefficient as usize];
                            sum.add(level, coefficient, *real, &slots[term.slot as usize]);
                        }
                        sum.finish(level, terms.len())
                    }
                    Step::Irrational(index) => self.irrationals[*index as usize].clone(),
                };
            }
        });
    }

    /// Fills every slot with a rounded value. **This proves nothing.**
    pub fn approximate(&self, slots: &mut [L::Num]) {
        let (level, first) = (self.level, 1 + self.tape.inputs());
        vectorised!(level, {
            for (index, step) in self.tape.steps.iter().enumerate() {
                slots[first + index] = match step {
                    Step::Product(a, b) => level.mul(&slots[*a as usize], &slots[*b as usize]),
                    Step::Sum { terms, real } => {
                        let mut sum = level.integer(0);
                        for term in self.tape.terms_in(terms) {
                            let coefficient = &self.coefficients[term.coefficient as usize];
                            sum = level.item_mul_add(
                                &sum,
                                coefficient,
                                *real,
                                &slots[term.slot as usize],
                            );
                        }
                        sum
                    }
                    Step::Irrational(index) => self.irrationals[*index as usize].mid().clone(),
                };
            }
        });
    }
}
