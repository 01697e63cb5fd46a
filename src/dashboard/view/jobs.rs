//! The first screen: totals, a line for each job, and the chosen job in full.

use super::sweep;
use super::text::{
    self, ASSUMED, BOLD, CHOSEN, DIM, ERROR, STATUSES, WARNING, caveats, paint, wrap,
};
use crate::dashboard::app::App;
use crate::dashboard::jobs::{JobView, Phase};
use crate::dashboard::keys::Action;
use crate::dashboard::list::FILTERS;
use crate::report::summary::{COLUMNS, Outcome, Summary};
use crate::report::{counted, printable};
use crate::watch::log::shorten;
use crate::{Algorithm, AlgorithmReport, Report, Status};
use std::path::Path;
use tui::buffer::Buffer;
use tui::layout::{Constraint, Layout, Rect};
use tui::style::Style;
use tui::text::{Line, Span};

/// Below this width the columns are narrow, and fewer.
const WIDE: u16 = 78;

pub fn draw(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let shown = app.shown_jobs();
    // The pane's height does not depend on the chosen job, so that the list stays still.
    let rows = (app.jobs.len() + 1).min(usize::from(area.height) * 3 / 5) as u16;
    let heights = [
        Constraint::Length(1),
        Constraint::Length(rows),
        Constraint::Fill(1),
    ];
    let [top, list, pane] = Layout::vertical(heights).areas(area);
    paint([totals(app, shown.len())], top, buffer);
    let Some(at) = shown.iter().position(|&index| index == app.job.at) else {
        let advice = "No job is shown. Press f for another filter, or Esc to clear the search.";
        return paint(wrap(advice, 1, area.width, DIM), list.union(pane), buffer);
    };
    app.page = usize::from(list.height).saturating_sub(1).max(1);
    let highest = at.min(shown.len().saturating_sub(app.page));
    app.job.top = app
        .job
        .top
        .clamp((at + 1).saturating_sub(app.page), highest);
    let visible = &shown[app.job.top..];
    let layout = List::new(&app.jobs, area.width);
    let row = |&index: &usize| layout.row(&app.jobs, index, index == app.job.at);
    paint(
        [layout.header()].into_iter().chain(visible.iter().map(row)),
        list,
        buffer,
    );
    text::clickable(
        app,
        list,
        visible.iter().map(|&index| Action::ChooseJob(index)),
    );
    let mut chosen = vec![Line::styled("─".repeat(area.width.into()), DIM)];
    chosen.extend(lines(&app.jobs[app.job.at], &app.home, area.width));
    if chosen.len() > pane.height.into() {
        chosen.truncate(usize::from(pane.height).saturating_sub(1));
        chosen.push(Line::styled(
            "  … press 2 for the points, or 4 for the log",
            DIM,
        ));
    }
    paint(chosen, pane, buffer);
}

fn totals(app: &App, shown: usize) -> Line<'static> {
    let query = &app.job_query;
    let mut title = String::from_iter((shown < app.jobs.len()).then(|| format!("{shown} of ")));
    title += &counted(app.jobs.len(), "job");
    let filter = (query.filter > 0).then_some(FILTERS[query.filter].0);
    title += &text::selection(filter, &query.search, query.sort.name(), query.reversed);
    let mut line = Line::from(Span::styled(title, BOLD));
    for outcome in Outcome::ALL.map(Some).into_iter().chain([None]) {
        let count = app
            .jobs
            .iter()
            .filter(|job| job.outcome() == outcome)
            .count();
        let ((symbol, style), word) = (badge(outcome), outcome.map_or("unfinished", Outcome::word));
        line.extend((count > 0).then(|| Span::styled(format!("  {symbol} {count} {word}"), style)));
    }
    line
}

/// The widths of the list's columns.
struct List {
    name: usize,
    /// The first of [`COLUMNS`] that is shown. Only with all of them is the state spelt out.
    first: usize,
    state: usize,
}

