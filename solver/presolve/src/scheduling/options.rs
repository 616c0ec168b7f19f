//! Lists the values that the variables of one choice can take together, by backtracking.

use arcwise_model::problem::arithmetic::evaluate;
use arcwise_model::problem::{Constraint, Form, Op, Problem, Sense, Sum};
use arcwise_state::domain::{Domain, Value, Var};

use super::globals::look_up;

/// A choice keeps its first so many options. Lower values come first, so a free length loses its longest.
const MAX_OPTIONS: usize = 256;
/// The most work for one choice, for each constraint of the problem beyond that, and in all. They bound the loss on a
/// model whose choices cannot be listed.
const MAX_WORK_EACH: u64 = 20_000_000;
const WORK_PER_CONSTRAINT: u64 = 100_000;
const MAX_WORK: u64 = 1_000_000_000;
/// A choice of more variables is not tried. It is also the depth of the recursion.
const MAX_VARIABLES: usize = 1024;

pub struct Lister<'l, 'a> {
    problem: &'l Problem<'a>,
    /// The bounds of every variable, which meet where it has been given a value.
    bounds: Vec<(Value, Value)>,
    options: Vec<Vec<Value>>,
    tuple: Vec<Value>,
    scratch: Vec<Value>,
    /// Whether no option has been left out so far.
    pub is_complete: bool,
    pub work: u64,
    work_limit: u64,
}

/// One variable's turn.
struct Step<'l, 'a> {
    var: Var,
    candidates: Domain,
    /// Its sums, which narrow it, and the other constraints of which it is the last variable.
    constraints: Vec<&'l Constraint<'a>>,
}

impl<'l, 'a> Lister<'l, 'a> {
    pub fn new(problem: &'l Problem<'a>) -> Self {
        let bounds = problem.domains.iter().map(Domain::bounds).collect();
        Lister {
            problem,
            bounds,
            options: Vec::new(),
            tuple: Vec::new(),
            scratch: Vec::new(),
            is_complete: true,
            work: 0,
            work_limit: 0,
        }
    }

    /// `None` if it finds no option. The variables are in ascending order, and the constraints have no other open one.
    pub fn list(&mut self, variables: &[Var], constraints: &[&'l Constraint<'a>]) -> Option<Vec<Vec<Value>>> {
        (variables.len() <= MAX_VARIABLES).then_some(())?;
        let total = MAX_WORK.min(MAX_WORK_EACH + WORK_PER_CONSTRAINT * self.problem.constraints.len() as u64);
        self.work_limit = total.min(self.work + MAX_WORK_EACH);
        let steps = self.plan(variables, constraints);
        self.extend(&steps, variables);
        Some(std::mem::take(&mut self.options)).filter(|options| !options.is_empty())
    }

    /// Takes next a variable that is the last of some constraint, or else the one in most constraints.
    fn plan(&mut self, variables: &[Var], constraints: &[&'l Constraint<'a>]) -> Vec<Step<'l, 'a>> {
        let (mut uses, mut open) = (vec![Vec::new(); variables.len()], vec![0; constraints.len()]);
        for (at, constraint) in constraints.iter().enumerate() {
            for place in constraint.scope.iter().filter_map(|var| variables.binary_search(var).ok()) {
                uses[place].push(at);
                open[at] += 1;
            }
        }
        let (mut left, mut steps): (Vec<usize>, _) = ((0..variables.len()).collect(), Vec::new());
        let urgency = |place: usize, open: &[usize]| {
            let is_last = uses[place].iter().any(|&at| open[at] == 1);
            (is_last, uses[place].len(), std::cmp::Reverse(self.problem.domain(variables[place]).size()))
        };
        while let Some(next) = (0..left.len()).max_by_key(|&at| urgency(left[at], &open)) {
            let place = left.swap_remove(next);
            let (var, own) = (variables[place], uses[place].iter().map(|&at| (at, constraints[at])));
            uses[place].iter().for_each(|&at| open[at] -= 1);
            let listed = own.clone().filter_map(|(_, constraint)| listed_values(self.problem, constraint, var));
            let candidates = listed.fold(self.problem.domain(var).clone(), |left, listed| left.intersection(&listed));
            let checked = own.filter(|&(at, constraint)| open[at] == 0 || matches!(*constraint.form, Form::Sum(_)));
            steps.push(Step { var, candidates, constraints: checked.map(|(_, constraint)| constraint).collect() });
            self.work += 200 + 10 * left.len() as u64;
        }
        steps
    }

