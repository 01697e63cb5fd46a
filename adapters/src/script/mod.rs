//! Finds the system that a Julia or Macaulay2 script solves, without running the script.
//!
//! The script is parsed by its language's grammar, and its statements are taken in order.
//! Assignments of numbers, polynomials and lists are evaluated. Of everything else, [`effects`]
//! finds what it may change, and those names lose their values: each holds instead a fault that
//! points at the statement. The script is refused only if the system needs such a name.

mod choice;
mod draft;
mod effects;
mod floats;
mod language;
mod scope;
mod statements;
mod tree;

pub(crate) use choice::{Candidate, Use};
pub(crate) use draft::Draft;
pub(crate) use effects::{Builtin, Effects, Place, Search, Semantics, Solve};
pub(crate) use floats::{Coefficients, Floats, Rounding};
pub(crate) use language::{Language, check_option, survey};
pub(crate) use scope::{Known, Scope};
pub(crate) use statements::{Input, Script, too_long, with_stack};
pub(crate) use tree::{Expr, Grammar, Kind, Parser, Step, Tree, is_arithmetic};

/// A name in a message.
pub(crate) fn quoted(name: &str) -> String {
    format!("`{}`", &name[..name.floor_char_boundary(60)])
}
