//! `multiple`: singular solutions, close simple roots, and points of curves.

use crate::harness::{FILES, Scratch, counts, given, rows};
use fastrand::Rng;
use serde_json::{Value, json};

/// The exit status and the job. The certificate `c`, if anything is proved, must check and agree.
pub fn job(scratch: &Scratch, options: &str) -> (i32, Value) {
    let made = scratch.run(&format!("certify --json {FILES} --certificate c {options}"));
    let job = made.json()["jobs"][0].take();
    if job["answer"]["solutions"] != 0 {
        let checked = scratch.run("verify --json c");
        assert_eq!(checked.status, 0, "{checked:?} {}", made.stderr);
        let checked = checked.json()["answer"].take();
        for key in [
            "solutions",
            "with_multiplicity",
            "singular",
            "real",
            "positive",
            "undecided",
            "complete",
        ] {
            assert_eq!(checked[key], job["answer"][key], "{key} {}", made.stderr);
        }
    }
    (made.status, job)
}

fn multiple(job: &Value) -> &Value {
    let last = job["algorithms"].as_array().unwrap().last().unwrap();
    assert_eq!(last["name"], "multiple");
    last
}

fn reason(job: &Value) -> &str {
    multiple(job)["points"][0]["reason"].as_str().unwrap()
}

fn double_roots() -> Scratch {
    let listed = ["1.7320508", "1", "1.7320509", "-1.7320508"];
    given("x", &["(x^2 - 3)^2*(x - 1)"], &listed)
}

