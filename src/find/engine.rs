//! Shares paths among the cores, pays for them, and gives more bits to those that need them.
//!
//! The paths of a round are cut into parts by their number alone. Each part has a fixed allowance,
//! and the round is paid for afterwards. So nothing depends on the threads.

use super::path::{End, Path, Trend};
use super::steps::{Care, STEP_WORK, Stepper};
use crate::arith::{DOUBLE_BITS, Level, PAIR_BITS, Task, ladder};
use crate::budget::{Budget, Observer};
use crate::poly::{Loaded, Tape};
use crate::prove::{Settings, operation_cost};
use rayon::prelude::*;
use std::cell::Cell;

/// A round has this many parts, if it has the paths for them.
const PARTS: usize = 16;

pub struct Engine<'a> {
    pub budget: &'a Budget<'a>,
    pub observer: &'a dyn Observer,
    settings: Settings,
    stopped: Cell<bool>,
    /// The steps that multiprecision may still take without finding a simple root: on paths that
    /// are not growing, and on those that are.
    patience: [Cell<u64>; 2],
    most_patience: u64,
}

/// The steps of the budget for one step along one path.
pub fn step_cost(operations: usize, unknowns: usize, bits: u32) -> u64 {
    let n = unknowns as u64;
    let operations = 5 * operations as u64 + 2 * n * n * n / 3 + 8 * n * n + 40 * n + 200;
    match bits {
        _ if bits <= DOUBLE_BITS => operations / 20,
        ..=PAIR_BITS => operations / 4,
        _ => operations * operation_cost(bits) / 2,
    }
}

struct Round<'a> {
    tape: &'a Tape,
    parts: Vec<Vec<Path>>,
    care: Care,
    /// The work that each path of a part adds to its allowance.
    allowed: u64,
    observer: &'a dyn Observer,
}

impl Task for Round<'_> {
    type Output = Vec<(Vec<End>, u64)>;

    fn run<L: Level>(self, level: L) -> Self::Output {
        let program = Loaded::new(level, self.tape);
        let follow = |paths: Vec<Path>| {
            let allowed = self.allowed.saturating_mul(paths.len() as u64);
            let mut stepper = Stepper::new(&program, self.care, allowed, self.observer);
            (stepper.follow(paths), stepper.work)
        };
        self.parts
            .into_par_iter()
            .with_max_len(1)
            .map(follow)
            .collect()
    }
}

impl<'a> Engine<'a> {
    pub fn new(settings: Settings, budget: &'a Budget<'a>, observer: &'a dyn Observer) -> Self {
        let most_patience = (budget.remaining() / 30).clamp(Budget::UNIT, 100 * Budget::UNIT);
        Self {
            budget,
            observer,
            settings,
            stopped: Cell::new(false),
            patience: [most_patience, most_patience / 5].map(Cell::new),
            most_patience,
        }
    }

    /// Whether the budget has ended, or the work was cancelled.
    pub fn stopped(&self) -> bool {
        self.stopped.get() || self.observer.cancelled()
    }

    /// Pays for work that was done.
    pub fn pay(&self, steps: u64) {
        let remaining = self.budget.remaining();
        if self.budget.spend(steps.min(remaining)).is_err() || steps >= remaining {
            self.stopped.set(true);
        }
    }

    /// How many paths the next round should have, after `done`. Rounds grow, to keep many cores
    /// busy, but the budget should last for the whole of one.
    pub fn round_size(&self, tape: &Tape, done: u64) -> u64 {
        let path = 200 * step_cost(tape.cost(), tape.unknowns(), DOUBLE_BITS);
        let affordable = (self.budget.remaining() / path).max(4);
        (done / 4).clamp(1024, 8192).min(affordable)
    }

    /// Follows paths at one precision, for at most `most` steps of the budget.
    fn round(&self, tape: &Tape, paths: Vec<Path>, bits: u32, care: Care, most: u64) -> Vec<End> {
        let count = paths.len();
        if count == 0 || self.stopped() {
            return vec![End::Left; count];
        }
        let cost = step_cost(tape.cost(), tape.unknowns(), bits).div_ceil(STEP_WORK);
        let remaining = self.budget.remaining();
        if cost.saturating_mul(STEP_WORK) > remaining {
            self.stopped.set(true);
            return vec![End::Left; count];
        }
        let size = match bits {
            ..=PAIR_BITS => count.div_ceil(PARTS).clamp(16, 64),
            _ => 1,
        };
        let mut paths = paths.into_iter();
        let parts = (0..count.div_ceil(size)).map(|_| paths.by_ref().take(size).collect());
        let parts = tape.precision(bits, self.settings.portable).run(Round {
            tape,
            parts: parts.collect(),
            care,
            allowed: remaining.min(most) / cost / count as u64,
            observer: self.observer,
        });
        let work: u64 = parts.iter().map(|part| part.1).sum();
        let keeping = count * (150 + 10 * tape.unknowns()) + 4 * tape.cost();
        self.pay(work.saturating_mul(cost).saturating_add(keeping as u64));
        let ends = Vec::from_iter(parts.into_iter().flat_map(|part| part.0));
        if remaining <= most && ends.iter().any(|end| matches!(end, End::Left)) {
            self.stopped.set(true);
        }
        ends
    }

