//! Follows some paths at one precision: the choice of steps, and when a path has ended.
//!
//! The steps follow Timme (arXiv:1902.02968). Newton's contraction gives the error that a
//! prediction may have, and the Taylor coefficients give the step that makes that error.

use super::lanes::{Each, Lanes};
use super::path::{End, Path, Trend};
use super::point::{Point, Spot, of_doubles};
use crate::arith::{Level, Mask};
use crate::budget::Observer;
use crate::poly::Loaded;
use num_complex::Complex64;
use std::sync::Arc;

/// A step is refused if Newton's corrections shrink by less than this. At a multiple root it is ¼.
const CONTRACTION: f64 = 0.2;
/// Corrections below this part of the step are taken for rounding.
const NOISE: f64 = 1e-5;
/// A step that is not the last covers at most this part of the time that is left.
const LONGEST: f64 = 0.8;
/// After so many refusals in a row, the bits are too few.
const MAX_REFUSALS: u32 = 5;
const MAX_STEPS: u32 = 3000;
const LEAST_TIME: f64 = 1e-290;
/// From this time on, a path's trend says where it ends.
const LATE: f64 = 1e-2;
/// Lengths are doubles, so nothing finer than this many bits is asked of them.
const FINEST: f64 = 900.0;

/// A path in a lane.
struct Walk {
    /// Its position in the list.
    index: usize,
    t: f64,
    hold: f64,
    /// The part of t that the next step covers. It is 0 until the first point is corrected.
    step: f64,
    /// The length of the first Taylor coefficient.
    speed: f64,
    steps: u32,
    refusals: u32,
}

impl Walk {
    /// Whether Newton's corrections show that the step stayed on the path.
    fn accepts(&self, [first, second]: [f64; 2], unit: f64) -> bool {
        match self.step {
            0.0 => second <= (CONTRACTION * first).max(1e-7),
            step => {
                let length = self.speed * step;
                second <= (CONTRACTION * first).max(NOISE * length + unit)
                    && first <= 0.4 * length.min(1.0) + unit
            }
        }
    }

