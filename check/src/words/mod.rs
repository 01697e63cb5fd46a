//! The sentences that the prover and the checker share, and the text of a verification.

mod answer;
pub mod colour;
mod verification;

pub use answer::{UNSETTLED, place};
pub use verification::Compared;

use polycert_adapters::wording::{count as counted, printable};

/// Why an answer is complete, if a search has shown that.
pub const SEARCHED: &str = "a search of the real region rules out every other point";

/// An indented line of a report, with its line end.
pub fn line(label: &str, text: &str) -> String {
    format!("  {label}: {}\n", printable(text))
}
