//! The claims that have no short witness. This is the only part of the checker that calls the
//! prover's algebra, and the verdict names each use of it.

use super::equations::Equations;
use super::family::{Parametrisation, Univariate};
use super::identities::Guards;
use super::multiple::Rationalised;
use super::number::Exact;
use super::{Checked, Fault, ensure, polynomial};
use crate::algebra::field::{Element, Failure, Field};
use crate::algebra::groebner::Guide;
use crate::algebra::khovanskii::{Body, MapDegree};
use crate::algebra::local::DualSpace;
use crate::algebra::mixed_volume::{NoVolume, Supports};
use crate::algebra::radicals::{Radicals, may_have_radicals};
use crate::algebra::tower::Tower;
use crate::algebra::{Coefficient, Outcome, Polynomial, Unknown, groebner, hypotheses, numerators};
use crate::budget::Budget;
use crate::certificate::{AtLeast, Label};
use dashu_int::ops::UnsignedAbs;

impl From<Unknown> for Fault {
    fn from(unknown: Unknown) -> Self {
        match unknown {
            Unknown::Stop(stop) => stop.into(),
            other => Self::new(format!("it cannot be recomputed, because {other}")),
        }
    }
}

fn proved<T>(outcome: Outcome<T>) -> Checked<T> {
    match outcome {
        Outcome::Proved(value) => Ok(value),
        Outcome::Refuted(how) => Err(Fault::new(how.to_string())),
        Outcome::Unknown(why) => Err(why.into()),
    }
}

pub fn subsystem(f: &Equations, g: &Equations, budget: &Budget) -> Checked {
    proved(hypotheses::subsystem(&f.system, &g.system, budget)).map(drop)
}

/// With blocks of one guard, the two checks decide the same statement. The label picks the quicker.
pub fn guards(
    f: &Equations,
    g: &Equations,
    guards: &Guards,
    label: Label,
    budget: &Budget,
) -> Checked {
    let (f, g, h) = (&f.system, &g.system, &guards.equations.system);
    let sizes: Vec<usize> = guards.blocks.iter().map(|block| block.len()).collect();
    let outcome = match label != Label::Liaison && sizes.iter().all(|&size| size == 1) {
        true => hypotheses::exclusion(f, g, h, budget),
        false => hypotheses::liaison(f, g, h, &sizes, budget),
    };
    proved(outcome).map(drop)
}

/// At least the number of roots of g that do not solve f.
pub fn groebner_excess(f: &Equations, g: &Equations, budget: &Budget) -> Checked<u64> {
    Ok(groebner::excess(&f.system, &g.system, budget)?.excess)
}

/// At least the number of nonsingular roots of g that do not solve f, if the map given by f has at
/// most the `assumed` degree.
pub fn khovanskii_excess(
    f: &Equations,
    g: &Equations,
    assumed: Option<u64>,
    budget: &Budget,
) -> Checked<u64> {
    let spanned = hypotheses::is_in_span(&f.system, &g.system, budget)?;
    ensure(spanned, "g is not in the linear span of f")?;
    ensure(assumed != Some(0), "the degree of a map is not 0")?;
    let body = Body::of(&f.system, budget)?;
    let degree = match assumed {
        Some(degree) => MapDegree::Assumed(degree),
        None => proved(body.map_degree(None, budget))?,
    };
    Ok(body.excess(degree).try_into().unwrap_or(u64::MAX))
}

/// At least the number of zeros, with multiplicity.
pub fn degree_at_most(system: &Equations, budget: &Budget) -> Checked<u64> {
    let mut guide = Guide::of(&system.system, budget)?;
    let most = match guide.upper_bound(budget)? {
        None => guide.degree(budget)?,
        most => most,
    };
    most.ok_or_else(|| Fault::new("there are infinitely many zeros"))
}

/// Whether the system has so many zeros, with multiplicity, or more.
pub fn has_at_least(system: &Equations, claim: AtLeast, budget: &Budget) -> Checked<bool> {
    let mut guide = Guide::of(&system.system, budget)?;
    if claim
        .count()
        .is_some_and(|count| count <= guide.lower_bound())
    {
        return Ok(true);
    }
    let degree = guide.degree(budget)?;
    Ok(degree.is_none_or(|degree| claim.count().is_some_and(|count| count <= degree)))
}

