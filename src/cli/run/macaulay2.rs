//! Records the solves of `M2 --script FILE`, by starting Macaulay2 on macaulay2.m2 in place of FILE.

use crate::cli::package::MACAULAY2_INPUT;
use crate::config::{Task, distinguish};
use crate::{Error, Job};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::TempDir;

const WRAPPER: &str = include_str!("macaulay2.m2");
/// It is hidden, so that a search for runs does not find the solves again.
const KEPT: &str = ".polycert_solves";

/// A temporary folder, where each solve leaves `solves/N-FUNCTION.json`. The file `solves/N-FUNCTION`
/// is empty once that is whole, and otherwise says why it is not.
pub struct Recording {
    folder: TempDir,
    script: PathBuf,
}

impl Recording {
    /// Puts the wrapper in place of the script, if `words` run one. The other arguments keep their places.
    pub fn start(words: &mut [OsString]) -> Option<Self> {
        let [program, flag, script, ..] = words else {
            return None;
        };
        if Path::new(program).file_name() != Some("M2".as_ref()) || *flag != "--script" {
            return None;
        }
        let prepare = || -> io::Result<(TempDir, PathBuf)> {
            let folder = TempDir::with_prefix("polycert-")?;
            let wrapper = std::path::absolute(folder.path().join("run.m2"))?;
            fs::write(&wrapper, WRAPPER)?;
            fs::write(folder.path().join("input.m2"), MACAULAY2_INPUT)?;
            fs::write(folder.path().join("script"), script.as_encoded_bytes())?;
            fs::create_dir(folder.path().join("solves"))?;
            Ok((folder, wrapper))
        };
        // A script that saves its own points needs no recording, so it still runs.
        let warn = |error: &io::Error| {
            let cause = format!("the script's solves are not recorded: {error}; set TMPDIR");
            crate::cli::complain("warning", &cause);
        };
        let (folder, wrapper) = prepare().inspect_err(warn).ok()?;
        let script = std::mem::replace(script, wrapper.into()).into();
        Some(Self { folder, script })
    }

    /// A task like `own` for each solve, in order. One that could not be saved fails with the reason.
    pub fn tasks(&self, own: &Job) -> Result<Vec<Task>, Error> {
        let folder = self.folder.path().join("solves");
        let entries = folder.read_dir().and_then(Iterator::collect);
        let entries: Vec<_> =
            entries.map_err(|error| Error::in_file(&folder, error.to_string()))?;
        let numbered = |entry: &fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let number: usize = name.split_once('-')?.0.parse().ok()?;
            (!name.ends_with(".json")).then_some((number, name))
        };
        let mut solves: Vec<_> = entries.iter().filter_map(numbered).collect();
        solves.sort();

        let script = self.script.file_name().unwrap_or_default().display();
        let prefix = own.name.clone().unwrap_or_else(|| script.to_string());
        let task = |(_, solve): &(usize, String)| {
            let name = format!("{prefix}/{solve}");
            let mut job = Job {
                name: Some(name.clone()),
                path: Some(folder.join(format!("{solve}.json"))),
                ..own.clone()
            };
            if solves.len() > 1 {
                job.output_paths().for_each(|path| distinguish(path, solve));
            }
            let job = match fs::read_to_string(folder.join(solve)) {
                Ok(reason) if reason.is_empty() => Ok(job),
                Ok(reason) => Err(Error::new(reason)),
                Err(error) => Err(Error::new(format!("cannot read this solve: {error}"))),
            };
            Task { name, job }
        };
        let mut tasks: Vec<_> = solves.iter().map(task).collect();
        if self.folder.path().join("incomplete").exists() {
            let cause = "some solves may be missing, since a solver could not be wrapped or a file \
                         could not be written; call `polycert` in the script (see `polycert package --help`)";
            tasks.push(Task {
                name: prefix,
                job: Err(Error::new(cause)),
            });
        }
        Ok(tasks)
    }

    /// Copies the tasks' inputs to a folder that outlasts the run, and has them read there.
    pub fn keep(&self, tasks: &mut [Task]) -> Option<PathBuf> {
        let jobs = tasks.iter_mut().flat_map(|task| &mut task.job);
        let files = Vec::from_iter(jobs.filter_map(|job| job.path.as_mut()));
        if files.is_empty() {
            return None;
        }
        let copy = || -> io::Result<PathBuf> {
            let script = self.script.file_name().unwrap_or_default();
            let folder = next_folder(&Path::new(KEPT).join(script))?;
            for file in files {
                let kept = folder.join(file.file_name().unwrap_or_default());
                fs::copy(&*file, &kept)?;
                *file = kept;
            }
            Ok(folder)
        };
        let warn = |error: &io::Error| {
            let cause = format!("the solves are certified, but cannot be kept in {KEPT}: {error}");
            crate::cli::complain("warning", &cause);
        };
        copy().inspect_err(warn).ok()
    }
}

/// Makes the folder whose number follows those in `parent`. Runs at the same time get one each.
fn next_folder(parent: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(parent)?;
    let number = |entry: fs::DirEntry| entry.file_name().to_str()?.parse::<u32>().ok();
    let last = parent.read_dir()?.flatten().filter_map(number).max();
    let mut number = u64::from(last.unwrap_or(0));
    loop {
        number += 1;
        let folder = parent.join(number.to_string());
        match fs::create_dir(&folder) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            made => return made.map(|()| folder),
        }
    }
}
