//! What a job asks for. Each field is both an option of `certify` and a key of a configured job.

mod effort;
mod settings;

pub use crate::prove::Algorithm;
pub(crate) use effort::Task;

use crate::Error;
use clap::ValueEnum;
use polycert_adapters::Solver;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::str::FromStr;

const INPUT: &str = "Input";
const METHOD: &str = "Method";
const OVERDETERMINED: &str = "Overdetermined systems";
const SWEEPS: &str = "Sweeps";
const RESULTS: &str = "Results";

/// One certification: its files and its options. Start from [`Job::default`] and set fields.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Job {
    /// A solver's run folder, or a points file [default: the current folder]
    #[arg(value_name = "PATH")]
    pub path: Option<PathBuf>,
    /// The system f
    #[arg(long, value_name = "FILE", help_heading = INPUT)]
    pub system: Option<PathBuf>,
    /// The points; repeat it to join several files into one list
    #[arg(long, value_name = "FILE", help_heading = INPUT)]
    pub points: Vec<PathBuf>,
    /// Values for the system's parameters
    #[arg(long, value_name = "FILE", help_heading = INPUT)]
    pub parameters: Option<PathBuf>,
    /// The adapter that reads the files [default: chosen by content]
    #[arg(long, value_name = "NAME", help_heading = INPUT)]
    pub format: Option<String>,
    /// Which system of a Julia or Macaulay2 script is meant, by its name or its number
    #[arg(long, value_name = "NAME", help_heading = INPUT)]
    pub system_name: Option<String>,
    /// Each decimal in the system stands for every number that rounds to it
    #[arg(long, help_heading = INPUT)]
    pub rounded: bool,

    /// Repeatable [default: krawczyk on a square system; else those whose inputs are given, or exact]
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = METHOD)]
    pub algorithm: Vec<Algorithm>,
    /// A root belongs to a point within T × max(1, its largest coordinate) [default: 1e-4]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = METHOD)]
    pub tolerance: Option<String>,
    /// Certify a point only if each coordinate z is within T × |z| of its root's
    #[arg(long, help_heading = METHOD)]
    pub relative: bool,
    /// The highest precision that a point may climb to [default: 4096]
    #[arg(long, value_name = "B", help_heading = METHOD)]
    pub max_bits: Option<u32>,
    /// The work allowed to each symbolic computation, in units of very roughly a second [default: 30]
    #[arg(long, value_name = "UNITS", help_heading = METHOD)]
    pub budget: Option<u32>,
    /// Allow the whole budget for counting the solutions [default: one unit, or none with --algorithm]
    #[arg(long, help_heading = METHOD)]
    pub count: bool,
    /// Also find the solutions that the list lacks, by tracking paths
    #[arg(long, help_heading = METHOD)]
    pub find: bool,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", help_heading = METHOD)]
    pub threads: Option<usize>,
    /// Leave the processor's vector instructions unused
    #[arg(long, help_heading = METHOD)]
    pub portable: bool,

    /// The square subsystem g whose roots the points are
    #[arg(long, value_name = "FILE", help_heading = OVERDETERMINED)]
    pub square: Option<PathBuf>,
    /// The test that isolates the roots of g [default: krawczyk]
    #[arg(long, value_name = "NAME", help_heading = OVERDETERMINED)]
    pub square_test: Option<SquareTest>,
    /// For excess: at most how many roots of g do not solve f. A number, groebner, khovanskii or macaulay2
    #[arg(long, value_name = "D", help_heading = OVERDETERMINED)]
    pub excess: Option<Excess>,
    /// For --excess khovanskii: the degree of the map z ↦ [f₁(z) : f₂(z) : …], where it is not proved
    #[arg(long, value_name = "K", help_heading = OVERDETERMINED)]
    pub map_degree: Option<u64>,
    /// For two-squares: a second square subsystem g′
    #[arg(long, value_name = "FILE", help_heading = OVERDETERMINED)]
    pub second_square: Option<PathBuf>,
    /// For two-squares: the roots of g′; repeatable
    #[arg(long, value_name = "FILE", help_heading = OVERDETERMINED)]
    pub second_points: Vec<PathBuf>,
    /// For two-squares: how many roots g has, and g′
    #[arg(long, value_name = "D", help_heading = OVERDETERMINED)]
    pub square_roots: Option<usize>,
    /// For two-squares: how many solutions f has
    #[arg(long, value_name = "E", help_heading = OVERDETERMINED)]
    pub solutions: Option<usize>,
    /// For liaison: the linked equations h, which pair with the first equations of g
    #[arg(long, value_name = "FILE", help_heading = OVERDETERMINED)]
    pub link: Option<PathBuf>,
    /// For liaison: the sizes of the blocks of h, such as 2,2,2 [default: one block]
    #[arg(long, value_name = "SIZES", value_delimiter = ',', help_heading = OVERDETERMINED)]
    pub blocks: Vec<usize>,
    /// For exclusion: polynomials whose product vanishes at every root of g that does not solve f
    #[arg(long, value_name = "FILE", help_heading = OVERDETERMINED)]
    pub nonzero: Option<PathBuf>,
    /// For exact: the highest precision at which a description is sought [default: 65536]
    #[arg(long, value_name = "B", help_heading = OVERDETERMINED)]
    pub exact_bits: Option<u32>,
    /// Run exact, and print its exact description of the certified solutions
    #[arg(long, help_heading = OVERDETERMINED)]
    pub describe: bool,

    /// Each row is a point and then values for the parameters [default: if a table's header names them]
    #[arg(long, help_heading = SWEEPS)]
    pub sweep: bool,
    /// Run only this instance of a sweep, counted from 1, as an ordinary job
    #[arg(long, value_name = "N", help_heading = SWEEPS)]
    pub instance: Option<usize>,
    /// Save the answer of each instance of a sweep, as CSV
    #[arg(long, value_name = "FILE", help_heading = SWEEPS)]
    pub answers: Option<PathBuf>,

    /// The job's name in reports [default: from its files]
    #[arg(long, help_heading = RESULTS)]
    pub name: Option<String>,
    /// Answer only for the solutions that are `real`, `positive` or `nonzero`, or with 'p != q' or '0 <= x < 1/2'; repeatable
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true, help_heading = RESULTS)]
    #[serde(rename = "where")]
    pub conditions: Vec<String>,
    /// Succeed exactly when the number of distinct certified solutions is N; or, for `complete`, when they are proved to be all
    #[arg(long, value_name = "N", value_parser = requirement::parse, help_heading = RESULTS)]
    #[serde(with = "requirement")]
    pub require: Option<usize>,
    /// Print a table of these solutions, with proved digits only
    #[arg(long, value_name = "WHICH", help_heading = RESULTS)]
    pub show: Option<Show>,
    /// Refine the certified solutions to N digits, and print them unless --output is given
    #[arg(long, value_name = "N", help_heading = RESULTS)]
    pub digits: Option<u32>,
    /// Save the distinct certified solutions, in a form that the solver reads back
    #[arg(long, value_name = "FILE", help_heading = RESULTS)]
    pub output: Option<PathBuf>,
    /// The form of --output, or else of the printed solutions [default: by the extension .csv, .tex or .phc; else that of the points]
    #[arg(long, value_name = "FORM", help_heading = RESULTS)]
    pub output_format: Option<Syntax>,
    /// Save a self-contained certificate, which `polycert verify` checks
    #[arg(long, value_name = "FILE", help_heading = RESULTS)]
    pub certificate: Option<PathBuf>,

    /// Whether a front end chose `algorithm` for a user who named none.
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) is_algorithm_implied: bool,
    /// How many instances of a sweep share the budget, if this is the job of one of them.
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) shares: u64,
    /// Whether there is no list but the one that the tracker makes.
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) is_solve: bool,
    /// The most that a search may take, where tracking paths would do too.
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) search_steps: Option<u64>,
}

