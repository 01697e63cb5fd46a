//! `--certificate` and `verify`: true certificates pass, and forged or hostile ones do not.

use crate::harness::{Scratch, counts, fixture, given};
use serde_json::{Value, json};

const COUNTS: [&str; 5] = ["certified", "rejected", "pending", "distinct", "real"];
const ON_G: &str = "--system f.txt --square g/input --points g/nonsingular_solutions";
const GIVEN: &str = "--system f --points p";

/// Certifies, checks that `verify` agrees with the report, and returns its first proof's summary.
fn round_trip(scratch: &Scratch, arguments: &str) -> Value {
    let made = scratch.run(&format!("certify --json --certificate c.json {arguments}"));
    let checked = scratch.run("verify --json c.json");
    assert_eq!(
        checked.status, 0,
        "{arguments}: {} {checked:?}",
        made.stderr
    );
    let reports = made.json()["jobs"][0]["algorithms"].take();
    let mut proofs = checked.json()["algorithms"].take();
    for (index, report) in reports.as_array().unwrap().iter().enumerate() {
        let proof = &proofs[index];
        assert_eq!(proof["name"], report["name"]);
        assert_eq!(counts(proof, COUNTS), counts(report, COUNTS), "{arguments}");
        assert_eq!(
            proof["complete"].is_string(),
            report["complete"] == true,
            "{arguments}"
        );
        let assumes = |value: &Value| value["certified"] != 0 && value["assumptions"] != json!([]);
        assert_eq!(assumes(proof), assumes(report), "{arguments}");
    }
    proofs[0].take()
}

/// The sample's proofs, by position. f has the solutions (±√2, 1), (3, 1) and (±i, 1), and g has
/// (5, 1) too. The rows are these in order, the first again, and a point that is far from all.
const EXCESS: usize = 0;
const TWO_SQUARES: usize = 1;
const LIAISON: usize = 2;
const EXCLUSION: usize = 3;
const EXACT: usize = 4;

/// The sample of version 1, cut down to one proof.
struct Forger(Scratch, Value);

impl Forger {
    fn of(proof: usize) -> Self {
        let scratch = Scratch::with("certificates");
        let mut file: Value = serde_json::from_str(&scratch.read("version-1.json")).unwrap();
        file["proofs"] = json!([file["proofs"][proof]]);
        Self(scratch, file)
    }

    fn get(&self, pointer: &str) -> Value {
        self.1.pointer(&Self::full(pointer)).unwrap().clone()
    }

    /// A pointer that does not start with `/` is into the proof.
    fn full(pointer: &str) -> String {
        match pointer.starts_with('/') {
            true => pointer.into(),
            false => format!("/proofs/0/{pointer}"),
        }
    }

    #[track_caller]
    fn ends(&self, edits: &[(&str, Value)], status: i32, words: &str) {
        let mut file = self.1.clone();
        for (pointer, value) in edits {
            *file.pointer_mut(&Self::full(pointer)).unwrap() = value.clone();
        }
        let outcome = self
            .0
            .write("forged.json", file.to_string())
            .run("verify forged.json --budget 1");
        let said = outcome.stdout.contains(words) || outcome.stderr.contains(words);
        assert!(outcome.status == status && said, "{edits:?}: {outcome:?}");
    }

    #[track_caller]
    fn fails(&self, pointer: &str, value: Value, words: &str) {
        self.ends(&[(pointer, value)], 1, words);
    }
}

#[test]
fn the_sample_of_version_1_verifies_and_its_job_still_does() {
    let scratch = Scratch::with("certificates");
    let outcome = scratch.run("verify version-1.json");
    assert_eq!(outcome.status, 0, "{outcome:?}");
    for words in [
        "given the assumptions",
        "ASSUMED: g has at most 6 roots",
        "3 real (at least 2 positive), 2 not real\n",
    ] {
        assert!(outcome.stdout.contains(words), "{outcome:?}");
    }
    round_trip(
        &scratch,
        "--system f.txt --points points.txt --square g.txt --excess groebner --link link.txt --nonzero nonzero.txt \
         --second-square g2.txt --second-points points2.txt --square-roots 6 --solutions 5 --algorithm all",
    );
}

