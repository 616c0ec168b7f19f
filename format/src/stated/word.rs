//! Words, of which the fields of a constraint are made.

use std::ops::RangeInclusive;

use super::expression::Operator::{self, *};

/// A field is postfix code, and what it leaves on the stack are its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Variable(u32),
    Constant(i64),
    /// `%i`
    Parameter(u32),
    /// `%...`
    Rest,
    /// `*`, or something left out.
    Nil,
    Range(i64, i64),
    Truth(bool),
    /// Pops so many operands.
    Apply(Operator, u32),
    /// `c2` in a hybrid tuple: the item at this position of the list.
    Column(u32),
    /// An argument that pops so many members, for all of which its parameter stands.
    Set(u32),
}

/// In the order of their codes, which is that of their declaration.
#[rustfmt::skip]
pub(crate) const OPERATORS: [(Operator, &str); 27] = [
    (Neg, "neg"), (Abs, "abs"), (Sqr, "sqr"), (Not, "not"),
    (Sub, "sub"), (Div, "div"), (Mod, "mod"), (Pow, "pow"), (Dist, "dist"),
    (Lt, "lt"), (Le, "le"), (Ge, "ge"), (Gt, "gt"), (Imp, "imp"),
    (If, "if"),
    (Add, "add"), (Mul, "mul"), (Min, "min"), (Max, "max"), (Eq, "eq"), (Ne, "ne"),
    (And, "and"), (Or, "or"), (Xor, "xor"), (Iff, "iff"), (In, "in"), (NotIn, "notin"),
];

pub fn operator_named(name: &str) -> Option<Operator> {
    OPERATORS.iter().find(|&&(_, known)| known == name).map(|&(operator, _)| operator)
}

fn operand_counts(operator: Operator) -> RangeInclusive<u32> {
    match operator {
        Neg | Abs | Sqr | Not => 1..=1,
        Sub | Div | Mod | Pow | Dist | Lt | Le | Ge | Gt | Imp => 2..=2,
        If => 3..=3,
        Add | Mul | Min | Max | Eq | Ne | And | Or | Xor | Iff | In | NotIn => 1..=u32::MAX,
    }
}

impl Word {
    /// The word for an operator, if it takes so many operands.
    #[inline]
    pub fn apply(operator: Operator, operands: u32) -> Result<Word, String> {
        let counts = operand_counts(operator);
        if counts.contains(&operands) {
            return Ok(Word::Apply(operator, operands));
        }
        let (name, more) = (OPERATORS[operator as usize].1, if *counts.end() == u32::MAX { " or more" } else { "" });
        Err(format!("wrong number of operands: {name} takes {}{more}, but has {operands}", counts.start()))
    }

    #[inline]
    pub fn operands(self) -> usize {
        if let Word::Apply(_, operands) | Word::Set(operands) = self { operands as usize } else { 0 }
    }

    /// Whether it is a whole item.
    #[inline]
    pub(crate) fn is_leaf(self) -> bool {
        matches!(self, Word::Variable(_) | Word::Constant(_))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_operator_is_at_the_position_of_its_code() {
        assert!(OPERATORS.iter().enumerate().all(|(position, &(operator, _))| operator as usize == position));
    }
}
