//! Conflicts for the focused walk on small binary problems, as bit sets over all slots.
//!
//! A move updates the counts of all values of all variables with a few vector operations and no branch.
//! Tables on the same two variables make one conflict.

use arcwise_state::bits;

use super::focused::Conflicts;
use super::layout::Layout;
use super::rows::{self, LANES};

/// The bytes of a vector.
const BLOCK: usize = 32;
/// The blocks of a bit set: larger problems served, or a matrix that stays in the cache.
const MAX_BLOCKS: usize = 16;
/// The binary digits of a count.
const DIGITS: usize = 6;

/// Bytes, because the compiler leaves four words to scalar instructions.
type Block = [u8; BLOCK];

/// A bit for each slot, and a block to spare for reading a word from the last variable on.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Slots([Block; MAX_BLOCKS + 1]);

pub struct Dense {
    blocks: usize,
    /// For each slot, the slots in conflict with it.
    matrix: Vec<Block>,
    /// Each digit of how many current slots are in conflict with each slot, lowest first.
    counts: Box<[Slots; DIGITS]>,
    current: Box<Slots>,
    /// The variable of each chunk.
    owners: Vec<u16>,
    /// The variables of each conflict, the one that moved later in the high half.
    pairs: Vec<u32>,
}

impl Dense {
    /// Whether the counts fit, and a move here is less work than a visit to each table of its variable.
    pub fn suits(layout: &Layout) -> bool {
        let (count, blocks) = (layout.domains.len(), layout.chunk_count().div_ceil(BLOCK));
        blocks <= MAX_BLOCKS.min(2 * layout.scopes.len() / count)
            && (0..layout.scopes.len()).all(|table| layout.scopes[table].len() == 2)
            && (0..count).all(|var| layout.ports[var].len().min(count - 1) < 1 << DIGITS)
    }

    /// Counts the conflicts with `new` in place of those with `old`, and notes the pairs that `new` makes.
    #[inline(always)]
    fn exchange(&mut self, var: usize, old: usize, new: usize) {
        let blocks = self.blocks.min(MAX_BLOCKS);
        let (old, new) = (&self.matrix[old * blocks..][..blocks], &self.matrix[new * blocks..][..blocks]);
        let counts = &mut *self.counts;
        for (at, (&old, &new)) in old.iter().zip(new).enumerate() {
            let mut carry: Block = std::array::from_fn(|byte| old[byte] ^ new[byte]);
            for digit in counts.iter_mut() {
                let before = digit.0[at];
                digit.0[at] = std::array::from_fn(|byte| before[byte] ^ carry[byte]);
                carry = std::array::from_fn(|byte| carry[byte] & (before[byte] ^ old[byte]));
            }
        }
        let common = |new: &Block, current: &Block, at| rows::word(new, 8 * at) & rows::word(current, 8 * at);
        let mut clashing_words = 0;
        for (new, current) in new.iter().zip(&self.current.0[..blocks]).rev() {
            let clashing = (0..4).fold(0, |bits, at| bits | u64::from(common(new, current, at) != 0) << at);
            clashing_words = clashing_words << 4 | clashing;
        }
        for at in bits::of_word(clashing_words) {
            for bit in bits::of_word(common(&new[at / 4], &self.current.0[at / 4], at % 4)) {
                self.pairs.push((var as u32) << 16 | u32::from(self.owners[(64 * at + bit) / LANES]));
            }
        }
    }

    #[inline(always)]
    fn toggle(&mut self, slot: usize) {
        self.current.0.as_flattened_mut()[slot / 8] ^= 1 << (slot % 8);
    }
}

impl Conflicts for Dense {
    fn new(layout: &Layout, indices: &[u32]) -> Dense {
        let (blocks, slots) = (layout.chunk_count().div_ceil(BLOCK), LANES * layout.chunk_count());
        // The last row, which stays empty, is where variables come from at first.
        let mut matrix = vec![Block::default(); (slots + 1) * blocks];
        for var in 0..indices.len() {
            for (link, index) in
                layout.links[var].iter().flat_map(|link| layout.allowed_indices(var).map(move |index| (link, index)))
            {
                let row = layout.ports.items()[link.port as usize].first_row as usize + index * link.stride as usize;
                let bytes = &mut matrix[layout.slot(var, index) * blocks..].as_flattened_mut()[link.chunk as usize..];
                bytes.iter_mut().zip(&layout.bytes[row..][..link.chunks as usize]).for_each(|(all, byte)| *all |= byte);
            }
        }
        let owners = (0..indices.len()).flat_map(|var| layout.chunks(var).map(move |_| var as u16)).collect();
        let empty = Slots([Block::default(); MAX_BLOCKS + 1]);
        let (counts, current) = (Box::new([empty; DIGITS]), Box::new(empty));
        let mut dense = Dense { blocks, matrix, counts, current, owners, pairs: Vec::new() };
        for (var, &index) in indices.iter().enumerate() {
            dense.exchange(var, slots, layout.slot(var, index as usize));
            dense.toggle(layout.slot(var, index as usize));
        }
        dense
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.pairs.len()
    }

    #[inline(always)]
    fn scope(&self, _: &Layout, conflict: usize) -> impl Iterator<Item = usize> + Clone {
        let pair = self.pairs[conflict] as usize;
        [pair & 0xffff, pair >> 16].into_iter()
    }

    #[inline(always)]
    fn digits(&self, layout: &Layout, var: usize, work: &mut usize) -> impl Iterator<Item = u64> {
        *work += 10;
        let first = layout.chunks(var).start;
        self.counts.iter().rev().map(move |digit| rows::word(digit.0.as_flattened(), first))
    }

    #[inline(always)]
    fn assign(&mut self, layout: &Layout, var: usize, old: u32, new: u32) -> usize {
        let (pairs, mut kept) = (&mut self.pairs[..], 0);
        for at in 0..pairs.len() {
            let pair = pairs[at];
            pairs[kept] = pair;
            kept += usize::from((pair & 0xffff != var as u32) & (pair >> 16 != var as u32));
        }
        self.pairs.truncate(kept);
        let (old, new) = (layout.slot(var, old as usize), layout.slot(var, new as usize));
        self.exchange(var, old, new);
        self.toggle(old);
        self.toggle(new);
        20 + kept + 5 * self.blocks
    }
}
