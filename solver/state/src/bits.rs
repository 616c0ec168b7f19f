//! Sets of indices as slices of 64-bit words.

/// The number of words that hold `bits` bits.
#[inline]
pub fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

#[inline]
pub fn has(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 != 0
}

#[inline]
pub fn insert(words: &mut [u64], index: usize) {
    words[index / 64] |= 1 << (index % 64);
}

#[inline]
pub fn remove(words: &mut [u64], index: usize) {
    words[index / 64] &= !(1 << (index % 64));
}

#[inline]
pub fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// The set of all indices below `bits`.
pub fn full(bits: usize) -> impl Iterator<Item = u64> + Clone {
    (0..words_for(bits)).map(move |word| u64::MAX >> (64 * (word + 1)).saturating_sub(bits))
}

/// The indices in one word, ascending.
#[inline]
pub fn of_word(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        (word != 0).then(|| {
            let index = word.trailing_zeros() as usize;
            word &= word - 1;
            index
        })
    })
}

/// The indices in a set, ascending.
#[inline]
pub fn of(words: &[u64]) -> impl Iterator<Item = usize> {
    let (mut at, mut word) = (0, words.first().copied().unwrap_or(0));
    std::iter::from_fn(move || {
        while word == 0 {
            at += 1;
            word = *words.get(at)?;
        }
        let index = 64 * at + word.trailing_zeros() as usize;
        word &= word - 1;
        Some(index)
    })
}
