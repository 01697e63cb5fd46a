//! Smale's α test, with upper bounds on β and γ. Norms are Euclidean.
//!
//! If α = β·γ < (13 − 3√17)/4, Newton's method converges from x to a nonsingular root within 2β.
//! If α < 0.03, it converges to that root from every point within 1/(20γ) of x, so no other
//! root lies there.

use super::linear::{Linearisation, Radii};
use crate::arith::{Level, Mask, Size, vectorised};
use crate::poly::{Norm, Part};

/// Scratch space for the test, and its last bounds.
pub struct Alpha<'a, L: Level> {
    norm: &'a Norm,
    ones: Vec<L::Size>,
    pub beta: L::Size,
    pub gamma: L::Size,
}

impl<'a, L: Level> Alpha<'a, L> {
    pub fn new(level: L, norm: &'a Norm) -> Self {
        let one = level.size(1.0);
        Self {
            norm,
            ones: vec![one; norm.degrees.len()],
            beta: one,
            gamma: one,
        }
    }

    /// Returns the lanes that pass, having set their radii.
    pub fn test(&mut self, at: &mut Linearisation<L>, radii: &mut Radii<L>) -> Mask {
        let level = at.program.level;
        at.evaluate(Part::Both, None);
        at.bound_step();
        at.bound_defect(&self.ones);
        vectorised!(level, {
            // For E = I − Y·J, ‖E‖ ≤ θ = √n·‖E‖∞. If θ ≤ ½, J⁻¹ = (I − E)⁻¹·Y, and
            // ‖(I − E)⁻¹‖ ≤ 1/(1 − θ) ≤ 1 + 2θ.
            let root_n = level.size(self.ones.len() as f64).root_up();
            let (mut row_sum, mut step) = (level.size(0.0), level.size(0.0));
            for (defect, ball) in at.defect.iter().zip(&at.step) {
                row_sum = row_sum.at_least(*defect);
                step = step.plus_product(ball.upper(), ball.upper());
            }
            let twice_theta = row_sum.times(root_n).scaled(2.0).up();
            let mut lanes = twice_theta.below(level.size(1.0));
            let growth = level.size(1.0).plus(twice_theta).up();
            self.beta = step.root_up().times(growth).up();
            self.gamma = self.bound_gamma(at, growth);

            // A polydisc of radius ρ/√n lies in the ball of radius ρ.
            let enclosure = self.beta.scaled(2.0);
            let uniqueness = level
                .size(1.0)
                .over(self.gamma.times(root_n).scaled(20.0).up())
                .down();
            for (i, centre) in at.centre.iter().enumerate() {
                // This gives 8β < 1/(20γ), so α < 1/160, below both of Smale's thresholds.
                lanes &= enclosure
                    .plus_product(level.unit(), level.abs(centre))
                    .scaled(4.0)
                    .up()
                    .below(uniqueness);
                (radii.enclosure[i], radii.uniqueness[i]) = (enclosure, uniqueness);
            }
            lanes
        })
    }

    /// Shub and Smale's bound γ ≤ μ·D^(3/2)/(2·‖x‖₁), where ‖x‖₁² = 1 + ‖x‖², D is the largest
    /// degree, μ = max(1, ‖g‖·‖J⁻¹·Δ‖) and Δ = diag(√dᵢ·‖x‖₁^(dᵢ − 1)).
    #[inline(always)]
    fn bound_gamma(&self, at: &Linearisation<L>, growth: L::Size) -> L::Size {
        let (level, degrees) = (at.program.level, &self.norm.degrees);
        let mut length_sqr = level.size(1.0);
        for centre in &at.centre {
            length_sqr = length_sqr.plus(level.norm_sqr(centre));
        }
        // ‖J⁻¹·Δ‖ ≤ growth·‖Y·Δ‖, and the Frobenius norm bounds the operator norm.
        let (mut frobenius_sqr, mut top) = (level.size(0.0), 1);
        for (column, &degree) in at.y_abs.chunks_exact(degrees.len()).zip(degrees) {
            let mut column_sqr = level.size(0.0);
            for &size in column {
                column_sqr = column_sqr.plus_product(size, size);
            }
            let delta_sqr = length_sqr.up().power_up(degree - 1).scaled(degree.into());
            frobenius_sqr = frobenius_sqr.plus_product(column_sqr.up(), delta_sqr);
            top = top.max(degree);
        }
        let norm = level.unit().of_mag(self.norm.bound).up();
        let mu = frobenius_sqr
            .root_up()
            .times(norm)
            .times(growth)
            .up()
            .at_least(level.size(1.0));
        let degree_factor = level.size(top.into()).power_up(3).root_up();
        mu.times(degree_factor)
            .over(length_sqr.root_down().scaled(2.0))
            .up()
    }
}
