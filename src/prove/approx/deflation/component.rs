//! Tells a point of a curve or a surface from an isolated solution. Unproved.
//!
//! Each test looks for another solution close by. Near an isolated solution the equations' values
//! are some power of the distance, so a low precision suggests an answer and a high one confirms it.

use super::{
    Deflator, FIRST_BITS, GUARD, QUICK_STEPS, Refiner, SEED, converges, gap, is_within, moved,
    pivots, random_number, samples,
};
use crate::arith::Dyadic;
use crate::budget::{Budget, Stop};
use crate::prove::approx::program::{Block, Program, scale};
use fastrand::Rng;

/// A hyperplane passes 2^−`PASSING` from the point.
const PASSING: u32 = 16;
/// Doubles give a point on it to so many more bits.
const SETTLED: u32 = 10;
/// How many are tried.
const HYPERPLANES: usize = 4;

impl Deflator {
    /// The bits that show a value which is the highest likely power of 2^−`reach`.
    fn telling_bits(&self, reach: u32) -> u32 {
        let degree = self.sizes.iter().map(|size| size.1).max().unwrap_or(0);
        256 + 2 * reach * degree.min(1 << 16)
    }

    /// Whether the block's root near a point, which was moved by 2^−`reach`, seems to solve all the
    /// equations.
    pub(super) fn is_solved_beside(
        &self,
        program: &Program,
        block: &Block,
        mut point: Vec<Dyadic>,
        reach: u32,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let start = point[..self.program.unknowns].to_vec();
        for bits in [64, self.telling_bits(reach)] {
            let precision = [bits, GUARD];
            if !converges(program, block, &mut point, precision, QUICK_STEPS, budget)?
                || gap(&start, &point) > -1.0
                || !self.seems_solved(&point, bits, budget)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// As [`Refiner::component`], at a listed point and mostly in doubles. It spares a point of a
    /// curve its deflation, unless the point is rough or the curve very singular there.
    pub fn component(&self, near: &[Dyadic], budget: &Budget) -> Result<Option<usize>, Stop> {
        let (program, mut random) = (&self.program, Rng::with_seed(SEED));
        for _ in 0..HYPERPLANES {
            let Some(point) = self.solution_beside(near, &mut random, budget)? else {
                continue;
            };
            let blur = -f64::from(PASSING + SETTLED);
            let samples = samples(&point, blur, FIRST_BITS, &mut random);
            let block = pivots(program, &self.equations, &samples, budget)?;
            let free = program.unknowns - block.unknowns.len();
            if free > 0 && self.is_solved_beside(program, &block, point, PASSING, budget)? {
                return Ok(Some(free));
            }
        }
        Ok(None)
    }

    /// Where least squares in doubles settles on a hyperplane, if that is close by.
    fn solution_beside(
        &self,
        near: &[Dyadic],
        random: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<Dyadic>>, Stop> {
        let doubles = |point: Vec<Dyadic>| Vec::from_iter(point.iter().map(Dyadic::to_complex));
        let [start, normal] = hyperplane(near, random).map(doubles);
        let (mut point, settled) = (start.clone(), (-f64::from(PASSING + SETTLED)).exp2());
        for _ in 0..2 * QUICK_STEPS {
            let height = (0..point.len()).map(|k| normal[k] * (point[k] - start[k]));
            let linear = [&normal[..], &[height.sum()]].concat();
            let steps = self.step_in_doubles(near, &point, Some(linear), budget)?;
            let mut is_settled = true;
            for (x, step) in point.iter_mut().zip(steps) {
                *x += step;
                is_settled &= step.norm() < settled * x.norm().max(1.0);
            }
            if is_settled {
                let point = Vec::from_iter(point.into_iter().map(Dyadic::from_complex));
                return Ok(is_within(near, &point, 4.0 - f64::from(PASSING)).then_some(point));
            }
        }
        Ok(None)
    }
}

/// A point of a random hyperplane that passes close by, and its normal.
fn hyperplane(near: &[Dyadic], random: &mut Rng) -> [Vec<Dyadic>; 2] {
    let start = Vec::from_iter(near.iter().map(|x| moved(x, -f64::from(PASSING), random)));
    let normal = (start.iter()).map(|x| random_number(random, -scale(x).log2()));
    let normal = normal.collect();
    [start, normal]
}

impl Refiner<'_> {
    /// The dimension of a set of solutions through this one, if a random hyperplane that passes close
    /// by seems to meet it. Deflation alone would take a crossing of two curves for an isolated point.
    pub fn component(&self, budget: &Budget) -> Result<Option<usize>, Stop> {
        let (program, mut random) = (&self.deflator.program, Rng::with_seed(SEED));
        for _ in (0..HYPERPLANES).filter(|_| program.unknowns > 1) {
            if let Some(point) = self.solution_beside(&mut random, budget)? {
                let blur = -f64::from(FIRST_BITS);
                let samples = samples(&point, blur, 2 * FIRST_BITS + GUARD, &mut random);
                let block = pivots(program, &self.deflator.equations, &samples, budget)?;
                return Ok(Some(program.unknowns - block.unknowns.len()).filter(|&free| free > 0));
            }
        }
        Ok(None)
    }

    /// A solution on one such hyperplane, by least squares.
    fn solution_beside(
        &self,
        random: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<Dyadic>>, Stop> {
        let (deflator, distance) = (self.deflator, -f64::from(PASSING));
        let (program, equations) = (&deflator.program, &deflator.equations);
        // The depth suggests the power, and so does the degree.
        let goal = (5 * (FIRST_BITS + 32 * self.depth as u32)).max(deflator.telling_bits(PASSING));
        let weights = Vec::from_iter(deflator.term_sizes(self.point()).map(|size| -size as i64));
        let [start, normal] = hyperplane(self.point(), random);
        let (mut point, mut least, mut stalls) = (start.clone(), 0.0, 0);
        for _ in 0..3 * QUICK_STEPS {
            // The last step may have squared the values, and this one may again.
            let expected = (-4.0 * least) as u32;
            let bits = expected.clamp(FIRST_BITS + 64 * self.depth as u32, goal) + GUARD;
            let moves = Vec::from_iter(point.iter().zip(&start).map(|(x, y)| x.sub(y)));
            let height = Dyadic::ZERO.add_products(normal.iter().zip(&moves), bits);
            let linear = (&normal[..], height);
            let size = program.descend(equations, &weights, linear, &mut point, bits, budget)?;
            if !point.iter().all(Dyadic::is_known) {
                break;
            }
            stalls += usize::from(size.log2() > least - 0.5);
            least = size.log2().min(least);
            if -2.0 * least > f64::from(goal)
                && gap(self.point(), &point) < distance / 2.0
                && deflator.residual(&point, goal, budget)? < -f64::from(goal)
            {
                return Ok(Some(point));
            }
            if stalls == 3 {
                break;
            }
        }
        Ok(None)
    }
}
