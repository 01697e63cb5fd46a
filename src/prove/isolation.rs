//! The roots of a square system g that belong to a list of points, isolated and told apart.
//! Each row climbs only as far up the precisions as it must.

use super::approx::{MOST_STEPS, Outlook};
use super::clusters::clusters_within;
use super::kernel::{Goal, Pass};
use super::roots::{Finding, Roots, Row};
use super::rows::{all_rows, rows_where};
use super::sharpen::Sharpening;
use super::tolerance::Tolerance;
use super::verdict::{Doubt, Obstacle, Verdict};
use crate::arith::{DOUBLE_BITS, Disc, Multi, PAIR_BITS, ladder};
use crate::budget::Observer;
use crate::poly::{Loaded, Norm, Tape};
use polycert_adapters::Points;
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// The default for [`Settings::max_bits`]. With more, even rows that look hopeless climb.
pub const USUAL_MAX_BITS: u32 = 4096;

/// A test costs as much as so many steps of Newton's method.
const TEST_STEPS: u64 = 3;

/// What it costs to isolate one root that the hardware levels have just failed at. Each row may spend
/// that much beside the budget, so that a list is never refused for its length alone.
pub fn row_price(g: &Tape) -> u64 {
    (5 + TEST_STEPS) * g.newton_price(2 * PAIR_BITS.next_power_of_two())
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub tolerance: Tolerance,
    /// A root must be within the tolerance at each coordinate's own scale too.
    pub relative: bool,
    pub max_bits: u32,
    /// The budget for one list's tests in multiprecision, beside a little for each row.
    pub steps: u64,
    /// Leave the vector instructions unused.
    pub portable: bool,
}

/// If the observer cancels, everything stored is still true, but rows are left undecided.
#[derive(Clone)]
pub struct Isolation<'a> {
    pub g: &'a Tape,
    /// Each row holds the unknowns, then the values of g's parameters, if it has any.
    pub points: &'a Points,
    pub settings: Settings,
    pub observer: &'a dyn Observer,
    /// Whether g was chosen for the user, and not given.
    pub chosen: bool,
    /// Shared with finished reports, and copied if it must change after that.
    pub(super) roots: Arc<Roots>,
    leaders: Arc<Vec<usize>>,
}

impl<'a> Isolation<'a> {
    /// Isolates every row's root: by the α test if given g's norm, or else by Krawczyk's.
    /// Until [`Isolation::separate`], no two rows are known to be the same or distinct.
    pub fn new(
        g: &'a Tape,
        alpha: Option<&Norm>,
        points: &'a Points,
        settings: Settings,
        observer: &'a dyn Observer,
    ) -> Self {
        let mut isolation = Self::queued(g, alpha.is_some(), points, settings, observer);
        if g.system().is_uncertain() {
            isolation.for_every_choice(alpha);
            return isolation;
        }
        let roots = Arc::make_mut(&mut isolation.roots);
        let finite = |&row: &usize| points.is_finite(row);
        let (mut open, broken): (Vec<usize>, Vec<usize>) = all_rows(points.len()).partition(finite);
        broken
            .into_iter()
            .for_each(|row| roots.withdraw(row, Obstacle::NotFinite));
        let mut left =
            (settings.steps).saturating_add(row_price(g).saturating_mul(open.len() as u64));
        for bits in ladder(settings.max_bits) {
            let tested = isolation.isolate_within(alpha, &open, bits, &mut left);
            isolation.run_out(&open.split_off(tested));
            open = isolation.climbers(&open, bits, &mut left);
        }
        if settings.relative {
            isolation.keep_relative();
        }
        isolation
    }

    /// Tests the first of `rows`, as many as `left` pays for, and returns their number. A batch is paid
    /// for once it is done, and is small enough that it can overspend by one row at most.
    fn isolate_within(
        &mut self,
        alpha: Option<&Norm>,
        rows: &[usize],
        bits: u32,
        left: &mut u64,
    ) -> usize {
        let (price, mut done) = (self.g.newton_price(bits), 0);
        while done < rows.len() && (*left > 0 || price == 0) {
            let affordable = left.checked_div(price.saturating_mul(MOST_STEPS as u64 + TEST_STEPS));
            let size = affordable
                .unwrap_or(u64::MAX)
                .clamp(1, (rows.len() - done) as u64);
            let taken = self.pass(Goal::Isolate(alpha), &rows[done..][..size as usize], bits);
            *left = left.saturating_sub((taken + TEST_STEPS * size).saturating_mul(price));
            done += size as usize;
        }
        done
    }

