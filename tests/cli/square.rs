//! Square systems: verdicts, reports, refined points and bad input.

use crate::harness::{Scratch, counts, rows};
use serde_json::Value;

const FILES: &str = "--system f --points p";

fn scratch(variables: &str, equations: &[&str], points: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .system("f", variables, equations)
        .points("p", points);
    scratch
}

/// Checks certified, rejected, pending, distinct and real, by both tests on both code paths.
fn expect(scratch: &Scratch, arguments: &str, wanted: [u64; 5]) {
    for options in [
        "--algorithm krawczyk",
        "--algorithm krawczyk --portable",
        "--algorithm alpha",
        "--algorithm alpha --portable",
    ] {
        let (status, report) = scratch.certify(&format!("{arguments} {options}"));
        assert_eq!(
            counts(
                &report,
                ["certified", "rejected", "pending", "distinct", "real"]
            ),
            wanted,
            "{options}: {report}"
        );
        assert_eq!(status, i32::from(wanted[2] > 0));
    }
}

#[test]
fn each_solver_s_files_are_certified() {
    expect(&Scratch::with("bertini/katsura-6"), "", [64, 0, 0, 64, 32]);
    expect(
        &Scratch::with("paper/schubert-4/g"),
        ".",
        [14, 0, 0, 14, 12],
    );
    expect(
        &Scratch::with("julia/ellipse-hyperbola"),
        "",
        [4, 0, 0, 4, 4],
    );
    expect(
        &Scratch::with("macaulay2/circle-parabola"),
        "",
        [4, 0, 0, 4, 2],
    );
    expect(&Scratch::with("macaulay2/duplicates"), "", [6, 0, 0, 3, 1]);
    expect(&Scratch::with("macaulay2/singular"), "", [1, 0, 2, 1, 1]);
}

#[test]
fn traps_for_floating_point_get_the_right_verdict() {
    let (above, below) = (
        format!("1.{}1", "0".repeat(29)),
        format!("0.{}", "9".repeat(30)),
    );
    let cases: [(&str, &[&str], [u64; 5]); 10] = [
        (
            "x^2-2*x+1",
            &["1.00000000000000000001", "1.000000001", "1"],
            [0, 0, 3, 0, 0],
        ),
        ("x^2-2*x+1-1e-60", &[&above, &below], [2, 0, 0, 2, 2]),
        ("x^2+1e-60", &["0 1e-30", "0 -1e-30"], [2, 0, 0, 2, 0]),
        ("x-1-1e-40*im", &["1"], [1, 0, 0, 1, 0]),
        ("(2+im)*(x^2-2)", &["1.41421"], [1, 0, 0, 1, 1]),
        ("x^2-2", &["1.41421", "100", "1.4145", "0"], [1, 3, 0, 1, 1]),
        (
            "x^2-1e400",
            &["1e200", "-1e200", "1.00001e200"],
            [3, 0, 0, 2, 2],
        ),
        ("x^2-1e-400", &["1e-200", "-1e-200"], [2, 0, 0, 2, 2]),
        ("x^2-4", &["2", "NaN NaN", "-2"], [2, 0, 1, 2, 2]),
        ("x^3-x", &["0", "1e-9", "1"], [3, 0, 0, 2, 2]),
    ];
    for (equation, points, wanted) in cases {
        expect(&scratch("x", &[equation], points), FILES, wanted);
    }
    expect(
        &scratch("x, y", &["x-y", "2*x-2*y"], &["1,1", "1,2"]),
        FILES,
        [0, 1, 1, 0, 0],
    );
}

#[test]
fn irrational_constants_are_enclosed() {
    let scratch = Scratch::new();
    scratch.write(
        "f",
        "variable_group x, y;\nfunction f, g;\nf = x^2 - Pi;\ng = y/3^(1/2) - cos(1)*x;\nEND;\n",
    );
    scratch.points("p", &["1.772454,1.658717", "1.772454,1.66"]);
    expect(&scratch, FILES, [1, 1, 0, 1, 1]);
    let outcome = scratch.run(&format!("certify {FILES} --digits 40"));
    assert!(
        outcome
            .stdout
            .contains("1.772453850905516027298167483341145182798e0 0"),
        "{outcome:?}"
    );
}

