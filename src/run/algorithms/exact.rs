//! Runs `exact`: chooses the square system g, then hands its roots to the proof.

use super::hypotheses::check_subsystem;
use super::redundant;
use super::subsystem::combined;
use crate::Error;
use crate::algebra::bounds::is_real;
use crate::algebra::univariate::height;
use crate::algebra::{Outcome, numerators};
use crate::arith::PAIR_BITS;
use crate::budget::Budget;
use crate::options::Task;
use crate::poly::Tape;
use crate::prove::exact::{self, Description, single};
use crate::prove::{
    Finding, Isolation, Obstacle, Rejection, Settings, Sieve, Verdict, balancing_shifts, ruled_out,
};
use crate::results::claims::{Argument, Claims, Note, Subsystem};
use crate::run::context::Context;
use crate::{Algorithm, AlgorithmReport, Status};
use fastrand::Rng;
use num_bigint::BigInt;
use polycert_adapters::{Builder, ModelError, NodeId, System};
use std::cmp::Reverse;
use std::sync::Arc;

const SEED: u64 = 0x9e37_79b9;
/// The trials of g: the first keeps the degrees low, and the second is still sparse.
const TRIALS: u32 = 5;
const SPARSE_TRIALS: u32 = 2;
/// No later trial makes a Jacobian of more terms than about this.
const MAX_TERMS: usize = 1 << 22;

pub fn run(context: &Context) -> Result<AlgorithmReport, Error> {
    let f = context.compile(&context.inputs.f, Tape::values_only)?;
    let mut easy = None;
    if redundant::is_likely(context) {
        easy = redundant::run(context, &f, redundant::Look::Glance)?;
    }
    // Only exact coordinates show that a solution of a complex system is real.
    if let Some(easy) = easy.take_if(|easy| easy.real + easy.not_real == easy.distinct) {
        return Ok(easy);
    }
    let report = by_description(context, &f)?;
    let is_open = |row| report.points.status(row) == Status::Pending;
    let easy = match easy {
        None if report.points.root_rows().any(is_open) => {
            redundant::run(context, &f, redundant::Look::Search)?
        }
        easy => easy,
    };
    Ok(easy
        .filter(|easy| easy.distinct > report.distinct)
        .unwrap_or(report))
}

fn by_description(context: &Context, f: &Tape) -> Result<AlgorithmReport, Error> {
    let (inputs, job, monitor) = (context.inputs, context.job, context.monitor);
    let mut claims = Claims::default();
    let g = square_system(context, f, &mut claims)?;
    let mut isolation = context.isolate(&g, &inputs.points, job.square_test.unwrap_or_default());
    isolation.chosen = matches!(claims.subsystem, Subsystem::Combined);
    let mut sieve = monitor.timed("reject", || Sieve::new(f, isolation));
    let max_bits = job.exact_bits();
    let (mut conclusion, mut description) = monitor.timed("exact description", || {
        exact::certify(
            &mut sieve,
            is_real(&inputs.f),
            max_bits,
            &context.budget("seeking an exact description"),
        )
    });
    let budget = context.budget_for(Task::SingleSolutions, "seeking single exact solutions");
    monitor.timed("exact description", || {
        single::certify(&sieve, &mut conclusion, &mut description, max_bits, &budget);
    });
    claims.notes.extend(summary(&description));
    claims.argument = Argument::Exact(Arc::new(description));
    Ok(context.report(
        Algorithm::Exact,
        &mut sieve.isolation,
        conclusion,
        claims,
        &[],
    ))
}

/// A square system that vanishes at every solution of f.
fn square_system(context: &Context, f: &Tape, claims: &mut Claims) -> Result<Tape, Error> {
    let inputs = context.inputs;
    if let Some(g) = &inputs.g {
        let note = match check_subsystem(context, g) {
            Outcome::Refuted(how) => Note::SquareRefuted(how),
            Outcome::Unknown(why) => Note::SquareUnproved(why),
            proved => {
                claims.subsystem = Subsystem::Given(Arc::new(proved));
                return context.compile(g, Tape::with_jacobian);
            }
        };
        claims.notes.push(note);
    }
    if f.values().len() == f.unknowns() {
        return context.compile(&inputs.f, Tape::with_jacobian);
    }
    claims.subsystem = Subsystem::Combined;
    context.monitor.timed("square up", || choose(context, f))
}

/// The first seeded g that serves at every point, or else the one that fails at the fewest.
fn choose(context: &Context, f: &Tape) -> Result<Tape, Error> {
    let points = &context.inputs.points;
    let (shifts, hopeless) = (
        balancing_shifts(f, points),
        ruled_out(f, points, context.settings),
    );
    let try_one = |trial: u32| -> Result<_, Error> {
        let g = combine(f.system(), &shifts, trial).map_err(|e| Error::new(e.to_string()))?;
        let g = Tape::with_jacobian(Arc::new(g))?;
        let g = collected(&g).unwrap_or(g);
        Ok((faults(context, f, &g, &hopeless, trial < SPARSE_TRIALS), g))
    };
    let mut best = try_one(0)?;
    let (n, surplus) = (f.unknowns(), f.values().len() - f.unknowns());
    for trial in 1..TRIALS {
        if best.0.rows == 0 || n * surplus * spread(trial, n) > MAX_TERMS {
            break;
        }
        match try_one(trial) {
            Ok(next) if next.0 < best.0 => best = next,
            _ => {}
        }
    }
    Ok(best.1)
}

