//! The search of the real region that `--where` describes.

use crate::answers::{answer, expect};
use crate::harness::{FILES, Scratch, given};
use crate::multiple::is_refused;
use serde_json::{Value, json};

const SQUARE: &str = "--where=-2<=x<=2 --where=-2<=y<=2";

fn all(solutions: usize, added: usize) -> Value {
    json!({"solutions": solutions, "real": solutions, "added": added, "complete": "all", "boxes": []})
}

/// Four real solutions, (±1, ±1/2), of which the list has these.
fn conics(rows: &[&str]) -> Scratch {
    given("x, y", &["x^2 + 4*y^2 - 2", "x^2 - 2*y^2 - 1/2"], rows)
}

#[test]
fn a_search_finds_what_the_list_lacks() {
    expect(&conics(&[]), SQUARE, all(4, 4));
    expect(&conics(&["1,0.5"]), "--where positive", all(1, 0));
    let short = conics(&["1,0.5", "-1,0.5"]);
    expect(&short, "--where real --output o --digits 30", all(4, 2));
    assert!(short.read("o").starts_with("4\n"));
    let text = short.run(&format!("certify {FILES} --where real")).stdout;
    assert!(
        text.contains("2 solutions are in no row: the search found them"),
        "{text}"
    );
    expect(
        &short,
        "--where real --algorithm krawczyk",
        json!({"solutions": 2, "complete": null}),
    );
}

#[test]
fn a_root_on_a_face_is_decided_exactly() {
    expect(&conics(&[]), "--where=0<=x<=1", all(2, 2));
    expect(&conics(&[]), "--where=0<=x<1", all(0, 0));
    let boundary = given("x, y", &["x*(x - 1)", "x*(y - pi)"], &[]);
    expect(&boundary, "--where=0<x<3 --where=0<y<4", all(1, 1));
}

#[test]
fn complex_curves_and_surplus_equations_do_no_harm() {
    let curve = ["(x^2 + y^2 + 1)*(x - 1)", "(x^2 + y^2 + 1)*(y + 1)"];
    expect(&given("x, y", &curve, &[]), SQUARE, all(1, 1));
    let three = ["x^2 - 2", "y^2 - 2", "x*y - 2"];
    expect(&given("x, y", &three, &[]), "--where real", all(2, 2));
}

#[test]
fn an_unbounded_region_is_bounded_or_its_variable_is_named() {
    expect(
        &given("x, y", &["x^2 + y^2 + 1", "x^5 - y"], &[]),
        "--where real",
        all(0, 0),
    );
    expect(
        &given("x", &["x^3 - 1e20*x^2 + x"], &[]),
        "--where real",
        all(3, 3),
    );
    let hyperbola = given("x, y", &["x*y - 8", "x - y^2"], &[]);
    expect(&hyperbola, "--where real", all(1, 1));
    let circles = ["x^2 + y^2 - x - y - 4", "x^2 + y^2 - 3*x + y - 4"];
    expect(&given("x, y", &circles, &[]), "--where real", all(2, 2));
    let line = answer(
        &given("x, y", &["x*(x - 1)", "x*(y - 1)"], &["1,1"]),
        "--where real",
    );
    assert!(
        line["notes"].to_string().contains("y needs a bound"),
        "{line}"
    );
}

#[test]
fn quotients_functions_and_uncertain_constants_are_searched() {
    let pendulum = given("t, v", &["v", "5*sin(t) - 2"], &["0.411516846067,0"]);
    expect(&pendulum, "--where=0<=t<=7", all(3, 2));
    expect(
        &given("x", &["1/x - 1000000"], &[]),
        "--where real",
        all(1, 1),
    );
    expect(
        &given("x", &["tan(x) - x"], &[]),
        "--where=1<x<8",
        all(2, 2),
    );
    expect(
        &given("x", &["sqrt(x) + x - 6"], &[]),
        "--where real",
        all(1, 1),
    );
    let switch = ["1/20 + (4 +/- 0.001)*y^2/(3 + y^2) - x", "x - y"];
    expect(&given("x, y", &switch, &[]), "--where positive", all(3, 3));
    let waves = answer(&given("x", &["sin(x)"], &["0"]), "--where real");
    assert!(
        waves["notes"].to_string().contains("x needs a bound"),
        "{waves}"
    );
    let imaginary = given("x", &["sqrt(x)^2 + 1"], &[]);
    let outcome = imaginary.run(&format!(
        "certify --json {FILES} --where=-1.01<x<1 --budget 1"
    ));
    let imaginary = outcome.json()["jobs"][0]["answer"].take();
    assert!(
        imaginary["complete"].is_null() && imaginary["boxes"] != json!([]),
        "{imaginary}"
    );
}

#[test]
fn what_is_not_decided_is_reported_as_boxes() {
    let curve = given(
        "x, y",
        &["(x - 1)*(x^2 + y^2 - 1/4)", "(y - 1)*(x^2 + y^2 - 1/4)"],
        &["1,1"],
    );
    let left = answer(&curve, "--where=0.49<=x<=2 --where=0<=y<=2 --budget 1");
    assert_eq!(
        (&left["solutions"], &left["complete"]),
        (&json!(1), &Value::Null)
    );
    let end = |side: &Value, k: usize| side[k].as_str().unwrap().parse::<f64>().unwrap();
    let boxes = left["boxes"].as_array().unwrap().iter();
    assert!(boxes.clone().all(|sides| end(&sides[0], 1) < 0.6), "{left}");
    let holds = |side: &Value, x: f64| end(side, 0) <= x && x <= end(side, 1);
    assert!(
        boxes
            .clone()
            .any(|sides| holds(&sides[0], 0.5) && holds(&sides[1], 0.0))
    );
    let complex = answer(
        &given("x", &["(x - 1)*(x - im)*(x - 2)"], &["1"]),
        "--where real",
    );
    assert!(
        complex["notes"]
            .to_string()
            .contains("needs real coefficients")
    );
}

#[test]
fn verify_refuses_a_search_that_hides_a_solution() {
    let scratch = conics(&[]);
    expect(&scratch, SQUARE, all(4, 4));
    let honest = scratch.read("c");
    for (old, new) in [("=1", "."), ("=1", "=2")] {
        assert!(honest.contains(old));
        scratch.write("c", honest.replace(old, new));
        assert_ne!(scratch.run("verify c").status, 0, "{new}");
    }
    let scratch = conics(&["1,0.5"]);
    expect(&scratch, "--where positive", all(1, 0));
    is_refused(&scratch, "NOT VERIFIED: the answer: the search", |file| {
        file["where"] = json!(["x > 0"])
    });
}

#[test]
fn a_solution_on_an_edge_is_not_passed_over_beside_undecided_boxes() {
    let scratch = given("x", &["(x - (3 +/- 0.01))*(x - 1)^2"], &["3"]);
    let text = scratch
        .run(&format!("certify {FILES} --where=0<=x<=3"))
        .stdout;
    assert!(
        text.contains("1 certified solution may or may not meet"),
        "{text}"
    );
}

#[test]
fn a_minibex_file_brings_its_region() {
    let scratch = conics(&[]);
    let file = "Constants r = 2; Variables x[2] in [-r, r];
        Constraints sqr(x(1)) + 4*x(2)^2 = r; x(1)^2 - 2*x(2)^2 = 0.5; x(1) + x(2) <= 1; end";
    expect(scratch.write("f", file), "", all(3, 3));
    assert_eq!(scratch.run("verify c --system f").status, 0);
    expect(&scratch, "--where=x_2>0", all(1, 1));
}
