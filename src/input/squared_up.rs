//! A folder that `square-up` wrote holds a subsystem g. A job there is about the system f.

use crate::{Excess, Job};
use std::path::Path;

/// The copy of f in each such folder. It is hidden, so that the folder has one system.
pub const ORIGINAL: &str = ".subsystem-of.txt";

/// The job on f if its points lie in such a folder and it names no system, and else the job itself.
pub fn redirect(job: &Job) -> Job {
    let mut job = job.clone();
    let source = job.path.as_ref().or(job.points.first());
    let source = source.map_or(Path::new("."), |path| path);
    let folder = match source.parent().filter(|_| !source.is_dir()) {
        Some(parent) if parent.as_os_str().is_empty() => Path::new("."),
        parent => parent.unwrap_or(source),
    };
    let (folder, original) = (folder.to_owned(), folder.join(ORIGINAL));
    if job.system.is_none() && job.square.is_none() && original.is_file() {
        (job.system, job.square) = (Some(original), Some(folder));
        // These say how to read f, which is in the plain format.
        (job.format, job.system_name) = (None, None);
        if job.solutions.is_none() {
            job.excess.get_or_insert(Excess::Groebner);
        }
    }
    job
}
