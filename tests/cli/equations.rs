//! Quotients, functions and uncertain constants.

use crate::answers::{answer, expect};
use crate::harness::{FILES, Scratch, given, rows};
use fastrand::Rng;
use serde_json::{Value, json};

fn all(solutions: u64, real: u64) -> Value {
    json!({"solutions": solutions, "real": real, "complete": "all"})
}

/// Why the first row is pending, and what to try.
fn advice(scratch: &Scratch, options: &str) -> String {
    let (status, report) = scratch.certify(&format!("{FILES} {options}"));
    assert_eq!(status, 1, "{report}");
    report["points"][0].to_string()
}

#[test]
fn a_rational_system_is_counted_off_its_poles() {
    for (equation, points, count) in [
        ("(x^2 - 1)/(x - 1)", &["1", "-1"][..], 1),
        ("x + x^(-1) - 5/2", &["2", "0.5"], 2),
        ("2/x + 3/(x - 1) + 5/(x - 2)", &["0.282109", "1.417891"], 2),
        ("1/(x - 2)", &["2"], 0),
        ("x^2 - x + 0/x", &["0", "1"], 1),
        ("x*(x - 2)*(1/x)^0", &["0", "2"], 1),
        ("(x - 3)/(1 + 1/x)", &["0", "3"], 1),
        ("1/x + 1/x^2 - 2", &["1", "-0.5"], 2),
    ] {
        expect(&given("x", &[equation], points), "", all(count, count));
    }
    let short = given("x", &["x + 1/x - 5/2"], &["2"]);
    expect(&short, "", json!({"complete": null, "missing": 1}));
    let count = short.run("count f").stdout;
    assert!(count.contains("exactly 2") && count.contains("numerators"));
}

#[test]
fn a_state_on_the_boundary_is_proved_not_positive() {
    let rates = ["2*x*y/(1 + y) - x", "2 - y - x*y/(1 + y)"];
    let scratch = given("x, y", &rates, &["1e-17,2", "2,1"]);
    let undecided = json!({"real": 0, "positive": 0, "where": 0});
    let expected = json!({"solutions": 2, "positive": 1, "undecided": undecided});
    expect(&scratch, "", expected);
    expect(&scratch, "--where x/y>1", all(1, 1));
    // One condition has no value at the boundary, but the other rules that state out.
    expect(&scratch, "--where y/x>0 --where x>1", all(1, 1));
}

#[test]
fn each_function_is_certified_on_every_path_and_has_no_count() {
    for (equation, root) in [
        (
            "exp(x) - 2",
            "0.69314718055994530941723212145817656807550013436",
        ),
        (
            "2^x - 3",
            "1.5849625007211561814537389439478165087598144076",
        ),
        (
            "log(x) - 1",
            "2.7182818284590452353602874713526624977572470936",
        ),
        (
            "sin(x/6) - 1/2",
            "3.1415926535897932384626433832795028841971693993",
        ),
        (
            "cos(x/3) - 1/2",
            "3.1415926535897932384626433832795028841971693993",
        ),
        (
            "tan(x/4) - 1",
            "3.1415926535897932384626433832795028841971693993",
        ),
        (
            "sinh(x) - 3/4",
            "0.69314718055994530941723212145817656807550013436",
        ),
        (
            "cosh(x) - 5/4",
            "0.69314718055994530941723212145817656807550013436",
        ),
        (
            "sqrt(x)^4 - 2",
            "1.4142135623730950488016887242096980785696718753",
        ),
        (
            "x^(2/3) - 2^(1/3)",
            "1.4142135623730950488016887242096980785696718753",
        ),
    ] {
        let scratch = given("x", &[equation], &[&root[..8]]);
        let expected = json!({"solutions": 1, "positive": 1, "complete": null});
        expect(&scratch, "--digits 300 --output o", expected.clone());
        assert!(scratch.read("o").contains(&root[3..]), "{equation}");
        expect(&scratch, "--portable --algorithm all", expected);
    }
}

