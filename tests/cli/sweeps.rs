//! Tables whose rows hold values of the parameters and a solution.

use crate::harness::{FILES, Scratch, counts, words};
use num_complex::Complex64;
use polycert::{Answer, Complex, Job, Points, Runner, System};
use serde_json::{Value, json};

/// The system `f` and the table `p`.
fn table(names: &str, equations: &[&str], rows: &str) -> Scratch {
    let scratch = Scratch::new();
    let names = names.replace(" | ", "\nparameters: ");
    scratch.system("f", &names, equations);
    scratch.write("p", rows.replace(' ', "\n") + "\n");
    scratch
}

/// The exit status and the job.
fn job(scratch: &Scratch, options: &str) -> (i32, Value) {
    let outcome = scratch.run(&format!("certify --json {FILES} {options}"));
    (outcome.status, outcome.json()["jobs"][0].take())
}

/// One field of each instance's answer.
fn each(job: &Value, field: &str) -> Value {
    let instances = job["sweep"]["instances"].as_array().unwrap().iter();
    instances.map(|one| one["answer"][field].clone()).collect()
}

fn were_run_alone(job: &Value) -> bool {
    job["answer"]["notes"].to_string().contains("run alone")
}

const ROOTS: &str = "x,a 2,4 0+1i,-1 -2,4.0 2.00001,8/2 0-1i,-1 2,4.00001 7,4";

#[test]
fn rows_are_compared_only_within_their_instance() {
    let scratch = table("x | a", &["x^2 - a"], ROOTS);
    let (status, job) = job(&scratch, "");
    assert_eq!(status, 0);
    let instances = &job["sweep"]["instances"];
    assert_eq!(instances[0]["rows"], json!([1, 3, 4, 7]));
    assert_eq!(
        instances[2]["values"],
        json!([{"re": "4.00001", "im": "0"}])
    );
    assert_eq!(each(&job, "solutions"), json!([2, 2, 1]));
    assert_eq!(each(&job, "real"), json!([2, 0, 1]));
    assert_eq!(each(&job, "complete"), json!(["all", "all", null]));
    assert_eq!(each(&job, "missing"), json!([0, 0, 1]));
    let points = &job["algorithms"][0]["points"];
    assert_eq!(points[3]["duplicate_of"], 1);
    assert!(points[5]["duplicate_of"].is_null() && points[6]["status"] == "rejected");
    assert_eq!(
        counts(&job["answer"], ["solutions", "real", "missing"]),
        [5, 3, 1]
    );
    assert!(job["answer"]["complete"].is_null() && !were_run_alone(&job));
    let summary = job["sweep"]["summary"].as_array().unwrap().iter();
    let summary = summary.map(|class| (counts(class, ["instances", "real"]), &class["real_exact"]));
    let [yes, no] = &[json!(true), json!(false)];
    assert!(summary.eq([([1, 0], yes), ([1, 2], yes), ([1, 1], no)]));
}

#[test]
fn the_text_report_sums_up_and_names_what_is_open() {
    let scratch = table(
        "x | a",
        &["x^2 - 1/a"],
        "a,x 1,1 1,-1 0,1 -1,0+1i 4,0.5 9,0.333333",
    );
    let outcome = scratch.run(&format!("certify {FILES} --list --require 2 --name s"));
    assert_eq!(outcome.status, 1);
    insta::assert_snapshot!(outcome.stdout.split("Points by").next().unwrap());
}

#[test]
fn a_bad_instance_stops_no_other() {
    let rows = "x,a 1,1 1,0 1,NaN 1,-1 NaN,4 0.5,4 0.25,(16+/-0.001)";
    let (status, job) = job(&table("x | a", &["x - sqrt(a)/a"], rows), "");
    assert_eq!(status, 1);
    assert_eq!(each(&job, "solutions"), json!([1, 0, 0, 0, 1, 1]));
    assert_eq!(each(&job, "uncertain")[5], true);
    let instances = job["sweep"]["instances"].as_array().unwrap().iter();
    let failed = instances.map(|one| one["error"].is_string());
    assert!(failed.eq([false, true, true, true, false, false]));
    assert_eq!(
        counts(&job["algorithms"][0], ["certified", "pending"]),
        [3, 4]
    );
}

#[test]
fn an_instance_where_an_equation_has_no_value_claims_nothing() {
    let scratch = table("x, y | a", &["x - 1", "y - 1/a"], "x,y,a 5,5,0 1,1,1");
    let (_, job) = job(&scratch, "");
    assert_eq!(each(&job, "missing"), json!([null, 0]));
    assert!(job["sweep"]["instances"][0]["error"].is_string());
}

