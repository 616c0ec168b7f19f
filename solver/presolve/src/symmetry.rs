//! Breaks the symmetry of interchangeable values, as in colourings (Law and Lee, CP 2004).
//!
//! Two values are interchangeable if swapping them in any solution gives a solution. Along any
//! sequence of variables, we may then demand that the smaller is used first.

use std::rc::Rc;

use arcwise_model::Builder;
use arcwise_model::global::Family;
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Form, Op, Problem, Sense, Term};
use arcwise_model::tabulate::Table;
use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::FxHashSet;

/// The most values to examine.
const MAX_VALUES: u64 = 256;

/// Table cells to read at most.
const BUDGET: u64 = 20_000_000;

/// How many variables to order beyond one for each value. More break more symmetry, with longer clauses.
const EXTRA_VARIABLES: usize = 24;

pub fn break_value_symmetry<'a>(builder: &mut Builder<'a, '_>, problem: &Problem<'a>, cliques: &[Vec<Var>]) {
    let values = Domain::union(problem.domains.iter());
    if values.size() > MAX_VALUES {
        return;
    }
    let mut swaps: Vec<[Value; 2]> = values.values().windows(2).map(|pair| [pair[0], pair[1]]).collect();
    for domain in problem.domains.iter().collect::<FxHashSet<_>>() {
        swaps.retain(|&[a, b]| domain.contains(a) == domain.contains(b));
    }
    let (mut seen, mut budget) = (FxHashSet::default(), BUDGET);
    for constraint in &problem.constraints {
        if swaps.is_empty() {
            return;
        }
        if seen.insert(Rc::as_ptr(&constraint.form)) {
            keep_symmetries(constraint, &values, &mut swaps, &mut budget);
        }
    }
    let sequence = sequence(builder, problem, cliques, swaps.len() + 1 + EXTRA_VARIABLES);
    for [smaller, larger] in swaps {
        for (position, var) in sequence.iter().enumerate() {
            let earlier = sequence[..position].iter().map(|earlier| earlier.equal(smaller));
            builder.clause(earlier.chain([var.unequal(larger)]), None);
        }
    }
}

/// Keeps the swaps that leave the constraint as it is on any domains within `values`.
fn keep_symmetries(constraint: &Constraint, values: &Domain, swaps: &mut Vec<[Value; 2]>, budget: &mut u64) {
    let mut name = |constant: Value| swaps.retain(|swap| !swap.contains(&constant));
    match &*constraint.form {
        Form::Global { family: Family::AllDifferent, terms, .. } => terms.iter().for_each(|term| {
            if let Term::Constant(constant) = *term {
                name(constant);
            }
        }),
        Form::Sum(sum) if sum.sense != Sense::AtMost => match sum.coefficients[..] {
            [a, b] if a == -b && sum.bound == 0 => {}
            [a] => swaps.retain(|swap| swap.iter().all(|value| a.checked_mul(*value) != Some(sum.bound))),
            _ => swaps.clear(),
        },
        Form::Predicate(code) if only_compares_for_equality(code) => code.iter().for_each(|op| {
            if let Op::Constant(constant) = *op {
                name(constant);
            }
        }),
        Form::Extension(extension) => {
            let cost = 2 * extension.relation.rows() as u64 * extension.relation.arity as u64;
            let Some(left) = budget.checked_sub(cost) else { return swaps.clear() };
            *budget = left;
            let table = Table::of_extension(extension, &vec![values.clone(); constraint.scope.len()]);
            swaps.retain(|swap| is_invariant(&table, swap.map(|value| values.rank(value) as u16)));
        }
        _ => swaps.clear(),
    }
}

/// Whether it is logic over `eq` and `ne` of parameters and constants.
fn only_compares_for_equality(code: &[Op]) -> bool {
    let Ok(Expression { nodes }) = Expression::new(code, |_| (0, 1)) else { return false };
    let is_term = |at: &usize| matches!(nodes[*at].op, Op::Parameter(_) | Op::Constant(_));
    !is_term(&(nodes.len() - 1))
        && nodes.iter().all(|node| match node.op {
            Op::Parameter(_) | Op::Constant(_) | Op::True | Op::False => true,
            Op::Eq | Op::Ne if node.operands().iter().all(is_term) => true,
            Op::Eq | Op::Ne | Op::Not | Op::And | Op::Or | Op::Xor | Op::Iff => !node.operands().iter().any(is_term),
            _ => false,
        })
}

fn is_invariant(table: &Table, [a, b]: [u16; 2]) -> bool {
    let swap = |&index: &u16| if index == a || index == b { a ^ b ^ index } else { index };
    let mut affected = table.rows().filter(|row| row.contains(&a) || row.contains(&b));
    affected.all(|row| table.lists(&row.iter().map(swap).collect::<Vec<_>>()))
}

/// The largest set of differing variables, then whichever is most tied to those before it.
fn sequence(builder: &Builder, problem: &Problem, cliques: &[Vec<Var>], length: usize) -> Vec<Var> {
    let count = problem.domains.len();
    let mut scopes: Vec<Vec<&[Var]>> = vec![Vec::new(); count];
    for constraint in &problem.constraints {
        constraint.scope.iter().for_each(|var| scopes[var.position()].push(&constraint.scope));
    }
    let stated = builder.model.rules.iter().filter_map(|guarded| guarded.rule.all_different());
    let degree = |var: &Var| scopes.get(var.position()).map_or(0, Vec::len);
    let largest = cliques
        .iter()
        .map(Vec::as_slice)
        .chain(stated)
        .max_by_key(|set| (set.len(), set.iter().map(degree).sum::<usize>()));
    let mut start = largest.into_iter().flatten().copied().filter(|var| var.position() < count);
    // `None` once a variable is in the sequence.
    let mut ties = vec![Some(0); count];
    let mut sequence = Vec::new();
    while sequence.len() < length.min(count) {
        let most_tied = || (0..count).rev().map(Var::at).max_by_key(|var| (ties[var.position()], degree(var)));
        let Some(next) = start.next().or_else(most_tied) else { break };
        ties[next.position()] = None;
        for var in scopes[next.position()].iter().copied().flatten() {
            ties[var.position()] = ties[var.position()].map(|ties| ties + 1);
        }
        sequence.push(next);
    }
    sequence
}
