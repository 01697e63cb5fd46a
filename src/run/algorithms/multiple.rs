//! Runs `multiple` on the rows that the other algorithms have left.

use crate::Error;
use crate::arith::{Dyadic, Mag};
use crate::budget::Observer;
use crate::export::refined;
use crate::options::Task;
use crate::poly::Tape;
use crate::prove::exact::single::Rationalised;
use crate::prove::multiple::{Found, Goal, Search, Trouble, distance_within};
use crate::prove::{Cell, Doubt, Obstacle, Verdict, meeting, rows_where};
use crate::results::Draft;
use crate::results::claims::{Argument, Claims, Note};
use crate::run::context::Context;
use crate::run::signs;
use crate::{Algorithm, AlgorithmReport, PointTable, SquareTest, Status};
use num_complex::Complex;
use polycert_adapters::{Points, Real};
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// A point for the square test, by row.
type Starts = BTreeMap<usize, Vec<Complex<Real>>>;

/// Unless the job names `multiple`, there is no report if no row looks singular.
pub fn run(
    context: &Context,
    earlier: &[Arc<AlgorithmReport>],
) -> Result<Option<AlgorithmReport>, Error> {
    let (job, f, points) = (context.job, &context.inputs.f, &context.inputs.points);
    let is_named = job.algorithm.contains(&Algorithm::Multiple);
    let is_square = f.equations().len() == f.variables().len();
    let own = (earlier.is_empty() && is_square)
        .then(|| {
            context
                .square(Algorithm::Multiple, SquareTest::Krawczyk)
                .map(Arc::new)
        })
        .transpose()?;
    let earlier = own.as_ref().map_or(earlier, std::slice::from_ref);
    let (pending, repeated) = chosen_rows(context, earlier, is_named);
    if !is_named && pending.is_empty() && repeated.is_empty() {
        return Ok(None);
    }

    let budget = context.budget_for(Task::Multiplicities, "proving multiplicities");
    let system = Rationalised::new(f, &budget).map_err(Trouble::Halted);
    let mut search = system
        .as_ref()
        .map(|system| Search::new(f, system, goal(context), &budget));
    if let (Ok(search), Some(first)) = (&mut search, earlier.first().filter(|_| is_square)) {
        let table = &first.points;
        let rows = table.solution_rows().filter(|&row| is_delicate(table, row));
        search.taken = rows.map(|row| table.roots.root(row).enclosure()).collect();
    }
    let (mut starts, mut exact, mut troubles) = (Starts::new(), Vec::new(), Vec::new());
    let mut rows = [&pending[..], &repeated].concat();
    rows.sort_unstable();
    for row in rows
        .into_iter()
        .take_while(|_| !context.monitor.cancelled())
    {
        let search = search.as_mut().map_err(|trouble| **trouble);
        let found = search.and_then(|search| search.examine(row, points.row(row), &budget));
        let is_pending = pending.binary_search(&row).is_ok();
        match found {
            Ok(Found::Solution(index, distance)) => exact.push((row, index, distance)),
            Ok(Found::Simple { root, is_new }) if is_new || is_pending => {
                starts.insert(row, root.iter().map(listed).collect());
            }
            Err(trouble) if is_pending => troubles.push((row, trouble)),
            Ok(Found::Simple { .. }) | Err(_) => {}
        }
    }
    if !is_named && pending.is_empty() && starts.is_empty() && exact.is_empty() {
        return Ok(None);
    }

    let separated = Vec::from_iter(starts.keys().copied());
    for row in (0..points.len()).filter(|_| own.is_some()) {
        if pending.binary_search(&row).is_err()
            && exact.binary_search_by_key(&row, |entry| entry.0).is_err()
        {
            starts
                .entry(row)
                .or_insert_with(|| points.row(row).to_vec());
        }
    }
    let mut report = simple_roots(context, starts, &separated, &mut troubles)?;
    let mut shared = HashMap::new();
    for (row, trouble) in troubles {
        let verdict = shared
            .entry(trouble)
            .or_insert_with(|| Verdict::from(Doubt::Multiple(trouble)));
        report.points.verdicts_mut()[row] = verdict.clone();
    }
    let simple = Vec::from_iter(report.points.solution_rows());
    if let Ok(search) = &search {
        enter(context, &mut report, search, &exact);
    }
    enter_simple(&mut report.points, &simple);
    let is_certified = |row: usize| report.points.status(row) == Status::Certified;
    let separated = rows_where(&separated, is_certified);
    (report.claims.notes).extend((!separated.is_empty()).then_some(Note::Separated(separated)));
    Ok(Some(report.finish()))
}

