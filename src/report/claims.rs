//! Assumptions, refutations, notes, warnings and conflicts in words.

use super::doubts::option;
use super::{name_rows, name_runs};
use crate::algebra::Unknown;
use crate::budget::Stop;
use crate::conclude::{Counted, Scope, Source, UpperBound};
use crate::export::digits;
use crate::prove::{Assumption, ExcessAtMost, Guards, Hypothesis, Refutation, Square};
use crate::results::claims::{Cause, Conflict, Loss, Note, Side, Warning};
use crate::spelling::complex;
use num_complex::Complex64;
use std::fmt::{Display, Formatter, Result};

impl Display for Square {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::First => "g",
            Self::Second => "g′",
        })
    }
}

fn place(on_chart: bool) -> &'static str {
    if on_chart { "on the chart, " } else { "" }
}

impl Display for Hypothesis {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match *self {
            Self::Subsystem(g) => write!(f, "every solution of f is a root of {g}"),
            Self::Guarded { guards, on_chart } => {
                let unless = match guards {
                    Guards::Linked => "all the linked equations of some block vanish",
                    Guards::Excluding => "one of the polynomials of --nonzero vanishes",
                };
                write!(
                    f,
                    "{}a root of g solves f unless {unless} there",
                    place(on_chart)
                )
            }
        }
    }
}

impl Display for ExcessAtMost {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let (place, d) = (place(self.on_chart), self.count);
        write!(
            f,
            "{place}g has at most {d} nonsingular roots that do not solve f"
        )
    }
}

impl Display for Assumption {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Hypothesis(hypothesis, None) => hypothesis.fmt(f),
            Self::Hypothesis(hypothesis, Some(why)) => {
                let advice = match why {
                    Unknown::Stop(Stop::OutOfBudget) => "; raise --budget",
                    _ => "",
                };
                write!(f, "{hypothesis} (not proved, because {why}{advice})")
            }
            Self::Excess(bound) => bound.fmt(f),
            Self::Macaulay2(bound) => write!(f, "Macaulay2's computation is right: {bound}"),
            Self::MapDegree(degree) => {
                write!(f, "the map z ↦ [f₁(z) : f₂(z) : …] has degree {degree}")
            }
            Self::RootsOfSquares(roots) => write!(f, "g and g′ have exactly {roots} roots each"),
            Self::Solutions(count) => write!(f, "f has exactly {count} solutions"),
        }
    }
}

impl Display for Refutation {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Hypothesis(hypothesis, how) => {
                let g = match *hypothesis {
                    Hypothesis::Subsystem(g) => g,
                    Hypothesis::Guarded { .. } => Square::First,
                };
                write!(f, "it is false that {hypothesis}: {}", how.about(g))
            }
            Self::MapDegree(how) => how.fmt(f),
            Self::Excess { assumed, rows } => write!(
                f,
                "g has more than {assumed} nonsingular roots that do not solve f: {} distinct ones are at {}",
                rows.len(),
                name_rows(rows)
            ),
            Self::Guards(guards, rows) => write!(
                f,
                "the polynomials of {} do not vanish at every root of g that does not solve f: see {}",
                option(*guards),
                name_rows(rows)
            ),
            Self::MoreRoots { of, assumed, found } => {
                write!(
                    f,
                    "{of} has more than {assumed} roots: its list holds {found} distinct ones"
                )
            }
            Self::FewerRoots { of, assumed, bound } => {
                write!(
                    f,
                    "{of} does not have {assumed} roots: a Bézout bound allows only {bound}"
                )
            }
            Self::Solutions {
                assumed,
                roots,
                rows,
            } => {
                let left = match rows.is_empty() {
                    true => "no root".into(),
                    false => format!("only {}", name_rows(rows)),
                };
                write!(
                    f,
                    "f does not have {assumed} solutions among the {roots} roots of g: {left} can solve it"
                )
            }
            Self::AboveBound { claimed, bound } => {
                write!(
                    f,
                    "f would have {claimed} isolated solutions, but is proved to have at most {bound}"
                )
            }
            Self::Incomplete { claimed } => {
                write!(
                    f,
                    "f would have only {claimed} solutions, but is proved to have more"
                )
            }
            Self::Disputed { by, rejects, rows } => {
                let verb = if *rejects { "rejects" } else { "certifies" };
                write!(f, "{by} {verb} {}", name_rows(rows))
            }
            Self::Counts { more, all } => write!(
                f,
                "{} certifies {} distinct solutions, but {} finds {} in all",
                more.0, more.1, all.0, all.1
            ),
        }
    }
}

