//! The answer in words.

use super::{boxes, counted, line};
use crate::algebra::Unknown;
use crate::algebra::mixed_volume::NoVolume;
use crate::job::claims::{Because, NextStep, Remark};
use crate::prove::search::Interval;
use crate::{Answer, Completeness, Report};
use std::fmt::{Display, Formatter, Result};

/// " where x > 0 and no coordinate is 0".
pub(super) fn place(conditions: &[String]) -> String {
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
        let (is_all, solutions) = (
            self.complete == Some(Completeness::All),
            counted(count, "solution"),
        );
        let mut text = match (is_all, count, open) {
            (true, 0, 0) => format!("No solution{place}"),
            (true, _, 0) => format!("Exactly {solutions}{place}"),
            (true, ..) => format!("From {count} to {} solutions{place}", count + open),
            _ if self.infinite => format!("Infinitely many solutions{place}"),
            (false, 0, _) => format!("No solution{place} is certified"),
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
        if self.complete == Some(Completeness::Nonzero) && open == 0 {
            sentences.push(format!(
                "Every other solution{place} has a coordinate 0, so it is not positive"
            ));
        }
        if open > 0 && !is_all {
            let more = counted(open, "further certified solution");
            sentences.push(format!("{more} may or may not meet the conditions"));
        }
        sentences.extend(match (self.missing, self.expected) {
            _ if is_all => None,
            (Some(1), _) => Some("At least 1 more exists".into()),
            (Some(more), _) => Some(format!(
                "At least {more} more exist, counted with multiplicity"
            )),
            (None, Some(count)) if self.conditions.is_empty() => Some(format!(
                "A count modulo a prime, which is no proof, gives {count} with multiplicity"
            )),
            _ => None,
        });
        f.write_str(&self.qualified(sentences))
    }
}

