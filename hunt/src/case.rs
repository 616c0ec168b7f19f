//! An instance in a form that is easy to build, evaluate and cut down.

use arcwise_format::{Cumulative, Element, Op, Semantics, Term, WeightedSum};

/// Variables are positions in `domains`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Case {
    pub domains: Vec<Domain>,
    pub constraints: Vec<Constraint>,
}

/// Inclusive ranges that do not overlap. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain(pub Vec<(i32, i32)>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    Table(Table),
    Predicate(Expression),
    AllDifferent(Vec<Term>),
    Sum(WeightedSum),
    Element(Element),
    Cumulative(Cumulative),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub semantics: Semantics,
    pub scope: Vec<u32>,
    pub rows: Vec<Vec<i32>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    Leaf(Term),
    Call(Op, Vec<Expression>),
}

impl Domain {
    pub fn range(low: i32, high: i32) -> Domain {
        Domain(vec![(low, high)])
    }

    pub(crate) fn of(values: impl IntoIterator<Item = i32>) -> Domain {
        let mut ranges: Vec<(i32, i32)> = Vec::new();
        for value in values {
            match ranges.last_mut() {
                Some((_, high)) if *high + 1 == value => *high = value,
                _ => ranges.push((value, value)),
            }
        }
        Domain(ranges)
    }

    pub fn values(&self) -> impl Iterator<Item = i32> {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn size(&self) -> u64 {
        self.0.iter().map(|&(low, high)| u64::from(high.abs_diff(low)) + 1).sum()
    }

    pub fn contains(&self, value: i64) -> bool {
        self.0.iter().any(|&(low, high)| (low.into()..=high.into()).contains(&value))
    }
}

impl Constraint {
    /// The distinct variables, in the order of their first mention.
    pub fn variables(&self) -> Vec<u32> {
        let mut variables = Vec::new();
        let mut note = |var| {
            if !variables.contains(&var) {
                variables.push(var);
            }
        };
        match self {
            Constraint::Table(table) => table.scope.iter().copied().for_each(note),
            _ => self.clone().rename(|var| {
                note(var);
                var
            }),
        }
        variables
    }

    /// Replaces each mention of a variable.
    pub(crate) fn rename(&mut self, mut new_name: impl FnMut(u32) -> u32) {
        if let Constraint::Table(table) = self {
            table.scope.iter_mut().for_each(|var| *var = new_name(*var));
        }
        for term in self.terms() {
            if let Term::Variable(var) = term {
                *var = new_name(*var);
            }
        }
    }

    /// The places that may hold a variable or a constant. A table has none.
    pub(crate) fn terms(&mut self) -> Vec<&mut Term> {
        match self {
            Constraint::Table(_) => Vec::new(),
            Constraint::Predicate(expression) => expression.terms(),
            Constraint::AllDifferent(terms) => terms.iter_mut().collect(),
            Constraint::Sum(sum) => sum.terms.iter_mut().map(|(_, term)| term).chain([&mut sum.bound]).collect(),
            Constraint::Element(Element { index, list, value }) => list.iter_mut().chain([index, value]).collect(),
            Constraint::Cumulative(Cumulative { tasks, limit }) => (tasks.iter_mut())
                .flat_map(|task| {
                    [task.origin.as_mut(), task.duration.as_mut(), task.end.as_mut(), Some(&mut task.height)]
                })
                .flatten()
                .chain([limit])
                .collect(),
        }
    }
}

impl Expression {
    fn terms(&mut self) -> Vec<&mut Term> {
        match self {
            Expression::Leaf(term) => vec![term],
            Expression::Call(_, operands) => operands.iter_mut().flat_map(Expression::terms).collect(),
        }
    }
}

pub(crate) fn constant(value: i32) -> Expression {
    Expression::Leaf(Term::Constant(value))
}

pub(crate) fn variable(var: u32) -> Expression {
    Expression::Leaf(Term::Variable(var))
}

pub(crate) fn call<const N: usize>(op: Op, operands: [Expression; N]) -> Expression {
    Expression::Call(op, operands.into())
}
