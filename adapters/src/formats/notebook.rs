//! Jupyter notebooks of Julia or Macaulay2: the system of their code, and the points of their output.

use super::{julia, macaulay2};
use crate::script::Input;
use crate::syntax::Fault;
use crate::{Adapter, Contents, Error, Holds, Solver, Source, System, Wanted, decode};
use serde::Deserialize;
use std::ops::Range;

pub(crate) struct Notebook;

#[derive(Deserialize)]
struct File {
    cells: Vec<Cell>,
    #[serde(default)]
    metadata: Metadata,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Metadata {
    kernelspec: Kernel,
    language_info: Kernel,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Kernel {
    name: String,
    language: String,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    source: Text,
    execution_count: Option<u64>,
    #[serde(default)]
    outputs: Vec<Output>,
}

#[derive(Deserialize)]
struct Output {
    output_type: String,
    text: Option<Text>,
    data: Option<Data>,
    evalue: Option<String>,
}

#[derive(Deserialize)]
struct Data {
    #[serde(rename = "text/plain")]
    plain: Option<Text>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Text {
    Whole(String),
    Lines(Vec<String>),
}

impl Text {
    fn cleaned(&self) -> String {
        decode::clean(match self {
            Self::Whole(text) => text.clone().into_bytes(),
            Self::Lines(lines) => lines.concat().into_bytes(),
        })
    }
}

impl Output {
    fn text(&self) -> String {
        let plain = self.data.as_ref().and_then(|data| data.plain.as_ref());
        let text = self.text.as_ref().or(plain).map(Text::cleaned);
        text.or(self.evalue.clone()).unwrap_or_default()
    }
}

/// A cell of code.
#[derive(Clone, Copy)]
struct Code<'a> {
    /// Its position among all cells, from 1.
    number: usize,
    cell: &'a Cell,
    /// Whether it ended in an error, or was not run when others were.
    has_failed: bool,
}

impl Adapter for Notebook {
    fn name(&self) -> &str {
        "notebook"
    }

    fn description(&self) -> &str {
        "a Jupyter notebook of Julia or Macaulay2, with the points that it shows"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        let head = source.head().trim_start();
        let is_notebook = head.starts_with('{')
            && head.contains("\"cells\"")
            && (!source.is_short() && head[1..].trim_start().starts_with("\"cells\"")
                || head.contains("\"cell_type\"")
                || head.contains("\"nbformat\""));
        is_notebook.then_some(Holds::Both)
    }

    fn read(&self, source: &Source, wanted: Wanted) -> Result<Contents, Error> {
        let file: File = serde_json::from_str(source.text()?).map_err(|error| {
            let refusal = source.error(format!("this is not a valid notebook: {error}"));
            if error.is_eof() {
                refusal.incomplete()
            } else {
                refusal
            }
        })?;
        let Metadata {
            kernelspec,
            language_info,
        } = &file.metadata;
        let kernel = format!(
            "{} {} {}",
            kernelspec.language, kernelspec.name, language_info.name
        )
        .to_lowercase();
        let read = match kernel.trim() {
            name if name.contains("macaulay2") || name.contains("m2") => read_macaulay2,
            name if name.contains("julia") || name.is_empty() => read_julia,
            _ => {
                return Err(source.error(
                    "only notebooks of Julia and Macaulay2 are read; save the system and its points to files",
                ));
            }
        };
        let was_run = file.cells.iter().any(|cell| cell.execution_count.is_some());
        let cells = (1..)
            .zip(&file.cells)
            .filter(|(_, cell)| cell.cell_type == "code");
        let code = cells.map(|(number, cell)| {
            let has_error = cell
                .outputs
                .iter()
                .any(|output| output.output_type == "error");
            let has_failed = has_error || was_run && cell.execution_count.is_none();
            Code {
                number,
                cell,
                has_failed,
            }
        });
        let code: Vec<_> = code.collect();
        let contents = read(&code, source, wanted)?;

        if let Some(system) = &contents.system {
            check_runs(code, system, read, source)?;
        }
        Ok(contents)
    }
}

/// Cells may have been run in any order, and more than once. The system must not depend on that.
fn check_runs(
    mut code: Vec<Code>,
    system: &System,
    read: fn(&[Code], &Source, Wanted) -> Result<Contents, Error>,
    source: &Source,
) -> Result<(), Error> {
    let system_of = |cells: &[Code], source: &Source| {
        let system = read(cells, source, Wanted::System).ok()?.system?;
        Some(system.to_text(Solver::Plain))
    };
    let refusal = |cause: &str| {
        Err(source.error(format!(
            "{cause}; restart the kernel, run all cells and save the notebook"
        )))
    };
    let count = |code: &Code| code.cell.execution_count.unwrap_or_default();
    code.retain(|code| code.cell.execution_count.is_some());
    if !code.is_sorted_by_key(count) {
        code.sort_by_key(count);
        if system_of(&code, source) != Some(system.to_text(Solver::Plain)) {
            return refusal(
                "the cells were not run from top to bottom, and the system depends on their order",
            );
        }
    }
    // A count that no cell shows may be an earlier run of the cell that comes next.
    let (mut twice, mut last) = (Vec::new(), 0);
    for cell in &code {
        twice.extend((count(cell) - last > 1).then_some(*cell));
        twice.push(*cell);
        last = count(cell);
    }
    if twice.len() == code.len() {
        return Ok(());
    }
    // If a cell that solves is repeated, the script has a second system.
    let second = Source::from_bytes(source.path(), "")?.with_system_name(Some("2"));
    let again = system_of(&twice, source)
        .or_else(|| system_of(&twice, &second).filter(|_| source.system_name().is_none()));
    match again.is_some_and(|again| again != system.to_text(Solver::Plain)) {
        true => {
            refusal("a cell may have been run more than once, and the system depends on how often")
        }
        false => Ok(()),
    }
}

/// The cells as one text, and the way back from a place in it.
#[derive(Default)]
struct Joined {
    text: String,
    /// The offset at which each part starts, and what it is called.
    parts: Vec<(usize, String)>,
}

impl Joined {
    fn push(&mut self, label: String, part: &str) -> Range<usize> {
        let start = self.text.len();
        self.parts.push((start, label));
        self.text += part;
        self.text.push('\n');
        start..self.text.len()
    }

    fn locate(&self, fault: Fault, source: &Source) -> Error {
        let offset = fault.offset(&self.text);
        let part = offset.and_then(|offset| self.parts.iter().rfind(|(start, _)| *start <= offset));
        let error = fault.locate(&self.text);
        match offset.zip(part) {
            Some((offset, (start, label))) => {
                let line = self.text[*start..offset].matches('\n').count() + 1;
                source.error(format!("in {label}, line {line}: {}", error.cause()))
            }
            None => error,
        }
    }
}

fn read_julia(cells: &[Code], source: &Source, wanted: Wanted) -> Result<Contents, Error> {
    let (mut joined, mut inputs, mut outputs) = (Joined::default(), Vec::new(), Vec::new());
    for &Code {
        number,
        cell,
        has_failed,
    } in cells
    {
        let code = cell.source.cleaned();
        // A cell that asks for help, or calls the package manager or the shell, has no Julia in it.
        let code = if code.trim_start().starts_with(['?', ']', ';']) {
            ""
        } else {
            &code
        };
        let (code, mut value) = (joined.push(format!("cell {number}"), code), 0..0);
        for output in &cell.outputs {
            let text = joined.push(format!("the output of cell {number}"), &output.text());
            if matches!(&*output.output_type, "execute_result" | "error") {
                value = text.clone();
            }
            outputs.push((format!("cell {number}"), text));
        }
        inputs.push((code, value, has_failed));
    }
    let text = &joined.text;
    let inputs = inputs.into_iter().map(|(code, output, has_failed)| Input {
        code: &text[code],
        output: &text[output],
        has_failed,
    });
    let read = || {
        let mut contents = match wanted {
            Wanted::System | Wanted::Everything => julia::read_source(
                text,
                Some(&inputs.collect::<Vec<_>>()),
                source.system_name(),
            )?,
            _ => Contents::default(),
        };
        let outputs = outputs
            .into_iter()
            .map(|(label, range)| (label, &text[range]));
        if !matches!(wanted, Wanted::System)
            && let Some(found) = julia::read_outputs(
                outputs,
                contents.system.as_ref().map_or(wanted, Wanted::Points),
            )?
        {
            contents.points = found.points;
            contents.warnings.extend(found.warnings);
        }
        Ok(contents.by(Solver::Julia))
    };
    read().map_err(|fault| joined.locate(fault, source))
}

/// The kernel shows what Macaulay2 prints, so the cells are read as its transcript.
fn read_macaulay2(cells: &[Code], source: &Source, wanted: Wanted) -> Result<Contents, Error> {
    let mut joined = Joined::default();
    for &Code {
        number,
        cell,
        has_failed,
    } in cells
    {
        let code = cell.source.cleaned();
        let lines = code
            .lines()
            .map(|line| if line.trim().is_empty() { "--" } else { line });
        // The label ends the input, so that nothing printed below it passes for pasted code.
        let typed = format!(
            "i{number} : {}\no{number} : Cell\n",
            lines.collect::<Vec<_>>().join("\n     ")
        );
        joined.push(format!("cell {number}"), &typed);
        if has_failed {
            joined.push(format!("cell {number}"), "error:");
        }
        for output in &cell.outputs {
            joined.push(format!("the output of cell {number}"), &output.text());
        }
    }
    macaulay2::read_text(&joined.text, true, source, wanted)
        .map_err(|fault| joined.locate(fault, source))
}
