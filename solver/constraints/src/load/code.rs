//! Builds expressions over the problem's variables.

use arcwise_format::Comparison;
use arcwise_model::problem::{Op, Term};
use arcwise_state::domain::{Value, Var};

/// Postfix code in which `Op::Parameter` names a variable of the problem.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Code(pub Vec<Op>);

impl From<Value> for Code {
    fn from(constant: Value) -> Code {
        Code(vec![Op::Constant(constant)])
    }
}

impl From<Var> for Code {
    fn from(var: Var) -> Code {
        Code(vec![Op::Parameter(var.0)])
    }
}

impl From<Term> for Code {
    fn from(term: Term) -> Code {
        match term {
            Term::Variable(var) => Var(var).into(),
            Term::Constant(constant) => constant.into(),
        }
    }
}

impl Code {
    pub fn then(mut self, op: Op) -> Code {
        self.0.push(op);
        self
    }

    pub fn as_term(&self) -> Option<Term> {
        match self.0[..] {
            [Op::Parameter(var)] => Some(Term::Variable(var)),
            [Op::Constant(constant)] => Some(Term::Constant(constant)),
            [Op::True] => Some(Term::Constant(1)),
            [Op::False] => Some(Term::Constant(0)),
            _ => None,
        }
    }

    pub fn may_be_undefined(&self) -> bool {
        self.0.windows(2).any(|pair| match pair {
            [Op::Constant(1..), _] => false,
            pair => matches!(pair[1], Op::Div | Op::Mod | Op::Pow),
        })
    }
}

pub fn apply(op: Op, first: impl Into<Code>, second: impl Into<Code>) -> Code {
    let mut code = first.into();
    code.0.extend(second.into().0);
    code.then(op)
}

pub fn compare(comparison: Comparison, first: impl Into<Code>, second: impl Into<Code>) -> Code {
    let op = match comparison {
        Comparison::Eq => Op::Eq,
        Comparison::Ne => Op::Ne,
        Comparison::Ge => Op::Ge,
        Comparison::Gt => Op::Gt,
        Comparison::Le => Op::Le,
        Comparison::Lt => Op::Lt,
    };
    apply(op, first, second)
}

pub fn eq(first: impl Into<Code>, second: impl Into<Code>) -> Code {
    apply(Op::Eq, first, second)
}

pub fn ne(first: impl Into<Code>, second: impl Into<Code>) -> Code {
    apply(Op::Ne, first, second)
}

pub fn le(first: impl Into<Code>, second: impl Into<Code>) -> Code {
    apply(Op::Le, first, second)
}

pub fn implies(first: impl Into<Code>, second: impl Into<Code>) -> Code {
    apply(Op::Or, first.into().then(Op::Not), second)
}

pub fn choose(test: impl Into<Code>, then: impl Into<Code>, otherwise: impl Into<Code>) -> Code {
    Code([test.into().0, then.into().0, otherwise.into().0, vec![Op::If]].concat())
}

/// The operands joined from left to right, or `neutral` if there are none.
pub fn fold<T: Into<Code>>(op: Op, neutral: Op, operands: impl IntoIterator<Item = T>) -> Code {
    operands.into_iter().map(T::into).reduce(|code, next| apply(op, code, next)).unwrap_or(Code(vec![neutral]))
}

pub fn any(tests: impl IntoIterator<Item = Code>) -> Code {
    fold(Op::Or, Op::False, tests)
}

pub fn all(tests: impl IntoIterator<Item = Code>) -> Code {
    fold(Op::And, Op::True, tests)
}

pub fn total<T: Into<Code>>(operands: impl IntoIterator<Item = T>) -> Code {
    fold(Op::Add, Op::Constant(0), operands)
}

/// Whether the term has one of the values.
pub fn among(term: Term, values: &[Value]) -> Code {
    any(values.iter().map(|&value| eq(term, value)))
}

/// Whether the term lies in one of the ranges.
pub fn within(term: Term, ranges: &[(Value, Value)]) -> Code {
    let test = |&(low, high)| if low == high { eq(term, low) } else { all([le(low, term), le(term, high)]) };
    any(ranges.iter().map(test))
}
