//! Checks the answer, given proofs that have passed, and works out what it says.

use super::ball::Ball;
use super::equations::Equations;
use super::krawczyk::Region;
use super::proof::Passed;
use super::setting::Problem;
use super::{
    Checked, Fault, Place, Work, counts, distinct, ensure, position, product_cost, recompute,
    search,
};
use crate::answer::Nature;
use crate::certificate::{
    self, Assumption, Bound, Claim, CountSource, Counted, Hypothesis, Reached, Scope, Stated,
    Totals,
};
use crate::{Answer, Completeness};

/// Returns the answer, and whether any of it was recomputed.
pub fn check(
    problem: &Problem,
    claims: &certificate::Answer,
    proofs: &[Passed],
    work: &Work,
) -> Checked<(Answer, bool)> {
    let mut checker = Checker {
        problem,
        proofs,
        work,
        answer: Answer {
            conditions: problem.filter.conditions.texts.clone(),
            nonsingular: true,
            uncertain: problem.f.system.is_uncertain(),
            ..Answer::default()
        },
        regions: Vec::new(),
        is_real: Vec::new(),
        multiplicities: Vec::new(),
        recomputed: Vec::new(),
        assumptions: Vec::new(),
    };
    checker.solutions(&claims.parts)?;
    ensure(
        Totals::from(&checker.answer) == claims.totals,
        "its totals are not those of its solutions",
    )?;
    if let Some((scope, at_least)) = claims.at_least {
        ensure(
            scope != Scope::Torus,
            "a lower bound does not have that scope",
        )?;
        let (off, budget) = (checker.off(scope)?, work.algebra("counting the roots"));
        let holds = recompute::has_at_least(off.as_ref().unwrap_or(&problem.f), at_least, &budget)?;
        ensure(holds, "there are not so many solutions")?;
        checker
            .recomputed
            .push("a lower bound on the solutions, by a Gröbner basis".into());
        // One that meets the conditions is off the excluded set, and those that are not decided void the claim.
        let known = checker.answer.with_multiplicity;
        (checker.answer).bound_below(
            &problem.filter.conditions,
            off.is_some(),
            at_least.count(),
            known,
        );
    }
    let scope = claims
        .complete
        .as_ref()
        .map(|reached| checker.complete(reached, &claims.parts));
    let is_everywhere = scope.transpose()?.flatten() == Some(Scope::Everywhere);
    ensure(
        is_everywhere || claims.far.is_empty(),
        "rows are called far, but not all solutions are known",
    )?;
    claims.far.iter().try_for_each(|&row| checker.far(row))?;

    let Checker {
        mut answer,
        recomputed,
        assumptions,
        ..
    } = checker;
    answer.assumptions =
        Vec::from_iter(assumptions.into_iter().map(|that| Stated::from(that).words));
    answer.notes.extend(
        recomputed
            .iter()
            .map(|claim| format!("recomputed with the prover's algebra: {claim}")),
    );
    if !claims.far.is_empty() {
        answer.notes.push(format!(
            "no solution is near the points of the rows {:?}",
            claims.far
        ));
    }
    answer.statement = answer.to_string();
    Ok((answer, !recomputed.is_empty()))
}

struct Checker<'a> {
    problem: &'a Problem<'a>,
    proofs: &'a [Passed<'a>],
    work: &'a Work<'a>,
    answer: Answer,
    /// A polydisc for each solution, part by part, with each part's conjugates last.
    regions: Vec<Region>,
    /// Whether each of them is shown to be real.
    is_real: Vec<bool>,
    /// Of each, as a solution of f; or else 1.
    multiplicities: Vec<usize>,
    recomputed: Vec<String>,
    assumptions: Vec<Assumption>,
}

impl<'a> Checker<'a> {
    /// A proof, on whose assumptions the answer then rests.
    fn rely_on(&mut self, number: usize) -> Checked<&'a Passed<'a>> {
        let passed = &self.proofs[position(number, self.proofs.len(), "proof")?];
        for stated in &passed.proof.assumptions {
            if !self.assumptions.contains(&stated.that) {
                self.assumptions.push(stated.that);
            }
        }
        Ok(passed)
    }

