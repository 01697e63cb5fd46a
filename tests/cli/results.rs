//! What a person is shown: tables of solutions, summaries, streams and manuals.

use crate::harness::{FILES, Outcome, Scratch, counts, given, words};
use crate::live::{FOUR, NINE, THREES, TWOS};
use std::io::Write;
use std::process::Stdio;

/// mass⁴ = 4, speed = 3.
fn quartic() -> Scratch {
    given(
        "mass, speed",
        &["mass^4 - 4", "speed - 3"],
        &["0 1.41421356,3", "-1.41421356,3", "1.41421356,3"],
    )
}

fn piped(scratch: &Scratch, arguments: &str, input: &str) -> Outcome {
    let mut command = scratch.command(arguments);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_table_has_names_kinds_and_the_conjugate_that_no_row_lists() {
    let scratch = quartic();
    let show = |options: &str| words(&scratch.run(&format!("certify {FILES} -q {options}")).stdout);
    assert_eq!(
        show("--show all --digits 4")[1..],
        [
            "row mass speed",
            "3 1.414 3.000 positive",
            "2 -1.414 3.000 real",
            "1 0.000 + 1.414i 3.000 + 0.000i not real",
            "added 0.000 - 1.414i 3.000 + 0.000i not real",
        ]
    );
    assert_eq!(
        show("--show positive")[2..],
        ["3 1.414213562 3.000000000 positive"]
    );
    assert_eq!(show("--show real --where mass<0").len(), 3);
    let long = show("--show all --digits 60");
    assert!(long[2].starts_with("mass = 1.41421356237309504880168872420969807856967187537694"));
    assert!(show("").is_empty());
}

#[test]
fn every_form_of_table_has_the_multiplicities() {
    let points = ["1", "2.00001", "1.99999", "0 1.00001"];
    let scratch = given("x", &["(x - 1)*(x - 2)^3*(x^2 + 1)^2"], &points);
    let show = |form: &str| {
        let options = format!("certify {FILES} -q --show all --digits 3 {form}");
        words(&scratch.run(&options).stdout)
    };
    assert_eq!(
        show("")[2..],
        [
            "1 1.00 positive",
            "2 2.00 positive, multiplicity 3",
            "4 0.00 + 1.00i not real, multiplicity 2",
            "added 0.00 - 1.00i not real, multiplicity 2",
        ]
    );
    assert_eq!(
        show("--output-format csv")[1..],
        [
            "1,true,true,1,1.00,0",
            "2,true,true,3,2.00,0",
            "4,false,false,2,0.00,1.00",
            ",false,false,2,0.00,-1.00",
        ]
    );
    assert_eq!(
        show("--output-format latex")[1..7],
        [
            r"\begin{tabular}{rr}",
            r"$x$ & multiplicity \\",
            r"\hline",
            r"$1.00$ & 1 \\",
            r"$2.00$ & 3 \\",
            r"$0.00 + 1.00\,\mathrm{i}$ & 2 \\",
        ]
    );
    let mut phcpack = show("--output-format phcpack");
    phcpack.retain(|line| line.starts_with("m : "));
    assert_eq!(phcpack, ["m : 1", "m : 3", "m : 2", "m : 2"]);
}

#[test]
fn a_latex_table_that_is_too_wide_goes_on_below() {
    let scratch = quartic();
    scratch.run(&format!("certify {FILES} --output out.tex"));
    let text = scratch.read("out.tex");
    let firsts = text.lines().filter_map(|line| line.split_once(" & "));
    assert_eq!(
        Vec::from_iter(firsts.map(|cells| cells.0)),
        ["no.", "1", "2", "3", "4"].repeat(2)
    );
    assert!(text.contains("{rr}") && text.contains("[2ex]\nno. & $\\mathit{speed}$"));
}

#[test]
fn a_form_alone_asks_for_the_solutions() {
    let outcome = quartic().run(&format!("certify {FILES} -q --output-format csv"));
    assert_eq!(
        words(&outcome.stdout)[1],
        "3,true,true,1,1.414213562,0,3.000000000,0"
    );
}

#[test]
fn inspect_names_the_formats_of_a_folder() {
    let scratch = Scratch::with("bertini");
    scratch
        .write("own/f.txt", FOUR)
        .write("own/p.csv", "x\n2\n");
    for (folder, formats) in [("katsura-6", "bertini"), ("own", "plain, csv")] {
        let text = scratch.run(&format!("inspect {folder}")).stdout;
        assert_eq!(words(&text)[0], format!("Format {formats}"));
    }
}

#[test]
fn a_sweeps_table_may_have_parameter_in_its_name() {
    for (name, path) in [("parameter-sweep.csv", "."), ("params.csv", "params.csv")] {
        let scratch = Scratch::new();
        scratch.write("f.txt", "variables: x\nparameters: a\nx - a\n");
        let outcome = scratch
            .write(name, "a,x\n1,1\n2,2\n")
            .run(&format!("certify {path}"));
        assert!(outcome.stdout.contains("all 2 instances"), "{outcome:?}");
    }
}

#[test]
fn a_table_says_that_it_rests_on_assumptions() {
    let scratch = Scratch::with("paper/quartics");
    for (form, mark) in [
        ("", "if the assumptions hold"),
        ("--output-format latex", "% ASSUMED"),
    ] {
        let options = format!("certify g --system f.txt --excess 12 -q --show all {form}");
        assert!(scratch.run(&options).stdout.contains(mark), "{form}");
    }
}

#[test]
fn the_extension_chooses_a_form_that_is_read_back() {
    let scratch = quartic();
    for (file, mark) in [("out.csv", "mass_re,mass_im"), ("out.phc", "THE SOLUTIONS")] {
        scratch.run(&format!("certify {FILES} --output {file}"));
        assert!(scratch.read(file).contains(mark), "{file}");
        let (_, report) = scratch.certify(&format!("--system f --points {file} --tolerance 1e-14"));
        assert_eq!(counts(&report, ["certified", "distinct"]), [4, 4], "{file}");
    }
    scratch.run(&format!("certify {FILES} --output out.tex --digits 3"));
    assert!(
        scratch
            .read("out.tex")
            .contains("$\\mathit{mass}$ & $\\mathit{speed}$ \\\\\n\\hline\n$1.41$ & $3.00$")
    );
    scratch.run(&format!(
        "certify {FILES} --output out.csv --output-format bertini"
    ));
    assert!(scratch.read("out.csv").starts_with("4\n"));
}

#[test]
fn names_stay_text_in_tables() {
    let scratch = given(r#""=a\u005c%""#, &[r#""=a\u005c%" - 1"#], &["1"]);
    for (form, text) in [
        ("csv", "'=a\\%_re"),
        ("latex", "\\texttt{=a\\symbol{92}\\symbol{37}}"),
    ] {
        let outcome = scratch.run(&format!(
            "certify {FILES} --show all --output-format {form}"
        ));
        assert!(outcome.stdout.contains(text), "{outcome:?}");
    }
}

#[test]
fn verify_shows_the_system_and_compares_it() {
    let scratch = quartic();
    let release = format!("polycert {}", env!("CARGO_PKG_VERSION"));
    let certified = scratch.run(&format!("certify {FILES} --certificate c"));
    assert!(certified.stdout.contains(&release));
    let shown = scratch.run("verify c").stdout;
    assert!(shown.contains("  mass^4 - 4\n") && shown.contains(&format!("{release} wrote it")));
    for (variables, equations, status) in [
        (
            "speed, mass",
            &["speed - 3", "(mass^2 - 2)*(mass^2 + 2)"][..],
            0,
        ),
        (
            "mass, speed",
            &["mass^4 - 4.000000000000000000001", "speed - 3"],
            1,
        ),
        ("mass, speed", &["speed^4 - 4", "mass - 3"], 1),
        ("mass, speed", &["mass^4 - 4", "mass^4 - 4"], 1),
        ("mass, speed", &["mass^4 - 4"], 1),
        ("mass, speed", &["mass^4 - 4", "speed - pi"], 1),
        ("mass, time", &["mass^4 - 4", "time - 3"], 1),
    ] {
        scratch.system("own", variables, equations);
        let outcome = scratch.run("verify c --system own --json");
        assert_eq!(outcome.status, status, "{equations:?}");
        assert_eq!(outcome.json()["answer"].is_null(), status == 1);
    }
    scratch.refuses("verify c --system absent", "absent");
}

#[test]
fn several_runs_end_with_a_summary() {
    let scratch = Scratch::new();
    scratch
        .pair("runs/a10", FOUR, TWOS)
        .pair("runs/a9", NINE, "1\n\n3 0\n")
        .pair("runs/deep/bad", "variables: x\n)\n", TWOS)
        .pair("other", NINE, THREES)
        .pair("other/old", NINE, TWOS);
    let outcome = scratch.run("certify runs other --certificate c.json");
    let lines = words(&outcome.stdout);
    assert_eq!(
        lines[lines.len() - 6..],
        [
            "Summary of 4 jobs: 3 proved, 1 failed",
            "job points pending solutions real positive verdicts",
            "runs/a9/points.txt 1 0 ≥1 ≥1 ≥1 proved; some missing",
            "runs/a10/points.txt 2 0 2 2 1 proved",
            "runs/deep/bad/points.txt failed",
            "other 2 0 2 2 1 proved",
        ]
    );
    assert!(outcome.status == 2 && scratch.has("c-other.json"));
    scratch.refuses("certify runs other --output -", "only one job");
    scratch.refuses("certify runs other --points p", "cannot be used");
}

#[test]
fn a_dash_is_a_standard_stream() {
    let scratch = quartic();
    for (arguments, file) in [
        ("--system f -", "p"),
        ("--system f --points -", "p"),
        ("p --system -", "f"),
    ] {
        let outcome = piped(
            &scratch,
            &format!("certify {arguments}"),
            &scratch.read(file),
        );
        assert!(
            outcome.stdout.contains("Exactly 4 solutions"),
            "{outcome:?}"
        );
    }
    for (command, text) in [
        ("inspect -", "x^3 - x"),
        ("count -", "exactly 2"),
        ("square-up -", "two square subsystems"),
    ] {
        let outcome = piped(&scratch, command, "variables: x\nx^2 - 1\nx^3 - x\n");
        assert!(outcome.stdout.contains(text), "{outcome:?}");
    }
    let certified = scratch.run(&format!("certify {FILES} --certificate -"));
    assert!(certified.stderr.contains("Exactly 4") && !scratch.has("-"));
    let verified = piped(&scratch, "verify - --quiet --system f", &certified.stdout);
    assert_eq!((verified.status, &*verified.stdout), (0, ""));
    scratch.refuses("certify --system - --points -", "only one file");
    scratch.refuses("certify --json --output -", "standard output");
    scratch.refuses("run --points - -- true", "the solver's");
    scratch.refuses("watch --output -", "cannot be watched");
}

#[test]
fn colour_is_for_terminals() {
    let scratch = quartic();
    let is_coloured = |variables: &[(&str, &str)]| {
        let mut command = scratch.command(&format!("certify {FILES}"));
        command.env_clear().envs(variables.iter().copied());
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&[]) && is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn completions_and_manual_pages_know_the_options() {
    let scratch = Scratch::new();
    assert!(
        scratch
            .run("completions bash")
            .stdout
            .contains("--certificate")
    );
    assert!(scratch.run("man").stdout.contains(".TH polycert 1"));
    assert!(scratch.run("man certify").stdout.contains("\\-\\-show"));
    scratch.refuses("man absent", "no such command");
}