    /// Chooses the step after an accepted one.
    fn plan(&mut self, [first, second]: [f64; 2], [c1, c2, c3]: [f64; 3], boldness: f64) {
        let allowed = match self.step {
            0.0 => 1e-2,
            step if second <= NOISE * self.speed * step => 0.1,
            _ => (0.04 * first * (first / second)).min(0.1),
        };
        // With the nearest singularity at c2/c3, a step u errs by about c3·u³·min(1, u·c3/c2).
        let reach = |error: f64| {
            (error / c3)
                .cbrt()
                .max((error / c3 * (c2 / c3)).sqrt().sqrt())
        };
        let step = reach(boldness * allowed);
        let step = step.min(reach(boldness * 0.06 * c1 * step.min(1.0)));
        let longest = match self.step {
            0.0 => 1.0,
            last if self.refusals > 0 => last / (1.0 - last),
            last => 4.0 * last / (1.0 - last),
        };
        self.step = match step.min(longest) {
            1.0.. if self.t <= self.hold => 1.0,
            step => step.min(LONGEST),
        };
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

pub struct Stepper<'a, L: Level> {
    lanes: Lanes<'a, L>,
    bits: u32,
    unknowns: usize,
    /// 1, or less for shorter steps.
    boldness: f64,
    observer: &'a dyn Observer,
    /// The steps taken, each on one path, and how many may be.
    pub taken: u64,
    allowed: u64,
}

impl<'a, L: Level> Stepper<'a, L> {
    pub fn new(
        program: &'a Loaded<'a, L>,
        boldness: f64,
        allowed: u64,
        observer: &'a dyn Observer,
    ) -> Self {
        Self {
            lanes: Lanes::new(program),
            bits: program.level.bits(),
            unknowns: program.tape.unknowns(),
            boldness,
            observer,
            taken: 0,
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
        let unit = (-0.8 * f64::from(self.bits)).max(-FINEST).exp2();
        let mut walks: [Option<Walk>; 4] = Default::default();
        let mut waiting = waiting.iter();
        for tick in 0u64.. {
            let (mut steps, mut times, mut busy): (Each, Each, u64) = ([0.0; 4], [0.5; 4], 0);
            for (lane, walk) in walks.iter_mut().enumerate().take(L::LANES) {
                if walk.is_none()
                    && let Some(&index) = waiting.next()
                {
                    let path = &paths[index];
                    self.lanes.load(1 << lane, &path.course, &path.point);
                    *walk = Some(Walk {
                        index,
                        t: path.t,
                        hold: path.hold,
                        step: 0.0,
                        speed: 0.0,
                        steps: 0,
                        refusals: 0,
                    });
                }
                if let Some(walk) = walk {
                    times[lane] = walk.t * (1.0 - walk.step);
                    steps[lane] = (walk.t - times[lane]) / walk.t;
                    busy += 1;
                }
            }
            if busy == 0 || self.taken >= self.allowed || tick % 8 == 7 && self.observer.cancelled()
            {
                return;
            }
            self.taken += busy;
            self.lanes.set_time(times);
            self.lanes.predict(steps);
            let (first, second) = (self.lanes.correct(true), self.lanes.correct(true));
            let (mut accepted, mut onward): (Mask, Mask) = (0, 0);
            for (lane, walk) in walks.iter().enumerate() {
                if let Some(walk) = walk
                    && walk.accepts([first[lane], second[lane]], unit)
                {
                    accepted |= 1 << lane;
                    onward |= Mask::from(walk.step < 1.0) << lane;
                }
            }
            let lengths = (onward != 0).then(|| self.lanes.accept(onward));
            for (lane, slot) in walks.iter_mut().enumerate() {
                let Some(walk) = slot else { continue };
                let path = &mut paths[walk.index];
                walk.steps += 1;
                let mut stuck = walk.steps > MAX_STEPS;
                if let Some(lengths) = lengths.filter(|_| onward >> lane & 1 == 1) {
                    walk.t = times[lane];
                    let lengths = lengths.map(|each| each[lane]);
                    walk.plan([first[lane], second[lane]], lengths, self.boldness);
                    if walk.t < LATE && self.is_far(path, lane) {
                        (ends[walk.index], *slot) = (End::Far, None);
                        continue;
                    }
                    // A path that barely moves, and cannot land, is at a singular root.
                    let still = walk.speed < (-30.0 - path.course.scale.height).exp2();
                    stuck |= still && walk.t < LATE && walk.step < 1.0 && walk.steps > 4;
                } else if accepted >> lane & 1 == 1 {
                    landed.push((walk.index, self.lanes.trial(lane)));
                    (path.point, path.t) = (self.lanes.point(lane), walk.t);
                    *slot = None;
                    continue;
                } else {
                    walk.refuse();
                }
                let moves = walk.step > 1e-15 && walk.t > LEAST_TIME;
                if stuck || walk.refusals >= MAX_REFUSALS || !moves {
                    // A path that was never corrected keeps the point that it came with.
                    let mut trend = Trend::Midway;
                    if walk.speed > 0.0 || walk.step > 0.0 {
                        (path.point, path.t) = (self.lanes.point(lane), walk.t);
                        trend = self.trend(path, lane);
                    }
                    (ends[walk.index], *slot) = (self.open(path, trend), None);
                }
            }
        }
    }

    fn is_far(&self, path: &Path, lane: usize) -> bool {
        let scale = &path.course.scale;
        let far = (26.0 + scale.height + scale.range).exp2();
        (0..self.unknowns).any(|k| {
            let [x, slope, _] = self.lanes.jet(k, lane);
            x.l1_norm() > far * scale.floors[k] * scale.range.exp2() && (slope / x).re > 0.01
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
            if growth > 0.01 && power.re < 0.0 && x.norm() > floor {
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
            reach: reach.log2(),
        })
    }

    /// Runs Newton's method at t = 0 on a point in each lane, and gives those that are simple roots.
    fn settle(&mut self, group: &[(usize, Point)], paths: &[Path]) -> Vec<Option<Spot>> {
        for (lane, (index, point)) in group.iter().enumerate() {
            // The spare lanes repeat the last point.
            self.lanes
                .load(15 << lane & 15, &paths[*index].course, point);
        }
        let reach = -(f64::from(self.bits) / 2.0).min(FINEST) as i64;
        let small = (reach as f64).exp2() / 64.0;
        self.lanes.set_time([0.0; 4]);
        self.lanes.predict([0.0; 4]);
        // Each lane keeps the result of its own last iteration, whatever the others need.
        let mut spots = vec![None; group.len()];
        let mut open = Vec::from_iter(0..group.len());
        for _ in 0..self.bits.ilog2() + 2 {
            self.taken += open.len().div_ceil(2) as u64;
            let length = self.lanes.correct(true);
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
