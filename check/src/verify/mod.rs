//! The checker of certificates. `docs/certificates.md` states what it checks.
//!
//! It shares no numerical code with the prover, and uses no floating-point hardware: its balls
//! are made of integers, and its algebra is exact. From the rest of the project it takes only
//! the parser of the plain format and of conditions, the model's rewriting of systems, the work
//! budget and, in `recompute` alone, the prover's algebra.

mod answer;
pub mod ball;
pub mod bezout;
mod counts;
mod distinct;
mod elementary;
pub mod equations;
pub mod family;
mod identities;
pub mod inverse;
pub mod krawczyk;
mod lines;
mod multiple;
pub mod number;
mod polynomial;
pub mod proof;
mod recompute;
pub mod same;
mod search;
pub mod setting;
mod short;
mod signs;
pub mod size;
#[cfg(test)]
mod tests;
mod zeros;

use crate::budget::{Budget, Observer, Quiet, Stop};
use crate::certificate::{Certificate, FORMAT, VERSION};
use crate::{Answer, Error};
use serde::{Deserialize, Serialize};
use setting::Problem;
use std::fmt::Display;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The highest working precision that a certificate may ask for.
pub const MAX_BITS: u32 = 1 << 23;
/// The length of a certificate.
pub const MAX_BYTES: u64 = 1 << 30;
/// Far more than there are algorithms. Each proof gets a fresh budget for algebra.
const MAX_PROOFS: usize = 16;
/// A long certificate may take this many more steps for each of its bytes.
const STEPS_PER_BYTE: u64 = 10_000;
/// The bits that one step of a check may hold: 512 MiB.
const MAX_MEMORY: u64 = 1 << 32;

/// What checking a certificate found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The first claim that does not check, and why. With none, the certificate is valid.
    pub failure: Option<String>,
    /// The number of equations of f; 0 unless the certificate is valid, as are the next two.
    pub equations: usize,
    /// The number of unknowns.
    pub unknowns: usize,
    /// The lines of f in the plain format. It is empty unless the certificate is valid.
    pub system: Vec<String>,
    /// The release of polycert that a valid certificate says wrote it. This is not checked.
    pub written_by: Option<String>,
    /// The number of listed points.
    pub rows: usize,
    /// T, exactly as the certificate spells it: a row's verdict is about what lies within
    /// T·max(1, ‖ẑ‖) of its point ẑ. It is empty unless the certificate is valid.
    pub tolerance: String,
    /// What the proofs show of the system together, if a valid certificate says that.
    pub answer: Option<Answer>,
    /// What each proof about listed points shows. It is empty unless the certificate is valid.
    pub algorithms: Vec<Verified>,
    /// Those of a valid certificate, which may be all that uses a definition in `system`.
    #[serde(skip)]
    conditions: Vec<String>,
    #[serde(skip)]
    pub(crate) has: Has,
}

/// What a valid certificate has anywhere, as far as that bears on the words for it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Has {
    pub uncertain_constants: bool,
    /// `abs` or `cbrt`, in f.
    pub real_function: bool,
    /// A square system g other than f.
    pub square: bool,
    pub assumptions: bool,
    pub recomputations: bool,
}

/// What one proof of a valid certificate shows. The counts are as in a report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verified {
    /// The algorithm that the certificate credits.
    #[serde(rename = "name")]
    pub algorithm: String,
    /// The number of rows near a solution.
    pub certified: usize,
    /// The number of rows near no solution, or near a root of g that is not one. In the second
    /// case a solution may be near too.
    pub rejected: usize,
    /// The number of rows of which nothing is claimed.
    pub pending: usize,
    /// The number of different solutions.
    pub distinct: usize,
    /// How many of those are proved real.
    pub real: usize,
    /// How many are proved not to be real.
    pub not_real: usize,
    /// How many are proved real with every coordinate above 0.
    pub positive: usize,
    /// Why f has no other solution, if that is claimed.
    pub complete: Option<String>,
    /// What the checker had to take on trust. With none, the claims are a theorem.
    pub assumptions: Vec<String>,
    /// What the checker had to recompute with the prover's own algebra.
    pub recomputed: Vec<String>,
    /// Whether each other solution is proved not to be positive.
    #[serde(skip)]
    pub(crate) is_positive_exact: bool,
}

