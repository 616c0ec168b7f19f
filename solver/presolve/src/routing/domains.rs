//! Narrows domains by the constraints on one variable and by sums, since models state windows and fixed values so.

use arcwise_model::problem::{Constraint, Form, Problem, Sense, Sum};
use arcwise_state::domain::{Domain, Value};

/// A constraint on one variable is tried on each of its values if they are at most so many.
const MAX_TRIED: u64 = 1 << 16;

/// `None` if some variable is left without a value.
pub fn tightened(problem: &Problem) -> Option<Vec<Domain>> {
    let mut domains = problem.domains.clone();
    for constraint in problem.constraints.iter().filter(|constraint| constraint.scope.len() == 1) {
        let domain = &mut domains[constraint.scope[0].position()];
        if domain.size() <= MAX_TRIED {
            let mut scratch = Vec::new();
            let values = domain.ranges().iter().flat_map(|&(low, high)| low..=high);
            *domain = Domain::from_values(values.filter(|&value| constraint.form.holds(&[value], &mut scratch)));
        }
        (domain.size() > 0).then_some(())?;
    }
    for constraint in &problem.constraints {
        match &*constraint.form {
            Form::Sum(Sum { sense: Sense::AtMost, .. }) => bound(constraint, 1, &mut domains)?,
            Form::Sum(Sum { sense: Sense::Equal, .. }) => {
                [1, -1].into_iter().try_for_each(|sign| bound(constraint, sign, &mut domains))?
            }
            _ => {}
        }
    }
    Some(domains)
}

/// Keeps each variable within the slack of a sum times `sign`, as an inequality.
fn bound(Constraint { scope, form }: &Constraint, sign: Value, domains: &mut [Domain]) -> Option<()> {
    let Form::Sum(sum) = &**form else { return Some(()) };
    let terms = || sum.coefficients.iter().map(|&weight| sign * weight).zip(scope).filter(|term| term.0 != 0);
    let least = |weight: Value, domain: &Domain| weight * if weight > 0 { domain.min() } else { domain.max() };
    let slack = sign * sum.bound - terms().map(|(weight, var)| least(weight, &domains[var.position()])).sum::<Value>();
    (slack >= 0).then_some(())?;
    for (weight, var) in terms() {
        let (domain, steps) = (&mut domains[var.position()], slack / weight.abs());
        let (min, max) = domain.bounds();
        if steps < max - min {
            *domain = domain.within(if weight > 0 { min..=min + steps } else { max - steps..=max });
        }
    }
    Some(())
}
