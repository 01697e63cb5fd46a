//! Checks a job's options, and decides which algorithms run.

use super::input::Inputs;
use super::options::{Algorithm, Excess, Job, SquareTest, Syntax};
use super::output;
use crate::Error;
use crate::arith::DOUBLE_BITS;
use crate::budget::Budget;
use crate::prove::{AssumedCounts, Settings, Tolerance, exact};
use num_rational::BigRational;
use num_traits::Signed;
use polycert_adapters::{Conditions, Points, Real, System};
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

const DEFAULT_TOLERANCE: &str = "1e-4";
const DEFAULT_MAX_BITS: u32 = crate::prove::USUAL_MAX_BITS;
pub const DEFAULT_EXACT_BITS: u32 = 1 << 16;
const DEFAULT_BUDGET: u32 = 30;

/// The algorithms that work on the roots of a given subsystem.
const PAPER: [Algorithm; 4] = [
    Algorithm::Excess,
    Algorithm::TwoSquares,
    Algorithm::Liaison,
    Algorithm::Exclusion,
];

impl Job {
    /// The numerical settings. This also checks every option that needs no file.
    pub(crate) fn settings(&self) -> Result<Settings, Error> {
        within("--max-bits", self.max_bits, DOUBLE_BITS..=1 << 20)?;
        within("--exact-bits", self.exact_bits, exact::FIRST_BITS..=1 << 24)?;
        let others = [
            ("--certificate", &self.certificate),
            ("--answers", &self.answers),
        ];
        for (option, path) in others {
            if path.is_some() && *path == self.output {
                let cause = format!("{option} and --output name the same file");
                return Err(Error::new(cause));
            }
        }
        if self.sweep && self.parameters.is_some() {
            return Err(Error::new(
                "--sweep takes the values of the parameters from the rows, so leave --parameters out",
            ));
        }
        within("--digits", self.digits, 1..=100_000)?;
        within("--threads", self.threads, 1..=1024)?;
        Ok(Settings {
            tolerance: Tolerance::new(&self.tolerance_value()?),
            relative: self.relative,
            max_bits: self.max_bits.unwrap_or(DEFAULT_MAX_BITS),
            portable: self.portable,
        })
    }

    pub(crate) fn tolerance_value(&self) -> Result<BigRational, Error> {
        let text = self.tolerance.as_deref().unwrap_or(DEFAULT_TOLERANCE);
        let value = text.parse::<Real>().ok().and_then(|value| value.to_ratio());
        let Some(tolerance) = value.filter(BigRational::is_positive) else {
            return Err(Error::new(format!(
                "--tolerance must be a positive number such as 1e-6, not {text:?}"
            )));
        };
        Ok(tolerance)
    }

    /// Doubles the highest precisions, `times` times over, as far as they may go.
    pub(crate) fn raise_precision(&mut self, times: u32) {
        let raised = |bits: u32| {
            (u64::from(bits) << times.min(20))
                .min(1 << 20)
                .max(bits.into()) as u32
        };
        self.max_bits = Some(raised(self.max_bits.unwrap_or(DEFAULT_MAX_BITS)));
        self.exact_bits = Some(raised(self.exact_bits.unwrap_or(DEFAULT_EXACT_BITS)));
    }

    /// The steps that each symbolic computation may take.
    pub(crate) fn steps(&self) -> u64 {
        u64::from(self.budget.unwrap_or(DEFAULT_BUDGET)) * Budget::UNIT / self.shares.max(1)
    }

    /// Runs `work` on as many threads as the job asks for.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.settings()
            .map_err(|error| error.of_kind(crate::ErrorKind::Options))?;
        let Some(threads) = self.threads else {
            return work();
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| Error::new(format!("cannot start {threads} threads: {error}")))?
            .install(work)
    }

    /// Whether the solutions are counted beyond Bézout's bounds.
    pub(crate) fn counts(&self) -> bool {
        self.tests_assumptions() || self.algorithm.is_empty() || self.is_algorithm_implied
    }

    /// Whether they are counted even where assumptions have made the list complete.
    pub(crate) fn tests_assumptions(&self) -> bool {
        self.count || self.require == Some(Self::COMPLETE)
    }

    /// The options that one of the paper's algorithms needs beside g, and whether each is given.
    fn needs(&self, algorithm: Algorithm, inputs: &Inputs) -> Vec<(&'static str, bool)> {
        match algorithm {
            Algorithm::Excess => vec![("--excess", self.excess.is_some())],
            Algorithm::TwoSquares => vec![
                ("--second-square", inputs.second.is_some()),
                ("--square-roots", self.square_roots.is_some()),
                ("--solutions", self.solutions.is_some()),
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
}

fn within<T: PartialOrd + Display>(
    option: &str,
    value: Option<T>,
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    match value {
        Some(value) if !range.contains(&value) => Err(Error::new(format!(
            "{option} must be from {} to {}, not {value}",
            range.start(),
            range.end()
        ))),
        _ => Ok(()),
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
            output::form(job).is_some_and(is_solvers),
        ),
    ];
    match single.iter().find(|option| option.1) {
        Some((what, _)) => Err(Error::new(format!(
            "{what} is for one system, and this job is a sweep: choose one with --instance N"
        ))),
        None => Ok(()),
    }
}

/// The job's `--where`, on the unknowns of f.
pub fn conditions(job: &Job, inputs: &Inputs) -> Result<Conditions, Error> {
    let conditions = Conditions::parse(&job.conditions, inputs.f.variables());
    let conditions = conditions.map_err(|error| Error::new(format!("--where: {error}")))?;
    let is_word = |text: &String| ["real", "positive", "nonzero"].contains(&text.as_str());
    if inputs.projective && !conditions.texts.iter().all(is_word) {
        return Err(Error::new(
            "--where: a comparison has no meaning for projective points; only real, positive and nonzero have",
        ));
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
        return Err(Error::new(format!(
            "the algorithm {algorithm} needs {lack}"
        )));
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
        let needs = [("--square", inputs.g.is_some())]
            .into_iter()
            .chain(job.needs(algorithm, inputs));
        let missing: Vec<&str> = needs.filter(|need| !need.1).map(|need| need.0).collect();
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
            "polynomials. For quotients and functions there is only krawczyk, on a square system; \
             or clear each denominator q, and give --where 'q != 0'",
        ),
        Algorithm::Alpha => None,
        _ => systems().any(|system| system.is_uncertain()).then_some(
            "exact constants. For uncertain ones there are only krawczyk and alpha, on a square system",
        ),
    }
}

fn algorithms(job: &Job, inputs: &Inputs) -> Vec<Algorithm> {
    let square = inputs.f.equations().len() == inputs.f.variables().len();
    let offered: Vec<Algorithm> = PAPER
        .into_iter()
        .filter(|&a| job.needs(a, inputs).iter().any(|need| need.1))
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
