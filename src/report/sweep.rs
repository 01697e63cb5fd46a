//! A sweep in words: its statement, its summary, and a line for each instance.

use super::summary::at_least;
use super::{UNSETTLED, aligned, counted, line, name_runs, place, printable};
use crate::results::{Failure, Totalled};
use crate::spelling::assignments;
use crate::{Answer, Class, Instance, Sweep};
use std::collections::HashMap;
use std::fmt::{self, Formatter};

/// More kinds of open or failed instances than this are counted, not listed.
const MAX_KINDS: usize = 8;
/// The most pieces of advice for one kind.
const MAX_STEPS: usize = 3;

impl From<Failure<'_>> for Answer {
    fn from(Failure(mut answer, error): Failure) -> Self {
        answer.statement = format!("Nothing is certified: {error}.");
        answer.next_step =
            Some("--instance N runs it by itself, and numbers its rows from 1".into());
        answer
    }
}

impl From<Totalled<'_>> for Answer {
    fn from(Totalled(sweep, mut total, alone): Totalled) -> Self {
        total.notes.extend((alone > 0).then(|| {
            format!(
                "{} needed more than what is proved for the whole family, and {} run alone",
                counted(alone, "instance"),
                if alone == 1 { "was" } else { "were" }
            )
        }));
        total.statement = sweep.statement(&total);
        total
    }
}

impl Sweep {
    /// `total` is the answer of all the instances together.
    fn statement(&self, total: &Answer) -> String {
        let those = |wanted: fn(&Instance) -> bool| {
            let kinds = self.kinds().filter(|kind| wanted(&kind.0));
            let (answers, counts): (Vec<_>, Vec<_>) = kinds.map(|k| (k.0.answer, k.1)).unzip();
            (answers, counts.iter().sum::<usize>())
        };
        let (exact, count) = those(|one| one.answer.is_exact());
        let (_, failed) = those(|one| one.error.is_some());
        let (all, place) = (counted(self.len(), "instance"), place(&total.conditions));
        let is_one = exact.iter().all(|answer| answer.solutions == 1);
        let such = if place.is_empty() { "" } else { "such " };
        let noun = if is_one { "solution" } else { "solutions" };
        let is_void = those(|one| !one.answer.proves_nothing()).1 == 0;
        let mut sentences = vec![match count {
            0 if is_void => format!("{UNSETTLED}{place}, in a sweep of {all}"),
            0 if total.solutions == 0 => {
                format!("In {all}, no list is proved complete or has a certified solution{place}")
            }
            0 => format!(
                "In {all}, {}{place} {} certified, but no list is proved complete",
                counted(total.solutions, "solution"),
                if total.solutions == 1 { "is" } else { "are" }
            ),
            _ => format!(
                "In {}, all solutions{place} are certified: each has {} {such}{noun}, {} of them real and {} positive",
                match (count == self.len(), count) {
                    (true, 1) => "the one instance".into(),
                    (true, _) => format!("all {all}"),
                    (false, _) => format!("{count} of {all}"),
                },
                range(&exact, |one| (one.solutions, 0)),
                range(&exact, |one| (one.real, one.undecided.real)),
                range(&exact, |one| (one.positive, one.undecided.positive)),
            ),
        }];
        let (_, positive) = those(|one| !one.answer.is_exact() && one.answer.is_positive_exact());
        let open = self.len() - count - failed;
        sentences.extend(
            (open > 0 && count > 0).then(|| format!("In {open} the list is not proved complete")),
        );
        sentences.extend((positive > 0).then(|| {
            format!(
                "In {positive} of the incomplete ones, all the positive solutions are certified"
            )
        }));
        sentences
            .extend((failed > 0).then(|| format!("Nothing is certified in {failed} that failed")));
        match is_void {
            true => format!("{}.", sentences.join(". ")),
            false => total.qualified(sentences),
        }
    }

