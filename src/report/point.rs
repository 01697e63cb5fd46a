//! One row of a table, spelt out.

use super::doubts::explain;
use crate::arith::Size;
use crate::prove::{Doubt, Finding, Nature, Rejection, Verdict};
use crate::{Bound, PointReport, PointTable, Status};
use std::collections::HashMap;
use std::sync::Arc;

/// Rows share their doubts, so each is worded once.
fn address(doubt: &Arc<Doubt>) -> usize {
    Arc::as_ptr(doubt).addr()
}

impl PointTable {
    fn words(&self) -> &HashMap<usize, (String, String)> {
        self.words.get_or_init(|| {
            let mut words = HashMap::new();
            for verdict in self.verdicts() {
                if let Verdict::Pending(doubt) = verdict {
                    words.entry(address(doubt)).or_insert_with(|| {
                        let advice = explain(doubt, &self.square);
                        (advice.reason, advice.next_step)
                    });
                }
            }
            words
        })
    }

    /// A row's verdict with its reason.
    pub fn get(&self, row: usize) -> PointReport<'_> {
        let (found, leader) = (&self.roots.rows()[row], self.leaders[row]);
        let (reason, next_step, witness) = match &self.verdicts()[row] {
            Verdict::Certified if self.multiplicity(row).is_some() => {
                ("the enclosure holds an isolated solution", None, None)
            }
            Verdict::Certified => (
                "the enclosure holds exactly one solution, which is nonsingular",
                None,
                None,
            ),
            Verdict::Pending(doubt) => {
                let (reason, next_step) = &self.words()[&address(doubt)];
                (reason.as_str(), Some(next_step.as_str()), None)
            }
            Verdict::Rejected(Rejection::NoneOfAll) => (
                "all solutions are known, and none lies within the tolerance",
                None,
                None,
            ),
            Verdict::Rejected(Rejection::NoRootOfSquare) => {
                ("no solution lies within the tolerance", None, None)
            }
            Verdict::Rejected(Rejection::NoneNearby { equation, delta }) => (
                "no solution lies within the tolerance",
                None,
                Some((*equation, *delta)),
            ),
            Verdict::Rejected(Rejection::Residual { equation, delta }) => (
                "its root of g does not solve f",
                None,
                Some((*equation, *delta)),
            ),
        };
        let status = self.status(row);
        let nature = if status == Status::Certified {
            self.natures[leader]
        } else {
            Nature::default()
        };
        let smale = self.roots.smale(row);
        let linked = self
            .linked
            .binary_search_by_key(&leader, |entry| entry.0)
            .ok();
        PointReport {
            index: row + 1,
            status,
            reason,
            next_step,
            bits: found.bits,
            duplicate_of: (leader != row).then_some(leader + 1),
            real: nature.real,
            positive: nature.positive,
            distance: match found.finding {
                Finding::Root { distance } => Some(Bound::upper(distance)),
                _ => None,
            },
            alpha: smale.map(|smale| Bound::upper(smale.beta.times(smale.gamma).up())),
            beta: smale.map(|smale| Bound::upper(smale.beta)),
            gamma: smale.map(|smale| Bound::upper(smale.gamma)),
            delta: witness.map(|(_, value)| Bound::lower(value)),
            equation: witness.map(|(equation, _)| equation as usize + 1),
            multiplicity: self
                .multiplicity(row)
                .filter(|_| status == Status::Certified),
            linked_block: linked.map(|position| self.linked[position].1 + 1),
        }
    }
}
