//! A constraint of any arity as rows of value indices.

use arcwise_state::domain::{Domain, Value};

use crate::problem::{Cells, Extension};

/// Distinct rows in lexicographic order, all within the domains.
#[derive(Debug)]
pub struct Table {
    /// At least 1.
    pub arity: usize,
    /// Whether the rows are the allowed tuples, not the forbidden ones.
    pub supports: bool,
    pub cells: Vec<u16>,
}

impl Table {
    /// The greatest domain whose indices fit in a cell.
    pub const MAX_DOMAIN: u64 = u16::MAX as u64;

    pub fn row_count(&self) -> usize {
        self.cells.len() / self.arity
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, u16> {
        self.cells.chunks_exact(self.arity)
    }

    /// Whether the table has this row, by binary search.
    pub fn lists(&self, row: &[u16]) -> bool {
        let (mut low, mut high) = (0, self.row_count());
        while low < high {
            let middle = low + (high - low) / 2;
            match self.cells[middle * self.arity..][..self.arity].cmp(row) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return true,
            }
        }
        false
    }

    /// The rows of a relation that lie within `domains`.
    pub fn of_extension(extension: &Extension, domains: &[Domain]) -> Table {
        let cells = match extension.relation.cells {
            Cells::I8(cells) if extension.positions.len() == domains.len() => index_bytes(cells, domains),
            _ => index_values(extension, domains),
        };
        Table::sorted(domains.len(), extension.supports(), cells)
    }

    /// A table of these rows, which may repeat and come in any order.
    pub fn sorted(arity: usize, supports: bool, mut cells: Vec<u16>) -> Table {
        if !cells.chunks_exact(arity).is_sorted_by(|a, b| a < b) {
            let mut rows: Vec<&[u16]> = cells.chunks_exact(arity).collect();
            rows.sort_unstable();
            rows.dedup();
            cells = rows.concat();
        }
        Table { arity, supports, cells }
    }
}

/// No index: the value is outside its domain.
const OUTSIDE: u16 = u16::MAX;

/// The common case, by one look-up to a cell: small values, and no variable twice.
fn index_bytes(bytes: &[i8], domains: &[Domain]) -> Vec<u16> {
    let indexer = |domain: &Domain| {
        let mut indices = [OUTSIDE; 256];
        let (first, last) = (domain.rank(i8::MIN.into()) as usize, domain.rank(Value::from(i8::MAX) + 1) as usize);
        for index in first..last {
            indices[domain.values()[index] as u8 as usize] = index as u16;
        }
        indices
    };
    let indexers: Vec<[u16; 256]> = domains.iter().map(indexer).collect();
    let mut cells = vec![0; bytes.len()];
    let mut kept = 0;
    for row in bytes.chunks_exact(domains.len()) {
        let mut inside = true;
        for ((cell, &byte), indexer) in cells[kept..].iter_mut().zip(row).zip(&indexers) {
            *cell = indexer[byte as u8 as usize];
            inside &= *cell != OUTSIDE;
        }
        kept += if inside { row.len() } else { 0 };
    }
    cells.truncate(kept);
    cells
}

fn index_values(extension: &Extension, domains: &[Domain]) -> Vec<u16> {
    let mut cells = Vec::with_capacity(extension.relation.rows() * domains.len());
    let mut values = vec![0; domains.len()];
    for row in 0..extension.relation.rows() {
        let start = cells.len();
        if extension.read(row, &mut values) {
            cells.extend(values.iter().zip(domains).map_while(|(&value, domain)| Some(domain.index_of(value)? as u16)));
        }
        if cells.len() < start + domains.len() {
            cells.truncate(start);
        }
    }
    cells
}
