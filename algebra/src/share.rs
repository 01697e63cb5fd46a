//! Spends a share of a budget on a method that may be the wrong one.

use crate::budget::{Budget, Observer, Stop};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// Runs `work` on one part in `parts` of what remains. `None` means that this was not enough.
pub fn with_share<T>(
    budget: &Budget,
    parts: u64,
    work: impl FnOnce(&Budget) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    let limit = budget.remaining() / parts;
    let account = Account {
        budget,
        paid: AtomicU64::new(0),
        cancelled: AtomicBool::new(false),
    };
    let share = Budget::new("", limit, &account);
    let result = work(&share);
    account.progress("", limit - share.remaining(), limit);
    match result {
        _ if account.cancelled() => Err(Stop::Cancelled),
        Ok(value) => Ok(Some(value)),
        Err(_) => Ok(None),
    }
}

/// Passes a share's spending on to the whole budget, which reports it and hears of cancellation.
struct Account<'a> {
    budget: &'a Budget<'a>,
    paid: AtomicU64,
    cancelled: AtomicBool,
}

impl Observer for Account<'_> {
    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    fn progress(&self, _: &str, done: u64, _: u64) {
        let due = done.saturating_sub(self.paid.swap(done, Ordering::Relaxed));
        if self.budget.spend(due) == Err(Stop::Cancelled) {
            self.cancelled.store(true, Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Impatient;

    fn endless(budget: &Budget) -> Result<(), Stop> {
        loop {
            budget.spend(1000)?;
        }
    }

    #[test]
    fn a_share_is_limited_and_paid_for() {
        let budget = Budget::new("", 40_000_000, &());
        assert_eq!(with_share(&budget, 4, endless), Ok(None));
        assert_eq!(with_share(&budget, 4, |share| share.spend(7)), Ok(Some(())));
        assert_eq!(budget.remaining(), 30_000_000 - 7);
    }

    #[test]
    fn cancellation_reaches_a_share_of_a_share() {
        let budget = Budget::new("", u64::MAX, &Impatient);
        let nested = with_share(&budget, 2, |share| with_share(share, 2, endless));
        assert_eq!(nested, Err(Stop::Cancelled));
    }
}
