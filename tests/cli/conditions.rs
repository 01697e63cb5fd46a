//! A name means one thing in a system, in its conditions and in its certificate.

use crate::answers::expect;
use crate::harness::{FILES, Outcome, Scratch, given};
use serde_json::{Value, json};

fn certify(scratch: &Scratch, options: &str, condition: &str) -> Outcome {
    let mut command = scratch.command(&format!("certify --json {options}"));
    command
        .arg(format!("--where={condition}"))
        .output()
        .unwrap()
        .into()
}

/// Asserts the exact count in the report and in its certificate, whose verification is returned.
#[track_caller]
fn count(scratch: &Scratch, options: &str, condition: &str, solutions: usize) -> Value {
    let made = certify(scratch, &format!("{options} --certificate c"), condition);
    assert_eq!(made.status, 0, "{condition}: {made:?}");
    let checked = scratch.run("verify --json c").json();
    for answer in [&made.json()["jobs"][0]["answer"], &checked["answer"]] {
        let found = json!([
            answer["solutions"],
            answer["complete"],
            answer["undecided"]["where"]
        ]);
        assert_eq!(found, json!([solutions, "all", 0]), "{condition}: {answer}");
    }
    checked
}

#[track_caller]
fn refuses(scratch: &Scratch, options: &str, condition: &str, cause: &str) {
    let outcome = certify(scratch, options, condition);
    assert!(
        outcome.status == 2 && outcome.stderr.contains(cause),
        "{outcome:?}"
    );
}

#[test]
fn a_parameter_a_definition_or_a_variable_hides_what_is_built_in() {
    for name in [
        "k", "pi", "Pi", "π", "I", "im", "ii", "sqrt", "sub1", "and", "real",
    ] {
        let (equation, below) = (format!("(x - 4)*(x - {name} - 1)"), format!("x < {name}"));
        let defined = given("x", &[&format!("{name} = 5"), &equation], &["4", "6"]);
        count(&defined, FILES, &below, 1);
        let open = given(
            "x",
            &[&format!("parameters: {name}"), &equation],
            &["4", "6"],
        );
        open.write("values", "[5]\n");
        count(&open, &format!("{FILES} --parameters values"), &below, 1);
        let variables = format!("x, {name}");
        let unknown = given(
            &variables,
            &[&format!("{name} - 5"), &equation],
            &["4,5", "6,5"],
        );
        count(&unknown, FILES, &format!("{below} and sqrt(x) > 1"), 1);
    }
}

#[test]
fn the_certificate_shows_what_each_name_means() {
    let scratch = given("x", &["pi = 5", "(x - Pi)*(x - pi - 1)"], &["3.14159", "6"]);
    let checked = count(&scratch, FILES, "3 < x < pi and positive", 1);
    assert_eq!(
        checked["system"],
        json!(["variables: x", "(x - pi)*(x - 5 - 1)", "\"pi\" = 5"])
    );
    assert_eq!(
        checked["answer"]["where"],
        json!(["3 < x < \"pi\"", "positive"])
    );
    assert_eq!(scratch.run("verify c --system f").status, 0);

    let scratch = given("x", &["k = 5", "(x - 4)*(x - k - 1)"], &["4", "6"]);
    count(&scratch, FILES, "x < k", 1);
    for (lines, status) in [
        (["k = 5", "x^2 - 2*k*x + 24"], 0),
        (["k = 6", "(x - 4)*(x - k)"], 1),
        (["j = 6", "(x - 4)*(x - j)"], 1),
    ] {
        assert_eq!(
            scratch
                .system("own", "x", &lines)
                .run("verify c --system own")
                .status,
            status
        );
    }
}

