//! `polycert inspect`: what was detected and understood in a file, without certifying anything.

use super::choice::Choice;
use crate::report::{EscapedJson, printable};
use crate::{Cancel, Error};
use num_traits::ToPrimitive;
use polycert_adapters::{Points, Real, Registry, Request, Solver, Source, Sweeping, System};
use serde::Serialize;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// Lines of a system, and characters of a line, that are shown without `--all`.
const SHOWN_LINES: usize = 12;
const SHOWN_CHARACTERS: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// A system, a list of points, a run folder, or - for standard input
    path: PathBuf,
    /// The adapter to use, instead of choosing by content
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
    /// Which system of a Julia or Macaulay2 script is meant, by its name or its number
    #[arg(long, value_name = "NAME")]
    system_name: Option<String>,
    /// Show the whole system and every point
    #[arg(long)]
    all: bool,
    /// Print JSON
    #[arg(long, conflicts_with = "all")]
    json: bool,
    #[command(flatten)]
    choice: Choice,
}

/// One file, or one problem of a folder.
#[derive(Default, Serialize)]
struct Summary {
    /// The first of `formats`: in a folder, the system's.
    format: Option<String>,
    formats: Vec<String>,
    label: Option<String>,
    files: Vec<String>,
    system: Option<SystemSummary>,
    points: Option<PointsSummary>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct SystemSummary {
    variables: Vec<String>,
    parameters: Vec<String>,
    equations: usize,
    /// Upper bounds, which overlook cancellation.
    /// `None` for an equation that is not polynomial.
    degrees: Vec<Option<u32>>,
    /// The system in the plain format.
    text: String,
}

#[derive(Serialize)]
struct PointsSummary {
    count: usize,
    dimension: usize,
    coordinates: Option<Vec<String>>,
    /// The most significant digits in any decimal.
    digits: Option<usize>,
    not_finite: usize,
    #[serde(skip)]
    points: Points,
}

pub fn run(mut arguments: Arguments) -> Result<ExitCode, Error> {
    super::streams::open_input([&mut arguments.path].into_iter())?;
    let registry = arguments
        .choice
        .load(None, true)?
        .registry(&Cancel::default());
    let summaries = match arguments.path.is_dir() {
        true => of_folder(&registry, &arguments)?,
        false => vec![of_file(&registry, &arguments)?],
    };
    super::print(|out| {
        if arguments.json {
            let document = serde_json::json!({"schema": 1, "contents": summaries});
            return writeln!(EscapedJson(out), "{document:#}");
        }
        for (index, summary) in summaries.iter().enumerate() {
            write!(out, "{}", if index > 0 { "\n" } else { "" })?;
            summary.write(arguments.all, out)?;
        }
        Ok(())
    })?;
    Ok(ExitCode::SUCCESS)
}

fn of_file(registry: &Registry, arguments: &Arguments) -> Result<Summary, Error> {
    let source = Source::open(&arguments.path)?.with_system_name(arguments.system_name.as_deref());
    let contents = registry.read(&source, arguments.format.as_deref())?;
    let system = match (contents.system, &contents.parameters) {
        (Some(system), Some(values)) => Some(system.with_parameters(values)?),
        (system, _) => system,
    };
    Ok(Summary {
        format: Some(contents.format.clone()),
        formats: vec![contents.format],
        label: None,
        files: names(std::iter::once(&arguments.path).chain(&contents.files)),
        system: system.as_ref().map(SystemSummary::of).transpose()?,
        points: contents
            .points
            .map(|points| PointsSummary::of(points, contents.coordinates)),
        warnings: contents.warnings,
    })
}

fn of_folder(registry: &Registry, arguments: &Arguments) -> Result<Vec<Summary>, Error> {
    let mut request = Request::default();
    request.path = Some(arguments.path.clone());
    request.sweeping = Sweeping::IfNamed;
    request.format.clone_from(&arguments.format);
    request.system_name.clone_from(&arguments.system_name);
    let problems = registry.load(&request)?.into_iter();
    problems
        .map(|problem| {
            Ok(Summary {
                format: problem.formats.first().cloned(),
                formats: problem.formats,
                label: problem.label,
                files: names(problem.files.iter()),
                system: Some(SystemSummary::of(&problem.system)?),
                points: Some(PointsSummary::of(problem.points, None)),
                warnings: problem.warnings,
            })
        })
        .collect()
}

fn names<'a>(files: impl Iterator<Item = &'a PathBuf>) -> Vec<String> {
    files.map(|file| file.display().to_string()).collect()
}

