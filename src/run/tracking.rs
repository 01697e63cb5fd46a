//! Asks the tracker for points. Nothing here is proved: the points are tested like any solver's.

use super::algorithms::subsystem::{self, MAX_RANK_COST};
use super::context::Context;
use crate::budget::Budget;
use crate::find::{self, Found, Request};
use crate::options::Task;
use crate::poly::Tape;
use crate::prove::independent_equations;
use crate::results::Event;
use crate::results::claims::Warning;
use num_complex::{Complex, Complex64};
use polycert_adapters::{Points, Real, System};
use std::sync::Arc;

/// A path takes about as many steps of the budget for each operation of a step of Newton's method.
const STEPS_PER_OPERATION: u64 = 20;

/// A square system whose roots include the solutions of f, if paths can lead to them.
pub fn square_system(context: &Context) -> Option<Arc<System>> {
    let (f, g) = (&context.inputs.f, &context.inputs.g);
    let square = match g {
        Some(g) => g.clone(),
        None if f.equations().len() == f.variables().len() => f.clone(),
        None => {
            let random = &mut fastrand::Rng::with_seed(1);
            Arc::new(subsystem::random(f, &linear_equations(f), random).ok()?)
        }
    };
    square.is_rational().then_some(square)
}

/// Independent linear equations of f. Added to the others, each would multiply the paths.
fn linear_equations(f: &Arc<System>) -> Vec<usize> {
    let linear = (0..f.equations().len()).filter(|&k| f.degree(f.equations()[k]) == 1);
    let linear = Vec::from_iter(linear);
    let is_cheap = linear.len() * f.variables().len().pow(2) <= MAX_RANK_COST;
    let tape = (is_cheap && !linear.is_empty()).then(|| Tape::with_jacobian(f.clone()).ok());
    tape.flatten().map_or_else(Vec::new, |tape| {
        // Only the values of parameters matter.
        let mut random = fastrand::Rng::with_seed(2);
        let value = |_| Complex::new(Real::from(1.0 + random.f64()), Real::from(random.f64()));
        independent_equations(
            &tape,
            &Vec::from_iter((0..tape.inputs()).map(value)),
            &linear,
        )
    })
}

/// About how many paths the cheapest start has, and how many steps they would take.
pub fn forecast(context: &Context, square: &Arc<System>) -> (u64, u64) {
    let paths = find::path_count(square, &context.budget_for(Task::Count, "counting paths"));
    let operations = Tape::with_jacobian(square.clone())
        .map_or(0, |tape| tape.cost() + tape.unknowns().pow(3) / 3);
    let each = STEPS_PER_OPERATION * (operations as u64 + 100);
    (paths, paths.saturating_mul(each))
}

/// The ends of paths, other than the `known` simple roots. It stops at `enough` roots in all.
pub fn track(
    context: &Context,
    system: &Arc<System>,
    known: &[Vec<Complex64>],
    enough: Option<usize>,
) -> Found {
    let request = Request {
        system,
        known,
        enough,
        settings: context.settings,
    };
    within_budget(context, |budget, observer| {
        find::solve(&request, budget, observer)
    })
}

/// The ends of paths at each row of values of the parameters.
pub fn track_sweep(context: &Context, system: &Arc<System>, values: &Points) -> Vec<Found> {
    within_budget(context, |budget, observer| {
        find::sweep(system, values, context.settings, budget, observer)
    })
}

/// The warning for more paths than the budget could ever pay for. It is sent at once.
pub fn warn_if_hopeless(context: &Context, (paths, steps): (u64, u64)) -> Option<Warning> {
    let is_hopeless = steps / 100 > context.job.effort().steps(Task::Proof);
    let warning = is_hopeless.then_some(Warning::ManyPaths(paths))?;
    context.monitor.send(Event::Warning(warning.to_string()));
    Some(warning)
}

fn within_budget<T>(
    context: &Context,
    work: impl FnOnce(&Budget, &dyn crate::budget::Observer) -> T,
) -> T {
    let steps = context.job.effort().steps(Task::Proof);
    context.monitor.timed("track", || {
        context.monitor.interruptibly(|observer| {
            let quiet = crate::budget::Quiet(observer);
            work(&Budget::new("tracking paths", steps, &quiet), observer)
        })
    })
}