#[test]
fn projective_points_are_compared_projectively() {
    let scratch = Scratch::new();
    scratch.write(
        "f",
        "hom_variable_group x, y;\nfunction f;\nf = x*y*(x^2 + y^2);\nEND;\n",
    );
    scratch.points("p", &["1,0", "0,1", "1,0 1", "0 -1,1", "0 1,1", "0 3,0"]);
    expect(&scratch, FILES, [6, 0, 0, 4, 2]);
    assert_eq!(scratch.certify(FILES).1["complete"], true);
}

#[test]
fn all_solutions_are_found_only_at_a_proved_bound() {
    let complete = |equations: &[&str], points: &[&str]| {
        scratch("x, y", equations, points).certify(FILES).1["complete"] == true
    };
    assert!(complete(&["x^2-1", "y"], &["1,0", "-1,0"]));
    assert!(!complete(&["x^2-1", "y"], &["1,0", "1,0"]));
    assert!(complete(&["x*y-2", "x*y+x+y-5"], &["1,2", "2,1"]));
    assert!(complete(&["x^2+x-x^2", "y"], &["0,0"]));
    assert!(!complete(&["x-x", "y"], &[]));
}

#[test]
fn the_text_report_says_why_and_what_to_try() {
    let scratch = scratch(
        "x",
        &["(x-1)^2*(x-3)*(x^2+1)"],
        &["3", "0 1", "1", "7", "3.00001", "NaN NaN"],
    );
    insta::assert_snapshot!(
        scratch
            .run(&format!(
                "certify {FILES} --name demo --require 3 --max-bits 512"
            ))
            .stdout
    );
}

#[test]
fn require_decides_the_exit_status() {
    let scratch = Scratch::with("macaulay2/singular");
    assert_eq!(
        ["", "--require 1", "--require 2", "--require 0"].map(|option| scratch.certify(option).0),
        [0, 0, 1, 1]
    );
}

#[test]
fn the_report_is_the_same_on_any_number_of_threads() {
    let scratch = Scratch::with("bertini/katsura-6");
    let lists = "--system input ".to_owned() + &"--points nonsingular_solutions ".repeat(9);
    let [one, three] =
        [1, 3].map(|threads| scratch.certify(&format!("{lists} --threads {threads}")).1);
    assert_eq!(one, three);
    assert_eq!(counts(&one, ["certified", "distinct"]), [576, 64]);
    assert_eq!(one["points"][575]["duplicate_of"], 64);
}

#[test]
fn refined_points_are_read_back() {
    for (folder, system) in [
        ("bertini/katsura-6", "input"),
        ("macaulay2/duplicates", "system.txt"),
        ("julia/ellipse-hyperbola", "system.txt"),
    ] {
        let scratch = Scratch::with(folder);
        let (_, first) = scratch.certify("--digits 60 --output refined");
        let (status, again) = scratch.certify(&format!(
            "--system {system} --points refined --tolerance 1e-57"
        ));
        assert_eq!(
            (status, &again["certified"], &again["real"]),
            (0, &first["distinct"], &first["real"])
        );
    }
}

#[test]
fn a_solver_s_files_are_never_overwritten() {
    let scratch = Scratch::with("paper/quartics/g");
    for name in ["nonsingular_solutions", "./finite_solutions", "input"] {
        let before = scratch.read(name);
        scratch.refuses(&format!("certify --output {name}"), "never overwritten");
        assert_eq!(scratch.read(name), before);
    }
}

#[test]
fn alpha_reports_its_constants() {
    let (_, report) =
        scratch("x", &["x^2-2"], &["1.41421"]).certify(&format!("{FILES} --algorithm alpha"));
    let [alpha, beta, gamma] =
        ["alpha", "beta", "gamma"].map(|key| report["points"][0][key].as_f64().unwrap());
    assert!(
        alpha < 0.03 && beta < 1e-14 && (0.354..3.0).contains(&gamma),
        "{report}"
    );
    assert_eq!(rows(&report, "certified"), [1]);
}

