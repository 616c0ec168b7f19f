//! What a constraint says about the variables of its scope, which it names by position.

use std::rc::Rc;

use arcwise_format::{Cumulative, Element, Op, Task, Term};

use super::Listing;
use super::arithmetic::{self, UNDEFINED};
use crate::domain::Value;

/// `Op::Parameter(i)` and `Term::Variable(i)` stand for the scope's variable at position `i`.
pub enum Form<'a> {
    Listing(Listing<'a>),
    /// Postfix code. Within the domains, no value that it computes leaves 64 bits.
    Predicate(Rc<[Op]>),
    /// A `weightedSum` or a linear predicate, such as `x != y`.
    Sum(Sum),
    /// A variable may come twice, which violates it.
    AllDifferent(Vec<Term>),
    Element(Element),
    Cumulative(Cumulative),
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
    pub fn listed_rows(&self) -> usize {
        if let Form::Listing(listing) = self { listing.relation.rows() } else { 0 }
    }

    /// Whether these values of the scope satisfy the constraint. `scratch` only saves an allocation.
    pub fn holds(&self, values: &[Value], scratch: &mut Vec<Value>) -> bool {
        match self {
            Form::Listing(listing) => listing.allows(values),
            Form::Predicate(code) => !matches!(arithmetic::evaluate(code, values, scratch), 0 | UNDEFINED),
            Form::Sum(sum) => sum.sense.holds(sum.coefficients.iter().zip(values).map(|(c, v)| c * v).sum(), sum.bound),
            Form::AllDifferent(terms) => {
                scratch.clear();
                scratch.extend(terms.iter().map(|&term| term_value(term, values)));
                scratch.sort_unstable();
                scratch.windows(2).all(|pair| pair[0] != pair[1])
            }
            Form::Element(Element { index, list, value }) => usize::try_from(term_value(*index, values) - 1)
                .ok()
                .and_then(|position| list.get(position))
                .is_some_and(|&item| term_value(item, values) == term_value(*value, values)),
            Form::Cumulative(cumulative) => cumulative_holds(cumulative, values),
        }
    }
}

#[inline]
pub fn term_value(term: Term, values: &[Value]) -> Value {
    match term {
        Term::Variable(position) => values[position as usize],
        Term::Constant(constant) => constant.into(),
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
