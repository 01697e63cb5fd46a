//! Writes jobs as the text of a configuration.

use super::VERSION;
use crate::{Error, Job};
use serde_yaml::{Mapping, Value};

/// A whole configuration that holds these named jobs. Keys at their defaults are left out. Paths
/// are written as they are, so they should be relative to the folder that the text is saved in.
pub(crate) fn render<'a>(
    jobs: impl IntoIterator<Item = (&'a str, &'a Job)>,
) -> Result<String, Error> {
    let mut entries = Mapping::new();
    for (name, job) in jobs {
        let mut keys = given(job)?;
        keys.shift_remove("name");
        // A job keeps some numbers as text, which would be written in quotes.
        for value in keys.values_mut() {
            let number = value
                .as_str()
                .and_then(|text| text.parse::<u64>().ok().filter(|n| n.to_string() == text));
            *value = number.map_or(value.clone(), Value::from);
        }
        entries.insert(name.into(), keys.into());
    }
    let document = Mapping::from_iter([("jobs".into(), entries.into())]);
    let text = serde_yaml::to_string(&document).map_err(unwritable)?;
    Ok(format!("version: {VERSION}\n\n{text}"))
}

/// The keys of a job that are not at their defaults.
pub(super) fn given(job: &Job) -> Result<Mapping, Error> {
    let defaults = serde_yaml::to_value(Job::default()).map_err(unwritable)?;
    let mut keys: Mapping = serde_yaml::to_value(job)
        .and_then(serde_yaml::from_value)
        .map_err(unwritable)?;
    keys.retain(|key, value| defaults.get(key) != Some(value));
    Ok(keys)
}

pub(super) fn unwritable(error: serde_yaml::Error) -> Error {
    Error::new(format!("this job does not fit in a configuration: {error}"))
}
