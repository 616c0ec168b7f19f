//! A short cut for the usual tuple text: whole tuples of unsigned numbers with up to four digits.
//!
//! It gives the values that a general reader would, several times faster, or gives up. Its speed comes from not branching
//! on the text: each block is first classified by a loop that the compiler turns into vector code.

/// Bytes classified at once: one for each bit of a mask.
const BLOCK: usize = 64;
/// Bytes looked at before a block: four digits, and one more to notice a fifth.
const BEHIND: usize = 5;

/// Appends the values of `text`, which ends with `|`, and returns their number. `None` leaves junk in `cells`.
pub fn read(text: &[u8], arity: usize, cells: &mut Vec<i64>) -> Option<usize> {
    let mut padded = Vec::with_capacity(BEHIND + text.len() + BLOCK);
    padded.resize(BEHIND, b' ');
    padded.extend_from_slice(text);
    padded.resize(BEHIND + text.len().next_multiple_of(BLOCK), b' ');

    let start = cells.len();
    let mut tuple_end = start;
    for offset in (0..text.len()).step_by(BLOCK) {
        let Block { values, mut ends, mut bars } = classify(padded[offset..].first_chunk()?)?;
        while bars != 0 {
            let up_to_bar = bars ^ (bars - 1);
            tuple_end += arity;
            if cells.len() + (ends & up_to_bar).count_ones() as usize != tuple_end {
                return None;
            }
            bars &= bars - 1;
        }
        cells.extend((0..ends.count_ones()).map(|_| {
            let at = ends.trailing_zeros() as usize % BLOCK;
            ends &= ends.wrapping_sub(1);
            i64::from(values[at])
        }));
    }
    Some(cells.len() - start)
}

struct Block {
    /// A bit for each byte that follows the last digit of a number.
    ends: u64,
    /// At those bytes, the number.
    values: [u16; BLOCK],
    /// A bit for each `|`.
    bars: u64,
}

fn classify(window: &[u8; BEHIND + BLOCK]) -> Option<Block> {
    // Arrays of bytes only, so that a vector holds as many items as it can.
    let [mut units, mut hundreds, mut ends, mut bars, mut unusual] = [[0; BLOCK]; 5];
    for at in 0..BLOCK {
        let back = |distance: usize| window[BEHIND + at - distance];
        let is_digit = |distance| back(distance).is_ascii_digit();
        let digit = |distance| if is_digit(distance) { back(distance) - b'0' } else { 0 };
        let byte = back(0);
        hundreds[at] = if is_digit(2) & is_digit(3) { digit(3) + 10 * digit(4) } else { 0 };
        units[at] = digit(1) + 10 * digit(2);
        ends[at] = u8::from(is_digit(1) & !is_digit(0));
        bars[at] = u8::from(byte == b'|');
        let is_space = (byte == b' ') | (byte == b'\n') | (byte == b'\r') | (byte == b'\t');
        let too_long = is_digit(1) & is_digit(2) & is_digit(3) & is_digit(4) & is_digit(5);
        unusual[at] = u8::from(too_long | !(is_digit(0) | is_space | (byte == b'|')));
    }
    let mut values = [0; BLOCK];
    for at in 0..BLOCK {
        values[at] = u16::from(units[at]) + 100 * u16::from(hundreds[at]);
    }
    (unusual == [0; BLOCK]).then(|| Block { values, ends: mask(&ends), bars: mask(&bars) })
}

/// Packs bytes that are 0 or 1 into bits. The product gathers eight of them in its top byte.
fn mask(flags: &[u8; BLOCK]) -> u64 {
    let (words, _) = flags.as_chunks::<8>();
    let gather = |word| (u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(std::array::from_fn(|index| gather(words[index])))
}
