//! `excess`, the paper's Algorithm 1.
//!
//! If g has at most d nonsingular roots that do not solve f, and d distinct nonsingular roots are
//! rejected, then every other nonsingular root of g solves f.

use super::sieve::Sieve;
use super::verdict::{Conclusion, Doubt, Verdict, name_rows};
use crate::arith::ladder;

/// `assumed` says that d is not proved, so the roots deserve a harder look before they are certified.
pub fn excess(sieve: &mut Sieve, d: usize, assumed: bool) -> Conclusion {
    let roots = sieve.distinct.clone();
    let rejected = |sieve: &Sieve| -> Vec<usize> {
        roots
            .iter()
            .copied()
            .filter(|&row| sieve.is_rejected(row))
            .collect()
    };
    for bits in ladder(sieve.isolation.settings.max_bits) {
        sieve.sift(&roots, bits);
        // With fewer than d roots in all, no precision can bring d rejections.
        if rejected(sieve).len() >= d || roots.len() < d {
            break;
        }
    }
    if assumed || roots.len() < d {
        sieve.scrutinise(&sieve.survivors());
    }
    let rejected = rejected(sieve);
    let verdict = match d.saturating_sub(rejected.len()) {
        0 => Verdict::Certified,
        missing => Verdict::Pending(Doubt::new(
            format!(
                "{missing} of {d} excess roots missing: only {} distinct roots of g were rejected",
                rejected.len()
            ),
            "solve g again and add the new points with --points; or --excess is too large; \
             or an excess root nearly solves f and needs a higher --max-bits",
        )),
    };
    let mut conclusion = Conclusion {
        verdicts: sieve.verdicts(|_| verdict.clone()),
        ..Conclusion::default()
    };
    if rejected.len() > d {
        let (count, rows) = (rejected.len(), name_rows(&rejected));
        conclusion.refute(
            format!("g has more than {d} nonsingular roots that do not solve f: {count} distinct ones are at {rows}"),
            "correct --excess, or compute it with --excess groebner",
        );
    }
    conclusion
}
