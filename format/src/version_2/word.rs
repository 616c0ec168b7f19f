//! Words, of which fields are made, and their bytes.

use std::ops::RangeInclusive;

use super::varint::{Cursor, put, unzigzag, zigzag};
use super::{Checked, require};
use crate::stated::Operator::{self, *};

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
}

/// In the order of their codes, which is that of their declaration.
#[rustfmt::skip]
const OPERATORS: [(Operator, &str); 27] = [
    (Neg, "neg"), (Abs, "abs"), (Sqr, "sqr"), (Not, "not"),
    (Sub, "sub"), (Div, "div"), (Mod, "mod"), (Pow, "pow"), (Dist, "dist"),
    (Lt, "lt"), (Le, "le"), (Ge, "ge"), (Gt, "gt"), (Imp, "imp"),
    (If, "if"),
    (Add, "add"), (Mul, "mul"), (Min, "min"), (Max, "max"), (Eq, "eq"), (Ne, "ne"),
    (And, "and"), (Or, "or"), (Xor, "xor"), (Iff, "iff"), (In, "in"), (NotIn, "notin"),
];

// The two low bits of a word.
const VARIABLE: u64 = 0;
const CONSTANT: u64 = 1;
const PARAMETER: u64 = 2;
const OTHER: u64 = 3;

// The rest of an `OTHER` word.
const WIDE_CONSTANT: u64 = 0;
const REST: u64 = 1;
const NIL: u64 = 2;
const RANGE: u64 = 3;
const TRUE: u64 = 4;
const FALSE: u64 = 5;
const FIRST_OPERATOR: u64 = 8;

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
    pub(super) fn operands(self) -> usize {
        if let Word::Apply(_, operands) = self { operands as usize } else { 0 }
    }

    /// Whether it is a whole item.
    #[inline]
    pub(super) fn is_leaf(self) -> bool {
        matches!(self, Word::Variable(_) | Word::Constant(_))
    }
}

pub(super) fn write_field(bytes: &mut Vec<u8>, field: &[Word]) {
    put(bytes, field.len());
    let head = |class: u64, rest: u64| rest << 2 | class;
    let mut previous = 0;
    for &word in field {
        match word {
            Word::Variable(variable) => {
                put(bytes, head(VARIABLE, zigzag(i64::from(variable) - previous)));
                previous = variable.into();
            }
            Word::Constant(value) if zigzag(value) >> 62 == 0 => put(bytes, head(CONSTANT, zigzag(value))),
            Word::Constant(value) => put(bytes, (head(OTHER, WIDE_CONSTANT), value)),
            Word::Parameter(position) => put(bytes, head(PARAMETER, position.into())),
            Word::Rest => put(bytes, head(OTHER, REST)),
            Word::Nil => put(bytes, head(OTHER, NIL)),
            Word::Range(low, high) => put(bytes, (head(OTHER, RANGE), low, high)),
            Word::Truth(truth) => put(bytes, head(OTHER, if truth { TRUE } else { FALSE })),
            Word::Apply(operator, count) => put(bytes, (head(OTHER, FIRST_OPERATOR + operator as u64), count)),
        }
    }
}

/// Appends a field to `words`. Each of its variables is one of the first `variables`.
#[inline]
pub(super) fn read_field(cursor: &mut Cursor, variables: usize, words: &mut Vec<Word>) -> Checked<()> {
    let mut previous = 0;
    for _ in 0..cursor.count()? {
        let head = cursor.uint()?;
        match (head & 3, head >> 2) {
            (VARIABLE, step) => {
                previous += unzigzag(step);
                require((0..variables as i64).contains(&previous), "a variable does not exist")?;
                words.push(Word::Variable(previous as u32));
            }
            (CONSTANT, value) => words.push(Word::Constant(unzigzag(value))),
            (PARAMETER, at) => words.push(Word::Parameter(at.try_into().map_err(|_| "a parameter does not exist")?)),
            (_, code) => words.push(read_other(cursor, code)?),
        }
    }
    Ok(())
}

fn read_other(cursor: &mut Cursor, code: u64) -> Checked<Word> {
    Ok(match code {
        WIDE_CONSTANT => Word::Constant(cursor.get()?),
        REST => Word::Rest,
        NIL => Word::Nil,
        RANGE => {
            let (low, high) = cursor.get()?;
            require(low <= high, "a range runs backwards")?;
            Word::Range(low, high)
        }
        TRUE | FALSE => Word::Truth(code == TRUE),
        _ => {
            let operator = usize::try_from(code.wrapping_sub(FIRST_OPERATOR)).ok().and_then(|at| OPERATORS.get(at));
            Word::Apply(operator.ok_or("a word has an unknown code")?.0, cursor.get()?)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_operator_is_at_the_position_of_its_code() {
        assert!(OPERATORS.iter().enumerate().all(|(position, &(operator, _))| operator as usize == position));
    }

    #[test]
    fn extreme_words_survive_their_bytes() {
        let mut field = vec![Word::Variable(u32::MAX - 1), Word::Variable(0), Word::Range(i64::MIN, i64::MAX)];
        field.extend([i64::MIN, -(1 << 61) - 1, -(1 << 61), (1 << 61) - 1, 1 << 61, i64::MAX].map(Word::Constant));
        let (mut bytes, mut read) = (Vec::new(), Vec::new());
        write_field(&mut bytes, &field);
        read_field(&mut Cursor(&bytes), u32::MAX as usize, &mut read).unwrap();
        assert_eq!(read, field);
    }
}