impl Job {
    /// As [`Job::require`], this asks that the answer be proved complete.
    pub const COMPLETE: usize = usize::MAX;

    /// Every path that the job reads.
    pub(crate) fn input_paths(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let single = [
            &mut self.path,
            &mut self.system,
            &mut self.parameters,
            &mut self.square,
            &mut self.second_square,
            &mut self.link,
            &mut self.nonzero,
        ];
        single
            .into_iter()
            .flatten()
            .chain(&mut self.points)
            .chain(&mut self.second_points)
    }

    /// Every path that the job writes.
    pub(crate) fn output_paths(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.certificate, &mut self.output, &mut self.answers]
            .into_iter()
            .flatten()
    }
}

/// [`Job::require`] as text: a number, or `complete`.
mod requirement {
    use super::Job;
    use serde::de::{Error, Visitor};
    use serde::{Deserializer, Serialize, Serializer};

    const EXPECTED: &str = "a whole number, or `complete`";

    pub fn parse(text: &str) -> Result<usize, String> {
        match text {
            "complete" => Ok(Job::COMPLETE),
            _ => text.parse().map_err(|_| format!("expected {EXPECTED}")),
        }
    }

    pub fn serialize<S: Serializer>(
        value: &Option<usize>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        match *value {
            Some(Job::COMPLETE) => serializer.serialize_some("complete"),
            other => other.serialize(serializer),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<usize>, D::Error> {
        deserializer.deserialize_option(Requirement)
    }

    struct Requirement;

    impl<'de> Visitor<'de> for Requirement {
        type Value = Option<usize>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str(EXPECTED)
        }

        fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
            Ok(None)
        }

        fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Self::Value, D::Error> {
            inner.deserialize_any(self)
        }

        fn visit_u64<E: Error>(self, count: u64) -> Result<Self::Value, E> {
            count.try_into().map(Some).map_err(E::custom)
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
            parse(text).map(Some).map_err(E::custom)
        }
    }
}

