//! Replaces a variable that equals `±y + c` by that expression, where only sums, predicates and the cost use it.
//! It keeps every solution, one for one: the variable is fixed, and gets its value back afterwards.

use arcwise_model::problem::{Constraint, Form, Forms, Op, Problem, Sense};
use arcwise_state::domain::{Domain, Value, Var};

use super::conjunctions::over_variables;
use super::{Postsolve, Refuted};

/// `sign * source + offset`.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub sign: Value,
    pub source: Var,
    pub offset: Value,
}

impl View {
    fn code(self) -> Vec<Op> {
        let mut code = vec![Op::Parameter(self.source.0)];
        code.extend((self.sign < 0).then_some(Op::Neg));
        code.extend([Op::Constant(self.offset), Op::Add].into_iter().filter(|_| self.offset != 0));
        code
    }

    /// The values of the source that give one of these.
    fn preimage(self, values: &Domain) -> Domain {
        let source = |value: Value| self.sign * (value - self.offset);
        Domain::from_ranges(
            values.ranges().iter().map(|&(low, high)| (source(low).min(source(high)), source(low).max(source(high)))),
        )
    }
}

/// Keeps the sums within their range whatever is put into them.
const MAX_OFFSET: Value = 1 << 32;

/// Replaces as many variables as one pass can. Returns whether there were any.
pub(super) fn substitute_views<'a>(
    problem: &mut Problem<'a>,
    forms: &mut Forms<'a>,
    postsolve: &mut Postsolve,
) -> Result<bool, Refuted> {
    let views = find_views(problem);
    if views.iter().all(Option::is_none) {
        return Ok(false);
    }
    // Work on a copy, which is dropped if some expression would leave its range.
    let mut rewritten = problem.clone();
    for (var, view) in views.iter().enumerate().filter_map(|(var, view)| Some((var, (*view)?))) {
        let left = rewritten.domain(view.source).intersection(&view.preimage(&problem.domains[var]));
        if left.size() == 0 {
            return Err(Refuted);
        }
        rewritten.domains[view.source.position()] = left;
        rewritten.domains[var] = Domain::interval(0, 0);
    }
    for constraint in &mut rewritten.constraints {
        if constraint.scope.iter().any(|var| views[var.position()].is_some()) {
            let Some(new) = substituted(constraint, &views, &rewritten.domains, forms) else { return Ok(false) };
            *constraint = new;
        }
    }
    let is_trivial = |constraint: &Constraint| match &*constraint.form {
        Form::Sum(sum) => sum.coefficients.iter().all(|&weight| weight == 0) && sum.sense.holds(0, sum.bound),
        _ => false,
    };
    rewritten.constraints.retain(|constraint| !is_trivial(constraint));
    let (mut terms, mut constant) = (Vec::new(), i128::from(problem.cost.constant));
    for &(weight, var) in &problem.cost.terms {
        let view = views[var.position()].unwrap_or(View { sign: 1, source: var, offset: 0 });
        constant += i128::from(weight) * i128::from(view.offset);
        terms.push((i128::from(weight * view.sign), view.source));
    }
    if !super::cost_terms::set_linear_cost(&mut rewritten, terms, constant) {
        return Ok(false);
    }
    postsolve.views.extend(views.into_iter().enumerate().filter_map(|(var, view)| Some((Var::at(var), view?))));
    *problem = rewritten;
    Ok(true)
}

/// No source is itself replaced, and none of the instance's variables comes to depend on a new one.
fn find_views<'a>(problem: &Problem<'a>) -> Vec<Option<View>> {
    let (mut views, mut is_kept) = (vec![None; problem.domains.len()], vec![false; problem.domains.len()]);
    for constraint in problem.constraints.iter().filter(|it| !matches!(*it.form, Form::Sum(_) | Form::Predicate(_))) {
        constraint.scope.iter().for_each(|var| is_kept[var.position()] = true);
    }
    for Constraint { scope, form } in &problem.constraints {
        let (&[x, y], Form::Sum(sum)) = (&**scope, &**form) else { continue };
        let (a, b) = (sum.coefficients[0], sum.coefficients[1]);
        if sum.sense != Sense::Equal
            || a == 0
            || a.abs() != b.abs()
            || sum.bound % a != 0
            || (sum.bound / a).abs() > MAX_OFFSET
        {
            continue;
        }
        let is_free = |&(_, var, source): &(Value, Var, Var)| {
            let keeps_counts = source.position() < problem.stated || var.position() >= problem.stated;
            keeps_counts
                && !is_kept[var.position()]
                && views[var.position()].is_none()
                && views[source.position()].is_none()
        };
        if let Some((weight, var, source)) =
            [(a, x, y), (b, y, x)].into_iter().filter(is_free).max_by_key(|&(_, var, _)| var)
        {
            views[var.position()] = Some(View { sign: -a / b, source, offset: sum.bound / weight });
            is_kept[source.position()] = true;
        }
    }
    views
}

fn substituted<'a>(
    constraint: &Constraint,
    views: &[Option<View>],
    domains: &[Domain],
    forms: &mut Forms<'a>,
) -> Option<Constraint<'a>> {
    let code = match &*constraint.form {
        Form::Predicate(code) => over_variables(code, &constraint.scope),
        Form::Sum(sum) => over_variables(&sum.code(), &constraint.scope),
        _ => return None,
    };
    let replace = |op| match op {
        Op::Parameter(var) => views[var as usize].map_or(vec![op], View::code),
        _ => vec![op],
    };
    forms.constraint(code.into_iter().flat_map(replace).collect(), domains).ok()
}
