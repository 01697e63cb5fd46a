//! Minibex's tokens, and its expressions respelled in the plain format.

use crate::Solver;
use crate::syntax::{Fault, Parsed, before, expect, names, number};
use std::collections::HashMap;

/// Each function, with the plain text before and after its argument.
const FUNCTIONS: [(&str, &str, &str); 16] = [
    ("sqr", "((", ")^2)"),
    ("pow", "((", "))"),
    ("sqrt", "sqrt(", ")"),
    ("exp", "exp(", ")"),
    ("ln", "ln(", ")"),
    ("abs", "abs(", ")"),
    ("sin", "sin(", ")"),
    ("cos", "cos(", ")"),
    ("tan", "tan(", ")"),
    ("asin", "asin(", ")"),
    ("acos", "acos(", ")"),
    ("atan", "atan(", ")"),
    ("sinh", "sinh(", ")"),
    ("cosh", "cosh(", ")"),
    ("tanh", "tanh(", ")"),
    ("asinh", "asinh(", ")"),
];
const KEYWORDS: &str = "constants variables constraints end in pi oo";
/// The words that begin what is not read.
const UNREAD: &str = "for function minimize parameters";

/// The declared names, each with its length if it is a vector.
pub(super) type Shapes<'a> = HashMap<&'a str, Option<usize>>;

/// Skips blanks and comments. A comment that is left open stays, to be refused.
pub(super) fn space(mut input: &str) -> &str {
    loop {
        input = input.trim_start();
        if input.starts_with("//") {
            input = &input[input.find('\n').unwrap_or(input.len())..];
        } else if let Some((_, rest)) = input.strip_prefix("/*").and_then(|c| c.split_once("*/")) {
            input = rest;
        } else {
            return input;
        }
    }
}

/// What follows a sign, if that comes next.
pub(super) fn after<'a>(input: &'a str, sign: &str) -> Option<&'a str> {
    space(input).strip_prefix(sign)
}

pub(super) fn sign<'a>(input: &'a str, sign: &str) -> Result<&'a str, Fault> {
    after(input, sign).ok_or_else(|| Fault::expected(space(input), &format!("`{sign}`")))
}

/// The next word, and the text after it.
pub(super) fn word(input: &str) -> Option<(&str, &str)> {
    let input = space(input);
    let rest = input.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    (input.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'))
        .then(|| (before(input, rest), rest))
}

/// IBEX takes its longer keywords in lower case, in upper case, or with a capital.
fn is_spelling(word: &str, keyword: &str) -> bool {
    word == keyword
        || keyword.len() > 2
            && word.eq_ignore_ascii_case(keyword)
            && (word[1..] == keyword[1..] || word == keyword.to_ascii_uppercase())
}

/// What follows a keyword, if that comes next.
pub(super) fn keyword<'a>(input: &'a str, keyword: &str) -> Option<&'a str> {
    word(input).and_then(|(word, rest)| is_spelling(word, keyword).then_some(rest))
}

/// A name that is free to be declared.
pub(super) fn new_name<'a>(input: &'a str, shapes: &Shapes) -> Parsed<'a, &'a str> {
    let (name, rest) = word(input).ok_or_else(|| Fault::expected(space(input), "a name"))?;
    let is_among = |words: &str| words.split(' ').any(|word| is_spelling(name, word));
    let cause = if is_among(UNREAD) {
        "is not read; a file may have constants, variables, and constraints that are written out"
    } else if is_among(KEYWORDS) || FUNCTIONS.iter().any(|function| function.0 == name) {
        "is a reserved word, and has no place here"
    } else if shapes.contains_key(name) {
        "is declared twice"
    } else {
        return Ok((rest, name));
    };
    Err(Fault::new(name, format!("`{name}` {cause}")))
}

/// The name of a scalar, or of the entry of a vector that is counted from 1.
pub(super) fn entry(name: &str, index: Option<usize>) -> String {
    index.map_or_else(|| name.to_owned(), |index| format!("{name}_{index}"))
}

/// The name as the plain format has it.
pub(super) fn spelt(name: String) -> String {
    names::safe(Solver::Plain, &[name]).concat()
}

