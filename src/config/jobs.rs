//! From a configuration's jobs to jobs that can run: defaults, patterns, paths, then flags.

use super::lenient::unknown;
use super::pattern::{Expander, natural};
use super::render::{given, unwritable};
use super::{Config, REPORTS};
use crate::export::save::check_destination;
use crate::{Cancel, Error, Job};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A named job, or why it cannot run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Task {
    pub name: String,
    pub job: Result<Job, Error>,
}

impl Job {
    /// This job, with every key that `top` sets taken from there.
    fn overlaid(&self, top: &Self) -> Result<Self, Error> {
        if *self == Self::default() {
            return Ok(top.clone());
        }
        let mut keys = given(self)?;
        keys.extend(given(top)?);
        serde_yaml::from_value(keys.into()).map_err(unwritable)
    }

    /// Copies of the paths that it reads.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        self.clone().input_paths().map(std::mem::take).collect()
    }

    /// Copies of the paths that it writes.
    pub(crate) fn outputs(&self) -> Vec<PathBuf> {
        self.clone().output_paths().map(std::mem::take).collect()
    }

    /// The files or folders that it takes its points from. With none, it is the current folder.
    pub(crate) fn sources(&self) -> &[PathBuf] {
        let choices = [
            &self.points[..],
            self.path.as_slice(),
            self.square.as_slice(),
        ];
        choices
            .into_iter()
            .find(|paths| !paths.is_empty())
            .unwrap_or_default()
    }

    /// Makes its relative paths start from `folder`.
    pub(crate) fn anchor(&mut self, folder: &Path) {
        self.input_paths()
            .for_each(|path| *path = folder.join(&*path));
        self.output_paths()
            .for_each(|path| *path = folder.join(&*path));
    }
}

impl Config {
    pub(super) fn check_jobs(&self) -> Result<(), String> {
        self.defaults
            .settings()
            .map_err(|error| format!("defaults: {error}"))?;
        if !self.defaults.sources().is_empty() || self.defaults.name.is_some() {
            return Err("defaults: `name`, `path`, `points` and `square` belong to one job".into());
        }
        let (mut names, mut outputs) = (HashSet::new(), HashSet::new());
        for (key, job) in &self.jobs {
            job.settings()
                .map_err(|error| format!("jobs.{key}: {error}"))?;
            if !names.insert(job.name.as_ref().unwrap_or(key)) {
                return Err(format!("jobs.{key}: another job has the same name"));
            }
            if let Some(path) = job
                .outputs()
                .into_iter()
                .find(|path| !outputs.insert(path.clone()))
            {
                return Err(format!(
                    "jobs.{key}: {} would be written twice",
                    path.display()
                ));
            }
        }
        Ok(())
    }

    /// The runs in and below a folder, with `run-2` before `run-10`.
    pub fn runs(&self, folder: &Path) -> Vec<PathBuf> {
        let (mut folders, registry) = (vec![folder.to_owned()], self.registry(&Cancel::default()));
        Expander {
            base: folder,
            excluded: &|path| self.watch.ignores(path),
            visited: &mut Vec::new(),
        }
        .descend(&mut folders);
        let requests = folders.iter().flat_map(|folder| registry.discover(folder));
        let mut runs: Vec<_> = requests.filter_map(|request| request.path).collect();
        runs.retain(|run| run == folder || !self.watch.ignores(run));
        runs.sort_by_cached_key(|path| natural(path));
        runs
    }

    /// A job that is not in the file: `flags`, over the file's defaults.
    pub fn with_defaults(&self, flags: &Job) -> Result<Job, Error> {
        let mut defaults = self.defaults.clone();
        defaults.anchor(self.folder());
        self.harmless(defaults.overlaid(flags)?)
    }

    /// The job, unless it would write over this file or a program that this file names.
    fn harmless(&self, job: Job) -> Result<Job, Error> {
        for output in job.outputs() {
            let mut own = self.plugin_files();
            own.extend(self.watch.after.files(self.folder()));
            own.extend(self.file.clone());
            check_destination(&output, &own)?;
        }
        Ok(job)
    }

