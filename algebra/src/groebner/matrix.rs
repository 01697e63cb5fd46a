//! The matrix of one step of F4: the rows to reduce, and every multiple that reducing may need.

use super::pairs::Member;
use super::table::Id;
use super::trace::{Multiple, Trace};
use crate::budget::{Budget, Stop};
use crate::polynomial::check_memory;

const NO_COLUMN: u32 = u32::MAX;
/// The words that a column occupies, here and during elimination.
const COLUMN_WORDS: u64 = 24;

/// A multiple, with the column of each of its terms. The coefficients are its element's.
pub(super) struct Row {
    pub multiple: Multiple,
    pub columns: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Matrix {
    /// The monomial of each column, descending.
    pub monomials: Vec<Id>,
    /// A row that starts in this column, wherever the basis can supply one.
    pub pivots: Vec<Option<Row>>,
    /// The rows to reduce.
    pub rows: Vec<Row>,
    /// The column of each monomial of the table, until the columns are sorted.
    column_of: Vec<u32>,
    /// The memory held, in words.
    words: u64,
}

impl Matrix {
    /// The matrix that reduces some generators, and the S-polynomials that have these halves,
    /// all of this degree.
    pub fn new(
        trace: &mut Trace,
        degree: u32,
        generators: Vec<Multiple>,
        mut halves: Vec<Multiple>,
        basis: &[Member],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        budget.spend(trace.table.cost(16 * halves.len()) + trace.table.len() as u64 / 32)?;
        // Low monomials and old elements go first. They tend to have the shortest coefficients.
        halves.sort_unstable_by(|a, b| {
            (trace.table.compare(a.lead, b.lead)).then(a.element.cmp(&b.element))
        });
        halves.dedup();
        let mut matrix = Self::default();
        for generator in generators {
            let row = matrix.lay_out(generator, trace, budget)?;
            matrix.rows.push(row);
        }
        for half in halves {
            let row = matrix.lay_out(half, trace, budget)?;
            match &mut matrix.pivots[row.columns[0] as usize] {
                Some(_) => matrix.rows.push(row),
                free => *free = Some(row),
            }
        }
        let mut column = 0;
        while let Some(&monomial) = matrix.monomials.get(column) {
            if matrix.pivots[column].is_none() {
                let surplus = degree - trace.table.degree(monomial);
                let divides = |member: &Member| member.divides(monomial, surplus, &trace.table);
                let divisor = basis.iter().position(divides);
                budget.spend(divisor.unwrap_or(basis.len()) as u64 / 6)?;
                if let Some(multiple) = divisor.map(|k| basis[k].multiple(monomial)) {
                    matrix.pivots[column] = Some(matrix.lay_out(multiple, trace, budget)?);
                }
            }
            column += 1;
        }
        matrix.sort_columns(trace, budget)?;
        Ok(matrix)
    }

    /// Makes the row of a multiple, and adds the columns that it needs.
    fn lay_out(
        &mut self,
        multiple: Multiple,
        trace: &mut Trace,
        budget: &Budget,
    ) -> Result<Row, Stop> {
        let mut columns = trace.monomials(multiple, 0, budget)?;
        self.column_of.resize(trace.table.len(), NO_COLUMN);
        for entry in &mut columns {
            let column = &mut self.column_of[*entry as usize];
            if *column == NO_COLUMN {
                *column = self.monomials.len() as u32;
                self.monomials.push(*entry);
                self.pivots.push(None);
                self.words += COLUMN_WORDS;
            }
            *entry = *column;
        }
        self.words += 4 + columns.len() as u64 / 2;
        check_memory(trace.words() + self.words)?;
        Ok(Row { multiple, columns })
    }

    fn sort_columns(&mut self, trace: &Trace, budget: &Budget) -> Result<(), Stop> {
        let (table, width) = (&trace.table, self.monomials.len());
        budget.spend(table.cost(width * (8 + width.max(1).ilog2() as usize)))?;
        let mut order: Vec<usize> = (0..width).collect();
        order.sort_unstable_by(|&a, &b| table.compare(self.monomials[b], self.monomials[a]));
        let mut moved = vec![0; width];
        for (new, &old) in order.iter().enumerate() {
            moved[old] = new as u32;
        }
        self.monomials = order.iter().map(|&old| self.monomials[old]).collect();
        self.pivots = order.iter().map(|&old| self.pivots[old].take()).collect();
        for row in self.pivots.iter_mut().flatten().chain(&mut self.rows) {
            row.columns.iter_mut().for_each(|c| *c = moved[*c as usize]);
        }
        Ok(())
    }
}
