//! Draws a frame. Nothing here looks at more points than the screen holds.
//!
//! ```text
//! polycert  1 Jobs  2 Points  3 Plot  4 Log
//! the screen, or the help
//! keys, a remark, or the search
//! ```

mod detail;
mod jobs;
mod plot;
mod points;
mod sweep;
mod text;

use super::app::{App, Mode, Screen};
use super::keys::{Action, HELP};
use crate::report::printable;
use text::{BOLD, CHOSEN, DIM, WARNING, paint, wrap};
use tui::Frame;
use tui::buffer::Buffer;
use tui::layout::{Constraint, Layout, Rect};
use tui::style::{Color, Style};
use tui::text::{Line, Span};

const SMALLEST: (u16, u16) = (30, 8);

pub fn draw(frame: &mut Frame, app: &mut App) {
    let (area, buffer) = (frame.area(), frame.buffer_mut());
    app.targets.clear();
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        return paint(
            wrap(
                "Enlarge the terminal, or press q to quit.",
                0,
                area.width,
                Style::new(),
            ),
            area,
            buffer,
        );
    }
    let [top, body, bottom] = Layout::vertical([
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length(1),
    ])
    .areas(area);
    app.page = body.height.into();
    match (app.mode, app.screen) {
        (Mode::Help, _) => text::scrolled(help(body.width), &mut app.scroll, body, buffer),
        (_, Screen::Log) => log(app, body, buffer),
        _ if app.jobs.is_empty() => paint(empty(body.width), body, buffer),
        (_, Screen::Jobs) => jobs::draw(app, body, buffer),
        (_, Screen::Sweep) if app.is_sweep() => sweep::draw(app, body, buffer),
        (_, Screen::Sweep) => points::wait(
            app,
            "The map appears for a sweep that has ended.",
            body,
            buffer,
        ),
        (_, Screen::Points | Screen::Plot) => points::draw(app, body, buffer),
    }
    paint([tabs(app, top.width)], top, buffer);
    paint([footer(app, bottom.width)], bottom, buffer);
    if !app.colour {
        buffer
            .content
            .iter_mut()
            .for_each(|cell| (cell.fg, cell.bg) = (Color::Reset, Color::Reset));
    }
}

fn tabs(app: &mut App, width: u16) -> Line<'static> {
    let screens = app.screens();
    let is_narrow = usize::from(width) < 10 + 9 * screens.len();
    let mut line = Line::from(Span::styled(if is_narrow { "" } else { "polycert " }, BOLD));
    for (number, &(screen, name)) in (1..).zip(screens) {
        let start = line.width() as u16;
        line.push_span(match screen == app.screen {
            true => Span::styled(format!("[{number} {name}]"), CHOSEN),
            false if is_narrow => format!(" {number} ").into(),
            false => format!(" {number} {name} ").into(),
        });
        let place = Rect::new(start, 0, line.width() as u16 - start, 1);
        app.targets.push((place, Action::Show(screen as usize)));
    }
    if app.is_lagging() {
        line.push_span(Span::styled("  updating…", DIM));
    }
    line
}

fn footer(app: &mut App, width: u16) -> Line<'static> {
    if app.mode == Mode::Search {
        return format!("/{}█", printable(app.search())).into();
    }
    let is_sweep = app.is_sweep();
    let keys = match (app.mode, app.screen, &app.remark) {
        (.., Some(remark)) if remark.starts_with("warning") => {
            return Line::styled(remark.clone(), WARNING);
        }
        (.., Some(remark)) if !remark.starts_with("watching") => return remark.clone().into(),
        (Mode::Help | Mode::Detail, ..) => "↑↓ scroll  Esc back",
        (_, Screen::Jobs, _) if is_sweep => {
            "Enter map  f filter  s sort  / search  r rerun  e export"
        }
        (_, Screen::Jobs, _) => "Enter points  f filter  s sort  / search  r rerun  e export",
        (_, Screen::Points, _) => {
            "←→ algorithm  f filter  s sort  / search  Enter detail  e export"
        }
        (_, Screen::Plot, _) => "↑↓ point  c coordinate  v against another  +- zoom  f filter",
        (_, Screen::Sweep, _) => "←↑↓→ n move  Enter rows  t positive  c v axes  +- zoom  f filter",
        (_, Screen::Log, _) => "↑↓ scroll",
    };
    let fits = keys.chars().count() + 16 <= width.into();
    Line::styled(
        if fits {
            format!("{keys}  ? help  q quit")
        } else {
            "? help  q quit".into()
        },
        DIM,
    )
}

fn empty(width: u16) -> Vec<Line<'static>> {
    let paragraphs = [
        "",
        "No solver's output has been found yet.",
        "",
        "Run Bertini in a watched folder, or save a system and its points there from \
         HomotopyContinuation.jl, Macaulay2 or PHCpack. The job appears here by itself.",
        "",
        "To watch another place, quit and run `polycert dashboard FOLDER`. The log (key 4) says what is watched.",
    ];
    paragraphs
        .iter()
        .flat_map(|text| wrap(text, 2, width, Style::new()))
        .collect()
}

fn help(width: u16) -> Vec<Line<'static>> {
    let mut lines = vec![Line::default()];
    for (keys, what) in HELP {
        let mut wrapped = wrap(what, 19, width, Style::new());
        wrapped[0].spans[0] = Span::styled(format!("  {keys:<17}"), BOLD);
        lines.extend(wrapped);
    }
    lines.push(Line::default());
    let legend = "✓ certified  ✗ rejected  ? pending: nothing is proved  ! rests on an assumption";
    lines.extend(wrap(legend, 0, width, Style::new()));
    lines
}

/// The newest line is the last.
fn log(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let entry = |(time, text): &(String, String)| {
        let style = if text.contains("warning:") || text.contains("error:") {
            WARNING
        } else {
            Style::new()
        };
        let mut lines = wrap(text, 10, area.width, style);
        lines[0].spans[0] =
            Span::styled(format!("{} ", time.rsplit('T').next().unwrap_or(time)), DIM);
        lines.into_iter().rev()
    };
    let height = usize::from(area.height);
    let newest = app.log.iter().rev().flat_map(entry);
    let lines: Vec<_> = newest.take(app.log_offset.saturating_add(height)).collect();
    // Scrolling ends when the oldest line is at the top of a full screen.
    app.log_offset = lines.len().saturating_sub(height);
    paint(lines.into_iter().skip(app.log_offset).rev(), area, buffer);
}