#[test]
fn special_instances_get_multiplicities_curves_and_lower_degrees() {
    let equations = ["(x - 1)*(a*x - b)", "c*(y - 2)*(y - a)"];
    let rows = "x,y,a,b,c 1,2,0,1,1 1,0,0,1,1 1,2,2,2,1 1,2,1,3,0";
    let (_, job) = job(&table("x, y | a, b, c", &equations, rows), "");
    assert_eq!(each(&job, "with_multiplicity"), json!([2, 4, 0]));
    assert_eq!(each(&job, "complete"), json!(["all", "all", null]));
    let curve = each(&job, "statement")[2].to_string();
    assert!(curve.contains("Infinitely many"), "{curve}");
    assert_eq!(job["algorithms"][1]["points"][2]["multiplicity"], 4);
}

/// Two circles meet in two points, and both Bézout and the mixed volume allow four.
#[test]
fn the_degree_of_the_family_is_proved_once() {
    let row = |k: i32| {
        let x = (2.0 + f64::from(k) / 1000.0).cos() / 2.0;
        let [a, y] = [2.0 + f64::from(k) / 1000.0, (1.0 - x * x).sqrt()];
        format!(" {x},{y},{a:.3} {x},{},{a:.3}", -y)
    };
    let rows = format!("x,y,a{}", String::from_iter((0..50).map(row)));
    let circles = ["x^2 + y^2 - 1", "(x - cos(a))^2 + y^2 - 1"];
    let (status, job) = job(&table("x, y | a", &circles, &rows), "--require complete");
    assert!(status == 0 && !were_run_alone(&job), "{}", job["answer"]);
    assert!(each(&job, "because")[0].to_string().contains("degree"));
}

#[test]
fn conditions_apply_to_each_instance_and_the_search_finds_what_no_row_lists() {
    let scratch = table("x | a", &["x^3 - a*x"], "x,a 2,4 -2,4 0,4 -3,9 0,-1");
    let (_, positive) = job(&scratch, "--where positive --output out.csv --digits 3");
    assert_eq!(each(&positive, "solutions"), json!([1, 1, 0]));
    assert_eq!(positive["answer"]["complete"], "all");
    let expected = "row,real,positive,multiplicity,a_re,a_im,x_re,x_im\r\n\
                    1,true,true,1,4,0,2.00,0\r\n,true,true,1,9,0,3.00,0\r\n";
    assert_eq!(scratch.read("out.csv"), expected);
    let again = scratch
        .run("certify --system f --points out.csv --json")
        .json();
    assert_eq!(each(&again["jobs"][0], "positive"), json!([1, 1]));

    let (_, off) = job(&scratch, "--where x!=0");
    assert_eq!(each(&off, "missing"), json!([0, 1, 2]));
}

#[test]
fn equal_solutions_of_different_instances_keep_their_digits() {
    let scratch = table("x | a", &["a*(3*x - 1)"], "x,a 0.33333,1 0.33333,1/3");
    let shown = scratch.run(&format!("certify {FILES} -q --show all --digits 3"));
    let expected = ["1 1 0.333 positive", "2 1/3 0.333 positive"];
    assert_eq!(words(&shown.stdout)[2..], expected);
}

#[test]
fn an_overdetermined_family_has_its_hypothesis_proved_once() {
    let rows = "x,a 2,4 -2,4 0,4 3,9";
    let scratch = table("x | a", &["x^2 - a", "x^3 - a*x"], rows);
    scratch.write("g", "variables: x\nparameters: a\nx^3 - a*x\n");
    scratch.write("n", "variables: x\nx\n");
    for options in ["", "--square g --nonzero n", "--square g --excess 1"] {
        let (_, job) = job(&scratch, options);
        let is_assumed = options.contains("excess");
        assert_eq!(were_run_alone(&job), is_assumed, "{options}");
        assert_eq!(job["answer"]["assumptions"] != json!([]), is_assumed);
        let expected = json!([2, usize::from(!is_assumed)]);
        assert_eq!(each(&job, "solutions"), expected, "{options}");
        assert_eq!(each(&job, "complete"), json!(["all", null]), "{options}");
        assert_eq!(job["algorithms"][0]["points"][2]["status"], "rejected");
    }
}

