//! Exact complex numbers with a binary exponent. B is the base of their [digits](super::digits).

use super::digits::{self, Columns, Digit, Digits, WIDTH};
use super::mag::{MAX_EXPONENT, Mag};
use super::size::power_of_two;
use dashu_int::IBig;
use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{Float, One};
use std::cmp::Ordering;

/// The number Σ `digits`[k]·B^(`place` + k), or "no number" after an overflow or a division by zero.
#[derive(Clone, Debug, Default)]
pub struct Dyadic {
    /// Neither the first nor the last is zero.
    digits: Digits,
    /// At most [`MAX_EXPONENT`]/[`WIDTH`] in size, or [`NO_NUMBER`] with no digits.
    place: i64,
}

const NO_NUMBER: i64 = i64::MAX;
/// More bits than lie between any two exponents.
const ALL_BITS: i64 = MAX_EXPONENT << 8;

impl Dyadic {
    pub const ZERO: Self = Self {
        digits: Digits::EMPTY,
        place: 0,
    };
    pub const UNKNOWN: Self = Self {
        digits: Digits::EMPTY,
        place: NO_NUMBER,
    };

    /// (`re` + i·`im`) × 2^`exponent`.
    pub fn new(re: BigInt, im: BigInt, exponent: i64) -> Self {
        let [re, im] =
            [re, im].map(|part| (part << exponent.rem_euclid(WIDTH)).to_signed_bytes_le());
        Self::at(exponent.div_euclid(WIDTH), digits::from_bytes([&re, &im]))
    }

    /// A Gaussian integer, exactly.
    pub fn of(integer: &crate::algebra::Coefficient) -> Self {
        let value = integer.to_big();
        Self::new(value.re, value.im, 0)
    }

    /// (`parts`[0] + i·`parts`[1]) × 2^`exponent`.
    pub fn short(parts: [i64; 2], exponent: i64) -> Self {
        Self::of_words(parts.map(|part| (part, exponent)))
    }

    /// Each part as an integer and a binary exponent.
    fn of_words(parts: [(i64, i64); 2]) -> Self {
        let [re, im] = match parts {
            [(0, _), im] => [im.1; 2],
            [re, (0, _)] => [re.1; 2],
            [re, im] => [re.1, im.1],
        };
        let place = re.min(im).div_euclid(WIDTH);
        let count = re.max(im).div_euclid(WIDTH) - place + 3;
        let digits = Columns::total(count as usize, 0, |columns| {
            columns.add_word(0, parts[0].0, re - place * WIDTH);
            columns.add_word(1, parts[1].0, im - place * WIDTH);
        });
        Self::at(place, digits)
    }

    /// Digits and their first column, where column 0 is at `place`.
    #[inline]
    fn at(place: i64, (digits, first): (Digits, usize)) -> Self {
        match place + first as i64 {
            _ if digits.is_empty() => Self::ZERO,
            place if place.abs() > MAX_EXPONENT / WIDTH => Self::UNKNOWN,
            place => Self { digits, place },
        }
    }

    pub fn from_f64(value: f64) -> Self {
        Self::from_complex(value.into())
    }

    pub fn from_complex(value: Complex64) -> Self {
        Self::from_scaled(value, 0)
    }

    /// Exactly `value` × 2^`shift`.
    pub fn from_scaled(value: Complex64, shift: i64) -> Self {
        if !value.is_finite() {
            return Self::UNKNOWN;
        }
        Self::of_words([value.re, value.im].map(|part| {
            let (mantissa, exponent, sign) = part.integer_decode();
            let mantissa = if part == 0.0 { 0 } else { mantissa as i64 };
            (mantissa * i64::from(sign), shift + i64::from(exponent))
        }))
    }

    /// The exact sum of a high and a low pair of doubles.
    pub fn from_pair([high, low]: [Complex64; 2]) -> Self {
        match low == Complex64::ZERO {
            true => Self::from_complex(high),
            false => Self::from_complex(high).add(&Self::from_complex(low)),
        }
    }

    pub fn from_mag(value: Mag) -> Self {
        let (mantissa, exponent) = value.parts();
        Self::from_scaled(mantissa.into(), exponent)
    }

    /// The number as (re + i·im) × 2^exponent; all zero for "no number".
    pub fn parts(&self) -> (IBig, IBig, i64) {
        let [re, im] = digits::integers(&self.digits);
        (
            re,
            im,
            if self.is_known() {
                self.place * WIDTH
            } else {
                0
            },
        )
    }

    #[inline]
    pub fn is_known(&self) -> bool {
        self.place != NO_NUMBER
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.is_known() && self.digits.is_empty()
    }

