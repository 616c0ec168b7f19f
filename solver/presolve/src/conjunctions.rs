//! Splits a conjunction of linear constraints into sums, which the other steps can read. It keeps every solution.

use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Form, Forms, Op, Problem};
use arcwise_state::domain::Var;

/// On so few variables a conjunction is stronger whole, as one table.
const MAX_KEPT_ARITY: usize = 2;
const MAX_KEPT_TUPLES: u64 = 1 << 22;

pub(super) fn split_conjunctions<'a>(problem: &mut Problem<'a>, forms: &mut Forms<'a>) {
    for constraint in std::mem::take(&mut problem.constraints) {
        match conjuncts(problem, &constraint, forms) {
            Some(parts) => problem.constraints.extend(parts),
            None => problem.constraints.push(constraint),
        }
    }
}

fn conjuncts<'a>(
    problem: &Problem<'a>,
    Constraint { scope, form }: &Constraint,
    forms: &mut Forms<'a>,
) -> Option<Vec<Constraint<'a>>> {
    let Form::Predicate(code) = &**form else { return None };
    if code.last() != Some(&Op::And) || scope.len() <= MAX_KEPT_ARITY && problem.tuple_count(scope) <= MAX_KEPT_TUPLES {
        return None;
    }
    let expression = Expression::new(code, |position| problem.domain(scope[position]).bounds()).ok()?;
    let (mut pending, mut parts) = (vec![expression.root()], Vec::new());
    while let Some(at) = pending.pop() {
        if code[at] == Op::And {
            pending.extend(expression.nodes[at].operands().iter().rev());
        } else {
            parts.push(
                forms.constraint(over_variables(&code[expression.start_of(at)..=at], scope), &problem.domains).ok()?,
            );
        }
    }
    parts.iter().all(|part| matches!(*part.form, Form::Sum(_))).then_some(parts)
}

/// Code over a scope as code over the problem's variables.
pub(super) fn over_variables(code: &[Op], scope: &[Var]) -> Vec<Op> {
    code.iter().map(|&op| if let Op::Parameter(at) = op { Op::Parameter(scope[at as usize].0) } else { op }).collect()
}
