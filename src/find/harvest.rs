//! Keeps the distinct ends, and knows when they are enough.

use super::engine::Engine;
use super::path::{Course, End, Path, Trend};
use super::point::{Coordinate, Point, Spot, Table, conjugate, of_doubles};
use super::scale::Scale;
use super::{Found, Paths};
use crate::arith::{Ball, Disc, Level, Mag, Multi, Size};
use crate::poly::{Loaded, Part, Tape};
use num_complex::Complex64;
use polycert_adapters::Points;
use std::sync::Arc;

/// How near a known root is to its doubles, as a logarithm.
const KNOWN_REACH: f64 = -26.0;

/// What became of a path.
pub enum Outcome {
    /// The position of its simple root, or `Err` with that if it was there before.
    Simple(Result<usize, usize>),
    Singular,
    Diverged,
    Failed,
    Left,
}

pub struct Harvest<'a> {
    /// The system whose roots are wanted.
    pub target: &'a Tape,
    /// It encloses the system, if that has poles.
    poles: Option<Loaded<'a, Multi>>,
    /// The values of its parameters.
    values: &'a [Coordinate],
    pub scale: Arc<Scale>,
    pub known: Table,
    /// For each known root, the simple end that was taken for it.
    claims: Vec<Option<usize>>,
    pub simple: Table,
    /// Whether each simple end is to be returned.
    shown: Vec<bool>,
    singular: Table,
    /// How many simple roots are known or found, and how many are enough.
    count: usize,
    enough: usize,
    pub paths: Paths,
}

impl<'a> Harvest<'a> {
    pub fn new(target: &'a Tape, scale: &Arc<Scale>, enough: Option<usize>) -> Self {
        Self {
            target,
            poles: (!target.system().is_polynomial()).then(|| Loaded::new(Multi::new(64), target)),
            values: &[],
            scale: scale.clone(),
            claims: Vec::new(),
            count: 0,
            known: Table::new(&scale.floors),
            simple: Table::new(&scale.floors),
            shown: Vec::new(),
            singular: Table::new(&scale.floors),
            enough: enough.unwrap_or(usize::MAX),
            paths: Paths::default(),
        }
    }

    pub fn at(self, values: &'a [Coordinate]) -> Self {
        Self { values, ..self }
    }

    /// Newton's method on the system itself.
    fn settle(&self, points: impl Iterator<Item = Point>, engine: &Engine) -> Vec<End> {
        let course = Course::straight(Point::new(), Point::new(), &self.scale);
        let paths = points.map(|point| Path {
            t: 0.0,
            ..Path::new(&course, point)
        });
        engine.try_once(self.target, paths.collect())
    }