    /// `change` must leave a nonzero digit nonzero, and no larger.
    #[inline]
    fn map(&self, change: impl Fn(Digit) -> Digit) -> Self {
        let mut changed = self.clone();
        (changed.digits.iter_mut()).for_each(|digit| *digit = change(*digit));
        changed
    }

    pub fn neg(&self) -> Self {
        self.map(|[re, im]| [-re, -im])
    }

    pub fn conj(&self) -> Self {
        self.map(|[re, im]| [re, -im])
    }

    pub fn times_i(&self) -> Self {
        self.map(|[re, im]| [-im, re])
    }

    /// The number times 2^`shift`.
    pub fn shifted(&self, shift: i64) -> Self {
        let place = self.place.saturating_add(shift / WIDTH);
        if shift % WIDTH != 0 || self.digits.is_empty() || place.abs() > MAX_EXPONENT / WIDTH {
            return self.mul(&Self::short([1, 0], shift));
        }
        Self {
            place,
            ..self.clone()
        }
    }

    /// A shift near this one that moves whole digits, and so costs nothing.
    pub fn free_shift_near(shift: i64) -> i64 {
        shift - shift % WIDTH
    }

    pub fn real_part(&self) -> Self {
        let is_used = |digit: &Digit| digit[0] != 0;
        let Some(first) = self.digits.iter().position(is_used) else {
            return if self.is_known() {
                Self::ZERO
            } else {
                Self::UNKNOWN
            };
        };
        let last = self.digits.iter().rposition(is_used).unwrap_or(first);
        let real = self.digits[first..last + 1]
            .iter()
            .map(|digit| [digit[0], 0]);
        Self::at(self.place, (Digits::new(real), first))
    }

    /// The imaginary part, as a real number.
    pub fn imaginary_part(&self) -> Self {
        self.conj().times_i().real_part()
    }

    /// The exact product.
    pub fn mul(&self, other: &Self) -> Self {
        Self::sum(&[], std::iter::once((self, other)), ALL_BITS)
    }

    /// The exact sum. Its length grows with the gap between the exponents.
    pub fn add(&self, other: &Self) -> Self {
        Self::sum(&[self, other], std::iter::empty(), ALL_BITS)
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    /// The sum, to within 2^−`bits` × max(|`self`|, |`other`|).
    pub fn add_rounded(&self, other: &Self, bits: u32) -> Self {
        Self::sum(&[self, other], std::iter::empty(), bits.into())
    }

    /// `self` + Σ a·b, to within 2^−`bits` of the largest term.
    pub fn add_products<'a>(
        &self,
        products: impl Iterator<Item = (&'a Self, &'a Self)> + Clone,
        bits: u32,
    ) -> Self {
        Self::sum(&[self], products, bits.into())
    }

