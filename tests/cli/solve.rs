//! `solve` and `--find`.

use crate::harness::{FILES, Scratch, counts, fixture, given};
use serde_json::Value;

/// The exit status and the job. A certificate must check, and give the same numbers.
fn run(scratch: &Scratch, arguments: &str) -> (i32, Value) {
    let outcome = scratch.run(&format!("{arguments} --json --certificate proof"));
    assert!(outcome.status < 2, "{outcome:?}");
    let job = outcome.json()["jobs"][0].take();
    if job["answer"]["complete"] == "all" {
        let checked = scratch.run("verify proof --json").json();
        for field in [
            "solutions",
            "real",
            "positive",
            "with_multiplicity",
            "complete",
        ] {
            assert_eq!(checked["answer"][field], job["answer"][field], "{checked}");
        }
    }
    (outcome.status, job)
}

fn numbers(job: &Value) -> [u64; 3] {
    counts(&job["answer"], ["solutions", "real", "with_multiplicity"])
}

#[test]
fn each_kind_of_system_is_solved_and_has_a_certificate() {
    for (variables, equations, options, expected) in [
        ("x, y", &["x^2 + y^2 - 5", "x*y^2 - 7"][..], "", [6, 0, 6]),
        (
            "x, y",
            &["x^2 + y^2 - 5", "x*y - 2"],
            "--where x>y",
            [2, 2, 2],
        ),
        ("x, y", &["x^3 - 2*x*y", "y - x^2"], "", [1, 1, 3]),
        ("x", &["2/x + 3/(x - 1) + 5/(x - 2)"], "", [2, 2, 2]),
        ("x", &["x^2 - sqrt(2)*x - pi"], "", [2, 2, 2]),
        ("x", &["x^3 - (7 +/- 0.01)*x + 6"], "", [3, 3, 3]),
        ("x", &["5*sin(x) - 2"], "--where 0<=x<=7", [3, 3, 3]),
        ("x, y", &["x*y - 1", "x*y - 2"], "", [0, 0, 0]),
        ("x, y", &["x^2 - 2", "y^2 - 2", "x*y - 2"], "", [2, 2, 2]),
        (
            "x",
            &["(x^2 - 2)*(x - 1)", "(x^2 - 2)*(x + 3)"],
            "",
            [2, 2, 2],
        ),
        (
            "x, y, z",
            &["projective: x, y, z", "x*y", "x^2 + y^2 - z^2"],
            "",
            [4, 4, 4],
        ),
    ] {
        let scratch = given(variables, equations, &[]);
        let (status, job) = run(&scratch, &format!("solve f {options}"));
        assert_eq!(
            (status, numbers(&job)),
            (0, expected),
            "{equations:?}: {job}"
        );
        let text = scratch.run(&format!("solve f {options}"));
        assert!(
            !text.stdout.contains("row") && text.stderr.is_empty(),
            "{text:?}"
        );
    }
}

#[test]
fn the_status_says_whether_the_number_is_proved() {
    let sine = given("x", &["sin(x)"], &[]).run("solve f");
    assert!(
        sine.status == 1 && sine.stdout.contains("real region"),
        "{sine:?}"
    );
    let line = given("x, y", &["(x - y)*(x - 2)", "(x - y)*(y - 3)"], &[]).run("solve f");
    assert!(
        line.status == 0 && line.stdout.contains("Infinitely many"),
        "{line:?}"
    );

    let scratch = given("x, y", &["x^7 + y - 1", "y^7 - x - 2"], &[]);
    let (status, job) = run(&scratch, "solve f --budget 0");
    assert_eq!((status, &job["answer"]["complete"]), (1, &Value::Null));
    assert!(job["paths"]["left"].as_u64().unwrap() > 0, "{job}");
    assert_eq!(scratch.run("solve f --budget 0 --require 0").status, 1);
    assert_eq!(scratch.run("solve f --require 49").status, 0);
    scratch.refuses("solve f --points p", "certify --find");
    std::fs::remove_file(scratch.path("p")).unwrap();
    scratch.refuses("certify f", "polycert solve");
}

#[test]
fn the_examples_of_the_paper_need_only_f() {
    for (name, expected) in [("quartics", [4, 4, 4]), ("twisted-cubic", [3, 1, 3])] {
        let f = fixture(&format!("paper/{name}/f.txt"));
        let (status, job) = run(&Scratch::new(), &format!("solve {}", f.display()));
        assert_eq!((status, numbers(&job)), (0, expected), "{name}");
    }
}

