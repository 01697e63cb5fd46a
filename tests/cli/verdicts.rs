//! Verdicts and reasons that are true and do not mislead.

use crate::harness::{FILES, Scratch, counts, given, rows};
use serde_json::Value;

fn reason(report: &Value, row: usize) -> String {
    let point = &report["points"][row];
    format!("{} {}", point["reason"], point["next_step"])
}

#[test]
fn a_point_is_not_credited_with_its_neighbour() {
    let fold = given(
        "x",
        &["x^3 - 8e-6*x^2 + 21e-12*x - 18e-18"],
        &["3e-6", "2e-6"],
    );
    let close = given(
        "x, y",
        &[
            "x^3 - 0.80000000000000000001*x^2 + 0.210000000000000000005*x - 0.0180000000000000000006",
            "y - 1000000",
        ],
        &["0.3,1e6", "0.30000000000000000001,1e6", "0.2,1e6"],
    );
    for test in ["krawczyk", "alpha"] {
        let arguments = format!("{FILES} --algorithm {test}");
        assert_eq!(rows(&fold.certify(&arguments).1, "certified"), [2]);
        assert_eq!(close.certify(&arguments).1["distinct"], 3);
    }
}

#[test]
fn newtons_method_is_followed_through_a_cluster() {
    // From a point off their axis, the steps grow several times before they settle on a root.
    let points: Vec<String> = (1..=12).map(|k| format!("1.0000000{k:02} 1e-12")).collect();
    let scratch = Scratch::new();
    scratch
        .system("f", "x", &["x^2 - 2*x + 1 + 1e-14"])
        .points("p", &points);
    let (_, report) = scratch.certify(FILES);
    assert!(report["certified"].as_u64() >= Some(10), "{report}");
}

#[test]
fn a_small_coordinate_that_is_far_off_draws_a_warning() {
    let binding = ["w + a - 1000000", "w*a - 0.001"];
    let scratch = given("w, a", &binding, &["999999.999999999,1e-9", "1000000,-50"]);
    let outcome = scratch.run(&format!("certify {FILES}"));
    assert!(
        outcome.stderr.contains("row 2 lists a = -5.00e1"),
        "{outcome:?}"
    );

    let (status, report) = scratch.certify(&format!("{FILES} --relative"));
    assert_eq!((status, rows(&report, "certified")), (1, vec![1]));
    assert!(reason(&report, 1).contains("its a is not within the relative tolerance"));
}

#[test]
fn noise_in_a_zero_coordinate_is_no_fault() {
    let scratch = given(
        "x, y",
        &["x^2 - 2 + y", "y*(x - 3)"],
        &["1.414214,3e-7", "-1.414214,0"],
    );
    for option in ["", "--relative"] {
        let outcome = scratch.run(&format!("certify {FILES} {option}"));
        assert_eq!((outcome.status, &*outcome.stderr), (0, ""), "{outcome:?}");
    }
    let outcome =
        given("x, y", &["x - 1000000", "y"], &["1000000,-50"]).run(&format!("certify {FILES}"));
    assert!(outcome.stderr.contains("y ≈ 0."), "{outcome:?}");
}

#[test]
fn a_proved_count_refutes_an_assumption() {
    let scratch = given("x", &["(x-1)*(x-2)", "(x-1)*(x-2-1e-200)"], &["1", "2"]);
    scratch.system("g", "x", &["(x-1)*(x-2)"]);
    let (status, report) = scratch.certify(&format!("{FILES} --square g --excess 0 --count"));
    assert_eq!((status, counts(&report, ["certified"])), (1, [0]));
    assert!(report["refuted"].as_str().unwrap().contains("at most 1"));

    let both = "--square g --second-square g --second-points p --square-roots 3 --solutions 1";
    let (status, report) = scratch.certify(&format!("{FILES} {both}"));
    assert!(
        status == 1
            && report["refuted"]
                .as_str()
                .unwrap()
                .contains("allows only 2")
    );
}

