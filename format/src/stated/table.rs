//! A relation of any width, with its star.

use crate::Semantics;

/// Rows as they were written: they may repeat, and hold values of no domain.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub semantics: Semantics,
    /// At least 1.
    pub arity: usize,
    /// The value that stands for `*`, if it has any.
    pub star: Option<i64>,
    pub cells: TableCells<'a>,
}

/// The values, row after row.
#[derive(Clone, Copy, Debug)]
pub enum TableCells<'a> {
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
    I64(&'a [i64]),
}

impl Table<'_> {
    pub fn rows(&self) -> usize {
        let cells = match self.cells {
            TableCells::I8(cells) => cells.len(),
            TableCells::I16(cells) => cells.len(),
            TableCells::I32(cells) => cells.len(),
            TableCells::I64(cells) => cells.len(),
        };
        cells / self.arity
    }

    pub fn bytes(&self) -> usize {
        match self.cells {
            TableCells::I8(cells) => size_of_val(cells),
            TableCells::I16(cells) => size_of_val(cells),
            TableCells::I32(cells) => size_of_val(cells),
            TableCells::I64(cells) => size_of_val(cells),
        }
    }

    #[inline]
    pub fn value(&self, row: usize, column: usize) -> i64 {
        let at = row * self.arity + column;
        match self.cells {
            TableCells::I8(cells) => cells[at].into(),
            TableCells::I16(cells) => cells[at].into(),
            TableCells::I32(cells) => cells[at].into(),
            TableCells::I64(cells) => cells[at],
        }
    }
}
