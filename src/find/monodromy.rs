//! Finds roots with no start system, by loops in the family f(x) = c.
//!
//! The family is the graph of f, so it is irreducible, and loops from a base value of c reach that
//! value's whole fibre. Each point of the fibre is then carried to c = 0. The terms of the divisors
//! vary too, since a root that is hemmed in by poles would hardly ever change places.

use super::engine::Engine;
use super::harvest::{Harvest, Outcome};
use super::path::{Course, Draft, End, Path};
use super::point::{Point, Spot, Table, of_double, of_doubles, phase};
use super::steps::Care;

use super::{Paths, Start};
use crate::arith::{Dyadic, Multi};
use crate::poly::{Loaded, Tape};
use num_complex::Complex64;
use polycert_adapters::{Node, System};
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
    /// A seeded point, with sizes within `spread` bits of the usual ones, and seeded parameters for
    /// which it is a root.
    fn sample(&mut self, spread: f64) -> (Point, Point) {
        let (level, n) = (Multi::new(64), self.family.unknowns());
        let common = spread * (2.0 * self.random.f64() - 1.0);
        let shifts = self
            .harvest
            .scale
            .shifts
            .iter()
            .map(|&shift| (shift, common));
        let factors = std::iter::repeat_n((0, 0.0), self.family.inputs() - 2 * n);
        let input = |(shift, common): (i64, f64)| {
            let size = (common + (self.random.f64() - 0.5) * (2.0 + spread / 2.0)).exp2();
            Dyadic::from_scaled(phase(&mut self.random) * size, shift)
        };
        let mut inputs = Vec::from_iter(shifts.chain(factors).map(input));
        let mut point = Vec::from_iter(inputs.iter().map(|x| of_double(x.to_complex())));
        inputs.resize(self.family.inputs(), Dyadic::ZERO);
        self.engine.pay(30 * self.family.cost() as u64);
        let registers = Loaded::new(level, &self.family).estimate(&inputs, 64, None);
        let value = |&register: &u32| of_double(registers[register as usize].to_complex());
        point.extend(self.family.values().iter().map(value));
        let parameters = point.split_off(n);
        (point, parameters)
    }

    fn course(&self, from: &Point, to: &Point) -> Arc<Course> {
        Course::straight(from.clone(), to.clone(), &self.harvest.scale)
    }

    /// Carries points along courses that end at the base, and adds them to the fibre.
    fn carry(&mut self, mut points: Vec<Point>, legs: &[Arc<Course>]) {
        let mut spots = Vec::new();
        for leg in legs {
            points.extend(spots.drain(..).map(|spot: Spot| spot.point));
            let paths = points.drain(..).map(|point| Path::new(leg, point));
            for end in self.engine.try_once(&self.family, paths.collect()) {
                // A point that is lost here may come round another loop.
                self.harvest.paths.tracked += u64::from(!matches!(end, End::Left));
                match end {
                    End::Simple(spot) => spots.push(spot),
                    End::Far | End::Open { .. } => self.harvest.paths.failed += 1,
                    End::Left => {}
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
        for (path, end) in paths.iter().zip(self.ends(paths.clone(), Care::MORE)) {
            let outcome = self.harvest.tally(Some(end));
            if matches!(outcome, Outcome::Failed | Outcome::Simple(Err(_))) {
                self.harvest.paths.failed -= u64::from(matches!(outcome, Outcome::Failed));
                again.push(path.clone());
            }
        }
        for end in self.ends(again, Care::AGAIN[1]) {
            self.harvest.tally(Some(end));
        }
    }

    fn ends(&self, paths: Vec<Path>, care: Care) -> Vec<End> {
        let mut ends = self.engine.track(&self.family, paths, care);
        self.engine.finish(&self.family, &mut ends, care);
        ends
    }

    fn run(&mut self) {
        let n = self.family.unknowns();
        let factors = vec![Complex64::ONE; self.family.inputs() - 2 * n];
        let target = of_doubles([factors, vec![Complex64::ZERO; n]].concat());
        let (seed, base) = self.sample(0.0);
        let (out, home) = (self.course(&target, &base), self.course(&base, &target));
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
    }
}

/// The family, whose parameters are the factors in the divisors and then c.
fn family(system: &System) -> Option<Tape> {
    let mut draft = Draft::new(system.variables().len());
    let mut equations = draft.copy_loosely(system).ok()?;
    for equation in &mut equations {
        *equation = draft.vary(Node::Sub, *equation).ok()?;
    }
    draft.finish(&equations)
}

/// If it is cut short, what is left is taken to be the rest of the `paths` of a start system.
pub fn run<'a>(engine: &'a Engine<'a>, harvest: &mut Harvest, paths: u64) {
    harvest.paths = Paths {
        start: Start::Monodromy,
        ..Paths::default()
    };
    let target = harvest.target;
    engine.pay(200 * target.cost() as u64);
    let Some(family) = family(target.system()) else {
        harvest.paths.left = paths;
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
    if engine.stopped() && !harvest.is_full() {
        harvest.paths.left = paths.saturating_sub(harvest.count() as u64).max(1);
    }
}
