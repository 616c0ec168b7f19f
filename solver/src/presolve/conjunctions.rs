//! Splits a conjunction of linear constraints into sums, which the other steps can read. It keeps every solution.

use crate::problem::expression::Expression;
use crate::problem::{Constraint, Form, Forms, Op, Problem};
use crate::state::domain::Var;

/// On so few variables a conjunction is stronger whole, as one table.
const MAX_KEPT_ARITY: usize = 2;
const MAX_KEPT_TUPLES: u64 = 1 << 22;

impl<'a> Problem<'a> {
    pub(super) fn split_conjunctions(&mut self, forms: &mut Forms<'a>) {
        for constraint in std::mem::take(&mut self.constraints) {
            match self.conjuncts(&constraint, forms) {
                Some(parts) => self.constraints.extend(parts),
                None => self.constraints.push(constraint),
            }
        }
    }

    fn conjuncts(&self, Constraint { scope, form }: &Constraint, forms: &mut Forms<'a>) -> Option<Vec<Constraint<'a>>> {
        let Form::Predicate(code) = &**form else { return None };
        if code.last() != Some(&Op::And) || scope.len() <= MAX_KEPT_ARITY && self.tuple_count(scope) <= MAX_KEPT_TUPLES
        {
            return None;
        }
        let expression = Expression::new(code, |position| self.domain(scope[position]).bounds()).ok()?;
        let (mut pending, mut parts) = (vec![expression.root()], Vec::new());
        while let Some(at) = pending.pop() {
            if code[at] == Op::And {
                pending.extend(expression.nodes[at].operands().iter().rev());
            } else {
                parts.push(
                    forms.constraint(over_variables(&code[expression.start_of(at)..=at], scope), &self.domains).ok()?,
                );
            }
        }
        parts.iter().all(|part| matches!(*part.form, Form::Sum(_))).then_some(parts)
    }
}

/// Code over a scope as code over the problem's variables.
pub(super) fn over_variables(code: &[Op], scope: &[Var]) -> Vec<Op> {
    code.iter().map(|&op| if let Op::Parameter(at) = op { Op::Parameter(scope[at as usize].0) } else { op }).collect()
}
