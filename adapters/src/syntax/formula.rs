//! Coordinates as computer algebra writes them: `1.5 - 2.0*I`, `3*I/2`, `sqrt(2)/2`.

use super::Fault;
use super::complex::complex;
use super::dialect::{Dialect, Powers};
use super::program::Program;
use crate::model::{Calculator, exact};
use crate::{Contents, Real, Wanted};
use num_complex::Complex;

pub(crate) const DIALECT: Dialect = Dialect {
    space: |input, _| input.trim_start(),
    exponent_marks: "eE",
    powers: Powers::Right,
    imaginary_units: &["I"],
    pi: &["pi", "Pi"],
    functions: super::plain::FUNCTIONS,
    advice: "; a coordinate must be a number, so evaluate the solutions numerically first",
    ..super::plain::DIALECT
};

/// Reads the coordinates of one file.
#[derive(Default)]
pub(crate) struct Formulas {
    /// One limit on work and memory holds for all the values together.
    calculator: Calculator,
    rounded: bool,
}

impl Formulas {
    /// The number that fills `text`. It is exact unless it is irrational.
    pub(crate) fn value(&mut self, text: &str) -> Result<Complex<Real>, Fault> {
        // Here `i` and `j` are names, except in Python's `2j`.
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '.');
        let has_name = words.any(|word| matches!(word, "i" | "j"));
        if !has_name && let Ok(("", z)) = complex(text) {
            return Ok(z);
        }
        let mut program = Program::default();
        program.builder.calculator = std::mem::take(&mut self.calculator);
        let value = DIALECT.whole(text, &mut program)?;
        let node = program.node(value)?;
        self.calculator = std::mem::take(&mut program.builder.calculator);
        if let Some(z) = program.builder.value(node) {
            self.calculator.charge(exact::bits(z))?;
            return Ok(Complex::new(z.re.clone().into(), z.im.clone().into()));
        }
        self.rounded = true;
        let values = program.builder.system().approximate(&[]);
        let z = values.map(|values| values[node.index()].0);
        let z = z.filter(|z| z.is_finite());
        let z = z.ok_or_else(|| Fault::new(text, "this number is beyond the range of a double"))?;
        Ok(Complex::new(z.re.into(), z.im.into()))
    }

    /// Says if a value was rounded, which that of a parameter must not be.
    pub(crate) fn finish(self, mut contents: Contents, wanted: Wanted) -> Result<Contents, Fault> {
        if self.rounded && wanted.is_sweep() {
            let cause = "the numbers of a sweep must be rational; evaluate them numerically first";
            return Err(Fault::general(cause));
        }
        if self.rounded && wanted.has_parameters() {
            let cause = "the value of a parameter must be rational; write this one into the system";
            return Err(Fault::general(cause));
        }
        if self.rounded {
            let warning = "irrational coordinates, such as square roots, were evaluated in doubles";
            contents.warnings.push(warning.to_owned());
        }
        Ok(contents)
    }
}
