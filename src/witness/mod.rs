//! Writes a report's certificate. Nothing here is trusted: the checker must pass the very bytes
//! before they are saved.

mod answer;
mod numbers;
mod roots;
mod search;
mod shrinking;
mod witnesses;

use crate::Error;
use crate::budget::{Budget, Observer, Quiet};
use crate::certificate::{Certificate, Counts, FORMAT, Label, Proof, Text, VERSION};
use crate::export::save;
use crate::options::{Algorithm, Task};
use crate::prove::{Rejection, Verdict};
use crate::results::claims::{Loss, Warning};
use crate::results::{AlgorithmReport, Report};
use crate::run::context::Context;
use crate::verify::setting::{Problem, Setting};
use crate::verify::{self, Checked, Fault, proof};
use answer::Written;
use polycert_adapters::{Conditions, System};
use roots::Polydiscs;
use std::io::Read;
use std::path::Path;

/// What the smallest polydiscs may cost beyond `--budget`: about as much as checking a row may.
const STEPS_PER_ROW: u64 = Budget::UNIT / 20;

/// Makes the certificate and saves it at the job's path, if it has one. Returns it with warnings.
/// If there is none to save, an earlier one is removed.
pub fn write(context: &Context, report: &Report) -> Result<(Option<Vec<u8>>, Vec<Warning>), Error> {
    let mut warnings = Vec::new();
    // The roots of a square system seldom fail the checker, so at first it sees them only once.
    let is_square = |a: &AlgorithmReport| matches!(a.name, Algorithm::Krawczyk | Algorithm::Alpha);
    let untried = report.algorithms.iter().all(|a| is_square(a));
    let mut write_with = |with_answer| {
        let mut attempt = |polydiscs| {
            warnings.clear();
            let attempt = Attempt {
                polydiscs,
                with_answer,
            };
            checked_bytes(context, report, attempt, &mut warnings)
        };
        let first = (untried && with_answer).then(|| attempt(Polydiscs::Untried));
        match first
            .filter(Result::is_ok)
            .unwrap_or_else(|| attempt(Polydiscs::Tried))
        {
            Err(Fault::False(_)) => attempt(Polydiscs::Smallest),
            built => built,
        }
    };
    let mut built = write_with(true).map_err(|fault| match fault {
        Fault::False(cause) | Fault::Unreadable(cause) => cause,
        Fault::Stopped => "the work budget ran out: raise --budget".into(),
    });
    if let Err(why) = &built
        && !context.monitor.cancelled()
        && let Ok(Some(bytes)) = write_with(false)
    {
        warnings.push(Warning::NoAnswer(why.clone()));
        built = Ok(Some(bytes));
    }
    if context.monitor.cancelled() {
        return Err(Error::new("the job was cancelled"));
    }
    let path = context.job.certificate.as_deref();
    if let Ok(Some(bytes)) = built {
        if let Some(path) = path {
            save::write_atomically(path, |out| out.write_all(&bytes))?;
        }
        return Ok((Some(bytes), warnings));
    }
    let removed = path.map_or(Ok(false), remove_earlier)?;
    let earlier = if removed {
        ", and the earlier one was removed"
    } else {
        ""
    };
    built.map_err(|cause| {
        Error::in_file(
            path.unwrap_or(Path::new("")),
            format!("no certificate was written{earlier}: {cause}"),
        )
    })?;
    warnings.push(Warning::NoCertificate { removed });
    Ok((None, warnings))
}

/// One way to write the certificate.
#[derive(Clone, Copy)]
struct Attempt {
    polydiscs: Polydiscs,
    with_answer: bool,
}

/// Removes the file only if it is a certificate.
fn remove_earlier(path: &Path) -> Result<bool, Error> {
    let mut head = Vec::new();
    let is_certificate = path.is_file()
        && std::fs::File::open(path)
            .is_ok_and(|file| file.take(100).read_to_end(&mut head).is_ok())
        && String::from_utf8_lossy(&head).contains(&format!("{FORMAT:?}"));
    if is_certificate {
        std::fs::remove_file(path).map_err(|error| {
            Error::in_file(
                path,
                format!("cannot remove the outdated certificate: {error}"),
            )
        })?;
    }
    Ok(is_certificate)
}

fn checked_bytes(
    context: &Context,
    report: &Report,
    attempt: Attempt,
    warnings: &mut Vec<Warning>,
) -> Checked<Option<Vec<u8>>> {
    let certificate = build(context, report, attempt, warnings)?;
    if certificate.proofs.is_empty() && certificate.answer.is_none() {
        return Ok(None);
    }
    let bytes = (certificate.to_bytes()).map_err(|error| Fault::Unreadable(error.to_string()))?;
    drop(certificate);
    let steps = context.job.effort().steps(Task::Proof);
    verify::check_claims(&bytes, steps, context.monitor).map(|_| Some(bytes))
}

