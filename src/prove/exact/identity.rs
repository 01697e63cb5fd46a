//! The exact checks that guessed points solve f. Nothing here depends on how they were guessed.

use super::Univariate;
use crate::algebra::Coefficient;
use crate::algebra::coefficient::product_cost;
use crate::algebra::univariate::{
    Divisor, Fractions, Integers, Residues, height, is_squarefree, value_at,
};
use crate::budget::{Budget, Observer, Stop};
use crate::poly::Forms;
use dashu_int::ops::BitTest;
use rayon::prelude::*;

/// The words that the quotients of one check may take: 1 GiB.
const MAX_WORDS: u64 = 1 << 27;

/// The steps for [`point_solves`].
pub fn point_cost(f: &Forms, point: &Fractions) -> Result<u64, Stop> {
    let bits = height(&point.numerators).max(point.denominator.bit_len());
    Ok(f.cost(bits)? * real_products(&point.numerators))
}

pub fn point_solves(f: &Forms, point: &Fractions) -> bool {
    let w = Coefficient::from(point.denominator.clone());
    let values = f.values(&Integers, point.numerators.clone(), &w);
    !w.is_zero() && values.is_ok_and(|values| values.iter().all(Coefficient::is_zero))
}

fn real_products<'a>(numbers: impl IntoIterator<Item = &'a Coefficient>) -> u64 {
    match numbers.into_iter().all(Coefficient::is_real) {
        true => 1,
        false => 4,
    }
}

/// Whether it is proved that v/w solves f at each root of q, where w = denominator·q′, and that
/// these solutions are distinct.
///
/// As q is squarefree, w is not zero at its roots. So an equation of degree e vanishes at v/w if
/// q divides its form F(v, w), a polynomial of degree at most e·(deg q − 1).
pub fn family_solves(
    f: &Forms,
    family: &Univariate,
    budget: &Budget,
    observer: &dyn Observer,
) -> Result<bool, Stop> {
    let Univariate { q, v, .. } = family;
    budget.spend((q.len() as u64).pow(2) * 3)?;
    let well_formed = q.len() >= 2
        && !family.denominator.is_zero()
        && [v.len(), family.form.len()] == [f.unknowns(); 2]
        && v.iter().all(|v| v.len() < q.len());
    if !(well_formed && is_squarefree(q) && form_gives_roots(family)) {
        return Ok(false);
    }
    match interpolation_costs(f, family) {
        Ok(costs) if costs.total <= reduction_cost(f, family).min(budget.remaining()) => {
            by_interpolation(f, family, budget, observer)
        }
        // Sparse polynomials cost far less than the estimate, but large heights leave no hope.
        _ if reduction_cost(f, family) / (q.len() as u64).pow(2) > budget.remaining() => {
            Err(Stop::OutOfBudget)
        }
        _ => by_reduction(f, family, budget),
    }
}

/// Whether q divides every form, by arithmetic modulo q. This suits equations of high degree.
/// The ring scales v and w alike, which only scales a form.
pub(super) fn by_reduction(f: &Forms, family: &Univariate, budget: &Budget) -> Result<bool, Stop> {
    let ring = Residues::new(&family.q, budget)?;
    let v = family.v.iter().map(|v| ring.element(v));
    let w = ring.element(&family.common_denominator())?;
    let values = f.values(&ring, v.collect::<Result<_, _>>()?, &w)?;
    Ok(values.iter().flatten().all(Coefficient::is_zero))
}

/// For each form, a number of places that is above its degree in T.
fn counts(f: &Forms, family: &Univariate) -> Vec<usize> {
    f.degrees().map(|e| e * (family.q.len() - 2) + 1).collect()
}

