//! The answer in words.

use super::{boxes, counted};
use crate::conclude::{Because, Conclusion, NextStep, Origin, Remark};
use crate::{Answer, Report};
use std::fmt::{Display, Formatter, Result};

impl From<Conclusion> for Answer {
    fn from(conclusion: Conclusion) -> Self {
        let mut answer = conclusion.numbers;
        let ends = |sides: &Vec<_>| sides.iter().map(boxes::ends).collect();
        answer.because = conclusion.because.map(|why| why.to_string());
        answer.assumptions = conclusion
            .assumptions
            .iter()
            .map(ToString::to_string)
            .collect();
        answer.boxes = conclusion.boxes.iter().map(ends).collect();
        answer.notes = conclusion.remarks.iter().map(ToString::to_string).collect();
        answer.next_step = conclusion.next_step.map(|next| next.to_string());
        answer.statement = answer.to_string();
        answer
    }
}

impl Report {
    /// Whether a solution is certified, or a list is proved complete.
    pub(super) fn has_result(&self) -> bool {
        let has_one = |answer: &Answer| {
            answer.solutions > 0 || (answer.complete.is_some() && !answer.proves_nothing())
        };
        let mut kinds = self.sweep.iter().flat_map(|sweep| sweep.kinds());
        has_one(&self.answer) || kinds.any(|(first, _)| has_one(first.answer))
    }

    /// What the job required, such as "64 distinct solutions", and whether that is met.
    pub(crate) fn requirement(&self) -> Option<(String, bool)> {
        let what = self.require.map_or("a complete answer".into(), |count| {
            counted(count, "distinct solution")
        });
        let place = self.sweep.as_ref().map_or("", |_| " in each instance");
        Some((what + place, self.is_met()?))
    }
}

impl Display for Because {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Reached {
                bound,
                is_filtered: true,
            } => write!(
                f,
                "before the conditions are applied {} {} known, and {bound}",
                bound.count,
                if bound.count == 1 { "is" } else { "are" }
            ),
            Self::Reached { bound, .. } => bound.fmt(f),
            Self::Searched => f.write_str(polycert_check::words::SEARCHED),
        }
    }
}

impl Display for Remark {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        const UNFILTERED: &str = "which may or may not meet the conditions";
        match self {
            &Self::Added(origin, count) => {
                let [one, several] = match origin {
                    Origin::Listed => return Ok(()),
                    Origin::Conjugate => ["it is the conjugate of a listed one", "they are conjugates of listed ones"],
                    Origin::Close => ["it was found very close to a listed one", "they were found very close to listed ones"],
                    Origin::Tracked => ["--find found it", "--find found them"],
                    Origin::Searched => ["the search found it", "the search found them"],
                };
                // A path may end where a row is pending.
                let row = if origin == Origin::Tracked { "certified row" } else { "row" };
                match count {
                    1 => write!(f, "1 solution is in no {row}: {one}"),
                    _ => write!(f, "{count} solutions are in no {row}: {several}"),
                }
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

/// `times` is only an estimate, so it is rounded up to one digit.
fn raise_budget(times: Option<u64>) -> String {
    /// Beyond this the default budget becomes hours, and the estimate says little.
    const HOPELESS: u64 = 1000;
    match times {
        None => "raise --budget".into(),
        Some(HOPELESS..) => format!(
            "raise --budget, though at the rate so far it would take over {HOPELESS} times as much"
        ),
        Some(times) => {
            let unit = 10u64.pow(times.max(1).ilog10());
            format!(
                "raise --budget: at the rate so far it takes about {} times as much",
                times.next_multiple_of(unit)
            )
        }
    }
}

impl Display for NextStep {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Count => "--count spends the whole budget on whether the list is complete",
            &Self::RaiseBudget(times) => return f.write_str(&raise_budget(times)),
            Self::Solve => "--find looks for the missing solutions; or solve the system again, and add the new points with --points",
            &Self::MorePaths(times) => return write!(f, "some paths were not tracked: {}", raise_budget(times)),
            Self::OtherSolver => "the tracker has lost some solutions: raise --max-bits, or give another solver's points to `polycert certify --find`",
            Self::Region => "with functions, only a real region can be solved: give one, as in --where 'LOW <= NAME <= HIGH', or try --where real",
            Self::Pending => "see to the pending rows below; then look for the missing solutions with --find",
            Self::Exclude => "if the unwanted solutions lie on p = 0, count off them with --where 'p != 0'",
            Self::Radicals => "an exact count needs coefficients that are written with rational numbers and their roots; with others, search a real region instead, by bounding the unknowns with --where",
            Self::Denest => "write each nested radical that the others can express in terms of them, as 1 + sqrt(2) for sqrt(3 + 2*sqrt(2))",
            Self::Midpoints => "with uncertain constants a list is complete only if it reaches a Bézout bound or the mixed volume: to learn whether solutions are missing, certify the system with exact constants",
            Self::Affine => "only Bézout's bound covers a projective space: for other counts, give each chart as an affine system",
            &Self::SmallerRegion(times) => return write!(f, "the search ran out of budget: narrow the region with --where, or {}", raise_budget(times)),
            Self::AvoidBoxes => "an undecided box may hold a singular solution, a curve of solutions, solutions too close to tell apart, a pole, or a root or logarithm of a negative number: leave it out with --where",
            Self::NarrowConstants => "the uncertain constants may be too wide to isolate a solution in an undecided box: narrow them, or leave the box out with --where",
            Self::Bound => "bound that unknown with --where, as in 'LOW <= NAME <= HIGH'",
            Self::MoveEdge => "a solution may lie on the edge of a condition: move the edge in --where",
            Self::ClearEdge => "a solution may cross the edge of a condition as the uncertain constants vary: narrow them, or move the edge in --where",
        })
    }
}
