//! The constraints that add a relation: tables, automata and decision diagrams.

use std::collections::HashMap;

use super::Names;
use super::lists::tuples;
use super::parts::Parts;
use crate::Result;
use crate::input::{integer, values};
use crate::problem::{Field, Form, Kind, Relation, Semantics, Word, constant};

/// That of a table with no tuple, until a constraint uses it.
pub const UNKNOWN_ARITY: usize = 0;

pub fn extension(parts: &mut Parts, relations: &mut Vec<Relation>) -> Result<Form> {
    let (list, is_conflicts) = (parts.list("list")?, parts.has("conflicts"));
    let text = parts.text(if is_conflicts { "conflicts" } else { "supports" })?;
    if text.starts_with(|first| first != '(') {
        let value = |word| match word {
            "*" => Ok(Word::Range(i64::MIN, i64::MAX)),
            _ => values(word).or_else(|why| symbol(parts.names, word, why).map(Word::Constant)),
        };
        let values = text.split_ascii_whitespace().map(value).collect::<Result<_>>()?;
        return Ok(Form { kind: Kind::UnaryTable, fields: vec![constant(is_conflicts), list, values] });
    }
    let (mut cells, mut arity) = (Vec::new(), UNKNOWN_ARITY);
    for tuple in tuples(text) {
        let before = cells.len();
        for word in tuple?.split(',').map(str::trim_ascii) {
            cells.push(if word == "*" { None } else { Some(cell(parts.names, word)?) });
        }
        if before == 0 {
            arity = cells.len();
        } else if cells.len() - before != arity {
            return Err(format!("a tuple has {} values, but the first has {arity}", cells.len() - before));
        }
    }
    if cells.contains(&None) && cells.contains(&Some(i32::MIN)) {
        return Err(format!("a starred table cannot hold {}", i32::MIN));
    }
    let semantics = if is_conflicts { Semantics::Conflicts } else { Semantics::Supports };
    relations.push(Relation::new(semantics, arity, cells, Vec::new()).with_room_for_a_star());
    Ok(Form { kind: Kind::Table, fields: vec![constant(relations.len() - 1), list] })
}

/// `kind` is `Regular` or `Mdd`.
pub fn automaton(kind: Kind, parts: &mut Parts, relations: &mut Vec<Relation>) -> Result<Form> {
    let mut states = HashMap::new();
    let mut state = |name| {
        let next = states.len() as i32;
        *states.entry(name).or_insert(next)
    };
    let mut cells = Vec::new();
    for transition in tuples(parts.text("transitions")?) {
        let words: Vec<&str> = transition?.split(',').map(str::trim_ascii).collect();
        let [from, value, to] = words[..] else { return Err("expected a transition such as (a,1,b)".into()) };
        cells.extend([state(from), cell(parts.names, value)?, state(to)].map(Some));
    }
    let mut fields = vec![constant(relations.len()), parts.list("list")?];
    relations.push(Relation::new(Semantics::Supports, 3, cells, Vec::new()));
    if kind == Kind::Regular {
        for name in ["start", "final"] {
            let states = parts.text(name)?.split_ascii_whitespace().map(|word| Word::Constant(state(word).into()));
            fields.push(states.collect::<Field>());
        }
    }
    Ok(Form { kind, fields })
}

fn cell(names: &mut Names, word: &str) -> Result<i32> {
    integer(word).or_else(|why| symbol(names, word, why).map(|value| value as i32))
}

/// A word that is no integer is a symbol, if the instance has symbolic variables.
fn symbol(names: &mut Names, word: &str, otherwise: String) -> Result<i64> {
    if names.has_symbols() { names.mention(word).or(Err(otherwise)) } else { Err(otherwise) }
}
