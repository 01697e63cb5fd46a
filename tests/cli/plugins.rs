//! Adapters that are external programs, and `adapters`.

use crate::harness::{Scratch, counts};
use crate::live::{FOUR, Live, TWOS, await_death};
use rustix::process::Signal;

/// Prints x² = N and the root R, from a file that holds `N R`.
const READER: &str = r#"read n root < "$1"
printf '{"format": "polycert-input", "version": 1, "variables": ["x"], "equations": ["x^2 - %s"], "points": [[%s]]}' $n $root
"#;
/// Hangs, in a child of its own.
const HANG: &str = "sleep 600 & echo $! > .pid; wait\n";

fn with_plugin(script: &str, keys: &str) -> Scratch {
    let scratch = Scratch::new();
    let config =
        format!("plugins:\n  roots: {{pattern: '*.root', command: [sh, read.sh], {keys}}}\n");
    scratch
        .write("config.yaml", config)
        .write("read.sh", script)
        .write("a.root", "4 2\n");
    scratch
}

#[test]
fn a_plugin_reads_its_files_and_is_listed() {
    let scratch = with_plugin(READER, "description: square roots");
    scratch
        .write("sub/-$(touch${IFS}x);'.root", "9 3\n")
        .write("far/other", "9 3\n");
    for arguments in [
        "a.root",
        ".",
        "sub",
        "--system far/other --points far/other --format roots",
    ] {
        let (status, report) = scratch.certify(arguments);
        assert_eq!(
            (status, counts(&report, ["certified"])),
            (0, [1]),
            "{arguments}"
        );
    }
    assert!(!scratch.has("x"));
    let listed = scratch.run("adapters").stdout;
    assert!(
        listed.starts_with("roots")
            && listed.contains("*.root: square roots")
            && listed.contains("bertini")
    );
    assert!(
        !scratch
            .run("adapters --no-config")
            .stdout
            .contains("*.root")
    );
}

#[test]
fn a_failure_is_named() {
    for (script, cause) in [
        (
            "echo 'no \x1b[2Jlicence' >&2; exit 3",
            "the plugin roots failed (exit status: 3): no \\u{1b}[2Jlicence",
        ),
        (&format!("{READER}exit 1"), "failed"),
        (
            "echo '{\"format\": \"polycert-input\", \"version\": 9}'",
            "\"version\" must be 1",
        ),
        ("echo 4", "did not print valid polycert-json"),
        ("yes", "limit of 1 MiB"),
    ] {
        with_plugin(script, "max-output: 1").refuses("certify a.root", cause);
    }
    let scratch = with_plugin("", "");
    scratch.write(
        "config.yaml",
        "plugins: {roots: {pattern: '*.root', command: ./absent}}",
    );
    scratch.refuses("certify a.root", "cannot start");
}

#[test]
fn a_hung_plugin_is_killed_with_its_children() {
    with_plugin("sleep 600", "timeout: 0.1").refuses("certify a.root", "time limit of 0.1 s");
    for command in ["certify a.root", "watch"] {
        let scratch = with_plugin(HANG, "timeout: 600");
        let mut live = Live::start(scratch.command(command));
        let pid = scratch.await_pid(".pid");
        assert_eq!(live.stop(Signal::TERM).success(), command == "watch");
        await_death(&pid);
    }
}

#[test]
fn a_failing_plugin_stops_only_its_own_job_until_it_is_mended() {
    let scratch = with_plugin("exit 3", "");
    scratch.pair("good", FOUR, TWOS);
    let live = Live::watch(&scratch, "");
    live.await_log("a.root: error: a.root: the plugin roots failed", 1);
    assert_eq!(live.verdict(1), [2, 0]);
    assert!(
        scratch
            .read("polycert-reports/a.root.error")
            .contains("exit status: 3")
    );
    scratch.write("read.sh", READER);
    assert_eq!(live.verdict(2), [1, 0]);
    assert!(!scratch.has("polycert-reports/a.root.error"));
}

#[test]
fn new_content_cancels_outdated_work_which_holds_up_no_other_job() {
    let scratch = with_plugin(
        &format!("grep -q 4 \"$1\" && {{ {HANG} }}\n{READER}"),
        "timeout: 600",
    );
    let live = Live::watch(&scratch, "");
    let pid = scratch.await_pid(".pid");
    scratch.pair("good", FOUR, TWOS);
    assert_eq!(live.verdict(1), [2, 0]);
    scratch.write("a.root", "9 3\n");
    assert_eq!(live.verdict(2), [1, 0]);
    await_death(&pid);
}

#[test]
fn a_file_that_changes_while_it_is_read_gets_no_verdict() {
    // With polling no event cancels the job, so only the check after reading can catch this.
    let script = format!("{READER}[ $n = 4 ] && echo 9 5 > \"$1\"; exit 0");
    let scratch = with_plugin(&script, "");
    assert_eq!(Live::watch(&scratch, "--poll=0.3").verdict(1), [0, 1]);
}

#[test]
fn commands_never_come_from_a_watched_folder() {
    let scratch = Scratch::new();
    let live = Live::watch(&scratch, "");
    let hostile =
        "plugins: {p: {pattern: '*.txt', command: [touch, ran]}}\nwatch: {after: [touch, ran]}\n";
    scratch
        .write("config.yaml", hostile)
        .write("sub/config.yaml", hostile)
        .pair("sub", FOUR, TWOS);
    assert_eq!(live.verdict(1), [2, 0]);
    std::fs::remove_file(scratch.path("config.yaml")).unwrap();
    assert_eq!(scratch.run("certify sub").status, 0);
    assert!(!scratch.has("ran") && !scratch.has("sub/ran"));
}