impl Display for UpperBound {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let count = self.count;
        let name = match self.of {
            Counted::F => "f",
            Counted::G => {
                let place = if self.scope == Scope::Torus {
                    " with no coordinate 0"
                } else {
                    ""
                };
                match count {
                    1 => write!(f, "g's one root{place} is decided, and ")?,
                    _ => write!(f, "each of g's {count} roots{place} is decided, and ")?,
                }
                "g"
            }
        };
        write!(f, "{count} is ")?;
        match &self.source {
            Source::Bezout => f.write_str("the Bézout bound"),
            Source::Multihomogeneous(groups) if groups.len() == 1 => {
                f.write_str("the Bézout bound")
            }
            Source::Multihomogeneous(_) => f.write_str("a multihomogeneous Bézout bound"),
            Source::MixedVolume if self.scope == Scope::Torus => {
                write!(
                    f,
                    "the mixed volume of {name}, which bounds the roots with no coordinate 0"
                )
            }
            Source::MixedVolume => write!(
                f,
                "the mixed volume of {name}, with the origin in each support"
            ),
            Source::Degree if self.scope == Scope::Off => {
                f.write_str("the degree of f's ideal off the set that the conditions exclude")
            }
            Source::Degree => write!(f, "the degree of {name}'s ideal"),
            Source::Assumed => write!(f, "the number that {name} is assumed to have"),
        }
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Proved(hypothesis) => write!(f, "proved exactly: {hypothesis}"),
            Self::ExcessByGroebner(bound) => write!(f, "proved by Gröbner bases: {bound}"),
            Self::ExcessByKhovanskii {
                bound,
                elements,
                factors,
                assumed,
            } => {
                let how = if *assumed {
                    "given the map degree, by"
                } else {
                    "proved by"
                };
                write!(
                    f,
                    "{how} a Khovanskii basis of {elements} elements: {bound} ("
                )?;
                match factors {
                    Some((volume, degree, index)) => {
                        write!(
                            f,
                            "normalised volume {volume} × map degree {degree} / lattice index {index})"
                        )
                    }
                    None => f.write_str("the body has no volume)"),
                }
            }
            Self::MapDegreeUnused => {
                f.write_str("--map-degree was not used: only --excess khovanskii needs it")
            }
            Self::SquareRefuted(how) => write!(
                f,
                "the given g was not used, since it is not a subsystem of f: {how}"
            ),
            Self::SquareUnproved(why) => write!(
                f,
                "the given g was not used, since it is not proved to be a subsystem of f, because {why}"
            ),
            Self::Generators(equations) => {
                let numbers = name_runs("equation", equations);
                write!(
                    f,
                    "proved exactly: the others are redundant beside {numbers}"
                )
            }
            Self::Linked(rows) => write!(
                f,
                "proved to lie on the linked variety: {}",
                name_rows(rows)
            ),
            Self::Rational(rows) => write!(
                f,
                "Gaussian rational, and checked by exact evaluation: {}",
                name_rows(rows)
            ),
            Self::Described { degree, bits, rows } => write!(
                f,
                "checked through an exact description of degree {degree}, with {bits}-bit coefficients: {}",
                name_rows(rows)
            ),
            Self::LacksConjugates(count) => write!(
                f,
                "the list lacks {count} of the conjugates, complex or algebraic, of its solutions"
            ),
            Self::Multiplicity(multiplicity, rows) => {
                write!(f, "multiplicity {multiplicity}: {}", name_rows(rows))
            }
            Self::Separated(rows) => write!(
                f,
                "simple roots, which only looked singular: {}",
                name_rows(rows)
            ),
            Self::Unrefined {
                rows,
                digits,
                is_uncertain,
            } => {
                let cause = match is_uncertain {
                    true => "the uncertain constants leave fewer",
                    false => "raise --max-bits",
                };
                write!(
                    f,
                    "{} could not be refined to {digits} digits: {cause}",
                    name_rows(rows)
                )
            }
        }
    }
}

