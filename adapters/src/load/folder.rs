//! Finds the runs in a folder, and pairs points with their system.

use super::registry::Registry;
use super::run::Run;
use super::survey::Survey;
use crate::files::{here, several};
use crate::formats::bertini;
use crate::{Error, Holds, Source, Wanted};
use std::path::{Path, PathBuf};

/// The files of one job. Start from [`Default`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Request {
    /// A run folder, or a points file whose system is in it or beside it.
    pub path: Option<PathBuf>,
    /// The system, instead of the one that `path` gives.
    pub system: Option<PathBuf>,
    /// The points, instead of those that `path` gives. The lists are joined in order.
    pub points: Vec<PathBuf>,
    /// Values for the system's parameters.
    pub parameters: Option<PathBuf>,
    /// The name of the adapter to try first. It must read at least one of the files.
    pub format: Option<String>,
    /// The name or the number of the system, in a script that has several.
    pub system_name: Option<String>,
    /// Whether each decimal in the system stands for every number that rounds to it.
    pub rounded: bool,
    /// When the rows hold the values of the parameters too.
    #[doc(hidden)]
    pub sweeping: Sweeping,
}

/// When a request is read as a sweep. Its system then keeps its parameters, and each point is
/// followed by their values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sweeping {
    /// The parameters need values.
    #[default]
    Never,
    /// If they have no values, and the header of a table names them all.
    IfNamed,
    /// Whatever values the system's file has or implies.
    Always,
}

/// The files that a request stands for.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) system: PathBuf,
    /// Files, or the folder of `run`.
    pub(crate) points: Vec<PathBuf>,
    /// A file to use if the system has parameters and no values are given.
    pub(crate) parameters: Option<PathBuf>,
    pub(crate) run: Option<Run>,
}

fn holds(registry: &Registry, path: &Path) -> Option<Holds> {
    registry
        .search(&Source::open(path).ok()?, Wanted::Everything)
        .map(|(_, holds)| holds)
}

/// Whether the format that the request names finds both a system and points in a file.
fn is_forced_whole(registry: &Registry, request: &Request, source: &Source) -> Result<bool, Error> {
    let Some(name) = &request.format else {
        return Ok(false);
    };
    let forced = registry.named(name)?;
    Ok(match forced.detect(source) {
        Some(holds) => holds == Holds::Both,
        None => forced
            .read(source, Wanted::Everything)
            .is_ok_and(|contents| contents.system.is_some() && contents.points.is_some()),
    })
}

impl Registry {
    /// The runs that lie directly in a folder, finished or not. Only the heads of files are read.
    ///
    /// A Bertini run is a request for the folder; any other is a request for a points file.
    pub fn discover(&self, folder: &Path) -> Vec<Request> {
        let request = |path| Request {
            path: Some(path),
            ..Request::default()
        };
        let run = Run::find(folder);
        let survey = Survey::of(self, folder);
        // Other lists beside a Bertini run are its own, unless another kind of system is there.
        let mut systems = survey.systems.paths.iter();
        let has_system = systems.any(|path| run.is_none() || !bertini::is_input(path));
        let paired = survey.points.paths.iter().filter(|_| has_system);
        let files = paired
            .chain(&survey.both.paths)
            .filter(|path| run.is_none() || !Run::owns(path))
            .chain(&survey.records)
            .cloned();
        run.as_ref()
            .map(|_| folder.to_owned())
            .into_iter()
            .chain(files)
            .map(request)
            .collect()
    }
}

/// The file that holds the system of a file or folder.
pub(crate) fn system_file(registry: &Registry, path: &Path) -> Result<PathBuf, Error> {
    if !path.is_dir() {
        return Ok(path.to_owned());
    }
    if let Some(system) = Run::find(path)
        .map(|run| run.system())
        .transpose()?
        .flatten()
    {
        return Ok(system);
    }
    let survey = Survey::of(registry, path);
    let candidates = &survey.with_systems().paths;
    match &candidates[..] {
        [] => survey.records.last().cloned().ok_or_else(|| {
            let cause = "this folder holds no system; name one with --system FILE";
            survey.lack(Error::in_file(path, cause))
        }),
        [only] => Ok(only.clone()),
        _ => Err(several(path, "systems", candidates, "--system")),
    }
}

