//! Folders: which files are used, and which runs are refused.

use crate::{at, folder, listed, load, plain};
use polycert_adapters::{
    Adapter, Contents, Error, Holds, Problem, Registry, Request, Source, Wanted,
};
use std::time::{Duration, SystemTime};

const INPUT: &str = "variable_group x; function f; f = x^2 - 4;\n";

fn list(values: &[&str]) -> String {
    let points: String = values
        .iter()
        .map(|value| format!("\n{value} 0\n"))
        .collect();
    format!("{:<49}\n{points}\n", values.len())
}

fn main_data(variables: &str, body: &str, input: &str) -> String {
    format!(
        "Number of variables: 1\nVariables:  {variables}\nRank: 1\n{body}\n\
         *** input file needed to reproduce this run ***\n\n{input}\n\n*** version information ***\nC.W. Wampler\n"
    )
}

fn framed(config: &str, input: &str) -> String {
    format!("CONFIG\n{config}\nEND;\nINPUT\n{input}END;\n")
}

fn names(problem: &Problem) -> String {
    let names = problem
        .files
        .iter()
        .map(|file| file.file_name().unwrap().to_str().unwrap());
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn nonsingular_rows_come_first_and_each_path_counts_once() {
    let raw = "3\n\n0\n5 0\n\n1\n2 0\n\n4\n5 0\n\n".to_owned();
    let files = [
        ("input", INPUT.to_owned()),
        ("nonsingular_solutions", list(&["2"])),
        ("raw_solutions", raw),
        ("singular_solutions", list(&["5", "5"])),
    ];
    for (kept, points) in [(4, "2 0; 5 0; 5 0"), (3, "2 0; 5 0; 5 0"), (2, "2 0")] {
        let run = folder(&files[..kept]);
        assert_eq!(listed(&load(&at(run.path())).unwrap().points), points);
        assert_eq!(Registry::builtin().discover(run.path()), [at(run.path())]);
    }
}

#[test]
fn main_data_is_preferred_to_an_edited_input() {
    let ran = framed(
        "ParameterHomotopy: 1;",
        "variable_group x;parameter p;function f;f=x-p;",
    );
    let run = folder(&[
        ("input", INPUT.to_owned()),
        ("main_data", main_data("x", "", &ran)),
        ("start_parameters", "1\n0.25 0".to_owned()),
        ("final_parameters", "1\n7 0\n".to_owned()),
        ("nonsingular_solutions", list(&["0.25"])),
    ]);
    let problem = load(&at(run.path())).unwrap();
    assert_eq!(plain(&problem.system), "variables: x | x - 1/4");
    assert_eq!(
        names(&problem),
        "main_data start_parameters nonsingular_solutions"
    );
    assert!(problem.warnings[0].contains("`input` is not the input of this run"));
}

#[test]
fn parameters_and_random_values_come_from_beside_the_input() {
    let input = framed(
        "parameterhomotopy: 1; ParameterHomotopy: 2;",
        "variable_group x;parameter p;random r;function f;f=r*x-p;",
    );
    let run = |value: &str| {
        let values = format!("1\n\n{value} 0\n");
        folder(&[
            ("my.in", &*input),
            ("final_parameters", &values),
            ("random_values", "1\n\n0 3\n"),
            ("a_nonsingular_solutions", "0\n"),
        ])
    };
    assert_eq!(
        plain(&load(&at(run(".5").path())).unwrap().system),
        "variables: x | 3*im*x - 1/2"
    );
    assert!(
        load(&at(run("1/4").path()))
            .unwrap_err()
            .cause()
            .contains("fraction")
    );
}

#[test]
fn unfinished_and_stale_runs_are_refused() {
    let whole = main_data("x", "", &framed("", INPUT));
    for end in 0..whole.len() - 1 {
        let run = folder(&[
            ("input", INPUT),
            ("main_data", &whole[..end]),
            ("nonsingular_solutions", &list(&["2"])),
        ]);
        assert!(load(&at(run.path())).unwrap_err().is_incomplete(), "{end}");
    }
    let run = folder(&[
        ("main_data", &*whole),
        ("nonsingular_solutions", &list(&["2"])),
        ("func_input", ""),
    ]);
    assert!(load(&at(run.path())).is_ok());
    let scratch = std::fs::File::options()
        .write(true)
        .open(run.path().join("func_input"))
        .unwrap();
    scratch
        .set_modified(SystemTime::now() + Duration::from_secs(60))
        .unwrap();
    assert!(load(&at(run.path())).unwrap_err().cause().contains("stale"));
}

#[test]
fn raw_data_is_dehomogenised_group_by_group() {
    let input =
        "variable_group x; hom_variable_group u,v; variable_group y; function f; f=x*y*u-v;";
    let figures = "1e-16\n1.0\n1e-16\n1e-6\n1e-13\n0.0\n1\n-1\n";
    let raw = format!("6\n0\n0\n52\n2 0\n0 4\n3 0\n5 0\n7 0\n-8 0\n{figures}-1\n\n2 0\n");
    let run = folder(&[("input", input), ("raw_data", &raw)]);
    assert_eq!(
        listed(&load(&at(run.path())).unwrap().points),
        "1.5 0, 5 0, 7 0, 0 2"
    );
    for (config, is_over) in [("", false), ("OutputLevel: -1;", true)] {
        let run = folder(&[
            ("input", &*framed(config, input)),
            ("raw_data", &raw),
            ("failed_paths", "\n"),
        ]);
        assert_eq!(load(&at(run.path())).is_ok(), is_over);
    }
    for end in 0..raw.len() - 7 {
        let run = folder(&[("input", input), ("raw_data", &raw[..end])]);
        let error = load(&at(run.path())).unwrap_err();
        assert!(error.is_incomplete(), "{end}: {error}");
    }
}

#[test]
fn each_witness_set_gets_its_slice() {
    let point = "52\n2 0\n2 0\n4 0\n52\n2 0\n2 0\n4 0\n1.0\n0\n1.0\n0.0\n10\n1\n0\n0\n";
    let slice =
        "1 0\n\n3\n1 0\n0 0\n0 0\n\n0 0\n1 3\n-3/1 0/1\n1/1 0/1\n1/1 0/1\n\n3\n1/2 0\n0 0\n0 0\n\n";
    let run = folder(&[
        (
            "main_data",
            main_data(
                "x y",
                "---DIMENSION 1---",
                &framed("", "variable_group x,y;function f;f=x*y-2;"),
            ),
        ),
        (
            "witness_data",
            format!("3\n1\n1\n1\n{point}-1\n\n2\n{slice}"),
        ),
    ]);
    let problem = load(&at(run.path())).unwrap();
    assert_eq!(problem.label.as_deref(), Some("dimension 1"));
    assert_eq!(
        plain(&problem.system),
        "variables: x, y | x*y - 2 | -3 + x + y"
    );
    assert_eq!(listed(&problem.points), "1 0, 2 0");
}

#[test]
fn a_run_is_reordered_for_another_system() {
    let run = folder(&[
        ("input", "variable_group y,x; function f,g; f=y-1; g=x-2;"),
        ("nonsingular_solutions", "1\n\n1 0\n2 0\n"),
        ("f.txt", "variables: x, y\nx - 2\ny - 1\nx*y - 2\n"),
    ]);
    let mut request = at(run.path());
    request.system = Some(run.path().join("f.txt"));
    assert_eq!(listed(&load(&request).unwrap().points), "2 0, 1 0");
}

#[test]
fn bertini2_records() {
    let history =
        r#"{"kind":"run","run":"ab","target_digest":"cdef","variables_user":["x"],"num_paths":2}"#;
    let definition = r#"{"schema":"b2sysenc/2","system":{"variable_groups":[["x"]],"hom_variable_groups":[],
        "named_subexpressions":{"a":"b^2","b":"x+1"},"functions":["a-(0+1*I)"]}}"#;
    let results = "{\"kind\":\"results_header\",\"schema\":\"b2rec/1\",\"run\":\"ab\"}\n\
        {\"kind\":\"path\",\"index\":1,\"status\":\"diverged\"}\n\
        {\"kind\":\"path\",\"index\":0,\"status\":\"success\",\"endpoint_user\":[[\"1.5e+00\",\"-2\",20]]}\n";
    let run = |results| {
        folder(&[
            ("bertini_output/history/1.jsonl", history),
            (
                "bertini_output/definitions/systems/cd/system-cdef.json",
                definition,
            ),
            ("bertini_output/results/ab/ab.jsonl", results),
        ])
    };
    let problem = load(&at(run(results).path())).unwrap();
    assert_eq!(plain(&problem.system), "variables: x | (x + 1)^2 - im");
    assert_eq!(listed(&problem.points), "1.5 -2");
    assert!(
        load(&at(run(results.trim_end()).path()))
            .unwrap_err()
            .is_incomplete()
    );
}

