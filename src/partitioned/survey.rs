//! The first step: one partition by itself.

use super::{Row, marks, pointwise};
use crate::prove::search::Interval;
use crate::prove::{Finding, Heights, Nature, Obstacle};
use crate::run::algorithms::multiple::is_delicate;
use crate::run::{diagnose::diagnose, scales::far_coordinates};
use crate::{Error, Input, Job, PointTable, Registry, Runner, Status};

/// What one partition holds.
pub struct Survey {
    /// The verdicts of those with heights are provisional.
    pub rows: Vec<Row>,
    /// The warning about certified rows with a coordinate that is far off.
    pub far_coordinate: Option<String>,
    /// The warning that applies if no other partition certifies anything either.
    pub all_rejected: Option<String>,
}

/// Isolates the rows of one partition.
///
/// # Errors
/// As [`Runner::run`], and if the job cannot be done by partitions.
pub fn survey(runner: &Runner, job: &Job, input: Input) -> Result<Survey, Error> {
    pointwise::run(runner, job, input, |context, method| {
        let (inputs, points) = (context.inputs, &context.inputs.points);
        let table = &pointwise::examine(method, context, |_, _| {
            vec![Nature::default(); points.len()]
        })?;
        let mut rows = Vec::from_iter((0..table.len()).map(|row| pointwise::verdict(table, row)));
        add_heights(&mut rows, table, &Heights::new(inputs.f.variables().len()));

        // One row that is not finite stands for all: the answer only asks whether any is pending.
        let first_broken = (0..table.len()).find(|&row| !points.is_finite(row));
        for row in 0..table.len() {
            let has_root = table.roots.has_root(row);
            if has_root && is_delicate(table, row) {
                let leader = table.leaders[row];
                rows[leader].marks |= if leader == row {
                    marks::DELICATE
                } else {
                    marks::DELICATE | marks::REPEATED
                };
            }
            let is_open = rows[row].status == Status::Pending || rows[row].heights.is_some();
            if !has_root && is_open && (points.is_finite(row) || first_broken == Some(row)) {
                rows[row].marks |= marks::ALWAYS;
            }
        }
        let tolerance = (-context.settings.tolerance.bits()).exp2();
        let has = |status| rows.iter().any(|row| row.status == status);
        let is_all_rejected = !has(Status::Certified) && has(Status::Rejected);
        Ok(Survey {
            rows,
            far_coordinate: far_coordinates(table, inputs, tolerance).map(|text| text.to_string()),
            all_rejected: is_all_rejected
                .then(|| diagnose(context, &Registry::builtin()).to_string()),
        })
    })
}

/// Gives all the rows of a root one interval, which holds the heights of all their enclosures.
fn add_heights(rows: &mut [Row], table: &PointTable, heights: &Heights) {
    for (row, found) in table.roots.rows().iter().enumerate() {
        // A root that was not told from another keeps its enclosure.
        if let Finding::Root { .. } | Finding::Unknown(Obstacle::Inseparable) = found.finding {
            let tight = heights.of(table.roots.root(row).cells);
            // This leaves room for a processor that rounds otherwise when the root is found again.
            let own = tight.add(Interval::new(-tight.width(), tight.width()));
            let leader = &mut rows[table.leaders[row]];
            let all = leader.interval().map_or(own, |others| others.hull(own));
            leader.heights = Some([all.lo, all.hi]);
        }
    }
    for row in 0..rows.len() {
        rows[row].heights = rows[table.leaders[row]].heights;
    }
}
