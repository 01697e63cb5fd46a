//! The dashboard's state, and what keys and notices do to it.

use super::export::Export;
use super::index::{Filter, Index, Query, Request, Sort, Window, names};
use super::jobs::JobView;
use super::keys::{self, Action};
use super::list::{FILTERS, JobQuery};
use super::sweep::SweepState;
use crate::watch::{Notice, Order, log};
use crate::{Cancel, Report};
use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};
use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use tui::layout::{Position, Rect};

const MAX_LOG_LINES: usize = 2000;
const WHEEL: isize = 3;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Screen {
    #[default]
    Jobs,
    Points,
    Plot,
    Log,
    /// Only for a job that is a sweep.
    Sweep,
}

impl Screen {
    pub const ALL: [(Self, &str); 5] = [
        (Self::Jobs, "Jobs"),
        (Self::Points, "Points"),
        (Self::Plot, "Plot"),
        (Self::Log, "Log"),
        (Self::Sweep, "Sweep"),
    ];
}

/// What has the keyboard.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Browse,
    Search,
    Help,
    /// A point's detail fills the screen.
    Detail,
}

/// What a key asks of the world outside the screen.
pub enum Effect {
    Quit,
    Order(Order),
    Export(Export),
}

/// A place in a list, and the first item on the screen.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    pub at: usize,
    pub top: usize,
}

#[derive(Default)]
pub struct App {
    pub home: PathBuf,
    pub colour: bool,
    pub screen: Screen,
    pub mode: Mode,
    pub jobs: Vec<JobView>,
    /// `at` counts among all the jobs, and `top` among those shown.
    pub job: Cursor,
    pub job_query: JobQuery,
    dimension: usize,
    pub point: Cursor,
    pub query: Query,
    pub window: Window,
    pub sweep: SweepState,
    index: Option<Index>,
    /// Each line with its time.
    pub log: VecDeque<(String, String)>,
    /// How many lines the log is scrolled back.
    pub log_offset: usize,
    /// How many lines the help or the detail is scrolled down.
    pub scroll: usize,
    /// The last remark, shown until the next key.
    pub remark: Option<String>,
    /// How many items a page holds, as last drawn.
    pub page: usize,
    /// What a click does in each place, as last drawn.
    pub targets: Vec<(Rect, Action)>,
}

/// The index `step` further on, round a circle of `length`.
pub fn turned(index: usize, step: isize, length: usize) -> usize {
    (index as isize + step).rem_euclid(length.max(1) as isize) as usize
}

fn moved(index: usize, step: isize, length: usize) -> usize {
    index
        .saturating_add_signed(step)
        .min(length.saturating_sub(1))
}

impl App {
    pub fn new(home: PathBuf, colour: bool) -> Self {
        Self {
            home,
            colour,
            ..Self::default()
        }
    }

    pub fn report(&self) -> Option<&Arc<Report>> {
        let job = self.jobs.get(self.job.at)?;
        let reports = job.reports();
        let finished = reports.get(self.dimension % reports.len().max(1));
        finished.or_else(|| job.so_far())
    }

    pub fn is_sweep(&self) -> bool {
        self.report().is_some_and(|report| report.sweep.is_some())
    }