impl Answer {
    /// Joins sentences, under what the answer rests on.
    pub(super) fn qualified(&self, mut sentences: Vec<String>) -> String {
        let is_a_claim = self.solutions > 0 || self.complete.is_some();
        let preface = match (self.assumptions.is_empty(), self.uncertain && is_a_claim) {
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

    /// Records that a search shows the region to hold no other solution.
    pub(crate) fn set_searched(&mut self) {
        (self.complete, self.missing) = (Some(Completeness::All), Some(0));
        self.because = Some("a search of the real region rules out every other point".into());
    }

    pub(crate) fn set_boxes(&mut self, all: &[Vec<Interval>]) {
        let ends = |sides: &Vec<Interval>| sides.iter().map(boxes::ends).collect();
        self.boxes = all.iter().map(ends).collect();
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
    pub(crate) fn details(&self) -> String {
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

impl Report {
    /// What the job required, such as "64 distinct solutions", and whether that is met.
    pub(crate) fn requirement(&self) -> Option<(String, bool)> {
        let what = self.require.map_or("a complete answer".into(), |count| {
            counted(count, "distinct solution")
        });
        let place = self.sweep.as_ref().map_or("", |_| " in each instance");
        Some((what + place, self.is_met()?))
    }
}

/// A clause, to follow "because".
impl Display for NoVolume {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match *self {
            Self::Stop(stop) => Unknown::Stop(stop).fmt(f),
            Self::Overflow => f.write_str("a determinant outgrew the machine's integers"),
            Self::NotSquare => f.write_str("the system is not square"),
            Self::NotPolynomial => Unknown::NotPolynomial.fmt(f),
        }
    }
}

impl Display for Because<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if self.is_filtered {
            write!(
                f,
                "before the conditions are applied {} are known, and ",
                self.bound.count
            )?;
        }
        self.bound.fmt(f)
    }
}

impl Display for Remark {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        const UNFILTERED: &str = "which may or may not meet the conditions";
        match self {
            Self::Conjugates(1) => {
                f.write_str("1 solution is in no row: it is the conjugate of a listed one")
            }
            Self::Conjugates(count) => write!(
                f,
                "{count} solutions are in no row: they are conjugates of listed ones"
            ),
            Self::Close(1) => f.write_str("1 solution is in no row: it was found very close to a listed one"),
            Self::Close(count) => write!(f, "{count} solutions are in no row: they were found very close to listed ones"),
            Self::Found(1) => f.write_str("1 solution is in no row: the search found it"),
            Self::Found(count) => {
                write!(f, "{count} solutions are in no row: the search found them")
            }
            Self::Undecided(variables, all) => {
                const SHOWN: usize = 3;
                let each = all
                    .iter()
                    .map(|sides| boxes::inequalities(variables, sides));
                write!(
                    f,
                    "the search left {} undecided, outside which every solution in the region is certified: {}",
                    if all.len() == 1 {
                        "1 box".into()
                    } else {
                        format!("{} boxes", all.len())
                    },
                    Vec::from_iter(each.take(SHOWN)).join("; ")
                )?;
                f.write_str(if all.len() > SHOWN {
                    "; --json has the rest"
                } else {
                    ""
                })
            }
            Self::Unbounded(name) => write!(
                f,
                "the region was not searched, because {name} needs a bound"
            ),
            Self::NoSearch => {
                f.write_str("the region was not searched, because that needs real coefficients in the equations and the conditions")
            }
            Self::Alone(count) => write!(
                f,
                "{} needed more than what is proved for the whole family, and {} run alone",
                counted(*count, "instance"),
                if *count == 1 { "was" } else { "were" }
            ),
            Self::Numerators => f.write_str(
                "the equations have quotients: a Bézout bound or a mixed volume is that of their \
                 numerators, and a degree leaves out the zeros of their divisors",
            ),
            Self::AtMost(bound) => write!(
                f,
                "by the mixed volume, at most {bound} solutions are isolated"
            ),
            Self::NoVolume(why) => write!(f, "no mixed volume was found, because {why}"),
            Self::NoDegree(why) => write!(f, "no exact count was proved, because {why}"),
            Self::SeemsInfinite => f.write_str(
                "modulo a prime there are infinitely many solutions; this is not proved",
            ),
            Self::MoreUnfiltered(count) => {
                write!(
                    f,
                    "counted with multiplicity, the list lacks at least {count} of the complex solutions, {UNFILTERED}"
                )
            }
            Self::InfiniteUnfiltered => write!(
                f,
                "there are infinitely many complex solutions, {UNFILTERED}"
            ),
        }
    }
}

impl Display for NextStep {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Count => "--count spends the whole budget on whether the list is complete",
            Self::RaiseBudget => "raise --budget",
            Self::Solve => "solve the system again, and add the new points with --points",
            Self::Pending => "see to the pending rows below; then solve again, and add the new points with --points",
            Self::Exclude => "if the unwanted solutions lie on p = 0, count off them with --where 'p != 0'",
            Self::Radicals => "an exact count needs coefficients that are written with rational numbers and their roots; with others, search a real region instead, by bounding the unknowns with --where",
            Self::Denest => "write each nested radical that the others can express in terms of them, as 1 + sqrt(2) for sqrt(3 + 2*sqrt(2))",
            Self::Midpoints => "with uncertain constants a list is complete only if it reaches a Bézout bound or the mixed volume: to learn whether solutions are missing, certify the system with exact constants",
            Self::Affine => "only Bézout's bound covers a projective space: for other counts, give each chart as an affine system",
            Self::SmallerRegion => "the search ran out of budget: raise --budget, or narrow the region with --where",
            Self::AvoidBoxes => "an undecided box may hold a singular solution, a curve of solutions, solutions too close to tell apart, a pole, or a root or logarithm of a negative number: leave it out with --where",
            Self::NarrowConstants => "the uncertain constants may be too wide to isolate a solution in an undecided box: narrow them, or leave the box out with --where",
            Self::Bound => "bound that unknown with --where, as in 'LOW <= NAME <= HIGH'",
            Self::MoreBits => "some solutions may lie on the edge of a condition: raise --max-bits or --budget, or move the edge",
        })
    }
}
