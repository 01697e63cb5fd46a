//! The table of points, and the heading and the detail that it shares with the plot.

use super::text::{self, ASSUMED, BOLD, CHOSEN, DIM, WARNING, paint, wrap};
use super::{detail, jobs, plot, sweep};
use crate::dashboard::app::{App, Mode, Screen};
use crate::dashboard::index::{Filter, Index, Request, Sort, names, number};
use crate::dashboard::keys::Action;
use crate::export::csv::optional;
use crate::export::digits;
use crate::export::table::multiplicity;
use crate::report::{counted, printable};
use crate::spelling::complex;
use tui::buffer::Buffer;
use tui::layout::{Constraint, Layout, Rect};
use tui::style::Style;
use tui::text::{Line, Span};
use tui::widgets::{Block, Borders, Widget};

/// The most lines for the detail below the table.
const MAX_DETAIL: u16 = 14;

/// Shows the job, and why there is nothing more.
pub fn wait(app: &App, remark: &str, area: Rect, buffer: &mut Buffer) {
    let mut lines = jobs::lines(&app.jobs[app.job.at], &app.home, area.width);
    let remarks = ["", remark].into_iter();
    lines.extend(remarks.flat_map(|text| wrap(text, 1, area.width, DIM)));
    paint(lines, area, buffer);
}

pub fn draw(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let Some(index) = app.index() else {
        let remark = if app.report().is_some() {
            "Listing the points…"
        } else {
            "The points appear once this job has a verdict."
        };
        app.window.size = plot::size(app.screen, area);
        return wait(app, remark, area, buffer);
    };
    if let Some(row) = app.row().filter(|_| app.mode == Mode::Detail) {
        let lines = detail::lines(&index.request, row, area.width, None);
        return text::scrolled(lines, &mut app.scroll, area, buffer);
    }
    let job = &app.jobs[app.job.at];
    let heading = heading(index, job.so_far().map(|_| job.state()), area);
    let [top, body] = Layout::vertical([
        Constraint::Length(heading.len() as u16),
        Constraint::Fill(1),
    ])
    .areas(area);
    paint(heading, top, buffer);
    app.window.size = plot::size(app.screen, body);
    if app.screen == Screen::Plot {
        return plot::draw(app, body, buffer);
    }
    let pane = Constraint::Length((body.height / 2).min(MAX_DETAIL));
    let [list, pane] = Layout::vertical([Constraint::Fill(1), pane]).areas(body);
    app.page = usize::from(list.height).saturating_sub(1).max(1);
    app.point.top = app
        .point
        .top
        .clamp((app.point.at + 1).saturating_sub(app.page), app.point.at);
    let Some((index, row)) = app.index().zip(app.row()) else {
        return paint(
            wrap(
                "No point is shown. Press f for another filter, or Esc to clear the search.",
                1,
                area.width,
                DIM,
            ),
            body,
            buffer,
        );
    };
    let visible = &index.rows[app.point.top..index.rows.len().min(app.point.top + app.page)];
    let table = Table::new(&index.request, visible, list.width);
    let rows = visible.iter().map(|&other| table.row(other, other == row));
    paint([table.header()].into_iter().chain(rows), list, buffer);
    let block = Block::new().borders(Borders::TOP).border_style(DIM);
    let inner = block.inner(pane);
    block.render(pane, buffer);
    paint(
        detail::lines(&index.request, row, inner.width, Some(inner.height.into())),
        inner,
        buffer,
    );
    let positions = app.point.top..app.point.top + visible.len();
    text::clickable(app, list, positions.map(Action::ChoosePoint));
}

/// What is shown, then what the table's verdicts rest on. A job at work has a `stage`.
fn heading(index: &Index, stage: Option<&str>, area: Rect) -> Vec<Line<'static>> {
    let Request { report, query, .. } = &index.request;
    let mut about = format!("  {}: ", report.algorithms[query.algorithm].name);
    about.extend(
        (index.rows.len() < report.points.len()).then(|| format!("{} of ", index.rows.len())),
    );
    about += &counted(report.points.len(), "point");
    let filter = (query.filter != Filter::All).then_some(Filter::ALL[query.filter as usize].1);
    let sort = (query.sort != Sort::Row).then_some(Sort::ALL[query.sort as usize].1);
    about += &text::selection(filter, &query.search, sort, query.reversed);
    let mut lines = vec![Line::from(vec![
        Span::styled(printable(&report.name).into_owned(), BOLD),
        about.into(),
    ])];
    lines[0].extend(stage.map(|stage| Span::styled(format!("  so far; {stage}"), WARNING)));
    lines.extend(text::caveats(
        &report.algorithms[query.algorithm],
        0,
        area.width,
    ));
    let most = usize::from(area.height / 4).max(2);
    if lines.len() > most {
        lines.truncate(most - 1);
        lines.push(Line::styled("! ASSUMED: more; press Enter", ASSUMED));
    }
    if let Some(instance) = index.request.instance() {
        let mut own = wrap(&sweep::title(report, &instance), 0, area.width, BOLD);
        own.extend(sweep::answer(&instance, area.width));
        if own.len() > most {
            own.truncate(most - 1);
            own.push(Line::styled("  … press Enter for the rest", DIM));
        }
        lines.extend(own);
    }
    lines
}

