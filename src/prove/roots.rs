//! What has been proved about each row's root of g, stored compactly.

use super::region::{self, DoubleDisc, Region};
use super::verdict::{Obstacle, Rejection};
use crate::arith::{Disc, Dyadic, Mag, Size};
use num_complex::Complex64;
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finding {
    /// One nonsingular root of g is isolated, at most `distance` from the listed point.
    Root {
        distance: Mag,
    },
    /// g has no root within the tolerance.
    Junk(Rejection),
    Unknown(Obstacle),
}

#[derive(Clone, Debug)]
pub struct Row {
    pub finding: Finding,
    /// The precision of the enclosure, or the last that was tried.
    pub bits: u32,
    precise: Option<Box<Precise>>,
}

/// The regions of a root that its cells cannot describe.
#[derive(Clone, Debug)]
enum Precise {
    /// Isolated at the double-double level. Each centre here is the low part of the cell's.
    Pairs(Vec<Cell>),
    Long {
        enclosure: Vec<Disc>,
        uniqueness: Vec<Disc>,
    },
}

/// One coordinate of a root: discs of doubles around one centre. The first always holds the
/// root. The second belongs to a uniqueness region, or has radius 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    pub centre: Complex64,
    pub enclosure: f64,
    pub uniqueness: f64,
}

impl Cell {
    fn tight(&self) -> DoubleDisc {
        DoubleDisc {
            centre: self.centre,
            radius: self.enclosure,
        }
    }

    fn wide(&self) -> DoubleDisc {
        DoubleDisc {
            centre: self.centre,
            radius: self.uniqueness,
        }
    }
}

/// Smale's bounds at the centre where the α test passed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Smale {
    pub beta: Mag,
    pub gamma: Mag,
}

/// The findings for every row of a list.
#[derive(Clone, Debug)]
pub struct Roots {
    n: usize,
    rows: Vec<Row>,
    cells: Vec<Cell>,
    /// Empty unless the α test is used.
    smale: Vec<Smale>,
}

/// A run of rows that one thread may change.
pub struct Block<'a> {
    n: usize,
    pub first: usize,
    pub rows: &'a mut [Row],
    cells: &'a mut [Cell],
    pub smale: &'a mut [Smale],
}

/// A row that has a root.
#[derive(Clone, Copy)]
pub struct Root<'a> {
    pub cells: &'a [Cell],
    precise: Option<&'a Precise>,
}

impl Roots {
    pub fn queued(rows: usize, n: usize, with_smale: bool) -> Self {
        let row = Row {
            finding: Finding::Unknown(Obstacle::Queued),
            bits: 0,
            precise: None,
        };
        Self {
            n,
            rows: rayon::iter::repeat_n(row, rows).collect(),
            cells: rayon::iter::repeat_n(Cell::default(), rows * n).collect(),
            smale: vec![Smale::default(); if with_smale { rows } else { 0 }],
        }
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn has_root(&self, row: usize) -> bool {
        matches!(self.rows[row].finding, Finding::Root { .. })
    }

    /// The row must have a root.
    pub fn root(&self, row: usize) -> Root<'_> {
        Root {
            cells: &self.cells[row * self.n..][..self.n],
            precise: self.rows[row].precise.as_deref(),
        }
    }

    /// The conjugates of these rows' roots, as rows of a new list. They are roots of the conjugate of g.
    pub fn conjugates(&self, rows: &[usize]) -> Self {
        let cell = |cell: &Cell| Cell {
            centre: cell.centre.conj(),
            ..*cell
        };
        let discs = |discs: &[Disc]| discs.iter().map(Region::conj).collect();
        let precise = |precise: &Precise| match precise {
            Precise::Pairs(lows) => Precise::Pairs(lows.iter().map(cell).collect()),
            Precise::Long {
                enclosure,
                uniqueness,
            } => Precise::Long {
                enclosure: discs(enclosure),
                uniqueness: discs(uniqueness),
            },
        };
        let row = |&row: &usize| Row {
            precise: self.root(row).precise.map(precise).map(Box::new),
            ..self.rows[row]
        };
        Self {
            n: self.n,
            rows: rows.iter().map(row).collect(),
            cells: rows
                .iter()
                .flat_map(|&row| self.root(row).cells)
                .map(cell)
                .collect(),
            smale: Vec::new(),
        }
    }

    pub fn smale(&self, row: usize) -> Option<Smale> {
        self.smale.get(row).copied().filter(|_| self.has_root(row))
    }

