//! Proves that the points of a guessed family are isolated solutions, and their multiplicity.

use super::Trouble;
use crate::algebra::Polynomial;
use crate::algebra::bounds::bezout_expanded;
use crate::algebra::field::{Failure, Field};
use crate::algebra::local::DualSpace;
use crate::budget::{Budget, Stop};
use crate::prove::exact::Univariate;
use crate::prove::exact::single::Rationalised;

/// A dual space is given up at this order, or at the highest degree of an equation if that is more.
const MAX_ORDER: usize = 128;

/// A family of isolated solutions.
pub struct Family {
    pub description: Univariate,
    /// How many members each order of the dual space brings, from the first on.
    pub growth: Vec<usize>,
    pub multiplicity: usize,
    /// Whether each coordinate of f, and then each expression, is proved 0 at all of them.
    pub zeros: Vec<bool>,
}

impl Family {
    /// `None` if the guess is wrong.
    pub fn prove(
        system: &Rationalised,
        description: Univariate,
        expressions: &[Option<Polynomial>],
        budget: &Budget,
    ) -> Result<Option<Self>, Trouble> {
        let (equations, mut growth) = (&system.equations, Vec::new());
        let bezout = bezout_expanded(equations, description.v.len());
        let degree = equations.iter().map(Polynomial::degree).max().unwrap_or(0) as usize;
        let mut attempt = || -> Result<_, Failure> {
            let field = Field::new(&description.q, budget)?;
            let point = field.point(&description.v, &description.common_denominator())?;
            let mut space = DualSpace::new(equations, &field, &point)?;
            while let new @ 1.. = space.grow()? {
                growth.push(new);
                if growth.len() == MAX_ORDER.max(degree) || bezout < space.dimension().into() {
                    return Ok(None);
                }
            }
            let mut zeros = Vec::from_iter(point[..system.unknowns].iter().map(|x| x.is_zero()));
            for expression in expressions {
                let value = expression.as_ref().map(|p| field.value(p, &point));
                zeros.push(value.transpose()?.is_some_and(|value| value.is_zero()));
            }
            Ok(Some((space.dimension(), zeros)))
        };
        match attempt() {
            Ok(Some((multiplicity, zeros))) => Ok(Some(Self {
                description,
                growth,
                multiplicity,
                zeros,
            })),
            Ok(None) => Err(Trouble::Component(apparent_dimension(&growth))),
            // Below the degree, a high power looks like a curve.
            Err(Failure::Stop(Stop::OutOfBudget))
                if growth.len() >= degree && is_steady(&growth) =>
            {
                Err(Trouble::Component(apparent_dimension(&growth)))
            }
            Err(Failure::Stop(stop)) => Err(stop.into()),
            Err(Failure::NotASolution | Failure::ZeroDivisor) => Ok(None),
        }
    }
}

/// Whether the later orders of a dual space have brought no fewer members each than the one before.
fn is_steady(growth: &[usize]) -> bool {
    growth.len() >= 12 && growth[growth.len() / 2..].is_sorted()
}

/// On a set of dimension d, the order k brings about k^(d − 1) members.
fn apparent_dimension(growth: &[usize]) -> usize {
    let (last, half) = (growth.len() - 1, growth.len() / 2);
    let rise = (growth[last] as f64 / growth[half] as f64).ln();
    1 + (rise / ((last + 2) as f64 / (half + 2) as f64).ln()).round() as usize
}
