//! Checks one proof from end to end, and works out what it rests on.

use super::counts;
use super::identities::Guards;
use super::krawczyk::Region;
use super::setting::{Problem, Setting};
use super::zeros::{self, Zero};
use super::{
    Checked, Fault, Place, Verified, Work, advance, distinct, ensure, identities, multiple,
    recompute,
};
use crate::certificate::{
    Argument, Assumption, Claim, Complete, CountSource, Counted, Counts, ExcessSource, Hypothesis,
    Identity, Nature, Proof, Scope, Stated,
};
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::atomic::AtomicU64;

/// A proof that checks.
pub struct Passed<'a> {
    pub proof: &'a Proof,
    pub setting: Setting<'a>,
    /// The polydisc of each root.
    pub regions: Vec<Region>,
    pub verified: Verified,
}

pub fn check<'a>(problem: &'a Problem, proof: &'a Proof, work: &Work) -> Checked<Passed<'a>> {
    let counts = counts_of(proof, problem.points.len())?;
    ensure(
        counts == proof.counts,
        "the counts are not those of the roots and rows",
    )?;
    ensure(counts.distinct + counts.rejected > 0, "it decides no row")?;
    let stated: Vec<Stated> = assumptions(proof);
    let words: Vec<String> = stated.iter().map(|stated| stated.words.clone()).collect();
    let listed = if words.is_empty() {
        "none".into()
    } else {
        words.join("; ")
    };
    // The words are compared too, for whoever reads the file itself.
    ensure(
        stated == proof.assumptions,
        format_args!("its assumptions are misstated; they are: {listed}"),
    )?;
    let setting = Setting::new(problem, proof, &work.budget)?;
    let mut checker = Checker {
        setting: &setting,
        proof,
        work,
        recomputed: Vec::new(),
        has_radicals: false,
    };
    let regions = checker.points()?;
    zeros::check(&setting.zeros, problem, &work.budget, work.observer)?;
    checker.note_radicals(setting.zeros.iter().any(Zero::has_radicals));
    checker.subsystem().at("g as a subsystem of f")?;
    checker.argument().at("the argument")?;
    let complete = proof.complete.as_ref().map(|claim| checker.complete(claim));
    let verified = Verified {
        algorithm: proof.algorithm.name().into(),
        certified: counts.certified,
        rejected: counts.rejected,
        pending: counts.pending,
        distinct: counts.distinct,
        real: counts.real,
        not_real: counts.not_real,
        positive: counts.positive,
        complete: complete.transpose().at("completeness")?,
        assumptions: words,
        recomputed: checker.recomputed,
        is_positive_exact: !proof.roots.iter().any(|root| {
            matches!(
                root.claim,
                Claim::Solution {
                    nature: None | Some(Nature::Real),
                    not_positive: false,
                    ..
                }
            )
        }),
    };
    Ok(Passed {
        proof,
        setting,
        regions,
        verified,
    })
}

/// The counts that a proof's claims add up to, among so many rows.
pub fn counts_of(proof: &Proof, rows: usize) -> Checked<Counts> {
    let mut seen = HashSet::new();
    for row in proof.rows() {
        super::position(row, rows, "row")?;
        ensure(seen.insert(row), format_args!("row {row} has two verdicts"))?;
    }
    let mut counts = Counts {
        pending: rows - seen.len(),
        ..Counts::default()
    };
    for root in &proof.roots {
        if let Claim::Solution { nature, .. } = root.claim {
            counts.certified += root.rows.len();
            counts.distinct += 1;
            counts.real += usize::from(matches!(nature, Some(Nature::Real | Nature::Positive)));
            counts.not_real += usize::from(nature == Some(Nature::NotReal));
            counts.positive += usize::from(nature == Some(Nature::Positive));
        }
    }
    counts.rejected = seen.len() - counts.certified;
    Ok(counts)
}

