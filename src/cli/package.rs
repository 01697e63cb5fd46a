//! `polycert package`: the packages that call polycert from a solver's own language.

use crate::Error;
use crate::export::save::write_atomically;
use crate::report::printable;
use std::path::PathBuf;
use std::process::ExitCode;

/// A file's path in the package, and its text.
macro_rules! file_of {
    ($language:literal, $path:literal) => {
        (
            $path,
            include_str!(concat!("../../packages/", $language, "/", $path)),
        )
    };
}

const MACAULAY2: [(&str, &str); 2] = [
    file_of!("macaulay2", "Polycert/input.m2"),
    file_of!("macaulay2", "Polycert.m2"),
];
const JULIA: [(&str, &str); 4] = [
    file_of!("julia", "Polycert/Project.toml"),
    file_of!("julia", "Polycert/src/Polycert.jl"),
    file_of!("julia", "Polycert/src/save.jl"),
    file_of!("julia", "Polycert/test/runtests.jl"),
];

/// The Macaulay2 function that writes a system and its points as JSON.
pub const MACAULAY2_INPUT: &str = MACAULAY2[0].1;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    #[value(alias = "m2")]
    Macaulay2,
    /// For HomotopyContinuation.jl. This package has not been run
    Julia,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The solver's language
    #[arg(ignore_case = true)]
    language: Language,
    /// The folder to write the package in
    #[arg(default_value = ".")]
    folder: PathBuf,
    /// Replace files that differ, such as those of an older version
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let (files, next) = match arguments.language {
        Language::Macaulay2 => (
            &MACAULAY2[..],
            "Next, in Macaulay2 in that folder: needsPackage \"Polycert\"; polycert(F, solveSystem F)",
        ),
        Language::Julia => (
            &JULIA[..],
            "Next, in Julia in that folder: using Pkg; Pkg.develop(path = \"Polycert\"); using Polycert; polycert(F, solve(F))\n\
             This package follows the source of HomotopyContinuation.jl, and has not been run.",
        ),
    };
    let files: Vec<_> = (files.iter())
        .map(|(name, text)| (arguments.folder.join(name), text.as_bytes()))
        .collect();
    for (path, text) in files.iter().filter(|_| !arguments.force) {
        if path.symlink_metadata().is_ok() && !std::fs::read(path).is_ok_and(|old| old == *text) {
            let cause =
                "this exists already and differs, so nothing is written; --force replaces it";
            return Err(Error::in_file(path, cause));
        }
    }
    let mut written = String::new();
    for (path, text) in &files {
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder).map_err(|error| {
                Error::in_file(folder, format!("cannot make this folder: {error}"))
            })?;
        }
        write_atomically(path, |out| out.write_all(text))?;
        written += &format!("Wrote {}\n", printable(&path.to_string_lossy()));
    }
    super::print(|out| writeln!(out, "{written}{next}"))?;
    Ok(ExitCode::SUCCESS)
}
