//! Finds roots with no start system, by loops in the family f(x) = c.
//!
//! The family is the graph of f, so it is irreducible, and loops from a base value of c reach that
//! value's whole fibre. Each point of the fibre is then carried to c = 0.

use super::engine::Engine;
use super::harvest::{Harvest, Outcome};
use super::path::{Course, Draft, End, Path};
use super::point::{Point, Table, of_doubles, of_lane, phase};
use super::{Paths, Start};
use crate::arith::{Dyadic, Multi};
use crate::poly::{Loaded, Tape};
use num_complex::Complex64;
use polycert_adapters::Node;
use std::sync::Arc;

/// The search ends when so many loops in a row add nothing, and more while the fibre is small.
const IDLE_LOOPS: usize = 5;

/// From the base to two other values and back.
struct Loop {
    legs: [Arc<Course>; 3],
    /// How many points of the fibre have gone round.
    done: usize,
}

struct Search<'a, 'b> {
    family: Tape,
    engine: &'a Engine<'a>,
    harvest: &'a mut Harvest<'b>,
    random: fastrand::Rng,
    fibre: Table,
}

impl Search<'_, '_> {
    /// A seeded point, with sizes within `spread` bits of the usual ones, and f there.
    fn sample(&mut self, spread: f64) -> (Point, Point) {
        let (level, target) = (Multi::new(64), self.harvest.target);
        let common = spread * (2.0 * self.random.f64() - 1.0);
        let coordinate = |k| {
            let size = (common + (self.random.f64() - 0.5) * (2.0 + spread / 2.0)).exp2();
            phase(&mut self.random) * size * self.harvest.scale.usual(k)
        };
        let point = Vec::from_iter((0..target.unknowns()).map(coordinate));
        let inputs = Vec::from_iter(point.iter().map(|&x| Dyadic::from_complex(x)));
        self.engine.pay(30 * target.cost() as u64);
        let registers = Loaded::new(level, target).estimate(&inputs, 64, None);
        let value = |&register: &u32| of_lane(level, &registers[register as usize], 0);
        let values = target.values().iter().map(value).collect();
        (of_doubles(point), values)
    }

    fn course(&self, from: &Point, to: &Point) -> Arc<Course> {
        Course::straight(from.clone(), to.clone(), &self.harvest.scale)
    }

    /// Carries points along courses that end at the base, and adds them to the fibre.
    fn carry(&mut self, mut points: Vec<Point>, legs: &[Arc<Course>]) {
        let mut spots = Vec::new();
        for leg in legs {
            points.extend(spots.drain(..).map(|spot: super::point::Spot| spot.point));
            let paths = points.drain(..).map(|point| Path::new(leg, point));
            for end in self.engine.track(&self.family, paths.collect(), 1.0) {
                // A point that is lost here comes round another loop.
                self.harvest.paths.tracked += u64::from(!matches!(end, End::Left));
                if let End::Simple(spot) = end {
                    spots.push(spot);
                }
            }
        }
        for spot in spots {
            let _ = self.fibre.insert(spot);
        }
    }

    /// The next points of the fibre after the first `done`, which it moves on.
    fn next(&self, done: &mut usize) -> Vec<Point> {
        let size = self.engine.round_size(&self.family, *done as u64) as usize;
        let spots = self.fibre.spots[*done..].iter().take(size);
        *done += spots.len();
        spots.map(|spot| spot.point.clone()).collect()
    }

    /// Carries points of the fibre to roots, and again with care if they meet or fail.
    fn deliver(&mut self, points: Vec<Point>, home: &Arc<Course>) {
        let paths = Vec::from_iter(points.into_iter().map(|point| Path::new(home, point)));
        let mut again = Vec::new();
        for (path, end) in paths.iter().zip(self.ends(paths.clone(), 0.3)) {
            let outcome = self.harvest.tally(Some(end));
            if matches!(outcome, Outcome::Failed | Outcome::Simple(Err(_))) {
                self.harvest.paths.failed -= u64::from(matches!(outcome, Outcome::Failed));
                again.push(path.clone());
            }
        }
        for end in self.ends(again, 0.01) {
            self.harvest.tally(Some(end));
        }
    }

    fn ends(&self, paths: Vec<Path>, boldness: f64) -> Vec<End> {
        let mut ends = self.engine.track(&self.family, paths, boldness);
        self.engine.climb(&self.family, &mut ends, boldness, true);
        ends
    }

    fn run(&mut self) {
        let zero = of_doubles(vec![Complex64::ZERO; self.family.unknowns()]);
        let (seed, base) = self.sample(0.0);
        let (out, home) = (self.course(&zero, &base), self.course(&base, &zero));
        let known = self
            .harvest
            .known
            .spots
            .iter()
            .chain(&self.harvest.simple.spots);
        let known = Vec::from_iter(known.map(|spot| spot.point.clone()));
        self.carry(known, &[out]);
        // These came from roots, and would only go back.
        let mut delivered = self.fibre.spots.len();
        self.carry(vec![seed], &[self.course(&base, &base)]);
        let (mut loops, mut idle, mut size) = (Vec::<Loop>::new(), 0, 0);
        while !self.harvest.is_full() && !self.engine.stopped() {
            let total = self.fibre.spots.len();
            (self.harvest).report(self.engine, delivered as u64, total as u64);
            let behind = (loops.iter_mut().filter(|it| it.done < total)).min_by_key(|it| it.done);
            if delivered < total {
                let points = self.next(&mut delivered);
                self.deliver(points, &home);
            } else if let Some(Loop { legs, done }) = behind {
                let points = self.next(done);
                self.carry(points, legs);
            } else {
                idle = if total > size { 0 } else { idle + 1 };
                size = total;
                if idle >= IDLE_LOOPS + 2000 / (total + 50) {
                    break;
                }
                let spread = (2.0 + self.harvest.scale.range.min(60.0)) * self.random.f64().powi(2);
                let ((x, a), (y, b)) = (self.sample(spread), self.sample(spread));
                let legs = [(&base, &a), (&a, &b), (&b, &base)].map(|(p, q)| self.course(p, q));
                // The two samples are points of their own fibres.
                self.carry(vec![x], &legs[1..]);
                self.carry(vec![y], &legs[2..]);
                loops.push(Loop { legs, done: 0 });
            }
        }
        if self.engine.stopped() && !self.harvest.is_full() {
            let total = self.fibre.spots.len();
            let behind: usize = loops.iter().map(|it| total - it.done).sum();
            self.harvest.paths.left += (behind + total - delivered).max(1) as u64;
        }
    }
}

pub fn run<'a>(engine: &'a Engine<'a>, harvest: &mut Harvest) {
    harvest.paths = Paths {
        start: Start::Monodromy,
        ..Paths::default()
    };
    let target = harvest.target;
    let family = || {
        let mut draft = Draft::new(target.unknowns());
        let values = draft.parameters(target.unknowns());
        let mut equations = draft.copy(target.system()).ok()?;
        for (equation, value) in equations.iter_mut().zip(values) {
            *equation = draft.push(Node::Sub(*equation, value)).ok()?;
        }
        draft.finish(&equations)
    };
    engine.pay(100 * target.cost() as u64);
    let Some(family) = family() else {
        harvest.paths.left = 1;
        return;
    };
    let mut search = Search {
        family,
        engine,
        fibre: Table::new(&harvest.scale.floors),
        harvest,
        random: fastrand::Rng::with_seed(4),
    };
    search.run();
    harvest.mirror(engine);
}
