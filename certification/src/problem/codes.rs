//! The words that the fields of a constraint hold as codes.

use super::word::Word;
use crate::Result;

/// The operators of a condition, in the order of their codes. The first six are the comparisons.
pub const CONDITIONS: [&str; 8] = ["eq", "ne", "ge", "gt", "le", "lt", "in", "notin"];
pub const RANKS: [&str; 3] = ["any", "first", "last"];

/// The constant that stands for one of `names`.
pub fn code(names: &[&str], name: &str) -> Result<Word> {
    let position = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim_ascii()));
    let position = position.ok_or_else(|| format!("expected one of {}, found {name:?}", names.join(" ")))?;
    Ok(Word::Constant(position as i64))
}
