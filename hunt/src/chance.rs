//! Draws that take 32 bits whatever the width of `usize`, so that a seed is the same case everywhere.

use std::ops::RangeInclusive;

use fastrand::Rng;

/// Random choices beyond those of [`Rng`].
pub trait Chance {
    fn within(&mut self, range: RangeInclusive<usize>) -> usize;

    fn one_in(&mut self, odds: u32) -> bool {
        self.below(odds as usize) == 0
    }

    fn below(&mut self, count: usize) -> usize {
        self.within(0..=count - 1)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..length).collect();
        self.mix(&mut order);
        order
    }

    fn mix<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

impl Chance for Rng {
    fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        self.u32(*range.start() as u32..=*range.end() as u32) as usize
    }
}
