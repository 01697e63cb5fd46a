//! The second step: one slab by itself.

use super::Refusal;
use super::kinds::Kind;
use super::{Row, check_heights, marks, pointwise};
use crate::arith::DOUBLE_BITS;
use crate::prove::search::Interval;
use crate::prove::{
    self, Heights, Isolation, Nature, Sign, Tolerance, connected, meeting, neighbourhoods,
    unpaired_among,
};
use crate::run::algorithms::multiple::is_delicate;
use crate::run::context::Context;
use crate::run::signs;
use crate::{Error, Input, Job, PointTable, Points, Runner, Status};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// What the last step needs of a slab.
#[derive(Default, Serialize, Deserialize)]
pub struct Summary {
    /// The bits of the least and the greatest height, unless it is empty.
    pub ends: Option<[u64; 2]>,
    /// The number of distinct roots with each set of marks and of each kind.
    pub roots: Vec<((u8, Kind), usize)>,
    /// The sets of coordinates that were proved to vanish together.
    pub subspaces: BTreeSet<Vec<usize>>,
}

/// Tells apart the roots of one slab, whose points are in the order of the list, with what the survey
/// said of them in `surveyed`. Roots near a probe or in a band are marked. Also returns the slab's summary.
///
/// # Errors
/// As [`Runner::run`], and if the job cannot be done by partitions.
pub fn settle(
    runner: &Runner,
    job: &Job,
    input: Input,
    surveyed: &[Row],
    probes: &Points,
    bands: &[[f64; 2]],
) -> Result<(Vec<Row>, String), Error> {
    pointwise::run(runner, job, input, |context, method| {
        let intervals: Option<Vec<Interval>> = surveyed.iter().map(Row::interval).collect();
        let intervals = intervals.ok_or(Refusal::Misplaced)?;
        let (mut summary, mut found) = (Summary::default(), vec![0; context.inputs.points.len()]);
        let table = &pointwise::examine(method, context, |isolation, rows| {
            natures(context, isolation, rows, &mut found, &mut summary)
        })?;
        check_heights(&table.roots, surveyed, context.inputs.f.variables().len())?;
        for (row, marks) in found.iter_mut().enumerate() {
            *marks |= marks::ANY | own_marks(context, table, row, surveyed[row].marks);
        }
        for row in near(table, probes, context.settings.tolerance) {
            found[row] |= marks::ALWAYS;
        }
        let bands = bands.iter().map(|&[lo, hi]| Interval::new(lo, hi));
        let pieces = connected(&Vec::from_iter(intervals.iter().copied().chain(bands)));
        found.resize(pieces.len(), marks::ALWAYS);
        let mut shared = vec![0; pieces.len()];
        (pieces.iter().zip(found)).for_each(|(&piece, marks)| shared[piece] |= marks);

        let rows = Vec::from_iter((0..table.len()).map(|row| Row {
            heights: surveyed[row].heights,
            marks: shared[pieces[row]],
            ..pointwise::verdict(table, row)
        }));
        summary.roots = kinds(job, table, &rows);
        let all = intervals.into_iter().reduce(Interval::hull);
        summary.ends = all.map(|all| [all.lo, all.hi].map(f64::to_bits));
        Ok((rows, serde_json::json!(summary).to_string()))
    })
}

/// For each point, the heights of everything within its tolerance, if it is finite. A slab outside
/// them need not have it as a probe.
///
/// # Errors
/// If the job's options are bad.
pub fn reaches(job: &Job, points: &Points) -> Result<Vec<Option<[f64; 2]>>, Error> {
    let around = neighbourhoods(points, job.settings()?.tolerance);
    let heights = Heights::new(points.dimension());
    let reach = |row| {
        around
            .has_root(row)
            .then(|| heights.of(around.root(row).cells))
    };
    Ok((0..points.len())
        .map(|row| reach(row).map(|all| [all.lo, all.hi]))
        .collect())
}

/// The natures of the solutions of `rows`, as far as each can be decided alone. Marks the rest.
fn natures(
    context: &Context,
    isolation: &mut Isolation,
    rows: &[usize],
    found: &mut [u8],
    summary: &mut Summary,
) -> Vec<Nature> {
    let real = context.has_conjugate_roots(isolation.g.system());
    let mut natures = prove::natures(isolation, rows, DOUBLE_BITS, |_| real);
    let question = context.signs();
    let thorough = question.thorough;
    let (zeros, open) = signs::decide_alone(question, isolation, rows, &mut natures);
    summary.subspaces = zeros.subspaces.into_values().collect();
    for row in open.into_iter().filter(|_| thorough) {
        found[row] |= marks::ALWAYS | marks::OPEN;
    }
    let values = (context.expressions)
        .map(|tape| prove::expression_signs(tape, isolation, rows, DOUBLE_BITS));
    for (index, &row) in rows.iter().enumerate() {
        let root = isolation.roots().root(row);
        if (0..root.cells.len()).any(|k| Sign::of_coordinate(root, k) == Sign::Unknown)
            || values
                .as_ref()
                .is_some_and(|values| values[index].contains(&Sign::Unknown))
        {
            found[row] |= marks::UNSIGNED;
        }
    }
    natures
}

fn own_marks(context: &Context, table: &PointTable, row: usize, mut found: u8) -> u8 {
    if !table.roots.has_root(row) || table.status(row) == Status::Pending {
        return found | marks::ALWAYS;
    }
    if is_delicate(table, row) {
        found |= marks::DELICATE;
    }
    if found & marks::DELICATE != 0 && table.leaders[row] != row {
        found |= marks::REPEATED;
    }
    if context.conditions.real && table.is_solution(row) && table.natures[row].real != Some(false) {
        found |= marks::REAL;
    }
    found
}

/// The first rows of the roots that are not proved to lie outside the tolerance of every probe, and
/// of every probe's conjugate.
fn near(table: &PointTable, probes: &Points, tolerance: Tolerance) -> Vec<usize> {
    let finite = Vec::from_iter((0..probes.len()).filter(|&row| probes.is_finite(row)));
    if finite.is_empty() {
        return Vec::new();
    }
    let (rows, around) = (
        Vec::from_iter(table.root_rows()),
        neighbourhoods(probes, tolerance),
    );
    let all = Vec::from_iter(0..finite.len());
    let (direct, _) = meeting(&table.roots, &rows, &around, &finite);
    let (mirrored, _) = meeting(&table.roots, &rows, &around.conjugates(&finite), &all);
    [direct, mirrored].concat()
}

fn kinds(job: &Job, table: &PointTable, rows: &[Row]) -> Vec<((u8, Kind), usize)> {
    let solutions = Vec::from_iter(table.solution_rows());
    // A conjugate has the same height, so no other slab can list it.
    let complex = prove::rows_where(&solutions, |row| {
        job.effort().counts() && table.natures[row].real == Some(false)
    });
    let mut lacks_conjugate = vec![false; rows.len()];
    for row in unpaired_among(&table.roots, &complex, &solutions) {
        lacks_conjugate[row] = true;
    }
    let mut counts = BTreeMap::new();
    for row in table.root_rows() {
        let kind = Kind {
            nature: table.is_solution(row).then(|| table.natures[row]),
            is_in_torus: table.roots.root(row).is_in_torus(),
            lacks_conjugate: lacks_conjugate[row],
        };
        *counts.entry((rows[row].marks, kind)).or_insert(0) += 1;
    }
    counts.into_iter().collect()
}
