//! Reads a constraint's parameters: first into nested groups of words, then by the shape that a global expects.

use std::collections::HashMap;

use super::{define, integer, look_up};
use crate::Result;
use crate::problem::{Body, COMPARISONS, Task, Term};
use Item::{Group, Word};

const BRACKETS: [char; 4] = ['[', ']', '{', '}'];
/// No global goes deeper than a list of dictionaries.
const MAX_NESTING: usize = 2;

enum Item<'a> {
    Word(&'a str),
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

    pub fn position(&self, name: &str) -> Result<usize> {
        look_up(&self.positions, name)
    }

    pub fn term(&self, word: &str) -> Result<Term> {
        match (word.parse(), self.position(word)) {
            (Ok(_), Ok(_)) => Err(format!("{word} is both an integer and a variable")),
            (Ok(constant), Err(_)) => Ok(Term::Constant(constant)),
            (Err(_), variable) => variable.map(Term::Variable),
        }
    }

    /// `name` is in lower case.
    pub fn global(&self, name: &str, text: &str, scope: &[usize]) -> Result<Body> {
        let term = |item: &Item| word(item).and_then(|word| self.term(word));
        Ok(match (name, &self.items(text)?[..]) {
            ("alldifferent", []) => Body::AllDifferent(scope.iter().map(|&it| Term::Variable(it)).collect()),
            ("alldifferent", [Group(list)]) => Body::AllDifferent(all(list, term)?),
            ("weightedsum", [Group(products), Word(atom), bound]) => Body::WeightedSum {
                terms: all(products, |product| self.product(product))?,
                comparison: comparison(atom)?,
                bound: term(bound)?,
            },
            ("element", [index, Group(list), value]) => {
                Body::Element { index: term(index)?, list: all(list, term)?, value: term(value)? }
            }
            ("cumulative", [Group(tasks), limit]) => {
                Body::Cumulative { tasks: all(tasks, |task| self.task(task))?, limit: term(limit)? }
            }
            _ => return Err(format!("the global {name:?} is not supported with these parameters")),
        })
    }

    fn product(&self, item: &Item) -> Result<(i32, Term)> {
        match self.dictionary(item, &["/coef", "/var"])?[..] {
            [Some(coefficient), Some(term)] => Ok((integer(coefficient)?, self.term(term)?)),
            _ => Err("a term of the sum needs a coef and a var".into()),
        }
    }

    fn task(&self, item: &Item) -> Result<Task> {
        let fields = self.dictionary(item, &["/origin", "/duration", "/end", "/height"])?;
        match all(&fields, |field| field.map(|word| self.term(word)).transpose())?[..] {
            [origin, duration, end, Some(height)] => Task::new([origin, duration, end], height),
            _ => Err("a task needs an origin, a duration, an end and a height".into()),
        }
    }

    /// The values of a dictionary, in the order of `keys` if it is written by key.
    fn dictionary<'t>(&self, item: &Item<'t>, keys: &[&str]) -> Result<Vec<Option<&'t str>>> {
        let Group(items) = item else { return Err("expected a dictionary".into()) };
        let words = all(items, word)?;
        let present = |word: &'t str| (word != "<nil/>").then_some(word);
        if words.first().is_none_or(|first| !keys.contains(first) || self.positions.contains_key(first)) {
            return Ok(words.into_iter().map(present).collect());
        }
        let value = |key| words.chunks_exact(2).find(|pair| pair[0] == key).map(|pair| pair[1]);
        let values: Vec<_> = keys.iter().copied().map(value).collect();
        if 2 * values.iter().flatten().count() != words.len() {
            return Err(format!("expected each of {} at most once, with its value", keys.join(" ")));
        }
        Ok(values.into_iter().map(|value| value.and_then(present)).collect())
    }

    fn items<'t>(&self, text: &'t str) -> Result<Vec<Item<'t>>> {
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
                    _ => items.push(Word(token)),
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

fn all<T, U>(items: &[T], read: impl Fn(&T) -> Result<U>) -> Result<Vec<U>> {
    items.iter().map(read).collect()
}

fn word<'t>(item: &Item<'t>) -> Result<&'t str> {
    if let Word(word) = item { Ok(word) } else { Err("expected a variable or an integer, found a list".into()) }
}

fn comparison(atom: &str) -> Result<&'static str> {
    let found = COMPARISONS.into_iter().find(|name| atom == format!("<{name}/>"));
    found.ok_or_else(|| format!("expected a comparison such as <eq/>, found {atom:?}"))
}
