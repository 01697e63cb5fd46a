//! Rigorous certification of numerical solutions to polynomial systems, square or overdetermined.
//!
//! ```
//! use polycert::{Complex, Job, Points, Runner, Status, System};
//!
//! let system = System::parse("variables: x, y\nx^2 + y^2 - 4\nx - y")?;
//! let listed = [1.414214, 1.414214, -1.414214, -1.414214, 3.0, 0.5];
//! let points = Points::new(2, listed.map(|re| Complex::new(re.into(), 0.0.into())).into()).unwrap();
//!
//! let report = Runner::new().run_on(&Job::default(), system, points)?;
//! let krawczyk = &report.algorithms[0];
//! assert_eq!((krawczyk.distinct, krawczyk.real, krawczyk.positive), (2, 2, 1));
//! assert_eq!(krawczyk.points.status(2), Status::Rejected);
//! assert_eq!(report.answer.statement, "Exactly 2 solutions, all nonsingular: 2 real, 1 positive.");
//! # Ok::<(), polycert::Error>(())
//! ```
//!
//! No file is needed for the rest either. Here the points are roots of a square subsystem g, and the
//! proof is kept and checked:
//!
//! ```
//! use polycert::{Complex, Excess, Input, Job, Points, Runner, System};
//!
//! let f = System::parse("variables: x\n(x^2 - 2)*(x - 1)\n(x^2 - 2)*(x + 1)")?;
//! let listed = [1.414214, -1.414214, 1.0].map(|re| Complex::new(re.into(), 0.0.into()));
//! let mut input = Input::new(f.clone(), Points::new(1, listed.into()).unwrap());
//! input.square = Some(System::parse("variables: x\n(x^2 - 2)*(x - 1)")?);
//! let mut job = Job::default();
//! job.excess = Some(Excess::Groebner);
//!
//! let runner = Runner::new().with_certificates();
//! assert_eq!(runner.count(&job, input.clone())?.solutions(), Some(2));
//! let report = runner.run_input(&job, input)?;
//! let x = report.solutions()[0].discs()[0];
//! assert!((x.centre - 2f64.sqrt()).norm() < 1e-9 && x.radius < 1e-9);
//! assert!(runner.verify_bytes(&report.certificate.unwrap(), Some(&f), None)?.is_valid());
//! # Ok::<(), polycert::Error>(())
//! ```
//!
//! A [`Report`], [`Counts`] and a [`Verification`] display as the command's text.
//! [`square_up`] makes subsystems, and [`Error::kind`]
//! tells bad input from bad options, failed files and cancellation.
//!
//! With no points, [`Runner::solve_system`] finds them. To certify a solver's files, set a [`Job`]'s paths and call [`Runner::run`]. To read another
//! format, implement [`Adapter`] and add it to a [`Registry`]. To answer for many values of a system's
//! parameters, run a [`Sweep`]; to prove once and then certify points as they come, use a [`Family`].
//!
//! The default feature `cli` adds the command, the daemon and the dashboard, which need Unix.

// Some private helpers serve only the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module uses only those above it.

use polycert_algebra::{self as algebra, budget};
use polycert_check::{VERSION, answer, certificate, verify};

mod arith;

mod poly;

mod prove;

mod find;

mod spelling;

mod conclude;

mod options;

mod input;

mod results;

mod count;

mod export;

mod run;

mod witness;

mod runner;

mod solve;

#[doc(hidden)]
pub mod partitioned;

mod report;

#[cfg(feature = "cli")]
mod os;

#[cfg(feature = "cli")]
mod config;

#[cfg(feature = "cli")]
mod watch;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod dashboard;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use answer::{Answer, Completeness, Undecided};
pub use count::options::CountOptions;
pub use count::summary::{Counts, Method as CountMethod};
pub use export::solution::Solution;
pub use input::Input;
pub use num_complex::Complex;
pub use options::{Algorithm, Excess, Job, Show, SquareTest, Syntax};
pub use polycert_adapters as adapters;
pub use polycert_adapters::{Adapter, Error, ErrorKind, Points, Real, Registry, System};
pub use report::json::write_json;
pub use results::{
    AlgorithmReport, Bound, Cancel, Class, Disc, Enclosure, Event, Instance, PointReport,
    PointTable, Report, Status, Sweep,
};
pub use run::algorithms::subsystem::square_up;
pub use run::family::Family;
pub use runner::Runner;
pub use verify::{Verification, Verified};
