//! The words that the fields of a constraint hold as codes.

use super::word::Word;
use crate::Result;

pub const MISSHAPEN: &str = "a constraint does not have the fields of its kind";
/// The operators of a condition, in the order of their codes. The first six are the comparisons.
pub const CONDITIONS: [&str; 8] = ["eq", "ne", "ge", "gt", "le", "lt", "in", "notin"];
pub const CONNECTIVES: [&str; 7] = ["not", "and", "or", "xor", "iff", "ifThen", "ifThenElse"];
/// How a hybrid tuple spells the comparisons.
pub const SIGNS: [char; 6] = ['=', '≠', '≥', '﹥', '≤', '﹤'];
pub const RANKS: [&str; 3] = ["any", "first", "last"];

/// The one of `choices` whose code a field is.
pub fn choice<T: Copy>(choices: &[T], field: &[Word]) -> Result<T> {
    let code = usize::try_from(number(field)?).ok();
    code.and_then(|code| choices.get(code).copied()).ok_or_else(|| MISSHAPEN.into())
}

/// The value of a field that is one constant.
pub fn number(field: &[Word]) -> Result<i64> {
    if let [Word::Constant(number)] = *field { Ok(number) } else { Err(MISSHAPEN.into()) }
}

/// The constant that stands for one of `names`.
pub fn code(names: &[&str], name: &str) -> Result<Word> {
    let position = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim_ascii()));
    let position = position.ok_or_else(|| format!("expected one of {}, found {name:?}", names.join(" ")))?;
    Ok(Word::Constant(position as i64))
}
