//! What the converter refuses as too large. The format adds its own limits on arity and expression depth.

use crate::error::Fault;

/// Bytes in one tag, comment or CDATA section, and in the text of one element. Plain tuple text is streamed and
/// has no limit.
pub const TEXT_BYTES: usize = 64 << 20;
/// Bytes in a word of `.wcsp` or `.cfn`: far more than any name or number needs.
pub const WORD_BYTES: usize = 1 << 12;
/// How deeply elements may nest, as they can inside `<presentation>` and MathML.
pub const ELEMENT_DEPTH: usize = 1_000;

/// Variables of XCSP3, with the holes of arrays. A few bytes can declare any number.
pub const CELLS: usize = 1 << 25;
/// Items and operators in one constraint of XCSP3, once its compact lists are expanded.
pub const CONSTRAINT_WORDS: usize = 1 << 23;

/// Items that slides and compact lists stand for, in the whole instance. So many are written within a second.
pub const EXPANDED_WORDS: u128 = 1 << 25;
/// A compact list counts towards that with its items beyond these, so that a long file may have any number of short ones.
pub const FREELY_EXPANDED_WORDS: u128 = 1 << 8;

/// Bytes before the root element, and so in a DOCTYPE.
pub const PROLOG_BYTES: usize = 1 << 20;
/// Entities that one reference may expand, itself included.
pub const ENTITY_EXPANSIONS: u8 = 10;
/// Bytes that all references together might expand to.
pub const ENTITY_BYTES: usize = 64 << 20;

/// Bytes that compressed input may expand to.
pub const EXPANDED_BYTES: u64 = 8 << 30;
/// Bytes that it may expand to at any ratio.
pub const FREELY_EXPANDED_BYTES: u64 = 64 << 20;
/// Beyond those, bytes for each compressed byte.
pub const EXPANSION_RATIO: u64 = 10_000;
/// Memory for an xz or lzma decoder, in KiB. `xz -9` needs a quarter of it.
pub const DECODER_KIB: u32 = 260 << 10;
/// The largest dictionary of lzma that fits in that.
pub const DICTIONARY_BYTES: u32 = 1 << 28;

/// Refuses so many words for one constraint, if they are too many.
#[inline]
pub fn check_size(words: u128) -> Result<(), Fault> {
    if words > CONSTRAINT_WORDS as u128 {
        return Err(Fault::unsupported(format!("it exceeds the limit of {CONSTRAINT_WORDS} items and operators")));
    }
    Ok(())
}