#[test]
fn the_cause_is_named_when_every_point_is_rejected() {
    let advice = |scratch: &Scratch, options: &str| {
        let outcome = scratch.run(&format!("certify --json {FILES} {options}"));
        assert_eq!(
            outcome.json()["jobs"][0]["algorithms"][0]["certified"],
            Value::from(0)
        );
        outcome.stderr
    };
    let reordered = scratch("x, y, z", &["x^2-1", "y-2", "z-3"], &["2,3,1", "2,3,-1"]);
    assert!(advice(&reordered, "").contains("order is y, z, x"));
    assert!(
        advice(&scratch("x, y", &["x^2-1", "y-5"], &["1,-1", "5,5"]), "").contains("transposed")
    );
    let family = scratch("x\nparameters: a", &["x^2-a"], &["2", "-2"]);
    family
        .write("parameters", "1\n\n9 0\n")
        .write("old_parameters", "1\n\n4 0\n");
    assert!(advice(&family, "--parameters parameters").contains("old_parameters"));
}

#[test]
fn bad_input_is_named() {
    let certify = format!("certify {FILES}");
    scratch("x, y", &["x", "y-1"], &["0,1,2"]).refuses(&certify, "3 coordinates");
    scratch("x, y", &["x"], &["0,1"]).refuses(&certify, "too few equations");
    scratch("x", &["x +* 1"], &["0"]).refuses(&certify, "f:2:4");
    scratch("x\nparameters: a", &["x-a"], &["0"]).refuses(&certify, "parameter");
    let good = scratch("x", &["x"], &["0"]);
    for (option, cause) in [
        ("--tolerance -1", "positive"),
        ("--max-bits 5", "from 53"),
        ("--digits 0", "from 1"),
        ("--threads 0", "from 1"),
    ] {
        good.refuses(&format!("{certify} {option}"), cause);
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let scratch = scratch("x", &["x"], &["0"]);
    let outcome = scratch.run(&format!("certify {FILES} --name \u{1b}[2Jname"));
    assert!(outcome.stdout.starts_with("\\u{1b}[2Jname"), "{outcome:?}");
}

#[test]
fn a_fine_tolerance_gets_the_bits_that_it_needs() {
    let scratch = scratch("x", &["x^2-1"], &["1", "-1", "1.0000001"]);
    let options = format!("{FILES} --tolerance 1e-100");
    expect(&scratch, &options, [2, 1, 0, 2, 2]);
    let outcome = scratch.run(&format!("certify {options} --max-bits 256"));
    assert!(
        outcome.stdout.contains("256 bits are too few"),
        "{outcome:?}"
    );
}

#[test]
fn an_undecided_sign_makes_the_positive_count_a_lower_bound() {
    let equations = ["x+y-1", "(x-1+1e-40)*(x-1/2)"];
    let outcome = scratch("x, y", &equations, &["1,1e-40", "0.5,0.5"])
        .run(&format!("certify {FILES} --max-bits 106 --budget 0"));
    assert!(
        outcome.stdout.contains("2 real, 1 to 2 positive"),
        "{outcome:?}"
    );
}

#[test]
fn a_tiny_coordinate_is_not_refined_to_zero() {
    for (equations, point, digits) in [
        (["x+y-1", "x-1+1e-40"], "1,0", "\n1e-40 0\n"),
        (["x-y", "y-1e-300"], "0,0", "\n1e-300 0\n"),
    ] {
        let outcome =
            scratch("x, y", &equations, &[point]).run(&format!("certify {FILES} --digits 10"));
        assert!(outcome.stdout.contains(digits), "{outcome:?}");
    }
}

#[test]
fn a_computed_count_proves_all_solutions_found() {
    // Every Bézout bound is at least 3, and there are two solutions.
    let circles = ["x^2+y^2-1", "(x-1)^2+y^2-1"];
    let both = scratch("x, y", &circles, &["0.5,0.866025", "0.5,-0.866025"]);
    let named = format!("{FILES} --algorithm krawczyk");
    assert_eq!(both.certify(&named).1["complete"], false);
    assert_eq!(
        both.certify(&format!("{named} --count --certificate proof.json"))
            .1["complete"],
        true
    );
    assert_eq!(both.run("verify proof.json").status, 0);
}

#[test]
fn distinct_solutions_are_never_written_alike() {
    let (near, tiny) = ("0.30000000000000000001", "1e-200");
    for (a, b, wanted) in [("0.3", near, "3.0000000000000000001e-1"), ("0", tiny, tiny)] {
        let equation = format!("(x - {a})*(x - {b})*(3*x - 1)");
        let points = [a, b, "0.333333"].map(|x| format!("{x},1"));
        let scratch = scratch(
            "x, y",
            &[&equation, "y - 1"],
            &points.each_ref().map(|p| &p[..]),
        );
        let printed = scratch.run(&format!("certify {FILES} --digits 5"));
        scratch.run(&format!("certify {FILES} --output out"));
        for (text, third) in [
            (printed.stdout, "3.3333e-1"),
            (scratch.read("out"), "3.3333333333333333e-1"),
        ] {
            for x in [if a == "0" { a } else { "3e-1" }, wanted, third] {
                assert_eq!(
                    text.matches(&format!("\n{x} 0\n1e0 0\n")).count(),
                    1,
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn hopeless_points_stop_climbing_unless_more_bits_are_asked_for() {
    for (equations, point) in [
        (["x^2", "y - 1"], "0,1"),
        (["x*(x - 1)", "x*(y - 1)"], "0,0.5"),
        (
            ["x^2 + y^2 - 1", "(x^2 + y^2 - 1)*(x - 3)"],
            "0.3,0.9539392014169456",
        ),
    ] {
        let scratch = scratch("x, y", &equations, &[point]);
        for (option, bits) in [("", 256), ("--max-bits 5000", 5000)] {
            let report = scratch
                .certify(&format!("{FILES} --algorithm krawczyk {option}"))
                .1;
            assert_eq!(counts(&report, ["pending"]), [1]);
            assert_eq!(report["points"][0]["bits"], bits, "{point}: {report}");
        }
    }
}

#[test]
fn roots_that_only_look_hopeless_are_certified() {
    let certified = |variables: &str, equations: &[&str], points: &[&str]| {
        let scratch = scratch(variables, equations, points);
        let report = scratch.certify(&format!("{FILES} --algorithm krawczyk")).1;
        assert_eq!(report["distinct"], points.len(), "{report}");
    };
    // Roots 1e-300 apart, with the gap in a coefficient and in a power.
    let near = format!("1.{}1", "0".repeat(299));
    certified("x", &["x^2 - (2 + 1e-300)*x + 1 + 1e-300"], &["1", &near]);
    let gap = ["x^2 - (2 + y^300)*x + 1 + y^300", "10*y - 1"];
    certified("x, y", &gap, &["1,0.1", &format!("{near},0.1")]);
    // Hilbert's matrix loses some 300 bits, though its entries are short.
    let names = Vec::from_iter((0..60).map(|j| format!("x{j}")));
    let term = |i: usize, j: usize| format!("(x{j} - 1)/{}", i + j + 1);
    let row = |i| Vec::from_iter((0..60).map(|j| term(i, j))).join(" + ");
    let rows = Vec::from_iter((0..60).map(row));
    let rows = Vec::from_iter(rows.iter().map(String::as_str));
    certified(&names.join(", "), &rows, &[&["1"; 60].join(",")]);
}

#[test]
fn a_root_is_refined_as_a_mirror_image_only_in_a_real_system() {
    let near = format!("-1.{}1e0", "0".repeat(24));
    for (equation, lower) in [
        ("x^2 + 1", "-1e0"),
        ("(x - im)*(x + (1 + 1e-25)*im)", &near[..]),
    ] {
        let scratch = scratch("x", &[equation], &["0 1", "0 -1"]);
        let text = scratch.run(&format!("certify {FILES} --digits 40")).stdout;
        assert!(
            text.contains("\n0 1e0\n") && text.contains(&format!("\n0 {lower}\n")),
            "{text}"
        );
    }
}
