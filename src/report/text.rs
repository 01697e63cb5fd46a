//! The text report: the answer, a few lines for each algorithm, then why points are pending and what to try.

use super::colour::{self, paint};
use super::description::Described;
use super::doubts::gist;
use super::{counted, name_rows, name_runs, printable};
use crate::prove::{Doubt, Rejection, Verdict};
use crate::{Algorithm, AlgorithmReport, Completeness, PointReport, Report, Status};
use std::borrow::Cow;
use std::fmt::{self, Formatter};

/// More file names than this are counted, not listed.
const MAX_FILES: usize = 8;
const THEOREM: &str = "  No assumptions: this is a theorem about the system as read.";

impl fmt::Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let equations = counted(self.system.equations().len(), "equation");
        let mut unknowns = counted(self.system.variables().len(), "unknown");
        if let parameters @ [_, ..] = self.system.parameters() {
            unknowns += &format!(" with {}", counted(parameters.len(), "parameter"));
        }
        if !self.is_solved {
            unknowns += &format!(", {}", counted(self.points.len(), "point"));
        }
        writeln!(f, "{}: {equations} in {unknowns}", printable(&self.name))?;
        let style = match self.answer.is_exact() {
            _ if !self.answer.assumptions.is_empty() => colour::ASSUMED,
            true => colour::PROVED,
            false => colour::OPEN,
        };
        let statement = paint(f.alternate(), style, printable(&self.answer.statement));
        writeln!(f, "{statement}")?;
        f.write_str(&self.answer.details())?;
        if self.is_theorem() {
            writeln!(f, "{THEOREM}")?;
        }
        if let Some(paths) = self.evidence.paths {
            line(f, "Paths", &paths.to_string())?;
        }
        if !self.files.is_empty() {
            let mut names: Vec<String> = self
                .files
                .iter()
                .take(MAX_FILES)
                .map(|file| file.display().to_string())
                .collect();
            names.extend(
                (self.files.len() > MAX_FILES)
                    .then(|| format!("and {} more", self.files.len() - MAX_FILES)),
            );
            line(f, "Read", &names.join(", "))?;
        }
        line(f, "By", &format!("polycert {}", crate::VERSION))?;
        self.notes
            .iter()
            .try_for_each(|note| line(f, "Note", note))?;
        if let Some(sweep) = &self.sweep {
            writeln!(f)?;
            sweep.write(self.system.parameters(), f)?;
        }
        if self.is_solved {
            self.write_open_ends(f)?;
        }
        for algorithm in &self.algorithms {
            if !self.is_solved || algorithm.refuted.is_some() {
                writeln!(f)?;
                algorithm.write(f, Some(self))?;
            }
            if let Some(described) = Described::new(self, algorithm) {
                write!(f, "{described}")?;
            }
        }
        for conflict in &self.conflicts {
            writeln!(f, "\nCONFLICT: {}", printable(conflict))?;
        }
        if let Some((what, is_met)) = self.requirement() {
            let outcome = match (&self.sweep, self.require) {
                _ if is_met => "met".into(),
                (Some(sweep), _) if sweep.is_empty() => "NOT MET, since there is none".into(),
                (Some(sweep), _) => format!("NOT MET in {}", name_runs("instance", &sweep.short())),
                (None, Some(_)) => format!("NOT MET, {} certified", self.found()),
                (None, None) => "NOT MET".into(),
            };
            writeln!(f, "\nRequired {what}: {outcome}")?;
        }
        Ok(())
    }
}

impl Report {
    fn is_theorem(&self) -> bool {
        self.has_result() && self.answer.assumptions.is_empty() && self.contradiction().is_none()
    }

    /// Whether the answer has given this algorithm's numbers of solutions.
    fn has_counted(&self, algorithm: &AlgorithmReport) -> bool {
        let answer = &self.answer;
        self.sweep.is_none()
            && answer.conditions.is_empty()
            && [answer.solutions, answer.real, answer.positive]
                == [algorithm.distinct, algorithm.real, algorithm.positive]
    }
}

