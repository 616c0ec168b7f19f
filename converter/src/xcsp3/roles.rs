//! The parameters of a template that stand for a word, and not for an item.

use arcwise_format::forms::Word;

use super::names::Numbering;
use super::scanner::{Scanner, term_count};
use crate::error::Fault;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Operator,
    State,
}

#[derive(Default)]
pub struct Roles {
    /// Each `%i` or `%...` that has one.
    pub parameters: Vec<(Word, Role)>,
    /// Those of the automaton that was read last.
    pub states: Numbering,
}

impl Roles {
    /// Gives the word a role, if it is a parameter.
    pub fn note(&mut self, word: Word, role: Role) {
        if matches!(word, Word::Parameter(_) | Word::Rest) {
            self.parameters.push((word, role));
        }
    }

    /// Reads an `<args>`. `%...` stands for the terms from position `rest` on.
    pub fn read_arguments(&mut self, scanner: &mut Scanner, rest: usize, words: &mut Vec<Word>) -> Result<(), Fault> {
        let mut position = 0;
        while scanner.peek().is_some() {
            let parameter = if position < rest { Word::Parameter(position as u32) } else { Word::Rest };
            let before = words.len();
            match self.parameters.iter().find(|(word, _)| *word == parameter) {
                Some((_, Role::Operator)) => words.push(scanner.operator()?),
                Some((_, Role::State)) => words.push(Word::Constant(self.states.number(scanner.word("a state")?))),
                None => scanner.argument(words)?,
            }
            position += term_count(&words[before..]);
        }
        Ok(())
    }
}
