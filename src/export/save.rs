//! Writes files so that none is ever half-written, and no input is ever replaced.

use crate::{Error, ErrorKind};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Files of a Bertini run that a job may leave unread.
const SOLVER_FILES: [&str; 7] = [
    "input",
    "start",
    "main_data",
    "raw_data",
    "witness_data",
    "failed_paths",
    "random_values",
];
const SOLVER_LISTS: [&str; 7] = [
    "finite",
    "real_finite",
    "real",
    "nonsingular",
    "singular",
    "raw",
    "non",
];

/// Whether a path is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Refuses a destination that is one of `inputs`, or a solver's file beside one.
pub fn check_destination(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    let Ok(target) = path.canonicalize() else {
        return Ok(());
    };
    let name = target
        .file_name()
        .and_then(|name| name.to_str())
        .unwrap_or_default();
    let list = name
        .strip_suffix("solutions")
        .map(|kind| kind.trim_end_matches('_'));
    let solvers = SOLVER_FILES.contains(&name)
        || name.ends_with("_parameters")
        || list.is_some_and(|kind| SOLVER_LISTS.contains(&kind));
    let mut inputs = inputs.iter().filter_map(|input| input.canonicalize().ok());
    if inputs.any(|input| input == target || (solvers && input.parent() == target.parent())) {
        return Err(Error::in_file(
            path,
            "this is an input or a solver's own file, and is never overwritten: choose another name",
        ));
    }
    Ok(())
}

/// Writes a hidden file beside `path`, then renames it into place. A kill at any moment leaves
/// the old file whole.
pub fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let buffered = |file: &mut dyn Write| {
        let mut writer = BufWriter::new(file);
        fill(&mut writer).and_then(|()| writer.flush())
    };
    let write = || {
        if is_standard(path) {
            return match buffered(&mut io::stdout().lock()) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                result => result,
            };
        }
        // A device or a pipe cannot be replaced, and a symbolic link should not be.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return buffered(&mut File::options().write(true).open(path)?);
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let temporary = tempfile::Builder::new()
            .prefix(".polycert-")
            .make_in(target.parent().unwrap_or(&target), create)?;
        buffered(&mut temporary.as_file())?;
        temporary.as_file().sync_all()?;
        temporary
            .persist(&target)
            .map(drop)
            .map_err(|error| error.error)
    };
    write().map_err(|error| {
        Error::in_file(path, format!("cannot write it: {error}")).of_kind(ErrorKind::Io)
    })
}
