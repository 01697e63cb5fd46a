//! Exact solutions one at a time: without their conjugates, and with algebraic coefficients.

use super::image::Map;
use super::search::precisions;
use super::{Description, Univariate, identity};
use crate::algebra::radicals::{Radicals, as_printed};
use crate::algebra::univariate::{derivative, height};
use crate::algebra::{Coefficient, Halt, Polynomial, numerators};
use crate::arith::{Ball, Disc, Dyadic, Level, Mag, Multi, Size};
use crate::budget::{Budget, Stop};
use crate::poly::{Forms, Loaded, Part, Tape};
use crate::prove::approx::algebraic::{algebraic, form_at, polynomial_at};
use crate::prove::approx::deflation::{Deflator, Limit, MAX_DEPTH, Refiner};
use crate::prove::approx::operation_cost;
use crate::prove::region::{Region, inside};
use crate::prove::{Conclusion, Doubt, Sieve, Verdict};
use polycert_adapters::{Builder, System};
use std::collections::HashSet;

/// f with rational coefficients, and an unknown for each algebraic one.
pub struct Rationalised {
    radicals: Radicals,
    values: Option<Tape>,
    pub equations: Vec<Polynomial>,
    pub deflator: Deflator,
    /// Those of f.
    pub unknowns: usize,
}

/// One point of a family.
pub struct Enclosed {
    /// It holds the root of q.
    pub root: Disc,
    /// A disc for each unknown of f. They have one radius.
    pub enclosure: Vec<Disc>,
    /// Whether the point is proved real.
    pub is_real: bool,
}

/// Discs that hold the values of a tape throughout a polydisc.
pub fn values_on(tape: &Tape, point: &[Disc], bits: u32) -> Vec<Disc> {
    let level = Multi::new(bits);
    let program = Loaded::new(level, tape);
    let mut registers = program.ball_registers();
    for (register, disc) in registers[1..=tape.unknowns()].iter_mut().zip(point) {
        *register = Ball::enclosing(level, disc);
    }
    program.enclose(Part::Values, &mut registers);
    let values = tape.values().iter();
    (values.map(|&register| registers[register as usize].disc(level, 0))).collect()
}

impl Rationalised {
    /// With the constants in the order of a certificate for f.
    pub fn new(f: &System, budget: &Budget) -> Result<Self, Halt> {
        Self::in_own_order(&as_printed(f), budget)
    }

    fn in_own_order(f: &System, budget: &Budget) -> Result<Self, Halt> {
        budget.spend(100 * f.nodes().len() as u64)?;
        let radicals = Radicals::of(f)?;
        let equations = numerators(&radicals.system, budget)?;
        let values =
            (!radicals.orders.is_empty()).then(|| Tape::values_only(radicals.values.clone()));
        Ok(Self {
            deflator: Deflator::new(&equations, radicals.system.variables().len(), budget)?,
            values: values.transpose().map_err(|_| Halt::Irrational)?,
            unknowns: f.variables().len(),
            equations,
            radicals,
        })
    }

    /// The names of the algebraic constants.
    pub fn constants(&self) -> Vec<String> {
        self.radicals.system.variables()[self.unknowns..].to_vec()
    }

    /// A nonzero multiple of each equation of `more` in these unknowns, if it is a polynomial with no
    /// irrational constants but those of f.
    pub fn polynomials(
        &self,
        f: &System,
        more: &System,
        budget: &Budget,
    ) -> Vec<Option<Polynomial>> {
        if let Ok(all) = numerators(more, budget) {
            return all.into_iter().map(Some).collect();
        }
        let f = as_printed(f);
        let polynomial = |k: usize| {
            budget.spend(100 * more.nodes().len() as u64).ok()?;
            let mut builder = Builder::new();
            let (variables, _) = builder.declare(more);
            let equation = builder.substitute(more, &variables, &[]).ok()?[k];
            builder.equation(equation);
            let alone = builder.finish().ok()?;
            if let Ok(mut rational) = numerators(&alone, budget) {
                return rational.pop();
            }
            budget.spend(200 * f.nodes().len() as u64).ok()?;
            // The constants of f come first, so if there are no more then these are the same.
            let both = Radicals::together(&[&f, &alone]).ok()?;
            let all =
                (both.orders == self.radicals.orders).then(|| numerators(&both.system, budget));
            Some(all?.ok()?.swap_remove(f.equations().len()))
        };
        (0..more.equations().len()).map(polynomial).collect()
    }

    fn constant_values(&self, bits: u32) -> Vec<Disc> {
        let anywhere = vec![Disc::exact(Dyadic::ZERO); self.unknowns];
        (self.values.as_ref()).map_or_else(Vec::new, |tape| values_on(tape, &anywhere, bits))
    }

