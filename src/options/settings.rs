//! Checks the options that need no file, and gives them their defaults.

use super::{Job, Task};
use crate::Error;
use crate::arith::DOUBLE_BITS;
use crate::prove::{Settings, Tolerance, exact};
use num_rational::BigRational;
use num_traits::Signed;
use polycert_adapters::Real;
use std::fmt::Display;
use std::ops::RangeInclusive;

const DEFAULT_TOLERANCE: &str = "1e-4";
const DEFAULT_MAX_BITS: u32 = crate::prove::USUAL_MAX_BITS;
const DEFAULT_EXACT_BITS: u32 = 1 << 16;

impl Job {
    /// The numerical settings. This also checks every option that needs no file.
    pub(crate) fn settings(&self) -> Result<Settings, Error> {
        within("--max-bits", self.max_bits, DOUBLE_BITS..=1 << 20)?;
        within("--exact-bits", self.exact_bits, exact::FIRST_BITS..=1 << 24)?;
        let others = [
            ("--certificate", &self.certificate),
            ("--answers", &self.answers),
        ];
        for (option, path) in others {
            if path.is_some() && *path == self.output {
                let cause = format!("{option} and --output name the same file");
                return Err(Error::new(cause));
            }
        }
        if self.sweep && self.parameters.is_some() && !self.is_solve {
            return Err(Error::new(
                "--sweep takes the values of the parameters from the rows, so leave --parameters out",
            ));
        }
        within("--digits", self.digits, 1..=100_000)?;
        within("--threads", self.threads, 1..=1024)?;
        Ok(Settings {
            tolerance: Tolerance::new(&self.tolerance_value()?),
            relative: self.relative,
            max_bits: self.max_bits.unwrap_or(DEFAULT_MAX_BITS),
            steps: self.effort().steps(Task::Proof),
            portable: self.portable,
        })
    }

    pub(crate) fn tolerance_value(&self) -> Result<BigRational, Error> {
        let text = self.tolerance.as_deref().unwrap_or(DEFAULT_TOLERANCE);
        let value = text.parse::<Real>().ok().and_then(|value| value.to_ratio());
        let Some(tolerance) = value.filter(BigRational::is_positive) else {
            return Err(Error::new(format!(
                "--tolerance must be a positive number such as 1e-6, not {text:?}"
            )));
        };
        Ok(tolerance)
    }

    /// Doubles the highest precisions, `times` times over, as far as they may go.
    pub(crate) fn raise_precision(&mut self, times: u32) {
        let raised = |bits: u32| {
            (u64::from(bits) << times.min(20))
                .min(1 << 20)
                .max(bits.into()) as u32
        };
        self.max_bits = Some(raised(self.max_bits.unwrap_or(DEFAULT_MAX_BITS)));
        self.exact_bits = Some(raised(self.exact_bits()));
    }

    /// The highest precision at which an exact description is sought.
    pub(crate) fn exact_bits(&self) -> u32 {
        self.exact_bits.unwrap_or(DEFAULT_EXACT_BITS)
    }

    /// Runs `work` on as many threads as the job asks for.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.settings()
            .map_err(|error| error.of_kind(crate::ErrorKind::Options))?;
        let Some(threads) = self.threads else {
            return work();
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| Error::new(format!("cannot start {threads} threads: {error}")))?
            .install(work)
    }
}

fn within<T: PartialOrd + Display>(
    option: &str,
    value: Option<T>,
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    match value {
        Some(value) if !range.contains(&value) => Err(Error::new(format!(
            "{option} must be from {} to {}, not {value}",
            range.start(),
            range.end()
        ))),
        _ => Ok(()),
    }
}