    fn solutions(&mut self, parts: &[certificate::Part]) -> Checked {
        let filter = &self.problem.filter;
        ensure(
            parts.len() <= self.proofs.len(),
            "it has more parts than there are proofs",
        )?;
        for part in parts {
            let passed = self.rely_on(part.proof)?;
            // A proof about no row has no verdict of its own.
            let is_added = passed.proof.rows().next().is_none();
            if is_added {
                self.recomputed
                    .extend_from_slice(&passed.verified.recomputed);
            }
            // Where g lies in the ideal of f, f is nonsingular wherever g is.
            self.answer.nonsingular &= passed.proof.square.as_ref().is_none_or(|g| {
                matches!(&g.subsystem, Hypothesis::Identities(all) if all.iter().all(|identity| identity.power == 1))
            });
            ensure(
                part.conjugates.is_empty()
                    || (self.problem.f.is_real() && filter.expressions.system.is_written_real()),
                "it adds conjugates, but f or a condition is not real",
            )?;
            for (numbers, is_conjugate) in [(&part.solutions, false), (&part.conjugates, true)] {
                ensure(
                    numbers.is_sorted_by(|a, b| a < b),
                    "its roots are not in increasing order",
                )?;
                for &number in numbers {
                    let index = position(number, passed.regions.len(), "root")?;
                    let nature = nature(
                        &passed.proof.roots[index].claim,
                        filter.conditions.texts.is_empty(),
                    )?;
                    let multiplicity = passed.proof.roots[index].claim.multiplicity().unwrap_or(1);
                    self.answer
                        .add(nature, multiplicity, is_conjugate || is_added);
                    self.multiplicities.push(multiplicity);
                    let mut region = passed.regions[index].clone();
                    (region.centre.iter_mut().filter(|_| is_conjugate)).for_each(|z| z.im = -&z.im);
                    self.regions.push(region);
                    self.is_real.push(nature.real == Some(true));
                }
            }
        }
        // The roots of one proof are already known to differ.
        match parts {
            [only] if only.conjugates.is_empty() => Ok(()),
            _ => distinct::check(&self.regions, &self.work.budget),
        }
    }

    /// For [`Scope::Off`], the system whose solutions are those of f in that scope.
    fn off(&self, scope: Scope) -> Checked<Option<Equations>> {
        let system = (scope == Scope::Off)
            .then(|| self.problem.filter.conditions.off(&self.problem.f.system));
        let system = system
            .transpose()
            .map_err(|error| Fault::new(error.to_string()))?;
        Ok(system.map(Equations::of))
    }

    /// Returns the scope in which every complex solution is known, if there is one.
    fn complete(
        &mut self,
        reached: &Reached,
        parts: &[certificate::Part],
    ) -> Checked<Option<Scope>> {
        let (scope, because) = match reached {
            Reached::Search(record) => return self.search(record).map(|()| None),
            &Reached::Proof(number) => {
                let verified = &self.rely_on(number)?.verified;
                let because = verified
                    .complete
                    .clone()
                    .filter(|_| verified.distinct == self.regions.len());
                (
                    Scope::Everywhere,
                    because
                        .ok_or_else(|| Fault::new("that proof does not show these to be all"))?,
                )
            }
            Reached::Bound(bound) => (bound.scope, self.bound(bound, parts)?),
        };
        let is_all = scope != Scope::Torus
            || self
                .problem
                .filter
                .conditions
                .is_in_torus(self.problem.f.unknowns());
        self.answer.complete = Some(if is_all {
            Completeness::All
        } else {
            Completeness::Nonzero
        });
        self.answer.missing = if is_all { Some(0) } else { self.answer.missing };
        self.answer.because = Some(because);
        Ok(Some(scope))
    }

