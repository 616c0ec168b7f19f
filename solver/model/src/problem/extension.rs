//! A relation applied to a scope, with its rows still in the native file.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

use arcwise_format::stated::TableCells;
use arcwise_format::{Native, Semantics};
use arcwise_state::domain::{Domain, Value};

/// Rows as they were written: they may repeat, and hold values of no domain.
#[derive(Clone)]
pub struct Relation<'a> {
    /// At least 1.
    pub arity: usize,
    /// Whether the rows are the allowed tuples, not the forbidden ones.
    pub supports: bool,
    /// The cell that matches any value.
    pub star: Option<Value>,
    pub cells: Cells<'a>,
}

#[derive(Clone)]
pub enum Cells<'a> {
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
    /// Of a relation that the solver made, or one of 64 bits.
    Owned(Rc<[Value]>),
}

pub struct Extension<'a> {
    pub relation: Relation<'a>,
    /// The scope position of each column. Positions repeat where the stated list repeats a variable.
    pub positions: Box<[u32]>,
    /// The rows in lexicographic order, or `None` if the file has them so.
    order: OnceCell<Option<Vec<u32>>>,
}

impl<'a> Relation<'a> {
    pub fn of(native: &'a Native, index: u32) -> Self {
        let relation = native.table(index);
        // Values of no domain are all alike, and may be moved to where differences cannot overflow.
        let beyond = super::Sum::LIMIT as Value + 1;
        let near = |&cell: &Value| if Some(cell) == relation.star { cell } else { cell.clamp(-beyond, beyond) };
        Relation {
            arity: relation.arity,
            supports: relation.semantics == Semantics::Supports,
            star: relation.star,
            cells: match relation.cells {
                TableCells::I8(cells) => Cells::I8(cells),
                TableCells::I16(cells) => Cells::I16(cells),
                TableCells::I32(cells) => Cells::I32(cells),
                TableCells::I64(cells) => Cells::Owned(cells.iter().map(near).collect()),
            },
        }
    }

    pub fn owned(arity: usize, supports: bool, cells: Vec<Value>) -> Self {
        Relation { arity, supports, star: None, cells: Cells::Owned(cells.into()) }
    }

    pub fn rows(&self) -> usize {
        let cells = match &self.cells {
            Cells::I8(cells) => cells.len(),
            Cells::I16(cells) => cells.len(),
            Cells::I32(cells) => cells.len(),
            Cells::Owned(cells) => cells.len(),
        };
        cells / self.arity
    }

    #[inline]
    pub fn value(&self, row: usize, column: usize) -> Value {
        let at = row * self.arity + column;
        match &self.cells {
            Cells::I8(cells) => cells[at].into(),
            Cells::I16(cells) => cells[at].into(),
            Cells::I32(cells) => cells[at].into(),
            Cells::Owned(cells) => cells[at],
        }
    }

    /// `None` for a star.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> Option<Value> {
        Some(self.value(row, column)).filter(|&value| Some(value) != self.star)
    }
}

impl<'a> Extension<'a> {
    pub fn new(relation: Relation<'a>, positions: Box<[u32]>) -> Self {
        Extension { relation, positions, order: OnceCell::new() }
    }

    /// Whether the rows are the allowed tuples, not the forbidden ones.
    pub fn supports(&self) -> bool {
        self.relation.supports
    }

    /// Writes a row without stars as values of the scope. False if it gives one variable two values.
    #[inline]
    pub fn read(&self, row: usize, values: &mut [Value]) -> bool {
        let cell = |column| self.relation.value(row, column);
        for (column, &position) in self.positions.iter().enumerate() {
            values[position as usize] = cell(column);
        }
        self.positions.len() == values.len()
            || self.positions.iter().enumerate().all(|(column, &position)| values[position as usize] == cell(column))
    }

    /// As [`Extension::read`], with `None` for a variable that the row leaves free.
    pub fn read_short(&self, row: usize, cells: &mut [Option<Value>]) -> bool {
        cells.fill(None);
        self.positions.iter().enumerate().all(|(column, &position)| {
            self.relation.cell(row, column).is_none_or(|value| *cells[position as usize].get_or_insert(value) == value)
        })
    }

    /// As [`Extension::read_short`], and false too if the row has a value outside the domains of the scope.
    pub fn read_within(&self, row: usize, domains: &[Domain], cells: &mut [Option<Value>]) -> bool {
        let fits = |(cell, domain): (&Option<Value>, &Domain)| cell.is_none_or(|value| domain.contains(value));
        self.read_short(row, cells) && cells.iter().zip(domains).all(fits)
    }

    /// Whether these values of the scope satisfy the constraint.
    pub fn allows(&self, values: &[Value]) -> bool {
        self.find(values).is_some() == self.supports()
    }

    /// The last row that matches these values of the scope: by binary search, unless there are stars.
    pub fn find(&self, values: &[Value]) -> Option<usize> {
        let tuple = || self.positions.iter().map(|&position| values[position as usize]);
        if let Some(star) = self.relation.star {
            let matches =
                |&row: &usize| self.cells(row).zip(tuple()).all(|(cell, value)| cell == value || cell == star);
            return (0..self.relation.rows()).rfind(matches);
        }
        let order = self.order.get_or_init(|| self.sorted_rows());
        let (mut low, mut high, mut found) = (0, self.relation.rows(), None);
        while low < high {
            let middle = low + (high - low) / 2;
            let row = order.as_ref().map_or(middle, |order| order[middle] as usize);
            match self.cells(row).cmp(tuple()) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => (low, found) = (middle + 1, Some(row)),
                Ordering::Greater => high = middle,
            }
        }
        found
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = Value> {
        (0..self.relation.arity).map(move |column| self.relation.value(row, column))
    }

    fn sorted_rows(&self) -> Option<Vec<u32>> {
        let rows = self.relation.rows();
        if (1..rows).all(|row| self.cells(row - 1).le(self.cells(row))) {
            return None;
        }
        let mut order: Vec<u32> = (0..rows as u32).collect();
        order.sort_unstable_by(|&a, &b| self.cells(a as usize).cmp(self.cells(b as usize)).then(a.cmp(&b)));
        Some(order)
    }
}
