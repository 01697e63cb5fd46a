//! A sweep by `exclusion` whose rows come later: its hypotheses are proved on a sweep of no rows.

use super::algorithms::pointwise::Pointwise;
use super::context::Context;
use super::monitor::Monitor;
use super::plan::{self, Step};
use super::sweep::verdicts;
use crate::arith::PAIR_BITS;
use crate::input::{Inputs, Instances, are_real};
use crate::options::{Algorithm, Job};
use crate::prove::natures;
use crate::results::{Cancel, PointTable};
use polycert_adapters::{Conditions, Error, Points, System};
use std::sync::Arc;

/// An overdetermined system with parameters, prepared for certifying the solutions of any number
/// of its instances.
///
/// ```
/// use polycert::{Complex, Family, Job, Points, Status, System};
///
/// let system = |equations: &str| System::parse(&format!("variables: x\nparameters: a\n{equations}"));
/// let f = system("x^2 - a\nx^3 - a*x")?;
/// let g = system("x^3 - a*x")?;
/// let family = Family::exclusion(f, g, System::parse("variables: x\nx")?, &Job::default())?;
///
/// // Each row is x, then a.
/// let rows = [1.414214, 2.0, 1.732051, 3.0, 0.0, 3.0].map(|re| Complex::new(re.into(), 0.0.into()));
/// let table = family.certify(&Points::new(2, rows.into()).unwrap())?;
/// assert_eq!([0, 1, 2].map(|row| table.status(row)), [Status::Certified, Status::Certified, Status::Rejected]);
/// # Ok::<(), polycert::Error>(())
/// ```
pub struct Family {
    job: Job,
    inputs: Inputs,
}

impl Family {
    /// Proves, for all values of the parameters, that `g` is a square subsystem of `f` and that a
    /// root of `g` solves `f` unless a polynomial of `nonzero` vanishes there. `f` and `g` must
    /// have the same parameters, and `nonzero` those or none. Of `options`, only `tolerance`,
    /// `relative`, `max_bits`, `budget` and `portable` are used.
    ///
    /// # Errors
    /// If the systems do not fit together, or either statement is not proved.
    pub fn exclusion(f: System, g: System, nonzero: System, options: &Job) -> Result<Self, Error> {
        let (g, nonzero) = (
            g.with_variables(f.variables())?,
            nonzero.with_variables(f.variables())?,
        );
        if [&f, &g, &nonzero]
            .iter()
            .any(|system| !system.conditions().is_empty())
        {
            return Err(Error::new("the systems of a family cannot have conditions"));
        }
        if let Some(name) = f.real_function() {
            return Err(Error::new(format!(
                "a family cannot have `{name}`, which is for real numbers"
            )));
        }
        if g.equations().len() != g.variables().len() || g.variables().is_empty() {
            return Err(Error::new("g must have as many equations as unknowns"));
        }
        if g.parameters() != f.parameters()
            || ![f.parameters(), &[]].contains(&nonzero.parameters())
        {
            return Err(Error::new(
                "the systems must list the same parameters, in the same order",
            ));
        }
        let family = Self {
            job: Job {
                algorithm: vec![Algorithm::Exclusion],
                tolerance: options.tolerance.clone(),
                relative: options.relative,
                max_bits: options.max_bits,
                budget: options.budget,
                portable: options.portable,
                ..Job::default()
            },
            inputs: Inputs {
                g: Some(Arc::new(g)),
                nonzero: Some(Arc::new(nonzero)),
                ..Inputs::new(f, Points::default())
            },
        };
        let report = family.sweep(&Points::default(), verdicts)?;
        let unproved = match &report {
            Some(report) => report
                .refuted
                .as_deref()
                .or(report.assumptions.last().map(|text| &**text)),
            None => Some("no one proof serves every instance"),
        };
        match unproved {
            Some(why) => Err(Error::new(format!("the family needs a proof: {why}"))),
            None => Ok(family),
        }
    }

    /// Runs `work` on the sweep in which each row is an instance.
    fn sweep<T>(
        &self,
        rows: &Points,
        work: impl for<'a> FnOnce(&Context<'a>, &[(Algorithm, Step<'a>)]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (points, cancel) = (Arc::new(rows.clone()), Cancel::default());
        let instances = Instances::apart(points.clone(), self.inputs.f.variables().len());
        let inputs = Inputs {
            points,
            instances: Some(Arc::new(instances)),
            ..self.inputs.clone()
        };
        let monitor = Monitor::new(None, &cancel);
        Context::run(
            &self.job,
            &inputs,
            Conditions::default(),
            &monitor,
            |context| work(context, &plan::steps(context.job, context.inputs)?),
        )
    }

    /// Certifies or rejects each row, with no assumptions. A row lists the unknowns, then the exact
    /// values of the parameters of its own instance. Rows are not compared with one another.
    ///
    /// # Errors
    /// If the rows have the wrong length, or a parameter's value was written with a radius.
    pub fn certify(&self, rows: &Points) -> Result<PointTable, Error> {
        let unknowns = self.inputs.f.variables().len();
        let length = unknowns + self.inputs.f.parameters().len();
        if rows.dimension() != length && !rows.is_empty() {
            return Err(Error::new(format!(
                "a row must hold {length} numbers, the unknowns and then the parameters, not {}",
                rows.dimension()
            )));
        }
        let mut values =
            (rows.rows().flat_map(|row| &row[unknowns..])).flat_map(|z| [&z.re, &z.im]);
        if values.any(|part| part.radius().is_some()) {
            return Err(Error::new("the value of a parameter must have no radius"));
        }
        self.sweep(rows, |context, steps| {
            let mut method = Pointwise::of(context, steps[0].0, &steps[0].1)
                .expect("exclusion judges each root by itself");
            method.scrutinise = false;
            let is_real = method.g.is_written_real();
            let draft = method.examine(context, |isolation, solutions| {
                let is_real_at = |row: usize| is_real && are_real(&rows.row(row)[unknowns..]);
                natures(isolation, solutions, PAIR_BITS, is_real_at)
            })?;
            Ok(draft.points)
        })
    }
}