    fn extend(&mut self, steps: &[Step], variables: &[Var]) {
        let Some((Step { var, candidates, constraints }, rest)) = steps.split_first() else {
            return self.options.push(variables.iter().map(|var| self.bounds[var.position()].0).collect());
        };
        let (mut low, mut high) = self.bounds[var.position()];
        for constraint in constraints {
            let (min, max) = self.range(constraint, *var).unwrap_or((low, high));
            (low, high) = (low.max(min), high.min(max));
        }
        for value in candidates.ranges().iter().flat_map(|&(min, max)| min.max(low)..=max.min(high)) {
            if self.options.len() == MAX_OPTIONS || self.work > self.work_limit {
                self.is_complete = false;
                break;
            }
            self.bounds[var.position()] = (value, value);
            if constraints.iter().all(|constraint| self.may_hold(constraint)) {
                self.extend(rest, variables);
            }
            self.work += 10;
        }
        self.bounds[var.position()] = self.problem.domain(*var).bounds();
    }

    /// Bounds on the values that a sum or a definition leaves a variable.
    fn range(&mut self, constraint: &Constraint, var: Var) -> Option<(Value, Value)> {
        let own = constraint.scope.iter().position(|&other| other == var)?;
        match &*constraint.form {
            Form::Sum(Sum { coefficients, sense, bound }) if *sense != Sense::Unequal && coefficients[own] != 0 => {
                let (mut least, mut most) = (0, 0);
                for (weight, other) in coefficients.iter().zip(&constraint.scope).filter(|term| *term.1 != var) {
                    let (min, max) = self.bounds[other.position()];
                    least += (weight * min).min(weight * max);
                    most += (weight * min).max(weight * max);
                }
                self.work += 4 * coefficients.len() as u64;
                // Division rounds towards zero, which may let one value too many through to the final check.
                let floor = if *sense == Sense::Equal { bound - most } else { -Value::MAX };
                let (a, b) = (floor / coefficients[own], (bound - least) / coefficients[own]);
                Some((a.min(b), a.max(b)))
            }
            Form::Predicate(code) => {
                let target = Op::Parameter(own as u32);
                let sides = code.strip_suffix(&[Op::Eq])?;
                let body = sides.strip_suffix(&[target]).or(sides.strip_prefix(&[target]))?;
                let depth = body.iter().try_fold(0usize, |depth, op| Some(depth.checked_sub(op.operands())? + 1));
                (depth == Some(1) && !body.contains(&target)).then_some(())?;
                self.load(constraint);
                let value = evaluate(body, &self.tuple, &mut self.scratch);
                Some((value, value))
            }
            _ => None,
        }
    }

    /// False if all its variables have values, and those violate it.
    fn may_hold(&mut self, constraint: &Constraint) -> bool {
        let is_open = |var: &Var| self.bounds[var.position()].0 < self.bounds[var.position()].1;
        if constraint.scope.iter().any(is_open) {
            return true;
        }
        self.load(constraint);
        constraint.form.holds(&self.tuple, &mut self.scratch)
    }

    fn load(&mut self, constraint: &Constraint) {
        self.tuple.clear();
        self.tuple.extend(constraint.scope.iter().map(|var| self.bounds[var.position()].0));
        self.work += 40 + 4 * self.tuple.len() as u64;
    }
}

/// The values that a short table or a list of constants has for a variable.
fn listed_values(problem: &Problem, constraint: &Constraint, var: Var) -> Option<Domain> {
    match &*constraint.form {
        Form::Extension(table) if table.supports() && table.relation.rows() <= 4 * MAX_OPTIONS => {
            let column = table.positions.iter().position(|&at| constraint.scope[at as usize] == var)?;
            Some(Domain::from_values((0..table.relation.rows()).map(|row| table.relation.value(row, column))))
        }
        _ => {
            let (_, list) = look_up(constraint, problem).filter(|found| found.0 == var)?;
            Some(Domain::from_values(list.into_iter().filter(|&value| problem.domain(var).contains(value))))
        }
    }
}
