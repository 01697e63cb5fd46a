//! `polycert square-up`, with Macaulay2's recorded answers standing in for the solver.

use crate::harness::{Outcome, Scratch, counts, fixture};
use crate::live::Live;

#[test]
fn the_round_trip_ends_in_a_theorem() {
    for (name, solutions) in [("quartics", 4), ("twisted-cubic", 3)] {
        let (scratch, solved) = (
            Scratch::with(&format!("paper/{name}")),
            fixture(&format!("macaulay2/{name}-squared-up")),
        );
        assert_eq!(scratch.run("square-up f.txt --solver macaulay2").status, 0);
        let recorded = |file: &str| std::fs::read_to_string(solved.join(file)).unwrap();
        assert_eq!(scratch.read("square-up/g/solve.m2"), recorded("g/solve.m2"));
        scratch.write("square-up/g/points.txt", recorded("g/points.txt"));
        let (_, report) = scratch.certify("square-up/config.yaml");
        assert_eq!(counts(&report, ["distinct"]), [solutions]);
        assert_eq!(report["assumptions"], serde_json::json!([]));
    }
}

#[test]
fn known_counts_make_a_job_for_two_squares() {
    let (scratch, solved) = (
        Scratch::with("paper/quartics"),
        fixture("macaulay2/quartics-squared-up"),
    );
    scratch.run("square-up f.txt --solver macaulay2 --square-roots 16 --solutions 4 --output up");
    for file in ["g/points.txt", "g2/points.txt"] {
        std::fs::copy(solved.join(file), scratch.path("up").join(file)).unwrap();
    }
    let (status, report) = scratch.certify("up/config.yaml");
    assert_eq!(
        (
            status,
            report["name"].as_str(),
            counts(&report, ["distinct", "rejected"])
        ),
        (0, Some("two-squares"), [4, 12])
    );
}

#[test]
fn every_solver_s_input_holds_the_same_subsystem() {
    let scratch = Scratch::with("paper/quartics");
    std::fs::copy(
        fixture("macaulay2/quartics-squared-up/g/points.txt"),
        scratch.path("roots"),
    )
    .unwrap();
    for (solver, input) in [
        ("bertini", "input"),
        ("julia", "solve.jl"),
        ("macaulay2", "solve.m2"),
    ] {
        scratch.run(&format!(
            "square-up f.txt --solver {solver} --output {solver}"
        ));
        let (status, report) =
            scratch.certify(&format!("--system {solver}/g/{input} --points roots"));
        assert_eq!(
            (status, counts(&report, ["distinct"])),
            (0, [16]),
            "{solver}"
        );
    }
    // PHCpack orders the variables by first appearance, so its roots need their names.
    scratch.run("square-up f.txt --solver phcpack --output phc");
    scratch.run("certify --system phc/g.txt --points roots --output roots.phc");
    let (_, report) = scratch.certify("--system phc/g/system.phc --points roots.phc");
    assert_eq!(counts(&report, ["distinct"]), [16]);
    scratch.run("square-up f.txt --seed 2 --output other");
    assert_ne!(scratch.read("other/g.txt"), scratch.read("bertini/g.txt"));
}

#[test]
fn nothing_is_overwritten_and_a_square_system_is_refused() {
    let scratch = Scratch::with("paper/quartics");
    scratch.refuses("square-up f.txt --output g", "not empty");
    scratch.refuses("square-up g/input", "not overdetermined");
    assert!(!scratch.path("square-up").exists());
}

#[test]
fn a_run_on_the_subsystem_reports_on_the_system() {
    let scratch = Scratch::with("paper/quartics");
    scratch.run("square-up f.txt --solver macaulay2 --output up");
    let roots = fixture("macaulay2/quartics-squared-up/g/points.txt");
    let mut hook = scratch.command("run --json -- cp");
    hook.arg(roots).arg(".").current_dir(scratch.path("up/g"));
    let mut jobs = vec![Outcome::from(hook.output().unwrap()).json()["jobs"][0].take()];
    for source in ["up/g", "up/g/points.txt", "--points up/g/points.txt", "up"] {
        jobs.push(scratch.run(&format!("certify --json {source}")).json()["jobs"][0].take());
    }
    let live = Live::watch(&scratch, "up/g");
    live.verdict(1);
    for job in jobs.iter().chain(&live.reports()) {
        assert_eq!(
            (&job["equations"], &job["answer"]["solutions"]),
            (&11.into(), &4.into())
        );
    }
}

#[test]
fn phcpack_gets_only_what_it_reads_rightly() {
    let scratch = Scratch::new();
    scratch.system("f", "e, y", &["e^2/3 - y", "y - 3", "e - 3"]);
    scratch.run("square-up f --solver phcpack");
    assert!(
        scratch
            .read("square-up/g/system.phc")
            .starts_with("2\n ve^2*(1/3) - y")
    );
    scratch.refuses("certify square-up/config.yaml", "not yet written");
    for (equation, cause) in [
        ("x - pi", "rational"),
        ("x - 12345678901234567890", "misreads"),
    ] {
        scratch.system("f", "x", &[equation, "x^2 - 1"]);
        scratch.refuses("square-up f --solver phcpack --output other", cause);
    }
    scratch.refuses("square-up f --solver csv", "invalid value");
}
