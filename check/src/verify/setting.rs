//! The systems of one proof, and the checks of its claims about single points.

use super::ball::{Ball, Enclosure};
use super::equations::Equations;
use super::family::Parametrisation;
use super::identities::Guards;
use super::krawczyk::{Map, Region};
use super::multiple::{self, Rationalised};
use super::number::{Literal, balls, is_real};
use super::polynomial::Polynomial;
use super::signs::{self, Filter};
use super::size::Size;
use super::zeros::{self, Zero};
use super::{Checked, Fault, Place, ensure, position, precision, recompute};
use crate::budget::Budget;
use crate::certificate::{
    Argument, Certificate, Claim, ExactPoint, Junk, Nature, Pair, Proof, Root, Subject,
};
use std::collections::HashSet;

/// What all the proofs of a certificate are about.
pub struct Problem<'a> {
    pub f: Equations,
    /// f at the midpoints of its uncertain constants, if it has any.
    pub midpoints: Option<Equations>,
    pub points: &'a [Option<Vec<Pair>>],
    tolerance: Ball,
    pub filter: Filter,
}

impl<'a> Problem<'a> {
    pub fn new(certificate: &'a Certificate) -> Checked<Self> {
        let tolerance = Literal::parse(&certificate.tolerance)?.ball(64)?;
        ensure(tolerance.is_positive(), "the tolerance is not positive")?;
        let f = Equations::parse_for(&certificate.system, &certificate.conditions)
            .at("the system f")?;
        let midpoints = (f.system.is_uncertain()).then(|| f.system.narrowed(&Default::default()));
        let midpoints = midpoints.transpose();
        Ok(Self {
            midpoints: (midpoints.map_err(|error| Fault::new(error.to_string()))?)
                .map(Equations::of),
            filter: Filter::parse(&certificate.conditions, &f).at("a condition")?,
            f,
            points: &certificate.points,
            tolerance,
        })
    }

    /// The polydisc of radius T·max(1, ‖ẑ‖) around a listed point ẑ.
    pub fn around(&self, row: usize, bits: u32, budget: &Budget) -> Checked<Region> {
        let point = self.points[position(row, self.points.len(), "row")?].as_ref();
        let point = point.filter(|point| point.len() == self.f.unknowns());
        let missing = || Fault::new(format!("row {row} is missing or has the wrong length"));
        let centre = balls(point.ok_or_else(missing)?, bits, budget)?;
        let norm =
            |size: fn(&Ball) -> Size| centre.iter().map(size).fold(Size::two_to(0), Size::max);
        Ok(Region {
            inner: norm(Ball::lower).times_down(self.tolerance.lower()),
            outer: norm(Ball::upper).times(self.tolerance.upper()),
            centre,
            radii: Vec::new(),
            bits,
        })
    }

    /// Checks that a polydisc lies within the tolerance of a listed point.
    pub fn check_row(&self, row: usize, region: &Region, budget: &Budget) -> Checked {
        ensure(
            self.around(row, region.bits, budget)?.holds(&region.hull()),
            format_args!("it is not within the tolerance of row {row}"),
        )
    }
}

/// The checks here take it as given that f's solutions are roots of g, and that the points of the
/// families solve f. [`super::proof`] sees to both.
pub struct Setting<'a> {
    pub problem: &'a Problem<'a>,
    pub square: Option<Equations>,
    pub guards: Option<Guards>,
    /// `Some` if each solution must be given exactly.
    pub families: Option<Vec<Parametrisation>>,
    /// If f has algebraic constants, the system that the families are of.
    pub rationalised: Option<Rationalised>,
    pub zeros: Vec<Zero>,
}

