//! The steps of a tape that are no polynomials.

use crate::arith::{Ball, Level, elementary, odd, vectorised};
use polycert_adapters::Function;

/// A function of one register. Its ball is unknown unless it is holomorphic on the whole operand.
/// Only `Abs` has a ball at its kink, and its derivative has none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Reciprocal,
    /// The derivative of the logarithm: the reciprocal, but only off the cut. So a known Jacobian
    /// proves, by itself, that the equations are holomorphic.
    LogSlope,
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Atan,
    Asinh,
    Cbrt,
    Abs,
}

impl Unary {
    pub fn of(function: Function) -> Option<Self> {
        Some(match function {
            Function::Exp => Self::Exp,
            Function::Log => Self::Log,
            Function::Sqrt => Self::Sqrt,
            Function::Sin => Self::Sin,
            Function::Cos => Self::Cos,
            Function::Sinh => Self::Sinh,
            Function::Cosh => Self::Cosh,
            Function::Tanh => Self::Tanh,
            Function::Asin => Self::Asin,
            Function::Atan => Self::Atan,
            Function::Asinh => Self::Asinh,
            Function::Cbrt => Self::Cbrt,
            Function::Abs => Self::Abs,
            _ => return None,
        })
    }

    /// It is not inlined, which keeps the loops over a polynomial's steps small.
    #[inline(never)]
    pub fn enclose<L: Level>(self, level: L, value: &Ball<L>) -> Ball<L> {
        match self {
            Self::Reciprocal => vectorised!(level, { elementary::reciprocal(level, value) }),
            Self::LogSlope => vectorised!(level, {
                let lanes = elementary::misses_cut(level, value);
                elementary::reciprocal(level, value).only_in(level, lanes)
            }),
            Self::Exp => elementary::exp(level, value),
            Self::Log => elementary::log(level, value),
            Self::Sqrt => elementary::sqrt(level, value),
            Self::Sin => elementary::sin_cos(level, value).0,
            Self::Cos => elementary::sin_cos(level, value).1,
            Self::Sinh => elementary::sinh_cosh(level, value).0,
            Self::Cosh => elementary::sinh_cosh(level, value).1,
            Self::Tanh => odd::tanh(level, value),
            Self::Asin => odd::asin(level, value),
            Self::Atan => odd::atan(level, value),
            Self::Asinh => odd::asinh(level, value),
            Self::Cbrt => odd::cbrt(level, value),
            Self::Abs => odd::abs(level, value),
        }
    }

    /// A rounded value. **This proves nothing.**
    #[inline(never)]
    pub fn approximate<L: Level>(self, level: L, value: &L::Num) -> L::Num {
        vectorised!(level, {
            if matches!(self, Self::Reciprocal | Self::LogSlope) {
                return level.approximate_reciprocal(value);
            }
            let point = Ball::new(level, value.clone(), level.size(0.0));
            self.enclose(level, &point).mid().clone()
        })
    }
}
