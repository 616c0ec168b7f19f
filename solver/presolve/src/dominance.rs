//! Fixes a variable at an end of its domain that no constraint and no cost objects to. It keeps one best solution.

use arcwise_model::problem::{Form, Problem, Sense};
use arcwise_state::domain::{Domain, Value};

/// Returns whether it fixed any.
pub(super) fn fix_dominant_values(problem: &mut Problem) -> bool {
    // For each variable, whether lowering it may do harm, and whether raising it may.
    let mut locks = vec![[false; 2]; problem.domains.len()];
    let mut lock = |var: usize, weight: Value| locks[var][usize::from(weight > 0)] |= weight != 0;
    problem.cost.terms.iter().for_each(|&(weight, var)| lock(var.position(), weight));
    for constraint in &problem.constraints {
        for (position, var) in constraint.scope.iter().enumerate() {
            match &*constraint.form {
                Form::Sum(sum) if sum.sense == Sense::AtMost => lock(var.position(), sum.coefficients[position]),
                _ => [1, -1].into_iter().for_each(|weight| lock(var.position(), weight)),
            }
        }
    }
    let mut has_fixed = false;
    for (domain, locks) in problem.domains.iter_mut().zip(locks).filter(|(domain, _)| domain.size() > 1) {
        let value = match locks {
            [false, _] => domain.min(),
            [_, false] => domain.max(),
            _ => continue,
        };
        (*domain, has_fixed) = (Domain::interval(value, value), true);
    }
    has_fixed
}