impl<'a> Setting<'a> {
    pub fn new(problem: &'a Problem<'a>, proof: &Proof, budget: &Budget) -> Checked<Self> {
        let f = &problem.f;
        let square = proof.square.as_ref().map(|g| f.parse_beside(&g.system));
        let mut setting = Self {
            zeros: zeros::parse(&proof.zeros, problem, budget)?,
            problem,
            square: square.transpose().at("the system g")?,
            guards: None,
            families: None,
            rationalised: None,
        };
        // Exact solutions need no g, so f may have any shape until a check needs it to be square.
        if proof.square.is_some() {
            setting.square_g()?;
        }
        match &proof.argument {
            Some(Argument::Guards { system, blocks, .. }) => {
                let guards = f.parse_beside(system).and_then(|h| Guards::new(h, blocks));
                setting.guards = Some(guards.at("the guards")?);
            }
            Some(Argument::Exact { families }) => {
                setting.rationalised = recompute::rationalised(&[f], budget)?;
                let unknowns = setting.exact_f().unknowns();
                setting.families = Some(Parametrisation::parse_all(families, unknowns, budget)?);
            }
            _ => {}
        }
        Ok(setting)
    }

    pub fn g(&self) -> &Equations {
        self.square.as_ref().unwrap_or(&self.problem.f)
    }

