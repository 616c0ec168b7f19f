//! The instructions of a predicate. Every operator of the input languages is rewritten into these.

use arcwise_state::domain::Value;

/// One instruction of a stack machine. Operands are pushed from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(Value),
    Parameter(u32),
    True,
    False,
    Neg,
    Abs,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
    Min,
    Max,
    If,
    Eq,
    Ne,
    Ge,
    Gt,
    Le,
    Lt,
    Not,
    And,
    Or,
    /// The operands of these two are 0 or 1.
    Xor,
    Iff,
}

impl Op {
    /// How many values the instruction pops. Each pushes one.
    pub fn operands(self) -> usize {
        match self {
            Op::Constant(_) | Op::Parameter(_) | Op::True | Op::False => 0,
            Op::Neg | Op::Abs | Op::Not => 1,
            Op::If => 3,
            _ => 2,
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Op::Eq | Op::Ne | Op::Ge | Op::Gt | Op::Le | Op::Lt)
    }

    /// Whether its result is 0 or 1, whatever the operands.
    pub fn is_test(self) -> bool {
        self.is_comparison() || matches!(self, Op::True | Op::False | Op::Not | Op::And | Op::Or | Op::Xor | Op::Iff)
    }
}