/// Everything that `Checker` takes on trust, in order. The proof's own list plays no part.
pub fn assumptions(proof: &Proof) -> Vec<Stated> {
    let mut found = Vec::new();
    if let Some(Hypothesis::Assumed) = proof.square.as_ref().map(|g| &g.subsystem) {
        found.push(Assumption::Subsystem);
    }
    match proof.argument {
        Some(Argument::Excess { count, source }) => match source {
            ExcessSource::Assumed => found.push(Assumption::ExcessAtMost(count)),
            ExcessSource::KhovanskiiWithMapDegree(k) => found.push(Assumption::MapDegree(k)),
            ExcessSource::Groebner | ExcessSource::Khovanskii => {}
        },
        Some(Argument::Pigeonhole { roots, solutions }) => {
            found.extend([
                Assumption::RootsAtMost(roots),
                Assumption::SolutionsAtLeast(solutions),
            ]);
        }
        Some(Argument::Guards {
            hypothesis: Hypothesis::Assumed,
            ..
        }) => found.push(Assumption::Guards),
        Some(Argument::Guards { .. } | Argument::Exact { .. }) | None => {}
    }
    if let Some(Complete {
        of,
        count,
        source: CountSource::Assumed,
    }) = proof.complete
    {
        found.push(match of {
            Counted::F => Assumption::SolutionsAtMost(count),
            Counted::G => Assumption::RootsAtMost(count),
        });
    }
    found.sort_unstable();
    found.dedup();
    found.into_iter().map(Stated::from).collect()
}

/// Its proof's counts are already checked.
struct Checker<'a> {
    setting: &'a Setting<'a>,
    proof: &'a Proof,
    work: &'a Work<'a>,
    recomputed: Vec<String>,
    /// Whether `recomputed` names the algebraic constants.
    has_radicals: bool,
}

