//! The arithmetic of a step, on one path in each lane.
//!
//! Every length is relative: coordinate i counts in units of its *weight*, which is its own size or
//! its floor. So a root near infinity, or near 0, is like any other, and no chart is needed.

use super::path::{Course, Motion};
use super::point::{Coordinate, Point, of_lane, phase};
use crate::arith::{Level, Mask, Size, vectorised};
use crate::poly::{Loaded, ORDERS};
use crate::prove::Factors;
use num_complex::Complex64;

/// Each lane's swaps are slow, and Newton's method mends what a poor pivot loses.
const PIVOT_THRESHOLD: f64 = 32.0;

/// A double for each lane.
pub type Each = [f64; 4];

pub const ALL: Mask = 15;

pub struct Lanes<'a, L: Level> {
    level: L,
    program: &'a Loaded<'a, L>,
    n: usize,
    registers: Vec<L::Num>,
    series: Vec<[L::Num; ORDERS]>,
    factors: Factors<L>,
    /// Each path's last point, and its Taylor coefficients in u, where the time is t·(1 − u).
    points: Vec<L::Num>,
    slopes: Vec<[L::Num; ORDERS]>,
    /// The last two of them, in the coordinate that bends most.
    leading: [L::Num; 2],
    /// The point that is being corrected.
    trial: Vec<L::Num>,
    floors: Vec<L::Num>,
    weights: Vec<L::Num>,
    moves: Vec<L::Num>,
    /// The parameters at t = 1 and at t = 0, on a straight course.
    ends: Vec<[L::Num; 2]>,
    /// Their rates in each lane, on a course of decay.
    rates: Vec<Each>,
    /// 1 − t and t, if the program has two systems to blend.
    shares: Option<[L::Num; 2]>,
}

#[inline(always)]
fn reals<L: Level>(level: L, values: Each) -> L::Num {
    let item = |lane: usize| level.enclose_doubles(values[lane].into(), 0.0);
    level.gather(item).0
}

#[inline(always)]
fn roots<L: Level>(squares: L::Size) -> Each {
    let (roots, mut each) = (squares.square_root(), [0.0; 4]);
    for (lane, root) in each.iter_mut().enumerate().take(L::LANES) {
        *root = roots.lane_f64(lane);
    }
    each
}

#[inline(always)]
fn put<L: Level>(level: L, lanes: Mask, target: &mut L::Num, mut value: L::Num) {
    level.swap(lanes, target, &mut value);
}

#[inline(always)]
fn listed<L: Level>(level: L, value: &Coordinate) -> L::Num {
    let item = level.enclose_listed(value);
    level.gather(|_| item.clone()).0
}

impl<'a, L: Level> Lanes<'a, L> {
    pub fn new(program: &'a Loaded<'a, L>) -> Self {
        let (level, n) = (program.level, program.tape.unknowns());
        let registers = program.number_registers();
        let zeros = || std::array::from_fn(|_| level.integer(0));
        let mut factors = Factors::new(level, n);
        factors.threshold = PIVOT_THRESHOLD;
        let ones = vec![level.integer(1); n];
        Self {
            level,
            program,
            n,
            series: vec![zeros(); registers.len()],
            registers,
            factors,
            slopes: vec![zeros(); n],
            leading: [level.integer(0), level.integer(0)],
            points: ones.clone(),
            trial: ones.clone(),
            floors: ones.clone(),
            weights: ones.clone(),
            moves: ones,
            ends: vec![[level.integer(1), level.integer(1)]; program.tape.inputs() - n],
            rates: Vec::new(),
            shares: (program.tape.values().len() > n).then(|| [level.integer(1), level.integer(0)]),
        }
    }

    /// Puts a point, at rest, into some lanes.
    pub fn load(&mut self, lanes: Mask, course: &Course, point: &[Coordinate]) {
        let level = self.level;
        vectorised!(level, {
            for (k, coordinate) in point.iter().enumerate() {
                put(level, lanes, &mut self.points[k], listed(level, coordinate));
                let floor = reals(level, [course.scale.floors[k]; 4]);
                put(level, lanes, &mut self.floors[k], floor);
                for slope in &mut self.slopes[k] {
                    put(level, lanes, slope, level.integer(0));
                }
            }
            for leading in &mut self.leading {
                put(level, lanes, leading, level.integer(0));
            }
            match &course.motion {
                Motion::Blend => {}
                Motion::Straight { from, to } => {
                    for (k, ends) in self.ends.iter_mut().enumerate() {
                        for (end, value) in ends.iter_mut().zip([&from[k], &to[k]]) {
                            put(level, lanes, end, listed(level, value));
                        }
                    }
                }
                Motion::Decay(rates) => {
                    self.rates.resize(rates.len(), [0.0; 4]);
                    for lane in (0..L::LANES).filter(|lane| lanes >> lane & 1 == 1) {
                        (self.rates.iter_mut().zip(rates)).for_each(|(each, r)| each[lane] = *r);
                    }
                }
            }
        });
    }

