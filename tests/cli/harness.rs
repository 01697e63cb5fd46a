//! Runs the binary in a scratch folder.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

/// A folder that is deleted when the test ends. Commands run inside it.
pub struct Scratch(TempDir);

/// What a command did.
#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures")
        .join(name)
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A scratch folder that starts as a copy of a fixture folder.
    pub fn with(name: &str) -> Self {
        let scratch = Self::new();
        copy_folder(&fixture(name), scratch.0.path());
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes a system in the plain format.
    pub fn system(&self, name: &str, variables: &str, equations: &[&str]) -> &Self {
        self.write(
            name,
            format!("variables: {variables}\n{}\n", equations.join("\n")),
        )
    }

    /// Writes a list of points. A row is its coordinates joined by commas, each `re` or `re im`.
    pub fn points(&self, name: &str, rows: &[impl AsRef<str>]) -> &Self {
        let coordinate =
            |text: &str| format!("{text}{}\n", if text.contains(' ') { "" } else { " 0" });
        let block = |row: &str| format!("\n{}", row.split(',').map(coordinate).collect::<String>());
        let blocks: String = rows.iter().map(|row| block(row.as_ref())).collect();
        self.write(name, format!("{}\n{blocks}", rows.len()))
    }

    /// The binary with these arguments, which are split at white space.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polycert"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs `certify --json`, and returns the exit status and the first algorithm's report.
    pub fn certify(&self, arguments: &str) -> (i32, Value) {
        let outcome = self.run(&format!("certify --json {arguments}"));
        (
            outcome.status,
            outcome.json()["jobs"][0]["algorithms"][0].take(),
        )
    }

    /// Asserts that the command exits with 2 and says `cause`.
    pub fn refuses(&self, arguments: &str, cause: &str) {
        let outcome = self.run(arguments);
        assert!(
            outcome.status == 2 && outcome.stderr.contains(cause),
            "{arguments}: {outcome:?}"
        );
    }
}

/// The system `f` and the points `p` of [`given`].
pub const FILES: &str = "--system f --points p";

pub fn given(variables: &str, equations: &[&str], points: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .system("f", variables, equations)
        .points("p", points);
    scratch
}

pub fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// The named counts of an algorithm's report.
pub fn counts<const N: usize>(report: &Value, keys: [&str; N]) -> [u64; N] {
    keys.map(|key| report[key].as_u64().unwrap())
}

/// The indices of the points with this status.
pub fn rows(report: &Value, status: &str) -> Vec<u64> {
    let points = report["points"].as_array().unwrap().iter();
    points
        .filter(|point| point["status"] == status)
        .map(|point| point["index"].as_u64().unwrap())
        .collect()
}

/// The lines, with single spaces between their words.
pub fn words(text: &str) -> Vec<String> {
    let line = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    text.lines().map(line).collect()
}

/// `PATH`, with the binary's folder first.
pub fn search_path() -> String {
    let folder = Path::new(env!("CARGO_BIN_EXE_polycert")).parent().unwrap();
    format!("{}:{}", folder.display(), std::env::var("PATH").unwrap())
}
