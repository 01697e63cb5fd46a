//! Square subsystems of an overdetermined system: integer combinations of its equations.

use crate::Error;
use crate::algebra::bounds::is_homogeneous;
use crate::budget::Budget;
use crate::input::require_values;
use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;
use polycert_adapters::{Builder, ModelError, Node, System};

/// The largest factor in a random combination.
const MAX_FACTOR: i32 = 30;

/// No choice of equations is made that would take more operations than this.
pub const MAX_RANK_COST: usize = 1 << 29;

/// The system with one equation Σ factor·fₖ for each list of (k, factor). Groups are kept.
pub fn combined(
    f: &System,
    rows: impl IntoIterator<Item = Vec<(usize, BigInt)>>,
) -> Result<System, ModelError> {
    let mut builder = Builder::new();
    let (variables, parameters) = builder.declare(f);
    for group in f.groups() {
        builder.group(group.variables.clone(), group.projective);
    }
    let equations = builder.substitute(f, &variables, &parameters)?;
    for row in rows {
        let mut sum = None;
        for (k, factor) in row {
            let mut term = equations[k];
            if factor != 1.into() {
                let factor = builder.constant(BigRational::from(factor).into());
                term = builder.push(Node::Mul(factor, term))?;
            }
            sum = Some(sum.map_or(Ok(term), |sum| builder.push(Node::Add(sum, term)))?);
        }
        sum.into_iter().for_each(|sum| builder.equation(sum));
    }
    builder.finish()
}

/// Two random square subsystems g and g′ of an overdetermined system: those that
/// `polycert square-up` writes for this seed. Every solution of f is a root of both.
///
/// # Errors
/// Unless f is an overdetermined system of polynomials, with no parameter or uncertain constant.
pub fn square_up(f: &System, seed: u64) -> Result<[System; 2], Error> {
    require_values(f)?;
    if !f.is_polynomial() || f.is_uncertain() {
        return Err(Error::new(
            "square-up needs polynomials, with no uncertain constant",
        ));
    }
    let generator = &mut Rng::with_seed(seed);
    Ok([random(f, &[], generator)?, random(f, &[], generator)?])
}

/// The equations of highest degree, each plus random multiples of all the others. Up to row
/// operations this is a general choice, and it keeps the Bézout number as low as it can be.
/// The `kept` equations, which must be linear and independent, stand in it as they are.
pub fn random(f: &System, kept: &[usize], random: &mut Rng) -> Result<System, Error> {
    let projective = || f.groups().iter().filter(|group| group.projective);
    let (equations, unknowns) = (
        f.equations().len(),
        f.variables().len() - projective().count(),
    );
    if equations <= unknowns {
        return Err(Error::new(format!(
            "the system is not overdetermined: it has {equations} equations in {unknowns} unknowns"
        )));
    }
    let kept = &kept[..kept.len().min(unknowns)];
    let mut order: Vec<usize> = (0..equations).filter(|k| !kept.contains(k)).collect();
    order.sort_by_key(|&k| std::cmp::Reverse(f.degree(f.equations()[k])));
    let (leading, surplus) = order.split_at(unknowns - kept.len());
    let row = |&first: &usize| {
        let others = surplus.iter().map(|&k| {
            (
                k,
                (random.i32(1..=MAX_FACTOR) * if random.bool() { 1 } else { -1 }).into(),
            )
        });
        [(first, 1.into())].into_iter().chain(others).collect()
    };
    let alone = kept.iter().map(|&k| vec![(k, 1.into())]);
    let g = combined(f, leading.iter().map(row).chain(alone))
        .map_err(|error| Error::new(error.to_string()))?;
    if projective().any(|group| {
        is_homogeneous(
            &g,
            &group.variables,
            &Budget::new("expanding", Budget::UNIT, &()),
        ) != Ok(true)
    }) {
        return Err(Error::new(
            "projective equations of different degrees cannot be added. Make the variables affine, and add a linear equation for the chart",
        ));
    }
    Ok(g)
}