/// The mixed volume of the supports as they are, or else with the origin added to each.
pub fn mixed_volume(system: &Equations, in_torus: bool, budget: &Budget) -> Checked<u64> {
    let volume = Supports::of(&system.system, budget).and_then(|supports| match in_torus {
        true => supports.torus(budget),
        false => supports.affine(budget),
    });
    match volume {
        Ok(volume) => Ok(volume.try_into().unwrap_or(u64::MAX)),
        Err(NoVolume::Stop(stop)) => Err(stop.into()),
        Err(why) => Err(Fault::new(format!(
            "it cannot be recomputed, because {why}"
        ))),
    }
}

/// The systems as one. `None` unless they have algebraic constants, and no other irrational ones.
pub fn rationalised(systems: &[&Equations], budget: &Budget) -> Checked<Option<Rationalised>> {
    Ok(radicals(systems, budget)?.map(|radicals| Rationalised {
        system: Equations::of((*radicals.system).clone()),
        values: Equations::of((*radicals.values).clone()),
        orders: radicals.orders,
    }))
}

/// Under the same condition: a system that starts with the equations of these, with an unknown for
/// each constant; and for each of those, a polynomial that vanishes at the values that are meant.
pub fn adjoined(
    systems: &[&Equations],
    budget: &Budget,
) -> Checked<Option<(Equations, Vec<polynomial::Polynomial>)>> {
    let Some(radicals) = radicals(systems, budget)? else {
        return Ok(None);
    };
    let (_, tower) = Tower::of(&radicals, budget).map_err(Unknown::from)?;
    let converted = |relation: &Polynomial| {
        let zero = polynomial::Polynomial::default();
        relation.terms().try_fold(zero, |sum, (monomial, c)| {
            let powers = monomial.powers().map(|(v, e)| (v, e.into())).collect();
            let coefficient = Exact::integer(c.re.clone(), c.im.clone());
            sum.plus(
                polynomial::Polynomial::term(powers, coefficient, budget)?,
                budget,
            )
        })
    };
    let relations = tower
        .relations
        .iter()
        .map(converted)
        .collect::<Checked<_>>()?;
    Ok(Some((Equations::of((*radicals.system).clone()), relations)))
}

fn radicals(all: &[&Equations], budget: &Budget) -> Checked<Option<Radicals>> {
    let systems = Vec::from_iter(all.iter().map(|equations| &equations.system));
    if !systems.iter().any(|system| may_have_radicals(system)) {
        return Ok(None);
    }
    let cost = |s: &&Equations| 100 * s.system.nodes().len() as u64 + s.leaf_bits();
    budget.spend(all.iter().map(cost).sum())?;
    Ok(Radicals::together(&systems).ok())
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Stop(stop) => stop.into(),
            Failure::ZeroDivisor => Self::new("its multiplicity needs a q with fewer factors"),
            Failure::NotASolution => Self::new("the exact point does not solve f"),
        }
    }
}

/// Finds multiplicities. Each is `None` if it is above `most`, or if the point is not isolated.
pub struct Local<'a> {
    equations: Vec<Polynomial>,
    unknowns: usize,
    budget: &'a Budget<'a>,
}

fn numerator(z: &Exact) -> Coefficient {
    Coefficient {
        re: z.re.clone(),
        im: z.im.clone(),
    }
}

impl<'a> Local<'a> {
    pub fn new(f: &Equations, budget: &'a Budget<'a>) -> Checked<Self> {
        let equations = numerators(&f.system, budget).map_err(Unknown::from)?;
        Ok(Self {
            equations,
            unknowns: f.unknowns(),
            budget,
        })
    }

    pub fn at_rational(&self, point: &[Exact], most: usize) -> Checked<Option<usize>> {
        let field = Field::new(&[0.into(), 1.into()], self.budget)?;
        let element = |z: &Exact| Element::new(vec![numerator(z)], (&z.denominator).unsigned_abs());
        self.at(&field, &Vec::from_iter(point.iter().map(element)), most)
    }

    /// That of each point of a family, whose coefficients are integers.
    pub fn on(&self, family: &Parametrisation, most: usize) -> Checked<Option<usize>> {
        let integers = |p: &Univariate| Vec::from_iter(p.0.iter().map(numerator));
        let field = Field::new(&integers(&family.q), self.budget)?;
        let mut v = Vec::from_iter(family.coordinates.iter().map(integers));
        let w = v.pop().unwrap_or_default();
        self.at(&field, &field.point(&v, &w)?, most)
    }

    fn at(&self, field: &Field, point: &[Element], most: usize) -> Checked<Option<usize>> {
        ensure(
            point.len() == self.unknowns,
            "the exact point has the wrong length",
        )?;
        let mut space = DualSpace::new(&self.equations, field, point)?;
        while space.dimension() <= most {
            if space.grow()? == 0 {
                return Ok(Some(space.dimension()));
            }
        }
        Ok(None)
    }
}
