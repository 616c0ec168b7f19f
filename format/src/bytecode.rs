//! The instructions of a predicate.

use serde::{Deserialize, Serialize};

/// One instruction of a stack machine. Operands are pushed from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    Constant(i32),
    /// The formal parameter at this position.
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
}