impl fmt::Display for AlgorithmReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(f, None)
    }
}

impl AlgorithmReport {
    /// Within a `whole` report it leaves out what the answer has said, and the reasons of the
    /// pending rows that `multiple` took up later.
    fn write(&self, f: &mut Formatter<'_>, whole: Option<&Report>) -> fmt::Result {
        let last = whole.and_then(|whole| whole.algorithms.last());
        let multiple =
            last.filter(|last| last.name == Algorithm::Multiple && self.name != last.name);
        let skipped = self.skipped;
        write!(
            f,
            "{}: {} certified, {} rejected, {} pending",
            self.name,
            self.certified,
            self.rejected,
            self.pending - skipped
        )?;
        match skipped {
            0 => writeln!(f)?,
            _ => writeln!(
                f,
                ", of the {} that it took up",
                counted(self.points.len() - skipped, "row")
            )?,
        }
        if let Some(how) = &self.refuted {
            line(f, "REFUTED", how)?;
        }
        let is_counted = whole.is_some_and(|whole| whole.has_counted(self));
        let repeated = self.certified - self.distinct;
        let mut counts =
            Vec::from_iter((self.distinct > 0 && !is_counted).then(|| solutions(self)));
        counts.extend((repeated > 0).then(|| counted(repeated, "repeated row")));
        if !counts.is_empty() {
            writeln!(f, "  {}", counts.join("; "))?;
        }
        let answer = whole.map(|whole| &whole.answer);
        match &self.complete {
            Some(_) if answer.is_some_and(|answer| answer.complete == Some(Completeness::All)) => {}
            Some(why) => line(f, "All solutions found", why)?,
            None if whole.is_none() && self.distinct > 0 => {
                writeln!(f, "  There may be other solutions.")?
            }
            None => {}
        }
        let is_plain = |whole: &Report| {
            let assumed = whole.algorithms.iter().flat_map(|one| &one.assumptions);
            assumed.chain(&whole.answer.assumptions).next().is_none()
        };
        match &self.assumptions[..] {
            // Beside an assumption, it matters which verdicts are free of it.
            [] if self.refuted.is_some()
                || self.certified + self.rejected == 0
                || whole.is_some_and(is_plain) => {}
            [] if whole.is_some() => writeln!(f, "  These verdicts assume nothing.")?,
            [] => writeln!(f, "{THEOREM}")?,
            own if answer.is_some_and(|answer| answer.assumptions == own) => {
                writeln!(f, "  These verdicts rest on what the answer assumes.")?
            }
            own => (own.iter()).try_for_each(|assumption| line(f, "ASSUMED", assumption))?,
        }
        self.notes
            .iter()
            .try_for_each(|note| line(f, "Note", note))?;
        let is_taken_up = |row: usize| {
            multiple.is_some_and(|later| !later.points.verdicts()[row].is_skipped())
                && self.points.status(row) == Status::Pending
        };
        let taken_up = Vec::from_iter((0..self.points.len()).filter(|&row| is_taken_up(row)));
        if !taken_up.is_empty() {
            line(
                f,
                &format!("Pending, {}", name_rows(&taken_up)),
                "taken up by multiple, below",
            )?;
        }
        for (point, rows) in undecided_and_rejected(self, is_taken_up) {
            let label = if point.status == Status::Rejected {
                "Rejected"
            } else {
                "Pending"
            };
            line(f, &format!("{label}, {}", name_rows(&rows)), point.reason)?;
            if let Some(next_step) = point.next_step {
                line(f, "  Try", next_step)?;
            }
        }
        Ok(())
    }
}

fn line(f: &mut Formatter<'_>, label: &str, text: &str) -> fmt::Result {
    // A label in capitals is one that must not be overlooked.
    let is_loud = f.alternate() && label.bytes().all(|byte| byte.is_ascii_uppercase());
    f.write_str(&super::line(&paint(is_loud, colour::ASSUMED, label), text))
}

