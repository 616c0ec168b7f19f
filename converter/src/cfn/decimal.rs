//! Costs with decimals, as integers in units of the last decimal of the bound.

use arcwise_format::stated::FORBIDDEN;

use crate::error::Fault;
use crate::text::expected;

/// Like toulbar2, it drops the digits beyond `decimals`.
pub fn cost(word: &str, decimals: u32) -> Result<i64, Fault> {
    if word == "inf" {
        return Ok(FORBIDDEN);
    }
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return Err(expected("a cost such as -1.25 or inf", Some(word)).into());
    }
    let mut digits = whole.bytes().chain(fraction.bytes().chain(std::iter::repeat(b'0')).take(decimals as usize));
    let magnitude = digits.try_fold(0, |high: i64, digit| high.checked_mul(10)?.checked_add((digit - b'0').into()));
    let too_large = || Fault::unsupported(format!("{word} with {decimals} decimals does not fit in 64 bits"));
    let magnitude = magnitude.filter(|&magnitude| magnitude != FORBIDDEN).ok_or_else(too_large)?;
    Ok(if word.starts_with('-') { -magnitude } else { magnitude })
}
