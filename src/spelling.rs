//! Rows and listed values as text, for names, messages and tables alike.

use num_complex::Complex;
use num_traits::Zero;
use polycert_adapters::Real;

/// Rows, given from 0 and in order, as a reader counts them: "rows 1, 4-7 and 12 more".
pub fn name_rows(rows: &[usize]) -> String {
    name_runs("row", rows)
}

pub fn name_runs(noun: &str, rows: &[usize]) -> String {
    const MAX_RUNS: usize = 12;
    let mut runs = rows.chunk_by(|a, b| a + 1 == *b);
    let shown: Vec<String> = (runs.by_ref().take(MAX_RUNS))
        .map(|run| match run {
            [first, .., last] => format!("{}-{}", first + 1, last + 1),
            _ => (run[0] + 1).to_string(),
        })
        .collect();
    let plural = if rows.len() == 1 { "" } else { "s" };
    let text = format!("{noun}{plural} {}", shown.join(", "));
    match runs.map(<[usize]>::len).sum() {
        0 => text,
        more => format!("{text} and {more} more"),
    }
}

/// Joins a coordinate's parts, each as `number` spells it.
pub fn complex((re, im): &(String, String), number: impl Fn(&str) -> String, unit: &str) -> String {
    match im.strip_prefix('-') {
        _ if im.is_empty() => number(re),
        Some(size) => format!("{} - {}{unit}", number(re), number(size)),
        None => format!("{} + {}{unit}", number(re), number(im)),
    }
}

/// The parts of a parameter's value, with every digit.
pub fn exact(value: &Complex<Real>) -> (String, String) {
    let is_real = are_real(std::slice::from_ref(value));
    let im = (!is_real).then(|| value.im.to_string());
    (value.re.to_string(), im.unwrap_or_default())
}

/// As [`exact`], but a double has only the digits that tell it from the other doubles.
pub fn shortest(value: &Complex<Real>) -> (String, String) {
    let shorter = |part: &Real, whole: String| {
        let short = (part.as_f64()).and_then(|double| format!("{double:e}").parse::<Real>().ok());
        let short = short.map(|short| short.to_string());
        (short.filter(|short| short.len() < whole.len())).unwrap_or(whole)
    };
    let (re, im) = exact(value);
    (shorter(&value.re, re), shorter(&value.im, im))
}

/// "a = 0.5, b = 1 - 2i".
pub fn assignments(names: &[String], values: &[Complex<Real>]) -> String {
    let one = |(name, value)| format!("{name} = {}", complex(&shortest(value), str::to_owned, "i"));
    Vec::from_iter(names.iter().zip(values).map(one)).join(", ")
}

/// Whether the imaginary parts are exactly 0.
pub fn are_real(values: &[Complex<Real>]) -> bool {
    let is_zero = |part: &Real| match (part.as_f64(), part.as_decimal()) {
        _ if part.radius().is_some() => false,
        (Some(double), _) => double == 0.0,
        (_, Some((digits, _))) => digits == 0,
        _ => part.to_ratio().is_some_and(|ratio| ratio.is_zero()),
    };
    values.iter().all(|value| is_zero(&value.im))
}
