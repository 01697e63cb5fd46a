//! The list of adapters, and the choice of one for a file.

use crate::{Adapter, Contents, Error, Holds, Source, System, Wanted, formats};
use std::sync::Arc;

/// The adapters, in the order in which they are asked.
#[derive(Clone)]
pub struct Registry {
    adapters: Vec<Arc<dyn Adapter>>,
}

impl Registry {
    /// The adapters of this crate.
    pub fn builtin() -> Self {
        // Formats with a clear signature come before those that are only numbers.
        let adapters: Vec<Arc<dyn Adapter>> = vec![
            Arc::new(formats::bertini::records::Records),
            Arc::new(formats::notebook::Notebook),
            Arc::new(formats::json::Json),
            Arc::new(formats::plain::Plain),
            Arc::new(formats::minibex::Minibex),
            Arc::new(formats::bertini::Bertini),
            Arc::new(formats::msolve::Msolve),
            Arc::new(formats::phcpack::Phcpack),
            Arc::new(formats::mathematica::Mathematica),
            Arc::new(formats::sympy::Sympy),
            Arc::new(formats::julia::Julia),
            Arc::new(formats::macaulay2::Macaulay2),
            Arc::new(formats::alphacertified::AlphaCertified),
            Arc::new(formats::list::PointList),
            Arc::new(formats::csv::Csv),
        ];
        Self { adapters }
    }

    /// Adds an adapter, which is asked before all those already there.
    pub fn register(&mut self, adapter: Arc<dyn Adapter>) {
        self.adapters.insert(0, adapter);
    }

    /// The adapters, in the order in which they are asked.
    pub fn adapters(&self) -> &[Arc<dyn Adapter>] {
        &self.adapters
    }

    /// Reads whatever one file holds, by the adapter named `format` or by its content.
    ///
    /// # Errors
    /// If no adapter knows the file, or if it is not valid.
    pub fn read(&self, source: &Source, format: Option<&str>) -> Result<Contents, Error> {
        let adapter = match format {
            Some(name) => self.named(name)?,
            None => self.choose(source, Wanted::Everything)?,
        };
        run(adapter, source, Wanted::Everything)
    }

    pub(crate) fn named(&self, name: &str) -> Result<&dyn Adapter, Error> {
        let mut adapters = self.adapters.iter().map(|adapter| &**adapter);
        adapters
            .find(|a| a.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let names: Vec<_> = self.adapters.iter().map(|adapter| adapter.name()).collect();
                Error::new(format!(
                    "unknown format `{name}`; the formats are {}",
                    names.join(", ")
                ))
            })
    }

    /// The first adapter that claims a file, and what it sees there.
    pub(crate) fn detect(&self, source: &Source) -> Option<(&dyn Adapter, Holds)> {
        self.adapters
            .iter()
            .find_map(|adapter| Some((&**adapter, adapter.detect(source)?)))
    }

    /// The same, from more of the file if its start lacks what is wanted.
    pub(crate) fn search(&self, source: &Source, wanted: Wanted) -> Option<(&dyn Adapter, Holds)> {
        let first = self.detect(source);
        let suffices = match first.map(|(_, holds)| holds) {
            Some(Holds::Both) => true,
            Some(Holds::System) => matches!(wanted, Wanted::System),
            Some(Holds::Points) => !matches!(wanted, Wanted::System),
            _ => false,
        };
        match !suffices && source.widen() {
            true => self.detect(source),
            false => first,
        }
    }

    pub(crate) fn choose(&self, source: &Source, wanted: Wanted) -> Result<&dyn Adapter, Error> {
        let detected = self.search(source, wanted).map(|(adapter, _)| adapter);
        detected.ok_or_else(|| unknown(source, wanted))
    }
}

impl Default for Registry {
    fn default() -> Self {
        Self::builtin()
    }
}

impl std::fmt::Debug for Registry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list()
            .entries(self.adapters.iter().map(|a| a.name()))
            .finish()
    }
}

