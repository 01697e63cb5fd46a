//! Refines a singular solution, by adding derivatives of the equations until Newton's method
//! converges quickly again. Unproved.
//!
//! The derivatives are taken along a random direction in the Jacobian's kernel, whose entries are
//! further unknowns, as Leykin, Verschelde and Zhao do. While the corank stays the same, so does the
//! direction, and only the newest equations are derived again. That keeps the growth polynomial.

mod cluster;
mod component;
mod doubles;
mod powers;

use super::program::{Block, Derivation, Program, operation_cost, scale};
use crate::algebra::Polynomial;
use crate::algebra::univariate::height;
use crate::arith::{Dyadic, Level, Mag, Multi, Size};
use crate::budget::{Budget, Stop};
use fastrand::Rng;
use num_complex::Complex64;

const SEED: u64 = 0xdef1_a7e0;
/// The accuracy that a limit has at first.
const FIRST_BITS: u32 = 128;
/// The working precision is this much above the accuracy.
const GUARD: u32 = 96;
/// The last bits of a point, which its residual does not have to show.
const NOISE: f64 = 24.0;
pub const MAX_DEPTH: usize = 64;
/// Enough for quadratic convergence, and too few for linear.
const QUICK_STEPS: usize = 12;

/// A system, ready for any number of points.
pub struct Deflator {
    program: Program,
    equations: Vec<usize>,
    /// For each equation, about the bits of its coefficients' sum, and its degree.
    sizes: Vec<(f64, u32)>,
    /// Whether an equation was replaced by one with the same roots and lower multiplicities.
    is_lowered: bool,
}

/// What lies near a point.
pub enum Limit<'a> {
    /// A nonsingular root of a deflated system. It need not solve the equations.
    Point(Refiner<'a>),
    /// The solutions seem to fill a set of this dimension.
    Component(usize),
    /// More derivatives are needed.
    Deeper,
    /// Newton's method converges slowly, as to a singular root. It has come to this point, and the
    /// base-2 logarithm of its last step follows.
    Slow(Vec<Dyadic>, f64),
    Lost,
}

/// A nonsingular root of a deflated system, to any accuracy.
pub struct Refiner<'a> {
    deflator: &'a Deflator,
    program: Program,
    block: Block,
    point: Vec<Dyadic>,
    /// The working precision is at least this much above the accuracy.
    guard: u32,
    /// The accuracy of each coordinate, relative to its [`scale`].
    pub bits: u32,
    /// How many derivatives were taken.
    pub depth: usize,
    /// The sum of the coranks at which they were taken.
    pub nullity: usize,
}

/// A random number of modulus about 2^`exponent`.
fn random_number(random: &mut Rng, exponent: f64) -> Dyadic {
    let angle = random.f64() * std::f64::consts::TAU;
    let z = Complex64::from_polar(0.75 + random.f64() / 2.0, angle);
    Dyadic::from_scaled(z, exponent.round() as i64)
}

/// `x`, moved by about 2^`exponent` of its scale.
fn moved(x: &Dyadic, exponent: f64, random: &mut Rng) -> Dyadic {
    x.add(&random_number(random, exponent + scale(x).log2()))
}

/// About the base-2 logarithm of the largest difference of coordinates, each relative to its scale.
pub fn gap(a: &[Dyadic], b: &[Dyadic]) -> f64 {
    differences(a, b).fold(Mag::ZERO, Mag::at_least).log2()
}

/// Whether the [`gap`] is below this. It is quick to say no.
pub fn is_within(a: &[Dyadic], b: &[Dyadic], gap: f64) -> bool {
    differences(a, b).all(|difference| difference.log2() < gap)
}

fn differences(a: &[Dyadic], b: &[Dyadic]) -> impl Iterator<Item = Mag> {
    (a.iter().zip(b)).map(|(a, b)| a.sub(b).modulus().over(scale(a)))
}

/// Whether Newton's method reaches `bits` within so many `steps`, with `guard` more bits.
fn converges(
    program: &Program,
    block: &Block,
    point: &mut [Dyadic],
    [bits, guard]: [u32; 2],
    steps: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    for _ in 0..steps {
        match program.step(block, point, bits + guard, budget)? {
            step if step < -f64::from(bits) => return Ok(true),
            step if step < 4.0 => {}
            _ => break,
        }
    }
    Ok(false)
}

impl Deflator {
    pub fn new(equations: &[Polynomial], unknowns: usize, budget: &Budget) -> Result<Self, Stop> {
        let lowered = powers::lowered(equations, budget)?;
        let equations = lowered.as_deref().unwrap_or(equations);
        let (program, nodes) = Program::new(equations, unknowns, budget)?;
        let size = |p: &Polynomial| {
            let terms = (p.terms().len() as f64 + 1.0).log2();
            (
                height(p.terms().map(|term| term.1)) as f64 + terms,
                p.degree(),
            )
        };
        Ok(Self {
            program,
            equations: nodes,
            sizes: equations.iter().map(size).collect(),
            is_lowered: lowered.is_some(),
        })
    }