/// "64 distinct solutions: 32 real (1 positive), 32 not real".
fn solutions(report: &AlgorithmReport) -> String {
    let mut text = format!(
        "{}: {} real",
        counted(report.distinct, "distinct solution"),
        report.real
    );
    if report.positive > 0 {
        let table = &report.points;
        let mut natures = table.solution_rows().map(|row| table.natures[row]);
        let unsure = natures.any(|nature| nature.positive.is_none());
        let at_least = if unsure { "at least " } else { "" };
        text += &format!(" ({at_least}{} positive)", report.positive);
    }
    text += &format!(", {} not real", report.not_real);
    let unknown = report.distinct - report.real - report.not_real;
    if unknown > 0 {
        text += &format!(", {unknown} not proved either way");
    }
    text
}

/// What the rows of one line have in common.
#[derive(PartialEq)]
enum Reason<'a> {
    NoneNearby,
    Residual,
    NoneOfAll,
    Pending(Cow<'a, Doubt>),
}

/// The rows that are not certified, grouped by reason: the rejected ones first.
fn undecided_and_rejected(
    report: &AlgorithmReport,
    is_left_out: impl Fn(usize) -> bool,
) -> Vec<(PointReport<'_>, Vec<usize>)> {
    let table = &report.points;
    let mut groups: Vec<(Reason, Vec<usize>)> = Vec::new();
    let rows = (0..table.len()).filter(|&row| table.status(row) != Status::Certified);
    let rows = rows.take(report.rejected + report.pending);
    for row in rows.filter(|&row| !is_left_out(row) && !table.verdicts()[row].is_skipped()) {
        let reason = match &table.verdicts()[row] {
            Verdict::Certified => continue,
            Verdict::Rejected(Rejection::NoneNearby { .. } | Rejection::NoRootOfSquare) => {
                Reason::NoneNearby
            }
            Verdict::Rejected(Rejection::Residual { .. }) => Reason::Residual,
            Verdict::Rejected(Rejection::NoneOfAll) => Reason::NoneOfAll,
            Verdict::Pending(doubt) => Reason::Pending(gist(doubt)),
        };
        match groups.iter_mut().find(|group| group.0 == reason) {
            Some(group) => group.1.push(row),
            None => groups.push((reason, vec![row])),
        }
    }
    let mut groups = Vec::from_iter(
        groups
            .into_iter()
            .map(|(_, rows)| (table.get(rows[0]), rows)),
    );
    groups.sort_by_key(|group| group.0.status);
    groups
}

/// One line for a point, for `--list`.
pub(crate) fn describe(point: &PointReport) -> String {
    let mut facts = Vec::new();
    if point.status != Status::Certified {
        facts.push(printable(point.reason).into_owned());
    }
    facts.extend(
        point
            .duplicate_of
            .map(|row| format!("same root as row {row}")),
    );
    facts.extend(
        point
            .multiplicity
            .map(|count| format!("multiplicity {count}")),
    );
    facts.extend(match (point.real, point.positive) {
        (_, Some(true)) => Some("real and positive".into()),
        (real, _) => real.map(|real| if real { "real" } else { "not real" }.into()),
    });
    facts.extend(
        point
            .equation
            .zip(point.delta)
            .map(|(equation, delta)| format!("|equation {equation}| ≥ δ = {delta}")),
    );
    facts.extend(
        point
            .linked_block
            .map(|block| format!("on the linked variety of block {block}")),
    );
    for (name, bound) in [
        ("distance", point.distance),
        ("α", point.alpha),
        ("β", point.beta),
        ("γ", point.gamma),
    ] {
        facts.extend(bound.map(|bound| format!("{name} ≤ {bound}")));
    }
    format!(
        "{:>6}  {:<9}  {:>4} bits  {}",
        point.index,
        point.status,
        point.bits,
        facts.join("; ")
    )
}