impl Display for Side {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let assumptions: Vec<String> = self.assumptions.iter().map(ToString::to_string).collect();
        match assumptions.is_empty() {
            true => write!(f, "{} assumes nothing.", self.name),
            false => write!(
                f,
                "{} assumes that {}.",
                self.name,
                assumptions.join("; and that ")
            ),
        }
    }
}

impl Display for Conflict {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Rows { yes, no, rows } => {
                let rows = name_rows(rows);
                write!(
                    f,
                    "{} certifies {rows}, which {} rejects. {yes} {no}",
                    yes.name, no.name
                )
            }
            Self::Counts { how, more, all } => write!(f, "{how}. {more} {all}"),
        }
    }
}

/// Three digits of a listed number.
fn roughly(z: Complex64) -> String {
    match z.im.abs() > z.norm() * 1e-3 {
        true => format!("{:.2e}{:+.2e}i", z.re, z.im),
        false => format!("{:.2e}", z.re),
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Refuted(instances) => write!(
                f,
                "an assumption or a hypothesis is refuted in {}, so it may be false wherever it is assumed",
                super::name_runs("instance", instances)
            ),
            &Self::ManyPaths(paths) => write!(
                f,
                "a start system would have {} {:.1e} paths, far beyond the budget: solutions are sought \
                 by monodromy until it ends, and Ctrl-C ends that early",
                if paths == u64::MAX { "over" } else { "about" },
                paths as f64
            ),
            Self::AllRejected(cause) => write!(f, "every point is rejected: {cause}"),
            Self::FarCoordinate {
                rows,
                variable,
                listed,
                root,
                is_real,
            } => {
                let range = digits::shown(root, *is_real, 3);
                let (relation, parts) = match digits::for_solver(root, *is_real, 3) {
                    _ if digits::is_range(&range) => ("in", range),
                    (re, _) if *is_real => ("≈", (re, String::new())),
                    parts => ("≈", parts),
                };
                let root = complex(&parts, str::to_owned, "i");
                write!(
                    f,
                    "row {} lists {variable} = {}, but its solution has {variable} {relation} {root}",
                    rows[0] + 1,
                    roughly(*listed)
                )?;
                if rows.len() > 1 {
                    write!(f, "; likewise a coordinate of {}", name_rows(&rows[1..]))?;
                }
                f.write_str(
                    ". The verdicts are about the solution, which --digits prints. The tolerance \
                     follows the largest coordinate; --relative holds each to its own scale",
                )
            }
            Self::NoCertificate { removed } => {
                let removed = if *removed {
                    ", and the earlier one was removed"
                } else {
                    ""
                };
                write!(
                    f,
                    "nothing is proved, so no certificate was written{removed}"
                )
            }
            Self::NoAnswer(why) => write!(
                f,
                "the certificate holds the verdicts, but not the answer: {why}"
            ),
            Self::Shortfall(algorithm, lost) => {
                let words = |loss: &Loss| match loss {
                    Loss::Verdicts => "the verdicts on some rows",
                    Loss::Reality => "that some solutions are real",
                    Loss::Completeness => "that all solutions are found",
                    Loss::Hypothesis => "a hypothesis, which it assumes",
                };
                let lost = Vec::from_iter(lost.iter().map(words)).join(", nor ");
                write!(
                    f,
                    "the certificate of {algorithm} does not prove {lost}: no witness was found"
                )
            }
        }
    }
}

impl Display for Cause {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::NearlyVanishes => f.write_str(
                "the system nearly vanishes at the points. Its coefficients may have been rounded, or the points may need more digits",
            ),
            Self::Transposed => {
                f.write_str("the columns of the list fit the system, so it looks transposed. Save one point a row")
            }
            Self::Order { fitting, declared } => write!(
                f,
                "they fit if the variable order is {}, not {}. Declare the variables in that order",
                fitting.join(", "),
                declared.join(", ")
            ),
            Self::Parameters(path) => {
                write!(f, "they fit the parameters in {0}. Try --parameters {0}", path.display())
            }
            Self::Unknown => f.write_str(
                "check that the system, its parameters and the order of its variables are those that were solved, \
                 and that --tolerance allows for the points' digits",
            ),
        }
    }
}