#[test]
fn multiplicities_finish_a_list() {
    let scratch = double_roots();
    let (status, job) = job(&scratch, "");
    let keys = [
        "solutions",
        "with_multiplicity",
        "singular",
        "real",
        "positive",
    ];
    assert_eq!((status, counts(&job["answer"], keys)), (0, [3, 5, 2, 3, 2]));
    assert_eq!(job["answer"]["complete"], "all");
    assert_eq!(rows(&job["algorithms"][0], "certified"), [2]);
    assert_eq!(rows(multiple(&job), "certified"), [1, 3, 4]);
    let third = &multiple(&job)["points"][2];
    assert_eq!(counts(third, ["multiplicity", "duplicate_of"]), [2, 1]);

    let text = scratch
        .run(&format!("certify {FILES} --digits 30 --describe"))
        .stdout;
    for line in [
        "Exactly 3 solutions (2 singular, making 5 with multiplicity): 3 real, 2 positive.",
        "multiple: 3 certified, 0 rejected, 0 pending, of the 3 rows that it took up",
        "q(T) = T^2 - 3",
        "-1.73205080756887729352744634151e0 0",
    ] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn a_short_list_is_not_complete() {
    let (_, job) = job(&given("x", &["(x - 2)^3*(x - 1)"], &["2"]), "");
    assert_eq!(
        counts(&job["answer"], ["with_multiplicity", "missing"]),
        [3, 1]
    );
    assert_eq!(job["answer"]["complete"], Value::Null);
}

/// On a hyperplane close by, these equations can all be tiny, as they are on a curve.
#[test]
fn a_flat_isolated_solution_is_not_taken_for_a_curve() {
    let f = [
        "5*x^3 - 2*x*y*z + 2*y*z + 4*x*z",
        "3*x - 3*x*y - y^3",
        "3*x^2*z - 2*z^2",
    ];
    let point = first_point(&given("x, y, z", &f, &["1e-12,2e-12,-1e-12"]));
    assert_eq!(point["multiplicity"], 16, "{point}");
}

#[test]
fn an_overdetermined_system_needs_no_subsystem() {
    for (f, total) in [(["x^2", "x*y", "y^2"], 3), (["x", "y", "x*y"], 1)] {
        for options in ["", "--algorithm multiple --count"] {
            let (status, job) = job(&given("x, y", &f, &["1e-8,-1e-8"]), options);
            let found = json!([
                status,
                job["answer"]["with_multiplicity"],
                job["answer"]["complete"]
            ]);
            assert_eq!(found, json!([0, total, "all"]));
        }
    }
}

#[test]
fn a_required_number_counts_them_only_by_name() {
    let scratch = double_roots();
    for (options, status) in [
        ("--require 1", 0),
        ("--require 3", 1),
        ("--require 1 --where real", 0),
        ("--require 3 --algorithm multiple", 0),
        ("--require 3 --algorithm multiple --algorithm krawczyk", 0),
        ("--algorithm krawczyk", 1),
    ] {
        let outcome = scratch.run(&format!("certify {FILES} {options}"));
        assert_eq!(outcome.status, status, "{options}: {outcome:?}");
    }
}

#[test]
fn conditions_are_decided_on_their_edges() {
    let f = ["(x^2 - 2)^2", "y^2"];
    let scratch = given("x, y", &f, &["1.414214,1e-7", "-1.414214,0"]);
    for (condition, solutions) in [("x^2>=2", 2), ("x^2>2", 0), ("x>y", 1), ("nonzero", 0)] {
        let (_, job) = job(&scratch, &format!("--where {condition}"));
        let answer = &job["answer"];
        assert_eq!(
            counts(answer, ["solutions", "with_multiplicity"]),
            [solutions, 4 * solutions]
        );
        assert_eq!(
            json!([answer["complete"], answer["undecided"]["where"]]),
            json!(["all", 0])
        );
    }
}

#[test]
fn coefficients_may_be_complex_or_algebraic() {
    for (equation, point, multiplicity, real) in [
        ("(x^2 + x + 1)^2", "-0.5 0.866025", 2, false),
        ("(x^2 - 3*im)^3", "1.224745 1.224745", 3, false),
        ("(x^2 - 3)^2*(x - im)", "1.732051", 2, true),
        ("x^2 - 2*sqrt(2)*x + 2", "1.414214", 2, true),
        ("(x - 1/(1 + 3^(1/3)))^3", "0.409459", 3, true),
        ("(x - 1)^2*(x + sqrt(2 + sqrt(3)))", "1", 2, true),
        ("(x - 1)^20", "1.00001", 20, true),
    ] {
        let (status, job) = job(&given("x", &[equation], &[point]), "--describe");
        let point = &multiple(&job)["points"][0];
        let found = json!([status, point["multiplicity"], point["real"]]);
        assert_eq!(found, json!([0, multiplicity, real]), "{equation}: {point}");
    }
    let (status, job) = job(&given("x", &["(x - pi)^2"], &["3.141593"]), "");
    assert!(status == 1 && reason(&job).contains("irrational"), "{job}");
}

#[test]
fn close_simple_roots_are_separated() {
    for (equation, real) in [
        ("x^2 - 0.2*x + 0.0099999999999999", 2),
        ("x^2 - 0.2*x + 0.01 - 1e-200", 2),
        ("x^2 - 0.2*x + 0.01 + 1e-200", 0),
    ] {
        for listed in ["0.1", "0.10000002"] {
            let (status, job) = job(&given("x", &[equation], &[listed; 2]), "");
            let found = counts(&job["answer"], ["solutions", "singular", "real"]);
            assert_eq!((status, found), (0, [2, 0, real]), "{equation} {listed}");
        }
    }
}

#[test]
fn close_simple_roots_of_an_overdetermined_system_are_separated() {
    let pair = "(x^2 - 0.2*x + 0.0099999999999998)";
    let f = [pair, "y - x", &format!("x*(y - x) + y*{pair}")];
    let (status, job) = job(&given("x, y", &f, &["0.1,0.1"; 3]), "");
    let found = counts(&job["answer"], ["solutions", "singular", "real"]);
    assert_eq!((status, found), (0, [2, 0, 2]));
    assert_eq!(job["answer"]["complete"], "all");
}

#[test]
fn a_very_large_solution_is_taken_up_by_name() {
    let scratch = given("x", &["(x - 1e8)^2"], &["100000001"]);
    let text = scratch.run(&format!("certify {FILES}")).stdout;
    assert!(text.contains("needs --algorithm multiple"), "{text}");
    assert_eq!(first_point(&scratch)["multiplicity"], 2);
}

#[test]
fn the_other_roots_of_a_cluster_are_added() {
    const PAIR: &str = "x^2 - 0.2*x + 0.0099999999999999";
    for (equation, listed, expected) in [
        (PAIR, "0.1", [2, 1, 2]),
        (PAIR, "0.10000002", [2, 1, 2]),
        ("x^2 - 2*x + 1 - 1e-600", "1", [2, 1, 2]),
        ("(x - 1)^3 - 1e-21", "1", [3, 2, 1]),
        ("(x - 1)*(x - 1.00005)", "1", [2, 1, 2]),
        ("x^2 - 1e-14", "0", [2, 1, 2]),
        ("x^3 - 1e-14*x", "0", [3, 2, 3]),
        ("(x - 1)^2*(x - 1.000001)", "1", [2, 1, 2]),
        ("(x^2 + 1)^2 - 1e-16", "0 1", [4, 3, 0]),
    ] {
        let (status, job) = job(&given("x", &[equation], &[listed]), "");
        let found = counts(&job["answer"], ["solutions", "added", "real"]);
        assert_eq!((status, found), (0, expected), "{equation} {listed}");
        assert_eq!(job["answer"]["complete"], "all");
    }
    let scratch = given("x", &[PAIR], &["0.10000002"]);
    let text = scratch.run(&format!("certify {FILES} --show all")).stdout;
    for words in [
        "found very close to a listed one",
        "0.09999999",
        "0.10000001",
    ] {
        assert!(text.contains(words), "{text}");
    }
    // This row tells its root from the other, at their own scale.
    let small = given("x", &["x^2 - 1e-14"], &["1e-7"]);
    for (scratch, options) in [(scratch, "--algorithm krawczyk --count"), (small, "")] {
        let (_, job) = job(&scratch, options);
        assert_eq!(counts(&job["answer"], ["solutions", "missing"]), [1, 1]);
    }
}

/// For each row, its multiplicity and the row that it repeats, with 0 for none.
fn assignments(scratch: &Scratch) -> Vec<[u64; 2]> {
    let (_, job) = job(scratch, "");
    let points = multiple(&job)["points"].as_array().unwrap().iter();
    let keys = ["multiplicity", "duplicate_of"];
    (points.map(|point| keys.map(|key| point[key].as_u64().unwrap_or(0)))).collect()
}

#[test]
fn each_row_gets_its_own_of_two_close_multiple_roots() {
    for (equation, listed) in [
        ("(x - 1)^2*(x - 1 - 1e-6)^3", ["1.00000001", "1.00000099"]),
        ("(x - 1)^2*(x - 1 - 1e-6)^3", ["1.0000002", "1.0000008"]),
        (
            "(x^2 - 2)^2*(x^2 - 2 - 1e-7)^3",
            ["1.41421356", "1.414213598"],
        ),
        ("x^2*(x^2 - 1e-12)^3", ["1e-9", "1e-6"]),
        ("x^2*(x - 1e-40)^3", ["0", "1e-40"]),
    ] {
        let [a, b] = listed;
        let found = assignments(&given("x", &[equation], &[a, b, a]));
        assert_eq!(found, [[2, 0], [3, 0], [2, 1]], "{equation}");
        let found = assignments(&given("x", &[equation], &[b, a]));
        assert_eq!(found, [[3, 0], [2, 0]], "{equation}");
    }
    let f = ["x^2*(x^2 - 1e-12)^3", "(y - x)^2"];
    let found = assignments(&given("x, y", &f, &["1e-9,0", "1.001e-6,1e-6"]));
    assert_eq!(found, [[4, 0], [6, 0]]);
}

#[test]
fn a_row_that_may_belong_to_another_root_is_no_repeat() {
    for (equation, listed) in [
        ("(x - 1)^2*(x - 1 - 1e-9)^3", ["1", "1.00005"]),
        ("x^2*(x - 1e-40)^3", ["1e-9", "1e-9"]),
        ("x^2*(x - 1e-100)^3", ["0", "1e-100"]),
    ] {
        let (_, job) = job(&given("x", &[equation], &listed), "");
        assert_eq!(rows(multiple(&job), "certified"), [1], "{equation}");
        let reason = multiple(&job)["points"][1]["reason"].as_str().unwrap();
        assert!(reason.contains("near several solutions"), "{reason}");
    }
}

/// From the last row, deflation leads to the real root, which is twenty times as far.
#[test]
fn a_row_repeats_no_root_while_another_is_much_nearer() {
    let f = ["((x + y - 1000)^2 + 3e-6)^2*(x + y - 1000)^2", "y^2"];
    let listed = [
        "1000,0",
        "1000 -0.001732050807568907,0",
        "1000.00006255 -0.00168027,0.0000493",
    ];
    let found = assignments(&given("x, y", &f, &listed));
    assert_eq!(found[..2], [[4, 0], [4, 0]]);
    assert_ne!(found[2], [4, 1]);
}

#[test]
fn a_simple_root_in_the_enclosure_of_a_multiple_one_waits_for_more_digits() {
    let scratch = given("x", &["x^2*(x - 1e-100)"], &["1e-100", "0", "1e-100"]);
    let (status, wide) = job(&scratch, "--algorithm multiple");
    assert_eq!((status, rows(multiple(&wide), "certified")), (1, vec![2]));
    assert!(reason(&wide).contains("too close"), "{wide}");
    let (status, narrow) = job(&scratch, "--algorithm multiple --digits 60 --count");
    assert_eq!((status, &narrow["answer"]["complete"]), (0, &json!("all")));
}

#[test]
fn a_coordinate_may_be_tiny_beside_a_complex_quadratic_one() {
    for (f, point) in [
        (
            ["(x^2 + 3)^2*(x - 1)^3*(x - 10^20)", "y*10^30 - x"],
            "0 1.73205,0",
        ),
        (["(x^2 + 3)^2", "(y - 1)*10^60 - x"], "0 1.73205,1"),
    ] {
        let (_, job) = job(&given("x, y", &f, &[point]), "--budget 1");
        assert_eq!(multiple(&job)["points"][0]["multiplicity"], 2, "{f:?}");
    }
}

#[test]
fn high_powers_need_little_work() {
    for (f, point, multiplicity) in [
        (["x^130", "y - x"], "1e-6,0", 130),
        (["(x^2 - 2)^20*(x^3 - x - 3)", "y^2"], "1.414214,0", 40),
        (["x*y", "x^2 + y^100"], "1e-9,1e-6", 102),
    ] {
        let (_, job) = job(&given("x, y", &f, &[point]), "--budget 1");
        assert_eq!(job["answer"]["with_multiplicity"], multiplicity, "{f:?}");
    }
    let (_, job) = job(&given("x", &["x^5000"], &["0"]), "");
    assert!(reason(&job).contains("budget ran out"), "{}", reason(&job));
}

/// In the plane z = 1, twelve lines cross in 36 points. The double root has z = 0.
#[test]
fn crossings_of_curves_leave_an_isolated_root_its_proof() {
    let lines = |v: &str| Vec::from_iter((0..6).map(|k| format!("({v} - {k})"))).join("*");
    let f = [
        "(z - 1)*(x - 1)^2".into(),
        format!("{}*{}*z + (z - 1)*(y - 2)", lines("x"), lines("y")),
        "z*(z - 1)".into(),
    ];
    let mut listed = Vec::from_iter((0..36).map(|k| format!("{}.00000001,{},1", k / 6, k % 6)));
    listed.push("1.00000001,2,0".into());
    let listed = Vec::from_iter(listed.iter().map(String::as_str));
    let scratch = given("x, y, z", &f.each_ref().map(String::as_str), &listed);
    let (_, job) = job(&scratch, "--max-bits 256 --algorithm multiple");
    let points = multiple(&job)["points"].as_array().unwrap();
    for point in &points[..36] {
        assert!(
            point["reason"].as_str().unwrap().contains("on a curve"),
            "{point}"
        );
    }
    assert_eq!(points[36]["multiplicity"], 2);
}

#[test]
fn says_why_a_row_stays_pending() {
    for (f, point, options, words) in [
        (["x*(x - 1)", "x*(y - 1)"], "0,0.5", "", "on a curve"),
        (["x^2", "x*y"], "0,0", "", "dimension, 1, is not proved"),
        (["x*(y - x^40)", "y*(y - x^40)"], "0,0", "", "on a curve"),
        (
            ["(x - 1)^9", "y"],
            "1.001,0",
            "--algorithm multiple",
            "outside the tolerance",
        ),
        (["x^2", "y^2"], "0,0", "--budget 0", "budget ran out"),
    ] {
        let scratch = given("x, y", &f, &[point]);
        let (status, job) = job(&scratch, options);
        assert_eq!((status, &job["answer"]["solutions"]), (1, &json!(0)));
        assert!(reason(&job).contains(words), "{f:?}: {}", reason(&job));
    }
}

/// Three equations in x, y and z, and a point near a solution whose multiplicity is a·b·c.
///
/// In local coordinates u, v and w the ideal has the generators uᵃ, vᵇ and wᶜ, with terms of higher
/// weight. `change` may alter them. Then they are mixed by a unimodular matrix.
fn planted(
    random: &mut Rng,
    powers: [u32; 3],
    change: impl Fn(&mut [String; 3], &[String; 3]),
) -> Scratch {
    let (square, above, whole) = (random.i32(2..6), random.i32(-9..9), random.i32(-3..3));
    let root = [
        f64::from(square).sqrt(),
        f64::from(above) / 7.0,
        whole.into(),
    ];
    let small: [i32; 8] = std::array::from_fn(|_| random.i32(-2..=2));
    let (y, z) = (format!("(7*y - ({above}))"), format!("(z - ({whole}))"));
    let u = format!("(x^2 - {square} + ({})*{y} + ({})*{z})", small[0], small[1]);
    let v = format!("({y} + ({})*{u} + ({})*{z}^2)", small[2], small[3]);
    let w = format!("({z} + ({})*{v})", small[4]);
    let [a, b, c] = powers;
    let mut f = [
        format!("{u}^{a} + ({})*{v}^{b}*{w}", small[5]),
        format!("{v}^{b}*(1 + {z})"),
        format!("{w}^{c} + {u}^{a}*{y}"),
    ];
    change(&mut f, &[u, v, w]);
    let second = format!("{} + ({})*({})", f[1], small[6], f[0]);
    let third = format!("{} + ({})*({second})", f[2], small[7]);
    let error = 10f64.powi(-random.i32(6..13));
    let mut rough = |x: f64| format!("{} {}", x + error * random.f64(), error * random.f64());
    given(
        "x, y, z",
        &[&f[0], &second, &third],
        &[&root.map(&mut rough).join(",")],
    )
}

fn first_point(scratch: &Scratch) -> Value {
    multiple(&job(scratch, "--algorithm multiple --budget 3").1)["points"][0].clone()
}

#[test]
fn planted_multiplicities_are_found() {
    let mut random = Rng::with_seed(14);
    for _ in 0..16 {
        let powers = [random.u32(1..4), random.u32(1..3), random.u32(1..3)];
        let scratch = planted(&mut random, powers, |_, _| {});
        let (point, expected) = (first_point(&scratch), powers.iter().product::<u32>());
        assert_eq!(
            point["multiplicity"],
            expected,
            "{} {point}",
            scratch.read("f")
        );
        assert_eq!(point["real"], true);
    }
}

#[test]
fn near_misses_are_not_called_multiple() {
    let (mut random, mut separated) = (Rng::with_seed(15), 0);
    for _ in 0..8 {
        let (powers, gap) = ([random.u32(2..4), 1, 1], random.u32(20..90));
        let scratch = planted(&mut random, powers, |f, _| f[0] += &format!(" + 1e-{gap}"));
        let point = first_point(&scratch);
        assert!(
            point["multiplicity"]
                .as_u64()
                .is_none_or(|count| count == 1),
            "{point}"
        );
        separated += usize::from(point["status"] == "certified");
    }
    assert!(separated >= 6, "{separated}");
}

#[test]
fn points_of_curves_are_not_called_isolated() {
    let mut random = Rng::with_seed(16);
    for _ in 0..6 {
        let (powers, contact) = ([random.u32(1..3), 1, 1], random.u32(1..4));
        let scratch = planted(&mut random, powers, |f, [u, v, w]| {
            *f = [
                format!("({})*({u} - {v}^{contact})", f[0]),
                format!("({})*({u} - {v}^{contact})", f[1]),
                w.clone(),
            ];
        });
        assert_eq!(
            first_point(&scratch)["status"],
            "pending",
            "{}",
            scratch.read("f")
        );
    }
}

/// Asserts that the certificate `c` fails for this cause, once it is edited.
#[track_caller]
pub fn is_refused(scratch: &Scratch, cause: &str, edit: impl FnOnce(&mut Value)) {
    let mut file: Value = serde_json::from_str(&scratch.read("c")).unwrap();
    edit(&mut file);
    let outcome = scratch
        .write("forged", file.to_string())
        .run("verify forged");
    assert!(
        outcome.status == 1 && outcome.stdout.contains(cause),
        "{outcome:?}"
    );
}

pub fn claim(file: &mut Value) -> &mut Value {
    &mut file["proofs"][0]["roots"][0]["claim"]["solution"]
}

#[test]
fn forged_multiplicities_do_not_check() {
    let scratch = given("x, y", &["(x^2 - 2)^2", "y^2"], &["1.414214,0"]);
    job(&scratch, "--algorithm multiple");
    for wrong in [0, 3, 5] {
        is_refused(
            &scratch,
            "not an isolated solution of multiplicity",
            |file| {
                claim(file)["multiplicity"] = json!(wrong);
            },
        );
    }
    is_refused(&scratch, "exactly one root", |file| {
        claim(file)["multiplicity"] = Value::Null
    });
    is_refused(&scratch, "needs an exact point", |file| {
        claim(file)["exact"] = Value::Null
    });
    is_refused(&scratch, "no other witness", |file| {
        claim(file)["subspace"] = json!([2])
    });
    let with = |second: &str| json!(["variables: x, y", "(x^2 - 2)^2", second]);
    is_refused(&scratch, "not an isolated", |file| {
        file["system"] = with("y*(x^2 - 2)")
    });
    is_refused(&scratch, "do not solve", |file| {
        file["system"] = with("y^2 + 1e-300")
    });

    // At 1 the multiplicity is 2, and at −1 it is 3, so one computation cannot serve for both.
    let scratch = given("x", &["(x - 1)^2*(x + 1)^3"], &["1"]);
    job(&scratch, "--algorithm multiple");
    is_refused(&scratch, "fewer factors", |file| {
        let [zero, one, minus_one] = ["0", "1", "-1"].map(|re| json!([re, "0"]));
        let family = json!({"q": [minus_one, zero, one], "v": [[zero, one]], "w": [one]});
        file["proofs"][0]["argument"]["exact"]["families"] = json!([family]);
        let parameter = json!({"centre": [one], "radius": "1e-100", "bits": 512});
        claim(file)["exact"] = json!({"algebraic": {"family": 1, "parameter": parameter}});
    });
}

/// √2 is a double root of (x − s)² for s = √2, but not for the other root of s² = 2.
#[test]
fn a_certificate_has_the_radical_that_the_text_means() {
    let scratch = given("x", &["(x - sqrt(2))^2"], &["1.414214"]);
    job(&scratch, "--algorithm multiple");
    is_refused(&scratch, "algebraic constants", |file| {
        file["system"] = json!(["variables: x", "(x + sqrt(2))^2"]);
        let v = &mut file["proofs"][0]["argument"]["exact"]["families"][0]["v"];
        assert_eq!(v[1], json!([["4", "0"]]));
        v[1] = json!([["-4", "0"]]);
    });
}

#[test]
fn what_a_list_lacks_allows_for_the_multiplicities_that_it_has() {
    let scratch = given("x", &["(x-1)^5*(x+1)"], &["1"]);
    let text = scratch.run(&format!("certify {FILES} --where x>0")).stdout;
    assert!(!text.contains("lacks at least 5"), "{text}");
}
