//! `config.yaml`: named jobs, the watcher's settings and plugins. See docs/configuration.md.

mod lenient;
mod render;

pub(crate) use render::render;

use crate::{Error, Job};
use lenient::Lenient;
use serde::Deserialize;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The configuration that a command uses when it starts in its folder.
pub(crate) const FILE_NAME: &str = "config.yaml";
const VERSION: u32 = 1;
const MAX_BYTES: u64 = 4 << 20;

/// A configuration as it is written: its paths are relative to [`Config::folder`].
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub(crate) struct Config {
    version: Option<u32>,
    defaults: Job,
    #[serde(deserialize_with = "lenient::named")]
    pub jobs: Vec<(String, Job)>,
    /// Where it was read from.
    #[serde(skip)]
    pub file: Option<PathBuf>,
}

impl Config {
    pub fn load(path: &Path) -> Result<Self, Error> {
        let mut text = String::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES).read_to_string(&mut text));
        let parsed = match read {
            Ok(length) if (length as u64) < MAX_BYTES => Self::parse(&text),
            Ok(_) => Err(format!(
                "a configuration must be below {} MiB",
                MAX_BYTES >> 20
            )),
            Err(error) => Err(format!("cannot be read: {error}")),
        };
        let config = parsed.map_err(|cause| Error::in_file(path, cause))?;
        Ok(Self {
            file: Some(path.into()),
            ..config
        })
    }

    fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let text = text.trim_start_matches('\u{feff}');
        // A later version's keys would otherwise be reported as misspelt.
        if let Ok(Header { version }) = serde_yaml::from_str(text)
            && version != VERSION
        {
            return Err(format!(
                "this is a configuration of version {version}, and this polycert reads version {VERSION}"
            ));
        }
        let config = Self::deserialize(Lenient(serde_yaml::Deserializer::from_str(text)));
        let config = config.map_err(|error| located(&error))?;
        config.check()?;
        Ok(config)
    }

    fn check(&self) -> Result<(), String> {
        self.defaults
            .settings()
            .map_err(|error| format!("defaults: {error}"))?;
        Ok(())
    }

    /// The folder that its paths start from. It is empty for the current one.
    pub fn folder(&self) -> &Path {
        self.file
            .as_deref()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""))
    }
}

/// The parser's message, with the place first.
fn located(error: &serde_yaml::Error) -> String {
    let Some(place) = error.location() else {
        return error.to_string();
    };
    let (line, column) = (place.line(), place.column());
    let cause = error
        .to_string()
        .replacen(&format!(" at line {line} column {column}"), "", 1);
    let hint = match cause.contains("alias") || cause.contains("anchor") {
        true => "; put quotes around a pattern that starts with *",
        false => "",
    };
    format!("line {line}, column {column}: {cause}{hint}")
}
