//! Narrows domains by the constraints on one variable and by sums, since models state windows and fixed values so.

use arcwise_model::problem::{Constraint, Form, Op, Problem, Sense, Sum, exact};
use arcwise_state::domain::{Domain, Value};

/// A predicate on one variable is tried on so many ranges of its values. What is still in doubt then stays.
const MAX_TRIED: usize = 1000;

/// `None` if some variable is left without a value.
pub fn tightened(problem: &Problem) -> Option<Vec<Domain>> {
    let mut domains = problem.domains.clone();
    for constraint in problem.constraints.iter().filter(|constraint| constraint.scope.len() == 1) {
        let domain = &mut domains[constraint.scope[0].position()];
        match &*constraint.form {
            Form::Predicate(code) => *domain = satisfying(code, domain),
            Form::Sum(sum @ Sum { sense: Sense::Unequal, .. }) => *domain = satisfying(&sum.code(), domain),
            _ => {}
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

/// The values for which a predicate on one variable may hold, by interval arithmetic on ever shorter ranges.
fn satisfying(code: &[Op], domain: &Domain) -> Domain {
    let (mut kept, mut doubtful) = (Vec::new(), domain.ranges().to_vec());
    let negated = [code, &[Op::Not]].concat();
    for _ in 0..MAX_TRIED {
        let Some((min, max)) = doubtful.pop() else { break };
        let may_hold = |code: &[Op]| exact::may_hold(code, |_| (min, max)) != Ok(false);
        match may_hold(code) {
            false => {}
            true if min < max && may_hold(&negated) => {
                let middle = min + (max - min) / 2;
                doubtful.extend([(min, middle), (middle + 1, max)]);
            }
            true => kept.push((min, max)),
        }
    }
    Domain::from_ranges(kept.into_iter().chain(doubtful))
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