impl Checker<'_> {
    fn points(&self) -> Checked<Vec<Region>> {
        let (proof, setting, budget) = (self.proof, &self.setting, &self.work.budget);
        let (done, total) = (
            AtomicU64::new(0),
            (proof.roots.len() + proof.junk.len()) as u64,
        );
        let advance = || advance(self.work.observer, "checking the certificate", &done, total);
        let roots = proof.roots.par_iter().enumerate().map(|(index, root)| {
            advance()?;
            setting
                .check_root(root, budget)
                .at(format_args!("root {}", index + 1))
        });
        // Collecting twice reports the first fault, for any number of threads.
        let regions: Checked<Vec<Region>> = roots.collect::<Vec<_>>().into_iter().collect();
        let regions = regions?;
        distinct::check(&regions, budget)?;
        let junk = proof.junk.par_iter().map(|junk| {
            advance()?;
            setting
                .check_junk(junk, budget)
                .at(format_args!("row {}", junk.row))
        });
        junk.collect::<Vec<_>>()
            .into_iter()
            .collect::<Checked>()
            .map(|()| regions)
    }

    fn note_radicals(&mut self, are_recomputed: bool) {
        if are_recomputed && !std::mem::replace(&mut self.has_radicals, true) {
            self.recomputed
                .push("the equations of the algebraic constants".into());
        }
    }

    fn identities(&mut self, all: &[Identity], guards: Option<&Guards>) -> Checked {
        let systems = [&self.setting.problem.f, self.setting.g()];
        identities::check(all, systems, guards, self.work).map(|used| self.note_radicals(used))
    }

    fn subsystem(&mut self) -> Checked {
        let (f, g) = (&self.setting.problem.f, self.setting.g());
        match self.proof.square.as_ref().map(|square| &square.subsystem) {
            Some(Hypothesis::Identities(all)) => self.identities(all, None)?,
            Some(Hypothesis::Groebner) => {
                self.recomputed
                    .push(Stated::from(Assumption::Subsystem).words);
                recompute::subsystem(f, g, &self.work.algebra("checking that g is a subsystem"))?;
            }
            Some(Hypothesis::Assumed) | None => return Ok(()),
        }
        // Both proofs take it that g's constants have values: the equations of 1/(√8 − 2·√2) imply
        // anything. Enclosing a root has shown that they do.
        match self.proof.roots[..] {
            [] => g.check_radicals(&self.work.budget),
            _ => Ok(()),
        }
    }

    /// Checks that the roots called solutions solve f.
    fn argument(&mut self) -> Checked {
        let (listed, distinct) = (self.proof.roots.len(), self.proof.counts.distinct);
        match &self.proof.argument {
            None => ensure(
                distinct == 0 || self.proof.square.is_none(),
                "there is none",
            ),
            // If all the nonsingular excess roots are among the rejected, the others solve f.
            &Some(Argument::Excess { count, source }) => {
                let rejected = listed - distinct;
                ensure(
                    rejected == count,
                    format_args!("{rejected} distinct roots are rejected, not {count}"),
                )?;
                self.excess(count, source)
            }
            // f's solutions are among the listed roots, and not among the rejected.
            &Some(Argument::Pigeonhole { roots, solutions }) => ensure(
                (listed, distinct) == (roots, solutions),
                format_args!(
                    "{listed} roots are listed and {distinct} are left, not {roots} and {solutions}"
                ),
            ),
            Some(Argument::Guards { hypothesis, .. }) => self.guards(hypothesis),
            Some(Argument::Exact { .. }) => {
                let budget = &self.work.budget;
                let families = self.setting.families.as_deref().unwrap_or_default();
                let f = self.setting.exact_f();
                families
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, family)| {
                        let f = f.expanded(budget)?;
                        family
                            .solves(f, budget, self.work.observer)
                            .at(format_args!("family {}", index + 1))
                    })?;
                self.note_radicals(self.setting.rationalised.is_some());
                let budget = self.work.algebra("checking the multiplicities");
                if multiple::check_multiplicities(f, &self.proof.roots, families, &budget)? {
                    self.recomputed
                        .push("the multiplicities, by local dual spaces".into());
                }
                Ok(())
            }
        }
    }

    fn excess(&mut self, count: usize, source: ExcessSource) -> Checked {
        let (f, g) = (&self.setting.problem.f, self.setting.g());
        let budget = self.work.algebra("counting the excess roots");
        let khovanskii = |degree| recompute::khovanskii_excess(f, g, degree, &budget);
        let (bound, method) = match source {
            ExcessSource::Assumed => return Ok(()),
            ExcessSource::Groebner => (recompute::groebner_excess(f, g, &budget)?, "Gröbner"),
            ExcessSource::Khovanskii => (khovanskii(None)?, "Khovanskii"),
            ExcessSource::KhovanskiiWithMapDegree(k) => (khovanskii(Some(k))?, "Khovanskii"),
        };
        let words = Stated::from(Assumption::ExcessAtMost(count)).words;
        self.recomputed
            .push(format!("{words}, by a {method} basis"));
        ensure(
            bound == count as u64,
            format_args!("the bound on the excess roots is {bound}, not {count}"),
        )
    }

    fn guards(&mut self, hypothesis: &Hypothesis) -> Checked {
        let (f, g) = (&self.setting.problem.f, self.setting.g());
        let guards = self.setting.guards.as_ref();
        let guards = guards.ok_or_else(|| Fault::new("there are no guards"))?;
        match hypothesis {
            Hypothesis::Identities(all) => self.identities(all, Some(guards)),
            Hypothesis::Groebner => {
                self.recomputed.push(Stated::from(Assumption::Guards).words);
                let budget = self.work.algebra("checking the guards");
                recompute::guards(f, g, guards, self.proof.algorithm, &budget)
            }
            Hypothesis::Assumed => Ok(()),
        }
    }

    /// Returns what is proved, in words.
    fn complete(&mut self, Complete { of, count, source }: &Complete) -> Checked<String> {
        let (system, name, found) = match of {
            Counted::F => (&self.setting.problem.f, "f", self.proof.counts.distinct),
            Counted::G => (
                self.setting.g(),
                self.setting.name_of_g(),
                self.proof.roots.len(),
            ),
        };
        ensure(
            found == *count,
            format_args!("{found} are listed, not {count}"),
        )?;
        let claim = counts::Claim {
            system,
            name,
            count: found,
            scope: Scope::Everywhere,
        };
        let reason = claim.check(source, self.work, &mut self.recomputed)?;
        Ok(format!("f has no other solution, since {reason}"))
    }
}
