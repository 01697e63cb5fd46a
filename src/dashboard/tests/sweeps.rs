use super::*;
use crate::dashboard::app::Screen;

/// A sweep in x, as the dashboard runs it. Its rows are x and then the parameters' values.
fn sweep(system: &str, rows: &[Vec<Complex<f64>>]) -> Report {
    let job = Job {
        name: Some("sweep".into()),
        sweep: true,
        algorithm: vec![Algorithm::All],
        is_algorithm_implied: true,
        ..Job::default()
    };
    let listed = rows.iter().flatten();
    let listed = listed.map(|z| Complex::new(z.re.into(), z.im.into()));
    let points = Points::new(rows[0].len(), listed.collect()).unwrap();
    let system = System::parse(&format!("variables: x\n{system}")).unwrap();
    Runner::new().run_on(&job, system, points).unwrap()
}

/// x² + a·x + b on a grid of `side`² instances, with b running fastest. Instance 1 lacks a root.
fn quadratics(side: u8) -> Report {
    let values = || (0..side).map(|k| f64::from(k) - f64::from(side / 2));
    let instance = |(a, b): (f64, f64)| {
        let (a, b) = (Complex::from(a + 0.5), Complex::from(b + 0.125));
        let root = (a * a - 4.0 * b).sqrt();
        [root, -root].map(|root| vec![(root - a) / 2.0, a, b])
    };
    let grid = values().flat_map(|a| values().map(move |b| (a, b)));
    let rows = Vec::from_iter(grid.flat_map(instance).skip(1));
    sweep("parameters: a, b\nx^2 + a*x + b", &rows)
}

/// x² = 1/a, which fails at 0. At 4 a root is missing.
fn reciprocals() -> Report {
    let rows = [
        (0.0, 0.5, -4.0),
        (0.0, 1.0, -1.0),
        (1.0, 0.0, 0.0),
        (1.0, 0.0, 1.0),
        (-1.0, 0.0, 1.0),
        (0.5, 0.0, 4.0),
    ];
    let rows = rows.map(|(re, im, a)| vec![Complex::new(re, im), a.into()]);
    sweep("parameters: a\nx^2 - 1/a", &rows)
}

/// Types keys, with a frame after each as on a terminal, and returns the last.
fn browse(app: &mut App, keys: &str, width: u16, height: u16) -> String {
    let last = |_, key: char| {
        press(app, &key.to_string());
        frame(app, width, height)
    };
    keys.chars().fold(String::new(), last)
}

#[test]
fn a_sweeps_frames_look_as_they_should() {
    let mut app = showing(quadratics(6));
    for (name, keys, width, height) in [
        ("sweep-job", "1", 80, 24),
        ("sweep-map", "\n", 80, 24),
        ("sweep-rows", "l\n", 80, 24),
        ("sweep-narrow", "\x1bt", 40, 14),
        ("sweep-smallest", "t", 30, 8),
    ] {
        assert_snapshot!(name, browse(&mut app, keys, width, height));
    }
    let mut app = showing(reciprocals());
    assert_snapshot!("sweep-counts", browse(&mut app, "5ll", 80, 24));
    assert_snapshot!("sweep-diagram", browse(&mut app, "3", 60, 16));
}

#[test]
fn keys_and_clicks_choose_an_instance_and_lead_to_its_rows() {
    let mut app = showing(quadratics(6));
    for (keys, number) in [
        ("5", 1),
        ("k", 2),
        ("ll", 14),
        ("jjh", 7),
        ("G", 36),
        ("/17\n", 17),
        ("/99\n", 9),
        ("ff", 1),
    ] {
        browse(&mut app, keys, 80, 24);
        assert_eq!(app.sweep.instance + 1, number, "{keys:?}");
    }
    browse(&mut app, "G", 80, 24);
    click(&mut app, "≥1", 15);
    assert_eq!(app.sweep.instance, 0);
    browse(&mut app, "k\n", 80, 24);
    assert_eq!(rows(&app), [2, 3]);
    let detail = browse(&mut app, "\n", 80, 24);
    assert!(detail.contains("Instance 2: a = -2.5, b = -1.875") && detail.contains("Exactly 2"));
    browse(&mut app, "\x1b\x1b", 80, 24);
    assert!(app.screen == Screen::Sweep);
    browse(&mut app, "2", 80, 24);
    assert_eq!(rows(&app).len(), 71);
}

#[test]
fn every_instance_of_a_crowded_map_can_be_reached() {
    let mut app = showing(quadratics(30));
    let text = browse(&mut app, "5", 40, 20);
    assert!(text.contains("* exact counts differ"), "{text}");
    let crowd = |app: &App| {
        let map = app.index().unwrap().map.clone().unwrap();
        map.cell_of(app.sweep.instance).unwrap().0.to_vec()
    };
    let all = crowd(&app);
    assert!(all.len() > 1);
    for &instance in &all {
        assert_eq!(app.sweep.instance, instance);
        browse(&mut app, "n", 40, 20);
    }
    browse(&mut app, "++++", 40, 20);
    assert_eq!(crowd(&app), [0]);
    browse(&mut app, &"k".repeat(40), 40, 20);
    assert_eq!(app.sweep.instance, 29);
}

#[test]
fn exports_have_the_values_of_the_parameters() {
    let mut app = showing(quadratics(6));
    browse(&mut app, "5k", 80, 24);
    let answers = exported(&mut app, "e");
    assert!(answers.lines().count() == 37 && answers.contains("\n2,-2.5,0,-1.875,0,2,2,1,"));
    assert!(exported(&mut app, "E").contains("\"sweep\""));
    let rows = exported(&mut app, "\ne");
    let lines = Vec::from_iter(rows.lines());
    assert!(lines[0].ends_with(",instance,a_re,a_im,b_re,b_im") && lines.len() == 3);
    assert!(lines[1].ends_with(",2,-2.5,0,-1.875,0"), "{rows}");
}

#[test]
fn no_keys_size_or_new_report_break_a_sweeps_frame() {
    let strange = [f64::NAN, 1e-300, -1e300].map(|a| vec![1.0.into(), Complex::new(a, 1.0)]);
    let strange = sweep("parameters: a\nx - a", &strange);
    let reports = [quadratics(12), reciprocals(), strange, cubic("sweep")];
    let (mut app, mut random) = (showing(reciprocals()), fastrand::Rng::with_seed(5));
    let keys = Vec::from_iter("123555jkgG hlcCvtnNfFs/++-0?\n\n\n\x1b".chars());
    for round in 0..2000 {
        if round % 20 == 0 {
            let report = random.choice(&reports).unwrap().clone();
            let news = News::Finished(vec![report], Record::default());
            app.hear(Notice::Job("sweep".into(), news));
        }
        press(&mut app, &random.choice(&keys).unwrap().to_string());
        let (width, height) = (random.u16(30..100), random.u16(8..30));
        assert!(frame(&mut app, width, height).contains('['));
    }
}