#[test]
fn points_are_paired_with_their_system_by_name() {
    let files = folder(&[
        ("a-system.txt", "variables: x\nparameters: p\nx - p\n"),
        ("a-parameters.txt", "{.1p53}\n"),
        ("a-points.txt", "{{.1}}\n"),
        ("b.m2", "R = QQ[x]\nF = {x-2}\n"),
        ("b.csv", "x\n2\n"),
        ("report.json", "{\"schema\": 1, \"system\": \"R = QQ[x]\"}"),
        ("b.csv.tmp", "x\n2\n"),
    ]);
    let path = |name| files.path().join(name);
    let found = Registry::builtin().discover(files.path());
    assert_eq!(found, [at(&path("a-points.txt")), at(&path("b.csv"))]);
    let problem = load(&found[0]).unwrap();
    assert_eq!(
        plain(&problem.system),
        "variables: x | x - 3602879701896397/36028797018963968"
    );
    assert_eq!(names(&load(&found[1]).unwrap()), "b.m2 b.csv");
    assert!(
        load(&at(files.path()))
            .unwrap_err()
            .cause()
            .contains("(a-points.txt, b.csv)")
    );
    std::fs::write(path("c.csv"), "x\n3\n").unwrap();
    assert!(
        load(&at(&path("c.csv")))
            .unwrap_err()
            .cause()
            .contains("(a-system.txt, b.m2)")
    );

    let mut request = Request::default();
    request.system = Some(path("a-system.txt"));
    request.points = vec![path("c.csv"), path("b.csv")];
    assert!(
        load(&request)
            .unwrap_err()
            .cause()
            .contains("1 parameter with no value (p)")
    );
    request.parameters = Some(path("a-parameters.txt"));
    assert_eq!(listed(&load(&request).unwrap().points), "3 0; 2 0");
    request.format = Some("csv".to_owned());
    assert!(load(&request).is_ok());
    request.format = Some("phcpack".to_owned());
    assert!(load(&request).is_err());
}

