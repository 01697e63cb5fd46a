//! The folder of reports. `NAME.json` and `NAME.txt` exist just while they are current.
//!
//! Each step is one rename or removal, and their order is such that a kill between any two leaves
//! whole reports, and no record that vouches for another's report.

use super::{Record, lock};
use crate::config::file_stem;
use crate::export::save::write_atomically;
use crate::report::EscapedJson;
use crate::{AlgorithmReport, Error, Report, write_json};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

const VERSION: u32 = 1;
/// Holds the records and the lock, and marks the folder as ours.
const PRIVATE: &str = ".polycert";
const LOCK: &str = "lock";
const REPORTS: [&str; 2] = ["json", "txt"];
/// The extension of the verdicts of a job that is still at work.
const INTERIM: &str = "verdicts";

/// The file that keeps a job's record.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Saved {
    version: u32,
    name: String,
    /// `None` while a report is being written.
    record: Option<Record>,
}

pub struct Store {
    folder: PathBuf,
    lock: Mutex<File>,
}

impl Store {
    /// Takes a folder that is new, empty or ours, so that no one's file can be replaced.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let private = folder.join(PRIVATE);
        let is_export = |path: &PathBuf| path.ends_with(super::EXPORTS);
        if !private.is_dir() && !entries(folder).iter().all(is_export) {
            return Err(refuse(folder, "this folder holds other files"));
        }
        let store = Self {
            folder: folder.into(),
            lock: Mutex::new(take_lock(folder)?),
        };
        store.remove_unfinished().map(|()| store)
    }

    /// Removes what jobs that were stopped have left behind.
    pub fn remove_unfinished(&self) -> Result<(), Error> {
        let is_unfinished = |path: &&PathBuf| {
            let name = path.file_name().unwrap_or_default().as_encoded_bytes();
            name.starts_with(b".polycert-") || path.extension().is_some_and(|end| end == INTERIM)
        };
        let paths = [entries(&self.folder), entries(&self.folder.join(PRIVATE))].concat();
        let mut unfinished = paths.iter().filter(is_unfinished);
        unfinished.try_for_each(|path| remove(path))
    }

    pub fn path(&self, job: &str, extension: &str) -> PathBuf {
        self.folder.join(format!("{}.{extension}", file_stem(job)))
    }

    fn outdated(&self, job: &str, extension: &str) -> PathBuf {
        self.path(job, &format!("{extension}.outdated"))
    }

    fn record_path(&self, job: &str) -> PathBuf {
        self.folder
            .join(PRIVATE)
            .join(format!("{}.json", file_stem(job)))
    }

    pub fn recall(&self, job: &str) -> Option<Record> {
        let kept = |extension: &&str| {
            let places = [self.path(job, extension), self.outdated(job, extension)];
            let found = places.iter().find_map(|path| path.metadata().ok());
            found.is_some_and(|data| data.is_file() && data.len() > 0)
        };
        read(&self.record_path(job))
            .filter(|_| REPORTS.iter().all(kept))?
            .record
    }

    /// Makes the folder and takes its lock again, if someone has deleted it.
    fn keep_lock(&self) -> Result<(), Error> {
        let mut held = lock(&self.lock);
        let inode = |data: io::Result<fs::Metadata>| data.ok().as_ref().map(crate::os::inode);
        if inode(held.metadata()) != inode(self.folder.join(PRIVATE).join(LOCK).metadata()) {
            *held = take_lock(&self.folder)?;
        }
        Ok(())
    }

    fn remember(&self, job: &str, record: Option<&Record>) -> Result<(), Error> {
        let saved = Saved {
            version: VERSION,
            name: job.into(),
            record: record.cloned(),
        };
        self.keep_lock()?;
        write_atomically(&self.record_path(job), |out| {
            Ok(serde_json::to_writer(EscapedJson(out), &saved)?)
        })
    }

    /// Sets a job's reports aside, since they are not known to be those of its files. One that
    /// cannot be moved, as in a folder that is read-only, is emptied.
    pub fn retire(&self, job: &str) -> Result<(), Error> {
        let moved = REPORTS.map(|kind| {
            let path = self.path(job, kind);
            rename(&path, &self.outdated(job, kind)).inspect_err(|_| empty(&path))
        });
        self.remove_stopgaps(job)?;
        moved.into_iter().collect()
    }

    /// Removes the files that stand in for a report.
    fn remove_stopgaps(&self, job: &str) -> Result<(), Error> {
        let interim = self.path(job, INTERIM);
        remove(&interim).inspect_err(|_| empty(&interim))?;
        remove(&self.path(job, "error"))
    }

    /// The jobs that have a record and are not among these: they went while no one was watching.
    pub fn others(&self, jobs: &[String]) -> Vec<String> {
        let jobs: HashSet<_> = jobs.iter().collect();
        let files = entries(&self.folder.join(PRIVATE));
        let names = files.iter().filter_map(|path| Some(read(path)?.name));
        names.filter(|name| !jobs.contains(name)).collect()
    }

    /// Makes a job's last reports current again.
    pub fn restore(&self, job: &str, record: &Record) -> Result<(), Error> {
        self.remove_stopgaps(job)?;
        REPORTS
            .iter()
            .try_for_each(|kind| rename(&self.outdated(job, kind), &self.path(job, kind)))?;
        match self.recall(job).as_ref() == Some(record) {
            true => Ok(()),
            false => self.remember(job, Some(record)),
        }
    }

    pub fn save(&self, job: &str, reports: &[Report], record: &Record) -> Result<(), Error> {
        self.retire(job)?;
        self.remember(job, None)?;
        write_atomically(&self.path(job, "txt"), |out| {
            let mut blocks = reports.iter().enumerate();
            blocks.try_for_each(|(index, report)| {
                write!(out, "{}{report}", if index > 0 { "\n" } else { "" })
            })
        })?;
        write_atomically(&self.path(job, "json"), |out| write_json(reports, out))?;
        REPORTS
            .iter()
            .try_for_each(|kind| remove(&self.outdated(job, kind)))?;
        self.remember(job, Some(record))
    }

    /// Saves the verdicts of a job that is still at this stage.
    pub fn save_interim(
        &self,
        job: &str,
        verdicts: &[Arc<AlgorithmReport>],
        stage: &str,
    ) -> Result<(), Error> {
        self.retire(job)?;
        self.keep_lock()?;
        write_atomically(&self.path(job, INTERIM), |out| {
            writeln!(out, "Still {stage}. The verdicts so far:")?;
            verdicts.iter().try_for_each(|one| write!(out, "\n{one}"))
        })
    }

    pub fn save_error(&self, job: &str, error: &Error) -> Result<(), Error> {
        self.retire(job)?;
        if !self.record_path(job).exists() {
            self.remember(job, None)?;
        }
        write_atomically(&self.path(job, "error"), |out| writeln!(out, "{error}"))
    }
}