    /// Sets the parameters, and their series.
    pub fn set_time(&mut self, t: Each) {
        let (level, first) = (self.level, 1 + self.n);
        let inputs = (self.registers[first..].iter_mut()).zip(&mut self.series[first..]);
        vectorised!(level, {
            if self.rates.is_empty() {
                let t = reals(level, t);
                let rest = level.add(&level.integer(1), &level.neg(&t));
                for ((value, series), [from, to]) in inputs.zip(&self.ends) {
                    *value = level.mul_add(&level.mul(&t, from), &rest, to);
                    series[0] = level.mul(&t, &level.add(to, &level.neg(from)));
                }
                if let Some(shares) = &mut self.shares {
                    *shares = [rest, t];
                }
                return;
            }
            for ((value, series), rates) in inputs.zip(&self.rates) {
                let (mut term, mut speed) = ([0.0; 4], [0.0; 4]);
                for lane in 0..L::LANES {
                    speed[lane] = rates[lane] * t[lane];
                    term[lane] = match speed[lane] {
                        0.0 => 1.0,
                        ..60.0 => (-speed[lane]).exp(),
                        _ => 0.0,
                    };
                }
                *value = reals(level, term);
                for (k, coefficient) in series.iter_mut().enumerate() {
                    for lane in 0..4 {
                        term[lane] *= speed[lane] * (1.0 / (k + 1) as f64);
                    }
                    *coefficient = reals(level, term);
                }
            }
        });
    }

    /// Makes the trial point from a (2, 1) Padé approximant at u = `step`. All coordinates have one
    /// pole, so paths that are close in some linear form are still told apart.
    pub fn predict(&mut self, step: Each) {
        let level = self.level;
        vectorised!(level, {
            let (u, [second, third]) = (reals(level, step), &self.leading);
            let third = level.mul(third, &u);
            let below = level.add(second, &level.neg(&third));
            let ratio = level.mul(second, &level.approximate_reciprocal(&below));
            // A pole that is so near is not believed, and Taylor's polynomial stays.
            let believed = (level.norm_sqr(&third)).below(level.norm_sqr(&below).scaled(16.0));
            let mut tail = u.clone();
            put(level, believed, &mut tail, level.mul(&u, &ratio));
            for (k, [first, second, third]) in self.slopes.iter().enumerate() {
                let slope = level.mul_add(first, &u, &level.mul_add(second, &tail, third));
                self.trial[k] = level.mul_add(&self.points[k], &u, &slope);
            }
        });
        self.weigh();
    }

    /// Each weight becomes the largest of the last point, the trial point and the floor.
    pub fn weigh(&mut self) {
        let level = self.level;
        vectorised!(level, {
            for (k, weight) in self.weights.iter_mut().enumerate() {
                *weight = self.floors[k].clone();
                for other in [&self.points[k], &self.trial[k]] {
                    let larger = level.abs(weight).below(level.abs(other));
                    put(level, larger, weight, other.clone());
                }
            }
        });
    }

    /// Finds the move of Newton's method from the trial point, and gives its length. Unless `anew`,
    /// it uses the Jacobian of the last one.
    pub fn newton(&mut self, anew: bool) -> Each {
        let (level, n, tape) = (self.level, self.n, self.program.tape);
        self.registers[1..=n].clone_from_slice(&self.trial);
        self.program.approximate(&mut self.registers);
        vectorised!(level, {
            if anew {
                self.factors.entries.fill(level.integer(0));
                let columns = self.factors.entries.chunks_exact_mut(n);
                for ((column, entries), weight) in columns.zip(tape.columns()).zip(&self.weights) {
                    let [own, other] = match &self.shares {
                        Some([rest, t]) => [level.mul(rest, weight), level.mul(t, weight)],
                        None => [weight.clone(), weight.clone()],
                    };
                    for entry in entries {
                        let value = &self.registers[entry.register as usize];
                        match (entry.equation as usize).checked_sub(n) {
                            None => column[entry.equation as usize] = level.mul(value, &own),
                            Some(i) => column[i] = level.mul_add(&column[i], value, &other),
                        }
                    }
                }
                self.factors.factor();
            }
            self.aim::<0>();
            self.solve()
        })
    }

    /// Makes that move in some lanes.
    pub fn correct(&mut self, lanes: Mask) {
        let level = self.level;
        vectorised!(level, {
            for (k, x) in self.trial.iter_mut().enumerate() {
                put(
                    level,
                    lanes,
                    x,
                    level.mul_add(x, &self.moves[k], &self.weights[k]),
                );
            }
        });
    }