    fn search(&mut self, record: &certificate::Search) -> Checked {
        let each = self.regions.iter().zip(&self.is_real);
        let real = Vec::from_iter(each.map(|(region, is_real)| is_real.then(|| region.hull())));
        let (f, conditions) = (&self.problem.f.system, &self.problem.filter.conditions);
        search::check(
            f,
            conditions,
            record,
            &real,
            &self.work.budget,
            self.work.observer,
        )
        .at("the search")?;
        (self.answer.complete, self.answer.missing) = (Some(Completeness::All), Some(0));
        self.answer.because = Some(crate::words::SEARCHED.into());
        Ok(())
    }

    fn bound(
        &mut self,
        &Bound {
            of,
            scope,
            count,
            ref source,
        }: &Bound,
        parts: &[certificate::Part],
    ) -> Checked<String> {
        ensure(
            !matches!(source, CountSource::Assumed),
            "its bound cannot be assumed",
        )?;
        let off = self.off(scope)?;
        let (system, name, known): (_, _, Vec<&Region>) = match (of, parts.first(), &off) {
            (Counted::F, _, None) => (&self.problem.f, "f", self.regions.iter().collect()),
            (Counted::F, _, Some(off)) => (
                off,
                "f off the set that the conditions exclude",
                self.regions.iter().collect(),
            ),
            // Each of these is a nonsingular root of g, and is either counted or no solution.
            (Counted::G, Some(part), None) => {
                let passed = &self.proofs[part.proof - 1];
                let g = passed.setting.g();
                let own = part.solutions.len()
                    + if g.is_real() {
                        part.conjugates.len()
                    } else {
                        0
                    };
                let roots = passed.proof.roots.iter().zip(&passed.regions);
                let rejected = roots.filter(|pair| matches!(pair.0.claim, Claim::FailsEquation(_)));
                (
                    g,
                    passed.setting.name_of_g(),
                    self.regions[..own]
                        .iter()
                        .chain(rejected.map(|pair| pair.1))
                        .collect(),
                )
            }
            (Counted::G, ..) => return Err(Fault::new("there is no g for its bound")),
        };
        let mut found = 0;
        for (index, region) in known.into_iter().enumerate() {
            let multiplicity = match of {
                Counted::F => self.multiplicities[index],
                Counted::G => 1,
            };
            found += multiplicity
                * usize::from(match scope {
                    Scope::Everywhere => true,
                    Scope::Off => self.problem.filter.is_off(region, &self.work.budget)?,
                    Scope::Torus => region.hull().iter().all(Ball::excludes_zero),
                });
        }
        ensure(
            found == count,
            format_args!("{found} roots are shown in the scope of its bound, not {count}"),
        )?;
        counts::Claim {
            system,
            name,
            count,
            scope,
        }
        .check(source, self.work, &mut self.recomputed)
    }

    fn far(&self, row: usize) -> Checked {
        const BITS: u32 = 128;
        let around = self.problem.around(row, BITS, &self.work.budget)?;
        for region in &self.regions {
            self.work
                .budget
                .spend(product_cost(region.bits.into(), 64))?;
            ensure(
                around.is_apart_from(region),
                format_args!("row {row} is not shown to be far from every solution"),
            )?;
        }
        Ok(())
    }
}

/// What a claim that has passed says of its solution.
fn nature(claim: &Claim, has_no_conditions: bool) -> Checked<Nature> {
    use certificate::Nature::{NotReal, Positive};
    let &Claim::Solution {
        nature,
        not_positive,
        meets,
        ..
    } = claim
    else {
        return Err(Fault::new("it counts a root that is no solution"));
    };
    let is_not = not_positive || nature == Some(NotReal);
    Ok(Nature {
        real: nature.map(|nature| nature != NotReal),
        positive: (nature == Some(Positive))
            .then_some(true)
            .or(is_not.then_some(false)),
        meets: meets.or(has_no_conditions.then_some(true)),
        ..Nature::default()
    })
}