/// Whether q divides every form, from values at integers. This suits many solutions and long numbers.
pub(super) fn by_interpolation(
    f: &Forms,
    family: &Univariate,
    budget: &Budget,
    observer: &dyn Observer,
) -> Result<bool, Stop> {
    let Univariate { q, v, .. } = family;
    let (counts, costs) = (counts(f, family), interpolation_costs(f, family)?);
    let places = counts.iter().copied().max().unwrap_or(1);
    let (divisor, w) = (Divisor::new(q, places), family.common_denominator());
    let quotients_at = |place: usize| -> Option<Vec<Coefficient>> {
        let t = divisor.argument(place);
        let x = v.iter().map(|v| value_at(v, t)).collect();
        let values = f.values(&Integers, x, &value_at(&w, t)).ok()?;
        let needed = values
            .iter()
            .zip(&counts)
            .filter(|(_, count)| place < **count);
        needed
            .map(|(value, _)| divisor.quotient(place, value))
            .collect()
    };
    // A wrong guess nearly always fails at once, so the batches start small.
    let (mut columns, mut done) = (vec![Vec::new(); counts.len()], 0);
    while done < places {
        let batch = done..places.min(done + (7 * done).clamp(1, 64));
        budget.spend(costs.each_place * batch.len() as u64)?;
        let rows: Option<Vec<_>> = batch.clone().into_par_iter().map(quotients_at).collect();
        let Some(rows) = rows else {
            return Ok(false);
        };
        for (place, row) in batch.clone().zip(rows) {
            let needed = columns
                .iter_mut()
                .zip(&counts)
                .filter(|(_, count)| place < **count);
            needed
                .zip(row)
                .for_each(|((column, _), quotient)| column.push(quotient));
        }
        done = batch.end;
    }
    budget.spend(costs.differences)?;
    Ok((columns.into_par_iter()).all(|column| !observer.cancelled() && divisor.divides(column)))
}

/// Whether u(v) − T·w = −deg q·denominator·q, so that u(ζ) = T at each root T of q.
fn form_gives_roots(family: &Univariate) -> bool {
    let (degree, denominator) = (family.q.len() - 1, family.denominator.clone().into());
    (0..degree).all(|k| {
        let terms = (family.form.iter().zip(&family.v)).filter_map(|(&u, v)| Some((u, v.get(k)?)));
        let start = &(&family.q[k] * &denominator) * &Coefficient::from((degree - k) as i64);
        terms
            .fold(start, |sum, (u, c)| sum + &(c * &u.into()))
            .is_zero()
    })
}

/// About the steps for [`by_reduction`], if no polynomial is sparse.
fn reduction_cost(f: &Forms, family: &Univariate) -> u64 {
    let (degree, coefficients) = (family.q.len() - 1, || {
        family.v.iter().flatten().chain(&family.q)
    });
    let bits = height(coefficients()) + degree * height(family.q.last());
    let products = 2 * (degree as u64).pow(2) * real_products(coefficients());
    f.cost(bits)
        .map_or(u64::MAX, |cost| cost.saturating_mul(products))
}

/// The steps for [`by_interpolation`].
struct Costs {
    each_place: u64,
    differences: u64,
    total: u64,
}

/// There are none if the quotients do not fit in memory.
fn interpolation_costs(f: &Forms, family: &Univariate) -> Result<Costs, Stop> {
    let counts = counts(f, family);
    let places = counts.iter().copied().max().unwrap_or(1);
    let coefficients = || family.v.iter().flatten().chain(&family.q);
    let bits = height(coefficients())
        + family.denominator.bit_len()
        + family.q.len() * (places / 2).bit_len();
    let (words, parts) = (bits as u64 / 64 + 1, real_products(coefficients()));
    let mut each = f.cost(bits)? + coefficients().count() as u64 * (4 + words / 8);
    let (mut held, mut differences) = (0u64, 0u64);
    for (size, &count) in f.sizes(bits).zip(&counts) {
        let (quotient, count) = (size.saturating_sub(words) + 1, count as u64);
        each += parts * product_cost(quotient, words);
        held = held.saturating_add(count.saturating_mul(quotient));
        if held > MAX_WORDS {
            return Err(Stop::OutOfBudget);
        }
        differences += count * count * (16 + quotient) / 24;
    }
    let (each_place, differences) = (each * parts, differences * parts.isqrt());
    Ok(Costs {
        each_place,
        differences,
        total: each_place
            .saturating_mul(places as u64)
            .saturating_add(differences),
    })
}
