//! A report's answer, in terms of the certificate's proofs.

use super::{search, witnesses};
use crate::Report;
use crate::certificate::{Answer, Bound, Part, Proof, Reached};

/// A proof, the algorithm that it is of, and the first row of each of its roots, in order.
pub struct Written {
    /// The reports of added solutions are numbered after the job's algorithms.
    pub algorithm: usize,
    pub proof: Proof,
    pub leaders: Vec<usize>,
}

/// `None` if the proofs lack something that it needs, or if it says nothing.
pub fn answer(report: &Report, written: &[Written]) -> Option<Answer> {
    let evidence = &report.evidence;
    let find = |algorithm| {
        written
            .iter()
            .position(|written| written.algorithm == algorithm)
    };
    let mut parts = Vec::new();
    let listed = evidence.solutions.parts.iter();
    let listed = listed.map(|part| (part.algorithm, &part.rows[..], &part.conjugates[..]));
    let added = (report.algorithms.len()..).zip(&evidence.solutions.added);
    let added = added.map(|(algorithm, added)| (algorithm, &added.rows[..], &[][..]));
    for (algorithm, rows, conjugates) in listed.chain(added) {
        let Some(index) = find(algorithm) else {
            rows.is_empty().then_some(())?;
            continue;
        };
        let numbers = |rows: &[usize]| {
            let number = |row| Some(written[index].leaders.binary_search(row).ok()? + 1);
            rows.iter().map(number).collect::<Option<Vec<_>>>()
        };
        parts.push(Part {
            proof: index + 1,
            solutions: numbers(rows)?,
            conjugates: numbers(conjugates)?,
        });
    }
    let complete = evidence
        .complete
        .as_ref()
        .map(|(bound, alone)| match alone.and_then(find) {
            Some(index) => Reached::Proof(index + 1),
            None => Reached::Bound(Bound {
                of: bound.of,
                scope: bound.scope,
                count: bound.count,
                source: witnesses::source(&bound.source),
            }),
        });
    let complete = match &evidence.cover {
        Some(cover) => Some(Reached::Search(search::search(cover)?)),
        None => complete,
    };
    let has_some = (report.answer.infinite || report.answer.missing > Some(0))
        && report.contradiction().is_none();
    (complete.is_some() || has_some || !parts.is_empty()).then(|| Answer {
        totals: (&report.answer).into(),
        complete,
        at_least: evidence.at_least,
        parts,
        far: evidence.far.iter().map(|row| row + 1).collect(),
    })
}
