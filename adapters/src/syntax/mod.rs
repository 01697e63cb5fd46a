//! What the parsers share: faults, tokens, numbers and expressions.

pub(crate) mod conditions;
pub(crate) mod dialect;
pub(crate) mod expression;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod phcpack;
pub(crate) mod plain;
pub(crate) mod program;
pub(crate) mod system;

// What only the readers of solvers' files use.
#[cfg(feature = "formats")]
pub(crate) mod complex;
#[cfg(feature = "formats")]
pub(crate) mod displays;
#[cfg(feature = "formats")]
pub(crate) mod formula;
#[cfg(feature = "formats")]
pub(crate) mod named;
#[cfg(feature = "formats")]
pub(crate) mod pairs;
#[cfg(feature = "formats")]
pub(crate) mod rows;
#[cfg(feature = "formats")]
pub(crate) mod title;
#[cfg(feature = "formats")]
pub(crate) mod words;

use crate::{Error, ModelError};
use nom::{IResult, Parser};

/// The result of a nom parser for one token, which either matches or does not.
pub(crate) type Token<'a, T = &'a str> = IResult<&'a str, T, ()>;

/// The remaining text and a value, or a fault.
pub(crate) type Parsed<'a, T> = Result<(&'a str, T), Fault>;

/// A cause of failure and the address of the text at fault.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    address: Option<usize>,
    error: Error,
}

impl Fault {
    /// A fault at the start of `at`, which is a slice of the text being parsed.
    pub(crate) fn new(at: &str, cause: impl Into<String>) -> Self {
        Self {
            address: Some(at.as_ptr().addr()),
            error: Error::new(cause),
        }
    }

    /// A fault of the file as a whole.
    pub(crate) fn general(cause: impl Into<String>) -> Self {
        Error::new(cause).into()
    }

    /// Says what was expected at `at`, and what stands there.
    pub(crate) fn expected(at: &str, what: &str) -> Self {
        let found = match at.chars().next() {
            None => "nothing more".to_owned(),
            Some('\n') => "the end of the line".to_owned(),
            Some(char::REPLACEMENT_CHARACTER) => {
                "bytes that are not UTF-8; save the file as UTF-8".to_owned()
            }
            Some(c) if c.is_alphanumeric() => {
                let word = at.chars().take_while(|c| c.is_alphanumeric());
                format!("`{}`", word.take(24).collect::<String>())
            }
            Some(c) => format!("`{c}`"),
        };
        Self::new(at, format!("expected {what}, found {found}"))
    }

    /// The same fault at another place.
    pub(crate) fn moved_to(self, at: &str) -> Self {
        Self::new(at, self.error.cause())
    }

    /// A fault in a string that is not a slice of the file, such as one unescaped from JSON.
    pub(crate) fn within(self, what: &str, text: &str) -> Self {
        let column = self
            .offset(text)
            .map_or(0, |offset| text[..offset].chars().count());
        Self::general(format!(
            "in {what}, at character {}: {}",
            column + 1,
            self.error.cause()
        ))
    }

    /// Marks the fault incomplete if `text` leaves a bracket open.
    pub(crate) fn unless_closed(self, text: &str, open: char, close: char) -> Self {
        match text.matches(open).count() > text.matches(close).count() {
            true => self.incomplete(),
            false => self,
        }
    }

    pub(crate) fn incomplete(mut self) -> Self {
        self.error = self.error.incomplete();
        self
    }

    /// The error, with its line and column in `text`. Failing at the very end marks it incomplete.
    pub(crate) fn locate(self, text: &str) -> Error {
        match self.offset(text) {
            Some(offset) if text[offset..].trim().is_empty() => {
                self.error.at(text, text.trim_end().len()).incomplete()
            }
            Some(offset) => self.error.at(text, offset),
            None => self.error,
        }
    }

    /// The error, pointing into one line that is in no file.
    fn point_in(self, line: &str) -> Error {
        match self.offset(line) {
            Some(offset) => self.error.at(line, offset).unplaced(),
            None => self.error,
        }
    }

    pub(crate) fn offset(&self, text: &str) -> Option<usize> {
        let offset = self.address?.checked_sub(text.as_ptr().addr())?;
        text.is_char_boundary(offset).then_some(offset)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self {
            address: None,
            error,
        }
    }
}

impl From<ModelError> for Fault {
    fn from(error: ModelError) -> Self {
        Error::from(error).into()
    }
}

/// Gives a model's refusal a place in the text.
pub(crate) trait At<T> {
    fn at(self, text: &str) -> Result<T, Fault>;
}

impl<T> At<T> for Result<T, ModelError> {
    fn at(self, text: &str) -> Result<T, Fault> {
        self.map_err(|error| Fault::new(text, error.to_string()))
    }
}

/// Runs a token parser after any white space, and says what was expected if it fails.
pub(crate) fn expect<'a, T>(
    input: &'a str,
    what: &str,
    mut token: impl Parser<&'a str, Output = T, Error = ()>,
) -> Parsed<'a, T> {
    let input = input.trim_start();
    token.parse(input).map_err(|_| Fault::expected(input, what))
}

/// What follows `symbol`, which must come next after any white space.
pub(crate) fn symbol<'a>(input: &'a str, symbol: &str) -> Result<&'a str, Fault> {
    let input = input.trim_start();
    let rest = input.strip_prefix(symbol);
    rest.ok_or_else(|| Fault::expected(input, &format!("`{symbol}`")))
}

/// The text from a line of `text`, or any other slice of it, to its end.
pub(crate) fn onward<'a>(text: &'a str, part: &str) -> &'a str {
    &text[nom::Offset::offset(text, part)..]
}

/// The text up to the start of a slice of it.
pub(crate) fn before<'a>(text: &'a str, part: &str) -> &'a str {
    &text[..nom::Offset::offset(text, part)]
}

/// The lines that are not blank, trimmed.
pub(crate) fn filled_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

/// Text put together from pieces of a file, which remembers where each came from.
#[derive(Default)]
pub(crate) struct Spliced {
    text: String,
    /// Each piece's offset in `text`, and its address in the file's text.
    pieces: Vec<(usize, usize)>,
}

impl Spliced {
    /// A fault after this many pieces has no line, since their places would outweigh the text.
    const PLACES: usize = (1 << 21) - 1;

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn push(&mut self, piece: &str) {
        let address = piece.as_ptr().addr();
        let continues = |&(offset, start): &_| start + (self.text.len() - offset) == address;
        if self.pieces.len() <= Self::PLACES && !self.pieces.last().is_some_and(continues) {
            let is_known = self.pieces.len() < Self::PLACES;
            self.pieces
                .push((self.text.len(), if is_known { address } else { 0 }));
        }
        self.text.push_str(piece);
    }

    /// Runs a parser on the text, and moves its fault back to the file's text.
    pub(crate) fn parse<'a, T>(
        &'a self,
        parser: impl FnOnce(&'a str) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        parser(&self.text).map_err(|mut fault| {
            if let Some(offset) = fault.offset(&self.text) {
                let piece = self.pieces.iter().rfind(|(start, _)| *start <= offset);
                fault.address = piece.map(|(start, address)| address + (offset - start));
            }
            fault
        })
    }
}
