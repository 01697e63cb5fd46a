//! The certified solutions, refined to a number of digits and written for the solver.

use super::digits::{Parts, for_solver};
use crate::arith::{Disc, Mag, PAIR_BITS, Size};
use crate::prove::{Isolation, ZERO_BITS, rows_where};
use crate::results::Solution;
use crate::results::claims::Note;
use crate::{Job, Report, Show};
use polycert_adapters::{Solver, write_phcpack_points, write_points};
use rayon::prelude::*;
use std::collections::HashMap;
use std::f64::consts::LOG2_10;
use std::io;

/// Enough to fix a double.
const DEFAULT_DIGITS: u32 = 17;
/// For a table that people read.
pub const SHOWN_DIGITS: u32 = 10;
/// The double-double level is tried only if it has this many bits to spare.
const SPARE_BITS: u32 = 24;
/// How many times its widest enclosure radius a root's narrowest uniqueness radius should be.
const CLEARANCE: f64 = 4096.0;

/// The digits that the job wants of each solution, if it wants the solutions at all.
pub fn digits(job: &Job) -> Option<u32> {
    let saved = job.output.as_ref().map(|_| DEFAULT_DIGITS);
    let is_shown = job.show.is_some() || job.output_format.is_some();
    job.digits.or(saved).or(is_shown.then_some(SHOWN_DIGITS))
}

/// About the base-2 logarithm of the centre's modulus, unless the disc is too near 0 to have one.
fn magnitude(disc: &Disc) -> Option<f64> {
    let modulus = disc.centre.modulus();
    disc.radius
        .scaled(2.0)
        .is_below(modulus)
        .then(|| modulus.log2())
}

/// Whether each radius is below a tenth of the last digit of its coordinate. A coordinate that may
/// be 0 is measured against the largest, or against 1 if that is smaller.
fn is_accurate(enclosure: &[Disc], digits: u32) -> bool {
    let largest = enclosure
        .iter()
        .filter_map(magnitude)
        .reduce(f64::max)
        .unwrap_or(0.0)
        .min(0.0);
    let wanted = f64::from(digits + 1) * LOG2_10;
    enclosure.iter().all(|disc| {
        disc.radius == Mag::ZERO || disc.radius.log2() + wanted < magnitude(disc).unwrap_or(largest)
    })
}

/// Refines these rows, past `--max-bits` if need be. Returns a note if some fall short.
///
/// Two roots that have [`CLEARANCE`] differ in some coordinate by that many times the radii of both,
/// so the digits that those radii support tell them apart.
pub fn refine(isolation: &mut Isolation, rows: &[usize], digits: u32) -> Option<Note> {
    let is_uncertain = isolation.g.system().is_uncertain();
    let spare = if is_uncertain {
        0
    } else {
        isolation.settings.max_bits
    };
    let limit = (spare + 8 * digits).max(ZERO_BITS);
    let wanted = (f64::from(digits + 1) * LOG2_10) as u32 + 4;
    let first = match wanted + SPARE_BITS <= PAIR_BITS {
        true => [0, PAIR_BITS],
        false => [wanted.max(PAIR_BITS + 1), (wanted + 64).max(ZERO_BITS)],
    };
    let doubled = |&bits: &u32| (bits < limit).then(|| (2 * bits).clamp(ZERO_BITS, limit));
    let mut open = rows.to_vec();
    for bits in std::iter::once(first[0]).chain(std::iter::successors(Some(first[1]), doubled)) {
        isolation.refine(&open, bits);
        let is_open = |&row: &usize| {
            let root = isolation.roots().root(row);
            let enclosure = root.enclosure();
            let widest = enclosure
                .iter()
                .map(|disc| disc.radius)
                .fold(Mag::ZERO, Mag::at_least);
            let is_clear = |disc: &Disc| widest.scaled(CLEARANCE).is_below(disc.radius);
            let hasty = bits < ZERO_BITS && enclosure.iter().any(|d| magnitude(d).is_none());
            hasty || !is_accurate(&enclosure, digits) || !root.uniqueness().iter().all(is_clear)
        };
        open = open.into_par_iter().filter(is_open).collect();
    }
    let open = rows_where(&open, |row| {
        !is_accurate(&isolation.roots().root(row).enclosure(), digits)
    });
    (!open.is_empty()).then_some(Note::Unrefined {
        rows: open,
        digits,
        is_uncertain,
    })
}

