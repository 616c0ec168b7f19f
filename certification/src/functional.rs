//! Expressions such as `gt(abs(sub(x,y)),4)`, read into postfix order and written back, without recursion.

use crate::Result;
use crate::limits::EXPRESSION_DEPTH;
use crate::problem::{Field, Operator, Word};

/// A call whose `)` is to come.
struct Call {
    /// `None` is `set`, whose operands count as those of the call around it.
    operator: Option<Operator>,
    operands: usize,
    /// Whether `%...` is among the operands, so that their number is not yet known.
    has_rest: bool,
}

/// Appends one expression. `leaf` appends what a word stands for, which in a compact form is several operands.
pub fn read(text: &str, code: &mut Field, leaf: impl Fn(&str, &mut Field) -> Result<()>) -> Result<()> {
    let mut open: Vec<Call> = Vec::new();
    let mut follows_call = false;
    if text.trim_ascii().is_empty() {
        return Err("the expression is empty".into());
    }
    // Each piece ends in one mark of punctuation.
    for piece in text.trim_ascii().split_inclusive(['(', ',', ')']) {
        let unexpected = || format!("unexpected {piece:.40?} in the expression");
        let word = piece.trim_end_matches(['(', ',', ')']).trim_ascii();
        let is_empty_set = word.is_empty() && matches!(open.last(), Some(Call { operator: None, operands: 0, .. }));
        match (follows_call, piece.ends_with('(')) {
            (false, true) if word == "set" => match open.last() {
                Some(Call { operator: Some(operator), operands: 1, .. }) if operator.takes_a_set() => {
                    open.push(Call { operator: None, operands: 0, has_rest: false });
                }
                _ => return Err(unexpected()),
            },
            (false, true) => open.push(Call { operator: Some(Operator::named(word)?), operands: 0, has_rest: false }),
            (false, false) if is_empty_set && piece.ends_with(')') => {}
            (false, false) => {
                let before = code.len();
                leaf(word, code)?;
                if let Some(call) = open.last_mut() {
                    call.operands += code.len() - before;
                    call.has_rest |= code[before..] == [Word::Rest];
                }
            }
            (true, false) if word.is_empty() => {}
            (true, _) => return Err(unexpected()),
        }
        EXPRESSION_DEPTH.check(open.len())?;
        follows_call = piece.ends_with(')');
        if follows_call {
            let call = open.pop().ok_or_else(unexpected)?;
            match call.operator {
                Some(operator) if call.has_rest => code.push(Word::Operator(operator, call.operands)),
                Some(operator) => code.push(operator.on(call.operands)?),
                None => {}
            }
            if let Some(outer) = open.last_mut() {
                outer.operands += if call.operator.is_some() { 1 } else { call.operands };
            }
        } else if open.is_empty() && piece.ends_with(',') {
            return Err(unexpected());
        }
    }
    if open.is_empty() { Ok(()) } else { Err("the expression lacks a ')'".into()) }
}

/// The text of each term of a field. `leaf` spells the word at a position.
///
/// Postfix code read backwards meets each operator before its operands, so the text is built from its end.
pub fn write(field: &[Word], leaf: impl Fn(usize, Word) -> String) -> Vec<String> {
    let (mut terms, mut pieces) = (Vec::new(), Vec::new());
    // The operators whose `)` is written, each with the number of operands still to come.
    let mut open: Vec<(Operator, usize)> = Vec::new();
    for (position, &word) in field.iter().enumerate().rev() {
        if let Word::Operator(operator, operands) = word {
            open.push((operator, operands));
            pieces.push(String::from(match (operator.takes_a_set(), operands) {
                (true, 1) => ",set())",
                (true, _) => "))",
                (false, _) => ")",
            }));
            continue;
        }
        pieces.push(leaf(position, word));
        while let Some((operator, missing)) = open.pop() {
            if missing > 1 {
                open.push((operator, missing - 1));
                pieces.push(if missing == 2 && operator.takes_a_set() { ",set(" } else { "," }.into());
                break;
            }
            pieces.push(format!("{}(", operator.name()));
        }
        if open.is_empty() {
            terms.push(pieces.drain(..).rev().collect());
        }
    }
    terms.reverse();
    terms
}
