//! `--budget` bounds all work. These would run for minutes if it did not; the benchmark has the times.

use crate::harness::{counts, given};

#[test]
fn tests_in_multiprecision_end_with_the_budget() {
    let rows = Vec::from_iter((0..40).map(|k| format!("0.693147{k:03}")));
    let rows = Vec::from_iter(rows.iter().map(String::as_str));
    let scratch = given("x", &["(exp(x) - 2)^2"], &rows);
    let outcome = scratch.run("certify --system f --points p --budget 0 --json");
    let report = &outcome.json()["jobs"][0]["algorithms"][0];
    assert_eq!(
        counts(report, ["certified", "rejected", "pending"]),
        [0, 0, 40]
    );
    let last = &report["points"][39];
    assert!(
        last["reason"].as_str().unwrap().contains("budget ran out"),
        "{last}"
    );
    assert!(last["bits"].as_u64().unwrap() <= 256);
}

#[test]
fn an_ordinary_test_of_each_row_is_free() {
    let close = ["0.99999999999999999999", "1.00000000000000000001"];
    let scratch = given("x", &["x^2 - 2*x + 1 - 1e-40"], &close);
    let (_, report) = scratch.certify("--system f --points p --budget 0 --algorithm krawczyk");
    assert_eq!(counts(&report, ["certified", "distinct"]), [2, 2]);
}