#[test]
fn a_certificate_cannot_give_a_name_two_meanings() {
    let scratch = given("x", &["(x - 4)*(x - 6)"], &["4", "6"]);
    count(&scratch, FILES, "x < pi", 0);
    let own = ["pi = 5", "(x - 4)*(x - pi - 1)"];
    assert_eq!(
        scratch
            .system("own", "x", &own)
            .run("verify c --system own")
            .status,
        1
    );
    let mut file: Value = serde_json::from_str(&scratch.read("c")).unwrap();
    for (lines, status) in [
        (json!(["variables: x", own[0], own[1]]), 1),
        (json!(["variables: x", "(x - 4)*(x - 6)", "\"pi\" = 5"]), 1),
        (
            json!(["variables: x", "(x - 4)*(x - 6) + 0*pi", "pi = 3"]),
            2,
        ),
        (json!(["variables: x", "(x - 4)*(x - 6)", "k = 5"]), 2),
    ] {
        file["system"] = lines;
        assert_eq!(
            scratch
                .write("forged", file.to_string())
                .run("verify forged")
                .status,
            status
        );
    }
}

#[test]
fn every_format_keeps_its_names() {
    let scratch = given("x", &[], &["4", "6"]);
    let input = "CONFIG\nEND;\nINPUT\nvariable_group x;\nconstant pi;\nfunction g;\npi = 5;\n\
                 d = x - pi;\ng = (x - 4)*(d - 1);\nEND;\n";
    count(scratch.write("f", input), FILES, "x < pi and d < 0", 1);
    let document = json!({"format": "polycert-input", "version": 1, "variables": ["x"],
        "definitions": [["pi", "5"]], "equations": ["(x - 4)*(x - pi - 1)"]});
    count(scratch.write("f", document.to_string()), FILES, "x < pi", 1);
    scratch.write("values", "[5]\n");
    scratch.write(
        "f.jl",
        "@var x pi\nF = System([(x - 4)*(x - pi - 1)]; parameters = [pi])\n",
    );
    count(
        &scratch,
        "--system f.jl --points p --parameters values",
        "x < pi",
        1,
    );
    for (file, script) in [
        ("f.jl", "@var x\nI = 5\nF = System([(x - 4)*(x - I - 1)])\n"),
        ("f.m2", "R = QQ[x]\nI = 5\nF = {(x - 4)*(x - I - 1)}\n"),
    ] {
        let options = format!("--system {file} --points p");
        refuses(
            scratch.write(file, script),
            &options,
            "x != I",
            "a `I` of its own",
        );
        count(&scratch, &options, "x != im", 2);
    }
}

#[test]
fn a_name_survives_a_solver_that_respells_it() {
    let scratch = given(
        "I",
        &["k = 4", "(I - k)*(I - 6)", "(I - k)*(I - 6)*I"],
        &["4", "6"],
    );
    scratch.system("g", "I0", &["(I0 - 4)*(I0 - 6)"]);
    count(
        &scratch,
        &format!("{FILES} --square g --excess groebner"),
        "I != k",
        1,
    );
}

#[test]
fn a_written_system_keeps_a_name_that_hides_a_constant() {
    let f = polycert::System::parse("variables: x\npi = 5\n(x - 4)*(x - pi - 1)").unwrap();
    let scratch = given("x", &[], &["4", "6"]);
    count(
        scratch.write("f", f.to_text(polycert_adapters::Solver::Plain).unwrap()),
        FILES,
        "x < pi",
        1,
    );
}

#[test]
fn a_name_with_two_meanings_is_refused() {
    let both = given("x, \"pi\"", &["x - pi", "\"pi\" - 5"], &["3.14159,5"]);
    refuses(&both, FILES, "x < pi", "both the constant pi and a name");
    count(&both, FILES, "x < \"pi\"", 1);
    let twice = given("\"x\"", &["x = 3", "\"x\" - x - 1"], &["4"]);
    refuses(&twice, FILES, "x > 3", "cannot use");
    let late = given("x", &["a = pi", "pi = 5", "x - a - pi"], &[]);
    refuses(&late, FILES, "x > 0", "used above as the built-in constant");
}

