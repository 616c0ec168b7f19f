//! In a native file a symbol is a constant like any other. It is one where it meets a symbolic variable.

use crate::export::escaped;
use crate::problem::{Problem, Word};

/// The symbol that a word stands for, if it stands in a symbolic place.
pub fn word(problem: &Problem, word: Word, is_symbolic: bool) -> Option<String> {
    let Word::Constant(value) = word else { return None };
    problem.symbols.get(usize::try_from(value).ok()?).filter(|_| is_symbolic).map(|symbol| escaped(symbol))
}

/// For each word of a field, whether it is an operand beside a symbolic one, or an item of a list that has one.
pub fn places(field: &[Word], is_symbolic: impl Fn(Word) -> bool) -> Vec<bool> {
    let mut places = vec![false; field.len()];
    let mut mark = |siblings: &[usize]| {
        if siblings.iter().any(|&position| is_symbolic(field[position])) {
            siblings.iter().for_each(|&position| places[position] = true);
        }
    };
    // The position of the last word of each term.
    let mut stack = Vec::new();
    for (position, word) in field.iter().enumerate() {
        mark(&stack.split_off(stack.len() - word.operands()));
        stack.push(position);
    }
    mark(&stack);
    places
}
