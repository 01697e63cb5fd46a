//! One system and its four roots, in every format.

use crate::harness::{Scratch, counts};

#[test]
fn every_format_gives_the_same_verdicts() {
    let scratch = Scratch::with("formats");
    for arguments in [
        "--system plain.txt --points points.csv",
        "--system bertini-input.txt --points list.txt",
        "--system alphacertified.txt --points list.txt",
        "--system julia-shown.txt --points julia-points.txt",
        "--system julia-source.jl --points julia-points.json",
        "--system macaulay2-system.txt --points macaulay2-grid.txt",
        "--system plain.txt --points phcpack.txt",
        "macaulay2-points.txt",
        "macaulay2-transcript.txt",
        "phcpack.txt",
        "polycert-input-1.json",
        "bertini2",
    ] {
        let (status, report) = scratch.certify(arguments);
        let found = (status, counts(&report, ["distinct", "real"]));
        assert_eq!(found, (0, [4, 2]), "{arguments}");
    }
}

#[test]
fn inspect_shows_what_was_understood() {
    let scratch = Scratch::with("formats");
    let text = scratch.run("inspect phcpack.txt").stdout;
    for line in [
        "Format      phcpack",
        "Variables   2: y, x",
        "y^2 + x^2 - 4",
        "Points      4, of dimension 2, with up to 15 digits",
    ] {
        assert!(text.contains(line), "{text}");
    }
    let json = scratch.run("inspect --json julia-source.jl").json();
    let system = &json["contents"][0]["system"];
    assert_eq!(system["variables"], serde_json::json!(["x", "y"]));
    assert_eq!(system["equations"], 2);
    scratch.write("bad.txt", "variables: x\nx +* 1\n");
    scratch.refuses("inspect bad.txt", "bad.txt:2:4: expected a number");
}
