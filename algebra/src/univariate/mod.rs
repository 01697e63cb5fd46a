//! Dense polynomials in one variable over the Gaussian integers. The constant term comes first.

mod division;
mod reconstruction;
mod ring;
mod squarefree;
#[cfg(test)]
mod tests;

pub use division::Divisor;
pub use reconstruction::{Fractions, reconstruction_cost};
pub use ring::{Integers, Residues, Ring};
pub use squarefree::is_squarefree;

use super::{Coefficient, Monomial, Polynomial};
use dashu_int::ops::BitTest;

pub fn value_at(polynomial: &[Coefficient], t: i64) -> Coefficient {
    let step = |mut sum: Coefficient, coefficient: &Coefficient| {
        sum.re *= t;
        sum.im *= t;
        sum + coefficient
    };
    polynomial.iter().rev().fold(Coefficient::default(), step)
}

pub fn derivative(polynomial: &[Coefficient]) -> Vec<Coefficient> {
    let terms = (0..).zip(polynomial).skip(1);
    terms.map(|(k, c)| c * &Coefficient::from(k)).collect()
}

/// The bits of the longest real or imaginary part.
pub fn height<'a>(coefficients: impl IntoIterator<Item = &'a Coefficient>) -> usize {
    let bits = |c: &Coefficient| c.re.bit_len().max(c.im.bit_len());
    coefficients.into_iter().map(bits).max().unwrap_or(0)
}

/// The polynomial in the plain system format.
pub fn to_text(polynomial: &[Coefficient], variable: &str) -> String {
    let term = |(k, c): (u32, &Coefficient)| (Monomial::from_powers([(0, k)]), c.clone());
    Polynomial::from_terms((0..).zip(polynomial).map(term).collect()).to_text(&[variable])
}