#[test]
fn linear_equations_add_no_paths_even_if_they_are_dependent() {
    let scratch = Scratch::new();
    let equations = "x^3 - y*z\n(x^3 - y*z)*2 + x - y\nx - y\n2*y - 2*x\nz - 4\nx - y + z - 4";
    scratch.write("f", format!("variables: x, y, z\n{equations}\n"));
    let (status, job) = run(&scratch, "solve f");
    assert_eq!((status, numbers(&job)), (0, [3, 3, 3]));
    assert_eq!(job["paths"]["tracked"], 3);
}

#[test]
fn a_table_of_values_is_a_sweep() {
    let scratch = given("x", &["parameters: a, b", "a*x^2 - b"], &[]);
    scratch.write("t.csv", "b,a\n4,1\n-4,1\n0,1\n1,0\n");
    let job = &scratch.run("solve f --parameters t.csv --json").json()["jobs"][0];
    let instances = job["sweep"]["instances"].as_array().unwrap();
    let found = Vec::from_iter(instances.iter().map(numbers));
    assert_eq!(found, [[2, 2, 2], [2, 0, 2], [1, 1, 2], [0, 0, 0]]);
    assert_eq!(job["success"], true);
    let (_, one) = run(&scratch, "solve f --parameters t.csv --instance 2");
    assert_eq!(numbers(&one), [2, 0, 2]);
    scratch.write("t.csv", "1 2\n3 4\n");
    scratch.refuses("solve f --parameters t.csv --sweep", "needs a header");
    scratch.write("t.csv", "b,a\n4,1\n");
    assert_eq!(
        numbers(&run(&scratch, "solve f --parameters t.csv").1),
        [2, 2, 2]
    );
}

#[test]
fn find_adds_what_a_list_lacks_and_nothing_twice() {
    for (variables, equations, listed, expected, added) in [
        (
            "x, y",
            &["x^2 + y^2 - 5", "x*y - 2"][..],
            &["1,2", "-2,-1"][..],
            [4, 4, 4],
            2,
        ),
        ("x", &["(x^2 + 1)*(x - 3)"], &["0 1"], [3, 1, 3], 2),
        ("x", &["(x - 1)^2*(x - 3)"], &["3"], [2, 2, 3], 1),
        ("x", &["(x - 1)^2*(x - 3)"], &["1"], [2, 2, 3], 1),
        (
            "x, y",
            &["x^2 - 2", "y^2 - 2", "x*y - 2"],
            &["1.414214,1.414214"],
            [2, 2, 2],
            1,
        ),
    ] {
        let scratch = given(variables, equations, listed);
        let (_, short) = run(&scratch, &format!("certify {FILES}"));
        assert!(
            short["answer"]["next_step"]
                .as_str()
                .unwrap()
                .contains("--find")
        );
        let (_, job) = run(&scratch, &format!("certify {FILES} --find"));
        assert_eq!(numbers(&job), expected, "{equations:?}");
        assert_eq!(
            (&job["answer"]["complete"], &job["answer"]["added"]),
            (&"all".into(), &added.into())
        );
    }
    let scratch = given("x", &["parameters: a", "x^2 - a"], &[]);
    scratch.write("p", "x,a\n2,4\n3,9\n-3,9\n");
    let job = &scratch
        .run(&format!("certify {FILES} --sweep --find --json"))
        .json()["jobs"][0];
    assert_eq!(
        (numbers(job), &job["answer"]["complete"]),
        ([4, 4, 4], &"all".into())
    );
}

#[test]
fn find_refutes_a_list_that_is_only_assumed_complete() {
    let scratch = given(
        "x",
        &["(x - 1)*(x - 2)*(x - 3)", "(x - 1)*(x - 2)*(x - 4)"],
        &["1", "3"],
    );
    scratch.system("g", "x", &["(x - 1)*(x - 2)*(x - 3)"]);
    scratch
        .system("h", "x", &["(x - 1)*(x - 2)*(x - 4)"])
        .points("q", &["1", "4"]);
    let options = "--square g --second-square h --second-points q --square-roots 2 --solutions 1";
    let outcome = scratch.run(&format!("certify {FILES} {options} --find --json"));
    let job = &outcome.json()["jobs"][0];
    assert!(
        job["algorithms"][0]["refuted"].is_string() && outcome.status == 1,
        "{job}"
    );
    assert_eq!(numbers(job), [2, 2, 2]);
}

#[test]
fn a_certificate_keeps_a_name_that_hides_a_constant() {
    let scratch = given("x", &["pi = 3", "x - pi - 1/10"], &[]);
    assert_eq!(run(&scratch, "solve f").0, 0);
    let job = &scratch.run("solve proof --where x>pi --json").json()["jobs"][0];
    assert_eq!(numbers(job), [1, 1, 1]);
}