#[test]
fn a_hypothesis_that_fails_in_one_instance_fails_only_there() {
    let scratch = table(
        "x | a",
        &["x^2 - 1", "(x - 1)*(x - a)"],
        "x,a 1,-1 -1,-1 1,5 -1,5",
    );
    scratch.write("g", "variables: x\nparameters: a\nx^2 - 1\n");
    scratch.write("n", "variables: x\nx\n");
    let (status, refuted) = job(&scratch, "--square g --nonzero n");
    assert_eq!((status, each(&refuted, "solutions")), (1, json!([2, 0])));
    let (warnings, failed) = (&refuted["warnings"], &refuted["sweep"]["instances"][1]);
    assert!(warnings.to_string().contains("refuted in instance 2"));
    assert!(failed["error"].to_string().contains("REFUTED"));
    let (status, exact) = job(&scratch, "");
    assert_eq!((status, each(&exact, "solutions")), (0, json!([2, 1])));
}

#[test]
fn one_instance_is_an_ordinary_job_with_a_certificate() {
    let scratch = table("x | a", &["x^2 - a"], ROOTS);
    scratch.refuses(&format!("certify {FILES} --certificate c"), "--instance N");
    let (status, job) = job(&scratch, "--instance 2 --certificate c --name s");
    assert_eq!(
        (status, &job["name"]),
        (0, &json!("s (instance 2: a = -1)"))
    );
    assert!(job["notes"].to_string().contains("rows 2, 5 of the sweep"));
    let verified = scratch.run("verify c");
    assert!(verified.status == 0 && verified.stdout.contains("Exactly 2 solutions"));
}

#[test]
fn the_answers_are_saved_as_a_table() {
    let scratch = table("x | a", &["x^2 - a"], "x,a 2,4 -2,4 -3,9");
    scratch.run(&format!("certify {FILES} --answers a.csv"));
    let saved = scratch.read("a.csv");
    let starts = [
        "instance,a_re,a_im,solutions,real,positive,solutions_exact,real_exact,positive_exact,",
        "1,4,0,2,2,1,true,true,true,false,\"Exactly 2",
        "2,9,0,1,1,0,false,false,false,false,\"At least 1",
    ];
    assert_eq!(saved.lines().count(), 3);
    assert!(
        saved
            .lines()
            .zip(starts)
            .all(|(line, start)| line.starts_with(start)),
        "{saved}"
    );
}

#[test]
fn without_a_header_a_sweep_must_be_asked_for() {
    let scratch = table("x, y | a", &["x - a", "y - 1"], "");
    scratch.points("p", &["2,1,2", "3,1,3"]);
    scratch.refuses(&format!("certify {FILES}"), "3 coordinates");
    assert_eq!(
        each(&job(&scratch, "--sweep").1, "solutions"),
        json!([1, 1])
    );
}

#[test]
fn what_does_not_fit_a_sweep_is_refused() {
    let scratch = table("x | a", &["x^2 - a"], ROOTS);
    scratch
        .points("v", &["4"])
        .system("plain", "x", &["x^2 - 4"]);
    scratch.write("n", "variables: x\nparameters: b\nx - b\n");
    for (options, cause) in [
        ("--instance 0", "from 1 to 3"),
        ("--instance 4", "from 1 to 3"),
        ("--describe", "--instance N"),
        ("--output s.phc", "--instance N"),
        ("--sweep --parameters v", "leave --parameters out"),
        ("--parameters v --instance 1", "needs a sweep"),
        ("--parameters v --answers a", "needs a whole sweep"),
        ("--answers p", "never overwritten"),
        ("--nonzero n", "the parameter b is not among"),
    ] {
        scratch.refuses(&format!("certify {FILES} {options}"), cause);
    }
    scratch.refuses(
        "certify --system plain --points p --sweep",
        "with parameters",
    );
}

