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

fn flaw(line: &str, is_first: bool) -> Option<&'static str> {
    // What is between two quotes is a name.
    let unquoted = || line.split('"').step_by(2);
    let count = |sign: char| unquoted().flat_map(|part| part.matches(sign)).count();
    let end = line.trim_end().chars().next_back();
    if line.contains(char::is_control) {
        Some("holds a control character")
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
