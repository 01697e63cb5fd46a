//! Names that are safe in each solver's language, and the way back from them.

use crate::{Error, Solver, System};
use std::collections::{HashMap, HashSet};

const SOLVERS: [Solver; 4] = [
    Solver::Bertini,
    Solver::Julia,
    Solver::Macaulay2,
    Solver::Phcpack,
];
const BERTINI_WORDS: &str = "I Pi sin cos tan exp pow END INPUT CONFIG variable variable_group \
    hom_variable_group function constant parameter pathvariable random random_real definedSubfunction";
const JULIA_WORDS: &str = "F im pi big System Expression solve solutions result certify show open io \
    write_solutions write_parameters nothing missing abstract baremodule begin break catch const \
    continue do else elseif end export false finally for function global if import in isa let local \
    macro module mutable primitive public quote return struct true try type using where while";
const MACAULAY2_WORDS: &str = "F R atan2 expm1 utf8 Macaulay2 HOM4PS2 Hom4PS2";

fn is_listed(words: &str, name: &str) -> bool {
    words.split_whitespace().any(|word| word == name)
}

/// The name in ASCII letters, digits and `_`, starting with a letter: `x₁₋₂` becomes `x_1_2`.
fn ascii(name: &str) -> String {
    let mut plain = String::new();
    let mut in_subscript = false;
    for c in name.chars() {
        let subscript = ('₀'..='₉').contains(&c);
        if subscript && !in_subscript && !plain.ends_with('_') {
            plain.push('_');
        }
        in_subscript = subscript;
        match c {
            _ if subscript => plain.extend(char::from_digit(c as u32 - '₀' as u32, 10)),
            _ if c.is_ascii_alphanumeric() => plain.push(c),
            '\'' | '′' => plain.push('p'),
            '-' => plain.push('m'),
            ')' | ']' | '}' => {}
            _ if c.is_alphanumeric() => plain.push_str(&format!("u{:x}", c as u32)),
            _ if plain.ends_with('_') => {}
            _ => plain.push('_'),
        }
    }
    if !plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
        plain.insert(0, 'v');
    }
    plain
}

/// The letter of a Macaulay2 indexed variable, such as `x_1` or `z_(1,2)`.
fn indexed_letter(name: &str) -> Option<&str> {
    let (letter, index) = name.split_once('_')?;
    let is_number = |text: &str| text.parse::<u32>().is_ok_and(|n| n.to_string() == text);
    let tuple = index
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let valid =
        is_number(index) || tuple.is_some_and(|t| t.contains(',') && t.split(',').all(is_number));
    let single = matches!(letter.as_bytes(), [c] if c.is_ascii_alphabetic());
    (valid && single && !is_listed(MACAULAY2_WORDS, letter)).then_some(letter)
}

fn candidate(solver: Solver, name: &str, all: &HashSet<&str>) -> String {
    let avoiding = |words, name: String| {
        if is_listed(words, &name) {
            name + "0"
        } else {
            name
        }
    };
    match solver {
        Solver::Bertini => {
            // These words frame the input, so they are kept out of names altogether.
            let name = ["END", "INPUT", "CONFIG"]
                .iter()
                .fold(ascii(name), |name, word| {
                    name.replace(word, &word.to_lowercase())
                });
            avoiding(BERTINI_WORDS, name)
        }
        Solver::Julia => {
            let is_letter = |c: char| c.is_ascii_alphabetic() || matches!(c, 'α'..='ο' | 'ρ'..='ω');
            let is_part = |c: char| is_letter(c) || matches!(c, '0'..='9' | '_' | '₀'..='₉' | '₋');
            let valid = name.starts_with(is_letter) && name.chars().all(is_part);
            avoiding(
                JULIA_WORDS,
                if valid { name.to_owned() } else { ascii(name) },
            )
        }
        Solver::Macaulay2 => {
            let plain = ascii(name);
            let free =
                |name: &&str| indexed_letter(name).is_some_and(|letter| !all.contains(letter));
            if let Some(indexed) = [name, &plain].into_iter().find(free) {
                return indexed.to_owned();
            }
            // Macaulay2 protects thousands of words, but hardly any that end in a digit.
            let mut plain = plain.replace('_', "u");
            if plain.len() > 1 && !plain.ends_with(|c: char| c.is_ascii_digit()) {
                plain.push('0');
            }
            avoiding(MACAULAY2_WORDS, plain)
        }
        // PHCpack takes a leading e for the exponent of a number.
        Solver::Phcpack => match ascii(name) {
            name if name.starts_with(['e', 'E']) => format!("v{name}"),
            name => avoiding("i I", name),
        },
        Solver::Plain => {
            let dialect = &super::plain::DIALECT;
            let built_in = [dialect.imaginary_units, dialect.pi, dialect.functions];
            let bare = !name.starts_with('"') && matches!(super::plain::name(name), Ok(("", _)));
            if bare && !built_in.iter().any(|words| words.contains(&name)) {
                return name.to_owned();
            }
            let escaped = name.encode_utf16().map(|unit| match u8::try_from(unit) {
                Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
                _ => format!("\\u{unit:04x}"),
            });
            format!("\"{}\"", escaped.collect::<String>())
        }
    }
}

