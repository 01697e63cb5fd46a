//! The inverse functions, `tanh`, `cbrt` and `abs`, from the text to a checked certificate.

use crate::answers::expect;
use crate::harness::{FILES, given};
use serde_json::json;

#[test]
fn every_real_solution_is_found_and_checked() {
    for (equation, region, count) in [
        ("x - tanh(3*x)", "real", 3),
        ("atan(x) - x/2", "real", 3),
        ("acos(x) - 1", "real", 1),
        ("asin(x) - 2", "real", 0),
        ("asinh(x) + 3", "real", 1),
        ("cbrt(x) + 2", "real", 1),
        ("x*abs(x) - 2", "real", 1),
        ("abs(x - 1) - 2", "real", 2),
        ("log10(x) + log2(x) + ln(x) - 1", "positive", 1),
        ("cot(x) - sec(x)", "1/9<x<3", 2),
    ] {
        let expected = json!({"solutions": count, "complete": "all"});
        expect(
            &given("x", &[equation], &[]),
            &format!("--where={region}"),
            expected,
        );
    }
}

#[test]
fn principal_branches_are_certified_off_the_real_line() {
    // sin, tan, sinh and tanh of 1/2 + i.
    for (equation, row) in [
        (
            "asin(x) - 1/2 - im",
            "0.7397922644560138 1.0313360742545512",
        ),
        (
            "atan(x) - 1/2 - im",
            "0.19557731006593398 0.8429662048457831",
        ),
        (
            "asinh(x) - 1/2 - im",
            "0.28154899513533443 0.948864531437168",
        ),
        (
            "tanh(x) - 1.042830728344361 - 0.8068774121630848*im",
            "0.5 1",
        ),
    ] {
        let scratch = given("x", &[equation], &[]);
        scratch.write("p", format!("1\n\n{row}\n"));
        expect(&scratch, "", json!({"solutions": 1, "real": 0}));
    }
}

#[test]
fn a_condition_is_decided_at_the_kink_of_abs() {
    let scratch = given("x", &["x*(x + 1)*(x - 3)"], &["0", "-1", "3"]);
    expect(
        &scratch,
        "--where=abs(x)<2",
        json!({"solutions": 2, "complete": "all"}),
    );
}

#[test]
fn abs_and_cbrt_are_refused_where_numbers_may_not_be_real() {
    for (equation, options, cause) in [
        ("abs(x) - 1", "", "needs --where real"),
        ("cbrt(x) - 1", "--where nonzero", "needs --where real"),
        ("x - 1", "--where=abs(x)!=2", "needs --where real"),
        ("abs(x + im) - 2", "--where real", "beside complex"),
        ("x - abs(im)", "--where real", "for real numbers"),
        ("erf(x)", "", "asin, acos, atan"),
    ] {
        given("x", &[equation], &["1"]).refuses(&format!("certify {FILES} {options}"), cause);
    }
    let sweep = given("x", &["parameters: a", "x - abs(a)"], &[]);
    sweep.write("p", "x,a\n1,1\n1,1im\n");
    sweep.refuses(&format!("certify {FILES} --where real"), "instance 2");

    let scratch = given("x", &["abs(x) - 1"], &["1"]);
    scratch.run(&format!(
        "certify {FILES} --where real --algorithm krawczyk --certificate c"
    ));
    let mut certificate: serde_json::Value = serde_json::from_str(&scratch.read("c")).unwrap();
    assert!(
        certificate
            .as_object_mut()
            .unwrap()
            .remove("where")
            .is_some()
    );
    let outcome = scratch.write("c", certificate.to_string()).run("verify c");
    assert!(
        outcome.stdout.contains("`abs` is for real numbers"),
        "{outcome:?}"
    );
}

#[test]
fn nothing_is_continued_off_the_real_line_in_silence() {
    let scratch = given("x", &["x^2 - 4", "x^3 - 8"], &["2", "-2"]);
    scratch.write("g", "variables: x\nx^2 - 4\n");
    scratch.write("h", "variables: x\nx + 2*abs(exp(im))\n");
    let options = "--square g --nonzero h --algorithm exclusion";
    scratch.refuses(
        &format!("certify {FILES} {options}"),
        "only for real constants",
    );

    let scratch = given("x", &["abs(x) - 1"], &["0.6 0.8", "1"]);
    let outcome = scratch.run(&format!("certify {FILES} --where real --certificate c"));
    assert!(outcome.stderr.contains("abs(p) is ±p"), "{outcome:?}");
    assert!(scratch.run("verify c").stdout.contains("Off the real line"));
}

#[test]
fn no_condition_of_a_file_is_dropped_in_silence() {
    let scratch = given("x", &["where: x > 0", "x^2 - 1"], &["1"]);
    assert!(
        scratch
            .run("count f")
            .stderr
            .contains("without the system's conditions")
    );
    scratch.write("f", "where x > 0\nvariables: x\nx^2 - 1\n");
    scratch.refuses("solve f", "needs a colon");
}
