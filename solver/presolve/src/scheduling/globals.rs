//! The one place that knows how the problem states its global constraints.

use arcwise_model::global::{Family, index_value_and_items, limit_and_tasks};
use arcwise_model::problem::{Constraint, Form, Problem, Term};
use arcwise_state::domain::{Value, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Variable(Var),
    Constant(Value),
}

/// A task as one cumulative constraint sees it.
#[derive(Clone, Copy)]
pub struct Item {
    pub origin: Operand,
    pub length: Operand,
    pub height: Operand,
}

pub struct Cumulative {
    pub items: Vec<Item>,
    /// The greatest value of its limit.
    pub capacity: Value,
}

impl Operand {
    /// A variable with one value counts as a constant.
    fn of(term: Term, scope: &[Var], problem: &Problem) -> Operand {
        match term {
            Term::Constant(value) => Operand::Constant(value),
            Term::Variable(at) => match problem.domain(scope[at as usize]).bounds() {
                (min, max) if min == max => Operand::Constant(min),
                _ => Operand::Variable(scope[at as usize]),
            },
        }
    }

    pub fn variable(self) -> Option<Var> {
        if let Operand::Variable(var) = self { Some(var) } else { None }
    }

    pub fn bounds(self, problem: &Problem) -> (Value, Value) {
        match self {
            Operand::Variable(var) => problem.domain(var).bounds(),
            Operand::Constant(value) => (value, value),
        }
    }
}

impl Item {
    /// The variables among its length and height.
    pub fn sizes(&self) -> impl Iterator<Item = Var> + use<> {
        [self.length, self.height].into_iter().filter_map(Operand::variable)
    }
}

pub fn cumulatives(problem: &Problem) -> Vec<Cumulative> {
    let read = |Constraint { scope, form }: &Constraint| {
        let Form::Global { family: Family::Cumulative, terms, .. } = &**form else { return None };
        let ((limit, tasks), operand) = (limit_and_tasks(terms), |term| Operand::of(term, scope, problem));
        let items =
            tasks.iter().map(|task| task.map(operand)).map(|[origin, length, height]| Item { origin, length, height });
        Some(Cumulative { items: items.collect(), capacity: operand(limit).bounds(problem).1 })
    };
    problem.constraints.iter().filter_map(read).collect()
}

/// If the constraint looks a variable up in a list of constants, that variable and the list.
pub fn look_up(Constraint { scope, form }: &Constraint, problem: &Problem) -> Option<(Var, Vec<Value>)> {
    let Form::Global { family: Family::Element { .. }, terms, .. } = &**form else { return None };
    let (_, value, items) = index_value_and_items(terms);
    let constant = |&term: &Term| match Operand::of(term, scope, problem) {
        Operand::Constant(value) => Some(value),
        Operand::Variable(_) => None,
    };
    Operand::of(value, scope, problem).variable().zip(items.iter().map(constant).collect())
}
