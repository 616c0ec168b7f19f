//! The safety net: evaluates an assignment on the native file, sharing no code with the engines.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use arcwise_format::{Body, Cells, Comparison, Constraint, Cumulative, Native, Op, Semantics, Term};

pub struct Checker<'a> {
    native: &'a Native,
    /// The constraints that use each relation, so that one pass over its rows serves them all.
    users: BTreeMap<u32, Vec<&'a Constraint>>,
}

pub struct Evaluation {
    /// How many hard constraints the assignment violates.
    pub violated: u64,
    /// The objective's value or the total cost. `None` if there is no objective, or it is undefined or forbidden.
    pub objective: Option<i64>,
}

impl<'a> Checker<'a> {
    pub fn new(native: &'a Native) -> Self {
        let mut users: BTreeMap<u32, Vec<&Constraint>> = BTreeMap::new();
        for constraint in &native.instance().constraints {
            if let Body::Relation(relation) = constraint.body {
                users.entry(relation).or_default().push(constraint);
            }
        }
        Checker { native, users }
    }

    /// What the values amount to, or why they are no assignment.
    pub fn evaluate(&self, values: &[i64]) -> Result<Evaluation, String> {
        let instance = self.native.instance();
        if values.len() != instance.variables.len() {
            return Err(format!("{} values for {} variables", values.len(), instance.variables.len()));
        }
        for (variable, &value) in instance.variables.iter().zip(values) {
            let ranges = &instance.domains[variable.domain as usize].ranges;
            if !ranges.iter().any(|&(low, high)| i64::from(low) <= value && value <= i64::from(high)) {
                return Err(format!("{value} is outside the domain of {:?}", variable.name));
            }
        }
        let mut stack = Vec::new();
        let others = instance.constraints.iter().filter(|constraint| !self.holds(constraint, values, &mut stack));
        let tables = self.users.iter().map(|(&relation, users)| self.violated_tables(relation, users, values));
        Ok(Evaluation { violated: (others.count() + tables.sum::<usize>()) as u64, objective: None })
    }

    fn violated_tables(&self, relation: u32, users: &[&Constraint], values: &[i64]) -> usize {
        let relation = self.native.relation(relation);
        let listed = match relation.cells {
            Cells::I8(cells) => count_listed(cells, relation.arity, users, values),
            Cells::I16(cells) => count_listed(cells, relation.arity, users, values),
            Cells::I32(cells) => count_listed(cells, relation.arity, users, values),
        };
        if relation.semantics == Semantics::Supports { users.len() - listed } else { listed }
    }

    /// True for a table, which [`Checker::violated_tables`] judges.
    fn holds(&self, constraint: &Constraint, values: &[i64], stack: &mut Vec<Option<i128>>) -> bool {
        let value = |term: Term| match term {
            Term::Variable(variable) => i128::from(values[variable as usize]),
            Term::Constant(constant) => i128::from(constant),
        };
        match &constraint.body {
            Body::Relation(_) => true,
            Body::Predicate { predicate, arguments } => {
                stack.clear();
                for &op in &self.native.instance().predicates[*predicate as usize].code {
                    let first = stack.len() - op.operands();
                    let result = match op {
                        Op::Parameter(formal) => Some(value(arguments[formal as usize])),
                        _ => operate(op, &stack[first..]),
                    };
                    stack.truncate(first);
                    stack.push(result);
                }
                stack[0].is_some_and(|result| result != 0)
            }
            Body::AllDifferent(terms) => {
                terms.iter().map(|&term| value(term)).collect::<BTreeSet<_>>().len() == terms.len()
            }
            Body::WeightedSum(sum) => {
                let total: i128 = sum.terms.iter().map(|&(weight, term)| i128::from(weight) * value(term)).sum();
                let test = match sum.comparison {
                    Comparison::Eq => Ordering::is_eq,
                    Comparison::Ne => Ordering::is_ne,
                    Comparison::Ge => Ordering::is_ge,
                    Comparison::Gt => Ordering::is_gt,
                    Comparison::Le => Ordering::is_le,
                    Comparison::Lt => Ordering::is_lt,
                };
                test(total.cmp(&value(sum.bound)))
            }
            Body::Element(element) => (1..)
                .zip(&element.list)
                .any(|(position, &item)| position == value(element.index) && value(item) == value(element.value)),
            Body::Cumulative(cumulative) => fits(cumulative, value),
        }
    }
}

