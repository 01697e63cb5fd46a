//! The answer about a system: how many solutions, of which kinds, and whether that is all.

use crate::harness::{FILES, Scratch, given};
use fastrand::Rng;
use serde_json::{Value, json};

const NONE: [&str; 0] = [];

/// The job's answer. Its certificate must be valid, and give the same.
pub fn answer(scratch: &Scratch, options: &str) -> Value {
    let outcome = scratch.run(&format!("certify --json {FILES} {options} --certificate c"));
    assert!(!outcome.stderr.contains("certificate"), "{outcome:?}");
    let answer = outcome.json()["jobs"][0]["answer"].take();
    let checked = scratch.run("verify c --json").json()["answer"].take();
    for key in [
        "solutions",
        "real",
        "positive",
        "undecided",
        "added",
        "complete",
        "missing",
    ] {
        assert_eq!(answer[key], checked[key], "{key}: {answer} {checked}");
    }
    answer
}

pub fn expect(scratch: &Scratch, options: &str, expected: Value) {
    let answer = answer(scratch, options);
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&answer[key], value, "{key}: {answer}");
    }
}

/// Every Bézout bound is at least 3, and there are two solutions.
fn circles(rows: &[&str]) -> Scratch {
    given("x, y", &["x^2 + y^2 - 1", "(x-1)^2 + y^2 - 1"], rows)
}

const BOTH: [&str; 2] = ["0.5,0.866025", "0.5,-0.866025"];

#[test]
fn the_answer_heads_the_report() {
    let text = circles(&BOTH).run(&format!("certify {FILES}")).stdout;
    assert_eq!(
        text.lines().nth(1),
        Some("Exactly 2 solutions, all nonsingular: 2 real, 1 positive.")
    );
    let text = circles(&BOTH[..1]).run(&format!("certify {FILES}")).stdout;
    assert!(
        text.contains("At least 1 more exists.\n  Try: --find looks for the missing solutions"),
        "{text}"
    );
}

#[test]
fn each_kind_of_bound_proves_a_list_complete() {
    let because = |scratch: &Scratch| answer(scratch, "")["because"].to_string();
    assert!(because(&circles(&BOTH)).contains("degree of f's ideal"));
    let sparse = given(
        "x, y",
        &["x*y - pi", "x^2*y^2 + x - 11"],
        &["1.130396,2.779198"],
    );
    assert!(because(&sparse).contains("mixed volume"));
    let line = given("x, y", &["x*(x-1)", "x*(y-1)"], &["1,1"]);
    expect(&line, "", json!({"solutions": 1, "complete": "nonzero"}));
    expect(
        &line,
        "--where positive",
        json!({"solutions": 1, "complete": "all"}),
    );
    let none = given("x, y", &["x*y - 1", "x*y - 2"], &NONE);
    expect(
        &none,
        "",
        json!({"complete": "all", "statement": "No solution."}),
    );
}

#[test]
fn a_count_is_made_only_where_it_is_wanted() {
    let (both, one) = (circles(&BOTH), circles(&BOTH[..1]));
    expect(
        &both,
        "--algorithm alpha",
        json!({"complete": null, "expected": null}),
    );
    expect(
        &both,
        "--algorithm alpha --count",
        json!({"complete": "all", "expected": 2}),
    );
    expect(&one, "", json!({"complete": null, "missing": 1}));
    let starved = answer(&both, "--budget 0 --algorithm alpha --count");
    assert!(
        starved["complete"].is_null() && starved["notes"].to_string().contains("budget ran out")
    );

    let status = |scratch: &Scratch| {
        scratch
            .run(&format!("certify {FILES} --require complete"))
            .status
    };
    assert_eq!([&both, &one].map(status), [0, 1]);
    one.write(
        "config.yaml",
        "jobs:\n  a:\n    system: f\n    points: p\n    where: y != 0\n    require: complete\n",
    );
    assert!(
        one.run("certify")
            .stdout
            .contains("Required a complete answer: NOT MET")
    );
}

