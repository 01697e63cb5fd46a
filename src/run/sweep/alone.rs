//! Runs instances of a sweep as ordinary jobs, which share one budget.

use crate::Error;
use crate::budget::Observer;
use crate::input::Instances;
use crate::options::Job;
use crate::results::Report;
use crate::run::context::Context;
use crate::run::{plan, single};
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The budget is cut into no more parts than this, so that a part still serves a small system.
const MAX_SHARES: usize = 10_000;
/// The reports that are held at once.
const BATCH: usize = 512;

/// Gives `take` each of the `open` instances in order, with its report or why it has failed.
/// `all_open` counts those of other partitions too.
pub fn run(
    context: &Context,
    instances: &Instances,
    open: &[usize],
    all_open: usize,
    mut take: impl FnMut(usize, Result<Report, Error>),
) -> Result<(), Error> {
    let job = Job {
        shares: all_open.min(MAX_SHARES) as u64,
        ..context.job.clone()
    };
    let (monitor, done) = (context.monitor, AtomicU64::new(0));
    let one = |&instance: &usize| {
        monitor.check_cancelled()?;
        let done = done.fetch_add(1, Relaxed);
        monitor.progress("running single instances", done, open.len() as u64);
        let inputs = &instances.inputs(context.inputs, instance)?;
        let (steps, monitor) = (plan::steps(&job, inputs)?, &monitor.silent());
        if context.conditions.has_parameters() {
            let conditions = plan::conditions(&job, inputs)?;
            return Context::run(&job, inputs, conditions, monitor, |own| {
                single::run(own, &steps)
            });
        }
        let own = Context {
            job: &job,
            inputs,
            conditions: context.conditions.clone(),
            monitor,
            outside: &Default::default(),
            ..*context
        };
        single::run(&own, &steps)
    };
    for batch in open.chunks(BATCH) {
        let results: Vec<_> = batch.par_iter().map(one).collect();
        monitor.check_cancelled()?;
        for (&instance, result) in batch.iter().zip(results) {
            take(instance, result);
        }
    }
    Ok(())
}
