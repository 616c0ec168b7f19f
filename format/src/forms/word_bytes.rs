//! The bytes of words.

use super::varint::{Cursor, put, unzigzag, zigzag};
use crate::error::{Checked, require};
use crate::stated::word::{OPERATORS, Word};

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
const COLUMN: u64 = 6;
const SET: u64 = 7;
const FIRST_OPERATOR: u64 = 8;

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
            Word::Column(position) => put(bytes, (head(OTHER, COLUMN), position)),
            Word::Set(members) => put(bytes, (head(OTHER, SET), members)),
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
        COLUMN => Word::Column(cursor.get()?),
        SET => Word::Set(cursor.get()?),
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
    fn extreme_words_survive_their_bytes() {
        let mut field = vec![Word::Variable(u32::MAX - 1), Word::Variable(0), Word::Range(i64::MIN, i64::MAX)];
        field.extend([i64::MIN, -(1 << 61) - 1, -(1 << 61), (1 << 61) - 1, 1 << 61, i64::MAX].map(Word::Constant));
        let (mut bytes, mut read) = (Vec::new(), Vec::new());
        write_field(&mut bytes, &field);
        read_field(&mut Cursor(&bytes), u32::MAX as usize, &mut read).unwrap();
        assert_eq!(read, field);
    }
}