#[test]
fn a_solved_family_carries_its_parameters() {
    let points = "(point { {toCC(.5p53,.0p53)} },pointArray {point { {toCC(.2p53e1,.0p53)} }})\n";
    let problem = crate::load_pair("S = (CC_53[a])[x]\nP = polySystem {a*x-1}\n", points).unwrap();
    assert_eq!(plain(&problem.system), "variables: x | 1/2*x - 1");
    assert_eq!(listed(&problem.points), "2 0");
}

/// Takes any file for x = 2 with its root.
struct Fixed;

impl Adapter for Fixed {
    fn name(&self) -> &str {
        "fixed"
    }

    fn description(&self) -> &str {
        "x = 2"
    }

    fn detect(&self, _: &Source) -> Option<Holds> {
        None
    }

    fn read(&self, _: &Source, _: Wanted) -> Result<Contents, Error> {
        let text = r#"{"format": "polycert-input", "version": 1,
            "variables": ["x"], "equations": ["x - 2"], "points": [[2]]}"#;
        Registry::builtin().read(&Source::from_bytes("", text)?, None)
    }
}

#[test]
fn a_named_format_finds_the_system_in_a_file_that_looks_like_another() {
    let mut registry = Registry::builtin();
    registry.register(std::sync::Arc::new(Fixed));
    for text in ["1,2\n3,4\n", "variables: y\ny\n"] {
        let files = [("data", text), ("input", INPUT)];
        for kept in 1..=2 {
            let run = folder(&files[..kept]);
            let mut request = at(&run.path().join("data"));
            request.format = Some("fixed".to_owned());
            let problems = registry.load(&request).unwrap();
            assert_eq!(plain(&problems[0].system), "variables: x | x - 2");
        }
    }
}

#[test]
fn parameters_that_may_be_cut_give_a_warning() {
    for (values, warnings) in [("1\n\n0.7071067811865476 0.70", 1), ("1\n\n0.5 0.25", 0)] {
        let run = folder(&[
            ("system", "variables: x\nparameters: a\nx - a\n"),
            ("points", "1\n\n1 0\n"),
            ("parameters", values),
        ]);
        assert_eq!(load(&at(run.path())).unwrap().warnings.len(), warnings);
    }
}