impl SystemSummary {
    fn of(system: &System) -> Result<Self, Error> {
        Ok(Self {
            variables: system.variables().to_vec(),
            parameters: system.parameters().to_vec(),
            equations: system.equations().len(),
            degrees: system
                .equations()
                .iter()
                .map(|&id| Some(system.degree(id)).filter(|&degree| degree < u32::MAX))
                .collect(),
            text: system.to_text(Solver::Plain)?,
        })
    }
}

impl PointsSummary {
    fn of(points: Points, coordinates: Option<Vec<String>>) -> Self {
        let parts = points.rows().flatten().flat_map(|z| [&z.re, &z.im]);
        let finite = (0..points.len()).filter(|&row| points.is_finite(row));
        Self {
            count: points.len(),
            dimension: points.dimension(),
            coordinates,
            digits: parts.filter_map(Real::digits).max(),
            not_finite: points.len() - finite.count(),
            points,
        }
    }

    fn describe(&self) -> String {
        let mut text = self.count.to_string();
        if self.count > 0 {
            text += &format!(", of dimension {}", self.dimension);
        }
        if let Some(digits) = self.digits {
            text += &format!(", with up to {digits} digits");
        }
        if self.not_finite > 0 {
            text += &format!("; {} not finite", self.not_finite);
        }
        text
    }
}

impl Summary {
    fn write(&self, all: bool, out: &mut dyn Write) -> io::Result<()> {
        let width = if all { usize::MAX } else { SHOWN_CHARACTERS };
        let mut field = |name: &str, value: &str| {
            let shown: String = value.chars().take(width).collect();
            let cut = shown.len() < value.len() && !matches!(name, "Warning" | "File");
            let value = if cut { shown + "…" } else { value.to_owned() };
            writeln!(out, "{name:<12}{}", printable(&value))
        };
        self.label
            .iter()
            .try_for_each(|label| field("Witness set", label))?;
        field("Format", &self.formats.join(", "))?;
        self.files.iter().try_for_each(|file| field("File", file))?;
        if let Some(system) = &self.system {
            for (name, names) in [
                ("Variables", &system.variables),
                ("Parameters", &system.parameters),
            ] {
                if !names.is_empty() {
                    field(name, &format!("{}: {}", names.len(), names.join(", ")))?;
                }
            }
            let degree = (system.degrees.iter()).try_fold(0, |most, &own| Some(own?.max(most)));
            let kind = degree.map_or("with quotients or functions".into(), |degree| {
                format!("of degree at most {degree}")
            });
            field("Equations", &format!("{}, {kind}", system.equations))?;
            let mut lines = system
                .text
                .lines()
                .skip(1 + usize::from(!system.parameters.is_empty()));
            let shown = if all { usize::MAX } else { SHOWN_LINES };
            lines
                .by_ref()
                .take(shown)
                .try_for_each(|line| field("", line))?;
            if lines.next().is_some() {
                field("", "… (--all shows the rest)")?;
            }
        }
        if let Some(points) = &self.points {
            points
                .coordinates
                .iter()
                .try_for_each(|names| field("Coordinates", &names.join(", ")))?;
            field("Points", &points.describe())?;
            for (row, number) in
                points
                    .points
                    .rows()
                    .zip(1..)
                    .take(if all { usize::MAX } else { 1 })
            {
                let coordinates: Vec<_> = row
                    .iter()
                    .map(|z| format!("{:?}{:+?}i", rounded(&z.re), rounded(&z.im)))
                    .collect();
                field("", &format!("{number} ≈ ({})", coordinates.join(", ")))?;
            }
        }
        for warning in &self.warnings {
            warning
                .lines()
                .try_for_each(|line| field("Warning", line))?;
        }
        Ok(())
    }
}

fn rounded(part: &Real) -> f64 {
    let finite = || part.to_ratio()?.to_f64();
    part.as_f64().or_else(finite).unwrap_or(f64::NAN)
}