    /// Leaves these rows, whose tests have failed so far, undecided for want of budget.
    fn run_out(&mut self, rows: &[usize]) {
        for &row in rows {
            Arc::make_mut(&mut self.roots).withdraw(row, Obstacle::OutOfBudget);
        }
    }

    /// Withdraws each root that is not proved within the tolerance at every coordinate's own scale.
    fn keep_relative(&mut self) {
        let mut open: Vec<(usize, usize)> =
            self.distinct_rows().iter().map(|&row| (row, 0)).collect();
        let mut off = Vec::new();
        for bits in ladder(self.settings.max_bits) {
            self.refine(&Vec::from_iter(open.iter().map(|entry| entry.0)), bits);
            let first_unproved = |&(row, _): &(usize, usize)| {
                let (root, tolerance) = (self.roots.root(row), self.settings.tolerance);
                (0..root.cells.len()).find_map(|k| {
                    let listed = &self.points.row(row)[k];
                    let within = tolerance.holds_relative(listed, &root.coordinate(k), bits);
                    (within != Some(true)).then_some(((row, k), within.is_some()))
                })
            };
            let found: Vec<_> = open.par_iter().filter_map(first_unproved).collect();
            open.clear();
            for (entry, is_outside) in found {
                if is_outside { &mut off } else { &mut open }.push(entry);
            }
        }
        for (row, coordinate) in off.into_iter().chain(open) {
            Arc::make_mut(&mut self.roots).withdraw(row, Obstacle::OffScale(coordinate as u32));
        }
    }

    /// No row has been looked at.
    pub(super) fn queued(
        g: &'a Tape,
        smale: bool,
        points: &'a Points,
        settings: Settings,
        observer: &'a dyn Observer,
    ) -> Self {
        let roots = Arc::new(Roots::queued(points.len(), g.unknowns(), smale));
        Self {
            g,
            points,
            settings,
            observer,
            chosen: false,
            roots,
            leaders: Arc::new(all_rows(points.len()).collect()),
        }
    }

    fn should_climb(&self, row: usize) -> bool {
        let found = &self.roots.rows()[row];
        let digits_unused = || {
            let mut parts = self.points.row(row).iter().flat_map(|z| [&z.re, &z.im]);
            parts.any(|part| part.bits() + 32 > found.bits.into())
        };
        match found.finding {
            Finding::Root { .. } | Finding::Junk(_) => false,
            // The enclosure itself may be wider than so fine a tolerance.
            Finding::Unknown(Obstacle::TooFar)
                if self.settings.tolerance.bits() + 64.0 > found.bits.into() =>
            {
                true
            }
            // Here Newton's method was not held back by rounding, so more bits would repeat it.
            Finding::Unknown(Obstacle::Slow | Obstacle::Wanders | Obstacle::TooFar) => {
                found.bits <= PAIR_BITS || digits_unused()
            }
            Finding::Unknown(_) => true,
        }
    }

