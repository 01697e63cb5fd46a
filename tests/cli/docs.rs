//! The commands in the README and the docs print what is shown below them.
//!
//! A page's `console` and `macaulay2` blocks run in order, in a folder that starts with the
//! repository's examples. In a `console` block:
//!
//! - `…` stands for any text.
//! - `$ cat FILE` creates the file, unless it exists or an earlier command should have written it.
//! - `$ cd FOLDER` lasts until the block ends.
//! - A command must exit with 0, or with 1 if it prints something.

use crate::harness::{Outcome, Scratch, copy_folder, fixture, search_path};
use crate::live::{Live, until};
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The recorded answer stands in for the solver, if the input is the one that it solved.
const PHC: &str =
    "phc() { head -n 3 fixtures/tutorial/$3 | cmp - $3 && cp fixtures/tutorial/$3 .; }";
/// What shows that a block needs Macaulay2, PHCpack itself or Python.
const PROGRAMS: [&str; 3] = ["M2 --script", "-- phc ", "examples/plugin"];

struct Block {
    is_macaulay2: bool,
    text: String,
}

impl Block {
    fn needs_programs(&self) -> bool {
        self.is_macaulay2 || PROGRAMS.iter().any(|sign| self.text.contains(sign))
    }

    /// Each command, with the text shown below it.
    fn commands(&self) -> Vec<(String, String)> {
        let (mut lines, mut commands) = (self.text.lines(), Vec::new());
        while let Some(line) = lines.next() {
            match line.strip_prefix("$ ") {
                Some(command) if command.ends_with("<<EOF") => {
                    let text = Vec::from_iter(lines.by_ref().take_while(|&line| line != "EOF"));
                    let command = format!("{command}\n{}\nEOF", text.join("\n"));
                    commands.push((command, String::new()));
                }
                Some(command) => commands.push((command.into(), String::new())),
                None => commands.last_mut().unwrap().1 += &format!("{line}\n"),
            }
        }
        commands
    }
}

fn repository(name: &str) -> PathBuf {
    fixture("..").join(name)
}

/// Each page's path, with its blocks.
fn pages() -> Vec<(PathBuf, Vec<Block>)> {
    let docs = repository("docs").read_dir().unwrap();
    let paths = docs.map(|entry| entry.unwrap().path());
    let page = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let fenced = text.split("\n```").skip(1).step_by(2);
        let blocks = fenced.filter_map(|block| {
            let (language, text) = block.split_once('\n')?;
            ["console", "macaulay2"].contains(&language).then(|| Block {
                is_macaulay2: language == "macaulay2",
                text: text.into(),
            })
        });
        (path, blocks.collect())
    };
    paths.chain([repository("README.md")]).map(page).collect()
}

fn matches(shown: &str, printed: &str) -> bool {
    let Some((first, rest)) = shown.split_once('…') else {
        return shown == printed;
    };
    let (middle, last) = rest.rsplit_once('…').unwrap_or(("", rest));
    let inner = printed.strip_prefix(first);
    let inner = inner.and_then(|text| text.strip_suffix(last));
    let after = |text, piece| Some(str::split_once(text, piece)?.1);
    inner.is_some_and(|text| middle.split('…').try_fold(text, after).is_some())
}

/// Someone who types a page's commands.
struct Reader {
    scratch: Scratch,
    /// The shell's functions.
    prelude: &'static str,
    typed: String,
    created: HashSet<PathBuf>,
}

impl Reader {
    fn new(prelude: &'static str) -> Self {
        let reader = Self {
            scratch: Scratch::new(),
            prelude,
            typed: String::new(),
            created: HashSet::new(),
        };
        for name in ["fixtures", "examples"] {
            copy_folder(&repository(name), &reader.home().join(name));
        }
        reader
    }

    /// It has the name that the tutorial gives it.
    fn home(&self) -> PathBuf {
        self.scratch.path("genes")
    }

