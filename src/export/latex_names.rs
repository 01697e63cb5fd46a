//! The names of variables, as LaTeX that needs no package.

use polycert_adapters::wording::printable;
use std::collections::HashSet;

/// The Greek letters that have a command, and their names in the same order.
const GREEK: &str = "αβγδϵζηθικλμνξπρστυϕχψωΓΔΘΛΞΠΣΥΦΨΩεφ";
const GREEK_NAMES: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu \
    xi pi rho sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi \
    Psi Omega varepsilon varphi";

/// The names as mathematics, unless two would then look alike. Others are as typed.
pub fn headings(names: &[String]) -> Vec<String> {
    let heading = |name: &String| symbol(name).unwrap_or_else(|| verbatim(name));
    let headings = Vec::from_iter(names.iter().map(heading));
    match HashSet::<&String>::from_iter(&headings).len() == names.len() {
        true => headings,
        false => names.iter().map(|name| verbatim(name)).collect(),
    }
}

fn greek(is_it: impl Fn(char, &str) -> bool) -> Option<String> {
    let mut letters = GREEK.chars().zip(GREEK_NAMES.split(' '));
    let (_, name) = letters.find(|&(letter, name)| is_it(letter, name))?;
    Some(format!("\\{name}"))
}

/// The digit that a subscript such as `₁` shows.
fn lowered(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub('₀'.into())?, 10)
}

/// `x`, `mass`, `λ` or `theta`, perhaps with an index and primes: `x1`, `k_on`, `z_(1,2)`, `a[1]`,
/// `x₁₋₂`, `w'`.
fn symbol(name: &str) -> Option<String> {
    let (name, primes) = name.split_at(name.trim_end_matches('\'').len());
    let end = name.find(|c: char| !c.is_alphabetic());
    let (stem, index) = name.split_at(end.unwrap_or(name.len()));
    let stem = word(stem)?;
    if index.is_empty() {
        return Some(format!("${stem}{primes}$"));
    }
    let index = index.strip_prefix('_').unwrap_or(index);
    let inside = |[open, close]: [char; 2]| index.strip_prefix(open)?.strip_suffix(close);
    let brackets = [['(', ')'], ['{', '}'], ['[', ']']];
    let index = brackets.into_iter().find_map(inside).unwrap_or(index);
    let index = String::from_iter(index.chars().map(|c| lowered(c).unwrap_or(c)));
    let part = |part: &str| match part.bytes().all(|byte| byte.is_ascii_digit()) {
        true => (!part.is_empty()).then(|| part.to_owned()),
        false => word(part),
    };
    let parts: Option<Vec<_>> = index.split([',', '_', '₋']).map(part).collect();
    Some(format!("${stem}_{{{}}}{primes}$", parts?.join(",")))
}

fn word(text: &str) -> Option<String> {
    let is_latin = text.bytes().all(|byte| byte.is_ascii_alphabetic());
    let letter = greek(|letter, name| text == name || text.chars().eq([letter]));
    letter.or_else(|| match text.len() {
        1 if is_latin => Some(text.into()),
        2.. if is_latin => Some(format!("\\mathit{{{text}}}")),
        _ => None,
    })
}

/// A character that LaTeX's own fonts lack is given by its code.
fn verbatim(name: &str) -> String {
    let escaped = |c: char| match (c, greek(|letter, _| letter == c), lowered(c)) {
        (_, Some(command), _) => format!("${command}$"),
        (_, _, Some(digit)) => format!("$_{digit}$"),
        (' ', ..) => "\\ ".into(),
        // After `!` or `?` it would make a ligature.
        ('`', ..) => "{}`".into(),
        _ if "\\{}$&#^_%~".contains(c) => format!("\\symbol{{{}}}", u32::from(c)),
        _ if c.is_ascii() => c.into(),
        _ => format!("<U+{:04X}>", u32::from(c)),
    };
    let text = String::from_iter(printable(name).chars().map(escaped));
    format!("\\texttt{{{text}}}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_mathematics_or_text_and_never_alike() {
        assert_eq!(GREEK.chars().count(), GREEK_NAMES.split(' ').count());
        for (names, expected) in [
            ("x x1 mass", r"$x$ $x_{1}$ $\mathit{mass}$"),
            ("ω theta_2 Ω₁₋₁₂", r"$\omega$ $\theta_{2}$ $\Omega_{1,12}$"),
            ("z_(1,2) a[3] w_1'", "$z_{1,2}$ $a_{3}$ $w_{1}'$"),
            ("k_on x_", r"$k_{\mathit{on}}$ \texttt{x\symbol{95}}"),
            ("名 Δt", r"\texttt{<U+540D>} \texttt{$\Delta$t}"),
            ("x1 x₁", r"\texttt{x1} \texttt{x$_1$}"),
        ] {
            let names = Vec::from_iter(names.split(' ').map(String::from));
            assert_eq!(headings(&names).join(" "), expected);
        }
    }
}
