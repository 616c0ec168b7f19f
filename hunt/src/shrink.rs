//! Cuts a failing case down to what makes it fail.

use arcwise_format::{Op, Term};

use crate::{Case, Constraint, Domain, Expression};

impl Case {
    /// Makes every small cut after which `fails` still holds, until none is left.
    pub fn shrink(mut self, mut fails: impl FnMut(&Case) -> bool) -> Case {
        loop {
            let before = self.clone();
            for cut in [without_constraints, without_variable, without_values, without_part] {
                // The cuts of one kind are numbered. After a success the same number names the next one.
                let mut number = 0;
                while let Some(smaller) = cut(&self, number) {
                    if fails(&smaller) { self = smaller } else { number += 1 }
                }
            }
            if self == before {
                return self;
            }
        }
    }
}

/// The list without each half, then without each quarter, and so on down to single items.
pub(crate) fn thinned<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    gaps(items.len()).map(|(start, end)| [&items[..start], &items[end..]].concat())
}

pub(crate) fn gaps(length: usize) -> impl Iterator<Item = (usize, usize)> {
    let widths = std::iter::successors(Some(length.div_ceil(2).max(1)), |&width| (width > 1).then_some(width / 2));
    widths.flat_map(move |width| (0..length).step_by(width).map(move |start| (start, length.min(start + width))))
}

fn without_constraints(case: &Case, number: usize) -> Option<Case> {
    let (start, end) = gaps(case.constraints.len()).nth(number)?;
    let mut case = case.clone();
    case.constraints.drain(start..end);
    Some(case)
}

/// Puts a variable's first value in its place.
fn without_variable(case: &Case, number: usize) -> Option<Case> {
    let (value, gone) = (case.domains.get(number).filter(|_| case.domains.len() > 1)?.0[0].0, number as u32);
    let mut case = case.clone();
    case.domains.remove(number);
    for constraint in &mut case.constraints {
        if let Constraint::Table(table) = constraint {
            while let Some(column) = table.scope.iter().position(|&var| var == gone) {
                table.scope.remove(column);
                table.rows.retain_mut(|row| row.remove(column) == value);
            }
        }
        let mentions = constraint.terms().into_iter().filter(|term| **term == Term::Variable(gone));
        mentions.for_each(|term| *term = Term::Constant(value));
        constraint.rename(|var| var - u32::from(var > gone));
    }
    case.constraints.retain(|constraint| !constraint.variables().is_empty());
    Some(case)
}

fn without_values(case: &Case, number: usize) -> Option<Case> {
    let all = case.domains.iter().enumerate().flat_map(|(var, domain)| narrower(domain).map(move |less| (var, less)));
    let (var, domain) = { all }.nth(number)?;
    let mut case = case.clone();
    case.domains[var] = domain;
    Some(case)
}

/// With fewer ranges; or with a half or an eighth cut from either end of the first range.
fn narrower(domain: &Domain) -> impl Iterator<Item = Domain> {
    let (low, high) = domain.0[0];
    let cuts = [2, 8].map(|divisor| ((high - low) / divisor).max(1)).into_iter().filter(move |_| low < high);
    let firsts = cuts.flat_map(move |cut| [(low + cut, high), (low, high - cut)]);
    let trimmed = firsts.map(|first| [&[first], &domain.0[1..]].concat());
    thinned(&domain.0).filter(|ranges| !ranges.is_empty()).chain(trimmed).map(Domain)
}

fn without_part(case: &Case, mut number: usize) -> Option<Case> {
    for (at, constraint) in case.constraints.iter().enumerate() {
        let mut simpler = constraint.clone();
        let removed = match &mut simpler {
            Constraint::Table(table) => remove_gap(&mut table.rows, &mut number),
            Constraint::AllDifferent(terms) => remove_gap(terms, &mut number),
            Constraint::Sum(sum) => remove_gap(&mut sum.terms, &mut number),
            Constraint::Element(element) => remove_gap(&mut element.list, &mut number),
            Constraint::Cumulative(cumulative) => remove_gap(&mut cumulative.tasks, &mut number),
            Constraint::Predicate(expression) => remove_call(expression, &mut number),
        };
        if removed {
            let mut case = case.clone();
            case.constraints[at] = simpler;
            return Some(case);
        }
    }
    None
}

/// Makes the cut with this number, or counts `number` down by the cuts that there are.
fn remove_gap<T>(items: &mut Vec<T>, number: &mut usize) -> bool {
    gaps(items.len()).find(|_| count_down(number)).map(|(start, end)| items.drain(start..end)).is_some()
}

/// Likewise, where a cut replaces a call by an operand of its own type.
fn remove_call(expression: &mut Expression, number: &mut usize) -> bool {
    let truth = is_truth(expression);
    let Expression::Call(_, operands) = expression else { return false };
    match operands.iter().position(|operand| is_truth(operand) == truth && count_down(number)) {
        Some(at) => *expression = operands.swap_remove(at),
        None => return operands.iter_mut().any(|operand| remove_call(operand, number)),
    }
    true
}

fn count_down(number: &mut usize) -> bool {
    number.checked_sub(1).map(|less| *number = less).is_none()
}

fn is_truth(expression: &Expression) -> bool {
    use Op::{And, Eq, False, Ge, Gt, Iff, Le, Lt, Ne, Not, Or, True, Xor};
    matches!(expression, Expression::Call(True | False | Eq | Ne | Ge | Gt | Le | Lt | Not | And | Or | Xor | Iff, _))
}