/// How badly a g serves the rows that may be near a solution of f. Less is better.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Faults {
    /// Those with no isolated root of g, or one that is rejected: another g may find a solution there.
    rows: usize,
    /// 0 for each that more precision may settle, 1 for each rejected, and 2 for each other.
    weight: usize,
}

fn faults(context: &Context, f: &Tape, g: &Tape, hopeless: &[bool], sparse: bool) -> Faults {
    let settings = Settings {
        max_bits: context.settings.max_bits.min(PAIR_BITS),
        relative: false,
        ..context.settings
    };
    let points = &context.inputs.points;
    let mut sieve = Sieve::new(
        f,
        Isolation::new(g, None, points, settings, context.monitor),
    );
    exact::sift_cheaply(&mut sieve);
    let (mut faults, found) = (Faults::default(), sieve.isolation.roots().rows());
    for (row, verdict) in sieve.verdicts(|_| Verdict::Certified).iter().enumerate() {
        faults.weight += match (verdict, found[row].finding) {
            _ if hopeless[row] => continue,
            (_, Finding::Unknown(Obstacle::NotFinite)) => continue,
            // A sparse g is more likely singular for good.
            (
                Verdict::Pending(_),
                Finding::Unknown(
                    Obstacle::Singular | Obstacle::Slow | Obstacle::Wanders | Obstacle::Jumps,
                ),
            ) if !sparse => 0,
            (Verdict::Rejected(Rejection::Residual { .. }), _) => 1,
            (Verdict::Pending(_), _) => 2,
            _ => continue,
        };
        faults.rows += 1;
    }
    faults
}

/// How many equations of g take each surplus equation of f.
fn spread(trial: u32, unknowns: usize) -> usize {
    match trial {
        ..SPARSE_TRIALS => unknowns.min(1 + 2 * trial as usize),
        _ => unknowns,
    }
}

/// The equations of f that begin those of g, the surplus ones, and the first equation of g to take these.
///
/// The first trial uses only the lowest degrees that give enough equations. The others use all of
/// f, and add lower degrees to higher ones.
fn arrange(f: &System, trial: u32) -> (Vec<usize>, Vec<usize>, usize) {
    let (n, degree) = (f.variables().len(), |k: usize| f.degree(f.equations()[k]));
    let mut order: Vec<usize> = (0..f.equations().len()).collect();
    if trial > 0 {
        order.sort_by_key(|&k| Reverse(degree(k)));
        let surplus = order.split_off(n);
        return (order, surplus, 0);
    }
    order.sort_by_key(|&k| (degree(k) == 0, degree(k)));
    let (last, mut surplus) = (degree(order[n - 1]), order.split_off(n));
    surplus.retain(|&k| degree(k) == last);
    let first = order.iter().take_while(|&&k| degree(k) != last).count();
    (order, surplus, first)
}

/// Integer combinations of f, each equation weighted by 2^shift.
fn combine(f: &System, shifts: &[usize], trial: u32) -> Result<System, ModelError> {
    let mut random = Rng::with_seed(SEED + u64::from(trial));
    let term = |k: usize, factor: i64| (k, BigInt::from(factor) << shifts[k]);
    let (leading, surplus, first) = arrange(f, trial);
    let mut sums: Vec<_> = leading.iter().map(|&k| vec![term(k, 1)]).collect();
    let mut places = (first..sums.len()).cycle();
    for k in surplus {
        for place in places.by_ref().take(spread(trial, sums.len())) {
            let factor = random.i64(1..8 << trial) * if random.bool() { 1 } else { -1 };
            sums[place].push(term(k, factor));
        }
    }
    combined(f, sums)
}

/// Gives the builder the unknowns and groups of `model`.
fn declare(builder: &mut Builder, model: &System) -> Vec<NodeId> {
    for group in model.groups() {
        builder.group(group.variables.clone(), false);
    }
    (model.variables().iter().map(|name| builder.variable(name))).collect()
}

/// g with like terms collected and denominators cleared, if that halves the work of evaluating it.
fn collected(g: &Tape) -> Option<Tape> {
    const STEPS_PER_OPERATION: u64 = 500;
    let budget = Budget::new("expanding", STEPS_PER_OPERATION * g.cost() as u64, &());
    let equations = numerators(g.system(), &budget).ok()?;
    if equations.iter().map(|p| p.terms().len()).sum::<usize>() > g.cost() / 2 {
        return None;
    }
    let mut builder = Builder::new();
    let variables = declare(&mut builder, g.system());
    for polynomial in equations {
        let sum = polynomial.build(&mut builder, &variables).ok()?;
        builder.equation(sum);
    }
    let flat = Tape::with_jacobian(Arc::new(builder.finish().ok()?)).ok()?;
    (flat.cost() < g.cost() / 2).then_some(flat)
}

/// What was proved, of the rational solutions and of the others.
fn summary(description: &Description) -> Vec<Note> {
    let mut notes = Vec::new();
    let rows: Vec<usize> = description.rational.iter().map(|entry| entry.0).collect();
    if !rows.is_empty() {
        notes.push(Note::Rational(rows));
    }
    let families = || description.families.iter();
    let mut rows: Vec<usize> = families().flat_map(|family| family.rows()).collect();
    rows.sort_unstable();
    if !rows.is_empty() {
        let degree: usize = families().map(|family| family.q.len() - 1).sum();
        let (bits, missing) = (
            height(families().flat_map(|family| &family.q)),
            degree - rows.len(),
        );
        notes.push(Note::Described { degree, bits, rows });
        notes.extend(
            (missing > 0 && description.constants.is_empty())
                .then_some(Note::LacksConjugates(missing)),
        );
    }
    notes
}
