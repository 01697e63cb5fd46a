//! Many instances of one parametric problem, certified by `exclusion` with its hypothesis proved once.

use super::hypotheses;
use super::overdetermined::one_each;
use crate::Error;
use crate::algebra::hypotheses as exact;
use crate::arith::PAIR_BITS;
use crate::budget::Budget;
use crate::job::claims::Claims;
use crate::job::input::are_real;
use crate::job::{Job, PointTable};
use crate::poly::Tape;
use crate::prove::{
    self, Conclusion, Guard, Guards, Hypothesis, Isolation, Settings, Sieve, Square, Verdict,
};
use polycert_adapters::{Points, System};
use std::ops::Range;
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
    f: Tape,
    g: Tape,
    nonzero: Tape,
    blocks: Vec<Range<usize>>,
    settings: Settings,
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
        let settings = options.settings()?;
        let (g, nonzero) = (
            g.with_variables(f.variables())?,
            nonzero.with_variables(f.variables())?,
        );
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
        let budget = || Budget::new("proving", options.steps(), &());
        let (mut conclusion, mut claims) = (Conclusion::default(), Claims::default());
        let guarded = Hypothesis::Guarded {
            guards: Guards::Excluding,
            on_chart: false,
        };
        for (hypothesis, checked) in [
            (
                Hypothesis::Subsystem(Square::First),
                exact::subsystem(&f, &g, &budget()),
            ),
            (guarded, exact::exclusion(&f, &g, &nonzero, &budget())),
        ] {
            hypotheses::apply(hypothesis, &checked, &mut conclusion, &mut claims);
        }
        let refuted = conclusion.refuted.as_ref().map(ToString::to_string);
        if let Some(unproved) = refuted.or(claims.assumptions.last().map(ToString::to_string)) {
            return Err(Error::new(format!("the family needs a proof: {unproved}")));
        }
        Ok(Self {
            blocks: one_each(&nonzero),
            f: Tape::values_only(Arc::new(f))?,
            g: Tape::with_jacobian(Arc::new(g))?,
            nonzero: Tape::values_only(Arc::new(nonzero))?,
            settings,
        })
    }

    /// Certifies or rejects each row, with no assumptions. A row lists the unknowns, then the exact
    /// values of the parameters of its own instance. Rows are not compared with one another.
    ///
    /// # Errors
    /// If the rows have the wrong length, or a parameter's value was written with a radius.
    pub fn certify(&self, rows: &Points) -> Result<PointTable, Error> {
        let (unknowns, length) = (self.g.unknowns(), self.g.inputs());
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
        let mut sieve = Sieve::new(
            &self.f,
            Isolation::new(&self.g, None, rows, self.settings, &()),
        );
        let guard = Guard {
            tape: &self.nonzero,
            blocks: &self.blocks,
            kind: Guards::Excluding,
            scrutinise: false,
        };
        let verdicts = prove::pointwise(&mut sieve, &guard).verdicts;

        let real_coefficients = self.g.system().is_written_real();
        let is_real = |row: usize| real_coefficients && are_real(&rows.row(row)[unknowns..]);
        let certified: Vec<usize> = (0..rows.len())
            .filter(|&row| verdicts[row] == Verdict::Certified)
            .collect();
        let natures = prove::natures(&mut sieve.isolation, &certified, PAIR_BITS, is_real);
        Ok(PointTable::new(&sieve.isolation, verdicts, natures))
    }
}
