//! `package`, and the solves that `run` records of a Macaulay2 script.
//! The ignored tests need Macaulay2: `cargo test --test cli -- --ignored`.

use crate::harness::{Outcome, Scratch, counts, search_path};
use crate::live::{FOUR, TWOS};
use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;

#[test]
fn a_package_is_written_but_never_over_other_text() {
    let scratch = Scratch::new();
    for _ in 0..2 {
        assert_eq!(scratch.run("package macaulay2 lib").status, 0);
    }
    scratch.write("lib/Polycert.m2", "mine");
    std::fs::remove_file(scratch.path("lib/Polycert/input.m2")).unwrap();
    scratch.refuses("package macaulay2 lib", "--force");
    assert!(scratch.read("lib/Polycert.m2") == "mine" && !scratch.has("lib/Polycert/input.m2"));
    assert_eq!(scratch.run("package m2 lib --force").status, 0);
    assert!(scratch.read("lib/Polycert.m2").starts_with("newPackage"));
    assert!(scratch.run("package julia").stdout.contains("not been run"));
    assert!(scratch.has("Polycert/Project.toml") && scratch.has("Polycert/src/Polycert.jl"));
    assert!(
        scratch
            .read("Polycert/src/save.jl")
            .contains("module PolycertInput")
    );
}

/// The inputs are transcribed from `write_polycert_input`; Julia did not write them.
#[test]
fn the_input_of_the_julia_package_is_read() {
    let job = |variables: Value, projective: bool, equations: Value, value: Value, points| {
        let input = json!({
            "format": "polycert-input", "version": 1, "variables": variables,
            "parameters": if value.is_null() { json!([]) } else { json!(["λ"]) },
            "groups": [{"variables": variables, "projective": projective}],
            "equations": equations, "parameter_values": value, "points": points,
        });
        let scratch = Scratch::new();
        scratch.write("input.json", input.to_string());
        let outcome = scratch.run("certify input.json --json --no-config");
        outcome.json()["jobs"][0].take()
    };
    let point = |x: &str, y: &str| json!([[x, "0"], [y, "0"]]);
    // 0.1 is a little more than 1/10.
    let tenth = job(
        json!(["x₁₋₂", "\"im\""]),
        false,
        json!([
            "((-3602879701896397/36028797018963968)+x₁₋₂+λ)",
            "((-2)+(\"im\"^(-1)))"
        ]),
        json!([["1/10", "0"]]),
        json!([point("0", "1/2"), [["NaN", "NaN"], ["0", "0"]]]),
    );
    assert_eq!(counts(&tenth["answer"], ["solutions", "positive"]), [1, 1]);
    let functions = job(
        json!(["x", "y_a"]),
        false,
        json!([
            "((sin((x*(pi))))+(-1/2))",
            "(((exp(1))^y_a)+((-1)*(x^(1/2))))"
        ]),
        Value::Null,
        json!([point("1/6", "-89588/100000")]),
    );
    assert_eq!(counts(&functions["answer"], ["solutions", "real"]), [1, 1]);
    let projective = job(
        json!(["x", "y"]),
        true,
        json!(["(((0+(1)*im)*(x^(2)))+((0+(-4)*im)*(y^(2))))"]),
        Value::Null,
        json!([point("2", "1"), point("6", "3"), point("-2", "1")]),
    );
    assert_eq!(projective["answer"]["complete"], "all");
    assert_eq!(counts(&projective["answer"], ["solutions"]), [2]);
}