impl List {
    fn new(jobs: &[JobView], width: u16) -> Self {
        let (first, state) = if width < WIDE { (2, 0) } else { (0, 22) };
        let counts: usize = COLUMNS[first..]
            .iter()
            .map(|title| Self::cell(title, "").len())
            .sum();
        let room = usize::from(width).saturating_sub(3 + counts + state).max(4);
        let longest = jobs.iter().map(|job| job.name.chars().count()).max();
        let name = longest.unwrap_or(0).clamp(3, room);
        Self {
            name,
            first,
            state: usize::from(width).saturating_sub(3 + counts + name),
        }
    }

    fn cell(title: &str, text: &str) -> String {
        let width = title.len().max(6);
        format!(" {text:>width$}")
    }

    fn header(&self) -> Line<'static> {
        let titles = COLUMNS[self.first..]
            .iter()
            .map(|title| Self::cell(title, title));
        let (titles, width) = (String::from_iter(titles), self.name);
        Line::styled(format!("   {:<width$}{titles}", "job"), DIM)
    }

    /// Names tend to differ at their ends, but for a file's name that other jobs have too.
    fn name(&self, jobs: &[JobView], index: usize) -> String {
        let whole = &jobs[index].name;
        let mut name: Vec<char> = printable(whole).chars().collect();
        if let Some((folder, file)) = whole.rfind('/').map(|slash| whole.split_at(slash))
            && name.len() > self.name
            && (jobs.iter()).any(|other| other.name.ends_with(file) && other.name != *whole)
        {
            name = printable(folder).chars().chain(['/', '…']).collect();
        }
        if name.len() > self.name {
            name.splice(..=name.len() - self.name, ['…']);
        }
        format!("{:<1$}", String::from_iter(name), self.name)
    }

    fn row(&self, jobs: &[JobView], index: usize, chosen: bool) -> Line<'static> {
        let (job, name) = (&jobs[index], self.name(jobs, index));
        let mut values = job.summary().map(Summary::cells).unwrap_or_default();
        if let Phase::Running(live) = &job.phase {
            values[0] = live.rows.to_string();
        }
        let cells = COLUMNS.iter().zip(&values).skip(self.first);
        let mut state = format!("  {}", job.state());
        state.extend((job.reports().len() > 1).then_some("; one of several dimensions"));
        let remark = job
            .summary()
            .map(|summary| &summary.remark)
            .filter(|text| !text.is_empty());
        state.extend(remark.map(|remark| format!("; {remark}")));
        let (symbol, style) = badge(job.outcome());
        Line::from(vec![
            Span::styled(
                format!("{}{symbol} ", if chosen { "▸" } else { " " }),
                style,
            ),
            Span::styled(name, if chosen { CHOSEN } else { Style::new() }),
            String::from_iter(cells.map(|(title, text)| Self::cell(title, text))).into(),
            Span::styled(
                if self.first == 0 {
                    shortened(&printable(&state), self.state)
                } else {
                    String::new()
                },
                style,
            ),
        ])
    }
}

/// Whole words only, since part of a number would read as another.
fn shortened(text: &str, width: usize) -> String {
    if text.chars().count() <= width {
        return text.into();
    }
    let head = String::from_iter(text.chars().take(width.saturating_sub(1)));
    format!("{} …", head.rsplit_once(' ').map_or("", |parts| parts.0))
}

fn column(width: u16) -> usize {
    if width < WIDE {
        usize::from(width.saturating_sub(16) / 3).min(12)
    } else {
        12
    }
}

/// The titles of the algorithms' counts.
fn header(width: u16) -> Line<'static> {
    let column = column(width);
    let mut line = Line::from(" ".repeat(16));
    for status in STATUSES {
        let title = match column < 12 {
            true => text::symbol(status).into(),
            false => format!("{} {status}", text::symbol(status)),
        };
        line.push_span(Span::styled(
            format!("{title:>column$}"),
            text::style(status),
        ));
    }
    if width >= WIDE {
        line.push_span(Span::styled(
            format!("{:>10}{:>7}", "distinct", "real"),
            DIM,
        ));
    }
    line
}

