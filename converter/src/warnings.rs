//! Broken rules that leave the meaning plain.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use crate::error::Fault;
use crate::input::Tag;

/// A file that gets one count wrong often gets thousands wrong.
const MOST_SHOWN: usize = 10;

#[derive(Default)]
pub struct Warnings {
    shown: Vec<Fault>,
    hidden: u64,
    /// Hashes are much cheaper to keep than a million names, and a collision costs only a false warning.
    constraint_names: FxHashSet<u64>,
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

    /// Nothing refers to a constraint, so two of one name are not ambiguous.
    pub fn check_constraint_name(&mut self, tag: &Tag) {
        let hash = |name| BuildHasherDefault::<DefaultHasher>::new().hash_one(name);
        if tag.optional("name").is_some_and(|name| !self.constraint_names.insert(hash(name))) {
            self.add(tag, "duplicate name; both constraints are kept");
        }
    }

    pub fn add(&mut self, tag: &Tag, message: impl std::fmt::Display) {
        // A message that will not be shown is not worth writing.
        let is_shown = self.shown.len() < MOST_SHOWN;
        self.push(if is_shown { tag.fault(message.to_string()) } else { Fault::general("") });
    }

    pub fn push(&mut self, warning: Fault) {
        if self.shown.len() < MOST_SHOWN {
            self.shown.push(warning.within("warning"));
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
