//! Gives up early on work that is far beyond the budget, which leaves the rest for other methods.

use crate::budget::{Budget, Stop};

/// Work of a known size, in any unit, whose cost in steps shows only as it is done.
pub(super) struct Forecast {
    size: u64,
    done: u64,
    /// What remained of the budget at the start.
    allowance: u64,
}

impl Forecast {
    pub fn new(size: u64, budget: &Budget) -> Self {
        Self {
            size,
            done: 0,
            allowance: budget.remaining(),
        }
    }

    /// Notes that so much more is done. Stops if the whole, at the rate so far, would take half as
    /// much again as is allowed. Later parts are usually the dearer, so that is seldom too gloomy.
    pub fn advance(&mut self, part: u64, budget: &Budget) -> Result<(), Stop> {
        self.done += part;
        let spent = self.allowance - budget.remaining();
        let whole = u128::from(spent) * u128::from(self.size) / u128::from(self.done.max(1));
        // A small sample says little, and costs little to extend.
        match spent > self.allowance / 32 && whole > u128::from(self.allowance) * 3 / 2 {
            true => {
                budget.foresee(
                    u64::try_from(whole)
                        .unwrap_or(u64::MAX)
                        .saturating_sub(spent),
                );
                Err(Stop::OutOfBudget)
            }
            false => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is left of 10,000 steps after 100 parts that cost so much each.
    fn run(cost: u64) -> (Result<(), Stop>, u64, Option<u64>) {
        let budget = Budget::new("", 10_000, &());
        let mut forecast = Forecast::new(100, &budget);
        let part = |_| {
            budget
                .spend(cost)
                .and_then(|()| forecast.advance(1, &budget))
        };
        (
            (0..100).try_for_each(part),
            budget.remaining(),
            budget.shortfall(),
        )
    }

    #[test]
    fn only_hopeless_work_is_abandoned() {
        assert_eq!(run(100), (Ok(()), 0, None));
        assert_eq!(run(200), (Err(Stop::OutOfBudget), 9600, Some(2)));
    }
}
