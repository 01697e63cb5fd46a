//! Checks a job's options against its inputs, and decides which algorithms run.

use crate::Error;
use crate::export;
use crate::input::{Inputs, are_real};
use crate::options::{Algorithm, Excess, Job, SquareTest, Syntax};
use crate::prove::AssumedCounts;
use polycert_adapters::{Conditions, Points, System};
use std::ops::Range;
use std::sync::Arc;

/// The algorithms that work on the roots of a given subsystem.
const PAPER: [Algorithm; 4] = [
    Algorithm::Excess,
    Algorithm::TwoSquares,
    Algorithm::Liaison,
    Algorithm::Exclusion,
];

/// The options that one of the paper's algorithms needs beside g, and whether each is given.
fn needs(job: &Job, algorithm: Algorithm, inputs: &Inputs) -> Vec<(&'static str, bool)> {
    match algorithm {
        Algorithm::Excess => vec![("--excess", job.excess.is_some())],
        Algorithm::TwoSquares => vec![
            ("--second-square", inputs.second.is_some()),
            ("--square-roots", job.square_roots.is_some()),
            ("--solutions", job.solutions.is_some()),
        ],
        Algorithm::Liaison => vec![("--link", inputs.link.is_some())],
        Algorithm::Exclusion => vec![("--nonzero", inputs.nonzero.is_some())],
        Algorithm::Krawczyk
        | Algorithm::Alpha
        | Algorithm::Exact
        | Algorithm::Multiple
        | Algorithm::All => Vec::new(),
    }
}

/// Refuses what only a sweep has, or what it has only for one instance.
pub fn check_sweep(job: &Job, inputs: &Inputs) -> Result<(), Error> {
    if inputs.instances.is_none() {
        return match job.answers {
            Some(_) => Err(Error::new(
                "--answers needs a whole sweep, and this job is none",
            )),
            None => Ok(()),
        };
    }
    let is_solvers = |form| !matches!(form, Syntax::Csv | Syntax::Latex);
    let single = [
        ("--certificate", job.certificate.is_some()),
        ("--describe", job.describe),
        (
            "a solver's form of output",
            export::form(job).is_some_and(is_solvers),
        ),
    ];
    match single.iter().find(|option| option.1) {
        Some((what, _)) => Err(Error::new(format!(
            "{what} is for one system, and this job is a sweep: choose one with --instance N"
        ))),
        None => Ok(()),
    }
}

/// The conditions of f's source and the job's `--where`, on the solutions of f.
pub fn conditions(job: &Job, inputs: &Inputs) -> Result<Conditions, Error> {
    let conditions = Conditions::parse(&inputs.conditions_with(&job.conditions), &inputs.f);
    let conditions = conditions.map_err(|error| Error::new(format!("--where: {error}")))?;
    let is_word = |text: &String| ["real", "positive", "nonzero"].contains(&text.as_str());
    if inputs.projective && !conditions.texts.iter().all(is_word) {
        return Err(Error::new(
            "--where: a comparison has no meaning for projective points; only real, positive and nonzero have",
        ));
    }
    (conditions.check_real_functions(&inputs.f)).map_err(|error| Error::new(error.to_string()))?;
    let others = (inputs.g.iter().chain(&inputs.nonzero))
        .chain(inputs.second.iter().map(|second| &second.0))
        .chain(inputs.link.iter().map(|link| &link.0));
    if others.clone().any(|system| system.misuses_real_function()) {
        return Err(Error::new(
            "outside f, `abs` and `cbrt` are only for real constants",
        ));
    }
    let name = ([&inputs.f, &conditions.expressions]
        .into_iter()
        .chain(others))
    .find_map(|system| system.real_function());
    if let (Some(name), Some(all)) = (name, &inputs.instances)
        && let Some(k) = (0..all.len()).find(|&k| !are_real(all.values(k)))
    {
        return Err(Error::new(format!(
            "`{name}` is for real numbers, and instance {} has a parameter that is not real",
            k + 1
        )));
    }
    Ok(conditions)
}

/// An algorithm, with the inputs that it needs.
pub enum Step<'a> {
    Square(SquareTest),
    Exact,
    /// After all the others.
    Multiple,
    /// On the roots of this g.
    Paper(&'a Arc<System>, Paper<'a>),
}

pub enum Paper<'a> {
    Excess(Excess),
    TwoSquares(&'a Arc<System>, &'a Points, AssumedCounts),
    Liaison(&'a Arc<System>, &'a [Range<usize>]),
    Exclusion(&'a Arc<System>),
}

/// The algorithms to run, without repeats, in order: those that share the given g come first.
pub fn steps<'a>(job: &Job, inputs: &'a Inputs) -> Result<Vec<(Algorithm, Step<'a>)>, Error> {
    let mut chosen = algorithms(job, inputs);
    chosen.sort_by_key(|&algorithm| {
        (
            algorithm == Algorithm::Multiple,
            !PAPER.contains(&algorithm),
        )
    });
    let named = |algorithm| Ok((algorithm, step(algorithm, job, inputs)?));
    chosen.into_iter().map(named).collect()
}

