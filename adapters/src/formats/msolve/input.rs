//! A line of variables, the characteristic, then polynomials with commas between them.

use crate::Contents;
use crate::syntax::dialect::Dialect;
use crate::syntax::expression::unexpected;
use crate::syntax::number::is_count;
use crate::syntax::program::{Program, Value};
use crate::syntax::{At, Fault, Token, before, filled_lines, onward, plain};
use nom::Parser;
use nom::bytes::complete::take_while;
use nom::combinator::recognize;
use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

const DIALECT: Dialect = Dialect {
    name: |input| name.map(Cow::Borrowed).parse(input),
    space: |input, _| input.trim_start(),
    exponent_marks: "eE",
    imaginary_units: &[],
    pi: &[],
    functions: &[],
    advice: "; it is not in the first line",
    ..plain::DIALECT
};

/// The interface to Maple writes names such as `_xx[1]`.
fn name(input: &str) -> Token<'_> {
    recognize((take_while(|c| c == '_'), plain::name)).parse(input)
}

fn is_name(text: &str) -> bool {
    matches!(name(text), Ok(("", _)))
}

struct Parts<'a> {
    variables: &'a str,
    characteristic: &'a str,
    polynomials: &'a str,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let lines = filled_lines(text).take(20);
        let mut neighbours = lines.clone().zip(lines.skip(1));
        let (variables, characteristic) = neighbours.find(|(_, second)| is_count(second))?;
        let parts = Self {
            variables,
            characteristic,
            polynomials: onward(text, characteristic)[characteristic.len()..].trim_start(),
        };
        parts.names().all(is_name).then_some(parts)
    }

    fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.variables.split(',').map(str::trim)
    }
}

pub(super) fn detect(head: &str) -> bool {
    Parts::of(head).is_some_and(|parts| {
        let names: HashSet<_> = parts.names().collect();
        let first = parts.polynomials.lines().next().unwrap_or_default();
        let mut words = first.split(|c: char| c.is_whitespace() || "+-*/^(),;".contains(c));
        // PHCpack's count may stand below a title, and its polynomials end with `;`.
        words.any(|word| names.contains(word))
            && (parts.characteristic == "0" || !parts.polynomials.contains(';'))
    })
}

pub(super) fn read(text: &str) -> Result<Contents, Fault> {
    let cause = "expected a line of variables, then a line with the characteristic 0";
    let parts = Parts::of(text).ok_or_else(|| Fault::general(cause))?;
    if parts.characteristic != "0" {
        let cause = "this system is over a finite field; only characteristic 0 can be certified";
        return Err(Fault::new(parts.characteristic, cause));
    }
    let mut program = Program::default();
    program.builder.is_for_polynomials = true;
    for name in parts.names() {
        let node = program.builder.variable(name);
        program.define(name, Value::Node(node))?;
    }
    let (mut rest, mut misread) = (parts.polynomials, None);
    for number in 1.. {
        let (after, value) = DIALECT.expression(rest, &mut program)?;
        program.equation(value).at(rest)?;
        misread = misread.or_else(|| (!is_expanded(before(rest, after))).then_some(number));
        rest = match after.strip_prefix(',') {
            Some(next) => next.trim_start(),
            None if after.is_empty() => after,
            None => return Err(unexpected(after)),
        };
        if rest.is_empty() {
            break;
        }
    }
    let mut contents = Contents::as_written(program.finish()?);
    contents.warnings.extend(misread.map(|number| {
        format!(
            "the system is read as written, but msolve 0.10 misreads polynomial {number}, so it may \
             have solved another; expand it into terms such as 2/3*x^2*y, with each monomial once"
        )
    }));
    Ok(contents)
}

/// Whether a valid polynomial is a sum of distinct monomials, each after at most one fraction.
fn is_expanded(polynomial: &str) -> bool {
    let compact: String = polynomial.split_whitespace().collect();
    let mut monomials = HashSet::new();
    let mut terms = compact
        .strip_prefix('-')
        .unwrap_or(&compact)
        .split(['+', '-']);
    terms.all(|term| {
        let mut factors = term.split('*').peekable();
        factors.next_if(|first| first.splitn(2, '/').all(is_count));
        let mut powers = BTreeMap::new();
        let is_monomial = factors.all(|factor| {
            let (name, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
            is_name(name) && is_count(exponent) && powers.insert(name, exponent).is_none()
        });
        powers.retain(|_, exponent| *exponent != "0");
        is_monomial && monomials.insert(powers)
    })
}