/// A test for one root of a square system.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SquareTest {
    /// A contraction of a polydisc
    #[default]
    Krawczyk,
    /// Smale's α theory
    Alpha,
}

/// Which of the answer's solutions a table lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Show {
    /// Every one
    All,
    /// Those proved real
    Real,
    /// Those proved real with every coordinate above 0
    Positive,
}

/// A form in which solutions can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Syntax {
    /// Bertini
    Bertini,
    /// HomotopyContinuation.jl
    Julia,
    /// Macaulay2
    Macaulay2,
    /// PHCpack
    Phcpack,
    /// A table of comma-separated values
    Csv,
    /// A LaTeX tabular
    Latex,
}

impl From<Syntax> for Solver {
    fn from(syntax: Syntax) -> Self {
        match syntax {
            Syntax::Bertini => Self::Bertini,
            Syntax::Julia => Self::Julia,
            Syntax::Macaulay2 => Self::Macaulay2,
            Syntax::Phcpack => Self::Phcpack,
            Syntax::Csv | Syntax::Latex => Self::Plain,
        }
    }
}

/// Where the bound on the excess roots comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Excess {
    /// The user vouches for it.
    Number(usize),
    /// An exact Gröbner computation.
    Groebner,
    /// The volume of the Newton–Okounkov body.
    Khovanskii,
    /// A Gröbner computation by Macaulay2, which is then trusted.
    Macaulay2,
}

impl Excess {
    const NAMED: [(&str, Self); 3] = [
        ("groebner", Self::Groebner),
        ("khovanskii", Self::Khovanskii),
        ("macaulay2", Self::Macaulay2),
    ];
}

impl FromStr for Excess {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::NAMED
            .into_iter()
            .find(|entry| entry.0 == text)
            .map(|entry| entry.1);
        (named.or_else(|| text.parse().ok().map(Self::Number))).ok_or_else(|| {
            Error::new("the excess is a whole number, groebner, khovanskii or macaulay2")
        })
    }
}

impl TryFrom<String> for Excess {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Excess> for String {
    fn from(excess: Excess) -> Self {
        match excess {
            Excess::Number(count) => count.to_string(),
            _ => Excess::NAMED
                .iter()
                .filter(|entry| entry.1 == excess)
                .map(|entry| entry.0)
                .collect(),
        }
    }
}