    /// What a sentence calls g, which may be f itself.
    pub fn name_of_g(&self) -> &'static str {
        if self.square.is_some() { "g" } else { "f" }
    }

    fn square_g(&self) -> Checked<&Equations> {
        let g = self.g();
        ensure(g.len() == g.unknowns(), "g is not square").map(|()| g)
    }

    /// The system that the points of the families solve.
    pub fn exact_f(&self) -> &Equations {
        (self.rationalised.as_ref()).map_or(&self.problem.f, |rationalised| &rationalised.system)
    }

    pub fn check_junk(&self, junk: &Junk, budget: &Budget) -> Checked {
        let f = &self.problem.f;
        let region = self
            .problem
            .around(junk.row, precision(junk.bits)?, budget)?;
        let excluded = match junk.equation {
            Some(k) => region.nonzero(f, budget)?[position(k, f.len(), "equation")?],
            None => region.excludes(self.square_g()?, budget)?,
        };
        ensure(excluded, "a zero within the tolerance is not ruled out")
    }

    /// The polydisc that holds exactly one root of g, for every choice of uncertain constants. That of
    /// a solution with a multiplicity has only to hold its exact point.
    fn check_enclosure(&self, root: &Root, budget: &Budget) -> Checked<Region> {
        const FAILS: &str = "is not shown to hold exactly one root";
        let region = Region::parse(&root.enclosure, self.problem.f.unknowns(), budget)?;
        if root.claim.multiplicity().is_some() {
            ensure(
                root.spread.is_empty(),
                "a multiplicity needs exact constants",
            )?;
            return (root.rows.iter())
                .try_for_each(|&row| self.problem.check_row(row, &region, budget))
                .map(|()| region);
        }
        self.square_g()?;
        let g = match (&root.spread[..], &self.problem.midpoints, &self.square) {
            ([], ..) => self.g(),
            (_, Some(midpoints), None) => midpoints,
            _ => return Err(Fault::new("a spread needs an uncertain f, and no g")),
        };
        ensure(
            region.isolates(g, budget)?,
            format_args!("the enclosure {FAILS}"),
        )?;
        for &row in &root.rows {
            self.problem.check_row(row, &region, budget)?;
        }
        if root.spread.is_empty() {
            return Ok(region);
        }
        let spread = region.with_radii(&root.spread)?;
        ensure(
            spread.holds(&region.hull()),
            "the spread does not hold the enclosure",
        )?;
        ensure(
            spread.isolates(self.g(), budget)?,
            format_args!("the spread {FAILS}"),
        )?;
        Ok(spread)
    }

    /// Checks all that concerns one root alone, and returns its polydisc.
    pub fn check_root(&self, root: &Root, budget: &Budget) -> Checked<Region> {
        let (f, region) = (&self.problem.f, self.check_enclosure(root, budget)?);
        match &root.claim {
            &Claim::FailsEquation(k) => {
                let values = f.values(&region.hull(), region.bits, budget)?;
                let nonzero = values[position(k, f.len(), "equation")?].excludes_zero();
                ensure(
                    nonzero,
                    format_args!("equation {k} is not shown to be nonzero there"),
                )?;
            }
            Claim::Solution {
                nature,
                exact,
                multiplicity,
                not_positive,
                meets,
                subspace,
                vanishes,
            } => {
                self.check_solution(&region, budget)?;
                // Nothing that rests on a uniqueness region applies to a solution with a multiplicity.
                let is_unique = multiplicity.is_none();
                ensure(
                    is_unique
                        || (exact.is_some()
                            && self.square.is_none()
                            && subspace.is_empty()
                            && vanishes.is_empty()),
                    "a solution with a multiplicity needs an exact point, no g, and no other witness",
                )?;
                // A root of f itself needs no argument.
                let is_root_of_f = exact.is_none() && self.square.is_none();
                ensure(
                    exact.is_some() == self.families.is_some() || is_root_of_f,
                    "the `exact` argument, and no other, gives each solution exactly",
                )?;
                let described = exact.as_ref().zip(self.families.as_ref());
                let checked =
                    described.map(|(exact, _)| self.check_exact(exact, None, &region, budget));
                let is_exactly_real = checked.transpose()? == Some(true);
                if let Some(nature) = *nature {
                    // The conjugate of the solution is a root of g in the same polydisc, so is itself.
                    let mirrored =
                        || is_unique && is_real(&root.enclosure.centre) && self.has_conjugates();
                    check_nature(nature, &region, || is_exactly_real || mirrored())?;
                }

                let mut zeros: HashSet<_> =
                    subspace.iter().copied().map(Subject::Variable).collect();
                if !subspace.is_empty() {
                    signs::check_subspace(self.g(), subspace, &region, budget)?;
                }
                let mut is_not_positive =
                    *not_positive && region.hull().iter().any(signs::is_negative);
                if let Some(ExactPoint::Rational(point)) = exact {
                    if *not_positive && !is_not_positive {
                        is_not_positive = !is_real(point)
                            || (balls(point, region.bits, budget)?.iter()).any(signs::is_negative);
                    }
                    let is_zero = |z: &Pair| {
                        z.iter()
                            .all(|part| Literal::parse(part).is_ok_and(|part| part.is_zero()))
                    };
                    zeros.extend(
                        (1..=point.len())
                            .filter(|k| is_zero(&point[k - 1]))
                            .map(Subject::Variable),
                    );
                }
                if let Some((exact, families)) = described.filter(|_| !is_unique) {
                    zeros.extend(self.exact_zeros(exact, families, &region, budget)?);
                }
                for vanishing in vanishes {
                    let zero = &self.zeros[position(vanishing.zero, self.zeros.len(), "zero")?];
                    self.check_exact(&vanishing.exact, Some(zero), &region, budget)?;
                    zeros.insert(zero.subject);
                }
                if *not_positive {
                    let is_shown = zeros
                        .iter()
                        .any(|zero| matches!(zero, Subject::Variable(_)))
                        || is_not_positive;
                    ensure(is_shown, "no coordinate is shown to be 0 or negative")?;
                }
                if let Some(meets) = *meets {
                    let real = nature.map(|nature| nature != Nature::NotReal);
                    let is_shown = self
                        .problem
                        .filter
                        .shows(meets, &region, real, &zeros, budget)?;
                    ensure(is_shown, "what it claims of the conditions is not shown")?;
                }
            }
        }
        Ok(region)
    }

    /// Whether the conjugate of every solution of f is a root of g.
    pub fn has_conjugates(&self) -> bool {
        self.problem.f.is_real() || self.g().is_real()
    }

    fn check_solution(&self, region: &Region, budget: &Budget) -> Checked {
        let hull = region.hull();
        if self.square.is_some() {
            // No argument needs this. It catches a false assumption.
            let values = self.problem.f.values(&hull, region.bits, budget)?;
            ensure(
                !values.iter().any(Ball::excludes_zero),
                "it is called a solution, but f is nonzero there",
            )?;
        }
        if let Some(guards) = &self.guards {
            let values = guards.equations.values(&hull, region.bits, budget)?;
            let mut blocks = guards.blocks.iter().map(|block| &values[block.clone()]);
            let passes = blocks.all(|block| block.iter().any(Ball::excludes_zero));
            ensure(
                passes,
                "some block has no guard that is shown to be nonzero there",
            )?;
        }
        Ok(())
    }

    /// The variables and comparisons that are shown to be 0 at an exact point in this polydisc.
    fn exact_zeros(
        &self,
        exact: &ExactPoint,
        families: &[Parametrisation],
        region: &Region,
        budget: &Budget,
    ) -> Checked<Vec<Subject>> {
        let coordinates = (1..).map(Subject::Variable).zip(region.hull());
        let values = self.problem.filter.values(region, budget)?;
        let values = (1..).map(Subject::Comparison).zip(values);
        let values = values.filter_map(|(subject, ball)| Some((subject, ball?)));
        let mut zeros = Vec::new();
        for (subject, ball) in coordinates.chain(values) {
            if !ball.excludes_zero()
                && let Some(polynomial) =
                    self.problem
                        .polynomial_over(subject, self.rationalised.as_ref(), budget)
                && multiple::vanishes(&polynomial, exact, families, budget)?
            {
                zeros.push(subject);
            }
        }
        Ok(zeros)
    }

    /// An exact solution of f in the polydisc is a root of g, so it is the one root there. It is one
    /// of a `zero`, or else of the argument. Returns whether its description shows it to be real.
    fn check_exact(
        &self,
        exact: &ExactPoint,
        zero: Option<&Zero>,
        region: &Region,
        budget: &Budget,
    ) -> Checked<bool> {
        let (families, rationalised) = match zero {
            Some(zero) => (&zero.families[..], &zero.rationalised),
            None => (
                self.families.as_deref().unwrap_or_default(),
                &self.rationalised,
            ),
        };
        let (point, real) = match exact {
            ExactPoint::Rational(point) => {
                ensure(
                    rationalised.is_none(),
                    "a rational point lacks the algebraic constants",
                )?;
                let more = zero
                    .map(|zero| zero.equations(self.problem, budget))
                    .transpose()?;
                self.check_rational(point, more.map(|(_, p)| p).as_slice(), budget)?;
                (balls(point, region.bits, budget)?, is_real(point))
            }
            ExactPoint::Algebraic { family, parameter } => {
                let family = &families[position(*family, families.len(), "family")?];
                let point = family.point(&Region::parse(parameter, 1, budget)?, budget)?;
                if let Some(rationalised) = rationalised {
                    ensure(
                        point.len() == rationalised.system.unknowns(),
                        "v has the wrong length",
                    )?;
                    rationalised.check_constants(&point, region.bits, budget)?;
                }
                // The one root of a real q in a disc with a real centre is its own conjugate.
                (point, family.is_real() && is_real(&parameter.centre))
            }
        };
        ensure(
            region.holds(&point),
            "the exact point is not shown to lie in the enclosure",
        )?;
        Ok(real)
    }

    fn check_rational(&self, point: &[Pair], more: &[Polynomial], budget: &Budget) -> Checked {
        let f = &self.problem.f;
        ensure(
            point.len() == f.unknowns(),
            "the exact point has the wrong length",
        )?;
        let point = multiple::parse(point, budget)?;
        for equation in f.expanded(budget)?.iter().chain(more) {
            ensure(
                equation.at(&point, budget)?.is_zero(),
                "the exact point does not solve f",
            )?;
        }
        Ok(())
    }
}

fn check_nature(nature: Nature, region: &Region, is_real: impl Fn() -> bool) -> Checked {
    let hull = region.hull();
    if nature == Nature::NotReal {
        let off_axis = |z: Ball| z.times_i().real_part().excludes_zero();
        return ensure(
            hull.into_iter().any(off_axis),
            "it is not shown to have an imaginary part",
        );
    }
    ensure(is_real(), "it is not shown to be real")?;
    let signs_fit = nature == Nature::Real || hull.iter().all(Ball::is_positive);
    ensure(signs_fit, "it is not shown to be positive")
}
