//! The answer's solutions, for a program that uses the library.

use super::refined::chosen;
use super::table::multiplicity;
use crate::results;
use crate::{Disc, Enclosure, Report, Show};

/// One of the distinct solutions that an [`Answer`](crate::Answer) counts. It rests on the answer's
/// assumptions.
#[derive(Clone, Copy)]
pub struct Solution<'a>(results::Solution<'a>);

impl Report {
    /// The solutions that the answer counts, from all the algorithms.
    pub fn solutions(&self) -> Vec<Solution<'_>> {
        chosen(self, Show::All).into_iter().map(Solution).collect()
    }
}

impl Solution<'_> {
    /// The first row that lists it, counted from 0; `None` if the job added it.
    pub fn row(&self) -> Option<usize> {
        (!self.0.is_added).then_some(self.0.row)
    }

    /// Its instance of a sweep, counted from 0. For any other job it is 0.
    pub fn instance(&self) -> usize {
        self.0.instance
    }

    /// Whether it is real; `None` if neither is proved.
    pub fn real(&self) -> Option<bool> {
        self.0.nature().real
    }

    /// Whether it is real with every coordinate above 0; `None` if neither is proved.
    pub fn positive(&self) -> Option<bool> {
        self.0.nature().positive
    }

    /// Its multiplicity; `None` if that is only known to be at least 1.
    pub fn multiplicity(&self) -> Option<usize> {
        multiplicity(self.0.report, self.0.row)
    }

    /// Discs of doubles that hold its coordinates.
    pub fn discs(&self) -> Vec<Disc> {
        let mut discs = self.0.report.points.discs(self.0.row).unwrap_or_default();
        for disc in discs.iter_mut().filter(|_| self.0.is_conjugate) {
            disc.centre = disc.centre.conj();
        }
        discs
    }

    /// The tightest discs known to hold its coordinates. [`Job::digits`](crate::Job::digits) narrows them.
    pub fn enclosure(&self) -> Vec<Enclosure> {
        let table = &self.0.report.points;
        let mut discs = table.enclosure(self.0.row).unwrap_or_default();
        for disc in discs.iter_mut().filter(|_| self.0.is_conjugate) {
            disc.im = match disc.im.strip_prefix('-') {
                Some(size) => size.into(),
                None => format!("-{}", disc.im),
            };
        }
        discs
    }
}
