//! A table as bitsets, shared by all constraints with one relation and equal domains.
//!
//! It is held both ways round. A value's *mask* is the set of rows that use it. A row's *signature* is
//! the set of values that it uses, with the domains of all columns packed side by side.

use arcwise_state::bits;

use crate::model::tabulate::Table;

pub struct Masks {
    pub supports: bool,
    pub rows: usize,
    /// Words to a mask.
    pub words: usize,
    /// Words to a signature.
    pub width: usize,
    /// Where each word of each column's domain lies in a signature, in the order of the columns.
    pub pieces: Vec<Piece>,
    /// The number of each column's first mask, and its first bit in a signature.
    starts: Vec<(usize, usize)>,
    masks: Vec<u64>,
    pub signatures: Vec<u64>,
}

#[derive(Clone, Copy)]
pub struct Piece {
    pub column: usize,
    /// Which word of the column's domain this is.
    pub word: usize,
    /// The word of a signature that holds it, shifted left by `shift`.
    pub slot: usize,
    pub shift: u32,
    /// Its bits before shifting.
    pub all: u64,
}

impl Piece {
    /// This piece of a signature, as a word of the column's domain.
    #[inline(always)]
    pub fn of(&self, signature: &[u64]) -> u64 {
        signature[self.slot] >> self.shift & self.all
    }
}

impl Masks {
    /// `sizes` are those of the columns' domains.
    pub fn new(table: &Table, sizes: &[usize]) -> Masks {
        let (pieces, starts, width) = lay_out(sizes);
        let rows = table.row_count();
        let words = bits::words_for(rows);
        let mut masks = vec![0; words * sizes.iter().sum::<usize>()];
        let mut signatures = vec![0; if table.supports { rows * width } else { 0 }];
        for (word, block) in table.cells.chunks(64 * table.arity).enumerate() {
            for (column, &(first_mask, _)) in starts.iter().enumerate() {
                for (bit, &index) in block[column..].iter().step_by(table.arity).enumerate() {
                    masks[(first_mask + usize::from(index)) * words + word] |= 1 << bit;
                }
            }
        }
        for (signature, row) in signatures.chunks_exact_mut(width).zip(table.rows()) {
            for (&index, &(_, first_bit)) in row.iter().zip(&starts) {
                bits::insert(signature, first_bit + usize::from(index));
            }
        }
        Masks { supports: table.supports, rows, words, width, pieces, starts, masks, signatures }
    }

    /// The memory that masks take, with the table that they are made from.
    pub fn bytes(rows: u64, sizes: &[usize]) -> u64 {
        let values: u64 = sizes.iter().map(|&size| size as u64).sum();
        8 * values * rows.div_ceil(64) + rows * (8 * lay_out(sizes).2 + 2 * sizes.len()) as u64
    }

    /// The memory that one constraint may come to keep for backtracking: several copies of its set of rows.
    pub fn state_bytes(rows: u64) -> u64 {
        8 * 12 * rows.div_ceil(64)
    }

    #[inline(always)]
    pub fn mask(&self, column: usize, index: usize) -> &[u64] {
        &self.masks[(self.starts[column].0 + index) * self.words..][..self.words]
    }

    /// Only tables of supports have signatures.
    #[inline(always)]
    pub fn signature(&self, row: usize) -> &[u64] {
        &self.signatures[row * self.width..][..self.width]
    }

    pub fn allows(&self, indices: impl Iterator<Item = usize>) -> bool {
        let masks: Vec<_> = indices.enumerate().map(|(column, index)| self.mask(column, index)).collect();
        (0..self.words).any(|word| masks.iter().fold(u64::MAX, |rows, mask| rows & mask[word]) != 0) == self.supports
    }
}

/// Packs the domains so that none straddles a word without need.
fn lay_out(sizes: &[usize]) -> (Vec<Piece>, Vec<(usize, usize)>, usize) {
    let (mut pieces, mut starts) = (Vec::new(), Vec::new());
    let (mut mask, mut bit) = (0, 0usize);
    for (column, &size) in sizes.iter().enumerate() {
        if bit % 64 + size > 64 {
            bit = bit.next_multiple_of(64);
        }
        starts.push((mask, bit));
        let piece = |(word, all)| Piece { column, word, slot: bit / 64 + word, shift: bit as u32 % 64, all };
        pieces.extend(bits::full(size).enumerate().map(piece));
        mask += size;
        bit += size;
    }
    // Three words are padded to one vector.
    let width = bits::words_for(bit);
    (pieces, starts, if width == 3 { 4 } else { width })
}
