//! Constraints on constraints: `<not>`, `<or>`, `<ifThen>` and their kin, and the attributes that reify.

use std::mem::take;

use arcwise_format::MAX_LOGIC_DEPTH;
use arcwise_format::forms::{Form, Kind};
use arcwise_format::stated::Connective;

use super::Reader;
use super::attributes::{self, REIFICATIONS};
use super::parts::Part;
use super::roles::Role;
use super::scanner::Ranges;
use super::tuples::BlankTable;
use crate::error::Fault;
use crate::input::Tag;

/// In the order of their codes.
const CONNECTIVES: [&str; 7] = ["not", "and", "or", "xor", "iff", "ifThen", "ifThenElse"];

impl Reader<'_, '_, '_> {
    /// Reads any constraint into `self.form`. A table without tuples is left for the caller to close.
    pub(super) fn read_whole_form(&mut self, tag: &Tag, is_template: bool) -> Result<Option<BlankTable>, Fault> {
        self.expansion.start_constraint();
        self.roles.parameters.clear();
        let blank = self.read_reified(tag, is_template, 0)?;
        if self.form.kind == Kind::Logic && self.roles.parameters.iter().any(|&(_, role)| role == Role::State) {
            return Err(
                tag.fault(Fault::unsupported("a parameter for a state is not supported in a logical constraint"))
            );
        }
        Ok(blank)
    }

    /// `reifiedBy="b"` is short for `<iff>` of `b` and the constraint, and the half forms for `<ifThen>`.
    fn read_reified(&mut self, tag: &Tag, is_template: bool, depth: usize) -> Result<Option<BlankTable>, Fault> {
        attributes::check_besides(tag, &REIFICATIONS)?;
        let mut reifications = tag.attributes().filter(|(name, _)| REIFICATIONS.contains(name));
        let blank = self.read_logic(tag, is_template, depth)?;
        let Some((attribute, text)) = reifications.next() else { return Ok(blank) };
        if reifications.next().is_some() {
            return Err(tag.fault("expected only one of reifiedBy, hreifiedFrom and hreifiedTo"));
        }
        let (constraint, mut variable) = (self.take_operand(tag, blank)?, Form::default());
        let words = &mut variable.start(Kind::Intension).words;
        Part { tag: tag.clone(), text: text.into() }
            .scan(&self.names, is_template, |it| it.list(Ranges::Kept, words))?;
        variable.end_field();
        let (connective, first, second) = match attribute {
            "reifiedBy" => (Connective::Iff, &variable, &constraint),
            "hreifiedFrom" => (Connective::IfThen, &variable, &constraint),
            _ => (Connective::IfThen, &constraint, &variable),
        };
        self.form.start(Kind::Logic).constant(connective as i64).operand(first).operand(second);
        Ok(None)
    }

    fn read_logic(&mut self, tag: &Tag, is_template: bool, depth: usize) -> Result<Option<BlankTable>, Fault> {
        let Some(code) = CONNECTIVES.iter().position(|name| *name == tag.name) else {
            return self.read_form(tag, is_template);
        };
        if depth == MAX_LOGIC_DEPTH {
            let refusal = format!("constraints are nested beyond the limit of {MAX_LOGIC_DEPTH}");
            return Err(tag.fault(Fault::unsupported(refusal)));
        }
        let mut form = Form::default();
        form.start(Kind::Logic).constant(code as i64);
        while let Some(child) = self.document.child()? {
            if matches!(child.name.as_str(), "block" | "group" | "slide") {
                return Err(child.unsupported_in(tag));
            }
            let blank = self.read_reified(&child, is_template, depth + 1)?;
            form.operand(&self.take_operand(&child, blank)?);
        }
        self.form = form;
        Ok(None)
    }

    fn take_operand(&mut self, tag: &Tag, blank: Option<BlankTable>) -> Result<Form, Fault> {
        if let Some(blank) = blank {
            if blank.has_rest() {
                let refusal = "a table on %... without tuples is not supported in a logical constraint";
                return Err(tag.fault(Fault::unsupported(refusal)));
            }
            blank.close(0, self.output);
        }
        Ok(take(&mut self.form))
    }
}
