//! File patterns: `*`, `?`, `[a-z]`, and `**` for any number of folders.

use super::is_hidden;
use crate::Error;
use glob::MatchOptions;
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// A pattern for the end of a path: `*.sol`, or `scratch/*`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern(glob::Pattern);

impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        compile(&format!(
            "**/{}",
            text.trim_start_matches("./").trim_matches('/')
        ))
        .map(Self)
    }
}

impl Pattern {
    pub fn matches(&self, path: &Path) -> bool {
        let options = MatchOptions {
            require_literal_separator: true,
            ..MatchOptions::new()
        };
        self.0.matches_with(&path.to_string_lossy(), options)
    }

    pub fn text(&self) -> &str {
        &self.0.as_str()["**/".len()..]
    }
}

fn compile(text: &str) -> Result<glob::Pattern, String> {
    glob::Pattern::new(text).map_err(|error| format!("this is not a file pattern: {}", error.msg))
}

fn has_wildcards(path: &Path) -> bool {
    path.to_string_lossy().contains(['*', '?', '['])
}

/// Expands patterns from one folder, and remembers where it has looked.
pub struct Expander<'a> {
    pub base: &'a Path,
    /// Whatever is never matched.
    pub excluded: &'a dyn Fn(&Path) -> bool,
    /// The folders in which a new file could change an expansion.
    pub visited: &'a mut Vec<PathBuf>,
}

impl Expander<'_> {
    /// A file whose name only looks like a pattern is taken as it is.
    pub fn is_pattern(&self, path: &Path) -> bool {
        has_wildcards(path) && !self.base.join(path).exists()
    }

    /// The paths that `path` stands for, at least one, with `run-2` before `run-10`.
    pub fn expand(&mut self, path: &Path) -> Result<Vec<PathBuf>, Error> {
        let full = self.base.join(path);
        if !self.is_pattern(path) {
            return Ok(vec![full]);
        }
        let mut found = vec![self.base.to_owned()];
        for part in path {
            if part == "**" {
                self.descend(&mut found);
            } else if has_wildcards(part.as_ref()) {
                let pattern = compile(&part.to_string_lossy())
                    .map_err(|cause| Error::in_file(&full, cause))?;
                found = found
                    .iter()
                    .flat_map(|folder| self.entries(folder))
                    .collect();
                found.retain(|path| {
                    pattern.matches(&path.file_name().unwrap_or_default().to_string_lossy())
                });
            } else {
                self.visited.extend(found.iter().cloned());
                found.iter_mut().for_each(|path| path.push(part));
            }
        }
        found.retain(|path| path.exists() && !(self.excluded)(path));
        found.sort_by_cached_key(|path| (natural(path), path.clone()));
        found.dedup();
        match found.is_empty() {
            true => Err(Error::in_file(full, "no file matches this pattern").incomplete()),
            false => Ok(found),
        }
    }

    /// Adds all the folders below these, without following links.
    pub fn descend(&mut self, folders: &mut Vec<PathBuf>) {
        let mut next = 0;
        while let Some(folder) = folders.get(next) {
            let entries = self.entries(folder).into_iter();
            folders.extend(entries.filter(|path| path.is_dir() && !path.is_symlink()));
            next += 1;
        }
    }

    fn entries(&mut self, folder: &Path) -> Vec<PathBuf> {
        self.visited.push(folder.to_owned());
        let listed = Path::new(".")
            .join(folder)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let paths = listed.map(|entry| folder.join(entry.file_name()));
        paths
            .filter(|path| !is_hidden(path) && !(self.excluded)(path))
            .collect()
    }
}

/// A key that orders runs of digits by their value.
pub fn natural(path: &Path) -> Vec<(Option<u128>, Vec<u8>)> {
    let bytes = path.as_os_str().as_encoded_bytes();
    let runs = bytes.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (String::from_utf8_lossy(run).parse().ok(), run.to_vec()))
        .collect()
}
