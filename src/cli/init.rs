//! `polycert init`.

use crate::Error;
use crate::config::{FILE_NAME, file_in, template};
use crate::export::save::write_atomically;
use crate::report::{counted, printable};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to search, and to write config.yaml in
    #[arg(default_value = ".")]
    folder: PathBuf,
    /// Print the configuration, and write nothing
    #[arg(long)]
    print: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let folder = &arguments.folder;
    let file = file_in(folder).unwrap_or_else(|| folder.join(FILE_NAME));
    if !folder.is_dir() {
        return Err(Error::in_file(folder, "no such folder"));
    }
    if !arguments.print && file.symlink_metadata().is_ok() {
        return Err(Error::in_file(
            file,
            "this exists already and is never overwritten; --print shows a new one",
        ));
    }
    let (mut text, jobs) = template(folder)?;
    if !arguments.print {
        write_atomically(&file, |out| out.write_all(text.as_bytes()))?;
        let next = match jobs {
            0 => {
                "No solver's output was found; `polycert watch` there will certify it as it appears"
            }
            _ => {
                "Next, in that folder: `polycert certify`, `polycert watch` or `polycert dashboard`"
            }
        };
        text = format!(
            "Wrote {} with {}.\n{next}.\n",
            printable(&file.to_string_lossy()),
            counted(jobs, "job")
        );
    }
    super::print(|out| out.write_all(text.as_bytes()))?;
    Ok(ExitCode::SUCCESS)
}
