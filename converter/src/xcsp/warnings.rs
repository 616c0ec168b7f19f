//! Broken rules that leave the meaning plain.

use crate::error::Fault;
use crate::input::Tag;

/// A file that gets one count wrong often gets thousands wrong.
const MOST_SHOWN: usize = 10;

#[derive(Default)]
pub struct Warnings {
    shown: Vec<Fault>,
    hidden: u64,
}

impl Warnings {
    /// Warns unless the tag's `attribute` says `actual`.
    pub fn check_count(&mut self, tag: &Tag, attribute: &str, actual: u64) {
        match tag.optional(attribute) {
            Some(stated) if stated.parse() == Ok(actual) => {}
            Some(stated) => self.add(tag, format_args!("{attribute} is {stated}, but there are {actual}")),
            None => self.add(tag, format_args!("{attribute} is missing")),
        }
    }

    pub fn add(&mut self, tag: &Tag, message: impl std::fmt::Display) {
        if self.shown.len() < MOST_SHOWN {
            self.shown.push(Fault::at(tag.line, format!("warning: {}", tag.fault(message).message)));
        } else {
            self.hidden += 1;
        }
    }

    pub fn into_list(mut self) -> Vec<Fault> {
        if self.hidden > 0 {
            self.shown.push(Fault::general(format!("warning: {} more warnings are not shown", self.hidden)));
        }
        self.shown
    }
}
