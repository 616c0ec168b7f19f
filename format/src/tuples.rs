//! Relations, with their tuples read in place.

use std::ops::Range;

use crate::layout::{ALIGNMENT, HEADER_BYTES, Shape};
use crate::sections::least;
use crate::stated::{Costs, Table, TableCells};
use crate::{MAX_ARITY, Semantics};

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

/// Where the relations lie in a file.
#[derive(Debug)]
pub(crate) struct Tuples {
    pub shapes: Vec<Shape>,
    /// Of the cells of each. The costs of a soft one follow their padding.
    extents: Vec<Range<usize>>,
}

impl Tuples {
    /// Lays the sections end to end after the header. They must fill `front` exactly.
    pub fn locate(shapes: Vec<Shape>, front: &[u8]) -> Result<Self, String> {
        let mut extents = Vec::with_capacity(shapes.len());
        let mut start = HEADER_BYTES;
        for (index, shape) in shapes.iter().enumerate() {
            let extent = extent(shape, start, front).map_err(|what| format!("relation {index}: {what}"))?;
            start = extent.end.next_multiple_of(ALIGNMENT) + cost_bytes(shape) as usize;
            extents.push(extent);
        }
        if start != front.len() {
            return Err("the directory's offset is not where the tuples end".into());
        }
        Ok(Tuples { shapes, extents })
    }

    pub fn table<'a>(&self, file: &'a [u8], index: u32) -> Table<'a> {
        let (shape, bytes) = (&self.shapes[index as usize], &file[self.extents[index as usize].clone()]);
        let cells = match shape.width {
            1 => TableCells::I8(bytemuck::cast_slice(bytes)),
            2 => TableCells::I16(bytemuck::cast_slice(bytes)),
            4 => TableCells::I32(bytemuck::cast_slice(bytes)),
            _ => TableCells::I64(bytemuck::cast_slice(bytes)),
        };
        let star = shape.is_starred.then(|| least(shape.width.into()));
        Table { semantics: shape.semantics, arity: shape.arity as usize, star, cells }
    }

    /// It has no rows if its cells have 8 bytes.
    pub fn relation<'a>(&self, file: &'a [u8], index: u32) -> Relation<'a> {
        let Table { semantics, arity, cells, .. } = self.table(file, index);
        let cells = match cells {
            TableCells::I8(cells) => Cells::I8(cells),
            TableCells::I16(cells) => Cells::I16(cells),
            TableCells::I32(cells) => Cells::I32(cells),
            TableCells::I64(_) => Cells::I32(&[]),
        };
        Relation { semantics, arity, cells }
    }

    pub fn costs<'a>(&self, file: &'a [u8], index: u32) -> Option<Costs<'a>> {
        let (shape, cells) = (&self.shapes[index as usize], &self.extents[index as usize]);
        let bytes = &file[cells.end.next_multiple_of(ALIGNMENT)..][..cost_bytes(shape) as usize];
        shape.default_cost.map(|default| Costs { default, rows: bytemuck::cast_slice(bytes) })
    }

    /// Version 1 leaves a writer no choice of width.
    pub fn check_narrowest(&self, file: &[u8]) -> Result<(), String> {
        let is_too_wide = |&index: &u32| match self.table(file, index).cells {
            TableCells::I8(_) => false,
            TableCells::I64(_) => true,
            TableCells::I16(cells) => cells.iter().all(|&cell| i8::try_from(cell).is_ok()),
            TableCells::I32(cells) => cells.iter().all(|&cell| i16::try_from(cell).is_ok()),
        };
        let found = (0..self.shapes.len() as u32).find(is_too_wide);
        found.map_or(Ok(()), |index| Err(format!("relation {index}: its cells are wider than they need be")))
    }
}

fn cost_bytes(shape: &Shape) -> u128 {
    shape.default_cost.map_or(0, |_| u128::from(shape.rows) * size_of::<u64>() as u128)
}

fn extent(shape: &Shape, start: usize, front: &[u8]) -> Result<Range<usize>, &'static str> {
    if !(1..=MAX_ARITY).contains(&(shape.arity as usize)) {
        return Err("its arity is out of range");
    }
    if !matches!(shape.width, 1 | 2 | 4 | 8) {
        return Err("its width is not 1, 2, 4 or 8");
    }
    let end = start as u128 + u128::from(shape.rows) * u128::from(shape.arity) * u128::from(shape.width);
    if end.next_multiple_of(ALIGNMENT as u128) + cost_bytes(shape) > front.len() as u128 {
        return Err("its tuples reach past the directory's offset");
    }
    let end = end as usize;
    if front[end..end.next_multiple_of(ALIGNMENT)].iter().any(|&byte| byte != 0) {
        return Err("its padding is not zero");
    }
    Ok(start..end)
}
