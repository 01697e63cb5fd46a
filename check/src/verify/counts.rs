//! Checks that a number of isolated roots reaches an upper bound.

use super::bezout::{self, Degrees};
use super::equations::Equations;
use super::{Checked, Fault, Work, ensure, recompute};
use crate::certificate::{CountSource, Scope};

/// A system has no root in a scope but `count` that are known and isolated. For [`Scope::Off`] the
/// system must be the one that has no roots outside it.
pub struct Claim<'a> {
    pub system: &'a Equations,
    pub name: &'a str,
    pub count: usize,
    pub scope: Scope,
}

impl Claim<'_> {
    /// Returns why it holds, in words.
    ///
    /// [`bezout::total`] bounds the irreducible components. A positive multihomogeneous bound or
    /// mixed volume is the degree of a proper map from an irreducible variety onto the smooth space of
    /// systems, so by Stein factorisation it bounds the connected components of every fibre. With no
    /// root listed, a bound of 0 would not rule out a curve.
    pub fn check(
        &self,
        source: &CountSource,
        work: &Work,
        recomputed: &mut Vec<String>,
    ) -> Checked<String> {
        let Self {
            system,
            name,
            count,
            scope,
        } = *self;
        // The solutions are among the roots of the numerators, and just as isolated there.
        let is_bound = !matches!(source, CountSource::Groebner | CountSource::Assumed);
        let numerators = (is_bound && !system.system.is_polynomial())
            .then(|| system.system.numerators().map(Equations::of));
        let numerators = (numerators.transpose()).map_err(|error| Fault::new(error.to_string()))?;
        let (system, name) = match &numerators {
            Some(numerators) => (numerators, format!("the numerators of {name}")),
            None if system.system.is_polynomial() => (system, name.to_owned()),
            None => (system, format!("{name} off its poles")),
        };
        let is_reached = |bound: u64| count > 0 && bound == count as u64;
        let by_degrees = |bound: &dyn Fn(Degrees) -> Checked<u64>| {
            Ok::<_, Fault>(
                is_reached(bound(Degrees::Written)?) || is_reached(bound(Degrees::Expanded)?),
            )
        };
        let (is_met, reason) = match (source, scope) {
            (CountSource::Bezout, Scope::Everywhere) => (
                by_degrees(&|from| bezout::total(system, from, &work.budget))?,
                "the Bézout bound of",
            ),
            (CountSource::Multihomogeneous(groups), Scope::Everywhere) => (
                by_degrees(&|from| bezout::multihomogeneous(system, groups, from, &work.budget))?,
                "a multihomogeneous Bézout bound of",
            ),
            (CountSource::MixedVolume, Scope::Everywhere | Scope::Torus) => {
                let (in_torus, budget) = (
                    scope == Scope::Torus,
                    work.algebra("computing the mixed volume"),
                );
                let volume = recompute::mixed_volume(system, in_torus, &budget)?;
                let reason = if in_torus {
                    "the mixed volume of"
                } else {
                    "the mixed volume, with the origin, of"
                };
                recomputed.push(format!("{reason} {name} is {volume}"));
                (is_reached(volume), reason)
            }
            (CountSource::Groebner, Scope::Everywhere | Scope::Off) => {
                let most = recompute::degree_at_most(system, &work.algebra("counting the roots"))?;
                recomputed.push(format!(
                    "the ideal of {name} has degree at most {most}, by a Gröbner basis"
                ));
                (most == count as u64, "the degree of the ideal of")
            }
            (CountSource::Assumed, Scope::Everywhere) => (true, "the assumed bound for"),
            (_, Scope::Off | Scope::Torus) => {
                return Err(Fault::new("that bound does not have that scope"));
            }
        };
        ensure(is_met, format_args!("{count} is not {reason} {name}"))?;
        Ok(format!("{count} is {reason} {name}"))
    }
}
