//! Gives a variable to each term such as `|x - y|` that many predicates repeat.  It keeps every solution.
//!
//! `|a - b| != |c - d|` then becomes a binary constraint, and what one predicate finds out about a
//! distance serves all the others.

use std::ops::Range;

use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Form, Forms, Op, Problem};
use arcwise_state::domain::Domain;
use rustc_hash::FxHashMap;

use super::conjunctions::over_variables;

/// A term in fewer places does not repay the constraint that defines it.
const MIN_USES: usize = 3;

/// The most operations in a term, and the most values.
const MAX_LENGTH: usize = 16;
const MAX_VALUES: u64 = 2048;

/// Postfix code whose parameters are the problem's variables.
type Code = Vec<Op>;

/// The same problem with more variables at the end, each a function of two earlier ones. `None` if
/// no term is repeated.
pub fn with_named_terms<'a>(problem: &Problem<'a>) -> Option<Problem<'a>> {
    let (mut domains, mut forms) = (problem.domains.clone(), Forms::default());
    let (mut uses, mut names, mut constraints) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
    for (code, spans) in problem.constraints.iter().filter_map(with_terms) {
        for term in spans.into_iter().map(|span| &code[span]) {
            let count = uses.entry(term.to_vec()).or_insert(0);
            *count += 1;
            if *count == MIN_USES
                && let Some(values) = values_of(problem, term)
            {
                let name = Op::Parameter(domains.len() as u32);
                domains.push(values);
                constraints.push(constraint([term, &[name, Op::Eq]].concat(), &domains, &mut forms));
                names.insert(term.to_vec(), name);
            }
        }
    }
    if names.is_empty() {
        return None;
    }
    for stated in &problem.constraints {
        constraints.push(match with_terms(stated) {
            Some((code, spans)) => constraint(substituted(&code, &spans, &names), &domains, &mut forms),
            None => stated.clone(),
        });
    }
    Some(Problem { domains, stated: problem.stated, constraints, cost: problem.cost.clone() })
}

fn values_of<'a>(problem: &Problem<'a>, term: &[Op]) -> Option<Domain> {
    let root = Expression::new(term, |var| problem.domains[var].bounds()).ok()?.nodes.pop()?;
    (!root.partial && root.high.abs_diff(root.low) < MAX_VALUES).then(|| Domain::interval(root.low, root.high))
}

/// A predicate on three variables or more, with the places of its outermost terms, if it has any.
fn with_terms(Constraint { scope, form }: &Constraint) -> Option<(Code, Vec<Range<usize>>)> {
    let (Form::Predicate(code), 3..) = (&**form, scope.len()) else { return None };
    let (mut spans, mut end) = (Vec::new(), code.len());
    while end > 0 {
        let start = start_of_term(&code[..end]);
        spans.extend(start.map(|start| start..end));
        end = start.unwrap_or(end - 1);
    }
    spans.reverse();

    (!spans.is_empty()).then(|| (over_variables(code, scope), spans))
}

/// Where the last operation's operands begin, if it is an `abs`, `min` or `max` over two variables.
fn start_of_term(code: &[Op]) -> Option<usize> {
    code.last().filter(|op| matches!(op, Op::Abs | Op::Min | Op::Max))?;
    let mut needed = 1;
    let start = (0..code.len()).rev().take(MAX_LENGTH).find(|&at| {
        needed = needed + code[at].operands() - 1;
        needed == 0
    })?;
    let is_new_parameter = |&at: &usize| matches!(code[at], Op::Parameter(_)) && !code[start..at].contains(&code[at]);
    ((start..code.len()).filter(is_new_parameter).count() == 2).then_some(start)
}

fn substituted(code: &[Op], spans: &[Range<usize>], names: &FxHashMap<Code, Op>) -> Code {
    let (mut result, mut copied) = (Vec::new(), 0);
    for span in spans {
        if let Some(name) = names.get(&code[span.clone()]) {
            result.extend(code[copied..span.start].iter().chain([name]));
            copied = span.end;
        }
    }
    result.extend(&code[copied..]);
    result
}

fn constraint<'a>(code: Code, domains: &[Domain], forms: &mut Forms<'a>) -> Constraint<'a> {
    forms.constraint(code, domains).expect("a name has the interval of its term, which loading checked")
}