fn goal<'a>(context: &Context<'a>) -> Goal<'a> {
    Goal {
        settings: context.settings,
        exact_bits: context.job.exact_bits(),
        accuracy: refined::digits(context.job).map_or(0, |digits| digits * 10 / 3),
        expressions: context.expressions,
    }
}

/// Whether a row's root was hard to isolate, as one of a close pair is.
pub fn is_delicate(table: &PointTable, row: usize) -> bool {
    const WIDE: f64 = 1e-11;
    let root = table.roots.root(row);
    let is_wide = |cell: &Cell| cell.enclosure > WIDE * cell.centre.l1_norm().max(1.0);
    root.is_precise() || root.cells.iter().any(is_wide)
}

/// The rows that every algorithm leaves pending and that look singular; and those that repeat a
/// root of a square system which may be one of a close pair.
fn chosen_rows(
    context: &Context,
    earlier: &[Arc<AlgorithmReport>],
    is_named: bool,
) -> (Vec<usize>, Vec<usize>) {
    let (f, points) = (&context.inputs.f, &context.inputs.points);
    let has_pending = earlier.iter().all(|report| report.pending > 0);
    let has_repeats = earlier
        .first()
        .is_some_and(|first| first.certified > first.distinct);
    if earlier
        .iter()
        .any(|report| report.claims.complete.is_some())
        || !(has_pending || has_repeats)
    {
        return (Vec::new(), Vec::new());
    }
    let looks_singular = |verdict: &Verdict| {
        use Obstacle::{Jumps, OutOfBudget, Singular, Slow, Strays, Wanders};
        matches!(verdict, Verdict::Pending(doubt) if matches!(
            **doubt,
            Doubt::NoRoot { obstacle: Jumps | OutOfBudget | Singular | Slow | Strays | Wanders, .. }
        ))
    };
    let is_pending = |row: usize| {
        let verdicts = || earlier.iter().map(|report| &report.points.verdicts()[row]);
        verdicts().all(|verdict| matches!(verdict, Verdict::Pending(_)))
            && (is_named || verdicts().any(looks_singular))
            && points.is_finite(row)
    };
    let is_repeated = |row: usize| {
        earlier.first().is_some_and(|first| {
            let table = &first.points;
            Arc::ptr_eq(f, &table.square)
                && table.status(row) == Status::Certified
                && !table.is_solution(row)
                && is_delicate(table, row)
        })
    };
    let all = Vec::from_iter(0..points.len());
    (rows_where(&all, is_pending), rows_where(&all, is_repeated))
}

pub fn listed(x: &Dyadic) -> Complex<Real> {
    let Complex { re, im } = x.to_rational();
    Complex::new(re.into(), im.into())
}

