//! Julia's numbers and their arithmetic, which acts before HomotopyContinuation.jl sees a system.

use crate::model::{Calculator, Operation, exact, refuse};
use crate::script::{Floats, Known, Rounding};
use crate::syntax::{At, Fault, number};
use crate::{Gaussian, ModelError};
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::rc::Rc;

/// The type of a number, or of the parts of a complex one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Type {
    Int,
    Int128,
    BigInt,
    Rational,
    BigRational,
    /// π, which is rounded when it meets another number.
    Irrational,
    Float32,
    Float64,
    BigFloat,
}

impl Type {
    /// The type of a sum.
    pub(super) fn promote(self, other: Self) -> Self {
        let is_big = |t| matches!(t, Self::BigInt | Self::BigRational | Self::BigFloat);
        match (self.max(other), is_big(self) || is_big(other)) {
            (Self::Rational, true) => Self::BigRational,
            (Self::Irrational | Self::Float32 | Self::Float64, true) => Self::BigFloat,
            (Self::Irrational, false) => Self::Float64,
            (larger, _) => larger,
        }
    }

    /// The type that `float` gives.
    fn float(self) -> Self {
        self.promote(Self::Irrational)
    }

    pub(super) fn is_integer(self) -> bool {
        self <= Self::BigInt
    }

