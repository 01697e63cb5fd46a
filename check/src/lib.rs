//! Certificates, and the checker that `polycert verify` and `polycert-check` run.
//!
//! It is built without the prover and without the readers of solvers' files. `docs/certificates.md`
//! lists what it trusts. Use it through the crate `polycert`: it has no stable API of its own.

#[doc(hidden)]
pub mod answer;
#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod command;
#[doc(hidden)]
pub mod verify;
#[doc(hidden)]
pub mod words;

pub use answer::{Answer, Completeness, Undecided};
pub use verify::{Verification, Verified};

use polycert_adapters::Error;
use polycert_algebra::{self as algebra, budget};

/// This release, as reports and certificates record it.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