    /// Sets the moves to minus coefficient K of H.
    #[inline(always)]
    fn aim<const K: usize>(&mut self) {
        let (level, values) = (self.level, self.program.tape.values());
        let (registers, series) = (&self.registers, &self.series);
        let at = |equation: usize, order: usize| match order {
            0 => &registers[values[equation] as usize],
            _ => &series[values[equation] as usize][order - 1],
        };
        for (i, target) in self.moves.iter_mut().enumerate() {
            let Some([rest, t]) = &self.shares else {
                *target = level.neg(at(i, K));
                continue;
            };
            let mut start = at(self.n + i, K).clone();
            if K > 0 {
                let gap = level.add(at(i, K - 1), &level.neg(at(self.n + i, K - 1)));
                start = level.add(&start, &gap);
            }
            *target = level.neg(&level.mul_add(&level.mul(rest, at(i, K)), t, &start));
        }
    }

    #[inline(always)]
    fn solve(&mut self) -> Each {
        self.factors.solve(&mut self.moves);
        let mut squares = self.level.size(0.0);
        for part in &self.moves {
            squares = squares.plus(self.level.norm_sqr(part));
        }
        roots::<L>(squares)
    }

    /// Makes the trial point the last one in some lanes. Gives the lengths of its Taylor coefficients.
    pub fn accept(&mut self, lanes: Mask) -> [Each; ORDERS] {
        let level = self.level;
        vectorised!(level, {
            for (k, x) in self.points.iter_mut().enumerate() {
                put(level, lanes, x, self.trial[k].clone());
                self.series[1 + k].fill(level.integer(0));
            }
        });
        [
            self.derive::<1>(lanes),
            self.derive::<2>(lanes),
            self.derive::<3>(lanes),
        ]
    }

    /// Coefficient K of H is J·xₖ plus what it would be with xₖ = 0, and must vanish.
    fn derive<const K: usize>(&mut self, lanes: Mask) -> Each {
        let level = self.level;
        self.program.expand::<K>(&self.registers, &mut self.series);
        vectorised!(level, {
            self.aim::<K>();
            let (length, mut largest) = (self.solve(), level.size(0.0));
            for (k, slopes) in self.slopes.iter_mut().enumerate() {
                let coefficient = level.mul(&self.moves[k], &self.weights[k]);
                put(level, lanes, &mut slopes[K - 1], coefficient.clone());
                self.series[1 + k][K - 1] = coefficient;
                if K == ORDERS {
                    let size = level.norm_sqr(&self.moves[k]);
                    for (leading, slope) in self.leading.iter_mut().zip(&slopes[1..]) {
                        put(level, lanes & largest.below(size), leading, slope.clone());
                    }
                    largest = largest.at_least(size);
                }
            }
            length
        })
    }

    /// Makes the trial point the last one everywhere.
    pub fn stay(&mut self) {
        self.points.clone_from(&self.trial);
        self.weigh();
    }

    /// Pushes the point aside by 2^`reach`, and takes a step back with the Jacobian at the point.
    /// Gives by how much that misses, which is far less only at a simple root.
    pub fn probe(&mut self, reach: i64) -> Each {
        let (level, mut random) = (self.level, fastrand::Rng::with_seed(3));
        let size = (reach as f64).exp2();
        for (x, weight) in self.trial.iter_mut().zip(&self.weights) {
            let item = level.enclose_doubles(phase(&mut random) * size, 0.0);
            vectorised!(level, {
                *x = level.mul_add(x, &level.gather(|_| item.clone()).0, weight);
            });
        }
        self.newton(false);
        self.correct(ALL);
        vectorised!(level, {
            let mut squares = level.size(0.0);
            for (k, x) in self.trial.iter().enumerate() {
                let miss = level.abs(&level.add(x, &level.neg(&self.points[k])));
                let miss = miss.over(level.abs(&self.weights[k]));
                squares = squares.plus_product(miss, miss);
            }
            roots::<L>(squares)
        })
    }

    pub fn point(&self, lane: usize) -> Point {
        Vec::from_iter(self.points.iter().map(|x| of_lane(self.level, x, lane)))
    }

    pub fn trial(&self, lane: usize) -> Point {
        Vec::from_iter(self.trial.iter().map(|x| of_lane(self.level, x, lane)))
    }

    /// A coordinate of the last point, and its first two Taylor coefficients, as doubles.
    pub fn jet(&self, unknown: usize, lane: usize) -> [Complex64; 3] {
        let (level, slopes) = (self.level, &self.slopes[unknown]);
        [&self.points[unknown], &slopes[0], &slopes[1]].map(|value| {
            (level.lane_doubles(value, lane))
                .map_or_else(|| level.lane(value, lane).to_complex(), |pair| pair[0])
        })
    }
}