    /// The centres of these discs, one for each unknown of f, and then about the algebraic constants.
    pub fn extended(&self, point: impl IntoIterator<Item = Disc>) -> Vec<Dyadic> {
        let all = point.into_iter().chain(self.constant_values(256));
        all.map(|disc| disc.centre).collect()
    }

    /// An unproved description of the refiner's point.
    pub fn guess(&self, at: &Refiner, budget: &Budget) -> Result<Option<Univariate>, Stop> {
        let gaussian = !self.equations.iter().all(Polynomial::is_real_multiple);
        algebraic(at.point(), at.bits, gaussian, budget)
    }

    /// Encloses a point of the family, which should be the one `near` these coordinates, to `bits`
    /// of max(1, its norm). It is proved that its algebraic constants are those that f means.
    pub fn enclose(
        &self,
        family: &Univariate,
        near: &[Dyadic],
        bits: u32,
        budget: &Budget,
    ) -> Result<Option<Enclosed>, Stop> {
        let length = height(family.v.iter().flatten().chain(&family.q)) as u32;
        let mut theta = form_at(&family.form, near, 2 * (bits + length));
        for times in [1, 4] {
            let level = Multi::new(times * (bits + length + 64));
            let terms = (family.q.len() * (family.v.len() + 24)) as u64;
            budget.spend(terms * operation_cost(level.bits()))?;
            theta = polished(&family.q, theta, level);
            let map = Map::new(family, level);
            let root = map.root_near(&theta);
            let is_real = family.v.iter().flatten().all(Coefficient::is_real);
            let real_root = is_real
                .then(|| real_root(&family.q, &root, level))
                .flatten();
            let (is_real, root) = (real_root.is_some(), real_root.unwrap_or(root));
            let mut enclosure = map.image(&root);
            let constants = enclosure.split_off(self.unknowns);
            let sizes = enclosure.iter().map(|disc| disc.centre.modulus());
            let radius =
                (sizes.fold(Mag::ONE, Mag::at_least)).times(Mag::new(1.0, -i64::from(bits)));
            let widened = |disc: &Disc| {
                let centre = disc.centre.add_rounded(&Dyadic::ZERO, bits + 16);
                let centre = if is_real { centre.real_part() } else { centre };
                (disc.reach_from(&centre).is_below(radius)).then_some(Disc { centre, radius })
            };
            if let Some(enclosure) = enclosure.iter().map(widened).collect()
                && self.are_constants(&constants, level)
            {
                return Ok(Some(Enclosed {
                    root: root.disc(level, 0),
                    enclosure,
                    is_real,
                }));
            }
        }
        Ok(None)
    }

    /// Whether each is within 1/r of the modulus of its constant, which [`Radicals`] shows to be enough.
    fn are_constants(&self, found: &[Disc], level: Multi) -> bool {
        let meant = self.constant_values(level.bits());
        let mut each = meant.iter().zip(found).zip(&self.radicals.orders);
        each.all(|((meant, found), &order)| {
            let [meant, found] = [meant, found].map(|disc| Ball::enclosing(level, disc));
            let gap = meant.sub(level, &found).upper();
            gap.scaled(order.into()).up().is_below(meant.lower(level))
        })
    }
}

/// A better guess at a root of q, by Newton's method.
fn polished(q: &[Coefficient], mut t: Dyadic, level: Multi) -> Dyadic {
    let slope = derivative(q);
    for _ in 0..level.bits().ilog2() {
        let reciprocal = level.approximate_reciprocal(&polynomial_at(&slope, &t, level));
        let step = level.mul(&polynomial_at(q, &t, level), &reciprocal);
        t = level.add(&t, &step.neg());
        if step.modulus().log2() <= t.modulus().log2() - f64::from(level.bits()) * 0.75 {
            break;
        }
    }
    t
}

/// A ball that holds a real root of q near this one: q is real, and changes sign on its diameter.
fn real_root(q: &[Coefficient], near: &Ball<Multi>, level: Multi) -> Option<Ball<Multi>> {
    let centre = near.mid().real_part();
    let least = (centre.modulus().at_least(Mag::ONE)).times(level.unit().scaled(256.0));
    let radius = near.rad().scaled(8.0).plus(least);
    if !radius.is_known() || !q.iter().all(Coefficient::is_real) {
        return None;
    }
    let exact = |x: Dyadic| Ball::enclosing(level, &Disc::exact(x));
    let is_positive = |t: Dyadic| {
        let t = exact(t);
        let value = q.iter().rev().fold(Ball::integer(level, 0), |sum, c| {
            sum.mul(level, &t).add(level, &exact(Dyadic::of(c)))
        });
        value.disc(level, 0).is_positive()
    };
    let step = Dyadic::from_mag(radius);
    (is_positive(centre.add(&step))? != is_positive(centre.sub(&step))?)
        .then(|| Ball::enclosing(level, &Disc { centre, radius }))
}

