//! A mixed cell, and the step to the cells that follow it.
//!
//! With D the cell's volume, the rows of D times the inverse of its matrix of edges are integer
//! linear forms, and form i takes c − aⱼ to Dλᵢ.
//!
//! **Sizes.** Let L be [`Integer::LIMIT`] and d the largest degree. Every cell has D ≤ L and entries
//! of size at most L/2d, or the search ends with an overflow. A form is then at most L/2 at a
//! point, so |Dλᵢ| ≤ L, and rates and coefficients of slacks are at most 2L. Nothing is computed
//! but a product of two of these, or a difference of two products of one with an entry: at most 4L².

use super::NoVolume;
use super::integer::{Divisor, Integer};
use super::layout::Layout;
use std::cmp::Ordering;
use std::ops::Range;

#[derive(Clone)]
pub(super) struct Cell<T> {
    stage: usize,
    /// The points aᵢ and bᵢ.
    pub edges: Vec<[usize; 2]>,
    pub volume: T,
    /// The n forms, one after another.
    forms: Vec<T>,
}

/// A point whose slack falls as t grows.
#[derive(Clone, Copy)]
struct Falling<T> {
    point: u32,
    block: u32,
    /// D times the rate of the fall; positive.
    rate: T,
}

/// Takes steps, and counts the work.
pub(super) struct Stepper<'a, T> {
    layout: &'a Layout,
    /// The largest size of a form's entry.
    limit: T,
    /// One form's value at each monomial.
    values: Vec<T>,
    falling: Vec<Falling<T>>,
    /// The Dλᵢ of the point that enters.
    column: Vec<T>,
    /// In operations on one number.
    pub work: u64,
    /// The volume of the cells found at the end of the last stage.
    pub found: u128,
    /// Those cells, if the layout has heights.
    pub kept: Vec<Cell<T>>,
}

impl<T: Integer> Cell<T> {
    pub fn form(&self, block: usize) -> &[T] {
        let n = self.edges.len();
        &self.forms[block * n..][..n]
    }
}

impl<'a, T: Integer> Stepper<'a, T> {
    pub fn new(layout: &'a Layout) -> Self {
        let degree = layout.blocks.iter().map(|block| block.degree).max();
        let unused = Falling {
            point: 0,
            block: 0,
            rate: T::zero(),
        };
        Self {
            layout,
            limit: T::LIMIT / T::of(2 * degree.unwrap_or(1)),
            values: vec![T::zero(); layout.monomials.count()],
            falling: vec![unused; layout.points.len()],
            column: vec![T::zero(); layout.blocks.len()],
            work: 0,
            found: 0,
            kept: Vec::new(),
        }
    }

    /// Adds the cell of the simplices to `cells`.
    pub fn start(&mut self, cells: &mut Vec<Cell<T>>) -> Result<(), NoVolume> {
        let blocks = &self.layout.blocks;
        let n = blocks.len();
        let mut forms = vec![T::zero(); n * n];
        for (index, block) in blocks.iter().enumerate() {
            forms[index * n + block.variable] = T::one();
        }
        let edges = blocks
            .iter()
            .map(|b| [b.simplex.end - 2, b.simplex.end - 1]);
        let cell = Cell {
            stage: 0,
            edges: edges.collect(),
            volume: T::one(),
            forms,
        };
        self.check(&cell, &cell.forms)?;
        self.begin_stage(cell, cells)
    }

    /// Adds the children of a cell to `cells`.
    pub fn step(&mut self, mut cell: Cell<T>, cells: &mut Vec<Cell<T>>) -> Result<(), NoVolume> {
        self.work += 20;
        let support = &self.layout.blocks[cell.stage].support;
        if cell.edges[cell.stage].iter().all(|p| support.contains(p)) {
            // Only the simplex rises, so no slack falls and the cell lasts.
            cell.stage += 1;
            return self.begin_stage(cell, cells);
        }
        let count = self.find_falling(&cell);
        if count == 0 {
            // The cell lasts, but is not one of the support's.
            return Ok(());
        }
        let count = self.earliest(&cell, count);
        let first = self.first_to_vanish(&cell, count);
        let (point, block) = (first.point as usize, first.block as usize);
        let edge = cell.edges[block];
        let lambda = self.coordinate(&cell, block, point, edge[0]);
        let coefficients = [lambda - cell.volume, -lambda];
        // Two cells end here if a coefficient is positive. The parent lacks the later point.
        if (0..2).any(|end| coefficients[end].is_positive() && edge[end] > point) {
            return Ok(());
        }
        for index in 0..cell.edges.len() {
            self.column[index] = self.coordinate(&cell, index, point, edge[0]);
        }
        if coefficients.iter().all(T::is_negative) {
            self.work += cell.forms.len() as u64 + 30;
            cells.push(self.exchange(cell.clone(), block, 0, point)?);
        }
        let end = usize::from(coefficients[1].is_negative());
        cells.push(self.exchange(cell, block, end, point)?);
        Ok(())
    }

