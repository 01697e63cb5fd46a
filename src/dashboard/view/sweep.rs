//! A sweep's instances on a map, by their numbers of real or positive solutions.
//!
//! ```text
//! the job, and what the map shows
//! values │ cells
//!        └ values
//! the totals and the legend
//! the chosen instance
//! ```

use super::text::{self, ASSUMED, BOLD, CHOSEN, DIM, ERROR, WARNING, paint, wrap};
use crate::dashboard::app::App;
use crate::dashboard::keys::Action;
use crate::dashboard::map::{Axis, FAILED, FILTERS, Map, Mark};
use crate::report::{counted, name_rows, printable, sweep::name};
use crate::{Instance, Report};
use tui::buffer::Buffer;
use tui::layout::{Constraint, Layout, Rect};
use tui::style::{Color, Style};
use tui::text::{Line, Span};

/// The columns for the values of the vertical axis, and for its line.
const MARGIN: u16 = 10;
/// The most lines for the chosen instance, with the rule above it.
const MAX_PANE: u16 = 8;
/// Few cells are spread out, to at most so many columns and lines each.
const MAX_PITCH: (usize, usize) = (8, 3);
/// Yellow, red and magenta mean open, failed and assumed.
const SHADES: [Color; 6] = [
    Color::LightBlue,
    Color::Green,
    Color::Gray,
    Color::Cyan,
    Color::LightGreen,
    Color::LightCyan,
];

pub fn draw(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let Some(report) = app.report().cloned() else {
        return;
    };
    let Some(sweep) = report.sweep.as_ref().filter(|sweep| !sweep.is_empty()) else {
        return paint(
            wrap("This sweep has no instances.", 1, area.width, DIM),
            area,
            buffer,
        );
    };
    let heights = [
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length(1),
        Constraint::Length((area.height / 6).min(3)),
        Constraint::Length((area.height / 4).clamp(2, MAX_PANE)),
    ];
    let [top, cells, axis, key, pane] = Layout::vertical(heights).areas(area);
    app.sweep.query.size = (cells.width.saturating_sub(MARGIN), cells.height);
    app.sweep.instance = app.sweep.instance.min(sweep.len() - 1);
    let map = app.index().and_then(|index| index.map.clone());
    let Some(map) = map.filter(|map| map.query.size == app.sweep.query.size) else {
        return paint(wrap("Drawing the map…", 1, area.width, DIM), area, buffer);
    };
    let instance = sweep.instance(app.sweep.instance);
    paint([heading(&report, &map)], top, buffer);
    app.targets.extend(grid(
        &report,
        &map,
        instance.index,
        cells.union(axis),
        buffer,
    ));
    paint(legend(&map, key), key, buffer);
    let mut lines = vec![Line::styled("─".repeat(area.width.into()), DIM)];
    lines.extend(chosen(&report, &map, &instance, area.width));
    // With little room, the rule gives way.
    lines.drain(..usize::from(pane.height < 4));
    if lines.len() > pane.height.into() {
        lines.truncate(usize::from(pane.height) - 1);
        lines.push(Line::styled("  … press Enter for the rest", DIM));
    }
    paint(lines, pane, buffer);
}

fn kind(map: &Map) -> &'static str {
    if map.query.positive {
        "positive"
    } else {
        "real"
    }
}

fn heading(report: &Report, map: &Map) -> Line<'static> {
    let names = report.system.parameters();
    let (across, up) = map.query.axes(names.len());
    let name = |parameter: usize, axis: &Axis| {
        let part = if axis.is_complex { "Re " } else { "" };
        format!("{part}{}", printable(&names[parameter]))
    };
    let mut about = format!("{} solutions", kind(map));
    about.extend((!report.answer.conditions.is_empty()).then_some(" under the conditions"));
    about += &format!(" by → {}", name(across, &map.across));
    about.extend(up.map(|up| format!(", ↑ {}", name(up, &map.up))));
    let filter = (map.query.filter > 0).then_some(FILTERS[map.query.filter].0);
    about += &text::selection(filter, "", None, false);
    about.extend((map.query.zoom > 0).then_some(", zoomed"));
    let job = format!("  {}", printable(&report.name));
    Line::from(vec![Span::styled(about, BOLD), Span::styled(job, DIM)])
}

fn style(map: &Map, mark: Mark) -> Style {
    match mark {
        Mark::Count(count) if count.is_assumed => ASSUMED,
        Mark::Count(count) if count.is_bound => WARNING,
        Mark::Count(_) => {
            let shade = SHADES[map.totals.range(..mark).count() % SHADES.len()];
            Style::new().fg(Color::Black).bg(shade)
        }
        Mark::Mixed { .. } => BOLD,
        Mark::PartlyFailed | Mark::Failed => ERROR,
    }
}

/// At most four significant digits.
fn tick(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 | 0.01..1e7 => rounded.to_string(),
        _ => format!("{rounded:.1e}"),
    }
}

