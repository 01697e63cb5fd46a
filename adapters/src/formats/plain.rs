//! The plain system format: a `variables:` line, then one polynomial a line.

use crate::syntax::filled_lines;
use crate::syntax::system::{declares_variables, system};
use crate::{Adapter, Contents, Error, Holds, Source, Wanted};

pub(crate) struct Plain;

impl Adapter for Plain {
    fn name(&self) -> &str {
        "plain"
    }

    fn description(&self) -> &str {
        "a line `variables: x, y`, then one polynomial a line"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        // Bertini's main_data has a `Variables:` line too, below its count of variables.
        let mut lines = filled_lines(source.head())
            .take_while(|line| !line.starts_with("Number of variables:"));
        lines.any(declares_variables).then_some(Holds::System)
    }

    fn read(&self, source: &Source, _: Wanted) -> Result<Contents, Error> {
        let mut contents = source.parse(|text| system(text, source.is_rounded))?;
        contents.warn_if_rounded();
        Ok(contents)
    }
}
