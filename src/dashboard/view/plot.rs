//! One coordinate of the points in the complex plane, or one variable against another.

use super::text::{self, BOLD, CHOSEN, DIM, STATUSES, paint};
use crate::dashboard::app::{App, Screen};
use crate::dashboard::index::{Index, Plot, names, number};
use crate::dashboard::keys::Action;
use crate::report::printable;
use num_complex::Complex64;
use tui::buffer::Buffer;
use tui::layout::Rect;
use tui::style::Style;
use tui::text::{Line, Span};

/// The lines below the plot.
const CAPTION: u16 = 3;

/// The cells of the plot in an area; none if it is not shown. With an odd number of each, the
/// middle of the picture is the middle of a cell, and rounding noise does not split real points.
pub fn size(screen: Screen, area: Rect) -> (u16, u16) {
    let odd = |cells: u16| cells.saturating_sub(1 - cells % 2);
    match screen {
        Screen::Plot => (odd(area.width), odd(area.height.saturating_sub(CAPTION))),
        _ => (0, 0),
    }
}

pub fn draw(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let Some(index) = app
        .index()
        .filter(|index| index.plot.size == app.window.size && !index.plot.cells.is_empty())
    else {
        return;
    };
    let (plot, chosen) = (
        &index.plot,
        app.row().map(|row| (row, index.request.place(row))),
    );
    let middle = (plot.low + plot.high) / 2.0;
    let axis_x = plot.cell(Complex64::new(0.0, middle.im)).map(|cell| cell.0);
    let axis_y = plot.cell(Complex64::new(middle.re, 0.0)).map(|cell| cell.1);
    let marked = chosen.and_then(|(_, value)| plot.cell(value));
    let mut targets = Vec::new();
    for (y, line) in (0..).zip(plot.cells.chunks(plot.size.0.into())) {
        for (x, held) in (0..).zip(line) {
            let (symbol, style) = mark(held.statuses, Some(x) == axis_x, Some(y) == axis_y);
            let place = Rect::new(area.x + x, area.y + y, 1, 1);
            targets.extend(held.first.map(|first| (place, Action::ChoosePoint(first))));
            let style = if marked == Some((x, y)) {
                style.patch(CHOSEN)
            } else {
                style
            };
            buffer[(area.x + x, area.y + y)]
                .set_symbol(symbol)
                .set_style(style);
        }
    }
    let below = Rect {
        y: area.y + plot.size.1,
        height: area.height - plot.size.1,
        ..area
    };
    paint(
        [ranges(index), legend(index), selection(index, chosen)],
        below,
        buffer,
    );
    app.targets.extend(targets);
}

fn mark(held: [bool; 3], on_vertical: bool, on_horizontal: bool) -> (&'static str, Style) {
    let mut statuses = STATUSES.into_iter().filter(|&status| held[status as usize]);
    match (statuses.next(), statuses.next(), on_vertical, on_horizontal) {
        (Some(status), None, ..) => (text::symbol(status), text::style(status)),
        (Some(_), Some(_), ..) => ("*", BOLD),
        (.., true, true) => ("┼", DIM),
        (.., true, false) => ("│", DIM),
        (.., false, true) => ("─", DIM),
        _ => (" ", Style::new()),
    }
}

/// The names of the horizontal and the vertical axis.
fn axes(index: &Index) -> [String; 2] {
    let (query, names) = (&index.request.query, names(&index.request.report));
    let name = printable(names[query.coordinate]);
    match query.against {
        Some(other) => [name.into(), printable(names[other]).into()],
        None => [format!("Re {name}"), format!("Im {name}")],
    }
}

fn ranges(index: &Index) -> Line<'static> {
    let ([across, up], Plot { low, high, .. }) = (axes(index), &index.plot);
    let [left, right, bottom, top] = [low.re, high.re, low.im, high.im].map(number);
    format!("→ {across} from {left} to {right}, ↑ {up} from {bottom} to {top}").into()
}

fn legend(index: &Index) -> Line<'static> {
    let plot = &index.plot;
    let why = index
        .request
        .query
        .against
        .map_or("outside the picture", |_| "not real, or outside");
    let entry = |status| {
        Span::styled(
            format!("{} {status}  ", text::symbol(status)),
            text::style(status),
        )
    };
    let mut line = Line::from_iter(STATUSES.map(entry));
    line.push_span("* mixed");
    line.extend((plot.outside > 0).then(|| format!("  ({} {why})", plot.outside).into()));
    line
}

fn selection(index: &Index, chosen: Option<(usize, Complex64)>) -> Line<'static> {
    chosen.map_or("No point is shown.".into(), |(row, value)| {
        let status = index.request.table(row).status(row);
        let ([across, up], [x, y]) = (axes(index), [value.re, value.im].map(number));
        match value.is_nan() {
            true => format!("▸ row {}, {status}, not in this plot", row + 1).into(),
            false => format!("▸ row {}, {status}, at {across} {x}, {up} {y}", row + 1).into(),
        }
    })
}
