//! Adapters that are external programs. See docs/plugins.md.

use super::command::{self, Command};
use super::pattern::Pattern;
use super::{Config, Seconds};
use crate::{Adapter, Cancel, Error, Registry};
use polycert_adapters::{Contents, Holds, Source, Wanted};
use serde::Deserialize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The built-in adapter that reads what plugins print.
const FORMAT: &str = "polycert-json";
const FILE: &str = "{file}";
const MAX_OUTPUT_MIB: u32 = 256;

/// An entry of the `plugins` section.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Plugin {
    pattern: Vec<Pattern>,
    command: Command,
    #[serde(default)]
    holds: Content,
    description: Option<String>,
    timeout: Option<Seconds>,
    max_output: Option<u32>,
}

/// What a plugin's files hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Content {
    System,
    Points,
    #[default]
    Both,
}

impl Plugin {
    fn claims(&self, file: &Path) -> bool {
        std::path::absolute(file)
            .is_ok_and(|path| self.pattern.iter().any(|pattern| pattern.matches(&path)))
    }

    pub(super) fn check(&self, name: &str) -> Result<(), String> {
        if Registry::builtin()
            .adapters()
            .iter()
            .any(|adapter| adapter.name().eq_ignore_ascii_case(name))
        {
            return Err("a built-in adapter has this name".into());
        }
        if self.command.0.is_empty() || self.pattern.is_empty() {
            return Err("a plugin needs a `pattern` and a `command`".into());
        }
        self.command.check(&[FILE])
    }
}

impl Config {
    /// The plugins, which are asked first and stop on `cancel`, then the built-in adapters.
    pub fn registry(&self, cancel: &Cancel) -> Registry {
        let mut registry = Registry::builtin();
        for (name, plugin) in self.plugins.iter().rev() {
            let patterns: Vec<_> = plugin.pattern.iter().map(Pattern::text).collect();
            let about = plugin
                .description
                .clone()
                .unwrap_or_else(|| plugin.command.0.join(" "));
            registry.register(Arc::new(External {
                name: name.clone(),
                description: format!("plugin for {}: {about}", patterns.join(", ")),
                plugin: plugin.clone(),
                folder: self.folder().into(),
                cancel: cancel.clone(),
            }));
        }
        registry
    }

    pub fn has_plugins(&self) -> bool {
        !self.plugins.is_empty()
    }

    /// The plugins' programs and scripts.
    pub fn plugin_files(&self) -> Vec<PathBuf> {
        let plugins = self.plugins.iter();
        plugins
            .flat_map(|(_, plugin)| plugin.command.files(self.folder()))
            .collect()
    }

    /// Those of the plugins that `format` names or that claim one of `files`.
    pub fn plugin_files_for(&self, files: &[PathBuf], format: Option<&str>) -> Vec<PathBuf> {
        let is_used = |(name, plugin): &&(String, Plugin)| {
            format.is_some_and(|format| format.eq_ignore_ascii_case(name))
                || files.iter().any(|file| plugin.claims(file))
        };
        let used = self.plugins.iter().filter(is_used);
        used.flat_map(|(_, plugin)| plugin.command.files(self.folder()))
            .collect()
    }

    /// Text that changes whenever a plugin's declaration does.
    pub fn plugin_identity(&self) -> String {
        format!("{:?}", self.plugins)
    }
}

struct External {
    name: String,
    description: String,
    plugin: Plugin,
    folder: PathBuf,
    cancel: Cancel,
}

impl Adapter for External {
    fn name(&self) -> &str {
        &self.name
    }

    fn description(&self) -> &str {
        &self.description
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        self.plugin
            .claims(source.path())
            .then_some(match self.plugin.holds {
                Content::System => Holds::System,
                Content::Points => Holds::Points,
                Content::Both => Holds::Both,
            })
    }

    fn read(&self, source: &Source, wanted: Wanted<'_>) -> Result<Contents, Error> {
        let failed = |cause: String| {
            Error::in_file(source.path(), format!("the plugin {} {cause}", self.name))
        };
        // An absolute path cannot be taken for an option.
        let file = std::path::absolute(source.path())
            .map_err(|error| failed(format!("cannot be given this file: {error}")))?;
        let plugin = &self.plugin;
        let mut command = plugin
            .command
            .prepare(&self.folder, &[(FILE, file.as_ref())]);
        if !plugin.command.0.iter().any(|argument| argument == FILE) {
            command.arg(&file);
        }
        let timeout = plugin.timeout.map_or(command::TIMEOUT, |seconds| seconds.0);
        let limit = u64::from(plugin.max_output.unwrap_or(MAX_OUTPUT_MIB)) << 20;
        let output =
            command::capture(&mut command, timeout, limit, &self.cancel).map_err(failed)?;
        let registry = Registry::builtin();
        let reader = registry
            .adapters()
            .iter()
            .find(|adapter| adapter.name() == FORMAT);
        let reader = reader.ok_or_else(|| failed(format!("needs the adapter {FORMAT}")))?;
        Source::from_bytes("output", output)
            .and_then(|printed| reader.read(&printed, wanted))
            .map_err(|error| failed(format!("did not print valid {FORMAT}: {error}")))
    }
}