#[test]
fn conjugates_are_added_only_to_a_real_system() {
    let real = given("x", &["(x^2 + 4)*(x - 1)"], &["0 2", "1"]);
    expect(
        &real,
        "--output out",
        json!({"solutions": 3, "added": 1, "complete": "all"}),
    );
    assert_eq!(real.certify("--system f --points out").1["distinct"], 3);
    expect(
        &real,
        "--where x!=-2*im",
        json!({"added": 0, "solutions": 2, "complete": "all"}),
    );
    expect(
        &given("x", &["x^2 - 2*im"], &["1 1"]),
        "",
        json!({"solutions": 1, "missing": 1}),
    );
}

#[test]
fn once_all_are_found_a_far_row_is_rejected() {
    let scratch = given("x, y", &["x*y - 3", "x - 4"], &["4,0.75", "4,2e16 5e15"]);
    expect(&scratch, "", json!({"solutions": 1, "complete": "all"}));
    let (status, report) = scratch.certify(FILES);
    assert_eq!(
        (status, &report["points"][1]["status"]),
        (0, &json!("rejected"))
    );
}

#[test]
fn zero_coordinates_are_proved_zero_and_small_ones_get_a_sign() {
    let decided = |positive: u32| json!({"positive": positive, "undecided": {"real": 0, "positive": 0, "where": 0}});
    let boundary = ["u*(3 - u - 2*v)", "v*(2 - u - v)"];
    expect(
        &given("u, v", &boundary, &["0,0", "3,0", "0,2", "1,1"]),
        "",
        decided(1),
    );
    let roots = ["1.41421356237,0", "-1.41421356237,0"];
    for (shift, positive) in [("0", 0), ("1e-35", 1), ("-1e-35", 0), ("1e-200", 1)] {
        let scratch = given(
            "x, y",
            &["x^2 - 2", &format!("y - x^2 + 2 - ({shift})")],
            &roots,
        );
        expect(&scratch, "", decided(positive));
    }
    // The second equation vanishes with y, but the root beside y = 0 is not on it.
    expect(
        &given("x, y", &["x - 1", "y*(y - 1e-30)"], &["1,1e-30", "1,0"]),
        "",
        decided(1),
    );
}

#[test]
fn conditions_filter_the_answer() {
    let grid = given(
        "x, y",
        &["(x^2 - 2)*(x^2 + 1)", "y - x^2"],
        &["1.414214,2", "-1.414214,2", "0 1,-1", "0 -1,-1"],
    );
    for (condition, count) in [
        ("real", 2),
        ("positive", 1),
        ("nonzero", 4),
        ("y!=2", 2),
        ("y>=2", 2),
        ("y>2", 0),
        ("-2<=x<0", 1),
        ("x^2<=2", 2),
        ("y<0", 0),
    ] {
        let expected = json!({"solutions": count, "complete": "all", "undecided": {"real": 0, "positive": 0, "where": 0}});
        expect(
            &grid,
            &format!("--where {condition} --require {count}"),
            expected,
        );
    }
    let beside = given(
        "a, b",
        &["(a - b)*(a^2 + b - 4)", "(a - b)*(a + b - 2)"],
        &["2,0", "-1,3", "5,5"],
    );
    assert!(
        answer(&beside, "")["statement"]
            .to_string()
            .contains("Infinitely many")
    );
    expect(
        &beside,
        "--where a!=b",
        json!({"solutions": 2, "complete": "all"}),
    );
}

#[test]
fn a_bad_condition_is_pointed_at() {
    for (condition, cause) in [
        ("x>z", "| x>z\n  |   ^"),
        ("x+>1", "| x+>1\n  |   ^"),
        ("x", "expected !=, <"),
        ("x=1", "an equation belongs in the system"),
        ("0<x!=1", "cannot be part of a chain"),
        ("x>im", "complex numbers"),
    ] {
        circles(&BOTH).refuses(&format!("certify {FILES} --where {condition}"), cause);
    }
}

