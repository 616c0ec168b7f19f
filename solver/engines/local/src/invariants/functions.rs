//! The nodes that are no function of a sum. They are evaluated afresh when an operand changes.

use std::rc::Rc;

use arcwise_model::problem::arithmetic::{UNDEFINED, apply_defined};
use arcwise_model::problem::{Form, Op, term_value};
use arcwise_state::domain::{Domain, Value};

/// No distance is greater, so that distances can be added up.
pub const MAX_DISTANCE: Value = 1 << 40;

pub enum Function<'a> {
    /// An operator. A division by zero gives 0.
    Apply(Op),
    Maximum,
    Minimum,
    /// The operand at the position that the last one gives.
    Element,
    /// The position of its operand in a domain, or that of a neighbour.
    Rank(Domain),
    /// Whether its operand is outside a domain.
    Gap(Domain),
    /// How far its operands, which are ranks, are from satisfying a table.
    Rows(Rc<Rows>),
    /// How far its operands are from satisfying a form.
    Distance(Rc<Form<'a>>),
}

/// For each variable and value of a table, the set of rows that match it.
pub struct Rows {
    pub supports: bool,
    /// The length of a set.
    pub words: usize,
    /// The first set of each variable.
    pub starts: Vec<usize>,
    pub sets: Vec<u64>,
}

#[derive(Clone, Default)]
pub struct Scratch {
    values: Vec<Value>,
    stack: Vec<Value>,
    arguments: Vec<Value>,
    words: Vec<[u64; 3]>,
}

impl Function<'_> {
    /// Its value on so many operands, and the work of finding it.
    #[inline]
    pub fn evaluate(&self, count: usize, operand: impl Fn(usize) -> Value, scratch: &mut Scratch) -> (Value, usize) {
        match self {
            &Function::Apply(op) => (apply(op, std::array::from_fn(|at| if at < count { operand(at) } else { 0 })), 8),
            Function::Maximum => ((0..count).map(operand).max().unwrap_or(0), 4 + count),
            Function::Minimum => ((0..count).map(operand).min().unwrap_or(0), 4 + count),
            Function::Element => (operand(operand(count - 1) as usize), 6),
            Function::Rank(domain) => (domain.rank(operand(0)).min(domain.size() - 1) as Value, 15),
            Function::Gap(domain) => ((!domain.contains(operand(0))).into(), 15),
            Function::Rows(rows) => (rows.distance(operand, &mut scratch.words), 10 + count * (3 + rows.words)),
            Function::Distance(form) => {
                scratch.values.clear();
                scratch.values.extend((0..count).map(operand));
                distance(form, scratch)
            }
        }
    }
}

#[inline]
pub fn apply(op: Op, [a, b, c]: [Value; 3]) -> Value {
    match apply_defined(op, a, b, c) {
        UNDEFINED => 0,
        value => value,
    }
}

impl Rows {
    /// The fewest variables that must change to match an allowed row, counted up to 3.
    fn distance(&self, rank: impl Fn(usize) -> Value, within: &mut Vec<[u64; 3]>) -> Value {
        // The rows with no mismatch so far, with one at most, and with two at most.
        within.clear();
        within.resize(self.words, [!0; 3]);
        for (position, start) in self.starts.iter().enumerate() {
            let set = &self.sets[(start + rank(position) as usize) * self.words..][..self.words];
            for ([none, one, two], &matches) in within.iter_mut().zip(set) {
                (*none, *one, *two) = (*none & matches, *one & matches | *none, *two & matches | *one);
            }
        }
        let any = within.iter().fold([0; 3], |any, word| [any[0] | word[0], any[1] | word[1], any[2] | word[2]]);
        if self.supports { any.iter().map(|&rows| Value::from(rows == 0)).sum() } else { (any[0] != 0).into() }
    }
}

/// Of `scratch.values`: 0 exactly if the form holds. Also the work.
fn distance(form: &Form, scratch: &mut Scratch) -> (Value, usize) {
    let Scratch { values, stack, arguments, .. } = scratch;
    match form {
        Form::Global { terms, global, .. } => {
            arguments.clear();
            arguments.extend(terms.iter().map(|&term| term_value(term, values)));
            let (violation, work) = global.violation(arguments, stack);
            (violation.min(MAX_DISTANCE), work)
        }
        Form::Predicate(code) => ((!form.holds(values, stack)).into(), 6 * code.len()),
        Form::ShortTable(_) => ((!form.holds(values, stack)).into(), 4 * form.row_count()),
        _ => ((!form.holds(values, stack)).into(), 100 + 10 * values.len()),
    }
}
