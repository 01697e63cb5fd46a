//! Radical coefficients in hypotheses, counts and conditions, and their certificates.

use crate::harness::{Scratch, given};
use crate::multiple::{claim, is_refused, job};
use serde_json::{Value, json};

/// The answer, which must rest on no assumption, in the report and in the certificate `c`.
#[track_caller]
fn theorem(scratch: &Scratch, options: &str) -> Value {
    let (_, mut job) = job(scratch, options);
    let checked = scratch.run("verify c").stdout;
    assert!(
        checked.starts_with("The certificate is valid:"),
        "{checked}"
    );
    assert_eq!(job["answer"]["assumptions"], json!([]));
    assert_eq!(job["warnings"], json!([]));
    job["answer"].take()
}

fn proof(scratch: &Scratch) -> Value {
    serde_json::from_str::<Value>(&scratch.read("c")).unwrap()["proofs"][0].take()
}

/// Replaces text in a system of a certificate.
fn rewrite(system: &mut Value, old: &str, new: &str) {
    assert!(system.to_string().contains(old), "{system}");
    *system = serde_json::from_str(&system.to_string().replace(old, new)).unwrap();
}

/// f has the solution (√2, √3). g has (−√2, −√3) too, where p vanishes.
fn overdetermined() -> Scratch {
    let scratch = given(
        "x, y",
        &["a = sqrt(3)", "x - sqrt(2)", "y - a", "x*y - sqrt(6)"],
        &["1.414214,1.732051", "-1.414214,-1.732051"],
    );
    scratch
        .system("g", "x, y", &["x^2 - 2", "2*y - sqrt(6)*x"])
        .system("h", "x, y", &["2*x + sqrt(8)"]);
    scratch
}

#[test]
fn every_overdetermined_algorithm_proves_its_hypotheses() {
    let scratch = overdetermined();
    for options in [
        "",
        "--describe",
        "--algorithm exact --square g --describe",
        "--square g --excess groebner",
        "--square g --nonzero h",
        "--square g --link h",
    ] {
        let answer = theorem(&scratch, options);
        assert_eq!(answer["solutions"], 1, "{options}");
        assert_eq!(answer["complete"], "all", "{options}");
        assert!(proof(&scratch)["square"]["subsystem"]["identities"].is_array());
    }
}

#[test]
fn a_hypothesis_that_holds_for_another_root_is_refuted() {
    let scratch = overdetermined();
    scratch.system("g", "x, y", &["x^2 - 2", "2*y + sqrt(6)*x"]);
    let (status, report) = scratch.certify("--system f --points p --square g --excess 1");
    assert_eq!((status, &report["certified"]), (1, &json!(0)));
    assert!(
        report
            .to_string()
            .contains("equation 2 of g is nonzero at a solution of f")
    );
}

#[test]
fn forged_identities_do_not_check() {
    let scratch = overdetermined();
    theorem(&scratch, "--square g --nonzero h");
    is_refused(&scratch, "identity", |file| {
        rewrite(
            &mut file["system"],
            "x*y - sqrt(6)",
            "x*y - sqrt(6) + 1e-900*sqrt(2)",
        )
    });
    let guards = "/proofs/0/argument/guards";
    is_refused(&scratch, "two sides differ", |file| {
        rewrite(
            &mut file.pointer_mut(guards).unwrap()["system"],
            "2*x +",
            "3*x +",
        )
    });
    is_refused(&scratch, "equation 1 of f fails", |file| {
        let guards = file.pointer_mut(guards).unwrap();
        rewrite(&mut guards["system"], "2*x +", "3*x +");
        guards["hypothesis"] = json!("groebner");
    });
    is_refused(&scratch, "no generator 99", |file| {
        let identity = "/proofs/0/square/subsystem/identities/0/cofactors/0/generator";
        *file.pointer_mut(identity).unwrap() = json!(99);
    });
}

