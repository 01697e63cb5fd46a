//! The equations of least degree that positive real roots of positive rationals satisfy.
//!
//! Each root is a product of rational powers of some integers. A product of roots in which those
//! powers are all whole is the rational number that they give, since every factor is positive. That
//! is all that the equations rest on. The integers are coprime and no powers, so that every rational
//! product is found; but that no equation has a factor is left to [`super::tower`] to prove.

use super::coefficient::{from_bigint, gcd_cost, words};
use super::lattice::{Lattice, Vector};
use super::polynomial::check_memory;
use super::{Monomial, Polynomial};
use crate::budget::{Budget, Stop};
use dashu_int::ops::{DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_rational::BigRational;

/// The positive number `base`^(`power`/`order`).
pub(super) struct Root<'a> {
    /// The variable that stands for it.
    pub variable: usize,
    pub base: &'a BigRational,
    pub power: i32,
    pub order: u32,
}

/// For each root sⱼ, the least dⱼ and the polynomial a·sⱼ^dⱼ − b·∏ sᵢ^eᵢ that vanishes, where i < j,
/// 0 ≤ eᵢ < dᵢ, and a and b are coprime positive integers. The variables must ascend.
pub(super) fn equations(roots: &[Root], budget: &Budget) -> Result<Vec<(u32, Polynomial)>, Stop> {
    let parts = |root: &Root| {
        [root.base.numer(), root.base.denom()].map(|part| from_bigint(part).unsigned_abs())
    };
    let mut factors = coprime_base(roots.iter().flat_map(parts).collect(), budget)?;
    let mut common = UBig::ONE;
    for order in roots.iter().map(|root| UBig::from(root.order)) {
        common *= &order / (&common).gcd(&order);
    }
    for factor in &mut factors {
        remove_powers(factor, &common, budget)?;
    }
    let size = (factors.len() + roots.len()) as u64;
    check_memory(4 * size * size)?;
    budget.spend(4 * size * size)?;
    // The exponents of the factors in each root, times `common`.
    let mut exponents: Vec<Vector> = Vec::new();
    for root in roots {
        let ([above, below], scale) = (parts(root), IBig::from(&common / root.order) * root.power);
        let exponent = |factor| {
            let net = multiplicity(factor, &above, budget)? - multiplicity(factor, &below, budget)?;
            Ok(&scale * net)
        };
        exponents.push(factors.iter().map(exponent).collect::<Result<_, Stop>>()?);
    }
    let common = IBig::from(common);
    let equation = |product: Vector| {
        let (mut a, mut b) = (Polynomial::one(), Polynomial::one());
        for (k, factor) in factors.iter().enumerate() {
            let total: IBig = product.iter().zip(&exponents).map(|(n, e)| n * &e[k]).sum();
            debug_assert!((&total % &common).is_zero());
            let side = if total < IBig::ZERO { &mut a } else { &mut b };
            let power = Polynomial::constant(factor.clone().into())
                .power(small(&(total / &common))?, budget)?;
            *side = side.times(&power, budget)?;
        }
        let powers = roots.iter().zip(&product);
        let powers = powers.map(|(root, n)| Ok((root.variable, small(n)?)));
        let mut powers = powers.collect::<Result<Vec<_>, Stop>>()?;
        let own = powers.pop().unwrap_or_default();
        let mut equation = a.times_term(&Monomial::from_powers([own]), &1.into(), budget)?;
        equation.add_multiple(&Monomial::from_powers(powers), &(-1).into(), &b, budget)?;
        Ok((own.1, equation))
    };
    let products = rational_products(&exponents, &common, budget)?;
    products.into_iter().map(equation).collect()
}

/// The absolute value of an exponent.
fn small(exponent: &IBig) -> Result<u32, Stop> {
    u32::try_from(exponent.unsigned_abs()).map_err(|_| Stop::OutOfBudget)
}

/// The Hermite basis of the integer vectors n for which `modulus` divides Σ nⱼ·`exponents[j]`.
/// The j-th has j + 1 entries. Its last is dⱼ > 0, and each other has −dᵢ < nᵢ ≤ 0.
fn rational_products(
    exponents: &[Vector],
    modulus: &IBig,
    budget: &Budget,
) -> Result<Vec<Vector>, Stop> {
    let (roots, factors) = (exponents.len(), exponents.first().map_or(0, Vec::len));
    // A row is a sum of exponents, followed by its n in reverse.
    let mut rows = vec![vec![IBig::ZERO; factors + roots]; factors + roots];
    for (k, row) in rows.iter_mut().enumerate() {
        match k < factors {
            true => row[k] = modulus.clone(),
            false => {
                row[..factors].clone_from_slice(&exponents[roots + factors - 1 - k]);
                row[k] = IBig::ONE;
            }
        }
    }
    // The matrix is regular, so the last rows of an echelon basis are those whose sums are 0.
    let echelon = Lattice::new(rows, budget)?.basis.split_off(factors);
    let mut basis: Vec<Vector> = Vec::new();
    for (j, row) in echelon.into_iter().rev().enumerate() {
        let mut row = Vec::from_iter(row.into_iter().rev().take(j + 1));
        if row[j] < IBig::ZERO {
            row.iter_mut().for_each(|n| *n = -&*n);
        }
        for (i, earlier) in basis.iter().enumerate().rev() {
            let times = (-&row[i]).div_euclid(&earlier[i]);
            if !times.is_zero() {
                budget.spend(16 * i as u64)?;
                (row.iter_mut().zip(earlier)).for_each(|(n, other)| *n += &times * other);
            }
        }
        basis.push(row);
    }
    Ok(basis)
}

/// Coprime integers above 1, of whose powers each of these positive numbers is a product.
fn coprime_base(mut open: Vec<UBig>, budget: &Budget) -> Result<Vec<UBig>, Stop> {
    let mut base: Vec<UBig> = Vec::new();
    while let Some(number) = open.pop() {
        if number.is_one() {
            continue;
        }
        budget.spend(
            base.iter()
                .map(|b| gcd_cost(words(b), words(&number)))
                .sum(),
        )?;
        let mut common = base.iter().map(|b| b.gcd(&number)).enumerate();
        match common.find(|(_, common)| !common.is_one()) {
            // The product of all the numbers falls, so this ends.
            Some((k, common)) => {
                open.extend([base.swap_remove(k) / &common, number / &common, common]);
            }
            None => base.push(number),
        }
    }
    Ok(base)
}

/// Takes every whole root whose order divides `orders`.
fn remove_powers(number: &mut UBig, orders: &UBig, budget: &Budget) -> Result<(), Stop> {
    for order in (2..=super::radicals::MAX_ORDER).filter(|&order| orders % order == 0) {
        loop {
            budget.spend(u64::from(order) * gcd_cost(words(number), words(number)))?;
            match number.nth_root(order as usize) {
                root if root.pow(order as usize) == *number => *number = root,
                _ => break,
            }
        }
    }
    Ok(())
}

/// How often a factor above 1 divides a positive number.
fn multiplicity(factor: &UBig, number: &UBig, budget: &Budget) -> Result<i64, Stop> {
    budget.spend(gcd_cost(words(number), words(number)))?;
    Ok(number.clone().remove(factor).unwrap_or(0) as i64)
}