    /// The bits of a floating-point type, and the bound on its binary exponent.
    fn format(self) -> Option<(u64, u64)> {
        match self {
            Self::Float32 => Some((24, 125)),
            Self::Float64 => Some((53, 1021)),
            Self::BigFloat => Some((256, u64::MAX)),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct Number {
    pub(super) value: Rc<Gaussian>,
    pub(super) kind: Type,
    pub(super) rounding: Rounding,
}

type Function<T> = fn(T) -> T;
type Outcome = Result<Number, ModelError>;

impl Number {
    pub(super) fn integer(value: Gaussian) -> Self {
        Self {
            value: Rc::new(value),
            kind: Type::Int,
            rounding: Rounding::Exact,
        }
    }

    pub(super) fn pi() -> Outcome {
        let kind = Type::Irrational;
        Self::double(std::f64::consts::PI.into()).map(|pi| Self { kind, ..pi })
    }

    /// A double that stands for another number.
    fn double(z: Complex64) -> Outcome {
        let [Some(re), Some(im)] = [z.re, z.im].map(BigRational::from_float) else {
            return refuse("this floating-point number is not finite, or not real");
        };
        Ok(Self {
            value: Rc::new(Gaussian::new(re, im)),
            kind: Type::Float64,
            rounding: Rounding::Rounded,
        })
    }

    fn to_double(&self) -> Complex64 {
        let [re, im] =
            [&self.value.re, &self.value.im].map(|part| part.to_f64().unwrap_or(f64::NAN));
        Complex64::new(re, im)
    }

    /// The value, if it is real and whole.
    pub(super) fn whole(&self) -> Option<i64> {
        let is_whole = self.value.im.is_zero() && self.value.re.is_integer();
        is_whole.then(|| self.value.re.numer().to_i64().unwrap_or(i64::MAX))
    }

    /// A literal such as `12`, `1_000`, `.5` or `1f-3`, or with `is_big` the inside of `big"…"`.
    pub(super) fn literal(text: &str, is_big: bool, calculator: &mut Calculator) -> Known<Self> {
        let digits = text.replace('_', "");
        let Ok(("", literal)) = number::literal(&digits, "eEf") else {
            return Err(Fault::new(
                text,
                "write this number in plain decimal digits",
            ));
        };
        let value = exact::real(literal.ratio().map_err(|fault| fault.moved_to(text))?);
        calculator.charge(exact::bits(&value)).at(text)?;
        let kind = match (literal.is_integer(), exact::bits(&value)) {
            (true, ..64) if !is_big => Type::Int,
            (true, ..128) if !is_big => Type::Int128,
            (true, _) => Type::BigInt,
            _ if is_big => Type::BigFloat,
            _ if text.contains('f') => Type::Float32,
            _ => Type::Float64,
        };
        Self::integer(value).convert(kind, calculator).at(text)
    }

    /// The same number in another type, which must hold it or be a floating-point one.
    pub(super) fn convert(self, kind: Type, calculator: &mut Calculator) -> Outcome {
        let parts = [&self.value.re, &self.value.im];
        let Some((bits, range)) = kind.format() else {
            let (bits, fits) = match kind {
                Type::Int => (64, parts.iter().all(|part| part.numer().to_i64().is_some())),
                Type::Int128 => (
                    128,
                    parts.iter().all(|part| part.numer().to_i128().is_some()),
                ),
                _ => (0, true),
            };
            return match fits {
                true => Ok(Self { kind, ..self }),
                false => refuse(format!(
                    "this overflows Julia's {bits}-bit integers, so Julia solved another system; \
                     write it with big(…)"
                )),
            };
        };
        if self.kind == Type::Irrational && kind == Type::BigFloat {
            return refuse(NO_BIG_FUNCTIONS);
        }
        if parts
            .iter()
            .any(|part| part.numer().bits().abs_diff(part.denom().bits()) > range)
        {
            return refuse("this is at or beyond the ends of the range of its floating-point type");
        }
        let rounding = self.rounding;
        let mut floats = Floats {
            calculator,
            bits,
            rounding,
        };
        Ok(Self {
            value: Rc::new(floats.round(&self.value)?),
            kind,
            rounding: floats.rounding,
        })
    }

    /// A result of exact arithmetic on this number, in its type.
    fn result(&self, value: Gaussian, rounding: Rounding, calculator: &mut Calculator) -> Outcome {
        let (value, kind) = (Rc::new(value), self.kind);
        let rounding = rounding.max(self.rounding);
        Self {
            value,
            kind,
            rounding,
        }
        .convert(kind, calculator)
    }

    pub(super) fn negate(self, calculator: &mut Calculator) -> Outcome {
        let kind = self.kind.promote(Type::Int);
        let number = self.convert(kind, calculator)?;
        number.result(-&*number.value, Rounding::Exact, calculator)
    }

    /// With `is_fraction`, a quotient of integers is exact, as by `//`.
    pub(super) fn combine(
        self,
        operation: Operation,
        is_fraction: bool,
        other: Self,
        calculator: &mut Calculator,
    ) -> Outcome {
        let kind = match self.kind.promote(other.kind) {
            kind if is_fraction && kind.format().is_some() => {
                return refuse("`//` takes no floating-point numbers");
            }
            kind if is_fraction => kind.promote(Type::Rational),
            kind if kind.is_integer() && operation == Operation::Divide => kind.float(),
            kind => kind,
        };
        let (a, b) = (
            self.convert(kind, calculator)?,
            other.convert(kind, calculator)?,
        );
        let (value, rounding) = match kind.format() {
            Some((bits, _)) => {
                let rounding = b.rounding;
                let mut floats = Floats {
                    calculator,
                    bits,
                    rounding,
                };
                (
                    floats.combine(operation, &a.value, &b.value)?,
                    floats.rounding,
                )
            }
            None => (calculator.apply(operation, &a.value, &b.value)?, b.rounding),
        };
        a.result(value, rounding, calculator)
    }

    pub(super) fn power(self, exponent: Self, calculator: &mut Calculator) -> Outcome {
        let kind = self.kind.promote(exponent.kind);
        let Some(whole) = exponent.whole() else {
            if kind.float() != Type::Float64 {
                return refuse(NO_BIG_FUNCTIONS);
            }
            let (base, power) = (self.to_double(), exponent.to_double());
            return Self::double(match base.im == 0.0 && power.im == 0.0 {
                true => base.re.powf(power.re).into(),
                false => base.powc(power),
            });
        };
        let kind = match self.kind.promote(Type::Int) {
            _ if !exponent.kind.is_integer() => kind.float(),
            own if own.is_integer() && whole < 0 => own.float(),
            own if own.is_integer() && exponent.kind == Type::BigInt => Type::BigInt,
            own => own,
        };
        let size = Calculator::exponent(whole)?;
        let base = self.convert(kind, calculator)?;
        let mut value = calculator.power(&base.value, size)?;
        if whole < 0 {
            value = calculator.apply(Operation::Divide, &num_traits::One::one(), &value)?;
        }
        base.result(value, exponent.rounding, calculator)
    }

    /// A function of Julia at this number. `None` if the function is not known.
    pub(super) fn call(self, name: &str, calculator: &mut Calculator) -> Option<Outcome> {
        let (real, complex): (Function<f64>, Function<Complex64>) = match name {
            "sqrt" | "√" => (f64::sqrt, Complex64::sqrt),
            "exp" => (f64::exp, Complex64::exp),
            "log" => (f64::ln, Complex64::ln),
            "sin" => (f64::sin, Complex64::sin),
            "cos" => (f64::cos, Complex64::cos),
            "tan" => (f64::tan, Complex64::tan),
            "sinh" => (f64::sinh, Complex64::sinh),
            "cosh" => (f64::cosh, Complex64::cosh),
            "tanh" => (f64::tanh, Complex64::tanh),
            "log2" => (f64::log2, Complex64::log2),
            "log10" => (f64::log10, Complex64::log10),
            "cot" => (|x| x.tan().recip(), |z| z.tan().inv()),
            "sec" => (|x| x.cos().recip(), |z| z.cos().inv()),
            "csc" => (|x| x.sin().recip(), |z| z.sin().inv()),
            // On a cut the value depends on the sign of a part that is 0, which is not kept.
            "cbrt" | "asin" | "acos" | "atan" | "asinh" if !self.value.im.is_zero() => {
                return Some(refuse(format!(
                    "`{name}` is followed only for real numbers"
                )));
            }
            "asin" | "acos" if self.to_double().re.abs() > 1.0 => {
                return Some(refuse(format!("`{name}` is followed only from -1 to 1")));
            }
            "cbrt" => (f64::cbrt, Complex64::cbrt),
            "asin" => (f64::asin, Complex64::asin),
            "acos" => (f64::acos, Complex64::acos),
            "atan" => (f64::atan, Complex64::atan),
            "asinh" => (f64::asinh, Complex64::asinh),
            _ => {
                let kind = match name {
                    "big" => self.kind.promote(Type::BigInt),
                    "BigInt" if self.whole().is_some() => Type::BigInt,
                    "BigFloat" => Type::BigFloat,
                    "float" => self.kind.float(),
                    "Float64" | "ComplexF64" => Type::Float64,
                    "complex" | "Complex" => self.kind.promote(Type::Int),
                    _ => return None,
                };
                return Some(self.convert(kind, calculator));
            }
        };
        let (kind, z) = (self.kind.float(), self.to_double());
        let is_real = self.value.im.is_zero();
        Some(
            if matches!(name, "sqrt" | "√") && is_real && !self.value.re.is_negative() {
                self.convert(kind, calculator)
                    .and_then(|x| x.root(calculator))
            } else if kind != Type::Float64 {
                refuse(NO_BIG_FUNCTIONS)
            } else if is_real && (z.re >= 0.0 || real(z.re).is_finite()) {
                Self::double(real(z.re).into())
            } else if is_real {
                // The branch depends on the sign of an imaginary part of 0, which is not kept.
                refuse("write a root or a logarithm of a negative number with `im`")
            } else {
                Self::double(complex(z))
            },
        )
    }

    /// The square root of a floating-point number that is not negative, correctly rounded.
    fn root(&self, calculator: &mut Calculator) -> Outcome {
        // The root of n/d is that of nd·4^k over d·2^k. Its integer part has more bits than any
        // type, so adding 1/2 to it, unless it is exact, leaves it on the same side of every tie.
        const EXTRA_BITS: usize = 300;
        let (top, bottom) = (self.value.re.numer(), self.value.re.denom());
        let square = (top * bottom) << (2 * EXTRA_BITS);
        calculator.charge(square.bits())?;
        let root = square.sqrt();
        let doubled = (&root << 1) + u8::from(&root * &root != square);
        let value = exact::ratio(doubled, bottom << (EXTRA_BITS + 1));
        self.result(exact::real(value), Rounding::Exact, calculator)
    }
}

const NO_BIG_FUNCTIONS: &str = concat!(
    "functions and π are followed only in doubles; ",
    super::language::export!()
);
