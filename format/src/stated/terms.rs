//! Reads one field, or one of its terms, as items, constants or ranges.

use super::expression::{Instruction, Item};
use super::parts::{Arc, Occurs, Ranges};
use super::word::Word;
use crate::MAX_EXPRESSION_DEPTH;
use crate::error::{Checked, require};

pub const EMPTY_STACK: &str = "an operator pops an empty stack";

pub fn choose<T: Copy>(code: i64, choices: &[T]) -> Checked<T> {
    usize::try_from(code).ok().and_then(|at| choices.get(at).copied()).ok_or_else(|| format!("unknown code {code}"))
}

/// Cuts a field into its terms, and reads each.
pub fn terms<'a, T>(field: &'a [Word], mut read: impl FnMut(&'a [Word]) -> Checked<T>) -> Checked<Vec<T>> {
    let mut terms = Vec::with_capacity(if field.iter().all(|word| word.operands() == 0) { field.len() } else { 0 });
    let mut rest = field;
    while !rest.is_empty() {
        let term;
        (rest, term) = rest.split_at(start_of_last_term(rest)?);
        terms.push(read(term)?);
    }
    terms.reverse();
    Ok(terms)
}

/// Walks back until no operator lacks an operand.
fn start_of_last_term(words: &[Word]) -> Checked<usize> {
    let mut lacking = 1;
    let ends_walk = |word: &Word| {
        lacking = lacking + word.operands() as u64 - 1;
        lacking == 0
    };
    Ok(words.iter().rposition(ends_walk).ok_or(EMPTY_STACK)?)
}

pub fn items(field: &[Word]) -> Checked<Vec<Item>> {
    if field.iter().all(|word| word.is_leaf()) {
        return Ok(field.iter().map(|&word| leaf(word)).collect());
    }
    terms(field, item)
}

#[inline]
pub fn leaf(word: Word) -> Item {
    match word {
        Word::Variable(variable) => Item::Variable(variable),
        Word::Constant(constant) => Item::Constant(constant),
        _ => unreachable!("{word:?} is no leaf"),
    }
}

#[inline]
pub fn item(term: &[Word]) -> Checked<Item> {
    match *term {
        [Word::Variable(variable)] => Ok(Item::Variable(variable)),
        [Word::Constant(constant)] => Ok(Item::Constant(constant)),
        [Word::Truth(truth)] => Ok(Item::Constant(truth.into())),
        _ => code(term).map(|code| Item::Expression(code.into())),
    }
}

/// The code of a field that is one item.
pub fn code(term: &[Word]) -> Checked<Vec<Instruction>> {
    require(!term.is_empty(), "expected one item, found none")?;
    require(start_of_last_term(term)? == 0, "expected one item, found several")?;
    if term.len() > MAX_EXPRESSION_DEPTH {
        check_depth(term)?;
    }
    let mut code = Vec::with_capacity(term.len());
    for &word in term {
        code.push(match word {
            Word::Variable(variable) => Instruction::Variable(variable),
            Word::Constant(constant) => Instruction::Constant(constant),
            Word::Truth(truth) => Instruction::Constant(truth.into()),
            Word::Apply(operator, count) => {
                Word::apply(operator, count).map(|_| Instruction::Apply(operator, count))?
            }
            _ => return Err(expected("a variable, an integer or an expression", &[word])),
        });
    }
    Ok(code)
}

/// Runs a whole term on the depths of its subexpressions in place of their values.
fn check_depth(term: &[Word]) -> Checked<()> {
    let mut depths: Vec<usize> = Vec::new();
    for word in term {
        let depth = depths.drain(depths.len() - word.operands()..).max().map_or(0, |deepest| deepest + 1);
        if depth > MAX_EXPRESSION_DEPTH {
            return Err(format!("it is nested beyond the limit of {MAX_EXPRESSION_DEPTH}"));
        }
        depths.push(depth);
    }
    Ok(())
}

pub fn constants(field: &[Word]) -> Checked<Vec<i64>> {
    terms(field, constant)
}

pub fn constant(term: &[Word]) -> Checked<i64> {
    if let [Word::Constant(constant)] = *term { Ok(constant) } else { Err(expected("an integer", term)) }
}

pub fn start(term: &[Word]) -> Checked<i64> {
    let start = constant(term)?;
    i32::try_from(start).map(i64::from).map_err(|_| format!("{start} does not fit in 32 bits"))
}

pub fn ranges(field: &[Word]) -> Checked<Ranges> {
    terms(field, |term| match *term {
        [Word::Constant(value)] => Ok((value, value)),
        [Word::Range(low, high)] => Ok((low, high)),
        _ => Err(expected("an integer or a range", term)),
    })
}

pub fn state(term: &[Word]) -> Checked<u32> {
    u32::try_from(constant(term)?).map_err(|_| "a state does not exist".into())
}

pub fn occurs(term: &[Word]) -> Checked<Occurs> {
    if let [Word::Range(low, high)] = *term { Ok(Occurs::Between(low, high)) } else { item(term).map(Occurs::Exactly) }
}

/// Pairs of nodes, which are numbered from the least that occurs.
pub fn arcs(field: &[Word], nodes: usize) -> Checked<Vec<Arc>> {
    let ends = constants(field)?;
    let first = ends.iter().copied().min().unwrap_or(0);
    let span = ends.iter().map(|end| end.abs_diff(first).saturating_add(1)).max().unwrap_or(0);
    require(ends.len() % 2 == 0, "an arc lacks a node")?;
    if span > nodes as u64 || (span < nodes as u64 && first != 0) {
        return Err(format!("they span {span} nodes from {first}, but {nodes} have a balance"));
    }
    Ok(ends.chunks(2).map(|ends| Arc { tail: (ends[0] - first) as usize, head: (ends[1] - first) as usize }).collect())
}

pub fn pair<T>(list: Vec<T>) -> Checked<[T; 2]> {
    list.try_into().map_err(|list: Vec<T>| format!("expected a row and a column, found {} items", list.len()))
}

/// Reads the terms of a field, of which some may be nil.
pub fn or_nil<T>(field: &[Word], read: fn(&[Word]) -> Checked<T>) -> Checked<Vec<Option<T>>> {
    terms(field, |term| if term == [Word::Nil] { Ok(None) } else { read(term).map(Some) })
}

#[cold]
fn expected(wanted: &str, term: &[Word]) -> String {
    let found = match term {
        [] => "nothing",
        [Word::Variable(_)] => "a variable",
        [Word::Nil] => "'*'",
        [Word::Range(..)] => "a range",
        [.., Word::Set(_)] => "a set",
        [Word::Column(_)] => "a column",
        [Word::Parameter(_) | Word::Rest] => "a parameter outside a template",
        [.., Word::Apply(..)] | [_] => "an expression",
        _ => "several items",
    };
    format!("expected {wanted}, found {found}")
}
