//! `<regular>` and `<mdd>`. Transitions on values are a relation with the rows `(from, value, to)`; if one is on a
//! condition, all are fields.

use arcwise_format::Semantics;
use arcwise_format::forms::{Kind, Word};

use super::hybrid;
use super::names::Numbering;
use super::parts::Layout;
use super::roles::Role;
use crate::error::Fault;
use crate::limits::check_size;
use crate::output::Output;
use crate::text::{EQ, NOT_IN};

pub fn regular(it: &mut Layout, output: &mut Output) -> Result<Kind, Fault> {
    let are_values = list_and_transitions(it, output)?;
    for name in ["start", "final"] {
        it.take(name)?.scan(it.names, it.is_template, |scanner| {
            while scanner.peek().is_some() {
                let state = match scanner.word("a state")? {
                    word if word.starts_with('%') => scanner.parameter(word)?,
                    word => Word::Constant(it.roles.states.number(word)),
                };
                it.roles.note(state, Role::State);
                it.form.words.push(state);
            }
            Ok(())
        })?;
        it.form.end_field();
    }
    Ok(if are_values { Kind::Regular } else { Kind::RegularOnConditions })
}

pub fn mdd(it: &mut Layout, output: &mut Output) -> Result<Kind, Fault> {
    Ok(if list_and_transitions(it, output)? { Kind::Mdd } else { Kind::MddOnConditions })
}

/// Numbers the states, and returns whether all transitions are on values.
fn list_and_transitions(it: &mut Layout, output: &mut Output) -> Result<bool, Fault> {
    let states = &mut Numbering::default();
    // The rows, and for each that is not on a value its position and its condition.
    let (mut cells, mut conditions, mut label) = (Vec::new(), Vec::new(), Vec::new());
    it.take("transitions")?.scan(it.names, false, |scanner| {
        while scanner.accept(b'(') {
            let from = states.number(scanner.word("a state")?);
            scanner.expect(b',')?;
            label.clear();
            let value = match (hybrid::condition(scanner, it.names, &mut label)?, &label[..]) {
                (true, &[_, Word::Constant(value)]) => value,
                _ => {
                    conditions.push((cells.len() / 3, label.clone()));
                    0
                }
            };
            scanner.expect(b',')?;
            cells.extend([from, value, states.number(scanner.word("a state")?)]);
            scanner.expect(b')')?;
        }
        if conditions.is_empty() { Ok(output.builder.push_cells(&cells)?) } else { check_size(cells.len() as u128) }
    })?;
    it.roles.states = std::mem::take(states);
    if conditions.is_empty() {
        it.constant(output.builder.end_relation(Semantics::Supports, 3)).list("list")?;
        return output.drain().map(|()| true);
    }
    it.list("list")?.form.field(cells.chunks(3).flat_map(|row| [row[0], row[2]].map(Word::Constant)));
    let mut conditions = conditions.into_iter().peekable();
    for (position, row) in cells.chunks(3).enumerate() {
        match conditions.next_if(|(at, _)| *at == position) {
            Some((_, label)) if label == [Word::Nil] => it.form.constant(NOT_IN),
            Some((_, label)) => it.form.field(label),
            None => it.form.field([EQ, row[1]].map(Word::Constant)),
        };
    }
    Ok(false)
}
