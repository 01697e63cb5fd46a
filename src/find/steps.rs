//! Follows some paths at one precision: the choice of steps, and when a path has ended.
//!
//! The steps follow Timme (arXiv:1902.02968). Newton's contraction gives the error that a
//! prediction may have, and the Taylor coefficients give the step that makes that error.

use super::lanes::{ALL, Each, Lanes};
use super::path::{End, Path, Trend};
use super::point::{Point, Spot, of_doubles};
use crate::arith::{DOUBLE_BITS, Level, Mask, PAIR_BITS, power_of_two};
use crate::budget::Observer;
use crate::poly::Loaded;
use num_complex::Complex64;
use std::sync::Arc;

/// A step is refused if Newton's corrections shrink by less than this. At a multiple root it is ½.
const CONTRACTION: f64 = 0.24;
/// The contraction that steps aim for.
const AIM: f64 = 0.04;
/// A prediction should err by at most this, and by at most the second of its own length.
const ERRORS: [f64; 2] = [0.1, 0.06];
/// A step that is not the last covers at most this part of the time that is left.
const LONGEST: f64 = 0.8;
/// After so many refusals in a row, or so many very short steps, the bits are too few.
const MAX_REFUSALS: u32 = 5;
const MAX_CRAWLS: u32 = 8;

const LEAST_TIME: f64 = 1e-290;
/// From this time on, a path's trend says where it ends.
const LATE: f64 = 1e-2;
/// Lengths are doubles, so nothing finer than this many bits is asked of them.
const FINEST: f64 = 450.0;
/// Work is counted in corrections. A usual step has two, and a prediction that takes as long.
pub const STEP_WORK: u64 = 4;

/// How warily paths are followed.
#[derive(Clone, Copy)]
pub struct Care {
    /// The errors of predictions are at most this part of the usual.
    boldness: f64,
    /// The bits to begin with.
    pub bits: u32,
    /// The most steps for a path at one precision.
    pub steps: u32,
}

impl Care {
    pub const USUAL: Self = Self::new(1.0, DOUBLE_BITS);
    /// For paths whose loss would not show.
    pub const MORE: Self = Self::new(0.3, DOUBLE_BITS);
    /// For the second and third try at a path.
    pub const AGAIN: [Self; 2] = [Self::new(0.1, DOUBLE_BITS), Self::new(0.01, PAIR_BITS)];

    const fn new(boldness: f64, bits: u32) -> Self {
        Self {
            boldness,
            bits,
            steps: 3000,
        }
    }
}

/// The corrections that are taken for rounding.
#[derive(Clone, Copy)]
struct Noise {
    /// As a part of the step.
    of_step: f64,
    /// At a path's first point.
    at_rest: f64,
    least: f64,
}

/// What Newton's method has shown of a prediction.
#[derive(Clone, Copy, Default)]
struct Corrections {
    first: f64,
    last: f64,
    /// The largest ratio of one to that before, of those above the noise.
    contraction: f64,
}

/// A path in a lane.
#[derive(Default)]
struct Walk {
    /// Its position in the list.
    index: usize,
    t: f64,
    hold: f64,
    /// The part of t that the next step covers. It is 0 until the first point is corrected.
    step: f64,
    /// The length of the first Taylor coefficient.
    speed: f64,
    /// Whether these bits found the first point.
    trusted: bool,
    corrections: Corrections,
    steps: u32,
    refusals: u32,
    /// How many steps in a row were far shorter than the distance to a singularity.
    crawls: u32,
}

impl Walk {
    /// Takes note of a correction, which is the first if `count` is 1. Says whether the step stayed
    /// on the path, once that is clear. Two corrections may hide a direction in which Newton's
    /// method is slow, so if it is `wary` it waits for the noise.
    fn judge(&mut self, correction: f64, count: u32, noise: Noise, wary: bool) -> Option<bool> {
        let length = self.speed * self.step;
        let (longest, rounding) = match self.step {
            0.0 if self.trusted => (f64::INFINITY, ERRORS[0]),
            0.0 => (f64::INFINITY, noise.at_rest),
            _ => (0.4 * length.min(1.0), noise.of_step * length),
        };
        let seen = &mut self.corrections;
        let ratio = correction / std::mem::replace(&mut seen.last, correction);
        if count == 1 {
            (seen.first, seen.contraction) = (correction, 0.0);
            let is_near = correction <= longest + noise.least;
            return (!is_near).then_some(false);
        } else if correction <= rounding + noise.least {
            return Some(true);
        }
        seen.contraction = seen.contraction.max(ratio);
        match ratio <= CONTRACTION && count < 12 {
            true => (!wary).then_some(true),
            false => Some(false),
        }
    }

