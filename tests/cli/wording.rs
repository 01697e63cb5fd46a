//! A report cannot be misread, says each thing once, and gives advice that can help.

use crate::harness::{FILES, Scratch, given, words};
use crate::live::{FOUR, Live, THREES, TWOS};

fn text(scratch: &Scratch, options: &str) -> String {
    scratch.run(&format!("certify {FILES} {options}")).stdout
}

#[test]
fn a_headline_that_proves_nothing_says_so_first() {
    let headline = |scratch: &Scratch, options: &str| words(&text(scratch, options)).remove(1);
    let wrong = given("x", &["x^2 - 4"], &["3"]);
    let uncertain = given("x", &["x^2 - (4 +/- 0.1)"], &["3"]);
    let sweep = Scratch::new();
    sweep
        .write("f", "variables: x\nparameters: a\nx^2 - a\n")
        .write("p", "a,x\n4,3\n9,2\n");
    for scratch in [&wrong, &uncertain, &sweep] {
        for condition in ["", "--where x>0"] {
            let options = format!("--algorithm krawczyk {condition}");
            let line = headline(scratch, &options);
            assert!(line.starts_with("Nothing is proved about"), "{line}");
            assert!(!text(scratch, &options).contains("theorem"));
        }
    }
    assert_eq!(headline(&wrong, "--where x>5"), "No solution where x>5.");
    assert_eq!(
        headline(&wrong, ""),
        "At least 2 solutions exist, counted with multiplicity, but none is certified."
    );
}

#[test]
fn a_run_with_nothing_to_show_is_not_summed_up_as_proved() {
    let scratch = Scratch::new();
    scratch
        .pair("good", FOUR, TWOS)
        .pair("wrong", FOUR, THREES)
        .pair("empty", FOUR, "0\n");
    let outcome = scratch.run("certify good wrong empty");
    assert!(
        outcome.stdout.contains("1 proved, 2 unproved") && outcome.status == 0,
        "{outcome:?}"
    );
    assert!(
        outcome
            .stderr
            .contains("job wrong: every point is rejected")
    );
    // The search finds the solutions, but the list is still wrong.
    let searched = scratch.run("certify good wrong --where real").stdout;
    assert!(searched.contains("unproved; all rejected"), "{searched}");
}

#[test]
fn a_syntax_error_at_the_end_of_a_file_does_not_wait_for_ever() {
    let scratch = Scratch::new();
    scratch.pair("a", "variables: x\n(x^2 - 4\n", TWOS);
    let live = Live::watch(&scratch, "");
    live.await_log("error: a/system.txt:2:", 1);
    scratch.write("a/system.txt", FOUR);
    assert_eq!(live.verdict(1), [2, 0]);
}

#[test]
fn a_report_says_each_thing_once() {
    let square = text(&given("x", &["x^2 - 4"], &["2", "-2"]), "--algorithm all");
    for part in [
        "2 real",
        "Bézout",
        "No assumptions",
        "alpha: 2 certified, 0 rejected, 0 pending",
    ] {
        assert_eq!(square.matches(part).count(), 1, "{part}: {square}");
    }
    let assumed = Scratch::with("paper/quartics").run("certify g --system f.txt --excess 12");
    assert_eq!(
        assumed.stdout.matches("at most 12").count(),
        1,
        "{assumed:?}"
    );
    assert!(!assumed.stdout.contains("theorem"));
}

#[test]
fn of_many_runs_only_those_that_need_attention_are_printed() {
    let scratch = Scratch::new();
    for run in 0..12 {
        scratch.pair(&format!("runs/good{run}"), FOUR, TWOS);
        scratch.pair(&format!("wrong/{run}"), FOUR, THREES);
    }
    scratch.pair("runs/short", FOUR, "1\n\n2 0\n");
    let printed = |arguments: &str| scratch.run(&format!("certify {arguments}")).stdout;
    let reports = |arguments: &str| printed(arguments).matches("\nkrawczyk: ").count();
    let brief = printed("runs");
    assert!(
        brief.starts_with("runs/short") && brief.contains("runs/good11"),
        "{brief}"
    );
    assert_eq!(
        ["runs", "runs --show real", "runs/good1 runs/good2", "wrong"].map(reports),
        [1, 13, 2, 10]
    );
    assert!(printed("wrong").contains("2 more jobs"));
}

#[test]
fn more_budget_is_not_advised_at_an_edge_nor_an_algorithm_that_cannot_run() {
    for (equation, point, options, advice) in [
        ("exp(x) - exp(1)", "1", "--where x<1", "move the edge"),
        ("x - (1 +/- 0.1)", "1", "--where x<1", "narrow them"),
        ("sin(x)^2", "0", "--max-bits 128", "only for polynomials"),
    ] {
        let text = text(&given("x", &[equation], &[point]), options);
        assert!(text.contains(advice), "{text}");
        assert!(
            !text.contains("--budget") && !text.contains("--algorithm"),
            "{text}"
        );
        assert!(text.matches("not polynomials").count() <= 1, "{text}");
    }
}

#[test]
fn a_warning_has_only_proved_digits() {
    let scratch = given("x, y", &["x^2 - 2/10^20", "y - 1"], &["1.7e-10,1"]);
    let warning = scratch.run(&format!("certify {FILES}")).stderr;
    // The root is 1.414…e-10, and its first enclosure is centred on 1.44e-10.
    let is_said = |root| warning.contains(&format!("its solution has x ≈ {root}. "));
    assert!(
        ["1.4e-10", "1.41e-10", "1.42e-10"].into_iter().any(is_said),
        "{warning}"
    );
}

#[test]
fn a_wide_root_is_a_range_for_people_and_one_digit_for_programs() {
    let scratch = given("x", &["x + (30 +/- 1)^2 - 1000"], &["100"]);
    for (form, part) in [
        ("--show all", " [3"),
        ("--output-format latex", "$[3"),
        ("--output-format csv", ",1e2,0,\"x in [3"),
        ("--output-format bertini", "\n1e2 0\n"),
        ("--output-format phcpack", "x : 1.E+2 "),
    ] {
        let text = text(&scratch, &format!("-q {form}"));
        assert!(text.contains(part), "{text}");
    }
    for file in ["out.csv", "out.phc"] {
        text(&scratch, &format!("--output {file}"));
        assert_eq!(
            scratch.certify(&format!("--system f --points {file}")).1["certified"],
            1
        );
    }
}