    /// Gives a row all that is known of row `own` of another list.
    pub fn copy_row(&mut self, row: usize, other: &Self, own: usize) {
        self.rows[row] = other.rows[own].clone();
        self.cells[row * self.n..][..self.n].copy_from_slice(other.root(own).cells);
        if let Some(&smale) = other.smale.get(own) {
            self.smale.resize(self.rows.len(), Smale::default());
            self.smale[row] = smale;
        }
    }

    pub fn withdraw(&mut self, row: usize, obstacle: Obstacle) {
        self.rows[row].finding = Finding::Unknown(obstacle);
    }

    /// Records why a row has no root, and the last precision that was tried.
    pub fn give_up(&mut self, row: usize, obstacle: Obstacle, bits: u32) {
        self.withdraw(row, obstacle);
        self.rows[row].bits = bits;
    }

    /// The row must have a root.
    pub fn set_distance(&mut self, row: usize, distance: Mag) {
        self.rows[row].finding = Finding::Root { distance };
    }

    /// Gives a row a solution that is known exactly. It may be singular, so its uniqueness region
    /// has the radius 0, and nothing is ever found to lie inside it.
    pub fn set_exact(&mut self, row: usize, enclosure: &[Disc], distance: Mag, bits: u32) {
        let point = enclosure
            .iter()
            .map(|disc| Disc::exact(disc.centre.clone()));
        let mut block = Block {
            n: self.n,
            first: 0,
            rows: &mut self.rows,
            cells: &mut self.cells,
            smale: &mut [],
        };
        block.set_long(row, enclosure.to_vec(), point.collect());
        self.rows[row].bits = bits;
        self.set_distance(row, distance);
    }

    pub fn blocks(&mut self, size: usize) -> impl Iterator<Item = Block<'_>> {
        let (n, mut smale) = (self.n, self.smale.chunks_mut(size));
        let parts = self
            .rows
            .chunks_mut(size)
            .zip(self.cells.chunks_mut(size * n));
        parts.enumerate().map(move |(index, (rows, cells))| Block {
            n,
            first: index * size,
            rows,
            cells,
            smale: smale.next().unwrap_or_default(),
        })
    }
}

impl Block<'_> {
    pub fn root(&self, offset: usize) -> Root<'_> {
        Root {
            cells: &self.cells[offset * self.n..][..self.n],
            precise: self.rows[offset].precise.as_deref(),
        }
    }

    #[inline(always)]
    pub fn cell_mut(&mut self, offset: usize, coordinate: usize) -> &mut Cell {
        &mut self.cells[offset * self.n + coordinate]
    }

    /// Stores the regions of a root that was first isolated at the double-double level. The cells
    /// must hold the high parts of its centre, and `lows` the low parts with the radii.
    pub fn set_pairs(&mut self, offset: usize, lows: Vec<Cell>) {
        for (coordinate, low) in lows.iter().enumerate() {
            let cell = self.cell_mut(offset, coordinate);
            (cell.enclosure, cell.uniqueness) = ((low.enclosure + low.centre.l1_norm()).up(), 0.0);
        }
        self.rows[offset].precise = Some(Box::new(Precise::Pairs(lows)));
    }

    /// Stores the regions of a root that was first isolated in multiprecision.
    pub fn set_long(&mut self, offset: usize, enclosure: Vec<Disc>, uniqueness: Vec<Disc>) {
        for (coordinate, disc) in enclosure.iter().enumerate() {
            let (centre, enclosure) = disc.to_doubles();
            *self.cell_mut(offset, coordinate) = Cell {
                centre,
                enclosure,
                uniqueness: 0.0,
            };
        }
        self.rows[offset].precise = Some(Box::new(Precise::Long {
            enclosure,
            uniqueness,
        }));
    }

    /// Replaces a root's enclosure with that of a root isolated afresh, if they are proved to be
    /// the same root: the new one lies in the old one's uniqueness region.
    pub fn tighten(&mut self, offset: usize, enclosure: Vec<Disc>, bits: u32) {
        let uniqueness = self.root(offset).uniqueness();
        if region::inside(enclosure.iter().cloned(), uniqueness.iter().cloned()) {
            self.rows[offset].precise = Some(Box::new(Precise::Long {
                enclosure,
                uniqueness,
            }));
            self.rows[offset].bits = bits;
        }
    }
}