#[test]
fn a_root_belongs_to_the_principal_branch() {
    let (_, report) = given("x", &["sqrt(x) + 2"], &["4"]).certify(FILES);
    assert_eq!(rows(&report, "rejected"), [1]);
    let above = given("x", &["log(x) - 3*im"], &["-0.989992 0.141120"]);
    expect(&above, "", json!({"solutions": 1, "real": 0, "added": 0}));
    // The derivative of the logarithm alone would not notice the cut.
    for equation in ["sqrt(x) - 2*im", "log(x/4) - pi*im", "log(x/4) + pi*im"] {
        let scratch = given("x", &[equation], &["-4 -1e-30"]);
        assert!(advice(&scratch, "--max-bits 512").contains("the cut of a root"));
    }
    let pole = given("x", &["1/(x - 2)"], &["2"]);
    assert!(advice(&pole, "--algorithm krawczyk").contains("near a pole"));
}

#[test]
fn what_needs_polynomials_or_exact_constants_says_so() {
    let scratch = given("x", &["exp(x) - 2"], &["0.693147"]);
    for algorithm in ["alpha", "exact"] {
        let command = format!("certify {FILES} --algorithm {algorithm}");
        scratch.refuses(&command, "needs polynomials");
    }
    assert!(scratch.run("count f").stdout.contains("not polynomials"));
    assert!(scratch.run("inspect f").stdout.contains("or functions"));
    scratch.system("f", "x", &["1/x - 1", "x - 1"]);
    scratch.refuses(
        &format!("certify {FILES}"),
        "an overdetermined system needs polynomials",
    );
    scratch.refuses("square-up f --output o", "needs polynomials");
    scratch.system("f", "x", &["x - (1 +/- 0.1)", "x - 1"]);
    scratch.refuses(
        &format!("certify {FILES}"),
        "an overdetermined system needs exact constants",
    );
}

#[test]
fn an_uncertain_answer_holds_for_every_choice() {
    let scratch = given("x", &["x^2 - (4 +/- 0.01)"], &["2", "-2", "2.001", "3"]);
    for algorithm in ["krawczyk", "alpha"] {
        let (_, report) = scratch.certify(&format!("{FILES} --algorithm {algorithm}"));
        assert_eq!(rows(&report, "rejected"), [4]);
        assert_eq!(rows(&report, "pending").last(), Some(&3));
    }
    let statement = answer(&scratch, "")["statement"].to_string();
    assert!(statement.contains("For every choice of the uncertain constants: exactly 2"));

    let sign = given("x", &["x - (0.001 +/- 0.01)"], &["0.001"]);
    let undecided = json!({"real": 0, "positive": 1, "where": 0});
    expect(&sign, "", json!({"real": 1, "undecided": undecided}));
    let degree = given("x", &["(0 +/- 1e-9)*x^2 + x - 1"], &["1"]);
    expect(&degree, "", json!({"solutions": 1, "complete": null}));
    let divisor = given("x", &["x - 1/(1 +/- 0.7)"], &["1"]);
    expect(&divisor, "", all(1, 1));
    let disc = given("x", &["x - (1 + 1e-9*im +/- 0.01)"], &["1"]);
    expect(&disc, "", json!({"solutions": 1, "real": 0}));
    let scales = [
        "x^2 - (1e6 +/- 1e3)",
        "x*y^2 - (1e-3 +/- 1e-6)",
        "z - (x - 1000)^2",
    ];
    let scales = given("x, y, z", &scales, &["1000,1e-3,0"]);
    expect(&scales, "", json!({"solutions": 1, "real": 1}));
}

#[test]
fn a_parameter_keeps_its_radius() {
    let scratch = given("x", &["parameters: a", "x^2 - a"], &["0.2", "-0.2"]);
    scratch.write("a", "[[0.04 +/- 0.001]]\n");
    expect(&scratch, "--parameters a", all(2, 2));
    scratch.write("a", "[[0.04 +/- 0.001] + [+/- 0.0001]im]\n");
    expect(&scratch, "--parameters a", all(2, 0));
    scratch.write("a", "[[0.04 +/- 0.1]]\n");
    assert!(advice(&scratch, "--parameters a").contains("about 30 times narrower"));
}

#[test]
fn rounded_decimals_need_enough_digits() {
    let scratch = given("x", &["x^2 - 2.0000*x + 0.9900"], &["0.9", "1.1"]);
    expect(&scratch, "--rounded", all(2, 2));
    assert!(scratch.read("c").contains("(99/100 +/- 1/20000)"));
    scratch.system("f", "x", &["x^2 - 2.0*x + 0.99"]);
    assert!(advice(&scratch, "--rounded").contains("too wide"));
    scratch.write("f", "@var x\nF = System([x^2 - 0.81])\n");
    scratch.refuses(&format!("certify {FILES} --rounded"), "--rounded needs");
}

