//! Complex numbers as they are printed: `1.5 - 2.0im`, `-1+2*ii`, `(1+2j)`, `toCC(1,2)`, balls.

use super::number::{real, unsigned};
use super::{Fault, Parsed, Token, before, symbol};
use crate::Real;
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of, satisfy, space0, space1};
use nom::combinator::{not, opt, recognize};
use nom::sequence::{delimited, preceded, terminated};
use num_complex::Complex;

pub(crate) fn zero() -> Real {
    Real::decimal(0, 0)
}

fn unit(input: &str) -> Token<'_> {
    let spelling = alt((tag("im"), tag("ii"), recognize(one_of("iIj"))));
    terminated(spelling, not(satisfy(char::is_alphanumeric))).parse(input)
}

/// What follows a unit that stands apart from its number, as in `2 i` and `2 * I`.
pub(crate) fn spaced_unit(input: &str) -> Option<&str> {
    let rest = input.trim_start_matches(' ');
    let rest = rest.strip_prefix('*').unwrap_or(rest);
    Some(unit(rest.trim_start_matches(' ')).ok()?.0)
}

fn plus_minus(input: &str) -> Token<'_> {
    preceded(space0, alt((tag("+/-"), tag("±")))).parse(input)
}

/// `[m +/- r]`, `[+/- r]` or `(m ± r)`.
fn ball(input: &str) -> Option<(&str, Real)> {
    let inside = input.strip_prefix(['[', '('])?;
    let (rest, midpoint) = match plus_minus(inside) {
        Ok(_) => (inside, zero()),
        Err(_) => real(inside).ok()?,
    };
    let (rest, radius) = real(plus_minus(rest).ok()?.0.trim_start()).ok()?;
    Some((rest.strip_prefix([']', ')'])?, Real::ball(midpoint, radius)))
}

/// An unsigned term, and whether it is imaginary.
fn term(input: &str) -> Parsed<'_, (Real, bool)> {
    if let Ok((rest, _)) = unit(input) {
        return Ok((rest, (Real::decimal(1, 0), true)));
    }
    let (rest, size) = match input.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        true => real(input)?,
        false => ball(input).map_or_else(|| unsigned(input), Ok)?,
    };
    Ok(match preceded(opt(char('*')), unit).parse(rest) {
        Ok((rest, _)) => (rest, (size, true)),
        Err(_) => (rest, (size, false)),
    })
}

/// A real term, an imaginary one, or both. `1 -2im` is two numbers, as in a row of a matrix.
pub(crate) fn sum(input: &str) -> Parsed<'_, Complex<Real>> {
    let signed = |negative: bool, size: Real| if negative { -size } else { size };
    let (rest, (size, imaginary)) = term(input.strip_prefix(['-', '+']).unwrap_or(input))?;
    let first = signed(input.starts_with('-'), size);
    if imaginary {
        return Ok((rest, Complex::new(zero(), first)));
    }
    let operator: Token<char> =
        alt((one_of("+-"), delimited(space1, one_of("+-"), space1))).parse(rest);
    if let Ok((after, sign)) = operator {
        let negative = (sign == '-') != after.starts_with('-');
        return match term(after.strip_prefix('-').unwrap_or(after))? {
            (after, (size, true)) => Ok((after, Complex::new(first, signed(negative, size)))),
            (after, (size, false)) => match spaced_unit(after) {
                Some(after) => Ok((after, Complex::new(first, signed(negative, size)))),
                None => Err(Fault::expected(after, "the imaginary unit")),
            },
        };
    }
    // NumPy pads the real part, as in `0.   +3.j`, and always writes a point.
    let padded = rest.trim_start_matches(' ');
    if let Some(unsigned) = padded.strip_prefix(['+', '-'])
        && let Ok((after, (size, true))) = term(unsigned)
        && let written = before(unsigned, after)
        && written.ends_with('j')
        && (written.contains('.') || written.starts_with(['n', 'i']))
    {
        let second = signed(padded.starts_with('-'), size);
        return Ok((after, Complex::new(first, second)));
    }
    Ok((rest, Complex::new(first, zero())))
}

/// Whether a complex number starts here, rather than a list or a word.
pub(crate) fn starts(input: &str) -> bool {
    let is_word_end = |(rest, _): (&str, Real)| !rest.starts_with(char::is_alphanumeric);
    input.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | '-' | '+'))
        || input.starts_with("toCC")
        || unit(input).is_ok()
        || ball(input).is_some()
        || unsigned(input).is_ok_and(is_word_end)
}

/// Any printed complex number.
pub(crate) fn complex(input: &str) -> Parsed<'_, Complex<Real>> {
    if let Some(arguments) = input.strip_prefix("toCC") {
        return to_cc(arguments);
    }
    let mut types = ["np.float64", "np.complex128"].into_iter();
    let input = (types.find_map(|name| input.strip_prefix(name))).unwrap_or(input);
    match input.strip_prefix('(').filter(|_| ball(input).is_none()) {
        Some(inside) => sum(inside).and_then(|(rest, z)| Ok((symbol(rest, ")")?, z))),
        None => sum(input),
    }
}

/// The arguments of Macaulay2's `toCC(re)`, `toCC(re,im)` or `toCC(bits,re,im)`.
fn to_cc(input: &str) -> Parsed<'_, Complex<Real>> {
    let inside = symbol(input, "(")?.trim_start();
    let (mut rest, first) = real(inside)?;
    // As in Macaulay2, an integer before a decimal is a precision: `toCC(100, 1.5)` is 1.5.
    if !before(inside, rest).contains(|c: char| !c.is_ascii_digit())
        && let Some(second) = rest.trim_start().strip_prefix(',').map(str::trim_start)
        && let (after, value) = real(second)?
        && before(second, after).contains('.')
        && let Ok(after) = symbol(after, ")")
    {
        return Ok((after, Complex::new(value, zero())));
    }
    let mut z = Complex::new(first, zero());
    for is_third in [false, true] {
        if let Some(next) = rest.trim_start().strip_prefix(',') {
            let (after, part) = real(next.trim_start())?;
            (rest, z) = (
                after,
                Complex::new(if is_third { z.im } else { z.re }, part),
            );
        }
    }
    Ok((symbol(rest, ")")?, z))
}
