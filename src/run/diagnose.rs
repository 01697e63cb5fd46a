//! Looks for the usual causes when every point is rejected. It only ever suggests.

use crate::input::{permuted, request};
use crate::poly::Tape;
use crate::prove::ruled_out;
use crate::results::claims::{Cause, Warning};
use crate::run::context::Context;
use num_complex::Complex;
use polycert_adapters::{Points, Real, Registry};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many points a guess is tried on.
const SAMPLE: usize = 3;
/// Up to this many unknowns, every order is tried.
const EVERY_ORDER: usize = 7;
/// Past this many complex operations, no more orders are tried.
const MAX_WORK: usize = 200_000_000;

pub fn diagnose(context: &Context, registry: &Registry) -> Warning {
    Warning::AllRejected(find_cause(context, registry).unwrap_or(Cause::Unknown))
}

fn sample(points: &Points) -> Vec<&[Complex<Real>]> {
    let finite = (0..points.len()).filter(|&row| points.is_finite(row));
    finite.take(SAMPLE).map(|row| points.row(row)).collect()
}

fn find_cause(context: &Context, registry: &Registry) -> Option<Cause> {
    let inputs = context.inputs;
    if inputs.instances.is_some() {
        return None;
    }
    let tape = Tape::values_only(inputs.g.as_ref().unwrap_or(&inputs.f).clone()).ok()?;
    let (names, rows) = (inputs.f.variables(), sample(&inputs.points));
    let identity: Vec<usize> = (0..names.len()).collect();
    let fits =
        |tape: &Tape, points: &Points| !ruled_out(tape, points, context.settings).contains(&true);
    if fits(&tape, &permuted(rows.iter().copied(), &identity)) {
        return Some(Cause::NearlyVanishes);
    }

    if inputs.points.len() == names.len() {
        let columns = identity
            .iter()
            .flat_map(|&k| inputs.points.rows().map(move |row| row[k].clone()));
        if fits(&tape, &Points::new(names.len(), columns.collect())?) {
            return Some(Cause::Transposed);
        }
    }
    if let Some(order) = fitting_order(context, &tape, &rows) {
        let mut listed = vec![String::new(); names.len()];
        order
            .iter()
            .zip(names)
            .for_each(|(&k, name)| listed[k].clone_from(name));
        return Some(Cause::Order {
            fitting: listed,
            declared: names.to_vec(),
        });
    }
    parameter_files(&inputs.files).into_iter().find_map(|path| {
        let mut request = request(
            context.job,
            context.job.square.as_ref().or(context.job.system.as_ref()),
        );
        request.parameters = Some(path.clone());
        let problem = registry.load(&request).ok()?.pop()?;
        let points = permuted(sample(&problem.points).into_iter(), &identity);
        fits(&Tape::values_only(Arc::new(problem.system)).ok()?, &points)
            .then_some(Cause::Parameters(path))
    })
}

/// An order for which variable k is coordinate `order[k]`, and no sampled point is ruled out.
fn fitting_order(context: &Context, tape: &Tape, rows: &[&[Complex<Real>]]) -> Option<Vec<usize>> {
    let mut orders = likely_orders(tape.system().variables());
    orders.truncate(MAX_WORK / (tape.cost() + tape.unknowns()) / SAMPLE);
    let reordered = orders.iter().flat_map(|order| {
        rows.iter()
            .flat_map(move |row| order.iter().map(move |&k| row[k].clone()))
    });
    let out = ruled_out(
        tape,
        &Points::new(tape.unknowns(), reordered.collect())?,
        context.settings,
    );
    let position = out
        .chunks(rows.len().max(1))
        .position(|sample| !sample.contains(&true))?;
    Some(orders.swap_remove(position))
}

/// Alphabetical and reversed orders first; then all, or rotations and single exchanges.
fn likely_orders(names: &[String]) -> Vec<Vec<usize>> {
    const MAX_NUMBERS: usize = 1 << 20;
    let identity: Vec<usize> = (0..names.len()).collect();
    let changed = |change: &dyn Fn(&mut Vec<usize>)| {
        let mut order = identity.clone();
        change(&mut order);
        order
    };
    let alphabetical = changed(&|order| order.sort_by_key(|&k| &names[k]));
    let by_length = changed(&|order| order.sort_by_key(|&k| (names[k].len(), &names[k])));
    let inverse = |sorted: &[usize]| changed(&|order| order.sort_by_key(|&k| sorted[k]));
    let mut orders = vec![
        inverse(&alphabetical),
        inverse(&by_length),
        changed(&|order| order.reverse()),
    ];
    if names.len() <= EVERY_ORDER {
        orders.extend(
            identity
                .iter()
                .fold(vec![Vec::new()], |orders: Vec<Vec<usize>>, &item| {
                    let inserted = orders.iter().flat_map(|order| {
                        (0..=item)
                            .rev()
                            .map(move |at| [&order[..at], &[item], &order[at..]].concat())
                    });
                    inserted.collect()
                }),
        );
    } else {
        let rotations = identity
            .iter()
            .map(|&by| changed(&|order| order.rotate_left(by)));
        let pairs = identity.iter().flat_map(|&a| (0..a).map(move |b| (a, b)));
        let exchanges = pairs.map(|(a, b)| changed(&|order| order.swap(a, b)));
        orders.extend(rotations.chain(exchanges).take(MAX_NUMBERS / names.len()));
    }
    orders
}

/// Files that look like parameter values, lie beside the job's, and were not read.
fn parameter_files(used: &[PathBuf]) -> Vec<PathBuf> {
    const MAX_FILES: usize = 8;
    let folders = used
        .iter()
        .filter_map(|file| file.parent())
        .map(|folder| Path::new(".").join(folder));
    let entries = folders
        .filter_map(|folder| folder.read_dir().ok())
        .flatten()
        .flatten();
    let named = entries.filter(|entry| {
        entry
            .file_name()
            .to_string_lossy()
            .to_lowercase()
            .contains("param")
    });
    let mut files: Vec<PathBuf> = named
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
        .collect();
    files.retain(|file| {
        !used
            .iter()
            .any(|other| other.canonicalize().ok() == file.canonicalize().ok())
    });
    files.sort();
    files.dedup();
    files.truncate(MAX_FILES);
    files
}
