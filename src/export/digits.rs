//! A disc in decimals. Each part of each of its points is within one unit of the last digit that is
//! printed, or between the ends of a range.

use crate::arith::{Disc, Dyadic, Mag, Size, decimal};
use std::f64::consts::{LOG2_10, LOG10_2};

/// The real and imaginary parts of a number.
pub type Parts = (String, String);

/// Both parts to `digits` significant digits of the modulus, or to as many as the radius supports.
/// A `real` number has an empty imaginary part.
pub fn plain(disc: &Disc, real: bool, digits: u32) -> Parts {
    let power = last_place(disc, digits);
    let [re, im] = decimal::rounded(&disc.centre, power).map(|part| down_to(&part, power));
    (re, if real { String::new() } else { im })
}

/// As [`plain`], but with "[39, 159]" for each part of a wide disc.
pub fn shown(disc: &Disc, real: bool, digits: u32) -> Parts {
    if !is_wide(disc) {
        return plain(disc, real, digits);
    }
    let power = (disc.radius.log2() * LOG10_2).floor() as i64 - 1;
    // Rounding to a unit moves an end inward by at most half of it. The further hundredth covers the
    // errors of `unit` and of the sum, since the centre of a wide disc is below 10⁴ units.
    let reach = disc.radius.plus(unit(power).scaled(0.51)).up();
    let reach = Dyadic::from_mag(reach);
    let corner = reach.add(&reach.times_i());
    let [low, high] = [corner.neg(), corner].map(|step| {
        let ends = decimal::rounded(&disc.centre.add_rounded(&step, 64), power);
        ends.map(|end| {
            if end == "0" {
                end
            } else {
                down_to(&end, power)
            }
        })
    });
    let [re, im] = [0, 1].map(|k| format!("[{}, {}]", low[k], high[k]));
    (re, if real { String::new() } else { im })
}

/// Whether [`shown`] gave ranges.
pub fn is_range(parts: &Parts) -> bool {
    parts.0.starts_with('[')
}

/// As [`plain`], in the form d.ddde±x without trailing zeros. A `real` number has the imaginary part 0.
pub fn for_solver(disc: &Disc, real: bool, digits: u32) -> Parts {
    let power = last_place(disc, digits);
    let [re, im] = decimal::rounded(&disc.centre, power).map(|part| match power {
        1.. if part == "0" => format!("0e{power}"),
        _ => part,
    });
    (re, if real { "0".into() } else { im })
}

/// Whether the radius leaves at most one digit.
fn is_wide(disc: &Disc) -> bool {
    !disc.radius.is_zero() && disc.radius.is_known() && safe_place(disc) >= first_place(disc)
}

/// The power of 10 of the leading digit; that of 1 if the disc may hold 0.
fn first_place(disc: &Disc) -> i64 {
    let modulus = disc.centre.modulus();
    match disc.radius.is_below(modulus) {
        true => (modulus.log2() * LOG10_2).floor() as i64,
        false => 0,
    }
}

/// A power of 10 down to which the digits are proved, wherever the centre lies.
fn safe_place(disc: &Disc) -> i64 {
    // Rounding moves a part by at most half a unit, and the radius is below half a unit: the factor
    // 2.1 leaves room for the error of the logarithm. With no radius, the centre has a last digit.
    match disc.radius.is_zero() {
        true => disc.centre.parts().2.min(0),
        false => (disc.radius.scaled(2.1).log2() * LOG10_2).ceil() as i64,
    }
}

/// The power of 10 of the last digit that is printed.
fn last_place(disc: &Disc, digits: u32) -> i64 {
    let (first, safe) = (first_place(disc), safe_place(disc));
    // A centre near a multiple of the next unit may keep its one digit. The parts are below 10 such
    // units, or below the radius, so the fiftieth covers the errors of these doubles.
    let keeps_a_digit = || {
        let (lead, exponent) = disc.centre.leading();
        let in_units = |size: Mag| size.over(unit(safe - 1)).to_f64();
        [lead.re, lead.im].into_iter().all(|part| {
            let part = in_units(Mag::new(part, exponent));
            (part - part.round()).abs() + in_units(disc.radius) < 0.98
        })
    };
    match is_wide(disc) && safe > first && keeps_a_digit() {
        true => safe - 1,
        false => safe.max(first + 1 - i64::from(digits)),
    }
}

