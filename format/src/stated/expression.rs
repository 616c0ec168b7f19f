//! Expressions in postfix order, and the items of lists.

/// What may stand in a list. An undefined expression violates the constraint that lists it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Variable(u32),
    Constant(i64),
    Expression(Box<[Instruction]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    Variable(u32),
    Constant(i64),
    /// Pops so many operands, and pushes the result.
    Apply(Operator, u32),
}

/// Arithmetic is exact. A test gives 1 or 0, and logic takes any value but 0 as true.
///
/// A division by zero is undefined, and so is whatever uses it, except that `And` with a false operand is false,
/// `Or` with a true one is true, `Imp` is `Or` with its first operand negated, and `If` ignores the other branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    // One operand.
    Neg,
    Abs,
    Sqr,
    Not,
    // Two.
    Sub,
    /// Rounds toward zero.
    Div,
    /// Has the sign of the dividend.
    Mod,
    /// With a negative exponent, 1 divided by the power.
    Pow,
    Dist,
    Lt,
    Le,
    Ge,
    Gt,
    Imp,
    // Three.
    If,
    // One or more.
    Add,
    Mul,
    Min,
    Max,
    /// All are equal.
    Eq,
    /// They differ pairwise.
    Ne,
    And,
    Or,
    /// An odd number are true.
    Xor,
    /// All are true, or none.
    Iff,
    /// The first equals one of the others.
    In,
    NotIn,
}

impl From<&Item> for Vec<Instruction> {
    fn from(item: &Item) -> Self {
        match item {
            &Item::Variable(variable) => vec![Instruction::Variable(variable)],
            &Item::Constant(constant) => vec![Instruction::Constant(constant)],
            Item::Expression(code) => code.to_vec(),
        }
    }
}