#[test]
fn redundant_equations_need_no_conjugates() {
    let equations = [
        "x^5 - x - 1",
        "2*x^5 - 2*x - 2",
        "y - x^2",
        "x*(y - x^2) + x^5 - x - 1",
    ];
    let scratch = given("x, y", &equations, &["1.167304,1.362599"]);
    expect(
        &scratch,
        "",
        json!({"solutions": 1, "positive": 1, "assumptions": []}),
    );
    assert!(
        scratch.certify(FILES).1["notes"]
            .to_string()
            .contains("redundant beside equations 1, 3")
    );
}

/// A product of factors with planted roots, under a shear, with and without a curve.
#[test]
fn a_list_with_a_root_removed_or_beside_a_curve_is_never_all() {
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let mut values = |count| {
            let mut all: Vec<i32> = (-4..5).collect();
            random.shuffle(&mut all);
            all[..count].to_vec()
        };
        let (xs, ys, k) = (values(2), values(1 + seed as usize % 3), seed as i32 % 4);
        let product = |form: &str, roots: &[i32]| {
            Vec::from_iter(roots.iter().map(|r| format!("({form} - ({r}))"))).join("*")
        };
        let equations = [product(&format!("x + {k}*y^2"), &xs), product("y", &ys)];
        let pairs = xs
            .iter()
            .flat_map(|a| ys.iter().map(move |y| format!("{},{y}", a - k * y * y)));
        let mut rows: Vec<String> = pairs.collect();
        let complete = |equations: &[String; 2], rows: &[String]| {
            let scratch = Scratch::new();
            scratch
                .system("f", "x, y", &[&equations[0], &equations[1]])
                .points("p", rows);
            answer(&scratch, "")["complete"] == "all"
        };
        assert!(complete(&equations, &rows), "seed {seed}");
        let curve = ["(x*y - 1/3)", "(2*y - 1)", "(x - y - 1/2)"][seed as usize % 3];
        assert!(
            !complete(&equations.clone().map(|p| format!("{curve}*{p}")), &rows),
            "seed {seed}"
        );
        rows.remove(random.usize(..rows.len()));
        assert!(!complete(&equations, &rows), "seed {seed}");
    }
}

#[test]
fn count_gives_the_mixed_volumes() {
    let scratch = given("x, y", &["x*(x-1)", "y*(x*y - pi)"], &NONE);
    let outcome = scratch.run("count f --bound mixed-volume --json");
    let system = &outcome.json()["system"];
    assert_eq!(system["mixed_volume"], json!({"torus": "1", "affine": "4"}));
    assert!(outcome.status == 0 && system["solutions"].is_null());
    assert_eq!(
        scratch
            .run("count f --bound mixed-volume --budget 0")
            .status,
        1
    );
    given("x", &["x", "x^2"], &NONE)
        .refuses("count f --bound mixed-volume", "needs a square system");
}

