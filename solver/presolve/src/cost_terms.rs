//! Replaces a variable of the cost by the sum that defines it, so that cores and neighbourhoods see its terms.
//! It keeps every solution and its cost.

use arcwise_model::problem::{Form, Problem, Sense, Sum};
use arcwise_state::domain::{Value, Var};

/// One level of definitions. `used` marks the variables that were replaced before.
pub(super) fn expand_cost(problem: &mut Problem, used: &mut [bool]) -> bool {
    let mut weights = vec![0; problem.domains.len()];
    problem.cost.terms.iter().for_each(|&(weight, var)| weights[var.position()] = i128::from(weight));
    let (mut terms, mut constant, mut replaced) = (Vec::new(), i128::from(problem.cost.constant), Vec::new());
    for constraint in &problem.constraints {
        let Form::Sum(sum @ Sum { sense: Sense::Equal, .. }) = &*constraint.form else { continue };
        let all = || sum.coefficients.iter().copied().zip(constraint.scope.iter().copied());
        let span = |(weight, var): (Value, Var)| weight.abs() * (problem.domain(var).max() - problem.domain(var).min());
        // The defined variable is the one that spans most, and the equation's only one in the cost.
        let mut in_cost = all().filter(|(_, var)| weights[var.position()] != 0 || used[var.position()]);
        let (Some((sign @ (1 | -1), var)), None) = (in_cost.next(), in_cost.next()) else { continue };
        if used[var.position()] || all().any(|term| term.1 != var && span(term) >= span((sign, var))) {
            continue;
        }
        let factor = std::mem::take(&mut weights[var.position()]) * i128::from(sign);
        constant += factor * i128::from(sum.bound);
        terms.extend(
            all().filter(|&(_, other)| other != var).map(|(weight, other)| (-factor * i128::from(weight), other)),
        );
        used[var.position()] = true;
        replaced.push(var);
    }
    terms.extend(problem.cost.terms.iter().map(|&(_, var)| (weights[var.position()], var)));
    !replaced.is_empty() && set_linear_cost(problem, terms, constant)
}

/// False, and no change, if the magnitudes are too great.
pub(super) fn set_linear_cost(problem: &mut Problem, mut terms: Vec<(i128, Var)>, constant: i128) -> bool {
    terms.sort_by_key(|&(_, var)| var);
    let merged = terms.chunk_by(|a, b| a.1 == b.1).map(|run| (run.iter().map(|term| term.0).sum::<i128>(), run[0].1));
    let terms: Vec<(i128, Var)> = merged.filter(|&(weight, _)| weight != 0).collect();
    let magnitude = |&(weight, var): &(i128, Var)| {
        weight.abs().saturating_mul(problem.domain(var).max().max(-problem.domain(var).min()).max(1).into())
    };
    let fits = terms.iter().map(magnitude).fold(constant.abs(), i128::saturating_add) <= Sum::LIMIT;
    if fits {
        problem.cost.terms = terms.into_iter().map(|(weight, var)| (weight as Value, var)).collect();
        problem.cost.constant = constant as Value;
    }
    fits
}
