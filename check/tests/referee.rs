//! The command `polycert-check`, and the list of what it trusts.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

fn repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)
}

/// The exit status, and all that is printed.
fn run(arguments: &str, input: &str) -> (i32, String) {
    let mut child = Command::new(env!("CARGO_BIN_EXE_polycert-check"))
        .args(arguments.split_whitespace())
        .current_dir(repository("fixtures/certificates"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

#[test]
fn the_command_says_yes_no_or_why_it_cannot_tell() {
    let read = |name| fs::read_to_string(repository("fixtures/certificates").join(name)).unwrap();
    let (sample, f) = (read("version-1.json"), read("f.txt"));
    let forged = sample.replacen("\"distinct\": 5", "\"distinct\": 6", 1);
    let (own, windows) = (
        "version-1.json --system -",
        format!("\u{feff}{}", f.replace('\n', "\r\n")),
    );
    for (arguments, input, status, words) in [
        (
            "version-1.json",
            "",
            0,
            "valid, given the assumptions below",
        ),
        ("version-2.json --json --budget=5", "", 0, "\"valid\":true"),
        ("- --system f.txt", &sample, 0, "the one in --system"),
        (own, &windows, 0, "the one in --system"),
        (
            "version-1.json --system=g.txt",
            "",
            1,
            "not shown to be about --system",
        ),
        ("-", &forged, 1, "NOT VERIFIED"),
        ("f.txt", "", 2, "f.txt: this is not a whole certificate"),
        ("absent", "", 2, "cannot read it"),
        (own, "variables: x, y\nx + *", 2, "stdin:2:5"),
        (
            own,
            "variables: x\nparameters: a\nx - a",
            2,
            "have no values",
        ),
        ("", "", 2, "no certificate is named"),
        (
            "version-1.json version-2.json",
            "",
            2,
            "unexpected argument",
        ),
        ("version-1.json --budget", "", 2, "needs a value"),
        ("version-1.json --budget -1", "", 2, "whole number"),
        ("--help", "", 0, "Exit status"),
    ] {
        let outcome = run(arguments, input);
        assert!(
            outcome.0 == status && outcome.1.contains(words),
            "{arguments}: {outcome:?}"
        );
    }
}

/// The lines of a file or a folder, without its tests.
fn lines(path: &Path) -> usize {
    match path.read_dir() {
        _ if path.file_stem().unwrap() == "tests" => 0,
        Ok(entries) => entries.map(|entry| lines(&entry.unwrap().path())).sum(),
        Err(_) => fs::read_to_string(path).unwrap().lines().count(),
    }
}

#[test]
fn the_docs_count_the_trusted_lines_to_within_a_tenth() {
    let page = fs::read_to_string(repository("docs/certificates.md")).unwrap();
    let table = page.split("| Trusted for | Code | Lines |").nth(1).unwrap();
    let (mut of_checker, mut wrong) = (0, Vec::new());
    for row in table.lines().skip(2).take_while(|row| !row.is_empty()) {
        let cells = Vec::from_iter(row.split('|'));
        let (mut folder, mut count) = (PathBuf::new(), 0);
        for name in cells[2].split('`').skip(1).step_by(2) {
            // A bare name is beside the path before it.
            let path = if name.contains('/') {
                repository(name)
            } else {
                folder.join(name)
            };
            (folder, count) = (path.parent().unwrap().into(), count + lines(&path));
        }
        of_checker += if cells[2].contains("check/") {
            count
        } else {
            0
        };
        let stated: usize = cells[3].trim().replace(',', "").parse().unwrap();
        if stated.abs_diff(count) * 10 > count {
            wrong.push(format!("{} has {count}", cells[2]));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert_eq!(
        of_checker,
        lines(&repository("check/src")),
        "a file is not listed"
    );
}