    /// About the base-2 logarithm of the most that each equation's terms can add up to.
    fn term_sizes(&self, point: &[Dyadic]) -> impl Iterator<Item = f64> {
        let largest = point.iter().map(|x| scale(x).log2()).fold(0.0, f64::max);
        (self.sizes.iter()).map(move |&(height, degree)| height + f64::from(degree) * largest)
    }

    /// About the base-2 logarithm of the largest value of an equation, relative to its terms.
    pub fn residual(&self, point: &[Dyadic], bits: u32, budget: &Budget) -> Result<f64, Stop> {
        let point = &point[..self.program.unknowns];
        let values = self.program.values(point, bits + GUARD, budget)?;
        let each = self.equations.iter().zip(self.term_sizes(point));
        let each = each.map(|(&node, size)| values[node].modulus().log2() - size);
        Ok(each.fold(f64::NEG_INFINITY, f64::max))
    }

    fn seems_solved(&self, point: &[Dyadic], bits: u32, budget: &Budget) -> Result<bool, Stop> {
        Ok(self.residual(point, bits, budget)? < NOISE - f64::from(bits))
    }

    /// Whether the sum of the coranks may fall short of what the equations themselves would give.
    pub fn is_lowered(&self) -> bool {
        self.is_lowered
    }

    /// Deflates at a point whose error is taken to be somewhat below 2^`blur`, with at most so many
    /// derivatives.
    pub fn limit(
        &self,
        start: &[Dyadic],
        blur: f64,
        max_depth: usize,
        budget: &Budget,
    ) -> Result<Limit<'_>, Stop> {
        // Solutions that only so small a blur tells apart have tiny pivots.
        let (bits, guard) = match blur < -f64::from(FIRST_BITS / 2) {
            true => (2 * FIRST_BITS, GUARD + 4 * -blur as u32),
            false => (FIRST_BITS, GUARD),
        };
        let mut state = Deflation::new(self, start, blur, bits + guard, budget)?;
        let mut nullity = 0;
        for depth in 0..=max_depth {
            let (block, free) = state.pivots(budget)?;
            if free.is_empty() {
                let [(point, _), _] = state.samples;
                let refiner = Refiner {
                    deflator: self,
                    program: state.program,
                    block,
                    point,
                    guard,
                    bits: 0,
                    depth,
                    nullity,
                };
                return refiner.into_limit(bits, budget);
            }
            // A sharp bend needs a shorter step.
            if state.latest.is_none() || depth == 3 {
                let reach = if state.latest.is_none() { 6 } else { 14 };
                let mut point = state.samples[0].0.clone();
                for &k in &free {
                    point[k] = moved(&point[k], -f64::from(reach), &mut state.random);
                }
                if self.is_solved_beside(&state.program, &block, point, reach, budget)? {
                    return Ok(Limit::Component(free.len()));
                }
            }
            nullity += free.len();
            if depth < max_depth && !state.derive(block, &free, budget)? {
                return Ok(Limit::Lost);
            }
        }
        Ok(Limit::Deeper)
    }

    /// The sum of the coranks that deflation meets at a point, seen from 2^`blur` away; or `enough`,
    /// if that is less. It rises with the blur where that takes in another solution.
    pub fn nullity(
        &self,
        point: &[Dyadic],
        blur: f64,
        enough: usize,
        budget: &Budget,
    ) -> Result<usize, Stop> {
        let bits = FIRST_BITS + GUARD + enough.min(5) as u32 * -blur as u32;
        let (mut state, mut nullity) = (Deflation::new(self, point, blur, bits, budget)?, 0);
        loop {
            let (block, free) = state.pivots(budget)?;
            nullity += free.len();
            if free.is_empty() || nullity >= enough || !state.derive(block, &free, budget)? {
                return Ok(nullity.min(enough));
            }
        }
    }
}

/// The equations with their derivatives so far, at a point and its twin.
struct Deflation {
    program: Program,
    equations: Vec<usize>,
    samples: [(Vec<Dyadic>, u32); 2],
    /// The direction, the block for its speeds, and the newest equations, while the corank stays.
    latest: Option<(Derivation, Block, Vec<usize>)>,
    random: Rng,
}

impl Deflation {
    fn new(
        deflator: &Deflator,
        start: &[Dyadic],
        blur: f64,
        bits: u32,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        budget.spend(4 * deflator.program.len() as u64)?;
        let mut random = Rng::with_seed(SEED);
        Ok(Self {
            program: deflator.program.clone(),
            equations: deflator.equations.clone(),
            samples: samples(start, blur, bits, &mut random),
            latest: None,
            random,
        })
    }

    /// A block of the Jacobian that seems invertible, and the unknowns that it leaves free.
    fn pivots(&mut self, budget: &Budget) -> Result<(Block, Vec<usize>), Stop> {
        let block = pivots(&self.program, &self.equations, &self.samples, budget)?;
        let mut free = Vec::from_iter(0..self.program.unknowns);
        free.retain(|k| !block.unknowns.contains(k));
        (self.latest).take_if(|latest| latest.0.speeds.len() != free.len());
        Ok((block, free))
    }