#[deny(clippy::wildcard_enum_match_arm)]
fn step<'a>(algorithm: Algorithm, job: &Job, inputs: &'a Inputs) -> Result<Step<'a>, Error> {
    let (equations, unknowns) = (inputs.f.equations().len(), inputs.f.variables().len());
    if let Some(lack) = lack(algorithm, inputs) {
        return Err(Error::new(match job.algorithm.contains(&algorithm) {
            true => format!("the algorithm {algorithm} needs {lack}"),
            false if equations > unknowns => format!("an overdetermined system needs {lack}"),
            false => format!("this job needs {lack}"),
        }));
    }
    let square = |test| match equations == unknowns {
        true => Ok(Step::Square(test)),
        false => Err(Error::new(format!(
            "{algorithm} needs a square system, and this one has {equations} equations in {unknowns} unknowns. \
             Leave --algorithm out, or use --square-test {algorithm} for the roots of a subsystem"
        ))),
    };
    let paper = match algorithm {
        Algorithm::Krawczyk => return square(SquareTest::Krawczyk),
        Algorithm::Alpha => return square(SquareTest::Alpha),
        Algorithm::Exact => return Ok(Step::Exact),
        Algorithm::Multiple => return Ok(Step::Multiple),
        Algorithm::All => return Err(Error::new("`all` is not one algorithm")),
        Algorithm::Excess => job.excess.map(Paper::Excess),
        Algorithm::TwoSquares => match (&inputs.second, job.square_roots, job.solutions) {
            (Some((system, points)), Some(roots), Some(solutions)) => Some(Paper::TwoSquares(
                system,
                points,
                AssumedCounts { roots, solutions },
            )),
            _ => None,
        },
        Algorithm::Liaison => inputs
            .link
            .as_ref()
            .map(|(h, blocks)| Paper::Liaison(h, blocks)),
        Algorithm::Exclusion => inputs.nonzero.as_ref().map(Paper::Exclusion),
    };
    let step = inputs
        .g
        .as_ref()
        .zip(paper)
        .map(|(g, paper)| Step::Paper(g, paper));
    step.ok_or_else(|| {
        let wanted = [("--square", inputs.g.is_some())]
            .into_iter()
            .chain(needs(job, algorithm, inputs));
        let missing: Vec<&str> = wanted.filter(|need| !need.1).map(|need| need.0).collect();
        Error::new(format!(
            "the algorithm {algorithm} needs {}",
            missing.join(" and ")
        ))
    })
}

/// Whether `multiple` follows the steps. Unless it is named, it is not one of them.
pub fn tries_multiple(job: &Job, inputs: &Inputs) -> bool {
    let named = [Algorithm::Multiple, Algorithm::All].map(|name| job.algorithm.contains(&name));
    (job.algorithm.is_empty() || named.contains(&true))
        && lack(Algorithm::Multiple, inputs).is_none()
}

/// What an algorithm needs of the job's systems, if they lack it.
fn lack(algorithm: Algorithm, inputs: &Inputs) -> Option<&'static str> {
    let systems = || {
        let second = inputs.second.iter().map(|second| &second.0);
        let link = inputs.link.iter().map(|link| &link.0);
        let given = [&inputs.f]
            .into_iter()
            .chain(&inputs.g)
            .chain(&inputs.nonzero);
        given.chain(second).chain(link)
    };
    match algorithm {
        Algorithm::Krawczyk => None,
        _ if !systems().all(|system| system.is_polynomial()) => Some(
            "polynomials. Quotients and functions are certified only in a square system, by the default test; \
             or clear each denominator q, and give --where 'q != 0'",
        ),
        Algorithm::Alpha => None,
        _ => systems().any(|system| system.is_uncertain()).then_some(
            "exact constants. Uncertain ones are certified only at the nonsingular solutions of a square system",
        ),
    }
}

fn algorithms(job: &Job, inputs: &Inputs) -> Vec<Algorithm> {
    let square = inputs.f.equations().len() == inputs.f.variables().len();
    let offered: Vec<Algorithm> = PAPER
        .into_iter()
        .filter(|&a| needs(job, a, inputs).iter().any(|need| need.1))
        .collect();
    let own: &[Algorithm] = if square {
        match inputs.f.is_polynomial() {
            true => &[Algorithm::Krawczyk, Algorithm::Alpha],
            false => &[Algorithm::Krawczyk],
        }
    } else {
        &[Algorithm::Exact]
    };
    let mut wanted = job.algorithm.clone();
    if wanted.is_empty() {
        wanted = if offered.is_empty() {
            vec![own[0]]
        } else {
            offered.clone()
        };
    }
    let mut chosen = Vec::new();
    for algorithm in wanted {
        let named = if algorithm == Algorithm::All {
            [&offered, own].concat()
        } else {
            vec![algorithm]
        };
        for algorithm in named {
            if !chosen.contains(&algorithm) {
                chosen.push(algorithm);
            }
        }
    }
    if job.describe && chosen != [Algorithm::Multiple] && !chosen.contains(&Algorithm::Exact) {
        chosen.push(Algorithm::Exact);
    }
    chosen
}
