//! Writes toulbar2's `.cfn` format. Every table is sparse, and a function is named by its position.

use std::collections::HashMap;

use super::keywords::Notation;
use super::{MISSHAPEN, join};
use crate::Result;
use crate::problem::{Form, Kind, Objective, Problem, Relation, Semantics, Word, to_decimal};

pub fn write(problem: &Problem) -> Result<String> {
    let [Objective::SignedCost { is_maximised, decimals, bound }] = problem.objectives[..] else {
        return Err("it has no costs".into());
    };
    let mustbe = format!("{}{}", if is_maximised { '>' } else { '<' }, to_decimal(bound, decimals));
    let variable = |(position, (name, values)): (usize, (String, &Vec<String>))| match values.is_empty() {
        true => format!("\n    {name}: {}", problem.size(position)),
        false => format!("\n    {name}: [{}]", values.join(" ")),
    };
    let variables = join(problem.names().into_iter().zip(&problem.value_names).enumerate().map(variable), "");
    let functions = functions(problem, Notation::Cfn { decimals })?;
    let head = format!("problem: {{name: exported, mustbe: {mustbe}}}");
    Ok(format!("{{\n  {head}\n  variables: {{{variables}\n  }}\n  functions: {{{functions}\n  }}\n}}\n"))
}

fn functions(problem: &Problem, notation: Notation) -> Result<String> {
    let forms = problem.constraints.iter().map(|it| problem.form(&it.body)).collect::<Result<Vec<_>>>()?;
    // A table is written by the last function that uses it.
    let owners: HashMap<usize, usize> =
        forms.iter().zip(0..).filter_map(|(it, at)| Some((it.relation()?, at))).collect();
    let function = |(position, form): (usize, &Form)| {
        let mut scope = form.fields.get(1).ok_or(MISSHAPEN)?.clone();
        scope.retain(|word| matches!(word, Word::Variable(_)));
        let body = match form.relation() {
            Some(relation) if owners[&relation] != position => format!("costs: f{}", owners[&relation]),
            Some(relation) => table(problem.relations.get(relation).ok_or(MISSHAPEN)?, scope.len(), notation)?,
            None if form.kind != Kind::CostFunction => return Err(MISSHAPEN.into()),
            None => notation.function(&form.fields).map(|(keyword, text)| format!("type: {keyword} params: {text}"))?,
        };
        Ok(format!("\n    f{position}: {{scope: [{}] {body}}}", notation.cells(&scope, "v")))
    };
    forms.iter().map(|form| &**form).enumerate().map(function).collect()
}

fn table(relation: &Relation, arity: usize, notation: Notation) -> Result<String> {
    let Semantics::Soft { default } = relation.semantics else { return Err(MISSHAPEN.into()) };
    let cost = |cost: u64| notation.cells(&[Word::Constant(cost as i64)], "c");
    let rows = relation.rows().zip(&relation.costs);
    let rows = rows.map(|(row, &own)| format!("{} {}", join(row.iter().flatten().take(arity), " "), cost(own)));
    Ok(format!("defaultcost: {} costs: [{}]", cost(default), join(rows, ", ")))
}