/// As the packages call it. They read the saved solutions as plain numbers.
#[test]
fn an_input_with_no_points_is_solved() {
    let input = json!({
        "format": "polycert-input", "version": 1, "variables": ["x"], "parameters": ["a"],
        "equations": ["((x^(2))+a)"], "parameter_values": [["4", "0"]], "points": [],
    });
    let scratch = Scratch::new();
    scratch.write("input.json", input.to_string());
    let solved = scratch.run("solve --output o.txt --output-format julia input.json --json");
    assert_eq!((solved.status, &*solved.stderr), (0, ""));
    let saved = scratch.read("o.txt");
    let numbers = saved.split_whitespace().map(|word| word.parse::<f64>());
    let sizes = Vec::from_iter(numbers.map(|number| number.unwrap().abs()));
    assert_eq!(sizes, [2.0, 0.0, 2.0, 0.0, 2.0]);
}

/// The system is transcribed from `save_for_polycert`; Julia did not write it.
#[test]
fn a_saved_square_keeps_its_double_root() {
    let system = "variables: x\ngroup: x\n(((-3602879701896397/36028797018963968)+x)^(2))\n";
    let scratch = Scratch::new();
    scratch.write("run/system.txt", system);
    scratch.write("run/solutions.txt", "1\n\n0.1 0.0\n");
    let answer = scratch.run("certify run --json").json()["jobs"][0]["answer"].take();
    assert_eq!(counts(&answer, ["real", "with_multiplicity"]), [1, 2]);
}

/// A stand-in for Macaulay2 that runs `script` in the shell, where `solve NAME` records a solve.
fn with_stand_in(script: &str) -> Scratch {
    let input = json!({
        "format": "polycert-input", "version": 1,
        "variables": ["x"], "equations": ["x^2 - 4"], "points": [[2], [-2]],
    });
    let solve = "solve() { cp .input $d/solves/$1.json; : > $d/solves/$1; }";
    let scratch = Scratch::new();
    scratch.write(".input", input.to_string()).write(
        ".source",
        format!("#!/bin/sh\nd=$(dirname $2); echo $d > .folder\n{solve}\n{script}"),
    );
    // Another process writes the program, so that no thread of this one holds it open.
    let mut install = Command::new("install");
    install.args([scratch.path(".source"), scratch.path("M2")]);
    assert!(install.status().unwrap().success());
    scratch
}

fn names(outcome: &Outcome) -> Vec<String> {
    let jobs = outcome.json()["jobs"].take();
    let name = |job: &Value| job["name"].as_str().unwrap().to_owned();
    jobs.as_array().unwrap().iter().map(name).collect()
}

#[test]
fn each_recorded_solve_is_a_job_and_a_refusal_is_named() {
    let scratch = with_stand_in(
        "cat $d/script; echo \" $3\"; solve 10-b; solve 2-a; printf 'no field' > $d/solves/3-c",
    );
    let outcome = scratch.run("run --json --certificate p.json -- ./M2 --script s.m2 more");
    assert_eq!(names(&outcome), ["s.m2/2-a", "s.m2/10-b"]);
    let said = "s.m2 more\n\
                note: the solves are kept for `polycert certify` as .polycert_solves/s.m2/1/*.json\n\
                error: job s.m2/3-c: no field\n";
    assert_eq!((outcome.status, &*outcome.stderr), (2, said));
    assert_eq!(scratch.run("verify p-10-b.json").status, 0);
    assert!(!Path::new(scratch.read(".folder").trim()).exists());

    let run = "run -- ./M2 --script s.m2";
    with_stand_in("solve 1-a; : > $d/incomplete").refuses(run, "some solves may be missing");
    with_stand_in("").refuses(run, "made no call of solveSystem");
    let failed = with_stand_in("solve 1-a; exit 7").run(run);
    assert_eq!((failed.status, &*failed.stdout), (7, ""));
}

#[test]
fn the_solves_of_each_run_are_kept() {
    let scratch = with_stand_in("solve 1-a; solve 2-b");
    for run in ["1", "2"] {
        let outcome = scratch.run("run --quiet -- ./M2 --script in/s.m2");
        assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
        let kept = format!(".polycert_solves/s.m2/{run}");
        let again = scratch.run(&format!("certify --json {kept}/1-a.json {kept}/2-b.json"));
        assert_eq!((again.status, names(&again).len()), (0, 2));
    }
    let blocked = with_stand_in("solve 1-a");
    blocked.write(".polycert_solves", "");
    let outcome = blocked.run("run -- ./M2 --script s.m2");
    assert!(outcome.status == 0 && outcome.stderr.contains("cannot be kept"));
}

