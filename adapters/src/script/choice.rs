//! Which of a script's systems is meant.

use super::draft::Draft;
use super::scope::Known;
use super::tree::Expr;
use crate::NodeId;
use crate::syntax::Fault;

/// How strongly a script points at a system.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Use {
    Solved,
    /// It is solved in a branch, in a loop or below the end of a run.
    PerhapsSolved,
    /// It is only defined, or given to a function that is not known.
    Defined,
}

#[derive(Clone)]
pub(crate) struct Candidate<'t> {
    pub(crate) at: Expr<'t>,
    pub(crate) name: Option<&'t str>,
    pub(crate) system: Known<Draft>,
    pub(crate) usage: Use,
}

/// The signs that a script may solve a system other than its candidates.
#[derive(Default)]
pub(crate) struct Rivals<'t> {
    /// Whether it calls a function that is not known, or has lists that are no candidates.
    pub(crate) are_possible: bool,
    /// Each such function that is given polynomials, with their equations if those can be read.
    pub(super) offers: Vec<(Expr<'t>, Option<Vec<NodeId>>)>,
}

impl Rivals<'_> {
    /// What to say of a system that the user did not name. It is refused if nothing solves it, and
    /// an unknown function, which may be a solver, is given another.
    pub(super) fn judge(&self, chosen: &Candidate) -> Known<Option<String>> {
        let Ok(draft) = &chosen.system else {
            return Ok(None);
        };
        let name = chosen
            .name
            .map_or("the unnamed system".into(), super::quoted);
        let is_guess = chosen.usage == Use::Defined;
        let rival = self.offers.iter().find(|(_, equations)| {
            (equations.as_ref()).map_or(is_guess, |equations| *equations != draft.equations)
        });
        let Some((function, _)) = rival else {
            return Ok((is_guess && self.are_possible).then(|| {
                format!(
                    "no known solver is called, so {name} was taken for the system; \
                     confirm it, or choose another, with --system-name"
                )
            }));
        };
        let doubt = format!(
            "{} is not known, and may solve another system than {name}; \
             give the right one a name, and choose it with --system-name",
            super::quoted(function.head())
        );
        match is_guess {
            true => Err(function.fault(doubt)),
            false => Ok(Some(doubt)),
        }
    }
}

/// The number of different systems that are told apart.
const MOST: usize = 200;

/// The system that `wanted` names, or else the only one. `None` if there is none at all.
///
/// `by_name` is what that name holds at the end of the script.
pub(super) fn choose<'t>(
    mut candidates: Vec<Candidate<'t>>,
    wanted: Option<&str>,
    by_name: Option<Candidate<'t>>,
) -> Known<Option<Candidate<'t>>> {
    if candidates.iter().any(|c| c.usage == Use::Solved) {
        candidates.retain(|c| c.usage != Use::Defined);
    }
    candidates.sort_by_key(|c| c.at.index);
    let all = distinct(candidates.iter());
    let Some(wanted) = wanted else {
        return only(&all, &all);
    };
    let named = distinct(candidates.iter().filter(|c| c.name == Some(wanted)));
    let position = wanted.parse().ok().and_then(|n: usize| n.checked_sub(1));
    if !named.is_empty() {
        return only(&named, &all);
    }
    match position
        .and_then(|at| all.get(at))
        .cloned()
        .cloned()
        .or(by_name)
    {
        Some(found) => Ok(Some(found)),
        None if all.is_empty() => Ok(None),
        None => Err(Fault::general(format!(
            "no system is called {}; this script has {}",
            super::quoted(wanted),
            labels(&all)
        ))),
    }
}

fn distinct<'a, 't>(candidates: impl Iterator<Item = &'a Candidate<'t>>) -> Vec<&'a Candidate<'t>> {
    let mut found: Vec<&Candidate> = Vec::new();
    for candidate in candidates {
        let repeats = |other: &&Candidate| match (&other.system, &candidate.system) {
            (Ok(a), Ok(b)) => a == b,
            (Err(_), Err(_)) => other.name == candidate.name,
            _ => false,
        };
        if found.len() < MOST && !found.iter().any(repeats) {
            found.push(candidate);
        }
    }
    found
}

fn only<'t>(found: &[&Candidate<'t>], all: &[&Candidate<'t>]) -> Known<Option<Candidate<'t>>> {
    match found {
        [_, second, ..] if found.iter().any(|c| c.system.is_ok()) => {
            let verb = match found.iter().any(|c| c.usage == Use::Defined) {
                true => "defined",
                false => "solved",
            };
            Err(second.at.fault(format!(
                "several systems are {verb} in this script: {}; \
                 choose one with --system-name, by its name or its number",
                labels(all)
            )))
        }
        _ => Ok(found.first().copied().cloned()),
    }
}

fn labels(candidates: &[&Candidate]) -> String {
    let labels = (1..).zip(candidates).map(|(number, candidate)| {
        let name = candidate.name.map_or("unnamed".into(), super::quoted);
        match candidate.system {
            Ok(_) => format!("({number}) {name}"),
            Err(_) => format!("({number}) {name} (not readable)"),
        }
    });
    crate::list(&labels.collect::<Vec<_>>())
}
