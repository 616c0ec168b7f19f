//! The costs of `.cfn`, which count in units of the last decimal of the bound.

use crate::Result;

/// Digits beyond `decimals` are dropped.
pub fn from_decimal(word: &str, decimals: usize) -> Result<i64> {
    let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
    let is_decimal = word.contains(|it: char| it.is_ascii_digit()) && fraction.bytes().all(|it| it.is_ascii_digit());
    let (sign, whole) = whole.split_at(whole.starts_with(['+', '-']).into());
    let units = format!("{sign}0{whole}{fraction:0<decimals$.decimals$}").parse().ok().filter(|_| is_decimal);
    units.ok_or_else(|| format!("expected a cost that fits in 64 bits with {decimals} decimals, found {word:.40?}"))
}

pub fn to_decimal(units: impl ToString, decimals: usize) -> String {
    let text = units.to_string();
    let (sign, digits) = text.split_at(text.starts_with('-').into());
    let digits = format!("{digits:0>0$}", decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    format!("{sign}{whole}{}{fraction}", if decimals > 0 { "." } else { "" })
}
