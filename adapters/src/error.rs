//! Why a file could not be read, and where.

use crate::wording::{count, message, printable};
use std::fmt;
use std::path::{Path, PathBuf};

/// Characters of a line that are shown on each side of a fault.
const CONTEXT: usize = 40;

/// Why input was refused. It displays as `file:line:column: cause`, then the line in question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A system, a list of points or a certificate is refused; or no other kind applies.
    #[default]
    Input,
    /// An option has a bad value, or does not suit the input.
    Options,
    /// A file cannot be read or written.
    Io,
    /// The work was cancelled.
    Cancelled,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: String,
    file: Option<PathBuf>,
    line: Option<usize>,
    column: Option<usize>,
    /// The text before the fault, and from it on.
    snippet: Option<(String, String)>,
    incomplete: bool,
}

impl Error {
    /// An error that concerns no particular file.
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            cause: message.into(),
            ..Details::default()
        }))
    }

    /// An error that concerns a whole file or folder.
    pub fn in_file(path: impl AsRef<Path>, message: impl Into<String>) -> Self {
        Self::new(message).or_in(path.as_ref())
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The same error, of another kind.
    #[doc(hidden)]
    #[must_use]
    pub fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Marks the input as half-written; see [`Error::is_incomplete`].
    #[must_use]
    pub fn incomplete(mut self) -> Self {
        self.0.incomplete = true;
        self
    }

    /// Whether the file or run looks half-written, so that reading it later may succeed.
    pub fn is_incomplete(&self) -> bool {
        self.0.incomplete
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file or folder at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The column at fault, in characters counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// Names the file, unless one is named already.
    #[doc(hidden)]
    #[must_use]
    pub fn or_in(mut self, path: &Path) -> Self {
        if self.0.file.is_none() && !path.as_os_str().is_empty() {
            self.0.file = Some(path.to_owned());
        }
        self
    }

    /// Points at a byte of `text`.
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let start = before.rsplit('\n').next().unwrap_or(before);
        let column = start.chars().count();
        let mut left: String = start.chars().skip(column.saturating_sub(CONTEXT)).collect();
        let mut rest = after.chars().take_while(|&c| c != '\n');
        let mut right: String = rest.by_ref().take(CONTEXT).collect();
        if column > CONTEXT {
            left.insert(0, '…');
        }
        if right.chars().count() == CONTEXT && rest.next().is_some() {
            right.push('…');
        }
        self.0.line = Some(before.bytes().filter(|&b| b == b'\n').count() + 1);
        self.0.column = Some(column + 1);
        self.0.snippet = Some((left, right));
        self
    }

    /// Keeps the text that it points at, but not the numbers of its line and column.
    pub(crate) fn unplaced(mut self) -> Self {
        (self.0.line, self.0.column) = (None, None);
        self
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Accounts for lines that came before the text in which the fault was found.
    pub(crate) fn below(mut self, lines: usize) -> Self {
        self.0.line = self.0.line.map(|line| line + lines);
        self
    }
}

/// A line of a file, safe to show.
fn shown(line: &str) -> String {
    printable(&line.replace('\t', " ")).into_owned()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0;
        let file = details.file.iter();
        let mut place: Vec<_> = file
            .map(|path| printable(&path.to_string_lossy()).into_owned())
            .collect();
        place.extend(
            details
                .line
                .iter()
                .chain(&details.column)
                .map(usize::to_string),
        );
        if !place.is_empty() {
            write!(f, "{}: ", place.join(":"))?;
        }
        f.write_str(&message(&details.cause.replace('\t', " ")))?;
        if let Some((left, right)) = &details.snippet {
            let (left, right) = (shown(left), shown(right));
            let indent = " ".repeat(left.chars().count());
            write!(f, "\n  | {left}{right}\n  | {indent}^")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Why an expression is not part of a polynomial system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError(String);

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ModelError {}

pub(crate) fn refuse<T>(cause: impl Into<String>) -> Result<T, ModelError> {
    Err(ModelError(cause.into()))
}

impl From<ModelError> for Error {
    fn from(error: ModelError) -> Self {
        Self::new(error.to_string())
    }
}

pub(crate) fn wrong_dimension(found: usize, needed: usize) -> Error {
    let (found, needed) = (count(found, "coordinate"), count(needed, "variable"));
    Error::new(format!(
        "each point has {found}, but the system has {needed}"
    ))
}