fn refuse(folder: &Path, cause: &str) -> Error {
    Error::in_file(
        folder,
        format!("{cause}; choose a folder for the reports with --reports"),
    )
}

fn take_lock(folder: &Path) -> Result<File, Error> {
    let private = folder.join(PRIVATE);
    let file = fs::create_dir_all(&private).and_then(|()| File::create(private.join(LOCK)));
    let file = file.map_err(|error| refuse(folder, &format!("cannot write here: {error}")))?;
    // Some cluster file systems have no locks, which is no reason not to work.
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(refuse(folder, "another `polycert watch` writes here"))
        }
        _ => Ok(file),
    }
}

fn read(path: &Path) -> Option<Saved> {
    let saved: Saved = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
    (saved.version == VERSION).then_some(saved)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listed = folder.read_dir().into_iter().flatten().flatten();
    listed.map(|entry| entry.path()).collect()
}

fn failed(path: &Path, error: &io::Error) -> Error {
    Error::in_file(path, format!("cannot change it: {error}"))
}

fn unless_missing(path: &Path, result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(failed(path, &error)),
        _ => Ok(()),
    }
}

fn remove(path: &Path) -> Result<(), Error> {
    unless_missing(path, fs::remove_file(path))
}

/// If this fails too, only the caller's next try is left.
fn empty(path: &Path) {
    if !path.is_symlink() {
        let _ = File::options().write(true).truncate(true).open(path);
    }
}

fn rename(from: &Path, to: &Path) -> Result<(), Error> {
    unless_missing(from, fs::rename(from, to))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read() {
        let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/watch-state-v1.json");
        let saved = read(&sample).unwrap();
        let record = saved.record.unwrap();
        assert_eq!(saved.name, "runs/a");
        assert_eq!(
            record.paths(),
            [
                Path::new("/runs/a/input"),
                Path::new("/runs/a/raw_solutions")
            ]
        );
        assert_eq!(record.outputs, ["/certified.txt"]);
    }
}