    /// Those of `rows` that are worth a test with more than `bits`.
    fn climbers(&mut self, rows: &[usize], bits: u32, left: &mut u64) -> Vec<usize> {
        let max_bits = self.settings.max_bits;
        if rows.is_empty() || bits <= PAIR_BITS || bits == max_bits {
            return rows_where(rows, |row| self.should_climb(row));
        }
        let mut rows = rows_where(rows, |row| {
            matches!(self.roots.rows()[row].finding, Finding::Unknown(_))
        });
        // The outlook takes a step at this precision, and for some rows one at the highest.
        let price = 2 * self.g.newton_price(bits) + self.g.newton_price(max_bits) / 4;
        let affordable = (*left / price.max(1)).min(rows.len() as u64);
        *left -= affordable * price;
        self.run_out(&rows.split_off(affordable as usize));
        let may_give_up =
            max_bits <= USUAL_MAX_BITS && self.settings.tolerance.bits() + 64.0 <= bits.into();
        let outlook = Outlook::new(self.g, bits, may_give_up.then_some(max_bits));
        let climbs = |&row: &usize| {
            let listed = self.points.row(row);
            match self.roots.rows()[row].finding {
                _ if self.observer.cancelled() => false,
                Finding::Unknown(
                    Obstacle::Singular | Obstacle::Slow | Obstacle::Strays | Obstacle::Wanders,
                ) => {
                    (self.should_climb(row) || outlook.is_noise(listed))
                        && outlook.is_promising(listed)
                }
                _ => self.should_climb(row),
            }
        };
        rows.par_iter().copied().filter(climbs).collect()
    }

    /// Returns the steps of Newton's method that it took.
    pub(super) fn pass(&mut self, goal: Goal, rows: &[usize], bits: u32) -> u64 {
        if rows.is_empty() || self.observer.cancelled() {
            return 0;
        }
        self.g.precision(bits, self.settings.portable).run(Pass {
            goal,
            tape: self.g,
            points: self.points,
            settings: &self.settings,
            roots: Arc::make_mut(&mut self.roots),
            rows,
            observer: self.observer,
        })
    }

    pub fn roots(&self) -> &Arc<Roots> {
        &self.roots
    }

    /// For each row, the first row with the same root; itself if it has no root.
    pub fn leaders(&self) -> &Arc<Vec<usize>> {
        &self.leaders
    }

    /// The first row of each root.
    pub fn distinct_rows(&self) -> Vec<usize> {
        all_rows(self.leaders.len())
            .filter(|&row| self.leaders[row] == row && self.roots.has_root(row))
            .collect()
    }

    /// Tightens the enclosures of those of `rows` that have a root and fewer than `bits`.
    /// The rows must be in increasing order.
    pub fn refine(&mut self, rows: &[usize], bits: u32) {
        let coarse = |row| self.roots.has_root(row) && self.roots.rows()[row].bits < bits;
        let mut rows = rows_where(rows, coarse);
        if bits > PAIR_BITS && !rows.is_empty() {
            rows = self.sharpen(&rows, bits);
        }
        self.pass(Goal::Refine, &rows, bits);
    }

    /// Tightens enclosures with a Jacobian of few bits. Returns the rows for which that fails.
    fn sharpen(&mut self, rows: &[usize], bits: u32) -> Vec<usize> {
        let sharpening = Sharpening {
            g: self.g,
            points: self.points,
            roots: &self.roots,
            bits,
            portable: self.settings.portable,
            observer: self.observer,
        };
        let mut found = rows.iter().zip(sharpening.run(rows)).peekable();
        let work = Arc::make_mut(&mut self.roots)
            .blocks(1)
            .filter_map(|block| {
                let (_, enclosure) = found.next_if(|next| *next.0 == block.first)?;
                Some((block, enclosure?))
            });
        (work.collect::<Vec<_>>().into_par_iter())
            .for_each(|(mut block, enclosure)| block.tighten(0, enclosure, bits));
        rows_where(rows, |row| self.roots.rows()[row].bits < bits)
    }

    /// Proves every two rows' roots the same or distinct. A row for which neither can be proved
    /// loses its root, so counts of leaders are counts of distinct roots.
    /// In a sweep, `instances` gives that of each row, and only the rows of one are compared.
    pub fn separate(mut self, instances: Option<&[usize]>) -> Self {
        let mut open = self.distinct_rows();
        let mut leaders = Arc::unwrap_or_clone(std::mem::take(&mut self.leaders));
        let mut unsure = Vec::new();
        for bits in ladder(self.settings.max_bits) {
            if bits > DOUBLE_BITS {
                self.refine(&open, bits);
            }
            let roots = &self.roots;
            let members = std::mem::take(&mut open);
            let groups = clusters_within(members, instances, &|row| roots.root(row));
            let sorted: Vec<_> = groups
                .par_iter()
                .map(|group| sort_out(roots, group))
                .collect();
            unsure.clear();
            for (group, found) in groups.iter().zip(sorted) {
                if found.contains(&None) {
                    open.extend(group);
                }
                for (&row, leader) in group.iter().zip(found) {
                    leaders[row] = leader.unwrap_or(row);
                    unsure.extend(leader.is_none().then_some(row));
                }
            }
            open.sort_unstable();
        }
        for row in unsure {
            Arc::make_mut(&mut self.roots).withdraw(row, Obstacle::Inseparable);
        }
        self.leaders = Arc::new(leaders);
        self
    }

