//! Writes toulbar2's `.wcsp` format.

use super::keywords::Notation;
use super::{MISSHAPEN, join, number};
use crate::Result;
use crate::problem::{Kind, Objective, Problem, Semantics};

pub fn write(problem: &Problem) -> Result<String> {
    let [Objective::Cost { top, .. }] = problem.objectives[..] else { return Err("it has no costs".into()) };
    let sizes: Vec<i64> = (0..problem.variables.len()).map(|variable| problem.size(variable)).collect();
    let (largest, functions) = (sizes.iter().max().unwrap_or(&0), problem.constraints.len());
    let mut text = format!("exported {} {largest} {functions} {top}\n{}\n", sizes.len(), join(&sizes, " "));

    let forms = problem.constraints.iter().map(|it| problem.form(&it.body)).collect::<Result<Vec<_>>>()?;
    let mut uses = vec![0usize; problem.relations.len()];
    for position in forms.iter().filter_map(|form| form.relation()) {
        *uses.get_mut(position).ok_or(MISSHAPEN)? += 1;
    }
    // The number under which each relation is on offer for reuse.
    let (mut numbers, mut offers) = (vec![None; uses.len()], 0);
    for form in forms {
        let (list, position) = match (form.kind, &form.fields[..], form.relation()) {
            (Kind::SoftTable, [_, list], Some(position)) => (list, position),
            (Kind::SoftExpression, [cost], _) => {
                text += &format!("0 {} 0\n", number(cost)?);
                continue;
            }
            (Kind::CostFunction, fields @ [_, scope, ..], _) => {
                let (keyword, parameters) = Notation::Wcsp.function(fields)?;
                text += &format!("{} {} -1 {keyword} {parameters}\n", scope.len(), Notation::Wcsp.cells(scope, "v"));
                continue;
            }
            _ => return Err(MISSHAPEN.into()),
        };
        let relation = &problem.relations[position];
        let Semantics::Soft { default } = relation.semantics else { return Err(MISSHAPEN.into()) };
        let head = format!("{} {} {default}", list.len(), Notation::Wcsp.cells(list, "v"));
        if let Some(number) = numbers[position] {
            text += &format!("{head} -{number}\n");
            continue;
        }
        if uses[position] > 1 {
            offers += 1;
            numbers[position] = Some(offers);
            text.push('-');
        }
        text += &format!("{head} {}\n", relation.costs.len());
        for (row, cost) in relation.rows().zip(&relation.costs) {
            text += &format!("{} {cost}\n", join(row.iter().flatten(), " "));
        }
    }
    Ok(text)
}
