//! A table of allowed rows with stars as bitsets, shared by all constraints with one relation and equal domains.

use arcwise_state::bits;
use arcwise_state::domain::Domain;

use crate::problem::Extension;

/// No domain of a table has this index.
const STAR: u16 = u16::MAX;

pub struct ShortMasks {
    pub rows: usize,
    /// Words to a mask.
    pub words: usize,
    /// The number of each column's mask of stars, which those of its values follow; then the number of masks.
    pub starts: Vec<usize>,
    masks: Vec<u64>,
    cells: Vec<u16>,
}

impl ShortMasks {
    /// `domains` are those of the scope.
    pub fn new(extension: &Extension, domains: &[Domain]) -> ShortMasks {
        let mut cells = Vec::new();
        ShortMasks::for_each_row(extension, domains, |row| {
            cells.extend(row.iter().map(|cell| cell.map_or(STAR, |index| index as u16)));
        });
        let mut starts = vec![0];
        domains.iter().for_each(|domain| starts.push(starts[starts.len() - 1] + 1 + domain.size() as usize));
        let rows = cells.len() / domains.len();
        let words = bits::words_for(rows).max(1);
        let mut masks = vec![0; words * starts[domains.len()]];
        for (row, cells) in cells.chunks_exact(domains.len()).enumerate() {
            for (&cell, start) in cells.iter().zip(&starts) {
                bits::insert(&mut masks[(start + usize::from(cell.wrapping_add(1))) * words..], row);
            }
        }
        ShortMasks { rows, words, starts, masks, cells }
    }

    /// Shows each row that fits the domains as indices, with `None` for a star.
    pub fn for_each_row(extension: &Extension, domains: &[Domain], mut visit: impl FnMut(&[Option<usize>])) {
        let (mut values, mut indices) = (vec![None; domains.len()], Vec::new());
        for row in 0..extension.relation.rows() {
            if extension.read_within(row, domains, &mut values) {
                indices.clear();
                indices.extend(values.iter().zip(domains).map(|(value, domain)| domain.index_of((*value)?)));
                visit(&indices);
            }
        }
    }

    /// The memory of a table whose domains have so many values in all.
    pub fn bytes(rows: u64, arity: u64, values: u64) -> u64 {
        8 * (values + arity) * rows.div_ceil(64) + 2 * rows * arity
    }

    /// The rows that name this value.
    #[inline(always)]
    pub fn exact(&self, column: usize, index: usize) -> &[u64] {
        &self.masks[(self.starts[column] + 1 + index) * self.words..][..self.words]
    }

    /// The rows that have a star in this column.
    #[inline(always)]
    pub fn stars(&self, column: usize) -> &[u64] {
        &self.masks[self.starts[column] * self.words..][..self.words]
    }

    /// The index in each column of a row, or `None` for a star.
    pub fn row(&self, row: usize) -> impl Iterator<Item = Option<usize>> + Clone {
        let arity = self.starts.len() - 1;
        self.cells[row * arity..][..arity].iter().map(|&cell| (cell != STAR).then_some(cell.into()))
    }

    pub fn allows(&self, indices: impl Iterator<Item = usize> + Clone) -> bool {
        let matches = |row| self.row(row).zip(indices.clone()).all(|(cell, index)| cell.is_none_or(|at| at == index));
        (0..self.rows).any(matches)
    }
}
