//! PHCpack's tokens, and the forms that it reads otherwise than they are written.

use super::{Token, number};
use nom::Parser;
use nom::bytes::complete::take_while;
use nom::character::complete::satisfy;
use nom::combinator::recognize;

/// PHCpack reads this many digits on each side of a decimal point, and drops the rest.
const READ_DIGITS: usize = 18;
/// A report has 15 digits. A coefficient that needs this many was probably cut off there.
const ROUNDED_DIGITS: usize = 13;

pub(crate) fn name(input: &str) -> Token<'_> {
    let rest = take_while(|c: char| c.is_alphanumeric() || matches!(c, '_' | '[' | ']'));
    recognize((satisfy(char::is_alphabetic), rest)).parse(input)
}

/// The numbers, names and symbols of polynomials. `**` is one symbol.
pub(crate) fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let length = match (number::literal(text, "eE"), name(text)) {
            (Ok((rest, _)), _) | (_, Ok((rest, _))) => text.len() - rest.len(),
            _ if text.starts_with("**") => 2,
            _ => text.chars().next()?.len_utf8(),
        };
        let (token, rest) = text.split_at(length);
        text = rest;
        Some(token)
    })
}

fn is_number(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit() || c == '.')
}

pub(crate) fn is_rounded(token: &str) -> bool {
    let mantissa = token.split(['e', 'E']).next().unwrap_or(token);
    let digits = mantissa.replace('.', "");
    is_number(token) && token.contains('.') && digits.trim_matches('0').len() >= ROUNDED_DIGITS
}

/// Whether PHCpack drops digits of a number that change more than the last bits of a double.
fn loses_digits(token: &str) -> bool {
    number::literal(token, "eE").is_ok_and(|(_, literal)| {
        let places = literal.fraction.map_or(0, str::len);
        let dropped = places.saturating_sub(READ_DIGITS);
        let significant = literal.significant_digits();
        literal.whole.len() > READ_DIGITS
            || dropped > 0 && (1..dropped + ROUNDED_DIGITS).contains(&significant)
    })
}

/// The first form that PHCpack 2.4.86 takes for something else without a word, and the remedy.
pub(crate) fn misread(polynomials: &str) -> Option<(&'static str, &'static str)> {
    let mut last = [""; 3];
    tokens(polynomials).find_map(|token| {
        last = [last[1], last[2], token];
        match last {
            [")", "*", "+" | "-"] => None,
            [_, "-" | "*", "+" | "-"] => Some((
                "a sign after `-` or `*`",
                "put the signed factor in brackets",
            )),
            [_, base, "^" | "**"] if is_number(base) || matches!(base, "i" | "I") => {
                Some(("a power of a number or of i", "put the base in brackets"))
            }
            _ if loses_digits(token) => Some((
                "a number with more than 18 digits on one side of its point",
                "write it with an exponent",
            )),
            [_, left, _] if left != "*" && token.starts_with(['e', 'E']) => {
                Some(("a term that starts with e", "rename the variable"))
            }
            _ => None,
        }
    })
}