impl Root<'_> {
    /// Whether [`Root::enclosure`] says more than the cells do.
    pub fn is_precise(&self) -> bool {
        self.precise.is_some()
    }

    /// Discs of doubles that hold the root.
    pub fn rough(&self) -> impl Iterator<Item = DoubleDisc> {
        self.cells.iter().map(Cell::tight)
    }

    fn rough_uniqueness(&self) -> impl Iterator<Item = DoubleDisc> {
        self.cells.iter().map(Cell::wide)
    }

    /// One disc of the tightest polydisc known to hold the root.
    pub fn coordinate(&self, index: usize) -> Disc {
        match self.precise {
            Some(Precise::Long { enclosure, .. }) => enclosure[index].clone(),
            _ => self.short_disc(index, Cell::tight),
        }
    }

    fn short_disc(&self, index: usize, pick: fn(&Cell) -> DoubleDisc) -> Disc {
        let cell = &self.cells[index];
        match self.precise {
            Some(Precise::Pairs(lows)) => {
                let low = pick(&lows[index]);
                Disc {
                    centre: Dyadic::from_pair([cell.centre, low.centre]),
                    radius: Mag::new(low.radius, 0),
                }
            }
            _ => pick(cell).into(),
        }
    }

    /// The tightest polydisc known to hold the root.
    pub fn enclosure(&self) -> Vec<Disc> {
        (0..self.cells.len())
            .map(|index| self.coordinate(index))
            .collect()
    }

    /// A polydisc that holds this root of g and no other.
    pub fn uniqueness(&self) -> Vec<Disc> {
        match self.precise {
            Some(Precise::Long { uniqueness, .. }) => uniqueness.clone(),
            _ => (0..self.cells.len())
                .map(|index| self.short_disc(index, Cell::wide))
                .collect(),
        }
    }

    /// Disjoint enclosures hold different points. The other root may be of another system.
    pub fn is_distinct_from(&self, other: &Root) -> bool {
        region::apart(self.rough(), other.rough())
            || (!self.is_same_roughly(other) && region::apart(self.enclosure(), other.enclosure()))
    }

    /// A root of g inside another's uniqueness region is that root.
    pub fn is_same_as(&self, other: &Root) -> bool {
        self.is_same_roughly(other)
            || region::inside(self.enclosure(), other.uniqueness())
            || region::inside(other.enclosure(), self.uniqueness())
    }

    /// Cheap, and only ever a reason to skip work or, for roots of one system, a proof of sameness.
    fn is_same_roughly(&self, other: &Root) -> bool {
        !self.is_precise()
            && !other.is_precise()
            && region::inside(self.rough(), other.rough_uniqueness())
    }

    /// Whether the root is real. `conjugates` promises that its conjugate is a root of g too.
    pub fn is_real(&self, conjugates: bool) -> Option<bool> {
        let radii = match self.precise {
            Some(Precise::Pairs(lows)) => lows,
            _ => self.cells,
        };
        // Both discs of a coordinate have one centre, so only its distance from the real axis
        // counts. The high part gives that to within 2⁻⁵³ of itself, which is a close estimate.
        let cells = || {
            self.cells.iter().zip(radii).map(|(cell, radii)| Cell {
                centre: cell.centre,
                ..*radii
            })
        };
        reality(
            cells().map(|cell| cell.tight()),
            cells().map(|cell| cell.wide()),
            conjugates,
        )
        .or_else(|| reality(self.enclosure(), self.uniqueness(), conjugates))
    }

    /// Whether no coordinate can be 0.
    pub fn is_in_torus(&self) -> bool {
        (0..self.cells.len())
            .all(|k| self.cells[k].tight().excludes_zero() || self.coordinate(k).excludes_zero())
    }

    /// Whether every coordinate has a positive real part.
    pub fn is_positive(&self) -> Option<bool> {
        positivity(self.rough()).or_else(|| positivity(self.enclosure()))
    }
}

/// A disc apart from its mirror image misses the real axis. And a conjugate root within the
/// uniqueness region is the root itself.
fn reality<R: Region>(
    enclosure: impl IntoIterator<Item = R>,
    uniqueness: impl IntoIterator<Item = R>,
    conjugates: bool,
) -> Option<bool> {
    let mut mirrored_inside = conjugates;
    for (disc, wide) in enclosure.into_iter().zip(uniqueness) {
        let mirror = disc.conj();
        if mirror.is_apart_from(&disc) {
            return Some(false);
        }
        mirrored_inside &= mirror.is_inside(&wide);
    }
    mirrored_inside.then_some(true)
}

fn positivity<R: Region>(enclosure: impl IntoIterator<Item = R>) -> Option<bool> {
    let mut answer = Some(true);
    for disc in enclosure {
        match disc.is_positive() {
            Some(false) => return Some(false),
            Some(true) => {}
            None => answer = None,
        }
    }
    answer
}
