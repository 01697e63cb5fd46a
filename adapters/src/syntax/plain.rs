//! The names and expressions of the plain format, which JSON files use too.

use super::Token;
use super::dialect::{Dialect, Powers, skip};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while1};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use std::borrow::Cow;

/// The functions of the plain format, and last the one that only solvers' formulas have.
pub(crate) const FUNCTIONS: &[&str] = &[
    "exp", "log", "ln", "log2", "log10", "sqrt", "cbrt", "abs", "sin", "cos", "tan", "cot", "sec",
    "csc", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "complex",
];

pub(crate) const DIALECT: Dialect = Dialect {
    name: |input| name.map(Cow::Borrowed).parse(input),
    space: |input, lines| skip(input, "#", lines),
    exponent_marks: "eEdD",
    powers: Powers::Ambiguous,
    double_star: true,
    juxtaposition: false,
    imaginary_units: &["im", "I", "ii"],
    pi: &["pi", "Pi", "π"],
    functions: FUNCTIONS.split_at(FUNCTIONS.len() - 1).0,
    declares_on_use: false,
    advice: "; it is not in the `variables:` or `parameters:` line",
};

/// Whether a bare word is a constant or a function, where nothing else has that name.
pub(crate) fn is_built_in(word: &str) -> bool {
    let lists = [DIALECT.imaginary_units, DIALECT.pi, DIALECT.functions];
    lists.iter().any(|words| words.contains(&word))
}

/// The name that a token spells.
pub(crate) fn unquoted(token: &str) -> String {
    let inside = token.starts_with('"').then(|| serde_json::from_str(token));
    inside.and_then(Result::ok).unwrap_or_else(|| token.into())
}

/// A name as any of the solvers spells it, or any text in double quotes.
pub(crate) fn name(input: &str) -> Token<'_> {
    let indices = || take_while1(|c: char| c.is_ascii_digit() || c == ',' || c == '-');
    let part = alt((
        recognize((tag("_("), indices(), char(')'))),
        recognize((tag("_{"), indices(), char('}'))),
        recognize((char('['), indices(), char(']'))),
        take_while1(|c: char| c.is_alphanumeric() || c == '₋'),
        recognize(one_of("_'′")),
    ));
    let bare = (satisfy(char::is_alphabetic), many0_count(part));
    let quoted = (char('"'), opt(is_not("\"\n")), char('"'));
    alt((recognize(bare), recognize(quoted))).parse(input)
}
