//! Signals that ask the process to end.

use crate::Error;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use std::io;

/// Calls `action`, on a thread of its own, for each SIGINT, SIGTERM and SIGHUP.
pub fn on_stop(action: impl Fn(i32) + Send + 'static) -> Result<(), Error> {
    let mut signals = Signals::new(heeded(&[SIGHUP]).chain([SIGINT, SIGTERM])).map_err(failed)?;
    std::thread::spawn(move || signals.forever().for_each(action));
    Ok(())
}

/// Whether it is the signal of Ctrl-C.
pub fn is_interrupt(signal: i32) -> bool {
    signal == SIGINT
}

/// Ends this process as the signal would have, had it not been handled.
pub fn die_of(signal: i32) {
    // This fails only for a signal that has no default action.
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

/// Those of the signals that this process was not told to ignore, as `nohup` tells it.
pub(super) fn heeded(signals: &[i32]) -> impl Iterator<Item = i32> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask
        .and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok())
        .unwrap_or(0);
    signals
        .iter()
        .copied()
        .filter(move |signal| ignored >> (signal - 1) & 1 == 0)
}

pub(super) fn failed(error: io::Error) -> Error {
    Error::new(format!("cannot handle signals: {error}"))
}
