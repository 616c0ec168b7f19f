//! Loops over a row of bits and the scores beside it, written for the compiler to vectorise.

/// The scores that one byte of a row stands for.
pub const LANES: usize = 8;
/// Up to so many changed bits of a word are applied one by one, and more by vectors.
const FEW_BITS: u32 = 6;

/// The bytes in a row over `size` values: whole words, unless one is enough.
pub fn row_bytes(size: usize) -> usize {
    if size <= 64 { size.div_ceil(8) } else { 8 * size.div_ceil(64) }
}

#[inline(always)]
pub fn has(bytes: &[u8], row: u32, index: usize) -> bool {
    bytes[row as usize + index / 8] >> (index % 8) & 1 != 0
}

/// The first 64 bits from `row` on.
#[inline(always)]
pub fn word(bytes: &[u8], row: usize) -> u64 {
    u64::from_le_bytes(bytes[row..row + 8].try_into().expect("eight bytes"))
}

/// Takes `weight` from the scores in the row `old`, and gives it to those in the row `new`.
#[inline(always)]
pub fn exchange(scores: &mut [[i32; LANES]], bytes: &[u8], old: usize, new: usize, weight: i32) {
    match scores {
        [lanes] => exchange_byte(lanes, bytes[old], bytes[new], weight),
        _ if scores.len() <= 8 => exchange_word(scores, word(bytes, old), word(bytes, new), weight),
        _ => {
            for (at, scores) in scores.chunks_exact_mut(8).enumerate() {
                let (old, new) = (word(bytes, old + 8 * at), word(bytes, new + 8 * at));
                if (old ^ new).count_ones() > FEW_BITS {
                    exchange_word(scores, old, new, weight);
                    continue;
                }
                for bit in arcwise_state::bits::of_word(old ^ new) {
                    scores.as_flattened_mut()[bit] += if new >> bit & 1 != 0 { weight } else { -weight };
                }
            }
        }
    }
}

/// Gives `weight` to the scores in a row.
#[inline(always)]
pub fn add(scores: &mut [[i32; LANES]], row: &[u8], weight: i32) {
    scores.iter_mut().zip(row).for_each(|(lanes, &byte)| exchange_byte(lanes, 0, byte, weight));
}

#[inline(always)]
fn exchange_word(scores: &mut [[i32; LANES]], mut old: u64, mut new: u64, weight: i32) {
    for lanes in scores {
        exchange_byte(lanes, old as u8, new as u8, weight);
        (old, new) = (old >> 8, new >> 8);
    }
}

#[inline(always)]
fn exchange_byte(lanes: &mut [i32; LANES], old: u8, new: u8, weight: i32) {
    let (old, new) = (&MASKS[usize::from(old)], &MASKS[usize::from(new)]);
    *lanes = std::array::from_fn(|lane| lanes[lane] + (new[lane] & weight) - (old[lane] & weight));
}

/// For each byte, -1 in the lanes of its bits.
static MASKS: [[i32; LANES]; 256] = {
    let mut masks = [[0; LANES]; 256];
    let mut at = 0;
    while at < 256 * LANES {
        masks[at / LANES][at % LANES] = -(((at / LANES) >> (at % LANES) & 1) as i32);
        at += 1;
    }
    masks
};

/// The least score whose tabu has run out by `now`.
#[inline(always)]
pub fn least(scores: &[[i32; LANES]], tabu_until: &[[i32; LANES]], now: i32) -> i32 {
    let mut least = [i32::MAX; LANES];
    for (scores, until) in scores.iter().zip(tabu_until) {
        // The greatest integer if tabu and else the least, by arithmetic, since a comparison becomes a branch.
        let bar = until.map(|until| (now - until) >> 31 ^ i32::MIN);
        least = std::array::from_fn(|lane| least[lane].min(scores[lane].max(bar[lane])));
    }
    least.into_iter().fold(i32::MAX, i32::min)
}

/// Which of up to 64 scores are at most `level`.
#[inline(always)]
pub fn at_most(scores: &[[i32; LANES]], level: i32) -> u64 {
    let byte = |lanes: &[i32; LANES]| (0..LANES).fold(0, |byte, lane| byte | i32::from(lanes[lane] <= level) << lane);
    scores.iter().rev().fold(0, |word, lanes| word << 8 | byte(lanes) as u64)
}
