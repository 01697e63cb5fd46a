//! Mathematica's input form, respelled for the shared parser of expressions.

use crate::syntax::{Fault, Parsed, Spliced, before, expect, filled_lines, number, symbol};
use nom::bytes::complete::take_while;
use nom::character::complete::satisfy;
use nom::combinator::recognize;

const FUNCTIONS: [&str; 21] = [
    "Sqrt", "CubeRoot", "Abs", "Exp", "Log", "Log2", "Log10", "Sin", "Cos", "Tan", "Cot", "Sec",
    "Csc", "ArcSin", "ArcCos", "ArcTan", "Sinh", "Cosh", "Tanh", "ArcSinh", "Complex",
];
/// Mathematica's constants that have no counterpart here, and must not pass for variables.
const OTHER_CONSTANTS: &str = "Catalan ComplexInfinity Degree EulerGamma False Glaisher GoldenAngle \
    GoldenRatio Indeterminate Infinity Khinchin Null True";
/// The letters from α to ω.
const GREEK: &str = "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron \
    Pi Rho FinalSigma Sigma Tau Upsilon Phi Chi Psi Omega";
pub(super) const ARROWS: [&str; 4] = ["->", "→", "\u{f522}", "\\[Rule]"];
pub(super) const EQUALS: [&str; 3] = ["==", "\u{f431}", "\\[Equal]"];

/// What follows one of several spellings of a symbol.
pub(super) fn any_of<'a>(input: &'a str, spellings: &[&str]) -> Result<&'a str, Fault> {
    let input = input.trim_start();
    let rest = spellings.iter().find_map(|word| input.strip_prefix(word));
    rest.map_or_else(|| symbol(input, spellings[0]), Ok)
}

/// The text without its comments, and with each line that ends in `\` joined to the next.
pub(super) fn joined(mut text: &str) -> Spliced {
    let mut spliced = Spliced::default();
    let mut depth = 0usize;
    while let Some(at) = text.find(['(', '*', '\\']) {
        let (start, rest) = text.split_at(at);
        let (kept, after) = match rest.as_bytes() {
            [b'(', b'*', ..] => (" ", &rest[2..]),
            [b'*', b')', ..] if depth > 0 => ("", &rest[2..]),
            [b'\\', b'\n', ..] => ("", rest[2..].trim_start_matches([' ', '\t'])),
            _ => rest.split_at(1),
        };
        if depth == 0 {
            spliced.push(start);
            spliced.push(kept);
        }
        depth = (depth + usize::from(rest.starts_with("(*")))
            .saturating_sub(usize::from(rest.starts_with("*)")));
        text = after;
    }
    // An open comment is kept, to be refused.
    spliced.push(if depth > 0 { "(*" } else { text });
    spliced
}

/// Refuses the two-dimensional display, in which exponents and fractions have lines of their own.
pub(super) fn check_one_dimensional(text: &str) -> Result<(), Fault> {
    let is_raised = |line: &&str| {
        line.bytes()
            .all(|b| b.is_ascii_digit() || b" -".contains(&b))
    };
    let cause = "this looks like a display with raised exponents; print it with InputForm";
    filled_lines(text)
        .find(is_raised)
        .map_or(Ok(()), |line| Err(Fault::new(line, cause)))
}

pub(super) fn word(input: &str) -> Parsed<'_, &str> {
    let rest = take_while(|c: char| c.is_alphanumeric() || c == '_');
    expect(
        input,
        "a name",
        recognize((satisfy(char::is_alphabetic), rest)),
    )
}

/// A word, with `\[Alpha]` as α.
fn letters(input: &str) -> Parsed<'_, String> {
    let (mut rest, mut letters) = (input.trim_start(), String::new());
    loop {
        let escaped = rest.strip_prefix("\\[").and_then(|rest| {
            let (name, letter) = GREEK.split_whitespace().zip('α'..='ω').find(|(name, _)| {
                rest.strip_prefix(name)
                    .is_some_and(|end| end.starts_with(']'))
            })?;
            Some((&rest[name.len() + 1..], letter))
        });
        let plain = rest.chars().next().filter(|&c| {
            c.is_alphabetic() || !letters.is_empty() && (c.is_ascii_digit() || c == '_')
        });
        match escaped.or_else(|| plain.map(|c| (&rest[c.len_utf8()..], c))) {
            Some((after, letter)) => {
                letters.push(letter);
                rest = after;
            }
            None if letters.is_empty() => return Err(Fault::expected(rest, "a name")),
            None => return Ok((rest, letters)),
        }
    }
}

/// Whole numbers with commas between them, and the `]` after them.
fn indices(mut input: &str) -> Parsed<'_, String> {
    let mut indices = Vec::new();
    loop {
        let (rest, index) = expect(input, "a whole number as an index", number::natural)?;
        indices.push(index.to_string());
        let Ok(rest) = symbol(rest, ",") else {
            return Ok((symbol(rest, "]")?, indices.join(",")));
        };
        input = rest;
    }
}

