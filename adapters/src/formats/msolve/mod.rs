//! msolve's input, and the real solutions that it isolates.

mod input;
mod output;

use crate::{Adapter, Contents, Error, Holds, Source, Wanted};

pub(crate) struct Msolve;

impl Adapter for Msolve {
    fn name(&self) -> &str {
        "msolve"
    }

    fn description(&self) -> &str {
        "msolve's input, and its boxes around the real solutions"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        match output::detect(source.head()) {
            true => Some(Holds::Points),
            false => input::detect(source.head()).then_some(Holds::System),
        }
    }

    fn read(&self, source: &Source, wanted: Wanted) -> Result<Contents, Error> {
        match output::detect(source.head()) {
            true if wanted.has_parameters() => {
                Err(source.error("msolve's boxes are not exact, so they cannot be parameters"))
            }
            true => source.parse(output::read),
            false => source.parse(input::read),
        }
    }
}
