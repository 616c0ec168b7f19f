//! Random choices that do not depend on the width of `usize`.

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(fastrand::Rng::with_seed(seed))
    }

    #[inline(always)]
    pub fn word(&mut self) -> u32 {
        self.0.u32(..)
    }

    /// A number below `bound`, or 0 if there is none.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.word()) * bound as u64) >> 32) as usize
    }

    /// A number from 0 up to 1.
    #[inline(always)]
    pub fn fraction(&mut self) -> f64 {
        f64::from(self.word()) / (1u64 << 32) as f64
    }

    /// About exponentially distributed, with mean 1. The logarithm is read off the bits, the same on every machine.
    #[inline(always)]
    pub fn exponential(&mut self) -> f64 {
        let logarithm = f64::from(self.word() | 1).to_bits() as f64 / (1u64 << 52) as f64 - 1023.0;
        (32.0 - logarithm) * std::f64::consts::LN_2
    }

    /// The rank of a value in a domain of this size.
    pub fn rank(&mut self, size: u64) -> u64 {
        self.0.u64(..size)
    }

    #[inline(always)]
    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    #[inline(always)]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// One of the bits of a word that has some.
    #[inline(always)]
    pub fn bit_of(&mut self, word: u64) -> usize {
        let skipped = self.below(word.count_ones() as usize);
        (0..skipped).fold(word, |word, _| word & (word - 1)).trailing_zeros() as usize
    }

    /// At most `most` consecutive numbers below `bound`, from a random one on and wrapping around.
    #[inline(always)]
    pub fn window(&mut self, bound: usize, most: usize) -> impl Iterator<Item = usize> + use<> {
        let first = self.below(bound);
        (first..first + bound.min(most)).map(move |at| if at < bound { at } else { at - bound })
    }
}
