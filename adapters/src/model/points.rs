//! Listed points, with every digit that the file gave.

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::fmt;

/// An exact real number from a list of points, or a mark that the list held NaN or infinity.
#[derive(Clone, Debug)]
pub struct Real(Repr);

/// Sixteen bytes, and no allocation for the numbers that solvers usually print.
#[derive(Clone, Debug)]
enum Repr {
    Short(i64, i32),
    Long(Box<BigInt>, i32),
    Double(f64),
    Ratio(Box<BigRational>),
    /// A midpoint and a radius.
    Ball(Box<[Real; 2]>),
}

impl Real {
    /// The number `digits` × 10^`exponent`.
    pub fn decimal(digits: i64, exponent: i32) -> Self {
        Self(Repr::Short(digits, exponent))
    }

    /// The number `digits` × 10^`exponent`, of any length.
    pub fn long_decimal(digits: BigInt, exponent: i32) -> Self {
        match i64::try_from(&digits) {
            Ok(short) => Self::decimal(short, exponent),
            Err(_) => Self(Repr::Long(Box::new(digits), exponent)),
        }
    }

    /// A number that was written with a radius. As a coordinate it stands for its midpoint.
    pub(crate) fn ball(midpoint: Self, radius: Self) -> Self {
        Self(Repr::Ball(Box::new([midpoint, radius])))
    }

    /// The radius that the number was written with, if any. Its value is then the midpoint.
    pub fn radius(&self) -> Option<&Self> {
        match &self.0 {
            Repr::Ball(ball) => Some(&ball[1]),
            _ => None,
        }
    }

    #[inline]
    fn midpoint(&self) -> &Repr {
        match &self.0 {
            Repr::Ball(ball) => &ball[0].0,
            number => number,
        }
    }

    /// The digits and the power of ten, if the number is a decimal whose digits fit an `i64`.
    pub fn as_decimal(&self) -> Option<(i64, i32)> {
        match *self.midpoint() {
            Repr::Short(digits, exponent) => Some((digits, exponent)),
            _ => None,
        }
    }

    /// The number, if it was made from an `f64`.
    pub fn as_f64(&self) -> Option<f64> {
        match *self.midpoint() {
            Repr::Double(value) => Some(value),
            _ => None,
        }
    }

    /// False for NaN and the infinities.
    pub fn is_finite(&self) -> bool {
        self.as_f64().is_none_or(f64::is_finite)
    }

    /// The exact value, not always in lowest terms; `None` if it is not finite.
    pub fn to_ratio(&self) -> Option<BigRational> {
        match &self.0 {
            Repr::Short(digits, exponent) => Some(scaled((*digits).into(), *exponent)),
            Repr::Long(digits, exponent) => Some(scaled((**digits).clone(), *exponent)),
            Repr::Double(value) => BigRational::from_float(*value),
            Repr::Ratio(ratio) => Some((**ratio).clone()),
            Repr::Ball(ball) => ball[0].to_ratio(),
        }
    }

    /// About how many significant bits the number was given with.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Short(digits, _) => u64::from(64 - digits.unsigned_abs().leading_zeros()),
            Repr::Long(digits, _) => digits.bits(),
            Repr::Double(_) => 53,
            Repr::Ratio(ratio) => ratio.numer().bits().max(ratio.denom().bits()),
            Repr::Ball(ball) => ball[0].bits(),
        }
    }
}

impl Real {
    /// The number of significant digits that a decimal was written with.
    pub fn digits(&self) -> Option<usize> {
        match &self.0 {
            Repr::Short(digits, _) => Some(
                digits
                    .unsigned_abs()
                    .checked_ilog10()
                    .map_or(0, |n| n as usize + 1),
            ),
            Repr::Long(digits, _) => Some(digits.magnitude().to_string().len()),
            Repr::Double(_) | Repr::Ratio(_) => None,
            Repr::Ball(ball) => ball[0].digits(),
        }
    }

    /// A key that two numbers share when they were written alike.
    pub(crate) fn spelling(&self) -> String {
        format!("{:?}", self.midpoint())
    }

    /// Whether the number is exactly 0.
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Short(0, _))
    }
}

/// The exact value: a decimal if it is one, and else a fraction. A double shows all its digits.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match &self.0 {
            Repr::Short(digits, exponent) => decimal_text(digits.to_string(), (*exponent).into()),
            Repr::Long(digits, exponent) => decimal_text(digits.to_string(), (*exponent).into()),
            Repr::Double(value) => {
                BigRational::from_float(*value).map_or_else(|| value.to_string(), ratio_text)
            }
            Repr::Ratio(ratio) => ratio_text(ratio.reduced()),
            Repr::Ball(ball) => format!("[{} +/- {}]", ball[0], ball[1]),
        })
    }
}

