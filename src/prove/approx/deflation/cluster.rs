//! Finds the simple roots into which a multiple one has split. Unproved.

use super::{
    Deflator, FIRST_BITS, NOISE, Refiner, SEED, converges, is_within, moved, pivots, samples,
};
use crate::arith::Dyadic;
use crate::budget::{Budget, Stop};
use crate::prove::approx::program::Block;
use fastrand::Rng;

/// Enough to come back from a jump, halving the distance with each.
const PATIENT_STEPS: usize = 120;
/// The base-2 logarithm of the size of a wide cluster.
const WIDEST: f64 = -17.0;

impl Deflator {
    /// Whether a simple root seems to have no other within 2^`blur`: one step leads back from there.
    pub fn is_alone(&self, root: &[Dyadic], blur: f64, budget: &Budget) -> Result<bool, Stop> {
        let mut random = Rng::with_seed(SEED);
        let twin = Vec::from_iter(
            root.iter()
                .map(|x| moved(x, blur, &mut random).to_complex()),
        );
        let steps = self.step_in_doubles(root, &twin, None, budget)?;
        let back = (twin.iter().zip(steps)).map(|(x, step)| Dyadic::from_complex(x + step));
        Ok(is_within(root, &Vec::from_iter(back), blur - 4.0))
    }
}

impl Refiner<'_> {
    /// The simple solutions around this point, at which the equations nearly have a multiple one.
    /// Each comes with an accuracy that tells it from the others.
    pub fn cluster(&self, budget: &Budget) -> Result<Vec<(Vec<Dyadic>, u32)>, Stop> {
        let Deflator {
            program, equations, ..
        } = self.deflator;
        let size = (self.depth + 1) as f64;
        // If the centre is itself a root, nothing tells how wide the cluster is.
        let residual = match self.seems_to_solve(budget)? {
            true => WIDEST * size,
            false => self
                .deflator
                .residual(&self.point, self.bits, budget)?
                .min(0.0),
        };
        let bits = FIRST_BITS + (-residual) as u32;
        let (mut random, mut roots) = (Rng::with_seed(SEED), Vec::<(Vec<Dyadic>, u32)>::new());
        let (mut start, mut failures) = (Vec::new(), 0);
        let spread = residual / size;
        for trial in 0.. {
            // The roots of a pair lie opposite each other, and so do two starts in a row.
            let centre = self.point().iter();
            start = match trial % 2 {
                0 => centre.map(|x| moved(x, spread, &mut random)).collect(),
                _ => (centre.zip(&start).map(|(x, y)| x.shifted(1).sub(y))).collect(),
            };
            let block = match equations.len() == program.unknowns {
                true => Block {
                    equations: equations.clone(),
                    unknowns: (0..program.unknowns).collect(),
                },
                false => {
                    let samples = samples(&start, spread - NOISE, 2 * bits, &mut random);
                    pivots(program, equations, &samples, budget)?
                }
            };
            let (mut root, precision) = (start.clone(), [bits, bits]);
            let is_known = |root: &[Dyadic]| {
                (roots.iter()).any(|known| is_within(&known.0, root, NOISE - f64::from(bits)))
            };
            let is_simple = block.unknowns.len() == program.unknowns
                && converges(program, &block, &mut root, precision, PATIENT_STEPS, budget)?;
            if !is_simple && is_within(self.point(), &root, spread + 8.0) {
                // It has crept to a multiple root, and the centre is the mean of all the roots.
                let weight = Dyadic::short([self.depth as i64, 0], 0);
                let each = self.point().iter().zip(&root);
                start = each.map(|(x, y)| x.add(&y.sub(x).mul(&weight))).collect();
            }
            if is_simple && !is_known(&root) && self.deflator.seems_solved(&root, bits, budget)? {
                roots.push((root, bits));
            } else {
                failures += 1;
            }
            if failures > 2 * (roots.len() + self.depth) {
                break;
            }
        }
        Ok(roots)
    }
}