    /// Adds the derivatives along the kernel. Returns whether the new unknowns could be solved for.
    fn derive(&mut self, block: Block, free: &[usize], budget: &Budget) -> Result<bool, Stop> {
        let (program, random) = (&mut self.program, &mut self.random);
        let (mut along, mut fresh, mut newest) = self.latest.take().unwrap_or_else(|| {
            let speeds = free.iter().map(|&k| (k, random_number(random, 0.0)));
            let along = Derivation {
                speeds: speeds.collect(),
                derivatives: Vec::new(),
            };
            (along, block, self.equations.clone())
        });
        let known = program.unknowns;
        program.derive(&mut along, budget)?;
        for node in newest.iter_mut().chain(&mut fresh.equations) {
            *node = along.derivatives[*node];
        }
        self.equations.extend(&newest);
        fresh.unknowns = (known..program.unknowns).collect();
        for (point, bits) in &mut self.samples {
            // These equations are linear in the new unknowns.
            point.resize(program.unknowns, Dyadic::ZERO);
            if program.step(&fresh, point, *bits, budget)?.is_nan() {
                return Ok(false);
            }
        }
        self.latest = Some((along, fresh, newest));
        Ok(true)
    }
}

/// A point and a twin about 2^`blur` away. Their precisions differ, so that their rounding errors do.
fn samples(point: &[Dyadic], blur: f64, bits: u32, random: &mut Rng) -> [(Vec<Dyadic>, u32); 2] {
    let twin = point.iter().map(|x| moved(x, blur, random));
    [(point.to_vec(), bits), (twin.collect(), bits + 56)]
}

/// A largest block of the Jacobian that seems invertible at the solution. A pivot that is 0 there
/// differs much between two samples nearby, whatever the scales of the equations and unknowns.
fn pivots(
    program: &Program,
    equations: &[usize],
    samples: &[(Vec<Dyadic>, u32); 2],
    budget: &Budget,
) -> Result<Block, Stop> {
    const STEADY: f64 = 0.2;
    let mut matrices = Vec::new();
    for (point, bits) in samples {
        let values = program.values(point, *bits, budget)?;
        let rows = program.gradients(equations, &values, *bits, budget)?;
        matrices.push((Multi::new(*bits), rows));
    }
    let mut rows = Vec::from_iter(0..equations.len());
    let (mut columns, mut block) = (Vec::from_iter(0..program.unknowns), Block::default());
    loop {
        let (mut best, mut least, mut entries) = (None, Mag::new(STEADY, 0), 0);
        for (i, &row) in rows.iter().enumerate() {
            for (j, &column) in columns.iter().enumerate() {
                let [a, b] = [0, 1].map(|k| &matrices[k].1[row][column]);
                if !a.is_zero() {
                    entries += 1;
                    let change = a.add_rounded(&b.neg(), 64).modulus().over(a.modulus());
                    if change.is_below(least) {
                        (best, least) = (Some((i, j)), change);
                    }
                }
            }
        }
        let each = 2 * operation_cost(samples[0].1);
        budget.spend((rows.len() * columns.len()) as u64 + entries * each)?;
        let Some((i, j)) = best else {
            return Ok(block);
        };
        let (row, column) = (rows.remove(i), columns.remove(j));
        for (level, matrix) in &mut matrices {
            let pivot = std::mem::take(&mut matrix[row]);
            let scale = level.approximate_reciprocal(&pivot[column]).neg();
            for &other in &rows {
                let target = &mut matrix[other];
                if !target[column].is_zero() {
                    let factor = level.mul(&target[column], &scale);
                    for &k in &columns {
                        target[k] = level.mul_add(&target[k], &factor, &pivot[k]);
                    }
                }
            }
        }
        block.equations.push(equations[row]);
        block.unknowns.push(column);
    }
}

impl<'a> Refiner<'a> {
    /// Refines for the first time.
    fn into_limit(mut self, bits: u32, budget: &Budget) -> Result<Limit<'a>, Stop> {
        const SMALL_STEP: f64 = -12.0;
        if self.refine(bits, budget)? {
            return Ok(Limit::Point(self));
        }
        let (point, bits) = (&mut self.point, bits + self.guard);
        Ok(match self.program.step(&self.block, point, bits, budget)? {
            step if step < SMALL_STEP && step.is_finite() => {
                Limit::Slow(self.point().to_vec(), step)
            }
            _ => Limit::Lost,
        })
    }

    /// The coordinates of the system's own unknowns.
    pub fn point(&self) -> &[Dyadic] {
        &self.point[..self.deflator.program.unknowns]
    }

    /// Whether the accuracy is reached.
    pub fn refine(&mut self, bits: u32, budget: &Budget) -> Result<bool, Stop> {
        if bits > self.bits {
            let (point, precision) = (&mut self.point, [bits, self.guard + bits / 16]);
            if !converges(
                &self.program,
                &self.block,
                point,
                precision,
                QUICK_STEPS,
                budget,
            )? {
                return Ok(false);
            }
            self.bits = bits;
        }
        Ok(true)
    }

    pub fn seems_to_solve(&self, budget: &Budget) -> Result<bool, Stop> {
        self.deflator.seems_solved(&self.point, self.bits, budget)
    }
}