#[test]
fn a_forged_answer_does_not_pass() {
    let forge = |scratch: &Scratch, options: &str, changes: &[(&str, &str, Value)], cause: &str| {
        answer(scratch, options);
        let mut certificate: Value = serde_json::from_str(&scratch.read("c")).unwrap();
        for (place, key, value) in changes {
            certificate.pointer_mut(place).unwrap()[key] = value.clone();
        }
        let outcome = scratch.write("d", certificate.to_string()).run("verify d");
        assert!(
            outcome.status == 1 && outcome.stdout.contains(cause),
            "{cause}: {outcome:?}"
        );
    };
    let (one, claim) = (circles(&BOTH[..1]), "/proofs/0/roots/0/claim/solution");
    let bound = |scope: &str, count: u32, source: &str| {
        let bound = json!({"of": "f", "scope": scope, "count": count, "source": source});
        ("/answer", "complete", json!({"bound": bound}))
    };
    forge(
        &one,
        "",
        &[("/answer/totals", "positive", json!(0))],
        "totals",
    );
    forge(
        &one,
        "",
        &[bound("everywhere", 1, "groebner")],
        "1 is not the degree",
    );
    forge(
        &one,
        "",
        &[bound("everywhere", 2, "groebner")],
        "1 roots are shown",
    );
    forge(
        &one,
        "",
        &[bound("torus", 1, "mixed-volume")],
        "1 is not the mixed volume",
    );
    forge(
        &one,
        "",
        &[bound("everywhere", 1, "assumed")],
        "cannot be assumed",
    );
    forge(
        &one,
        "",
        &[("/answer", "complete", json!({"proof": 1}))],
        "does not show these to be all",
    );
    forge(
        &one,
        "",
        &[("/answer", "at_least", json!(["everywhere", {"count": 3}]))],
        "not so many",
    );
    forge(
        &one,
        "",
        &[("/answer", "far", json!([1]))],
        "not all solutions are known",
    );
    forge(
        &one,
        "",
        &[("/answer/parts/0", "conjugates", json!([1]))],
        "not shown to be distinct",
    );
    forge(
        &one,
        "",
        &[("/answer/parts/0", "solutions", json!([1, 1]))],
        "increasing order",
    );
    forge(
        &one,
        "",
        &[(claim, "not_positive", json!(true))],
        "0 or negative",
    );
    forge(
        &one,
        "",
        &[(claim, "subspace", json!([2]))],
        "meet the subspace",
    );
    forge(
        &one,
        "--where y>0",
        &[("", "where", json!(["y > 1"]))],
        "of the conditions",
    );
    forge(
        &circles(&BOTH),
        "",
        &[("/answer", "far", json!([2]))],
        "row 2 is not shown to be far",
    );

    let tiny = given("x, y", &["x - 1", "y - x + 1"], &["1,0"]);
    let moved = (
        "",
        "system",
        json!(["variables: x, y", "x - 1", "y - x + 1 - 1e-40"]),
    );
    forge(&tiny, "", std::slice::from_ref(&moved), "does not solve f");
    forge(
        &tiny,
        "",
        &[
            moved,
            (claim, "vanishes", json!([])),
            (claim, "subspace", json!([2])),
        ],
        "too few equations",
    );
}

#[test]
fn what_is_said_of_other_solutions_respects_the_conditions() {
    let line = given("x, y", &["x*(x-1)", "x*(y-1)"], &["1,1"]);
    let statement = answer(&line, "--where x!=1")["statement"].to_string();
    assert!(
        !statement.contains("Every other solution has"),
        "{statement}"
    );
    let notes =
        answer(&circles(&BOTH), "--where y>0 --where x!=1/2+10^(-100)")["notes"].to_string();
    assert!(!notes.contains("lacks"), "{notes}");
}

#[test]
fn an_assumption_does_not_meet_a_requirement_of_completeness() {
    let scratch = given("x", &["(x-1)*(x-2)", "(x-1)*(x-2)*x"], &["1"]);
    scratch.system("g", "x", &["pi*(x-1)"]);
    assert_eq!(
        scratch
            .certify(&format!("{FILES} --square g --excess 0 --require complete"))
            .0,
        1
    );
}

#[test]
fn a_g_outside_the_ideal_does_not_show_f_nonsingular() {
    let scratch = given("x", &["(x-1)^2", "(x-1)^3"], &["1"]);
    scratch.system("g", "x", &["x - 1"]);
    expect(
        &scratch,
        "--square g --excess groebner",
        json!({"solutions": 1, "nonsingular": false}),
    );
}

#[test]
fn a_condition_too_long_to_expand_ends_within_the_budget() {
    let options = "--where (x+1)^100000!=0 --budget 1 --certificate c";
    given("x", &["x^2 - 1"], &["1", "-1"])
        .refuses(&format!("certify {FILES} {options}"), "budget ran out");
}
