//! The readers and writers, through the public API.

mod computer_algebra;
mod encodings;
mod equations;
mod limits;
mod macaulay2_runs;
mod macaulay2_scripts;
mod minibex;
mod numbers;
mod pairs;
mod phcpack;
mod points;
mod round_trips;
mod runs;
mod scripts;
mod simplified;
mod surveys;
mod symengine_runs;
mod systems;
mod tables;

use num_traits::ToPrimitive;
use polycert_adapters::{Error, Points, Problem, Real, Registry, Request, Solver, System};
use std::path::Path;
use tempfile::TempDir;

/// A folder with these files.
fn folder<Bytes: AsRef<[u8]>>(files: &[(&str, Bytes)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

fn load(request: &Request) -> Result<Problem, Error> {
    let mut problems = Registry::builtin().load(request)?;
    assert_eq!(problems.len(), 1);
    Ok(problems.remove(0))
}

fn at(path: &Path) -> Request {
    let mut request = Request::default();
    request.path = Some(path.to_owned());
    request
}

fn load_pair(system: impl AsRef<[u8]>, points: impl AsRef<[u8]>) -> Result<Problem, Error> {
    let folder = folder(&[("f", system.as_ref()), ("p", points.as_ref())]);
    let mut request = Request::default();
    request.system = Some(folder.path().join("f"));
    request.points = vec![folder.path().join("p")];
    load(&request)
}

/// The system in the plain format, on one line.
fn plain(system: &System) -> String {
    let text = system.to_text(Solver::Plain).unwrap();
    text.trim_end().replace('\n', " | ")
}

/// The points rounded to doubles, as `re im, re im; re im, re im`.
fn listed(points: &Points) -> String {
    let double = |x: &Real| x.to_ratio().map_or(f64::NAN, |r| r.to_f64().unwrap());
    let rows = points.rows().map(|row| {
        let pairs = row
            .iter()
            .map(|z| format!("{} {}", double(&z.re), double(&z.im)));
        pairs.collect::<Vec<_>>().join(", ")
    });
    rows.collect::<Vec<_>>().join("; ")
}

/// The points and warnings of a problem, or why there is none.
fn outcome_of(problem: Result<Problem, Error>) -> String {
    match problem {
        Ok(problem) => format!("{} {:?}", listed(&problem.points), problem.warnings),
        Err(error) if error.is_incomplete() => format!("incomplete {error}"),
        Err(error) => format!("refused {error}"),
    }
}

/// Checks a whole table, and reports every row that fails.
fn check_all(
    table: &[(&str, &str)],
    outcome: impl Fn(&str) -> String,
    fits: fn(&str, &str) -> bool,
) {
    let failures = table.iter().filter_map(|(input, wanted)| {
        let found = outcome(input);
        (!fits(&found, wanted)).then(|| format!("{input:?}\n   gave {found}\n wanted {wanted}"))
    });
    let failures: Vec<_> = failures.collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn equal(found: &str, wanted: &str) -> bool {
    found == wanted
}

fn mentions(found: &str, wanted: &str) -> bool {
    found.contains(wanted)
}