/// The columns between the algorithms' and the coordinates'.
const FACTS: &str = "real pos mult";
/// A narrower table leaves those out.
const WIDE: u16 = 60;

struct Table<'a> {
    request: &'a Request,
    /// The widths of the row's number, and of each algorithm's column.
    digits: usize,
    column: usize,
    /// The coordinates that fit, from the chosen one on, each with its width.
    coordinates: Vec<(usize, usize)>,
    has_facts: bool,
}

/// A coordinate of a point that is proved real has no imaginary part, and nor has a real parameter.
fn coordinate(request: &Request, row: usize, index: usize) -> String {
    let z = request.coordinate(row, index);
    let is_real = match request.is_parameter(index) {
        true => z.im == 0.0 || z.is_nan(),
        false => request.table(row).get(row).real == Some(true),
    };
    if let Some(disc) = request.blurred(row, index) {
        return complex(&digits::shown(&disc, is_real, 6), str::to_owned, "i");
    }
    match is_real {
        true => number(z.re),
        false => format!(
            "{}{}{}i",
            number(z.re),
            if z.im < 0.0 { "-" } else { "+" },
            number(z.im.abs())
        ),
    }
}

impl<'a> Table<'a> {
    fn new(request: &'a Request, rows: &[usize], width: u16) -> Self {
        let (names, algorithms) = (names(&request.report), request.report.algorithms.len());
        let digits = request.report.points.len().to_string().len().max(3);
        let column = (usize::from(width) / 4 / algorithms).clamp(4, 13);
        let has_facts = width >= WIDE;
        let facts = if has_facts { FACTS.len() } else { 0 };
        let mut room = usize::from(width).saturating_sub(digits + 3 + algorithms * column + facts);
        let (mut coordinates, half) = (Vec::new(), room / 2);
        for index in (0..names.len()).map(|k| (request.query.coordinate + k) % names.len()) {
            let texts = rows
                .iter()
                .map(|&row| coordinate(request, row, index).len());
            let needed = 2 + texts.fold(names[index].chars().count(), usize::max);
            // The parameters leave half the room to the unknowns.
            if request.is_parameter(index) && needed + half > room && !coordinates.is_empty() {
                continue;
            }
            if needed > room && !coordinates.is_empty() {
                break;
            }
            coordinates.push((index, needed));
            room = room.saturating_sub(needed);
        }
        Self {
            request,
            digits,
            column,
            coordinates,
            has_facts,
        }
    }

    /// An algorithm with assumptions is marked, whichever is chosen.
    fn header(&self) -> Line<'static> {
        let Self {
            request: Request { report, query, .. },
            digits,
            column,
            coordinates,
            has_facts,
        } = self;
        let mut line = Line::from(Span::styled(format!(" {:>digits$}  ", "row"), DIM));
        for (index, algorithm) in report.algorithms.iter().enumerate() {
            let name = format!(
                "{}{}",
                if algorithm.assumptions.is_empty() {
                    ""
                } else {
                    "!"
                },
                algorithm.name
            );
            let style = if index == query.algorithm {
                CHOSEN
            } else {
                BOLD
            };
            line.extend([
                Span::styled(format!("{name:<0$.0$}", column - 1), style),
                " ".into(),
            ]);
        }
        line.extend(has_facts.then(|| Span::styled(FACTS, DIM)));
        line.extend(coordinates.iter().map(|&(index, width)| {
            let name = printable(names(report)[index]);
            Span::styled(format!("{name:>width$}"), BOLD)
        }));
        line
    }

    fn row(&self, row: usize, chosen: bool) -> Line<'static> {
        let Self {
            request,
            digits,
            column,
            coordinates,
            has_facts,
        } = self;
        let label = format!("{}{:>digits$}", if chosen { "▸" } else { " " }, row + 1);
        let mut line = Line::from(vec![
            Span::styled(label, if chosen { CHOSEN } else { Style::new() }),
            "  ".into(),
        ]);
        for algorithm in &request.report.algorithms {
            if algorithm.points.verdicts()[row].is_skipped() {
                line.push_span(" ".repeat(*column));
                continue;
            }
            let status = algorithm.points.status(row);
            let word = if *column >= 12 {
                status.to_string()
            } else {
                String::new()
            };
            line.push_span(Span::styled(
                format!("{} {word:<1$}", text::symbol(status), column - 2),
                text::style(status),
            ));
        }
        let point = request.table(row).get(row);
        let [real, positive] = [point.real, point.positive]
            .map(|fact| fact.map_or("", |holds| if holds { "yes" } else { "no" }));
        let multiplicity = optional(multiplicity(request.judge(row), row));
        line.extend(has_facts.then(|| format!("{real:<4} {positive:<3} {multiplicity:>4}").into()));
        line.extend(coordinates.iter().map(|&(index, width)| {
            Span::from(format!("{:>width$}", coordinate(request, row, index)))
        }));
        line
    }
}
