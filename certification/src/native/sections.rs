//! The tuple sections, which follow each other in the order of the relations.

use super::cursor::{Cursor, signed, unsigned};
use crate::Result;
use crate::problem::{Relation, Semantics};

const ALIGNMENT: usize = 8;
const COST_BYTES: usize = 8;

/// What the directory says of a relation.
pub struct Entry {
    pub semantics: Semantics,
    pub arity: usize,
    pub width: usize,
    pub rows: usize,
    pub is_starred: bool,
}

pub struct Sections<'a> {
    cursor: Cursor<'a>,
    padding: usize,
}

impl<'a> Sections<'a> {
    pub fn new(cursor: Cursor<'a>) -> Self {
        Sections { cursor, padding: 0 }
    }

    pub fn relation(&mut self, Entry { semantics, arity, width, rows, is_starred }: Entry) -> Result<Relation> {
        if arity == 0 || ![1, 2, 4, 8].contains(&width) {
            return Err(format!("a relation has arity {arity} and width {width}"));
        }
        let tuples = self.cursor.take(rows.saturating_mul(arity).saturating_mul(width))?;
        let star = is_starred.then_some(-1 << (8 * width - 1));
        let cells = tuples.chunks(width).map(|bytes| Some(signed(bytes)).filter(|&cell| Some(cell) != star)).collect();

        let zeros = self.cursor.take(tuples.len().next_multiple_of(ALIGNMENT) - tuples.len())?;
        if zeros.iter().any(|&byte| byte != 0) {
            return Err(self.cursor.fault("the padding is not zero"));
        }
        self.padding += zeros.len();

        let priced = if matches!(semantics, Semantics::Soft { .. }) { rows } else { 0 };
        let costs = self.cursor.take(priced.saturating_mul(COST_BYTES))?.chunks(COST_BYTES).map(unsigned).collect();
        Ok(Relation { semantics, arity, width, is_starred, cells, costs })
    }

    /// The bytes of padding, if no byte is left.
    pub fn finish(self) -> Result<usize> {
        self.cursor.finish().map(|()| self.padding)
    }
}