    /// Scales the simplex of the cell's stage, or counts the cell if the stages are over.
    fn begin_stage(&mut self, mut cell: Cell<T>, cells: &mut Vec<Cell<T>>) -> Result<(), NoVolume> {
        let Some(block) = self.layout.blocks.get(cell.stage) else {
            // Fewer than 2⁶⁴ cells are ever met, each of volume at most 2⁶².
            self.found += Into::<i128>::into(cell.volume).unsigned_abs();
            if !self.layout.heights.is_empty() {
                self.kept.push(cell);
            }
            return Ok(());
        };
        for point in &mut cell.edges[cell.stage] {
            *point += block.simplex.len();
        }
        if block.degree > 1 {
            // The degree is at most L, since `start` found 1 ≤ L/2d.
            let degree = T::of(block.degree);
            cell.volume = cell.volume * degree;
            for (index, form) in cell.forms.chunks_exact_mut(cell.edges.len()).enumerate() {
                if index != cell.stage {
                    form.iter_mut().for_each(|entry| *entry = *entry * degree);
                }
            }
            self.work += cell.forms.len() as u64;
            self.check(&cell, &cell.forms)?;
        }
        cells.push(cell);
        Ok(())
    }

    fn check(&self, cell: &Cell<T>, entries: &[T]) -> Result<(), NoVolume> {
        let fits = cell.volume <= T::LIMIT && entries.iter().all(|e| e.abs() <= self.limit);
        fits.then_some(()).ok_or(NoVolume::Overflow)
    }

    /// The value of a form at the difference of two points.
    fn coordinate(&mut self, cell: &Cell<T>, form: usize, point: usize, origin: usize) -> T {
        let (monomials, form) = (&self.layout.monomials, cell.form(form));
        let [point, origin] = [point, origin].map(|p| self.layout.points[p]);
        self.work += (4 + monomials.powers(point).len() + monomials.powers(origin).len()) as u64;
        monomials.value(form, point) - monomials.value(form, origin)
    }

    fn evaluate(&mut self, cell: &Cell<T>, form: usize) {
        let count = self.layout.blocks[cell.stage].monomials;
        (self.layout.monomials).values(cell.form(form), &mut self.values[..count]);
        self.work += count as u64;
    }

    /// Lists the falling points in order, and returns their number.
    ///
    /// Let τ be 1 on the scaled simplex, which is in block k, and 0 elsewhere. The slack of c in
    /// block j falls at the rate τ(aⱼ) − τ(c) + λₖ(τ(bₖ) − τ(aₖ)).
    fn find_falling(&mut self, cell: &Cell<T>) -> usize {
        let (layout, current) = (self.layout, cell.stage);
        let block = &layout.blocks[current];
        let rises = cell.edges[current].map(|p| block.scaled.contains(&p));
        if rises == [true; 2] {
            for (entry, point) in self.falling.iter_mut().zip(block.support.clone()) {
                *entry = Falling {
                    point: point as u32,
                    block: current as u32,
                    rate: cell.volume,
                };
            }
            self.work += block.support.len() as u64;
            return block.support.len();
        }
        self.evaluate(cell, current);
        let sign = if rises[1] { T::one() } else { -T::one() };
        let mut count = 0;
        for (index, block) in layout.blocks.iter().enumerate() {
            let origin = self.values[layout.points[cell.edges[index][0]] as usize];
            let mut scan = |points: Range<usize>, offset: T| {
                self.work += points.len() as u64 + 4;
                for (point, &monomial) in points.clone().zip(&layout.points[points]) {
                    let rate = sign * (self.values[monomial as usize] - origin) + offset;
                    // Writing every point and keeping some avoids a branch that is hard to predict.
                    self.falling[count] = Falling {
                        point: point as u32,
                        block: index as u32,
                        rate,
                    };
                    count += usize::from(rate > T::zero());
                }
            };
            match index.cmp(&current) {
                Ordering::Less => scan(block.support.clone(), T::zero()),
                Ordering::Equal => {
                    let offset = if rises[0] { cell.volume } else { T::zero() };
                    scan(block.scaled.clone(), offset - cell.volume);
                    scan(block.support.clone(), offset);
                }
                Ordering::Greater => scan(block.simplex.clone(), T::zero()),
            }
        }
        count
    }

