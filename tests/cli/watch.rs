//! The daemon, driven by replayed writes.

use crate::harness::{Scratch, copy_folder, fixture};
use crate::live::{FOUR, Live, NINE, THREES, TWOS, until};
use rustix::process::Signal;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::FileExt;

const MODES: [&str; 2] = ["", "--poll=0.05"];
const REPORT: &str = "polycert-reports/a+points.txt.json";

fn with_job() -> Scratch {
    let scratch = Scratch::new();
    scratch.pair("a", FOUR, TWOS);
    scratch
}

/// Returns once the daemon has dealt with everything so far: it has noticed a new, broken job.
fn barrier(scratch: &Scratch, live: &Live) {
    let name = format!(
        "barrier{}",
        live.stderr().matches(": error: barrier").count()
    );
    scratch.pair(&name, "variables: x\n)\n", TWOS);
    live.await_log(&format!(": error: {name}/"), 1);
}

/// Writes a finished run's files into `run` as Bertini does, and calls `pause` at each stage.
fn replay_bertini(scratch: &Scratch, source: &str, pause: impl Fn()) {
    let text = |name: &str| fs::read(fixture(source).join(name)).unwrap();
    let create = |name: &str| File::create(scratch.path("run").join(name)).unwrap();
    let lists = [
        "finite_solutions",
        "nonsingular_solutions",
        "singular_solutions",
    ];
    scratch.write("run/input", text("input"));
    pause();
    for name in lists.iter().chain(&["main_data", "raw_data"]) {
        let _ = fs::remove_file(scratch.path("run").join(name));
    }
    let mut raw_data = create("raw_data");
    raw_data.write_all(b"3\n0\n0\n52\n1.25e-01 3.").unwrap();
    pause();
    drop(raw_data);
    let mut main_data = create("main_data");
    for name in lists {
        // The count is written last, over spaces.
        let (mut file, bytes) = (create(name), text(name));
        file.write_all(&[&[b' '; 49], &bytes[49..]].concat())
            .unwrap();
        pause();
        file.write_all_at(&bytes[..49], 0).unwrap();
    }
    for piece in text("main_data").chunks(4096) {
        pause();
        main_data.write_all(piece).unwrap();
    }
}

#[test]
fn bertinis_writes_give_one_verdict_a_run() {
    for mode in MODES {
        let scratch = Scratch::new();
        let live = Live::watch(&scratch, mode);
        for (done, (source, roots)) in [("paper/quartics/g", 16), ("paper/deflated/g", 4)]
            .into_iter()
            .enumerate()
        {
            replay_bertini(&scratch, source, || {
                barrier(&scratch, &live);
                assert_eq!(live.reports().len(), done, "{}", live.stderr());
                if scratch.has("run/raw_data") && !scratch.has("run/main_data") {
                    until(
                        || !scratch.has("polycert-reports/run.json"),
                        || live.stderr(),
                    );
                }
            });
            assert_eq!(live.verdict(done + 1), [roots, 0]);
        }
        assert!(!live.stderr().contains("run: error"), "{}", live.stderr());
    }
}