#[test]
fn each_instance_of_a_sweep_has_its_own_conditions() {
    let scratch = given(
        "x",
        &["parameters: pi", "h = pi/2", "(x - 4)*(x - 2*h - 1)"],
        &[],
    );
    scratch.write("p.csv", "x,pi\n4,5\n6,5\n4,2\n3,2\n4,20\n21,20\n");
    for (condition, counts) in [("x < pi", [1, 0, 1]), ("x > h", [2, 2, 1])] {
        let whole = certify(&scratch, "--system f --points p.csv", condition).json();
        assert_eq!(
            whole["jobs"][0]["answer"]["solutions"],
            counts.iter().sum::<usize>()
        );
        for (instance, solutions) in (1..).zip(counts) {
            let options = format!("--system f --points p.csv --instance {instance}");
            count(&scratch, &options, condition, solutions);
        }
    }
}

#[test]
fn an_uncertain_name_is_decided_for_every_choice_or_not_at_all() {
    let scratch = given(
        "x",
        &["k = (5 +/- 0.01)", "(x - 4)*(x - k - 1)"],
        &["4", "6"],
    );
    assert_eq!(
        count(&scratch, FILES, "x < k", 1)["answer"]["uncertain"],
        true
    );
    let open = certify(&scratch, &format!("{FILES} --budget 1"), "x < k - 0.995").json();
    assert_eq!(open["jobs"][0]["answer"]["undecided"]["where"], 1);
    scratch.system("f", "x", &["k = (5 +/- 0.01)", "(x - 4)*(x - 6) + 0*k"]);
    refuses(&scratch, FILES, "x < k", "an uncertain value only if");
}

#[test]
fn only_the_sides_of_an_order_must_be_real() {
    let scratch = given(
        "x",
        &["c = 2*I", "(x^2 + 1)*(x - 2)*(x - c)"],
        &["2", "0 1", "0 -1", "0 2"],
    );
    count(&scratch, FILES, "x != c", 3);
    let real = given("x", &["(x^2 + 1)*(x - 2)"], &["2"]);
    count(&real, FILES, "x != I and positive", 1);
    refuses(&scratch, FILES, "x > c", "complex numbers");
    refuses(&scratch, FILES, "x > 0 and", "expected a number");
}

#[test]
fn where_lines_join_the_option() {
    let lines = [
        "where: x > -low  # a comment",
        "low = 3/2",
        "(x^2 - 1)*(x^2 - 4)",
    ];
    let scratch = given("x", &lines, &["1", "-1", "2", "-2"]);
    let both = json!({"solutions": 2, "where": ["x > -low", "x<2"]});
    expect(&scratch, "--where=x<2", both);
    assert!(!scratch.read("c").contains("where:"));
    assert!(scratch.run("inspect f").stdout.contains("where: x > -low"));
    assert_eq!(scratch.run("verify c --system f").status, 0);

    scratch.write("other", scratch.read("f") + "\nwhere: x != 1\n");
    let outcome = scratch.run("verify c --system other");
    assert!(
        outcome
            .stdout
            .contains("`x != 1` is not in the certificate"),
        "{outcome:?}"
    );
    scratch.refuses(
        &format!("certify {FILES} --square other"),
        "`x != 1` is in one of",
    );

    scratch.write(
        "c",
        scratch
            .read("c")
            .replacen("\"variables: x\"", "\"variables: x\", \"where: x > 0\"", 1),
    );
    assert_ne!(scratch.run("verify c").status, 0);
    scratch.write(
        "f",
        "variables: x\nwhere: x > 0\nx - 1\nwhere: y > 0\nwhere: real",
    );
    scratch.refuses(&format!("certify {FILES}"), "f:4:8: unknown name `y`");
}

#[test]
fn where_lines_hold_in_each_instance_of_a_sweep() {
    let scratch = given("x", &["parameters: a", "x^2 - 4", "where: x > a"], &[]);
    scratch.write("p", "x,a\n2,0\n-2,0\n2,-3\n-2,-3\n");
    for (options, count) in [("", 3), ("--instance 1", 1)] {
        let report = scratch
            .run(&format!("certify --json {FILES} {options}"))
            .json();
        assert_eq!(report["jobs"][0]["answer"]["solutions"], count, "{report}");
    }
}
