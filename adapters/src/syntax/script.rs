//! Cuts Julia or Macaulay2 source into statements.

use super::before;

/// A language's comments.
pub(crate) struct Comments {
    pub(crate) line: &'static str,
    pub(crate) block: (&'static str, &'static str),
}

impl Comments {
    /// Skips blanks and comments, and line ends if `lines` is set.
    pub(crate) fn skip<'a>(&self, mut input: &'a str, lines: bool) -> &'a str {
        loop {
            input = input.trim_start_matches(|c| c == ' ' || c == '\t' || lines && c == '\n');
            let end = if let Some(inside) = input.strip_prefix(self.block.0) {
                inside
                    .find(self.block.1)
                    .map(|at| self.block.0.len() + at + self.block.1.len())
            } else if input.starts_with(self.line) {
                input.find('\n')
            } else {
                return input;
            };
            input = &input[end.unwrap_or(input.len())..];
        }
    }

    /// The statements. Each ends at a `;` or a line end, unless a bracket or an operator is open.
    pub(crate) fn statements<'a>(&self, mut text: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::from_fn(move || {
            text = self.skip(text, true);
            while let Some(rest) = text.strip_prefix(';') {
                text = self.skip(rest, true);
            }
            let statement = self.statement(text);
            text = &text[statement.len()..];
            (!statement.is_empty()).then_some(statement)
        })
    }

    fn statement<'a>(&self, text: &'a str) -> &'a str {
        let (mut rest, mut end) = (text, text);
        let (mut depth, mut last) = (0usize, ' ');
        loop {
            rest = self.skip(rest, depth > 0 || "+-*/^=,".contains(last));
            let mut chars = rest.chars();
            match chars.next() {
                None | Some('\n') => return before(text, end),
                Some(';') if depth == 0 => return before(text, end),
                Some('(' | '[' | '{') => depth += 1,
                Some(')' | ']' | '}') => depth = depth.saturating_sub(1),
                Some('"') => {
                    while let Some(c) = chars.next().filter(|&c| c != '"') {
                        if c == '\\' {
                            chars.next();
                        }
                    }
                }
                Some(_) => {}
            }
            last = rest.chars().next().unwrap_or(' ');
            (rest, end) = (chars.as_str(), chars.as_str());
        }
    }
}

/// Whether a statement holds an `=` that assigns, outside strings and, unless `nested`, brackets.
pub(crate) fn assigns(statement: &str, nested: bool) -> bool {
    let mut depth = 0usize;
    statement
        .split('"')
        .step_by(2)
        .map(str::as_bytes)
        .any(|code| {
            (0..code.len()).any(|i| {
                match code[i] {
                    b'(' | b'[' | b'{' => depth += 1,
                    b')' | b']' | b'}' => depth = depth.saturating_sub(1),
                    _ => {}
                }
                let compares = i > 0 && b"=<>!".contains(&code[i - 1])
                    || matches!(code.get(i + 1), Some(b'=' | b'>'));
                code[i] == b'=' && !compares && (nested || depth == 0)
            })
        })
}

/// The text from the comma or bracket that ends an argument.
pub(crate) fn after_argument(input: &str) -> &str {
    let mut depth = 0usize;
    let end = input.find(|c| {
        let ends = depth == 0 && matches!(c, ',' | ')' | ']' | '}');
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        ends
    });
    &input[end.unwrap_or(input.len())..]
}
