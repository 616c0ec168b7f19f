//! Fields: postfix code that leaves a list of terms.

use std::fmt;

use crate::Result;

/// In the order of their codes.
#[rustfmt::skip]
const OPERATORS: [&str; 27] = [
    "neg", "abs", "sqr", "not", "sub", "div", "mod", "pow", "dist", "lt", "le", "ge", "gt", "imp", "if",
    "add", "mul", "min", "max", "eq", "ne", "and", "or", "xor", "iff", "in", "notin",
];

/// Every reader sees to it that no operator pops an empty stack.
pub type Field = Vec<Word>;

/// The field of something that is left out.
pub const ABSENT: [Word; 1] = [Word::Nil];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Variable(usize),
    Constant(i64),
    /// `true` or `false` of XCSP 2.x.
    Truth(bool),
    /// `%i`
    Parameter(usize),
    /// `%...`
    Rest,
    /// `*` or `<nil/>`
    Nil,
    /// Inclusive.
    Range(i64, i64),
    /// With its number of operands.
    Operator(Operator, usize),
    /// `c2` in a hybrid tuple.
    Column(usize),
    /// An argument such as `{1,5}`, with its number of members.
    Set(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Operator(usize);

impl Operator {
    pub fn from_code(code: usize) -> Option<Self> {
        (code < OPERATORS.len()).then_some(Operator(code))
    }

    pub fn named(name: &str) -> Result<Self> {
        let code = OPERATORS.iter().position(|known| *known == name);
        code.map(Operator).ok_or_else(|| format!("unknown operator {name:?}"))
    }

    pub fn name(self) -> &'static str {
        OPERATORS[self.0]
    }

    /// Its number of operands, unless it takes any number from 1.
    pub fn arity(self) -> Option<usize> {
        match self.0 {
            0..4 => Some(1),
            4..14 => Some(2),
            14 => Some(3),
            _ => None,
        }
    }

    /// The word that applies it to so many operands.
    pub fn on(self, operands: usize) -> Result<Word> {
        match operands == self.arity().unwrap_or(operands.max(1)) {
            true => Ok(Word::Operator(self, operands)),
            false => Err(format!("{} cannot take {operands} operands", self.name())),
        }
    }

    /// Whether all operands but the first are written in a `set(...)`.
    pub fn takes_a_set(self) -> bool {
        matches!(self.name(), "in" | "notin")
    }
}

impl fmt::Debug for Operator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.name().fmt(out)
    }
}

impl Word {
    pub fn operands(self) -> usize {
        if let Word::Operator(_, operands) | Word::Set(operands) = self { operands } else { 0 }
    }

    /// The values of a constant or a range.
    pub fn range(self) -> Option<(i64, i64)> {
        match self {
            Word::Constant(value) => Some((value, value)),
            Word::Range(low, high) => Some((low, high)),
            _ => None,
        }
    }
}

/// The field of a position, a count or a flag.
pub fn constant(number: impl Into<usize>) -> Field {
    vec![Word::Constant(number.into() as i64)]
}

/// The code of each term.
pub fn terms(field: &[Word]) -> Vec<&[Word]> {
    let mut starts = Vec::new();
    for (position, word) in field.iter().enumerate() {
        match word.operands() {
            0 => starts.push(position),
            operands => starts.truncate(starts.len() - operands + 1),
        }
    }
    starts.push(field.len());
    starts.windows(2).map(|ends| &field[ends[0]..ends[1]]).collect()
}

/// Replaces `%i` by that argument, and `%...` by those from position `parameters` on.
pub fn fill(field: &[Word], parameters: usize, arguments: &[&[Word]]) -> Result<Field> {
    let too_few = || format!("{} arguments for {parameters} parameters", arguments.len());
    // How many terms each term of the template has become.
    let (mut filled, mut counts) = (Vec::new(), Vec::new());
    for &word in field {
        let given = match word {
            Word::Parameter(position) => arguments.get(position..).and_then(|rest| rest.get(..1)),
            Word::Rest => arguments.get(parameters..),
            _ => {
                let operands = counts.drain(counts.len() - word.operands()..).sum();
                filled.push(if let Word::Operator(operator, _) = word { operator.on(operands)? } else { word });
                counts.push(1);
                continue;
            }
        };
        let given = given.ok_or_else(too_few)?;
        counts.push(0);
        for &argument in given {
            // A set stands for its members.
            let (words, terms) =
                if let [members @ .., Word::Set(count)] = argument { (members, *count) } else { (argument, 1) };
            filled.extend(words);
            *counts.last_mut().expect("it was pushed") += terms;
        }
    }
    Ok(filled)
}