/// Those of the answer's solutions that are proved to be of a kind, by instance.
pub(super) fn chosen(report: &Report, show: Show) -> Vec<Solution<'_>> {
    let is_chosen = |solution: &Solution| {
        let nature = solution.nature();
        let is_of_kind = match show {
            Show::All => Some(true),
            Show::Real => nature.real,
            Show::Positive => nature.positive,
        };
        nature.meets == Some(true) && is_of_kind == Some(true)
    };
    let solutions = report.evidence.solutions.iter(&report.algorithms);
    let Some(sweep) = &report.sweep else {
        return solutions.filter(is_chosen).collect();
    };
    let owned = |(solution, &instance)| Solution {
        instance,
        ..solution
    };
    let mut all = Vec::from_iter(solutions.zip(&sweep.owners).map(owned).filter(is_chosen));
    all.sort_by_key(|solution| solution.instance);
    all
}

/// Each solution's coordinates as `spell` gives them, and whether all those of an instance look
/// different. Those that would look alike get more digits.
pub(super) fn spelt(
    solutions: &[Solution],
    digits: u32,
    spell: fn(&Disc, bool, u32) -> Parts,
) -> (Vec<Vec<Parts>>, bool) {
    let text = |solution: Solution, digits: u32| {
        let real = solution.nature().real == Some(true);
        let mirrored = |disc: Disc| match solution.is_conjugate {
            true => Disc {
                centre: disc.centre.conj(),
                ..disc
            },
            false => disc,
        };
        let discs = solution.root().enclosure().into_iter().map(mirrored);
        discs
            .map(|disc| spell(&disc, real, digits))
            .collect::<Vec<_>>()
    };
    let mut points: Vec<_> = solutions.par_iter().map(|&one| text(one, digits)).collect();
    let mut more = digits;
    while let alike @ [_, ..] = &alike(solutions, &points)[..] {
        // A radius limits the digits, so no text grows with `more` for long.
        let Some(doubled) = more.checked_mul(2) else {
            return (points, false);
        };
        more = doubled;
        alike
            .iter()
            .for_each(|&k| points[k] = text(solutions[k], more));
    }
    (points, true)
}

pub(super) fn write(
    report: &Report,
    show: Show,
    digits: u32,
    solver: Solver,
    out: impl io::Write,
) -> io::Result<()> {
    let solutions = chosen(report, show);
    let (mut points, true) = spelt(&solutions, digits, for_solver) else {
        let remedy = match report.system.is_uncertain() {
            true => "save them as CSV, which has room for ranges",
            false => "raise --max-bits",
        };
        return Err(io::Error::other(format!(
            "two solutions cannot be told apart by their proved digits: {remedy}"
        )));
    };
    if solver != Solver::Phcpack {
        return write_points(solver, points, out);
    }
    // A lone digit would be given a 0 after its point, which uncertain constants may leave unproved.
    if report.system.is_uncertain() {
        let parts = points.iter_mut().flatten().flat_map(|(re, im)| [re, im]);
        (parts.filter(|part| !part.contains('.'))).for_each(|part| *part = part.replace('e', ".e"));
    }
    let multiplicities = solutions.iter().map(|solution| solution.multiplicity());
    let solutions = Vec::from_iter(multiplicities.zip(points));
    write_phcpack_points(report.system.variables(), &solutions, out)
}

/// The positions of the points that occur more than once in their instance.
fn alike(solutions: &[Solution], points: &[Vec<Parts>]) -> Vec<usize> {
    let key = |k: usize| (solutions[k].instance, &points[k]);
    let mut counts: HashMap<_, usize> = HashMap::with_capacity(points.len());
    (0..points.len()).for_each(|k| *counts.entry(key(k)).or_default() += 1);
    match counts.len() == points.len() {
        true => Vec::new(),
        false => (0..points.len()).filter(|&k| counts[&key(k)] > 1).collect(),
    }
}
