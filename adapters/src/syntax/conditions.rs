//! Reads conditions: words, and expressions of the plain format joined by comparisons, with `and`
//! between them. A name means what it does in the system, and is built in only if that has none such.

use super::dialect::Dialect;
use super::plain::{DIALECT, is_built_in, name, unquoted};
use super::program::{Program, Value};
use super::{At, Fault, number, onward};
use crate::model::{Conditions, NodeId, Operation, Relation};
use crate::wording::is_unprintable;
use crate::{Error, System};
use std::collections::HashSet;
use std::sync::Arc;

const CONDITION: Dialect = Dialect {
    advice: "; it is not a variable of the system, nor one of its parameters or definitions",
    ..DIALECT
};

/// Each sign, its relation, and whether that is of the right side less the left.
const SIGNS: [(&str, Relation, bool); 8] = [
    ("!=", Relation::NonZero, false),
    ("≠", Relation::NonZero, false),
    (">=", Relation::NonNegative, false),
    ("≥", Relation::NonNegative, false),
    ("<=", Relation::NonNegative, true),
    ("≤", Relation::NonNegative, true),
    (">", Relation::Positive, false),
    ("<", Relation::Positive, true),
];

impl Conditions {
    /// Reads conditions on the solutions of f.
    ///
    /// # Errors
    /// It points at a syntax error, or at a name that has no one value.
    pub fn parse(texts: &[String], f: &System) -> Result<Self, Error> {
        let texts = Vec::from_iter(texts.iter().flat_map(|text| clauses(text)));
        let mut conditions = Self {
            texts: texts.iter().map(|&text| text.into()).collect(),
            names: names(&texts),
            ..Self::default()
        };
        if texts.is_empty() {
            return Ok(conditions);
        }
        let mut program = Program::default();
        let variables = bind(&texts, &conditions.names, f, &mut program)?;
        for text in texts {
            let Some(each) = word(text) else {
                let chain = chain(text, &mut program).map_err(|fault| fault.point_in(text))?;
                conditions.relations.extend(chain);
                continue;
            };
            conditions.real |= each.is_none();
            for (relation, &node) in each.into_iter().cycle().zip(&variables) {
                program.builder.equation(node);
                conditions.relations.push(relation);
            }
        }
        if !conditions.relations.is_empty() {
            conditions.expressions = Arc::new(program.builder.finish()?.without_idle_parameters());
        }
        let is_ordered = |j: &usize| conditions.relations[*j] != Relation::NonZero;
        let ordered = Vec::from_iter((0..conditions.relations.len()).filter(is_ordered));
        if !conditions.some(&ordered).is_written_real() {
            return Err(Error::new(
                "conditions with < or > cannot hold complex numbers",
            ));
        }
        // An answer is "for every choice" just when f is uncertain.
        if conditions.expressions.is_uncertain() && !f.is_uncertain() {
            return Err(Error::new(
                "a condition can use an uncertain value only if the equations have one too; write its bound as a number",
            ));
        }
        conditions.real |= !ordered.is_empty();
        Ok(conditions)
    }

    /// The same conditions, with quotes around each name of f that is spelt like a built-in one, as
    /// the text of f has them. No reader can then take one for the other.
    pub fn quoted(texts: &[String], f: &System) -> Vec<String> {
        let own: HashSet<&str> = f.own_names().filter(|name| is_built_in(name)).collect();
        let quote = |text: &String| {
            let (mut spelt, mut rest) = (String::new(), text.as_str());
            for word in words(text).filter(|word| own.contains(word) && !is_call(text, word)) {
                let from = onward(text, word);
                spelt += &format!("{}\"{word}\"", &rest[..rest.len() - from.len()]);
                rest = &from[word.len()..];
            }
            spelt + rest
        };
        texts.iter().map(quote).collect()
    }
}

/// Gives a system the conditions of its source, each with its place there, if they can be read.
pub(crate) fn attach(system: &mut System, conditions: Vec<(&str, String)>) -> Result<(), Fault> {
    let (places, texts): (Vec<_>, Vec<_>) = conditions.into_iter().unzip();
    let parse = |last: usize| Conditions::parse(&texts[..=last], system);
    match Conditions::parse(&texts, system) {
        Ok(conditions) => system.conditions = conditions.texts,
        Err(error) => {
            let first = Vec::from_iter(0..texts.len() - 1).partition_point(|&k| parse(k).is_ok());
            let error = parse(first).err().unwrap_or(error);
            return Err(Fault::new(places[first], error.cause()));
        }
    }
    Ok(())
}

/// If the condition is one word: the relation, if any, that it asks of each unknown.
fn word(text: &str) -> Option<Option<Relation>> {
    match text {
        "real" => Some(None),
        "positive" => Some(Some(Relation::Positive)),
        "nonzero" => Some(Some(Relation::NonZero)),
        _ => None,
    }
}