    /// The sum of some numbers and some products, to within 2^−`bits` of the largest term.
    #[inline]
    fn sum<'a>(
        numbers: &[&Self],
        products: impl Iterator<Item = (&'a Self, &'a Self)> + Clone,
        bits: i64,
    ) -> Self {
        // Some term is at least 2^`size`, and every term's digits are at `low`..`high`.
        let (mut size, mut low, mut high, mut count) = (i64::MIN, i64::MAX, i64::MIN, 1);
        for a in numbers {
            if !a.is_known() {
                return Self::UNKNOWN;
            } else if !a.is_zero() {
                (size, count) = (size.max(a.least_log2()), count + 1);
                (low, high) = (low.min(a.place), high.max(a.end()));
            }
        }
        for (a, b) in products.clone() {
            if !a.is_known() || !b.is_known() {
                return Self::UNKNOWN;
            } else if !a.is_zero() && !b.is_zero() {
                size = size.max(a.least_log2() + b.least_log2());
                count += a.digits.len().min(b.digits.len());
                (low, high) = (low.min(a.place + b.place), high.max(a.end() + b.end()));
            }
        }
        if count == 1 {
            return Self::ZERO;
        }
        // The result has no digit below `cut`, and the columns begin at most one place lower.
        // In units of B^cut and in each part, a number loses less than 0.51, a product less than
        // 0.51 times its shorter length, and the result at most ½. As 0.51·√2 < 1, the error is
        // below `count`·B^cut ≤ 2^(`size` − `bits`).
        let cut = (size - bits - i64::from(count.ilog2()) - 1).div_euclid(WIDTH);
        let first = low.max(cut - 1);
        // Each term is below B^high, and there are far fewer than B/4.
        let count = (high + 1 - first) as usize;
        let digits = Columns::total(count, usize::from(first < cut), |columns| {
            for a in numbers.iter().filter(|a| !a.is_zero()) {
                columns.add(&a.digits, a.place - first);
            }
            for (a, b) in products.filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
                columns.add_product(&a.digits, &b.digits, a.place + b.place - first);
            }
        });
        Self::at(first, digits)
    }

    /// The place after the last digit.
    #[inline]
    fn end(&self) -> i64 {
        self.place + self.digits.len() as i64
    }

    /// An integer t with 2^t ≤ |`self`|, for a nonzero number.
    #[inline]
    fn least_log2(&self) -> i64 {
        // With its leading digit d, a part is at least |d| − 0.51 > |d|/4 units of that place.
        let [re, im] = self.digits[self.digits.len() - 1];
        i64::from((re.abs() | im.abs()).ilog2()) - 2 + (self.end() - 1) * WIDTH
    }

    /// The number in units of its last digit's place, to within 2⁻⁵¹ of its modulus, and the
    /// exponent of that unit. That modulus is from 0.49 to B, or else 0 or NaN.
    #[inline]
    pub fn leading(&self) -> (Complex64, i64) {
        let complex = |[re, im]: Digit| Complex64::new(re as f64, im as f64);
        let value = match self.digits[..] {
            [.., next, top] => complex(top) + complex(next) * power_of_two(-WIDTH),
            [top] => complex(top),
            [] if self.is_known() => return (Complex64::ZERO, 0),
            [] => return (f64::NAN.into(), 0),
        };
        (value, (self.end() - 1) * WIDTH)
    }

    /// About 1/`self`, by Newton's method. Nothing is promised.
    pub fn approximate_reciprocal(&self, bits: u32) -> Self {
        if bits <= 48 {
            let (value, exponent) = self.leading();
            return Self::from_scaled(value.inv(), -exponent);
        }
        let guess = self.approximate_reciprocal(bits / 2 + 2);
        let defect = Self::short([-1, 0], 0).add_products([(self, &guess)].into_iter(), bits + 4);
        guess.add_products([(&guess, &defect.neg())].into_iter(), bits + 4)
    }

    /// A close estimate of the squared modulus.
    #[inline]
    pub fn norm_sqr(&self) -> Mag {
        let (value, exponent) = self.leading();
        Mag::new(value.norm_sqr(), 2 * exponent)
    }

    /// A close estimate of the modulus.
    #[inline]
    pub fn modulus(&self) -> Mag {
        let (value, exponent) = self.leading();
        Mag::new(value.norm_sqr().sqrt(), exponent)
    }

    /// The sign of the real part, unless this is no number.
    pub fn real_sign(&self) -> Option<Ordering> {
        let leading = self.digits.iter().rfind(|digit| digit[0] != 0);
        (self.is_known()).then(|| leading.map_or(Ordering::Equal, |digit| digit[0].cmp(&0)))
    }

    /// The exact value, not in lowest terms; zero for "no number".
    pub fn to_rational(&self) -> Complex<BigRational> {
        let (re, im, exponent) = self.parts();
        let part = |n: IBig| {
            let n = BigInt::from_signed_bytes_le(&n.to_le_bytes());
            BigRational::new_raw(n << exponent.max(0), BigInt::one() << (-exponent).max(0))
        };
        Complex::new(part(re), part(im))
    }

    /// Each part as a high and a low double. The high one errs by at most 2⁻⁵³ + 2⁻¹²³ of itself and
    /// their sum by 2⁻¹⁰⁵, each plus 2⁻¹⁰⁷⁴ in underflow. Past their range the high one is not finite.
    pub fn to_pair(&self) -> [Complex64; 2] {
        if !self.is_known() {
            return [Complex64::new(f64::NAN, f64::NAN); 2];
        }
        let [re, im] = [0, 1].map(|part| {
            // The whole part, or else above 2¹²⁴ and within 2 of it. A cast rounds that to nearest.
            let (mut leading, mut exponent) = (0i128, self.end() * WIDTH);
            for digit in self.digits.iter().rev() {
                let room = (i64::from(leading.abs().leading_zeros()) - 2).min(WIDTH);
                leading = (leading << room) + i128::from(digit[part] >> (WIDTH - room));
                exponent -= room;
                if room < WIDTH {
                    break;
                }
            }
            let high = leading as f64;
            [high, (leading - high as i128) as f64]
                .map(|x| Mag::new(x, exponent).to_f64().copysign(x))
        });
        [0, 1].map(|k| Complex64::new(re[k], im[k]))
    }

    /// The high doubles of [`Dyadic::to_pair`].
    pub fn to_complex(&self) -> Complex64 {
        self.to_pair()[0]
    }
}
