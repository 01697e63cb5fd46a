//! The part of the plain format that a certificate may use: each line is one whole item, so a
//! person or another checker who reads line by line sees the system that is checked.

use super::{Checked, Fault};

pub fn check(lines: &[String]) -> Checked {
    if !lines.first().is_some_and(|l| l.starts_with("variables:")) {
        let rule = "the first line must be `variables: …`";
        return Err(Fault::Unreadable(rule.into()));
    }
    for (index, line) in lines.iter().enumerate() {
        if let Some(flaw) = flaw(line, index == 0) {
            return Err(Fault::Unreadable(format!("line {} {flaw}", index + 1)));
        }
    }
    Ok(())
}

/// A condition is one line too.
pub fn check_condition(text: &str) -> Checked {
    match text.contains(|c: char| c.is_control() || is_unseen(c)) {
        true => Err(Fault::Unreadable(
            "it holds a character that cannot be seen".into(),
        )),
        false => Ok(()),
    }
}

fn flaw(line: &str, is_first: bool) -> Option<&'static str> {
    // What is between two quotes is a name.
    let unquoted = || line.split('"').step_by(2);
    let count = |sign: char| unquoted().flat_map(|part| part.matches(sign)).count();
    let end = line.trim_end().chars().next_back();
    let is_plain = |c: char| c.is_ascii() || c.is_alphanumeric() || "₋′".contains(c);
    if line.contains(char::is_control) {
        Some("holds a control character")
    } else if line.contains(is_unseen) {
        Some("holds a character that is invisible, or that breaks or reorders the line")
    } else if !unquoted().all(|part| part.chars().all(is_plain)) {
        Some("holds a sign that is not ASCII")
    } else if count('#') > 0 {
        Some("holds a comment")
    } else if count(':') > 0 && !is_first && !line.starts_with("group:") {
        Some("is a declaration other than `group: …`")
    } else if count('(') != count(')') || end.is_none_or(|end| "+-*/^=".contains(end)) {
        Some("is not whole: it is empty, or leaves a bracket or an operator open")
    } else {
        None
    }
}

/// Rust escapes all separators but the space, and all formatting and unassigned characters. After a
/// letter it leaves accents alone. The Hangul fillers are letters with no shape.
fn is_unseen(c: char) -> bool {
    let is_filler = matches!(c, '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}');
    is_filler || (!c.is_ascii() && format!("a{c}").escape_debug().count() > 2)
}