/// Distinct safe names, in order. Each depends on the set of names, and not on their order.
pub(crate) fn safe(solver: Solver, names: &[String]) -> Vec<String> {
    let all: HashSet<&str> = names.iter().map(String::as_str).collect();
    let mut safe: Vec<_> = names
        .iter()
        .map(|name| candidate(solver, name, &all))
        .collect();
    let mut order: Vec<_> = (0..names.len()).collect();
    order.sort_by_key(|&i| (safe[i] != names[i], &names[i]));
    let (mut taken, mut fresh) = (HashSet::new(), 0);
    for i in order {
        while !taken.insert(safe[i].clone()) {
            fresh += 1;
            safe[i] = format!("v{fresh}");
        }
    }
    safe
}

/// Every spelling that a solver gives the names, and then their own, each with its name's position.
pub(crate) fn spelled(names: &[String]) -> impl Iterator<Item = (String, usize)> {
    let lists = SOLVERS.into_iter().map(|solver| safe(solver, names));
    let lists = lists.chain([names.to_vec()]);
    lists.flat_map(|list| list.into_iter().zip(0..))
}

fn positions(wanted: &[String], given: &[String]) -> Option<Vec<usize>> {
    let mut unused: HashMap<_, _> = given.iter().zip(0..).collect();
    let order: Option<Vec<_>> = wanted.iter().map(|name| unused.remove(name)).collect();
    order.filter(|order| order.len() == given.len())
}

/// For each wanted name, its position among the given ones, which a solver may have respelled.
pub(crate) fn matching(wanted: &[String], given: &[String]) -> Result<Vec<usize>, Error> {
    let respelled = |solver| positions(&safe(solver, wanted), &safe(solver, given));
    let order = positions(wanted, given).or_else(|| SOLVERS.into_iter().find_map(respelled));
    order.ok_or_else(|| {
        let only = |these: &[String], those: &[String], remark: &str| {
            let those: HashSet<_> = those.iter().collect();
            let names: Vec<_> = these.iter().filter(|name| !those.contains(name)).collect();
            (!names.is_empty()).then(|| format!("{remark} {}", crate::list(&names)))
        };
        let parts = [
            only(wanted, given, "it lacks"),
            only(given, wanted, "it has"),
        ];
        let mut parts: Vec<_> = parts.into_iter().flatten().collect();
        if parts.is_empty() {
            parts.push("a name is repeated".to_owned());
        }
        Error::new(format!(
            "the variables differ from those expected: {}",
            parts.join(", and ")
        ))
    })
}

impl System {
    /// The same system with its variables in the order of `names`.
    ///
    /// Names that [`System::to_text`] had to change for a solver still match their originals.
    ///
    /// # Errors
    /// If the variables are not the same; the message names those that differ.
    pub fn with_variables(&self, names: &[String]) -> Result<Self, Error> {
        Ok(self.permuted(names, &matching(names, self.variables())?))
    }
}
