//! The last step: the ordinary job on the gathered rows, with the others as numbers.

use super::settle::Summary;
use super::{Purpose, Refusal, Row, check_heights, kinds, marks, pointwise};
use crate::algebra::bounds::{is_real, vanishing_on};
use crate::conclude::Source;
use crate::prove::Heights;
use crate::results::Sought;
use crate::run::context::Context;
use crate::run::plan;
use crate::{Algorithm, Error, Input, Job, Report, Runner, Status, System};
use std::collections::{BTreeMap, BTreeSet};

/// What has been brought together.
pub struct Gathered {
    /// Every row with one of the `wanted` marks, in order.
    pub rows: Vec<Row>,
    /// Some of the [`marks`].
    pub wanted: u8,
    /// Each slab that one of these meets was settled with it.
    pub bands: Vec<[f64; 2]>,
    /// Each slab's summary, from the lowest.
    pub slabs: Vec<String>,
    /// The number of rows in the whole list.
    pub length: usize,
}

/// How the last step ended.
pub enum Finished {
    /// The answer is that of the whole list. The rows are the gathered ones.
    Done(Box<Report>),
    /// It must be repeated with more.
    Needs(Needs),
}

/// What the last step lacks.
#[derive(Default)]
pub struct Needs {
    /// All the marks that are wanted.
    pub wanted: u8,
    /// The gathered rows that must become probes.
    pub probes: Vec<usize>,
    /// Further bands.
    pub bands: Vec<[f64; 2]>,
    /// What they are needed for, as a clause, with what would avoid it.
    pub purpose: String,
}

/// `input` has the points of the gathered rows.
///
/// # Errors
/// As [`Runner::run`], and if the job cannot be done by partitions or a hypothesis is refuted.
pub fn finish(
    runner: &Runner,
    job: &Job,
    input: Input,
    gathered: &Gathered,
) -> Result<Finished, Error> {
    let (rows, wanted) = (&gathered.rows, gathered.wanted);
    let slabs = summaries(&gathered.slabs).ok_or(Refusal::Misplaced)?;
    let (mut counts, mut present, mut left) = (BTreeMap::new(), 0, 0);
    for &((marks, kind), count) in slabs.iter().flat_map(|slab| &slab.roots) {
        present |= marks;
        if marks & wanted == 0 {
            left |= marks;
            *counts.entry(kind).or_insert(0) += count;
        }
    }
    let needs = |marks: u8, purpose: Purpose, more: Needs| {
        Ok(Finished::Needs(Needs {
            wanted: wanted | marks,
            purpose: purpose.to_string(),
            ..more
        }))
    };
    pointwise::run(runner, job, input, |context, method| {
        if left & marks::ALWAYS != 0 {
            return needs(marks::ALWAYS, Purpose::Neighbours, Needs::default());
        }
        if left & marks::UNSIGNED != 0
            && (present & marks::OPEN != 0 || !affords(context, method.g, &slabs))
        {
            return needs(marks::UNSIGNED, Purpose::Signs, Needs::default());
        }
        let is_whole = counts.is_empty();
        let (inputs, others) = (context.inputs, gathered.length.saturating_sub(rows.len()));
        let outside = kinds::outside(others, counts.into_iter(), is_real(method.g));
        let report = runner.certify(job, inputs, &outside, context.monitor)?;
        check_heights(
            &report.algorithms[0].points.roots,
            rows,
            inputs.f.variables().len(),
        )?;

        let mut more = Needs::default();
        if !is_whole {
            more.probes = probes(&report);
            more.probes
                .retain(|&row| rows[row].marks & marks::PROBED == 0);
            more.bands = bands(&report, &gathered.bands);
        }
        let sought = report.evidence.sought;
        if left & marks::DELICATE != 0
            && (sought.is_some() || seeks_multiple(context, &report, present))
        {
            return needs(marks::DELICATE, Purpose::Multiple, more);
        }
        if !is_whole && sought == Some(Sought::All) {
            return needs(marks::ANY, Purpose::Close, Needs::default());
        }
        if report.evidence.is_searched && left & marks::REAL != 0 {
            // The search may have added real roots that are listed.
            more.bands.clear();
            return needs(marks::REAL, Purpose::Search, more);
        }
        if !(more.probes.is_empty() && more.bands.is_empty()) {
            return needs(0, Purpose::Neighbours, more);
        }
        for algorithm in &report.algorithms {
            pointwise::refuse_refuted(algorithm.claims.refuted.as_ref())?;
        }
        match report.conflicts.is_empty() {
            true => Ok(Finished::Done(Box::new(report))),
            false => Err(Refusal::Conflict.into()),
        }
    })
}

/// `None` unless they can be read, and each slab lies wholly below the next.
fn summaries(texts: &[String]) -> Option<Vec<Summary>> {
    let each = texts.iter().map(|text| serde_json::from_str(text).ok());
    let slabs: Vec<Summary> = each.collect::<Option<_>>()?;
    let ends = slabs.iter().filter_map(|slab| slab.ends);
    let is_sorted = ends
        .map(|ends| ends.map(f64::from_bits))
        .is_sorted_by(|a, b| a[1] < b[0]);
    is_sorted.then_some(slabs)
}

/// Whether one budget, as one process has, pays for all the subspaces that the slabs have proved.
fn affords(context: &Context, g: &System, slabs: &[Summary]) -> bool {
    let budget = context.signs().budget;
    let all = BTreeSet::from_iter(slabs.iter().flat_map(|slab| &slab.subspaces));
    all.into_iter()
        .all(|zeros| vanishing_on(g, zeros, &budget).is_ok())
}

/// The rows of which something was said, or might have been, that depends on the roots near them.
fn probes(report: &Report) -> Vec<usize> {
    let depends = |&row: &usize| {
        let is_open = report.algorithms.iter().any(|each| match each.name {
            Algorithm::Multiple => !each.points.verdicts()[row].is_skipped(),
            _ => each.points.status(row) == Status::Pending,
        });
        report.points.is_finite(row) && (is_open || report.evidence.far.binary_search(&row).is_ok())
    };
    (0..report.points.len()).filter(depends).collect()
}

/// The heights of the solutions that were found from no row, unless a `known` band holds them.
fn bands(report: &Report, known: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let heights = Heights::new(report.system.variables().len());
    let roots = (report.evidence.solutions.added.iter()).flat_map(|added| {
        added
            .rows
            .iter()
            .map(|&row| added.report.points.roots.root(row))
    });
    let all = roots.map(|root| heights.of(root.cells));
    let new = all.filter(|own| !known.iter().any(|&[lo, hi]| lo <= own.lo && own.hi <= hi));
    new.map(|own| [own.lo, own.hi]).collect()
}

/// Whether one process would run `multiple` on a square system, which looks at every delicate root.
/// It does not if a Bézout bound has shown the list complete before.
fn seeks_multiple(context: &Context, report: &Report, present: u8) -> bool {
    let (f, complete) = (&context.inputs.f, &report.algorithms[0].claims.complete);
    let is_complete = (complete.iter())
        .any(|bound| matches!(bound.source, Source::Bezout | Source::Multihomogeneous(_)));
    f.equations().len() == f.variables().len()
        && plan::tries_multiple(context.job, context.inputs)
        && !is_complete
        && (report.algorithms.len() > 1 || present & marks::REPEATED != 0)
}
