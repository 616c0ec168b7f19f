//! Relations, with their tuples read in place.

use crate::Semantics;

/// A relation as the XML wrote it: rows may repeat and may hold values of no domain.
#[derive(Clone, Copy, Debug)]
pub struct Relation<'a> {
    pub semantics: Semantics,
    /// At least 1.
    pub arity: usize,
    pub cells: Cells<'a>,
}

/// The values of a relation, row after row, in the narrowest width that holds them all.
#[derive(Clone, Copy, Debug)]
pub enum Cells<'a> {
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
}

impl Relation<'_> {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        let cells = match self.cells {
            Cells::I8(cells) => cells.len(),
            Cells::I16(cells) => cells.len(),
            Cells::I32(cells) => cells.len(),
        };
        cells / self.arity
    }

    /// The value in one column of one row.
    #[inline]
    pub fn value(&self, row: usize, column: usize) -> i32 {
        let at = row * self.arity + column;
        match self.cells {
            Cells::I8(cells) => cells[at].into(),
            Cells::I16(cells) => cells[at].into(),
            Cells::I32(cells) => cells[at],
        }
    }
}
