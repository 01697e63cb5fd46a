//! Everything that one algorithm says of one point.

use super::sweep;
use super::text::{self, BOLD, DIM, WARNING, wrap};
use crate::dashboard::index::{Request, approximate};
use crate::{Bound, Enclosure, PointReport, Status};
use tui::style::Style;
use tui::text::Line;

/// With `room`, only so many lines, and long numbers are cut short. Without it, all of it.
pub fn lines(request: &Request, row: usize, width: u16, room: Option<usize>) -> Vec<Line<'static>> {
    let (algorithm, point) = (request.judge(row), request.table(row).get(row));
    let (symbol, status) = (text::symbol(point.status), point.status);
    let title = format!(
        "Row {}: {symbol} {status} by {}{}",
        point.index,
        algorithm.name,
        nature(&point)
    );
    let mut lines = wrap(&title, 0, width, text::style(status).patch(BOLD));
    if let Some(instance) = request.instance_of(row) {
        lines.extend(wrap(
            &sweep::title(&request.report, &instance),
            0,
            width,
            BOLD,
        ));
        if room.is_none() {
            lines.extend(sweep::answer(&instance, width));
        }
    }
    lines.extend(wrap(point.reason, 0, width, Style::new()));
    lines.extend(
        point
            .next_step
            .iter()
            .flat_map(|step| wrap(&format!("Try: {step}"), 0, width, WARNING)),
    );
    if room.is_none() {
        lines.extend(text::caveats(algorithm, 0, width));
    }
    lines.extend(wrap(&bounds(&point), 0, width, Style::new()));
    let discs = request.table(row).enclosure(row);
    let caption = match (&discs, status) {
        (None, _) => "About the listed point (there is no enclosure):",
        (Some(_), Status::Certified) => "Enclosure, as centre ± radius:",
        (Some(_), _) => "Enclosure of its root of g, as centre ± radius:",
    };
    lines.extend(wrap(caption, 0, width, DIM));
    let variables = request.report.system.variables().iter().enumerate();
    for (k, name) in variables.take(room.unwrap_or(usize::MAX)) {
        let value = match &discs {
            Some(discs) => format!(
                "∈ {}",
                disc(&discs[k], point.real == Some(true), room.is_some())
            ),
            None => {
                let listed = approximate(&request.report, request.table(row), row, k);
                format!(
                    "≈ {}",
                    complex(&format!("{:e}", listed.re), &format!("{:e}", listed.im))
                )
            }
        };
        lines.extend(wrap(&format!("{name} {value}"), 2, width, Style::new()));
    }
    if let Some(room) = room.filter(|&room| lines.len() > room) {
        lines.truncate(room.saturating_sub(1));
        lines.push(Line::styled("  … press Enter for the rest", DIM));
    }
    lines
}

fn nature(point: &PointReport) -> String {
    let mut text = String::from(match (point.real, point.positive) {
        (_, Some(true)) => ", real and positive",
        (Some(true), _) => ", real",
        (Some(false), _) => ", not real",
        (None, _) => "",
    });
    text.extend(
        point
            .multiplicity
            .map(|count| format!(", multiplicity {count}")),
    );
    text.extend(
        point
            .duplicate_of
            .map(|row| format!(", same root as row {row}")),
    );
    text.extend(
        point
            .linked_block
            .map(|block| format!(", on the linked variety of block {block}")),
    );
    text
}

fn bounds(point: &PointReport) -> String {
    let upper = |(name, bound): (&str, Option<Bound>)| Some(format!("{name} ≤ {}", bound?));
    let mut facts = vec![format!("{} bits", point.bits)];
    let named = [
        ("α", point.alpha),
        ("β", point.beta),
        ("γ", point.gamma),
        ("distance", point.distance),
    ];
    facts.extend(named.into_iter().filter_map(upper));
    facts.extend(
        point
            .equation
            .zip(point.delta)
            .map(|(equation, delta)| format!("|equation {equation}| ≥ δ = {delta}")),
    );
    facts.join("   ")
}

fn complex(re: &str, im: &str) -> String {
    match im.strip_prefix('-') {
        Some(size) => format!("{re} - {size}i"),
        None => format!("{re} + {im}i"),
    }
}

/// A real number in a disc is within the radius of the centre's real part.
fn disc(disc: &Enclosure, real: bool, brief: bool) -> String {
    let part = |text: &str| if brief { elided(text) } else { text.into() };
    let centre = match real {
        true => part(&disc.re),
        false => complex(&part(&disc.re), &part(&disc.im)),
    };
    format!("{centre} ± {}", disc.radius)
}

/// A decimal with its later digits replaced by an ellipsis, and its exponent kept.
fn elided(decimal: &str) -> String {
    const PLACES: usize = 18;
    let (digits, exponent) = decimal.split_at(decimal.find('e').unwrap_or(decimal.len()));
    match digits
        .find('.')
        .map(|point| point + PLACES)
        .filter(|&end| end + 1 < digits.len())
    {
        Some(end) => format!("{}…{exponent}", &digits[..end]),
        None => decimal.into(),
    }
}