impl Verification {
    /// Whether every claim checks.
    pub fn is_valid(&self) -> bool {
        self.failure.is_none()
    }
}

/// Why a check did not pass.
#[derive(Debug)]
pub enum Fault {
    /// A claim does not follow from its witness.
    False(String),
    /// A number or a system cannot be read.
    Unreadable(String),
    /// The budget ran out, or the work was cancelled.
    Stopped,
}

pub type Checked<T = ()> = Result<T, Fault>;

impl Fault {
    fn new(cause: impl Into<String>) -> Self {
        Self::False(cause.into())
    }

    fn range() -> Self {
        Self::new("a value is undefined, or beyond the range of the arithmetic")
    }
}

impl From<Stop> for Fault {
    fn from(_: Stop) -> Self {
        Self::Stopped
    }
}

/// Says where a fault is.
trait Place {
    fn at(self, place: impl Display) -> Self;
}

impl<T> Place for Checked<T> {
    fn at(self, place: impl Display) -> Self {
        self.map_err(|fault| match fault {
            Fault::False(cause) => Fault::False(format!("{place}: {cause}")),
            Fault::Unreadable(cause) => Fault::Unreadable(format!("{place}: {cause}")),
            stop => stop,
        })
    }
}

fn ensure(proved: bool, otherwise: impl Display) -> Checked {
    proved
        .then_some(())
        .ok_or_else(|| Fault::new(otherwise.to_string()))
}

/// The index of the item with this number, counted from 1.
fn position(number: usize, count: usize, item: &str) -> Checked<usize> {
    ensure(
        (1..=count).contains(&number),
        format_args!("there is no {item} {number}"),
    )
    .map(|()| number - 1)
}

fn precision(bits: u32) -> Checked<u32> {
    ensure(
        (64..=MAX_BITS).contains(&bits),
        format_args!("bits must be from 64 to {MAX_BITS}"),
    )
    .map(|()| bits)
}

/// The steps for a product of two complex numbers of these lengths in bits, with a sum.
fn product_cost(a: u64, b: u64) -> u64 {
    let (short, long) = (a.min(b) / 64 + 1, a.max(b) / 64 + 1);
    12 + long.saturating_mul(short.min(6 * short.isqrt()).min(400)) / 3
}

fn check_memory(bits: u64) -> Checked {
    ensure(
        bits <= MAX_MEMORY,
        "checking it would pass the limit on memory",
    )
}

/// Reports the start of one more part of a stage, or stops if the work is cancelled.
pub fn advance(observer: &dyn Observer, stage: &str, done: &AtomicU64, total: u64) -> Checked {
    observer.progress(stage, done.fetch_add(1, Relaxed), total);
    (!observer.cancelled()).then_some(()).ok_or(Fault::Stopped)
}

pub struct Work<'a> {
    /// For all of the checker's own work.
    budget: Budget<'a>,
    steps: u64,
    observer: &'a dyn Observer,
}

