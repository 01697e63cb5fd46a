//! Proves that polynomials do not vanish on a polydisc, by evaluating them on it.
//!
//! The lower bound δ of a ball's modulus is the paper's Taylor residual, with the ball's radius
//! as the bound on the Taylor tail.

use super::isolation::{Isolation, Settings};
use super::kernel::{load_listed, load_roots};
use crate::arith::{Ball, DOUBLE_BITS, Level, Mag, PAIR_BITS, Size, Task, ladder, vectorised};
use crate::poly::{Loaded, Part, Tape};
use polycert_adapters::Points;
use rayon::prelude::*;
use std::ops::Range;

/// An equation whose modulus is at least δ > 0 on the polydisc.
#[derive(Clone, Copy, Debug)]
pub struct Nonzero {
    pub equation: u32,
    pub delta: Mag,
}

/// The polydisc of each row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Over {
    /// The enclosure of its root.
    Root,
    /// Everything within the tolerance of its listed point.
    Tolerance,
}

/// A question for each row: is some equation of every block nonzero?
#[derive(Clone, Copy)]
pub struct NonzeroTest<'a> {
    pub tape: &'a Tape,
    pub blocks: &'a [Range<usize>],
    pub over: Over,
}

impl NonzeroTest<'_> {
    /// For each of `rows`, if the answer is proved to be yes, the last block's largest witness.
    pub fn ask(self, isolation: &Isolation, rows: &[usize], bits: u32) -> Vec<Option<Nonzero>> {
        if rows.is_empty() {
            return Vec::new();
        }
        self.tape
            .precision(bits, isolation.settings.portable)
            .run(Asking {
                test: self,
                isolation,
                rows,
            })
    }
}

/// For each point, whether doubles already prove that no solution of f lies within the tolerance.
pub fn ruled_out(f: &Tape, points: &Points, settings: Settings) -> Vec<bool> {
    let every_equation = 0..f.values().len();
    let settings = Settings {
        max_bits: DOUBLE_BITS,
        ..settings
    };
    let (blocks, rows) = ([every_equation], Vec::from_iter(0..points.len()));
    nonzero_near(f, &blocks, points, &rows, settings)
}

/// For each of `rows`, whether some equation of every block is proved nonzero within the tolerance.
pub fn nonzero_near(
    tape: &Tape,
    blocks: &[Range<usize>],
    points: &Points,
    rows: &[usize],
    settings: Settings,
) -> Vec<bool> {
    let test = NonzeroTest {
        tape,
        blocks,
        over: Over::Tolerance,
    };
    // No root is looked at, so none is given room.
    let none = Points::default();
    let mut isolation = Isolation::queued(tape, false, &none, settings, &());
    isolation.points = points;
    let (mut open, mut proved) = (Vec::from_iter(0..rows.len()), vec![false; rows.len()]);
    for bits in ladder(settings.max_bits) {
        let asked = Vec::from_iter(open.iter().map(|&k| rows[k]));
        for (&k, answer) in open.iter().zip(test.ask(&isolation, &asked, bits)) {
            proved[k] = answer.is_some();
        }
        open.retain(|&k| !proved[k]);
    }
    proved
}

struct Asking<'a> {
    test: NonzeroTest<'a>,
    isolation: &'a Isolation<'a>,
    rows: &'a [usize],
}

impl Task for Asking<'_> {
    type Output = Vec<Option<Nonzero>>;

    fn run<L: Level>(self, level: L) -> Self::Output {
        let program = Loaded::new(level, self.test.tape);
        let mut answers = vec![None; self.rows.len()];
        let batches = self
            .rows
            .par_chunks(L::LANES)
            .zip(answers.par_chunks_mut(L::LANES));
        batches
            .with_min_len(if level.bits() <= PAIR_BITS { 32 } else { 1 })
            .for_each_init(
                || program.ball_registers(),
                |registers, (batch, answers)| {
                    if !self.isolation.observer.cancelled() {
                        self.load(level, batch, &mut registers[1..=program.tape.inputs()]);
                        program.enclose(Part::Values, registers);
                        self.answer(level, registers, answers);
                    }
                },
            );
        answers
    }
}

impl Asking<'_> {
    fn load<L: Level>(&self, level: L, batch: &[usize], inputs: &mut [Ball<L>]) {
        let (isolation, n) = (self.isolation, self.test.tape.unknowns());
        if self.test.over == Over::Root {
            load_roots(
                level,
                batch,
                |row| isolation.roots().root(row),
                &mut inputs[..n],
            );
            return load_listed(level, isolation.points, batch, n, inputs);
        }
        load_listed(level, isolation.points, batch, 0, inputs);
        let radius = isolation
            .settings
            .tolerance
            .around(level, &inputs[..n])
            .upper;
        for input in &mut inputs[..n] {
            *input = input.widened(radius);
        }
    }

    fn answer<L: Level>(&self, level: L, registers: &[Ball<L>], answers: &mut [Option<Nonzero>]) {
        vectorised!(level, {
            let zero = level.size(0.0);
            let (mut lanes, mut delta, mut equation) = (!0, zero, zero);
            for block in self.test.blocks {
                delta = zero;
                for index in block.clone() {
                    // A NaN is never above `delta`, so an unknown ball is no witness.
                    let lower = registers[self.test.tape.values()[index] as usize].lower(level);
                    equation = delta.where_below(lower, level.size(index as f64), equation);
                    delta = delta.where_below(lower, lower, delta);
                }
                lanes &= zero.below(delta);
            }
            for (lane, answer) in answers.iter_mut().enumerate() {
                if (lanes >> lane) & 1 == 1 {
                    *answer = Some(Nonzero {
                        equation: equation.lane_f64(lane) as u32,
                        delta: delta.lane(lane),
                    });
                }
            }
        });
    }
}
