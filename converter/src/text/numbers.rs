//! Integers, ranges and costs.

use arcwise_format::forms::Word;

use crate::error::Fault;

pub const WIDE_CELL: &str = "a value in a tuple does not fit in 64 bits";

/// Whether `word` is digits after an optional sign, however many.
pub fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn integer(word: &str) -> Result<i64, Fault> {
    word.parse().map_err(|_| not_an_integer(word))
}

pub fn cost(word: &str) -> Result<u64, Fault> {
    word.parse().map_err(|_| match word.strip_prefix('-') {
        Some(rest) if is_integer(rest) || rest == "infinity" => {
            Fault::unsupported(format!("the negative cost {word} is not supported"))
        }
        _ => not_an_integer(word),
    })
}

#[cold]
fn not_an_integer(word: &str) -> Fault {
    match word {
        "infinity" | "+infinity" | "-infinity" => Fault::unsupported(format!("the value {word} is not supported")),
        _ if is_integer(word) => Fault::unsupported(format!("{word} does not fit in 64 bits")),
        _ => format!("expected an integer, found '{word}'").into(),
    }
}

/// Reads `+8` or `1..3`.
pub fn value_or_range(word: &str) -> Result<Word, Fault> {
    match word.split_once("..") {
        None => integer(word).map(Word::Constant),
        Some(("", _) | (_, "")) => Err(format!("expected a range such as 1..9, found '{word}'").into()),
        Some((low, high)) => match (integer(low)?, integer(high)?) {
            (low, high) if low <= high => Ok(Word::Range(low, high)),
            _ => Err(format!("the range {word} runs backwards").into()),
        },
    }
}