    /// The file's jobs that are named in `only`, or all, with `flags` laid over them. A `path`
    /// that is a pattern makes a job of each match. The folders searched are added to `visited`.
    pub fn tasks(
        &self,
        flags: &Job,
        only: &[String],
        visited: &mut Vec<PathBuf>,
    ) -> Result<Vec<Task>, Error> {
        let names: Vec<&str> = self
            .jobs
            .iter()
            .map(|(key, job)| &**job.name.as_ref().unwrap_or(key))
            .collect();
        if let Some(name) = only.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(Error::new(unknown("job", name, &names)));
        }
        let mut chosen: Vec<_> = names.into_iter().zip(&self.jobs).collect();
        chosen.retain(|(name, _)| only.is_empty() || only.iter().any(|other| other == name));
        let mut written: Vec<_> = self
            .jobs
            .iter()
            .flat_map(|(_, job)| job.outputs())
            .collect();
        written
            .iter_mut()
            .for_each(|path| *path = self.folder().join(&*path));
        written.push(self.reports());
        let mut expander = Expander {
            base: self.folder(),
            excluded: &|path| path.ends_with(REPORTS) || written.iter().any(|other| other == path),
            visited,
        };
        let mut tasks = Vec::new();
        for (name, (_, own)) in &chosen {
            let name = flags
                .name
                .as_deref()
                .filter(|_| chosen.len() == 1)
                .unwrap_or(name);
            let own_outputs: Vec<_> = own
                .outputs()
                .iter()
                .map(|path| self.folder().join(path))
                .collect();
            for mut task in variants(name, self.defaults.overlaid(own)?, &mut expander) {
                task.job = task.job.and_then(|job| job.overlaid(flags));
                if let Ok(job) = &mut task.job {
                    job.name = Some(task.name.clone());
                    let shared = |path: &Path| {
                        task.name != name
                            || (chosen.len() > 1 && !own_outputs.iter().any(|own| own == path))
                    };
                    job.output_paths()
                        .filter(|path| shared(path))
                        .for_each(|path| distinguish(path, &task.name));
                }
                task.job = task.job.and_then(|job| self.harmless(job));
                tasks.push(task);
            }
        }
        Ok(tasks)
    }
}

/// The job, or one for each match of its `path`.
fn variants(name: &str, mut job: Job, expander: &mut Expander) -> Vec<Task> {
    let task = |name: &str, job| Task {
        name: name.into(),
        job,
    };
    if job.sources().is_empty() && !expander.base.as_os_str().is_empty() {
        job.path = Some(PathBuf::new());
    }
    let Some(pattern) = job.path.take_if(|path| expander.is_pattern(path)) else {
        return vec![task(name, expanded(job, expander))];
    };
    let (paths, job) = match (expander.expand(&pattern), expanded(job, expander)) {
        (Ok(paths), Ok(job)) => (paths, job),
        (Err(error), _) | (_, Err(error)) => return vec![task(name, Err(error))],
    };
    let fixed: PathBuf = pattern
        .iter()
        .take_while(|part| !expander.is_pattern(part.as_ref()))
        .collect();
    let fixed = expander.base.join(fixed);
    let variant = |path: PathBuf| {
        let name = format!(
            "{name}/{}",
            path.strip_prefix(&fixed).unwrap_or(&path).display()
        );
        task(
            &name,
            Ok(Job {
                path: Some(path),
                ..job.clone()
            }),
        )
    };
    paths.into_iter().map(variant).collect()
}

/// The job with its paths starting from the configuration's folder, and its patterns expanded.
fn expanded(mut job: Job, expander: &mut Expander) -> Result<Job, Error> {
    let mut list = |patterns: Vec<PathBuf>| -> Result<Vec<PathBuf>, Error> {
        let lists: Result<Vec<_>, _> = patterns.iter().map(|path| expander.expand(path)).collect();
        Ok(lists?.concat())
    };
    let points = list(std::mem::take(&mut job.points))?;
    let second_points = list(std::mem::take(&mut job.second_points))?;
    for path in job.input_paths() {
        *path = match <[PathBuf; 1]>::try_from(expander.expand(path)?) {
            Ok([only]) => only,
            Err(all) => {
                let cause = format!(
                    "this pattern matches {} files, but one is needed",
                    all.len()
                );
                return Err(Error::in_file(expander.base.join(path), cause));
            }
        };
    }
    job.output_paths()
        .for_each(|path| *path = expander.base.join(&*path));
    Ok(Job {
        points,
        second_points,
        ..job
    })
}

/// Turns an output that several jobs would share into one job's: `out.txt` into `out-NAME.txt`.
pub(crate) fn distinguish(path: &mut PathBuf, job: &str) {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{}", file_stem(job)));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.set_file_name(name);
}

/// A job's name as part of a file's name. Different names give different results.
pub(crate) fn file_stem(job: &str) -> String {
    const MAX_BYTES: usize = 160;
    let mut stem = String::new();
    for c in job.chars() {
        match c {
            '/' => stem.push('+'),
            '.' | '-' if !stem.is_empty() => stem.push(c),
            _ if c.is_alphanumeric() || c == '_' => stem.push(c),
            _ => stem.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}"))),
        }
    }
    if stem.len() > MAX_BYTES {
        stem.truncate(stem.floor_char_boundary(MAX_BYTES));
        stem += &format!("%{:016x}", xxhash_rust::xxh3::xxh3_64(job.as_bytes()));
    }
    stem
}