/// The index after a vector: `(1)` or `[0]` for the first entry.
fn index<'a>(input: &'a str, name: &str, length: usize) -> Parsed<'a, usize> {
    let (inside, closer, first) = match (after(input, "("), after(input, "[")) {
        (Some(inside), _) => (inside, ")", 1),
        (_, Some(inside)) => (inside, "]", 0),
        _ => {
            return Err(Fault::new(
                name,
                format!("`{name}` is a vector; write out its entries, as {name}(1)"),
            ));
        }
    };
    let (rest, index) = expect(space(inside), "a whole number as an index", number::natural)?;
    match index.checked_sub(first).filter(|&index| index < length) {
        Some(index) => Ok((sign(rest, closer)?, index + 1)),
        None => Err(Fault::new(
            inside,
            format!("`{name}` has no such entry; its length is {length}"),
        )),
    }
}

/// The longest expression, in the plain format.
pub(super) fn expression<'a>(mut input: &'a str, shapes: &Shapes) -> Parsed<'a, String> {
    // For each open bracket, its plain end, and whether it waits for the comma of `pow`.
    let (mut out, mut open) = (String::new(), Vec::new());
    let mut wants_operand = true;
    loop {
        input = space(input);
        let mut rest = input.get(1..).unwrap_or(input);
        match (wants_operand, input.chars().next(), open.last_mut()) {
            // IBEX gives a sign the strength of a sum, and so reads a/-b*c as a/(-(b*c)).
            (true, Some('+' | '-'), _) if out.ends_with(['/', '^']) => {
                return Err(Fault::new(
                    input,
                    "a sign after `/` or `^` needs brackets, as in x^(-2)",
                ));
            }
            (true, Some(c @ ('+' | '-')), _) => out.push(c),
            (true, Some('('), _) => {
                out.push('(');
                open.push((")", false));
            }
            (true, Some('['), _) => {
                return Err(Fault::new(
                    input,
                    "an interval is read only as a domain, or after `in` in a constraint",
                ));
            }
            (true, ..) => {
                let function = word(input).and_then(|(name, rest)| {
                    Some((FUNCTIONS.iter().find(|function| function.0 == name)?, rest))
                });
                if let Some((&(name, start, end), arguments)) = function {
                    rest = sign(arguments, "(")?;
                    out += start;
                    open.push((end, name == "pow"));
                } else {
                    (rest, wants_operand) = (operand(input, shapes, &mut out)?, false);
                }
            }
            (false, Some(c @ ('+' | '-')), _) => {
                out.extend([' ', c, ' ']);
                wants_operand = true;
            }
            (false, Some(c @ ('*' | '/' | '^')), _) => {
                out.push(c);
                wants_operand = true;
            }
            (false, Some(','), Some((_, waits @ true))) => {
                out += ")^(";
                (*waits, wants_operand) = (false, true);
            }
            (false, Some(')'), Some((end, false))) => {
                out += end;
                open.pop();
            }
            (false, _, Some((_, true))) => {
                return Err(Fault::expected(input, "an operator or `,`"));
            }
            (false, _, Some(_)) => return Err(Fault::expected(input, "an operator or `)`")),
            (false, _, None) => return Ok((input, out)),
        }
        input = rest;
    }
}

/// Copies a number or a name.
fn operand<'a>(input: &'a str, shapes: &Shapes, out: &mut String) -> Result<&'a str, Fault> {
    let Some((name, rest)) = word(input) else {
        let (rest, _) = expect(input, "a number, a name or `(`", |text| {
            number::literal(text, "e")
        })?;
        *out += before(input, rest);
        return Ok(rest);
    };
    let (rest, index) = match shapes.get(name) {
        Some(None) => (rest, None),
        Some(&Some(length)) => index(rest, name, length).map(|(rest, k)| (rest, Some(k)))?,
        None if name == "pi" => {
            *out += name;
            return Ok(rest);
        }
        None => {
            new_name(input, shapes)?;
            let known = FUNCTIONS.map(|function| function.0).join(", ");
            return Err(Fault::new(
                name,
                match after(rest, "(") {
                    Some(_) => format!("unknown function `{name}` (those known are {known})"),
                    None => format!("unknown name `{name}`"),
                },
            ));
        }
    };
    *out += &spelt(entry(name, index));
    Ok(rest)
}
