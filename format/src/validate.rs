//! The rules that a decoded directory of version 1 must obey.

use crate::layout::Shape;
use crate::{Body, Constraint, Instance, MAX_ARITY, MAX_EXPRESSION_DEPTH, Op, Predicate, Task, Term};

type Verdict = Result<(), &'static str>;

/// Says which item breaks which rule, if any does.
pub(crate) fn instance(instance: &Instance, sections: &[Shape]) -> Result<(), String> {
    each("domain", &instance.domains, |domain| {
        require(domain.ranges.iter().all(|(low, high)| low <= high), "a range runs backwards")
    })?;
    each("variable", &instance.variables, |variable| {
        require((variable.domain as usize) < instance.domains.len(), "its domain does not exist")
    })?;
    each("predicate", &instance.predicates, bytecode)?;
    each("constraint", &instance.constraints, |item| constraint(item, instance, sections))
}

fn each<T>(kind: &str, items: &[T], check: impl Fn(&T) -> Verdict) -> Result<(), String> {
    items.iter().enumerate().try_for_each(|(index, item)| check(item).map_err(|what| format!("{kind} {index}: {what}")))
}

fn require(condition: bool, otherwise: &'static str) -> Verdict {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// Runs the code on the depths of its subexpressions in place of their values.
fn bytecode(predicate: &Predicate) -> Verdict {
    let mut depths: Vec<usize> = Vec::new();
    for &op in &predicate.code {
        if let Op::Parameter(position) = op {
            require(position < predicate.parameters, "its bytecode reads a parameter that does not exist")?;
        }
        let first = depths.len().checked_sub(op.operands()).ok_or("its bytecode pops an empty stack")?;
        let depth = depths.drain(first..).max().map_or(0, |deepest| deepest + 1);
        require(depth <= MAX_EXPRESSION_DEPTH, "its expression is nested too deeply")?;
        depths.push(depth);
    }
    require(depths.len() == 1, "its bytecode does not leave exactly one value")
}

fn constraint(constraint: &Constraint, instance: &Instance, sections: &[Shape]) -> Verdict {
    let variable = |index: u32| require((index as usize) < instance.variables.len(), "a variable does not exist");
    let term = |term: &Term| match *term {
        Term::Variable(index) => variable(index),
        Term::Constant(_) => Ok(()),
    };
    require(constraint.scope.len() <= MAX_ARITY, "its scope is too long")?;
    constraint.scope.iter().copied().try_for_each(variable)?;
    match &constraint.body {
        Body::Relation(index) => {
            let section = sections.get(*index as usize).ok_or("its relation does not exist")?;
            require(section.arity as usize == constraint.scope.len(), "its scope and its relation differ in arity")
        }
        Body::Predicate { predicate, arguments } => {
            let predicate = instance.predicates.get(*predicate as usize).ok_or("its predicate does not exist")?;
            require(predicate.parameters as usize == arguments.len(), "it has the wrong number of arguments")?;
            arguments.iter().try_for_each(term)
        }
        Body::AllDifferent(terms) => terms.iter().try_for_each(term),
        Body::WeightedSum(sum) => sum.terms.iter().map(|(_, term)| term).chain([&sum.bound]).try_for_each(term),
        Body::Element(element) => element.list.iter().chain([&element.index, &element.value]).try_for_each(term),
        Body::Cumulative(cumulative) => {
            for Task { origin, duration, end, height } in &cumulative.tasks {
                let given = [origin, duration, end].into_iter().flatten();
                require(given.clone().count() >= 2, "a task lacks two of origin, duration and end")?;
                given.chain([height]).try_for_each(term)?;
            }
            term(&cumulative.limit)
        }
    }
}
