//! Works out how many items a text stands for, so that too many are refused before any is made.

use super::names::Names;
use crate::error::Fault;
use crate::limits::{EXPANDED_WORDS, FREELY_EXPANDED_WORDS, check_size};

/// The children in which a range stays one term, or which hold no lists.
const UNEXPANDED: [&str; 9] =
    ["args", "condition", "conditions", "conflicts", "limit", "occurs", "supports", "transitions", "value"];

/// What the compact forms read so far stand for.
#[derive(Default)]
pub struct Expansion {
    in_constraint: u128,
    in_instance: u128,
}

impl Expansion {
    pub fn start_constraint(&mut self) {
        self.in_constraint = 0;
    }

    /// Counts the compact forms in the text of an element named `tag`. A word that is wrong is left to the scanner.
    pub fn measure(&mut self, tag: &str, text: &str, names: &Names) -> Result<(), Fault> {
        // Nearly all the text of a large file has no compact form.
        let is_mark = |(&before, &byte): (&u8, &u8)| {
            (byte == b'.')
                | ((byte == b']') & !before.is_ascii_digit())
                | ((byte == b'x') & (before > b' ') & (before < b'A'))
        };
        let bytes = text.as_bytes();
        if !bytes.iter().zip(bytes.get(1..).unwrap_or_default()).fold(false, |any, pair| any | is_mark(pair)) {
            return Ok(());
        }
        for word in text.split(|it: char| it.is_ascii_whitespace() || "(){},".contains(it)) {
            let items = names.count(word).or_else(|| values_in(word, !UNEXPANDED.contains(&tag))).unwrap_or(0);
            self.in_constraint = self.in_constraint.saturating_add(items);
            check_size(self.in_constraint)?;
            self.spend(items.saturating_sub(FREELY_EXPANDED_WORDS))?;
        }
        Ok(())
    }

    pub fn spend(&mut self, items: u128) -> Result<(), Fault> {
        self.in_instance += items;
        if self.in_instance > EXPANDED_WORDS {
            return Err(Fault::unsupported(format!(
                "slides and compact lists exceed the limit of {EXPANDED_WORDS} items"
            )));
        }
        Ok(())
    }
}

/// The number of terms in `4x3` or `1..3`.
fn values_in(word: &str, expands_ranges: bool) -> Option<u128> {
    let (value, times) = word.split_once('x').unwrap_or((word, "1"));
    let length = match value.split_once("..").filter(|_| expands_ranges) {
        Some((low, high)) => {
            u128::from(high.parse::<i64>().ok()?.checked_sub(low.parse().ok()?).map_or(u64::MAX, |it| it.max(0) as u64))
                + 1
        }
        None => value.starts_with(|first: char| first.is_ascii_digit() || "+-*".contains(first)).into(),
    };
    Some(length.saturating_mul(times.parse().ok()?))
}