/// Draws the cells and both axes, and returns what a click on each cell does.
fn grid(
    report: &Report,
    map: &Map,
    chosen: usize,
    area: Rect,
    buffer: &mut Buffer,
) -> Vec<(Rect, Action)> {
    let (columns, lines) = (map.across.starts.len(), map.up.starts.len());
    let (room, bottom) = (map.query.size, area.bottom() - 1);
    if usize::from(room.0) < map.width || room.1 == 0 {
        return Vec::new();
    }
    let width = (usize::from(room.0) / columns).min(MAX_PITCH.0.max(map.width));
    let height = (usize::from(room.1) / lines).min(MAX_PITCH.1);
    let x = |column: usize| area.x + MARGIN + (column * width) as u16;
    let y = |line: usize| bottom - ((line + 1) * height) as u16;
    let middle = (height / 2) as u16;

    let is_count = map.query.axes(report.system.parameters().len()).1.is_none();
    for (line, &value) in map.up.starts.iter().enumerate() {
        let label = match is_count {
            true if value == FAILED => "failed".into(),
            true => value.to_string(),
            false => tick(value),
        };
        for down in 0..height as u16 {
            let (label, room) = (
                if down == middle { &label } else { "" },
                MARGIN as usize - 1,
            );
            buffer.set_string(area.x, y(line) + down, format!("{label:>room$}│"), DIM);
        }
    }
    let mut free = area.x;
    for (column, &value) in map.across.starts.iter().enumerate() {
        let (label, start) = (format!("└{}", tick(value)), x(column) + inset(map, width));
        let end = start + label.chars().count() as u16;
        if start >= free && end <= area.right() {
            buffer.set_string(start, bottom, label, DIM);
            free = end + 2;
        }
    }

    let mut targets = Vec::new();
    for (&(column, line), cell) in &map.cells {
        let place = Rect::new(x(column), y(line), width as u16, height as u16);
        buffer.set_style(place, style(map, cell.mark));
        let label = format!("{:>1$}", cell.mark.label(), map.width);
        let start = place.x + inset(map, width) + 1 - map.width as u16;
        buffer.set_string(start, place.y + middle, label, Style::new());
        if map.place(chosen) == Some((column, line)) {
            buffer.set_style(place, Style::reset().patch(CHOSEN).patch(BOLD));
        }
        targets.push((place, Action::ChooseInstance(cell.instances[0])));
    }
    targets
}

/// Where a label ends, in a cell of this width.
fn inset(map: &Map, width: usize) -> u16 {
    ((width + map.width) / 2 - 1) as u16
}

/// The instances with each count, then the meaning of each sign that is on the screen.
fn legend(map: &Map, area: Rect) -> Vec<Line<'static>> {
    let mut totals = Line::from("instances:");
    for (&mark, &instances) in &map.totals {
        let entry = format!(" {} ", mark.label());
        let count = format!("×{instances}");
        if totals.width() + entry.len() + count.len() + 2 > area.width.into() {
            totals.push_span(" …");
            break;
        }
        totals.extend([
            " ".into(),
            Span::styled(entry, style(map, mark)),
            count.into(),
        ]);
    }
    let marks = map.cells.values().map(|cell| &cell.mark);
    let labels = Vec::from_iter(marks.chain(map.totals.keys()).map(|mark| mark.label()));
    type Test = fn(&str) -> bool;
    let signs: [(Test, &str); 5] = [
        (|label| label.contains('≥'), "≥ a lower bound"),
        (|label| label.ends_with('*'), "* exact counts differ"),
        (|label| label == "✗", "✗ failed"),
        (|label| label == "*✗", "*✗ some failed"),
        (|label| label.starts_with('!'), "! rests on an assumption"),
    ];
    let shown = signs
        .iter()
        .filter(|sign| labels.iter().any(|label| sign.0(label)));
    let mut meanings = vec!["A bare number is exact"];
    meanings.extend(shown.map(|sign| sign.1));
    [vec![totals], wrap(&meanings.join("; "), 0, area.width, DIM)].concat()
}

fn chosen(report: &Report, map: &Map, instance: &Instance, width: u16) -> Vec<Line<'static>> {
    let mut title = format!(
        "▸ {} ({}",
        title(report, instance),
        name_rows(instance.rows)
    );
    match map.cell_of(instance.index) {
        Some(([_], _)) => {}
        Some((all, at)) => title += &format!("; {} of {} in its cell", at + 1, all.len()),
        None => title += "; not on the map",
    }
    [
        wrap(&(title + ")"), 0, width, BOLD),
        answer(instance, width),
    ]
    .concat()
}

/// "Instance 7: a = 0.5, b = 2".
pub fn title(report: &Report, instance: &Instance) -> String {
    format!("Instance {}", name(instance, report.system.parameters()))
}

/// An instance's statement, what that rests on, and what to try.
pub fn answer(instance: &Instance, width: u16) -> Vec<Line<'static>> {
    let answer = instance.answer;
    let style = instance.error.map_or(Style::new(), |_| ERROR);
    let assumed = answer.assumptions.iter();
    let assumed = assumed.map(|text| (format!("! ASSUMED: {text}"), ASSUMED));
    let next = answer.next_step.iter();
    let next = next.map(|text| (format!("Try: {text}"), WARNING));
    let texts = [(answer.statement.clone(), style)]
        .into_iter()
        .chain(assumed)
        .chain(next);
    texts
        .flat_map(|(text, style)| wrap(&text, 2, width, style))
        .collect()
}

/// ", 400 instances of a, b", if the job is a sweep.
pub fn size(report: &Report) -> Option<String> {
    let instances = counted(report.sweep.as_ref()?.len(), "instance");
    let names = report.system.parameters().join(", ");
    Some(format!(", {instances} of {names}"))
}
