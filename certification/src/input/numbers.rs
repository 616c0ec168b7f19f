//! Integers and ranges.

use crate::Result;
use crate::problem::Word;

pub fn integer<T: std::str::FromStr>(word: &str) -> Result<T> {
    word.parse().map_err(|_| format!("expected a {}-bit integer, found {word:.40?}", 8 * size_of::<T>()))
}

/// Reads `7` or `1..3`.
pub fn values(word: &str) -> Result<Word> {
    let Some((low, high)) = word.split_once("..") else { return integer(word).map(Word::Constant) };
    let (low, high) = (integer(low)?, integer(high)?);
    if low <= high { Ok(Word::Range(low, high)) } else { Err(format!("the range {word} runs backwards")) }
}

pub fn natural<T: std::str::FromStr>(word: &str) -> Result<T> {
    word.parse().map_err(|_| format!("expected a number from 0 up, found {word:.40?}"))
}
