//! Reads a predicate's expression into postfix order, without recursion.

use std::collections::HashMap;

use super::{define, look_up};
use crate::Result;
use crate::problem::{Instruction, OPERATORS};

type Formals<'a> = HashMap<&'a str, usize>;

/// Reads `int x int y`.
pub fn formals(text: &str) -> Result<Formals<'_>> {
    let mut formals = Formals::new();
    for (position, pair) in text.split_ascii_whitespace().collect::<Vec<_>>().chunks(2).enumerate() {
        let ["int", name] = *pair else { return Err(format!("expected int and a name, found {pair:?}")) };
        define(&mut formals, name, position)?;
    }
    Ok(formals)
}

/// Reads `x y sub abs gap gt`.
pub fn postfix(text: &str, formals: &Formals) -> Result<Vec<Instruction>> {
    text.split_ascii_whitespace().map(|word| operator(word).map_or_else(|| leaf(word, formals), Ok)).collect()
}

/// Reads `gt(abs(sub(x,y)),gap)`, as pieces that each end in one mark of punctuation.
pub fn functional(text: &str, formals: &Formals) -> Result<Vec<Instruction>> {
    let mut code = Vec::new();
    // The operators whose `)` is to come, each with the number of commas that it still needs.
    let mut open: Vec<(Instruction, usize)> = Vec::new();
    let mut follows_call = false;
    for piece in text.trim_ascii().split_inclusive(['(', ',', ')']) {
        let unexpected = || format!("unexpected {piece:?} in the expression");
        let word = piece.trim_end_matches(['(', ',', ')']).trim_ascii();
        match (follows_call, piece.ends_with('(')) {
            (false, false) => code.push(leaf(word, formals)?),
            (false, true) => {
                let call = operator(word).filter(|call| call.operands() > 0);
                let call = call.ok_or_else(|| format!("unknown operator {word:?}"))?;
                open.push((call, call.operands() - 1));
            }
            (true, false) if word.is_empty() => {}
            (true, _) => return Err(unexpected()),
        }
        follows_call = piece.ends_with(')');
        if follows_call || piece.ends_with(',') {
            match open.pop() {
                Some((call, 0)) if follows_call => code.push(call),
                Some((call, commas @ 1..)) if !follows_call => open.push((call, commas - 1)),
                _ => return Err(unexpected()),
            }
        }
    }
    if open.is_empty() { Ok(code) } else { Err("the expression lacks a ')'".into()) }
}

fn operator(word: &str) -> Option<Instruction> {
    OPERATORS.iter().find(|(name, _)| *name == word).map(|&(name, operands)| Instruction::Operator(name, operands))
}

fn leaf(word: &str, formals: &Formals) -> Result<Instruction> {
    let constant =
        word.parse().ok().map(Instruction::Constant).or_else(|| operator(word).filter(|it| it.operands() == 0));
    constant.map_or_else(|| look_up(formals, word).map(Instruction::Parameter), Ok)
}