#[test]
fn every_algorithm_writes_a_certificate_of_the_papers_examples() {
    round_trip(
        &Scratch::with("bertini/katsura-6"),
        "--algorithm krawczyk,alpha",
    );
    for (name, options, recomputed) in [
        ("quartics", "--excess 12", false),
        ("quartics", "--excess khovanskii", true),
        ("deflated", "--excess khovanskii --map-degree 2", true),
        (
            "twisted-cubic",
            "--excess groebner --square-test alpha",
            true,
        ),
        ("twisted-cubic", "--link link.txt", false),
        ("twisted-cubic", "--link link.txt --budget 0", false),
        ("schubert-4", "--link link.txt --blocks 2,2,2,2", true),
        ("schubert-4", "--algorithm exact", false),
        ("essential", "--nonzero nonzero.txt", true),
    ] {
        let proof = round_trip(
            &Scratch::with(&format!("paper/{name}")),
            &format!("{ON_G} {options}"),
        );
        assert_eq!(
            proof["recomputed"] != json!([]),
            recomputed,
            "{name} {options}"
        );
    }
}

#[test]
fn hard_roots_have_certificates() {
    let scratch = Scratch::new();
    let (above, below) = (format!("1.{:0>30}", 1), format!("0.{:9>30}", 9));
    for (equations, rows, options) in [
        (&["x^2-2*x+1-1e-60"][..], &[&*above, &*below][..], ""),
        (&["x^2+1e-60"], &["0 1e-30", "0 -1e-30"], ""),
        (&["x-1-1e-40*im"], &["1"], ""),
        (&["im*x^2-2*im"], &["1.41421356", "NaN NaN", "100"], ""),
        (&["x^2-1e400"], &["1e200", "-1e200"], ""),
        (&["x^2-1e-400"], &["1e-200", "-1e-200"], ""),
        (
            &["x-pi-exp(1)-log(2)-sin(1)-cos(1)-3^(1/2)"],
            &["9.666846"],
            "",
        ),
        (&["x-1"], &["1"], "--tolerance 1e-40"),
        (&["(x-1)*(x-1.0003)"], &["1", "1.0005", "0.9998"], ""),
        (&["x-1", "x-1-1e-100"], &["1"], ""),
        (
            &["x^2-im", "x^3-im*x"],
            &["0.707107 0.707107", "-0.707107 -0.707107"],
            "",
        ),
    ] {
        scratch.system("f", "x", equations).points("p", rows);
        round_trip(&scratch, &format!("{GIVEN} {options}"));
    }
    scratch.write("f", "variables: x, y\nprojective: x, y\nx^2 - 2*y^2\n");
    let proof = round_trip(
        scratch.points("p", &["4.242641,3", "0 -1.414214,0 1"]),
        GIVEN,
    );
    assert_eq!(counts(&proof, ["distinct", "real"]), [2, 2]);
}

#[test]
fn nothing_proved_leaves_no_certificate() {
    let scratch = Scratch::with("paper/quartics");
    round_trip(&scratch, &format!("{ON_G} --excess 12"));
    let refuted = scratch.run(&format!("certify {ON_G} --excess 11 --certificate c.json"));
    assert!(refuted.status == 1 && refuted.stderr.contains("earlier one was removed"));
    assert!(!scratch.path("c.json").exists());
    scratch
        .write("notes", "mine")
        .run(&format!("certify {ON_G} --excess 11 --certificate notes"));
    assert_eq!(scratch.read("notes"), "mine");
    scratch.refuses(
        &format!("certify {ON_G} --excess 12 --certificate f.txt"),
        "never overwritten",
    );
    scratch.refuses("certify --certificate c --output c", "the same file");
    let pending = round_trip(&scratch, &format!("{ON_G} --excess 13"));
    assert_eq!(counts(&pending, COUNTS), [0, 12, 4, 0, 0]);
}

