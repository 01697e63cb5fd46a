//! Solves one generic instance of a family, and carries its roots to the others.

use super::engine::Engine;
use super::harvest::{Harvest, Outcome};
use super::path::{Course, Path};
use super::point::{Coordinate, of_doubles, phase, to_double};
use super::scale::Scale;
use super::steps::Care;
use super::{Found, Request, Start, solve};
use crate::algebra::mixed_volume::lifted;
use crate::budget::{Budget, Observer, Quiet};
use crate::poly::Tape;
use crate::prove::Settings;
use num_complex::Complex;
use polycert_adapters::{Gaussian, Points, System};
use std::sync::Arc;

/// The system at a row of values, if it has a value there.
fn instance(system: &System, row: &[Coordinate]) -> Option<Arc<System>> {
    let exact = |z: &Coordinate| Some(Complex::new(z.re.to_ratio()?, z.im.to_ratio()?));
    let values: Option<Vec<Gaussian>> = row.iter().map(exact).collect();
    system.with_parameters(&values?).ok().map(Arc::new)
}

/// The scale of the generic instance, widened for a row of values.
fn scale_at(generic: &Scale, row: &[Coordinate]) -> Arc<Scale> {
    let sizes = row.iter().map(|z| to_double(z).norm().log2().abs());
    let range = sizes.filter(|size| size.is_finite()).fold(0.0, f64::max);
    let height = row.iter().map(|z| z.re.bits().max(z.im.bits())).max();
    let mut scale = generic.clone();
    scale.widen(2.0 * range, height.unwrap_or(0) as f64);
    Arc::new(scale)
}

/// The roots of a square system with parameters, at each row of `values`. The points hold the
/// unknowns alone. While the budget lasts, a row's paths do not depend on the other rows.
pub fn sweep(
    system: &Arc<System>,
    values: &Points,
    settings: Settings,
    budget: &Budget,
    observer: &dyn Observer,
) -> Vec<Found> {
    let (n, quiet) = (system.variables().len(), Quiet(observer));
    let alone = |system: &Arc<System>| {
        let request = Request {
            system,
            known: &[],
            enough: None,
            settings,
        };
        solve(&request, budget, &quiet)
    };
    let by_itself = |row: &[Coordinate]| {
        let goes_on = budget.remaining() > 0 && !observer.cancelled();
        (goes_on.then(|| instance(system, row)).flatten())
            .map_or(Found::nothing(n, 1), |it| alone(&it))
    };
    // Few bits keep the height low. The values need only be off the discriminant.
    let mut random = fastrand::Rng::with_seed(5);
    let short = |x: f64| (x * 4096.0).round() / 4096.0;
    let base = system.parameters().iter().map(|_| phase(&mut random));
    let base = of_doubles(base.map(|z| Complex::new(short(z.re), short(z.im))));
    let prepared = instance(system, &base).zip(Tape::with_jacobian(system.clone()).ok());
    let Some((generic, family)) = prepared.filter(|_| !values.is_empty()) else {
        return values.rows().map(by_itself).collect();
    };
    let roots = alone(&generic);
    // A root that is singular for all values cannot be carried.
    let lost = roots.paths.failed > 0 && roots.paths.start != Start::Monodromy;
    if roots.points.len() > roots.simple || lost {
        return values.rows().map(by_itself).collect();
    }
    let terms = lifted::terms(&generic, budget).ok();
    let scale = Scale::new(system, terms.as_deref());
    let engine = Engine::new(settings, budget, observer);
    let (mut all, mut solutions) = (Vec::new(), 0);
    while all.len() < values.len() {
        let stage = format!("tracking paths ({solutions} solutions)");
        let [done, total] = [all.len(), values.len()].map(|rows| (rows * roots.simple) as u64);
        observer.progress(&stage, done, total);
        let size = engine.round_size(&family, done) as usize / roots.simple.max(1);
        let rows = Vec::from_iter(values.rows().skip(all.len()).take(size.max(1)));
        let course =
            |row: &&[_]| Course::straight(base.clone(), row.to_vec(), &scale_at(&scale, row));
        let courses = Vec::from_iter(rows.iter().map(course));
        let paths = |course| {
            roots
                .points
                .rows()
                .map(move |root| Path::new(course, root.to_vec()))
        };
        let mut ends = engine.track(
            &family,
            courses.iter().flat_map(paths).collect(),
            Care::MORE,
        );
        for (row, course) in rows.iter().zip(&courses) {
            let mut ends = Vec::from_iter(ends.drain(..roots.simple));
            Engine::new(settings, budget, observer).finish(&family, &mut ends, Care::MORE);
            let mut harvest = Harvest::new(&family, &course.scale, None).at(row);
            (harvest.paths.start, harvest.paths.left) = (roots.paths.start, roots.paths.left);
            for end in ends {
                if matches!(harvest.tally(Some(end)), Outcome::Simple(Err(_))) {
                    harvest.paths.failed += 1;
                }
            }
            let mut found = harvest.finish();
            if found.paths.failed > 0 && !engine.stopped() {
                let again = by_itself(row);
                if again.simple >= found.simple && again.paths.left == 0 {
                    found = again;
                }
            }
            solutions += found.points.len();
            all.push(found);
        }
    }
    all
}