    /// Chooses the step after an accepted one, from the lengths of the Taylor coefficients.
    fn plan(&mut self, [c1, c2, c3]: [f64; 3], boldness: f64) {
        let allowed = match self.step {
            0.0 => ERRORS[0] / 4.0,
            _ => (AIM * self.corrections.first / self.corrections.contraction).min(ERRORS[0]),
        };
        // With the nearest singularity at c2/c3, a step u errs by about c3·u³·min(1, u·c3/c2).
        let reach = |error: f64| match error / c3 {
            cube if cube < (c2 / c3).powi(3) => (cube * (c2 / c3)).sqrt().sqrt(),
            cube => cube.cbrt(),
        };
        let step = reach(boldness * allowed);
        let step = step.min(reach(boldness * ERRORS[1] * c1 * step.min(1.0)));
        let longest = match self.step {
            0.0 => 1.0,
            last if self.refusals > 0 => last / (1.0 - last),
            last => 4.0 * last / (1.0 - last),
        };
        self.step = match step.min(longest) {
            1.0.. if self.t <= self.hold => 1.0,
            step => step.min(LONGEST),
        };
        let crawls = self.t < LATE && self.step * (c3 / c2).max(0.1) < 1e-3;
        self.crawls = if crawls { self.crawls + 1 } else { 0 };
        (self.speed, self.refusals) = (c1, 0);
    }

    fn refuse(&mut self) {
        if self.step == 1.0 {
            self.hold = self.t / 8.0;
        }
        self.refusals += 1;
        self.step *= 0.5f64.powi(self.refusals as i32);
    }
}

fn busy(walks: &mut [Option<Walk>]) -> impl Iterator<Item = (usize, &mut Walk)> {
    (walks.iter_mut().enumerate()).filter_map(|(lane, walk)| Some((lane, walk.as_mut()?)))
}

pub struct Stepper<'a, L: Level> {
    lanes: Lanes<'a, L>,
    bits: u32,
    unknowns: usize,
    care: Care,
    observer: &'a dyn Observer,
    noise: Noise,
    /// The work done, and how much may be.
    pub work: u64,
    allowed: u64,
}

impl<'a, L: Level> Stepper<'a, L> {
    pub fn new(
        program: &'a Loaded<'a, L>,
        care: Care,
        allowed: u64,
        observer: &'a dyn Observer,
    ) -> Self {
        let part = |part: f64| {
            (-part * f64::from(program.level.bits()))
                .max(-FINEST)
                .exp2()
        };
        Self {
            lanes: Lanes::new(program),
            bits: program.level.bits(),
            unknowns: program.tape.unknowns(),
            care,
            observer,
            noise: Noise {
                of_step: part(0.31),
                at_rest: part(0.44),
                least: part(0.8),
            },
            work: 0,
            allowed,
        }
    }

    /// The end of each path. One that is at t = 0 already is only corrected and tested.
    pub fn follow(&mut self, mut paths: Vec<Path>) -> Vec<End> {
        let mut ends = vec![End::Left; paths.len()];
        let (arrived, mut waiting): (Vec<_>, Vec<_>) =
            (0..paths.len()).partition(|&index| paths[index].t == 0.0);
        let mut landed = Vec::from_iter(arrived.iter().map(|&k| (k, paths[k].point.clone())));
        loop {
            self.advance(&mut paths, &waiting, &mut ends, &mut landed);
            waiting.clear();
            for group in landed.chunks(L::LANES) {
                for (&(index, _), spot) in group.iter().zip(self.settle(group, &paths)) {
                    let path = &mut paths[index];
                    match spot {
                        Some(spot) => ends[index] = End::Simple(spot),
                        None if path.t == 0.0 => ends[index] = self.open(path, Trend::Midway),
                        None => {
                            path.hold = path.t * (-f64::from(self.bits.min(500)) / 5.0).exp2();
                            waiting.push(index);
                        }
                    }
                }
            }
            landed.clear();
            if waiting.is_empty() {
                return ends;
            }
        }
    }