#[test]
fn forged_roots_and_rows_are_refused() {
    let forger = Forger::of(EXCESS);
    forger.ends(
        &[],
        0,
        "recomputed with the prover's algebra: g has at most 1",
    );
    forger.fails("/system/2", json!("y - 1 - 1e-90"), "two sides differ");
    forger.fails("square/system/2", json!("y - 1.001"), "exactly one root");
    forger.fails(
        "square/system/0",
        json!("variables: y, x"),
        "not those of f",
    );
    forger.fails("/tolerance", json!("1e-12"), "not within the tolerance");
    forger.fails("/points/0/0/0", json!("1.5"), "not within the tolerance");
    forger.fails("/points/7/0/0", json!("3"), "not ruled out");
    forger.fails(
        "roots/0/enclosure/centre/0/0",
        json!("1.4142135"),
        "exactly one root",
    );
    forger.fails("roots/0/enclosure/radius", json!("3"), "exactly one root");
    forger.fails(
        "roots/0/enclosure/radius",
        json!("1e-60"),
        "exactly one root",
    );
    forger.fails("roots/0/rows/1", json!(2), "two verdicts");
    forger.fails(
        "roots/5/claim/fails-equation",
        json!(2),
        "not shown to be nonzero",
    );
    forger.fails("junk/0/equation", json!(2), "not ruled out");
    let twice = [
        ("roots/2/enclosure", forger.get("roots/0/enclosure")),
        ("/points/2", forger.get("/points/0")),
    ];
    forger.ends(&twice, 1, "roots 1 and 3 are not shown to be distinct");
    for count in [
        "certified",
        "rejected",
        "pending",
        "distinct",
        "real",
        "not_real",
        "positive",
    ] {
        forger.fails(&format!("counts/{count}"), json!(4), "the counts");
    }
    for (first, second, words) in [
        (1, 3, "imaginary part"),
        (3, 1, "imaginary part"),
        (0, 1, "positive"),
    ] {
        let [a, b] = [first, second].map(|root| format!("roots/{root}/claim"));
        forger.ends(&[(&a, forger.get(&b)), (&b, forger.get(&a))], 1, words);
    }
    let real = [
        ("roots/3/claim/solution/nature", json!("real")),
        ("counts/real", json!(4)),
        ("counts/not_real", json!(1)),
    ];
    forger.ends(&real, 1, "not shown to be real");
    let swapped = [
        ("roots/1/claim", json!({"fails-equation": 1})),
        ("roots/5/claim", forger.get("roots/1/claim")),
    ];
    forger.ends(&swapped, 1, "not shown to be nonzero");
}

#[test]
fn a_real_centre_does_not_make_a_complex_system_real() {
    let scratch = Scratch::new();
    round_trip(
        scratch.system("f", "x", &["x - 1"]).points("p", &["1"]),
        GIVEN,
    );
    let file = serde_json::from_str(&scratch.read("c.json")).unwrap();
    let forger = Forger(scratch, file);
    forger.fails(
        "/system/1",
        json!("x - 1 - 1e-90*im"),
        "not shown to be real",
    );
    forger.fails(
        "/system/1",
        json!("x - 1 + 1e-90*x^2"),
        "1 is not the Bézout bound",
    );
    forger.fails(
        "/system",
        json!(["variables: x", "x - 1", "x - 2"]),
        "not square",
    );
}