    /// The lines of the summary; none if every instance has failed.
    pub(crate) fn table(&self, parameters: &[String]) -> Vec<String> {
        let header = [
            "instances",
            "solutions",
            "real",
            "positive",
            "first instance",
        ];
        let cells = |class: Class| {
            let mut first = name(&self.instance(class.first), parameters);
            first.extend(class.assumed.then_some(" (with assumptions)"));
            vec![
                class.instances.to_string(),
                at_least((class.solutions, class.solutions_exact)),
                at_least((class.real, class.real_exact)),
                at_least((class.positive, class.positive_exact)),
                first,
            ]
        };
        let mut rows = vec![header.map(String::from).to_vec()];
        rows.extend(self.summary().into_iter().map(cells));
        match rows.len() {
            1 => Vec::new(),
            _ => aligned(&rows, |column| column == header.len() - 1),
        }
    }

    /// The table of the summary, and then what keeps instances from an exact answer.
    pub(super) fn write(&self, parameters: &[String], f: &mut Formatter<'_>) -> fmt::Result {
        (self.table(parameters).iter()).try_for_each(|row| writeln!(f, "{row}"))?;
        let groups = self.unsettled();
        for members in groups.iter().take(MAX_KINDS) {
            let first = self.instance(members[0]);
            let label = first.error.map_or("Open", |_| "Failed");
            let label = format!("{label}, {}", name_runs("instance", members));
            f.write_str(&line(&label, &first.answer.statement))?;
            let mut steps = Vec::new();
            for &member in members {
                let step = self.instance(member).answer.next_step.as_ref();
                steps.extend(step.filter(|step| steps.len() < MAX_STEPS && !steps.contains(step)));
            }
            (steps.iter()).try_for_each(|step| f.write_str(&line("  Try", step)))?;
        }
        match groups.iter().skip(MAX_KINDS).map(Vec::len).sum() {
            0 => Ok(()),
            more => writeln!(f, "  {more} more are open or failed: --list shows each."),
        }
    }

    /// The instances with a count that is not exact, grouped by what is proved of them. The failed
    /// ones come first.
    fn unsettled(&self) -> Vec<Vec<usize>> {
        let (mut positions, mut groups) = (HashMap::new(), Vec::new());
        let group = |(first, _): (Instance, usize)| {
            let answer = first.answer;
            let facts = (
                [
                    answer.solutions,
                    answer.with_multiplicity,
                    answer.singular,
                    answer.real,
                    answer.positive,
                ],
                [
                    answer.nonsingular,
                    answer.infinite,
                    answer.uncertain,
                    answer.assumptions.is_empty(),
                ],
                (
                    answer.undecided,
                    answer.complete,
                    answer.missing,
                    answer.expected,
                ),
                first.error.map(|_| first.kind),
            );
            (!answer.is_real_exact() || !answer.is_positive_exact()).then(|| {
                *positions.entry(facts).or_insert_with(|| {
                    groups.push(Vec::new());
                    groups.len() - 1
                })
            })
        };
        let by_kind = Vec::from_iter(self.kinds().map(group));
        for instance in self.instances() {
            if let Some(group) = by_kind[instance.kind] {
                groups[group].push(instance.index);
            }
        }
        groups.sort_by_key(|members| self.instance(members[0]).error.is_none());
        groups
    }
}

/// "3", or "from 1 to 3". `count` gives what is proved of an answer, and what is undecided.
fn range(answers: &[&Answer], count: fn(&Answer) -> (usize, usize)) -> String {
    let counts = answers.iter().map(|answer| count(answer));
    let (least, most) = counts.fold((usize::MAX, 0), |(least, most), (proved, open)| {
        (least.min(proved), most.max(proved + open))
    });
    match least == most {
        true => least.to_string(),
        false => format!("from {least} to {most}"),
    }
}

/// "7: a = 0.5, b = 2".
pub(crate) fn name(instance: &Instance, parameters: &[String]) -> String {
    let values = assignments(parameters, instance.values);
    format!("{}: {}", instance.index + 1, printable(&values))
}

/// One line for an instance, for `--list`.
pub(crate) fn describe(instance: &Instance, parameters: &[String]) -> String {
    let (rows, statement) = (super::name_rows(instance.rows), &instance.answer.statement);
    format!(
        "  {} ({rows}). {}",
        name(instance, parameters),
        printable(statement)
    )
}
