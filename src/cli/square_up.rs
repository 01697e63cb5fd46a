//! `polycert square-up`.

use crate::export::save;
use crate::input::squared_up::ORIGINAL;
use crate::report::printable;
use crate::{Error, Excess, Job, Syntax, System, config, square_up};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use polycert_adapters::{Request, Solver};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const SUBSYSTEMS: [&str; 2] = ["g", "g2"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The overdetermined system f, or a run folder that holds it
    #[arg(
        value_name = "PATH",
        required_unless_present = "system",
        conflicts_with = "system"
    )]
    path: Option<PathBuf>,
    /// The same as PATH
    #[arg(long, value_name = "FILE")]
    system: Option<PathBuf>,
    /// Values for the system's parameters
    #[arg(long, value_name = "FILE")]
    parameters: Option<PathBuf>,
    /// The adapter that reads the system [default: chosen by content]
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
    /// Which system of a Julia or Macaulay2 script is meant, by its name or its number
    #[arg(long, value_name = "NAME")]
    system_name: Option<String>,
    /// Whose input to write [default: the solver of f's file, or else bertini]
    #[arg(long, value_parser = solvers())]
    solver: Option<Syntax>,
    /// The folder to write; it must be new or empty
    #[arg(long, value_name = "FOLDER", default_value = "square-up")]
    output: PathBuf,
    /// Another seed gives other subsystems
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The job's --excess [default: groebner, unless --solutions is given]
    #[arg(long, value_name = "D")]
    excess: Option<Excess>,
    /// How many roots each subsystem has; makes the job use two-squares
    #[arg(long, value_name = "D", requires = "solutions")]
    square_roots: Option<usize>,
    /// How many solutions f has; makes the job use two-squares
    #[arg(long, value_name = "E", requires = "square_roots")]
    solutions: Option<usize>,
}

fn solvers() -> impl TypedValueParser<Value = Syntax> {
    PossibleValuesParser::new(["bertini", "julia", "macaulay2", "phcpack"])
        .try_map(|name| Syntax::from_str(&name, false))
}

/// How one solver is driven, inside a subsystem's folder.
struct Driver {
    input: &'static str,
    /// What comes before and after the system in the input.
    frame: [&'static str; 2],
    command: &'static str,
    points: &'static str,
}

fn driver(solver: Solver) -> Driver {
    match solver {
        Solver::Julia => Driver {
            input: "solve.jl",
            frame: [
                "using HomotopyContinuation\n",
                "write_solutions(joinpath(@__DIR__, \"solutions.txt\"), solutions(solve(F)))\n",
            ],
            command: "julia solve.jl",
            points: "solutions.txt",
        },
        Solver::Macaulay2 => Driver {
            input: "solve.m2",
            frame: [
                "needsPackage \"NumericalAlgebraicGeometry\"\nsetRandomSeed 1\n",
                "(currentFileDirectory | \"points.txt\") << toExternalString solveSystem F << endl << close\n",
            ],
            command: "M2 --script solve.m2",
            points: "points.txt",
        },
        Solver::Phcpack => Driver {
            input: "system.phc",
            frame: ["", ""],
            command: "phc -b system.phc report.txt",
            points: "system.phc",
        },
        _ => Driver {
            input: "input",
            frame: ["", ""],
            command: "bertini input",
            points: "nonsingular_solutions",
        },
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let source = arguments
        .path
        .as_ref()
        .or(arguments.system.as_ref())
        .map_or(Path::new("."), PathBuf::as_path);
    let mut request = Request::default();
    request.system = Some(source.to_owned());
    request.parameters.clone_from(&arguments.parameters);
    request.format.clone_from(&arguments.format);
    request.system_name.clone_from(&arguments.system_name);
    let inputs = [&mut request.system, &mut request.parameters];
    super::streams::open_input(inputs.into_iter().flatten())?;
    let problem = super::load_with_values(&request, source)?;
    let solver = match arguments.solver.map_or(problem.solver, Solver::from) {
        Solver::Plain => Solver::Bertini,
        solver => solver,
    };
    let files = files(arguments, &problem.system, solver)
        .map_err(|error| Error::in_file(source, error.to_string()))?;
    write_folder(&arguments.output, &files)?;
    super::print(|out| {
        writeln!(
            out,
            "Wrote two square subsystems and their job to {}. In that folder, run:\n",
            printable(&arguments.output.to_string_lossy())
        )?;
        for name in &SUBSYSTEMS[..if arguments.solutions.is_some() { 2 } else { 1 }] {
            writeln!(out, "  (cd {name} && {})", driver(solver).command)?;
        }
        writeln!(out, "  polycert certify {}", config::FILE_NAME)
    })?;
    Ok(ExitCode::SUCCESS)
}

/// Every file to write, by its path in the folder. The job reads the systems in the plain format,
/// which keeps names that a solver would have respelt.
fn files(
    arguments: &Arguments,
    f: &System,
    solver: Solver,
) -> Result<Vec<(String, String)>, Error> {
    let Driver {
        input,
        frame: [before, after],
        points,
        ..
    } = driver(solver);
    let subsystems = square_up(f, arguments.seed)?;
    let original = f.to_text(Solver::Plain)?;
    let mut files = vec![("f.txt".into(), original.clone())];
    for (name, g) in SUBSYSTEMS.into_iter().zip(subsystems) {
        files.push((format!("{name}/{ORIGINAL}"), original.clone()));
        files.push((format!("{name}.txt"), g.to_text(Solver::Plain)?));
        files.push((
            format!("{name}/{input}"),
            format!("{before}{}{after}", g.to_text(solver)?),
        ));
    }
    let mut job = Job {
        system: Some("f.txt".into()),
        square: Some("g.txt".into()),
        points: vec![format!("g/{points}").into()],
        excess: arguments.excess,
        square_roots: arguments.square_roots,
        solutions: arguments.solutions,
        ..Job::default()
    };
    if job.solutions.is_some() {
        (job.second_square, job.second_points) =
            (Some("g2.txt".into()), vec![format!("g2/{points}").into()]);
    } else {
        job.excess.get_or_insert(Excess::Groebner);
    }
    files.push((
        config::FILE_NAME.into(),
        config::render([("square-up", &job)])?,
    ));
    Ok(files)
}

fn write_folder(folder: &Path, files: &[(String, String)]) -> Result<(), Error> {
    if folder
        .read_dir()
        .is_ok_and(|mut entries| entries.next().is_some())
    {
        return Err(Error::in_file(
            folder,
            "this folder is not empty: choose another with --output",
        ));
    }
    for name in SUBSYSTEMS {
        std::fs::create_dir_all(folder.join(name))
            .map_err(|error| Error::in_file(folder, format!("cannot create it: {error}")))?;
    }
    files.iter().try_for_each(|(name, text)| {
        save::write_atomically(&folder.join(name), |out| out.write_all(text.as_bytes()))
    })
}
