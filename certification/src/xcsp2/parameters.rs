//! Reads a constraint's parameters: variables and integers, in lists and dictionaries.

use std::collections::HashMap;

use Item::{Atom, Group};

use super::{define, look_up};
use crate::Result;
use crate::problem::{Field, Word};

const BRACKETS: [char; 4] = ['[', ']', '{', '}'];
/// No global goes deeper than lists of dictionaries in a list.
const MAX_NESTING: usize = 3;
const NIL: &str = "<nil/>";

pub enum Item<'a> {
    Atom(&'a str),
    Group(Vec<Item<'a>>),
}

#[derive(Default)]
pub struct Variables<'a> {
    positions: HashMap<&'a str, usize>,
    longest_name: usize,
}

impl<'a> Variables<'a> {
    pub fn declare(&mut self, name: &'a str) -> Result<()> {
        self.longest_name = self.longest_name.max(name.len());
        let position = self.positions.len();
        define(&mut self.positions, name, position)
    }

    /// A word of a scope, where a name comes before an integer.
    pub fn place(&self, word: &str) -> Result<Word> {
        look_up(&self.positions, word).map(Word::Variable).or_else(|why| word.parse().map(Word::Constant).or(Err(why)))
    }

    pub fn term(&self, word: &str) -> Result<Word> {
        match (word.parse(), look_up(&self.positions, word)) {
            (Ok(_), Ok(_)) => Err(format!("{word} is both an integer and a variable")),
            (Ok(constant), Err(_)) => Ok(Word::Constant(constant)),
            (Err(_), variable) => variable.map(Word::Variable),
        }
    }

    pub fn item(&self, item: &Item) -> Result<Word> {
        self.term(atom(item)?)
    }

    pub fn list(&self, items: &[Item]) -> Result<Field> {
        items.iter().map(|item| self.item(item)).collect()
    }

    /// For each key, its value in each of the dictionaries. Each may lack `optional` values.
    pub fn columns<const N: usize>(&self, items: &[Item], keys: [&str; N], optional: usize) -> Result<[Field; N]> {
        let mut columns = [const { Vec::new() }; N];
        for item in items {
            let values = self.dictionary(item, &keys)?;
            if values.len() != N || values.iter().filter(|value| **value == NIL).count() > optional {
                return Err(format!("a dictionary needs {} of {}", N - optional, keys.join(" ")));
            }
            for (column, value) in columns.iter_mut().zip(values) {
                column.push(if value == NIL { Word::Nil } else { self.term(value)? });
            }
        }
        Ok(columns)
    }

    /// The values of a dictionary, in the order of `keys` if it is written by key.
    fn dictionary<'t>(&self, item: &Item<'t>, keys: &[&str]) -> Result<Vec<&'t str>> {
        let Group(items) = item else { return Err("expected a dictionary".into()) };
        let words: Vec<&str> = items.iter().map(atom).collect::<Result<_>>()?;
        if words.first().is_none_or(|first| !keys.contains(first) || self.positions.contains_key(first)) {
            return Ok(words);
        }
        let value = |key| words.chunks_exact(2).find(|pair| pair[0] == key).map(|pair| pair[1]);
        let values: Vec<_> = keys.iter().copied().map(value).collect();
        if 2 * values.iter().flatten().count() != words.len() {
            return Err(format!("expected each of {} at most once, with its value", keys.join(" ")));
        }
        Ok(values.into_iter().map(|value| value.unwrap_or(NIL)).collect())
    }

    pub fn items<'t>(&self, text: &'t str) -> Result<Vec<Item<'t>>> {
        let (mut outer, mut items) = (Vec::new(), Vec::new());
        for mut rest in text.split_ascii_whitespace() {
            while !rest.is_empty() {
                let token;
                (token, rest) = rest.split_at(self.token_length(rest));
                match token {
                    "[" | "{" if outer.len() == MAX_NESTING => return Err("brackets are nested too deeply".into()),
                    "[" | "{" => outer.push(std::mem::take(&mut items)),
                    "]" | "}" => {
                        let group = std::mem::replace(&mut items, outer.pop().ok_or("a bracket closes nothing")?);
                        items.push(Group(group));
                    }
                    _ => items.push(Atom(token)),
                }
            }
        }
        if outer.is_empty() { Ok(items) } else { Err("a bracket is not closed".into()) }
    }

    /// A bracket is a token of its own, except inside a declared name such as `x[3]`. The longest name wins.
    fn token_length(&self, text: &str) -> usize {
        let plain = text.find(BRACKETS).unwrap_or(text.len());
        if plain == 0 {
            return 1;
        }
        let is_name = |&length: &usize| {
            text.split_at_checked(length).is_some_and(|(name, rest)| {
                (rest.is_empty() || rest.starts_with(BRACKETS)) && self.positions.contains_key(name)
            })
        };
        (plain..=self.longest_name.min(text.len())).rfind(is_name).unwrap_or(plain)
    }
}

fn atom<'t>(item: &Item<'t>) -> Result<&'t str> {
    if let Atom(word) = item { Ok(word) } else { Err("expected a variable or an integer, found a list".into()) }
}