/// Certifies those of the sieve's survivors that the description lacks, as far as the budget goes.
pub fn certify(
    sieve: &Sieve,
    conclusion: &mut Conclusion,
    description: &mut Description,
    max_bits: u32,
    budget: &Budget,
) {
    let known = description.families.len();
    let (mut rows, mut described) = (sieve.survivors(), Vec::from_iter(description.rows()));
    described.sort_unstable();
    rows.retain(|row| described.binary_search(row).is_err());
    if rows.is_empty() {
        return;
    }
    let ending = Rationalised::new(sieve.f.system(), budget)
        .and_then(|system| describe(&system, sieve, rows, description, max_bits, budget));
    let added: HashSet<usize> = description.families[known..]
        .iter()
        .flat_map(Univariate::rows)
        .collect();
    let doubt = match ending {
        Ok(()) => Doubt::NoDescription { bits: max_bits },
        Err(halt) => Doubt::Halted(halt),
    };
    conclusion.replace(&Doubt::Halted(Halt::Irrational).into(), doubt);
    for (verdict, leader) in conclusion
        .verdicts
        .iter_mut()
        .zip(sieve.isolation.leaders().iter())
    {
        if added.contains(leader) {
            *verdict = Verdict::Certified;
        }
    }
}

/// Those of the sieve's survivors that are found to solve its system, whose constants keep their order.
pub fn solutions(sieve: &Sieve, max_bits: u32, budget: &Budget) -> Description {
    let mut found = Description::default();
    // Whatever stops the search, what it has found stands.
    let _ = Rationalised::in_own_order(sieve.f.system(), budget).and_then(|system| {
        describe(
            &system,
            sieve,
            sieve.survivors(),
            &mut found,
            max_bits,
            budget,
        )
    });
    found
}

/// Every row has its turn at one precision before any has the next.
fn describe(
    system: &Rationalised,
    sieve: &Sieve,
    rows: Vec<usize>,
    description: &mut Description,
    max_bits: u32,
    budget: &Budget,
) -> Result<(), Halt> {
    let tape = Tape::values_only(system.radicals.system.clone()).map_err(|_| Halt::Irrational)?;
    let forms = Forms::new(&tape, budget)?;
    let (roots, known) = (sieve.isolation.roots(), description.families.len());
    description.constants = system.constants();
    let mut open = Vec::new();
    for row in rows {
        let start = system.extended(roots.root(row).enclosure());
        if let Limit::Point(refiner) = system.deflator.limit(&start, -48.0, MAX_DEPTH, budget)? {
            open.push((row, refiner));
        }
    }
    // A solution of f is a root of g, so in a row's uniqueness region it is that row's root.
    let tie = |family: &mut Univariate, row: usize, near: &[Dyadic]| -> Result<bool, Stop> {
        let found = system.enclose(family, near, 2 * roots.rows()[row].bits + 64, budget)?;
        let is_inside = |found: &Enclosed| {
            inside(
                found.enclosure.iter().cloned(),
                roots.root(row).uniqueness(),
            )
        };
        let Some(found) = found.filter(is_inside) else {
            return Ok(false);
        };
        let place = family.roots.partition_point(|entry| entry.0 < row);
        family.roots.insert(place, (row, found.root));
        Ok(true)
    };
    for bits in precisions(max_bits) {
        'rows: for (row, mut refiner) in std::mem::take(&mut open) {
            if !refiner.refine(bits, budget)? || !refiner.seems_to_solve(budget)? {
                continue;
            }
            for family in &mut description.families[known..] {
                if seems_root(family, &refiner) && tie(family, row, refiner.point())? {
                    continue 'rows;
                }
            }
            if let Some(mut family) = system.guess(&refiner, budget)?
                && tie(&mut family, row, refiner.point())?
                && identity::family_solves(&forms, &family, budget, sieve.isolation.observer)?
            {
                description.families.push(family);
            } else {
                open.push((row, refiner));
            }
        }
    }
    Ok(())
}

/// Whether the family, unless it is a single point, seems to have a root of q for this point.
pub fn seems_root(family: &Univariate, at: &Refiner) -> bool {
    family.q.len() > 2 && {
        let level = Multi::new(at.bits + height(&family.q) as u32);
        let theta = form_at(&family.form, at.point(), level.bits());
        let [value, slope] =
            [&family.q, &derivative(&family.q)].map(|p| polynomial_at(p, &theta, level));
        value.modulus().log2() - slope.modulus().log2() < -f64::from(at.bits) / 2.0
    }
}