/// The names in a text. If it parses they are those that the parser meets, since both read the same
/// two kinds of token, and no other token holds a letter, a digit or a quote.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            let first = text.chars().next()?;
            if let Ok((rest, word)) = name(text) {
                text = rest;
                return Some(word);
            }
            text = match number::literal(text, DIALECT.exponent_marks) {
                Ok((rest, _)) if first.is_ascii_digit() || first == '.' => rest,
                _ => &text[first.len_utf8()..],
            };
        }
    })
}

/// Whether a word of the text is a function that is called.
fn is_call(text: &str, word: &str) -> bool {
    let after = &onward(text, word)[word.len()..];
    DIALECT.functions.contains(&word) && after.trim_start().starts_with('(')
}

/// The parts between each `and`. Where an operand is due, that is a name like any other.
fn clauses(text: &str) -> Vec<&str> {
    let (mut clauses, mut rest) = (Vec::new(), text);
    for word in words(text).filter(|&word| word == "and") {
        let from = onward(text, word);
        let before = rest[..rest.len() - from.len()].trim_end();
        if before.ends_with(|c| !"+-*/^(<>=≤≥≠".contains(c)) {
            clauses.push(before.trim_start());
            rest = &from[word.len()..];
        }
    }
    clauses.push(rest.trim());
    clauses
}

/// Each comparison, with each of its names.
fn uses<'a>(clauses: &[&'a str]) -> impl Iterator<Item = (&'a str, &'a str)> {
    let comparisons = clauses.iter().filter(|text| word(text).is_none());
    comparisons.flat_map(|&text| words(text).map(move |word| (text, word)))
}

/// The names whose values some conditions need, without quotes, once each.
pub(crate) fn names(texts: &[impl AsRef<str>]) -> Vec<String> {
    let clauses = Vec::from_iter(texts.iter().flat_map(|text| clauses(text.as_ref())));
    let values = uses(&clauses).filter(|(text, word)| !is_call(text, word));
    let (names, mut seen) = (values.map(|(_, word)| unquoted(word)), HashSet::new());
    names.filter(|name| seen.insert(name.clone())).collect()
}

/// Gives each name of the clauses the meaning that it has in f. Returns the nodes of the unknowns.
fn bind(
    clauses: &[&str],
    names: &[String],
    f: &System,
    program: &mut Program,
) -> Result<Vec<NodeId>, Error> {
    let called = uses(clauses).filter(|(text, word)| is_call(text, word));
    let wanted = Vec::from_iter(names.iter().cloned().chain(called.map(|(_, w)| w.into())));
    let (variables, meanings) = f.meanings(&wanted, &mut program.builder);
    for (text, word) in uses(clauses) {
        let cause = match meanings.get(unquoted(word).as_str()) {
            None => continue,
            Some(None) => format!(
                "the system's file has a `{word}` of its own, whose value a condition cannot use; write out what you mean"
            ),
            Some(Some(_)) if f.uses_built_in(word) => format!(
                "the system has both the constant {word} and a name \"{word}\"; write the name in quotes, or the constant in another spelling"
            ),
            Some(&Some(node)) => {
                program.bind(word, Value::Node(node))?;
                continue;
            }
        };
        return Err(Fault::new(word, cause).point_in(text));
    }
    Ok(variables)
}

/// Adds an equation for each comparison of a chain.
fn chain(text: &str, program: &mut Program) -> Result<Vec<Relation>, Fault> {
    if let Some(at) = text.find(|c| c == '#' || is_unprintable(c)) {
        return Err(Fault::new(
            &text[at..],
            "a condition is one line, with no comment",
        ));
    }
    let side = |input, program: &mut Program| {
        let (rest, value) = CONDITION.expression(input, program)?;
        let is_zero = input[..input.len() - rest.len()].trim() == "0";
        Ok::<_, Fault>((rest.trim_start(), value, is_zero))
    };
    let (mut rest, mut left, mut left_is_zero) = side(text, program)?;
    let mut relations: Vec<Relation> = Vec::new();
    while relations.is_empty() || !rest.is_empty() {
        let Some(&(sign, relation, reversed)) = SIGNS.iter().find(|sign| rest.starts_with(sign.0))
        else {
            return Err(match rest.starts_with('=') {
                true => Fault::new(
                    rest,
                    "an equation belongs in the system; a condition has !=, <, <=, > or >=",
                ),
                false => Fault::expected(rest, "!=, <, <=, > or >="),
            });
        };
        if !relations.is_empty() && [relations[0], relation].contains(&Relation::NonZero) {
            return Err(Fault::new(
                rest,
                "`!=` cannot be part of a chain; give it as a condition of its own",
            ));
        }
        let (after, right, is_zero) = side(rest[sign.len()..].trim_start(), program)?;
        let (above, below, below_is_zero) = match reversed {
            true => (right.clone(), left, left_is_zero),
            false => (left, right.clone(), is_zero),
        };
        let difference = match below_is_zero {
            true => above,
            false => program
                .combine(Operation::Subtract, above, below)
                .at(rest)?,
        };
        program.equation(difference).at(rest)?;
        relations.push(relation);
        (rest, left, left_is_zero) = (after, right, is_zero);
    }
    Ok(relations)
}
