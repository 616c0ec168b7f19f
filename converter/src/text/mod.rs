//! What the input languages spell alike.

pub mod numbers;
pub mod plain_tuples;

/// Bytes of tuple text read between two hand-overs to the builder: their values should stay in the first-level cache.
pub const BATCH_BYTES: usize = 1 << 13;

/// The message for a token, or the end of the text, in the wrong place.
pub fn expected(wanted: &str, found: Option<&str>) -> String {
    match found {
        Some(token) => format!("expected {wanted}, found '{token}'"),
        None => format!("expected {wanted}, found nothing more"),
    }
}

/// The code of a comparison, which is its position here.
pub fn comparison(name: &str) -> Option<i64> {
    ["eq", "ne", "ge", "gt", "le", "lt"].iter().position(|&known| known == name).map(|code| code as i64)
}

/// The code of the operator of a condition.
pub fn condition(name: &str) -> Option<i64> {
    match name {
        "in" => Some(IN),
        "notin" => Some(NOT_IN),
        _ => comparison(name),
    }
}

pub const EQ: i64 = 0;
pub const NE: i64 = 1;
pub const GE: i64 = 2;
pub const GT: i64 = 3;
pub const LE: i64 = 4;
pub const LT: i64 = 5;
pub const IN: i64 = 6;
pub const NOT_IN: i64 = 7;