/// Such a g has no root, so the assumption is true, but f has the solution 1.
#[test]
fn a_g_with_no_value_is_no_subsystem() {
    let scratch = given("x", &["x - 1", "x^2 - 1"], &["1", "30"]);
    scratch.system("g", "x", &["sqrt(2)*(x - 1)"]);
    theorem(&scratch, "--square g --excess groebner");
    let without_roots = |file: &mut Value| {
        file.as_object_mut().unwrap().remove("answer");
        let proof = &mut file["proofs"][0];
        proof.as_object_mut().unwrap().remove("argument");
        proof["roots"] = json!([]);
        proof["junk"] = json!([{"row": 2, "equation": 1, "bits": 128}]);
        proof["counts"] = json!({"certified": 0, "rejected": 1, "pending": 1, "distinct": 0,
            "real": 0, "not_real": 0, "positive": 0});
        proof["complete"] = json!({"of": "g", "count": 0, "source": "assumed"});
        proof["assumptions"] =
            json!([{"that": {"roots-at-most": 0}, "words": "g has at most 0 roots"}]);
    };
    // g = s·(x − 1), for the reciprocal s, which is the fourth variable.
    let identity = json!({"identities": [{"target": 1, "power": 1, "guards": [], "scale": ["-1", "0"],
        "cofactors": [{"generator": 1, "terms": [[["-1", "0"], [[4, 1]]]]}]}]});
    for (g, subsystem) in [
        ("1 + 0/(sqrt(8) - 2*sqrt(2))", json!("groebner")),
        ("(x - 1)/(sqrt(8) - 2*sqrt(2))", identity),
    ] {
        is_refused(&scratch, "a value is undefined", |file| {
            without_roots(file);
            file["proofs"][0]["square"] =
                json!({"system": ["variables: x", g], "subsystem": subsystem});
        });
    }
    // This divisor is only small.
    let mut file: Value = serde_json::from_str(&scratch.read("c")).unwrap();
    without_roots(&mut file);
    let g = ["variables: x", "(x - 1)/(sqrt(8) - 2*sqrt(2) + 1e-100)"];
    file["proofs"][0]["square"] = json!({"system": g, "subsystem": "groebner"});
    assert_eq!(
        scratch.write("c", file.to_string()).run("verify c").status,
        0
    );
}

/// The leading coefficient is 0 only for the values that are meant.
const FALLING: &str = "(sqrt(2)*sqrt(3) - sqrt(6))*x^3 + x^2 - sqrt(8)";

#[test]
fn the_degree_shows_a_list_complete_or_what_it_lacks() {
    let scratch = given("x", &[FALLING], &["1.681793", "-1.681793"]);
    assert_eq!(theorem(&scratch, "")["complete"], "all");
    let counts = scratch.run("count f --json").json();
    assert_eq!(
        counts["system"]["solutions"],
        json!({"status": "finite", "count": 2})
    );
    is_refused(&scratch, "is not the degree", |file| {
        rewrite(&mut file["system"], "- sqrt(6))", "- sqrt(6) + 1e-900)")
    });

    let answer = theorem(scratch.points("p", &["1.681793"]), "");
    assert_eq!(
        (&answer["missing"], &answer["expected"]),
        (&json!(1), &json!(2))
    );
    is_refused(&scratch, "not so many", |file| {
        file["answer"]["at_least"][1]["count"] = json!(3)
    });
}

#[test]
fn quotients_and_excluded_sets_are_counted_with_radicals() {
    let scratch = given("x", &["(x^2 - 2)/(x - sqrt(2))"], &["-1.414214"]);
    assert_eq!(theorem(&scratch, "")["complete"], "all");
    let scratch = given(
        "x, y",
        &["(x - sqrt(2))*y", "(x - sqrt(2))*(x - 1)"],
        &["1,0"],
    );
    assert_eq!(theorem(&scratch, "--where 2*x!=sqrt(8)")["complete"], "all");
}

#[test]
fn a_count_that_radicals_do_not_allow_says_why() {
    for (zero, reason, step) in [
        (
            "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)",
            "nested radical",
            "in terms of them",
        ),
        ("sin(Pi)", "transcendental", "search a real region"),
    ] {
        let scratch = given("x", &[&format!("({zero})*x^2 + x - 1")], &["1"]);
        let answer = theorem(&scratch, "");
        assert_eq!(
            (&answer["complete"], &answer["missing"]),
            (&Value::Null, &Value::Null)
        );
        assert!(answer["notes"].to_string().contains(reason), "{answer}");
        assert!(answer["next_step"].to_string().contains(step), "{answer}");
        is_refused(&scratch, reason, |file| {
            file["proofs"][0]["complete"] = json!({"of": "f", "count": 1, "source": "groebner"})
        });
    }
}

