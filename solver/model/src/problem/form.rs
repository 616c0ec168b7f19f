//! What a constraint says about the variables of its scope, which it names by position.

use std::rc::Rc;

use arcwise_state::domain::Value;

use super::arithmetic::{self, UNDEFINED};
use super::{Extension, Op};
use crate::global::{Family, Global};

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
    /// A global constraint on these arguments.
    Global { family: Family, terms: Vec<Term>, global: Box<dyn Global> },
    /// This form holds on the other variables of the scope, unless the last one is 0. That one is 0 or 1.
    Guarded(Rc<Form<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(u32),
    Constant(Value),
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
    pub fn global(global: impl Global + 'static, terms: Vec<Term>) -> Self {
        Form::Global { family: global.family(), terms, global: Box::new(global) }
    }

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
            Form::Global { terms, global, .. } => {
                scratch.clear();
                scratch.extend(terms.iter().map(|&term| term_value(term, values)));
                global.holds(scratch)
            }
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