/// A variable: `x`, `x[1,2]`, or `Subscript[x, 1]`, which is spelled `x_1`.
pub(super) fn variable(input: &str) -> Parsed<'_, String> {
    let (rest, name) = letters(input)?;
    let bracket = rest.trim_start_matches([' ', '\t']).strip_prefix('[');
    if let Some(inside) = bracket.filter(|_| name == "Subscript") {
        let (rest, name) = letters(inside)?;
        let (rest, index) = indices(symbol(rest, ",")?)?;
        return Ok(match index.contains(',') {
            true => (rest, format!("{name}_({index})")),
            false => (rest, format!("{name}_{index}")),
        });
    }
    let is_function = bracket.is_some()
        && name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.contains(|c: char| c.is_ascii_lowercase());
    if is_function
        || OTHER_CONSTANTS
            .split_whitespace()
            .any(|other| other == name)
    {
        let known = match is_function {
            true => format!(" (the known functions are {})", FUNCTIONS.join(", ")),
            false => String::new(),
        };
        let cause = format!(
            "`{name}` is not understood{known}; save evaluated equations, and solutions after N[…], with Put"
        );
        return Err(Fault::new(input.trim_start(), cause));
    }
    match bracket {
        Some(inside) => indices(inside).map(|(rest, index)| (rest, format!("{name}[{index}]"))),
        None => Ok((rest, name)),
    }
}

/// An expression with each product written out.
#[derive(Default)]
pub(super) struct Respelled {
    pub(super) text: String,
    pub(super) variables: Vec<String>,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// Outside any bracket, where a line end closes it.
    Statement,
    List,
    /// After an arrow, where `1e-5` cannot be a sum.
    Rule,
}

/// Reads the longest expression.
pub(super) fn expression(mut input: &str, place: Place) -> Parsed<'_, Respelled> {
    let mut out = Respelled::default();
    let (mut closers, mut after_operand) = (Vec::new(), false);
    loop {
        let ends_at_line = place == Place::Statement && closers.is_empty() && after_operand;
        input = input.trim_start_matches(|c| c == ' ' || c == '\t' || c == '\n' && !ends_at_line);
        let next = input.chars().next().unwrap_or(';');
        let is_doubled = ["--", "++", "**", "//", "^^", "->"]
            .iter()
            .any(|s| input.starts_with(s));
        let is_name = next.is_alphabetic() || next == '\\' && any_of(input, &EQUALS).is_err();
        let is_number = number::literal(input, "").is_ok();
        if after_operand && (is_name || is_number || next == '(') {
            if is_number && out.text.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
                return Err(Fault::expected(input, "an operator before this number"));
            }
            out.text.push('*');
        }
        if is_number {
            (input, after_operand) = (decimal(input, place, &mut out.text)?, true);
        } else if is_name {
            let call = word(input)
                .ok()
                .filter(|(_, name)| FUNCTIONS.contains(name));
            if let Some((rest, name)) = call {
                let name = name.replace("Arc", "a").replace("CubeRoot", "cbrt");
                out.text += &format!("{}(", name.to_lowercase());
                closers.push(']');
                (input, after_operand) = (symbol(rest, "[")?, false);
                continue;
            }
            let (rest, name) = variable(input)?;
            match &*name {
                "I" | "ⅈ" => out.text.push('I'),
                "Pi" | "π" => out.text += "Pi",
                "E" | "ⅇ" => out.text += "exp(1)",
                _ => {
                    out.text += &name;
                    out.variables.push(name);
                }
            }
            (input, after_operand) = (rest, true);
        } else {
            after_operand = closers.pop_if(|closer| *closer == next).is_some();
            match next {
                _ if after_operand => out.text.push(')'),
                '(' => {
                    closers.push(')');
                    out.text.push('(');
                }
                '+' | '-' | '*' | '/' | '^' if !is_doubled => {
                    // `* *` is no power.
                    out.text += if out.text.ends_with('*') && next == '*' {
                        " "
                    } else {
                        ""
                    };
                    out.text.push(next);
                }
                ',' if closers.last() == Some(&']') => out.text.push(','),
                _ if !closers.is_empty() => {
                    return Err(Fault::expected(input, "a closing bracket"));
                }
                _ if out.text.is_empty() => return Err(Fault::expected(input, "an expression")),
                _ => return Ok((input, out)),
            }
            input = &input[1..];
        }
    }
}

/// Copies a number such as ``1.5`20.*^-3``, without its mark of precision.
fn decimal<'a>(input: &'a str, place: Place, out: &mut String) -> Result<&'a str, Fault> {
    let digits = |text: &'a str| text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let (mut rest, literal) = expect(input, "a number", |rest| number::literal(rest, "eE"))?;
    if literal.exponent.is_some() && place != Place::Rule {
        let cause = "in Mathematica this is a product with e; write 1*^-5 for a power of ten";
        return Err(Fault::new(input, cause));
    }
    *out += before(input, rest);
    if let Some(accuracy) = rest.strip_prefix("``") {
        rest = digits(accuracy.strip_prefix('-').unwrap_or(accuracy));
    } else if let Some(precision) = rest.strip_prefix('`') {
        rest = digits(precision);
    }
    if let Some(exponent) = rest.strip_prefix("*^") {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
        if rest.len() == unsigned.len() {
            return Err(Fault::expected(rest, "an exponent"));
        }
        *out += &format!("e{}", before(exponent, rest));
    }
    Ok(rest)
}