    /// Takes note of the known roots. They are corrected, so that the ends of paths will match them.
    pub fn seed(&mut self, known: &[Vec<Complex64>], engine: &Engine) {
        for known in known.chunks(1 << 13) {
            let points = known.iter().map(|root| of_doubles(root.iter().copied()));
            for (point, end) in points.clone().zip(self.settle(points, engine)) {
                let _ = self.known.insert(match end {
                    End::Simple(spot) => spot,
                    _ => Spot {
                        point,
                        reach: KNOWN_REACH,
                    },
                });
            }
        }
        self.count = self.known.spots.len();
        self.claims = vec![None; self.count];
        self.mirror(engine);
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn is_full(&self) -> bool {
        self.count >= self.enough
    }

    /// Whether the bound is so much sharper than these open paths that some of them should be roots.
    pub fn expects_among(&self, open: usize) -> bool {
        self.singular.spots.is_empty() && self.enough.saturating_sub(self.count) <= open / 2
    }

    pub fn report(&self, engine: &Engine, done: u64, total: u64) {
        let stage = format!("tracking paths ({} solutions)", self.count);
        engine.observer.progress(&stage, done, total);
    }

    /// Whether a divisor may vanish in the spot.
    fn meets_pole(&self, spot: &Spot) -> bool {
        let Some(program) = &self.poles else {
            return false;
        };
        let level = Multi::new(64 + (-spot.reach) as u32);
        let finer = (spot.reach < -40.0).then(|| Loaded::new(level, self.target));
        let program = finer.as_ref().unwrap_or(program);
        let (level, mut registers) = (program.level, program.ball_registers());
        for (k, z) in spot.point.iter().enumerate() {
            let ball = Ball::enclosing(level, &Disc::listed(z, level.bits()));
            let size = ball.upper().at_least(Mag::new(self.scale.floors[k], 0));
            registers[1 + k] = ball.widened(size.times(Mag::new(1.0, spot.reach as i64)));
        }
        for (register, z) in registers[1 + spot.point.len()..]
            .iter_mut()
            .zip(self.values)
        {
            *register = Ball::enclosing(level, &Disc::listed(z, level.bits()));
        }
        program.enclose(Part::Values, &mut registers);
        (self.target.values().iter()).any(|&value| !registers[value as usize].upper().is_known())
    }

    fn add(&mut self, spot: Spot) -> Result<usize, usize> {
        let known = self.known.find(&spot);
        let index = self.simple.insert(spot)?;
        let shown = match known.map(|known| &mut self.claims[known]) {
            Some(claim @ None) => {
                *claim = Some(index);
                false
            }
            // Doubles do not tell which of the two is known.
            Some(&mut Some(other)) => {
                self.shown[other] = true;
                true
            }
            None => true,
        };
        self.shown.push(shown);
        self.count += usize::from(shown);
        Ok(index)
    }

    /// Keeps the end of a path, if it is new. `None` is a path that was lost.
    pub fn keep(&mut self, end: Option<End>) -> Outcome {
        match end {
            Some(End::Simple(spot)) if self.meets_pole(&spot) => Outcome::Diverged,
            Some(End::Simple(spot)) => Outcome::Simple(self.add(spot)),
            Some(End::Far) => Outcome::Diverged,
            Some(End::Open { trend, .. }) => match trend {
                Trend::Growing => Outcome::Diverged,
                Trend::Settling(spot) if self.meets_pole(&spot) => Outcome::Diverged,
                Trend::Settling(spot) if spot.reach < -3.0 => {
                    self.keep_singular(spot);
                    Outcome::Singular
                }
                Trend::Settling(_) | Trend::Midway => Outcome::Failed,
            },
            Some(End::Left) => Outcome::Left,
            None => Outcome::Failed,
        }
    }

    /// A cluster keeps its best approximation.
    fn keep_singular(&mut self, spot: Spot) {
        if let Err(index) = self.singular.insert(spot.clone())
            && spot.reach < self.singular.spots[index].reach
        {
            self.singular.spots[index] = spot;
        }
    }

    /// Keeps the end of a path, and counts the path.
    pub fn tally(&mut self, end: Option<End>) -> Outcome {
        let outcome = self.keep(end);
        match outcome {
            Outcome::Simple(_) | Outcome::Singular => {}
            Outcome::Diverged => self.paths.diverged += 1,
            Outcome::Failed => self.paths.failed += 1,
            Outcome::Left => self.paths.left = self.paths.left.saturating_add(1),
        }
        self.paths.tracked += u64::from(!matches!(outcome, Outcome::Left));
        outcome
    }

    /// Adds the conjugates that a real system lacks.
    pub fn mirror(&mut self, engine: &Engine) {
        if self.is_full() || engine.stopped() || !self.target.system().is_written_real() {
            return;
        }
        let spots = self.known.spots.iter().chain(&self.simple.spots);
        let lacking = spots.filter_map(|spot| {
            let image = Spot {
                point: conjugate(&spot.point),
                reach: spot.reach,
            };
            let absent = self.known.find(&image).or_else(|| self.simple.find(&image));
            absent.is_none().then_some(image.point)
        });
        for end in self.settle(lacking, engine) {
            if matches!(end, End::Simple(_)) {
                self.keep(Some(end));
            }
        }
    }

    pub fn finish(self) -> Found {
        let n = self.target.unknowns();
        let simple = self.shown.iter().filter(|&&shown| shown).count();
        // When the simple roots reach the bound, no other root is isolated.
        let singular = match self.is_full() {
            true => Vec::new(),
            false => self.singular.spots,
        };
        let mut coordinates = Vec::with_capacity((simple + singular.len()) * n);
        let shown = self.simple.spots.into_iter().zip(self.shown);
        for spot in shown
            .filter_map(|(spot, shown)| shown.then_some(spot))
            .chain(singular)
        {
            coordinates.extend(spot.point);
        }
        Found {
            points: Points::new(n, coordinates).unwrap_or_default(),
            simple,
            paths: self.paths,
        }
    }
}