/// A job in full: its answer, and each algorithm's counts and assumptions.
pub fn lines(job: &JobView, home: &Path, width: u16) -> Vec<Line<'static>> {
    let title = |name: &str, outcome: Option<Outcome>, about: &str| {
        let (symbol, style) = badge(outcome);
        Line::from(vec![
            Span::styled(format!(" {symbol} "), style),
            Span::styled(printable(name).into_owned(), BOLD),
            Span::styled(format!("  {}", printable(about)), DIM),
        ])
    };
    let message = |text: &str, style| -> Vec<_> {
        shorten(text, home)
            .lines()
            .flat_map(|line| wrap(line, 5, width, style))
            .collect()
    };
    let mut lines = vec![title(&job.name, job.outcome(), job.state())];
    match &job.phase {
        Phase::Queued | Phase::Reading => {}
        Phase::Waiting(why) => lines.extend(message(why, WARNING)),
        Phase::Failed(error) => lines.extend(message(error, ERROR)),
        Phase::Running(live) => {
            lines.push(header(width));
            for count in &live.counts {
                let pending = live.rows.saturating_sub(count.certified + count.rejected);
                let so_far = || {
                    vec![counts(
                        count.name,
                        [count.certified, count.rejected, pending],
                        false,
                        width,
                    )]
                };
                lines.extend(
                    count
                        .finished
                        .as_ref()
                        .map_or_else(so_far, |report| algorithm(report, width)),
                );
            }
        }
        Phase::Done => {
            lines.clear();
            for (report, summary) in job.reports().iter().zip(&job.summaries) {
                lines.push(title(&report.name, Some(summary.outcome), &size(report)));
                lines.extend(message(&report.answer.statement, Style::new()));
                lines.extend(remarks(report).flat_map(|(text, style)| message(&text, style)));
                lines.extend(job.classes.iter().map(|row| format!("   {row}").into()));
                lines.push(header(width));
                lines.extend(
                    report
                        .algorithms
                        .iter()
                        .flat_map(|report| algorithm(report, width)),
                );
            }
        }
    }
    lines
}

fn badge(outcome: Option<Outcome>) -> (&'static str, Style) {
    let like = |status| (text::symbol(status), text::style(status));
    match outcome {
        Some(Outcome::Proved) => like(Status::Certified),
        Some(Outcome::Assumed) => ("!", ASSUMED),
        Some(Outcome::Unproved) => like(Status::Pending),
        Some(Outcome::Error) => like(Status::Rejected),
        None => ("…", DIM),
    }
}

fn size(report: &Report) -> String {
    let (equations, unknowns) = (
        report.system.equations().len(),
        report.system.variables().len(),
    );
    format!(
        "{} in {}, {}{}",
        counted(equations, "equation"),
        counted(unknowns, "unknown"),
        counted(report.points.len(), "point"),
        sweep::size(report).unwrap_or_default()
    )
}

fn remarks(report: &Report) -> impl Iterator<Item = (String, Style)> {
    let unmet = report.requirement().filter(|(_, is_met)| !is_met);
    let unmet = unmet.map(|(what, _)| (format!("NOT MET: {what} required"), ERROR));
    let conflicts = report
        .conflicts
        .iter()
        .map(|text| (format!("CONFLICT: {text}"), ERROR));
    let warnings = report
        .warnings
        .iter()
        .map(|text| (format!("warning: {text}"), WARNING));
    conflicts.chain(unmet).chain(warnings)
}

fn counts(name: Algorithm, counts: [usize; 3], assumes: bool, width: u16) -> Line<'static> {
    let mark = Span::styled(if assumes { "   ! " } else { "     " }, ASSUMED);
    let (mut line, column) = (
        Line::from(vec![mark, format!("{name:<11}").into()]),
        column(width) - 1,
    );
    for (count, status) in counts.into_iter().zip(STATUSES) {
        line.push_span(Span::styled(
            format!(" {count:>column$}"),
            if count > 0 { text::style(status) } else { DIM },
        ));
    }
    line
}

fn algorithm(report: &AlgorithmReport, width: u16) -> Vec<Line<'static>> {
    let count = [
        report.certified,
        report.rejected,
        report.pending - report.skipped,
    ];
    let mut line = counts(report.name, count, !report.assumptions.is_empty(), width);
    if width >= WIDE {
        line.push_span(format!(" {:>9} {:>6}", report.distinct, report.real));
        line.extend(
            report
                .complete
                .as_ref()
                .map(|_| Span::styled("  all found", text::style(Status::Certified))),
        );
    }
    [vec![line], caveats(report, 7, width)].concat()
}