/// Runs an adapter, and checks that it found what was wanted.
pub(crate) fn run(
    adapter: &dyn Adapter,
    source: &Source,
    wanted: Wanted,
) -> Result<Contents, Error> {
    let read = adapter.read(source, wanted);
    let mut contents = read.map_err(|error| error.or_in(source.path()))?;
    let (system, points) = (contents.system.is_some(), contents.points.is_some());
    let lack = match wanted {
        _ if !system && !points && contents.parameters.is_none() => Some("no system and no points"),
        Wanted::System if !system => Some("points, but no system"),
        Wanted::Points(_) if !points => Some("a system, but no points"),
        Wanted::Parameters(_) if !points && contents.parameters.is_none() => {
            Some("a system, but no values of parameters")
        }
        _ => None,
    };
    if let Some(lack) = lack {
        return Err(source.error(format!("this file holds {lack}")));
    }
    if !system && contents.coordinates.is_none() {
        let head = source.head();
        let is_list = ["point-list", "julia", "sympy"].contains(&adapter.name());
        let order = match wanted {
            Wanted::Parameters(_) => formats::csv::check_labels(head, wanted),
            _ if is_list => formats::csv::check_title(head, wanted),
            _ => Ok(()),
        };
        order.map_err(|fault| fault.locate(head).or_in(source.path()))?;
    }
    if let Some(system) = &contents.system {
        check(system).map_err(|error| error.or_in(source.path()))?;
        if source.system_name().is_some()
            && !["julia", "macaulay2", "notebook"].contains(&adapter.name())
        {
            let warning = "--system-name was not used, since this is no Julia or Macaulay2 script";
            contents.warnings.push(warning.to_owned());
        }
        if source.is_rounded && !contents.is_rounded {
            return Err(source.error(
                "--rounded needs a system in the plain format, in JSON, or as the input of \
                 Bertini, PHCpack or Mathematica",
            ));
        }
        if source.is_rounded && !system.parameters().is_empty() {
            let warning = "--rounded does not widen the values of parameters: \
                           give them radii, in a list such as [[4 +/- 0.01], [2 +/- 0.1]]";
            contents.warnings.push(warning.to_owned());
        }
    }
    contents.format = adapter.name().to_owned();
    Ok(contents)
}

fn check(system: &System) -> Result<(), Error> {
    let mut seen = std::collections::HashSet::new();
    let mut names = system.variables().iter().chain(system.parameters());
    if let Some(name) = names.find(|name| !seen.insert(*name)) {
        return Err(Error::new(format!("`{name}` is declared twice")));
    }
    if system.equations().is_empty() {
        return Err(Error::new("the system has no equations"));
    }
    if system.variables().is_empty() {
        return Err(Error::new("the system has no variables"));
    }
    Ok(())
}

/// Why a file is not read, if it is a solver's and of a kind that is known.
pub(super) fn refusal(source: &Source) -> Option<Error> {
    let head = source.head();
    let start = &head[..head.floor_char_boundary(600)];
    if start.to_lowercase().contains("julia data f") || start.starts_with("7JL") {
        return Some(source.error(concat!(
            "this is a binary Julia file; load its system and points, and ",
            formats::julia::export!()
        )));
    }
    formats::bertini::refuse_paramotopy(source).err()
}

/// The most helpful thing to say of a file that no adapter claims.
fn unknown(source: &Source, wanted: Wanted) -> Error {
    let head = source.head();
    if head.trim().is_empty() && source.is_short() {
        return source.error("the file is empty").incomplete();
    }
    if let Some(refusal) = refusal(source) {
        return refusal;
    }
    let cause = if head.contains('\0') || head.starts_with("BZh") {
        "this is not a text file; unpack or export it first (gzip is read directly)"
    } else if matches!(wanted, Wanted::Points(_) | Wanted::Parameters(_)) {
        "these are not points in a known format; the simplest is a count, \
         then a line `re im` for each coordinate"
    } else {
        "the format is not recognised; the simplest for a system is a line `variables: x, y`, \
         then one polynomial a line"
    };
    source.error(cause)
}

impl System {
    /// Reads a system in any text format, chosen by content.
    ///
    /// # Errors
    /// If the text is not a system.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_source(&Source::from_bytes("", text)?)
    }

    /// As [`System::parse`], but each decimal stands for every number that rounds to it.
    ///
    /// # Errors
    /// If the text is not a system, or its format cannot be read so.
    pub fn parse_rounded(text: &str) -> Result<Self, Error> {
        Self::from_source(&Source::from_bytes("", text)?.with_rounded(true))
    }

    fn from_source(source: &Source) -> Result<Self, Error> {
        let contents = run(
            Registry::builtin().choose(source, Wanted::System)?,
            source,
            Wanted::System,
        )?;
        let system = contents.system.unwrap_or_default();
        match contents.parameters {
            Some(values) => system.with_parameters(&values),
            None => Ok(system),
        }
    }
}