    /// Keeps the falling points whose ratio of slack to rate is least in the whole parts of the
    /// heights, if there are such. [`lifted`](super::lifted) bounds them so that nothing overflows.
    fn earliest(&mut self, cell: &Cell<T>, count: usize) -> usize {
        let layout = self.layout;
        if layout.heights.is_empty() {
            return count;
        }
        let height = |point: usize| T::of(layout.heights[point]);
        self.column.fill(T::zero());
        for (index, &[a, b]) in cell.edges.iter().enumerate() {
            let rise = height(b) - height(a);
            (self.column.iter_mut().zip(cell.form(index))).for_each(|(s, &e)| *s = *s + rise * e);
        }
        let used = layout.blocks[cell.stage].monomials;
        (layout.monomials).values(&self.column, &mut self.values[..used]);
        self.work += (cell.forms.len() + used + 5 * count) as u64;
        let level = |p: usize| cell.volume * height(p) - self.values[layout.points[p] as usize];
        let (mut kept, mut least) = (0, (1i128, 0i128));
        for at in 0..count {
            let entry = self.falling[at];
            let slack = level(entry.point as usize) - level(cell.edges[entry.block as usize][0]);
            let (slack, rate): (i128, i128) = (slack.into(), entry.rate.into());
            let (ours, theirs) = (slack * least.1, least.0 * rate);
            if ours < theirs {
                (kept, least) = (0, (slack, rate));
            }
            self.falling[kept] = entry;
            kept += usize::from(ours <= theirs);
        }
        kept
    }

    /// The falling point with the least ratio of slack to rate. The ratios are polynomials in ε,
    /// and are compared by the coefficient of each point in turn.
    fn first_to_vanish(&mut self, cell: &Cell<T>, count: usize) -> Falling<T> {
        let layout = self.layout;
        let (mut start, mut end) = (0, count);
        for (index, &[a, b]) in cell.edges.iter().enumerate() {
            let mut evaluated = false;
            for corner in [a.min(b), a.max(b)] {
                // A point outside the cell is in its own slack alone, and makes that one larger.
                while start + 1 < end && (self.falling[start].point as usize) < corner {
                    start += 1;
                }
                if start + 1 == end {
                    return self.falling[start];
                }
                // Outside this block the two corners have opposite coefficients, so a tie stays.
                if corner == a.max(b) && self.falling[start].block as usize != index {
                    continue;
                }
                if !evaluated && 8 * (end - start) > self.values.len() {
                    self.evaluate(cell, index);
                    evaluated = true;
                }
                self.work += 3 * (end - start) as u64 + 8;
                let (mut kept, mut least) = (start, (T::one(), T::zero()));
                for at in start..end {
                    let entry = self.falling[at];
                    let (point, origin) =
                        (entry.point as usize, cell.edges[entry.block as usize][0]);
                    let lambda = if evaluated {
                        let value = |p: usize| self.values[layout.points[p] as usize];
                        value(point) - value(origin)
                    } else {
                        self.coordinate(cell, index, point, origin)
                    };
                    let coefficient = match (corner == a, entry.block as usize == index) {
                        (true, true) => lambda - cell.volume,
                        (true, false) => lambda,
                        (false, _) => -lambda,
                    };
                    // `least` begins as 1/0, which is above every ratio.
                    let (ours, theirs) = (coefficient * least.1, least.0 * entry.rate);
                    if ours < theirs {
                        (kept, least) = (start, (coefficient, entry.rate));
                    }
                    self.falling[kept] = entry;
                    kept += usize::from(ours <= theirs);
                }
                end = kept;
            }
        }
        self.falling[end - 1]
    }

    /// Puts the point whose column is known in the place of one end of a block's edge.
    fn exchange(
        &mut self,
        mut cell: Cell<T>,
        block: usize,
        end: usize,
        point: usize,
    ) -> Result<Cell<T>, NoVolume> {
        let n = cell.edges.len();
        // The new edge runs from the end that stays to the point. It holds the old edge, taken from
        // that end, 1 − λⱼ or λⱼ times. This is minus the coefficient of the end that goes: positive.
        let volume = match end {
            0 => cell.volume - self.column[block],
            _ => self.column[block],
        };
        cell.edges[block] = [cell.edges[block][1 - end], point];
        let (before, rest) = cell.forms.split_at_mut(block * n);
        let (pivot, after) = rest.split_at_mut(n);
        if end == 0 {
            pivot.iter_mut().for_each(|entry| *entry = -*entry);
        }
        let divisor = Divisor::new(cell.volume);
        let above = before.chunks_exact_mut(n).zip(&self.column);
        let below = after.chunks_exact_mut(n).zip(&self.column[block + 1..]);
        // The bitwise or of sizes is at least the largest of them.
        let mut sizes = T::zero();
        for (form, &factor) in above.chain(below) {
            if factor.is_zero() && volume == cell.volume {
                continue;
            }
            // The new entries are minors of the new edges, so the division is exact.
            for (entry, &other) in form.iter_mut().zip(&*pivot) {
                *entry = divisor.divide(volume * *entry - factor * other);
                sizes = sizes | entry.abs();
            }
            self.work += 2 * n as u64;
        }
        self.work += 2 * n as u64 + 30;
        cell.volume = volume;
        self.check(&cell, &[sizes])?;
        Ok(cell)
    }
}
