//! What comes out of HomotopyContinuation.jl, and the simple form of what goes in.

mod arrays;
mod effects;
mod evaluate;
mod grammar;
mod language;
mod numbers;
mod points;
mod session;
mod shown;
mod source;
mod tokens;
mod values;

use crate::syntax::{Fault, filled_lines};
use crate::{Adapter, Contents, Error, Holds, Solver, Source, Wanted};
pub(crate) use language::export;
pub(crate) use points::among as read_outputs;
pub(crate) use source::read as read_source;

/// Displays that hold neither a usable system nor points, and why.
const USELESS: &[(&str, &str)] = &[
    (
        "Homotopy in ",
        concat!(
            "this is a homotopy, but its target system and points are needed; ",
            export!()
        ),
    ),
    (
        "Result with ",
        concat!(
            "a Result shows counts, but neither the system nor the points; ",
            export!()
        ),
    ),
    (
        "MonodromyResult",
        concat!(
            "a MonodromyResult shows counts, but neither the system nor the points; ",
            export!()
        ),
    ),
    (
        "CertificationResult",
        concat!(
            "this summary shows counts, but neither the system nor the points; ",
            export!()
        ),
    ),
    (
        "Expression",
        concat!(
            "a bare list of expressions lacks the order of its variables; make it a System F, and ",
            export!()
        ),
    ),
    (
        "linear subspace",
        "this is a witness set's linear space; add its equations A*x - b to the system",
    ),
];

pub(crate) struct Julia;

impl Adapter for Julia {
    fn name(&self) -> &str {
        "julia"
    }

    fn description(&self) -> &str {
        "HomotopyContinuation.jl: a displayed System, @var source, printed or JSON points, certificates"
    }

    fn detect(&self, source: &Source) -> Option<Holds> {
        let head = source.head();
        let is_shown = shown::header(head).is_some();
        match (is_shown || source::detect(head), points::is_marked(head)) {
            (true, true) => Some(Holds::Both),
            (true, false) => Some(Holds::System),
            (false, true) => Some(Holds::Points),
            _ if points::printed(head).is_some() && !head.contains("linear subspace") => {
                Some(Holds::Points)
            }
            _ => useless(head).map(|_| Holds::Other),
        }
    }

    fn read(&self, source: &Source, wanted: Wanted) -> Result<Contents, Error> {
        let holds = self.detect(source);
        if holds.is_none() && crate::formats::list::PointList.detect(source).is_some() {
            return Ok(crate::formats::list::PointList
                .read(source, wanted)?
                .by(Solver::Julia));
        }
        if holds == Some(Holds::Points) {
            source.list_text()?;
        }
        let contents = source.parse(|text| {
            let for_points = matches!(wanted, Wanted::Points(_) | Wanted::Parameters(_));
            let mut contents = match holds {
                Some(Holds::Points) => return points::read(text, wanted),
                Some(Holds::Both) | None if for_points => return points::read(text, wanted),
                Some(Holds::Other) => {
                    return Err(useless(text).unwrap_or_else(|| Fault::general(export!())));
                }
                _ if shown::header(text).is_some()
                    && !source::detect(text)
                    && !session::has_prompts(text) =>
                {
                    shown::read(text)?
                }
                _ => source::read(text, None, source.system_name())?,
            };
            if let Some(system) = contents
                .system
                .as_ref()
                .filter(|_| holds == Some(Holds::Both))
                && !matches!(wanted, Wanted::System)
            {
                let found = points::read(text, Wanted::Points(system))?;
                contents.points = found.points;
                contents.warnings.extend(found.warnings);
            }
            Ok(contents)
        })?;
        Ok(contents.by(Solver::Julia))
    }
}

fn useless(text: &str) -> Option<Fault> {
    filled_lines(text).take(20).find_map(|line| {
        let shows = |mark: &str| match mark {
            "Expression" => line.starts_with("Expression[") || line.contains("{Expression"),
            "linear subspace" => line.contains(mark) && line.contains("-dim."),
            _ => line.starts_with(mark),
        };
        USELESS
            .iter()
            .find(|(mark, _)| shows(mark))
            .map(|(_, cause)| Fault::new(line, *cause))
    })
}
