//! The keys, each with what it does.

use crossterm::event::KeyCode::{self, *};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Quit,
    Help,
    Back,
    Open,
    Show(usize),
    NextScreen(isize),
    Move(isize),
    Page(isize),
    Algorithm(isize),
    Coordinate(isize),
    Job(isize),
    /// Plots the chosen variable against the next.
    Against,
    /// By its position among all the jobs.
    ChooseJob(usize),
    /// By its position among the rows on show.
    ChoosePoint(usize),
    /// Of a sweep, by its number from 0.
    ChooseInstance(usize),
    /// Goes through the instances in a cell of the map.
    InCell(isize),
    /// Switches the map between the real and the positive solutions.
    Positive,
    Dimension,
    Filter(isize),
    Sort,
    Reverse,
    Search,
    Zoom(i32),
    Rerun,
    RaisePrecision,
    Find,
    ExportCsv,
    ExportJson,
}

pub const HELP: [(&str, &str); 19] = [
    (
        "1 2 3 4 5, Tab",
        "jobs, points, plot, log, the map of a sweep",
    ),
    (
        "↑ ↓, k j, wheel",
        "move; a click chooses a screen, a job or a point",
    ),
    ("PgUp PgDn, g G", "by a page; to the first or last"),
    ("Enter", "open the job, or the whole of a point's detail"),
    ("Esc", "go back, or clear the search"),
    ("← →, h l", "choose the algorithm; on a map, move"),
    ("[ ]", "previous or next job"),
    ("c C", "next or previous coordinate, or parameter of a map"),
    ("v", "plot against the next variable, or parameter"),
    (
        "t, n N",
        "on a map: real or positive; next or previous in the cell",
    ),
    ("d", "next dimension of a witness set"),
    ("f F", "next or previous filter, of the jobs or the points"),
    ("s S", "sort by the next key; reverse"),
    (
        "/",
        "search: a name or an answer; a row, a reason, or digits",
    ),
    ("+ - 0", "zoom the plot on the chosen point; out; fit"),
    ("r m", "rerun the job; also find its missing solutions"),
    ("p", "double its highest precision, and rerun"),
    ("e E", "export the rows as CSV; the report as JSON"),
    ("? q", "help; quit"),
];

pub fn action(key: KeyCode, control: bool) -> Option<Action> {
    if control {
        return match key {
            Char('c') => Some(Action::Quit),
            Char('d' | 'f') => Some(Action::Page(1)),
            Char('u' | 'b') => Some(Action::Page(-1)),
            _ => None,
        };
    }
    Some(match key {
        Char('q') => Action::Quit,
        Char('?') | F(1) => Action::Help,
        Esc => Action::Back,
        Enter => Action::Open,
        Char(digit @ '1'..='5') => Action::Show(digit as usize - '1' as usize),
        Tab => Action::NextScreen(1),
        BackTab => Action::NextScreen(-1),
        Down | Char('j') => Action::Move(1),
        Up | Char('k') => Action::Move(-1),
        End | Char('G') => Action::Move(isize::MAX),
        Home | Char('g') => Action::Move(-isize::MAX),
        PageDown | Char(' ') => Action::Page(1),
        PageUp => Action::Page(-1),
        Right | Char('l') => Action::Algorithm(1),
        Left | Char('h') => Action::Algorithm(-1),
        Char(']') => Action::Job(1),
        Char('[') => Action::Job(-1),
        Char('c') => Action::Coordinate(1),
        Char('C') => Action::Coordinate(-1),
        Char('v') => Action::Against,
        Char('t') => Action::Positive,
        Char('n') => Action::InCell(1),
        Char('N') => Action::InCell(-1),
        Char('d') => Action::Dimension,
        Char('f') => Action::Filter(1),
        Char('F') => Action::Filter(-1),
        Char('s') => Action::Sort,
        Char('S') => Action::Reverse,
        Char('/') => Action::Search,
        Char('+' | '=') => Action::Zoom(1),
        Char('-') => Action::Zoom(-1),
        Char('0') => Action::Zoom(0),
        Char('r') => Action::Rerun,
        Char('p') => Action::RaisePrecision,
        Char('m') => Action::Find,
        Char('e') => Action::ExportCsv,
        Char('E') => Action::ExportJson,
        _ => return None,
    })
}
