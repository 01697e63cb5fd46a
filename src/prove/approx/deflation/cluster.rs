//! Finds the simple roots into which a multiple one has split. Unproved.

use super::{Deflator, FIRST_BITS, NOISE, Refiner, SEED, converges, is_within, moved};
use crate::arith::Dyadic;
use crate::budget::{Budget, Stop};
use crate::prove::approx::program::Block;
use fastrand::Rng;

/// Enough to come back from a jump, halving the distance with each.
const PATIENT_STEPS: usize = 120;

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
    /// The simple roots of a square system around this point, at which it nearly has a multiple
    /// one. Each comes with an accuracy that tells it from the others.
    pub fn cluster(&self, budget: &Budget) -> Result<Vec<(Vec<Dyadic>, u32)>, Stop> {
        let Deflator {
            program, equations, ..
        } = self.deflator;
        let block = Block {
            equations: equations.clone(),
            unknowns: (0..program.unknowns).collect(),
        };
        let residual = self.deflator.residual(&self.point, self.bits, budget)?;
        let residual = residual.clamp(-f64::from(self.bits), 0.0);
        let bits = FIRST_BITS + (-residual) as u32;
        let (mut random, mut roots) = (Rng::with_seed(SEED), Vec::<(Vec<Dyadic>, u32)>::new());
        let (mut start, mut failures) = (Vec::new(), 0);
        for trial in 0.. {
            // The roots of a pair lie opposite each other, and so do two starts in a row.
            let spread = residual / (self.depth + 1) as f64;
            let centre = self.point().iter();
            start = match trial % 2 {
                0 => centre.map(|x| moved(x, spread, &mut random)).collect(),
                _ => (centre.zip(&start).map(|(x, y)| x.shifted(1).sub(y))).collect(),
            };
            let (mut root, precision) = (start.clone(), [bits, bits]);
            let is_known = |root: &[Dyadic]| {
                (roots.iter()).any(|known| is_within(&known.0, root, NOISE - f64::from(bits)))
            };
            if converges(program, &block, &mut root, precision, PATIENT_STEPS, budget)?
                && !is_known(&root)
            {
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
