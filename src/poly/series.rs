//! The equations' values and Taylor coefficients along a curve. **This proves nothing.**

use super::eval::Loaded;
use super::tape::{Part, Step, Term};
use super::unary::Unary;
use crate::arith::{Level, vectorised};

/// The Taylor coefficients that a register has after its value.
pub const ORDERS: usize = 3;

impl<L: Level> Loaded<'_, L> {
    /// With the values in `registers`, and the inputs' coefficients 1 to `K` in `series`, fills in
    /// the coefficients `K` − 1 and `K` of the equations. The lower ones must be there already.
    /// The system must be rational.
    pub fn expand<const K: usize>(&self, registers: &[L::Num], series: &mut [[L::Num; ORDERS]]) {
        let (level, first) = (self.level, 1 + self.tape.inputs());
        vectorised!(level, {
            let steps = self.tape.steps.iter().zip(&self.tape.needed);
            for (index, (step, needed)) in steps.enumerate() {
                if needed & Part::Values as u8 == 0 {
                    continue;
                }
                let (earlier, rest) = series.split_at_mut(first + index);
                let own = &mut rest[0];
                match *step {
                    Step::Product(a, b) => {
                        let (a0, b0) = (&registers[a as usize], &registers[b as usize]);
                        let (a, b) = (&earlier[a as usize], &earlier[b as usize]);
                        for k in K.saturating_sub(2)..K {
                            let mut sum = level.mul_add(&level.mul(a0, &b[k]), &a[k], b0);
                            for j in 0..k {
                                sum = level.mul_add(&sum, &a[j], &b[k - 1 - j]);
                            }
                            own[k] = sum;
                        }
                    }
                    Step::Sum { ref terms, real } => {
                        let (mut low, mut high) = (level.integer(0), level.integer(0));
                        for &Term {
                            register,
                            coefficient,
                        } in self.tape.terms_in(terms)
                        {
                            let factor = &self.coefficients[coefficient as usize];
                            let term = &earlier[register as usize];
                            if K > 1 {
                                low = level.item_mul_add(&low, factor, real, &term[K - 2]);
                            }
                            high = level.item_mul_add(&high, factor, real, &term[K - 1]);
                        }
                        if K > 1 {
                            own[K - 2] = low;
                        }
                        own[K - 1] = high;
                    }
                    Step::Unary(Unary::Reciprocal, a) => {
                        let (value, a) = (&registers[first + index], &earlier[a as usize]);
                        for k in K.saturating_sub(2)..K {
                            let mut sum = level.mul(&a[k], value);
                            for j in 0..k {
                                sum = level.mul_add(&sum, &a[j], &own[k - 1 - j]);
                            }
                            own[k] = level.neg(&level.mul(&sum, value));
                        }
                    }
                    Step::Irrational(_) | Step::Unary(..) => {}
                }
            }
        });
    }
}
