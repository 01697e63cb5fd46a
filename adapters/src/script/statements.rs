//! A script as a list of statements, and the walk through them.

use super::choice::{self, Candidate, Use};
use super::effects::Builtin;
use super::language::{Language, survey};
use super::scope::Known;
use super::tree::{Grammar, Parser, Tree};
use crate::limits;
use crate::syntax::{Fault, before};

/// Code that was entered at once: a whole file, one input of a session, or a cell of a notebook.
#[derive(Clone, Copy, Default)]
pub(crate) struct Input<'t> {
    pub(crate) code: &'t str,
    /// The value that its last statement showed.
    pub(crate) output: &'t str,
    /// Whether it may have been run only in part, or not at all.
    pub(crate) has_failed: bool,
}

/// Runs a reader of scripts. It gets a stack of its own, with room for the deepest nesting.
pub(crate) fn with_stack<T: Send>(text: &str, read: impl FnOnce() -> Known<T> + Send) -> Known<T> {
    const BYTES_A_LEVEL: usize = 16 << 10;
    let levels = (text.len() + 100).min(limits::NESTING);
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(levels * BYTES_A_LEVEL);
        let thread = builder.spawn_scoped(scope, read).map_err(|error| {
            Fault::general(format!("no thread could be started to read this: {error}"))
        })?;
        let result = thread.join();
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

pub(crate) struct Script<'t> {
    tree: Tree<'t>,
    /// The node of each statement, and its input. Only the last of an input has the output.
    statements: Vec<(usize, Input<'t>)>,
    /// The first error of syntax.
    error: Option<Fault>,
    /// The code from the statement with that error on.
    pub(crate) unparsed: Vec<&'t str>,
}

impl<'t> Script<'t> {
    /// The code of each input is a slice of `text`.
    pub(crate) fn parse(text: &'t str, inputs: &[Input<'t>], grammar: Grammar) -> Known<Self> {
        const TITLE_LINES: usize = 4;
        let (mut parser, mut statements) = (Parser::new(text, grammar), Vec::new());
        let (mut error, mut unparsed, mut titles) = (None, Vec::new(), 0);
        for input in inputs {
            if error.is_some() {
                unparsed.push(input.code);
                continue;
            }
            parser.rest = input.code;
            let (count, output) = (statements.len(), "");
            loop {
                let (found, start) = (parser.advance(), parser.rest);
                // In Macaulay2, a heading such as `Ring:` would join the statement below it.
                let is_heading = statements.is_empty() && is_heading(start);
                let parsed = found.and_then(|found| match is_heading {
                    true => Err(Fault::new(start, "a heading is no statement")),
                    false => found.then(|| parser.statement()).transpose(),
                });
                match parsed {
                    Ok(Some(())) if statements.len() >= limits::STATEMENTS => {
                        return Err(too_long(start));
                    }
                    Ok(Some(())) => {
                        statements.push((parser.mark() - 1, Input { output, ..*input }))
                    }
                    Ok(None) => break,
                    // The language, too, got no further.
                    Err(_) if input.has_failed && is_syntax_error(input.output) => break,
                    Err(_)
                        if statements.is_empty()
                            && titles < TITLE_LINES
                            && is_title(start, parser.rest) =>
                    {
                        parser.rest = &start[start.find('\n').unwrap_or(start.len())..];
                        titles += 1;
                    }
                    Err(fault) => {
                        (error, unparsed) = (Some(fault), vec![start]);
                        break;
                    }
                }
            }
            if let Some((_, last)) = statements[count..].last_mut().filter(|_| error.is_none()) {
                last.output = input.output;
            }
        }
        Ok(Self {
            tree: parser.tree,
            statements,
            error,
            unparsed,
        })
    }

    /// Goes through the statements, and chooses the system, perhaps with a warning about that.
    /// `None` if there is none.
    pub(crate) fn run<L: Language<'t>>(
        &'t self,
        language: &mut L,
        name: Option<&str>,
    ) -> Known<Option<(Candidate<'t>, Option<String>)>> {
        let mut last = None;
        for &(index, input) in &self.statements {
            let (statement, known) = (self.tree.get(index), language.candidates().len());
            if input.has_failed {
                survey(language, statement);
                let attempts = language.candidates().split_off(known);
                let attempts = attempts.into_iter().filter(|c| c.system.is_ok());
                let usage = Use::PerhapsSolved;
                (language.candidates()).extend(attempts.map(|c| Candidate { usage, ..c }));
            } else {
                language.run(statement, input.output);
            }
            if language.scope().allowance() == 0 {
                let cause =
                    "the script is above the limit on names, or on the work of following them";
                return Err(statement.fault(cause));
            }
            last = Some(statement);
        }
        let is_solved = language.candidates().iter().any(|c| c.usage == Use::Solved);
        if let Some(fault) = &self.error
            && self.unparsed_matters(language, is_solved)
        {
            return Err(fault.clone());
        }
        if !is_solved {
            language.add_unsolved();
        }
        let held = name
            .zip(last)
            .filter(|(name, _)| language.scope().has(name));
        let by_name = held.map(|(name, at)| Candidate {
            at,
            name: None,
            system: language.system(name, at),
            usage: Use::Defined,
        });
        let chosen = choice::choose(std::mem::take(language.candidates()), name, by_name)?;
        let warning = match (&chosen, name) {
            (Some(chosen), None) => language.scope().rivals.judge(chosen)?,
            _ => None,
        };
        Ok(chosen.map(|chosen| (chosen, warning)))
    }

    /// Text that is no code cannot change what was solved above it, but it may solve something
    /// else. If nothing was solved, it must be output or stand below the end, and assign nothing.
    fn unparsed_matters<L: Language<'t>>(&self, language: &L, is_solved: bool) -> bool {
        let (scope, rest) = (language.scope(), &self.unparsed);
        let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '!');
        let mut words = rest.iter().flat_map(|code| code.split(|c| !is_word(c)));
        let may_solve =
            |word| L::builtin(word) == Builtin::Solver || !scope.definitions(word).is_empty();
        let is_prose = || {
            (scope.end.is_some() || L::is_output(rest[0]))
                && !rest
                    .iter()
                    .any(|code| code.contains(" = ") || code.contains("!("))
        };
        words.any(may_solve) || !is_solved && !is_prose()
    }
}

pub(crate) fn too_long(at: &str) -> Fault {
    let limit = limits::STATEMENTS;
    Fault::new(
        at,
        format!("the script is above the limit of {limit} statements"),
    )
}

fn is_syntax_error(output: &str) -> bool {
    output.contains("syntax") || output.contains("ParseError")
}

fn is_heading(text: &str) -> bool {
    let line = text.lines().next().unwrap_or(text).trim_end();
    let words = line.strip_suffix(':');
    words.is_some_and(|words| words.chars().all(|c| c.is_alphanumeric() || c == ' '))
}

/// Whether parsing stopped on the first line, and that cannot be meant as an assignment or a list.
fn is_title(text: &str, stop: &str) -> bool {
    let line = text.lines().next().unwrap_or(text);
    before(text, stop).len() <= line.len()
        && !line.contains(['=', '[', '{', '@'])
        && !line.starts_with("-*")
}