    /// A verdict for each row: `judge`'s for its root's first row, or else the row's own finding.
    pub fn verdicts(&self, judge: impl Fn(usize) -> Verdict + Sync) -> Vec<Verdict> {
        let undefined = self.undefined_rows();
        let verdict = |doubts: &mut HashMap<_, Verdict>, row: usize| {
            let Row { finding, bits, .. } = self.roots.rows()[row];
            match finding {
                Finding::Root { .. } => judge(self.leaders[row]),
                Finding::Junk(why) => Verdict::Rejected(why),
                Finding::Unknown(obstacle) => {
                    let obstacle = match undefined.binary_search(&row) {
                        Ok(_) => Obstacle::Undefined,
                        Err(_) => self.likely_cause(row, obstacle, bits),
                    };
                    let chosen = self.chosen;
                    let doubt = || {
                        Doubt::NoRoot {
                            obstacle,
                            bits,
                            chosen,
                        }
                        .into()
                    };
                    doubts.entry((obstacle, bits)).or_insert_with(doubt).clone()
                }
            }
        };
        all_rows(self.leaders.len())
            .map_init(HashMap::new, verdict)
            .collect()
    }

    /// The rows whose test has failed, and where an equation has no enclosure over the tolerance.
    fn undefined_rows(&self) -> Vec<usize> {
        use Obstacle::{Singular, Slow, Strays, TooFar, Wanders};
        if self.g.system().is_polynomial() {
            return Vec::new();
        }
        let program = Loaded::new(Multi::new(PAIR_BITS), self.g);
        let is_undefined = |&row: &usize| {
            let finding = self.roots.rows()[row].finding;
            matches!(
                finding,
                Finding::Unknown(Singular | Slow | Strays | Wanders | TooFar)
            ) && !self
                .settings
                .tolerance
                .is_enclosed(&program, self.points.row(row))
        };
        all_rows(self.leaders.len()).filter(is_undefined).collect()
    }

    /// What the user is told, where the row or the settings explain an obstacle better.
    fn likely_cause(&self, row: usize, obstacle: Obstacle, bits: u32) -> Obstacle {
        /// Solvers give up on a path at about this size.
        const LARGE: f64 = 1e8;
        let is_large = || {
            let mut coordinates = self.points.row(row)[..self.g.unknowns()].iter();
            coordinates
                .any(|z| Disc::listed(z, DOUBLE_BITS).centre.norm_sqr().log2() > 2.0 * LARGE.log2())
        };
        match obstacle {
            Obstacle::TooFar if self.settings.tolerance.bits() + 8.0 > bits.into() => {
                Obstacle::TooFine
            }
            Obstacle::Singular | Obstacle::Slow | Obstacle::Strays | Obstacle::Wanders
                if is_large() =>
            {
                Obstacle::Large
            }
            Obstacle::Inseparable if self.g.system().is_uncertain() => Obstacle::TooUncertain(None),
            _ => obstacle,
        }
    }
}

/// For each row of a cluster, the first row with its root, or `None` if that is not proved.
fn sort_out(roots: &Roots, cluster: &[usize]) -> Vec<Option<usize>> {
    let mut leaders = Vec::new();
    let place = |&row: &usize| {
        let (root, mut sure) = (roots.root(row), true);
        for &leader in &leaders {
            let other = roots.root(leader);
            if root.is_distinct_from(&other) {
                continue;
            }
            if root.is_same_as(&other) {
                return Some(leader);
            }
            sure = false;
        }
        leaders.extend(sure.then_some(row));
        sure.then_some(row)
    };
    cluster.iter().map(place).collect()
}