/// The files that a request stands for.
pub(crate) fn resolve(registry: &Registry, request: &Request) -> Result<Found, Error> {
    let mut found = Found {
        points: request.points.clone(),
        ..Found::default()
    };
    let mut system = request
        .system
        .as_deref()
        .map(|path| system_file(registry, path))
        .transpose()?;
    if let Some(path) = &request.path {
        std::fs::metadata(path).map_err(|error| crate::source::unreadable(path, &error))?;
    }
    match (&request.path, &found.points[..]) {
        (Some(path), [_, ..]) if system.is_none() => system = Some(system_file(registry, path)?),
        (_, [_, ..]) => {}
        (Some(folder), []) if folder.is_dir() => found.points = vec![points_in(registry, folder)?],
        (Some(file), []) => match system.is_none()
            && file.is_file()
            && holds(registry, file) == Some(Holds::System)
            && !is_forced_whole(registry, request, &Source::open(file)?)?
        {
            true => (system, found.points) = (Some(file.clone()), vec![points_of(registry, file)?]),
            false => found.points = vec![file.clone()],
        },
        (None, []) => {
            let cause = "there is nothing to read: name a run folder, or a system and its points";
            found.points = vec![system.clone().ok_or_else(|| Error::new(cause))?];
        }
    }
    if let [folder] = &mut found.points[..]
        && folder.is_dir()
    {
        *folder = points_in(registry, folder)?;
        found.run = Run::find(folder).filter(|_| folder.is_dir());
    }
    found.system = match system {
        Some(system) => system,
        None => system_of(registry, &found.points[0], request, &mut found.parameters)?,
    };
    Ok(found)
}

/// The folder itself if it is a Bertini run, and otherwise its one file of points.
fn points_in(registry: &Registry, folder: &Path) -> Result<PathBuf, Error> {
    if Run::find(folder).is_some() {
        return Ok(folder.to_owned());
    }
    let survey = Survey::of(registry, folder);
    let last_record = survey
        .records
        .last_chunk::<1>()
        .map_or(&[][..], |last| last);
    let candidates = [&survey.points.paths, &survey.both.paths, last_record].concat();
    match &candidates[..] {
        [only] => Ok(only.clone()),
        [] if survey.systems.paths.is_empty() => {
            let cause = "this folder holds no solver's output: no system and no points";
            Err(survey.lack(Error::in_file(folder, cause)))
        }
        [] => {
            let cause = "this folder holds a system but no points; has the solver run? `polycert solve` needs none";
            Err(survey.lack(Error::in_file(folder, cause).incomplete()))
        }
        _ => Err(several(folder, "lists of points", &candidates, "--points")),
    }
}

/// The points that lie beside a system.
fn points_of(registry: &Registry, system: &Path) -> Result<PathBuf, Error> {
    let folder = system.parent().unwrap_or(Path::new(""));
    if bertini::is_input(system) && Run::find(folder).is_some() {
        return Ok(here(folder).to_owned());
    }
    let survey = Survey::shared(registry, folder);
    let points = &survey.points;
    points
        .partner(system)
        .ok_or_else(|| match &points.paths[..] {
            [] => survey.lack(Error::in_file(
                system,
                "this file holds a system, but no points; name them with --points FILE, or find them with `polycert solve`",
            )),
            paths => several(system, "lists of points", paths, "--points"),
        })
}

/// The system of some points, and perhaps the file of its parameters.
fn system_of(
    registry: &Registry,
    points: &Path,
    request: &Request,
    parameters: &mut Option<PathBuf>,
) -> Result<PathBuf, Error> {
    if points.is_dir() {
        return system_file(registry, points);
    }
    if !points.is_file() {
        return Ok(points.to_owned());
    }
    let source = Source::open(points)?;
    if is_forced_whole(registry, request, &source)? {
        return Ok(points.to_owned());
    }
    let detected = registry
        .search(&source, Wanted::Everything)
        .map(|(_, holds)| holds);
    match detected {
        Some(Holds::Points) => {}
        None if request.format.is_none() => return Ok(points.to_owned()),
        None => {}
        Some(_) => return Ok(points.to_owned()),
    }
    let folder = points.parent().unwrap_or(Path::new(""));
    if Run::owns(points)
        && let Some(run) = Run::find(folder)
        && let Some(system) = run.system()?
    {
        return Ok(system);
    }
    let survey = Survey::shared(registry, folder);
    let is_other = |file: &PathBuf| file.file_name() != points.file_name();
    *parameters = survey.parameters.partner(points).filter(is_other);
    survey
        .system_for(points)
        .or_else(|error| detected.map_or(Ok(points.to_owned()), |_| Err(error)))
}
