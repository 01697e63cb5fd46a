mod sweeps;

use super::app::{App, Effect};
use super::view;
use crate::export::csv;
use crate::watch::{News, Notice, Order, Record};
use crate::{Algorithm, Complex, Error, Event, Excess, Job, Points, Report, Runner, System};
use crossterm::event::{self, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use insta::assert_snapshot;
use std::sync::{Arc, Mutex};
use tui::buffer::Buffer;
use tui::style::Color;

fn quartics() -> Report {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/paper/quartics");
    let job = Job {
        name: Some("quartics".into()),
        path: Some(folder.join("g")),
        system: Some(folder.join("f.txt")),
        excess: Some(Excess::Number(12)),
        ..Job::default()
    };
    Runner::new().run(&job).unwrap().remove(0)
}

/// Roots at 1 and 1 ± 2i, junk at 3 + i, a repeat, and a row that is not a number.
fn cubic(name: &str) -> Report {
    let system = System::parse("variables: x\n(x - 1)*(x^2 - 2*x + 5)").unwrap();
    let rows = [
        (1.0, 2.0),
        (3.0, 1.0),
        (1.0, 0.0),
        (1.0, -2.0),
        (1.0, 0.0),
        (f64::NAN, 0.0),
    ];
    let points = Points::new(
        1,
        rows.map(|(re, im)| Complex::new(re.into(), im.into()))
            .into(),
    )
    .unwrap();
    let job = Job {
        name: Some(name.into()),
        algorithm: vec![Algorithm::All],
        ..Job::default()
    };
    Runner::new().run_on(&job, system, points).unwrap()
}

fn app() -> App {
    let mut app = App::new("/home".into(), true);
    let finished = |report| News::Finished(vec![report], Record::default());
    let started = Event::Started {
        name: "large".into(),
        rows: 900,
        algorithms: vec![Algorithm::Krawczyk],
        files: Vec::new(),
    };
    let news = [
        ("cubic", finished(cubic("cubic"))),
        ("quartics", finished(quartics())),
        ("large", News::Event(started)),
        (
            "slow",
            News::Waiting("/home/slow/main_data is still open for writing".into()),
        ),
        (
            "bad",
            News::Failed(Error::in_file(
                "/home/bad/input",
                "the system has no equations",
            )),
        ),
    ];
    app.hear(Notice::Jobs(
        news.iter().map(|entry| entry.0.into()).collect(),
    ));
    news.into_iter()
        .for_each(|(name, news)| app.hear(Notice::Job(name.into(), news)));
    let counts = Event::Counts {
        algorithm: Algorithm::Krawczyk,
        certified: 500,
        rejected: 7,
    };
    app.hear(Notice::Job("large".into(), News::Event(counts)));
    app
}

/// Types keys, and returns what the last asks for.
fn press(app: &mut App, keys: &str) -> Option<Effect> {
    keys.chars().fold(None, |_, key| {
        let code = match key {
            '\n' => KeyCode::Enter,
            '\x1b' => KeyCode::Esc,
            _ => KeyCode::Char(key),
        };
        let effect = app.input(&event::Event::Key(code.into()));
        app.index_now();
        effect
    })
}

fn render(app: &mut App, width: u16, height: u16) -> Buffer {
    let Ok(mut terminal) = tui::Terminal::new(tui::backend::TestBackend::new(width, height));
    let Ok(_) = terminal.draw(|frame| view::draw(frame, app));
    app.index_now();
    let Ok(frame) = terminal.draw(|frame| view::draw(frame, app));
    frame.buffer.clone()
}

/// The screen's text, without the bounds and enclosures, whose digits depend on the processor.
fn frame(app: &mut App, width: u16, height: u16) -> String {
    let buffer = render(app, width, height);
    let line = |cells: &[tui::buffer::Cell]| {
        let text: String = cells.iter().map(tui::buffer::Cell::symbol).collect();
        let words = text.split_inclusive(' ').scan(false, |masked, word| {
            let is_number = word.contains(|c: char| c.is_ascii_digit());
            *masked |= ["≤ ", "≥ ", "∈ "].contains(&word);
            Some(if *masked && is_number { "# " } else { word })
        });
        words.collect::<String>().trim_end().to_owned()
    };
    buffer
        .content
        .chunks(width.into())
        .map(line)
        .collect::<Vec<_>>()
        .join("\n")
}

fn rows(app: &App) -> Vec<usize> {
    app.index()
        .unwrap()
        .rows
        .iter()
        .map(|row| row + 1)
        .collect()
}

#[test]
fn frames_look_as_they_should() {
    assert_snapshot!("empty", frame(&mut App::default(), 80, 24));
    let mut app = app();
    assert_snapshot!("jobs", frame(&mut app, 80, 24));
    assert_snapshot!("jobs-narrow", frame(&mut app, 40, 14));
    press(&mut app, "\nl");
    assert_snapshot!("points", frame(&mut app, 80, 24));
    press(&mut app, "j");
    assert_snapshot!("points-narrow", frame(&mut app, 40, 20));
    press(&mut app, "3");
    assert_snapshot!("plot", frame(&mut app, 80, 24));
    press(&mut app, "?");
    assert_snapshot!("help", frame(&mut app, 80, 24));
}

#[test]
fn assumptions_are_on_every_screen_with_verdicts() {
    let mut app = app();
    for keys in ["j", "2", "\n", "3", "4"] {
        press(&mut app, keys);
        assert!(frame(&mut app, 80, 24).contains("ASSUMED"), "{keys:?}");
    }
}

#[test]
fn rows_are_filtered_sorted_and_searched() {
    let mut app = app();
    for (keys, expected) in [
        ("2f", &[1, 3, 4, 5][..]),
        ("f", &[2]),
        ("f", &[6]),
        ("f", &[3, 5]),
        ("f", &[3, 5]),
        ("f", &[]),
        ("f", &[5]),
        ("fsss", &[4, 3, 5, 2, 1, 6]),
        ("S", &[1, 2, 3, 5, 4, 6]),
        ("/Not real\n", &[1, 4]),
        ("\x1b/4\n", &[4]),
    ] {
        press(&mut app, keys);
        assert_eq!(rows(&app), expected, "{keys:?}");
    }
}

/// A dashboard with one finished job.
fn showing(report: Report) -> App {
    let (mut app, name) = (App::new("/home".into(), true), report.name.clone());
    app.hear(Notice::Jobs(vec![name.clone()]));
    let news = News::Finished(vec![report], Record::default());
    app.hear(Notice::Job(name, news));
    app
}

/// The text of the file that a key exports.
fn exported(app: &mut App, key: &str) -> String {
    let Some(Effect::Export(export)) = press(app, key) else {
        panic!("no export")
    };
    let folder = tempfile::tempdir().unwrap();
    export.save(folder.path());
    let file = folder.path().read_dir().unwrap().next().unwrap().unwrap();
    std::fs::read_to_string(file.path()).unwrap()
}

#[test]
fn multiplicities_are_shown_whichever_algorithm_is_chosen() {
    let system = System::parse("variables: x\n(x - 1)*(x - 2)^2*(x + 3)^3").unwrap();
    let listed = [1.0, 2.0, -3.0, 2.0].map(|x| Complex::new(x.into(), 0.0.into()));
    let job = Job {
        name: Some("roots".into()),
        ..Job::default()
    };
    let report = Runner::new().run_on(&job, system, Points::new(1, listed.into()).unwrap());
    let mut app = showing(report.unwrap());
    press(&mut app, "2j");
    assert_snapshot!("multiple", frame(&mut app, 80, 12));
    let csv = exported(&mut app, "e");
    let last = Vec::from_iter(csv.lines().filter_map(|line| line.rsplit(',').next()));
    assert_eq!(last, ["multiplicity", "1", "2", "3", "2"]);
    for (keys, expected) in [
        ("fff", &[][..]),
        ("ff", &[1, 2, 4]),
        ("f", &[2, 3, 4]),
        ("l", &[2, 3, 4]),
    ] {
        press(&mut app, keys);
        assert_eq!(rows(&app), expected, "{keys:?}");
    }
}

#[test]
fn points_are_browsed_before_the_answer_but_not_exported() {
    let events = Arc::new(Mutex::new(Vec::new()));
    let heard = events.clone();
    let runner =
        Runner::new().with_listener(move |event| heard.lock().unwrap().push(event.clone()));
    let system = System::parse("variables: x\nx^2 - 4").unwrap();
    let points = Points::new(1, vec![Complex::new(2.0.into(), 0.0.into())]).unwrap();
    runner.run_on(&Job::default(), system, points).unwrap();
    let mut app = App::default();
    app.hear(Notice::Jobs(vec!["slow".into()]));
    for event in events.lock().unwrap().drain(..) {
        app.hear(Notice::Job("slow".into(), News::Event(event)));
    }
    press(&mut app, "2");
    let text = frame(&mut app, 80, 24);
    assert!(
        text.contains("so far") && text.contains("✓ certified by krawczyk"),
        "{text}"
    );
    assert!(press(&mut app, "E").is_none());
}

#[test]
fn a_long_name_keeps_the_part_that_tells_it_from_the_others() {
    let mut app = App::default();
    let names = ["case-001/points.txt", "case-002/points.txt", "all/own.csv"];
    app.hear(Notice::Jobs(
        names.map(|name| format!("runs/{name}")).into(),
    ));
    let text = frame(&mut app, 80, 24);
    assert!(
        text.contains("case-002/… ") && text.contains("/own.csv "),
        "{text}"
    );
}

#[test]
fn an_outdated_verdict_is_hidden_until_it_is_current_again() {
    let mut app = app();
    press(&mut app, "2");
    app.hear(Notice::Job("cubic".into(), News::Outdated));
    assert!(!frame(&mut app, 80, 24).contains('✓') && press(&mut app, "e").is_none());
    app.hear(Notice::Job(
        "cubic".into(),
        News::Unchanged {
            record: Record::default(),
            anew: true,
        },
    ));
    assert!(frame(&mut app, 80, 24).contains('✓'));
}

#[test]
fn the_wheel_chooses_the_job_to_rerun() {
    let mut app = app();
    let wheel = MouseEvent {
        kind: MouseEventKind::ScrollDown,
        column: 0,
        row: 0,
        modifiers: KeyModifiers::NONE,
    };
    app.input(&event::Event::Mouse(wheel));
    assert!(
        matches!(press(&mut app, "r"), Some(Effect::Order(Order::Rerun(name))) if name == "quartics")
    );
}

#[test]
fn jobs_are_filtered_sorted_and_searched() {
    let mut app = app();
    for (keys, expected) in [
        ("ff", &["quartics"][..]),
        ("fff", &["large", "slow"]),
        ("ffss", &["quartics", "cubic", "large", "slow", "bad"]),
        ("S", &["cubic", "quartics", "large", "slow", "bad"]),
        ("/Exactly 3\n", &["cubic"]),
        ("\x1b/sl\n", &["slow"]),
    ] {
        press(&mut app, keys);
        let shown = app
            .shown_jobs()
            .into_iter()
            .map(|index| &*app.jobs[index].name);
        assert_eq!(Vec::from_iter(shown), expected, "{keys:?}");
    }
    assert!(press(&mut app, "/x\nr").is_none());
}

/// Clicks where the screen last shows `text`, above line `limit`.
fn click(app: &mut App, text: &str, limit: usize) {
    let screen = frame(app, 80, 24);
    let places = screen
        .lines()
        .take(limit)
        .zip(0..)
        .filter_map(|(line, row)| Some((line[..line.find(text)?].chars().count() as u16, row)));
    let (column, row) = places.last().unwrap();
    app.input(&event::Event::Mouse(MouseEvent {
        kind: MouseEventKind::Down(MouseButton::Left),
        column,
        row,
        modifiers: KeyModifiers::NONE,
    }));
}

#[test]
fn clicks_choose_screens_jobs_and_points() {
    let mut app = app();
    click(&mut app, "quartics", 8);
    assert_eq!(app.job.at, 1);
    click(&mut app, "cubic", 8);
    click(&mut app, "Points", 1);
    click(&mut app, "1.00000-2.00000i", 12);
    assert_eq!(app.row(), Some(3));
    click(&mut app, "Plot", 1);
    click(&mut app, "✗", 19);
    assert_eq!(app.row(), Some(1));
}

#[test]
fn only_real_points_are_plotted_against_another_variable() {
    let mut app = app();
    press(&mut app, "jv");
    let text = frame(&mut app, 80, 24);
    assert!(
        text.contains("↑ z2 from") && text.contains("not real, or outside"),
        "{text}"
    );
    let plot = &app.index().unwrap().plot;
    assert_eq!(plot.cells.iter().filter(|cell| cell.statuses[0]).count(), 4);
    press(&mut app, "v");
    assert!(frame(&mut app, 80, 24).contains("↑ Im z1"));
}

#[test]
fn colour_can_be_turned_off() {
    let mut app = app();
    let has_colour = |app: &mut App| {
        render(app, 80, 24)
            .content
            .iter()
            .any(|cell| cell.fg != Color::Reset)
    };
    assert!(has_colour(&mut app));
    app.colour = false;
    assert!(!has_colour(&mut app));
}

#[test]
fn no_keys_size_or_name_break_a_frame() {
    let (mut app, mut random, name) = (app(), fastrand::Rng::with_seed(4), "\x1b[2J\u{202e}名");
    let empty = Runner::new()
        .run_on(
            &Job::default(),
            System::parse("variables: x\nx").unwrap(),
            Points::new(1, Vec::new()).unwrap(),
        )
        .unwrap();
    app.hear(Notice::Jobs(
        [name, "quartics", "large", "bad"].map(String::from).into(),
    ));
    app.hear(Notice::Job(
        name.into(),
        News::Finished(vec![cubic(name), empty], Record::default()),
    ));
    let keys: Vec<char> = "1223334jkgG hl[]cCvdfFsS/+-0?\n\n\x1b\x1b"
        .chars()
        .collect();
    for _ in 0..1000 {
        press(&mut app, &random.choice(&keys).unwrap().to_string());
        let buffer = render(&mut app, random.u16(0..160), random.u16(0..30));
        assert!(
            buffer
                .content
                .iter()
                .all(|cell| !cell.symbol().contains(['\x1b', '\u{202e}']))
        );
    }
}

#[test]
fn exports_are_text_and_never_replace_a_file() {
    for (text, expected) in [
        ("=1+1", "'=1+1"),
        ("-2e-5", "-2e-5"),
        ("-2+3", "'-2+3"),
        (" @a,\"b\"", "\"' @a,\"\"b\"\"\""),
        ("\t=a\n", "\\t=a\\n"),
    ] {
        assert_eq!(csv::field(text), expected);
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("quartics.csv"), "an input").unwrap();
    let Some(Effect::Export(export)) = press(&mut app(), "j2fe") else {
        panic!("no export")
    };
    export.save(folder.path());
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("quartics.csv"), "an input");
    let csv = read("quartics-2.csv");
    assert_eq!(
        (csv.lines().count(), csv.matches("g has at most 12").count()),
        (5, 4)
    );
}

