//! The witnesses that a report carries, as a certificate spells them.

use super::{numbers, text};
use crate::algebra::{self, Coefficient, Outcome, Witness, hypotheses};
use crate::certificate::{
    Argument, Cofactor, Complete, CountSource, Counted, Hypothesis, Identity, Parametrisation,
    Proof, Square, Subject, Zero,
};
use crate::conclude::Source;
use crate::prove::exact::{Description, Univariate};
use crate::results::claims::{self, Subsystem};
use crate::run::context::Context;
use crate::verify::Checked;
use crate::{AlgorithmReport, Status};
use std::ops::Range;

pub fn square(context: &Context, report: &AlgorithmReport) -> Checked<Option<Square>> {
    let g = &report.points.square;
    let subsystem = match &report.claims.subsystem {
        Subsystem::Same => return Ok(None),
        // The job had no need to write these combinations out.
        Subsystem::Combined => {
            let budget = context.budget("finding witnesses for the certificate");
            hypothesis(&hypotheses::subsystem(&context.inputs.f, g, &budget), &[])
        }
        Subsystem::Given(checked) => hypothesis(checked, &[]),
    };
    Ok(Some(Square {
        system: text(g, &[])?,
        subsystem,
    }))
}

pub fn argument(report: &AlgorithmReport) -> Checked<Option<Argument>> {
    let table = &report.points;
    Ok(Some(match &report.claims.argument {
        _ if report.certified == 0 => return Ok(None),
        claims::Argument::Square => return Ok(None),
        &claims::Argument::Excess(source) => Argument::Excess {
            count: (table
                .root_rows()
                .filter(|&row| table.status(row) == Status::Rejected))
            .count(),
            source,
        },
        claims::Argument::TwoSquares => Argument::Pigeonhole {
            roots: table.root_rows().count(),
            solutions: report.distinct,
        },
        claims::Argument::Guards {
            system,
            blocks,
            checked,
        } => Argument::Guards {
            system: text(system, &[])?,
            blocks: blocks.iter().map(Range::len).collect(),
            hypothesis: (checked.as_ref())
                .map_or(Hypothesis::Assumed, |checked| hypothesis(checked, blocks)),
        },
        claims::Argument::Exact(description) => Argument::Exact {
            families: description.families.iter().map(family).collect(),
        },
    }))
}

pub fn zeros(report: &AlgorithmReport) -> Vec<Zero> {
    let zero = |(subject, description): &(claims::Subject, Description)| Zero {
        of: match *subject {
            claims::Subject::Variable(k) => Subject::Variable(k + 1),
            claims::Subject::Expression(j) => Subject::Comparison(j + 1),
        },
        families: description.families.iter().map(family).collect(),
    };
    report.claims.zeros.described.iter().map(zero).collect()
}

fn family(found: &Univariate) -> Parametrisation {
    let list = |coefficients: &[Coefficient]| {
        coefficients
            .iter()
            .map(numbers::integer)
            .collect::<Vec<_>>()
    };
    Parametrisation {
        q: list(&found.q),
        v: found.v.iter().map(|v| list(v)).collect(),
        w: list(&found.common_denominator()),
    }
}

fn hypothesis(checked: &claims::Checked, blocks: &[Range<usize>]) -> Hypothesis {
    let Outcome::Proved(witnesses) = checked else {
        return Hypothesis::Assumed;
    };
    let mut identities = Vec::new();
    for (target, witness) in (1..).zip(witnesses) {
        let mut add =
            |power, guards, found| identities.push(identity(target, power, guards, found));
        match witness {
            Witness::Span(found) => add(1, Vec::new(), found),
            Witness::Power(power, found) => add(*power, Vec::new(), found),
            Witness::Product(power, found) => add(
                1,
                Vec::from_iter(1..=blocks.len()).repeat(*power as usize),
                found,
            ),
            Witness::Block(block, all) => {
                (blocks[*block].clone().zip(all))
                    .for_each(|(guard, found)| add(1, vec![guard + 1], found));
            }
            Witness::Groebner => return Hypothesis::Groebner,
        }
    }
    Hypothesis::Identities(identities)
}

fn identity(target: usize, power: u32, guards: Vec<usize>, found: &algebra::Identity) -> Identity {
    let cofactor = |(generator, polynomial): &(usize, algebra::Polynomial)| Cofactor {
        generator: generator + 1,
        terms: (polynomial.terms())
            .map(|(m, c)| {
                (
                    numbers::integer(c),
                    m.powers().map(|(v, e)| (v + 1, e)).collect(),
                )
            })
            .collect(),
    };
    Identity {
        target,
        power,
        guards,
        scale: numbers::integer(&found.scale),
        cofactors: found.cofactors.iter().map(cofactor).collect(),
    }
}

/// The bound that the report's solutions or roots reach, if the proof has kept them all.
pub fn complete(report: &AlgorithmReport, proof: &Proof) -> Option<Complete> {
    let found = report.claims.complete.as_ref()?;
    let (of, source) = match found.source {
        // The argument already assumes that g has no other root.
        Source::Assumed => (Counted::G, CountSource::Assumed),
        _ => (found.of, source(&found.source)),
    };
    let count = match of {
        Counted::F => proof.counts.distinct,
        Counted::G => proof.roots.len(),
    };
    (count == found.count || found.source == Source::Assumed).then_some(Complete {
        of,
        count,
        source,
    })
}

pub fn source(source: &Source) -> CountSource {
    let from_one = |group: &Vec<usize>| group.iter().map(|v| v + 1).collect();
    match source {
        Source::Bezout => CountSource::Bezout,
        Source::Multihomogeneous(groups) => {
            CountSource::Multihomogeneous(groups.iter().map(from_one).collect())
        }
        Source::MixedVolume => CountSource::MixedVolume,
        Source::Degree => CountSource::Groebner,
        Source::Assumed => CountSource::Assumed,
    }
}