/// How many solutions meet the conditions, all of which must be decided.
#[track_caller]
fn meeting(scratch: &Scratch, conditions: &[&str]) -> u64 {
    let options: String = conditions
        .iter()
        .map(|text| format!(" --where {text}"))
        .collect();
    let answer = theorem(scratch, &options);
    assert_eq!(answer["undecided"]["where"], 0, "{conditions:?}");
    answer["solutions"].as_u64().unwrap()
}

#[test]
fn one_condition_does_not_keep_another_from_being_decided() {
    for equation in [
        "(x - 1)*(x - 2)",
        "(x - 1)^2*(x - 2)",
        "(x - 1)^2*(x - sqrt(4.0001))",
    ] {
        let scratch = given("x", &[equation], &["1", "2"]);
        for other in ["x<Pi", "1/x>0", "x<sqrt(5)"] {
            assert_eq!(meeting(&scratch, &[other, "x>=1"]), 2);
            assert_eq!(meeting(&scratch, &["x>1", other]), 1);
        }
    }
}

#[test]
fn a_solution_on_the_edge_of_a_radical_condition_is_decided() {
    for equation in [
        "(x - sqrt(2))^2*(x + sqrt(2))",
        "x^2 - sqrt(8)*sqrt(1/2)",
        "x^2 - 2",
    ] {
        let scratch = given("x", &[equation], &["1.414214", "-1.414214"]);
        assert_eq!(meeting(&scratch, &["x<sqrt(2)"]), 1);
        assert_eq!(meeting(&scratch, &["x<=sqrt(2)-1e-100"]), 1);
        assert_eq!(meeting(&scratch, &["x<=sqrt(2)"]), 2);
    }
    let scratch = given("x, y", &["x^2 - sqrt(2)", "y - x^4 + 2"], &["1.189207,0"]);
    assert_eq!(theorem(&scratch, "")["undecided"]["positive"], 0);
}

#[test]
fn a_forged_zero_does_not_check() {
    let scratch = given("x", &["x^2 - 2"], &["1.414214"]);
    assert_eq!(meeting(&scratch, &["x>=sqrt(2)"]), 1);
    is_refused(&scratch, "do not solve", |file| {
        file["where"] = json!(["x >= sqrt(2) + 1e-900"])
    });
    // x + s vanishes there too, for the other root of s² = 2.
    is_refused(&scratch, "algebraic constants", |file| {
        file["where"] = json!(["x >= -sqrt(2)"]);
        rewrite(
            &mut file["proofs"][0]["zeros"][0]["families"][0]["v"][1],
            "\"4\"",
            "\"-4\"",
        );
    });
    is_refused(&scratch, "lacks the algebraic constants", |file| {
        claim(file)["vanishes"][0]["exact"] = json!({"rational": [["1", "0"]]})
    });
}

#[test]
fn the_copies_of_f_in_many_zeros_stay_within_the_limit_on_memory() {
    let scratch = given("x", &["x^2 - 2"], &["1.414214"]);
    assert_eq!(meeting(&scratch, &["x>=sqrt(2)"]), 1);
    is_refused(&scratch, "limit on memory", |file| {
        let terms = (1..=10).map(|k| format!(" + {k}e100000*sqrt(2)"));
        file["system"][1] = json!(format!("x^2{}", String::from_iter(terms)));
        let zeros = &mut file["proofs"][0]["zeros"];
        *zeros = json!(vec![zeros[0].clone(); 3000]);
    });
}

#[test]
fn radicals_are_printed_as_they_are_written_and_in_any_order() {
    let scratch = given("x", &["a = 2^(-1/3)", "(x - sqrt(3) - a)^2"], &["2.525751"]);
    assert_eq!(theorem(&scratch, "")["with_multiplicity"], 2);
    let checked = scratch.run("verify c --system f").stdout;
    assert!(
        checked.contains("  (x - sqrt(3) - 2^(-1/3))^2\n"),
        "{checked}"
    );
}