    fn shell(&self, command: &str, folder: &Path) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1\n{}\n{command}", self.prelude)]);
        shell
            .env_clear()
            .env("PATH", search_path())
            .current_dir(folder);
        shell.env("HOME", self.scratch.path(""));
        shell
    }

    fn run(&self, command: &str, folder: &Path) -> Outcome {
        self.shell(command, folder).output().unwrap().into()
    }

    fn follow(&mut self, block: &Block) -> Result<(), String> {
        if block.is_macaulay2 {
            return self.macaulay2(&block.text);
        }
        let mut folder = self.home();
        for (command, shown) in block.commands() {
            match command.split(' ').collect::<Vec<_>>()[..] {
                ["cd", name] => folder.push(name),
                ["cat", name] if self.is_new(name, &folder) => {
                    let path = folder.join(name);
                    fs::create_dir_all(path.parent().unwrap()).unwrap();
                    fs::write(&path, shown).unwrap();
                    self.created.insert(path);
                }
                ["polycert", "watch", ..] => self.watch(&command, &shown, &folder),
                _ => {
                    let Outcome { status, stdout, .. } = self.run(&command, &folder);
                    let printed = stdout.replace("\r\n", "\n");
                    if !matches(&shown, &printed) || status > i32::from(!shown.is_empty()) {
                        return Err(format!("`{command}` exits with {status}:\n{printed}"));
                    }
                    self.typed += &command;
                }
            }
        }
        Ok(())
    }

    /// Whether the reader is to type this file in.
    fn is_new(&self, name: &str, folder: &Path) -> bool {
        let path = folder.join(name);
        self.created.contains(&path) || !(path.exists() || self.typed.contains(name))
    }

    /// Waits for the daemon's log to be the one shown, but for the times.
    fn watch(&self, command: &str, shown: &str, folder: &Path) {
        let untimed = |log: &str| {
            let lines = log.lines().filter_map(|line| line.split_once("Z "));
            String::from_iter(lines.map(|line| format!("{}\n", line.1)))
        };
        let live = Live::start(self.shell(&format!("exec {command}"), folder));
        // A busy machine adds lines, which say that a job is queued or still counting.
        let shown = format!("{}…", untimed(shown).replace('\n', "…"));
        until(
            || matches(&shown, &untimed(&live.stdout())),
            || live.stdout(),
        );
    }

    /// A comment at the end of a line shows that line's value.
    fn macaulay2(&self, text: &str) -> Result<(), String> {
        let (mut script, mut shown) = (String::new(), String::new());
        for line in text.lines() {
            match line.split_once("  -- ") {
                Some((code, value)) => {
                    script += &format!("print({code})\n");
                    shown += &format!("{value}\n");
                }
                None => script += &format!("{line}\n"),
            }
        }
        self.scratch.write("snippet.m2", script);
        let helper = self.home().join("polycert.m2");
        fs::copy(repository("adapters/polycert.m2"), helper).unwrap();
        let outcome = self.run("M2 --script ../snippet.m2", &self.home());
        match outcome.status == 0 && matches(&shown, &outcome.stdout) {
            true => Ok(()),
            false => Err(format!("{text}\nprints:\n{}", outcome.stdout)),
        }
    }
}

/// Fails with the first wrong example of each page.
fn check(pages: Vec<(PathBuf, Vec<Block>)>, prelude: &'static str) {
    assert!(pages.iter().any(|page| !page.1.is_empty()));
    let faults = pages.iter().filter_map(|(path, blocks)| {
        let mut reader = Reader::new(prelude);
        let fault = blocks.iter().find_map(|block| reader.follow(block).err());
        fault.map(|fault| format!("{}: {fault}\n", path.file_name().unwrap().display()))
    });
    let faults = String::from_iter(faults);
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn the_examples_are_true() {
    let mut pages = pages();
    for (_, blocks) in &mut pages {
        // Later blocks may read what that one writes.
        let first = blocks.iter().position(Block::needs_programs);
        blocks.truncate(first.unwrap_or(blocks.len()));
    }
    check(pages, PHC);
}

#[test]
#[ignore = "needs Macaulay2, PHCpack and Python"]
fn the_examples_are_true_with_the_real_solvers() {
    let mut pages = pages();
    let needs = |block: &Block| block.needs_programs() || block.text.contains("$ phc ");
    pages.retain(|page| page.1.iter().any(needs));
    check(pages, "");
}

#[test]
fn the_commands_for_the_papers_examples_succeed() {
    let readme = fs::read_to_string(repository("README.md")).unwrap();
    let cells = readme.lines().filter_map(|line| line.strip_suffix("` |"));
    let commands = Vec::from_iter(cells.filter_map(|line| line.split_once("| `polycert ")));
    assert!(!commands.is_empty());
    let reader = Reader::new("");
    for (_, arguments) in commands {
        let folder = reader.home().join("fixtures/paper");
        let outcome = reader.run(&format!("polycert {arguments}"), &folder);
        assert_eq!(outcome.status, 0, "{arguments}: {}", outcome.stdout);
    }
}

#[test]
fn an_ellipsis_excuses_only_what_it_stands_for() {
    let printed = "a\nb 1\nc\nd\n";
    for shown in [printed, "…\nd\n", "a\nb …\n…\n", "…\nb 1\n…\n"] {
        assert!(matches(shown, printed), "{shown}");
    }
    for shown in ["a\n", "…\nc\n", "b 1\n…\n", "…\nb\n…\n", "…c…b…"] {
        assert!(!matches(shown, printed), "{shown}");
    }
}
