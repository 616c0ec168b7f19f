//! `<regular>` and `<mdd>`, whose transitions are a relation with the rows `(from, value, to)`.

use arcwise_format::Semantics;
use arcwise_format::forms::{Kind, Word};

use super::names::Numbering;
use super::parts::Layout;
use crate::error::Fault;
use crate::output::Output;
use crate::text::numbers;

pub fn regular(it: &mut Layout, output: &mut Output) -> Result<Kind, Fault> {
    let mut states = transitions(it, output)?;
    it.list("list")?;
    for name in ["start", "final"] {
        let part = it.take(name)?;
        if part.text.contains('%') {
            return Err(part.tag.fault(Fault::unsupported("a parameter in place of a state is not supported")));
        }
        it.form.field(part.text.split_ascii_whitespace().map(|state| Word::Constant(states.number(state).into())));
    }
    Ok(Kind::Regular)
}

pub fn mdd(it: &mut Layout, output: &mut Output) -> Result<Kind, Fault> {
    transitions(it, output)?;
    it.list("list").map(|_| Kind::Mdd)
}

/// Adds the relation, and its position as a field. Returns the numbers of its states.
fn transitions(it: &mut Layout, output: &mut Output) -> Result<Numbering, Fault> {
    let (mut states, mut cells) = (Numbering::default(), Vec::new());
    it.take("transitions")?.scan(it.names, false, |scanner| {
        while scanner.accept(b'(') {
            cells.push(states.number(scanner.word("a state")?));
            scanner.expect(b',')?;
            let label = scanner.word("a value")?;
            cells.push(it.names.symbols.get(label).map_or_else(|| numbers::cell(label), Ok)?);
            scanner.expect(b',')?;
            cells.push(states.number(scanner.word("a state")?));
            scanner.expect(b')')?;
        }
        Ok(output.builder.push_cells(&cells)?)
    })?;
    it.constant(output.builder.end_relation(Semantics::Supports, 3));
    output.drain().map(|()| states)
}