#[test]
fn a_count_on_a_chart_is_not_called_exact() {
    let scratch = given(
        "x, y, z",
        &["projective: x, y, z", "x*y", "x*z", "y*z"],
        &["1,0,0"],
    );
    let counted = scratch.run("count f").stdout;
    assert!(
        counted.contains("3 on the chart") && !counted.contains("exactly"),
        "{counted}"
    );
}

#[test]
fn an_unproved_second_square_does_not_make_the_first_one_assumed() {
    let scratch = given("x", &["(x-1)*(x-2)", "(x-1)*(x-3)"], &["1", "2"]);
    scratch
        .system("g", "x", &["x^2 - 3*x + 2"])
        .system("h", "x", &["pi*(x^2 - 4*x + 3)"])
        .points("q", &["1", "3"]);
    let both = "--square g --second-square h --second-points q --square-roots 2 --solutions 1";
    assert_eq!(
        scratch
            .certify(&format!("{FILES} {both} --certificate c"))
            .0,
        0
    );
    let verified = scratch.run("verify c");
    assert!(
        verified.status == 0 && !verified.stdout.contains("is a root of g"),
        "{verified:?}"
    );
}

#[test]
fn a_certificate_hides_nothing_from_its_reader() {
    let scratch = given("x", &["x^2 - 1"], &["1"]);
    assert_eq!(scratch.certify(&format!("{FILES} --certificate c")).0, 0);
    let mut certificate: Value = serde_json::from_str(&scratch.read("c")).unwrap();
    for hidden in [
        "\u{2028}x - 1",
        "\u{2029}",
        "\u{200b}",
        "\u{202e}",
        "\u{a0}",
        "\u{3164}",
        " \u{2212}",
    ] {
        certificate["system"][1] = format!("x^2 - 1{hidden}").into();
        scratch.write("d", certificate.to_string());
        scratch.refuses("verify d", "line 2 holds");
    }
}

#[test]
fn only_a_singular_point_is_called_singular() {
    let (_, report) = given("x", &["x^10000 - 1"], &["1"])
        .certify(&format!("{FILES} --algorithm alpha --max-bits 256"));
    assert!(reason(&report, 0).contains("γ is too large"), "{report}");

    let equations = ["u*v - w", "w^2 - 2", "(w^2 - 2)*u + v*w"];
    let far = given(
        "u, v, w",
        &equations,
        &["1e100 3e99,1e-100,1.4142135623730951"],
    );
    let (_, report) = far.certify(&format!("{FILES} --algorithm krawczyk"));
    assert!(!reason(&report, 0).contains("deflate"), "{report}");
}

#[test]
fn a_row_s_verdict_does_not_depend_on_the_others() {
    let equations = ["x^2*(x - 1e9)*(x - 1)", "y - 1"];
    let last = |points: &[&str]| {
        let arguments = format!("{FILES} --algorithm krawczyk --max-bits 53");
        let report = given("x, y", &equations, points).certify(&arguments).1;
        reason(&report, points.len() - 1)
    };
    for point in ["0,1", "1e-9,1", "0.7,1"] {
        let after = [&["1e9,1"; 4][..], &["5,5", point]].concat();
        assert_eq!(last(&[point]), last(&after), "{point}");
    }
}

#[test]
fn the_digits_that_tell_close_solutions_apart_are_right_to_the_last() {
    let thirds = "3".repeat(48);
    let points = [
        format!("0.{thirds}2733333333"),
        format!("0.{thirds}3933333333"),
    ];
    let scratch = given("x", &["(x - 1/3)^2 - 36e-100"], &[&points[0], &points[1]]);
    let text = scratch.run(&format!("certify {FILES} --digits 17")).stdout;
    let printed: Vec<&str> = text
        .lines()
        .filter_map(|line| line.strip_suffix("e-1 0"))
        .collect();
    let tails = Vec::from_iter(printed.iter().map(|digits| digits[2..].trim_matches('3')));
    assert_eq!(tails, ["27", "9"], "{text}");
}
