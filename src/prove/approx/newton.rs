//! Newton's method on a batch of points. Unproved.

use super::lu::Factors;
use crate::arith::{Ball, Level, Mag, Mask, PAIR_BITS, Size, vectorised};
use crate::budget::Observer;
use crate::poly::Loaded;

/// The first steps may grow before the method settles.
const STEPS_BEFORE_STALL: usize = 2;
/// In multiprecision, so many later steps may grow too, as they do inside a cluster of roots.
const LATER_GROWTHS: usize = 8;

/// No point takes more steps than this at one precision.
pub const MOST_STEPS: usize = 200;

/// Scratch space for Newton's method, and its current point.
pub struct Newton<'a, L: Level> {
    program: &'a Loaded<'a, L>,
    registers: Vec<L::Num>,
    factors: Factors<L>,
    step: Vec<L::Num>,
    /// After a step this small, relative to the point, the next would be below the rounding error.
    small: L::Size,
    max_steps: usize,
    /// How many steps it has taken in all.
    pub taken: u64,
}

impl<'a, L: Level> Newton<'a, L> {
    pub fn new(program: &'a Loaded<'a, L>) -> Self {
        let (level, n) = (program.level, program.tape.unknowns());
        // Hardware levels give up early, since the point can climb. Multiprecision follows slow
        // convergence into a cluster of roots for as long as that is cheap.
        let max_steps = match level.bits() {
            ..=PAIR_BITS => 6,
            _ => (20_000 / (n.pow(3) / 3 + program.tape.cost() + 1)).clamp(24, MOST_STEPS),
        };
        Self {
            program,
            registers: program.number_registers(),
            factors: Factors::new(level, n),
            step: vec![level.integer(0); n],
            small: level
                .unit()
                .of_mag(Mag::new(1.0, -i64::from(level.bits() / 2 + 4))),
            max_steps,
            taken: 0,
        }
    }

    /// Starts from the midpoints of these unknowns and parameters.
    pub fn start(&mut self, inputs: &[Ball<L>]) {
        for (register, input) in self.registers[1..].iter_mut().zip(inputs) {
            register.clone_from(input.mid());
        }
    }

    /// The unknowns' current values.
    #[inline(always)]
    pub fn point(&self) -> &[L::Num] {
        &self.registers[1..=self.step.len()]
    }

    /// Iterates until each lane has converged or stalled. Returns the lanes that were still
    /// making progress when the steps ran out.
    pub fn converge(&mut self, observer: &dyn Observer) -> Mask {
        let level = self.program.level;
        vectorised!(level, {
            let start = largest(level, self.point());
            let mut moving: Mask = (1 << L::LANES) - 1;
            let mut previous = start;
            let mut growths = if level.bits() > PAIR_BITS {
                LATER_GROWTHS
            } else {
                0
            };
            for count in 0..self.max_steps {
                self.take_step(moving);
                let length = largest(level, &self.step);
                let scale = largest(level, self.point()).at_least(start);
                moving &= scale.times(self.small).up().scaled(4.0).below(length);
                if count >= STEPS_BEFORE_STALL {
                    match length.below(previous) {
                        0 if growths > 0 => growths -= 1,
                        shrinking => moving &= shrinking,
                    }
                }
                previous = length;
                if moving == 0 || observer.cancelled() {
                    break;
                }
            }
            moving
        })
    }

    /// One Newton step in the given lanes.
    pub fn take_step(&mut self, lanes: Mask) {
        let level = self.program.level;
        self.taken += 1;
        self.factor();
        for (step, &register) in self.step.iter_mut().zip(self.program.tape.values()) {
            step.clone_from(&self.registers[register as usize]);
        }
        self.factors.solve(&mut self.step);
        vectorised!(level, {
            for (coordinate, step) in self.registers[1..].iter_mut().zip(&self.step) {
                let mut next = level.add(coordinate, &level.neg(step));
                level.swap(lanes, coordinate, &mut next);
            }
        });
    }

    /// Evaluates and factors the Jacobian at the current point.
    pub fn factor(&mut self) {
        let (level, n) = (self.program.level, self.step.len());
        self.program.approximate(&mut self.registers);
        vectorised!(level, {
            for (column, entries) in self
                .factors
                .entries
                .chunks_exact_mut(n)
                .zip(self.program.tape.columns())
            {
                if entries.len() < n {
                    column.fill(level.integer(0));
                }
                for entry in entries {
                    column[entry.equation as usize]
                        .clone_from(&self.registers[entry.register as usize]);
                }
            }
        });
        self.factors.factor();
    }

    /// Writes about the inverse of the Jacobian that was last factored, by columns.
    pub fn inverse(&self, inverse: &mut [L::Num]) {
        self.factors.invert(inverse);
    }
}

#[inline(always)]
fn largest<L: Level>(level: L, vector: &[L::Num]) -> L::Size {
    let mut size = level.size(0.0);
    for entry in vector {
        size = size.at_least(level.abs(entry));
    }
    size
}