/// The values are small, so that many instances are special. Rows are lost, repeated and wrong.
#[test]
fn each_answer_is_that_of_the_instance_by_itself() {
    let text = "variables: x, y\nparameters: a, b, c\nx^2 - 2*a*x + b\nc*y - x";
    let f = System::parse(text).unwrap();
    let mut random = fastrand::Rng::with_seed(16);
    let mut rows = Vec::new();
    for _ in 0..60 {
        let [a, b, mut c] = [(); 3].map(|()| Complex64::from(f64::from(random.i8(-2..3))));
        c.im = f64::from(random.u8(0..8) == 0);
        for sign in [1.0, -1.0, 1.0, 3.0] {
            let x = a + sign * (a * a - b).sqrt();
            rows.extend((random.u8(0..4) > 0).then_some([x, x / c, a, b, c]));
        }
    }
    random.shuffle(&mut rows);
    let numbers = rows
        .iter()
        .flatten()
        .map(|z| Complex::new(z.re.into(), z.im.into()));
    let points = Points::new(5, numbers.collect()).unwrap();
    let facts = |answer: &Answer| {
        let counts = [
            answer.solutions,
            answer.with_multiplicity,
            answer.real,
            answer.positive,
        ];
        (
            counts,
            answer.added,
            answer.undecided,
            answer.is_exact(),
            answer.missing,
        )
    };
    for condition in [None, Some("real"), Some("x != 1"), Some("nonzero")] {
        let mut job = Job::default();
        (job.sweep, job.conditions) = (true, Vec::from_iter(condition.map(String::from)));
        let run = |job: &Job| {
            Runner::new()
                .run_on(job, f.clone(), points.clone())
                .unwrap()
        };
        let whole = run(&job);
        let (sweep, solutions) = (whole.sweep.as_ref().unwrap(), whole.solutions());
        assert!(sweep.summary().len() >= 5, "{condition:?}");
        for instance in sweep.instances() {
            job.instance = Some(instance.index + 1);
            let own = run(&job);
            assert_eq!(facts(instance.answer), facts(&own.answer), "{}", own.name);
            let listed = solutions
                .iter()
                .filter(|one| one.instance() == instance.index);
            assert_eq!(listed.count(), own.answer.solutions, "{}", own.name);
            for (k, &row) in instance.rows.iter().enumerate() {
                let status =
                    |report: &polycert::Report, row| report.algorithms[0].points.status(row);
                assert_eq!(status(&whole, row), status(&own, k), "{}", own.name);
            }
        }
    }
}

#[test]
fn a_large_instance_has_its_repeats_found_and_its_conjugates_added() {
    let root = |k: i32| Complex64::from_polar(1.0, std::f64::consts::TAU * f64::from(k) / 40.0);
    let row = |k: i32| format!(" {},{},1", root(k).re, root(k).im);
    let rows = String::from_iter((0..=22).chain([3, 4]).map(row));
    let scratch = table(
        "x | a",
        &["x^40 - a"],
        &format!("x_re,x_im,a{rows} 1,0,1.000001"),
    );
    let (_, job) = job(&scratch, "");
    assert_eq!(each(&job, "solutions"), json!([40, 1]));
    assert_eq!(each(&job, "added"), json!([17, 0]));
}

#[test]
fn values_from_macaulay2_are_binary() {
    let rows = "{{7.450580596923828e-9,.1p53},{-7.450580596923828e-9,.1p53},{0,1/10}}";
    let (_, job) = job(&table("x | a", &["x^2 - (10*a - 1)"], rows), "--sweep");
    assert_eq!(each(&job, "solutions"), json!([2, 1]));
}

#[test]
fn an_empty_sweep_meets_no_requirement() {
    let scratch = table("x | a", &["x - a"], "0");
    let outcome = scratch.run(&format!("certify {FILES} --sweep --require complete"));
    assert!(outcome.status == 1 && outcome.stdout.contains("NOT MET"));
}

#[test]
fn a_table_of_several_instances_is_not_taken_for_the_one_beside_it() {
    let scratch = table("x | a", &["x^2 - a"], "X,a 2,4 2.00002,4.0001");
    scratch.points("parameters.txt", &["4"]);
    scratch.refuses("certify p", "--sweep");
    let swept = scratch.run("certify p --sweep --json").json();
    assert_eq!(each(&swept["jobs"][0], "solutions"), json!([1, 1]));
    scratch.write("p", "x,a\n2,4\n-2,4\n");
    assert!(scratch.run("certify p").stdout.contains("Exactly 2"));
}

#[test]
fn empty_cells_name_an_instance_where_the_solver_found_nothing() {
    let scratch = table("x, y | a", &["x^2 - a", "y - 1"], "a,x,y 9,, 4,2,1 -1,,1");
    let (status, job) = job(&scratch, "--where positive --require complete");
    assert_eq!((status, each(&job, "positive")), (0, json!([1, 1, 0])));
    assert_eq!(job["algorithms"][0]["pending"], 2);
    scratch.write("p", "a,x,y\n4,2,1\n9,3\n");
    scratch.refuses(&format!("certify {FILES}"), "this row has 2 cells");
    scratch.write("p", "a,x\n4,2\n");
    scratch.refuses(&format!("certify {FILES}"), "it lacks y");
}

#[test]
fn an_irrational_value_is_never_rounded() {
    let scratch = table("x | a", &["x - a"], "");
    scratch.write("p", "[{x: 1.414214, a: sqrt(2)}]\n");
    scratch.refuses(&format!("certify {FILES}"), "no value");
    scratch.refuses(&format!("certify {FILES} --sweep"), "must be rational");
}
