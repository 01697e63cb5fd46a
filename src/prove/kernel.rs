//! One pass at one precision: Newton's method, then a square test, on batches of rows.
//!
//! Rows are batched by position alone, so the results do not depend on the number of threads.

use super::alpha::Alpha;
use super::approx::Newton;
use super::belonging::belongs;
use super::isolation::Settings;
use super::krawczyk::Krawczyk;
use super::linear::{Linearisation, Radii};
use super::region::inside;
use super::roots::{Block, Cell, Finding, Root, Roots, Smale};
use super::tolerance::{self, each};
use super::verdict::Obstacle;
use crate::arith::{Ball, DOUBLE_BITS, Disc, Level, Mask, PAIR_BITS, Size, Task, vectorised};
use crate::budget::Observer;
use crate::poly::{Loaded, Norm, Tape};
use polycert_adapters::Points;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Rows that a thread takes at once at the hardware levels. As a power of two, it lets two rows of
/// one block be recognised by their high bits.
const BLOCK: usize = 128;

/// What a pass is for.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// Find the root that belongs to each listed point: by the α test, if given the norm it needs.
    Isolate(Option<&'a Norm>),
    /// Tighten the enclosures of roots already isolated.
    Refine,
    /// For an uncertain g, given the findings for the system at its midpoints: isolate the same
    /// roots for every choice.
    Widen(Option<&'a Norm>, &'a Roots),
    /// Only look for proofs that there is no root within the tolerance.
    Reject,
}

pub struct Pass<'a> {
    pub goal: Goal<'a>,
    pub tape: &'a Tape,
    pub points: &'a Points,
    pub settings: &'a Settings,
    pub roots: &'a mut Roots,
    /// In increasing order.
    pub rows: &'a [usize],
    pub observer: &'a dyn Observer,
}

impl Task for Pass<'_> {
    /// The steps of Newton's method that it took.
    type Output = u64;

    fn run<L: Level>(self, level: L) -> u64 {
        let Self {
            goal,
            tape,
            points,
            settings,
            roots,
            rows,
            observer,
        } = self;
        let program = Loaded::new(level, tape);
        let verb = if matches!(goal, Goal::Refine) {
            "refining"
        } else {
            "isolating roots"
        };
        let stage = format!("{verb} at {} bits", level.bits());
        let (done, steps) = (AtomicU64::new(0), AtomicU64::new(0));
        let size = if level.bits() <= PAIR_BITS { BLOCK } else { 1 };
        let mut groups = rows.chunk_by(|a, b| a ^ b < size).peekable();
        let work: Vec<(Block, &[usize])> = (roots.blocks(size))
            .filter_map(|block| {
                groups
                    .next_if(|group| group[0] < block.first + size)
                    .map(|group| (block, group))
            })
            .collect();
        work.into_par_iter().for_each_init(
            || Kernel::new(&program, goal, points, settings, observer),
            |kernel, (mut block, group)| {
                for batch in group.chunks(L::LANES).take_while(|_| !observer.cancelled()) {
                    match goal {
                        Goal::Isolate(_) => kernel.isolate(&mut block, batch),
                        Goal::Refine => kernel.refine(&mut block, batch),
                        Goal::Widen(_, central) => kernel.widen(&mut block, batch, central),
                        Goal::Reject => kernel.only_reject(&mut block, batch),
                    }
                }
                steps.fetch_add(std::mem::take(&mut kernel.newton.taken), Relaxed);
                if let Goal::Isolate(_) = goal {
                    report_findings(&block, group, observer);
                }
                let count = group.len() as u64;
                observer.progress(
                    &stage,
                    done.fetch_add(count, Relaxed) + count,
                    rows.len() as u64,
                );
            },
        );
        steps.into_inner()
    }
}

fn report_findings(block: &Block, rows: &[usize], observer: &dyn Observer) {
    let findings = || rows.iter().map(|row| block.rows[row - block.first].finding);
    observer.isolated(
        findings()
            .filter(|finding| matches!(finding, Finding::Root { .. }))
            .count(),
        findings()
            .filter(|finding| matches!(finding, Finding::Junk(_)))
            .count(),
    );
}

/// One thread's scratch space. A batch that passes at the `f64` level allocates nothing.
struct Kernel<'a, L: Level> {
    level: L,
    n: usize,
    points: &'a Points,
    settings: &'a Settings,
    observer: &'a dyn Observer,
    /// The starting points, then the parameters.
    inputs: Vec<Ball<L>>,
    newton: Newton<'a, L>,
    at: Linearisation<'a, L>,
    krawczyk: Krawczyk<L>,
    alpha: Option<Alpha<'a, L>>,
    radii: Radii<L>,
}