/// The ratio must be in lowest terms.
fn ratio_text(ratio: BigRational) -> String {
    let twos = ratio.denom().trailing_zeros().unwrap_or(0);
    let (mut rest, mut fives) = (ratio.denom() >> twos, 0);
    while (&rest % 5u8).is_zero() {
        (rest, fives) = (rest / 5u8, fives + 1);
    }
    if !rest.is_one() {
        return ratio.to_string();
    }
    let places = twos.max(fives) as u32;
    let digits = ratio.numer() * BigInt::from(10).pow(places) / ratio.denom();
    decimal_text(digits.to_string(), -i64::from(places))
}

fn decimal_text(signed: String, exponent: i64) -> String {
    /// With more zeros than this, an exponent reads better.
    const MAX_ZEROS: usize = 6;
    let (sign, digits) = signed.split_at(signed.starts_with('-').into());
    let places = exponent.unsigned_abs() as usize;
    match exponent {
        _ if digits == "0" => signed,
        0.. if places <= MAX_ZEROS => signed + &"0".repeat(places),
        ..0 if places <= digits.len() + MAX_ZEROS => {
            let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
            let (whole, fraction) = padded.split_at(padded.len() - places);
            format!("{sign}{whole}.{fraction}")
        }
        _ => format!("{signed}e{exponent}"),
    }
}

impl std::ops::Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        match self.0 {
            Repr::Short(digits, exponent) => match digits.checked_neg() {
                Some(negated) => Self::decimal(negated, exponent),
                None => Self::long_decimal(-BigInt::from(digits), exponent),
            },
            Repr::Long(digits, exponent) => Self::long_decimal(-*digits, exponent),
            Repr::Double(value) => Self::from(-value),
            Repr::Ratio(ratio) => Self::from(-*ratio),
            Repr::Ball(ball) => {
                let [midpoint, radius] = *ball;
                Self::ball(-midpoint, radius)
            }
        }
    }
}

fn scaled(digits: BigInt, exponent: i32) -> BigRational {
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    if exponent < 0 {
        BigRational::new_raw(digits, power)
    } else {
        BigRational::from_integer(digits * power)
    }
}

impl From<f64> for Real {
    fn from(value: f64) -> Self {
        Self(Repr::Double(value))
    }
}

impl From<BigRational> for Real {
    fn from(value: BigRational) -> Self {
        Self(Repr::Ratio(Box::new(value)))
    }
}

/// A list of points of one dimension.
#[derive(Clone, Debug, Default)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<Complex<Real>>,
}

impl Points {
    /// Points from their coordinates, one point after another.
    /// `None` unless the coordinates fill a whole number of points.
    pub fn new(dimension: usize, coordinates: Vec<Complex<Real>>) -> Option<Self> {
        coordinates.len().is_multiple_of(dimension).then_some(Self {
            dimension,
            coordinates,
        })
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates
            .len()
            .checked_div(self.dimension)
            .unwrap_or(0)
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The coordinates of one point, counted from 0.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn row(&self, row: usize) -> &[Complex<Real>] {
        &self.coordinates[row * self.dimension..][..self.dimension]
    }

    /// Whether no coordinate of a point is NaN or infinite.
    #[doc(hidden)]
    #[inline]
    pub fn is_finite(&self, row: usize) -> bool {
        (self.row(row).iter()).all(|z| z.re.is_finite() && z.im.is_finite())
    }

    /// Every point, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Complex<Real>]> {
        self.coordinates.chunks_exact(self.dimension.max(1))
    }

    pub(crate) fn coordinates(&self) -> &[Complex<Real>] {
        &self.coordinates
    }

    pub(crate) fn into_coordinates(self) -> Vec<Complex<Real>> {
        self.coordinates
    }

    /// Adds points of the same dimension.
    pub(crate) fn append(&mut self, mut other: Self) {
        if self.is_empty() {
            self.coordinates = other.coordinates;
        } else {
            self.coordinates.reserve_exact(other.coordinates.len());
            self.coordinates.append(&mut other.coordinates);
        }
    }

    /// Reorders each point, so that its k-th coordinate is the former `order[k]`-th.
    pub(crate) fn permute(&mut self, order: &[usize]) {
        let mut former = Vec::new();
        for row in self.coordinates.chunks_exact_mut(self.dimension.max(1)) {
            row.clone_into(&mut former);
            for (coordinate, &from) in row.iter_mut().zip(order) {
                coordinate.clone_from(&former[from]);
            }
        }
    }
}
