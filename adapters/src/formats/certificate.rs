//! The system of a certificate. Its claims and its points are not read.

use super::json::parse;
use crate::syntax::Fault;
use crate::wording::printable;
use crate::{Contents, System};
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::collections::BTreeMap;

pub(super) const FORMAT: &str = "polycert certificate";
const VERSIONS: std::ops::RangeInclusive<u64> = 1..=2;
/// The keys that are read, and those that are known not to change the system.
const KEYS: &str = "format version system where polycert tolerance answer proofs points";

#[derive(Deserialize)]
struct Certificate {
    version: u64,
    system: Vec<String>,
    #[serde(rename = "where")]
    conditions: Option<Vec<String>>,
}

pub(super) fn read(text: &str) -> Result<Contents, Fault> {
    let keys: BTreeMap<String, IgnoredAny> = parse(text)?;
    let is_new = |key: &&String| KEYS.split(' ').all(|known| known != *key);
    if let Some(key) = keys.keys().find(is_new) {
        let cause = format!("the system of a certificate with {key:?} cannot be read");
        return Err(Fault::general(cause));
    }
    let certificate: Certificate = parse(text)?;
    if !VERSIONS.contains(&certificate.version) {
        let cause = "this polycert does not know the certificate's version";
        return Err(Fault::general(cause));
    }
    let lines = &certificate.system;
    if !lines.first().is_some_and(|l| l.starts_with("variables:"))
        || lines.iter().any(|line| line.contains(char::is_control))
    {
        let cause = "a certificate's system is single lines, of which the first is `variables: …`";
        return Err(Fault::general(cause));
    }
    // With its `;`, a line cannot run on into the next.
    let conditions = certificate.conditions.unwrap_or_default();
    let system = System::parse_plain_for(&lines.join(";\n"), &conditions).map_err(|error| {
        Fault::general(format!("in the certificate's system: {}", error.cause()))
    })?;
    let mut contents = Contents::from(system);
    if !conditions.is_empty() {
        contents.warnings.push(format!(
            "only the certificate's system is read, not its conditions ({}); give them with --where",
            printable(&conditions.join(" and "))
        ));
    }
    Ok(contents)
}
