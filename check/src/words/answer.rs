//! The answer in words.

use super::{counted, line};
use crate::{Answer, Completeness};
use std::fmt::{Display, Formatter, Result};

/// How a statement that proves nothing begins. No theorem begins like it.
pub const UNSETTLED: &str = "Nothing is proved about the number of solutions";

/// " where x > 0 and no coordinate is 0".
pub fn place(conditions: &[String]) -> String {
    let clauses = conditions.iter().map(|text| match text.as_str() {
        "real" => "every coordinate is real",
        "positive" => "every coordinate is positive",
        "nonzero" => "no coordinate is 0",
        comparison => comparison,
    });
    match conditions.is_empty() {
        true => String::new(),
        false => format!(" where {}", Vec::from_iter(clauses).join(" and ")),
    }
}

/// "none real", "3 real" or "3 to 5 real".
fn kind(proved: usize, undecided: usize, word: &str) -> String {
    match (proved, undecided) {
        (0, 0) => format!("none {word}"),
        (_, 0) => format!("{proved} {word}"),
        _ => format!("{proved} to {} {word}", proved + undecided),
    }
}

/// The statement.
impl Display for Answer {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let (count, open, place) = (
            self.solutions,
            self.undecided.conditions,
            place(&self.conditions),
        );
        let is_bare = count == 0 && !self.infinite;
        let (is_all, solutions) = (
            self.complete == Some(Completeness::All),
            counted(count, "solution"),
        );
        let mut text = match (is_all, count, open) {
            (true, 0, 0) => format!("No solution{place}"),
            (true, _, 0) => format!("Exactly {solutions}{place}"),
            (true, ..) => format!("From {count} to {} solutions{place}", count + open),
            _ if self.infinite => format!("Infinitely many solutions{place}"),
            (false, 0, _) => match (self.missing, self.complete) {
                (Some(1), _) => format!("At least 1 solution{place} exists, but none is certified"),
                (Some(more), _) => format!(
                    "At least {more} solutions{place} exist, counted with multiplicity, but none is certified"
                ),
                (None, _) if self.proves_nothing() => format!("{UNSETTLED}{place}"),
                (None, _) => format!("Any solution{place} has a coordinate 0, so none is positive"),
            },
            (false, ..) => format!("At least {solutions}{place}"),
        };
        if count > 0 {
            text += &match (self.is_exact(), self.nonsingular, count) {
                (is_exact, ..) if self.singular > 0 => self.multiplicities(is_exact),
                (true, true, 1) => ", which is nonsingular".into(),
                (true, true, _) => ", all nonsingular".into(),
                (true, false, _) => String::new(),
                (false, true, 1) => "; the one certified is nonsingular".into(),
                (false, true, _) => format!("; the {count} certified are all nonsingular"),
                (false, false, _) => format!("; of the {count} certified"),
            };
            let real = kind(self.real, self.undecided.real, "real");
            text += &format!(
                ": {real}, {}",
                kind(self.positive, self.undecided.positive, "positive")
            );
        }
        let mut sentences = vec![text];
        if self.complete == Some(Completeness::Nonzero)
            && open == 0
            && !(is_bare && self.missing.is_none())
        {
            let other = if count == 0 { "" } else { " other" };
            sentences.push(format!(
                "Every{other} solution{place} has a coordinate 0, so it is not positive"
            ));
        }
        if open > 0 && !is_all {
            let further = if count == 0 { "" } else { "further " };
            let more = counted(open, &format!("{further}certified solution"));
            sentences.push(format!("{more} may or may not meet the conditions"));
        }
        sentences.extend(match (self.missing, self.expected) {
            _ if is_all => None,
            (Some(_), _) if is_bare => None,
            (Some(1), _) => Some("At least 1 more exists".into()),
            (Some(more), _) => Some(format!(
                "At least {more} more exist, counted with multiplicity"
            )),
            (None, Some(count)) if self.conditions.is_empty() => Some(format!(
                "A count modulo a prime, which is no proof, gives {count} with multiplicity"
            )),
            _ => None,
        });
        match self.proves_nothing() {
            true => write!(f, "{}.", sentences.join(". ")),
            false => f.write_str(&self.qualified(sentences)),
        }
    }
}

impl Answer {
    /// Whether it bounds the number of solutions neither from above nor from below.
    #[doc(hidden)]
    pub fn proves_nothing(&self) -> bool {
        let is_bounded = match self.complete {
            Some(Completeness::All) => true,
            Some(Completeness::Nonzero) => self.undecided.conditions == 0,
            None => false,
        };
        self.solutions == 0 && self.missing.is_none() && !self.infinite && !is_bounded
    }

    /// Joins sentences, under what the answer rests on.
    #[doc(hidden)]
    pub fn qualified(&self, mut sentences: Vec<String>) -> String {
        let preface = match (self.assumptions.is_empty(), self.uncertain) {
            (true, false) => return format!("{}.", sentences.join(". ")),
            (true, true) => "For every choice of the uncertain constants",
            (false, false) => "If the assumptions hold",
            (false, true) => {
                "For every choice of the uncertain constants that meets the assumptions"
            }
        };
        sentences
            .iter_mut()
            .for_each(|sentence| sentence[..1].make_ascii_lowercase());
        format!("{preface}: {}.", sentences.join("; "))
    }

    /// The clause on how many solutions are singular, if some are.
    fn multiplicities(&self, is_exact: bool) -> String {
        let (count, total) = (self.solutions, self.with_multiplicity);
        let least = if self.nonsingular { "" } else { "at least " };
        let singular = format!(
            "{least}{} singular, making {least}{total} with multiplicity",
            self.singular
        );
        match (is_exact, count) {
            (true, 1) => format!(", which has multiplicity {total}"),
            (false, 1) => format!("; the one certified has multiplicity {total}"),
            (true, _) => format!(" ({singular})"),
            (false, _) => format!("; of the {count} certified ({singular})"),
        }
    }

    /// The indented lines that follow the statement.
    #[doc(hidden)]
    pub fn details(&self) -> String {
        let labelled = [
            ("Because", self.because.as_slice()),
            ("ASSUMED", &self.assumptions),
            ("Note", &self.notes),
            ("Try", self.next_step.as_slice()),
        ];
        let lines = labelled
            .iter()
            .flat_map(|(label, texts)| texts.iter().map(|text| line(label, text)));
        lines.collect()
    }
}
