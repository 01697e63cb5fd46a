//! Files that are streams of numbers separated by white space.

use super::{Fault, number};
use crate::Real;
use num_complex::Complex;

/// The rest of such a stream.
pub(crate) struct Words<'a>(pub(crate) &'a str);

impl<'a> Words<'a> {
    /// The next word, which is empty at the end.
    pub(crate) fn peek(&self) -> &'a str {
        let rest = self.0.trim_start();
        &rest[..rest.find(char::is_whitespace).unwrap_or(rest.len())]
    }

    fn word(&mut self, what: &str) -> Result<&'a str, Fault> {
        let word = self.peek();
        if word.is_empty() {
            return Err(Fault::expected(word, what));
        }
        self.0 = &super::onward(self.0, word)[word.len()..];
        Ok(word)
    }

    /// An integer of this type.
    pub(crate) fn integer<T: std::str::FromStr>(&mut self, what: &str) -> Result<T, Fault> {
        let word = self.word(what)?;
        word.parse()
            .map_err(|_| self.cut_or(word, Fault::expected(word, what)))
    }

    pub(crate) fn real(&mut self) -> Result<Real, Fault> {
        let word = self.word("a number")?;
        let fault = match number::real(word) {
            Ok(("", number)) => return Ok(number),
            Ok((rest, _)) => Fault::expected(rest, "a blank after the number"),
            Err(fault) => fault,
        };
        Err(self.cut_or(word, fault))
    }

    fn cut_or(&self, word: &str, fault: Fault) -> Fault {
        match self.0.is_empty() {
            true => Fault::new(word, "the file breaks off in this number").incomplete(),
            false => fault,
        }
    }

    pub(crate) fn complex(&mut self) -> Result<Complex<Real>, Fault> {
        Ok(Complex::new(self.real()?, self.real()?))
    }

    pub(crate) fn vector(&mut self, length: usize) -> Result<Vec<Complex<Real>>, Fault> {
        if length > crate::limits::COORDINATES {
            return Err(Fault::new(
                self.peek(),
                "the length of this vector is above the limit",
            ));
        }
        (0..length).map(|_| self.complex()).collect()
    }

    pub(crate) fn skip(&mut self, numbers: usize) -> Result<(), Fault> {
        (0..numbers).try_for_each(|_| self.word("a number").map(drop))
    }
}