/// How many of the constraints have their tuple among the rows.
fn count_listed<T: Copy + Ord + TryFrom<i64>>(
    cells: &[T],
    arity: usize,
    users: &[&Constraint],
    values: &[i64],
) -> usize {
    let tuple = |user: &&Constraint| user.scope.iter().map(|&var| T::try_from(values[var as usize]).ok()).collect();
    let mut sought: BTreeMap<Vec<T>, usize> = BTreeMap::new();
    for tuple in users.iter().filter_map(tuple) {
        *sought.entry(tuple).or_default() += 1;
    }
    if let (1, Some((tuple, &count))) = (sought.len(), sought.first_key_value()) {
        let found = cells.chunks_exact(arity).any(|row| row[0] == tuple[0] && row == tuple);
        return if found { count } else { 0 };
    }
    cells.chunks_exact(arity).filter_map(|row| sought.remove(row)).sum()
}

/// `None` is undefined. Loading has refused whatever could overflow.
fn operate(op: Op, operands: &[Option<i128>]) -> Option<i128> {
    let truth = |holds: bool| Some(i128::from(holds));
    match (op, operands) {
        (Op::Constant(constant), _) => Some(constant.into()),
        (Op::True, _) => Some(1),
        (Op::False, _) => Some(0),
        (Op::If, &[test, then, otherwise]) => [otherwise, then][usize::from(test? != 0)],
        (Op::And, _) if operands.contains(&Some(0)) => Some(0),
        (Op::Or, _) if operands.iter().flatten().any(|&operand| operand != 0) => Some(1),
        (Op::Neg, &[Some(a)]) => Some(-a),
        (Op::Abs, &[Some(a)]) => Some(a.abs()),
        (Op::Not, &[Some(a)]) => truth(a == 0),
        (_, &[Some(a), Some(b)]) => match op {
            Op::Add => a.checked_add(b),
            Op::Sub => a.checked_sub(b),
            Op::Mul => a.checked_mul(b),
            Op::Div => a.checked_div(b),
            Op::Mod => a.checked_rem(b),
            Op::Pow if a.abs() <= 1 && b > 2 => Some(a.pow(2 - (b % 2) as u32)),
            Op::Pow if b >= 0 => a.checked_pow(b.try_into().ok()?),
            Op::Pow => 1i128.checked_div(a.pow(2 - (-b % 2) as u32)),
            Op::Min => Some(a.min(b)),
            Op::Max => Some(a.max(b)),
            Op::Eq | Op::Iff => truth(a == b),
            Op::Ne | Op::Xor => truth(a != b),
            Op::Ge => truth(a >= b),
            Op::Gt => truth(a > b),
            Op::Le => truth(a <= b),
            Op::Lt => truth(a < b),
            _ => truth(op == Op::And),
        },
        _ => None,
    }
}

fn fits(cumulative: &Cumulative, value: impl Fn(Term) -> i128) -> bool {
    let mut running = Vec::new();
    for task in &cumulative.tasks {
        let (origin, duration, end) = (task.origin.map(&value), task.duration.map(&value), task.end.map(&value));
        let start = origin.unwrap_or_else(|| end.unwrap_or(0) - duration.unwrap_or(0));
        let finish = end.unwrap_or_else(|| start + duration.unwrap_or(0));
        if finish < start || duration.is_some_and(|duration| duration != finish - start) || value(task.height) < 0 {
            return false;
        }
        if start < finish {
            running.push((start..finish, value(task.height)));
        }
    }
    running.iter().all(|(span, _)| {
        let load: i128 =
            running.iter().filter(|(other, _)| other.contains(&span.start)).map(|(_, height)| height).sum();
        load <= value(cumulative.limit)
    })
}
