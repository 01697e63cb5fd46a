//! Solutions as people read them. Each number is within one unit of its last digit of the truth.

use super::refined::{chosen, magnitude, spelt};
use crate::arith::{Disc, Size, decimal};
use crate::prove::Nature;
use crate::results::Solution;
use crate::spelling::{exact, shortest};
use crate::{AlgorithmReport, Complex, Real, Report, Show, Status};
use std::f64::consts::LOG10_2;

pub struct Table {
    /// The parameters of a sweep, and then the unknowns.
    pub variables: Vec<String>,
    /// By instance: the positive solutions first, then the other real ones.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// The first row that lists it, counted from 1.
    pub row: Option<usize>,
    pub nature: Nature,
    /// `None` if it is only known to be at least 1.
    pub multiplicity: Option<usize>,
    /// The real and imaginary parts. A solution that is proved real has empty imaginary parts.
    pub coordinates: Vec<(String, String)>,
}

impl Table {
    pub fn new(report: &Report, show: Show, digits: u32) -> Self {
        Self::with_values(report, show, digits, shortest)
    }

    /// With every digit of the parameters, so that it is read back as the same sweep.
    pub fn to_read_back(report: &Report, show: Show, digits: u32) -> Self {
        Self::with_values(report, show, digits, exact)
    }

    fn with_values(
        report: &Report,
        show: Show,
        digits: u32,
        value: fn(&Complex<Real>) -> (String, String),
    ) -> Self {
        let mut solutions = chosen(report, show);
        solutions.sort_by_key(|solution| {
            let Nature { real, positive, .. } = solution.nature();
            (
                solution.instance,
                positive != Some(true),
                real != Some(true),
            )
        });
        let (points, _) = spelt(&solutions, digits, proved);
        let values = |solution: &Solution| match &report.sweep {
            Some(sweep) => sweep.instance(solution.instance).values,
            None => &[],
        };
        let entries = solutions
            .iter()
            .zip(points)
            .map(|(solution, coordinates)| Entry {
                row: (!solution.is_added).then_some(solution.row + 1),
                nature: solution.nature(),
                multiplicity: multiplicity(solution.report, solution.row),
                coordinates: values(solution)
                    .iter()
                    .map(value)
                    .chain(coordinates)
                    .collect(),
            });
        Self {
            variables: [report.system.parameters(), report.system.variables()].concat(),
            entries: entries.collect(),
        }
    }
}

/// That of a row's solution, if it has one and that is proved.
pub fn multiplicity(report: &AlgorithmReport, row: usize) -> Option<usize> {
    let solution = Solution::listed(report, row);
    let count = (report.points.status(row) == Status::Certified).then(|| solution.multiplicity());
    count.filter(|&count| count > 1 || report.claims.is_in_ideal())
}

/// Both parts to `digits` significant digits of the modulus, or to as many as the radius supports.
fn proved(disc: Disc, real: bool, digits: u32) -> (String, String) {
    let first = magnitude(&disc).map_or(0.0, |log2| (log2 * LOG10_2).floor());
    // Rounding moves a part by at most half a unit, and the radius is below half a unit: the factor
    // 2.1 leaves room for the error of the logarithm. With no radius, the centre has a last digit.
    let known = match disc.radius.is_zero() {
        true => disc.centre.parts().2.min(0) as f64,
        false => (disc.radius.scaled(2.1).log2() * LOG10_2).ceil(),
    };
    let power = (first + 1.0 - f64::from(digits)).max(known) as i64;
    let [re, im] = decimal::rounded(&disc.centre, power).map(|part| down_to(&part, power));
    (re, if real { String::new() } else { im })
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
    use crate::arith::{Dyadic, Mag};
    use num_complex::Complex64;
    use num_rational::BigRational;
    use num_traits::Signed;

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
    fn every_point_of_the_disc_is_within_a_unit_of_the_last_digit() {
        let mut random = fastrand::Rng::with_seed(17);
        let exact = |value: f64| BigRational::from_float(value).unwrap();
        for _ in 0..2000 {
            let scale = 2f64.powi(random.i32(-90..90));
            let mut part = || (random.f64() - 0.5) * scale * 0.5f64.powi(random.i32(0..40));
            let centre = Complex64::new(part(), part());
            let radius = part().abs() * f64::from(random.u8(0..4));
            let disc = Disc {
                centre: Dyadic::from_complex(centre),
                radius: Mag::new(radius, 0),
            };
            let (re, im) = proved(disc, false, random.u32(1..25));
            for (text, part) in [(re, centre.re), (im, centre.im)] {
                let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
                let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
                let unit = exact(10.0).pow(exponent.parse::<i32>().unwrap() - places as i32);
                let shown = text.parse::<Real>().unwrap().to_ratio().unwrap();
                let error = (shown - exact(part)).abs() + exact(radius);
                assert!(error <= unit, "{text} for {part:e} ± {radius:e}");
            }
        }
    }
}
