//! What the files of a folder seem to hold, and which of them belong to one job.

use super::registry::{self, Registry};
use crate::files::{entries, here, name_of, several};
use crate::formats::{bertini, phcpack};
use crate::{Error, Holds, Source, Wanted};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

/// Of a larger file only the start is looked at, since a folder may be full of logs.
const SEARCHED_BYTES: u64 = 1 << 20;

/// Words of a file's name that say what it is, and not which job it belongs to.
const ROLE_WORDS: &[&str] = &[
    "system",
    "equations",
    "input",
    "points",
    "solutions",
    "sols",
    "roots",
    "parameters",
    "params",
    "nonsingular",
    "finite",
];

/// What a file's name says of its job: `cubic` for both `cubic-system.txt` and `cubic.sols`.
fn job_of(path: &Path) -> Vec<String> {
    let name = name_of(path).to_lowercase();
    let stem = name.rsplit_once('.').map_or(&*name, |(stem, _)| stem);
    let words = stem.split(|c: char| !c.is_alphanumeric()).map(|word| {
        let numbered = |role: &&str| {
            word.strip_prefix(role)
                .filter(|n| n.bytes().all(|b| b.is_ascii_digit()))
        };
        ROLE_WORDS.iter().find_map(numbered).unwrap_or(word)
    });
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Files of one kind.
#[derive(Default)]
pub(super) struct Files {
    pub(super) paths: Vec<PathBuf>,
    by_job: HashMap<Vec<String>, Vec<usize>>,
}

impl From<Vec<PathBuf>> for Files {
    fn from(paths: Vec<PathBuf>) -> Self {
        let mut by_job: HashMap<_, Vec<_>> = HashMap::new();
        for (index, path) in paths.iter().enumerate() {
            by_job.entry(job_of(path)).or_default().push(index);
        }
        Self { paths, by_job }
    }
}

impl Files {
    /// The only one, or the only one whose name tells of the same job as `file`'s.
    pub(super) fn partner(&self, file: &Path) -> Option<PathBuf> {
        match (
            &self.paths[..],
            self.by_job.get(&job_of(file)).map(Vec::as_slice),
        ) {
            ([only], _) => Some(only.clone()),
            (_, Some(&[index])) => Some(self.paths[index].clone()),
            _ => None,
        }
    }
}

/// The files of a folder, by what they seem to hold.
pub(super) struct Survey {
    pub(super) systems: Files,
    pub(super) points: Files,
    pub(super) both: Files,
    pub(super) parameters: Files,
    /// Bertini 2's runs, oldest first.
    pub(super) records: Vec<PathBuf>,
    /// Why the first file that is a solver's, but of a kind that is not read, was passed over.
    pub(super) refusal: Option<Error>,
    /// The folder, and each empty file, which may be about to be written.
    stamps: Vec<(PathBuf, Option<SystemTime>)>,
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|data| data.modified()).ok()
}

/// A survey that the other jobs of its folder may use.
struct Shared {
    folder: PathBuf,
    adapters: Vec<String>,
    survey: Arc<Survey>,
    until: Instant,
}

static SHARED: Mutex<Vec<Shared>> = Mutex::new(Vec::new());
/// With fewer files than this, each job looks for itself.
const SHARED_FILES: usize = 32;
/// A survey is shared for this many times as long as it took, so surveys take a fixed part of the
/// time, however many jobs a folder holds.
const SHARED_FOR: u32 = 20;
/// A change within one step of the file system's clock leaves the time of modification as it was.
const TICK: Duration = Duration::from_millis(20);