    /// The screens that the chosen job has. That of a sweep stays while the job is run again.
    pub fn screens(&self) -> &'static [(Screen, &'static str)] {
        let has_all = self.is_sweep() || self.screen == Screen::Sweep;
        &Screen::ALL[..Screen::ALL.len() - usize::from(!has_all)]
    }

    /// What the points and the plot should show.
    fn wanted(&self) -> Option<Request> {
        let report = self
            .report()
            .filter(|report| !report.algorithms.is_empty())?
            .clone();
        let (count, parameters) = (names(&report).len(), report.system.parameters().len());
        let coordinate = self.query.coordinate % count.max(1);
        // The first unknown against a parameter is a bifurcation diagram.
        let against = self.query.against.filter(|&other| other < count);
        let instances = report.sweep.as_ref().map_or(0, |sweep| sweep.len());
        let query = Query {
            algorithm: self.query.algorithm % report.algorithms.len(),
            coordinate,
            against: against.or((coordinate < parameters).then_some(parameters)),
            instance: self.query.instance.filter(|&index| index < instances),
            ..self.query.clone()
        };
        Some(Request {
            report,
            query,
            window: match self.screen {
                Screen::Sweep => Window {
                    map: Some(self.sweep.query),
                    ..Window::default()
                },
                _ => self.window,
            },
        })
    }

    /// The index that the screen needs, if it needs one.
    pub fn request(&self) -> Option<Request> {
        self.wanted()
            .filter(|_| !matches!(self.screen, Screen::Jobs | Screen::Log))
    }

    /// The index, if it is of the current verdict. It may lag behind the query.
    pub fn index(&self) -> Option<&Index> {
        let report = self.report()?;
        self.index
            .as_ref()
            .filter(|index| Arc::ptr_eq(&index.request.report, report))
    }

    pub fn is_lagging(&self) -> bool {
        self.index()
            .zip(self.request())
            .is_some_and(|(index, wanted)| !index.request.is(&wanted))
    }

    pub fn accept(&mut self, index: Index) {
        self.point.at = moved(self.point.at, 0, index.rows.len());
        index.map.iter().for_each(|map| self.sweep.follow(map));
        self.index = Some(index);
    }

    /// Builds the index on this thread.
    pub fn index_now(&mut self) {
        if let Some(request) = self.request() {
            self.accept(request.build(None, &Cancel::default()));
        }
    }

    /// The jobs that the list shows. If the chosen job is not among them, the first is chosen.
    pub fn shown_jobs(&mut self) -> Vec<usize> {
        let shown = self.job_query.apply(&self.jobs);
        if let Some(&first) = shown.first().filter(|_| !shown.contains(&self.job.at)) {
            self.choose_job(first);
        }
        shown
    }

    /// The text that is sought on this screen.
    pub fn search(&mut self) -> &mut String {
        match self.screen {
            Screen::Jobs => &mut self.job_query.search,
            Screen::Sweep => &mut self.sweep.search,
            _ => &mut self.query.search,
        }
    }

    /// The chosen row.
    pub fn row(&self) -> Option<usize> {
        self.index()?.rows.get(self.point.at).copied()
    }

    pub fn hear(&mut self, notice: Notice) {
        let lines = log::lines(&notice, &self.home);
        if matches!(notice, Notice::Info(_) | Notice::Warning(_)) {
            self.remark = lines.first().cloned();
        }
        self.log
            .extend(lines.into_iter().map(|line| (log::now(), line)));
        self.log
            .drain(..self.log.len().saturating_sub(MAX_LOG_LINES));
        match notice {
            Notice::Jobs(names) => self.list(names),
            Notice::Job(name, news) => self
                .jobs
                .iter_mut()
                .find(|job| job.name == name)
                .map_or((), |job| job.hear(news)),
            _ => {}
        }
    }

    fn list(&mut self, names: Vec<String>) {
        let chosen = self
            .jobs
            .get(self.job.at)
            .and_then(|job| names.iter().position(|name| *name == job.name));
        self.job.at = moved(chosen.unwrap_or(self.job.at), 0, names.len());
        let mut old: HashMap<_, _> = self
            .jobs
            .drain(..)
            .map(|job| (job.name.clone(), job))
            .collect();
        self.jobs = names
            .into_iter()
            .map(|name| old.remove(&name).unwrap_or_else(|| JobView::new(name)))
            .collect();
    }

    pub fn input(&mut self, event: &Event) -> Option<Effect> {
        let step = if self.screen == Screen::Jobs {
            1
        } else {
            WHEEL
        };
        let action = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.key(key)?,
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollDown => Action::Move(step),
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollUp => Action::Move(-step),
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::Down(MouseButton::Left) => {
                let place = Position::new(mouse.column, mouse.row);
                self.targets
                    .iter()
                    .find(|target| target.0.contains(place))?
                    .1
            }
            _ => return None,
        };
        self.remark = None;
        self.act(action)
    }

    fn key(&mut self, key: &KeyEvent) -> Option<Action> {
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            code if self.mode != Mode::Search || control => return keys::action(code, control),
            KeyCode::Char(c) => self.search().push(c),
            KeyCode::Backspace => drop(self.search().pop()),
            KeyCode::Enter => self.mode = Mode::Browse,
            KeyCode::Esc => (self.mode, *self.search()) = (Mode::Browse, String::new()),
            _ => return None,
        }
        self.point = Cursor::default();
        if let Some(report) = self.report().cloned() {
            report.sweep.iter().for_each(|sweep| self.sweep.seek(sweep));
        }
        if self.mode != Mode::Search {
            self.sweep.search.clear();
        }
        None
    }

    /// Returns whether the map of a sweep is on the screen, and has taken the action.
    fn act_on_map(&mut self, action: Action) -> bool {
        let is_shown = self.screen == Screen::Sweep && self.mode != Mode::Help;
        let report = self.report().filter(|_| is_shown).cloned();
        let map = self.index().and_then(|index| index.map.clone());
        let sweep = report.as_ref().and_then(|report| report.sweep.as_ref());
        sweep.is_some_and(|sweep| self.sweep.act(action, sweep, map.as_deref()))
    }

    fn act(&mut self, action: Action) -> Option<Effect> {
        if self.act_on_map(action) {
            return None;
        }
        let is_list = self.screen == Screen::Jobs && self.mode != Mode::Help;
        let has_none = is_list && self.shown_jobs().is_empty();
        let name = self.jobs.get(self.job.at).map(|job| job.name.clone());
        let query = &mut self.job_query;
        match action {
            Action::Open | Action::Rerun | Action::Find | Action::RaisePrecision if has_none => {}
            Action::ExportCsv | Action::ExportJson if has_none => {}
            Action::Filter(step) if is_list => {
                query.filter = turned(query.filter, step, FILTERS.len())
            }
            Action::Sort if is_list => query.sort = query.sort.next(),
            Action::Reverse if is_list => query.reversed = !query.reversed,
            Action::ChooseJob(index) => self.choose_job(moved(index, 0, self.jobs.len())),
            Action::ChoosePoint(position) => {
                self.point.at = position;
                self.step(0);
            }
            Action::Quit => return Some(Effect::Quit),
            Action::Rerun => return name.map(|name| Effect::Order(Order::Rerun(name))),
            Action::Find => return name.map(|name| Effect::Order(Order::Find(name))),
            Action::RaisePrecision => {
                return name.map(|name| Effect::Order(Order::RaisePrecision(name)));
            }
            Action::ExportCsv | Action::ExportJson => {
                return self.export(action == Action::ExportJson);
            }
            Action::Move(step) => self.step(step),
            Action::Page(pages) => self.step(pages * self.page.max(1) as isize),
            Action::Job(step) => self.step_job(step, turned),
            Action::Dimension => self.dimension = self.dimension.wrapping_add(1),
            Action::Zoom(step) => {
                self.window.zoom = if step == 0 {
                    0
                } else {
                    (self.window.zoom + step).clamp(-400, 48)
                };
                self.window.centre = self.row().unwrap_or_default();
            }
            _ => {
                self.navigate(action);
                self.refine(action);
            }
        }
        None
    }

    fn navigate(&mut self, action: Action) {
        let is_searching = !self.search().is_empty();
        let (screens, is_sweep) = (self.screens(), self.is_sweep());
        let show = |index: usize| (screens[index].0, Mode::Browse);
        (self.screen, self.mode) = match (action, self.screen, self.mode) {
            (Action::Show(index), ..) if index < screens.len() => show(index),
            (Action::NextScreen(step), screen, _) => {
                show(turned(screen as usize, step, screens.len()))
            }
            (Action::Help | Action::Back | Action::Open, screen, Mode::Help) => {
                (screen, Mode::Browse)
            }
            (Action::Help, screen, _) => (screen, Mode::Help),
            (Action::Back | Action::Open, screen, Mode::Detail) => (screen, Mode::Browse),
            (Action::Open, screen @ (Screen::Points | Screen::Plot), _) => (screen, Mode::Detail),
            (Action::Open, Screen::Jobs, _) if is_sweep => (Screen::Sweep, Mode::Browse),
            (Action::Open, Screen::Sweep, _) => {
                (self.point, self.window.zoom) = Default::default();
                (self.query.filter, self.query.search) = Default::default();
                self.query.instance = Some(self.sweep.instance);
                (Screen::Points, Mode::Browse)
            }
            (Action::Open, Screen::Jobs, _) => (Screen::Points, Mode::Browse),
            (Action::Back, ..) if is_searching => return self.search().clear(),
            (Action::Back, ..) if is_sweep && self.query.instance.is_some() => {
                (Screen::Sweep, Mode::Browse)
            }
            (Action::Back, ..) => (Screen::Jobs, Mode::Browse),
            (Action::Search, screen @ (Screen::Jobs | Screen::Plot | Screen::Sweep), _) => {
                (screen, Mode::Search)
            }
            (Action::Against, ..) => (Screen::Plot, Mode::Browse),
            (Action::Search, ..) => (Screen::Points, Mode::Search),
            (Action::Filter(_) | Action::Sort | Action::Reverse, Screen::Log, _) => {
                (Screen::Points, Mode::Browse)
            }
            _ => return,
        };
        self.scroll = 0;
        if matches!(self.screen, Screen::Jobs | Screen::Sweep) {
            self.query.instance = None;
        }
    }

    fn refine(&mut self, action: Action) {
        let Some(Request {
            report, mut query, ..
        }) = self.wanted()
        else {
            return;
        };
        match action {
            Action::Algorithm(step) => {
                query.algorithm = turned(query.algorithm, step, report.algorithms.len())
            }
            Action::Coordinate(step) => {
                query.coordinate = turned(query.coordinate, step, names(&report).len());
                query.against = self.query.against;
                self.window.zoom = 0;
            }
            Action::Against => {
                let first = query.against.map_or(0, |other| other + 1);
                let mut later = first..names(&report).len();
                query.against = later.find(|&other| other != query.coordinate);
                self.window.zoom = 0;
            }
            Action::Filter(step) => {
                query.filter = Filter::ALL[turned(query.filter as usize, step, Filter::ALL.len())].0
            }
            Action::Sort => {
                query.sort = Sort::ALL[turned(query.sort as usize, 1, Sort::ALL.len())].0
            }
            Action::Reverse => query.reversed = !query.reversed,
            _ => return,
        }
        if !matches!(
            action,
            Action::Algorithm(_) | Action::Coordinate(_) | Action::Against
        ) {
            self.point = Cursor::default();
        }
        self.query = query;
    }

    fn step(&mut self, step: isize) {
        match (self.mode, self.screen) {
            (Mode::Help | Mode::Detail, _) => self.scroll = self.scroll.saturating_add_signed(step),
            (_, Screen::Jobs) => self.step_job(step, moved),
            (_, Screen::Sweep) => {}
            (_, Screen::Log) => self.log_offset = self.log_offset.saturating_add_signed(-step),
            (_, Screen::Points | Screen::Plot) => {
                self.point.at = moved(
                    self.point.at,
                    step,
                    self.index().map_or(usize::MAX, |index| index.rows.len()),
                );
            }
        }
    }

    /// Goes through the jobs that the list shows.
    fn step_job(&mut self, step: isize, go: fn(usize, isize, usize) -> usize) {
        let shown = self.job_query.apply(&self.jobs);
        let at = shown.iter().position(|&index| index == self.job.at);
        if let Some(&index) = shown.get(at.map_or(0, |at| go(at, step, shown.len()))) {
            self.choose_job(index);
        }
    }

    fn choose_job(&mut self, index: usize) {
        if std::mem::replace(&mut self.job.at, index) != index {
            (self.point, self.query, self.dimension, self.window.zoom) = Default::default();
            self.sweep = SweepState::default();
        }
    }

    fn export(&mut self, json: bool) -> Option<Effect> {
        let is_done = |job: &JobView| !job.reports().is_empty();
        let request = (self.wanted()).filter(|_| self.jobs.get(self.job.at).is_some_and(is_done));
        self.remark = Some(
            if request.is_some() {
                "exporting…"
            } else {
                "this job has no report to export"
            }
            .into(),
        );
        Some(Effect::Export(Export {
            request: request?,
            json,
        }))
    }
}