impl<'a> Work<'a> {
    /// A fresh allowance for one computation by the prover's algebra.
    fn algebra(&self, stage: &'a str) -> Budget<'a> {
        Budget::new(stage, self.steps, self.observer)
    }
}

/// Checks a certificate. Each recomputation may take `steps`, and the rest of the work as many,
/// and more in proportion to the length of the file.
pub fn check(bytes: &[u8], steps: u64, observer: &dyn Observer) -> Result<Verification, Error> {
    let failure = match check_claims(bytes, steps, observer) {
        _ if observer.cancelled() => return Err(Error::new("the check was cancelled")),
        Ok(verification) => return Ok(verification),
        Err(Fault::Unreadable(cause)) => return Err(Error::new(cause)),
        Err(Fault::False(cause)) => cause,
        Err(Fault::Stopped) => {
            "the work budget ran out before every claim was checked: raise --budget".into()
        }
    };
    Ok(Verification {
        failure: Some(failure),
        ..Verification::default()
    })
}

/// As [`check`], with a fault for any certificate that is not valid.
pub fn check_claims(bytes: &[u8], steps: u64, observer: &dyn Observer) -> Checked<Verification> {
    let certificate = read(bytes).map_err(|error| Fault::Unreadable(error.to_string()))?;
    let (quiet, limit) = (Quiet(observer), steps + STEPS_PER_BYTE * bytes.len() as u64);
    let work = Work {
        budget: Budget::new("", limit, &quiet),
        steps,
        observer,
    };
    check_proofs(&certificate, &work)
}

fn read(bytes: &[u8]) -> Result<Certificate, Error> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u64,
    }
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::new(
            "it is above the limit of 1 GiB for a certificate",
        ));
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let header: Header = serde_json::from_slice(bytes)
        .map_err(|error| Error::new(format!("this is not a whole certificate: {error}")))?;
    if header.format != FORMAT {
        return Err(Error::new(format!(
            "this is not a certificate: its format is not {FORMAT:?}"
        )));
    }
    if !(1..=VERSION).contains(&header.version) {
        return Err(Error::new(format!(
            "the certificate has version {}, and this polycert reads only versions 1 to {VERSION}",
            header.version
        )));
    }
    serde_json::from_slice(bytes)
        .map_err(|error| Error::new(format!("the certificate is malformed: {error}")))
}

/// Whether a text is like `0.1.0`, and so cannot pass for a claim when it is printed.
fn is_release(text: &str) -> bool {
    text.len() <= 32
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || ".-+".contains(c))
}

fn check_proofs(certificate: &Certificate, work: &Work) -> Checked<Verification> {
    // That there is no solution, or that there are some, needs no proof about a point.
    let least = usize::from(
        certificate
            .answer
            .as_ref()
            .is_none_or(|answer| answer.complete.is_none() && answer.at_least.is_none()),
    );
    ensure(
        (least..=MAX_PROOFS).contains(&certificate.proofs.len()),
        format_args!("a certificate holds from 1 to {MAX_PROOFS} proofs"),
    )?;
    let problem = Problem::new(certificate)?;
    let proofs = certificate.proofs.iter();
    let checked =
        proofs.map(|proof| proof::check(&problem, proof, work).at(proof.algorithm.name()));
    let proofs = checked.collect::<Checked<Vec<_>>>()?;
    let answer = certificate.answer.as_ref();
    let answer = answer.map(|answer| answer::check(&problem, answer, &proofs, work));
    let (answer, is_recomputed) = answer.transpose().at("the answer")?.unzip();
    let any = |has: fn(&proof::Passed) -> bool| proofs.iter().any(has);
    Ok(Verification {
        answer,
        has: Has {
            uncertain_constants: problem.f.system.is_uncertain(),
            real_function: problem.f.system.real_function().is_some(),
            square: any(|passed| passed.proof.square.is_some()),
            assumptions: any(|passed| !passed.proof.assumptions.is_empty()),
            recomputations: is_recomputed == Some(true)
                || any(|passed| !passed.verified.recomputed.is_empty()),
        },
        algorithms: (proofs.into_iter())
            .filter_map(|passed| passed.proof.rows().next().map(|_| passed.verified))
            .collect(),
        failure: None,
        equations: problem.f.len(),
        unknowns: problem.f.unknowns(),
        system: certificate.system.clone(),
        conditions: problem.filter.conditions.texts.clone(),
        written_by: certificate.polycert.clone().filter(|text| is_release(text)),
        rows: problem.points.len(),
        tolerance: certificate.tolerance.clone(),
    })
}
