//! What the tracker did, and the part of a report that stands for the rows when nobody listed any.

use super::{counted, line};
use crate::find::{Paths, Start};
use crate::results::claims::Note;
use crate::{Report, Status};
use std::fmt::{Display, Formatter, Result};

impl Display for Start {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::TotalDegree => "total-degree",
            Self::Multihomogeneous => "multihomogeneous",
            Self::Polyhedral => "polyhedral",
            Self::Monodromy => "monodromy",
        })
    }
}

/// "9 tracked (total-degree), of which 4 diverged".
impl Display for Paths {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{} tracked ({})", self.tracked, self.start)?;
        let lost = [(self.diverged, "diverged"), (self.failed, "failed")];
        let lost = lost.iter().filter(|lost| lost.0 > 0);
        let lost = Vec::from_iter(lost.map(|(count, how)| format!("{count} {how}")));
        if !lost.is_empty() {
            write!(f, ", of which {}", lost.join(" and "))?;
        }
        match self.left {
            0 => Ok(()),
            u64::MAX => write!(f, "; more than {} are left", u64::MAX - 1),
            left => write!(f, "; {left} left"),
        }
    }
}

impl Report {
    /// Why the ends of some paths are neither certified nor rejected, unless the answer is exact without them;
    /// and whether the paths were those of a false g.
    pub(super) fn write_open_ends(&self, f: &mut Formatter<'_>) -> Result {
        let notes = self
            .algorithms
            .iter()
            .flat_map(|report| &report.claims.notes);
        for note in notes.filter(|note| matches!(note, Note::SquareRefuted(_))) {
            f.write_str(&line("Note", &note.to_string()))?;
        }
        let mut groups: Vec<(_, _, usize)> = Vec::new();
        let rows = (0..self.points.len())
            .filter(|&row| !self.answer.is_exact() && self.points.is_finite(row));
        for row in rows {
            let tables = || self.algorithms.iter().map(|report| &report.points);
            let last = tables().rfind(|table| !table.verdicts()[row].is_skipped());
            if let Some(table) =
                last.filter(|_| tables().all(|table| table.status(row) == Status::Pending))
            {
                let verdict = &table.verdicts()[row];
                match groups.iter_mut().find(|group| group.0 == verdict) {
                    Some(group) => group.2 += 1,
                    None => groups.push((verdict, table.get(row), 1)),
                }
            }
        }
        for (_, point, count) in groups {
            f.write_str(&line(
                &format!("Undecided, {}", counted(count, "point")),
                point.reason,
            ))?;
            if let (Some(next), None) = (point.next_step, &self.answer.next_step) {
                f.write_str(&line("  Try", next))?;
            }
        }
        Ok(())
    }
}
