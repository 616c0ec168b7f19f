//! What a constraint or an objective comes to under an assignment, straight from the definitions.

mod constraint;
mod expression;
mod fields;
mod graphs;
mod keywords;
mod resources;

use std::borrow::Cow;
use std::collections::BTreeSet;

use fields::{Fields, weighted};
use num_bigint::BigInt;
use num_traits::Signed;

use crate::Result;
use crate::problem::keyword::FORBIDDEN;
use crate::problem::{
    Body, Field, Form, Kind, Language, Objective, Operator, Problem, Relation, Semantics, Word, terms,
};

/// Each variable's value, if the output gives one.
pub type Assignment = [Option<i64>];

/// What a constraint costs: 0 if it is hard and holds. `None` if it forbids the assignment.
pub fn cost(problem: &Problem, body: &Body, assignment: &Assignment) -> Result<Option<BigInt>> {
    let mut form = problem.form(body)?;
    if problem.language == Language::Xcsp2 {
        form.to_mut().fields.iter_mut().flatten().try_for_each(restate_logic)?;
    }
    cost_of(problem, form, assignment)
}

fn cost_of(problem: &Problem, mut form: Cow<Form>, assignment: &Assignment) -> Result<Option<BigInt>> {
    match form.kind {
        Kind::Logic => return Ok(logic(problem, &form, assignment)?.then_some(BigInt::ZERO)),
        Kind::HybridTable => resolve_columns(form.to_mut())?,
        _ => {}
    }
    let Some(mut fields) = Fields::evaluate(&form.fields, assignment)? else { return Ok(None) };
    Ok(match form.kind {
        Kind::SoftExpression => Some(fields.item()?).filter(|cost| !cost.is_negative()),
        Kind::SoftTable => {
            let relation = relation(problem, &mut fields)?;
            let Semantics::Soft { default } = relation.semantics else { return Err("the table has no costs".into()) };
            let cost = last_match(relation, &fields.items()?).map_or(default, |row| relation.costs[row]);
            match problem.language {
                Language::Cfn => (cost as i64 != FORBIDDEN).then(|| (cost as i64).into()),
                _ => Some(cost.into()),
            }
        }
        Kind::CostFunction => {
            let is_maximised = matches!(problem.objectives[..], [Objective::SignedCost { is_maximised: true, .. }]);
            keywords::cost(&form, &mut fields, if is_maximised { -1 } else { 1 })?
        }
        _ => constraint::holds(problem, &form, &mut fields)?.then_some(BigInt::ZERO),
    })
}

/// An operand with an undefined item does not hold.
fn logic(problem: &Problem, form: &Form, assignment: &Assignment) -> Result<bool> {
    let (connective, operands) = form.operands()?;
    let holds = |operand| Ok(cost_of(problem, Cow::Owned(operand), assignment)?.is_some());
    let truths: Vec<bool> = operands.into_iter().map(holds).collect::<Result<_>>()?;
    let count = truths.iter().filter(|&&truth| truth).count();
    Ok(match (connective, &truths[..]) {
        ("not", &[only]) => !only,
        ("and", [_, ..]) => count == truths.len(),
        ("or", [_, ..]) => count > 0,
        ("xor", [_, ..]) => count % 2 == 1,
        ("iff", [_, ..]) => count == 0 || count == truths.len(),
        ("ifThen", &[test, then]) => !test || then,
        ("ifThenElse", &[test, then, otherwise]) => {
            if test {
                then
            } else {
                otherwise
            }
        }
        _ => return Err(format!("<{connective}> cannot take {} constraints", truths.len())),
    })
}

/// Puts the items of a hybrid table's list in place of the columns that name them.
fn resolve_columns(form: &mut Form) -> Result<()> {
    let list = form.fields[1].clone();
    let items = terms(&list);
    for word in form.fields.iter_mut().flatten() {
        if let Word::Column(position) = *word {
            let Some(&&[item]) = items.get(position) else {
                return Err(format!("c{position} is no variable of the list"));
            };
            *word = item;
        }
    }
    Ok(())
}

/// The value of an objective, if it is defined.
pub fn objective(aggregate: &str, parts: [&Field; 2], assignment: &Assignment) -> Result<Option<BigInt>> {
    let Some(mut fields) = Fields::evaluate(parts, assignment)? else { return Ok(None) };
    let values = weighted(fields.items()?, fields.optional()?)?.into_iter();
    Ok(match aggregate {
        "sum" => Some(values.sum()),
        "product" => Some(values.product()),
        "minimum" => values.min(),
        "maximum" => values.max(),
        _ => Some(values.collect::<BTreeSet<_>>().len().into()),
    })
}

/// In XCSP 2.x, `xor` and `iff` compare their two operands as numbers, not as truths.
fn restate_logic(word: &mut Word) -> Result<()> {
    match word {
        Word::Operator(operator, 2) if operator.name() == "xor" => *operator = Operator::named("ne")?,
        Word::Operator(operator, 2) if operator.name() == "iff" => *operator = Operator::named("eq")?,
        _ => {}
    }
    Ok(())
}

/// The relation that the next field names.
fn relation<'a>(problem: &'a Problem, fields: &mut Fields) -> Result<&'a Relation> {
    problem.relations.get(fields.code()?).ok_or_else(|| "its relation does not exist".into())
}

/// The position of the last row that matches the values.
fn last_match(relation: &Relation, values: &[BigInt]) -> Option<usize> {
    let values: Vec<Option<i64>> = values.iter().map(|value| value.try_into().ok()).collect();
    relation.rows().rposition(|row| row.iter().zip(&values).all(|(cell, value)| cell.is_none() || cell == value))
}

/// The least values in the domains of a constraint's first list, ascending.
fn least_values(problem: &Problem, form: &Form, count: usize) -> Result<Vec<BigInt>> {
    let mut ranges = BTreeSet::new();
    for &word in &form.fields[0] {
        match word {
            Word::Variable(variable) => ranges.extend(problem.domain(variable)),
            _ => ranges.extend([word.range().ok_or("an expression has no domain to take the values from")?]),
        }
    }
    let mut values: Vec<i64> = Vec::new();
    for (low, high) in ranges {
        match values.last() {
            Some(&last) if last >= low => values.extend((last..=high).skip(1).take(count - values.len())),
            _ => values.extend((low..=high).take(count - values.len())),
        }
    }
    Ok(values.into_iter().map(BigInt::from).collect())
}
