//! The constraints that add a relation: tables, automata and decision diagrams.

use std::collections::HashMap;

use super::lists::tuples;
use super::parts::Parts;
use super::{Names, hybrid};
use crate::Result;
use crate::input::{integer, values};
use crate::limits::ARITY;
use crate::problem::{ABSENT, CONDITIONS, Field, Relation, Semantics, Word, code, constant};

/// That of a table with no tuple, until a constraint uses it.
pub const UNKNOWN_ARITY: usize = 0;

/// Numbers the states of one automaton by their first mention.
#[derive(Default)]
pub struct States(HashMap<String, i64>);

impl States {
    pub fn number(&mut self, name: &str) -> i64 {
        let next = self.0.len() as i64;
        *self.0.entry(name.into()).or_insert(next)
    }
}

fn table_text<'a>(parts: &mut Parts<'a>) -> Result<(Semantics, &'a str)> {
    match parts.has("conflicts") {
        true => Ok((Semantics::Conflicts, parts.text("conflicts")?)),
        false => Ok((Semantics::Supports, parts.text("supports")?)),
    }
}

pub fn unary_values(parts: &mut Parts) -> Result<Field> {
    let (_, text) = table_text(parts)?;
    let value = |word| match word {
        "*" => Ok(Word::Range(i64::MIN, i64::MAX)),
        _ => values(word).or_else(|why| symbol(parts.names, word, why).map(Word::Constant)),
    };
    text.split_ascii_whitespace().map(value).collect()
}

/// Adds the relation of a table, and returns its position.
pub fn table(parts: &mut Parts, relations: &mut Vec<Relation>) -> Result<Field> {
    let (semantics, text) = table_text(parts)?;
    let (mut cells, mut arity) = (Vec::new(), UNKNOWN_ARITY);
    for tuple in tuples(text) {
        let before = cells.len();
        for word in tuple?.split(',').map(str::trim_ascii) {
            cells.push(if word == "*" { None } else { Some(cell(parts.names, word)?) });
        }
        if before == 0 {
            arity = cells.len();
            ARITY.check(arity)?;
        } else if cells.len() - before != arity {
            return Err(format!("a tuple has {} values, but the first has {arity}", cells.len() - before));
        }
    }
    if cells.contains(&None) && cells.contains(&Some(i64::MIN)) {
        return Err(format!("a starred table cannot hold {}", i64::MIN));
    }
    relations.push(Relation::new(semantics, arity, cells, Vec::new()).with_room_for_a_star());
    Ok(constant(relations.len() - 1))
}

/// Likewise for the transitions of an automaton or a decision diagram.
pub fn transitions(parts: &mut Parts, states: &mut States, relations: &mut Vec<Relation>) -> Result<Field> {
    let mut cells = Vec::new();
    for transition in tuples(parts.text("transitions")?) {
        let words: Vec<&str> = transition?.split(',').map(str::trim_ascii).collect();
        let [from, value, to] = words[..] else { return Err("expected a transition such as (a,1,b)".into()) };
        cells.extend([states.number(from), cell(parts.names, value)?, states.number(to)].map(Some));
    }
    relations.push(Relation::new(Semantics::Supports, 3, cells, Vec::new()));
    Ok(constant(relations.len() - 1))
}

/// The fields of transitions of which one is on a condition. A `*` is the condition of being in no set.
pub fn labelled_transitions(parts: &mut Parts, states: &mut States) -> Result<Vec<Field>> {
    let mut fields = vec![Vec::new()];
    for transition in hybrid::rows(parts.text("transitions")?) {
        let [from, label, to] = transition?[..] else { return Err("expected a transition such as (a,≤1,b)".into()) };
        fields[0].extend([from, to].map(|state| Word::Constant(states.number(state))));
        let condition = hybrid::condition(label, parts.names)?;
        fields.push(if condition == ABSENT { vec![code(&CONDITIONS, "notin")?] } else { condition });
    }
    Ok(fields)
}

/// A field for each cell.
pub fn hybrid_tuples(parts: &mut Parts) -> Result<Vec<Field>> {
    let rows = hybrid::rows(table_text(parts)?.1).collect::<Result<Vec<_>>>()?;
    if rows.iter().any(|row| row.len() != rows[0].len()) {
        return Err("the tuples differ in length".into());
    }
    rows.concat().into_iter().map(|cell| hybrid::condition(cell, parts.names)).collect()
}

fn cell(names: &mut Names, word: &str) -> Result<i64> {
    integer(word).or_else(|why| symbol(names, word, why))
}

/// A word that is no integer is a symbol, if the instance has symbolic variables.
fn symbol(names: &mut Names, word: &str, otherwise: String) -> Result<i64> {
    if names.has_symbols() { names.mention(word).or(Err(otherwise)) } else { Err(otherwise) }
}