    fn open(&self, path: &Path, trend: Trend) -> End {
        End::Open {
            rest: Box::new(Path {
                hold: 1.0,
                ..path.clone()
            }),
            trend,
            bits: self.bits,
        }
    }

    /// Steps along the `waiting` paths until each has an end, or a point at t = 0 in `landed`.
    fn advance(
        &mut self,
        paths: &mut [Path],
        waiting: &[usize],
        ends: &mut [End],
        landed: &mut Vec<(usize, Point)>,
    ) {
        let mut walks: [Option<Walk>; 4] = Default::default();
        let mut waiting = waiting.iter();
        for tick in 0u64.. {
            for (lane, walk) in walks.iter_mut().enumerate().take(L::LANES) {
                if walk.is_none() {
                    *walk = waiting.next().map(|&k| self.begin(lane, k, &paths[k]));
                }
            }
            let cancelled = tick % 8 == 7 && self.observer.cancelled();
            if walks.iter().all(Option::is_none) || self.work >= self.allowed || cancelled {
                return;
            }
            let [onward, arrived] = self.step(&mut walks);
            for (lane, slot) in walks.iter_mut().enumerate() {
                let Some(walk) = slot else { continue };
                let path = &mut paths[walk.index];
                if arrived >> lane & 1 == 1 {
                    landed.push((walk.index, self.lanes.trial(lane)));
                    path.move_to(self.lanes.point(lane), walk.t, self.bits);
                    *slot = None;
                } else if walk.step == 0.0
                    && onward >> lane & 1 == 0
                    && !walk.trusted
                    && let Some(earlier) = path.earlier.take()
                {
                    // Fewer bits had followed a rounded system astray.
                    *path = Arc::unwrap_or_clone(earlier);
                    *walk = self.begin(lane, walk.index, path);
                } else if let Some(end) = self.end(lane, walk, path) {
                    (ends[walk.index], *slot) = (end, None);
                }
            }
        }
    }

    fn begin(&mut self, lane: usize, index: usize, path: &Path) -> Walk {
        self.lanes.load(1 << lane, &path.course, &path.point);
        Walk {
            index,
            t: path.t,
            hold: path.hold,
            trusted: path.bits == self.bits,
            ..Walk::default()
        }
    }

    /// Tries a step in every lane. Gives those that moved on, and those that arrived at t = 0.
    fn step(&mut self, walks: &mut [Option<Walk>; 4]) -> [Mask; 2] {
        let (mut steps, mut times, mut open): (Each, Each, Mask) = ([0.0; 4], [0.5; 4], 0);
        for (lane, walk) in busy(walks) {
            times[lane] = walk.t * (1.0 - walk.step);
            steps[lane] = (walk.t - times[lane]) / walk.t;
            open |= 1 << lane;
        }

        self.lanes.set_time(times);
        self.lanes.predict(steps);
        self.work += u64::from(open.count_ones()) * (STEP_WORK - 2);
        let wary = self.bits > DOUBLE_BITS || self.care.boldness < 1.0;
        let (mut accepted, mut count) = ([0, 0], 0);
        while open != 0 {
            (self.work, count) = (self.work + u64::from(open.count_ones()), count + 1);
            let lengths = self.lanes.newton(true);
            for (lane, walk) in busy(walks) {
                if open >> lane & 1 == 1
                    && let Some(stayed) = walk.judge(lengths[lane], count, self.noise, wary)
                {
                    open ^= 1 << lane;
                    accepted[usize::from(walk.step == 1.0)] |= Mask::from(stayed) << lane;
                }
            }
            // A lane that is judged waits with its last move, so the others do not change it.
            self.lanes.correct(if open == 0 { ALL } else { open });
        }
        let [onward, arrived] = accepted;
        let lengths = (onward != 0).then(|| self.lanes.accept(onward));
        for (lane, walk) in busy(walks).filter(|(lane, _)| arrived >> lane & 1 == 0) {
            walk.steps += 1;
            match lengths.filter(|_| onward >> lane & 1 == 1) {
                Some(lengths) => {
                    walk.t = times[lane];
                    walk.plan(lengths.map(|each| each[lane]), self.care.boldness);
                }
                None => walk.refuse(),
            }
        }
        accepted
    }