/// The report of Krawczyk's test from these starts. Those of the `moved` rows are not the listed
/// points, so their roots are measured from those afresh.
fn simple_roots(
    context: &Context,
    mut starts: Starts,
    moved: &[usize],
    troubles: &mut Vec<(usize, Trouble)>,
) -> Result<Draft, Error> {
    let (f, points) = (&context.inputs.f, &context.inputs.points);
    let skipped = Verdict::from(Doubt::Multiple(Trouble::Skipped));
    if starts.is_empty() {
        let table = PointTable::without_roots(f.clone(), vec![skipped; points.len()]);
        return Ok(Draft::new(Algorithm::Multiple, table));
    }
    let tape = context.compile(f, Tape::with_jacobian)?;
    let nowhere = vec![Complex::new(f64::NAN.into(), f64::NAN.into()); points.dimension()];
    let mut moved = moved.to_vec();
    loop {
        let rows = (0..points.len()).flat_map(|row| starts.get(&row).unwrap_or(&nowhere).clone());
        let own = Points::new(points.dimension(), rows.collect()).unwrap_or_default();
        let mut isolation = context.isolate(&tape, &own, SquareTest::Krawczyk);
        let (roots, mut distances) = (isolation.roots().clone(), Vec::new());
        for &row in &moved {
            let enclosure = roots.has_root(row).then(|| roots.root(row).enclosure());
            match enclosure.map(|discs| distance_within(points.row(row), &discs, context.settings))
            {
                Some(Ok(distance)) => distances.push((row, distance)),
                outside => {
                    troubles.push((row, outside.map_or(Trouble::Cluster, |_| Trouble::TooFar)));
                    starts.remove(&row);
                }
            }
        }
        if distances.len() < moved.len() {
            moved.retain(|row| starts.contains_key(row));
            continue;
        }
        let mut verdicts = isolation.verdicts(|_| Verdict::Certified);
        let unused = (0..points.len()).filter(|row| !starts.contains_key(row));
        unused.for_each(|row| verdicts[row] = skipped.clone());
        let (name, claims) = (Algorithm::Multiple, Claims::default());
        let report = context.report(name, &mut isolation, verdicts.into(), claims, &[]);
        let mut report = report.into_draft();
        let roots = Arc::make_mut(&mut report.points.roots);
        (distances.into_iter()).for_each(|(row, distance)| roots.set_distance(row, distance));
        return Ok(report);
    }
}

/// Enters the multiplicity of these first rows of simple roots. An exact solution's enclosure may
/// hold other roots, and those that meet one are withdrawn, so that all the enclosures are disjoint.
fn enter_simple(table: &mut PointTable, simple: &[usize]) {
    let exact = Vec::from_iter(table.multiplicities.iter().map(|entry| entry.0));
    if !exact.is_empty() {
        let (met, _) = meeting(&table.roots, simple, &table.roots, &exact);
        let is_met = |&row: &usize| met.binary_search(&table.leaders[row]).is_ok();
        let rows = Vec::from_iter((0..table.len()).filter(is_met));
        table.clear(&rows, &Doubt::Multiple(Trouble::Overlap).into());
    }
    let left = Vec::from_iter(simple.iter().filter(|&&row| table.is_solution(row)));
    (table.multiplicities).extend(left.into_iter().map(|&row| (row, 1)));
    table.multiplicities.sort_unstable();
}

/// Enters the rows that have an exact solution, each with its position and its distance.
fn enter(context: &Context, report: &mut Draft, search: &Search, rows: &[(usize, usize, Mag)]) {
    let table = &mut report.points;
    let mut by_multiplicity: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &(row, index, distance) in rows {
        let solution = &search.solutions()[index];
        let leader = solution.first_row.unwrap_or(row);
        table.verdicts_mut()[row] = Verdict::Certified;
        Arc::make_mut(&mut table.leaders)[row] = leader;
        Arc::make_mut(&mut table.roots).set_exact(
            row,
            &solution.enclosure,
            distance,
            solution.bits,
        );
        if leader == row {
            table.natures[row] = signs::nature(&context.conditions, solution.real, &solution.signs);
            table.multiplicities.push((row, solution.multiplicity));
        }
        by_multiplicity
            .entry(solution.multiplicity)
            .or_default()
            .push(row);
    }
    let notes = by_multiplicity.into_iter();
    (report.claims.notes)
        .extend(notes.map(|(multiplicity, rows)| Note::Multiplicity(multiplicity, rows)));
    if !rows.is_empty() {
        report.claims.argument = Argument::Exact(Arc::new(search.description()));
    }
}