#[test]
fn a_solver_killed_in_mid_write_leaves_no_current_report() {
    for mode in MODES {
        let scratch = with_job();
        let live = Live::watch(&scratch, mode);
        assert_eq!(live.verdict(1), [2, 0]);
        let whole = scratch.read(REPORT);
        let mut solver = std::process::Command::new("sh");
        solver.args([
            "-c",
            "exec > a/points.txt; printf '2\\n\\n2 0\\n'; kill -9 $$",
        ]);
        solver.current_dir(scratch.path(".")).status().unwrap();
        live.await_log("a/points.txt: waiting: ", 1);
        assert_eq!(
            (
                scratch.has(REPORT),
                scratch.read(&format!("{REPORT}.outdated"))
            ),
            (false, whole.clone())
        );
        scratch.write("a/points.txt", TWOS);
        live.await_log("unchanged", 1);
        assert_eq!((scratch.read(REPORT), live.reports().len()), (whole, 1));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_parses_but_is_still_open_is_not_read() {
    let scratch = with_job();
    let live = Live::watch(&scratch, "");
    live.verdict(1);
    let mut file = File::create(scratch.path("a/system.txt")).unwrap();
    file.write_all(b"variables: x\nx^2 - 40").unwrap();
    live.await_log("still open for writing", 1);
    file.write_all(b"/10\n").unwrap();
    drop(file);
    assert_eq!(live.verdict(2), [2, 0]);
}

#[test]
fn every_kind_of_change_is_seen() {
    for mode in MODES {
        let scratch = with_job();
        let live = Live::watch(&scratch, mode);
        assert_eq!(live.verdict(1), [2, 0]);

        // In place, with the same size and time.
        let file = File::options()
            .write(true)
            .open(scratch.path("a/system.txt"))
            .unwrap();
        let time = file.metadata().unwrap().modified().unwrap();
        file.write_all_at(NINE.as_bytes(), 0).unwrap();
        file.set_modified(time).unwrap();
        drop(file);
        assert_eq!(live.verdict(2), [0, 2]);

        scratch.write("a/.tmp", THREES);
        fs::rename(scratch.path("a/.tmp"), scratch.path("a/points.txt")).unwrap();
        assert_eq!(live.verdict(3), [2, 0]);

        scratch.write("a/system.txt", "variables: x\nx^2 ) 9\n");
        live.await_log("error: a/system.txt:2:", 1);
        assert!(!scratch.has(REPORT) && scratch.has("polycert-reports/a+points.txt.error"));

        scratch
            .write("a/parameters.txt", "1\n\n9 0\n")
            .write("a/system.txt", "variables: x\nparameters: c\nx^2 - c\n");
        assert_eq!(live.verdict(4), [2, 0]);
        scratch.write("a/parameters.txt", "1\n\n4 0\n");
        assert_eq!(live.verdict(5), [0, 2]);
    }
}

#[test]
fn folders_may_be_deleted_recreated_and_renamed() {
    for mode in MODES {
        let scratch = Scratch::new();
        scratch.pair("top/runs/a", FOUR, TWOS);
        let live = Live::watch(&scratch, &format!("top/runs {mode}"));
        live.verdict(1);
        fs::remove_dir_all(scratch.path("top")).unwrap();
        live.await_log("no longer there", 1);
        assert!(!scratch.has("polycert-reports/top+runs+a+points.txt.json"));
        scratch.pair("top/runs/a", NINE, TWOS);
        assert_eq!(live.verdict(2), [0, 2]);
        scratch.pair("next/a", NINE, THREES);
        fs::rename(scratch.path("top/runs"), scratch.path("old")).unwrap();
        fs::rename(scratch.path("next"), scratch.path("top/runs")).unwrap();
        assert_eq!(live.verdict(3), [2, 0]);
        scratch.write("top/runs/a/points.txt", TWOS);
        assert_eq!(live.verdict(4), [0, 2]);
    }
}

#[test]
fn only_the_named_folders_and_files_are_watched() {
    let scratch = with_job();
    scratch
        .pair("b", FOUR, TWOS)
        .pair("c", FOUR, TWOS)
        .pair("d", FOUR, TWOS);
    let live = Live::watch(&scratch, "a b/points.txt --require 2 c");
    live.verdict(3);
    assert!(live.stderr().contains("3 jobs so far") && !live.stderr().contains("d/"));
}

#[test]
fn a_linked_file_is_followed() {
    let scratch = Scratch::new();
    scratch
        .write("a/points.txt", TWOS)
        .write("elsewhere/f", FOUR);
    std::os::unix::fs::symlink("../elsewhere/f", scratch.path("a/system.txt")).unwrap();
    std::os::unix::fs::symlink(".", scratch.path("a/loop")).unwrap();
    let live = Live::watch(&scratch, "a");
    assert_eq!(live.verdict(1), [2, 0]);
    scratch.write("elsewhere/f", NINE);
    assert_eq!(live.verdict(2), [0, 2]);
}

#[test]
fn runs_of_all_three_solvers_are_found() {
    let scratch = Scratch::new();
    let live = Live::watch(&scratch, "");
    let runs = [
        ("bertini/katsura-6", 64),
        ("julia/ellipse-hyperbola", 4),
        ("macaulay2/circle-parabola", 4),
    ];
    for (number, (run, roots)) in (1..).zip(runs) {
        copy_folder(&fixture(run), &scratch.path(run));
        assert_eq!(live.verdict(number), [roots, 0]);
    }
}

#[test]
fn a_sweep_is_one_job_that_follows_its_table() {
    let scratch = Scratch::new();
    let table = "a,x\n4,2\n4,-2\n9,3\n";
    scratch.write("s/f.txt", "variables: x\nparameters: a\nx^2 - a\n");
    scratch.write("s/table.csv", table);
    let live = Live::watch(&scratch, "--answers answers.csv");
    live.await_log("s/table.csv: In 1 of 2 instances", 1);
    scratch.write("s/table.csv", format!("{table}9,-3\n"));
    live.await_log("s/table.csv: In all 2 instances", 1);
    let answers = scratch.read("answers-s+table.csv.csv");
    assert_eq!(answers.matches("Exactly 2").count(), 2);
}

#[test]
fn unchanged_content_is_not_redone_even_after_a_restart() {
    let scratch = with_job();
    scratch.pair("b", FOUR, TWOS).pair("c", FOUR, TWOS);
    let mut live = Live::watch(&scratch, "");
    live.verdict(3);
    scratch
        .pair("a", FOUR, TWOS)
        .write("a/notes", "a new neighbour");
    barrier(&scratch, &live);
    assert_eq!(
        (live.stop(Signal::INT).code(), live.reports().len()),
        (Some(0), 3)
    );

    scratch.write("b/points.txt", THREES);
    fs::remove_dir_all(scratch.path("c")).unwrap();
    let mut live = Live::watch(&scratch, "");
    live.await_log("a/points.txt: unchanged", 1);
    assert_eq!(live.verdict(1), [0, 2]);
    assert!(scratch.has(REPORT) && !scratch.has("polycert-reports/c+points.txt.json"));
    assert_eq!(
        (live.stop(Signal::TERM).code(), live.reports().len()),
        (Some(0), 1)
    );

    Live::watch(&scratch, "--algorithm alpha").verdict(2);
}

#[test]
fn a_jobs_output_is_neither_a_run_nor_a_change() {
    let scratch = with_job();
    let live = Live::watch(&scratch, "--output a/out.txt");
    live.verdict(1);
    assert!(scratch.has("a/out-a+points.txt.txt"));
    barrier(&scratch, &live);
    barrier(&scratch, &live);
    assert_eq!(live.reports().len(), 1);
}

#[test]
fn a_broken_configuration_leaves_the_last_good_one() {
    let scratch = with_job();
    scratch.write(
        "config.yaml",
        "jobs: {one: {path: a}, later: {path: 'more/*'}}",
    );
    let live = Live::watch(&scratch, "");
    live.verdict(1);
    scratch.write("config.yaml", "jobs: {one: {path: a, algoritm: alpha}}");
    live.await_log("did you mean `algorithm`?", 1);
    scratch.pair("more/b", FOUR, THREES);
    assert_eq!(live.verdict(2), [0, 2]);
    scratch.write("config.yaml", "jobs: {one: {path: a, algorithm: alpha}}");
    live.verdict(3);
    assert_eq!(live.reports()[2]["algorithms"][0]["name"], "alpha");
    live.await_log("later/b: no longer there", 1);
}

#[test]
fn the_after_command_hears_of_each_job_and_stays_off_standard_output() {
    let scratch = with_job();
    scratch.write(
        "config.yaml",
        "watch: {after: [sh, after.sh, '{job}', '{status}', '{report}'], ignore: old}",
    );
    scratch.write(
        "after.sh",
        "test -s \"$3\" && echo \"after $1 $2 $POLYCERT_STATUS\" | tee -a a/log; exit 5",
    );
    scratch
        .pair("bad", "variables: x\n)\n", TWOS)
        .pair("old", FOUR, TWOS);
    let live = Live::watch(&scratch, "");
    live.await_log("after a/points.txt 0 0", 1);
    live.await_log("after bad/points.txt 2 2", 1);
    live.await_log("`after` command failed (exit status: 5)", 2);
    barrier(&scratch, &live);
    assert_eq!(live.reports().len(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn storms_and_lost_events_end_in_the_last_content() {
    let scratch = with_job();
    let live = Live::watch(&scratch, "");
    live.verdict(1);
    // While the daemon is stopped, the kernel's queue of events overflows.
    let queue: usize = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events")
        .unwrap()
        .trim()
        .parse()
        .unwrap();
    live.suspend();
    let mut files = ["a/x", "a/y"].map(|name| File::create(scratch.path(name)).unwrap());
    (0..queue + 1000).for_each(|count| files[count % 2].write_all(b"#").unwrap());
    scratch.write("a/points.txt", THREES);
    live.signal(Signal::CONT);
    assert_eq!(live.verdict(2), [0, 2]);
    assert!(live.stderr().contains("events were lost"));
    for count in 0..500 {
        scratch.write("a/points.txt", format!("1\n\n{} 0\n", 501 - count));
    }
    let last = || live.verdict(live.reports().len());
    until(|| last() == [1, 0], || live.stderr());
}

#[test]
fn a_kill_while_a_report_is_written_leaves_whole_files() {
    let scratch = with_job();
    let mut live = Live::watch(&scratch, "");
    live.verdict(1);
    let entries = || {
        scratch
            .path("polycert-reports")
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let is_temporary = |path: &std::path::Path| path.to_string_lossy().contains("/.polycert-");
    scratch.points("a/points.txt", &vec!["2"; 30_000]);
    let is_writing = || {
        entries()
            .any(|path| is_temporary(&path) && path.metadata().is_ok_and(|data| data.len() > 4096))
    };
    until(
        || is_writing() || live.stdout().lines().count() > 1,
        || live.stderr(),
    );
    live.stop(Signal::KILL);
    let kept = [REPORT.into(), format!("{REPORT}.outdated")]
        .into_iter()
        .find(|name| scratch.has(name))
        .unwrap();
    let report: serde_json::Value = serde_json::from_str(&scratch.read(&kept)).unwrap();
    assert_eq!(
        report["jobs"][0]["rows"],
        if kept == REPORT { 30_000 } else { 2 }
    );

    let _live = Live::watch(&scratch, "");
    until(
        || scratch.has(REPORT) && !entries().any(|path| is_temporary(&path)),
        String::new,
    );
}

#[test]
fn the_log_is_readable_and_shows_assumptions() {
    let scratch = Scratch::with("paper/quartics");
    let live = Live::start(scratch.command("watch g --system f.txt --excess 12"));
    let line = "Z g: excess: 4 certified, 12 rejected, 0 pending; 4 distinct, 4 real; all solutions found; ASSUMED: g has";
    until(|| live.stdout().contains(line), || live.stdout());
}

#[test]
fn it_refuses_to_start_where_it_could_do_harm() {
    let scratch = with_job();
    scratch.refuses("watch absent", "no such file or folder");
    scratch.refuses("watch --poll 5", "--poll=SECONDS");
    scratch.refuses("watch --max-bits 1", "--max-bits");
    scratch.refuses("watch --reports a", "holds other files");
    let _live = Live::watch(&scratch, "");
    scratch.refuses("watch", "another `polycert watch`");
}

#[test]
fn a_small_job_does_not_wait_for_slow_ones() {
    let scratch = with_job();
    scratch
        .write(
            "slow.sh",
            "touch \"$1.begun\"\nwhile [ -e hold ]; do sleep 0.1; done\n",
        )
        .write("hold", "")
        .write(
            "config.yaml",
            "plugins: {slow: {pattern: '*.slow', command: [sh, slow.sh], timeout: 600}}",
        );
    let live = Live::watch(&scratch, "");
    live.verdict(1);
    for number in 0..4 {
        scratch.write(&format!("{number}/x.slow"), "x\n");
    }
    (0..4).for_each(|number| scratch.await_file(&format!("{number}/x.slow.begun")));
    scratch.write("a/points.txt", THREES);
    assert_eq!(live.verdict(2), [0, 2]);
    live.await_log("a/points.txt: started on 2 points", 2);
    live.await_log("x.slow: queued", 2);
    // Those that had to give way get their turn. The plugin prints nothing, which is an error.
    fs::remove_file(scratch.path("hold")).unwrap();
    (0..4).for_each(|number| live.await_log(&format!("{number}/x.slow: error"), 1));
}

#[test]
fn verdicts_are_logged_and_saved_while_the_solutions_are_counted() {
    let scratch = Scratch::new();
    let names = Vec::from_iter((0..14).map(|k| format!("x{k}")));
    // Dense cubics with a root at 0, and far too many others to count.
    let equation = |k: usize| {
        let form = |j: usize| {
            let terms = names
                .iter()
                .enumerate()
                .map(|(i, x)| format!("{}*{x}", (i + j) * (k + 2) % 17 + i * k % 5));
            Vec::from_iter(terms).join(" + ")
        };
        format!("x{k} + ({})*({})*({})", form(1), form(2), form(3))
    };
    let equations = Vec::from_iter((0..14).map(equation));
    scratch
        .system(
            "a/system.txt",
            &names.join(", "),
            &Vec::from_iter(equations.iter().map(String::as_str)),
        )
        .points("a/points.txt", &[["0"; 14].join(",")]);
    let interim = "polycert-reports/a+points.txt.verdicts";
    let mut live = Live::watch(&scratch, "--count --budget 10000");
    live.await_log("so far krawczyk: 1 certified", 1);
    assert!(live.reports().is_empty() && !scratch.has(REPORT));
    assert!(scratch.read(interim).contains("krawczyk: 1 certified"));
    // They are withdrawn when the files change, and when the daemon stops.
    let system = scratch.read("a/system.txt");
    scratch.write("a/system.txt", "variables: x\n)\n");
    live.await_log("a/points.txt: error", 1);
    assert!(!scratch.has(interim));
    scratch.write("a/system.txt", system).await_file(interim);
    live.stop(Signal::TERM);
    assert!(!scratch.has(interim));
}

#[test]
fn a_report_that_cannot_be_replaced_is_emptied_and_tried_again() {
    let scratch = with_job();
    let live = Live::watch(&scratch, "");
    live.verdict(1);
    // Unlike a folder's permissions, a folder in the way stops the superuser too.
    let obstacle = format!("{REPORT}.outdated");
    scratch
        .write(&format!("{obstacle}/file"), "")
        .write("a/points.txt", THREES);
    assert_eq!(live.verdict(2), [0, 2]);
    live.await_log("it will be tried again", 2);
    assert_eq!(scratch.read(REPORT), "");
    fs::remove_dir_all(scratch.path(&obstacle)).unwrap();
    live.await_log("up to date again", 1);
    assert!(scratch.read(REPORT).contains("\"rejected\":2"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_change_that_no_closing_follows_is_not_waited_for() {
    let scratch = with_job();
    let live = Live::watch(&scratch, "");
    live.verdict(1);
    let mut open = File::create(scratch.path("a/system.txt")).unwrap();
    open.write_all(FOUR.as_bytes()).unwrap();
    live.await_log("a/system.txt is still open", 1);
    scratch.pair("b", FOUR, TWOS);
    live.verdict(2);
    let mut touch = std::process::Command::new("touch");
    touch.args(["-c", "-m"]).arg(scratch.path("b/points.txt"));
    assert!(touch.status().unwrap().success());
    live.await_log("b/points.txt: unchanged", 1);
    assert!(scratch.has("polycert-reports/b+points.txt.json"));
    // The file that is truly open has rested longer.
    assert!(!scratch.has(REPORT));
}

#[test]
fn the_lock_is_taken_again_after_the_reports_are_deleted() {
    let scratch = with_job();
    let live = Live::watch(&scratch, "");
    live.verdict(1);
    fs::remove_dir_all(scratch.path("polycert-reports")).unwrap();
    scratch.write("a/points.txt", THREES);
    live.verdict(2);
    let mut second = Live::start(scratch.command("watch"));
    assert_eq!(second.wait().code(), Some(2));
}

#[test]
fn a_signal_stops_it_while_no_one_reads_its_log() {
    let scratch = with_job();
    let (_reader, writer) = std::os::unix::net::UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    while (&writer).write(&[0; 4096]).is_ok() {}
    writer.set_nonblocking(false).unwrap();
    let mut child = scratch
        .command("watch")
        .stdout(std::os::fd::OwnedFd::from(writer))
        .spawn()
        .unwrap();
    scratch.await_file("polycert-reports/.polycert/lock");
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), Signal::TERM).unwrap();
    until(
        || child.try_wait().unwrap().is_some(),
        || "it goes on".into(),
    );
    assert!(child.wait().unwrap().success());
}
