//! The library, with everything in memory.

use polycert::{
    Algorithm, Cancel, Complex, CountMethod, CountOptions, ErrorKind, Excess, Input, Job, Points,
    Report, Runner, Show, System, square_up,
};

fn system(text: &str) -> System {
    System::parse(text).unwrap()
}

fn points(dimension: usize, values: &[f64]) -> Points {
    let each = values.iter().map(|&re| Complex::new(re.into(), 0.0.into()));
    Points::new(dimension, each.collect()).unwrap()
}

/// The solutions are (1, 2) and (2, 4), and g has the excess root (3, 6).
fn overdetermined() -> Input {
    let f = system("variables: x, y\ny - 2*x\n(x-1)*(x-2)*(x-3)\n(x-1)*(x-2)*(x-4)");
    let mut input = Input::new(f, points(2, &[1.0, 2.0, 2.0, 4.0, 3.0, 6.0]));
    input.square = Some(system("variables: y, x\ny - 2*x\n(x-1)*(x-2)*(x-3)"));
    input
}

fn verdicts(report: &Report) -> (Algorithm, usize, usize) {
    let first = &report.algorithms[0];
    (first.name, first.certified, first.rejected)
}

#[test]
fn guards_links_and_second_subsystems_choose_their_algorithms() {
    let run = |job: &Job, input| verdicts(&Runner::new().run_input(job, input).unwrap());
    let mut job = Job::default();
    let mut guarded = overdetermined();
    guarded.nonzero = Some(system("variables: y, x\nx - 3"));
    assert_eq!(run(&job, guarded), (Algorithm::Exclusion, 2, 1));

    let mut linked = overdetermined();
    linked.link = Some(system("variables: y, x\ny - 2*x\nx - 3"));
    assert_eq!(run(&job, linked), (Algorithm::Liaison, 2, 1));

    let mut twice = overdetermined();
    let second = system("variables: y, x\ny - 2*x\n(x-1)*(x-2)*(x-4)");
    twice.second_square = Some((second, points(2, &[2.0, 1.0, 4.0, 2.0, 8.0, 4.0])));
    (job.square_roots, job.solutions) = (Some(3), Some(2));
    assert_eq!(run(&job, twice), (Algorithm::TwoSquares, 2, 1));
}

#[test]
fn a_kept_certificate_is_about_its_own_system_only() {
    let (f, runner) = (system("variables: x\nx^2 - 4"), Runner::new());
    let run = |runner: &Runner| runner.run_on(&Job::default(), f.clone(), points(1, &[2.0]));
    assert_eq!(run(&runner).unwrap().certificate, None);
    let report = run(&runner.clone().with_certificates()).unwrap();
    let certificate = report.certificate.unwrap();
    let is_about = |f: &System| {
        let verification = runner.verify_bytes(&certificate, Some(f), None);
        verification.unwrap().is_valid()
    };
    assert!(is_about(&f) && !is_about(&system("variables: x\nx^2 - 5")));
}

#[test]
fn a_verification_displays_as_the_command_prints_it() {
    let (f, runner) = (system("variables: x\nx^2 - 4"), Runner::new());
    let keeper = runner.clone().with_certificates();
    let report = keeper.run_on(&Job::default(), f, points(1, &[2.0, -2.0]));
    let certificate = report.unwrap().certificate.unwrap();
    let text = |f| (runner.verify_bytes(&certificate, f, None).unwrap()).to_string();
    assert!(text(None).starts_with("The certificate is valid: 1 equation in 1 unknown, 2 points."));
    assert!(text(None).contains("Exactly 2 solutions"));
    assert!(text(Some(&system("variables: x\nx^2 - 5"))).starts_with("NOT VERIFIED"));
}

#[test]
fn rounded_decimals_stand_for_intervals() {
    let f = System::parse_rounded("variables: x\nx^2 - 4.00").unwrap();
    let report = Runner::new().run_on(&Job::default(), f, points(1, &[2.0, -2.0]));
    let report = report.unwrap();
    assert!(report.answer.uncertain && report.answer.is_exact());
    let disc = report.solutions()[0].discs()[0];
    assert!((disc.centre - 4.004f64.sqrt()).norm() < disc.radius);
    let other = System::parse_rounded("R = CC[x]\n{x^2 - 4.00}").unwrap_err();
    assert!(other.to_string().contains("--rounded needs"));
}