    /// The end of a path, if it goes no further with these bits.
    fn end(&self, lane: usize, walk: &Walk, path: &mut Path) -> Option<End> {
        let mut stuck = walk.refusals >= MAX_REFUSALS || walk.steps > self.care.steps;
        stuck |= !(walk.step > 1e-15 && walk.t > LEAST_TIME);
        if walk.t < LATE && walk.refusals == 0 {
            if self.is_far(path, lane) {
                return Some(End::Far);
            }
            // A path that barely moves, and cannot land, is at a singular root.
            let still = walk.speed < (-30.0 - path.course.scale.height).exp2();
            stuck |= still && walk.step < 1.0 && walk.steps > 4;
            stuck |= walk.crawls > MAX_CRAWLS && self.bits <= PAIR_BITS;
        }
        if !stuck {
            return None;
        }
        path.overflows = self.bits <= PAIR_BITS && !walk.corrections.last.is_finite();
        // A path that was never corrected keeps the point that it came with.
        let mut trend = Trend::Midway;
        if walk.speed > 0.0 || walk.step > 0.0 {
            path.move_to(self.lanes.point(lane), walk.t, self.bits);
            trend = self.trend(path, lane);
        }

        Some(self.open(path, trend))
    }

    fn is_far(&self, path: &Path, lane: usize) -> bool {
        let scale = &path.course.scale;
        let far = power_of_two((26.0 + 2.0 * scale.height + scale.range).min(1023.0) as i64);
        (0..self.unknowns).any(|k| {
            let [x, slope, _] = self.lanes.jet(k, lane);
            x.l1_norm() > far * scale.usual(k) && (slope / x).re > 0.01
        })
    }

    /// Near its end a coordinate is about a + b·t^ν, and two Taylor coefficients give ν and a.
    fn trend(&self, path: &Path, lane: usize) -> Trend {
        if path.t >= LATE {
            return Trend::Midway;
        }
        let scale = Arc::as_ref(&path.course.scale);
        let (mut limit, mut reach) = (Vec::new(), 1e-13f64);
        for (k, &floor) in scale.floors.iter().enumerate() {
            let [x, first, second] = self.lanes.jet(k, lane);
            let power = 1.0 - 2.0 * second / first;
            let growth = (first / x).re;
            if growth > 0.01 && power.re < 0.0 && x.norm() > floor || !x.is_finite() {
                return Trend::Growing;
            }
            let rest = match power.re > 0.01 {
                true => first / power,
                false => Complex64::ZERO,
            };
            limit.push(x + rest);
            reach = reach.max(rest.norm().max(first.norm()) / x.norm().max(floor));
        }
        Trend::Settling(Spot {
            point: of_doubles(limit),
            reach: reach.log2().min(0.0),
        })
    }

    /// Runs Newton's method at t = 0 on a point in each lane, and gives those that are simple roots.
    fn settle(&mut self, group: &[(usize, Point)], paths: &[Path]) -> Vec<Option<Spot>> {
        for (lane, (index, point)) in group.iter().enumerate() {
            // The spare lanes repeat the last point.
            self.lanes
                .load(ALL << lane & ALL, &paths[*index].course, point);
        }
        let reach = -(f64::from(self.bits) / 2.0).min(FINEST - 50.0) as i64;
        let small = (reach as f64).exp2() / 64.0;
        self.lanes.set_time([0.0; 4]);
        self.lanes.predict([0.0; 4]);
        // Each lane keeps the result of its own last iteration, whatever the others need.
        let mut spots = vec![None; group.len()];
        let mut open = Vec::from_iter(0..group.len());
        for _ in 0..self.bits.ilog2() + 2 {
            self.work += 2 * open.len() as u64;
            let length = self.lanes.newton(true);
            self.lanes.correct(ALL);
            self.lanes.stay();
            if open.iter().any(|&lane| length[lane] <= small) {
                let miss = self.lanes.probe(reach);
                self.lanes.predict([0.0; 4]);
                for lane in open.extract_if(.., |lane| length[*lane] <= small) {
                    spots[lane] = (miss[lane] <= 4.0 * small).then(|| Spot {
                        point: self.lanes.point(lane),
                        reach: reach as f64,
                    });
                }
            }
            if open.is_empty() {
                break;
            }
        }
        spots
    }
}
