//! A job in one line, for the table that ends a run of several and for the dashboard.

use super::colour::{self, paint};
use super::{aligned, counted, printable};
use crate::{Report, Status};
use std::io::{self, Write};

pub const COLUMNS: [&str; 5] = ["points", "pending", "solutions", "real", "positive"];

/// How a job ended, the worst last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Proved,
    /// It succeeded, given its assumptions.
    Assumed,
    /// `certify` would exit with 1, or the job has nothing to show.
    Unproved,
    Error,
}

impl Outcome {
    pub const ALL: [Self; 4] = [Self::Proved, Self::Assumed, Self::Unproved, Self::Error];

    pub fn word(self) -> &'static str {
        ["proved", "assumed", "unproved", "failed"][self as usize]
    }

    pub fn style(self) -> clap::builder::styling::Style {
        [colour::PROVED, colour::ASSUMED, colour::OPEN, colour::FAULT][self as usize]
    }
}

pub struct Summary {
    pub name: String,
    pub outcome: Outcome,
    /// For each of [`COLUMNS`], the number and whether it is exact. If not, it is a lower bound.
    pub counts: Option<[(usize, bool); 5]>,
    /// What qualifies the counts.
    pub remark: String,
    /// Whether its report says what is wrong, or what to do.
    pub needs_attention: bool,
}

impl Summary {
    pub fn new(report: &Report) -> Self {
        let answer = &report.answer;
        let assumes = !answer.assumptions.is_empty();
        let is_rejected =
            |row| (report.algorithms.iter()).any(|one| one.points.status(row) == Status::Rejected);
        // The rows may be the roots of a subsystem, whose rejection proves that there is no solution.
        let is_unsolvable =
            answer.is_exact() && answer.solutions == 0 && answer.conditions.is_empty();
        let is_refused = !report.points.is_empty()
            && !is_unsolvable
            && (0..report.points.len()).all(is_rejected);
        let succeeded = report.succeeded() && !is_refused && report.has_result();
        let remarks = [
            is_refused.then(|| "all rejected".into()),
            (report.sweep.as_ref())
                .map(|sweep| format!("totals of {}", counted(sweep.len(), "instance"))),
            (assumes && !succeeded).then(|| "with assumptions".to_owned()),
            match answer.missing {
                _ if answer.is_exact() => None,
                _ if answer.infinite => Some("infinitely many".into()),
                Some(1..) => Some("some missing".into()),
                _ => Some("maybe more".into()),
            },
            (!answer.conditions.is_empty())
                .then(|| format!("where {}", answer.conditions.join(" and "))),
        ];
        Self {
            name: report.name.clone(),
            outcome: match (succeeded, assumes) {
                (true, false) => Outcome::Proved,
                (true, true) => Outcome::Assumed,
                (false, _) => Outcome::Unproved,
            },
            counts: Some([
                (report.points.len(), true),
                (report.undecided(), true),
                (answer.solutions, answer.is_exact()),
                (answer.real, answer.is_real_exact()),
                (answer.positive, answer.is_positive_exact()),
            ]),
            remark: Vec::from_iter(remarks.into_iter().flatten()).join(", "),
            needs_attention: !succeeded || answer.infinite || answer.missing > Some(0),
        }
    }

    pub fn failed(name: String) -> Self {
        Self {
            name,
            outcome: Outcome::Error,
            counts: None,
            remark: String::new(),
            needs_attention: true,
        }
    }

    /// "64" or "≥64" for each of [`COLUMNS`].
    pub fn cells(&self) -> [String; 5] {
        self.counts
            .map(|counts| counts.map(at_least))
            .unwrap_or_default()
    }
}

/// A count, marked as a lower bound unless it is exact.
pub fn at_least((count, is_exact): (usize, bool)) -> String {
    format!("{}{count}", if is_exact { "" } else { "≥" })
}

pub fn write(summaries: &[Summary], colour: bool, out: &mut dyn Write) -> io::Result<()> {
    let header = [&["job"][..], &COLUMNS, &["verdicts"]].concat();
    let mut rows = vec![Vec::from_iter(header.into_iter().map(String::from))];
    for summary in summaries {
        let mut verdicts = paint(colour, summary.outcome.style(), summary.outcome.word());
        if !summary.remark.is_empty() {
            verdicts += &format!("; {}", printable(&summary.remark));
        }
        let name = printable(&summary.name).into_owned();
        rows.push([&[name][..], &summary.cells(), &[verdicts]].concat());
    }
    let totals = Outcome::ALL.into_iter().filter_map(|outcome| {
        let count = summaries
            .iter()
            .filter(|one| one.outcome == outcome)
            .count();
        (count > 0).then(|| format!("{count} {}", outcome.word()))
    });
    let jobs = counted(summaries.len(), "job");
    let title = format!("Summary of {jobs}: {}", Vec::from_iter(totals).join(", "));
    writeln!(out, "{}", paint(colour, colour::HEADING, title))?;
    let lines = aligned(&rows, |column| column == 0 || column > COLUMNS.len());
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}