impl Survey {
    pub(super) fn of(registry: &Registry, folder: &Path) -> Self {
        let (mut systems, mut points, mut both, mut parameters) = (vec![], vec![], vec![], vec![]);
        let mut stamps = vec![(here(folder).to_owned(), modified(here(folder)))];
        let mut refusal = None;
        for path in entries(folder).into_iter().filter(|path| path.is_file()) {
            let name = name_of(&path).to_lowercase();
            let is_prose = [
                ".md", ".html", ".tex", ".py", ".rs", ".ipynb", ".yaml", ".sh",
            ];
            if is_prose.iter().any(|end| name.ends_with(end)) || bertini::is_side_file(&name) {
                continue;
            }
            let (stamp, source) = (modified(&path), Source::open(&path).ok());
            let detected = source.as_ref().and_then(|source| match source.size() {
                ..=SEARCHED_BYTES => registry.search(source, Wanted::Everything),
                _ => registry.detect(source),
            });
            match detected.map(|(_, holds)| holds) {
                Some(Holds::System) => systems.push(path),
                Some(Holds::Points) if name.contains("param") => parameters.push(path),
                Some(Holds::Points) => points.push(path),
                Some(Holds::Both) => both.push(path),
                Some(Holds::Other) | None => {
                    refusal = refusal.or_else(|| registry::refusal(source.as_ref()?));
                    stamps.extend(source.filter(|s| s.size() == 0).map(|_| (path, stamp)));
                }
            }
        }
        if points.is_empty() && both.is_empty() {
            let is_sweep = |path: &PathBuf| name_of(path).to_lowercase().contains("sweep");
            (points, parameters) = parameters.into_iter().partition(is_sweep);
        }
        phcpack::drop_repeated_reports(&mut both);
        Self {
            systems: systems.into(),
            points: points.into(),
            both: both.into(),
            parameters: parameters.into(),
            records: bertini::records::runs(folder),
            refusal,
            stamps,
        }
    }

    /// The survey of a folder for one of its jobs: a recent one, if the folder has not changed.
    pub(super) fn shared(registry: &Registry, folder: &Path) -> Arc<Self> {
        let adapters = registry.adapters().iter();
        let adapters: Vec<_> = adapters
            .map(|a| format!("{} {}", a.name(), a.description()))
            .collect();
        let lock = || SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        let (start, clock) = (Instant::now(), SystemTime::now());
        let recent = {
            let mut shared = lock();
            shared.retain(|shared| shared.until > start);
            let same = shared
                .iter()
                .rfind(|s| s.folder == folder && s.adapters == adapters);
            same.map(|shared| shared.survey.clone())
        };
        let is_current = |survey: &Arc<Self>| {
            survey
                .stamps
                .iter()
                .all(|(path, stamp)| modified(path) == *stamp)
        };
        if let Some(survey) = recent.filter(is_current) {
            return survey;
        }
        let survey = Arc::new(Self::of(registry, folder));
        let is_at_rest =
            |(_, stamp): &(_, Option<SystemTime>)| stamp.is_some_and(|t| t + TICK < clock);
        let files = survey.points.paths.len() + survey.systems.paths.len();
        if files >= SHARED_FILES && survey.stamps.iter().all(is_at_rest) {
            let mut shared = lock();
            shared.retain(|shared| shared.folder != folder);
            shared.push(Shared {
                folder: folder.to_owned(),
                adapters,
                survey: survey.clone(),
                until: start + start.elapsed() * SHARED_FOR,
            });
        }
        survey
    }

    /// The files that hold only a system, or else those that hold points too.
    pub(super) fn with_systems(&self) -> &Files {
        match self.systems.paths.is_empty() {
            true => &self.both,
            false => &self.systems,
        }
    }

    /// The error for something that is missing: `cause`, unless a file that is not read explains it.
    pub(super) fn lack(&self, cause: Error) -> Error {
        self.refusal.clone().unwrap_or(cause)
    }

    pub(super) fn system_for(&self, points: &Path) -> Result<PathBuf, Error> {
        let candidates = self.with_systems();
        candidates
            .partner(points)
            .ok_or_else(|| match &candidates.paths[..] {
                [] => self.lack(Error::in_file(
                    points,
                    "no system lies beside these points; name it with --system FILE",
                )),
                paths => several(points, "systems", paths, "--system"),
            })
    }
}
