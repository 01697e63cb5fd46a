//! `polycert count`, and the computed values of `--excess`.

use crate::harness::{Outcome, Scratch, counts};
use serde_json::{Value, json};

const RUN: &str = "g --system f.txt";

fn paper(name: &str) -> Scratch {
    Scratch::with(&format!("paper/{name}"))
}

fn mentions(value: &Value, words: &str) -> bool {
    value.to_string().contains(words)
}

#[test]
fn computed_counts_leave_no_assumption() {
    for (name, method, wanted) in [
        ("quartics", "groebner", [4, 12]),
        ("quartics", "khovanskii", [4, 12]),
        ("deflated", "groebner", [2, 2]),
        ("deflated", "khovanskii", [2, 2]),
        ("deflated", "khovanskii --map-degree 2", [2, 2]),
        ("twisted-cubic", "groebner", [3, 1]),
        ("essential", "groebner", [10, 16]),
    ] {
        let (status, report) = paper(name).certify(&format!("{RUN} --excess {method}"));
        assert_eq!(
            (status, counts(&report, ["distinct", "rejected"])),
            (0, wanted),
            "{name} {method}"
        );
        assert_eq!(report["assumptions"], json!([]), "{name} {method}");
        assert!(report["complete"] == true || method != "groebner", "{name}");
    }
}

#[test]
fn a_missing_excess_root_or_count_certifies_nothing() {
    let scratch = Scratch::new();
    scratch
        .system("f", "x", &["x^2 - 1", "x^3 - x"])
        .points("some", &["1", "-1"]);
    scratch.system("g", "x", &["(x^2 - 1)*(x^2 - 4)"]);
    for (options, reason) in [
        ("groebner", "2 of 2 excess roots missing"),
        ("groebner --budget 0", "budget ran out"),
        ("khovanskii", "linear combination of f"),
    ] {
        let (status, report) = scratch.certify(&format!(
            "--system f --square g --points some --excess {options}"
        ));
        assert_eq!(
            (status, counts(&report, ["certified", "pending"])),
            (1, [0, 2])
        );
        assert!(mentions(&report, reason), "{report}");
    }
}

#[test]
fn a_wrong_map_degree_is_refuted() {
    let scratch = paper("deflated");
    let (status, report) = scratch.certify(&format!("{RUN} --excess khovanskii --map-degree 1"));
    assert_eq!((status, counts(&report, ["certified"])), (1, [0]));
    assert!(mentions(&report["refuted"], "degree 2, not 1"), "{report}");
    let outcome = scratch.run("count f.txt --map-degree 1");
    assert!(
        outcome.status == 1 && outcome.stdout.contains("REFUTED"),
        "{outcome:?}"
    );
}

#[test]
fn the_json_of_version_1_is_kept() {
    let outcome = paper("deflated").run(&format!("count {RUN} --group z1,z2 --json"));
    let sample: Value = serde_json::from_str(include_str!("../data/count-1.json")).unwrap();
    assert_eq!((outcome.status, &outcome.stderr[..]), (0, ""));
    crate::reports::assert_keeps(&outcome.json(), &sample, "", false);
}

#[test]
fn the_text_shows_the_basis_and_the_body() {
    let outcome = paper("quartics").run("count f.txt");
    for line in [
        "Solutions: exactly 4,",
        "Khovanskii basis of f: 13 elements",
        "Vertices: (0, 3) (0, 4) (1/2, 3/2) (4/3, 1/3) (2, 0) (4, 0)",
        "By khovanskii: at most 12, proved",
    ] {
        assert!(outcome.stdout.contains(line), "{line}: {outcome:?}");
    }
}

#[test]
fn bounds_need_neither_rational_numbers_nor_a_budget() {
    let scratch = Scratch::new();
    scratch.system("f", "x, y", &["x*y - Pi", "x*y + x - 1"]);
    let system = &scratch.run("count f --json").json()["system"];
    assert_eq!(
        (&system["bezout"], &system["multihomogeneous"]["bound"]),
        (&json!("4"), &json!("2"))
    );
    assert_eq!(
        system["solutions"]["reason"],
        "a coefficient is transcendental, or is not written with radicals of order up to 64"
    );
    let system = &paper("schubert-4").run("count g --json --budget 0").json()["system"];
    assert_eq!(
        (&system["bezout"], &system["solutions"]["status"]),
        (&json!("256"), &json!("unknown"))
    );
}

#[test]
fn bad_usage_is_named() {
    let scratch = paper("deflated");
    scratch.refuses("count f.txt --excess groebner", "needs --square");
    scratch.refuses("count f.txt --square f.txt", "not square");
    scratch.refuses("count g --system f.txt --square g2", "give g once");
    scratch.refuses("count g --group z1,w", "not a variable");
    scratch.refuses("count g --group z1 --group z2,z1", "z1 twice");
}

#[cfg(unix)]
#[test]
fn macaulay2_is_trusted_only_when_it_ends_well_with_a_count() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = paper("deflated");
    let certify = || {
        let mut command = scratch.command(&format!("certify {RUN} --excess macaulay2"));
        Outcome::from(command.env("PATH", scratch.path("bin")).output().unwrap())
    };
    assert!(certify().stdout.contains("M2 is not on the PATH"));
    for (script, status, words) in [
        (
            "echo 'polycert excess: 2'",
            0,
            "ASSUMED: Macaulay2's computation is right",
        ),
        ("echo 'polycert excess: 1'", 1, "REFUTED"),
        ("echo 'polycert excess: infinity'", 1, "infinitely many"),
        ("echo 2", 1, "printed no count"),
        (
            "echo 'no memory' >&2; echo 'polycert excess: 2'; exit 1",
            1,
            "it failed: no memory",
        ),
    ] {
        scratch.write("bin/M2", format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(scratch.path("bin/M2"), PermissionsExt::from_mode(0o755)).unwrap();
        let outcome = certify();
        assert!(
            outcome.status == status && outcome.stdout.contains(words),
            "{script}: {outcome:?}"
        );
    }
}

#[test]
fn a_projective_excess_count_claims_only_the_chart() {
    let scratch = Scratch::new();
    let input = |names: &str, equations: &str| {
        format!("hom_variable_group x, y;\nfunction {names};\n{equations}\nEND;\n")
    };
    // The one excess root, [0 : 1], is off the chart x = 1.
    scratch
        .write("f", input("a, b", "a = x*y; b = y^2;"))
        .write("g", input("a", "a = x*y;"))
        .points("p", &["1,0"]);
    for (method, key, d) in [
        ("groebner", "notes", "0"),
        ("khovanskii", "notes", ""),
        ("0", "assumptions", "0"),
    ] {
        let (_, report) = scratch.certify(&format!(
            "--system f --square g --points p --excess {method}"
        ));
        let claim = format!("on the chart, g has at most {d}");
        assert!(mentions(&report[key], &claim), "{report}");
        assert_eq!(report["complete"], false, "{report}");
    }
}
