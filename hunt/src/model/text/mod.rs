//! A model as text, in any of the spellings that its language allows.

mod names;
mod wcsp;
mod xcsp2;
mod xcsp3;

use fastrand::Rng;

use super::{Language, Model};
use crate::chance::Chance;

impl Model {
    pub fn text(&self) -> String {
        let mut writer = Writer { model: self, rng: Rng::with_seed(self.spelling) };
        match self.language {
            Language::Xcsp3 => writer.xcsp3(),
            Language::Catalog | Language::WeightedXcsp => writer.xcsp2(),
            Language::Wcsp => writer.wcsp(),
        }
    }

    /// How the name of a file with [`Model::text`] ends.
    pub fn extension(&self) -> &'static str {
        if self.language == Language::Wcsp { "wcsp" } else { "xml" }
    }
}

struct Writer<'a> {
    model: &'a Model,
    rng: Rng,
}

impl Writer<'_> {
    /// Whether to take a less plain spelling, as one time in so many.
    fn varies(&mut self, odds: u32) -> bool {
        self.model.spelling != 0 && self.rng.one_in(odds)
    }
}

fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, word: impl FnMut(T) -> String) -> String {
    items.into_iter().map(word).collect::<Vec<_>>().join(separator)
}

fn ranges(domain: &[(i64, i64)]) -> String {
    joined(domain, " ", |&(low, high)| if low == high { low.to_string() } else { format!("{low}..{high}") })
}
