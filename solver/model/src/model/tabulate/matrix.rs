//! A binary constraint as a bit matrix over value indices.

use arcwise_state::bits;

/// The allowed pairs, seen from the first variable (`supports[0]`) and from the second.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    pub supports: [Supports; 2],
}

/// For each value of one variable, the values of the other that go with it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Supports {
    pub rows: usize,
    pub columns: usize,
    /// Words to a row. Bits past the last column are zero.
    pub width: usize,
    pub words: Vec<u64>,
}

impl Matrix {
    pub fn new(first: Supports) -> Matrix {
        let second = first.transposed();
        Matrix { supports: [first, second] }
    }

    #[inline]
    pub fn allows(&self, first: usize, second: usize) -> bool {
        bits::has(self.supports[0].row(first), second)
    }

    /// The memory that a matrix of this shape takes.
    pub fn bytes(rows: u64, columns: u64) -> u64 {
        let supports = |rows: u64, columns: u64| rows.saturating_mul(columns.div_ceil(64)).saturating_mul(8);
        supports(rows, columns).saturating_add(supports(columns, rows))
    }
}

impl Supports {
    /// Rows that allow every pair or none.
    pub fn filled(rows: usize, columns: usize, allowed: bool) -> Supports {
        let width = bits::words_for(columns);
        let words = if allowed { bits::full(columns).collect::<Vec<_>>().repeat(rows) } else { vec![0; rows * width] };
        Supports { rows, columns, width, words }
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u64] {
        &self.words[index * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.words[index * self.width..][..self.width]
    }

    /// The most columns that one row forbids.
    pub fn most_conflicts(&self) -> usize {
        self.words.chunks_exact(self.width).map(|row| self.columns - bits::count(row)).max().unwrap_or(0)
    }

    fn transposed(&self) -> Supports {
        let mut other = Supports::filled(self.columns, self.rows, false);
        for (band, word) in (0..other.width).flat_map(|band| (0..self.width).map(move |word| (band, word))) {
            let mut block = std::array::from_fn(|i| {
                let row = 64 * band + i;
                if row < self.rows { self.words[row * self.width + word] } else { 0 }
            });
            transpose(&mut block);
            for (row, turned) in (64 * word..other.rows).zip(block) {
                other.words[row * other.width + band] = turned;
            }
        }
        other
    }
}

/// Transposes 64 by 64 bits by swapping ever smaller off-diagonal blocks.
fn transpose(block: &mut [u64; 64]) {
    let mut mask = u64::MAX;
    for size in [32, 16, 8, 4, 2, 1] {
        mask ^= mask << size;
        for pair in block.chunks_exact_mut(2 * size) {
            let (upper, lower) = pair.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differing = ((*upper >> size) ^ *lower) & mask;
                *upper ^= differing << size;
                *lower ^= differing;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_directions_allow_the_same_pairs() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (rows, columns) in [(1, 1), (3, 70), (64, 64), (130, 65)] {
            let mut supports = Supports::filled(rows, columns, true);
            for _ in 0..rows * columns / 2 {
                bits::remove(supports.row_mut(rng.usize(..rows)), rng.usize(..columns));
            }
            let matrix = Matrix::new(supports);
            assert_eq!(bits::count(&matrix.supports[0].words), bits::count(&matrix.supports[1].words));
            for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
                assert_eq!(matrix.allows(row, column), bits::has(matrix.supports[1].row(column), row));
            }
        }
    }
}
