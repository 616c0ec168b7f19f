//! What a constraint says about the variables of its scope, which it names by position.

use std::rc::Rc;

use arcwise_state::domain::Value;

use super::arithmetic::{self, UNDEFINED};
use super::{Extension, Op};

/// `Op::Parameter(i)` and `Term::Variable(i)` stand for the scope's variable at position `i`.
pub enum Form<'a> {
    /// It has no stars.
    Extension(Extension<'a>),
    /// A relation with stars.
    ShortTable(Extension<'a>),
    /// Postfix code. Within the domains, no value that it computes leaves 64 bits.
    Predicate(Rc<[Op]>),
    /// Postfix code that may leave them.
    Exact(Rc<[Op]>),
    /// A `weightedSum` or a linear predicate, such as `x != y`.
    Sum(Sum),
    /// A variable may come twice, which violates it.
    AllDifferent(Vec<Term>),
    Element(Element),
    Cumulative(Cumulative),
    /// Each term is its node's successor, counting from 0, or the node itself to leave it out. The others form one
    /// cycle, of two nodes or more. A variable may come twice, which violates it.
    Circuit(Vec<Term>),
    /// This form holds on the other variables of the scope, unless the last one is 0. That one is 0 or 1.
    Guarded(Rc<Form<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(u32),
    Constant(Value),
}

/// `list[index] = value`, counting from `start`.
#[derive(Clone)]
pub struct Element {
    pub index: Term,
    pub list: Vec<Term>,
    pub start: Value,
    pub value: Term,
}

/// While some task runs, the running heights add up to at most the limit. No duration or height is negative.
#[derive(Clone)]
pub struct Cumulative {
    pub tasks: Vec<Task>,
    pub limit: Term,
}

/// `origin + duration = end`, and at most one of them is missing.
#[derive(Clone, Copy)]
pub struct Task {
    pub origin: Option<Term>,
    pub duration: Option<Term>,
    pub end: Option<Term>,
    pub height: Term,
}

/// `coefficients · scope` compared with `bound`. Within the domains, all magnitudes add up to at most
/// [`Sum::LIMIT`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    /// One for each variable of the scope; some may be zero.
    pub coefficients: Vec<Value>,
    pub sense: Sense,
    pub bound: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sense {
    AtMost,
    Equal,
    Unequal,
}

impl Sum {
    /// Leaves room to add or subtract a few such sums in 64 bits.
    pub const LIMIT: i128 = 1 << 60;

    /// The same constraint as a predicate.
    pub fn code(&self) -> Vec<Op> {
        let term = |(at, &weight)| [Op::Parameter(at), Op::Constant(weight), Op::Mul, Op::Add];
        let test = match self.sense {
            Sense::AtMost => Op::Le,
            Sense::Equal => Op::Eq,
            Sense::Unequal => Op::Ne,
        };
        [Op::Constant(0)]
            .into_iter()
            .chain((0..).zip(&self.coefficients).flat_map(term))
            .chain([Op::Constant(self.bound), test])
            .collect()
    }
}

impl Sense {
    #[inline]
    pub fn holds(self, total: Value, bound: Value) -> bool {
        match self {
            Sense::AtMost => total <= bound,
            Sense::Equal => total == bound,
            Sense::Unequal => total != bound,
        }
    }
}

impl Form<'_> {
    /// The rows of a relation, or else 0.
    pub fn row_count(&self) -> usize {
        if let Form::Extension(extension) | Form::ShortTable(extension) = self { extension.relation.rows() } else { 0 }
    }

    /// Whether these values of the scope satisfy the constraint. `scratch` only saves an allocation.
    pub fn holds(&self, values: &[Value], scratch: &mut Vec<Value>) -> bool {
        match self {
            Form::Extension(extension) | Form::ShortTable(extension) => extension.allows(values),
            Form::Predicate(code) => !matches!(arithmetic::evaluate(code, values, scratch), 0 | UNDEFINED),
            Form::Exact(code) => super::exact::may_hold(code, |at| (values[at], values[at])) == Ok(true),
            Form::Sum(sum) => sum.sense.holds(sum.coefficients.iter().zip(values).map(|(c, v)| c * v).sum(), sum.bound),
            Form::AllDifferent(terms) => {
                scratch.clear();
                scratch.extend(terms.iter().map(|&term| term_value(term, values)));
                scratch.sort_unstable();
                scratch.windows(2).all(|pair| pair[0] != pair[1])
            }
            Form::Element(Element { index, list, start, value }) => usize::try_from(term_value(*index, values) - start)
                .ok()
                .and_then(|position| list.get(position))
                .is_some_and(|&item| term_value(item, values) == term_value(*value, values)),
            Form::Cumulative(cumulative) => cumulative_holds(cumulative, values),
            Form::Circuit(terms) => is_circuit(terms.len(), |node| term_value(terms[node], values)),
            Form::Guarded(inner) => {
                values.split_last().is_none_or(|(&guard, rest)| guard == 0 || inner.holds(rest, scratch))
            }
        }
    }
}

#[inline]
pub fn term_value(term: Term, values: &[Value]) -> Value {
    match term {
        Term::Variable(position) => values[position as usize],
        Term::Constant(constant) => constant,
    }
}

/// A task's start, end and height, or `None` if the task violates its constraint by itself.
pub fn task_span(task: &Task, values: &[Value]) -> Option<(Value, Value, Value)> {
    let value = |term: Option<Term>| term.map(|term| term_value(term, values));
    let (start, end) = match (value(task.origin), value(task.duration), value(task.end)) {
        (Some(start), Some(duration), end) if end.is_none_or(|end| end == start + duration) => {
            (start, start + duration)
        }
        (Some(start), None, Some(end)) => (start, end),
        (None, Some(duration), Some(end)) => (end - duration, end),
        _ => return None,
    };
    let height = term_value(task.height, values);
    (start <= end && height >= 0).then_some((start, end, height))
}

/// The limit binds only while some task runs.
fn cumulative_holds(cumulative: &Cumulative, values: &[Value]) -> bool {
    let mut steps = Vec::with_capacity(2 * cumulative.tasks.len());
    for task in &cumulative.tasks {
        match task_span(task, values) {
            None => return false,
            Some((start, end, height)) if start < end => steps.extend([(start, true, height), (end, false, -height)]),
            Some(_) => {}
        }
    }
    steps.sort_unstable();
    let limit = term_value(cumulative.limit, values);
    let mut load = 0;
    steps.iter().all(|&(_, starts, change)| {
        load += change;
        !starts || load <= limit
    })
}

/// The meaning of [`Form::Circuit`].
pub fn is_circuit(nodes: usize, successor: impl Fn(usize) -> Value) -> bool {
    let next = |node: usize| usize::try_from(successor(node)).ok().filter(|&next| next < nodes);
    let mut members = (0..nodes).filter(|&node| next(node) != Some(node));
    let Some(first) = members.next() else { return false };
    let size = 1 + members.count();
    std::iter::successors(next(first), |&node| next(node)).take(size).position(|node| node == first) == Some(size - 1)
}
