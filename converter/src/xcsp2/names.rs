//! From names to positions. The tables are only looked up, never iterated, so their order cannot matter.

use arcwise_format::forms::{Kind, Word};
use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::input::Tag;
use crate::text::numbers;

pub const BRACKETS: [char; 4] = ['[', ']', '{', '}'];

#[derive(Default)]
pub struct Names {
    pub domains: Table<u32>,
    variables: Table<u32>,
    /// Relations and predicates share their names, since a constraint may refer to either.
    pub references: Table<Reference>,
    /// The length of the longest name of a variable that holds a bracket, such as `x[3]`, or 0.
    pub longest_with_bracket: usize,
    has_integer_names: bool,
}

#[derive(Clone, Copy)]
pub enum Reference {
    Relation { index: u32, arity: u32, kind: Kind },
    Predicate { index: u32, parameters: u32 },
}

pub struct Table<T>(FxHashMap<Box<str>, T>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(FxHashMap::default())
    }
}

impl<T: Copy> Table<T> {
    /// Gives the tag's name a meaning.
    pub fn define(&mut self, tag: &Tag, meaning: T) -> Result<(), Fault> {
        match self.0.insert(tag.required("name")?.into(), meaning) {
            None => Ok(()),
            Some(_) => Err(tag.fault("duplicate name; it is already defined")),
        }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.0.get(name).copied()
    }
}

impl Names {
    pub fn define_variable(&mut self, tag: &Tag, index: u32) -> Result<(), Fault> {
        let name = tag.required("name")?;
        if name.contains(BRACKETS) {
            self.longest_with_bracket = self.longest_with_bracket.max(name.len());
        }
        self.has_integer_names |= numbers::is_integer(name);
        self.variables.define(tag, index)
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.variables.get(name).is_some()
    }

    fn variable(&self, name: &str) -> Result<Word, Fault> {
        Ok(Word::Variable(self.variables.get(name).ok_or_else(|| format!("undefined variable {name}"))?))
    }

    /// A variable, or an integer unless variables are named so.
    pub fn in_scope(&self, word: &str) -> Result<Word, Fault> {
        if self.has_integer_names { self.variable(word) } else { self.term(word) }
    }

    /// A variable or an integer.
    pub fn term(&self, word: &str) -> Result<Word, Fault> {
        match numbers::is_integer(word) {
            false => self.variable(word),
            true if self.has_integer_names && self.is_variable(word) => {
                Err(format!("{word} is ambiguous: an integer, and a variable's name").into())
            }
            true => numbers::integer(word).map(Word::Constant),
        }
    }
}