    /// Follows paths, with more bits than at first only for those that stick before their ends.
    pub fn track(&self, tape: &Tape, paths: Vec<Path>, care: Care) -> Vec<End> {
        let bits = ladder(self.settings.max_bits)
            .take_while(|&bits| bits <= care.bits)
            .last();
        let mut ends = self.round(tape, paths, bits.unwrap_or(DOUBLE_BITS), care, u64::MAX);
        self.climb(
            tape,
            &mut ends,
            care,
            |trend| matches!(trend, Trend::Midway),
            &self.patience[0],
        );
        ends
    }

    /// Follows paths that may be lost, with no more than double-doubles.
    pub fn try_once(&self, tape: &Tape, paths: Vec<Path>) -> Vec<End> {
        let mut ends = self.round(tape, paths, DOUBLE_BITS, Care::USUAL, u64::MAX);
        self.climb(tape, &mut ends, Care::USUAL, |_| true, &Cell::new(0));
        ends
    }

    /// Takes open paths further with more bits, unless they are growing.
    pub fn deepen(&self, tape: &Tape, ends: &mut [End], care: Care) {
        let wanted = |trend: &Trend| !matches!(trend, Trend::Growing);
        self.climb(
            tape,
            ends,
            self.share(tape, ends, care),
            wanted,
            &self.patience[0],
        );
    }

    /// Takes all open paths further with more bits. Few of those that grow turn back.
    pub fn finish(&self, tape: &Tape, ends: &mut [End], care: Care) {
        self.deepen(tape, ends, care);
        self.climb(
            tape,
            ends,
            self.share(tape, ends, care),
            |_| true,
            &self.patience[1],
        );
    }

    /// Many open paths get fewer steps each, since those that crawl seldom lead to a root.
    fn share(&self, tape: &Tape, ends: &[End], care: Care) -> Care {
        let open = ends
            .iter()
            .filter(|end| matches!(end, End::Open { .. }))
            .count() as u64;
        let cost = step_cost(tape.cost(), tape.unknowns(), PAIR_BITS) * open.max(1);
        let mut shared = care;
        shared.steps = (self.patience[0].get().max(self.most_patience) / cost)
            .clamp(80, care.steps.into()) as u32;
        shared
    }

    /// Allows for far more multiprecision, since roots seem to be missing.
    pub fn insist(&self) {
        let more =
            |patience: &Cell<u64>| patience.set(patience.get().max(self.budget.remaining() / 4));
        self.patience.iter().for_each(more);
    }

    /// Multiprecision goes on while it has patience, which a simple root restores.
    fn climb(
        &self,
        tape: &Tape,
        ends: &mut [End],
        care: Care,
        wanted: fn(&Trend) -> bool,
        patience: &Cell<u64>,
    ) {
        for next in ladder(self.settings.max_bits).skip(1) {
            let rest = |end: &End| match end {
                End::Open { rest, trend, bits } if *bits < next && wanted(trend) => {
                    // Coefficients of this height seldom hide a root that needs more bits.
                    let useful = f64::from(*bits) < 70.0 + 4.0 * rest.course.scale.height;
                    let is_midway = *bits <= PAIR_BITS && matches!(trend, Trend::Midway);
                    (useful || is_midway || rest.overflows).then(|| Path::clone(rest))
                }
                _ => None,
            };
            let chosen = Vec::from_iter((0..ends.len()).filter(|&k| rest(&ends[k]).is_some()));
            for group in chosen.chunks(if next <= PAIR_BITS { 1024 } else { 8 }) {
                if next > PAIR_BITS && patience.get() == 0 {
                    return;
                }
                let before = self.budget.remaining();
                let paths = group.iter().filter_map(|&k| rest(&ends[k])).collect();
                let most = if next > PAIR_BITS {
                    patience.get().saturating_mul(2)
                } else {
                    u64::MAX
                };
                let further = self.round(tape, paths, next, care, most);
                if next > PAIR_BITS {
                    let spent = before - self.budget.remaining();
                    patience.set(
                        match further.iter().any(|end| matches!(end, End::Simple(_))) {
                            true => self.most_patience.max(patience.get()),
                            false => patience.get().saturating_sub(spent),
                        },
                    );
                }
                for (&k, end) in group.iter().zip(further) {
                    if !matches!(end, End::Left) {
                        ends[k] = end;
                    }
                }
            }
        }
    }
}
