//! A walk over the cells of a table. Slicing, transposing and spreading over a wider scope are all such walks.

use super::Cost;

/// Each sum of one offset from each axis, with the last axis changing fastest.
pub struct Cells {
    outer: Vec<usize>,
    inner: Vec<usize>,
}

/// The inner loop takes axes until it is this long.
const INNER_LOOP: usize = 32;

impl Cells {
    pub fn new(axes: &[Vec<usize>]) -> Cells {
        let (mut split, mut length) = (axes.len(), 1);
        while split > 0 && length < INNER_LOOP {
            split -= 1;
            length *= axes[split].len();
        }
        Cells { outer: sums(&axes[..split]), inner: sums(&axes[split..]) }
    }

    pub fn gather(&self, table: &[Cost]) -> Vec<Cost> {
        let mut costs = Vec::with_capacity(self.outer.len() * self.inner.len());
        self.outer.iter().for_each(|outer| costs.extend(self.inner.iter().map(|inner| table[outer + inner])));
        costs
    }

    /// Adds the cells of `table` to `totals`, in order.
    pub fn add_to(&self, totals: &mut [Cost], table: &[Cost]) {
        for (totals, outer) in totals.chunks_exact_mut(self.inner.len()).zip(&self.outer) {
            for (total, inner) in totals.iter_mut().zip(&self.inner) {
                *total = total.saturating_add(table[outer + inner]);
            }
        }
    }
}

fn sums(axes: &[Vec<usize>]) -> Vec<usize> {
    let mut sums = vec![0; axes.iter().map(Vec::len).product()];
    let mut filled = 1;
    for axis in axes {
        for at in (0..filled).rev() {
            let sum = sums[at];
            sums[at * axis.len()..].iter_mut().zip(axis).for_each(|(cell, offset)| *cell = sum + offset);
        }
        filled *= axis.len();
    }
    sums
}