impl<'a, L: Level> Kernel<'a, L> {
    fn new(
        program: &'a Loaded<'a, L>,
        goal: Goal<'a>,
        points: &'a Points,
        settings: &'a Settings,
        observer: &'a dyn Observer,
    ) -> Self {
        let (level, n) = (program.level, program.tape.unknowns());
        Self {
            level,
            n,
            points,
            settings,
            observer,
            inputs: vec![Ball::integer(level, 0); program.tape.inputs()],
            newton: Newton::new(program),
            at: Linearisation::new(program),
            krawczyk: Krawczyk::new(level, n),
            alpha: match goal {
                Goal::Isolate(norm) | Goal::Widen(norm, _) => {
                    norm.map(|norm| Alpha::new(level, norm))
                }
                Goal::Refine | Goal::Reject => None,
            },
            radii: Radii::new(level, n),
        }
    }

    /// Runs Newton's method from `inputs`, then the test. Returns the lanes that passed, and
    /// those in which Newton's method ran out of steps.
    fn test(&mut self) -> (Mask, Mask) {
        self.newton.start(&self.inputs);
        let slow = self.newton.converge(self.observer);
        self.at.adopt(&self.newton, &self.inputs);
        let passed = match &mut self.alpha {
            Some(alpha) => alpha.test(&mut self.at, &mut self.radii),
            None => self.krawczyk.test(&mut self.at, &mut self.radii),
        };
        (passed, slow)
    }

    fn isolate(&mut self, block: &mut Block, batch: &[usize]) {
        let level = self.level;
        load_listed(level, self.points, batch, 0, &mut self.inputs);
        let (passed, slow) = self.test();
        vectorised!(level, {
            let (listed, used) = (&self.inputs[..self.n], (1 << batch.len()) - 1);
            if used & !passed != 0 {
                // A lane that failed has no radii, and is judged by its centre.
                for radius in &mut self.radii.enclosure {
                    *radius = Size::select(passed, *radius, level.size(0.0));
                }
            }
            let allowance = self.settings.tolerance.around(level, listed);
            let distance =
                tolerance::distance(level, listed, &self.at.centre, &self.radii.enclosure);
            let strayed = allowance.upper.below(distance);
            let near = passed & distance.below(allowance.lower) & used;
            let found = belongs(&mut self.at, listed, &self.radii.uniqueness, near);
            for lane in each(found) {
                self.store(block, batch[lane] - block.first, lane);
            }
            let mut regular = 0;
            if self.alpha.is_some() && used & !(passed | strayed) != 0 {
                regular = self.krawczyk.test(&mut self.at, &mut self.radii);
            }
            for (lane, row) in batch.iter().enumerate() {
                let has = |mask: Mask| (mask >> lane) & 1 == 1;
                let row = &mut block.rows[row - block.first];
                row.bits = level.bits();
                row.finding = match () {
                    () if has(found) => Finding::Root {
                        distance: distance.lane(lane),
                    },
                    () if has(near) => Finding::Unknown(Obstacle::Jumps),
                    () if has(passed) => Finding::Unknown(Obstacle::TooFar),
                    () if has(strayed & slow) => Finding::Unknown(Obstacle::Wanders),
                    () if has(strayed) => Finding::Unknown(Obstacle::Strays),
                    () if has(regular) => Finding::Unknown(Obstacle::Gamma),
                    () if has(slow) => Finding::Unknown(Obstacle::Slow),
                    () => Finding::Unknown(Obstacle::Singular),
                };
            }
            let open = used & !near;
            if open != 0 {
                // At the first level most failures only need more bits, so the dearer test waits.
                let thorough = match level.bits() {
                    DOUBLE_BITS => open & (passed | strayed),
                    _ => open,
                };
                self.reject(block, batch, open, allowance.upper, thorough);
            }
        });
    }

    #[inline(always)]
    fn store(&self, block: &mut Block, offset: usize, lane: usize) {
        if let Some(alpha) = &self.alpha {
            block.smale[offset] = Smale {
                beta: alpha.beta.lane(lane),
                gamma: alpha.gamma.lane(lane),
            };
        }
        let mut lows = Vec::new();
        for (i, centre) in self.at.centre.iter().enumerate() {
            let Some([high, low]) = self.level.lane_doubles(centre, lane) else {
                let [enclosure, uniqueness] =
                    [&self.radii.enclosure, &self.radii.uniqueness].map(|r| self.discs(r, lane));
                return block.set_long(offset, enclosure, uniqueness);
            };
            let cell = Cell {
                centre: high,
                enclosure: self.radii.enclosure[i].lane_f64(lane),
                uniqueness: self.radii.uniqueness[i].lane_f64(lane),
            };
            *block.cell_mut(offset, i) = cell;
            if self.level.bits() > DOUBLE_BITS {
                lows.push(Cell {
                    centre: low,
                    ..cell
                });
            }
        }
        if !lows.is_empty() {
            block.set_pairs(offset, lows);
        }
    }