#[test]
fn counts_are_chosen_by_name() {
    let count = |input, change: fn(&mut CountOptions)| {
        let mut options = CountOptions::default();
        change(&mut options);
        let counts = Runner::new().count_with(&Job::default(), input, &options)?;
        assert!(counts.succeeded(&options));
        Ok::<_, polycert::Error>(serde_json::json!(counts))
    };
    let f = system("variables: x, y\nx*y - 1\nx*y + x - 3");
    let grouped = count(Input::new(f, Points::default()), |options| {
        options.bounds = vec![CountMethod::MixedVolume];
        options.groups = vec![vec!["y".into()]];
    });
    let roots = &grouped.unwrap()["system"];
    assert_eq!(roots["mixed_volume"]["affine"], "1");
    assert_eq!(roots["multihomogeneous"]["groups"][0][0], "y");
    assert!(roots["solutions"].is_null());

    let exactly = count(overdetermined(), |o| o.excess = vec![Excess::Groebner]).unwrap();
    assert_eq!(exactly["excess"].as_array().unwrap().len(), 1);
    assert_eq!(exactly["excess"][0]["bound"], 1);
    let number = count(overdetermined(), |o| o.excess = vec![Excess::Number(1)]);
    assert_eq!(number.unwrap_err().kind(), ErrorKind::Options);
}

#[test]
fn an_added_conjugate_has_its_own_discs() {
    let listed = Points::new(1, vec![Complex::new(1.0.into(), 2.0.into())]).unwrap();
    let f = system("variables: x\nx^2 - 2*x + 5");
    let report = Runner::new().run_on(&Job::default(), f, listed).unwrap();
    let expected = [(Some(0), 2.0), (None, -2.0)];
    assert_eq!(report.solutions().len(), expected.len());
    for (solution, (row, im)) in report.solutions().iter().zip(expected) {
        let disc = solution.discs()[0];
        assert_eq!((solution.row(), solution.real()), (row, Some(false)));
        assert!((disc.centre - Complex::new(1.0, im)).norm() <= disc.radius && disc.radius < 1e-9);
        assert!((solution.enclosure()[0].im.parse::<f64>().unwrap() - im).abs() < 1e-9);
    }
    let mut table = Vec::new();
    (report.write_solutions(Show::All, 3, None, &mut table)).unwrap();
    assert!(String::from_utf8(table).unwrap().contains("1.00 - 2.00i"));
}

#[test]
fn subsystems_are_made_and_counted() {
    let mut input = overdetermined();
    let [g, second] = square_up(&input.system, 1).unwrap();
    assert_eq!((g.equations().len(), second.equations().len()), (2, 2));
    input.square = Some(g);
    let counts = Runner::new().count(&Job::default(), input).unwrap();
    assert_eq!(counts.solutions(), Some(2));
    assert!(counts.to_string().contains("g: 2 equations in 2 unknowns"));
}

#[test]
fn errors_have_kinds() {
    let kind = |runner: &Runner, change: fn(&mut Job, &mut Input)| {
        let (mut job, mut input) = (Job::default(), overdetermined());
        change(&mut job, &mut input);
        runner.run_input(&job, input).unwrap_err().kind()
    };
    let (runner, cancel) = (Runner::new(), Cancel::default());
    let short = kind(&runner, |_, input| input.points = points(1, &[1.0]));
    assert_eq!(short, ErrorKind::Input);
    let no_digits = kind(&runner, |job, _| job.digits = Some(0));
    let no_link = kind(&runner, |job, _| job.algorithm = vec![Algorithm::Liaison]);
    assert_eq!([no_digits, no_link], [ErrorKind::Options; 2]);
    let unread = kind(&runner, |job, _| job.link = Some("no/such/file".into()));
    let unwritten = kind(&runner, |job, _| job.output = Some("no/such/file".into()));
    assert_eq!([unread, unwritten], [ErrorKind::Io; 2]);
    let mut job = Job::default();
    job.path = Some("no/such/run".into());
    assert_eq!(runner.run(&job).unwrap_err().kind(), ErrorKind::Io);
    cancel.cancel();
    let cancelled = kind(&runner.with_cancel(cancel), |_, _| {});
    assert_eq!(cancelled, ErrorKind::Cancelled);
}