/// 10^`power`, to within a thousandth of it for any power that a [`Mag`] can have.
fn unit(power: i64) -> Mag {
    let bits = power as f64 * LOG2_10;
    Mag::new(bits.fract().exp2(), bits as i64)
}

/// A multiple of 10^`power`, given as d.ddde±x, with every digit down to that place.
fn down_to(scientific: &str, power: i64) -> String {
    /// The exponents of numbers that read better without one.
    const PLAIN: std::ops::Range<i64> = -4..16;
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return match power {
            0 => "0".into(),
            -20..0 => format!("0.{}", "0".repeat(-power as usize)),
            _ => format!("0e{power}"),
        };
    };
    let exponent: i64 = exponent.parse().expect("the exponent is an integer");
    let sign = if mantissa.starts_with('-') { "-" } else { "" };
    let mut digits = mantissa.replace(['-', '.'], "");
    digits += &"0".repeat((exponent - power + 1) as usize - digits.len());
    let (whole, tail) = match power <= 0 && (PLAIN.contains(&exponent) || power >= -12) {
        true if exponent < 0 => {
            digits.insert_str(0, &"0".repeat(-exponent as usize));
            (1, String::new())
        }
        true => (exponent as usize + 1, String::new()),
        false => (1, format!("e{exponent}")),
    };
    let (whole, fraction) = digits.split_at(whole);
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{sign}{whole}{point}{fraction}{tail}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Real;
    use num_complex::Complex64;
    use num_rational::BigRational;
    use num_traits::Signed;

    fn disc(centre: Complex64, radius: f64) -> Disc {
        Disc {
            centre: Dyadic::from_complex(centre),
            radius: Mag::new(radius, 0),
        }
    }

    #[test]
    fn trailing_zeros_say_how_much_is_known() {
        for (scientific, power, expected) in [
            ("3e0", -3, "3.000"),
            ("-1.5e-2", -4, "-0.0150"),
            ("1.2e3", 0, "1200"),
            ("1.2e3", 1, "1.20e3"),
            ("1e-30", -32, "1.00e-30"),
            ("0", -2, "0.00"),
            ("0", 3, "0e3"),
        ] {
            assert_eq!(down_to(scientific, power), expected);
        }
    }

    #[test]
    fn a_wide_disc_is_a_range_or_one_digit() {
        let wide = disc(99.0.into(), 59.5);
        assert_eq!(shown(&wide, true, 10).0, "[39, 159]");
        assert_eq!(plain(&wide, true, 10).0, "1e2");
        assert_eq!(for_solver(&wide, true, 10).0, "1e2");
        assert_eq!(shown(&disc(99.0.into(), 1e-9), true, 1).0, "1.0e2");
        assert_eq!(shown(&disc(0.0.into(), 1e-9), true, 3).0, "0.00");
    }

    #[test]
    fn every_point_of_the_disc_is_within_a_unit_of_the_last_digit_or_in_the_range() {
        let mut random = fastrand::Rng::with_seed(17);
        let exact = |value: f64| BigRational::from_float(value).unwrap();
        let read = |text: &str| text.parse::<Real>().unwrap().to_ratio().unwrap();
        let mut ranges = 0;
        for _ in 0..2000 {
            let (scale, spread) = (2f64.powi(random.i32(-90..90)), [3, 40][random.usize(..2)]);
            let mut part = || (random.f64() - 0.5) * scale * 0.5f64.powi(random.i32(0..spread));
            let centre = Complex64::new(part(), part());
            let radius = part().abs() * f64::from(random.u8(0..4));
            for spell in [plain, shown, for_solver] {
                let (re, im) = spell(&disc(centre, radius), false, random.u32(1..25));
                for (text, part) in [(re, centre.re), (im, centre.im)] {
                    let (middle, reach) = match text.trim_matches(['[', ']']).split_once(", ") {
                        Some((low, high)) => {
                            ranges += 1;
                            let reach = (read(high) - read(low)) / exact(2.0);
                            assert!(reach <= exact(1.11 * radius), "{text} is too wide");
                            (read(low) + &reach, reach)
                        }
                        None => {
                            let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
                            let places = digits.split_once('.').map_or(0, |parts| parts.1.len());
                            let last = power.parse::<i32>().unwrap() - places as i32;
                            (read(&text), exact(10.0).pow(last))
                        }
                    };
                    let error = (middle - exact(part)).abs() + exact(radius);
                    assert!(error <= reach, "{text} for {part:e} ± {radius:e}");
                }
            }
        }
        assert!(ranges > 500);
    }
}