    fn discs(&self, radii: &[L::Size], lane: usize) -> Vec<Disc> {
        let disc = |(centre, radius): (_, &L::Size)| Disc {
            centre: self.level.lane(centre, lane),
            radius: radius.lane(lane),
        };
        self.at.centre.iter().zip(radii).map(disc).collect()
    }

    #[inline(never)]
    fn reject(
        &mut self,
        block: &mut Block,
        batch: &[usize],
        lanes: Mask,
        radius: L::Size,
        thorough: Mask,
    ) {
        self.newton.start(&self.inputs);
        if thorough != 0 {
            self.newton.factor();
            self.at.adopt(&self.newton, &self.inputs);
        } else {
            self.at.centre.clone_from_slice(self.newton.point());
        }
        tolerance::reject(
            &mut self.at,
            &self.inputs[..self.n],
            radius,
            lanes,
            thorough,
            |lane, why| {
                block.rows[batch[lane] - block.first].finding = Finding::Junk(why);
            },
        );
    }

    fn only_reject(&mut self, block: &mut Block, batch: &[usize]) {
        load_listed(self.level, self.points, batch, 0, &mut self.inputs);
        let radius = (self.settings.tolerance).around(self.level, &self.inputs[..self.n]);
        let used = (1 << batch.len()) - 1;
        self.reject(block, batch, used, radius.upper, used);
    }

    /// The midpoints are one choice of the constants. So their root lies in the new enclosure and is
    /// alone in the new uniqueness region, and either inclusion shows it to be the `central` root.
    fn widen(&mut self, block: &mut Block, batch: &[usize], central: &Roots) {
        let unknowns = &mut self.inputs[..self.n];
        load_roots(self.level, batch, |row| central.root(row), unknowns);
        load_listed(self.level, self.points, batch, self.n, &mut self.inputs);
        for lane in each(self.test().0 & ((1 << batch.len()) - 1)) {
            let (row, root) = (batch[lane], central.root(batch[lane]));
            if inside(root.enclosure(), self.discs(&self.radii.uniqueness, lane))
                || inside(self.discs(&self.radii.enclosure, lane), root.uniqueness())
            {
                self.store(block, row - block.first, lane);
                let found = &mut block.rows[row - block.first];
                (found.finding, found.bits) = (central.rows()[row].finding, self.level.bits());
            }
        }
    }

    fn refine(&mut self, block: &mut Block, batch: &[usize]) {
        load_roots(
            self.level,
            batch,
            |row| block.root(row - block.first),
            &mut self.inputs[..self.n],
        );
        load_listed(self.level, self.points, batch, self.n, &mut self.inputs);
        for lane in each(self.test().0 & ((1 << batch.len()) - 1)) {
            block.tighten(
                batch[lane] - block.first,
                self.discs(&self.radii.enclosure, lane),
                self.level.bits(),
            );
        }
    }
}

/// The row in a lane. Lanes past the end of a short batch repeat its last row.
#[inline(always)]
fn row_in(batch: &[usize], lane: usize) -> usize {
    batch[lane.min(batch.len() - 1)]
}

/// Encloses a batch's listed numbers, from column `first` on, in the same places of `inputs`.
pub fn load_listed<L: Level>(
    level: L,
    points: &Points,
    batch: &[usize],
    first: usize,
    inputs: &mut [Ball<L>],
) {
    vectorised!(level, {
        for (i, input) in inputs.iter_mut().enumerate().skip(first) {
            *input = Ball::gather(
                level,
                #[inline(always)]
                |lane| level.enclose_listed(&points.row(row_in(batch, lane))[i]),
            );
        }
    });
}

/// Encloses a batch's roots.
pub fn load_roots<'a, L: Level>(
    level: L,
    batch: &[usize],
    root: impl Fn(usize) -> Root<'a>,
    inputs: &mut [Ball<L>],
) {
    vectorised!(level, {
        for (i, input) in inputs.iter_mut().enumerate() {
            *input = Ball::gather(
                level,
                #[inline(always)]
                |lane| {
                    let root = root(row_in(batch, lane));
                    if root.is_precise() && level.bits() > DOUBLE_BITS {
                        level.enclose(&root.coordinate(i))
                    } else {
                        level.enclose_doubles(root.cells[i].centre, root.cells[i].enclosure)
                    }
                },
            );
        }
    });
}
