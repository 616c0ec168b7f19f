//! From a form to the constraint or the objective that it states, with every promise of the stated types checked.

use super::Form;
use crate::error::{Checked, require};
use crate::layout::Shape;
use crate::stated::terms::{items, leaf};
use crate::stated::{Aggregate, Constraint, Objective};

pub fn constraint(form: &Form, relations: &[Shape]) -> Checked<Constraint> {
    if let Some((relation, list)) = form.as_plain_table(relations) {
        return Ok(Constraint::Table { relation, list: list.iter().map(|&word| leaf(word)).collect() });
    }
    Constraint::read(form.kind, &mut form.reader(relations))
}

pub fn objective(is_maximised: bool, aggregate: Aggregate, form: &Form) -> Checked<Objective> {
    let mut fields = form.reader(&[]);
    let (list, coefficients) = (fields.list()?, fields.one_each_if_given("coefficients", items)?);
    require(!list.is_empty() || !matches!(aggregate, Aggregate::Minimum | Aggregate::Maximum), "the list is empty")?;
    Ok(Objective::Value { is_maximised, aggregate, list, coefficients })
}
