//! What a verdict was made from, so that the same content is never certified twice.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use xxhash_rust::xxh3::Xxh3;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    /// A digest of the job's options, the plugins and this program's version.
    pub(super) job: String,
    /// A digest of the names of the other files that the job's files were chosen from.
    pub(super) context: String,
    /// The digest of each file that was read.
    pub(super) files: BTreeMap<String, String>,
    /// The files that the job wrote.
    pub(super) outputs: Vec<String>,
}

impl Record {
    /// Reads the files. One that cannot be read has an empty digest.
    pub(super) fn digests<'a>(
        files: impl IntoIterator<Item = &'a PathBuf>,
    ) -> BTreeMap<String, String> {
        let entry = |path: &PathBuf| {
            (
                path.display().to_string(),
                file_digest(path).unwrap_or_default(),
            )
        };
        files.into_iter().map(entry).collect()
    }

    pub(super) fn paths(&self) -> Vec<PathBuf> {
        self.files.keys().map(PathBuf::from).collect()
    }

    pub(super) fn has_outputs(&self) -> bool {
        self.outputs.iter().all(|path| Path::new(path).exists())
    }
}

pub fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Xxh3::new();
    for part in parts {
        hasher.update(part.as_ref());
        hasher.update(&[0]);
    }
    format!("{:032x}", hasher.digest128())
}

fn file_digest(path: &Path) -> Option<String> {
    let mut file = std::fs::File::open(path.is_file().then_some(path)?).ok()?;
    let (mut hasher, mut buffer) = (Xxh3::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer).ok()? {
            0 => return Some(format!("{:032x}", hasher.digest128())),
            length => hasher.update(&buffer[..length]),
        }
    }
}