fn build(
    context: &Context,
    report: &Report,
    attempt: Attempt,
    warnings: &mut Vec<Warning>,
) -> Checked<Certificate> {
    let mut certificate = without_claims(context)?;
    let (problem, mut written) = (Problem::new(&certificate)?, Vec::new());
    for (index, algorithm) in report.algorithms.iter().enumerate() {
        if algorithm.claims.refuted.is_none() && algorithm.certified + algorithm.rejected > 0 {
            let (proof, leaders) = prove(context, &problem, algorithm, attempt)?;
            warnings.extend(shortfall(&proof, algorithm));
            written.push(Written {
                algorithm: index,
                proof,
                leaders,
            });
        }
    }
    written.retain(|written| written.proof.rows().next().is_some());
    let added = (report.algorithms.len()..).zip(&report.evidence.solutions.added);
    for (algorithm, added) in added.filter(|_| attempt.with_answer) {
        let (mut proof, leaders) = context.on(&added.points, |context| {
            let own = without_claims(context)?;
            prove(context, &Problem::new(&own)?, &added.report, attempt)
        })?;
        // The points only led to the roots, and the certificate does not list them.
        proof.junk.clear();
        proof.roots.iter_mut().for_each(|root| root.rows.clear());
        proof.counts = proof::counts_of(&proof, report.points.len())?;
        written.push(Written {
            algorithm,
            proof,
            leaders,
        });
    }
    let answer = answer::answer(report, &written).filter(|_| attempt.with_answer);
    let proofs: Vec<Proof> = written.into_iter().map(|written| written.proof).collect();
    let mut unused = vec![true; certificate.points.len()];
    proofs
        .iter()
        .flat_map(Proof::rows)
        .chain(answer.iter().flat_map(|answer| answer.far.iter().copied()))
        .for_each(|row| unused[row - 1] = false);
    let points = certificate.points.iter_mut().zip(unused);
    points
        .filter(|pair| pair.1)
        .for_each(|(point, _)| *point = None);
    Ok(Certificate {
        answer,
        proofs,
        ..certificate
    })
}

fn without_claims(context: &Context) -> Checked<Certificate> {
    let (f, conditions) = (&context.inputs.f, &context.conditions);
    let listed = |point: &[_]| point.iter().map(numbers::listed).collect();
    Ok(Certificate {
        format: FORMAT.into(),
        version: VERSION,
        polycert: Some(crate::VERSION.into()),
        system: text(f, &f.names_to_keep(&conditions.names))?,
        tolerance: numbers::rational(&context.job.tolerance_value().map_err(unreadable)?),
        conditions: Conditions::quoted(&conditions.texts, f),
        answer: None,
        proofs: Vec::new(),
        points: context.inputs.points.rows().map(listed).collect(),
    })
}

/// The proof, and the first row of each of its roots.
fn prove(
    context: &Context,
    problem: &Problem,
    report: &AlgorithmReport,
    attempt: Attempt,
) -> Checked<(Proof, Vec<usize>)> {
    let mut proof = Proof {
        algorithm: label(report.name),
        counts: Counts::default(),
        assumptions: Vec::new(),
        complete: None,
        square: witnesses::square(context, report)?,
        argument: witnesses::argument(report)?,
        zeros: witnesses::zeros(report),
        roots: Vec::new(),
        junk: Vec::new(),
    };
    let steps = match attempt.polydiscs {
        // The search is bounded by its precision.
        Polydiscs::Untried | Polydiscs::Tried => u64::MAX,
        Polydiscs::Smallest => {
            context.job.effort().steps(Task::Proof) + STEPS_PER_ROW * report.points.len() as u64
        }
    };
    let quiet = Quiet(context.monitor);
    let budget = Budget::new("", steps, &quiet);
    let setting = Setting::new(problem, &proof, &budget)?;
    // The checks below expand these once, and would do it with no limit.
    let limited = context.budget("expanding");
    for zero in &setting.zeros {
        zero.equations(problem, &limited)?;
    }
    let finder = roots::Finder::new(context, report, &setting, &budget, attempt.polydiscs);
    let leaders;
    (leaders, proof.roots) = finder.roots()?.into_iter().unzip();
    proof.junk = finder.junk();
    proof.counts = proof::counts_of(&proof, problem.points.len())?;
    proof.complete = witnesses::complete(report, &proof);
    proof.assumptions = proof::assumptions(&proof);
    Ok((proof, leaders))
}

/// What the report says that the proof does not.
fn shortfall(proof: &Proof, report: &AlgorithmReport) -> Option<Warning> {
    let counts = proof.counts;
    // The answer has these.
    let far = report.points.verdicts().iter();
    let far = far
        .filter(|verdict| **verdict == Verdict::Rejected(Rejection::NoneOfAll))
        .count();
    let lost = [
        (counts.pending > report.pending + far, Loss::Verdicts),
        (counts.real < report.real, Loss::Reality),
        (
            proof.complete.is_none() && report.complete.is_some(),
            Loss::Completeness,
        ),
        (
            !proof.assumptions.is_empty() && report.assumptions.is_empty(),
            Loss::Hypothesis,
        ),
    ];
    let lost: Vec<Loss> = lost
        .iter()
        .filter(|entry| entry.0)
        .map(|entry| entry.1)
        .collect();
    (!lost.is_empty()).then_some(Warning::Shortfall(report.name, lost))
}

fn label(algorithm: Algorithm) -> Label {
    match algorithm {
        Algorithm::Krawczyk => Label::Krawczyk,
        Algorithm::Alpha => Label::Alpha,
        Algorithm::Excess => Label::Excess,
        Algorithm::TwoSquares => Label::TwoSquares,
        Algorithm::Liaison => Label::Liaison,
        Algorithm::Exclusion => Label::Exclusion,
        Algorithm::Multiple => Label::Multiple,
        // The plan lets no report be named `all`.
        Algorithm::Exact | Algorithm::All => Label::Exact,
    }
}

/// The system, with the definitions of these names.
fn text(system: &System, names: &[String]) -> Checked<Text> {
    let text = system.to_plain(names).map_err(unreadable)?;
    Ok(text.lines().map(String::from).collect())
}

fn unreadable(error: Error) -> Fault {
    Fault::Unreadable(error.to_string())
}
