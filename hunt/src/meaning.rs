//! What each constraint means, as plainly as it can be said.

use arcwise_format::{Comparison, Cumulative, Op, Semantics, Term};

use crate::{Case, Constraint, Expression};

impl Case {
    /// How many constraints an assignment violates. Panics if `values` is no assignment.
    pub fn violated(&self, values: &[i64]) -> u64 {
        assert_eq!(values.len(), self.domains.len(), "one value for each variable");
        assert!(self.domains.iter().zip(values).all(|(domain, &value)| domain.contains(value)), "outside a domain");
        self.constraints.iter().filter(|constraint| !constraint.holds(values)).count() as u64
    }
}

impl Constraint {
    /// `values` has an entry for every variable of the case.
    pub fn holds(&self, values: &[i64]) -> bool {
        let value = |term: Term| value_of(term, values);
        match self {
            Constraint::Table(table) => {
                let matches = |(&cell, &var): (&i32, &u32)| values[var as usize] == i64::from(cell);
                let listed = table.rows.iter().any(|row| row.iter().zip(&table.scope).all(matches));
                listed == (table.semantics == Semantics::Supports)
            }
            Constraint::Predicate(expression) => evaluate(expression, values).is_some_and(|result| result != 0),
            Constraint::AllDifferent(terms) => {
                (0..terms.len()).all(|i| terms[..i].iter().all(|&earlier| value(earlier) != value(terms[i])))
            }
            Constraint::Sum(sum) => {
                let total: i128 = sum.terms.iter().map(|&(weight, term)| i128::from(weight) * value(term)).sum();
                let bound = value(sum.bound);
                match sum.comparison {
                    Comparison::Eq => total == bound,
                    Comparison::Ne => total != bound,
                    Comparison::Ge => total >= bound,
                    Comparison::Gt => total > bound,
                    Comparison::Le => total <= bound,
                    Comparison::Lt => total < bound,
                }
            }
            Constraint::Element(element) => usize::try_from(value(element.index) - 1)
                .is_ok_and(|at| element.list.get(at).is_some_and(|&item| value(item) == value(element.value))),
            Constraint::Cumulative(cumulative) => within_capacity(cumulative, values),
        }
    }
}

fn value_of(term: Term, values: &[i64]) -> i128 {
    match term {
        Term::Variable(var) => values[var as usize].into(),
        Term::Constant(constant) => constant.into(),
    }
}

/// `None` is undefined, as after a division by zero.
fn evaluate(expression: &Expression, values: &[i64]) -> Option<i128> {
    let (op, operands) = match expression {
        Expression::Leaf(term) => return Some(value_of(*term, values)),
        Expression::Call(op, operands) => (*op, operands),
    };
    let operand = |at: usize| evaluate(&operands[at], values);
    Some(match op {
        Op::Constant(_) | Op::Parameter(_) => unreachable!("these are leaves"),
        Op::True => 1,
        Op::False => 0,
        Op::Neg => -operand(0)?,
        Op::Abs => operand(0)?.abs(),
        Op::Add => operand(0)? + operand(1)?,
        Op::Sub => operand(0)? - operand(1)?,
        Op::Mul => operand(0)? * operand(1)?,
        Op::Div => operand(0)?.checked_div(operand(1)?)?,
        Op::Mod => operand(0)?.checked_rem(operand(1)?)?,
        Op::Pow => {
            let (base, exponent) = (operand(0)?, operand(1)?);
            let power = base.saturating_pow(exponent.unsigned_abs() as u32);
            if exponent < 0 { 1i128.checked_div(power)? } else { power }
        }
        Op::Min => operand(0)?.min(operand(1)?),
        Op::Max => operand(0)?.max(operand(1)?),
        Op::If => operand(if operand(0)? != 0 { 1 } else { 2 })?,
        Op::Eq | Op::Iff => (operand(0)? == operand(1)?).into(),
        Op::Ne | Op::Xor => (operand(0)? != operand(1)?).into(),
        Op::Ge => (operand(0)? >= operand(1)?).into(),
        Op::Gt => (operand(0)? > operand(1)?).into(),
        Op::Le => (operand(0)? <= operand(1)?).into(),
        Op::Lt => (operand(0)? < operand(1)?).into(),
        Op::Not => (operand(0)? == 0).into(),
        Op::And | Op::Or => {
            let decisive = op == Op::Or;
            let truths = [0, 1].map(|at| operand(at).map(|value| value != 0));
            if truths.contains(&Some(decisive)) { decisive } else { truths[0].and(truths[1])? }.into()
        }
    })
}

fn within_capacity(cumulative: &Cumulative, values: &[i64]) -> bool {
    let value = |term: Term| value_of(term, values);
    let mut spans = Vec::new();
    for task in &cumulative.tasks {
        let span = match (task.origin.map(value), task.duration.map(value), task.end.map(value)) {
            (Some(origin), Some(duration), None) => origin..origin + duration,
            (None, Some(duration), Some(end)) => end - duration..end,
            (Some(origin), duration, Some(end)) if duration.is_none_or(|given| origin + given == end) => origin..end,
            _ => return false,
        };
        if span.end < span.start || value(task.height) < 0 {
            return false;
        }
        spans.push((span, value(task.height)));
    }
    let load = |time| spans.iter().filter(|(span, _)| span.contains(&time)).map(|(_, height)| height).sum::<i128>();
    spans.iter().all(|(span, _)| span.is_empty() || load(span.start) <= value(cumulative.limit))
}
