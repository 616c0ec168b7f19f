//! Whether a constraint holds under an assignment, straight from the definitions.

use std::collections::BTreeSet;

use crate::Result;
use crate::problem::{Body, Constraint, Instruction, Problem, Task, Term};

/// Why an expression has no value. An overflow might hide any value, so it outranks an undefined one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum NoValue {
    Undefined,
    Overflow,
}

type Value = std::result::Result<i128, NoValue>;

/// `values` has one value for each variable. Fails if the answer rests on a number beyond 128 bits.
pub fn holds(problem: &Problem, constraint: &Constraint, values: &[i32]) -> Result<bool> {
    let value_of = |term: &Term| match *term {
        Term::Variable(variable) => i128::from(values[variable]),
        Term::Constant(constant) => i128::from(constant),
    };
    Ok(match &constraint.body {
        Body::Relation(relation) => {
            let tuple: Vec<i32> = constraint.scope.iter().map(|&variable| values[variable]).collect();
            let relation = &problem.relations[*relation];
            relation.rows().any(|row| row == tuple) == relation.supports
        }
        Body::Predicate { predicate, arguments } => {
            match run(&problem.predicates[*predicate].code, |position| value_of(&arguments[position])) {
                Err(NoValue::Overflow) => return Err("its arithmetic exceeds 128 bits".into()),
                value => truth(value) == Some(true),
            }
        }
        Body::AllDifferent(terms) => terms.iter().map(value_of).collect::<BTreeSet<_>>().len() == terms.len(),
        Body::WeightedSum { terms, comparison, bound } => {
            let sum = terms.iter().map(|(coefficient, term)| i128::from(*coefficient) * value_of(term)).sum();
            strict(comparison, sum, value_of(bound)) == Ok(1)
        }
        Body::Element { index, list, value } => {
            let item = usize::try_from(value_of(index) - 1).ok().and_then(|position| list.get(position));
            item.map(value_of) == Some(value_of(value))
        }
        Body::Cumulative { tasks, limit } => cumulative_holds(tasks, value_of(limit), value_of),
    })
}

fn cumulative_holds(tasks: &[Task], limit: i128, value_of: impl Fn(&Term) -> i128) -> bool {
    let mut running = Vec::new();
    for task in tasks {
        let (origin, end) = match task.span.map(|term| term.as_ref().map(&value_of)) {
            [Some(origin), Some(duration), None] => (origin, origin + duration),
            [None, Some(duration), Some(end)] => (end - duration, end),
            [Some(origin), duration, Some(end)] if duration.is_none_or(|length| origin + length == end) => {
                (origin, end)
            }
            _ => return false,
        };
        let height = value_of(&task.height);
        if end < origin || height < 0 {
            return false;
        }
        if origin < end {
            running.push((origin..end, height));
        }
    }
    let load = |time| running.iter().filter(|(span, _)| span.contains(&time)).map(|(_, height)| height).sum::<i128>();
    running.iter().all(|(span, _)| load(span.start) <= limit)
}

fn run(code: &[Instruction], argument: impl Fn(usize) -> i128) -> Value {
    let mut stack: Vec<Value> = Vec::new();
    for &instruction in code {
        let first = stack.len() - instruction.operands();
        let result = match instruction {
            Instruction::Constant(constant) => Ok(constant.into()),
            Instruction::Parameter(position) => Ok(argument(position)),
            Instruction::Operator(name, _) => apply(name, &stack[first..]),
        };
        stack.truncate(first);
        stack.push(result);
    }
    stack[0]
}

fn truth(value: Value) -> Option<bool> {
    value.ok().map(|number| number != 0)
}

fn apply(name: &str, operands: &[Value]) -> Value {
    match (name, operands) {
        ("if", &[test, then, otherwise]) => return if test? != 0 { then } else { otherwise },
        ("and", &[a, b]) if truth(a) == Some(false) || truth(b) == Some(false) => return Ok(0),
        ("or", &[a, b]) if truth(a) == Some(true) || truth(b) == Some(true) => return Ok(1),
        _ => {}
    }
    if let Some(reason) = operands.iter().filter_map(|operand| operand.err()).max() {
        return Err(reason);
    }
    let operand = |position: usize| operands.get(position).copied().unwrap_or(Ok(0));
    strict(name, operand(0)?, operand(1)?)
}

/// An operator on defined operands. It ignores those that it does not take.
fn strict(name: &str, a: i128, b: i128) -> Value {
    let result = match name {
        "div" | "mod" if b == 0 => return Err(NoValue::Undefined),
        "pow" if a == 0 && b < 0 => return Err(NoValue::Undefined),
        "true" => Some(1),
        "false" => Some(0),
        "neg" => a.checked_neg(),
        "abs" => a.checked_abs(),
        "add" => a.checked_add(b),
        "sub" => a.checked_sub(b),
        "mul" => a.checked_mul(b),
        "div" => a.checked_div(b),
        "mod" => a.checked_rem(b),
        "pow" => power(a, b),
        "min" => Some(a.min(b)),
        "max" => Some(a.max(b)),
        "eq" | "iff" => Some((a == b).into()),
        "ne" | "xor" => Some((a != b).into()),
        "ge" => Some((a >= b).into()),
        "gt" => Some((a > b).into()),
        "le" => Some((a <= b).into()),
        "lt" => Some((a < b).into()),
        "not" => Some((a == 0).into()),
        "and" => Some((a != 0 && b != 0).into()),
        "or" => Some((a != 0 || b != 0).into()),
        _ => unreachable!("{name} is not among the operators"),
    };
    result.ok_or(NoValue::Overflow)
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) | (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}