#[test]
fn the_roots_of_sampled_members_lie_in_the_enclosures() {
    let random = &mut Rng::with_seed(1);
    let system = |[a, b, c]: [String; 3]| {
        [
            format!("{a}*x/({b} + x) - y"),
            format!("sin({c}*y) + x - 2"),
        ]
    };
    let centres = [3.0, 1.0, 0.75];
    let [f, g] = system(centres.map(|centre| format!("({centre} +/- 0.01)")));
    let discs = |equations: [&str; 2], options: &str| {
        let scratch = given("x, y", &equations, &["1.08,1.56"]);
        let (_, report) = scratch.certify(&format!("{FILES} --tolerance 0.1 {options}"));
        [0, 1].map(|k| {
            let disc = &report["points"][0]["enclosure"][k];
            ["re", "radius"].map(|key| disc[key].as_str().unwrap().parse::<f64>().unwrap())
        })
    };
    let wide = discs([&f, &g], "--certificate c");
    for _ in 0..12 {
        let offset = |random: &mut Rng| [-0.01, 0.01, 0.01 * random.f64()][random.usize(..3)];
        let [f, g] = system(centres.map(|centre| format!("{:.6}", centre + offset(random))));
        for ([root, _], [centre, radius]) in discs([&f, &g], "").into_iter().zip(wide) {
            assert!((root - centre).abs() < radius && radius < 0.1);
        }
    }
}

#[test]
fn a_certificate_is_not_valid_for_other_bounds_or_branches() {
    let is_valid_with = |scratch: &Scratch, old: &str, new: &str| {
        let text = scratch.read("c");
        assert!(text.contains(old), "{text}");
        scratch.write("d", text.replace(old, new));
        scratch.run("verify d").status == 0
    };
    let scratch = given("x", &["x^2 - (4 +/- 0.01)"], &["2", "-2"]);
    answer(&scratch, "");
    assert!(is_valid_with(&scratch, "+/- 1/100", "+/- 1/200"));
    assert!(!is_valid_with(&scratch, "+/- 1/100", "+/- 1/50"));
    assert!(!is_valid_with(&scratch, "(4 +/- 1/100", "(4.001 +/- 1/200"));
    let scratch = given("x", &["(x + 4)*(x - 1)"], &["-4"]);
    answer(&scratch, "--algorithm krawczyk");
    for factor in ["sqrt(x)", "log(x)", "1/(x + 4)"] {
        let changed = format!("x + 4 + 0*({factor})");
        assert!(!is_valid_with(&scratch, "x + 4", &changed));
    }
    assert!(is_valid_with(&scratch, "x + 4", "x + 4 + 0/x"));
}

#[test]
fn the_worked_network_has_three_steady_states() {
    let scratch = Scratch::with("network");
    let text = scratch.run("certify --system network.txt --points states.txt --certificate c");
    let statement = "For every choice of the uncertain constants: \
                     exactly 3 solutions, all nonsingular: 3 real, 3 positive.";
    assert!(text.stdout.contains(statement), "{text:?}");
    assert!(scratch.run("verify c").stdout.contains(statement));
}

#[test]
fn a_wide_enclosure_is_not_written_as_zero() {
    let scratch = given("x", &["x^2 - (4 +/- 0.5)"], &["2", "-2"]);
    assert_eq!(scratch.certify(&format!("{FILES} --output out")).0, 0);
    assert!(
        scratch.read("out").contains("\n2e0 0\n\n-2e0 0\n"),
        "{}",
        scratch.read("out")
    );
}

#[test]
fn a_zero_does_not_hide_a_constant_that_has_no_value() {
    for equation in [
        "x - 1 + 0*(1/(0 +/- 1))",
        "x - 1 + 0*(1/sin(pi))",
        "x - (1/sin(pi))^0",
    ] {
        let outcome = given("x", &[equation], &["1"]).run(&format!("certify {FILES}"));
        assert!(
            outcome.status != 0 && !outcome.stdout.contains("Exactly"),
            "{outcome:?}"
        );
    }
    given("x", &["x - (1 + 0*im +/- 0.001)"], &["1"])
        .refuses(&format!("certify {FILES}"), "not a disc");
}