#[test]
fn the_log_stays_full_when_it_is_scrolled_to_its_start() {
    let mut app = App::new("/home".into(), true);
    (0..100).for_each(|number| app.hear(Notice::Info(format!("line {number}."))));
    press(&mut app, "4g");
    let text = frame(&mut app, 80, 24);
    assert!(
        text.contains("line 0.") && text.contains("line 15."),
        "{text}"
    );
    press(&mut app, "G");
    assert!(frame(&mut app, 80, 24).contains("line 99."));
}

#[test]
fn a_wide_root_is_a_range_and_a_wrong_list_is_unproved() {
    let screen = |equation: &str, keys: &str| {
        let system = System::parse(&format!("variables: x\n{equation}")).unwrap();
        let points = Points::new(1, vec![Complex::new(100.0.into(), 0.0.into())]).unwrap();
        let report = Runner::new().run_on(&Job::default(), system, points);
        let mut app = App::new("/home".into(), true);
        app.hear(Notice::Jobs(vec!["a".into()]));
        let news = News::Finished(vec![report.unwrap()], Record::default());
        app.hear(Notice::Job("a".into(), news));
        press(&mut app, keys);
        frame(&mut app, 80, 24)
    };
    let wide = screen("x + (30 +/- 1)^2 - 1000", "2");
    assert!(wide.contains(" [3") && !wide.contains("100.0"), "{wide}");
    assert!(screen("x - 1", "1").contains("1 unproved"));
}