#[test]
fn recorded_solves_come_before_saved_points_unless_those_are_asked_for() {
    let scratch = with_stand_in("[ $d = . ] || solve 1-a; cp .twos saved.txt");
    scratch.write("system.txt", FOUR).write(".twos", TWOS);
    let outcome = scratch.run("run --json -- ./M2 --script s.m2");
    assert_eq!(names(&outcome), ["s.m2/1-a"]);
    assert!(outcome.stderr.contains("wrote in saved.txt"));
    let mut command = scratch.command("run -- ./M2 --script s.m2");
    let outcome = Outcome::from(command.env("TMPDIR", "absent").output().unwrap());
    assert!(outcome.status == 0 && outcome.stderr.contains("not recorded"));
    // With an input named, the script itself is run.
    scratch.write(".folder", "");
    assert_eq!(scratch.run("run . -- ./M2 --script s.m2").status, 0);
    assert_eq!(scratch.read(".folder"), ".\n");
    scratch.write("config.yaml", "jobs: {mine: {path: saved.txt}}");
    let outcome = scratch.run("run --json -- ./M2 --script s.m2");
    assert_eq!(names(&outcome), ["mine"]);

    let scratch = with_stand_in("solve 1-a; cat .twos");
    scratch.write("system.txt", FOUR).write(".twos", TWOS);
    let log = std::fs::File::create(scratch.path("log.txt")).unwrap();
    let mut command = scratch.command("run -- ./M2 --script s.m2");
    assert!(command.stdout(log).status().unwrap().success());
    assert!(scratch.read("log.txt").contains("s.m2/1-a: 1 equation"));
}

fn macaulay2(scratch: &Scratch, arguments: &[&str]) -> Outcome {
    let mut command = Command::new("M2");
    command
        .arg("--script")
        .args(arguments)
        .env("PATH", search_path());
    let output = command.current_dir(scratch.path("")).output();
    output.unwrap().into()
}

#[test]
#[ignore = "needs Macaulay2"]
fn the_macaulay2_package_passes_its_own_tests() {
    let scratch = Scratch::new();
    scratch.run("package macaulay2");
    scratch.write("check.m2", "check \"Polycert\"");
    let outcome = macaulay2(&scratch, &["check.m2"]);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
}

#[test]
#[ignore = "needs Macaulay2"]
fn a_script_is_certified_and_behaves_as_it_does_alone() {
    let scratch = Scratch::new();
    scratch.write("in/s.m2", include_str!("../data/solves.m2"));
    scratch.write("in/beside.m2", "print currentFileName");
    let alone = macaulay2(&scratch, &["in/s.m2", "word"]);
    assert_eq!(alone.status, 0, "{}", alone.stderr);
    let outcome = scratch.run("run --json -- M2 --script in/s.m2 word");
    let (printed, _warnings) = outcome.stderr.split_once("note: ").unwrap();
    assert_eq!((outcome.status, printed), (0, &*alone.stdout));
    let solvers = [
        "1-solveSystem",
        "2-solveSystem",
        "3-monodromySolve",
        "4-monodromySolve",
        "5-solveFamily",
        "6-solveFamily",
        "7-sparseMonodromySolve",
    ];
    assert_eq!(names(&outcome), solvers.map(|name| format!("s.m2/{name}")));
    for job in outcome.json()["jobs"].as_array().unwrap() {
        // Monodromy may miss solutions, so a list need not be complete.
        assert_ne!(job["rows"], 0, "{}", job["name"]);
        assert_eq!(job["algorithms"][0]["certified"], job["rows"]);
    }
}
