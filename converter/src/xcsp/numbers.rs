//! Integers, and the ranges of a domain.

/// Whether `word` is digits after an optional sign, however many.
pub fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn integer(word: &str) -> Result<i32, String> {
    word.parse().map_err(|_| match is_integer(word) {
        true => format!("{word} does not fit in 32 bits"),
        false => format!("expected an integer, found '{word}'"),
    })
}

/// Reads `-2 1..3 +8`.
pub fn ranges(text: &str) -> Result<Vec<(i32, i32)>, String> {
    let range = |word: &str| {
        let (low, high) = match word.split_once("..").unwrap_or((word, word)) {
            ("", _) | (_, "") => return Err(format!("expected a range such as 1..9, found '{word}'")),
            (low, high) => (integer(low)?, integer(high)?),
        };
        if low <= high { Ok((low, high)) } else { Err(format!("the range {word} runs backwards")) }
    };
    text.split_ascii_whitespace().map(range).collect()
}