#[test]
fn forged_arguments_and_counts_are_refused() {
    let excess = Forger::of(EXCESS);
    let mut roots = excess.get("roots");
    roots.as_array_mut().unwrap().pop();
    let fewer = [
        ("roots", roots),
        ("counts/rejected", json!(1)),
        ("counts/pending", json!(1)),
    ];
    let with = |more: &[(&'static str, Value)]| [&fewer[..], more].concat();
    excess.ends(&fewer, 1, "0 distinct roots are rejected, not 1");
    excess.ends(
        &with(&[("argument/excess/count", json!(0))]),
        1,
        "excess roots is 1, not 0",
    );
    excess.fails("argument", Value::Null, "there is none");
    excess.fails("argument/excess/source", json!("khovanskii"), "linear span");
    excess.fails("complete/count", json!(9), "not 9");
    Forger::of(TWO_SQUARES).ends(&fewer, 1, "not 6 and 5");
    for source in [
        json!("bezout"),
        json!("groebner"),
        json!({"multihomogeneous": [[1], [2]]}),
    ] {
        let claim = json!({"of": "g", "count": 5, "source": source});
        Forger::of(EXCLUSION).ends(&with(&[("complete", claim)]), 1, "completeness: 5 is not");
    }
}

#[test]
fn no_assumption_can_be_hidden() {
    let (excess, two_squares) = (Forger::of(EXCESS), Forger::of(TWO_SQUARES));
    for pointer in [
        "argument/excess/source",
        "square/subsystem",
        "complete/source",
    ] {
        excess.fails(pointer, json!("assumed"), "misstated");
    }
    excess.fails(
        "argument/excess/source",
        json!({"khovanskii-with-map-degree": 1}),
        "the map to projective space",
    );
    Forger::of(LIAISON).fails("argument/guards/hypothesis", json!("assumed"), "misstated");
    two_squares.fails("assumptions", json!([]), "g has at most 6 roots");
    two_squares.fails("assumptions/0/words", json!("nothing"), "misstated");
    two_squares.fails(
        "assumptions/0/that",
        json!({"roots-at-most": 60}),
        "misstated",
    );
}

#[test]
fn the_output_hides_nothing_that_weakens_a_claim() {
    let forger = Forger::of(EXCESS);
    let wide = [
        ("/tolerance", json!("1e9")),
        ("/points/0/0/0", json!("777")),
        ("junk", json!([])),
        ("counts/rejected", json!(1)),
        ("counts/pending", json!(1)),
    ];
    forger.ends(&wide, 0, "within 1e9 * max(1, |z|)");
    assert_eq!(
        forger.0.run("verify --json forged.json").json()["tolerance"],
        "1e9"
    );
    let mut silent = vec![
        ("roots/0/claim/solution/nature", json!("real")),
        ("counts/positive", json!(1)),
    ];
    forger.ends(&silent, 0, "3 real (at least 1 positive)");
    silent[0].1 = Value::Null;
    silent.push(("counts/real", json!(2)));
    forger.ends(&silent, 0, "2 not real, 1 that may be either");
}

#[test]
fn each_line_of_a_system_is_one_whole_item() {
    let forger = Forger::of(EXCLUSION);
    let with = |more: &[&str]| {
        let mut system = forger.get("/system");
        system
            .as_array_mut()
            .unwrap()
            .extend(more.iter().map(|line| json!(line)));
        [("/system", system)]
    };
    // Line by line the first two have no solution, but the parser would read 0 for each.
    for (more, words) in [
        (&["1 -", "1"][..], "line 5 is not whole"),
        (&["0*(1", "+ 1)"], "line 5 is not whole"),
        (&[" "], "line 5 is not whole"),
        (&["0 # 1"], "line 5 holds a comment"),
        (&["VARIABLES : z"], "line 5 is a declaration"),
        (&["projective: x"], "line 5 is a declaration"),
    ] {
        forger.ends(&with(more), 2, words);
    }
    let twice = ("/system/0", json!("variables: x, y, \"x\""));
    forger.ends(&[twice], 2, "declared twice");
    let scratch = Scratch::new();
    scratch.write("f", "variables: \"a:(#-\"\n2 - \"a:(#-\"\n");
    round_trip(scratch.points("p", &["2"]), GIVEN);
}

#[test]
fn forged_hypotheses_are_refused() {
    let forger = Forger::of(EXCLUSION);
    let identity = |key: &str| format!("argument/guards/hypothesis/identities/0/{key}");
    forger.fails(&identity("scale/0"), json!("77"), "two sides differ");
    forger.fails(&identity("power"), json!(2), "two sides differ");
    forger.fails(&identity("target"), json!(2), "two sides differ");
    forger.fails(&identity("guards"), json!([]), "two sides differ");
    forger.fails(
        &identity("cofactors/0/generator"),
        json!(2),
        "two sides differ",
    );
    forger.fails(
        &identity("cofactors/0/terms/0/1"),
        json!([[1, 4_000_000_000u32]]),
        "two sides differ",
    );
    forger.ends(
        &[
            (&identity("scale/0"), json!("0")),
            (&identity("cofactors"), json!([])),
        ],
        1,
        "is 0",
    );
    forger.fails(
        "argument/guards/hypothesis/identities",
        json!([]),
        "no identity settles",
    );
    forger.fails(
        "square/subsystem/identities",
        json!([]),
        "no identity settles",
    );
    forger.fails("argument/guards/system/1", json!("x - 3"), "no guard");
    let wider = [
        (
            "argument/guards/system",
            json!(["variables: x, y", "x - 5", "1"]),
        ),
        ("argument/guards/blocks", json!([2])),
    ];
    forger.ends(&wider, 1, "no identity settles");
    let recomputed = ("argument/guards/hypothesis", json!("groebner"));
    forger.ends(std::slice::from_ref(&recomputed), 0, "recomputed");
    forger.ends(
        &[recomputed, ("argument/guards/system/1", json!("x - 6"))],
        1,
        "g has a root",
    );
    forger.ends(
        &[
            ("square/subsystem", json!("groebner")),
            (
                "/system",
                json!(["variables: x, y", "(x^2-2)*(x^2+1)*(x-3)*(x-7)", "y-1"]),
            ),
        ],
        1,
        "nonzero at a solution",
    );
}

#[test]
fn forged_exact_solutions_are_refused() {
    let forger = Forger::of(EXACT);
    let exact = |root: usize| format!("roots/{root}/claim/solution/exact");
    forger.fails(&exact(0), Value::Null, "gives each solution exactly");
    forger.fails(&exact(0), forger.get(&exact(1)), "lie in the enclosure");
    forger.fails(&exact(0), forger.get(&exact(2)), "lie in the enclosure");
    forger.fails(
        &format!("{}/rational/0/1", exact(2)),
        json!("1e-90"),
        "does not solve f",
    );
    forger.fails(
        &format!("{}/algebraic/parameter/centre/0/0", exact(0)),
        json!("0.5"),
        "one root of q",
    );
    forger.fails(
        "argument/exact/families/0/q/0/0",
        json!("-12345"),
        "one root of q",
    );
    forger.fails(
        "argument/exact/families/0/v/0/0/0",
        json!("12345"),
        "lie in the enclosure",
    );
    forger.fails("argument/exact/families/0/w", json!([]), "w is not shown");
    // This is 0 at the rational solutions, and far too small for the enclosures to see at the others.
    let mut system = forger.get("/system");
    system
        .as_array_mut()
        .unwrap()
        .push(json!("(x^2 - 2 + 1e-90)*(x^2 + 1)*(x - 3)"));
    forger.fails("/system", system, "do not solve equation 4");
}

#[test]
fn hostile_files_are_refused_quickly() {
    let forger = Forger::of(EXCLUSION);
    for (pointer, value, status, words) in [
        ("/version", json!(3), 2, "only versions 1 to 2"),
        ("/format", json!("other"), 2, "not a certificate"),
        ("/proofs", json!([]), 1, "from 1 to"),
        ("/points", json!([]), 1, "no row"),
        ("/points/0", json!([]), 1, "wrong length"),
        ("/tolerance", json!("-1"), 1, "not positive"),
        ("/system", json!([]), 2, "first line"),
        ("/system/0", json!("x - 7"), 2, "first line"),
        ("/system/1", json!("x # \n y"), 2, "control character"),
        ("/system/1", json!("x^99999999999"), 2, "the system f"),
        (
            "/system/1",
            json!("x - exp(exp(exp(9)))"),
            1,
            "beyond the range",
        ),
        (
            "/system/1",
            json!("x - ((pi^999999)^999999)^999999"),
            1,
            "beyond the range",
        ),
        ("counts", json!({"extra": 1}), 2, "unknown field"),
        ("roots/0/rows/0", json!(0), 1, "no row 0"),
        ("roots/0/enclosure/centre", json!([]), 1, "wrong length"),
        (
            "roots/0/enclosure/centre/0/0",
            json!("1e999999999"),
            2,
            "within the limits",
        ),
        (
            "roots/0/enclosure/centre/0/0",
            json!("1e9999999"),
            1,
            "root 1",
        ),
        (
            "roots/0/enclosure/radius",
            json!("-1e-16"),
            1,
            "not positive",
        ),
        ("roots/0/enclosure/bits", json!(0), 1, "bits must be"),
        ("roots/0/enclosure/bits", json!(1 << 23), 1, "budget"),
        ("roots/5/claim/fails-equation", json!(0), 1, "no equation 0"),
        (
            "argument/guards/blocks",
            json!([u64::MAX, 2]),
            1,
            "do not fit",
        ),
        (
            "square/subsystem/identities/0/guards",
            json!([1]),
            1,
            "no guard 1",
        ),
        (
            "square/subsystem/identities/0/power",
            json!(u32::MAX),
            1,
            "budget",
        ),
    ] {
        forger.ends(&[(pointer, value)], status, words);
    }
    let (scratch, text) = (&forger.0, forger.1.to_string());
    scratch
        .write(
            "c",
            text.replacen("\"radius\":", "\"radius\":\"9\",\"radius\":", 1),
        )
        .refuses("verify c", "duplicate");
    scratch
        .write("c", &text[..text.len() / 2])
        .refuses("verify c", "not a whole certificate");
    scratch
        .write("c", "[".repeat(100_000))
        .refuses("verify c", "not a whole certificate");
    scratch.refuses("verify missing", "cannot read");
}

#[test]
fn the_library_verifies_and_can_be_cancelled() {
    let (sample, cancel) = (
        fixture("certificates/version-1.json"),
        polycert::Cancel::default(),
    );
    let runner = polycert::Runner::new().with_cancel(cancel.clone());
    let verification = runner.verify(&sample, None).unwrap();
    assert!(verification.is_valid() && verification.algorithms[EXACT].distinct == 5);
    assert!(!runner.verify(&sample, Some(0)).unwrap().is_valid());
    cancel.cancel();
    assert!(
        runner
            .verify(&sample, None)
            .unwrap_err()
            .to_string()
            .contains("cancelled")
    );
}

#[test]
fn a_certificate_of_version_2_is_still_valid() {
    let verification =
        polycert::Runner::new().verify(&fixture("certificates/version-2.json"), None);
    assert_eq!(
        verification.unwrap().answer.unwrap().statement,
        "Exactly 5 solutions where x != 3 and y != 7, all nonsingular: 3 real, none positive."
    );
}

#[test]
fn an_answer_that_turns_on_far_digits_has_its_certificate() {
    const POSITIVE: &str = "1 real, 1 positive";
    for (equations, points, condition, words) in [
        (
            &["x - 1"][..],
            &[][..],
            "0<x<0.99999999999999999999",
            "No solution",
        ),
        (&["x - 1"], &[], "1+1/10^60<x<2", "No solution"),
        (&["x - 1/10^5000"], &["0"], "real", POSITIVE),
        (&["x + 1/2^20000"], &["0"], "x<0", "Exactly 1"),
        (
            &["x^2 - 2"],
            &["1.41421356"],
            "0<x<sqrt(2)+1/10^900",
            POSITIVE,
        ),
        (
            &["x^2 + x*y + 1", "x*y - 1/10^40"],
            &["0 1,0"],
            "nonzero",
            "Exactly 2",
        ),
        (&["x*y", "x*(y - 1)"], &[], "y!=2", "Infinitely many"),
    ] {
        let scratch = given(["x", "x, y"][equations.len() - 1], equations, points);
        let made = scratch.run(&format!(
            "certify --json --certificate c {GIVEN} --where={condition}"
        ));
        let checked = scratch.run("verify --json c");
        assert_eq!(
            (made.status, checked.status),
            (0, 0),
            "{equations:?}: {made:?}"
        );
        let statement = &checked.json()["answer"]["statement"];
        assert_eq!(&made.json()["jobs"][0]["answer"]["statement"], statement);
        assert!(statement.to_string().contains(words), "{statement}");
    }
}

#[test]
fn a_certificate_that_cannot_be_written_does_not_hide_the_report() {
    let scratch = given("x", &["x - exp(-700000)"], &["0"]);
    let arguments = format!("certify {GIVEN} --budget 1 --certificate c");
    let text = scratch.run(&arguments);
    assert!(
        text.status == 2 && text.stdout.contains("Exactly 1 solution"),
        "{text:?}"
    );
    assert!(text.stderr.contains("no certificate was written") && !scratch.path("c").exists());
    let job = &scratch.run(&format!("{arguments} --json")).json()["jobs"][0];
    assert!(
        job["success"] == false && job["answer"]["positive"] == 1,
        "{job}"
    );
    assert!(
        job["warnings"]
            .to_string()
            .contains("no certificate was written")
    );
}

#[test]
fn verify_speaks_only_of_what_the_certificate_has() {
    let text = |equations: &[&str], points: &[&str]| {
        let scratch = given("x, y", equations, points);
        round_trip(&scratch, GIVEN);
        scratch.run("verify c.json").stdout
    };
    let uncertain = text(&["x - (2 +/- 0.1)", "y"], &["2,0"]);
    assert!(uncertain.contains("at the midpoints") && !uncertain.contains("square system"));
    assert!(uncertain.contains("nothing is assumed or recomputed"));
    let combined = text(&["x - 1", "y*(y - 1)", "y*(y - 2)"], &["1,0"]);
    assert!(combined.contains("square system g") && !combined.contains("midpoints"));
    let short = text(&["x^2 - 1", "y - x"], &["1,1"]);
    assert!(
        short.contains("recomputed with") && !short.contains("or recomputed"),
        "{short}"
    );
}
